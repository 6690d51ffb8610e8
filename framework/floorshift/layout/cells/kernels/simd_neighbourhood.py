"""`take_best_intervals` in SIMD form: one location's swaps with a block of others, a lane each.

Most are refused at a stroke. The rest are tried in turn, and once one is made, only the periods that it
changed are priced again. A set of lanes is a whole number with a bit for each.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from floorshift.layout.cells.kernels.draft import Draft, Extras, Indices, Reals, period_index, periods_of
from floorshift.layout.cells.kernels.neighbourhoods import (
    BOUNDARY,
    MOVER,
    TARGET,
    WITHIN,
    Scan,
    Scratch,
    advance,
    best_in_lane,
    choose_scan,
)
from floorshift.layout.cells.kernels.simd_tables import (
    GAINS,
    MOVE_AMOUNT,
    MOVE_COST,
    MOVE_RATE,
    PAIR_COST,
    PLACE_COST,
    SimdTables,
    flow_row,
    place_row,
)
from floorshift.layout.cells.kernels.swaps import attempt
from floorshift.layout.compiled.annealer import BARRED, VIOLATION, State, annealer
from floorshift.layout.compiled.compiling import inlined, signed, unsigned
from floorshift.layout.compiled.intervals import extend
from floorshift.layout.compiled.lanes import (
    WIDE,
    Lanes,
    as_bits,
    bit_count,
    least,
    load_wide,
    lowest_bit,
    store,
    where,
)
from floorshift.layout.compiled.rng import draw, pick
from floorshift.layout.fields import Ints

_UNSIFTED_ODDS = 8
"""Of the batches with a fixed interval, one in so many tries every swap, in case it shortens a move."""


class InBlocks(NamedTuple):
    """Each department meets every place in turn, a block of `WIDE` locations at a time."""

    movers: Indices
    """The departments that have more than one place to be."""
    targets: Indices
    """The locations that they may take."""
    blocks: NDArray[np.int64]
    """For each block, the lanes that are among those."""
    variates: Reals


@inlined
def take_blocks(
    state: State,
    most: int,
    temperature: float,
    neighbourhood: InBlocks,
    tables: SimdTables,
    extras: Extras | None,
    draft: Draft,
    scratch: Scratch,
) -> int:
    """Take up to `most` steps."""
    cursor, changes = scratch
    variates = neighbourhood.variates
    bits, more_bits = draw(state.stream), draw(state.stream)
    anchor = signed(pick(bits, 0, len(state.best)))
    scan = choose_scan(extras, state, anchor, bits, more_bits)
    first_variate = signed(pick(bits, 1, len(variates) // 2))
    thresholds = temperature * load_wide(variates, (first_variate,))
    block, lanes = _next_lanes(neighbourhood, cursor, most)
    a = unsigned(draft.location_of[unsigned(anchor + 1), neighbourhood.movers[cursor[MOVER]]])
    own_lane = 1 << (signed(a) - block) if 0 <= signed(a) - block < WIDE else 0
    untried = lanes & ~own_lane
    barred = lanes & own_lane
    start, end = scan.first, scan.last
    is_stale = True
    promising = 0
    while untried:
        if is_stale:
            _fill_changes(tables, extras, draft, changes, a, block, start, end, scan)
            promising = as_bits(_least_changes(changes, scan) < thresholds)
            if extras is not None:
                permitted = as_bits(load_wide(changes, (anchor, WITHIN, 0)) < np.inf)
                barred |= untried & ~permitted
                untried &= permitted
                # A mended rule or a shorter move may pay for a swap, and the scan sees neither.
                may_shorten = len(extras.move_rates) > 0 and first_variate % _UNSIFTED_ODDS == 0
                if scan.is_fixed and (state.ledger[VIOLATION] > 0 or may_shorten):
                    promising = untried
        if not promising & untried:
            break
        lane = lowest_bit(promising & untried)
        untried &= -2 << lane  # The lanes below it are refused.
        change, start, end = 0.0, scan.first, scan.last
        if not scan.is_fixed:
            change, start, end = best_in_lane(changes, unsigned(lane), scan)
        b = unsigned(block + lane)
        threshold = temperature * variates[unsigned(first_variate + lane)]
        is_stale = attempt(tables, extras, draft, state, a, b, start, end, change, threshold)
    state.outcomes[BARRED] += bit_count(barred)
    return int(bit_count(lanes))


anneal_blocks = annealer(take_blocks)


@inlined
def _next_lanes(neighbourhood: InBlocks, cursor: Ints, most: int) -> tuple[int, int]:
    """Where the next block starts, and up to `most` of its lanes."""
    places = neighbourhood.targets
    first = signed(places[advance(cursor, len(neighbourhood.movers), len(places))])
    block = first // WIDE * WIDE
    lanes = neighbourhood.blocks[unsigned(first // WIDE)] & (-1 << (first - block))
    if most < WIDE:
        lanes &= (1 << (first - block + most)) - 1
    cursor[TARGET] += bit_count(lanes)
    return block, lanes


@inlined
def _least_changes(changes: Reals, scan: Scan) -> Lanes:
    """For each swap, the least change that it makes over any interval."""
    running = load_wide(changes, (scan.first, BOUNDARY, 0)) + load_wide(changes, (scan.first, WITHIN, 0))
    best = running + np.inf
    for t in range(scan.first + 1, scan.last):
        within = load_wide(changes, (t, WITHIN, 0))
        if scan.is_fixed:
            running = running + within
        else:
            boundary = load_wide(changes, (t, BOUNDARY, 0))
            best, running = extend(best, running, boundary, boundary, within)
    return least(best, running + load_wide(changes, (scan.last, BOUNDARY, 0)))


@inlined
def _fill_changes(
    tables: SimdTables,
    extras: Extras | None,
    draft: Draft,
    changes: Reals,
    a: int,
    block: int,
    start: int,
    end: int,
    scan: Scan,
) -> None:
    """Price the swaps of a with a block in the periods from `start` up to `end`, and at their boundaries."""
    for t in range(start, end):
        store(changes, (t, WITHIN, 0), _within(tables, extras, draft, unsigned(t), a, block))
    if tables.charges_moves or extras is not None:
        for t in range(start, min(end + 1, periods_of(draft))):
            store(changes, (t, BOUNDARY, 0), _boundary(tables, extras, draft, unsigned(t), a, block, scan))


@inlined
def _within(tables: SimdTables, extras: Extras | None, draft: Draft, t: int, a: int, block: int) -> Lanes:
    """`changes.layout_change`, for each lane."""
    gains = draft.gains
    i = draft.department_at[unsigned(t + 1), a]
    s = period_index(tables.round_trips[0], t)
    for_j = load_wide(gains, (t, GAINS + tables.rows_of[a, 0], block)) - load_wide(
        gains, (t, PAIR_COST, block)
    )
    for_j = for_j + load_wide(gains, (t, GAINS + tables.rows_of[a, 1], block))
    # Each takes the other to stay put, and so to end up at no distance.
    flows = load_wide(gains, (t, flow_row(tables, 0, i), block))
    for_i = flows * load_wide(tables.round_trips, (0, s, a, block)) - gains[t, PAIR_COST, a]
    for component in range(1, len(tables.round_trips)):
        flows = load_wide(gains, (t, flow_row(tables, component, i), block))
        for_i = for_i + flows * load_wide(tables.round_trips, (component, s, a, block))
    number = unsigned(block // WIDE)
    for k in range(tables.block_rows.shape[1]):
        for_i = for_i + gains[t, tables.block_rows[number, k], a] * load_wide(
            tables.block_masks, (number, k, 0)
        )
    change = for_i + for_j
    if extras is not None:  # noqa: SIM102
        if len(tables.place_costs):
            i_there = load_wide(tables.place_costs, (period_index(tables.place_costs, t), i, block))
            j_here = load_wide(gains, (t, place_row(tables, a), block))
            j_there = load_wide(gains, (t, PLACE_COST, block))
            change = change + ((i_there - gains[t, PLACE_COST, a]) + (j_here - j_there))
    return change


@inlined
def _boundary(
    tables: SimdTables, extras: Extras | None, draft: Draft, t: int, a: int, block: int, scan: Scan
) -> Lanes:
    """`neighbourhoods._boundary`, for each lane."""
    gains, department_at = draft.gains, draft.department_at
    i, j = department_at[unsigned(t + 1), a], load_wide(department_at, (unsigned(t + 1), block))
    was_i, was_j = department_at[t, a], load_wide(department_at, (t, block))
    for_i, for_j = gains[t, MOVE_COST, a], load_wide(gains, (t, MOVE_COST, block))
    if extras is not None:
        if len(extras.move_rates):
            # The first component is the handling cost, over the floor's own distances.
            distances = load_wide(tables.distances, (0, period_index(tables.distances[0], t), a, block))
            for_i = for_i + distances * gains[t, MOVE_RATE, a]
            for_j = for_j + distances * load_wide(gains, (t, MOVE_RATE, block))
        if scan.move_penalty:
            penalty = min(scan.move_penalty, tables.most_penalty)
            for_i = for_i + penalty * gains[t, MOVE_AMOUNT, a]
            for_j = for_j + penalty * load_wide(gains, (t, MOVE_AMOUNT, block))
        for_i = scan.move_multiplier * for_i
        for_j = scan.move_multiplier * for_j
    paid = where(j == was_j, for_j, 0) - where(j == was_i, for_j, 0)
    return paid - where(was_j == i, for_i, 0) + for_i * np.float32(i == was_i)
