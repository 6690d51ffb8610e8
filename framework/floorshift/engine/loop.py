"""The one loop. Every algorithm is this, with different parts."""

from floorshift.engine.encoding import Population
from floorshift.engine.recipes.slots import Slots
from floorshift.engine.run import Run


def step(population: Population, parts: Slots, run: Run) -> Population:
    """One generation."""
    parents = parts.selection(population, run)
    children = parts.mutation(parts.crossover(parents, run), run)
    return parts.replacement(population, run.score(children), run)
