"""Moving along x and y among rectangles.

The vehicle is shrunk to its centre, and all that is in its way is grown to match. A shortest way then bends
only at the corners of those blockers, and goes from each to the next by an elbow: along one axis, then along
the other. It is enough to join two nodes that have no third in the rectangle between them (Clarkson, Kapoor
and Vaidya, 1987), which keeps the graph sparse.
"""

from collections.abc import Iterator

import numpy as np

from floorshift.layout.fields import Floats
from floorshift.layout.hall import rectangles
from floorshift.layout.hall.rectangles import Indices, Mask
from floorshift.layout.hall.travel.graph import Edges, Graph, Legs
from floorshift.layout.hall.travel.interface import IN, OUT, Stations

DIAGONALS = np.array([[-1.0, -1], [1, -1], [-1, 1], [1, 1]])
_ROWS_AT_ONCE = 128


class FreeFloor:
    """Where the vehicle's centre may be: within `bounds` and in none of the `blockers`, but for `slack`."""

    def __init__(self, bounds: Floats, blockers: Floats, slack: float) -> None:
        self.slack = slack
        self.low, self.high = blockers[:, :2] + slack, rectangles.ends(blockers) - slack
        self._least, self._most = bounds[:2] - slack, rectangles.ends(bounds) + slack
        corners = rectangles.centres(blockers)[:, None] + DIAGONALS * blockers[:, None, 2:] / 2
        free = self.holds(corners.reshape(-1, 2))
        self.corners: Floats = corners.reshape(-1, 2)[free]
        self.corner_directions: Floats = np.tile(DIAGONALS, (len(blockers), 1))[free]
        """For each corner, the diagonal on which it lies from its blocker's centre."""

    def holds(self, places: Floats) -> Mask:
        """Whether the vehicle can stand at each of these places."""
        free = np.asarray(((places >= self._least) & (places <= self._most)).all(axis=1))
        for rows in _batches(len(places)):
            free[rows] &= ~(self._level(places[rows], 0) & self._level(places[rows], 1)).any(axis=1)
        return free

    def reach(self, places: Floats) -> Floats:
        """Places × axes × (least, most): how far the vehicle can go from each without turning."""
        reach = np.empty((len(places), 2, 2))
        for rows in _batches(len(places)):
            for axis in range(2):
                level = self._level(places[rows], 1 - axis)
                behind = self.high[:, axis] <= places[rows, axis, None]
                stops_behind = np.where(level & behind, self.high[:, axis], -np.inf)
                stops_ahead = np.where(level & ~behind, self.low[:, axis], np.inf)
                reach[rows, axis, 0] = stops_behind.max(axis=1, initial=self._least[axis])
                reach[rows, axis, 1] = stops_ahead.min(axis=1, initial=self._most[axis])
        return reach

    def _level(self, places: Floats, axis: int) -> Mask:
        """Places × blockers: whether the place is within the blocker's extent along an axis."""
        along = places[:, axis, None]
        return (self.low[:, axis] < along) & (along < self.high[:, axis])


class ElbowGraph(Graph):
    """Nodes at `places` on a free floor. Lengths are between `nodes`, which may be a hair from them."""

    def __init__(
        self, stations: Stations, floor: FreeFloor, places: Floats, nodes: Floats, legs: tuple[Legs, Legs]
    ) -> None:
        self._places, self._reach, self._slack = places, floor.reach(places), floor.slack
        one, other = np.hstack([_neighbours(places), _neighbours(places * [1, -1])])
        is_open = self._has_elbow(one, other, 0) | self._has_elbow(one, other, 1)
        one, other = one[is_open], other[is_open]
        edges = Edges(one, other, np.abs(nodes[one] - nodes[other]).sum(axis=1))
        super().__init__(stations, nodes, edges.both_ways(), legs)

    def way(self, origin: int, destination: int, distances: Floats, before: Indices) -> Floats:
        """Of the shortest ways, one with the fewest turns.

        Each straight of such a way can be slid sideways until it passes a node. So this is a breadth-first
        search among the straights through nodes, over those elbows that lose no distance.
        """
        length, rounding = distances[self.sinks[destination]], 1e-3 * self._slack
        to_go = self.distances_to(destination)
        near = np.flatnonzero(distances[: len(self.nodes)] + to_go <= length + rounding)
        so_far = distances[near]
        first = self._ends(OUT, origin, near, so_far + rounding)
        last = self._ends(IN, destination, near, length - so_far + rounding)

        came_from = np.full((2, len(near)), -1)
        seen, front = first.copy(), first
        for axis, start, end in np.argwhere(first[:, :, None] & last[:, None, :]):
            offset = np.abs(self.nodes[near[start]] - self.nodes[near[end]])
            in_line = offset[1 - axis] <= rounding and so_far[start] + offset[axis] <= so_far[end] + rounding
            if in_line and self._has_elbow(near[start], near[end], axis):
                return self.way_through(origin, near[start], np.zeros((0, 2)), near[end], destination)
        while front.any() and not (front & last).any():
            reached = np.zeros_like(front)
            for axis in np.flatnonzero(front.any(axis=1)).tolist():
                tails = np.flatnonzero(front[axis])
                steps = np.abs(self.nodes[near[tails], None] - self.nodes[near]).sum(axis=2)
                leads = so_far[tails, None] + steps <= so_far + rounding
                leads &= self._has_elbow(near[tails, None], near, axis) & ~seen[1 - axis]
                reached[1 - axis] = leads.any(axis=0)
                came_from[1 - axis, reached[1 - axis]] = tails[leads.argmax(axis=0)][reached[1 - axis]]
            seen, front = seen | reached, reached

        axis, end = np.argwhere(front & last)[0]
        corners, here = [], end
        while (there := came_from[axis, here]) >= 0:
            corner = self.nodes[near[here]].copy()
            corner[axis] = self.nodes[near[there], axis]
            corners.append(corner)
            axis, here = 1 - axis, there
        return self.way_through(
            origin, near[here], np.reshape(corners[::-1], (-1, 2)), near[end], destination
        )

    def _ends(self, end: int, department: int, near: Indices, longest: Floats) -> Mask:
        """Axes × near nodes: the straights on which a department's legs lie, if they are short enough."""
        legs, found = self.legs[end], np.zeros((2, len(near)), bool)
        for leg in np.flatnonzero(legs.department == department):
            offset = np.abs(legs.start[leg] - self.stations.points[end, department])
            fitting = (near == legs.node[leg]) & (legs.length[leg] <= longest)
            found |= (offset >= offset.max())[:, None] & fitting
        return found

    def _has_elbow(self, tail: Indices, head: Indices, axis: int) -> Mask:
        """Whether the vehicle can go from each tail along an axis, and then along the other to its head."""
        turn, level = self._places[head, axis], self._places[tail, 1 - axis]
        leaves = (self._reach[tail, axis, 0] <= turn) & (turn <= self._reach[tail, axis, 1])
        arrives = (self._reach[head, 1 - axis, 0] <= level) & (level <= self._reach[head, 1 - axis, 1])
        return np.asarray(leaves & arrives)


def _neighbours(places: Floats) -> Indices:
    """2 × pairs: each place, and each beyond it in both x and y that has no other in between."""
    order = np.lexsort(places.T[::-1])
    ys, found = places[order, 1], [np.zeros((2, 0), np.intp)]
    for rows in _batches(len(places)):
        later = np.arange(rows.start, len(ys))
        beyond = (later > later[: len(ys[rows]), None]) & (ys[later] >= ys[rows, None])
        nearest = np.minimum.accumulate(np.where(beyond, ys[later], np.inf), axis=1)
        one, other = np.nonzero(nearest[:, 1:] < nearest[:, :-1])
        found.append(rows.start + np.array([one, other + 1]))
    return np.asarray(order[np.hstack(found)])


def _batches(count: int) -> Iterator[slice]:
    return (slice(first, first + _ROWS_AT_ONCE) for first in range(0, count, _ROWS_AT_ONCE))
