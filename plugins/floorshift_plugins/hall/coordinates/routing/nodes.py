"""Keep the blockers and the nodes up to date as departments move."""

from typing import Any

from floorshift.layout.kernels import (
    BLOCK,
    NOW,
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
from floorshift_plugins.hall.coordinates.records import Record
from floorshift_plugins.hall.coordinates.routing.router import (
    BOTTOM,
    FAR,
    FREE,
    IN,
    LEFT,
    LEG,
    NODE,
    OUT,
    RIGHT,
    TOP,
    Router,
    Table,
    X,
    Y,
)
from floorshift_plugins.hall.coordinates.storeys import storey_at

LOOKED_AT, MOVED = 1, 2
"""The marks of a node that a step has touched."""
CORNERS, ALL, PERIOD = range(3)
"""The entries of `Router.counts`."""


@inlined
def put_department(router: Router, t: int, i: int, spot: Record) -> None:
    """Move a department's blocker, corners and doors. The nodes that this may change are marked."""
    if spot.width > 0 and spot.height > 0:
        _put_blocker(router, t, router.obstacles + i, spot)
    _put_doors(router, t, i, IN, spot, spot.in_x, spot.in_y)
    if router.doors[i, OUT] != router.doors[i, IN]:
        _put_doors(router, t, i, OUT, spot, spot.out_x, spot.out_y)


@inlined
def put_point(router: Router, t: int, node: int, x: float, y: float) -> None:
    """In a block layout, put a department's one door on whichever side of its point is free."""
    nodes = router.nodes[TRIED, t]
    x, y = _within_walls(router, x, y)
    for diagonal in range(4):
        across, down = _signs(diagonal)
        _put_node(router, t, node, x + across * router.half, y + down * router.half)
        look(router, router.blockers[TRIED, t], nodes, node)
        if nodes[FREE, node]:
            break


@inlined
def look(router: Router, blockers: Table, nodes: Table, node: int) -> None:
    """Find whether the vehicle can stand at a node, and how far it can go from there without turning."""
    x, y, inset = nodes[X, node], nodes[Y, node], router.half - router.slack
    left, top = router.walls[LEFT] + inset, router.walls[TOP] + inset
    right, bottom = router.walls[RIGHT] - inset, router.walls[BOTTOM] - inset
    covered = 1 * ((x < left) | (x > right) | (y < top) | (y > bottom))
    zeros = load_block(blockers, (LEFT, 0)) * 0.0
    to_left, to_top, to_right, to_bottom = zeros + left, zeros + top, zeros + right, zeros + bottom
    for b in range(0, blockers.shape[1], BLOCK):
        lefts, tops = load_block(blockers, (LEFT, b)), load_block(blockers, (TOP, b))
        rights, bottoms = load_block(blockers, (RIGHT, b)), load_block(blockers, (BOTTOM, b))
        beside, above_or_below = (tops < y) & (y < bottoms), (lefts < x) & (x < rights)
        covered |= as_bits(beside & above_or_below)
        to_left = where(beside & (rights <= x), greatest(to_left, rights), to_left)
        to_right = where(beside & (x <= lefts), least(to_right, lefts), to_right)
        to_top = where(above_or_below & (bottoms <= y), greatest(to_top, bottoms), to_top)
        to_bottom = where(above_or_below & (y <= tops), least(to_bottom, tops), to_bottom)
    nodes[FREE, node] = not covered
    if covered:
        nodes[LEFT, node] = nodes[RIGHT, node] = x
        nodes[TOP, node] = nodes[BOTTOM, node] = y
    else:
        nodes[LEFT, node], nodes[RIGHT, node] = -least_lane(zeros - to_left), least_lane(to_right)
        nodes[TOP, node], nodes[BOTTOM, node] = -least_lane(zeros - to_top), least_lane(to_bottom)


@inlined
def has_elbow(nodes: Table, tail: int, head: int, axis: int) -> bool:
    """Whether the vehicle can go from one free node along an axis, and then along the other to a second."""
    a, b = unsigned(head if axis else tail), unsigned(tail if axis else head)
    across = (nodes[LEFT, a] <= nodes[X, b]) & (nodes[X, b] <= nodes[RIGHT, a])
    return bool(across & (nodes[TOP, b] <= nodes[Y, a]) & (nodes[Y, a] <= nodes[BOTTOM, b]))


@inlined
def sees(nodes: Table, one: int, other: int) -> bool:
    """Whether an elbow of either kind joins two free nodes."""
    return has_elbow(nodes, one, other, 0) | has_elbow(nodes, one, other, 1)


@inlined
def is_ride(router: Router, one: int, other: int) -> bool:
    """Whether two nodes are doors of one lift, on different storeys."""
    apart = one // 4 - other // 4
    return bool(max(one, other) < router.landings and apart != 0 and apart % len(router.storeys.lifts) == 0)


@inlined
def seen_from(nodes: Table, node: int, others: Table, first: int) -> Any:
    """`sees`, for a block of other nodes."""
    x, y = nodes[X, node], nodes[Y, node]
    xs, ys = load_block(others, (X, first)), load_block(others, (Y, first))
    across = (nodes[LEFT, node] <= xs) & (xs <= nodes[RIGHT, node])
    then_down = (load_block(others, (TOP, first)) <= y) & (y <= load_block(others, (BOTTOM, first)))
    down = (nodes[TOP, node] <= ys) & (ys <= nodes[BOTTOM, node])
    then_across = (load_block(others, (LEFT, first)) <= x) & (x <= load_block(others, (RIGHT, first)))
    return (across & then_down) | (down & then_across)


@inlined
def gather_free(router: Router, t: int) -> None:
    """Fill the table of free nodes, unless it has this period's already. Most nodes are covered."""
    t = 0 if router.is_block else t
    if router.counts[PERIOD] == t:
        return
    nodes, free, count = router.nodes[TRIED, t], router.free, 0
    for first in range(0, nodes.shape[1], BLOCK):
        if first == router.first_door:
            count = router.counts[CORNERS] = _pad(free, count, router.landings)
        bits = as_bits(load_block(nodes, (FREE, first)) == 1.0)
        while bits:
            node, bits = unsigned(first + lowest_bit(bits)), bits & (bits - 1)
            for row in range(FREE):
                free[row, unsigned(count)] = nodes[row, node]
            free[NODE, unsigned(count)] = node
            count += 1
    _pad(free, count, router.landings)
    router.counts[ALL], router.counts[PERIOD] = count, t


@inlined
def _pad(free: Table, count: int, landings: int) -> int:
    """Fill up a block with nodes that nothing sees or rides to. Returns where the next begins."""
    nowhere = load_block(free, (X, count)) * 0.0 + FAR
    store(free, (X, count), nowhere)
    store(free, (Y, count), nowhere)
    store(free, (NODE, count), nowhere * 0.0 + landings)
    return (count + BLOCK - 1) // BLOCK * BLOCK


@inlined
def copy_touched(router: Router, t: int, source: int) -> None:
    """Make the other version of the touched nodes like this one, and clear their marks."""
    nodes = router.nodes
    for k in range(router.tallies[TRIED, t].touched):
        node = unsigned(router.touched[t, k])
        router.marks[t, node] = 0
        for row in range(nodes.shape[2]):
            nodes[1 - source, t, row, node] = nodes[source, t, row, node]
    router.tallies[TRIED, t].touched = router.tallies[NOW, t].touched = 0


@inlined
def _put_blocker(router: Router, t: int, b: int, spot: Record) -> None:
    blockers, reach = router.blockers[TRIED, t], router.half - router.slack
    _touch_those_facing(router, t, blockers, b)
    blockers[LEFT, b], blockers[RIGHT, b] = spot.x - reach, spot.x + spot.width + reach
    blockers[TOP, b], blockers[BOTTOM, b] = spot.y - reach, spot.y + spot.height + reach
    _touch_those_facing(router, t, blockers, b)
    for corner in range(4 if router.first_door else 0):
        across, down = _signs(corner)
        x = spot.x + spot.width / 2 + across * (spot.width / 2 + router.half)
        y = spot.y + spot.height / 2 + down * (spot.height / 2 + router.half)
        _put_node(router, t, router.landings + 4 * b + corner, x, y)


@inlined
def _put_doors(router: Router, t: int, i: int, end: int, spot: Record, x: float, y: float) -> None:
    depths = (x - spot.x, y - spot.y, spot.x + spot.width - x, spot.y + spot.height - y)
    deepest = min(depths) + 2 * router.slack if router.given[i, end] else FAR
    if not (spot.width and spot.height):
        x, y = _within_walls(router, x, y)
    for side in range(4):
        node, leg = router.doors[i, end] + side, depths[side] + router.half
        outward = leg if side >= RIGHT else -leg
        if depths[side] > deepest:
            _put_node(router, t, node, FAR, FAR)
        else:
            _put_node(router, t, node, x + outward * (1 - side % 2), y + outward * (side % 2))
        router.nodes[TRIED, t, LEG, node] = leg


@inlined
def _within_walls(router: Router, x: float, y: float) -> tuple[float, float]:
    """The nearest point within the walls of its storey."""
    walls, storeys = router.walls, router.storeys
    below = storey_at(storeys, x, y)
    above = storeys.top - below
    x = min(max(x, walls[LEFT] + below * storeys.pitch_x), walls[RIGHT] - above * storeys.pitch_x)
    return x, min(max(y, walls[TOP] + below * storeys.pitch_y), walls[BOTTOM] - above * storeys.pitch_y)


@inlined
def _put_node(router: Router, t: int, node: int, x: float, y: float) -> None:
    router.nodes[TRIED, t, X, node], router.nodes[TRIED, t, Y, node] = x, y
    _touch(router, t, node, MOVED)


@inlined
def _touch(router: Router, t: int, node: int, mark: int) -> None:
    tally, marks = router.tallies[TRIED, t], router.marks[t]
    if not marks[node]:
        router.touched[t, tally.touched] = node
        tally.touched += 1
    marks[node] |= mark


@inlined
def _touch_those_facing(router: Router, t: int, blockers: Table, b: int) -> None:
    """Mark the nodes that lie in a blocker, or whose reach runs into it."""
    left, top, right, bottom = blockers[LEFT, b], blockers[TOP, b], blockers[RIGHT, b], blockers[BOTTOM, b]
    nodes = router.nodes[TRIED, t]
    for first in range(0, nodes.shape[1], BLOCK):
        xs, ys = load_block(nodes, (X, first)), load_block(nodes, (Y, first))
        across = (load_block(nodes, (LEFT, first)) <= right) & (left <= load_block(nodes, (RIGHT, first)))
        down = (load_block(nodes, (TOP, first)) <= bottom) & (top <= load_block(nodes, (BOTTOM, first)))
        bits = as_bits((across & (top < ys) & (ys < bottom)) | (down & (left < xs) & (xs < right)))
        while bits:
            _touch(router, t, first + lowest_bit(bits), LOOKED_AT)
            bits &= bits - 1


@inlined
def _signs(diagonal: int) -> tuple[int, int]:
    return signed(2 * (diagonal & 1) - 1), signed((diagonal & 2) - 1)
