"""Annealing on slicing trees."""

from typing import NamedTuple

import numpy as np

from floorshift.layout import Floats, Ints, Walk
from floorshift.layout.kernels import (
    PENALTY,
    VARIATES,
    VIOLATION,
    Stream,
    draw,
    kernel,
    new_stream,
    pick,
    record_step,
    signed,
)
from floorshift_plugins.hall.slicing.estimates import Partners, guess
from floorshift_plugins.hall.slicing.pricing import price_plan, settle
from floorshift_plugins.hall.slicing.proposals import ADVANCE, AIM, HOLD, KIND, POUR, aim, menu_for
from floorshift_plugins.hall.slicing.tree import Trees
from floorshift_plugins.hall.slicing.trials import are_twins, rise_in, take_over, try_edit
from floorshift_plugins.hall.tiling.instance import Site, new_sums
from floorshift_plugins.hall.tiling.walk import SCAN, Version, adopt, best_run, changes, copy, draw_run

_HOPELESS = 12
"""An edit whose penalty alone is so many temperatures too much is not worth pricing."""
_RISE = 1.1
"""Every few steps the price of a violation is multiplied by this if there is one, and otherwise falls."""


class Strictness(NamedTuple):
    """How the price of a unit of violation is steered."""

    least: float
    """In temperatures."""
    fall: float


_STRICT, _LENIENT = Strictness(0.3, 0.98), Strictness(0.01, 1 / _RISE)
"""A walk spends a sixth of its time on violations, or half. Half does better where cuts can give way."""


class TreeWalk(Walk):
    """Swaps, grafts, turns and fresh cuts. Shapes and rules may be broken, at a changing price."""

    def __init__(
        self,
        site: Site,
        partners: Partners,
        trees: Trees,
        now: Version,
        home: Ints | None,
        ceiling: float,
        rng: np.random.Generator,
    ) -> None:
        """`home` is today's tree, if the walk may borrow from that."""
        (periods, count), size = site.areas.shape, trees.indexes.shape[2]
        scratch, sums = np.zeros(size, np.int32), new_sums(site)
        cost, violation = price_plan(site, trees, now, sums)
        pricing = site.flows[0].size / 6 or site.pairs.shape[1]
        stride = int(3_000_000 / (min(periods, SCAN) * (pricing + 8 * size + 100))) + 1
        sweep = max(int(count**2 * max(periods / SCAN, 1)), 1)
        super().__init__(now.plan, cost, violation, sweep, stride, ceiling)

        footprints, past = len(trees.needs.rigid) > 0, periods > 1 or home is not None
        menu = menu_for(blanks=size >= 2 * count, footprints=footprints, past=past, future=periods > 1)
        trial = Version._make(array.copy() for array in now)
        plans = (now, trial, now.plan[0] if home is None else home, self.best_genome)
        self._state = (site, partners, trees, *plans, self.ledger, new_stream(rng), scratch, sums, menu)
        self._strictness = _LENIENT if site.roomy.all() else _STRICT
        self._temperature, self.ledger[PENALTY] = ceiling, _STRICT.least * ceiling

    def take(self, steps: int, temperature: float, kind: int) -> tuple[int, int]:
        """The work of `anneal`."""
        if temperature:  # The right price is about in proportion to it.
            self.ledger[PENALTY] = min(self.ledger[PENALTY] / self._temperature * temperature, self._ceiling)
            self._temperature = temperature
        return _anneal(*self._state, VARIATES, self._strictness, self._ceiling, kind, steps, temperature)


@kernel
def _anneal(
    site: Site,
    partners: Partners,
    trees: Trees,
    now: Version,
    trial: Version,
    home: Ints,
    best: Ints,
    ledger: Floats,
    stream: Stream,
    scratch: Ints,
    sums: Floats,
    menu: Ints,
    variates: Floats,
    strictness: Strictness,
    ceiling: float,
    moves: int,
    steps: int,
    temperature: float,
) -> tuple[int, int]:
    periods, count = site.areas.shape
    climbs = refusals = 0
    for _ in range(steps):
        bits = draw(stream)
        if pick(bits, 2, 4 * count) == 0:
            price = ledger[PENALTY] * (_RISE if ledger[VIOLATION] else strictness.fall)
            ledger[PENALTY] = min(max(price, strictness.least * temperature, 1e-100), ceiling)
        choice, anchor = menu[pick(bits, 0, len(menu))], signed(pick(bits, 1, periods))
        leaf, other = aim(site, trees, anchor, now.plan[anchor], choice[AIM], draw(stream))
        idea, editing = (choice, leaf, other, draw(stream)), choice[KIND] < HOLD
        price, margin = ledger[PENALTY], temperature * variates[pick(bits, 3, len(variates) // 2)]
        start, end, scanning = 0, 1, False
        if periods > 1:
            start, end, scanning = draw_run(moves, editing, draw(stream), anchor, periods)
        # Blanks shift so easily that they would make any temperature seem hot.
        counts = max(leaf, other) < count and choice[KIND] < POUR
        # Most edits are bad in every period, so one is asked first. A blind run is lost with any.
        decisive = scanning or (periods == 1 and not site.charged[0])
        box = now.boxes[anchor + 1]
        if decisive and guess(site, partners, trees, anchor, box, idea, price) > margin + temperature:
            refusals += counts
            continue

        before = now.plan[start - 1] if start else home
        source = now.plan[min(end, periods - 1)] if choice[KIND] == ADVANCE else before
        for offset in range(end - start):
            t = anchor + offset - (end - start) * (anchor + offset >= end)
            if t != anchor and are_twins(trees, now, t, anchor):
                take_over(trial, anchor, trial, t)
            elif not try_edit(site, trees, now, trial, t, idea, source, scratch):
                if t == anchor:
                    start = end
                    break
                take_over(now, t, trial, t)
            rise = rise_in(site, now, trial, t, sums, price, margin + _HOPELESS * temperature)
            if rise >= margin if decisive and t == anchor else rise == np.inf and not scanning:
                refusals += counts and margin <= trial.books[0, t] - now.books[0, t] < np.inf
                start = end
                break
        if start == end:
            continue

        if scanning:
            start, end = best_run(site, now, trial, start, end, price, margin)
            if start == end:
                refusals += counts
                continue
        change, violation = changes(site, now, trial, start, end)
        if change + price * violation < margin:
            adopt(now, trial, start, end)
            for t in range(start, end):
                now.books[1, t] = settle(site, trees, t, now.plan[t], now.boxes[t + 1])
            climbs += counts and change + price * violation > 1e-6 * temperature
            if record_step(ledger, change, violation):
                for t in range(periods):
                    copy(now.plan[t], best[t])
        elif change >= margin:
            refusals += counts
    return climbs, refusals
