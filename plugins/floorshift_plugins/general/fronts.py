"""Parts for several objectives, which sort members into fronts as NSGA-II does (Deb et al., 2002).

One member dominates another if it is no worse in any objective, and better in one. The first front is those
that none dominates, the second those that only the first dominates, and so on. With one objective there is
nothing to spread, and these parts act as `narrowing` and `niching`.
"""

import abc
import functools
import itertools
import math
from collections.abc import Iterator, Sequence
from typing import Literal

import attrs
import numpy as np
from numpy.typing import NDArray

from floorshift import Genome, Member, Population, Run, parameter
from floorshift_plugins.general.replacements import Niching
from floorshift_plugins.general.selections import PARENTS, Narrowing

Points = NDArray[np.float64]
"""Objectives × members."""
Places = NDArray[np.intp]
_OFF_AXIS_WEIGHT = 1e6
_NEGLIGIBLE = 1e-3
"""A member that is within this share of an axis counts as on it, so that the one that is further in wins."""
_SPAN = 0.9
"""Each objective is scaled by this quantile, since a few strays can lie very far out."""
_FURTHEST = 1e9
_OWN_WEIGHT = 0.1
"""A corner is least in all objectives but one. That one counts a little, or a stray would be taken for it."""


@attrs.frozen
class CrowdedTournament:
    """Of two members, take the one on the better front, or else the one with more room about it."""

    parents: int | Literal["all"] = parameter("all", PARENTS, least=1)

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


@attrs.frozen
class ReferenceDirections(ByFronts):
    """The best fronts of the members and the children together. The last fills the emptiest directions.

    This is NSGA-III (Deb and Jain, 2014). With many objectives nearly all are on the first front, and
    crowding tells little. So members are spread over the directions of Das and Dennis (1998) from the ideal
    point.
    """

    def thinned(self, front: Places, size: int, points: Points, kept: list[int], run: Run) -> Places:
        rivals = points[:, [*kept, *front]].T
        if not np.isfinite(rivals).all():
            return front[:size]
        scaled = _normalised(rivals - rivals.min(axis=0))
        along = scaled @ directions(len(points), len(kept) + size).T
        niches = along.argmax(axis=1)
        off_line = (scaled**2).sum(axis=1) - along.max(axis=1) ** 2
        filled = np.bincount(niches[: len(kept)], minlength=along.shape[1])
        # Each direction takes its nearest member first, and a direction's turn comes by how many it has.
        order = np.lexsort((off_line[len(kept) :], niches[len(kept) :]))
        own = niches[len(kept) :][order]
        turns = filled[own] + np.arange(len(own)) - np.searchsorted(own, own)
        return front[order[np.lexsort((run.rng.random(len(own)), turns))[:size]]]


@functools.cache
def directions(objectives: int, most: int) -> Points:
    """Unit rows: the finest even lattice of up to `most`, with a smaller one inside if it is hollow."""
    outer = _lattice(objectives, most)
    room = most - len(outer)
    if room >= objectives and not outer.all(axis=1).any():
        outer = np.vstack([outer, (_lattice(objectives, room) + 1 / objectives) / 2])
    return np.asarray(outer / np.linalg.norm(outer, axis=1, keepdims=True))


def _lattice(objectives: int, most: int) -> Points:
    steps = 1
    while math.comb(steps + objectives, steps + 1) <= most:
        steps += 1
    ways = itertools.combinations_with_replacement(range(objectives), steps)
    return np.array([np.bincount(way, minlength=objectives) for way in ways]) / steps


def _normalised(excess: Points) -> Points:
    """Rows scaled so that the plane through the extreme ones meets each axis at 1."""
    worst = np.where(excess.any(axis=0), excess.max(axis=0), 1)
    shares = excess / worst
    weights = np.where(np.eye(len(worst)), 1, _OFF_AXIS_WEIGHT)
    extremes = shares[
        (np.where(shares < _NEGLIGIBLE, 0, shares) * weights[:, None]).max(axis=2).argmin(axis=1)
    ]
    slopes, _, rank, _ = np.linalg.lstsq(extremes, np.ones(len(worst)), rcond=None)
    return np.asarray(shares * np.maximum(slopes, 1) if rank == len(worst) and (slopes > 0).all() else shares)


@attrs.frozen
class ShiftedDensity(ByFronts):
    """The best fronts of the members and the children together. The last loses those that add least.

    As in Li, Yang and Liu (2014), a member's distance to another counts only the objectives in which it is
    the better, which presses towards a front of any shape. With two, crowding spreads more evenly, and is
    used.
    """

    def thinned(self, front: Places, size: int, points: Points, kept: list[int], run: Run) -> Places:
        own = points[:, front]
        if len(own) == 2 or not np.isfinite(own).all():
            return NonDominated().thinned(front, size, points, kept, run)
        own -= own.min(axis=1, keepdims=True)
        spans = np.sort(own, axis=1)[:, [int(_SPAN * len(front))]]
        scaled = (own / np.where(spans, spans, 1)).clip(max=_FURTHEST).astype(np.float32)
        leads = _leads(scaled)
        nearest = leads.argmin(axis=1)
        least = leads[np.arange(len(front)), nearest]
        # The corners of a front lead by little, and would be worn away.
        least[(scaled.sum(axis=0) - (1 - _OWN_WEIGHT) * scaled).argmin(axis=1)] = np.finfo(np.float32).max
        removed = np.zeros(len(front), np.float32)
        left = len(front)
        while left > size:
            weakest = least.argmin()
            if removed[nearest[weakest]]:  # It has more room than it had.
                nearest[weakest] = (leads[weakest] + removed).argmin()
                least[weakest] = leads[weakest, nearest[weakest]]
            else:
                least[weakest] = removed[weakest] = np.inf
                left -= 1
        return front[np.flatnonzero(removed == 0)]


def _leads(points: NDArray[np.float32]) -> NDArray[np.float32]:
    """For each member and each other, the square of the distance by which the first is ahead."""
    leads, lead, zero = np.zeros((3, points.shape[1], points.shape[1]), np.float32)
    for values in points:
        np.subtract(values, values[:, None], out=lead)
        np.maximum(lead, zero, out=lead)
        leads += np.square(lead, out=lead)
    np.fill_diagonal(leads, np.inf)
    return np.asarray(leads)
