"""Replacement by shift-based density, after Li, Yang and Liu (2014).

A member's distance to another counts only the objectives in which it is the better. One that barely escapes
being dominated then seems crowded, however far off it lies. That presses towards the front, whatever its
shape and however many objectives it has. With two, crowding spreads a front more evenly, and is used instead.
"""

import attrs
import numpy as np
from numpy.typing import NDArray

import floorshift
from floorshift import Run
from floorshift_plugins.general.non_dominated import ByFronts, NonDominated, Places, Points

_SPAN = 0.9
"""Each objective is scaled by this quantile, since a few strays can lie very far out."""
_FURTHEST = 1e9
_OWN_WEIGHT = 0.1
"""A corner is least in all objectives but one. That one counts a little, or a stray would be taken for it."""


@attrs.frozen
class ShiftedDensity(ByFronts):
    """The best fronts of the members and the children together. The last loses those that add least."""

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


@floorshift.hookimpl
def floorshift_replacement() -> floorshift.Offer:
    return {"shifted-density": ShiftedDensity}
