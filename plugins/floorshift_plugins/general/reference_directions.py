"""The replacement of NSGA-III, after Deb and Jain (2014).

With many objectives nearly every member is on the first front, and crowding tells little. So members are
spread over fixed directions from the ideal point, which are those of Das and Dennis (1998).
"""

import functools
import itertools
import math

import attrs
import numpy as np

import floorshift
from floorshift import Run
from floorshift_plugins.general.non_dominated import ByFronts, Places, Points

_OFF_AXIS_WEIGHT = 1e6
_NEGLIGIBLE = 1e-3
"""A member that is within this share of an axis counts as on it, so that the one that is further in wins."""


@attrs.frozen
class ReferenceDirections(ByFronts):
    """The best fronts of the members and the children together. The last fills the emptiest directions."""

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


@floorshift.hookimpl
def floorshift_replacement() -> floorshift.Offer:
    return {"reference-directions": ReferenceDirections}
