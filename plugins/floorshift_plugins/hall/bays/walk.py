"""The neighbourhood of flexible bays: swaps, reinsertions, splits and merges."""

from typing import NamedTuple

import numpy as np

from floorshift.layout import Floats, Ints, Walk
from floorshift.layout.kernels import (
    BARRED,
    PENALTY,
    REFUSED,
    VARIATES,
    VIOLATION,
    PenaltyControl,
    State,
    annealer,
    draw,
    draw_threshold,
    inlined,
    pick,
    signed,
)
from floorshift_plugins.hall.bays import edits
from floorshift_plugins.hall.bays.geometry import place
from floorshift_plugins.hall.tiling.encoding import Tiling
from floorshift_plugins.hall.tiling.instance import Instance
from floorshift_plugins.hall.tiling.pricing import Version, handling, spacing_violation
from floorshift_plugins.hall.tiling.walk import (
    HOPELESS,
    TilingWalk,
    attempt,
    copy,
    differ,
    draw_interval,
    period_rise,
)

HOLD, ADVANCE = edits.PARK + 1, edits.PARK + 2
"""Not edits: the periods take the layout of the one before them, or after them."""

_WEIGHTS = {
    edits.SWAP: 12,
    edits.BEFORE: 5,
    edits.AFTER: 5,
    edits.SPLIT: 1,
    edits.MERGE: 1,
    edits.REVERSE: 2,
    edits.FLIP: 1,
    edits.TRADE: 2,
    edits.PARK: 1,
    HOLD: 1,
    ADVANCE: 1,
}
_KINDS = np.repeat([*_WEIGHTS], [*_WEIGHTS.values()])
_NEIGHBOURS, _ALIKE = 4, 10
"""In sixteenths: the edits between neighbours, and the other swaps that are between similar areas. Both leave
the bays about as wide as they were, and so are taken far more often than an edit drawn blindly."""
_NEARBY = 3
"""Such a pair is at most so many places apart."""
_STRIDE_WORK = 2_000_000
"""What takes a millisecond or two."""


class _BayEdits(NamedTuple):
    no_scratch: None
    layout: Ints
    """Where an edit is made, before it is tidied."""
    kinds: Ints
    variates: Floats


def bay_walk(encoding: Tiling, genome: Ints, rng: np.random.Generator) -> Walk:
    """A tidy genome, ready to be annealed."""
    count = len(encoding.problem.departments)
    neighbourhood = _BayEdits(None, np.empty(genome.shape[1], np.int32), _KINDS, VARIATES)
    stride = _STRIDE_WORK / (count**2 / 3 + 30 * count + 200)
    return TilingWalk(encoding, genome, rng, _anneal, neighbourhood, PenaltyControl(), count**2 / 2, stride)


@inlined
def take_bay_edits(
    state: State,
    most: int,
    temperature: float,
    neighbourhood: _BayEdits,
    instance: Instance,
    now: Version,
    trial: Version,
    sums: Floats,
    moves: int,
) -> int:
    """Take `most` steps."""
    _, layout, kinds, variates = neighbourhood
    count, end_mark, periods = instance.thinnest.shape[1], instance.areas.shape[1], len(now.plan)
    for _ in range(most):
        bits, more_bits = draw(state.stream), draw(state.stream)
        kind = kinds[pick(bits, 0, len(kinds))]
        anchor = signed(pick(more_bits, 0, periods))
        item, partner = _draw_pair(instance, anchor, now.plan[anchor], kind, bits, draw(state.stream))
        start, end, is_scan = draw_interval(moves, kind < HOLD, more_bits, anchor, periods)
        threshold = draw_threshold(temperature, variates, bits)

        # Most edits are bad in every period, so the anchor is asked first. A fixed interval is lost with any.
        for offset in range(end - start):
            t = start + (anchor - start + offset) % (end - start)
            source = max(start - 1, 0) if kind == HOLD else min(end, periods - 1) if kind == ADVANCE else t
            copy(now.plan[source], layout)
            if kind < HOLD and (item != partner or kind in (edits.SPLIT, edits.MERGE, edits.FLIP)):
                edits.edit(layout, kind, item, partner, count, end_mark)
            edits.tidy(layout, trial.plan[t], count, end_mark)
            rise = _price_period(state, temperature, instance, now, trial, t, sums)
            is_useless = t == anchor and (rise >= threshold or not differ(trial.plan[t], now.plan[t]))
            if is_useless if is_scan else rise == np.inf:
                outcome = REFUSED if 0 < rise < np.inf else BARRED
                break
        else:
            outcome, _, _ = attempt(state, instance, now, trial, sums, start, end, is_scan, threshold)
        state.outcomes[outcome] += 1
    return most


_anneal = annealer(take_bay_edits)


@inlined
def _draw_pair(
    instance: Instance, t: int, layout: Ints, kind: int, bits: int, more_bits: int
) -> tuple[int, int]:
    """A department or a blank, and a department: neighbours, two of about one area, or any two."""
    count = instance.thinnest.shape[1]
    is_neighbours = pick(more_bits, 0, 16) < _NEIGHBOURS
    if is_neighbours or (kind == edits.SWAP and pick(more_bits, 3, 16) < _ALIKE):
        order = layout if is_neighbours else instance.by_area[t]
        here = signed(pick(more_bits, 1, len(order)))
        offset = signed(pick(more_bits, 2, 2 * _NEARBY)) - _NEARBY
        there = here + offset + (offset >= 0)
        if 0 <= there < len(order) and max(order[here], order[there]) < count:
            return signed(order[here]), signed(order[there])
    return signed(pick(bits, 1, instance.areas.shape[1])), signed(pick(bits, 2, count))


@inlined
def _price_period(
    state: State, temperature: float, instance: Instance, now: Version, trial: Version, t: int, sums: Floats
) -> float:
    """Lay out and price the trial's period t. Returns the rise in its handling cost and penalty."""
    box, penalty = trial.boxes[t + 1], state.ledger[PENALTY]
    trial.violations[t] = place(instance, None, t, trial.plan[t], box) + spacing_violation(instance, t, box)
    is_hopeless = penalty * (trial.violations[t] - now.violations[t]) > HOPELESS * temperature
    if is_hopeless and state.ledger[VIOLATION] == 0:
        trial.handling[t] = np.inf
    elif differ(trial.plan[t], now.plan[t]):
        trial.handling[t] = handling(instance, t, box, sums)
    else:
        trial.handling[t] = now.handling[t]
    return period_rise(now, trial, t, penalty)
