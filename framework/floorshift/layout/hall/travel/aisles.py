"""The metric `aisles`: a vehicle drives straight out to a centre line, along the lines, and straight in."""

from typing import NamedTuple

import numpy as np

from floorshift.layout.fields import Floats
from floorshift.layout.hall import rectangles
from floorshift.layout.hall.rectangles import Indices, Mask
from floorshift.layout.hall.travel.graph import Edges, Graph, GraphTravel, Legs, joined
from floorshift.layout.hall.travel.interface import IN, OUT, Doors, Stations
from floorshift.layout.hall.travel.network import Network, Pieces

_TURN = 1e-3
"""What a turn counts for among ways that are equally short, as a share of the slack on an edge."""


class _Spurs(NamedTuple):
    """The straights by which the vehicle gets from doors to centre lines."""

    door: Indices
    start: Floats
    join: Floats
    axis: Indices


class Aisles(GraphTravel):
    """The vehicle is a square of side `width`. It cannot pass what stands too near to a centre line."""

    def __init__(self, network: Network, obstacles: Floats, width: float, slack: float) -> None:
        super().__init__()
        self._network, self._obstacles, self._width, self._slack = network, obstacles, width, slack

    def graph(self, stations: Stations, *, straightest: bool) -> Graph:
        """Each place is two nodes, one for travel along x and one along y, with an edge for a turn."""
        solids = np.vstack([self._obstacles, stations.boxes[stations.solid]])
        doors = [stations.doors(end, self._slack) for end in (IN, OUT)]
        spurs = [
            self._lawful(self._spurs(one, stations.solid[one.department], solids), end)
            for end, one in enumerate(doors)
        ]
        pieces, node_of = self._network.cut(np.vstack([one.join for one in spurs]))
        count = len(pieces.nodes)

        def legs(end: int) -> Legs:
            door, start, join, axis = spurs[end]
            first = end * len(spurs[IN].door)
            lengths = np.abs(start - doors[end].point[door]).sum(axis=1) + np.abs(join - start).sum(axis=1)
            return Legs(
                doors[end].department[door], node_of[first : first + len(door)] + count * axis, lengths, start
            )

        along_x = np.arange(count)
        turns = Edges(along_x, along_x + count, np.full(count, _TURN * self._slack * straightest))
        edges = joined(self._edges(pieces, solids), turns.both_ways())
        return Graph(stations, np.tile(pieces.nodes, (2, 1)), edges, (legs(IN), legs(OUT)))

    def clear_pieces(self, boxes: Floats) -> Pieces:
        """The stretches of centre line that the obstacles and these boxes leave clear."""
        solids, network = np.vstack([self._obstacles, boxes]), self._network
        blockers = rectangles.grown(solids, self._width / 2)
        lines = np.hstack([network.low, network.high - network.low])
        line, blocker = np.nonzero(rectangles.gaps(lines, blockers) < -self._slack)
        edges = np.array([blockers[blocker, :2], rectangles.ends(blockers[blocker])])
        pieces, _ = network.cut(np.clip(edges, network.low[line], network.high[line]).reshape(-1, 2))
        low, high = pieces.nodes[pieces.ends.T]
        clear = self._is_clear(low, high, solids)
        return Pieces(pieces.nodes, pieces.ends[clear], pieces.open[clear])

    def _edges(self, pieces: Pieces, solids: Floats) -> Edges:
        low, high = pieces.nodes[pieces.ends.T]
        lengths = (high - low).sum(axis=1)
        first, last = pieces.ends.T + len(pieces.nodes) * (high - low).argmax(axis=1)
        is_open = (pieces.open.T | (lengths <= self._slack)) & self._is_clear(low, high, solids)
        onward, back = is_open
        return joined(
            Edges(first[onward], last[onward], lengths[onward]), Edges(last[back], first[back], lengths[back])
        )

    def _spurs(self, doors: Doors, is_solid: Mask, solids: Floats) -> _Spurs:
        """Straight out from each door. Failing that, to the left and the right from one that is given."""
        # A gate has no side to stand off from, and may lie on a centre line.
        starts = doors.at + is_solid[:, None] * doors.outward * self._width / 2

        def towards(door: Indices, directions: Floats) -> _Spurs:
            joins = self._network.first_met(starts[door], directions, self._slack)
            distances = np.abs(joins - starts[door]).sum(axis=1)
            off_the_gate = np.minimum(distances, self._width / 2) * ~is_solid[door]
            usable = self._is_clear(starts[door] + off_the_gate[:, None] * directions, joins, solids)
            usable &= np.isfinite(distances)
            axes = np.abs(directions).argmax(axis=1)
            return _Spurs(door[usable], starts[door[usable]], joins[usable], axes[usable])

        straight = towards(np.arange(len(starts)), doors.outward)
        shut_in = np.setdiff1d(np.flatnonzero(doors.given & is_solid), straight.door)
        sideways = [towards(shut_in, sign * doors.outward[shut_in, ::-1]) for sign in (-1, 1)]
        return _Spurs(*(np.concatenate(columns) for columns in zip(straight, *sideways, strict=True)))

    def _lawful(self, spurs: _Spurs, end: int) -> _Spurs:
        """Those by which goods can arrive, or leave, without going the wrong way up an aisle."""
        starts, ends = (spurs.start, spurs.join) if end == OUT else (spurs.join, spurs.start)
        kept = ~self._network.is_against(starts, ends, self._slack)
        return _Spurs(spurs.door[kept], spurs.start[kept], spurs.join[kept], spurs.axis[kept])

    def _is_clear(self, starts: Floats, ends: Floats, solids: Floats) -> Mask:
        """Whether the vehicle overlaps nothing on the straight from each start to its end."""
        swept = rectangles.grown(
            np.hstack([np.minimum(starts, ends), np.abs(ends - starts)]), self._width / 2
        )
        return np.asarray(~(rectangles.gaps(swept, solids) < -self._slack).any(axis=1))
