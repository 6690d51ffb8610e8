"""What can be tuned in a recipe: the ranges that its parts declare, their rates, and the choice of parts."""

import typing
from collections.abc import Collection, Mapping, Sequence
from typing import TYPE_CHECKING, Any

import attrs

from floorshift.engine.errors import RecipeError
from floorshift.engine.hints import nearest
from floorshift.engine.plugins.parameters import Parameter
from floorshift.engine.plugins.part import RATE, Part
from floorshift.engine.plugins.registry import Registry
from floorshift.engine.recipe import SLOTS, Table
from floorshift.engine.recipes.algorithm import resolve

if TYPE_CHECKING:
    from optuna.trial import BaseTrial

Choices = Mapping[str, Sequence[str] | None]
"""For some slots, the parts to choose among, or None for all that suit the problems."""

_RATE = attrs.evolve(RATE, tune=(0.0, 1.0))


@attrs.frozen
class Ranges:
    """The recipes that can be reached from one. `fixed` settings and `idle` parts stay as they are."""

    start: Table
    choices: Mapping[str, Sequence[str]]
    fixed: Collection[str]
    idle: Collection[Part]
    registry: Registry

    def draw(self, trial: "BaseTrial") -> Table:
        """The recipe for which Optuna's trial asks."""
        if members := self.start.get("portfolio"):
            drawn = [self._draw(trial, member, f"portfolio.{i}.") for i, member in enumerate(members, 1)]
            return self.start | {"portfolio": drawn}
        return self._draw(trial, self.start, "")

    def origin(self) -> dict[str, Any]:
        """The starting recipe as values for a trial, as far as they lie within the ranges."""
        values: dict[str, Any] = {}
        members = self.start.get("portfolio") or [self.start]
        for number, member in enumerate(members, 1):
            prefix = f"portfolio.{number}." * (member is not self.start)
            for slot in SLOTS[1:]:
                for table in member.get(slot, []):
                    part = self.registry.meant(slot, table)
                    if part.name in self.choices.get(slot, ()):
                        values[prefix + slot] = part.name
                    for path, parameter in self._free(part, prefix).items():
                        if _in_range(parameter, value := table.get(parameter.name, parameter.default)):
                            values[path] = value
        return values

    def _draw(self, trial: "BaseTrial", recipe: Table, prefix: str) -> Table:
        drawn = dict(recipe)
        for slot in SLOTS[1:]:
            tables = recipe.get(slot, [])
            if slot in self.choices:
                name = trial.suggest_categorical(prefix + slot, self.choices[slot])
                tables = [
                    next((t for t in tables if self.registry.meant(slot, t).name == name), {"part": name})
                ]
            if tables:
                drawn[slot] = [
                    table | self._values(trial, self.registry.meant(slot, table), prefix) for table in tables
                ]
        return drawn

    def _values(self, trial: "BaseTrial", part: Part, prefix: str) -> Table:
        return {p.name: _suggest(trial, path, p) for path, p in self._free(part, prefix).items()}

    def _free(self, part: Part, prefix: str) -> dict[str, Parameter]:
        """The parameters to tune, by the setting that names each."""
        slot = prefix + part.slot
        known = [*part.parameters.values(), *[_RATE] * (part.slot in ("crossover", "mutation"))]
        return {
            path: parameter
            for parameter in known
            if (parameter.tune or parameter.choices)
            and part not in self.idle
            and (path := f"{slot}.{part.name}.{parameter.name}") not in self.fixed
            and f"{slot}.{parameter.name}" not in self.fixed
        }


def candidates(
    choices: Choices, start: Table, problems: Collection[object], registry: Registry
) -> dict[str, list[str]]:
    """The parts for each slot by name, once it is known that each can stand in the recipe."""
    found: dict[str, list[str]] = {}
    host = (start.get("portfolio") or [start])[0] | {"stop": start["stop"]}
    for slot, named in choices.items():
        if slot not in SLOTS[1:]:
            raise RecipeError(f'"{slot}" is not a slot whose part can be chosen. {nearest(slot, SLOTS[1:])}')
        found[slot] = []
        for name in dict.fromkeys(named or [part.name for part in registry.offered(slot)]):
            try:
                for problem in problems:
                    resolve(host | {slot: [{"part": name}]}, problem, registry)
            except RecipeError:
                if named:
                    raise
            else:
                found[slot].append(name)
    return {slot: names for slot, names in found.items() if names}


def _suggest(trial: "BaseTrial", path: str, parameter: Parameter) -> Any:
    if not parameter.tune:
        return trial.suggest_categorical(path, parameter.choices)
    low, high = parameter.tune
    # A range that spans a power of ten is a question of scale.
    log = 0 < low <= high / 10
    kinds = typing.get_args(parameter.kind) or (parameter.kind,)
    if float not in kinds and (int in kinds or type(parameter.default) is int):
        return trial.suggest_int(path, int(low), int(high), log=log)
    return float(f"{trial.suggest_float(path, low, high, log=log):.4g}")


def _in_range(parameter: Parameter, value: object) -> bool:
    if not parameter.tune:
        return value in parameter.choices
    return isinstance(value, int | float) and parameter.tune[0] <= value <= parameter.tune[1]
