"""How a recipe's slots and limits lie over those that it inherits."""

import inspect
import reprlib
from collections.abc import Mapping

from floorshift.engine.errors import RecipeError
from floorshift.engine.plugins.memory import same, state_of
from floorshift.engine.plugins.parameters import parameters_of
from floorshift.engine.recipe import Table

_LENGTHS = {"generations", "seconds", "evaluations"}


def merged_stop(inherited: Table, limits: object, where: str) -> Table:
    """A new length replaces the old, whichever way each is measured: `--seconds 60` means a full minute."""
    if not isinstance(limits, Mapping):
        raise RecipeError(
            f"{where}: stop is {reprlib.repr(limits)}. Give a table, as in {{generations = 9}}."
        )
    dropped = _LENGTHS if _LENGTHS & limits.keys() else set()
    return {name: limit for name, limit in inherited.items() if name not in dropped} | dict(limits)


def merged_slot(slot: str, inherited: list[Table], value: object, where: str) -> list[Table]:
    """A slot's tables. One that names no part, or the one inherited, changes only the values it gives."""
    if isinstance(value, list | tuple):
        tables = [_table(item) for item in value]
    else:
        tables = [table := _table(value)]
        if len(inherited) == 1 and ("part" not in table or same(table["part"], inherited[0]["part"])):
            tables = [inherited[0] | table]
        if slot == "encoding" and "part" in table and "optional" not in table:
            # To name an encoding is to insist on it.
            tables[0].pop("optional", None)
    if any("part" not in table for table in tables):
        several = " It inherits several, so list them all." if inherited[1:] else ""
        raise RecipeError(f'{where} does not say which part it means. Add part = "NAME".{several}')
    return tables


def _table(value: object) -> Table:
    table = dict(value) if isinstance(value, Mapping) else {"part": value}
    part = table.get("part")
    # Only an instance of a class written in Python, and no wrapper of a function, shows all that it holds.
    if callable(part) and inspect.isfunction(type(part).__call__) and not hasattr(part, "__name__"):
        values = _arguments_of(part)
        if values is not None:
            return values | table | {"part": type(part)}
    return table


def _arguments_of(instance: object) -> Table | None:
    """The values from which its class makes an instance just like it, so that a result can record them."""
    try:
        values = {name: getattr(instance, name) for name in parameters_of(type(instance))}
        return values if same(state_of(type(instance)(**values)), state_of(instance)) else None
    except Exception:  # It is then used as it is, and copied for each island.
        return None
