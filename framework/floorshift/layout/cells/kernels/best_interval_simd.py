"""The steps of `scanning` on `Boards`: one location's swaps with a whole block of others are priced at once.

Most are then refused at a stroke. The rest are tried in turn, and once one is made, only the periods that it
changed are priced again.
"""

import numpy as np

from floorshift.layout.cells.kernels.best_interval import Outlook, outlook
from floorshift.layout.cells.kernels.changes import Draft
from floorshift.layout.cells.kernels.metropolis import Notes, Picker, attempt, save
from floorshift.layout.cells.kernels.simd_tables import (
    COUNTED,
    MOVE,
    OWN,
    RATE,
    RENT,
    TERMS,
    Boards,
    flow_row,
    standing_row,
)
from floorshift.layout.cells.kernels.sparse import slab
from floorshift.layout.cells.kernels.tables import Extras, Reals
from floorshift.layout.compiled.annealing_state import BREACH
from floorshift.layout.compiled.compiling import inlined, kernel, signed, unfixed, unsigned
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

WITHIN, JOINT = range(2)


@kernel
def anneal_runs(
    boards: Boards,
    extras: Extras | None,
    draft: Draft,
    picker: Picker,
    notes: Notes,
    prices: Reals,
    steps: int,
    temperature: float,
) -> tuple[int, int]:
    """Take steps at one temperature. Returns how many rises it took and refused.

    `prices` is scratch, (T + 1) × 2 × `WIDE`: what each swap changes in a period, and at the joint before.
    `turns` has a bit for each location of the block that is still to come, and `hopes` for each that may pay.
    """
    length, unsaved, climbs, passed, done = len(notes.best), unfixed(False), 0, 0, 0
    while done < steps:
        bits, whim = draw(notes.stream), draw(notes.stream)
        anchor, dice = signed(pick(bits, 0, length)), signed(pick(bits, 1, len(boards.luck) // 2))
        block, turns = _next_row(picker, notes, steps - done)
        a = unsigned(draft.location_of[unsigned(anchor + 1), picker.movers[notes.turn[0]]])
        view = outlook(extras, notes, anchor, bits, whim, bit_count(turns), temperature)
        margins = temperature * load_wide(boards.luck, (dice,))
        done += bit_count(turns)
        if 0 <= signed(a) - block < WIDE:
            turns, passed = turns & ~(1 << (signed(a) - block)), passed + (turns >> (signed(a) - block) & 1)
        start, end, stale, hopes = view.first, view.last, True, 0
        while turns:
            if stale:
                _price(boards, extras, draft, prices, a, block, start, end, view)
                hopes = as_bits(_least_changes(prices, view) < margins)
                if extras is not None:
                    permitted = as_bits(load_wide(prices, (anchor, WITHIN, 0)) < np.inf)
                    turns, passed = turns & permitted, passed + bit_count(turns & ~permitted)
                    # A mended rule or a shorter move may pay for a swap, and the prices show neither.
                    unseen = notes.ledger[BREACH] > 0 or (len(extras.move_rates) > 0 and dice % 8 == 0)
                    hopes = turns if view.blind and unseen else hopes
            if not hopes & turns:
                break
            lane = lowest_bit(hopes & turns)
            b, turns = unsigned(block + lane), turns & (-2 << lane)
            change, start, end = _best_run(prices, unsigned(lane), view)
            margin = temperature * picker.luck[unsigned(dice + lane)]
            i = draft.department_at[unsigned(start + 1), a]
            climbed, refused, unsaved = attempt(
                boards, extras, draft, notes, a, b, start, end, change, margin, unsaved
            )
            climbs, passed = climbs + climbed, passed + 1 - refused
            stale = draft.department_at[unsigned(start + 1), a] != i
    if unsaved:
        save(draft, notes)
    return climbs, done - passed


@inlined
def _next_row(picker: Picker, notes: Notes, most: int) -> tuple[int, int]:
    """Where a block starts, and a bit for each of its places. After the last block comes the next mover."""
    turn, places = notes.turn, picker.places
    if turn[1] >= len(places):
        turn[0], turn[1] = turn[0] + 1 if turn[0] + 1 < len(picker.movers) else 0, 0
    first = signed(places[turn[1]])
    block = first // WIDE * WIDE
    turns = picker.blocks[unsigned(first // WIDE)] & (-1 << (first - block))
    if most < WIDE:
        turns &= (1 << (first - block + most)) - 1
    turn[1] += bit_count(turns)
    return block, turns


@inlined
def _price(
    boards: Boards,
    extras: Extras | None,
    draft: Draft,
    prices: Reals,
    a: int,
    block: int,
    start: int,
    end: int,
    view: Outlook,
) -> None:
    """Price the swaps of a with a block in the periods from `start` up to `end`, and at their joints."""
    for t in range(start, end):
        store(prices, (t, WITHIN, 0), _within(boards, extras, draft, unsigned(t), a, block))
    if boards.charges_moves or extras is not None:
        for t in range(start, min(end + 1, len(draft.gains))):
            store(prices, (t, JOINT, 0), _joint(boards, extras, draft, unsigned(t), a, block, view))


@inlined
def _within(boards: Boards, extras: Extras | None, draft: Draft, t: int, a: int, block: int) -> Lanes:
    board, i, number = draft.gains, draft.department_at[unsigned(t + 1), a], unsigned(block // WIDE)
    # Each takes the other to stay put, and so to end up at no distance.
    for_i = load_wide(board, (t, flow_row(boards, 0, i), block))
    for_i = for_i * load_wide(boards.span, (slab(boards.span, t), a, block)) - board[t, OWN, a]
    for k in range(boards.marked.shape[1]):
        for_i = for_i + board[t, boards.marked[number, k], a] * load_wide(boards.marks, (number, k, 0))
    for_j = load_wide(board, (t, TERMS + boards.terms_of[a, 0], block)) - load_wide(board, (t, OWN, block))
    for_j = for_j + load_wide(board, (t, TERMS + boards.terms_of[a, 1], block))
    if extras is not None:  # noqa: SIM102 (numba prunes the branch only if the test stands alone)
        if len(boards.standing):
            standing = load_wide(boards.standing, (slab(boards.standing, t), i, block)) - board[t, RENT, a]
            theirs = load_wide(board, (t, standing_row(boards, a), block)) - load_wide(
                board, (t, RENT, block)
            )
            for_j = for_j + (standing + theirs)
    return for_i + for_j


@inlined
def _joint(
    boards: Boards, extras: Extras | None, draft: Draft, t: int, a: int, block: int, view: Outlook
) -> Lanes:
    """What a run pays to start or end at boundary t, as `scanning` reckons it."""
    board, department_at, row = draft.gains, draft.department_at, unsigned(t + 1)
    i, j = department_at[row, a], load_wide(department_at, (row, block))
    was_i, was_j = department_at[t, a], load_wide(department_at, (t, block))
    for_i, for_j = board[t, MOVE, a], load_wide(board, (t, MOVE, block))
    if extras is not None:
        if len(extras.move_rates):
            distances = 0.5 * load_wide(boards.span, (slab(boards.span, t), a, block))
            for_i = for_i + distances * board[t, RATE, a]
            for_j = for_j + distances * load_wide(board, (t, RATE, block))
        if view.toll:
            toll = min(view.toll, boards.most_toll)
            for_i = for_i + toll * board[t, COUNTED, a]
            for_j = for_j + toll * load_wide(board, (t, COUNTED, block))
        for_i, for_j = view.thrift * for_i, view.thrift * for_j
    paid = where(j == was_j, for_j, 0) - where(j == was_i, for_j, 0)
    return paid - where(was_j == i, for_i, 0) + for_i * np.float32(i == was_i)


@inlined
def _least_changes(prices: Reals, view: Outlook) -> Lanes:
    """For each swap, the least change that any run makes."""
    open_run = load_wide(prices, (view.first, JOINT, 0)) + load_wide(prices, (view.first, WITHIN, 0))
    best = open_run + np.inf
    for t in range(view.first + 1, view.last):
        if not view.blind:
            joint = load_wide(prices, (t, JOINT, 0))
            best, open_run = least(best, open_run + joint), least(open_run, joint)
        open_run = open_run + load_wide(prices, (t, WITHIN, 0))
    return least(best, open_run + load_wide(prices, (view.last, JOINT, 0)))


@inlined
def _best_run(prices: Reals, lane: int, view: Outlook) -> tuple[float, int, int]:
    """That change for one swap, and where its run starts and ends."""
    if view.blind:
        return -np.inf, view.first, view.last
    best, best_start, best_end, open_run, open_start = np.inf, view.first, view.last, np.inf, view.first
    for t in range(view.first, view.last + 1):
        joint = np.float64(prices[unsigned(t), JOINT, lane])
        best_start, best_end = (open_start, t) if open_run + joint < best else (best_start, best_end)
        best, open_start = min(best, open_run + joint), t if joint < open_run else open_start
        open_run = min(joint, open_run) + prices[unsigned(t), WITHIN, lane]
    return best, best_start, best_end
