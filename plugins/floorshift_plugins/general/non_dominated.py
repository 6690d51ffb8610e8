"""Non-dominated sorting and crowding: the NSGA-II of Deb, Pratap, Agarwal and Meyarivan (2002).

One member dominates another if it is no worse in any objective, and better in one. The first front is those
that none dominates, the second those that only the first dominates, and so on. With one objective there is
nothing to spread, and these parts act as `narrowing` and `niching`.
"""

import itertools
import math
from collections.abc import Iterator, Sequence
from typing import Literal

import attrs
import numpy as np
from numpy.typing import NDArray

import floorshift
from floorshift import Genome, Member, Population, Run, parameter
from floorshift_plugins.general.narrowing import Narrowing
from floorshift_plugins.general.niching import Niching

Points = NDArray[np.float64]
"""Objectives × members."""


@attrs.frozen
class CrowdedTournament:
    """Of two members, take the one on the better front, or else the one with more room about it."""

    parents: int | Literal["all"] = parameter("all", 'How many, or "all" for one per member.', least=1)

    def __call__(self, population: Population, run: Run) -> list[Genome]:
        if len(population[0].objectives) == 1:
            return Narrowing(self.parents)(population, run)
        points, size = _points(population, run), len(population)
        ranked = np.concatenate([front[np.argsort(-room(points[:, front]))] for front in fronts(points)])
        wanted = size if self.parents == "all" else self.parents
        # Each member plays as often as any other.
        players = np.concatenate([run.rng.permutation(size) for _ in range(math.ceil(2 * wanted / size))])
        winners = ranked[players[: 2 * wanted].reshape(wanted, 2).min(axis=1)]
        return [population[index].genome for index in winners.tolist()]


@attrs.frozen
class NonDominated:
    """The best fronts of the members and the children together. The last to fit loses its most crowded."""

    passes: int = parameter(
        4, "In how many passes it is thinned. One is NSGA-II's way, and more spread it better.", least=1
    )

    def __call__(self, population: Population, children: Population, run: Run) -> list[Member]:
        if len(population[0].objectives) == 1:
            return Niching()(population, children, run)
        members = list({member.key: member for member in children + population}.values())
        if len(members) < len(population):
            members = [*children, *population]
        points, kept = _points(members, run), list[int]()
        for front in fronts(points):
            kept += self._thinned(front, points, len(population) - len(kept)).tolist()
            if len(kept) == len(population):
                break
        return [members[index] for index in kept]

    def _thinned(self, front: NDArray[np.intp], points: Points, size: int) -> NDArray[np.intp]:
        """Each that goes leaves its neighbours more room, as Kukkonen and Deb (2006) point out."""
        for passes in range(self.passes, 0, -1):
            if (excess := len(front) - size) > 0:
                front = front[np.argsort(room(points[:, front]), kind="stable")[math.ceil(excess / passes) :]]
        return front


def fronts(points: Points) -> Iterator[NDArray[np.intp]]:
    """The members of each front, from the first."""
    # Ranks in the smallest type of integer compare several times as fast as the figures themselves.
    ranks = np.array([np.sort(row).searchsorted(row) for row in points], np.min_scalar_type(points.size))
    totals = ranks.sum(axis=0, dtype=ranks.dtype)
    dominates = totals[:, None] < totals
    for row in ranks:
        dominates &= row[:, None] <= row
    left = np.ones(len(totals), bool)
    while len(front := (left > dominates[left].any(axis=0)).nonzero()[0]):
        yield front
        left[front] = False


def room(points: Points) -> NDArray[np.float64]:
    """A front's crowding distances: the gaps between each member's neighbours, as shares of the whole."""
    distances = np.zeros(points.shape[1])
    if len(distances) < 3:
        return distances
    for values in points:
        order = values.argsort(kind="stable")
        ranked = values[order]
        if 0 < (span := float(ranked[-1]) - float(ranked[0])) < math.inf:
            distances[order[1:-1]] += (ranked[2:] - ranked[:-2]) / span
            distances[order[0]] = distances[order[-1]] = math.inf
    return distances


def _points(members: Sequence[Member], run: Run) -> Points:
    """One that breaks a rule is dominated by all that break none, or break less, whatever else it offers."""
    figures = np.fromiter(itertools.chain.from_iterable(member.objectives for member in members), float)
    points = figures.reshape(len(members), -1).T.copy()
    points[1:, points[0] >= run.pricer.ceiling] = math.inf
    return points


@floorshift.hookimpl
def floorshift_selection() -> floorshift.Offer:
    return {"crowded-tournament": CrowdedTournament}


@floorshift.hookimpl
def floorshift_replacement() -> floorshift.Offer:
    return {"non-dominated": NonDominated}
