"""Every hook that a plugin can implement.

The first six offer parts by name. A part is a class whose fields are its parameters, or a plain function
when it has none. Each docstring gives the call that the part receives. Genomes handed to it are read-only.
"""

# A specification is a signature and a docstring.
# mypy: disable-error-code="empty-body"

from collections.abc import Callable, Mapping
from pathlib import Path
from typing import Any

import pluggy

from floorshift.engine.encoding import Member, Population
from floorshift.engine.outcome import Outcome
from floorshift.engine.recipe import Recipe
from floorshift.engine.run import Run

hookspec = pluggy.HookspecMarker("floorshift")
hookimpl = pluggy.HookimplMarker("floorshift")

Offer = Mapping[str, Callable[..., Any]]
"""Parts by name."""


@hookspec
def floorshift_encoding() -> Offer:
    """`part(problem)` returns an `Encoding`: how genomes stand for solutions, and what they cost.

    The encoding's own class will do as the part, if it takes the problem and nothing else.
    """


@hookspec
def floorshift_initialisation() -> Offer:
    """`part(run)` returns the first genomes, or yields them so that a time limit can cut the work short."""


@hookspec
def floorshift_selection() -> Offer:
    """`part(population, run)` returns the genomes of the parents."""


@hookspec
def floorshift_crossover() -> Offer:
    """`part(parents, run)` returns a list of genomes, the children."""


@hookspec
def floorshift_mutation() -> Offer:
    """`part(genome, run)` returns a genome."""


@hookspec
def floorshift_replacement() -> Offer:
    """`part(population, children, run)` returns the members of the next population."""


@hookspec
def floorshift_recipes() -> Mapping[str, Recipe | Path]:
    """Recipes by name, each a mapping or the path of a TOML file."""


@hookspec
def floorshift_started(problem: Any, recipe: Recipe) -> None:
    """A search is about to begin, with this recipe in full."""


@hookspec
def floorshift_evaluated(member: Member, run: Run) -> None:
    """An island has priced a genome. Called for every evaluation, in the thread or worker that runs it."""


@hookspec
def floorshift_improved(member: Member, run: Run) -> None:
    """An island has found its best genome yet. This too is called where the island runs."""


@hookspec
def floorshift_generation(population: Population, run: Run) -> None:
    """An island has finished a generation, or its seeding. So is this."""


@hookspec
def floorshift_progress(progress: float, outcome: Outcome) -> None:
    """The search is this far along, from 0 to 1, and would end so if stopped now. Called every so often."""


@hookspec
def floorshift_finished(outcome: Outcome) -> None:
    """The search has ended, or was interrupted."""
