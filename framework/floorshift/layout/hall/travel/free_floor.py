"""Moving along x and y among rectangles.

The vehicle is shrunk to its centre, and all that is in its way is grown to match. A shortest way then bends
only at the corners of those blockers, and goes from each to the next by an elbow: along one axis, then along
the other. It is enough to join two nodes that have no third in the rectangle between them (Clarkson, Kapoor
and Vaidya, 1987), which keeps the graph sparse.
"""

from collections.abc import Iterator
from functools import cached_property
from itertools import product
from typing import Any

import numpy as np

from floorshift.layout.distances import distances_between
from floorshift.layout.fields import Floats
from floorshift.layout.hall import rectangles
from floorshift.layout.hall.rectangles import Indices, Mask
from floorshift.layout.hall.travel.graph import Edges, Graph, Legs
from floorshift.layout.hall.travel.interface import IN, OUT, Stations

DIAGONALS = np.array([[-1.0, -1], [1, -1], [-1, 1], [1, 1]])
_ROWS_AT_ONCE = 128
_MANY_NODES, _FEW_TRIPS = 600, 20
"""With fewer nodes, or more trips for each department, it is quicker to search from every department."""
_ROUNDING = 1e-3
"""As a share of the slack."""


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
        for rows, blockers, level in self._levels(places, 1):
            along = places[rows, 0, None]
            free[rows] &= ~(level & (self.low[blockers, 0] < along) & (along < self.high[blockers, 0])).any(
                axis=1
            )
        return free

    def reach(self, places: Floats) -> Floats:
        """Places × axes × (least, most): how far the vehicle can go from each without turning."""
        reach = np.empty((len(places), 2, 2))
        for axis in range(2):
            for rows, blockers, level in self._levels(places, 1 - axis):
                low, high = self.low[blockers, axis], self.high[blockers, axis]
                behind = high <= places[rows, axis, None]
                stops_behind = np.where(level & behind, high, -np.inf)
                stops_ahead = np.where(level & ~behind, low, np.inf)
                reach[rows, axis, 0] = stops_behind.max(axis=1, initial=self._least[axis])
                reach[rows, axis, 1] = stops_ahead.min(axis=1, initial=self._most[axis])
        return reach

    def _levels(self, places: Floats, axis: int) -> Iterator[tuple[Indices, Indices, Mask]]:
        """A few places at a time, the blockers near them along an axis, and which are within whose extent."""
        order, low, high = np.argsort(places[:, axis]), self.low[:, axis], self.high[:, axis]
        for rows in (order[batch] for batch in _batches(len(places))):
            along = places[rows, axis, None]
            blockers = np.flatnonzero((low < along[-1]) & (along[0] < high))
            yield rows, blockers, (low[blockers] < along) & (along < high[blockers])


class ElbowGraph(Graph):
    """Nodes at `places` on a free floor. Lengths are between `nodes`, which may be a hair from them."""

    def __init__(
        self, stations: Stations, floor: FreeFloor, places: Floats, nodes: Floats, legs: tuple[Legs, Legs]
    ) -> None:
        self._places, self._reach, self._slack = places, floor.reach(places), floor.slack
        self._stairs = [self._open(_neighbours(places * [1, down])) for down in (1, -1)]
        """The edges that lead right and down, and those that lead right and up."""
        one, other = np.hstack(self._stairs)
        edges = Edges(one, other, np.abs(nodes[one] - nodes[other]).sum(axis=1))
        super().__init__(stations, nodes, edges.both_ways(), legs)

    def lengths(self, wanted: Mask | None) -> Floats:
        """On a large floor with few flows, most trips never turn back, and need no search."""
        count = len(self.sinks)
        if wanted is None or len(self.nodes) < _MANY_NODES or wanted.sum() > _FEW_TRIPS * count:
            return super().lengths(wanted)
        arriving, leaving = self.stations.points
        lengths = np.where(self._have_ways(), distances_between(leaving, "rectilinear", arriving), np.inf)
        origins, destinations = np.nonzero(wanted & np.isfinite(lengths))
        bounds, is_met = self._by_stairs(origins, destinations)
        lengths[origins, destinations] = np.where(is_met, bounds, np.nan)
        for limit in (2 * np.median(bounds[~is_met]) if not is_met.all() else 0, np.inf):
            for origin, distances, _ in self.searches(np.where(np.isnan(lengths).any(axis=1), limit, np.nan)):
                found = distances[self.sinks]
                lengths[origin, np.isfinite(found)] = found[np.isfinite(found)]
        return lengths

    def _have_ways(self) -> Mask:
        """Departments × departments: whether the one's `out` and the other's `in` share a free region."""
        from scipy.sparse.csgraph import connected_components

        size = len(self.nodes)
        _, part_of = connected_components(self._matrix[:size, :size], directed=False)
        parts = np.unique(part_of[self.legs[OUT].node])
        touching = np.zeros((2, len(self.sinks), len(parts)), np.float32)
        for end, legs in enumerate(self.legs):
            leg, part = np.nonzero(part_of[legs.node, None] == parts)
            touching[end, legs.department[leg], part] = 1
        return np.asarray(touching[OUT] @ touching[IN].T > 0)

    def _by_stairs(self, origins: Indices, destinations: Indices) -> tuple[Floats, Mask]:
        """How long some trips would be if they never turned back from door to door, and whether they can."""
        leaving, arriving = self.legs[OUT], self.legs[IN]
        trip, leg = np.nonzero(origins[:, None] == leaving.department)
        pair, other_leg = np.nonzero(destinations[trip, None] == arriving.department)
        trip, tails, heads = trip[pair], leaving.node[leg[pair]], arriving.node[other_leg]
        lengths = np.abs(self.nodes[tails] - self.nodes[heads]).sum(axis=1)
        lengths += leaving.length[leg[pair]] + arriving.length[other_leg]
        bounds = np.full(len(origins), np.inf)
        np.minimum.at(bounds, trip, lengths)
        is_least, is_met = lengths <= bounds[trip] + _ROUNDING * self._slack, np.zeros(len(origins), bool)
        ends = list(zip(tails[is_least].tolist(), heads[is_least].tolist(), strict=True))
        for stairs in self._stairs:
            beyond = [1 << node for node in range(len(self.nodes))]
            for tail, head in stairs.T[::-1].tolist():
                beyond[tail] |= beyond[head]
            joined = [(beyond[tail] >> head | beyond[head] >> tail) & 1 for tail, head in ends]
            is_met[trip[is_least][np.array(joined, bool)]] = True
        return bounds, is_met

    def way(self, origin: int, destination: int, distances: Floats, before: Indices) -> Floats:
        """Of the shortest ways, one with the fewest turns.

        Each straight of such a way can be slid sideways until it passes a node. So this is a breadth-first
        search among the straights through nodes, over those elbows that lose no distance.
        """
        from scipy.sparse.csgraph import dijkstra

        length, rounding = distances[self.sinks[destination]], _ROUNDING * self._slack
        to_go = dijkstra(self._reversed, indices=self.sinks[destination], limit=length + rounding)
        near = np.flatnonzero((distances + to_go)[: len(self.nodes)] <= length + rounding)
        so_far = distances[near]
        first = self._ends(OUT, origin, near, so_far + rounding)
        last = self._ends(IN, destination, near, length - so_far + rounding)

        came_from = np.full((2, len(near)), -1)
        seen, front = first.copy(), first
        straights = (
            (axis, start, end)
            for axis in range(2)
            for start, end in product(np.flatnonzero(first[axis]), np.flatnonzero(last[axis]))
        )
        for axis, start, end in straights:
            offset = np.abs(self.nodes[near[start]] - self.nodes[near[end]])
            in_line = offset[1 - axis] <= rounding and so_far[start] + offset[axis] <= so_far[end] + rounding
            if in_line and self._has_elbow(near[start], near[end], axis):
                return self.way_through(origin, near[start], np.zeros((0, 2)), near[end], destination)
        xs, ys = self.nodes[near].T

        def turn_on_to(wanted: Mask) -> Mask:
            """Those of the wanted straights that one more turn leads to."""
            reached = np.zeros_like(wanted)
            for axis in np.flatnonzero(front.any(axis=1)).tolist():
                tails, heads = np.flatnonzero(front[axis])[:, None], np.flatnonzero(wanted[1 - axis])
                steps = np.abs(xs[tails] - xs[heads]) + np.abs(ys[tails] - ys[heads])
                leads = so_far[tails] + steps <= so_far[heads] + rounding
                leads &= self._has_elbow(near[tails], near[heads], axis)
                is_led_to = leads.any(axis=0)
                reached[1 - axis, heads[is_led_to]] = True
                came_from[1 - axis, heads[is_led_to]] = tails[leads.argmax(axis=0)[is_led_to], 0]
            return reached

        while front.any() and not (front & last).any():
            arrived = turn_on_to(last & ~seen)
            front = arrived if arrived.any() else turn_on_to(~seen)
            seen |= front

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

    @cached_property
    def _reversed(self) -> Any:
        return self._matrix.T.tocsr()

    def _ends(self, end: int, department: int, near: Indices, longest: Floats) -> Mask:
        """Axes × near nodes: the straights on which a department's legs lie, if they are short enough."""
        legs, found = self.legs[end], np.zeros((2, len(near)), bool)
        for leg in np.flatnonzero(legs.department == department):
            offset = np.abs(legs.start[leg] - self.stations.points[end, department])
            fitting = (near == legs.node[leg]) & (legs.length[leg] <= longest)
            found |= (offset >= offset.max())[:, None] & fitting
        return found

    def _open(self, pairs: Indices) -> Indices:
        one, other = pairs
        return pairs.compress(self._has_elbow(one, other, 0) | self._has_elbow(one, other, 1), axis=1)

    def _has_elbow(self, tail: Indices, head: Indices, axis: int) -> Mask:
        """Whether the vehicle can go from each tail along an axis, and then along the other to its head."""
        turn, level = self._places[head, axis], self._places[tail, 1 - axis]
        leaves = (self._reach[tail, axis, 0] <= turn) & (turn <= self._reach[tail, axis, 1])
        arrives = (self._reach[head, 1 - axis, 0] <= level) & (level <= self._reach[head, 1 - axis, 1])
        return np.asarray(leaves & arrives)


def _neighbours(places: Floats) -> Indices:
    """2 × pairs: each place, and each beyond it in both x and y that has no other in between."""
    order = np.lexsort(places.T[::-1])
    # Unsigned ranks make a place that lies above another seem far below it.
    kind = np.min_scalar_type(2 * len(places))
    ranks = np.unique(places[order, 1], return_inverse=True)[1].astype(kind)
    found, nothing = [np.zeros((2, 0), np.intp)], len(places)
    for rows in _batches(len(places)):
        below = np.minimum(ranks[rows.start :, None] - ranks[rows], nothing)
        own = below.shape[1]
        below[:own][np.tri(own, dtype=bool).T] = nothing
        nearest = np.minimum.accumulate(below)
        other, one = np.divmod(np.flatnonzero(nearest[1:] < nearest[:-1]), own)
        found.append(rows.start + np.array([one, other + 1])[:, np.argsort(one, kind="stable")])
    return np.asarray(order[np.hstack(found)])


def _batches(count: int) -> Iterator[slice]:
    return (slice(first, first + _ROWS_AT_ONCE) for first in range(0, count, _ROWS_AT_ONCE))
