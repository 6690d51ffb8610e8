"""Find a recipe, by its name or its path, and read it."""

import os
import re
import reprlib
import tomllib
from collections.abc import Mapping
from pathlib import Path
from typing import Any, NamedTuple

from floorshift.engine.errors import RecipeError
from floorshift.engine.plugins.part import BUILT_IN
from floorshift.engine.plugins.registry import Registry

_LARGEST = 50_000_000
_DEEP_KEY = re.compile(rb"^(?:[^.=,#\n]*+\.){50}", re.MULTILINE)
"""tomllib takes time and memory as the square of the dots in a key."""


class Found(NamedTuple):
    """A recipe as written, what to call it in a message, and the folder from which its paths start."""

    keys: Mapping[str, Any]
    where: str
    folder: Path
    built_in: bool = False


def find(recipe: object, registry: Registry, folder: Path, built_in: bool = False) -> Found:
    """The recipe that a name, a path or a mapping stands for. `built_in` is whether one that ships asks."""
    if isinstance(recipe, Mapping):
        return Found(recipe, "The recipe", folder, built_in)
    if isinstance(recipe, str) and not recipe.lower().endswith(".toml"):
        named = registry.recipe(f"{BUILT_IN}:{recipe}" if built_in else recipe)
        content = Path(named.content) if isinstance(named.content, str) else named.content
        return find(content, registry, folder)._replace(
            where=f'The recipe "{named.name}" (from {named.supplier})', built_in=named.supplier == BUILT_IN
        )
    if not isinstance(recipe, str | os.PathLike):
        raise RecipeError(
            f"{reprlib.repr(recipe)} is not a recipe. Give a name, the path of a TOML file, or a table."
        )
    path = folder / recipe
    return Found(_read(path), str(path), path.parent)


def _read(path: Path) -> dict[str, Any]:
    try:
        with path.open("rb") as file:
            data = file.read(_LARGEST + 1)
        if len(data) <= _LARGEST:
            if _DEEP_KEY.search(data):
                raise ValueError("a key has 50 dots or more")
            return tomllib.loads(data.decode("utf-8-sig"))
    except OSError as error:
        raise RecipeError(
            f"{path}: {error.strerror}. Give a recipe's name or the path of a TOML file."
        ) from None
    except (ValueError, RecursionError) as error:
        raise RecipeError(f"{path} is not valid TOML in UTF-8: {error}. Correct it there.") from None
    raise RecipeError(f"{path} is past the limit of {_LARGEST // 10**6} MB. Is it a recipe?")
