"""The algorithms of a study: recipes at one budget, swept over settings, or changed one part at a time."""

import contextlib
import copy
import itertools
import json
import os
from collections.abc import Collection, Iterable, Iterator, Mapping, Sequence
from pathlib import Path
from typing import Any

from floorshift.engine.errors import RecipeError, UnsuitableError
from floorshift.engine.options import Conditions, settings_in
from floorshift.engine.plugins.part import Part, name_of, plain
from floorshift.engine.plugins.registry import Registry
from floorshift.engine.recipe import SLOTS, RecipeLike, Table
from floorshift.engine.recipes.algorithm import resolve
from floorshift.engine.recipes.flattening import apply, flatten
from floorshift.solving.any_problem import meant

Algorithms = Sequence[RecipeLike] | Mapping[str, RecipeLike]
Values = Mapping[str, Sequence[Any]]
"""Values for each of some settings, as in `{"selection.parents": [2, 5, 10]}`."""

BUILT_IN_RECIPE = "built_in"
"""The key that says whether a recipe came from a built-in one, which picks a built-in encoding."""
_LENGTHS = ("seconds", "generations", "evaluations")


def named_recipes(
    algorithms: Algorithms, problems: Collection[object], conditions: Conditions, registry: Registry
) -> dict[str, Table]:
    """The recipes by name, with the study's settings, and all of one length.

    If the study gives no length and the recipes' own differ, each gets the time that `solve` would pick.
    """
    if isinstance(algorithms, str | os.PathLike):
        algorithms = [algorithms]
    named = (
        algorithms.items() if isinstance(algorithms, Mapping) else map(_named, algorithms, itertools.count(1))
    )
    settings = settings_in(conditions)
    tables = _by_name(
        (name, _changed(name, _flattened(meant(recipe, problems, registry), registry), settings, registry))
        for name, recipe in named
    )
    if not tables:
        raise RecipeError("No algorithm was given. Name a recipe or two: floorshift parts lists them.")
    lengths = {tuple(repr(table["stop"].get(length)) for length in _LENGTHS) for table in tables.values()}
    if len(lengths - {("None",) * len(_LENGTHS)}) > 1:
        return {name: _changed(name, t, {"stop.seconds": "auto"}, registry) for name, t in tables.items()}
    return tables


def swept(tables: Mapping[str, Table], sweep: Values, registry: Registry) -> dict[str, Table]:
    """Each recipe with every combination of the values."""
    combinations = list(itertools.product(*(_settings(path, values) for path, values in sweep.items())))
    return _by_name(
        (_label(name, dict(settings)), _changed(name, table, dict(settings), registry))
        for name, table in tables.items()
        for settings in combinations
    )


def ablated(
    tables: Mapping[str, Table], drop: bool, swaps: Values, problems: Collection[object], registry: Registry
) -> dict[str, Table]:
    """Each recipe, and after it those that differ from it in one thing."""
    found: list[tuple[str, Table]] = []
    for name, table in tables.items():
        found.append((name, table))
        if drop:
            idle = idle_parts(table, problems, registry)
            found += [(f"{name} without {what}", rest) for what, rest in _drops(table, idle, registry)]
        for path, value in (setting for item in swaps.items() for setting in _settings(*item)):
            found.append((_label(name, {path: value}), _changed(name, table, {path: value}, registry)))
    if drop and len(found) == len(tables):
        raise RecipeError("No part can be dropped from these recipes. Swap one instead: --swap SLOT=PART.")
    return _by_name(found)


def idle_parts(table: Table, problems: Iterable[object], registry: Registry) -> list[Part]:
    """A recipe's optional parts that suit none of these problems, and so are not worth dropping or tuning."""
    used = []
    for problem in problems:
        with contextlib.suppress(UnsuitableError):
            algorithm, _ = resolve(table, problem, registry, 1, table.get(BUILT_IN_RECIPE, False))
            used += [entry.part for lineup in algorithm.lineups for entry in lineup.entries]
    members = table.get("portfolio") or [table]
    given = [(slot, one) for member in members for slot in SLOTS[1:] for one in member.get(slot, [])]
    return [
        part for slot, one in given if one.get("optional") and (part := registry.meant(slot, one)) not in used
    ]


def _flattened(recipe: RecipeLike, registry: Registry) -> Table:
    return flatten(recipe, registry) | {BUILT_IN_RECIPE: registry.is_built_in(recipe)}


def _drops(table: Table, idle: Collection[Part], registry: Registry) -> Iterator[tuple[str, Table]]:
    """The recipe less each part that it can run without."""
    members = table.get("portfolio", [])
    for index in range(len(members)) if members[1:] else ():
        yield f"recipe {index + 1}", table | {"portfolio": members[:index] + members[index + 1 :]}
    for slot in SLOTS[1:]:
        parts = table.get(slot, [])
        names = [name_of(part["part"]) for part in parts]
        used = [index for index, part in enumerate(parts) if registry.meant(slot, part) not in idle]
        for index in used if used[1:] or slot in ("crossover", "mutation") else ():
            which = names[index] if names.count(names[index]) == 1 else index + 1
            yield f"{slot} {which}", table | {slot: [parts[other] for other in used if other != index]}


def _named(recipe: RecipeLike, place: int) -> tuple[str, RecipeLike]:
    if isinstance(recipe, Mapping):
        return f"recipe {place}", recipe
    return Path(recipe).stem if Path(recipe).suffix.lower() == ".toml" else os.fspath(recipe), recipe


def _settings(path: str, values: Sequence[Any]) -> list[tuple[str, Any]]:
    if isinstance(values, str) or not isinstance(values, Iterable) or not len(values):
        raise RecipeError(f'The setting "{path}" has no list of values. Give some, as in [2, 5, 10].')
    return [(path, value) for value in values]


def _label(name: str, settings: Mapping[str, Any]) -> str:
    shown = {path: plain(value) for path, value in settings.items()}
    return " ".join([name, *(f"{p}={v if isinstance(v, str) else json.dumps(v)}" for p, v in shown.items())])


def _changed(name: str, table: Table, settings: Mapping[str, Any], registry: Registry) -> Table:
    table = copy.copy(table)
    if "portfolio" in table:
        table["portfolio"] = [copy.copy(member) for member in table["portfolio"]]
    try:
        apply(table, settings, registry)
    except RecipeError as error:
        raise RecipeError(f"{name}: {error}") from None
    return table


def _by_name(named: Iterable[tuple[str, Table]]) -> dict[str, Table]:
    tables: dict[str, Table] = {}
    for name, table in named:
        if name in tables:
            raise RecipeError(f'Two algorithms are called "{name}". Leave one out, or rename its file.')
        tables[name] = table
    return tables
