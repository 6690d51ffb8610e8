"""Replacement that keeps several valleys in play, after the restricted tournament of Harik (1995).

Crossover can then join what is good in each, before the cheapest takes the population over.
"""

import attrs
import numpy as np

import floorshift
from floorshift import Member, Population, Run, parameter
from floorshift_plugins.general.plus_and_comma import Plus


@attrs.frozen
class Niching:
    """At first a child can replace only the member most like it, if it is cheaper. Later, as `plus`."""

    until: float = parameter(0.4, "The share of the run that niches last.", least=0, most=1, tune=(0, 1))

    def __call__(self, population: Population, children: Population, run: Run) -> list[Member]:
        if run.progress >= self.until or len({member.genome.shape for member in population + children}) > 1:
            return Plus()(population, children, run)
        members = list(population)
        for child, place in zip(children, _nearest(population, children), strict=True):
            if child.cost < members[place].cost:
                members[place] = child
        return members


def _nearest(population: Population, children: Population) -> list[int]:
    """For each child, the place of the nearest member. Each gene is scaled by its spread."""
    genes = np.array([member.genome.ravel() for member in population + children], float)
    genes -= genes.min(axis=0)
    spread = genes.max(axis=0)
    old, new = np.split((genes / np.where(spread, spread, 1)).astype(np.float32), [len(population)])
    # A product of matrices would start threads, and round differently from one machine to the next.
    return list(((old**2).sum(axis=1) - 2 * np.einsum("cg,mg->cm", new, old)).argmin(axis=1).tolist())


@floorshift.hookimpl
def floorshift_replacement() -> floorshift.Offer:
    return {"niching": Niching}
