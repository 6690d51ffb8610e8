"""The classic neighbourhood: two random locations swap, in one period or over a random interval."""

from typing import Any, NamedTuple

from floorshift.layout.cells.kernels.changes import AnyTables, interval_change
from floorshift.layout.cells.kernels.draft import Draft, Indices
from floorshift.layout.cells.kernels.extras import Extras
from floorshift.layout.cells.kernels.metropolis import attempt
from floorshift.layout.cells.kernels.violations import is_forbidden
from floorshift.layout.compiled.annealer import BARRED, State, annealer, draw_threshold
from floorshift.layout.compiled.compiling import inlined, signed, unsigned
from floorshift.layout.compiled.rng import draw, pick
from floorshift.layout.fields import Floats

WINDOW = 10
"""In a longer plan, most steps look at only so many periods."""
_WHOLE_PLANS = 2
"""In a plan of T periods, so many steps in T look at all of it."""


class RandomSwaps(NamedTuple):
    """A department and a place are drawn afresh for each step."""

    movers: Indices
    """The departments that have more than one place to be."""
    places: Indices
    """The locations that they may take."""
    variates: Floats
    spans_periods: bool


@inlined
def take_random_swaps(
    state: State,
    most: int,
    temperature: float,
    neighbourhood: RandomSwaps,
    tables: AnyTables,
    extras: Extras | None,
    draft: Draft,
) -> int:
    """Take `most` steps."""
    movers, places, variates, spans_periods = neighbourhood
    periods = len(state.best)
    for _ in range(most):
        bits = draw(state.stream)
        anchor = signed(pick(bits, 0, periods))
        mover = movers[pick(bits, 1, len(movers))]
        a = unsigned(draft.location_of[unsigned(anchor + 1), mover])
        b = unsigned(places[pick(bits, 2, len(places))])
        if a == b or is_forbidden(extras, draft, anchor, a, b):
            state.outcomes[BARRED] += 1
            continue
        start, end = anchor, anchor + 1
        if spans_periods:
            start, end = periods_round(anchor, periods, draw(state.stream), True)
        threshold = draw_threshold(temperature, variates, bits)
        change = interval_change(tables, extras, draft, a, b, start, end) if extras is None else 0.0
        attempt(tables, extras, draft, state, a, b, start, end, change, threshold)
    return most


anneal = annealer(take_random_swaps)


@inlined
def periods_round(anchor: int, periods: int, bits: Any, is_random: bool) -> tuple[int, int]:
    """The `WINDOW` round a period, and now and then the whole plan. Or a random interval within that.

    It uses the last two quarters of the bits.
    """
    first, last = 0, periods
    if periods > WINDOW and pick(bits, 2, periods) >= _WHOLE_PLANS:
        first, last = max(0, anchor - WINDOW // 2), min(periods, anchor + WINDOW // 2)
    if is_random:
        other = first + signed(pick(bits, 3, last - first))
        first, last = min(anchor, other), max(anchor, other) + 1
    return first, last
