"""One swap, from its price to the change that it makes. Every neighbourhood on locations ends here."""

import numpy as np

from floorshift.layout.cells.kernels.changes import AnyTables, interval_change, swap
from floorshift.layout.cells.kernels.draft import Draft, period_index
from floorshift.layout.cells.kernels.extras import Extras
from floorshift.layout.cells.kernels.violations import swap_violation_change
from floorshift.layout.compiled.annealer import NOW, TRIED, VIOLATION, State, is_taken, metropolis
from floorshift.layout.compiled.compiling import inlined, unsigned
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
