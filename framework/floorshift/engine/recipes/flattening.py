"""Recipes as people write them: following `extends`, and applying settings."""

import inspect
import reprlib
import tomllib
from collections.abc import Mapping
from pathlib import Path
from typing import Any

from floorshift.engine.errors import RecipeError
from floorshift.engine.hints import nearest
from floorshift.engine.plugins.memory import same, state_of
from floorshift.engine.plugins.parameters import parameters_of
from floorshift.engine.plugins.part import name_of
from floorshift.engine.plugins.registry import Registry
from floorshift.engine.recipe import RECIPE_FORMAT, SLOTS, Recipe, RecipeLike, Table
from floorshift.engine.recipes.reading import find

_DEEPEST = 20
_LENGTHS = {"generations", "seconds", "evaluations"}


def flatten(
    recipe: RecipeLike, registry: Registry, folder: Path = Path(), depth: int = 0, built_in: bool = False
) -> Table:
    """A recipe with everything that it extends merged in, and a list of tables in each slot."""
    given, where, folder, built_in = find(recipe, registry, folder, built_in)
    if depth > _DEEPEST:
        raise RecipeError(f"{where}: recipes are nested over {_DEEPEST} deep. Does one extend itself?")
    _check_format(given.get("format", RECIPE_FORMAT), where)
    merged = flatten(given["extends"], registry, folder, depth + 1, built_in) if "extends" in given else {}
    merged.pop("description", None)
    for key, value in given.items():
        _check_key(key, where)
        if key in SLOTS:
            merged[key] = _merged_slot(
                key, merged.get(key, []), _spelled(value, key, registry, built_in), f"{where}, {key}"
            )
        elif key == "stop":
            merged[key] = _merged_stop(merged.get(key, {}), value, where)
        elif key == "portfolio":
            if not isinstance(value, list | tuple):
                raise RecipeError(f"{where}: portfolio is {reprlib.repr(value)}. Give a list of recipes.")
            merged[key] = [flatten(member, registry, folder, depth + 1, built_in) for member in value]
        elif key not in ("extends", "format"):
            merged[key] = value
    return merged


def apply(recipe: Table, settings: Mapping[str, Any], registry: Registry) -> None:
    """Change a flattened recipe by settings: `mutation.rate` or, among several, `mutation.swap.rate`."""
    limits = {}
    # A change of part comes first, since it drops the old part's values.
    for path in sorted(settings, key=lambda path: not path.endswith((".part", *SLOTS))):
        if path.startswith("stop."):
            limits[path.removeprefix("stop.")] = settings[path]
        else:
            _set(recipe, path.split("."), settings[path], f'The setting "{path}"', registry)
    recipe["stop"] = _merged_stop(recipe.get("stop", {}), limits, "The settings")


def parse_setting(text: str) -> tuple[str, Any]:
    """Split `path=value`. The value is read as TOML if it can be, and is otherwise text."""
    path, equals, value = text.partition("=")
    if not equals or not path.strip():
        raise RecipeError(f'The setting "{text}" is not path=value. Write it like mutation.rate=0.2.')
    try:
        return path.strip(), tomllib.loads(f"value = {value}")["value"]
    except (ValueError, RecursionError):
        return path.strip(), value.strip()


def _spelled(value: Any, slot: str, registry: Registry, built_in: bool = False) -> Any:
    """A slot's value with one spelling for each part, which means the same in any recipe."""
    if isinstance(value, str):
        return registry.spelling(slot, value, built_in)
    if isinstance(value, list | tuple):
        return [_spelled(item, slot, registry, built_in) for item in value]
    if isinstance(value, Mapping) and "part" in value:
        return {**value, "part": _spelled(value["part"], slot, registry, built_in)}
    return value


def _check_format(version: object, where: str) -> None:
    if type(version) is int and version > RECIPE_FORMAT:
        raise RecipeError(f"{where} is in format {version}, newer than this Floorshift reads. Upgrade it.")
    if type(version) is not int or version < RECIPE_FORMAT:
        raise RecipeError(f"{where}: format is {reprlib.repr(version)}. Give {RECIPE_FORMAT}.")


def _check_key(key: object, where: str) -> None:
    if key not in Recipe.__annotations__:
        raise RecipeError(f'{where} has the unknown key "{key}". {nearest(key, Recipe.__annotations__)}')


def _set(recipe: Table, path: list[str], value: Any, where: str, registry: Registry) -> None:
    key, *rest = path
    _check_key(key, where)
    if key == "portfolio" and len(rest) > 1:
        if not (members := recipe.get(key)):
            raise RecipeError(
                f"{where} needs a portfolio, and the recipe has none. Write {'.'.join(rest[1:])}."
            )
        _set(members[_position(rest[0], [""] * len(members), where)], rest[1:], value, where, registry)
    elif key in SLOTS[1:] and recipe.get("portfolio"):
        raise RecipeError(
            f"{where} needs one of the portfolio's recipes. Write portfolio.1.{'.'.join(path)}."
        )
    elif key in SLOTS and len(rest) <= 2:
        value = _spelled(value, key, registry) if rest[-1:] in ([], ["part"]) else value
        tables = recipe.get(key, [])
        recipe[key] = _set_slot(tables, key, _with_owner(rest, tables, key, registry), value, where)
    elif rest or key == "extends":
        raise RecipeError(
            f"{where} names nothing that can be set. Write it like mutation.rate or stop.seconds."
        )
    else:
        recipe.update(flatten({key: value}, registry))


def _with_owner(path: list[str], tables: list[Table], slot: str, registry: Registry) -> list[str]:
    """A parameter that just one of a slot's parts has needs no more to say which."""
    if len(path) != 1 or len(tables) < 2:
        return path
    owners = [at for at, table in enumerate(tables, 1) if path[0] in registry.meant(slot, table).parameters]
    return [str(owners[0]), *path] if len(owners) == 1 else path


def _set_slot(tables: list[Table], slot: str, path: list[str], value: Any, where: str) -> list[Table]:
    names = [name_of(table["part"]).rpartition(":")[2] for table in tables]
    match path:
        case [which, name]:
            index = _position(which.rpartition(":")[2], names, where)
            return (
                tables[:index]
                + _merged_slot(slot, [tables[index]], {name: value}, where)
                + tables[index + 1 :]
            )
        case [name] if name != "part" and not tables:
            raise RecipeError(f"{where} needs a {slot}, and the recipe has none. Set {slot}=NAME as well.")
        case [name] if name != "part" and len(tables) > 1:
            options = " or ".join(f"{slot}.{part}.{name}" for part in names)
            raise RecipeError(f"{where} is unclear, as {slot} has several parts. Write {options}.")
        case [name]:
            return _merged_slot(slot, tables, {name: value}, where)
        case _:
            return _merged_slot(slot, tables, value, where)


def _position(word: str, names: list[str], where: str) -> int:
    """Which of several is meant, by its name or by its place counting from 1."""
    places = [str(place) for place in range(1, len(names) + 1)]
    if names.count(word) == 1:
        return names.index(word)
    if word in places:
        return places.index(word)
    unique = [name for name in names if name and names.count(name) == 1]
    raise RecipeError(f'{where}: "{word}" does not pick out one of them. {nearest(word, unique + places)}')


def _merged_stop(inherited: Table, limits: object, where: str) -> Table:
    """A new length replaces the old, whichever way each is measured: `--seconds 60` means a full minute."""
    if not isinstance(limits, Mapping):
        raise RecipeError(
            f"{where}: stop is {reprlib.repr(limits)}. Give a table, as in {{generations = 9}}."
        )
    dropped = _LENGTHS if _LENGTHS & limits.keys() else set()
    return {name: limit for name, limit in inherited.items() if name not in dropped} | dict(limits)


def _merged_slot(slot: str, inherited: list[Table], value: object, where: str) -> list[Table]:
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
