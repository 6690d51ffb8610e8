"""Replacements that go by one cost.

`worst-if-unique` is section 4.5 of Balakrishnan et al. (2003). `plus` and `comma` are the (μ + λ) and (μ, λ)
of Schwefel (1981). `one-to-one` is differential evolution's, and shrinks as in Tanabe and Fukunaga (2014).
"""

import operator
from collections.abc import Iterable

import attrs
import numpy as np

from floorshift import Member, Population, Run, parameter

_UNIQUE = "Whether copies come last, whatever they cost."
_COST = operator.attrgetter("cost")


def worst_if_unique(population: Population, children: Population, run: Run) -> Population:
    """Each child that is not already in the population takes the place of the worst member."""
    newcomers = new_members(population, children)[: max(len(population) - 1, 1)]
    return population[: len(population) - len(newcomers)] + newcomers


def new_members(population: Population, children: Population) -> Population:
    """The children that are not in the population, each once."""
    present = {member.key for member in population}
    return tuple({child.key: child for child in children if child.key not in present}.values())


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


@attrs.frozen
class Plus:
    """The cheapest of the members and the children together. A child wins a tie."""

    unique: bool = parameter(True, _UNIQUE)

    def __call__(self, population: Population, children: Population, run: Run) -> list[Member]:
        ranked = sorted(children + population, key=_COST)
        return (copies_last(ranked, population) if self.unique else ranked)[: len(population)]


@attrs.frozen
class Comma:
    """The cheapest of the children alone. If they are too few, the cheapest members stay too."""

    unique: bool = parameter(False, _UNIQUE)

    def __call__(self, population: Population, children: Population, run: Run) -> list[Member]:
        ranked = [*children, *population]
        return (copies_last(ranked, ()) if self.unique else ranked)[: len(population)]


def copies_last(ranked: list[Member], present: Iterable[Member]) -> list[Member]:
    """One of each genome, in order, and then the rest. A present member stands for its copies."""
    firsts = {member.key: member for member in ranked} | {member.key: member for member in present}
    kept = set(firsts.values())
    return [*firsts.values(), *(member for member in ranked if member not in kept)]


@attrs.define
class OneToOne:
    """Each child takes the place of its own parent, if it is no dearer. A migrant faces the worst member."""

    last: float = parameter(1.0, "The share of the members left at the end.", least=0, most=1, tune=(0.04, 1))
    _first_size: int = attrs.field(default=0, init=False)

    def __call__(self, population: Population, children: Population, run: Run) -> list[Member]:
        holders = {member: member for member in population}
        for child in children:
            parent = next((one for one in run.parents(child) if one in holders), population[-1])
            if child.cost <= holders[parent].cost:
                holders[parent] = child
        self._first_size = self._first_size or len(population)
        size = max(round(self._first_size * (1 - (1 - self.last) * run.progress)), 1)
        return sorted(holders.values(), key=_COST)[:size]


@attrs.frozen
class NestedLoop:
    """The best new children replace dearer members, and every so often the worst are drawn afresh.

    These are the inner and the outer loop of NLGA, after Balakrishnan and Cheng (2000).
    """

    inner: int = parameter(100, "The generations in an inner loop.", least=1, tune=(10, 500))
    renewal: float = parameter(0.1, "The share that the outer loop replaces.", least=0, most=1, tune=(0, 0.5))
    newcomers: int = parameter(1, "The most children that enter in a generation.", least=1, tune=(1, 20))

    def __call__(self, population: Population, children: Population, run: Run) -> Population:
        entrants = population + new_members(population, children)[: self.newcomers]
        population = tuple(sorted(entrants, key=_COST))[: len(population)]
        if (run.generation + 1) % self.inner:
            return population
        kept = max(len(population) - round(self.renewal * len(population)), 1)
        return population[:kept] + run.score(run.encoding.random(run.rng) for _ in population[kept:])


@attrs.frozen
class Niching:
    """At first a child can replace only the member most like it, if it is cheaper. Later, as `plus`.

    This restricted tournament (Harik, 1995) keeps several valleys in play, for crossover to join.
    """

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
