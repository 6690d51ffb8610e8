"""The nested loop of NLGA, after Balakrishnan and Cheng (2000).

The inner loop is a steady-state genetic algorithm. The outer loop brings variety back, by putting new random
members in the place of the worst.
"""

import attrs

import floorshift
from floorshift import Population, Run, parameter


@attrs.frozen
class NestedLoop:
    """The best new child replaces the worst member, and every so often the worst are drawn afresh."""

    inner: int = parameter(100, "The generations in an inner loop.", least=1, tune=(10, 500))
    renewal: float = parameter(0.1, "The share that the outer loop replaces.", least=0, most=1, tune=(0, 0.5))

    def __call__(self, population: Population, children: Population, run: Run) -> Population:
        present = {member.key for member in population}
        child = next((child for child in children if child.key not in present), None)
        if child and child.cost < population[-1].cost:
            population = tuple(sorted((*population[:-1], child), key=lambda member: member.cost))
        if (run.generation + 1) % self.inner:
            return population
        kept = max(len(population) - round(self.renewal * len(population)), 1)
        return population[:kept] + run.score(run.encoding.random(run.rng) for _ in population[kept:])


@floorshift.hookimpl
def floorshift_replacement() -> floorshift.Offer:
    return {"nested-loop": NestedLoop}
