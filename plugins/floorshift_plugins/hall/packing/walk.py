"""Anneal footprints on a crowded floor, by guided local search (Voudouris and Tsang, 1999).

Machines overlap at a penalty. The weight of a pair grows while they overlap and fades once they do not, which
breaks up the jams in which plain annealing freezes. Now and then a copy of the layout is pushed apart. If
that fits on the floor it is legal, and may be the best.
"""

from typing import Any, NamedTuple

import numpy as np

from floorshift.layout import Ints
from floorshift.layout.kernels import (
    BLOCK,
    VARIATES,
    State,
    annealer,
    draw,
    draw_threshold,
    greatest,
    inlined,
    lane_sum,
    least,
    load_block,
    padded_zeros,
    pick,
    signed,
    store,
    unsigned,
)
from floorshift_plugins.hall.coordinates.records import Records, filled, record
from floorshift_plugins.hall.packing.boxes import (
    CENTRE,
    FAR,
    GAP,
    HALF,
    HIGH,
    LOW,
    MAY_TURN,
    Boxes,
    against,
    gaps_to,
    handling,
    nearest,
    part,
)
from floorshift_plugins.hall.sketches import Table

SLIDE, TURN, TOUCH, BESIDE, TRADE, SWAP = range(6)
"""A machine may slide, turn, touch a neighbour or stand beside another. Two neighbours may trade places
within their outline, and any two may swap."""
_KINDS = np.repeat([SLIDE, TURN, TOUCH, BESIDE, TRADE, SWAP], [5, 4, 5, 4, 3, 5])
_BATCH = 8
"""So many steps in a row are of one kind, which lets the processor foresee the branches."""
_LONGEST_SLIDE = 0.35
_NEXT_DOOR, _NEARBY = 0.5, 2.0
"""How far from a machine a step looks for another."""

SETTINGS = record(f4="weight growth fading", f8="cost overlap best_cost", i8="attempts")
"""weight: that of any overlap.
growth, fading: each pair's factor on the weight grows by the one share while they overlap, and always loses
the other share of what it has above 1.
cost, overlap: that of handling, and the size of all overlaps, at the last adjustment.
"""
_LEAST_LENGTH = 0.27
"""An overlap's size is its depth times its length, plus this, so that corners do not overlap for nothing."""
_FULL_GROWTH = 0.018
"""A smaller overlap than this makes its pair's factor grow in proportion."""
_MOST_FACTOR = 100
_MARGIN = 0.04
"""Machines keep so far from the walls. The last small overlaps then vanish when they are pushed apart."""
_HOPEFUL = 0.2
"""No attempt is made to push a layout apart that has more overlap than this for each machine."""


class Packing(NamedTuple):
    """Where a walk stands, and what it works in."""

    boxes: Boxes
    factors: Table
    """Machines × columns. A machine's own is 0."""
    partners: Ints
    """2 × pairs: the machines that have a flow, or all if none has."""
    settings: Records
    before: Table
    """The two machines of a step, as they stood."""
    best: Table
    parted: Table
    orders: Ints
    ends: Table
    """The last three are for `part`."""


def new_packing(boxes: Boxes) -> Packing:
    """A walk that stands where the boxes do, and has seen no legal layout."""
    count, table = len(boxes.flows), boxes.table
    factors = padded_zeros(boxes.flows.shape, np.float32, BLOCK)
    factors[:, : boxes.columns] = 1 - np.eye(count, boxes.columns)
    has_flow = boxes.flows[:, :count] != 0
    return Packing(
        boxes,
        factors,
        np.array(np.nonzero(has_flow | ~has_flow.any()), np.int32),
        filled(SETTINGS, 1, best_cost=np.inf),
        np.zeros((2, LOW), np.float32),
        table.copy(),
        table.copy(),
        np.tile(np.arange(boxes.columns, dtype=np.int32), (2, 1)),
        np.zeros((2, table.shape[1]), np.float32),
    )


@inlined
def take_packing_steps(state: State, most: int, temperature: float, packing: Packing) -> int:
    """Take a few steps of one kind."""
    boxes, table, before = packing.boxes, packing.boxes.table, packing.before
    kind = _KINDS[pick(draw(state.stream), 0, len(_KINDS))]
    for _ in range(min(most, _BATCH)):
        bits = draw(state.stream)
        i, j = _draw_pair(packing, kind, bits, draw(state.stream))
        for field in range(LOW):
            before[0, field], before[1, field] = table[field, i], table[field, j]
        rise, choices = 0.0, draw(state.stream)
        for k in range(2 if kind >= TRADE else 1):
            mover = j if k else i
            new = _proposed(kind, before[k], before[1 - k], table[MAY_TURN, mover] > 0, choices, k)
            rise += _move(boxes, packing.factors, packing.settings[0].weight, mover, *new)
        if rise >= draw_threshold(temperature, VARIATES, bits):
            for field in range(LOW):
                table[field, j], table[field, i] = before[1, field], before[0, field]
    return min(most, _BATCH)


@inlined
def _adapt_factors(state: State, temperature: float, neighbourhood: Any) -> None:
    """Adjust each pair's factor, and see whether the layout can be pushed apart into a new best."""
    (packing,) = neighbourhood
    boxes, table, settings = packing.boxes, packing.boxes.table, packing.settings[0]
    total = cost = 0.0
    for i in range(len(packing.factors)):
        box = _box(table, i)
        for at in range(0, boxes.columns, BLOCK):
            trips, sizes = _meeting(table, at, gaps_to(table, at, i), *box)
            factors = load_block(packing.factors, (i, at))
            is_pair = least(factors, 1)
            growth = least(sizes * (1 / _FULL_GROWTH), 1) * settings.growth
            factors = factors + factors * growth - (factors - is_pair) * settings.fading
            store(packing.factors, (i, at), least(factors, _MOST_FACTOR))
            total += lane_sum(sizes * is_pair)
            cost += lane_sum(trips * load_block(boxes.flows, (i, at)))
    settings.cost, settings.overlap = cost / 2, total / 2
    if total > _HOPEFUL * len(packing.factors):
        return
    _copy(table, packing.parted)
    settings.attempts += 1
    fits = True
    for turn in range(2):
        axis = (settings.attempts + turn) % 2
        fits = fits and part(boxes, packing.parted, packing.orders[axis], packing.ends, axis, turn == 1)
    cost = handling(boxes, packing.parted) if fits else np.inf
    if cost < settings.best_cost:
        settings.best_cost = cost
        _copy(packing.parted, packing.best)


anneal = annealer(take_packing_steps, _adapt_factors)


@inlined
def _draw_pair(packing: Packing, kind: int, bits: Any, more_bits: Any) -> tuple[int, int]:
    """A machine, and another that is near it or near one of its partners. For a slide or a turn, itself."""
    i = j = signed(pick(bits, 0, len(packing.factors)))
    if kind >= TOUCH:
        reach = _NEARBY if kind in (BESIDE, SWAP) else _NEXT_DOOR
        pair = pick(bits, 1, packing.partners.shape[1])
        by_partner = (kind in (BESIDE, SWAP)) & (pick(bits, 2, 3) == 0)
        i = signed(packing.partners[0, pair]) if by_partner else i
        j = signed(packing.partners[1, pair]) if by_partner else j
        x = packing.boxes.table[CENTRE, j] + reach * _either_way(more_bits, 0)
        y = packing.boxes.table[CENTRE + 1, j] + reach * _either_way(more_bits, 1)
        j = nearest(packing.boxes, x, y, i)
    return unsigned(i), unsigned(j)


@inlined
def _proposed(
    kind: int, own: Table, other: Table, may_turn: bool, bits: Any, k: int
) -> tuple[float, float, float, float]:
    """The centre and the halves that a step gives to the k-th of its machines."""
    x, y, wide, deep = own[CENTRE], own[CENTRE + 1], own[HALF], own[HALF + 1]
    other_x, other_y, other_wide, other_deep = other[CENTRE], other[CENTRE + 1], other[HALF], other[HALF + 1]
    gap = max(own[GAP], other[GAP])
    is_turned = kind == TURN or (kind == BESIDE and pick(bits, 2, 2) == 0)
    is_turned |= (kind == SWAP) & ((wide > deep) != (other_wide > other_deep))
    wide, deep = deep if is_turned & may_turn else wide, wide if is_turned & may_turn else deep
    is_across = abs(x - other_x) - wide - other_wide > abs(y - other_y) - deep - other_deep
    towards_x, towards_y = np.sign(other_x - x), np.sign(other_y - y)
    if kind == SLIDE:
        shift, axis = _LONGEST_SLIDE * _either_way(bits, 0) * abs(_either_way(bits, 1)), pick(bits, 2, 2)
        return x + shift * (axis == 0), y + shift * (axis == 1), wide, deep
    if kind == TOUCH:
        x = other_x - towards_x * (wide + other_wide + gap) if is_across else x
        y = y if is_across else other_y - towards_y * (deep + other_deep + gap)
    elif kind == TRADE:
        x = other_x + towards_x * (other_wide - wide) if is_across else x
        y = y if is_across else other_y + towards_y * (other_deep - deep)
    elif kind == BESIDE:
        axis = pick(bits, 3, 2)
        x = other_x + _sign(bits, 0) * (other_wide + (wide + gap if axis == 0 else -wide))
        y = other_y + _sign(bits, 1) * (other_deep + (deep + gap if axis == 1 else -deep))
    else:  # It takes the other's place, level with one of its edges or its middle.
        x = other_x + (signed(pick(bits, 2 * k, 3)) - 1) * (wide - other_wide)
        y = other_y + (signed(pick(bits, 2 * k + 1, 3)) - 1) * (deep - other_deep)
    return x, y, wide, deep


@inlined
def _move(
    boxes: Boxes, factors: Table, weight: float, i: int, x: float, y: float, wide: float, deep: float
) -> float:
    """Put a machine as near to this as its bounds allow. Returns the rise in the cost with its penalties."""
    table = boxes.table
    if 2 * wide > table[HIGH, i] - table[LOW, i] or 2 * deep > table[HIGH + 1, i] - table[LOW + 1, i]:
        return FAR
    x = max(min(x, table[HIGH, i] - _MARGIN - wide), table[LOW, i] + _MARGIN + wide)
    y = max(min(y, table[HIGH + 1, i] - _MARGIN - deep), table[LOW + 1, i] + _MARGIN + deep)
    old = _box(table, i)
    rises = load_block(factors, (i, 0)) * 0
    for at in range(0, boxes.columns, BLOCK):
        gaps = gaps_to(table, at, i)
        trips, sizes = _meeting(table, at, gaps, x, y, wide, deep)
        old_trips, old_sizes = _meeting(table, at, gaps, *old)
        rises = rises + (trips - old_trips) * load_block(boxes.flows, (i, at))
        rises = rises + (sizes - old_sizes) * load_block(factors, (i, at)) * weight
    table[CENTRE, i], table[CENTRE + 1, i], table[HALF, i], table[HALF + 1, i] = x, y, wide, deep
    return float(lane_sum(rises))


@inlined
def _box(table: Table, i: int) -> tuple[float, float, float, float]:
    return table[CENTRE, i], table[CENTRE + 1, i], table[HALF, i], table[HALF + 1, i]


@inlined
def _meeting(
    table: Table, at: int, gaps: Any, x: float, y: float, wide: float, deep: float
) -> tuple[Any, Any]:
    """The trips from a box to each of a block, and the sizes of their overlaps."""
    across, into_x = against(table, at, 0, x, wide, gaps)
    down, into_y = against(table, at, 1, y, deep, gaps)
    return across + down, greatest(least(into_x, into_y), 0) * (greatest(into_x, into_y) + _LEAST_LENGTH)


@inlined
def _either_way(bits: Any, quarter: int) -> float:
    """From -1 to 1."""
    return float(pick(bits, quarter, 2**16) / 2**15 - 1)


@inlined
def _sign(bits: Any, quarter: int) -> int:
    return 2 * signed(pick(bits, quarter, 2)) - 1


@inlined
def _copy(source: Table, target: Table) -> None:
    for field in range(LOW):
        for column in range(source.shape[1]):
            target[field, column] = source[field, column]
