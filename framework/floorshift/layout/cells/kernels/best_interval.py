"""Annealing steps that find the best run of periods over which to swap two locations.

Such a swap adds no move inside the run, so it pays for moves only at its two ends. One pass over the periods
then finds the best of all the runs, as in Kadane's search for the best subarray.

Steps come in rows, which share their choices of chance. Among many flows, one location meets the others in
turn, which does as well as drawing nearly twice as many pairs at random. Among few, the departments take
turns to try a place beside a partner.
"""

from typing import Any, NamedTuple

import numpy as np

from floorshift.layout.cells.kernels.changes import AnyTables, Draft, fare, handling_change
from floorshift.layout.cells.kernels.metropolis import NEAR, SCAN, Notes, Picker, attempt, save
from floorshift.layout.cells.kernels.pulls import Pulls
from floorshift.layout.cells.kernels.sparse import Ties
from floorshift.layout.cells.kernels.tables import Extras, Tables
from floorshift.layout.compiled.annealing_state import BREACH, COST, PENALTY, reprice
from floorshift.layout.compiled.compiling import either, inlined, kernel, signed, unfixed, unsigned
from floorshift.layout.compiled.rng import draw, pick

_ROW = 32
_SORTS = 32
"""Among few flows, one row in so many tries places anywhere, one those before, and one those after."""


class Outlook(NamedTuple):
    """What the steps of a row share."""

    first: int
    last: int
    """They look at the periods from `first` up to `last`."""
    blind: bool
    """Whether they take just that run, and seek no better."""
    thrift: float
    toll: float
    """Moves seem `thrift` times as dear, and each pays a `toll`."""


@kernel
def anneal_runs(
    tables: AnyTables,
    extras: Extras | None,
    draft: Draft,
    picker: Picker,
    notes: Notes,
    steps: int,
    temperature: float,
) -> tuple[int, int]:
    """Take steps at one temperature. Returns how many rises it took and refused."""
    ledger, luck, length = notes.ledger, picker.luck, len(notes.best)
    unsaved, climbs, passed, done = unfixed(False), 0, 0, 0
    while done < steps:
        bits, whim = draw(notes.stream), draw(notes.stream)
        anchor = signed(pick(bits, 0, length))
        row, (turn, end_of_row) = unsigned(anchor + 1), _next_row(picker, notes, steps - done)
        home = draft.location_of[row, picker.movers[notes.turn[0]]]
        dice, sort = signed(pick(bits, 1, len(luck) // 2)) - turn, signed(pick(whim, 0, _SORTS))
        done += end_of_row - turn
        first, last, blind, thrift, toll = outlook(
            extras, notes, anchor, bits, whim, end_of_row - turn, temperature
        )
        for k in range(turn, end_of_row):
            whim *= np.uint64(0xD1342543DE82EF95)
            a, b = _pair(tables, draft, picker, row, home, unsigned(k), sort, whim)
            margin = temperature * luck[unsigned(dice + k)]
            if a == b or _barred(extras, draft, anchor, a, b):
                passed += 1
                continue
            if length == 1:
                change, start, end = _at_once(tables, extras, draft, a, b), 0, 1
            elif blind:
                change, start, end = -np.inf, first, last
            else:
                change, start, end = _best_run(tables, extras, draft, a, b, first, last, thrift, toll)
            if change < margin or (extras is not None and length == 1 and ledger[BREACH] > 0):
                climbed, refused, unsaved = attempt(
                    tables, extras, draft, notes, a, b, start, end, change, margin, unsaved
                )
                climbs, passed = climbs + climbed, passed + 1 - refused
    if unsaved:
        save(draft, notes)
    return climbs, done - passed


@inlined
def outlook(
    extras: Extras | None, notes: Notes, anchor: int, bits: Any, whim: Any, count: int, temperature: float
) -> Outlook:
    """How a row of so many steps looks at the plan, round period `anchor`. It notes the cost too."""
    ledger, length = notes.ledger, len(notes.best)
    notes.seen[0] += ledger[COST] + ledger[PENALTY] * ledger[BREACH]
    notes.seen[1] += 1
    first, last, blind, thrift, toll = 0, length, False, 1.0, 0.0
    if length > SCAN and pick(bits, 2, length) > 1:
        first, last = max(0, anchor - SCAN // 2), min(length, anchor + SCAN // 2)
    if extras is not None:
        # The scan sees no rules, and fares only roughly. Blind runs make up for that.
        blind = length > 1 and pick(whim, 3, 2 if ledger[BREACH] > 0 else 16) == 0
        if blind:
            other = first + signed(pick(bits, 3, last - first))
            first, last = min(anchor, other), max(anchor, other) + 1
        if len(extras.ceilings):
            thrift = 1 << 2 * signed(pick(whim, 1, 4))
        if len(extras.counted) and notes.made[0] + 2 > extras.max_moves:
            toll = ledger[PENALTY]
        reprice(ledger, signed(pick(whim, 2, _ROW // count)), temperature)
    return Outlook(first, last, blind, thrift, toll)


@inlined
def _next_row(picker: Picker, notes: Notes, most: int) -> tuple[int, int]:
    """A range of the guides if there are any, and else of the places. After the last comes the next mover."""
    turn, count = notes.turn, len(picker.guides) or len(picker.places)
    if turn[1] >= count:
        turn[0], turn[1] = turn[0] + 1 if turn[0] + 1 < len(picker.movers) else 0, 0
    first = signed(turn[1])
    turn[1] = last = min(first + min(_ROW, most), count)
    return first, last


@inlined
def _in_turn(
    tables: Tables, draft: Draft, picker: Picker, row: int, home: int, k: int, sort: int, whim: Any
) -> tuple[int, int]:
    return home, picker.places[k]


@inlined
def _guided(
    tables: Pulls | Ties, draft: Draft, picker: Picker, row: int, home: int, k: int, sort: int, whim: Any
) -> tuple[int, int]:
    location_of, mover = draft.location_of, picker.movers[k]
    b = picker.near[location_of[row, picker.guides[k]], pick(whim, 3, NEAR)]
    if sort == 0:
        b = picker.places[pick(whim, 3, len(picker.places))]
    elif sort < 3 and tables.charges_moves:
        b = location_of[unsigned(signed(row) + 2 * sort - 3), mover]
    return location_of[row, mover], b


_pair = either({Tables: _in_turn, Pulls: _guided, Ties: _guided})


@inlined
def _barred(extras: Extras | None, draft: Draft, t: int, a: int, b: int) -> bool:
    if extras is not None:  # noqa: SIM102 (numba prunes the branch only if the test stands alone)
        if len(extras.forbidden):
            i, j = draft.department_at[unsigned(t + 1), a], draft.department_at[unsigned(t + 1), b]
            return bool(extras.forbidden[i, b] | extras.forbidden[j, a])
    return False


@inlined
def _at_once(tables: AnyTables, extras: Extras | None, draft: Draft, a: int, b: int) -> float:
    """The change in a plan of one period."""
    i, j = draft.department_at[1, a], draft.department_at[1, b]
    change = _within(tables, extras, draft, unsigned(0), a, b, i, j)
    if tables.charges_moves:
        was_i, was_j = draft.department_at[0, a], draft.department_at[0, b]
        change += _joint(tables, None, unsigned(0), a, b, i, j, was_i, was_j, 1.0, 0.0)
        if extras is not None:  # noqa: SIM102
            if len(extras.move_rates):
                origin_i, origin_j = draft.location_of[0, i], draft.location_of[0, j]
                change += fare(extras, 0, i, origin_i, b) - fare(extras, 0, i, origin_i, a)
                change += fare(extras, 0, j, origin_j, a) - fare(extras, 0, j, origin_j, b)
    return change


@inlined
def _best_run(
    tables: AnyTables,
    extras: Extras | None,
    draft: Draft,
    a: int,
    b: int,
    first: int,
    last: int,
    thrift: float,
    toll: float,
) -> tuple[float, int, int]:
    """The least change that any run from `first` up to `last` makes, and where that run starts and ends."""
    department_at = draft.department_at
    best, best_start, best_end, open_run, open_start = np.inf, 0, 0, np.inf, 0
    was_i, was_j = department_at[unsigned(first), a], department_at[unsigned(first), b]
    for t in range(first, last):
        i, j = department_at[unsigned(t + 1), a], department_at[unsigned(t + 1), b]
        joint = _joint(tables, extras, unsigned(t), a, b, i, j, was_i, was_j, thrift, toll)
        best_start, best_end = (open_start, t) if open_run + joint < best else (best_start, best_end)
        best, open_start = min(best, open_run + joint), t if joint < open_run else open_start
        open_run = min(joint, open_run) + _within(tables, extras, draft, unsigned(t), a, b, i, j)
        was_i, was_j = i, j
    if last < len(draft.gains):
        i, j = department_at[unsigned(last + 1), a], department_at[unsigned(last + 1), b]
        open_run += _joint(tables, extras, unsigned(last), a, b, i, j, was_i, was_j, thrift, toll)
    best_start, best_end = (open_start, last) if open_run < best else (best_start, best_end)
    return min(best, open_run), best_start, best_end


@inlined
def _within(
    tables: AnyTables, extras: Extras | None, draft: Draft, t: int, a: int, b: int, i: int, j: int
) -> float:
    change = np.float64(handling_change(tables, draft, t, a, b, i, j))
    if extras is not None:  # noqa: SIM102
        if len(extras.standing):
            standing = extras.standing
            change += (standing[t, i, b] - standing[t, i, a]) + (standing[t, j, a] - standing[t, j, b])
    return change


@inlined
def _joint(
    tables: AnyTables,
    extras: Extras | None,
    t: int,
    a: int,
    b: int,
    i: int,
    j: int,
    was_i: int,
    was_j: int,
    thrift: float,
    toll: float,
) -> float:
    """What a run pays to start or end at boundary t. Moves seem `thrift` times as dear, and pay a `toll`.

    A department that moves there anyway is taken to pay the same fare as before.
    """
    stays_i = np.int32(i == was_i) - np.int32(i == was_j)
    stays_j = np.int32(j == was_j) - np.int32(j == was_i)
    for_i, for_j = tables.move_costs[t, i], tables.move_costs[t, j]
    if extras is not None:
        if len(extras.move_rates):
            for_i, for_j = for_i + fare(extras, t, i, a, b), for_j + fare(extras, t, j, b, a)
        if toll:
            for_i, for_j = for_i + toll * extras.counted[t, i], for_j + toll * extras.counted[t, j]
        return float(thrift * (for_i * stays_i + for_j * stays_j))
    return float(for_i * stays_i + for_j * stays_j)
