"""Tabu search, after Kaku and Mazzola (1997), with the random tenures of Taillard's (1991) robust version.

Each step makes the best exchange of two departments in one period, move costs included, even if it is uphill.
An exchange that would return both to where they lately were is tabu, unless it gives the best plan yet.
"""

import functools
from typing import Literal

import attrs
import numpy as np

import floorshift
from floorshift import Genome, Run, parameter
from floorshift.layout import Floats, LayoutString
from floorshift.layout.kernels import (
    Draft,
    Extras,
    Stream,
    Tables,
    draw,
    kernel,
    new_stream,
    pick,
    signed,
    swap_in_table,
    swap_table,
)

_SLICE = 2_000_000
"""The swaps compared between two looks at the clock."""


@floorshift.suits(LayoutString)
@attrs.frozen
class Tabu:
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
        rules = encoding.problem.move_rules
        return f'it cannot keep to "{rules[0]}". Use auto, hybrid or exact.' if rules else None

    def __call__(self, plan: Genome, run: Run) -> Genome:
        encoding: LayoutString = run.encoding
        return encoding.alternate(plan, functools.partial(self._searched, run))

    def _searched(self, run: Run, encoding: LayoutString, plan: Genome) -> Genome:
        periods, size = plan.shape
        count, draft, stream = len(run.problem.departments), encoding.draft(plan), new_stream(run.rng)
        best, rise = draft.department_at.copy(), np.zeros(1)
        banned_until = np.zeros((periods, size, size), np.int32)
        changes = swap_table(encoding.tables, encoding.extras, draft, encoding.penalty)
        tenure = min(max(int(self.tenure * count * periods), 1), 60_000)
        stride = max(2 * _SLICE // (periods * size**2), 1)
        for first in range(0, self.steps, stride):
            last = min(first + stride, self.steps)
            _search(
                encoding.tables,
                encoding.extras,
                draft,
                count,
                encoding.penalty,
                changes,
                banned_until,
                tenure,
                stream,
                rise,
                best,
                first,
                last,
            )
            run.steps += (last - first) * periods * size * (size - 1) // 2
            if run.expired:
                break
        (found,) = run.score([best[1:-1]])
        return found.genome if self.keep == "best" else draft.department_at[1:-1]


@kernel
def _search(
    tables: Tables,
    extras: Extras | None,
    draft: Draft,
    count: int,
    penalty: float,
    changes: Floats,
    banned_until: Genome,
    tenure: int,
    stream: Stream,
    rise: Floats,
    best: Genome,
    first: int,
    last: int,
) -> None:
    """Take steps `first` up to `last`. `rise[0]` is how much dearer the draft is than the best plan."""
    periods, size, _ = banned_until.shape
    for step in range(first, last):
        least, period, one, other = np.inf, signed(0), signed(0), signed(0)
        for t in range(periods):
            for a in range(size):
                for b in range(a):
                    change = changes[t, a, b]
                    if change < least:
                        i, j = draft.department_at[t + 1, a], draft.department_at[t + 1, b]
                        free_i = i < count and banned_until[t, i, b] <= step
                        free_j = j < count and banned_until[t, j, a] <= step
                        if free_i or free_j or rise[0] + change < 0:
                            least, period, one, other = change, t, a, b
        if one == other:
            continue
        bits = draw(stream)
        for quarter, location in enumerate((one, other)):
            leaving = draft.department_at[period + 1, location]
            banned_until[period, leaving, location] = step + 2 + signed(pick(bits, quarter, tenure))
        swap_in_table(tables, extras, draft, penalty, changes, period, one, other)
        rise[0] += least
        if rise[0] < 0:
            rise[0] = 0
            for t in range(periods):
                for location in range(size):
                    best[t + 1, location] = draft.department_at[t + 1, location]


@floorshift.hookimpl
def floorshift_mutation() -> floorshift.Offer:
    return {"tabu": Tabu}
