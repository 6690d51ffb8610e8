"""The keys of a recipe, which describes an algorithm."""

import os
from collections.abc import Mapping, Sequence
from typing import Any, TypedDict

RECIPE_FORMAT = 1

SLOTS = ("encoding", "initialisation", "selection", "crossover", "mutation", "replacement")
LENGTHS = ("seconds", "evaluations", "generations")
"""The limits that say how long a run is."""

Table = dict[str, Any]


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
    """Any of `generations`, `evaluations`, `seconds`, `target` and `stagnation`. The first met ends it."""
    adaptive: bool
    """Where a slot has several parts, use one at a time, favouring those that have done well."""
    distinct: bool
    """Mutate a child that is a copy of a member, or of another child, whatever the rate, unless that is 0."""
    islands: int | str
    """How many populations to run side by side, or "cores"."""
    exchanges: int
    """Into how many epochs a run is cut. Between epochs each island passes its best to the next."""
    portfolio: Sequence["RecipeLike"]
    """Recipes for the islands to take in turn, instead of parts."""


RecipeLike = str | os.PathLike[str] | Mapping[str, Any]
"""A recipe's name, the path of a TOML file, or a `Recipe`."""


def members_of(recipe: Table) -> list[Table]:
    """The recipes of a flattened recipe's portfolio, or else itself alone."""
    return recipe.get("portfolio") or [recipe]
