"""Recipes as people write them: finding one, following `extends`, and applying settings."""

import os
import tomllib
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any, TypedDict

from floorshift.engine.errors import RecipeError
from floorshift.engine.hints import nearest
from floorshift.engine.hooks import SLOTS
from floorshift.engine.parameters import parameters_of
from floorshift.engine.registry import Registry

RECIPE_FORMAT = 1
_DEEPEST = 20
_LARGEST = 50_000_000


class Recipe(TypedDict, total=False):
    """An algorithm, as a part or a list of parts for each slot. The keys are those of a recipe file.

    A part is given as its name, as `{"part": name, "rate": ..., parameter: value}`, or as the class,
    instance or function itself, which may also stand in for the name.
    """

    format: int
    description: str
    extends: "RecipeLike"
    """The recipe to start from. A table with no part, or the same part, changes only the values it gives."""
    encoding: Any
    initialisation: Any
    selection: Any
    crossover: Any
    mutation: Any
    replacement: Any
    stop: Mapping[str, Any]
    """Any of `generations`, `seconds`, `target` and `stagnation`. The first that is reached ends the run."""
    adaptive: bool
    """Where a slot has several parts, use one at a time, favouring those that have done well."""
    islands: int | str
    """How many populations to run side by side, or "cores"."""
    exchanges: int
    """Into how many epochs a run is cut. Between epochs each island passes its best to the next."""
    portfolio: Sequence["RecipeLike"]
    """Recipes for the islands to take in turn, instead of parts."""


RecipeLike = str | os.PathLike[str] | Mapping[str, Any]
"""A recipe's name, the path of a TOML file, or a `Recipe`."""

Table = dict[str, Any]


def flatten(recipe: RecipeLike, registry: Registry, folder: Path = Path(), depth: int = 0) -> Table:
    """A recipe with everything that it extends merged in, and a list of tables in each slot."""
    given, where, folder = _find(recipe, registry, folder)
    if depth > _DEEPEST:
        raise RecipeError(f"{where}: recipes are nested over {_DEEPEST} deep. Does one extend itself?")
    version = given.get("format", RECIPE_FORMAT)
    if version != RECIPE_FORMAT:
        newer = isinstance(version, int) and version > RECIPE_FORMAT
        advice = (
            "It is newer than this Floorshift reads. Upgrade Floorshift."
            if newer
            else f"Give {RECIPE_FORMAT}."
        )
        raise RecipeError(f"{where} is in format {version!r}. {advice}")
    merged = flatten(given["extends"], registry, folder, depth + 1) if "extends" in given else {}
    merged.pop("description", None)
    for key, value in given.items():
        _check_key(key, where)
        if key in SLOTS:
            merged[key] = _merged_slot(merged.get(key, []), value, f"{where}, {key}")
        elif key == "stop":
            _merge_stop(merged, value, where)
        elif key == "portfolio":
            if not isinstance(value, list | tuple):
                raise RecipeError(f"{where}: portfolio is {value!r}. Give a list of recipes.")
            merged[key] = [flatten(member, registry, folder, depth + 1) for member in value]
        elif key not in ("extends", "format"):
            merged[key] = value
    return merged


def apply(recipe: Table, settings: Mapping[str, Any], registry: Registry) -> None:
    """Change a flattened recipe by settings such as `mutation.rate` or, among several, `mutation.swap.rate`."""
    # A change of part comes first, since it drops the old part's values.
    for path, value in sorted(settings.items(), key=lambda item: not item[0].endswith((".part", *SLOTS))):
        if not path.startswith("stop."):
            _set(recipe, path.split("."), value, f'The setting "{path}"', registry)
    limits = {
        path.removeprefix("stop."): value for path, value in settings.items() if path.startswith("stop.")
    }
    _merge_stop(recipe, limits, "The settings")


def parse_setting(text: str) -> tuple[str, Any]:
    """Split `path=value`. The value is read as TOML if it can be, and is otherwise text."""
    path, equals, value = text.partition("=")
    if not equals or not path.strip():
        raise RecipeError(f'The setting "{text}" is not path=value. Write it like mutation.rate=0.2.')
    try:
        return path.strip(), tomllib.loads(f"value = {value}")["value"]
    except (ValueError, RecursionError):
        return path.strip(), value.strip()


def _find(recipe: object, registry: Registry, folder: Path) -> tuple[Mapping[str, Any], str, Path]:
    """A recipe's keys, what to call it in a message, and the folder from which its paths start."""
    if isinstance(recipe, Mapping):
        return recipe, "The recipe", folder
    if isinstance(recipe, str) and not recipe.lower().endswith(".toml"):
        named = registry.recipe(recipe)
        keys, _, folder = _find(
            named.content if not isinstance(named.content, str) else Path(named.content), registry, folder
        )
        return keys, f'The recipe "{recipe}" (from {named.supplier})', folder
    if not isinstance(recipe, str | os.PathLike):
        raise RecipeError(f"{recipe!r} is not a recipe. Give a name, the path of a TOML file, or a table.")
    path = folder / recipe
    try:
        if path.stat().st_size > _LARGEST:
            raise RecipeError(f"{path} is past the limit of {_LARGEST // 10**6} MB. Is it a recipe?")
        text = path.read_text(encoding="utf-8-sig")
        return tomllib.loads(text), str(path), path.parent
    except OSError as error:
        raise RecipeError(
            f"{path}: {error.strerror}. Give a recipe's name or the path of a TOML file."
        ) from None
    except RecipeError:
        raise
    except (ValueError, RecursionError) as error:
        raise RecipeError(f"{path} is not valid TOML in UTF-8: {error}. Correct it there.") from None


def _check_key(key: object, where: str) -> None:
    if key not in Recipe.__annotations__:
        raise RecipeError(f'{where} has the unknown key "{key}". {nearest(key, Recipe.__annotations__)}')


def _merge_stop(recipe: Table, limits: object, where: str) -> None:
    """A new length replaces the old, whichever way each is measured: `--seconds 60` means a full minute."""
    if not isinstance(limits, Mapping):
        raise RecipeError(f"{where}: stop is {limits!r}. Give a table such as {{generations = 1000}}.")
    lengths = {"generations", "seconds"}
    dropped = lengths if lengths & limits.keys() else set()
    recipe["stop"] = {key: old for key, old in recipe.get("stop", {}).items() if key not in dropped} | dict(
        limits
    )


def _merged_slot(inherited: list[Table], value: object, where: str) -> list[Table]:
    if isinstance(value, list | tuple):
        tables = [_table(item) for item in value]
    else:
        tables = [table := _table(value)]
        if len(inherited) == 1 and table.get("part", inherited[0]["part"]) == inherited[0]["part"]:
            tables = [inherited[0] | table]
    for table in tables:
        if "part" not in table:
            among = (
                f" Give all of them as a list, or a setting such as slot.{inherited[0]['part']}.name."
                if inherited[1:]
                else ""
            )
            raise RecipeError(f'{where} does not say which part it means. Add part = "NAME".{among}')
    return tables


def _table(value: object) -> Table:
    """A part as a table, with an instance taken apart into its class and its values."""
    table = dict(value) if isinstance(value, Mapping) else {"part": value}
    part = table.get("part")
    if callable(part) and not isinstance(part, type) and not hasattr(part, "__name__"):
        names = parameters_of(type(part))
        if names and all(hasattr(part, name) for name in names):
            return {name: getattr(part, name) for name in names} | table | {"part": type(part)}
    return table


def _set(recipe: Table, path: list[str], value: Any, where: str, registry: Registry) -> None:
    key, *rest = path
    _check_key(key, where)
    if key == "portfolio" and len(rest) > 1:
        members = recipe.get(key, [])
        _set(members[_position(rest[0], [""] * len(members), where)], rest[1:], value, where, registry)
    elif key in SLOTS and recipe.get("portfolio"):
        raise RecipeError(
            f"{where} needs one of the portfolio's recipes. Write portfolio.1.{'.'.join(path)}."
        )
    elif key in SLOTS and len(rest) <= 2:
        tables = recipe.get(key, [])
        names = [str(table["part"]) for table in tables]
        if len(rest) == 2:
            index = _position(rest[0], names, where)
            tables[index : index + 1] = _merged_slot([tables[index]], {rest[1]: value}, where)
        elif rest and rest != ["part"] and len(tables) > 1:
            options = " or ".join(f"{key}.{name}.{rest[0]}" for name in names)
            raise RecipeError(f"{where} is unclear, as {key} has several parts. Write {options}.")
        else:
            recipe[key] = _merged_slot(tables, {rest[0]: value} if rest else value, where)
    elif rest or key == "extends":
        raise RecipeError(
            f"{where} names nothing that can be set. Write it like mutation.rate or stop.seconds."
        )
    else:
        recipe.update(flatten({key: value}, registry))


def _position(word: str, names: list[str], where: str) -> int:
    """Which of several is meant, by its name or by its place counting from 1."""
    places = [str(place) for place in range(1, len(names) + 1)]
    if names.count(word) == 1:
        return names.index(word)
    if word in places:
        return places.index(word)
    unique = [name for name in names if name and names.count(name) == 1]
    raise RecipeError(f'{where}: "{word}" does not pick out one of them. {nearest(word, unique + places)}')
