"""Routes over the free floor: A* from door to door by way of corners, and a flood to see who is cut off."""

import math
from typing import Any

from floorshift.layout import Ints
from floorshift.layout.kernels import (
    BLOCK,
    TRIED,
    as_bits,
    greatest,
    inlined,
    least,
    least_lane,
    load_block,
    lowest_bit,
    signed,
    store,
    unsigned,
    where,
)
from floorshift_plugins.hall.coordinates.records import Record, Records
from floorshift_plugins.hall.coordinates.routing.nodes import (
    ALL,
    CORNERS,
    MOVED,
    gather_free,
    has_elbow,
    is_ride,
    seen_from,
    sees,
)
from floorshift_plugins.hall.coordinates.routing.router import (
    BEFORE,
    ESTIMATE,
    FAR,
    FREE,
    IN,
    LEG,
    LONGEST_ROUTE,
    NODE,
    OUT,
    SO_FAR,
    TO_GO,
    Router,
    Table,
    X,
    Y,
)

_EAGERNESS = 1.001
"""Many routes are equally short. Weighing the way still to go a little more makes A* finish one of them."""
_UNSEEN, _STACK, _ENDS = range(3)
"""The rows of the scratch, in a flood."""


@inlined
def find_route(router: Router, t: int, journey: Record, route: Ints, limit: float) -> float:
    """The length of a shortest route, or `FAR` if none is under the limit. It is stored last node first."""
    nodes, free = router.nodes[TRIED, t], router.free
    exits, entries = router.doors[journey.origin, OUT], router.doors[journey.destination, IN]
    best, bound, last, before = limit, FAR, -1, 0
    for a in range(exits, exits + router.sides):
        for b in range(entries, entries + router.sides if nodes[FREE, a] else 0):
            length = nodes[LEG, a] + _apart(nodes, a, b) + nodes[LEG, b] if nodes[FREE, b] else FAR
            bound = min(bound, length)
            if length < best and sees(nodes, a, b):
                best, last, before = length, b, -1 - a

    if bound < best - router.slack or (router.landings and last < 0):
        _begin(router, t, entries)
        nearest = FAR
        for a in range(exits, exits + router.sides):
            if nodes[FREE, a]:
                nearest = _relax(router, nodes, a, nodes[LEG, a], -1 - a)
        while nearest < best:
            corner = _take(free, nearest)
            node, so_far = signed(free[NODE, corner]), free[SO_FAR, corner]
            for b in range(entries, entries + router.sides):
                length = so_far + _apart(nodes, node, b) + nodes[LEG, b]
                if length < best and nodes[FREE, b] and sees(nodes, node, b):
                    best, last, before = length, b, corner
            _ride(router, nodes, node, so_far, corner)
            nearest = _relax(router, nodes, node, so_far, corner) if nearest < best else FAR
    if last < 0:
        return FAR

    route[0], stops = last, 1
    while before >= 0 and stops < LONGEST_ROUTE - 1:
        route[stops], stops, before = free[NODE, before], stops + 1, signed(free[BEFORE, before])
    route[stops], journey.stops = -1 - before, stops + 1 if before < 0 else 0
    return float(best)


@inlined
def is_intact(router: Router, t: int, route: Ints, stops: int) -> bool:
    """Whether a route is still what it was, after the changes to the marked nodes."""
    marks, marked = router.marks[t], 0
    for k in range(stops):
        marked |= marks[unsigned(route[k])]
    return not marked or (not marked & MOVED and follow(router, router.nodes[TRIED, t], route, stops) < FAR)


@inlined
def follow(router: Router, nodes: Table, route: Ints, stops: int) -> float:
    """The length of a route with its nodes as they now stand, or `FAR` if it is barred."""
    if not stops or not nodes[FREE, route[0]]:
        return FAR
    length = nodes[LEG, route[0]] + nodes[LEG, route[stops - 1]] + 0.0
    for k in range(1, stops):
        if is_ride(router, route[k - 1], route[k]):
            length += _ride_length(router, nodes, route[k - 1], route[k])
        elif nodes[FREE, route[k]] and sees(nodes, route[k - 1], route[k]):
            length += _apart(nodes, route[k - 1], route[k])
        else:
            return FAR
    return float(length)


@inlined
def turns(router: Router, nodes: Table, route: Ints, stops: int) -> int:
    """The fewest turns with which a route can be driven, from the one department's point to the other's."""
    heading = (route[0] - router.first_door) % 2
    across, down = heading, 1 - heading
    for k in range(1, stops):
        tail, head = route[k - 1], route[k]
        is_wide = abs(nodes[X, head] - nodes[X, tail]) > router.slack
        is_deep = abs(nodes[Y, head] - nodes[Y, tail]) > router.slack
        if is_ride(router, tail, head):
            across = down = min(across, down)
        elif is_wide and is_deep:
            ends_down = across + 1 if has_elbow(nodes, tail, head, 0) else LONGEST_ROUTE
            across, down = down + 1 if has_elbow(nodes, tail, head, 1) else LONGEST_ROUTE, ends_down
        elif is_wide or is_deep:
            across, down = across + is_deep * LONGEST_ROUTE, down + is_wide * LONGEST_ROUTE
        across, down = min(across, down + 1), min(down, across + 1)
    return int(down if (route[stops - 1] - router.first_door) % 2 else across)


@inlined
def straight_length(router: Router, nodes: Table, route: Ints, stops: int) -> float:
    """The length of a route in straight lines from node to node."""
    length = 0.0
    for k in range(1, stops):
        tail, head = route[k - 1], route[k]
        if is_ride(router, tail, head):
            length += _ride_length(router, nodes, tail, head)
        else:
            length += math.sqrt(
                (nodes[X, head] - nodes[X, tail]) ** 2 + (nodes[Y, head] - nodes[Y, tail]) ** 2
            )
    return length


@inlined
def count_cut_off(router: Router, t: int, facts: Records) -> int:
    """How many departments do not have both their ends on that part of the free floor which joins most."""
    present = 0
    for own in facts:
        present += own.kind > 0
    gather_free(router, t)
    free, unseen, stack, ends = (
        router.free,
        router.scratch[_UNSEEN],
        router.scratch[_STACK],
        router.scratch[_ENDS],
    )
    corners, count, most = router.counts[CORNERS], router.counts[ALL], 0
    blocks = (count + BLOCK - 1) // BLOCK
    for block in range(blocks):
        unseen[block] = 2**BLOCK - 1
    for seed in range(corners, count):
        if 2 * most >= present or not unseen[seed // BLOCK] >> seed % BLOCK & 1:
            continue
        for i in range(len(router.doors)):
            ends[i] = 0
        stack[0], height, connected = seed, 1, 0
        while height and connected < present:
            height -= 1
            here = stack[height]
            for other in range(min(router.landings, corners) if here < router.landings else 0):
                is_unseen = unseen[other // BLOCK] >> other % BLOCK & 1
                if is_unseen and is_ride(router, signed(free[NODE, here]), signed(free[NODE, other])):
                    unseen[other // BLOCK] ^= 1 << other % BLOCK
                    stack[height], height = other, height + 1
            for block in range(blocks):
                bits = unseen[block] and as_bits(seen_from(free, here, free, block * BLOCK)) & unseen[block]
                unseen[block] ^= bits
                while bits:
                    reached, bits = block * BLOCK + lowest_bit(bits), bits & (bits - 1)
                    if reached < corners:
                        stack[height], height = reached, height + 1
                    else:
                        connected += _completes(router, ends, signed(free[NODE, reached]))
        most = max(most, connected)
    return present - most if present > 1 else 0


@inlined
def _completes(router: Router, ends: Ints, door: int) -> bool:
    """Note that a door is reached. Returns whether that completes the two ends of its department."""
    i = router.owner[door]
    had = ends[i]
    ends[i] |= (door < router.doors[i, IN] + router.sides) + 2 * (door >= router.doors[i, OUT])
    return bool(had != 3 and ends[i] == 3)


@inlined
def _apart(nodes: Table, one: int, other: int) -> float:
    a, b = unsigned(one), unsigned(other)
    return float(abs(nodes[X, a] - nodes[X, b]) + abs(nodes[Y, a] - nodes[Y, b]))


@inlined
def _ride_length(router: Router, nodes: Table, one: int, other: int) -> float:
    return float(abs(nodes[LEG, one] - nodes[LEG, other]) + 2 * router.half)


@inlined
def _all_apart(x: float, y: float, others: Table, first: int) -> Any:
    xs, ys = load_block(others, (X, first)), load_block(others, (Y, first))
    return greatest(xs - x, x - xs) + greatest(ys - y, y - ys)


@inlined
def _begin(router: Router, t: int, entries: int) -> None:
    """Set every corner as not yet reached, with its distance in plan from the nearest of these doors."""
    gather_free(router, t)
    nodes, free, storeys = router.nodes[TRIED, t], router.free, router.storeys
    for first in range(0, router.counts[CORNERS], BLOCK):
        to_go = far = load_block(free, (X, first)) * 0.0 + FAR
        for b in range(entries, entries + router.sides):
            for climb in range(-storeys.top, storeys.top + 1 if nodes[FREE, b] else -storeys.top):
                x, y = nodes[X, b] + climb * storeys.pitch_x, nodes[Y, b] + climb * storeys.pitch_y
                to_go = least(to_go, _all_apart(x, y, free, first) + nodes[LEG, b])
        store(free, (TO_GO, first), to_go * _EAGERNESS)
        store(free, (SO_FAR, first), far)
        store(free, (ESTIMATE, first), far)


@inlined
def _relax(router: Router, nodes: Table, node: int, so_far: float, name: int) -> float:
    """Offer each corner that a node sees the way through it. Returns the least estimate of any that waits."""
    free = router.free
    nearest = load_block(free, (X, 0)) * 0.0 + FAR
    for first in range(0, router.counts[CORNERS], BLOCK):
        known = load_block(free, (SO_FAR, first))
        offered = _all_apart(nodes[X, node], nodes[Y, node], free, first) + so_far
        better = seen_from(nodes, node, free, first) & (offered + router.slack < known)
        estimates = where(
            better, offered + load_block(free, (TO_GO, first)), load_block(free, (ESTIMATE, first))
        )
        store(free, (SO_FAR, first), where(better, offered, known))
        store(free, (BEFORE, first), where(better, known * 0.0 + name, load_block(free, (BEFORE, first))))
        store(free, (ESTIMATE, first), estimates)
        nearest = least(nearest, estimates)
    return float(least_lane(nearest))


@inlined
def _ride(router: Router, nodes: Table, node: int, so_far: float, name: int) -> None:
    """If a node is a landing, offer its lift's others the way through it. Landings lead the free nodes."""
    free = router.free
    for other in range(min(router.landings, router.counts[CORNERS]) if node < router.landings else 0):
        landing = signed(free[NODE, other])
        offered = so_far + _ride_length(router, nodes, node, landing)
        if is_ride(router, node, landing) and offered + router.slack < free[SO_FAR, other]:
            free[SO_FAR, other], free[BEFORE, other] = offered, name
            free[ESTIMATE, other] = offered + free[TO_GO, other]


@inlined
def _take(free: Table, estimate: float) -> int:
    """The corner that waits with this estimate. It waits no longer."""
    first, bits = -BLOCK, 0
    while not bits:
        first += BLOCK
        bits = as_bits(load_block(free, (ESTIMATE, first)) <= estimate)
    corner = first + lowest_bit(bits)
    free[ESTIMATE, corner] = 2 * FAR
    return corner
