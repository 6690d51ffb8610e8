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
    import moocore  # Only a study with several objectives pays for the import.

    best = points.min(axis=0)
    span = np.ptp(points, axis=0)
    box = _CORNER * np.where(span, span, 1)
    return [float(moocore.hypervolume((front - best) / box, ref=1)) for front in finite]
