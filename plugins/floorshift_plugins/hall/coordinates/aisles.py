"""The length of a trip by the aisles, for kernels. `floorshift.layout.Network` has the rule written plainly.

A point's docks are the pieces of aisle that are nearest to it. There is one, unless several are equally near.
"""

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from floorshift.layout import Floats, Hall
from floorshift.layout.kernels import inlined, signed, unsigned
from floorshift_plugins.hall.coordinates.records import Record, Records, filled, record

_PIECE = record(f8="left top right bottom", u4="first last", b1="onward back")

TIE = 1e-6
_CELLS = 32
_BITS = 12
"""Docks are packed in one number, as each piece's number plus one. Five fit."""
MASK, _FULL = 2**_BITS - 1, 2 ** (4 * _BITS)


class Aisles(NamedTuple):
    """The network, with no pieces if trips take no notice of it."""

    pieces: Records
    ways: Floats
    """Nodes × nodes: the shortest way."""
    nearby: NDArray[np.int16]
    """For each cell of a grid, the pieces that may be nearest to a point in it, up to the first -1. The last
    row has them all, for a point outside the floor."""
    across: float
    down: float
    """Cells to a unit of length."""


def build_aisles(floor: Hall) -> Aisles:
    """The floor's `Aisles`."""
    if floor.metric != "aisles" or not (network := floor.network):
        return Aisles(np.zeros(0, _PIECE), np.zeros((0, 0)), np.zeros((0, 0), np.int16), 0.0, 0.0)
    low, high = network.nodes[network.pieces.T]
    fields = np.hstack([low, high, network.pieces, network.open]).T
    pieces = filled(_PIECE, len(low), **dict(zip(_PIECE.names or (), fields, strict=True)))

    cell = np.array([floor.width, floor.height]) / _CELLS
    middles = (np.indices((_CELLS, _CELLS)).reshape(2, -1).T[:, None] + 0.5) * cell
    beyond = np.maximum(low - middles, middles - high)
    least, most = (np.linalg.norm(np.maximum(beyond + way * cell / 2, 0), axis=2) for way in (-1, 1))
    may = np.vstack([least <= most.min(axis=1, keepdims=True) + 2 * TIE, np.ones(len(low), bool)])
    order = np.argsort(~may, axis=1, kind="stable")
    nearby = np.where(np.sort(~may, axis=1), -1, order)
    return Aisles(pieces, np.array(network.ways), nearby.astype(np.int16), *(1 / cell).tolist())


@inlined
def dock(aisles: Aisles, x: float, y: float) -> tuple[int, float]:
    """A point's docks, and how far it is from them."""
    column, row = x * aisles.across, y * aisles.down
    inside = (min(column, row) >= 0) & (max(column, row) < _CELLS)
    cell = unsigned(signed(column) * _CELLS + signed(row) if inside else _CELLS * _CELLS)
    docks, nearest, last_x, last_y = 0, np.inf, np.inf, np.inf
    for k in range(aisles.nearby.shape[1]):
        p = signed(aisles.nearby[cell, k])
        if p < 0:
            break
        piece = aisles.pieces[unsigned(p)]
        on_x, on_y = min(max(x, piece.left), piece.right), min(max(y, piece.top), piece.bottom)
        leg = math.sqrt((on_x - x) * (on_x - x) + (on_y - y) * (on_y - y))
        # The pieces that meet at a node all offer it, and once is enough.
        if leg <= nearest + TIE and (on_x != last_x or on_y != last_y):
            tied = docks % _FULL if leg >= nearest - TIE else 0
            docks, nearest, last_x, last_y = (tied << _BITS) + p + 1, min(leg, nearest), on_x, on_y
    return docks, nearest


@inlined
def by_aisle(aisles: Aisles, origin: Record, destination: Record) -> float:
    """The length of the trip from one spot's out to another's in. It is infinite if there is no way."""
    shortest, ways, starts = np.inf, aisles.ways, origin.out_docks
    while starts:
        a, ends = (starts & MASK) - 1, destination.in_docks
        here = aisles.pieces[unsigned(a)]
        start, to_first, to_last = _ramps(here, origin.out_x, origin.out_y, here.back, here.onward)
        while ends:
            b = (ends & MASK) - 1
            there = aisles.pieces[unsigned(b)]
            end, first, last = _ramps(there, destination.in_x, destination.in_y, there.onward, there.back)
            first += min(to_first + ways[here.first, there.first], to_last + ways[here.last, there.first])
            last += min(to_first + ways[here.first, there.last], to_last + ways[here.last, there.last])
            direct = (a == b) & (here.onward | (end - start <= TIE)) & (here.back | (start - end <= TIE))
            shortest = min(shortest, first, last, abs(end - start) if direct else np.inf)
            ends >>= _BITS
        starts >>= _BITS
    return float(origin.out_leg + shortest + destination.in_leg)


@inlined
def _ramps(piece: Record, x: float, y: float, first: bool, last: bool) -> tuple[float, float, float]:
    """How far along a piece a point docks, and the way between there and each node, if that is open."""
    reached = min(max(x, piece.left), piece.right) + min(max(y, piece.top), piece.bottom)
    along, rest = reached - (piece.left + piece.top), piece.right + piece.bottom - reached
    return along, along if first | (along <= TIE) else np.inf, rest if last | (rest <= TIE) else np.inf
