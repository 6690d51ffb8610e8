"""The nested loop of NLGA, after Balakrishnan and Cheng (2000).

The inner loop is a steady-state genetic algorithm. The outer loop brings variety back, by putting new random
members in the place of the worst.
"""

import attrs

import floorshift
from floorshift import Population, Run, parameter
from floorshift_plugins.general.worst_if_unique import new_members


@attrs.frozen
class NestedLoop:
    """The best new children replace dearer members, and every so often the worst are drawn afresh."""

    inner: int = parameter(100, "The generations in an inner loop.", least=1, tune=(10, 500))
    renewal: float = parameter(0.1, "The share that the outer loop replaces.", least=0, most=1, tune=(0, 0.5))
    newcomers: int = parameter(1, "The most children that enter in a generation.", least=1, tune=(1, 20))

    def __call__(self, population: Population, children: Population, run: Run) -> Population:
        entrants = population + new_members(population, children)[: self.newcomers]
        population = tuple(sorted(entrants, key=lambda member: member.cost))[: len(population)]
        if (run.generation + 1) % self.inner:
            return population
        kept = max(len(population) - round(self.renewal * len(population)), 1)
        return population[:kept] + run.score(run.encoding.random(run.rng) for _ in population[kept:])


@floorshift.hookimpl
def floorshift_replacement() -> floorshift.Offer:
    return {"nested-loop": NestedLoop}
