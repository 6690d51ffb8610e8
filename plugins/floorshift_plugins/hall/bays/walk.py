"""Annealing on flexible bays."""

import numpy as np

from floorshift.layout import Floats, Ints, Walk
from floorshift.layout.kernels import (
    PENALTY,
    PENALTY_INTERVAL,
    VARIATES,
    VIOLATION,
    Stream,
    adapt_penalty,
    draw,
    inlined,
    kernel,
    new_stream,
    pick,
    record_step,
    signed,
)
from floorshift_plugins.hall.bays import edits
from floorshift_plugins.hall.bays.geometry import place, price_plan
from floorshift_plugins.hall.tiling.instance import Site, new_sums
from floorshift_plugins.hall.tiling.pricing import handling
from floorshift_plugins.hall.tiling.walk import (
    SCAN,
    Version,
    adopt,
    best_run,
    changes,
    copy,
    differ,
    draw_run,
)

HOLD, ADVANCE = edits.PARK + 1, edits.PARK + 2
"""Not edits: the run takes the layout of the period before it, or after it."""

KINDS = np.repeat(
    [
        edits.SWAP,
        edits.BEFORE,
        edits.AFTER,
        edits.SPLIT,
        edits.MERGE,
        edits.REVERSE,
        edits.FLIP,
        edits.TRADE,
        edits.PARK,
        HOLD,
        ADVANCE,
    ],
    [12, 5, 5, 1, 1, 2, 1, 2, 1, 1, 1],
)
_NEIGHBOURS, _ALIKE = 4, 10
"""In sixteenths: the edits between neighbours, and the other swaps that are between similar areas. Both leave
the bays about as wide as they were, and so are taken far more often than an edit drawn blindly."""
_HOPELESS = 12
"""An edit whose penalty alone is so many temperatures is not worth pricing."""


class BayWalk(Walk):
    """Swaps, reinsertions, splits and merges. Shapes and rules may be broken, at a rising price."""

    def __init__(
        self, site: Site, plan: Ints, boxes: Floats, ceiling: float, rng: np.random.Generator
    ) -> None:
        periods, count = site.thinnest.shape
        self._site, self._stream = site, new_stream(rng)
        self._now = Version(plan.astype(np.int32, "C"), boxes, np.zeros((3, periods + 1)))
        self._scratch = np.empty(plan.shape[1], np.int32), new_sums(site)
        cost, violation = price_plan(site, *self._now, self._scratch[1])
        self._trial = Version._make(array.copy() for array in self._now)
        stride = int(2_000_000 / (min(periods, SCAN) * (count**2 / 3 + 30 * count + 200))) + 1
        super().__init__(
            self._now.plan,
            cost,
            violation,
            max(int(count**2 / 2 * max(periods / SCAN, 1)), 1),
            stride,
            ceiling,
        )

    def take(self, steps: int, temperature: float, kind: int) -> tuple[int, int]:
        """The work of `anneal`."""
        state = (self._now, self._trial, self.best_genome, self.ledger, self._stream, *self._scratch)
        return _anneal(self._site, *state, KINDS, VARIATES, kind, steps, temperature)


@kernel
def _anneal(
    site: Site,
    now: Version,
    trial: Version,
    best: Ints,
    ledger: Floats,
    stream: Stream,
    scratch: Ints,
    sums: Floats,
    kinds: Ints,
    variates: Floats,
    moves: int,
    steps: int,
    temperature: float,
) -> tuple[int, int]:
    count, end_mark, periods = site.thinnest.shape[1], site.areas.shape[1], len(now.plan)
    climbs = refusals = 0
    for step in range(steps):
        if step % PENALTY_INTERVAL == 0:
            adapt_penalty(ledger, temperature)
        bits, more = draw(stream), draw(stream)
        kind = kinds[pick(bits, 0, len(kinds))]
        item, partner = signed(pick(bits, 1, end_mark)), signed(pick(bits, 2, count))
        anchor = signed(pick(more, 0, periods))
        whim = draw(stream)
        if pick(whim, 0, 16) < _NEIGHBOURS:
            item, partner = _near(now.plan[anchor], count, whim, item, partner)
        elif kind == edits.SWAP and pick(whim, 3, 16) < _ALIKE:
            item, partner = _near(site.by_area[anchor], count, whim, item, partner)
        start, end, scanning = draw_run(moves, kind < HOLD, more, anchor, periods)

        margin = temperature * variates[pick(bits, 3, len(variates) // 2)]
        for offset in range(end - start):
            t = start + (anchor - start + offset) % (end - start)
            source = max(start - 1, 0) if kind == HOLD else min(end, periods - 1) if kind == ADVANCE else t
            copy(now.plan[source], scratch)
            if kind < HOLD and (item != partner or kind in (edits.SPLIT, edits.MERGE, edits.FLIP)):
                edits.edit(scratch, kind, item, partner, count, end_mark)
            rise = _try(site, now, trial, t, scratch, sums, ledger, temperature)
            # Most edits are bad in every period, so one is asked first. A blind run is lost with any.
            if (
                (t == anchor and (rise >= margin or not differ(trial.plan[t], now.plan[t])))
                if scanning
                else rise == np.inf
            ):
                refusals += 0 < rise < np.inf
                start = end
                break
        if start == end:
            continue

        if scanning:
            start, end = best_run(site, now, trial, start, end, ledger[PENALTY], margin)
            if start == end:
                refusals += 1
                continue
        change, violation = changes(site, now, trial, start, end)
        if change + ledger[PENALTY] * violation < margin:
            adopt(now, trial, start, end)
            climbs += change > 0
            if record_step(ledger, change, violation):
                for t in range(periods):
                    copy(now.plan[t], best[t])
        elif violation <= 0:
            refusals += 1
    return climbs, refusals


@inlined
def _near(order: Ints, count: int, bits: int, item: int, partner: int) -> tuple[int, int]:
    """Two departments a few places apart in an order, or else the two given."""
    here = signed(pick(bits, 1, len(order)))
    turn = signed(pick(bits, 2, 6))
    there = here + turn - (3 if turn < 3 else 2)
    if 0 <= there < len(order) and max(order[here], order[there]) < count:
        return signed(order[here]), signed(order[there])
    return item, partner


@inlined
def _try(
    site: Site,
    now: Version,
    trial: Version,
    t: int,
    layout: Ints,
    sums: Floats,
    ledger: Floats,
    temperature: float,
) -> float:
    """Put a layout in the trial's period t. Returns the rise in its handling cost and penalty."""
    edits.tidy(layout, trial.plan[t], site.thinnest.shape[1], site.areas.shape[1])
    trial.books[1, t] = place(site, t, trial.plan[t], trial.boxes[t + 1])
    penalty = ledger[PENALTY] * (trial.books[1, t] - now.books[1, t])
    if penalty > _HOPELESS * temperature and ledger[VIOLATION] == 0:
        trial.books[0, t] = np.inf
    elif differ(trial.plan[t], now.plan[t]):
        trial.books[0, t] = handling(site, t, trial.boxes[t + 1], sums)
    else:
        trial.books[0, t] = now.books[0, t]
    return float(trial.books[0, t] - now.books[0, t] + penalty)
