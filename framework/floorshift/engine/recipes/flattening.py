"""Recipes as people write them: finding one, following `extends`, and applying settings."""

import contextlib
import inspect
import os
import re
import reprlib
import tomllib
from collections.abc import Mapping
from pathlib import Path
from typing import Any, Literal

from floorshift.engine.errors import RecipeError, nearest
from floorshift.engine.plugins.memory import same, state_of
from floorshift.engine.plugins.part import BUILT_IN, Parameter, name_of, parameters_of
from floorshift.engine.plugins.registry import Registry
from floorshift.engine.recipe import LENGTHS, RECIPE_FORMAT, SLOTS, Recipe, RecipeLike, Table

_STRUCTURE = {
    "format": Parameter("format", kind=Literal[1]),
    "description": Parameter("description", kind=str),
    "stop": Parameter("stop", kind=Mapping),
    "portfolio": Parameter("portfolio", kind=list),
}
_DEEPEST = 20
_LARGEST = 50_000_000
_DEEP_KEY = re.compile(rb"^(?:[^.=,#\n]*+\.){50}", re.MULTILINE)
"""tomllib takes time and memory as the square of the dots in a key."""


def flatten(recipe: RecipeLike, registry: Registry) -> Table:
    """A recipe with everything that it extends merged in, and a list of tables in each slot."""

    def flattened(given: Any, folder: Path, built_in: bool, depth: int) -> Table:
        """Its paths start from `folder`. `built_in` is whether a recipe that ships has asked for it."""
        where = "The recipe"
        if isinstance(given, str) and not given.lower().endswith(".toml"):
            named = registry.part("recipe", f"{BUILT_IN}:{given}" if built_in else given)
            given, where, built_in = named.factory, f"The {named}", named.supplier == BUILT_IN
        if isinstance(given, str | os.PathLike):
            path = folder / given
            given, where, folder = _read(path), str(path), path.parent
        _check(given, where, depth)
        merged = flattened(given["extends"], folder, built_in, depth + 1) if "extends" in given else {}
        merged.pop("description", None)
        for key, value in given.items():
            if key in SLOTS:
                value = _spelled(value, key, registry, built_in)
                merged[key] = _merged_slot(key, merged.get(key, []), value, f"{where}, {key}")
            elif key == "stop":
                merged[key] = _merged_stop(merged.get(key, {}), value)
            elif key == "portfolio":
                merged[key] = [flattened(member, folder, built_in, depth + 1) for member in value]
            elif key not in ("extends", "format"):
                merged[key] = value
        return merged

    return flattened(recipe, Path(), False, 0)


def apply(recipe: Table, settings: Mapping[str, Any], registry: Registry) -> None:
    """Change a flattened recipe by settings: `mutation.rate` or, among several, `mutation.swap.rate`."""
    limits = {}
    # A change of part comes first, since it drops the old part's values.
    for path in sorted(settings, key=lambda path: not path.endswith((".part", *SLOTS))):
        if path.startswith("stop."):
            limits[path.removeprefix("stop.")] = settings[path]
        else:
            _set(recipe, path.split("."), settings[path], f'The setting "{path}"', registry)
    recipe["stop"] = _merged_stop(recipe.get("stop", {}), limits)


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


def _check(recipe: object, where: str, depth: int) -> None:
    """Refuse a recipe whose own keys cannot be merged."""
    if not isinstance(recipe, Mapping):
        raise RecipeError(f"{reprlib.repr(recipe)} is not a recipe. Give a name, a TOML file, or a table.")
    if depth > _DEEPEST:
        raise RecipeError(f"{where}: recipes are nested over {_DEEPEST} deep. Does one extend itself?")
    if type(version := recipe.get("format")) is int and version > RECIPE_FORMAT:
        raise RecipeError(f"{where} is in format {version}, newer than this Floorshift reads. Upgrade it.")
    for key, value in recipe.items():
        _check_key(key, where)
        if key in _STRUCTURE:
            _STRUCTURE[key].checked(value, where)


def _check_key(key: object, where: str) -> None:
    if key not in Recipe.__annotations__:
        raise RecipeError(f'{where} has the unknown key "{key}". {nearest(key, Recipe.__annotations__)}')


def _set(recipe: Table, path: list[str], value: Any, where: str, registry: Registry) -> None:
    key, *rest = path
    _check_key(key, where)
    members = recipe.get("portfolio")
    if key == "portfolio" and len(rest) > 1:
        if not members:
            raise RecipeError(f"{where} needs a portfolio, and there is none. Write {'.'.join(rest[1:])}.")
        _set(members[_position(rest[0], [""] * len(members), where)], rest[1:], value, where, registry)
    elif key in SLOTS[1:] and members:
        raise RecipeError(f"{where} needs a recipe of the portfolio. Write portfolio.1.{'.'.join(path)}.")
    elif key in SLOTS and len(rest) <= 2:
        value = _spelled(value, key, registry) if rest[-1:] in ([], ["part"]) else value
        tables = recipe[key] = [*recipe.get(key, [])]
        at = _chosen(tables, key, rest, where, registry)
        tables[at] = _merged_slot(key, tables[at], {rest[-1]: value} if rest else value, where)
    elif rest or key == "extends":
        raise RecipeError(f"{where} names nothing that can be set. Write it like mutation.rate.")
    else:
        recipe.update(flatten({key: value}, registry))


def _chosen(tables: list[Table], slot: str, path: list[str], where: str, registry: Registry) -> slice:
    """Which of a slot's tables a setting is for. A parameter that just one of them has is enough to say."""
    names = [name_of(table["part"]).rpartition(":")[2] for table in tables]
    if path[1:]:
        return slice(at := _position(path[0].rpartition(":")[2], names, where), at + 1)
    if path in ([], ["part"]) or len(tables) == 1:
        return slice(None)
    if not tables:
        raise RecipeError(f"{where} needs a {slot}, and the recipe has none. Set {slot}=NAME as well.")
    owners = [at for at, table in enumerate(tables) if path[0] in registry.meant(slot, table).parameters]
    if len(owners) != 1:
        options = " or ".join(f"{slot}.{name}.{path[0]}" for name in names)
        raise RecipeError(f"{where} is unclear, as {slot} has several parts. Write {options}.")
    return slice(owners[0], owners[0] + 1)


def _position(word: str, names: list[str], where: str) -> int:
    """Which of several is meant, by its name or by its place counting from 1."""
    places = [str(place) for place in range(1, len(names) + 1)]
    if names.count(word) == 1:
        return names.index(word)
    if word in places:
        return places.index(word)
    unique = [name for name in names if name and names.count(name) == 1]
    raise RecipeError(f'{where}: "{word}" does not pick out one of them. {nearest(word, unique + places)}')


def _merged_stop(inherited: Table, limits: Mapping[str, Any]) -> Table:
    """A new length replaces the old, whichever way each is measured: `--seconds 60` means a full minute."""
    dropped = LENGTHS if limits.keys() & LENGTHS else ()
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
    """An instance becomes its class and its values if those make one just like it, so a result has them."""
    table = dict(value) if isinstance(value, Mapping) else {"part": value}
    part = table.get("part")
    kind = type(part)
    # Only an instance of a class written in Python, and no wrapper of a function, shows all that it holds.
    if callable(part) and inspect.isfunction(kind.__call__) and not hasattr(part, "__name__"):
        with contextlib.suppress(Exception):  # It is then used as it is, and copied for each island.
            values = {name: getattr(part, name) for name in parameters_of(kind)}
            if same(state_of(kind(**values)), state_of(part)):
                return values | table | {"part": kind}
    return table


def _read(path: Path) -> dict[str, Any]:
    try:
        with path.open("rb") as file:
            data = file.read(_LARGEST + 1)
        if len(data) > _LARGEST or _DEEP_KEY.search(data):
            raise ValueError(f"it is over {_LARGEST // 10**6} MB, or a key has 50 dots or more")
        return tomllib.loads(data.decode("utf-8-sig"))
    except OSError as error:
        raise RecipeError(f"{path}: {error.strerror}. Give a recipe's name or a TOML file.") from None
    except (ValueError, RecursionError) as error:
        raise RecipeError(f"{path} is not a recipe in TOML and UTF-8: {error}. Correct it there.") from None
