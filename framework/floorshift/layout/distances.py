"""Distances between points."""

import numpy as np

from floorshift.layout.fields import Floats

METRICS = ("rectilinear", "euclidean")


def distances_between(points: Floats, metric: str, others: Floats | None = None) -> Floats:
    """The distance from each of these (x, y) points to each, or to each of `others`."""
    others = points if others is None else others
    across, down = (np.abs(points[:, axis, None] - others[:, axis]) for axis in (0, 1))
    found: Floats = across + down if metric == "rectilinear" else np.hypot(across, down)
    return found
