"""Distances between points."""

import numpy as np

from floorshift.layout.fields import Floats

METRICS = ("rectilinear", "euclidean")


def distances_between(points: Floats, metric: str) -> Floats:
    """The distance from each of these (x, y) points to each."""
    across, down = (np.abs(axis[:, None] - axis) for axis in points.T)
    found: Floats = across + down if metric == "rectilinear" else np.hypot(across, down)
    return found
