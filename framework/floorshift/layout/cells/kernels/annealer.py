"""The annealer for locations. It is given a neighbourhood, which proposes swaps to `metropolis.attempt`."""

from floorshift.layout.cells.kernels import best_interval, best_interval_simd, random_swaps
from floorshift.layout.cells.kernels.best_interval import BesidePartners, InTurn
from floorshift.layout.cells.kernels.best_interval_simd import InBlocks
from floorshift.layout.cells.kernels.changes import AnyTables
from floorshift.layout.cells.kernels.draft import Draft
from floorshift.layout.cells.kernels.extras import Extras
from floorshift.layout.cells.kernels.metropolis import BATCH, UPHILL, State, save_best
from floorshift.layout.cells.kernels.random_swaps import RandomSwaps
from floorshift.layout.compiled.annealer import (
    COST,
    PENALTY,
    PENALTY_INTERVAL,
    VIOLATION,
    adapt_penalty,
)
from floorshift.layout.compiled.compiling import either, kernel, signed

Neighbourhood = RandomSwaps | InTurn | BesidePartners | InBlocks

_take_batch = either(
    {
        RandomSwaps: random_swaps.take_batch,
        InTurn: best_interval.take_batch,
        BesidePartners: best_interval.take_batch,
        InBlocks: best_interval_simd.take_batch,
    }
)
"""Takes at least one step, and at most so many. Returns how many it took."""


@kernel
def anneal(
    neighbourhood: Neighbourhood,
    tables: AnyTables,
    extras: Extras | None,
    draft: Draft,
    state: State,
    steps: int,
    temperature: float,
) -> tuple[int, int, float]:
    """Take steps at one temperature.

    Returns how many rises in cost it took, how many it refused, and the mean of the cost with its penalty.
    """
    ledger, outcomes = state.ledger, state.outcomes
    for outcome in range(len(outcomes)):
        outcomes[outcome] = 0
    done = next_adaptation = signed(0)
    cost_sum = 0.0
    while done < steps:
        if extras is not None:  # noqa: SIM102
            if done >= next_adaptation:
                adapt_penalty(ledger, temperature)
                next_adaptation += PENALTY_INTERVAL
        taken = _take_batch(
            neighbourhood, tables, extras, draft, state, min(steps - done, BATCH), temperature
        )
        cost_sum += taken * (ledger[COST] + ledger[PENALTY] * ledger[VIOLATION])
        done += taken
    if state.is_unsaved[0]:
        save_best(draft, state)
    refused = done
    for count in outcomes:
        refused -= count
    return outcomes[UPHILL], refused, cost_sum / done
