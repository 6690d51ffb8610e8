"""Annealing steps that swap two locations over a run of periods.

Such a swap adds no move inside the run, so it pays for moves only at its two ends. One pass over the periods
then finds the best of all the runs for a pair of locations, as in Kadane's search for the best subarray.
"""

from typing import Any, NamedTuple

import numpy as np

from floorshift.layout.cells.kernels.breaches import budget_breach, count_change, spacing_change
from floorshift.layout.cells.kernels.gains import Draft, boundary_change, period_change, swap
from floorshift.layout.cells.kernels.tables import Extras, Indices, Tables
from floorshift.layout.cells.kernels.ties import Ties
from floorshift.layout.compiled.chance import Stream, draw, pick
from floorshift.layout.compiled.compiling import either, inlined, kernel, signed, unsigned
from floorshift.layout.compiled.ledger import BEST_RUN, BREACH, ONE_PERIOD, PENALTY, book, reprice
from floorshift.layout.fields import Floats

SCAN = 10
"""In a longer plan, most steps look at only so many periods."""


class Picker(NamedTuple):
    """How a step draws its two locations and its luck."""

    movers: Indices
    """The departments that have more than one place to be."""
    places: Indices
    """The locations that they may take."""
    near: Indices
    """L × draws: for each location, others to draw from, the nearest several times over. Only for `Ties`."""
    luck: Floats


class Notes(NamedTuple):
    """What a walk keeps besides its draft."""

    ledger: Floats
    best: Indices
    """T × L: the best plan so far."""
    spending: Floats
    """2 × (T + 1): what each boundary's moves cost now, and after the swap being judged."""
    made: Floats
    """2: the number of moves now, and after that swap."""
    stream: Stream


@kernel
def anneal(
    tables: Tables | Ties,
    extras: Extras | None,
    draft: Draft,
    picker: Picker,
    notes: Notes,
    kind: int,
    steps: int,
    temperature: float,
) -> tuple[int, int]:
    """Take steps at one temperature. Returns how many rises it took and refused."""
    ledger, luck, length = notes.ledger, picker.luck, len(notes.best)
    unsaved, climbs, refusals = False, 0, 0
    for step in range(steps):
        bits = draw(notes.stream)
        anchor = signed(pick(bits, 0, length))
        mover = picker.movers[pick(bits, 1, len(picker.movers))]
        a = draft.location_of[unsigned(anchor + 1), mover]
        b = picker.places[pick(bits, 2, len(picker.places))]
        if kind == BEST_RUN:
            b = _destination(tables, draft, picker, notes.stream, bits, anchor, mover)
        if a == b:
            continue
        dice = signed(pick(bits, 3, len(luck) // 2))
        start, end, thrift, toll, blind = anchor, anchor + 1, 1.0, 0.0, kind != BEST_RUN
        if extras is not None:
            forbidden = extras.forbidden
            if len(forbidden) and forbidden[mover, b] | forbidden[draft.department_at[anchor + 1, b], a]:
                continue
            # The scan sees neither spacing nor budgets. Blind runs mend them, and thrift respects budgets.
            whim = draw(notes.stream)
            blind |= ledger[BREACH] > 0 and pick(whim, 0, 2) == 0
            reprice(ledger, step, temperature)
            if len(extras.ceilings):
                thrift = 1 << 2 * signed(pick(whim, 1, 4))
            if len(extras.counted) and notes.made[0] + 2 > extras.max_moves:
                toll = ledger[PENALTY]
        if kind != ONE_PERIOD and length > 1:
            start, end = 0, length
            if length > SCAN and pick(draw(notes.stream), 0, length) > 1:
                start, end = max(0, anchor - SCAN // 2), min(length, anchor + SCAN // 2)
            if blind:
                other = start + signed(pick(draw(notes.stream), 0, end - start))
                start, end = min(anchor, other), max(anchor, other) + 1
            else:
                start, end = _best_run(
                    tables, extras, draft, a, b, start, end, luck, dice, temperature, thrift, toll
                )
                if start == end:
                    refusals += 1
                    continue

        margin = temperature * luck[unsigned(dice + start)]
        change, breach = _run_change(tables, extras, draft, a, b, start, end), 0.0
        if extras is not None:  # noqa: SIM102 (numba prunes the branch only if the test stands alone)
            if change < (margin if ledger[BREACH] == 0 else np.inf):
                breach = _breach_change(tables, extras, draft, notes, a, b, start, end)
                margin -= ledger[PENALTY] * breach
        if change < margin:
            if unsaved and (change > 0 or breach > 0):
                _save(draft, notes)
                unsaved = False
            for t in range(start, end):
                swap(tables, draft, unsigned(t), a, b)
            unsaved |= book(ledger, change, breach)
            if extras is not None:
                for t in range(len(extras.ceilings)):
                    notes.spending[0, t] = notes.spending[1, t]
                notes.made[0] = notes.made[1]
            climbs += change > 0
        elif breach <= 0:
            refusals += 1
    if unsaved:
        _save(draft, notes)
    return climbs, refusals


@inlined
def _anywhere(
    tables: Tables, draft: Draft, picker: Picker, stream: Stream, bits: Any, t: int, mover: int
) -> Any:
    return picker.places[pick(bits, 2, len(picker.places))]


@inlined
def _nearby(ties: Ties, draft: Draft, picker: Picker, stream: Stream, bits: Any, t: int, mover: int) -> Any:
    """Mostly a location beside the mover or a partner. Else where it is a period away, or anywhere."""
    whim = draw(stream)
    sort = pick(whim, 0, 32)
    if sort == 0:
        return picker.places[pick(bits, 2, len(picker.places))]
    if sort < 3 and ties.charges_moves:
        return draft.location_of[unsigned(t + 2 * (sort == 1)), mover]
    first, last = ties.first[mover], ties.first[mover + np.uint32(1)]
    tie = first + pick(whim, 1, last - first + np.uint32(1))
    guide = ties.partner[tie] if tie < last else mover
    return picker.near[draft.location_of[unsigned(t + 1), guide], pick(bits, 2, picker.near.shape[1])]


_destination = either({Tables: _anywhere, Ties: _nearby})


@inlined
def _best_run(
    tables: Tables | Ties,
    extras: Extras | None,
    draft: Draft,
    a: int,
    b: int,
    first: int,
    last: int,
    luck: Floats,
    dice: int,
    temperature: float,
    thrift: float,
    toll: float,
) -> tuple[int, int]:
    """The run that passes the Metropolis test by most, or an empty one. Each start has luck of its own.

    Moves seem `thrift` times as dear as they are, and each pays a `toll`.
    """
    best, best_start, best_end = 0.0, 0, 0
    open_run, open_start = np.inf, 0
    for t in range(first, last):
        starting, ending, lasting = boundary_change(tables, extras, draft, t, a, b)
        tolls = _tolls(extras, draft, t, a, b, toll)
        closed, continued = open_run + thrift * ending + tolls, open_run + thrift * lasting
        fresh = thrift * starting + tolls - temperature * luck[unsigned(dice + t)]
        best_start, best_end = (open_start, t) if closed < best else (best_start, best_end)
        open_start = t if fresh < continued else open_start
        best = min(best, closed)
        open_run = min(fresh, continued) + period_change(tables, extras, draft, t, a, b)
    ending = boundary_change(tables, extras, draft, last, a, b)[1]
    if open_run + thrift * ending + _tolls(extras, draft, last, a, b, toll) < best:
        return open_start, last
    return best_start, best_end


@inlined
def _tolls(extras: Extras | None, draft: Draft, t: int, a: int, b: int, toll: float) -> float:
    if extras is not None:  # noqa: SIM102
        if toll:
            return toll * count_change(extras, draft, t, a, b)
    return -0.0  # Adding this one compiles to nothing.


@inlined
def _run_change(
    tables: Tables | Ties, extras: Extras | None, draft: Draft, a: int, b: int, start: int, end: int
) -> float:
    """The change in cost if a and b swapped in every period from `start` up to `end`."""
    change = 0.0
    if tables.charges_moves:
        change += boundary_change(tables, extras, draft, start, a, b)[0]
        change += boundary_change(tables, extras, draft, end, a, b)[1]
    for t in range(start, end):
        change += period_change(tables, extras, draft, t, a, b)
        if extras is not None:  # noqa: SIM102
            if t > start and len(extras.move_rates):
                change += boundary_change(tables, extras, draft, t, a, b)[2]
    return change


@inlined
def _breach_change(
    tables: Tables | Ties, extras: Extras, draft: Draft, notes: Notes, a: int, b: int, start: int, end: int
) -> float:
    """The change in the breach of the rules that the same swap makes. Notes the moves that result."""
    change = 0.0
    if len(extras.linked):
        for t in range(start, end):
            change += spacing_change(extras, draft, t, a, b)
    if len(extras.ceilings):
        now, then = notes.spending[0], notes.spending[1]
        for t in range(len(now)):
            then[t] = now[t]
        for t in range(start, end + 1):
            starting, ending, lasting = boundary_change(tables, extras, draft, t, a, b)
            then[t] += starting if t == start else ending if t == end else lasting
        # Running totals of fractions drift, and a budget of 0 has no room for that.
        scale, slack = extras.dearest_move, 1e-9 * extras.dearest_move
        change += budget_breach(extras.ceilings, extras.carry_over, then, scale, slack)
        if notes.ledger[BREACH] > 0:
            change -= budget_breach(extras.ceilings, extras.carry_over, now, scale, slack)
    if len(extras.counted):
        made, most = notes.made, extras.max_moves
        made[1] = made[0] + count_change(extras, draft, start, a, b) + count_change(extras, draft, end, a, b)
        change += max(made[1], most) - max(made[0], most)
    return change


@inlined
def _save(draft: Draft, notes: Notes) -> None:
    """Copying the best plan waits until a step is about to leave it."""
    for t in range(len(notes.best)):
        for location in range(notes.best.shape[1]):
            notes.best[t, location] = draft.department_at[t + 1, location]
