"""The annealer's steps on locations. Each swaps two of them over an interval of periods.

The classic neighbourhood draws the interval at random. The others find the best: a swap adds no move inside
its interval, so it pays for moves only at the two ends, and the same whether it starts or ends there.

The steps of such a batch share their random choices. Among many flows, one location meets the others in turn,
which does as well as drawing nearly twice as many pairs at random. Among few, the departments take turns to
try a place beside a partner.
"""

from typing import Any, NamedTuple

import numpy as np

from floorshift.layout.cells.kernels.changes import (
    AnyTables,
    added_moves,
    arrival_change,
    interval_change,
    layout_change,
)
from floorshift.layout.cells.kernels.draft import (
    Draft,
    Extras,
    Indices,
    Reals,
    periods_of,
    variable_move_cost,
)
from floorshift.layout.cells.kernels.swaps import attempt
from floorshift.layout.cells.kernels.violations import is_forbidden
from floorshift.layout.compiled.annealer import (
    BARRED,
    NOW,
    PENALTY,
    VIOLATION,
    State,
    annealer,
    draw_threshold,
)
from floorshift.layout.compiled.compiling import either, inlined, signed, unsigned
from floorshift.layout.compiled.intervals import best_interval, extend
from floorshift.layout.compiled.rng import draw, pick, stirred
from floorshift.layout.compiled.violations import CEILING, FLAT, SCALE
from floorshift.layout.fields import Floats, Ints

WITHIN, BOUNDARY = range(2)
"""In `Scratch.changes`: what a swap changes within a period, and by starting or ending just before it."""
MOVER, TARGET = range(2)
"""The entries of `Scratch.cursor`."""
NEARBY = 32
"""The length of each list of nearby places."""

WINDOW = 10
"""In a longer plan, most steps look at only so many periods."""
_WHOLE_PLANS = 2
"""In a plan of T periods, so many steps in T look at all of it."""

_ANYWHERE, _AS_BEFORE, _AS_AFTER = range(3)
_TACTICS = 32
"""Among few flows, one batch in so many tries places anywhere, one tries each department's place in the
period before, and one that in the period after. The rest try places beside partners."""
_RANDOM_INTERVAL_ODDS = 16
_RANDOM_INTERVAL_ODDS_IF_VIOLATED = 2
"""One batch in so many takes a random interval, as a scan sees no rules and variable costs roughly."""
_MOVE_MULTIPLIERS = (1.0, 4.0, 16.0, 64.0)
_MOVES_PER_SWAP = 2
"""A swap that lasts to the end of the plan adds so many. With room for those, a scan charges no penalty."""


class AnyPlace(NamedTuple):
    """For many flows: each department is tried at every place."""

    movers: Indices
    """The departments that have more than one place to be."""
    targets: Indices
    """The locations that they may take."""
    variates: Floats


class BesidePartners(NamedTuple):
    """For few flows: a department is tried beside a partner, or beside where it stands."""

    movers: Indices
    """Each department that has more than one place to be, once for itself and once for each partner."""
    targets: Indices
    """For each of those, itself or that partner."""
    nearby: Indices
    """L × `NEARBY`: the places beside each location, the nearest several times over."""
    places: Indices
    variates: Floats


class Scratch(NamedTuple):
    """What each walk has of its own for these neighbourhoods."""

    cursor: Ints
    """How far it has got through the movers, and through the targets of one."""
    changes: Reals
    """(T + 1) × 2 × lanes."""


class Scan(NamedTuple):
    """How the steps of a batch look for their intervals."""

    first: int
    last: int
    """They look at the periods from `first` up to `last`."""
    is_fixed: bool
    """Whether they take just that interval, and seek no better."""
    move_multiplier: float
    """Under limits, a move's cost is multiplied by this, which favours intervals that add few moves."""
    move_penalty: float
    """Near the overall limit, a move is charged this for each unit that it adds to the total."""


@inlined
def take_best_intervals(
    state: State,
    most: int,
    temperature: float,
    neighbourhood: AnyPlace | BesidePartners,
    tables: AnyTables,
    extras: Extras | None,
    draft: Draft,
    scratch: Scratch,
) -> int:
    """Take up to `most` steps."""
    cursor, changes = scratch
    periods, variates = len(state.best), neighbourhood.variates
    bits, more_bits = draw(state.stream), draw(state.stream)
    anchor = signed(pick(bits, 0, periods))
    scan = choose_scan(extras, state, anchor, bits, more_bits)
    first_turn, last_turn = _next_turns(neighbourhood, cursor, most)
    first_variate = signed(pick(bits, 1, len(variates) // 2)) - first_turn
    tactic = signed(pick(more_bits, 0, _TACTICS))
    row = unsigned(anchor + 1)
    home = draft.location_of[row, neighbourhood.movers[cursor[MOVER]]]
    for turn in range(first_turn, last_turn):
        more_bits = stirred(more_bits)
        a, b = _locations(neighbourhood, tables, draft, row, home, unsigned(turn), tactic, more_bits)
        if a == b or is_forbidden(extras, draft, anchor, a, b):
            state.outcomes[BARRED] += 1
            continue
        threshold = temperature * variates[unsigned(first_variate + turn)]  # As in `draw_threshold`.
        start, end = scan.first, scan.last
        if periods == 1:
            change = _one_period_change(tables, extras, draft, a, b)
            # A mended rule may pay for any change.
            if change >= threshold and (extras is None or state.ledger[VIOLATION] == 0):
                continue
        elif scan.is_fixed:
            change = 0.0
        elif _least_change(tables, extras, draft, changes, a, b, scan) < threshold:
            change, start, end = best_in_lane(changes, unsigned(0), scan)
        else:
            continue
        attempt(tables, extras, draft, state, a, b, start, end, change, threshold)
    return last_turn - first_turn


anneal_best_intervals = annealer(take_best_intervals)


@inlined
def best_in_lane(changes: Reals, lane: int, scan: Scan) -> tuple[float, int, int]:
    """The least change that one swap can make, and where that interval starts and ends.

    Most swaps are refused on their least change alone, so only the others pay for this second pass.
    """
    boundaries = changes[:, BOUNDARY, lane]
    return best_interval(boundaries, boundaries, changes[:, WITHIN, lane], scan.first, scan.last)


@inlined
def choose_scan(extras: Extras | None, state: State, anchor: int, bits: Any, more_bits: Any) -> Scan:
    """How a batch looks at the plan round period `anchor`."""
    periods = len(state.best)
    is_fixed = False
    multiplier = 1.0
    penalty = 0.0
    if extras is not None:
        odds = _RANDOM_INTERVAL_ODDS_IF_VIOLATED if state.ledger[VIOLATION] > 0 else _RANDOM_INTERVAL_ODDS
        is_fixed = pick(more_bits, 3, odds) == 0
        limits = extras.limits
        if limits.has_others:
            multiplier = _MOVE_MULTIPLIERS[pick(more_bits, 1, len(_MOVE_MULTIPLIERS))]
        if limits.overall_index >= 0:
            total = limits.total_of[limits.overall_index, 0, 0]
            largest_move = limits.bounds[total, SCALE]
            if state.totals[NOW, total] + _MOVES_PER_SWAP * largest_move > limits.bounds[total, CEILING]:
                penalty = state.ledger[PENALTY] / largest_move
    first, last = periods_round(anchor, periods, bits, is_fixed)
    return Scan(first, last, is_fixed, multiplier, penalty)


@inlined
def advance(cursor: Ints, movers: int, targets: int) -> int:
    """The number of the next target. After a mover's last comes the next mover's first."""
    if cursor[TARGET] >= targets:
        cursor[MOVER] = cursor[MOVER] + 1 if cursor[MOVER] + 1 < movers else 0
        cursor[TARGET] = 0
    return signed(cursor[TARGET])


@inlined
def _next_turns(neighbourhood: AnyPlace | BesidePartners, cursor: Ints, most: int) -> tuple[int, int]:
    """A range of the neighbourhood's targets."""
    targets = len(neighbourhood.targets)
    first = advance(cursor, len(neighbourhood.movers), targets)
    last = min(first + most, targets)
    cursor[TARGET] = last
    return first, last


@inlined
def _any_place(
    neighbourhood: AnyPlace, tables: Any, draft: Draft, row: int, home: int, turn: int, tactic: int, bits: Any
) -> tuple[int, int]:
    return unsigned(home), unsigned(neighbourhood.targets[turn])


@inlined
def _beside_partner(
    neighbourhood: BesidePartners,
    tables: Any,
    draft: Draft,
    row: int,
    home: int,
    turn: int,
    tactic: int,
    bits: Any,
) -> tuple[int, int]:
    location_of = draft.location_of
    mover = neighbourhood.movers[turn]
    b = neighbourhood.nearby[location_of[row, neighbourhood.targets[turn]], pick(bits, 3, NEARBY)]
    if tactic == _ANYWHERE:
        b = neighbourhood.places[pick(bits, 3, len(neighbourhood.places))]
    elif tactic <= _AS_AFTER and tables.charges_moves:
        b = location_of[unsigned(signed(row) + (-1 if tactic == _AS_BEFORE else 1)), mover]
    return unsigned(location_of[row, mover]), unsigned(b)


_locations = either({AnyPlace: _any_place, BesidePartners: _beside_partner})


@inlined
def _one_period_change(tables: AnyTables, extras: Extras | None, draft: Draft, a: int, b: int) -> float:
    """`interval_change` in a plan of one period, where it is worth leaving out the boundary after."""
    i, j = draft.department_at[1, a], draft.department_at[1, b]
    change = layout_change(tables, extras, draft, unsigned(0), a, b, i, j)
    if tables.charges_moves:
        was_i, was_j = draft.department_at[0, a], draft.department_at[0, b]
        change += tables.move_costs[0, i] * added_moves(i, was_i, was_j)
        change += tables.move_costs[0, j] * added_moves(j, was_j, was_i)
        if extras is not None:  # noqa: SIM102
            if len(extras.move_rates):
                change += arrival_change(extras, draft, signed(0), i, a, b)
                change += arrival_change(extras, draft, signed(0), j, b, a)
    return change


@inlined
def _least_change(
    tables: AnyTables, extras: Extras | None, draft: Draft, changes: Reals, a: int, b: int, scan: Scan
) -> float:
    """The least change that a swap makes over any interval. It leaves its figures in `changes`."""
    department_at = draft.department_at
    best = running = np.inf
    was_i, was_j = department_at[unsigned(scan.first), a], department_at[unsigned(scan.first), b]
    for t in range(unsigned(scan.first), unsigned(scan.last)):
        i, j = department_at[t + unsigned(1), a], department_at[t + unsigned(1), b]
        boundary = _boundary(tables, extras, t, a, b, i, j, was_i, was_j, scan)
        within = layout_change(tables, extras, draft, t, a, b, i, j)
        changes[t, BOUNDARY, 0] = boundary
        changes[t, WITHIN, 0] = within
        best, running = extend(best, running, boundary, boundary, within)
        was_i, was_j = i, j
    if scan.last < periods_of(draft):
        t = unsigned(scan.last)
        i, j = department_at[t + unsigned(1), a], department_at[t + unsigned(1), b]
        changes[t, BOUNDARY, 0] = _boundary(tables, extras, t, a, b, i, j, was_i, was_j, scan)
        running += changes[t, BOUNDARY, 0]
    return min(best, running)


@inlined
def _boundary(
    tables: AnyTables,
    extras: Extras | None,
    t: int,
    a: int,
    b: int,
    i: int,
    j: int,
    was_i: int,
    was_j: int,
    scan: Scan,
) -> float:
    """What an interval pays to start or end at boundary t.

    A department that moves there anyway is taken to pay the same as before, however far it then goes.
    """
    for_i, for_j = tables.move_costs[t, i], tables.move_costs[t, j]
    if extras is not None:
        if len(extras.move_rates):
            for_i += variable_move_cost(extras, signed(t), i, a, b)
            for_j += variable_move_cost(extras, signed(t), j, b, a)
        if scan.move_penalty:
            limits = extras.limits
            for_i += scan.move_penalty * limits.coefficients[limits.overall_index, t, i, FLAT]
            for_j += scan.move_penalty * limits.coefficients[limits.overall_index, t, j, FLAT]
        for_i *= scan.move_multiplier
        for_j *= scan.move_multiplier
    return float(for_i * added_moves(i, was_i, was_j) + for_j * added_moves(j, was_j, was_i))


@inlined
def take_random_swaps(
    state: State,
    most: int,
    temperature: float,
    neighbourhood: AnyPlace,
    spans_periods: bool,
    tables: AnyTables,
    extras: Extras | None,
    draft: Draft,
) -> int:
    """Take `most` steps, each with a department and a place drawn afresh."""
    movers, places, variates = neighbourhood
    periods = len(state.best)
    for _ in range(most):
        bits = draw(state.stream)
        anchor = signed(pick(bits, 0, periods))
        mover = movers[pick(bits, 1, len(movers))]
        a = unsigned(draft.location_of[unsigned(anchor + 1), mover])
        b = unsigned(places[pick(bits, 2, len(places))])
        if a == b or is_forbidden(extras, draft, anchor, a, b):
            state.outcomes[BARRED] += 1
            continue
        start, end = anchor, anchor + 1
        if spans_periods:
            start, end = periods_round(anchor, periods, draw(state.stream), True)
        threshold = draw_threshold(temperature, variates, bits)
        change = interval_change(tables, extras, draft, a, b, start, end) if extras is None else 0.0
        attempt(tables, extras, draft, state, a, b, start, end, change, threshold)
    return most


anneal_random_swaps = annealer(take_random_swaps)


@inlined
def periods_round(anchor: int, periods: int, bits: Any, is_random: bool) -> tuple[int, int]:
    """The `WINDOW` round a period, and now and then the whole plan. Or a random interval within that.

    It uses the last two quarters of the bits.
    """
    first, last = 0, periods
    if periods > WINDOW and pick(bits, 2, periods) >= _WHOLE_PLANS:
        first, last = max(0, anchor - WINDOW // 2), min(periods, anchor + WINDOW // 2)
    if is_random:
        other = first + signed(pick(bits, 3, last - first))
        first, last = min(anchor, other), max(anchor, other) + 1
    return first, last
