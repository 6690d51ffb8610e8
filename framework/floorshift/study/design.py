"""What a study is to run: its problems, its seeds, and its algorithms with their variants, at one budget."""

import contextlib
import functools
import itertools
import json
import os
from collections.abc import Callable, Collection, Iterable, Iterator, Mapping, Sequence
from pathlib import Path
from typing import Any

import attrs

from floorshift.engine.errors import RecipeError, UnsuitableError, check_options
from floorshift.engine.options import Conditions, plugins_in, settings_in
from floorshift.engine.plugins.memory import state_of
from floorshift.engine.plugins.part import Parameter, name_of, plain
from floorshift.engine.plugins.registry import Registry
from floorshift.engine.recipe import LENGTHS, SLOTS, RecipeLike, Table
from floorshift.engine.recipes.algorithm import resolve
from floorshift.engine.recipes.flattening import apply, flatten
from floorshift.files import definitions
from floorshift.files.reading import read
from floorshift.files.reading.sheets.paths import expanded
from floorshift.layout import InputError, Plant
from floorshift.layout.verified import is_verified
from floorshift.solving import with_best_alone
from floorshift.solving.any_problem import meant
from floorshift.system.fingerprints import fingerprint_of, unrepeatable

Problems = object | Iterable[object] | Mapping[str, object]
"""One problem of any kind, or several. Each may be given as its file, or as "FILE.py:NAME"."""

_COUNT = Parameter("seeds", kind=int, least=1)
_SEED = Parameter("a seed", kind=int, least=0)
Algorithms = Sequence[RecipeLike] | Mapping[str, RecipeLike]
Values = Mapping[str, Sequence[Any]]
"""Values for each of some settings, as in `{"selection.parents": [2, 5, 10]}`."""

BUILT_IN_RECIPE = "built_in"
"""The key that says whether a recipe came from a built-in one, which picks a built-in encoding."""


class StudyOptions(Conditions, total=False):
    """Each of `workers` is a process that makes one run at a time. With 0, runs take turns in this one."""

    progress: Callable[[float, str], None] | None
    """Called after each run, with the share that is done and a few words."""


def registry_for(options: StudyOptions, problems: Iterable[tuple[object, object]]) -> Registry:
    """The plugins in the options and in the problems' files, once the options are known to be known."""
    check_options(options, StudyOptions.__annotations__)
    return Registry([*plugins_in(options), *definitions.plugins(source for _, source in problems)])


def by_title(problems: Problems) -> list[tuple[str | None, Any]]:
    """Each problem as it was given, with its key if it has one."""
    if isinstance(problems, Mapping):
        return list(problems.items())
    # A named tuple is one problem, and no list of them.
    is_one = isinstance(problems, str) or hasattr(problems, "_fields")
    listed = [*problems] if isinstance(problems, Iterable) and not is_one else [problems]
    # A name with wildcards stands for a problem in each file that it matches.
    matches = (expanded([one]) if isinstance(one, str | os.PathLike) else [one] for one in listed)
    return [(None, match) for some in matches for match in some]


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
        kept = {name: value for name, value in state_of(problem).items() if not is_lazy(problem, name)}
        return fingerprint_of(kind, kept if kept and not isinstance(problem, Iterable) else problem)
    except (TypeError, InputError):
        return unrepeatable()


def is_lazy(problem: object, name: str) -> bool:
    """Whether an attribute is only worked out from the others when it is first asked for."""
    return isinstance(getattr(type(problem), name, None), functools.cached_property)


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


@attrs.frozen
class Recipes:
    """Makes the flattened recipes that a study runs on these problems."""

    problems: Collection[object]
    registry: Registry

    def named(self, algorithms: Algorithms, conditions: Conditions) -> dict[str, Table]:
        """The recipes by name, with the study's settings, and all of one length.

        If the study gives no length and the recipes' own differ, each gets the time that `solve` would pick.
        """
        if not isinstance(algorithms, Mapping):
            listed = [algorithms] if isinstance(algorithms, str | os.PathLike) else algorithms
            algorithms = _by_name((_name(recipe, place), recipe) for place, recipe in enumerate(listed, 1))
        tables = {}
        for name, given in algorithms.items():
            recipe = meant(given, self.problems, self.registry)
            table = flatten(recipe, self.registry) | {BUILT_IN_RECIPE: self.registry.is_built_in(recipe)}
            tables[name] = self._changed(name, table, settings_in(conditions))
        if not tables:
            raise RecipeError("No algorithm was given. Name a recipe or two: floorshift parts lists them.")
        lengths = {tuple(repr(table["stop"].get(length)) for length in LENGTHS) for table in tables.values()}
        if len(lengths - {("None",) * len(LENGTHS)}) > 1:
            return {name: self._changed(name, one, {"stop.seconds": "auto"}) for name, one in tables.items()}
        return tables

    def swept(self, tables: Mapping[str, Table], sweep: Values) -> dict[str, Table]:
        """Each recipe with every combination of the values."""
        combinations = [*map(dict, itertools.product(*itertools.starmap(_settings, sweep.items())))]
        return _by_name(self._variant(*named, one) for named in tables.items() for one in combinations)

    def ablated(self, tables: Mapping[str, Table], drop: bool, swaps: Values) -> dict[str, Table]:
        """Each recipe, and after it those that differ from it in one thing."""
        found: list[tuple[str, Table]] = []
        for name, table in tables.items():
            found.append((name, table))
            found += [(f"{name} without {what}", rest) for what, rest in (self._drops(table) if drop else ())]
            found += [self._variant(name, table, dict([one])) for s in swaps.items() for one in _settings(*s)]
        if drop and len(found) == len(tables):
            raise RecipeError("No part can be dropped from these recipes. Swap one: --swap SLOT=PART.")
        return _by_name(found)

    def acting(self, table: Table) -> Callable[[str, Table], bool]:
        """Whether a slot's part is worth dropping or tuning: it is not optional, or suits some problem."""
        used = []
        for problem in self.problems:
            with contextlib.suppress(UnsuitableError):
                algorithm, _ = resolve(table, problem, self.registry, 1, table.get(BUILT_IN_RECIPE, False))
                used += [entry.part for entry in algorithm.entries]
        return lambda slot, part: not part.get("optional") or self.registry.meant(slot, part) in used

    def _drops(self, table: Table) -> Iterator[tuple[str, Table]]:
        """The recipe less each part that it can run without."""
        members = table.get("portfolio", [])
        for index in range(len(members)) if members[1:] else ():
            yield f"recipe {index + 1}", table | {"portfolio": members[:index] + members[index + 1 :]}
        acts = self.acting(table)
        for slot in SLOTS[1:]:
            parts = table.get(slot, [])
            names = [name_of(part["part"]) for part in parts]
            used = [index for index, part in enumerate(parts) if acts(slot, part)]
            for index in used if used[1:] or slot in ("crossover", "mutation") else ():
                which = names[index] if names.count(names[index]) == 1 else index + 1
                yield f"{slot} {which}", table | {slot: [parts[other] for other in used if other != index]}

    def _variant(self, name: str, table: Table, settings: Mapping[str, Any]) -> tuple[str, Table]:
        """A recipe with these settings, under a name that shows them."""
        shown = {path: plain(value) for path, value in settings.items()}
        words = (f"{path}={one if isinstance(one, str) else json.dumps(one)}" for path, one in shown.items())
        return " ".join([name, *words]), self._changed(name, table, settings)

    def _changed(self, name: str, table: Table, settings: Mapping[str, Any]) -> Table:
        table = table | ({"portfolio": [*map(dict, table["portfolio"])]} if "portfolio" in table else {})
        try:
            apply(table, settings, self.registry)
        except RecipeError as error:
            raise RecipeError(f"{name}: {error}") from None
        return table


def _name(recipe: RecipeLike, place: int) -> str:
    if isinstance(recipe, Mapping):
        return f"recipe {place}"
    return Path(recipe).stem if Path(recipe).suffix.lower() == ".toml" else os.fspath(recipe)


def _settings(path: str, values: Sequence[Any]) -> list[tuple[str, Any]]:
    if isinstance(values, str) or not isinstance(values, Iterable) or not len(values):
        raise RecipeError(f'The setting "{path}" has no list of values. Give some, as in [2, 5, 10].')
    return [(path, value) for value in values]


def _by_name(named: Iterable[tuple[str, Any]]) -> dict[str, Any]:
    tables = {}
    for name, table in named:
        if name in tables:
            raise RecipeError(f'Two algorithms are called "{name}". Leave one out, or rename its file.')
        tables[name] = table
    return tables
