"""A description of every part and recipe, as plain data."""

import inspect
from operator import attrgetter
from typing import Any

from floorshift.engine.errors import PluginError, RecipeError
from floorshift.engine.plugins.part import REQUIRED, Part, plain
from floorshift.engine.plugins.registry import Registry
from floorshift.engine.recipe import SLOTS
from floorshift.engine.recipes.flattening import flatten


def catalogue(registry: Registry) -> dict[str, list[dict[str, Any]]]:
    """For each slot, and then for "recipe", what is on offer in order of name."""
    offered = {kind: sorted(registry.offered(kind), key=attrgetter("name")) for kind in (*SLOTS, "recipe")}
    return {kind: [_described(part, registry) for part in parts] for kind, parts in offered.items()}


def _described(part: Part, registry: Registry) -> dict[str, Any]:
    names = {"name": part.name, "supplier": part.supplier}
    if part.slot == "recipe":
        try:
            summary = flatten(f"{part.supplier}:{part.name}", registry).get("description", "")
        except (RecipeError, PluginError) as error:
            summary = f"Cannot be used: {error}"
        return names | {"summary": summary}
    parameters = [
        {"name": one.name, "default": default, "help": one.help, "tune": one.tune}
        for one in part.parameters.values()
        for default in [None if one.default is REQUIRED else plain(one.default)]
    ]
    summary = inspect.cleandoc(part.factory.__doc__ or "").partition("\n")[0]
    return names | {"summary": summary, "parameters": parameters}
