"""The aisles' centre lines as a graph, and the shortest trips along them."""

from functools import cached_property
from itertools import pairwise
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from floorshift.layout.errors import InputError
from floorshift.layout.fields import Floats
from floorshift.layout.hall.rectangles import Mask, sealed
from floorshift.layout.limits import MAX_JUNCTIONS

NEAR = 1e-6
"""Points and lengths that differ by no more than this are the same."""


class Ramps(NamedTuple):
    """Where points join the network: one ramp for each piece that is nearest to a point, in their order."""

    point: NDArray[np.intp]
    piece: NDArray[np.intp]
    offset: Floats
    """From the piece's first node."""
    leg: Floats
    """From the point to the piece."""

    def picked(self, which: NDArray[np.intp]) -> "Ramps":
        """Some of the ramps, in this order."""
        return Ramps(self.point[which], self.piece[which], self.offset[which], self.leg[which])


class Network:
    """The centre lines, cut into pieces wherever they meet.

    `nodes` is V × (x, y). Each row of `pieces` is two nodes, the first left of or above the second. Each row
    of `open` says whether goods may go from the first to the second, and whether back.
    """

    def __init__(self, lines: Floats, one_way: Mask) -> None:
        """`lines` is lines × (from, to) × (x, y)."""
        lines = np.stack([_snapped(lines[..., axis]) for axis in (0, 1)], axis=-1)
        low, high = lines.min(axis=1), lines.max(axis=1)
        first, last = np.maximum(low[:, None], low), np.minimum(high[:, None], high)
        meet = (first <= last).all(axis=2)
        self.nodes: Floats = sealed(np.unique(np.vstack([first[meet], last[meet]]), axis=0))
        if len(self.nodes) > MAX_JUNCTIONS:
            raise InputError(
                f"The aisles have {len(self.nodes):,} ends and junctions, which is past the limit of "
                f"{MAX_JUNCTIONS:,}. Give only the main aisles."
            )
        allowed: dict[tuple[int, int], list[bool]] = {}
        for line, start, end, restricted in zip(lines, low, high, one_way, strict=True):
            forward = bool((line[0] == start).all())
            on_line = np.flatnonzero(((self.nodes >= start) & (self.nodes <= end)).all(axis=1))
            for piece in pairwise(on_line.tolist()):
                ways = allowed.setdefault(piece, [False, False])
                ways[0] |= forward or not restricted
                ways[1] |= not forward or not restricted
        self.pieces: NDArray[np.intp] = sealed(np.array(list(allowed), np.intp).reshape(-1, 2))
        self.open: Mask = sealed(np.array(list(allowed.values()), bool).reshape(-1, 2))
        self.lengths: Floats = sealed(np.diff(self.nodes[self.pieces], axis=1).sum(axis=(1, 2)))

    @cached_property
    def ways(self) -> Floats:
        """Nodes × nodes: the length of the shortest way, which is infinite if there is none."""
        ways = np.full((len(self.nodes),) * 2, np.inf)
        np.fill_diagonal(ways, 0)
        for (origin, destination), allowed in zip(
            (self.pieces.T, self.pieces.T[::-1]), self.open.T, strict=True
        ):
            ways[origin[allowed], destination[allowed]] = self.lengths[allowed]
        for via in range(len(ways)):
            np.minimum(ways, ways[:, via, None] + ways[via], out=ways)
        return sealed(ways)

    def trips(self, starts: Floats, ends: Floats) -> Floats:
        """Starts × ends: straight to the nearest centre line, along the lines, and straight to the end."""
        if not len(starts) or not len(ends):
            return np.zeros((len(starts), len(ends)))
        on, off = self.ramps(starts), self.ramps(ends)
        onward = np.minimum(
            *(self._leaving(on, a)[:, None] + self.ways[self.pieces[on.piece, a]] for a in (0, 1))
        )
        trips = np.minimum(*(onward[:, self.pieces[off.piece, b]] + self._arriving(off, b) for b in (0, 1)))
        a, b = np.nonzero(on.piece[:, None] == off.piece)
        trips[a, b] = np.minimum(trips[a, b], self._direct(on.picked(a), off.picked(b)))
        return _by_point(_by_point(trips + on.leg[:, None] + off.leg, on).T, off).T

    def ramps(self, points: Floats) -> Ramps:
        """Where each of these points joins the network."""
        first, last = self.nodes[self.pieces.T]
        nearest = np.clip(points[:, None], first, last)
        legs = np.hypot(*(nearest - points[:, None]).transpose(2, 0, 1))
        point, piece = np.nonzero(legs <= legs.min(axis=1, keepdims=True) + NEAR)
        return Ramps(point, piece, (nearest[point, piece] - first[piece]).sum(axis=1), legs[point, piece])

    def options(self, on: Ramps, off: Ramps) -> Floats:
        """5 × pairs: the length of each way from a ramp of `on` to that of `off`, infinite if it is barred.

        Way 2a + b leaves by node a of its piece, and arrives by node b of the other. Way 4 is direct.
        """
        by_nodes = [
            self._leaving(on, a)
            + self.ways[self.pieces[on.piece, a], self.pieces[off.piece, b]]
            + self._arriving(off, b)
            for a in (0, 1)
            for b in (0, 1)
        ]
        return np.array([*by_nodes, self._direct(on, off)])

    def _direct(self, on: Ramps, off: Ramps) -> Floats:
        """The length between each pair of ramps without passing a node."""
        ahead, (forward, back) = off.offset - on.offset, self.open[on.piece].T
        direct = (on.piece == off.piece) & (forward | (ahead <= NEAR)) & (back | (ahead >= -NEAR))
        return np.where(direct, np.abs(ahead), np.inf)

    def _leaving(self, ramps: Ramps, node: int) -> Floats:
        return self._stretch(ramps, node, self.open[ramps.piece, 1 - node])

    def _arriving(self, ramps: Ramps, node: int) -> Floats:
        return self._stretch(ramps, node, self.open[ramps.piece, node])

    def _stretch(self, ramps: Ramps, node: int, allowed: Mask) -> Floats:
        """The length between each ramp and this node of its piece."""
        length = self.lengths[ramps.piece] - ramps.offset if node else ramps.offset
        return np.where(allowed | (length <= NEAR), length, np.inf)


def _by_point(trips: Floats, ramps: Ramps) -> Floats:
    """With a row for each ramp: the least of each point's rows. Few points have more than one."""
    first = np.diff(ramps.point, prepend=-1) > 0
    least = trips[first]
    np.minimum.at(least, ramps.point[~first], trips[~first])
    return least


def _snapped(values: Floats) -> Floats:
    """The values with those that are nearly equal made equal, so that 0.1 + 0.2 meets 0.3."""
    known = np.unique(values)
    kept = known[np.diff(known, prepend=-np.inf) > NEAR]
    return np.asarray(kept[kept.searchsorted(values, side="right") - 1])
