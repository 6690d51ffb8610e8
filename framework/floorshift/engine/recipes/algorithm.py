"""A recipe made ready for one problem: every name looked up, every value checked, every default filled in."""

import warnings
from collections.abc import Mapping
from typing import Any, Literal, cast

import attrs

from floorshift.engine.encoding import Abilities, Encoding
from floorshift.engine.errors import RecipeError, UnsuitableError
from floorshift.engine.hints import nearest
from floorshift.engine.plugins.parameters import Parameter
from floorshift.engine.plugins.part import Entry
from floorshift.engine.plugins.registry import Registry
from floorshift.engine.recipe import RECIPE_FORMAT, SLOTS, Recipe, Table
from floorshift.engine.recipes.encodings import build_encoding, candidates
from floorshift.engine.stopping import Stop
from floorshift.system.cores import cores

_OPTIONS = (
    Parameter("adaptive", False, bool),
    Parameter("distinct", False, bool),
    Parameter("islands", 1, int | Literal["cores"], least=1, most=1024),
    Parameter("exchanges", 10, int, least=0),
    Parameter("description", "", str),
)
_LIMITS = {
    limit.name: limit
    for limit in (
        Parameter("generations", kind=int, least=0),
        Parameter("seconds", kind=float | Literal["auto"], least=1e-6, most=1e9),
        Parameter("evaluations", kind=int, least=1),
        Parameter("target", kind=float),
        Parameter("stagnation", kind=int, least=1),
    )
}


@attrs.frozen
class Lineup:
    """The parts that one island runs, in the order of their slots."""

    entries: tuple[Entry, ...]
    adaptive: bool
    distinct: bool = False

    def slot(self, name: str) -> list[Entry]:
        """The entries in one slot."""
        return [entry for entry in self.entries if entry.part.slot == name]

    @property
    def breeds(self) -> bool:
        """Whether a generation can make anything new."""
        return bool(self.slot("crossover") or self.slot("mutation"))

    def as_table(self) -> Table:
        """The slots as a recipe writes them."""
        slots = {name: [entry.as_table() for entry in self.slot(name)] for name in SLOTS}
        filled = {name: tables if tables[1:] else tables[0] for name, tables in slots.items() if tables}
        return {"adaptive": self.adaptive} | ({"distinct": True} if self.distinct else {}) | filled


@attrs.frozen
class Algorithm:
    """All that a search needs to know of its recipe. The islands take the lineups in turn."""

    encoding: Entry
    lineups: tuple[Lineup, ...]
    stop: Stop
    islands: int
    exchanges: int

    @property
    def meets(self) -> bool:
        """Whether islands exchange genomes."""
        return self.islands > 1 and self.exchanges > 0

    def lineup(self, island: int) -> Lineup:
        """The parts that an island runs."""
        return self.lineups[island % len(self.lineups)]

    def as_recipe(self) -> Recipe:
        """A recipe that extends nothing and leaves nothing to a default."""
        tables = [lineup.as_table() for lineup in self.lineups]
        head = {"format": RECIPE_FORMAT, "islands": self.islands, "exchanges": self.exchanges}
        body = {"portfolio": tables} if tables[1:] else tables[0]
        return cast(
            Recipe, head | {"encoding": self.encoding.as_table()} | body | {"stop": self.stop.as_table()}
        )


def resolve(
    recipe: Table, problem: object, registry: Registry, workers: int | None = None, built_in: bool = False
) -> tuple[Algorithm, Encoding]:
    """Make a flattened recipe ready for a problem. `built_in` is whether it is one that ships."""
    entry, encoding, lineups = _assembled(recipe, problem, registry, built_in)
    stop = _checked_stop(recipe.get("stop", {}), Abilities.of(encoding).budget)
    if stop == Stop() and any(lineup.breeds for lineup in lineups):
        raise RecipeError(
            "The recipe never stops. Give generations, evaluations, seconds, target or stagnation in [stop]."
        )
    _option(recipe, "description")
    islands = _option(recipe, "islands") if "islands" in recipe else len(lineups)
    if islands == "cores":
        # Under a generation limit the plan must not depend on the number of workers.
        islands = max(len(lineups), workers if workers and stop.budget else cores())
    if islands < len(lineups):
        raise RecipeError(f"The portfolio has {len(lineups)} recipes. Give that many islands, or more.")
    return Algorithm(entry, lineups, stop, islands, _option(recipe, "exchanges")), encoding


def _assembled(
    recipe: Table, problem: object, registry: Registry, built_in: bool
) -> tuple[Entry, Encoding, tuple[Lineup, ...]]:
    """The likeliest encoding that suits the problem and all of the parts, and those parts."""
    members = _members(recipe)
    # Why a part refuses an encoding tells more than why an encoding refuses the problem.
    refusals: tuple[list[UnsuitableError], ...] = ([], [])
    for entry in candidates(recipe, members, problem, registry, built_in):
        encoding = None
        try:
            encoding = build_encoding(entry, problem)
            return entry, encoding, tuple(_lineup(member, recipe, encoding, registry) for member in members)
        except UnsuitableError as refusal:
            refusals[encoding is None].append(refusal)
    raise (refusals[0] or refusals[1])[0]


def _checked_stop(given: Mapping[str, Any], budget: float) -> Stop:
    """The limits in a recipe's `stop` table. `budget` is the seconds that "auto" stands for."""
    for name in given.keys() - _LIMITS:
        raise RecipeError(f'stop has the unknown key "{name}". {nearest(name, _LIMITS)}')
    limits = {name: _LIMITS[name].checked(value) for name, value in given.items()}
    if limits.get("seconds") == "auto":
        limits["seconds"] = budget
    return Stop(**limits)


def _option(recipe: Mapping[str, Any], name: str) -> Any:
    option = next(option for option in _OPTIONS if option.name == name)
    return option.checked(recipe.get(name, option.default))


def _members(recipe: Table) -> list[Table]:
    """The recipes of a portfolio, or else the recipe alone."""
    members: list[Table] = recipe.get("portfolio", [])
    if members and (mixed := [slot for slot in SLOTS[1:] if recipe.get(slot)]):
        raise RecipeError(
            f"The recipe has both a portfolio and a {mixed[0]}. Put that in one of its recipes."
        )
    if any(member.get("portfolio") for member in members):
        raise RecipeError("The recipe has a portfolio within a portfolio. List all the recipes in one.")
    return members or [recipe]


def _lineup(recipe: Table, whole: Table, encoding: Encoding, registry: Registry) -> Lineup:
    entries = []
    for slot in SLOTS[1:]:
        for table in recipe.get(slot, []):
            entry = registry.entry(slot, table)
            if not (refusal := entry.refusal(encoding)):
                entries.append(entry)
            elif not entry.optional:
                raise UnsuitableError(f"{entry.part} does not suit this problem: {refusal}")
    switches = [_option(whole, name) or _option(recipe, name) for name in ("adaptive", "distinct")]
    lineup = Lineup(tuple(entries), *switches)
    for slot in ("crossover", "mutation"):
        if recipe.get(slot) and not lineup.slot(slot):
            _check_without(slot, recipe, lineup, encoding)
    for slot in ("initialisation", *("selection", "replacement") * lineup.breeds):
        if not lineup.slot(slot):
            raise RecipeError(f"The recipe has no {slot}. Give one, or extend a recipe that has.")
    return lineup


def _check_without(slot: str, recipe: Table, lineup: Lineup, encoding: Encoding) -> None:
    """With none of its crossovers, or none of its mutations, a recipe is not the algorithm it claims."""
    other = "mutation" if slot == "crossover" else "crossover"
    if len(recipe[slot]) == 1 and not (recipe.get(other) and not lineup.breeds):
        return  # Whoever made a lone part optional has allowed for its absence.
    left = lineup.slot(other)
    lack = f"No {slot} of the recipe suits {type(encoding).__name__}"
    if not left:
        raise UnsuitableError(
            f"No crossover or mutation of the recipe suits {type(encoding).__name__}. Give one that does."
        )
    names = " and ".join(f'"{entry.part.name}"' for entry in left)
    advice = f"Give a {slot} that does or, to search by the {other} {names} alone, set {slot} = []."
    if all(entry.optional for entry in left):
        raise UnsuitableError(f"{lack}, and what is left may not reach every genome. {advice}")
    warnings.warn(f"{lack}, so the search has none. {advice}", stacklevel=2)
