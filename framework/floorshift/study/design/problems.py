"""The problems and the seeds of a study."""

import os
from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import Any

from floorshift.engine.plugins.parameters import Parameter
from floorshift.layout import InputError, Plant

ProblemLike = Plant | str | os.PathLike[str]
Problems = ProblemLike | Iterable[ProblemLike] | Mapping[str, ProblemLike]

_COUNT = Parameter("seeds", kind=int, least=1)
_SEED = Parameter("a seed", kind=int, least=0)


def named_problems(problems: Problems, **reading: Any) -> dict[str, Plant]:
    """Each problem under its key, the name of its file, or its own name. `reading` goes to `read`."""
    if isinstance(problems, Plant | str | os.PathLike):
        problems = [problems]
    given = problems.items() if isinstance(problems, Mapping) else [(None, one) for one in _each(problems)]
    named: dict[str, Plant] = {}
    seen: dict[str, str] = {}
    for key, source in given:
        problem = _problem(source, reading)
        title = key or (source.name if isinstance(source, Plant) else Path(source).stem) or "problem"
        name, copies = title, 1
        while name in named:
            name = f"{title} ({(copies := copies + 1)})"
        if (twin := seen.setdefault(problem.fingerprint(), name)) != name:
            raise InputError(f'"{twin}" and "{name}" are one problem, and would count as two. Leave one out.')
        named[name] = problem
    if not named:
        raise InputError("No problem was given. Name some files: floorshift generate makes them.")
    return named


def seed_list(seeds: int | Iterable[int]) -> list[int]:
    """For a number, so many seeds from 1 on. Otherwise those given, once each."""
    if not isinstance(seeds, Iterable):
        return list(range(1, _COUNT.checked(seeds) + 1))
    listed = list(dict.fromkeys(map(_SEED.checked, seeds)))
    _COUNT.checked(len(listed))
    return listed


def _each(problems: Iterable[ProblemLike]) -> list[ProblemLike]:
    """A name with wildcards stands for several problems."""
    from floorshift.files.reading.sheets.paths import expanded

    groups = (expanded([one]) if isinstance(one, str | os.PathLike) else [one] for one in problems)
    return [one for group in groups for one in group]


def _problem(source: ProblemLike, reading: Mapping[str, Any]) -> Plant:
    if isinstance(source, Plant):
        return source
    if not isinstance(source, str | os.PathLike):
        raise TypeError(f"A study takes layout problems or their files, not a {type(source).__name__}.")
    from floorshift.files.reading import read

    return read(source, **reading)
