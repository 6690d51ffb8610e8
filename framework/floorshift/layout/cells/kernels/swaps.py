"""One swap with every cost and rule: as a step of the annealer, and for a researcher's own kernel."""

from typing import NamedTuple

import numpy as np

from floorshift.layout.cells.kernels.changes import AnyTables, interval_change, swap
from floorshift.layout.cells.kernels.draft import Draft, Extras, Indices, period_index
from floorshift.layout.cells.kernels.violations import add_swap, swap_violation_change
from floorshift.layout.compiled.annealer import NOW, TRIED, VIOLATION, State, is_taken, metropolis
from floorshift.layout.compiled.compiling import inlined, signed, unsigned
from floorshift.layout.compiled.violations import reset_trial
from floorshift.layout.fields import Floats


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
    """Swap a and b from period `start` up to `end`, if that passes the Metropolis test. Says if it did.

    `change` is what the swap adds to the cost. With extras a neighbourhood knows that only roughly, so it is
    worked out again.
    """
    violation_change = 0.0
    if extras is not None:
        change = interval_change(tables, extras, draft, a, b, start, end)
        # While no rule is broken, a penalty can only add to the change.
        is_violated = state.ledger[VIOLATION] > 0
        most_to_gain = np.inf if is_violated else _greatest(extras, state.totals[NOW])
        if change - most_to_gain < threshold:
            reset_trial(state.totals)
            violation_change = swap_violation_change(
                extras, draft, state.totals, is_violated, a, b, start, end
            )
            if len(extras.deviations):
                change += _greatest_change(extras, draft, state.totals, a, b, start, end)
    outcome = metropolis(state, change, violation_change, threshold)
    state.outcomes[outcome] += 1
    if not is_taken(outcome):
        return False
    for t in range(start, end):
        swap(tables, draft, unsigned(t), a, b)
    return True


@inlined
def _greatest(extras: Extras, totals: Floats) -> float:
    """The greatest of the scenarios' deviations. Their weighted mean is 0, so no swap can take it below."""
    greatest = 0.0
    for k in range(len(extras.limits.bounds), len(totals)):
        greatest = max(greatest, totals[k])
    return greatest


@inlined
def _greatest_change(
    extras: Extras, draft: Draft, totals: Floats, a: int, b: int, start: int, end: int
) -> float:
    """What the same swap changes in that."""
    sums = totals[TRIED, len(extras.limits.bounds) :]
    for t in range(start, end):
        flows, distances = extras.deviations[t], extras.distances[period_index(extras.distances, t)]
        layout = draft.department_at[t + 1]
        i, j = layout[a], layout[b]
        for c in range(len(distances)):
            k = layout[c]
            out, back = distances[b, c] - distances[a, c], distances[c, b] - distances[c, a]
            if k != i and k != j:
                for s in range(len(sums)):
                    sums[s] += out * (flows[i, k, s] - flows[j, k, s]) + back * (
                        flows[k, i, s] - flows[k, j, s]
                    )
        for s in range(len(sums)):
            sums[s] += (flows[i, j, s] - flows[j, i, s]) * (distances[b, a] - distances[a, b])
    return _greatest(extras, totals[TRIED]) - _greatest(extras, totals[NOW])


class Swaps(NamedTuple):
    """A working copy of a plan, from `LayoutString.swaps`."""

    plan: Indices
    """Periods × locations. Only `make_swap` may change it."""
    tables: AnyTables
    extras: Extras | None
    draft: Draft
    totals: Floats
    penalty: float


@inlined
def swap_change(swaps: Swaps, a: int, b: int, start: int, end: int) -> float:
    """What it adds to the cost and the penalty to swap two locations, from period `start` up to `end`.

    It is infinite if a department would stand where it may not.
    """
    if a == b:
        return 0.0
    return _change(swaps, swaps.extras, unsigned(a), unsigned(b), signed(start), signed(end))


@inlined
def make_swap(swaps: Swaps, a: int, b: int, start: int, end: int) -> None:
    """Make that swap. Making it again takes it back."""
    if a != b:
        _make(swaps, swaps.extras, unsigned(a), unsigned(b), signed(start), signed(end))


@inlined
def _change(swaps: Swaps, extras: Extras | None, a: int, b: int, start: int, end: int) -> float:
    change = interval_change(swaps.tables, extras, swaps.draft, a, b, start, end)
    if extras is not None:
        reset_trial(swaps.totals)
        change += swaps.penalty * swap_violation_change(
            extras, swaps.draft, swaps.totals, True, a, b, start, end
        )
    return change


@inlined
def _make(swaps: Swaps, extras: Extras | None, a: int, b: int, start: int, end: int) -> None:
    if extras is not None:
        add_swap(extras, swaps.draft, swaps.totals[NOW], a, b, start, end)
    for t in range(start, end):
        swap(swaps.tables, swaps.draft, unsigned(t), a, b)
