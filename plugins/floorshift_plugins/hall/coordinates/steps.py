"""The changes that a walk tries. Each is drawn in one period, and gives a few departments trial spots."""

import math
from typing import Any

import numpy as np

from floorshift.layout.kernels import Stream, draw, inlined, pick, signed, unsigned
from floorshift_plugins.hall.coordinates.fitting import copy, reshape
from floorshift_plugins.hall.coordinates.records import Record, Records
from floorshift_plugins.hall.coordinates.rows import close_up, make_way
from floorshift_plugins.hall.coordinates.site import AREA, EXACT, FIXED, Site
from floorshift_plugins.hall.coordinates.spots import (
    length_along,
    middle_along,
    point,
    put_along,
    reach,
    start_along,
)
from floorshift_plugins.hall.coordinates.storeys import storey_at
from floorshift_plugins.hall.coordinates.strips import Strips, near, span, take
from floorshift_plugins.hall.coordinates.trial import MOST, Trial, enlist

SLIDE, TWIST, JUMP, CLIMB, HOME = range(5)
ALIGN, BESIDE, INSERT, TOW, VISIT = range(5, 10)
TOUCH, SWAP, TRADE, MIRROR, STACK, OUST = range(10, 16)
"""A department may:

slide a little, turn or change shape, jump anywhere, or go home to where it is in another period or today;
align with a flow partner, stand beside one, leave its row to be inserted by one, tow some along, or visit one
in exchange for its neighbour;
touch a neighbour, swap with one centre for centre, or trade places within the outline of the two;
mirror a patch of neighbours, or stack them side by side;
go home and oust whoever is there, who takes its place;
climb to another storey with its neighbours, in exchange for those that stand there.
"""

_PATCH = 6
"""The most departments that are towed, mirrored or stacked together."""
_MOST_TOWED = 4
_FARTHEST_NEIGHBOUR = 1.2
_NEXT_DOOR = 0.1
_ACROSS_A_PATH = 0.5
"""How far to look for a neighbour, in sides of a typical department."""
_WIDEST_CLIMB = 8
"""The widest patch that changes storey, in those sides."""
_MOST_STRETCH = 3
"""An area that is twisted on its own grows along one side by up to so many times its length."""
_HASH_INCREMENT = np.uint64(0x9E3779B97F4A7C15)
_HASH_MULTIPLIER = np.uint64(0xBF58476D1CE4E5B9)


@inlined
def propose(
    site: Site,
    t: int,
    layout: Records,
    strips: Strips,
    trial: Trial,
    stream: Stream,
    kind: int,
    i: int,
    home: Record,
    settings: Record,
) -> int:
    """Draw a step for department i. Returns how many departments it changes, which may be none."""
    bits = draw(stream)
    axis, way = signed(pick(bits, 0, 2)), signed(pick(bits, 1, 2))
    facts, old, new = site.facts[unsigned(t)], layout[unsigned(i)], trial.spots[0]
    own = facts[unsigned(i)]
    changed = enlist(trial, 0, i, old, _PATCH)

    # Find the other department that the step concerns: a flow partner, a neighbour, or a partner's neighbour.
    j = i
    is_outward = False
    if kind in (HOME, OUST):
        if not home.width:
            return 0
        copy(home, new)
        reshape(own, new, home.width, home.height, home.turn)
    elif ALIGN <= kind <= VISIT:
        if own.first_trip == own.last_trip:
            return 0
        trip = site.trips[_heavy_trip(own, _uniform(bits, 2))]
        j, is_outward = signed(trip.other), trip.outward
    if kind >= VISIT or (kind == INSERT and pick(bits, 3, 2)):
        centre = new if kind == OUST else layout[unsigned(j)]
        j = _neighbour(strips, t, centre, _reach_of(site, kind, _uniform(bits, 3)), i, j, draw(stream))
        if j < 0:
            return 0
    other = layout[unsigned(j)]

    bits = draw(stream)
    if kind == TWIST or (kind in (JUMP, BESIDE) and pick(bits, 0, 2)):
        _twist(own, new, other, axis, draw(stream))
    if kind in (SLIDE, TOW):
        if kind == TOW:
            changed = _enlist_partners(site, facts, layout, trial, stream)
        shift = (2 * way - 1) * _rounded(settings.longest_slide * _uniform(bits, 1) ** 2, settings.grain)
        for k in range(changed):
            put_along(trial.spots[k], axis, start_along(trial.spots[k], axis) + shift)
    elif kind == TWIST:
        _line_up(new, old, 0, signed(pick(bits, 1, 3)) / 2)
        _line_up(new, old, 1, signed(pick(bits, 2, 3)) / 2)
    elif kind == JUMP and own.last_room > own.first_room:
        room = site.rooms[own.first_room + signed(pick(bits, 1, own.last_room - own.first_room))]
        x = _uniform(bits, 2) * (room.right - room.left) - new.width / 2
        y = _uniform(bits, 3) * (room.bottom - room.top) - new.height / 2
        new.x, new.y = room.left + _rounded(x, settings.grain), room.top + _rounded(y, settings.grain)
    elif kind in (ALIGN, BESIDE):
        _align_points(own, new, other, is_outward, axis, 2 * site.leeway * (1 if pick(bits, 1, 2) else -1))
        if kind == BESIDE:
            _against(new, other, 1 - axis, way, site.path if pick(bits, 2, 8) else 0.0)
            edge = signed(pick(bits, 3, 4))
            if edge < 2:
                _line_up(new, other, axis, 1.0 * edge)
    elif kind == CLIMB:
        changed = _climb(site, t, layout, strips, trial, bits)
    elif kind == INSERT:
        changed = _insert(t, layout, strips, trial, j, axis, way, bits)
    elif kind == TOUCH:
        axis = _parting(old, other)
        _against(new, other, axis, 1 * (middle_along(old, axis) > middle_along(other, axis)), site.path * way)
    elif kind in (TRADE, MIRROR, STACK):
        changed = enlist(trial, changed, j, other, _PATCH)
        outline = _outline(old, other, trial.spots[MOST])
        if kind == MIRROR or (kind == STACK and pick(bits, 1, 4)):
            changed = _enlist_within(strips, t, layout, trial, changed, outline, _PATCH)
        if kind == STACK:
            _stack(facts, trial, changed, axis, 2 * way - 1)
        else:
            _mirror(facts, trial, changed, _parting(old, other) if kind == TRADE else axis, bits)
    elif kind in (VISIT, SWAP, OUST):
        changed = enlist(trial, changed, j, other, _PATCH)
        for k in range(1 if kind == OUST else 0, 2):
            _replace(facts[unsigned(trial.who[k])], trial.spots[k], old if k else other, draw(stream))
    return changed


@inlined
def _reach_of(site: Site, kind: int, uniform: float) -> float:
    """How far from a spot a step of this kind looks for a neighbour."""
    if kind == INSERT:
        return site.path + _ACROSS_A_PATH * site.side
    if kind == OUST:  # Only one that is well within the place.
        return -_NEXT_DOOR * site.side
    return site.side * (_NEXT_DOOR if kind in (TOUCH, TRADE) else _FARTHEST_NEIGHBOUR * uniform**2)


@inlined
def _enlist_partners(site: Site, facts: Records, layout: Records, trial: Trial, stream: Stream) -> int:
    """Add a few partners of the trial's first, or of each other. Returns how many the trial then has."""
    changed = 1
    for _ in range(1 + signed(pick(draw(stream), 0, _MOST_TOWED))):
        bits = draw(stream)
        leader = facts[unsigned(trial.who[pick(bits, 0, changed)])]
        j = signed(site.trips[_heavy_trip(leader, _uniform(bits, 1))].other)
        if facts[unsigned(j)].kind > FIXED:
            changed = enlist(trial, changed, j, layout[unsigned(j)], _PATCH)
    return changed


@inlined
def _align_points(
    facts: Record, new: Record, other: Record, is_outward: bool, axis: int, aside: float
) -> None:
    """Bring the two ends of a trip level along an axis, but for so much."""
    x, y = point(new, facts.out_u, facts.out_v) if is_outward else point(new, facts.in_u, facts.in_v)
    to_x, to_y = (other.in_x, other.in_y) if is_outward else (other.out_x, other.out_y)
    put_along(new, axis, aside + (new.y + to_y - y if axis else new.x + to_x - x))


@inlined
def _insert(
    t: int, layout: Records, strips: Strips, trial: Trial, j: int, axis: int, way: int, bits: Any
) -> int:
    """Take the trial's first out of its row, which mostly closes up, and insert it next to department j."""
    new, other = trial.spots[0], layout[unsigned(j)]
    towards = 1 if middle_along(other, axis) > middle_along(new, axis) else -1
    changed = close_up(strips, t, layout, trial, axis, towards, j) if pick(bits, 1, 4) else 1
    if trial.who[changed - 1] == j:
        _against(new, trial.spots[changed - 1], axis, 1 * (towards > 0), 0.0)
        return changed
    _against(new, other, axis, way, 0.0)
    _line_up(new, other, 1 - axis, 1.0 * pick(bits, 2, 2))
    return make_way(strips, t, layout, trial, changed, axis, 2 * way - 1)


@inlined
def _climb(site: Site, t: int, layout: Records, strips: Strips, trial: Trial, bits: Any) -> int:
    """Exchange what stands in a square round the trial's first with what stands there on another storey."""
    storeys, square = site.storeys, trial.spots[MOST]
    x, y = middle_along(trial.spots[0], 0), middle_along(trial.spots[0], 1)
    here = storey_at(storeys, x, y)
    climb = (here + 1 + signed(pick(bits, 0, storeys.top))) % (storeys.top + 1) - here
    square.width = square.height = site.side * _WIDEST_CLIMB * _uniform(bits, 1)
    changed = 1
    for storey in (here, here + climb):
        square.x = x - square.width / 2 + (storey - here) * storeys.pitch_x
        square.y = y - square.width / 2 + (storey - here) * storeys.pitch_y
        changed = _enlist_within(strips, t, layout, trial, changed, square, MOST)
    for k in range(changed):
        spot = trial.spots[k]
        storey = storey_at(storeys, middle_along(spot, 0), middle_along(spot, 1))
        way = climb if storey == here else -climb if storey == here + climb else 0
        spot.x, spot.y = spot.x + way * storeys.pitch_x, spot.y + way * storeys.pitch_y
    return changed


@inlined
def _rounded(length: float, grain: float) -> float:
    return float(np.ceil(length / grain) * grain) if grain else length


@inlined
def _uniform(bits: Any, quarter: int) -> float:
    return float(pick(bits, quarter, 2**16) / 2**16)


@inlined
def _heavy_trip(facts: Record, share: float) -> int:
    """One of a department's trips, more often one of the heavier."""
    return unsigned(
        facts.first_trip + signed(share * math.sqrt(share) * (facts.last_trip - facts.first_trip))
    )


@inlined
def _enlist_within(
    strips: Strips, t: int, layout: Records, trial: Trial, changed: int, outline: Record, most: int
) -> int:
    """Add those whose centres lie within an outline."""
    at = span(strips, outline, 0.0)
    for word in range(strips.sets.shape[1]):
        found = near(strips, t, word, at)
        while found:
            j, found = take(found, word)
            x, y = middle_along(layout[j], 0) - outline.x, middle_along(layout[j], 1) - outline.y
            if (min(x, y) > 0) & (x < outline.width) & (y < outline.height):
                changed = enlist(trial, changed, signed(j), layout[j], most)
    return changed


@inlined
def _neighbour(strips: Strips, t: int, spot: Record, margin: float, i: int, j: int, bits: Any) -> int:
    """Any one department near a spot other than i and j, or -1."""
    at = span(strips, spot, margin + spot.gap)
    chosen = -1
    highest = np.uint64(0)
    for word in range(strips.sets.shape[1]):
        found = near(strips, t, word, at)
        while found:
            k, found = take(found, word)
            lot = (np.uint64(k) * _HASH_INCREMENT ^ bits) * _HASH_MULTIPLIER
            better = (lot > highest) & (signed(k) != i) & (signed(k) != j)
            chosen, highest = signed(k) if better else chosen, lot if better else highest
    return chosen


@inlined
def _line_up(new: Record, other: Record, axis: int, share: float) -> None:
    """Bring two spots level at their starts (0), their ends (1) or anywhere between."""
    put_along(
        new, axis, start_along(other, axis) + (length_along(other, axis) - length_along(new, axis)) * share
    )


@inlined
def _against(new: Record, other: Record, axis: int, beyond: int, path: float) -> None:
    """Stand a spot before or beyond another, as near as their clearances and a path between them allow."""
    gap = max(new.gap, other.gap, path)
    offset = length_along(other, axis) + gap if beyond else -gap - length_along(new, axis)
    put_along(new, axis, start_along(other, axis) + offset)


@inlined
def _parting(one: Record, other: Record) -> int:
    """The axis along which two spots are the further apart."""
    across, down = reach(one, other)
    return 1 * (down < across)


@inlined
def _outline(one: Record, other: Record, outline: Record) -> Record:
    outline.x, outline.y = min(one.x, other.x), min(one.y, other.y)
    outline.width = max(one.x + one.width, other.x + other.width) - outline.x
    outline.height = max(one.y + one.height, other.y + other.height) - outline.y
    return outline


@inlined
def _twist(facts: Record, new: Record, other: Record, axis: int, bits: Any) -> None:
    """Turn a department. An area is more often made as long as another, or stretched if there is no other."""
    width, height = new.height, new.width
    turn = (signed(new.turn) + 1 + signed(pick(bits, 0, 3))) % 4
    if facts.kind == AREA and pick(bits, 1, 8):
        length = length_along(other, axis)
        if middle_along(new, 0) == middle_along(other, 0):
            length *= 1 + _MOST_STRETCH * _uniform(bits, 2) ** 4
        width = facts.area / length if axis else length
        height = facts.area / width
        turn = signed(new.turn)
    reshape(facts, new, width, height, 1.0 * turn)


@inlined
def _replace(facts: Record, new: Record, old: Record, bits: Any) -> None:
    """Put a department in another's place: mostly lying the same way, and mostly centre for centre."""
    if pick(bits, 0, 8):
        is_crosswise = (old.width - old.height) * (facts.least - facts.most) < 0
        reshape(facts, new, old.width, old.height, 2.0 * pick(bits, 1, 2) + is_crosswise)
    corner = signed(pick(bits, 3, 4))
    for axis in range(2):
        _line_up(new, old, axis, 0.5 if pick(bits, 2, 4) else 1.0 * (corner >> axis & 1))


@inlined
def _mirror(facts: Records, trial: Trial, changed: int, axis: int, bits: Any) -> None:
    """Mirror the departments along one axis of their outline, or now and then along both."""
    outline = trial.spots[MOST]
    quarter = pick(bits, 2, 4)
    for k in range(changed):
        spot, own = trial.spots[k], facts[unsigned(trial.who[k])]
        for along in range(2):
            if along == axis or quarter == 0:
                far_edge = start_along(spot, along) + length_along(spot, along)
                put_along(spot, along, 2 * middle_along(outline, along) - far_edge)
        # Points cannot be mirrored. Half a turn does as much for those that lie along the mirrored axis.
        if own.has_points & own.may_turn & (quarter < 2):
            spot.turn = (spot.turn + 2) % 4


@inlined
def _stack(facts: Records, trial: Trial, changed: int, axis: int, sign: int) -> None:
    """Stand the departments side by side across their outline, in their order along it or the reverse."""
    outline = trial.spots[MOST]
    breadth = length_along(outline, 1 - axis)
    total = 0.0
    for k in range(changed):
        spot, own = trial.spots[k], facts[unsigned(trial.who[k])]
        # A trial spot has no load yet, so that holds its rank. No two ranks are equal.
        spot.load = sign * (middle_along(spot, 0) + middle_along(spot, 1)) + EXACT * k * breadth
        length = own.area / breadth
        reshape(own, spot, breadth if axis else length, length if axis else breadth, spot.turn)
        total += length_along(spot, axis) + spot.gap
    for k in range(changed):
        spot = trial.spots[k]
        start = middle_along(outline, axis) + (spot.gap - total) / 2
        for m in range(changed):
            if trial.spots[m].load < spot.load:
                start += length_along(trial.spots[m], axis) + trial.spots[m].gap
        put_along(spot, axis, start)
        _line_up(spot, outline, 1 - axis, 0.5)
