"""Tabu search, after Kaku and Mazzola (1997), with the random tenures of Taillard's (1991) robust version.

Each step makes the best exchange of two departments in one period, move costs included, even if it is uphill.
The same two locations may not exchange again for a while, unless that gives the best plan yet.
"""

import functools
from typing import Literal, NamedTuple

import attrs
import numpy as np

import floorshift
from floorshift import Genome, Run, parameter
from floorshift.layout import Floats, LayoutString
from floorshift.layout.kernels import (
    BLOCK,
    Draft,
    Extras,
    Stream,
    Tables,
    as_bits,
    draw,
    inlined,
    kernel,
    least,
    least_lane,
    load_block,
    lowest_bit,
    new_stream,
    pick,
    signed,
    swap_in_table,
    swap_table,
)
from floorshift_plugins.cells.craft import Unlimited

_LONGEST_TENURE = 60_000
_SLICE = 10_000_000
"""The swaps compared between two looks at the clock."""


@floorshift.suits(LayoutString)
@attrs.frozen
class Tabu(Unlimited):
    """Steepest exchanges, uphill if need be, that may not undo recent ones."""

    steps: int = parameter(100, "Exchanges per call.", least=1, tune=(10, 2000))
    tenure: float = parameter(
        1.0, "The longest ban, in steps per department and period.", least=0, tune=(0.1, 3)
    )
    keep: Literal["best", "last"] = parameter(
        "best", "Return the best plan met, or the last, to go on from it."
    )
    most_periods: int | None = parameter(None, "Refuse a problem with more periods than this.", least=1)
    sparse: bool = parameter(True, "Whether to take on a problem with few flows, where most swaps are idle.")

    def refusal(self, encoding: LayoutString) -> str | None:
        if encoding.is_sparse and not self.sparse:
            return "it has few flows. Set sparse = true."
        if self.most_periods and encoding.shape[0] > self.most_periods:
            return f"it has more than {self.most_periods} periods. Raise most_periods."
        return super().refusal(encoding)

    def __call__(self, plan: Genome, run: Run) -> Genome:
        encoding: LayoutString = run.encoding
        return encoding.alternate(plan, functools.partial(self._searched, run))

    def _searched(self, run: Run, encoding: LayoutString, plan: Genome) -> Genome:
        periods, size = plan.shape
        count, draft = len(run.problem.departments), encoding.draft(plan)
        changes = swap_table(encoding.tables, encoding.extras, draft, encoding.penalty)
        tenure = min(max(int(self.tenure * count * periods), 1), _LONGEST_TENURE)
        best = draft.department_at.copy()
        memory = _Memory(
            np.zeros((tenure, 4), np.uint32), np.zeros(tenure), best, np.zeros(1), new_stream(run.rng)
        )
        problem = encoding.tables, encoding.extras, draft, encoding.penalty, changes
        stride = max(2 * _SLICE // (periods * size**2), 1)
        for first in range(0, self.steps, stride):
            last = min(first + stride, self.steps)
            _search(*problem, count, memory, first, last)
            run.steps += (last - first) * periods * size * (size - 1) // 2
            if run.expired:
                break
        (found,) = run.score([best[1:-1]])
        return found.genome if self.keep == "best" else draft.department_at[1:-1]


class _Memory(NamedTuple):
    """What a search keeps from one slice to the next."""

    bans: Genome
    """The latest swaps, in a ring: each one's period and two locations, and the step at which it is free."""
    hidden: Floats
    """Their entries in the table, while the best of the others is sought."""
    best: Genome
    rise: Floats
    """One number: how much more the draft costs than the best plan."""
    stream: Stream


@kernel
def _search(
    tables: Tables,
    extras: Extras | None,
    draft: Draft,
    penalty: float,
    changes: Floats,
    count: int,
    memory: _Memory,
    first: int,
    last: int,
) -> None:
    """Take steps `first` up to `last`."""
    bans, hidden, best, rise, stream = memory
    size = best.shape[1]
    for step in range(first, last):
        for k in range(len(bans)):
            t, a, b = bans[k, 0], bans[k, 1], bans[k, 2]
            hidden[k] = change = changes[t, a, b]
            changes[t, a, b] = np.inf if (step < bans[k, 3]) & (rise[0] + change >= 0) else change
        change, period, one, other = _best_swap(changes, size)
        for k in range(len(bans) - 1, -1, -1):
            changes[bans[k, 0], bans[k, 1], bans[k, 2]] = hidden[k]
        if change == np.inf:
            continue
        layout = draft.department_at[period + 1]
        if min(layout[one], layout[other]) >= count:
            _strike_out_gaps(changes[period], layout, count, (one, other))
            continue
        k = step % len(bans)
        bans[k, 0], bans[k, 1], bans[k, 2] = period, one, other
        bans[k, 3] = step + 2 + signed(pick(draw(stream), 0, len(bans)))
        swap_in_table(tables, extras, draft, penalty, changes, period, one, other)
        rise[0] += change
        if rise[0] < 0:
            rise[0] = 0
            for t in range(len(changes)):
                for location in range(size):
                    best[t + 1, location] = draft.department_at[t + 1, location]


@inlined
def _strike_out_gaps(changes: Floats, layout: Genome, count: int, gaps: tuple[int, int]) -> None:
    """Swapping two empty locations costs nothing and gets nowhere."""
    for a in gaps:
        for b in range(len(layout)):
            if layout[b] >= count:
                changes[max(a, b), min(a, b)] = np.inf


@inlined
def _best_swap(changes: Floats, size: int) -> tuple[float, int, int, int]:
    """The least entry of a swap table, and its period and locations."""
    lowest, period, first = np.inf, signed(0), signed(0)
    for t in range(len(changes)):
        for block in range(0, size, BLOCK):
            lanes = load_block(changes, (t, 0, block))
            for a in range(block + 1, size):
                lanes = least(lanes, load_block(changes, (t, a, block)))
            if least_lane(lanes) < lowest:
                lowest, period, first = least_lane(lanes), t, block
    for a in range(first + 1, size):
        found = as_bits(load_block(changes, (period, a, first)) <= lowest)
        if found:
            return lowest, period, a, first + lowest_bit(found)
    return lowest, period, first, first
