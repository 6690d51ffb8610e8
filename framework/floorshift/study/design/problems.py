"""The problems and the seeds of a study."""

import functools
import os
from collections.abc import Iterable, Mapping, Sequence
from pathlib import Path
from typing import Any

from floorshift.engine.plugins.memory import state_of
from floorshift.engine.plugins.parameters import Parameter
from floorshift.files import definitions
from floorshift.files.reading.sheets.paths import expanded
from floorshift.layout import InputError, Plant
from floorshift.layout.verified import is_verified
from floorshift.solving import with_best_alone
from floorshift.system.fingerprints import fingerprint_of

Problems = object | Iterable[object] | Mapping[str, object]
"""One problem of any kind, or several. Each may be given as its file, or as "FILE.py:NAME"."""

_COUNT = Parameter("seeds", kind=int, least=1)
_SEED = Parameter("a seed", kind=int, least=0)


def by_title(problems: Problems) -> list[tuple[str | None, Any]]:
    """Each problem as it was given, with its key if it has one."""
    if isinstance(problems, Mapping):
        return list(problems.items())
    # A named tuple is one problem, and no list of them.
    several = isinstance(problems, Iterable) and not (
        isinstance(problems, str) or hasattr(problems, "_fields")
    )
    listed: list[Any] = [*problems] if several else [problems]  # type: ignore[misc]
    return [(None, match) for one in listed for match in _matches(one)]


def _matches(source: object) -> Sequence[object]:
    """A name with wildcards stands for a problem in each file that it matches."""
    return expanded([source]) if isinstance(source, str | os.PathLike) else [source]


def named_problems(given: Iterable[tuple[str | None, Any]], **reading: Any) -> dict[str, Any]:
    """Each problem under its key, the name of its file, or its own name. `reading` goes to `read`."""
    named: dict[str, Any] = {}
    seen: dict[str, str] = {}
    for key, source in given:
        problem = problem_in(source, **reading)
        name = title = key or _title(source)
        copies = 1
        while name in named:
            name = f"{title} ({(copies := copies + 1)})"
        if (twin := seen.setdefault(identity(problem), name)) != name:
            raise InputError(f'"{twin}" and "{name}" are one problem, and would count as two. Leave one out.')
        # All runs must measure their regret from the same costs.
        named[name] = with_best_alone(problem) if isinstance(problem, Plant) else problem
    if not named:
        raise InputError("No problem was given. Name some files: floorshift generate makes them.")
    return named


def problem_in(source: object, **reading: Any) -> Any:
    """The problem that a file holds, or FILE.py:NAME names. Anything else is a problem itself."""
    if not isinstance(source, str | os.PathLike):
        return source
    if definitions.is_definition(source):
        return definitions.problem(source)
    from floorshift.files.reading import read

    return read(source, **reading)


def is_built_in(problem: object) -> bool:
    """Whether a problem is a layout on a kind of floor that ships, and so holds no code of a user's."""
    return isinstance(problem, Plant) and is_verified(vars(type(problem)).get("price"))


def identity(problem: Any) -> str:
    """Text that changes with a problem's data and its code. If nothing can tell, it changes every time."""
    kind = type(problem)
    try:
        if is_built_in(problem):
            return str(problem.fingerprint())
        # A kind of floor that forgets a key in `as_dict` has a fingerprint that is blind to it.
        if hasattr(kind, "fingerprint") and kind.fingerprint is not Plant.fingerprint:
            return fingerprint_of(kind, problem.fingerprint())
        state = state_of(problem)
        kept = {
            k: v for k, v in state.items() if not isinstance(getattr(kind, k, 0), functools.cached_property)
        }
        return fingerprint_of(kind, kept if kept and not isinstance(problem, Iterable) else problem)
    except (TypeError, InputError):
        return os.urandom(16).hex()


def seed_list(seeds: int | Iterable[int]) -> list[int]:
    """For a number, so many seeds from 1 on. Otherwise those given, once each."""
    if not isinstance(seeds, Iterable):
        return list(range(1, _COUNT.checked(seeds) + 1))
    listed = list(dict.fromkeys(map(_SEED.checked, seeds)))
    _COUNT.checked(len(listed))
    return listed


def _title(source: object) -> str:
    if isinstance(source, str | os.PathLike):
        return definitions.split(source)[1] or Path(source).stem or "problem"
    return (source.name or "problem") if isinstance(source, Plant) else type(source).__name__
