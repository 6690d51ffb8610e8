"""A description of every part and recipe, as plain data."""

from typing import Any

from floorshift.engine.errors import PluginError, RecipeError
from floorshift.engine.plugins.parameters import REQUIRED
from floorshift.engine.plugins.part import Part, plain
from floorshift.engine.plugins.registry import Registry
from floorshift.engine.recipe import SLOTS
from floorshift.engine.recipes.flattening import flatten


def catalogue(registry: Registry) -> dict[str, list[dict[str, Any]]]:
    """For each slot, and then for "recipe", what is on offer in order of name."""
    listed = {slot: [_describe(part) for part in registry.parts if part.slot == slot] for slot in SLOTS}
    listed["recipe"] = []
    for recipe in registry.recipes:
        try:
            summary = str(flatten(f"{recipe.supplier}:{recipe.name}", registry).get("description", ""))
        except (RecipeError, PluginError) as error:
            summary = f"Cannot be used: {error}"
        listed["recipe"].append({"name": recipe.name, "supplier": recipe.supplier, "summary": summary})
    return {kind: sorted(entries, key=lambda entry: entry["name"]) for kind, entries in listed.items()}


def _describe(part: Part) -> dict[str, Any]:
    parameters = [
        {
            "name": parameter.name,
            "default": None if parameter.default is REQUIRED else plain(parameter.default),
            "help": parameter.help,
            "tune": parameter.tune,
        }
        for parameter in part.parameters.values()
    ]
    return {"name": part.name, "supplier": part.supplier, "summary": part.summary, "parameters": parameters}
