"""Score fronts by the volume that they dominate, after Zitzler and Thiele (1999). A point is a row."""

from collections.abc import Sequence

import numpy as np

from floorshift.layout import Floats

_CORNER = 1.1
"""Beyond the worst value, so that a point which is worst in one objective still counts."""


def shares(fronts: Sequence[Floats]) -> list[float]:
    """For fronts of one problem, the share that each dominates of the box that they all span.

    Each objective is scaled from 0 at the best value in any front to 1 at the worst, so no unit outweighs
    another. The box reaches to 1.1.
    """
    finite = [front[np.isfinite(front).all(axis=1)] for front in fronts]
    if not len(points := np.concatenate(finite)):
        return [0.0] * len(fronts)
    best, span = points.min(axis=0), np.ptp(points, axis=0)
    return [volume(1 - (front - best) / np.where(span, span, 1) / _CORNER) for front in finite]


def volume(sides: Floats) -> float:
    """The volume of the union of boxes with these sides, which all have a corner at the origin.

    It is the WFG algorithm of While, Bradstreet and Barone (2012): each box adds what no taller one covers.
    """
    if not len(sides):
        return 0.0
    sides = sides[np.argsort(-sides[:, -1], kind="stable")]
    if sides.shape[1] == 2:
        return float(np.diff(np.maximum.accumulate(sides[:, 0]), prepend=0) @ sides[:, 1])
    total = 0.0
    for index, (*base, height) in enumerate(sides):
        covered = np.minimum(sides[:index, :-1], base)
        total += height * (np.prod(base) - volume(_outermost(covered) if base[2:] else covered))
    return float(total)


def _outermost(sides: Floats) -> Floats:
    """The boxes that lie within no other, and one of each set of twins."""
    within = (sides[:, None] <= sides).all(axis=2)
    return np.asarray(sides[~(within & ~np.triu(within.T)).any(axis=1)])
