"""A recipe made ready for one problem: every name looked up, every value checked, every default filled in."""

import itertools
import warnings
from collections.abc import Iterator
from typing import Literal, cast

import attrs

from floorshift.engine.encoding import Abilities, Encoding
from floorshift.engine.errors import PluginError, RecipeError, UnsuitableError, blaming, nearest
from floorshift.engine.plugins.memory import same
from floorshift.engine.plugins.part import BUILT_IN, Entry, Parameter, Part
from floorshift.engine.plugins.registry import Registry
from floorshift.engine.recipe import RECIPE_FORMAT, SLOTS, Recipe, Table, members_of
from floorshift.engine.stopping import Stop
from floorshift.system.cores import cores

_ISLANDS = Parameter("islands", kind=int | Literal["cores"], least=1, most=1024)
_EXCHANGES = Parameter("exchanges", kind=int, least=0)
_SWITCHES = (Parameter("adaptive", kind=bool), Parameter("distinct", kind=bool))
_LIMITS = {
    "generations": Parameter("generations", kind=int, least=0),
    "seconds": Parameter("seconds", kind=float | Literal["auto"], least=1e-6, most=1e9),
    "evaluations": Parameter("evaluations", kind=int, least=1),
    "target": Parameter("target", kind=float),
    "stagnation": Parameter("stagnation", kind=int, least=1),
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
    def epochs(self) -> int:
        """Into how many the run is cut, or 0 if no islands exchange genomes."""
        return self.exchanges if self.islands > 1 else 0

    @property
    def entries(self) -> list[Entry]:
        """All its parts, with the encoding and those that are another's parameter."""
        entries = [self.encoding, *(entry for lineup in self.lineups for entry in lineup.entries)]
        for entry in entries:
            entries += entry.held.values()
        return entries

    def lineup(self, island: int) -> Lineup:
        """The parts that an island runs."""
        return self.lineups[island % len(self.lineups)]

    def as_recipe(self) -> Recipe:
        """A recipe that extends nothing and leaves nothing to a default."""
        tables = [lineup.as_table() for lineup in self.lineups]
        head = {"format": RECIPE_FORMAT, "islands": self.islands, "exchanges": self.exchanges}
        body = {"portfolio": tables} if tables[1:] else tables[0]
        stop = attrs.asdict(self.stop, filter=lambda _, limit: limit is not None)
        return cast(Recipe, head | {"encoding": self.encoding.as_table()} | body | {"stop": stop})


def resolve(
    recipe: Table, problem: object, registry: Registry, workers: int | None = None, built_in: bool = False
) -> tuple[Algorithm, Encoding]:
    """Make a flattened recipe ready for a problem. `built_in` is whether it is one that ships."""
    entry, encoding, lineups = _assembled(recipe, problem, registry, built_in)
    for name in recipe.get("stop", {}).keys() - _LIMITS:
        raise RecipeError(f'stop has the unknown key "{name}". {nearest(name, _LIMITS)}')
    limits = {name: _LIMITS[name].checked(value) for name, value in recipe.get("stop", {}).items()}
    if limits.get("seconds") == "auto":
        limits["seconds"] = Abilities.of(encoding).budget
    if not limits and any(lineup.breeds for lineup in lineups):
        raise RecipeError(f"The recipe never stops. Give one of {', '.join(_LIMITS)} in [stop].")
    stop = Stop(**limits)
    islands = _ISLANDS.checked(recipe.get("islands", len(lineups)))
    if islands == "cores":
        # Under a generation limit the plan must not depend on the number of workers.
        islands = max(len(lineups), workers if workers and stop.budget else cores())
    if islands < len(lineups):
        raise RecipeError(f"The portfolio has {len(lineups)} recipes. Give that many islands, or more.")
    return Algorithm(entry, lineups, stop, islands, _EXCHANGES.checked(recipe.get("exchanges", 10))), encoding


def build_encoding(entry: Entry, problem: object) -> Encoding:
    """The encoding that an entry gives for a problem."""
    try:
        with blaming(f"{entry.part} failed"):
            encoding = entry.build()(problem)
    except UnsuitableError as error:
        raise UnsuitableError(f"{entry.part} does not suit this problem: {error}") from None
    for method in ("random", "fault", "cost"):
        if not hasattr(encoding, method):
            raise PluginError(f'{entry.part} returned an object with no "{method}" method. Add one.')
    return cast(Encoding, encoding)


def _assembled(
    recipe: Table, problem: object, registry: Registry, built_in: bool
) -> tuple[Entry, Encoding, tuple[Lineup, ...]]:
    """The likeliest encoding that suits the problem and all of the parts, and those parts."""
    members = members_of(recipe)
    if recipe.get("portfolio") and (mixed := [slot for slot in SLOTS[1:] if recipe.get(slot)]):
        raise RecipeError(f"The recipe has both a portfolio and a {mixed[0]}. Put that in a recipe of it.")
    if any(member.get("portfolio") for member in members):
        raise RecipeError("The recipe has a portfolio within a portfolio. List all the recipes in one.")
    # Islands exchange genomes, so a portfolio's recipes must agree on one encoding.
    named = recipe.get("encoding") or [table for member in members for table in member.get("encoding", [])]
    if not all(same(table, named[0]) for table in named):
        raise RecipeError("The recipe has several encodings. Give one.")
    wished = registry.entry("encoding", named[0]) if named else None
    # Why a part refuses an encoding tells more than why an encoding refuses the problem.
    refusals: tuple[list[UnsuitableError], ...] = ([], [])
    for entry in _encodings(wished, problem, registry, built_in):
        encoding = None
        try:
            encoding = build_encoding(entry, problem)
            return entry, encoding, tuple(_lineup(member, recipe, encoding, registry) for member in members)
        except UnsuitableError as refusal:
            refusals[encoding is None].append(refusal)
    raise (refusals[0] or refusals[1])[0]


def _encodings(named: Entry | None, problem: object, registry: Registry, built_in: bool) -> Iterator[Entry]:
    """Those to try, in order: the one that the recipe insists on, or else all meant for the problem."""
    kind = type(problem).__name__
    if named and not named.optional:
        if not named.part.fits(problem):
            raise UnsuitableError(f"{named.part} does not suit a {kind}. Choose another, or name none.")
        yield named
        return
    fitting = [part for part in registry.offered("encoding") if part.fits(problem)]
    preferred = [attrs.evolve(named, optional=False)] if named and named.part.fits(problem) else []
    if not (fitting or preferred):
        raise RecipeError(
            f"No encoding suits a {kind}. Add a plugin that offers one. Tables become a problem through "
            "floorshift.read, and a cost function through floorshift.spaces."
        )
    if preferred and preferred[0].part.supplier != BUILT_IN:
        yield preferred.pop()

    def rank(part: Part) -> tuple[int, bool]:
        """The one marked for the nearest class wins. In a tie, ours serves our recipes, and theirs theirs."""
        return part.remoteness(problem), (part.supplier == BUILT_IN) != built_in

    for _, group in itertools.groupby(sorted(fitting, key=rank), rank):
        equals = sorted(group, key=lambda part: part.name)
        if equals[0].supplier == BUILT_IN:
            yield from preferred
            yield from (Entry.checked(part, {}) for part in equals)
            return
        if not equals[1:]:
            yield Entry.checked(equals[0], {})
        elif all(part.supplier != BUILT_IN for part in fitting):
            raise RecipeError(f"{' and '.join(map(str, equals))} all suit a {kind}. Name one in the recipe.")


def _lineup(recipe: Table, whole: Table, encoding: Encoding, registry: Registry) -> Lineup:
    entries = []
    for entry in (registry.entry(slot, table) for slot in SLOTS[1:] for table in recipe.get(slot, [])):
        if not (refusal := entry.refusal(encoding)):
            entries.append(entry)
        elif not entry.optional:
            raise UnsuitableError(f"{entry.part} does not suit this problem: {refusal}")
    switches = [one.checked(whole.get(one.name) or recipe.get(one.name, False)) for one in _SWITCHES]
    lineup = Lineup(tuple(entries), *switches)
    for slot, other in itertools.permutations(("crossover", "mutation")):
        if recipe.get(slot) and not lineup.slot(slot):
            _check_without(slot, other, recipe, lineup.slot(other), type(encoding).__name__)
    for slot in ("initialisation", *("selection", "replacement") * lineup.breeds):
        if not lineup.slot(slot):
            raise RecipeError(f"The recipe has no {slot}. Give one, or extend a recipe that has.")
    return lineup


def _check_without(slot: str, other: str, recipe: Table, left: list[Entry], kind: str) -> None:
    """With none of its crossovers, or none of its mutations, a recipe is not the algorithm it claims."""
    if len(recipe[slot]) == 1 and (left or not recipe.get(other)):
        return  # Whoever made a lone part optional has allowed for its absence.
    if not left:
        raise UnsuitableError(f"No crossover or mutation of the recipe suits {kind}. Give one that does.")
    lack = f"No {slot} of the recipe suits {kind}"
    names = " and ".join(f'"{entry.part.name}"' for entry in left)
    advice = f"Give a {slot} that does or, to search by the {other} {names} alone, set {slot} = []."
    if all(entry.optional for entry in left):
        raise UnsuitableError(f"{lack}, and what is left may not reach every genome. {advice}")
    warnings.warn(f"{lack}, so the search has none. {advice}", stacklevel=2)
