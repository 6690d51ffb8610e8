"""The few numbers that an annealing kernel keeps from step to step."""

from floorshift.layout.compiled.compiling import inlined
from floorshift.layout.fields import Floats

ONE_PERIOD, ANY_RUN, BEST_RUN = range(3)
"""The kinds of step, in the order of `Moves`."""

COST, BREACH, BEST_COST, BEST_BREACH, PENALTY = range(5)
"""The entries of a ledger. PENALTY is the price, for now, of a unit of breach."""

_PATIENCE = 32


@inlined
def book(ledger: Floats, change: float, breach: float) -> bool:
    """Enter a step that was taken. Returns whether it gave the best plan so far, rules coming before cost."""
    ledger[COST] += change
    # Any real breach is at least 1, so anything less is rounding.
    ledger[BREACH] = ledger[BREACH] + breach if ledger[BREACH] + breach > 0.5 else 0.0
    if (ledger[BREACH], ledger[COST]) >= (ledger[BEST_BREACH], ledger[BEST_COST]):
        return False
    ledger[BEST_COST], ledger[BEST_BREACH] = ledger[COST], ledger[BREACH]
    return True


@inlined
def reprice(ledger: Floats, step: int, temperature: float) -> None:
    """Every few steps, raise the price of a breach if there is one, and otherwise let it sink slowly."""
    if step % _PATIENCE == 0:
        price = ledger[PENALTY] * (1.05 if ledger[BREACH] > 0 else 0.995)
        ledger[PENALTY] = min(max(price, 4 * temperature, 1e-100), 1e100)
