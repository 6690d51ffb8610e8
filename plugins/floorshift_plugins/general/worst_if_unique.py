"""Steady-state replacement, as in section 4.5 of Balakrishnan et al. (2003)."""

import floorshift
from floorshift import Population, Run


def worst_if_unique(population: Population, children: Population, run: Run) -> Population:
    """Each child that is not already in the population takes the place of the worst member."""
    newcomers = new_members(population, children)[: max(len(population) - 1, 1)]
    return population[: len(population) - len(newcomers)] + newcomers


def new_members(population: Population, children: Population) -> Population:
    """The children that are not in the population, each once."""
    present = {member.key for member in population}
    return tuple({child.key: child for child in children if child.key not in present}.values())


@floorshift.hookimpl
def floorshift_replacement() -> floorshift.Offer:
    return {"worst-if-unique": worst_if_unique}
