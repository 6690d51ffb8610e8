"""`rectilinear` and `euclidean` round obstacles. These are block layouts: departments are not in the way.

The vehicle is a hair wide. So it can run along an edge, but not between two things that touch. Lengths are
measured without that hair.
"""

import abc
from functools import cached_property

import numpy as np

from floorshift.layout.fields import Floats
from floorshift.layout.hall import rectangles
from floorshift.layout.hall.rectangles import Indices, Mask
from floorshift.layout.hall.travel.free_floor import DIAGONALS, ElbowGraph, FreeFloor
from floorshift.layout.hall.travel.graph import Edges, Graph, GraphTravel, Legs, joined
from floorshift.layout.hall.travel.interface import IN, OUT, Stations

_SHIFTS = np.vstack([[0, 0], DIAGONALS])


class Detours(GraphTravel):
    """The nodes are the obstacles' free corners, and after them the departments' points."""

    _norm: int

    def __init__(self, walls: Floats, obstacles: Floats, slack: float) -> None:
        super().__init__()
        self._walls, self._hair = walls, slack
        self._floor = FreeFloor(
            rectangles.grown(walls, -slack), rectangles.grown(obstacles, slack), slack / 2
        )
        corners = self._floor.corners - slack * self._floor.corner_directions
        # Taking the hair off again must not leave its rounding in a cost.
        edges = np.vstack([obstacles[:, :2], rectangles.ends(obstacles)])
        nearest = [np.abs(corners[:, axis, None] - edges[:, axis]).argmin(axis=1) for axis in range(2)]
        self._corners = np.column_stack([edges[nearest[axis], axis] for axis in range(2)])

    def graph(self, stations: Stations, *, straightest: bool) -> Graph:
        """The graph of one layout."""
        # A point that lies outside is reached from where it is nearest to the walls.
        inside = np.clip(stations.points, self._walls[:2], rectangles.ends(self._walls))
        points, point_of = np.unique(inside.reshape(-1, 2), axis=0, return_inverse=True)
        # From a point on an edge, the vehicle starts on whichever sides of it are free.
        places = points[:, None] + self._hair * _SHIFTS
        usable = self._floor.holds(places.reshape(-1, 2)).reshape(len(points), len(_SHIFTS))
        usable[usable[:, 0], 1:] = False
        owner = np.nonzero(usable)[0]

        def legs(end: int) -> Legs:
            department, node = np.nonzero(point_of.reshape(2, -1)[end, :, None] == owner)
            starts = inside[end, department]
            lengths = np.linalg.norm(starts - stations.points[end, department], self._norm, axis=1)
            return Legs(department, len(self._corners) + node, lengths, starts)

        nodes = np.vstack([self._corners, points[owner]])
        return self._graph(
            stations, np.vstack([self._floor.corners, places[usable]]), nodes, (legs(IN), legs(OUT))
        )

    @abc.abstractmethod
    def _graph(self, stations: Stations, places: Floats, nodes: Floats, legs: tuple[Legs, Legs]) -> Graph:
        """The graph whose vehicle stands at `places`, which stand for `nodes`."""


class RectilinearDetours(Detours):
    """Along x and y."""

    _norm = 1

    def _graph(self, stations: Stations, places: Floats, nodes: Floats, legs: tuple[Legs, Legs]) -> Graph:
        return ElbowGraph(stations, self._floor, places, nodes, legs)


class EuclideanDetours(Detours):
    """In straight lines: the visibility graph."""

    _norm = 2

    def _graph(self, stations: Stations, places: Floats, nodes: Floats, legs: tuple[Legs, Legs]) -> Graph:
        from_points = self._sightlines(places, nodes, len(self._corners))
        return Graph(stations, nodes, joined(self._between_corners, from_points).both_ways(), legs)

    @cached_property
    def _between_corners(self) -> Edges:
        return self._sightlines(self._floor.corners, self._corners, 0)

    def _sightlines(self, places: Floats, nodes: Floats, first: int) -> Edges:
        """From each node, from the `first` on, to each earlier one that it sees."""
        tilts = np.zeros(len(places))
        tilts[: len(self._corners)] = self._floor.corner_directions.prod(axis=1)
        tails, heads = [np.zeros(0, np.intp)], [np.zeros(0, np.intp)]
        for tail in range(first, len(places)):
            # A shortest way only ever grazes a corner.
            slopes = (nodes[:tail] - nodes[tail]).prod(axis=1)
            grazing = np.flatnonzero((slopes * tilts[:tail] <= 0) & (slopes * tilts[tail] <= 0))
            heads.append(grazing[~self._hidden(places[tail], places[grazing])])
            tails.append(np.full(len(heads[-1]), tail))
        one, other = np.concatenate(tails), np.concatenate(heads)
        return Edges(one, other, np.linalg.norm(nodes[one] - nodes[other], axis=1))

    def _hidden(self, eye: Floats, targets: Floats) -> Mask:
        """Whether an obstacle lies between the eye and each target."""
        low, high, offsets = self._floor.low - eye, self._floor.high - eye, targets - eye
        middles = _bearings(low + high)
        corners = np.where(DIAGONALS[:, None] < 0, low, high)
        spreads = (_bearings(corners) - middles + np.pi) % (2 * np.pi) - np.pi
        obstacle, target = _within(
            _bearings(offsets), middles + spreads.min(axis=0), middles + spreads.max(axis=0)
        )
        near, far = np.minimum(offsets[target], 0), np.maximum(offsets[target], 0)
        in_front = ((low[obstacle] < far) & (near < high[obstacle])).all(axis=1)
        return np.isin(np.arange(len(targets)), target[in_front])


def _bearings(offsets: Floats) -> Floats:
    return np.arctan2(offsets[..., 1], offsets[..., 0])


def _within(angles: Floats, starts: Floats, ends: Floats) -> tuple[Indices, Indices]:
    """Each sector and angle of which the one holds the other."""
    order = np.argsort(angles)
    around = np.concatenate([angles[order] + turns * 2 * np.pi for turns in (-1, 0, 1)])
    first = around.searchsorted(starts)
    counts = around.searchsorted(ends) - first
    sector = np.repeat(np.arange(len(starts)), counts)
    places = np.arange(counts.sum()) + (first + counts - counts.cumsum())[sector]
    return sector, np.tile(order, 3)[places]
