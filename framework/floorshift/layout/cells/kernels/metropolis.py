"""Annealing steps that swap two random locations over a random run of periods, and how any swap is judged."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from floorshift.layout.cells.kernels.changes import AnyTables, Draft, boundary_change, period_change, swap
from floorshift.layout.cells.kernels.tables import Extras, Indices
from floorshift.layout.cells.kernels.violations import budget_breach, count_change, spacing_change
from floorshift.layout.compiled.annealing_state import BREACH, ONE_PERIOD, PENALTY, book, reprice
from floorshift.layout.compiled.compiling import inlined, kernel, signed, unfixed, unsigned
from floorshift.layout.compiled.rng import Stream, draw, pick
from floorshift.layout.fields import Floats, Ints

NEAR = 32
SCAN = 10
"""In a longer plan, most steps look at only so many periods."""


class Picker(NamedTuple):
    """How a step draws its two locations and its luck."""

    movers: Indices
    """The departments that have more than one place to be. With guides, each stands here once for each."""
    places: Indices
    """The locations that they may take."""
    guides: Indices
    """Where flows are few: for each of `movers`, itself or a partner, beside which it is tried."""
    near: Indices
    """L × `NEAR`, with guides: the places beside each location, the nearest several times over."""
    blocks: NDArray[np.int64]
    """For each block of `WIDE` locations, a bit for each that is among `places`."""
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
    turn: Ints
    """2: which of the movers is next, and which of the places or the guides."""
    stream: Stream
    seen: Floats
    """2: the sum of the costs at which rows of steps began, and their number."""


@kernel
def anneal(
    tables: AnyTables,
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
    unsaved, climbs, refusals = unfixed(False), 0, 0
    for step in range(steps):
        bits = draw(notes.stream)
        anchor = signed(pick(bits, 0, length))
        mover = picker.movers[pick(bits, 1, len(picker.movers))]
        a = unsigned(draft.location_of[unsigned(anchor + 1), mover])
        b = unsigned(picker.places[pick(bits, 2, len(picker.places))])
        if a == b:
            continue
        start, end = anchor, anchor + 1
        if extras is not None:
            forbidden = extras.forbidden
            if len(forbidden) and forbidden[mover, b] | forbidden[draft.department_at[anchor + 1, b], a]:
                continue
            # Skipping a number keeps the plans that a seed gives to the paper's recipes.
            draw(notes.stream)
            reprice(ledger, step, temperature)
        if kind != ONE_PERIOD and length > 1:
            start, end = 0, length
            if length > SCAN and pick(draw(notes.stream), 0, length) > 1:
                start, end = max(0, anchor - SCAN // 2), min(length, anchor + SCAN // 2)
            other = start + signed(pick(draw(notes.stream), 0, end - start))
            start, end = min(anchor, other), max(anchor, other) + 1
        margin = temperature * luck[unsigned(signed(pick(bits, 3, len(luck) // 2)) + start)]
        change = _run_change(tables, extras, draft, a, b, start, end) if extras is None else 0.0
        climbed, refused, unsaved = attempt(
            tables, extras, draft, notes, a, b, start, end, change, margin, unsaved
        )
        climbs, refusals = climbs + climbed, refusals + refused
    if unsaved:
        save(draft, notes)
    return climbs, refusals


@inlined
def attempt(
    tables: AnyTables,
    extras: Extras | None,
    draft: Draft,
    notes: Notes,
    a: int,
    b: int,
    start: int,
    end: int,
    change: float,
    margin: float,
    unsaved: bool,
) -> tuple[bool, bool, bool]:
    """Swap a and b from period `start` up to `end`, if that adds less than `margin`, rules and all.

    `change` is what it adds where there are no extras. Returns whether it counts as a rise taken, whether as
    a rise refused, and whether the best plan still awaits `save`.
    """
    ledger, breach = notes.ledger, 0.0
    if extras is not None:
        change = _run_change(tables, extras, draft, a, b, start, end)
        if change < (margin if ledger[BREACH] == 0 else np.inf):
            breach = _breach_change(tables, extras, draft, notes, a, b, start, end)
            margin -= ledger[PENALTY] * breach
    if not change < margin:
        return False, breach <= 0, unsaved
    if unsaved and (change > 0 or breach > 0):
        save(draft, notes)
        unsaved = False
    for t in range(start, end):
        swap(tables, draft, unsigned(t), a, b)
    if extras is not None:
        for t in range(len(extras.ceilings)):
            notes.spending[0, t] = notes.spending[1, t]
        notes.made[0] = notes.made[1]
    return change > 0, False, book(ledger, change, breach) | unsaved


@inlined
def _run_change(
    tables: AnyTables, extras: Extras | None, draft: Draft, a: int, b: int, start: int, end: int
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
    tables: AnyTables, extras: Extras, draft: Draft, notes: Notes, a: int, b: int, start: int, end: int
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
def save(draft: Draft, notes: Notes) -> None:
    """Copying the best plan waits until a step is about to leave it."""
    for t in range(len(notes.best)):
        for location in range(notes.best.shape[1]):
            notes.best[t, location] = draft.department_at[t + 1, location]
