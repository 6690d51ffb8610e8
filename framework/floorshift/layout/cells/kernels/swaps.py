"""Swaps for a researcher's own kernel, priced with every cost and rule, so that it need know none of them."""

from typing import NamedTuple

from floorshift.layout.cells.kernels.changes import AnyTables, interval_change, swap
from floorshift.layout.cells.kernels.draft import Draft, Indices
from floorshift.layout.cells.kernels.extras import Extras
from floorshift.layout.cells.kernels.violations import add_swap, swap_violation_change
from floorshift.layout.compiled.annealer import NOW
from floorshift.layout.compiled.compiling import inlined, signed, unsigned
from floorshift.layout.compiled.violations import reset_trial
from floorshift.layout.fields import Floats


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
