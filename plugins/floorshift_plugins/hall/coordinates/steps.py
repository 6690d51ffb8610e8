"""The changes that a walk tries. Each is drawn in one period, and written to the two spare spots."""

import numpy as np

from floorshift.layout import Floats
from floorshift.layout.kernels import Stream, draw, inlined, pick, signed
from floorshift_plugins.hall.coordinates.fitting import house, sides
from floorshift_plugins.hall.coordinates.site import (
    AREA,
    FIELDS,
    FIRST_ROOM,
    FIXED,
    HEIGHT,
    KIND,
    LAST_ROOM,
    MAY_STAY,
    TURN,
    WIDTH,
    Site,
    X,
    Y,
)
from floorshift_plugins.hall.coordinates.spots import GAP, IN_X, reach
from floorshift_plugins.hall.coordinates.strips import Strips, near, span, take

SLIDE, TOUCH, ALIGN, TWIST, BESIDE, JUMP, SWAP, TRADE, VISIT, HOME, OUST = range(11)
"""Slide a little, or until it touches a neighbour, or until it is in line with a flow partner. Turn or change
shape. Stand against a partner's side, or anywhere. Swap with a neighbour, centre for centre or keeping the
pair's outline, or with a partner's neighbour. Go where it is today or in the period before or after, alone or
in exchange for whoever is there."""


@inlined
def propose(
    site: Site, rows: Floats, strips: Strips, stream: Stream, kind: int, t: int, i: int, stride: float
) -> tuple[int, int]:
    """Draw a step for department i. Returns how many departments it changes (0, 1 or 2), and the second."""
    periods, count = site.facts.shape[:2]
    first, bits, more = (t + 1) * count, draw(stream), draw(stream)
    old, new, second, facts = rows[first + i], rows[-2], rows[-1], site.facts[t, i]
    axis, way = signed(bits & np.uint64(1)), signed((bits >> np.uint64(1)) & np.uint64(1))
    twist, line = signed((bits >> np.uint64(2)) & np.uint64(7)), signed((bits >> np.uint64(5)) & np.uint64(3))
    u, v = pick(more, 0, 65535) / 65534, pick(more, 1, 65535) / 65534
    source, slack = first + i, site.exact
    if kind >= HOME:
        source += count if way and t + 1 < periods else -count
        if axis and facts[MAY_STAY]:
            source = i
        if rows[source, WIDTH] <= 0:
            return 0, i
    for field in range(FIELDS):
        new[field] = rows[source, field]
    new[GAP] = old[GAP]

    j, own, theirs = i, 0, 0
    if kind in (ALIGN, BESIDE, VISIT):
        trips = site.first_trip[i + 1] - site.first_trip[i]
        if not trips:
            return 0, i
        p = site.first_trip[i] + signed(pick(bits, 1, trips))
        j, own, theirs = signed(site.trips[p, 0]), 2 * site.trips[p, 1], 2 - 2 * site.trips[p, 1]
        if not site.flows[t, p]:
            return 0, i
    if kind in (TOUCH, SWAP, TRADE, VISIT, OUST):
        margin = site.side * (-0.1 if kind == OUST else 0.1 if kind in (TOUCH, TRADE) else 1.2 * v * v)
        j = _neighbour(site, strips, new if kind == OUST else rows[first + j], margin, i, j, more)
        if j < 0:
            return 0, i
    other, changed = rows[first + j], 1

    if kind == SLIDE:
        new[axis] += (2 * way - 1) * stride * u * u
    elif kind == TOUCH:
        across, down = reach(old, other)
        axis = 1 if down < across else 0
        _against(new, other, axis, 2 * old[axis] + old[WIDTH + axis] > 2 * other[axis] + other[WIDTH + axis])
    elif kind == ALIGN:
        new[axis] += other[IN_X + theirs + axis] - old[IN_X + own + axis]
    elif kind in (TWIST, BESIDE, JUMP):
        if kind == TWIST or twist < 4:
            stretch = 1 + 3 * v**4 if facts[KIND] == AREA and twist else 0.0
            _twist(facts, new, 1 / stretch if stretch and way else stretch, 1 + pick(bits, 2, 3))
            new[axis] += (old[WIDTH + axis] - new[WIDTH + axis]) * (line % 2 if line > 1 else 0.5)
            new[1 - axis] += (old[HEIGHT - axis] - new[HEIGHT - axis]) * pick(bits, 3, 3) / 2
        if kind == BESIDE:
            _against(new, other, axis, way)
            share = site.shares[i, signed(new[TURN]), own + 1 - axis]
            new[1 - axis] = other[IN_X + theirs + 1 - axis] - share * new[HEIGHT - axis]
            if line > 1:
                new[1 - axis] = other[1 - axis] + (other[HEIGHT - axis] - new[HEIGHT - axis]) * (line - 2)
        elif kind == JUMP and facts[LAST_ROOM] > facts[FIRST_ROOM]:
            rooms = signed(facts[LAST_ROOM] - facts[FIRST_ROOM])
            room = site.rooms[signed(facts[FIRST_ROOM]) + signed(pick(bits, 1, rooms))]
            new[X] = room[0] + u * (room[2] - room[0]) - new[WIDTH] / 2
            new[Y] = room[1] + pick(more, 2, 65535) / 65534 * (room[3] - room[1]) - new[HEIGHT] / 2
    elif kind != HOME:
        if site.facts[t, j, KIND] <= FIXED:
            return 0, i
        changed = 2
        for field in range(FIELDS):
            second[field] = other[field]
        _replace(site.facts[t, j], second, old, kind != TRADE and twist != 1, line, bits >> np.uint64(32))
        if kind != OUST:
            _replace(facts, new, other, kind != TRADE and twist != 2, line, bits >> np.uint64(48))
        if kind == TRADE:
            across, down = reach(old, other)
            axis = 1 if down < across else 0
            ends = min(old[axis], other[axis])
            ends += max(old[axis] + old[WIDTH + axis], other[axis] + other[WIDTH + axis])
            new[axis] = ends - old[axis] - old[WIDTH + axis]
            second[axis] = ends - other[axis] - other[WIDTH + axis]
            if way:
                new[1 - axis], second[1 - axis] = old[1 - axis], other[1 - axis]

    if kind >= HOME:
        if facts[MAY_STAY] and new[X] == rows[i, X] and new[Y] == rows[i, Y] and new[WIDTH] == rows[i, WIDTH]:
            slack = site.typed
        else:
            # It may have another size there.
            width, height, turn = sides(facts, new[WIDTH], new[HEIGHT], signed(new[TURN]))
            if max(abs(width - new[WIDTH]), abs(height - new[HEIGHT])) > site.exact or turn != new[TURN]:
                new[X] += (new[WIDTH] - width) / 2
                new[Y] += (new[HEIGHT] - height) / 2
                new[WIDTH], new[HEIGHT], new[TURN] = width, height, turn
    for k in range(changed):
        if not house(site, site.facts[t, j if k else i], rows[k - 2], site.exact if k else slack):
            return 0, i
    return changed, j if changed == 2 else i


@inlined
def _neighbour(site: Site, strips: Strips, spot: Floats, margin: float, i: int, j: int, bits: int) -> int:
    """Any one department near a spot other than i and j, or -1."""
    at, chosen, highest = span(site, spot, margin), -1, np.uint64(0)
    for word in range(strips.shape[2]):
        found = near(strips, at, word)
        while found:
            k, found = take(found, word)
            lot = (np.uint64(k + 1) * np.uint64(0x9E3779B97F4A7C15) ^ bits) * np.uint64(0xBF58476D1CE4E5B9)
            better = (lot > highest) & (k != i) & (k != j)
            chosen, highest = k if better else chosen, lot if better else highest
    return chosen


@inlined
def _against(new: Floats, other: Floats, axis: int, beyond: int) -> None:
    gap = max(new[GAP], other[GAP])
    new[axis] = other[axis] + (other[WIDTH + axis] + gap if beyond else -gap - new[WIDTH + axis])


@inlined
def _twist(facts: Floats, new: Floats, stretch: float, quarters: int) -> None:
    """Stretch an area across or, with no stretch, turn a department."""
    width, height, turn = new[HEIGHT], new[WIDTH], (signed(new[TURN]) + signed(quarters)) % 4
    if stretch:
        width, height, turn = new[WIDTH] * stretch, new[HEIGHT] / stretch, signed(new[TURN])
    new[WIDTH], new[HEIGHT], new[TURN] = sides(facts, width, height, turn)


@inlined
def _replace(facts: Floats, new: Floats, old: Floats, alike: bool, line: int, bits: int) -> None:
    """Put a department in another's place, as a rule lying the same way."""
    if alike:
        turn = signed(bits & np.uint64(3))
        new[WIDTH], new[HEIGHT], new[TURN] = sides(facts, old[WIDTH], old[HEIGHT], turn)
    for axis in range(2):
        share = 0.5 if line else signed((bits >> np.uint64(2 + axis)) & np.uint64(1))
        new[axis] = old[axis] + (old[WIDTH + axis] - new[WIDTH + axis]) * share
