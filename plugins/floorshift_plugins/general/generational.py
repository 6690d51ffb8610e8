"""Generational replacement."""

import attrs

import floorshift
from floorshift import Population, Run, parameter
from floorshift_plugins.general.worst_if_unique import new_members


@attrs.frozen
class Generational:
    """The children replace all but the elites. If they are too few, the next best members stay too."""

    elites: int = parameter(1, "How many of the cheapest members always stay.", least=0, tune=(0, 10))
    unique: bool | None = parameter(None, "If true, a copy of a member or of another child is turned away.")

    def __call__(self, population: Population, children: Population, run: Run) -> Population:
        if self.unique:
            children = new_members(population, children)
        newcomers = children[: max(len(population) - self.elites, 0)]
        return population[: len(population) - len(newcomers)] + newcomers


@floorshift.hookimpl
def floorshift_replacement() -> floorshift.Offer:
    return {"generational": Generational}
