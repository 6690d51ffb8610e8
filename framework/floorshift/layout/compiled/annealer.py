"""The numbers that every annealing kernel keeps from step to step, and how it weighs a broken rule.

A search may break a rule on its way. It then minimises `cost + penalty weight × violation`, and adapts the
weight so that it soon returns to plans that keep the rules.
"""

from floorshift.layout.compiled.compiling import inlined
from floorshift.layout.fields import Floats

ONE_PERIOD, ANY_RUN, BEST_RUN = range(3)
"""The kinds of step, in the order of `Moves`."""

COST, VIOLATION, BEST_COST, BEST_VIOLATION, PENALTY = range(5)
"""The entries of the annealing state, a walk's `ledger`. PENALTY is the weight of a unit of violation."""

PENALTY_INTERVAL = 32
"""The steps between two calls of `adapt_penalty`."""
_PENALTY_INCREASE = 1.05
_PENALTY_DECREASE = 0.995
_LEAST_PENALTY_PER_DEGREE = 4
"""The weight is at least so many times the temperature, or a hot search would ignore the rules."""
_LEAST_PENALTY = 1e-100
_MOST_PENALTY = 1e100
_ROUNDING = 0.5
"""A broken rule's violation is at least 1, so a running total below this is only rounding."""


@inlined
def record_step(ledger: Floats, change: float, violation_change: float) -> bool:
    """Enter a step that was taken. Returns whether it gave the best plan so far, rules coming before cost."""
    ledger[COST] += change
    total = ledger[VIOLATION] + violation_change
    ledger[VIOLATION] = total if total > _ROUNDING else 0.0
    if (ledger[VIOLATION], ledger[COST]) >= (ledger[BEST_VIOLATION], ledger[BEST_COST]):
        return False
    ledger[BEST_COST] = ledger[COST]
    ledger[BEST_VIOLATION] = ledger[VIOLATION]
    return True


@inlined
def adapt_penalty(ledger: Floats, temperature: float) -> None:
    """Raise the penalty weight while a rule is broken, and otherwise let it sink slowly."""
    factor = _PENALTY_INCREASE if ledger[VIOLATION] > 0 else _PENALTY_DECREASE
    least = max(_LEAST_PENALTY_PER_DEGREE * temperature, _LEAST_PENALTY)
    ledger[PENALTY] = min(max(ledger[PENALTY] * factor, least), _MOST_PENALTY)


@inlined
def violation(excess: float, scale: float) -> float:
    """A broken rule counts 1, plus its `excess` in units of `scale`, which shows a search the way back."""
    return 1.0 + excess / scale if excess > 0 else 0.0


@inlined
def budget_violation(
    ceilings: Floats, carry_over: bool, spending: Floats, scale: float, slack: float
) -> float:
    """The violation of the budgets by so much spending in each period."""
    total = spent = 0.0
    for t in range(len(ceilings)):
        spent = spending[t] + (spent if carry_over else 0.0)
        total += violation(spent - ceilings[t] - slack, scale)
    return total
