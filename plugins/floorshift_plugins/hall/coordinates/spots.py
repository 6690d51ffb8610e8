"""Where a department stands, and how far it is from there to another.

A spot is a row: a genome's fields, and what follows from them. A table has today's n, then n for each
period, then two spare ones for a step to try.
"""

import math
from typing import NamedTuple

import numpy as np

from floorshift.layout import Floats
from floorshift.layout.kernels import budget_breach, inlined, signed, unsigned
from floorshift_plugins.hall.coordinates.site import (
    AISLES,
    CLEARANCE,
    COUNTED,
    EUCLIDEAN,
    FIELDS,
    HEIGHT,
    MOVE_COST,
    MOVE_RATE,
    TURN,
    WIDTH,
    Site,
    X,
    Y,
)

IN_X, IN_Y, OUT_X, OUT_Y, GAP, AT_HOME, LOAD = range(FIELDS, FIELDS + 7)
"""GAP is its clearance. AT_HOME is 1 exactly where it is today. LOAD is what its overlaps cost in a walk."""

_PIECE, _ALONG, _FIRST, _LAST, _LEG = range(5)
_TIE = 1e-6
_MOST_DOCKS = 4


class Spots(NamedTuple):
    """A table of spots, and where their points join the aisles."""

    rows: Floats
    docks: Floats
    """Spots × (in, out) × docks × (piece, how far along it, the way to or from its first node and its last,
    the straight leg). Equally near points are each a dock. The first with a negative piece ends the list."""


def new_spots(site: Site, periods: int) -> Spots:
    """A table for so many periods, with today's filled in."""
    count = site.facts.shape[1]
    rows = np.zeros(((periods + 1) * count + 2, LOAD + 1))
    rows[:count, :FIELDS] = site.anchors[0]
    return Spots(rows, np.zeros((len(rows) * (site.metric == AISLES), 2, _MOST_DOCKS + 1, _LEG + 1)))


@inlined
def derive(site: Site, spots: Spots, row: int, i: int) -> None:
    """Work out what follows from the fields of a spot of department i."""
    spot, today = spots.rows[row], site.anchors[0, i]
    x, y, width, height = spot[X], spot[Y], spot[WIDTH], spot[HEIGHT]
    shares = site.shares[i, unsigned(spot[TURN])]
    spot[IN_X], spot[IN_Y] = x + shares[0] * width, y + shares[1] * height
    spot[OUT_X], spot[OUT_Y] = x + shares[2] * width, y + shares[3] * height
    spot[GAP] = site.facts[0, i, CLEARANCE]
    spot[AT_HOME] = (x == today[X]) & (y == today[Y]) & (width == today[WIDTH])
    if site.metric == AISLES:
        for way in range(2):
            _dock(site, spot[IN_X + 2 * way], spot[IN_Y + 2 * way], way, spots.docks[row, way])


@inlined
def _dock(site: Site, x: float, y: float, leaving: int, docks: Floats) -> None:
    pieces, nearest, found = site.pieces, np.inf, 0
    for p in range(len(pieces)):
        across = max(pieces[p, 0] - x, x - pieces[p, 2], 0.0)
        down = max(pieces[p, 1] - y, y - pieces[p, 3], 0.0)
        nearest = min(nearest, across * across + down * down)
    nearest = (math.sqrt(nearest) + _TIE) ** 2
    last_x = last_y = np.inf
    for p in range(len(pieces)):
        left, top, right, bottom = pieces[p, 0], pieces[p, 1], pieces[p, 2], pieces[p, 3]
        on_x, on_y = min(max(x, left), right), min(max(y, top), bottom)
        square = (on_x - x) ** 2 + (on_y - y) ** 2
        # The pieces that meet at a node all offer it, and once is enough.
        if square <= nearest and found < _MOST_DOCKS and (on_x != last_x or on_y != last_y):
            along, rest, leg = on_x - left + on_y - top, right - on_x + bottom - on_y, math.sqrt(square)
            dock, last_x, last_y = docks[found], on_x, on_y
            dock[_PIECE], dock[_ALONG], dock[_LEG] = p, along, leg
            dock[_FIRST] = leg + along if along <= _TIE or pieces[p, 6 + leaving] else np.inf
            dock[_LAST] = leg + rest if rest <= _TIE or pieces[p, 7 - leaving] else np.inf
            found += 1
    docks[found, _PIECE] = -1


@inlined
def straight(site: Site, across: float, down: float) -> float:
    """The length of a way that takes no notice of aisles."""
    return math.sqrt(across * across + down * down) if site.metric == EUCLIDEAN else abs(across) + abs(down)


@inlined
def trip(site: Site, spots: Spots, origin: int, destination: int) -> float:
    """The length of the trip from one spot's out to another's in."""
    rows = spots.rows
    if site.metric != AISLES:
        across = rows[origin, OUT_X] - rows[destination, IN_X]
        return straight(site, across, rows[origin, OUT_Y] - rows[destination, IN_Y])
    shortest, ways, a = site.nowhere, site.ways, 0
    while spots.docks[origin, 1, a, _PIECE] >= 0:
        start, b = spots.docks[origin, 1, a], 0
        here = site.pieces[unsigned(start[_PIECE])]
        first, last = unsigned(here[4]), unsigned(here[5])
        while spots.docks[destination, 0, b, _PIECE] >= 0:
            end = spots.docks[destination, 0, b]
            there = site.pieces[unsigned(end[_PIECE])]
            near, far = unsigned(there[4]), unsigned(there[5])
            by_near = min(start[_FIRST] + ways[first, near], start[_LAST] + ways[last, near]) + end[_FIRST]
            by_far = min(start[_FIRST] + ways[first, far], start[_LAST] + ways[last, far]) + end[_LAST]
            shortest = min(shortest, by_near, by_far)
            onward = end[_ALONG] - start[_ALONG]
            if start[_PIECE] == end[_PIECE] and (abs(onward) <= _TIE or here[6 if onward > 0 else 7]):
                shortest = min(shortest, start[_LEG] + abs(onward) + end[_LEG])
            b += 1
        a += 1
    return shortest


@inlined
def handling_change(site: Site, spots: Spots, t: int, i: int, j: int, k: int) -> tuple[float, float]:
    """The change in the cost of the trips of i (k = 0) or j (k = 1), and in how many have no way."""
    first, spare, own = (t + 1) * site.facts.shape[1], len(spots.rows) - 2, j if k else i
    change = lost = 0.0
    for p in range(unsigned(site.first_trip[own]), unsigned(site.first_trip[own + 1])):
        other, outward = signed(site.trips[p, 0]), site.trips[p, 1]
        flow = 0.0 if k and other == i else site.flows[t, p]
        moved = spare if other == i else spare + 1 if other == j else first + other
        a, b = (first + own, first + other) if outward else (first + other, first + own)
        c, d = (spare + k, moved) if outward else (moved, spare + k)
        old, new = trip(site, spots, unsigned(a), unsigned(b)), trip(site, spots, unsigned(c), unsigned(d))
        change += flow * (new - old)
        if site.metric == AISLES and flow:
            lost += signed(new >= site.nowhere) - signed(old >= site.nowhere)
    return change, lost


@inlined
def between_centres(site: Site, one: Floats, other: Floats) -> float:
    """The distance by which moves and spacing rules go."""
    across = one[X] - other[X] + (one[WIDTH] - other[WIDTH]) / 2
    return straight(site, across, one[Y] - other[Y] + (one[HEIGHT] - other[HEIGHT]) / 2)


@inlined
def difference(one: Floats, other: Floats) -> float:
    """The most by which a field of two spots differs. It is infinite if the turn does."""
    if one[TURN] != other[TURN]:
        return np.inf
    corner = max(abs(one[X] - other[X]), abs(one[Y] - other[Y]))
    return float(max(corner, abs(one[WIDTH] - other[WIDTH]), abs(one[HEIGHT] - other[HEIGHT])))


@inlined
def move(site: Site, t: int, i: int, before: Floats, after: Floats) -> tuple[float, int]:
    """What it costs department i to go from one spot to another into period t, and 1 if that is a move."""
    facts = site.facts[t, i]
    if not facts[COUNTED] or difference(before, after) <= (site.exact if t else site.typed):
        return 0.0, 0
    return facts[MOVE_COST] + facts[MOVE_RATE] * between_centres(site, before, after), 1


@inlined
def overspending(site: Site, spending: Floats) -> float:
    """The breach of the rules on moves. `spending` is their cost in each period, then their number."""
    over = budget_breach(site.ceilings, site.carry_over, spending, site.dearest_move, 0.0)
    return float(over + max(spending[-1] - site.max_moves, 0.0))


@inlined
def reach(one: Floats, other: Floats) -> tuple[float, float]:
    """How far two spots would have to part along x, and along y, to clear each other. Either is enough."""
    gap = max(one[GAP], other[GAP])
    across = min(one[X] + one[WIDTH] - other[X], other[X] + other[WIDTH] - one[X])
    return across + gap, min(one[Y] + one[HEIGHT] - other[Y], other[Y] + other[HEIGHT] - one[Y]) + gap


@inlined
def forgiven(site: Site, one: Floats, other: Floats) -> float:
    """The overlap that does not count. Today's rectangles are often rounded, and may stay as they are."""
    return site.typed if one[AT_HOME] * other[AT_HOME] else site.exact


@inlined
def link_excess(site: Site, link: int, one: Floats, other: Floats) -> float:
    """How far two spots are out of the range that a spacing rule sets, or 0."""
    distance = between_centres(site, one, other)
    return float(max(site.link_range[link, 0] - distance, distance - site.link_range[link, 1], 0.0))
