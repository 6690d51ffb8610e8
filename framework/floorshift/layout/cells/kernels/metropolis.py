"""The Metropolis test of one swap: its change in cost, plus the penalty for its change in violation."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from floorshift.layout.cells.kernels.changes import AnyTables, interval_change, swap
from floorshift.layout.cells.kernels.draft import Draft, Indices, Reals
from floorshift.layout.cells.kernels.extras import Extras
from floorshift.layout.cells.kernels.violations import add_swap, limits_violation, spacing_change
from floorshift.layout.compiled.annealer import PENALTY, VIOLATION, record_step
from floorshift.layout.compiled.compiling import inlined, unsigned
from floorshift.layout.compiled.rng import Stream
from floorshift.layout.fields import Floats, Ints

BATCH = 32
"""The most steps that a neighbourhood takes before it hands back to the annealer."""
UPHILL, DOWNHILL, BARRED = range(3)
"""What became of a step: it was taken, or a rule barred it or it changed nothing. All others were refused."""
NOW, TRIED = range(2)
_DRIFT = 1e-9
"""Running totals of fractions drift, and a ceiling of 0 has no room for that."""


class State(NamedTuple):
    """What a walk keeps besides its draft."""

    ledger: Floats
    """The costs, violations and penalty weight, as in `annealing_state`."""
    best: Indices
    """T × L: the best plan so far."""
    is_unsaved: NDArray[np.bool_]
    """1: whether the draft is better still. Copying it waits until a step is about to leave it."""
    totals: Floats
    """2 × totals: those of the limits `NOW`, and after the swap being `TRIED`."""
    outcomes: NDArray[np.int64]
    """3: how many steps were `UPHILL`, `DOWNHILL` and `BARRED`."""
    stream: Stream
    cursor: Ints
    """2: how far a neighbourhood that goes in turn has got."""
    changes: Reals
    """(T + 1) × 2 × lanes: scratch for a scan."""


@inlined
def attempt(
    tables: AnyTables,
    extras: Extras | None,
    draft: Draft,
    state: State,
    a: int,
    b: int,
    start: int,
    end: int,
    change: float,
    threshold: float,
) -> bool:
    """Swap a and b from period `start` up to `end`, if that adds less than `threshold`. Says if it did.

    The threshold is the temperature times an exponential variate. `change` is what the swap adds to the cost.
    With extras a neighbourhood knows that only roughly, so it is worked out again.
    """
    ledger = state.ledger
    violation_change = 0.0
    if extras is not None:
        change = interval_change(tables, extras, draft, a, b, start, end)
        # While no rule is broken, a penalty can only add to the change.
        if change < (threshold if ledger[VIOLATION] == 0 else np.inf):
            violation_change = _violation_change(extras, draft, state, a, b, start, end)
            threshold -= ledger[PENALTY] * violation_change
    if not change < threshold:
        state.outcomes[BARRED] += violation_change > 0
        return False
    if state.is_unsaved[0] and (change > 0 or violation_change > 0):
        save_best(draft, state)
    for t in range(start, end):
        swap(tables, draft, unsigned(t), a, b)
    if extras is not None:
        for k in range(state.totals.shape[1]):
            state.totals[NOW, k] = state.totals[TRIED, k]
    state.is_unsaved[0] |= record_step(ledger, change, violation_change)
    state.outcomes[UPHILL if change > 0 else DOWNHILL] += 1
    return True


@inlined
def _violation_change(
    extras: Extras, draft: Draft, state: State, a: int, b: int, start: int, end: int
) -> float:
    """The change in violation that the same swap makes. It leaves the totals that result in `TRIED`."""
    change = 0.0
    if len(extras.spacing.partner):
        for t in range(start, end):
            change += spacing_change(extras, draft, t, a, b)
    now, tried = state.totals[NOW], state.totals[TRIED]
    if len(now):
        for k in range(len(now)):
            tried[k] = now[k]
        add_swap(extras, draft, tried, a, b, start, end)
        change += limits_violation(extras.limits, tried, _DRIFT)
        if state.ledger[VIOLATION] > 0:
            change -= limits_violation(extras.limits, now, _DRIFT)
    return change


@inlined
def save_best(draft: Draft, state: State) -> None:
    """Copy the draft as the best plan."""
    for t in range(len(state.best)):
        for location in range(state.best.shape[1]):
            state.best[t, location] = draft.department_at[t + 1, location]
    state.is_unsaved[0] = False
