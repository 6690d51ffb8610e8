"""The changes that a walk tries. Each is drawn in one period, and gives a few departments trial spots."""

import math
from typing import Any

import numpy as np

from floorshift.layout.kernels import Stream, draw, inlined, pick, signed, unsigned
from floorshift_plugins.hall.coordinates.fitting import copy, reshape
from floorshift_plugins.hall.coordinates.records import Record, Records
from floorshift_plugins.hall.coordinates.rows import close_up, make_way
from floorshift_plugins.hall.coordinates.site import AREA, FIXED, Site
from floorshift_plugins.hall.coordinates.spots import (
    length_along,
    middle_along,
    point,
    put_along,
    reach,
    start_along,
)
from floorshift_plugins.hall.coordinates.strips import Strips, near, span, take
from floorshift_plugins.hall.coordinates.trial import MOST, Trial, enlist

SLIDE, TWIST, JUMP, HOME, ALIGN, BESIDE, INSERT, TOW, VISIT, TOUCH, SWAP, TRADE, MIRROR, STACK, OUST = range(
    15
)
"""A department may:

slide a little, turn or change shape, jump anywhere, or go home to where it is in another period or today;
align with a flow partner, stand beside one, leave its row to be inserted by one, tow some along, or visit one
in exchange for its neighbour;
touch a neighbour, swap with one centre for centre, or trade places within the outline of the two;
mirror a patch of neighbours, or stack them side by side;
go home and oust whoever is there, who takes its place.
"""

_PATCH = 6
"""The most departments that are towed, mirrored or stacked together."""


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
    dials: Record,
) -> int:
    """Draw a step for department i. Returns how many departments it changes, which may be none."""
    bits, more = draw(stream), draw(stream)
    coins, u, v = signed(pick(bits, 0, 2**16)), _share(bits, 1), _share(bits, 2)
    axis, way, line, coins = coins & 1, coins >> 1 & 1, coins >> 2 & 3, coins >> 4
    facts, old, new, j = site.facts[unsigned(t)], layout[unsigned(i)], trial.spots[0], i
    own, outward, changed = facts[unsigned(i)], False, enlist(trial, 0, i, old, _PATCH)

    if kind in (HOME, OUST):
        if not home.width:
            return 0
        copy(home, new)
        reshape(own, new, home.width, home.height, home.turn)
    elif ALIGN <= kind <= VISIT:
        if own.first_trip == own.last_trip:
            return 0
        trip = site.trips[_heavy_trip(own, v)]
        j, outward = signed(trip.other), trip.outward
    if kind >= VISIT:
        far = 1.2 * _share(bits, 3) ** 2 if kind in (VISIT, SWAP, MIRROR, STACK) else 0.1
        centre = new if kind == OUST else layout[unsigned(j)]
        j = _neighbour(strips, t, centre, site.side * (-0.1 if kind == OUST else far), i, j, more)
        if j < 0:
            return 0
    other = layout[unsigned(j)]

    if kind == TWIST or (kind in (JUMP, BESIDE) and coins & 1):
        _twist(own, new, other, axis, _share(more, 0), coins >> 1)
    if kind in (SLIDE, TOW):
        for k in range(1 + line if kind == TOW else 0):
            leader = facts[unsigned(trial.who[pick(more, k, changed)])]
            j = signed(site.trips[_heavy_trip(leader, _share(draw(stream), 0))].other)
            if facts[unsigned(j)].kind > FIXED:
                changed = enlist(trial, changed, j, layout[unsigned(j)], _PATCH)
        for k in range(changed):
            put_along(
                trial.spots[k],
                axis,
                start_along(trial.spots[k], axis)
                + (2 * way - 1) * _rounded(dials.stride * u * u, dials.grain),
            )
    elif kind == TWIST:
        _line_up(new, old, 0, signed(pick(more, 1, 3)) / 2)
        _line_up(new, old, 1, signed(pick(more, 2, 3)) / 2)
    elif kind == JUMP and own.last_room > own.first_room:
        room = site.rooms[own.first_room + signed(pick(more, 1, own.last_room - own.first_room))]
        new.x = room.left + _rounded(u * (room.right - room.left) - new.width / 2, dials.grain)
        new.y = room.top + _rounded(v * (room.bottom - room.top) - new.height / 2, dials.grain)
    elif kind in (ALIGN, BESIDE):
        x, y = point(new, own.out_u, own.out_v) if outward else point(new, own.in_u, own.in_v)
        to_x, to_y = (other.in_x, other.in_y) if outward else (other.out_x, other.out_y)
        aside = 2 * site.leeway * ((coins >> 7 & 1) * 2 - 1)
        put_along(new, axis, aside + (new.y + to_y - y if axis else new.x + to_x - x))
        if kind == BESIDE:
            _against(new, other, 1 - axis, way, site.path * (coins >> 8 & 7 > 0))
            if line > 1:
                _line_up(new, other, axis, line - 2.0)
    elif kind == INSERT:
        changed = _insert(site, t, layout, strips, trial, j, axis, way, coins, more)
    elif kind == TOUCH:
        axis = _parting(old, other)
        _against(new, other, axis, 1 * (middle_along(old, axis) > middle_along(other, axis)), site.path * way)
    elif kind >= VISIT:
        changed = enlist(trial, changed, j, other, _PATCH)
        if kind in (TRADE, MIRROR, STACK):
            outline = _outline(old, other, trial.spots[MOST])
            if kind == TRADE:
                axis = _parting(old, other)
            elif kind == MIRROR or line:
                changed = _enlist_within(strips, t, layout, trial, changed, outline)
            if kind == STACK:
                _stack(facts, trial, changed, axis, 2 * way - 1)
            for k in range(0 if kind == STACK else changed):
                _mirror(facts[unsigned(trial.who[k])], trial.spots[k], outline, axis, coins & 3)
        else:
            for k in range(1 if kind == OUST else 0, 2):
                _replace(facts[unsigned(trial.who[k])], trial.spots[k], old if k else other, coins >> 6 * k)
    return changed


@inlined
def _insert(
    site: Site,
    t: int,
    layout: Records,
    strips: Strips,
    trial: Trial,
    partner: int,
    axis: int,
    way: int,
    coins: int,
    bits: Any,
) -> int:
    """Take the trial's first out of its row, and insert it next to a partner or to a neighbour of that."""
    i, new = signed(trial.who[0]), trial.spots[0]
    j = (
        partner
        if coins & 1
        else _neighbour(strips, t, layout[unsigned(partner)], site.path + 0.5 * site.side, i, partner, bits)
    )
    if j < 0:
        return 0
    other = layout[unsigned(j)]
    towards = 1 if middle_along(other, axis) > middle_along(new, axis) else -1
    changed = close_up(strips, t, layout, trial, axis, towards, j) if coins & 6 else 1
    if trial.who[changed - 1] == j:
        _against(new, trial.spots[changed - 1], axis, 1 * (towards > 0), 0.0)
        return changed
    _against(new, other, axis, way, 0.0)
    _line_up(new, other, 1 - axis, 1.0 * (coins >> 3 & 1))
    return make_way(strips, t, layout, trial, changed, axis, 2 * way - 1)


@inlined
def _rounded(length: float, grain: float) -> float:
    return float(np.ceil(length / grain) * grain) if grain else length


@inlined
def _share(bits: Any, quarter: int) -> float:
    return float(pick(bits, quarter, 2**16) / 2**16)


@inlined
def _heavy_trip(facts: Record, share: float) -> int:
    """One of a department's trips, more often one of the heavier."""
    return unsigned(
        facts.first_trip + signed(share * math.sqrt(share) * (facts.last_trip - facts.first_trip))
    )


@inlined
def _enlist_within(
    strips: Strips, t: int, layout: Records, trial: Trial, changed: int, outline: Record
) -> int:
    """Add those whose centres lie within an outline."""
    at = span(strips, outline, 0.0)
    for word in range(strips.sets.shape[1]):
        found = near(strips, t, word, at)
        while found:
            j, found = take(found, word)
            x, y = middle_along(layout[j], 0) - outline.x, middle_along(layout[j], 1) - outline.y
            if (min(x, y) > 0) & (x < outline.width) & (y < outline.height):
                changed = enlist(trial, changed, signed(j), layout[j], _PATCH)
    return changed


@inlined
def _neighbour(strips: Strips, t: int, spot: Record, margin: float, i: int, j: int, bits: Any) -> int:
    """Any one department near a spot other than i and j, or -1."""
    at, chosen, highest = span(strips, spot, margin + spot.gap), -1, np.uint64(0)
    for word in range(strips.sets.shape[1]):
        found = near(strips, t, word, at)
        while found:
            k, found = take(found, word)
            lot = (np.uint64(k) * np.uint64(0x9E3779B97F4A7C15) ^ bits) * np.uint64(0xBF58476D1CE4E5B9)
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
def _twist(facts: Record, new: Record, other: Record, axis: int, share: float, coins: int) -> None:
    """Turn a department. An area is more often stretched, or else made as long as another."""
    width, height, turn = new.height, new.width, (signed(new.turn) + 1 + coins % 3) & 3
    if facts.kind == AREA and coins & 7:
        length = length_along(other, axis) * (
            1 + 3 * share**4 if middle_along(new, 0) == middle_along(other, 0) else 1.0
        )
        width = facts.area / length if axis else length
        height, turn = facts.area / width, signed(new.turn)
    reshape(facts, new, width, height, turn * 1.0)


@inlined
def _replace(facts: Record, new: Record, old: Record, coins: int) -> None:
    """Put a department in another's place, as a rule lying the same way, and centre for centre."""
    if coins & 7:
        crosswise = (old.width - old.height) * (facts.least - facts.most) < 0
        reshape(facts, new, old.width, old.height, (coins & 2) + 1.0 * crosswise)
    for axis in range(2):
        _line_up(new, old, axis, 0.5 if coins & 24 else 1.0 * (coins >> 5 * axis & 1))


@inlined
def _mirror(facts: Record, spot: Record, outline: Record, axis: int, coins: int) -> None:
    """Mirror a spot along one axis of an outline, or now and then along both, which is half a turn."""
    for along in range(2):
        if along == axis or not coins:
            put_along(
                spot,
                along,
                2 * middle_along(outline, along) - start_along(spot, along) - length_along(spot, along),
            )
    # Points cannot be mirrored. Half a turn does as much for those that lie along the mirrored axis.
    if facts.has_points & facts.may_turn & (coins < 2):
        spot.turn = 1.0 * (signed(spot.turn) ^ 2)


@inlined
def _stack(facts: Records, trial: Trial, changed: int, axis: int, way: int) -> None:
    """Stand the departments side by side across their outline, in their order along it or the reverse."""
    outline, total = trial.spots[MOST], 0.0
    breadth = length_along(outline, 1 - axis)
    for k in range(changed):
        spot, own = trial.spots[k], facts[unsigned(trial.who[k])]
        spot.load, length = (
            way * (middle_along(spot, 0) + middle_along(spot, 1)) + 1e-9 * k * breadth,
            own.area / breadth,
        )
        reshape(own, spot, breadth if axis else length, length if axis else breadth, spot.turn)
        total += length_along(spot, axis) + spot.gap
    for k in range(changed):
        spot = trial.spots[k]
        start = middle_along(outline, axis) + (spot.gap - total) / 2
        for m in range(changed):
            start += (length_along(trial.spots[m], axis) + trial.spots[m].gap) * (
                trial.spots[m].load < spot.load
            )
        put_along(spot, axis, start)
        _line_up(spot, outline, 1 - axis, 0.5)
