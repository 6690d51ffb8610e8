"""How badly a plan breaks the rules of each kind, and what a swap changes in that."""

from typing import Any

import numpy as np

from floorshift.layout.cells.kernels.changes import added_moves
from floorshift.layout.cells.kernels.draft import Draft, Extras, Indices, period_index, periods_of
from floorshift.layout.compiled.annealer import TRIED
from floorshift.layout.compiled.compiling import inlined, unsigned
from floorshift.layout.compiled.violations import add_move, limits_change, spacing_excess, violation
from floorshift.layout.fields import Floats


@inlined
def is_forbidden(extras: Extras | None, draft: Draft, t: int, a: int, b: int) -> bool:
    """Whether a swap in period t would put a department where it may not stand."""
    if extras is not None:  # noqa: SIM102
        if len(extras.forbidden):
            i, j = draft.department_at[unsigned(t + 1), a], draft.department_at[unsigned(t + 1), b]
            return bool(extras.forbidden[i, b] | extras.forbidden[j, a])
    return False


@inlined
def layout_violation(extras: Extras, t: int, location_of: Any) -> float:
    """The violation by one period's layout of the rules on places and on pairs."""
    spacing = extras.spacing
    total = 0.0
    for i in range(len(location_of)):
        if len(extras.forbidden):
            total += extras.forbidden[i, location_of[i]]
        for entry in range(spacing.first[i], spacing.first[i + 1]):
            j = spacing.partner[entry]
            if j > i:
                total += _spacing_violation(extras, t, entry, location_of[i], location_of[j])
    return total


@inlined
def swap_violation_change(
    extras: Extras, draft: Draft, totals: Floats, is_violated: bool, a: int, b: int, start: int, end: int
) -> float:
    """The change in violation if a and b swapped over an interval. It adds the swap to the `TRIED` totals."""
    change = 0.0
    if len(extras.spacing.partner):
        for t in range(start, end):
            change += spacing_change(extras, draft, t, a, b)
    if len(extras.limits.bounds):
        add_swap(extras, draft, totals[TRIED], a, b, start, end)
        change += limits_change(extras.limits, totals, is_violated)
    return change


@inlined
def spacing_change(extras: Extras | None, draft: Draft, t: int, a: int, b: int) -> float:
    """The change in the spacing rules' violation if locations a and b swapped in period t."""
    change = 0.0
    if extras is not None:
        spacing = extras.spacing
        for here, there in ((a, b), (b, a)):
            i = draft.department_at[t + 1, here]
            for entry in range(spacing.first[i], spacing.first[i + 1]):
                other = draft.location_of[t + 1, spacing.partner[entry]]
                if other != there:  # A rule holds both ways, so its own two can swap freely.
                    before = _spacing_violation(extras, t, entry, here, other)
                    change += _spacing_violation(extras, t, entry, there, other) - before
    return change


@inlined
def _spacing_violation(extras: Extras, t: int, entry: int, a: int, b: int) -> float:
    s = period_index(extras.distances, t)
    out, back = extras.distances[s, a, b], extras.distances[s, b, a]
    least, most = extras.spacing.ranges[entry, 0], extras.spacing.ranges[entry, 1]
    return violation(spacing_excess(least, most, min(out, back), max(out, back)), extras.farthest)


@inlined
def add_moves(extras: Extras, totals: Floats, t: int, before: Indices, after: Indices) -> None:
    """Add to the totals the moves between two layouts, at boundary t."""
    for i in range(len(before)):
        if before[i] != after[i]:
            add_move(extras.limits, totals, unsigned(t), unsigned(i), 1.0, 0.0, 0.0)
            _add_variable(extras, totals, unsigned(t), np.uint32(i), before[i], after[i], 1.0)


@inlined
def add_swap(extras: Extras, draft: Draft, totals: Floats, a: int, b: int, start: int, end: int) -> None:
    """Change the totals as a swap of a and b would, in the periods from `start` up to `end`."""
    department_at, location_of = draft.department_at, draft.location_of
    one, other = np.uint32(a), np.uint32(b)
    # Only at the interval's two ends do other departments move than before.
    for boundary in (unsigned(start), unsigned(end)):
        for here, there in ((one, other), (other, one)):
            i = department_at[boundary + unsigned(1), here]
            moves = np.float64(added_moves(i, department_at[boundary, here], department_at[boundary, there]))
            add_move(extras.limits, totals, boundary, i, moves, 0.0, 0.0)
    if not extras.limits.has_variable_amounts:
        return
    for t in range(start, min(end + 1, periods_of(draft))):
        before, after = unsigned(t), unsigned(t + 1)
        for here, there in ((one, other), (other, one)):
            if t < end:  # The department that arrives here would arrive there.
                i = department_at[after, here]
                origin = location_of[before, i]
                _add_variable(extras, totals, before, i, origin, here, -1.0)
                if t > start:
                    origin = there if origin == here else here if origin == there else origin
                _add_variable(extras, totals, before, i, origin, there, 1.0)
            if t > start:  # The one that sets out from here would set out from there.
                i = department_at[before, here]
                destination = location_of[after, i]
                is_counted_above = (t < end) & ((destination == here) | (destination == there))
                if not is_counted_above:
                    _add_variable(extras, totals, before, i, here, destination, -1.0)
                    _add_variable(extras, totals, before, i, there, destination, 1.0)


@inlined
def _add_variable(
    extras: Extras, totals: Floats, t: int, i: Any, origin: Any, destination: Any, sign: float
) -> None:
    if origin == destination:
        return
    distance = extras.distances[period_index(extras.distances, t), origin, destination]
    entry = extras.move_table[t, i, origin, destination] if len(extras.move_table) else 0.0
    add_move(extras.limits, totals, t, i, 0.0, sign * distance, sign * entry)
