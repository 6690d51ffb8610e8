"""A recipe made ready for one problem: every name looked up, every value checked, every default filled in."""

import contextlib
import reprlib
from collections.abc import Mapping
from typing import Any, Literal, cast

import attrs

from floorshift.engine.encoding import Encoding
from floorshift.engine.errors import PluginError, RecipeError, UnsuitableError
from floorshift.engine.hints import failure
from floorshift.engine.plugins.memory import same
from floorshift.engine.plugins.parameters import Parameter
from floorshift.engine.plugins.part import Entry, Part
from floorshift.engine.plugins.registry import Registry
from floorshift.engine.recipe import RECIPE_FORMAT, SLOTS, Recipe, Table
from floorshift.engine.recipes.limits import checked_stop
from floorshift.engine.stopping import Stop
from floorshift.system.cores import cores

_OPTIONS = (
    Parameter("adaptive", False, bool),
    Parameter("islands", 1, int | Literal["cores"], least=1, most=1024),
    Parameter("exchanges", 10, int, least=0),
    Parameter("description", "", str),
)


@attrs.frozen
class Lineup:
    """The parts that one island runs, in the order of their slots."""

    entries: tuple[Entry, ...]
    adaptive: bool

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
        return {"adaptive": self.adaptive} | filled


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
    recipe: Table, problem: object, registry: Registry, workers: int | None = None
) -> tuple[Algorithm, Encoding]:
    """Make a flattened recipe ready for a problem."""
    entry, encoding, lineups = _assembled(recipe, problem, registry)
    stop = checked_stop(recipe.get("stop", {}), getattr(encoding, "budget", 1.0))
    if stop == Stop() and any(lineup.breeds for lineup in lineups):
        raise RecipeError(
            "The recipe never stops. Give generations, seconds, target or stagnation in [stop]."
        )
    _option(recipe, "description")
    islands = _option(recipe, "islands") if "islands" in recipe else len(lineups)
    if islands == "cores":
        # Under a generation limit the plan must not depend on the number of workers.
        islands = max(len(lineups), workers if workers and stop.budget else cores())
    if islands < len(lineups):
        raise RecipeError(f"The portfolio has {len(lineups)} recipes. Give that many islands, or more.")
    return Algorithm(entry, lineups, stop, islands, _option(recipe, "exchanges")), encoding


def build_encoding(entry: Entry, problem: object) -> Encoding:
    """The encoding that an entry gives for a problem."""
    try:
        encoding = entry.build()(problem)
    except UnsuitableError as error:
        raise UnsuitableError(f"{entry.part} does not suit this problem: {error}") from None
    except Exception as error:
        raise PluginError(f"{entry.part} failed: {failure(error)}") from error
    for method in ("random", "fault", "cost"):
        if not hasattr(encoding, method):
            raise PluginError(f'{entry.part} returned an object with no "{method}" method. Add one.')
    return cast(Encoding, encoding)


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


def _assembled(
    recipe: Table, problem: object, registry: Registry
) -> tuple[Entry, Encoding, tuple[Lineup, ...]]:
    """The encoding and the parts. An optional encoding gives way unless it and all the parts suit."""
    members, adaptive = _members(recipe), _option(recipe, "adaptive")
    tables = _encoding_tables(recipe, members)
    required = [table for table in tables if table.get("optional") is not True]

    def assemble(named: list[Table]) -> tuple[Entry, Encoding, tuple[Lineup, ...]]:
        entry, encoding = _first_built(_encoding_entries(named, problem, registry), problem)
        lineups = tuple(_lineup(member, adaptive, encoding, registry) for member in members)
        return attrs.evolve(entry, optional=False), encoding, lineups

    if tables and not required and _all_ship(members, registry):
        with contextlib.suppress(UnsuitableError):
            return assemble(tables)
    return assemble(required)


def _all_ship(members: list[Table], registry: Registry) -> bool:
    """Whether every part is built in. Anyone else's may count on the problem's usual genomes."""
    tables = ((slot, table) for member in members for slot in SLOTS[1:] for table in member.get(slot, []))
    return all(_entry(slot, table, registry).part.supplier == "floorshift" for slot, table in tables)


def _first_built(entries: list[Entry], problem: object) -> tuple[Entry, Encoding]:
    """The first of these encodings that does not refuse the problem."""
    for entry in entries[:-1]:
        with contextlib.suppress(UnsuitableError):
            return entry, build_encoding(entry, problem)
    return entries[-1], build_encoding(entries[-1], problem)


def _encoding_tables(recipe: Table, members: list[Table]) -> list[Table]:
    """The encodings that are named. Islands exchange genomes, so a portfolio's recipes must agree on one."""
    named: list[list[Table]] = [member["encoding"] for member in members if member.get("encoding")]
    if recipe.get("encoding"):
        return list(recipe["encoding"])
    return [table for tables in named[:1] + [t for t in named if not same(t, named[0])] for table in tables]


def _entry(slot: str, table: Table, registry: Registry) -> Entry:
    named = table["part"]
    if isinstance(named, str):
        part = registry.part(slot, named)
    elif callable(named):
        part = registry.adopt(slot, named)
    else:
        raise RecipeError(f"The {slot} is {reprlib.repr(named)}. Give the name of a part.")
    return Entry.checked(part, {name: value for name, value in table.items() if name != "part"})


def _encoding_entries(tables: list[Table], problem: object, registry: Registry) -> list[Entry]:
    """The encoding that the recipe names, or else those that are meant for this kind of problem."""
    kind = type(problem).__name__
    if tables:
        if len(tables) > 1:
            raise RecipeError("The recipe has several encodings. Give one.")
        entry = _entry("encoding", tables[0], registry)
        if not entry.part.fits(problem):
            raise UnsuitableError(f"{entry.part} does not suit a {kind}. Choose another, or name none.")
        return [entry]
    fitting = [part for part in registry.parts if part.slot == "encoding" and part.fits(problem)]
    if not fitting:
        raise RecipeError(f"No encoding suits a {kind}. Add a plugin that offers one.")
    fitting = [part for part in fitting if _rank(part) == min(map(_rank, fitting))]
    if fitting[1:] and fitting[0].supplier != "floorshift":
        raise RecipeError(f"{' and '.join(map(str, fitting))} all suit a {kind}. Name one in the recipe.")
    return [Entry.checked(part, {}) for part in sorted(fitting, key=lambda part: part.name)]


def _rank(encoding: Part) -> tuple[bool, bool]:
    """One that is marked for a problem beats one that is not marked, and one that ships beats a newcomer."""
    return not hasattr(encoding.factory, "suits"), encoding.supplier != "floorshift"


def _lineup(recipe: Table, adaptive: bool, encoding: Encoding, registry: Registry) -> Lineup:
    entries = []
    for slot in SLOTS[1:]:
        for table in recipe.get(slot, []):
            entry = _entry(slot, table, registry)
            if not (refusal := entry.refusal(encoding)):
                entries.append(entry)
            elif not entry.optional:
                raise UnsuitableError(f"{entry.part} does not suit this problem: {refusal}")
    lineup = Lineup(tuple(entries), adaptive or _option(recipe, "adaptive"))
    for slot in ("initialisation", *("selection", "replacement") * lineup.breeds):
        if not lineup.slot(slot):
            raise RecipeError(f"The recipe has no {slot}. Give one, or extend a recipe that has.")
    return lineup
