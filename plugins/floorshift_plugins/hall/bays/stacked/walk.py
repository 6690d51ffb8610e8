"""Annealing on stacked bays. A step makes one edit in a run of periods, and stacks those afresh."""

from typing import NamedTuple

import numpy as np

from floorshift.layout import Floats, Ints, Walk
from floorshift.layout.kernels import (
    ANY_RUN,
    LUCK,
    ONE_PERIOD,
    PENALTY,
    Stream,
    book,
    draw,
    inlined,
    kernel,
    new_stream,
    pick,
    reprice,
    signed,
)
from floorshift_plugins.hall.bays import edits
from floorshift_plugins.hall.bays.stacked.geometry import place
from floorshift_plugins.hall.bays.stacked.stock import Stock
from floorshift_plugins.hall.bays.walk import ADVANCE, HOLD, KINDS
from floorshift_plugins.hall.coordinates.records import Records
from floorshift_plugins.hall.coordinates.site import Site
from floorshift_plugins.hall.coordinates.spots import move, overspending
from floorshift_plugins.hall.tiling.runs import copy, draw_run

_TURNS, _ALONE = 4, 2
"""In sixteenths: the steps that turn a department, and those of them that do nothing else."""


class Stacks(NamedTuple):
    """A plan with its spots and its costs."""

    plan: Ints
    spots: Records
    """(T + 1) × n, today's first."""
    prices: Floats
    """T × (handling cost, breach)."""
    spending: Floats
    """The cost of each period's moves, and then their number."""


@kernel
def totals(site: Site, stacks: Stacks) -> tuple[float, float]:
    """A plan's cost and breach. Fills its `spending`."""
    cost = breach = 0.0
    spots, spending = stacks.spots, stacks.spending
    spending[-1] = 0
    for t in range(len(stacks.plan)):
        spending[t] = 0
        for i in range(spots.shape[1]):
            fare, moved = move(site, t, site.facts[t, i], spots[t, i], spots[t + 1, i])
            spending[t] += fare
            spending[-1] += moved
        cost, breach = cost + stacks.prices[t, 0] + spending[t], breach + stacks.prices[t, 1]
    return cost, breach + overspending(site, spending)


class StackWalk(Walk):
    """The edits of flexible bays, and turns. Rules may be broken, at a rising price."""

    def __init__(
        self, site: Site, stock: Stock, now: Stacks, ceiling: float, rng: np.random.Generator
    ) -> None:
        periods, count = site.facts.shape
        work = len(site.trips) + periods * count * (count + len(site.rooms) + len(site.aisles.ways) + 30)
        sweep = max(count**2 * max(periods // 3, 1), 10)
        super().__init__(now.plan, *totals(site, now), sweep, 1_000_000 // work + 1, ceiling)
        trial, scratch = Stacks._make(array.copy() for array in now), np.empty(stock.pairs, np.int32)
        self._state = (site, stock, now, trial, self.best_genome, self.ledger, new_stream(rng), scratch)

    def take(self, steps: int, temperature: float, kind: int) -> tuple[int, int]:
        """The work of `anneal`."""
        return _anneal(*self._state, KINDS, LUCK, kind, steps, temperature)


@kernel
def _anneal(
    site: Site,
    stock: Stock,
    now: Stacks,
    trial: Stacks,
    best: Ints,
    ledger: Floats,
    stream: Stream,
    scratch: Ints,
    kinds: Ints,
    luck: Floats,
    moves: int,
    steps: int,
    temperature: float,
) -> tuple[int, int]:
    periods, count = site.facts.shape
    (cost, breach), climbs, refusals = totals(site, now), 0, 0
    for step in range(steps):
        reprice(ledger, step, temperature)
        bits, more = draw(stream), draw(stream)
        kind, whim = kinds[pick(bits, 0, len(kinds))], signed(pick(more, 2, 16))
        item, partner = signed(pick(bits, 1, stock.end)), signed(pick(bits, 2, count))
        start, end, _ = draw_run(min(moves, ANY_RUN), True, more, signed(pick(more, 0, periods)), periods)
        if moves != ONE_PERIOD and kind < HOLD and pick(more, 3, 2):
            start, end = 0, periods
        choices = stock.first_bit[partner + 1] - stock.first_bit[partner]
        turning = whim < _TURNS and kind < HOLD and choices > 0
        pair = stock.pairs + 2 * (stock.first_bit[partner] + signed(pick(draw(stream), 0, max(choices, 1))))
        for t in range(start, end):
            source = max(start - 1, 0) if kind == HOLD else min(end, periods - 1) if kind == ADVANCE else t
            layout = trial.plan[t]
            copy(now.plan[source], layout)
            if turning:
                layout[pair], layout[pair + 1] = now.plan[start, pair + 1], now.plan[start, pair]
            alone = kind in (edits.SPLIT, edits.MERGE, edits.FLIP)
            if kind < HOLD and (item != partner or alone) and not (turning and whim < _ALONE):
                copy(layout[: stock.pairs], scratch)
                edits.edit(scratch, kind, item, partner, count, stock.end)
                edits.tidy(scratch, layout[: stock.pairs], count, stock.end)
            trial.prices[t, 0], trial.prices[t, 1] = place(site, stock, t, layout, trial.spots[t + 1])

        new_cost, new_breach = totals(site, trial)
        change, worse = new_cost - cost, new_breach - breach
        if change + ledger[PENALTY] * worse < temperature * luck[pick(bits, 3, len(luck) // 2)]:
            _take_over(trial, now, start, end)
            cost, breach, climbs = new_cost, new_breach, climbs + (change > 1e-6 * temperature)
            if book(ledger, change, worse):
                for t in range(periods):
                    copy(now.plan[t], best[t])
        else:
            _take_over(now, trial, start, end)
            refusals += worse <= 0 < change
    return climbs, refusals


@inlined
def _take_over(source: Stacks, target: Stacks, start: int, end: int) -> None:
    for t in range(start, end):
        copy(source.plan[t], target.plan[t])
        copy(source.prices[t], target.prices[t])
        for i in range(source.spots.shape[1]):
            target.spots[t + 1, i] = source.spots[t + 1, i]
