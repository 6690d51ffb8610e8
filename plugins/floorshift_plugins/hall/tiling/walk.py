"""Annealing on a tiling. An encoding's neighbourhood draws an edit, and makes it in some periods of a trial.

`attempt` does the rest. Those periods and their boundaries are priced afresh, and all other costs are kept.
"""

from collections.abc import Callable
from typing import Any

import numpy as np

from floorshift.layout import Floats, Ints, Walk
from floorshift.layout.kernels import (
    ANY_INTERVAL,
    BEST_INTERVAL,
    PENALTY,
    REFUSED,
    TRIED,
    VIOLATION,
    PenaltyControl,
    State,
    best_interval,
    inlined,
    is_taken,
    limits_change,
    metropolis,
    new_state,
    new_stream,
    pick,
    reset_trial,
    signed,
)
from floorshift_plugins.hall.tiling.encoding import Tiling
from floorshift_plugins.hall.tiling.instance import Instance, new_sums
from floorshift_plugins.hall.tiling.pricing import Version, add_moves, moving

WINDOW = 6
"""A search for the best interval looks at so many periods."""
HOPELESS = 12
"""An edit whose penalty alone is so many temperatures too much is not worth pricing."""
_SCANS_PER_RANDOM_INTERVAL = 11


class TilingWalk(Walk):
    """Edits of an encoding's layouts. Shapes and rules may be broken on the way, at a changing penalty."""

    def __init__(
        self,
        encoding: Tiling,
        genome: Ints,
        rng: np.random.Generator,
        anneal: Callable[..., tuple[int, int, float]],
        neighbourhood: Any,
        control: PenaltyControl,
        sweep: float,
        stride: float,
    ) -> None:
        """`sweep` and `stride` are for one period. The neighbourhood begins with the decoder's scratch."""
        instance = encoding.instance
        now, cost, violation, totals = encoding.priced(genome, neighbourhood[0])
        periods = len(now.plan)
        sweep = max(int(sweep * max(periods / WINDOW, 1)), 1)
        super().__init__(
            now.plan, cost, violation, sweep, int(stride / min(periods, WINDOW)) + 1, encoding.ceiling
        )
        trial = Version._make(array.copy() for array in now)
        self._anneal = anneal
        self._state = new_state(self.ledger, now.plan, self.best_genome, totals, new_stream(rng), control)
        self._arguments = (neighbourhood, instance, now, trial, new_sums(instance))

    def take(self, steps: int, temperature: float, kind: int) -> tuple[int, int]:
        """The work of `anneal`."""
        return self._anneal(self._state, steps, temperature, (*self._arguments, kind))[:2]


@inlined
def draw_interval(kind: int, is_edit: bool, bits: int, anchor: int, periods: int) -> tuple[int, int, bool]:
    """The start and end of some periods round the anchor, and whether to scan them for the best interval."""
    if kind == BEST_INTERVAL and is_edit and pick(bits, 2, _SCANS_PER_RANDOM_INTERVAL + 1) > 0:
        start = max(min(anchor - WINDOW // 2, periods - WINDOW), 0)
        return start, min(start + WINDOW, periods), True
    if kind == BEST_INTERVAL and is_edit and pick(bits, 3, 2) == 0:
        return 0, periods, False
    other = signed(pick(bits, 1, periods)) if kind in (ANY_INTERVAL, BEST_INTERVAL) else anchor
    return min(anchor, other), max(anchor, other) + 1, False


@inlined
def attempt(
    state: State,
    instance: Instance,
    now: Version,
    trial: Version,
    scratch: Floats,
    start: int,
    end: int,
    is_scan: bool,
    threshold: float,
) -> tuple[int, int, int]:
    """Take the trial's layouts in these periods, or in the best interval of them, if that passes.

    Returns the outcome, and the start and end of the periods that have changed.
    """
    if is_scan and end > start + 1:
        rise, start, end = _scan(instance, now, trial, scratch, start, end, state.ledger[PENALTY])
        if not rise < threshold:
            return REFUSED, start, start
    change, violation_change = _changes(state, instance, now, trial, start, end)
    outcome = metropolis(state, change, violation_change, threshold)
    if not is_taken(outcome):
        return outcome, start, start
    for t in range(start, end):
        copy_period(trial, t, now, t)
        now.handling[t] = trial.handling[t]
    for t in range(start, end + 1):
        now.moving[t] = trial.moving[t]
    return outcome, start, end


@inlined
def _scan(
    instance: Instance, now: Version, trial: Version, scratch: Floats, first: int, last: int, penalty: float
) -> tuple[float, int, int]:
    """The least rise of any interval of the trial's periods that changes the plan, and its start and end."""
    opening, closing, within = scratch[0], scratch[1], scratch[2]
    for t in range(first, last):
        # What the moves into t would change by, if the trial had the periods on both sides.
        inside = moving(instance, t, trial.boxes[t], trial.boxes[t + 1]) - now.moving[t] if t > first else 0.0
        opening[t] = np.inf
        if differ(trial.plan[t], now.plan[t]):
            opening[t] = moving(instance, t, now.boxes[t], trial.boxes[t + 1]) - now.moving[t] - inside
        within[t] = inside + period_rise(now, trial, t, penalty)
        closing[t + 1] = moving(instance, t + 1, trial.boxes[t + 1], now.boxes[t + 2]) - now.moving[t + 1]
    return best_interval(opening, closing, within, first, last)


@inlined
def period_rise(now: Version, trial: Version, t: int, penalty: float) -> float:
    """What the trial's period t adds to the handling cost and the penalty."""
    return float(trial.handling[t] - now.handling[t] + penalty * (trial.violations[t] - now.violations[t]))


@inlined
def _changes(
    state: State, instance: Instance, now: Version, trial: Version, start: int, end: int
) -> tuple[float, float]:
    """The changes in cost and in violation if these periods took the trial's layouts."""
    reset_trial(state.totals)
    totals = state.totals[TRIED]
    change = violation_change = 0.0
    for t in range(start, end + 1):
        before = now.boxes[t] if t == start else trial.boxes[t]
        after = now.boxes[t + 1] if t == end else trial.boxes[t + 1]
        trial.moving[t] = moving(instance, t, before, after)
        change += trial.moving[t] - now.moving[t]
        add_moves(instance, totals, t, now.boxes[t], now.boxes[t + 1], -1.0)
        add_moves(instance, totals, t, before, after, 1.0)
    for t in range(start, end):
        change += trial.handling[t] - now.handling[t]
        violation_change += trial.violations[t] - now.violations[t]
    excess = limits_change(instance.limits, state.totals, state.ledger[VIOLATION] > 0)
    return change, violation_change + instance.rule_weight * excess


@inlined
def copy_period(source: Version, period: int, target: Version, t: int) -> None:
    """Give the target's period t the layout, the box and the violation of a period of the source."""
    copy(source.plan[period], target.plan[t])
    for side in range(target.boxes.shape[1]):
        copy(source.boxes[period + 1, side], target.boxes[t + 1, side])
    target.violations[t] = source.violations[period]


@inlined
def copy(source: Ints | Floats, target: Ints | Floats) -> None:
    """A loop, because assigning to a slice would allocate."""
    for index in range(len(source)):
        target[index] = source[index]


@inlined
def differ(one: Ints, other: Ints) -> bool:
    """Whether two layouts differ anywhere. With no early exit, the loop vectorises."""
    bits = 0
    for index in range(len(one)):
        bits |= one[index] ^ other[index]
    return bits != 0
