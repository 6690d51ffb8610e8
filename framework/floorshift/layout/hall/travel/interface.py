"""What the formula, the search and the pictures ask of a metric."""

import abc
from typing import NamedTuple

import numpy as np

from floorshift.layout.distances import distances_between
from floorshift.layout.fields import Floats
from floorshift.layout.hall import rectangles
from floorshift.layout.hall.rectangles import Indices, Mask

IN, OUT = range(2)
OUTWARD = np.array([[-1.0, 0], [0, -1], [1, 0], [0, 1]])
"""The direction in which each side faces: left, top, right and bottom."""


class Doors(NamedTuple):
    """The doors by which goods arrive, or those by which they leave. Each field has a row for each door."""

    department: Indices
    point: Floats
    at: Floats
    outward: Floats
    given: Mask
    """Whether `points` gives it."""


class Stations(NamedTuple):
    """The departments that are on the floor in one layout."""

    boxes: Floats
    points: Floats
    """(in, out) × departments × (x, y)."""
    given: Mask
    """(in, out) × departments: whether `points` gives that point."""

    @property
    def solid(self) -> Mask:
        """Whether each takes room. A gate does not."""
        return np.asarray(self.boxes[:, 2:].all(axis=1))

    def and_gates(self, places: Floats) -> "Stations":
        """These, and after them a gate at each place."""
        boxes = np.vstack([self.boxes, np.pad(places, [(0, 0), (0, 2)])])
        given = np.pad(self.given, [(0, 0), (0, len(places))])
        return Stations(boxes, np.hstack([self.points, [places, places]]), given)

    def doors(self, end: int, slack: float) -> Doors:
        """A point that is given has a door in each side that is nearest to it, and any other in all four."""
        points = self.points[end]
        depths = np.hstack([points - self.boxes[:, :2], rectangles.ends(self.boxes) - points])
        nearest = depths <= depths.min(axis=1, keepdims=True) + slack
        department, side = np.nonzero(nearest | ~self.given[end, :, None])
        at = points[department] + depths[department, side, None] * OUTWARD[side]
        return Doors(department, points[department], at, OUTWARD[side], self.given[end, department])


class Travel(abc.ABC):
    """A metric, in one building."""

    is_direct = False
    """Whether nothing is ever in the way, so that a trip's length follows from its two ends."""

    @abc.abstractmethod
    def lengths(self, stations: Stations, wanted: Mask | None = None) -> Floats:
        """From each department's `out` to each one's `in`. It is infinite where there is no way.

        A trip that is not `wanted` may be given as shorter than it is, if that saves work.
        """

    @abc.abstractmethod
    def ways(self, stations: Stations, trips: Indices) -> list[Floats]:
        """For each (origin, destination), the straightest of its shortest ways, as rows of (x, y).

        The first and last rows are the two points. Those between are where the vehicle's centre starts,
        turns and stops. There are no rows if there is no way.
        """

    def between(self, places: Floats, boxes: Floats) -> Floats:
        """From each of these places to each, as if they were gates, with those boxes on the floor."""
        points = np.array([rectangles.centres(boxes)] * 2)
        stations = Stations(boxes, points, np.zeros((2, len(boxes)), bool)).and_gates(places)
        return self.lengths(stations)[len(boxes) :, len(boxes) :]


class Direct(Travel):
    """`rectilinear` or `euclidean` on a floor with no solid obstacle."""

    is_direct = True

    def __init__(self, metric: str) -> None:
        self._metric = metric

    def lengths(self, stations: Stations, wanted: Mask | None = None) -> Floats:
        """From each department's `out` to each one's `in`."""
        return distances_between(stations.points[OUT], self._metric, stations.points[IN])

    def ways(self, stations: Stations, trips: Indices) -> list[Floats]:
        """A straight line, or else along x and then along y."""
        starts, ends = stations.points[OUT, trips[:, 0]], stations.points[IN, trips[:, 1]]
        corners = np.column_stack([ends[:, 0], starts[:, 1]]) if self._metric == "rectilinear" else ends
        return list(np.stack([starts, starts, corners, ends, ends], axis=1))
