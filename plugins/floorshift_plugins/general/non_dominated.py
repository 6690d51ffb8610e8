"""Non-dominated sorting and crowding: the NSGA-II of Deb, Pratap, Agarwal and Meyarivan (2002).

One member dominates another if it is no worse in any objective, and better in one. The first front is those
that none dominates, the second those that only the first dominates, and so on. With one objective there is
nothing to spread, and these parts act as `narrowing` and `niching`.
"""

import abc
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
Places = NDArray[np.intp]


@attrs.frozen
class CrowdedTournament:
    """Of two members, take the one on the better front, or else the one with more room about it."""

    parents: int | Literal["all"] = parameter("all", 'How many, or "all" for one per member.', least=1)

    def __call__(self, population: Population, run: Run) -> list[Genome]:
        if len(population[0].objectives) == 1:
            return Narrowing(self.parents)(population, run)
        points = points_of(population, run)
        size = len(population)
        ranked = np.concatenate([_least_crowded_first(front, points) for front in fronts(points)])
        wanted = size if self.parents == "all" else self.parents
        # Each member plays as often as any other.
        players = np.concatenate([run.rng.permutation(size) for _ in range(math.ceil(2 * wanted / size))])
        winners = ranked[players[: 2 * wanted].reshape(wanted, 2).min(axis=1)]
        return [population[index].genome for index in winners.tolist()]


class ByFronts(abc.ABC):
    """A replacement that keeps the best fronts of the members and the children, and thins the last to fit."""

    def __call__(self, population: Population, children: Population, run: Run) -> list[Member]:
        if len(population[0].objectives) == 1:
            return Niching()(population, children, run)
        members = list({member.key: member for member in children + population}.values())
        if len(members) < len(population):
            members = [*children, *population]
        points = points_of(members, run)
        kept: list[int] = []
        for front in fronts(points):
            if len(front) > (room := len(population) - len(kept)):
                front = self.thinned(front, room, points, kept, run)
            kept += front.tolist()
            if len(kept) == len(population):
                break
        return [members[index] for index in kept]

    @abc.abstractmethod
    def thinned(self, front: Places, size: int, points: Points, kept: list[int], run: Run) -> Places:
        """So many of a front's members, to join those `kept` from better fronts."""


@attrs.frozen
class NonDominated(ByFronts):
    """The best fronts of the members and the children together. The last to fit loses its most crowded."""

    passes: int = parameter(
        4, "In how many passes it is thinned. One is NSGA-II's way, and more spread it better.", least=1
    )

    def thinned(self, front: Places, size: int, points: Points, kept: list[int], run: Run) -> Places:
        """Each that goes leaves its neighbours more room, as Kukkonen and Deb (2006) point out."""
        for passes in range(self.passes, 0, -1):
            if (excess := len(front) - size) > 0:
                most_crowded_first = np.argsort(crowding_distances(points[:, front]), kind="stable")
                front = front[most_crowded_first[math.ceil(excess / passes) :]]
        return front


def fronts(points: Points) -> Iterator[Places]:
    """The members of each front, from the first."""
    import moocore  # Every plugin is loaded at start-up, and most searches have one objective.

    # moocore can crash on an infinity, which this turns into the largest float.
    ranks = moocore.pareto_rank(np.nan_to_num(points.T))
    return (np.flatnonzero(ranks == rank) for rank in range(ranks.max() + 1))


def crowding_distances(points: Points) -> NDArray[np.float64]:
    """For each member of a front, the gaps between its neighbours, as shares of the whole."""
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


def _least_crowded_first(front: Places, points: Points) -> Places:
    return front[np.argsort(-crowding_distances(points[:, front]))]


def points_of(members: Sequence[Member], run: Run) -> Points:
    """One that breaks a rule is dominated by all that break none, or break less, whatever else it offers."""
    figures = np.fromiter(itertools.chain.from_iterable(member.objectives for member in members), float)
    points = figures.reshape(len(members), -1).T.copy()
    points[0] = [member.cost for member in members]
    points[1:, points[0] >= run.pricer.ceiling] = math.inf
    return points


@floorshift.hookimpl
def floorshift_selection() -> floorshift.Offer:
    return {"crowded-tournament": CrowdedTournament}


@floorshift.hookimpl
def floorshift_replacement() -> floorshift.Offer:
    return {"non-dominated": NonDominated}
