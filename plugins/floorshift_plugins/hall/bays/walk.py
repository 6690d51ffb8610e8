"""Annealing on flexible bays.

A step draws one edit and makes it in a run of periods. Any edit can shift many rectangles, so those periods
and their boundaries are priced afresh, and the costs of all the others are kept.
"""

from typing import NamedTuple

import numpy as np

from floorshift.layout import Floats, Ints, Walk
from floorshift.layout.kernels import (
    ANY_RUN,
    BEST_RUN,
    BREACH,
    LUCK,
    PENALTY,
    Stream,
    book,
    budget_breach,
    draw,
    inlined,
    kernel,
    new_stream,
    pick,
    reprice,
    signed,
)
from floorshift_plugins.hall.bays import edits
from floorshift_plugins.hall.bays.geometry import handling, moving, place, price_plan
from floorshift_plugins.hall.bays.site import Site, new_sums

HOLD, ADVANCE = edits.PARK + 1, edits.PARK + 2
"""Not edits: the run takes the layout of the period before it, or after it."""

_KINDS = np.repeat(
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
_SCAN = 6
"""A search for the best run looks at so many periods."""
_SCANS_PER_BLIND_RUN = 11
_HOPELESS = 12
"""An edit whose penalty alone is so many temperatures is not worth pricing."""


class Version(NamedTuple):
    """A plan with its rectangles and its costs, as `price_plan` fills them."""

    plan: Ints
    boxes: Floats
    books: Floats


class BayWalk(Walk):
    """Swaps, reinsertions, splits and merges. Shapes and rules may be broken, at a rising price."""

    def __init__(
        self, site: Site, plan: Ints, boxes: Floats, ceiling: float, rng: np.random.Generator
    ) -> None:
        periods, count = site.thinnest.shape
        self._site, self._stream = site, new_stream(rng)
        self._now = Version(plan.astype(np.int32, "C"), boxes, np.zeros((3, periods + 1)))
        self._scratch = np.empty(plan.shape[1], np.int32), new_sums(site)
        cost, breach = price_plan(site, *self._now, self._scratch[1])
        self._trial = Version._make(array.copy() for array in self._now)
        stride = int(2_000_000 / (min(periods, _SCAN) * (count**2 / 3 + 30 * count + 200))) + 1
        super().__init__(
            self._now.plan, cost, breach, max(int(count**2 / 2 * max(periods / _SCAN, 1)), 1), stride, ceiling
        )

    def take(self, steps: int, temperature: float, kind: int) -> tuple[int, int]:
        """The work of `anneal`."""
        state = (self._now, self._trial, self.best_genome, self.ledger, self._stream, *self._scratch)
        return _anneal(self._site, *state, _KINDS, LUCK, kind, steps, temperature)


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
    luck: Floats,
    moves: int,
    steps: int,
    temperature: float,
) -> tuple[int, int]:
    count, end_mark, periods = site.thinnest.shape[1], site.areas.shape[1], len(now.plan)
    climbs = refusals = 0
    for step in range(steps):
        reprice(ledger, step, temperature)
        bits, more = draw(stream), draw(stream)
        kind = kinds[pick(bits, 0, len(kinds))]
        item, partner = signed(pick(bits, 1, end_mark)), signed(pick(bits, 2, count))
        anchor = signed(pick(more, 0, periods))
        whim = draw(stream)
        if pick(whim, 0, 16) < _NEIGHBOURS:
            item, partner = _near(now.plan[anchor], count, whim, item, partner)
        elif kind == edits.SWAP and pick(whim, 3, 16) < _ALIKE:
            item, partner = _near(site.by_area[anchor], count, whim, item, partner)
        scanning = moves == BEST_RUN and kind < HOLD and pick(more, 2, _SCANS_PER_BLIND_RUN + 1) > 0
        start, end = anchor, anchor + 1
        if scanning:
            start = max(min(anchor - _SCAN // 2, periods - _SCAN), 0)
            end = min(start + _SCAN, periods)
        elif moves == BEST_RUN and kind < HOLD and pick(more, 3, 2) == 0:
            start, end = 0, periods
        elif moves in (ANY_RUN, BEST_RUN):
            other = signed(pick(more, 1, periods))
            start, end = min(anchor, other), max(anchor, other) + 1

        margin = temperature * luck[pick(bits, 3, len(luck) // 2)]
        for offset in range(end - start):
            t = start + (anchor - start + offset) % (end - start)
            source = max(start - 1, 0) if kind == HOLD else min(end, periods - 1) if kind == ADVANCE else t
            _copy(now.plan[source], scratch)
            if kind < HOLD and (item != partner or kind in (edits.SPLIT, edits.MERGE, edits.FLIP)):
                edits.edit(scratch, kind, item, partner, count, end_mark)
            rise = _try(site, now, trial, t, scratch, sums, ledger, temperature)
            # Most edits are bad in every period, so one is asked first. A blind run is lost with any.
            if (
                (t == anchor and (rise >= margin or not _differ(trial.plan[t], now.plan[t])))
                if scanning
                else rise == np.inf
            ):
                refusals += 0 < rise < np.inf
                start = end
                break
        if start == end:
            continue

        if scanning:
            start, end = _best_run(site, now, trial, start, end, ledger[PENALTY], margin)
            if start == end:
                refusals += 1
                continue
        change, breach = _changes(site, now, trial, start, end)
        if change + ledger[PENALTY] * breach < margin:
            _adopt(now, trial, start, end)
            climbs += change > 0
            if book(ledger, change, breach):
                for t in range(periods):
                    _copy(now.plan[t], best[t])
        elif breach <= 0:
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
    if penalty > _HOPELESS * temperature and ledger[BREACH] == 0:
        trial.books[0, t] = np.inf
    elif _differ(trial.plan[t], now.plan[t]):
        trial.books[0, t] = handling(site, t, trial.boxes[t + 1], sums)
    else:
        trial.books[0, t] = now.books[0, t]
    return float(trial.books[0, t] - now.books[0, t] + penalty)


@inlined
def _best_run(
    site: Site, now: Version, trial: Version, first: int, last: int, penalty: float, margin: float
) -> tuple[int, int]:
    """The run of the trial's periods that gains most and stays within the margin, or an empty one."""
    best, best_start, best_end = margin, 0, 0
    open_run, open_start = np.inf, 0
    for t in range(first, last):
        fresh = moving(site, t, now.boxes[t], trial.boxes[t + 1]) - now.books[2, t]
        if t > first:
            open_run += moving(site, t, trial.boxes[t], trial.boxes[t + 1]) - now.books[2, t]
        if fresh < open_run:
            open_run, open_start = fresh, t
        open_run += trial.books[0, t] - now.books[0, t] + penalty * (trial.books[1, t] - now.books[1, t])
        closed = open_run + moving(site, t + 1, trial.boxes[t + 1], now.boxes[t + 2]) - now.books[2, t + 1]
        if closed < best and closed != 0:
            best, best_start, best_end = closed, open_start, t + 1
    return best_start, best_end


@inlined
def _changes(site: Site, now: Version, trial: Version, start: int, end: int) -> tuple[float, float]:
    """The change in cost and in breach if a run took the trial's layouts. Books the trial's moves."""
    change = breach = 0.0
    _copy(now.books[2], trial.books[2])
    for t in range(start, end + 1):
        before, after = (
            now.boxes[t] if t == start else trial.boxes[t],
            now.boxes[t + 1] if t == end else trial.boxes[t + 1],
        )
        trial.books[2, t] = moving(site, t, before, after)
        change += trial.books[2, t] - now.books[2, t]
        if t < end:
            change += trial.books[0, t] - now.books[0, t]
            breach += trial.books[1, t] - now.books[1, t]
    breach += budget_breach(site.ceilings, site.carry_over, trial.books[2], site.dearest_move, 0.0)
    return change, breach - budget_breach(
        site.ceilings, site.carry_over, now.books[2], site.dearest_move, 0.0
    )


@inlined
def _adopt(now: Version, trial: Version, start: int, end: int) -> None:
    _copy(trial.books[2], now.books[2])
    for t in range(start, end):
        _copy(trial.plan[t], now.plan[t])
        now.books[0, t], now.books[1, t] = trial.books[0, t], trial.books[1, t]
        for side in range(now.boxes.shape[1]):
            _copy(trial.boxes[t + 1, side], now.boxes[t + 1, side])


@inlined
def _copy(source: Ints | Floats, target: Ints | Floats) -> None:
    for index in range(len(source)):
        target[index] = source[index]


@inlined
def _differ(one: Ints, other: Ints) -> bool:
    for index in range(len(one)):  # noqa: SIM110 (numba has no generator expressions)
        if one[index] != other[index]:
            return True
    return False
