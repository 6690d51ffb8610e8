"""The one annealing loop. It is given a neighbourhood, which proposes steps and prices them.

A search may break a rule on its way. It then minimises `cost + penalty weight × violation`, and adapts the
weight so that it soon returns to plans that keep the rules.

A neighbourhood is a function `take_batch(state, most, temperature, ...)`, which takes from one step up to
`most`, and returns how many. For each it draws a threshold, works out the changes in cost and in
violation, and asks `metropolis` whether to make them. Free coordinates differ in that: they have a weight for
each rule, use the threshold up stage by stage, and then call `accept` themselves.
"""

from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from floorshift.layout.compiled.compiling import inlined, kernel, signed
from floorshift.layout.compiled.rng import Stream, pick
from floorshift.layout.fields import Floats

ONE_PERIOD, ANY_INTERVAL, BEST_INTERVAL = range(3)
"""The kinds of step, in the order of `StepKind`."""

COST, VIOLATION, BEST_COST, BEST_VIOLATION, PENALTY, STEPS_TO_ADAPTING = range(6)
"""The entries of a walk's `ledger`. PENALTY is the weight of a unit of violation."""

UPHILL, DOWNHILL, BARRED, REFUSED = range(4)
"""What became of a step. The first two are taken. A step is BARRED if a rule stopped it or it changed
nothing, and so says nothing of the temperature. The REFUSED are all the rest, and need not be counted."""

NOW, TRIED = range(2)
"""The two versions of what a step would change."""

BATCH = 32
"""The most steps that a neighbourhood takes before it hands back to the annealer."""

_LEAST_PENALTY = 1e-100
_LEAST_VIOLATION = 0.5
"""A broken rule's violation is at least 1, so a running total below this is only rounding."""
_LEAST_RISE = 1e-6
"""A rise of less than this share of the threshold is only rounding."""


class Rates(NamedTuple):
    """What a penalty weight is multiplied by while its rule is broken, and while it is kept."""

    increase: float
    decrease: float


class PenaltyControl(NamedTuple):
    """How the weight of a violation is steered."""

    rates: Rates = Rates(1.05, 0.995)
    interval: int = BATCH
    """The steps between two adjustments."""
    least_per_degree: float = 4.0
    """The weight is at least so many times the temperature, or a hot search would ignore the rules."""
    most: float = 1e100


class State(NamedTuple):
    """What the annealer keeps from step to step, whatever the neighbourhood."""

    ledger: Floats
    """The cost and the violation, those of the best plan, and the penalty weight."""
    plan: NDArray[Any]
    """The genome, which the neighbourhood changes in place."""
    best: NDArray[Any]
    is_unsaved: NDArray[np.bool_]
    """One flag: whether the plan is better than `best`. It is copied only when a step would leave it."""
    totals: Floats
    """2 × totals: those of the limits on moves, `NOW` and as `TRIED`."""
    outcomes: NDArray[np.int64]
    """How many steps have had each outcome."""
    stream: Stream
    control: PenaltyControl


def new_ledger(cost: float, violation: float) -> Floats:
    """The ledger of a walk that starts from a plan with this cost and violation."""
    ledger = np.zeros(STEPS_TO_ADAPTING + 1)
    ledger[[COST, BEST_COST]] = cost
    ledger[[VIOLATION, BEST_VIOLATION]] = violation
    return ledger


def new_state(
    ledger: Floats,
    plan: NDArray[Any],
    best: NDArray[Any],
    totals: Floats,
    stream: Stream,
    control: PenaltyControl,
) -> State:
    """The state of a walk that has these arrays, and whose moves come to these totals."""
    outcomes = np.zeros(REFUSED + 1, np.int64)
    return State(ledger, plan, best, np.zeros(1, bool), np.array([totals, totals]), outcomes, stream, control)


@inlined
def adapted(weight: float, is_violated: bool, rates: Rates, least: float, most: float) -> float:
    """A penalty weight after one adjustment. It rises while its rule is broken, and otherwise sinks."""
    return float(min(max(weight * (rates.increase if is_violated else rates.decrease), least), most))


@inlined
def _adapt_penalty(state: State, temperature: float, neighbourhood: Any) -> None:
    ledger, control = state.ledger, state.control
    least = max(control.least_per_degree * temperature, _LEAST_PENALTY)
    ledger[PENALTY] = adapted(ledger[PENALTY], ledger[VIOLATION] > 0, control.rates, least, control.most)


def annealer(
    take_batch: Callable[..., int], adapt_penalties: Callable[[State, float, Any], None] = _adapt_penalty
) -> Callable[[State, int, float, tuple[Any, ...]], tuple[int, int, float]]:
    """The kernel that anneals with a neighbourhood. One with a weight for each rule adapts those itself."""

    def anneal(
        state: State, steps: int, temperature: float, neighbourhood: tuple[Any, ...]
    ) -> tuple[int, int, float]:
        """Take steps at one temperature. `neighbourhood` holds the further arguments of `take_batch`.

        Returns how many rises it took, how many it refused, and the mean of the cost with its penalty.
        """
        ledger, outcomes = state.ledger, state.outcomes
        for outcome in range(len(outcomes)):
            outcomes[outcome] = 0
        done = signed(0)
        cost_sum = 0.0
        while done < steps:
            if ledger[STEPS_TO_ADAPTING] <= 0:
                adapt_penalties(state, temperature, neighbourhood)
                ledger[STEPS_TO_ADAPTING] += max(state.control.interval, BATCH)
            taken = take_batch(state, min(steps - done, BATCH), temperature, *neighbourhood)
            ledger[STEPS_TO_ADAPTING] -= taken
            cost_sum += taken * (ledger[COST] + ledger[PENALTY] * ledger[VIOLATION])
            done += taken
        _save_best(state)
        refused = done - outcomes[UPHILL] - outcomes[DOWNHILL] - outcomes[BARRED]
        return outcomes[UPHILL], refused, cost_sum / max(done, 1)

    anneal.__name__ = f"anneal_{take_batch.__name__}"  # Its files in the cache go by its name.
    return kernel(anneal)


@inlined
def draw_threshold(temperature: float, variates: Floats, bits: Any) -> float:
    """The greatest rise that a step may bring: −temperature × ln(uniform), with the logarithm looked up.

    It uses the last quarter of the bits.
    """
    return float(temperature * variates[pick(bits, 3, len(variates) // 2)])


@inlined
def metropolis(state: State, change: float, violation_change: float, threshold: float) -> int:
    """Judge a step, and return its outcome. One that `is_taken` is entered, and the caller must make it."""
    rise = change + state.ledger[PENALTY] * violation_change
    if not rise < threshold:
        return BARRED if change < threshold else REFUSED
    accept(state, change, violation_change)
    return UPHILL if rise > _LEAST_RISE * threshold else DOWNHILL


@inlined
def is_taken(outcome: int) -> bool:
    """Whether a step passed."""
    return outcome <= DOWNHILL


@inlined
def accept(state: State, change: float, violation_change: float) -> None:
    """Enter a step that is about to be made."""
    if change > 0 or violation_change > 0:
        _save_best(state)
    for k in range(state.totals.shape[1]):
        state.totals[NOW, k] = state.totals[TRIED, k]
    state.is_unsaved[0] |= record_step(state.ledger, change, violation_change)


@inlined
def record_step(ledger: Floats, change: float, violation_change: float) -> bool:
    """Enter a step's changes. Returns whether it gives the best plan so far, rules coming before cost."""
    ledger[COST] += change
    total = ledger[VIOLATION] + violation_change
    ledger[VIOLATION] = total if total > _LEAST_VIOLATION else 0.0
    if (ledger[VIOLATION], ledger[COST]) >= (ledger[BEST_VIOLATION], ledger[BEST_COST]):
        return False
    ledger[BEST_COST] = ledger[COST]
    ledger[BEST_VIOLATION] = ledger[VIOLATION]
    return True


@inlined
def _save_best(state: State) -> None:
    if state.is_unsaved[0]:
        for t in range(len(state.best)):
            for gene in range(state.best.shape[1]):
                state.best[t, gene] = state.plan[t, gene]
        state.is_unsaved[0] = False
