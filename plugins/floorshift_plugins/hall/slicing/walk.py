"""Annealing on slicing trees. On a full floor a step lays out only the subtree that it changed."""

import numpy as np

from floorshift.layout import Floats, Ints, Walk
from floorshift.layout.kernels import (
    LUCK,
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
from floorshift_plugins.hall.slicing.edits import NOTHING
from floorshift_plugins.hall.slicing.pricing import price_plan, settle
from floorshift_plugins.hall.slicing.proposals import AIM, HOLD, KIND, aim, edit, menu_for
from floorshift_plugins.hall.slicing.tree import Trees, lay_out
from floorshift_plugins.hall.tiling.pricing import handling, spacing_breach
from floorshift_plugins.hall.tiling.runs import (
    SCAN,
    Version,
    adopt,
    best_run,
    changes,
    copy,
    differ,
    draw_run,
)
from floorshift_plugins.hall.tiling.site import CENTRE_X, Site, new_sums

_HOPELESS = 12
"""An edit whose penalty alone is so many temperatures too much is not worth pricing."""
_LENIENCE = 80
"""The price of a breach may sink so many times lower than in other walks, as a bad shape counts for more."""
_PACES = (1, 2, 4, 8)
"""How often a walk corrects that price. No one pace suits every problem, so each walk draws its own."""


class TreeWalk(Walk):
    """Swaps, grafts, turns and fresh cuts. Shapes and rules may be broken, at a changing price."""

    def __init__(
        self, site: Site, trees: Trees, plan: Ints, boxes: Floats, ceiling: float, rng: np.random.Generator
    ) -> None:
        (periods, count), size = site.areas.shape, trees.indexes.shape[2]
        self._site, self._trees, self._stream = site, trees, new_stream(rng)
        self._menu, self._pace = menu_for(plan.shape[1] - size, periods), int(rng.choice(_PACES))
        self._now = Version(plan.astype(np.int32, "C"), boxes, np.zeros((3, periods + 1)))
        self._scratch = np.zeros(size, np.int32), new_sums(site)
        cost, breach = price_plan(site, trees, self._now, self._scratch[1])
        self._trial = Version._make(array.copy() for array in self._now)
        pricing = site.flows[0].size / 6 or site.pairs.shape[1]
        stride = int(2_000_000 / (min(periods, SCAN) * (pricing + 8 * size + 100))) + 1
        sweep = max(int(count**2 * max(periods / SCAN, 1)), 1)
        super().__init__(self._now.plan, cost, breach, sweep, stride, ceiling)

    def take(self, steps: int, temperature: float, kind: int) -> tuple[int, int]:
        """The work of `anneal`."""
        state = (self._trees, self._now, self._trial, self.best_genome, self.ledger, self._stream)
        return _anneal(
            self._site, *state, *self._scratch, self._menu, LUCK, self._pace, kind, steps, temperature
        )


@kernel
def _anneal(
    site: Site,
    trees: Trees,
    now: Version,
    trial: Version,
    best: Ints,
    ledger: Floats,
    stream: Stream,
    scratch: Ints,
    sums: Floats,
    menu: Ints,
    luck: Floats,
    pace: int,
    moves: int,
    steps: int,
    temperature: float,
) -> tuple[int, int]:
    (periods, count), root = site.areas.shape, trees.indexes.shape[2] - 1
    climbs = refusals = 0
    for step in range(steps):
        reprice(ledger, step * pace, temperature / _LENIENCE)
        bits, whim = draw(stream), draw(stream)
        choice, anchor = menu[pick(bits, 0, len(menu))], signed(pick(bits, 1, periods))
        leaf, other = aim(site, trees, anchor, now.plan[anchor], choice[AIM], draw(stream))
        start, end, scanning, editing = 0, 1, False, choice[KIND] < HOLD
        if periods > 1:
            start, end, scanning = draw_run(moves, editing, draw(stream), anchor, periods)
        # Blanks shift so easily that they would make any temperature seem hot.
        counts = max(leaf, other) < count
        margin = temperature * luck[pick(bits, 3, len(luck) // 2)]
        for offset in range(end - start):
            t = anchor + offset - (end - start) * (anchor + offset >= end)
            source = t if editing else max(start - 1, 0) if choice[KIND] == HOLD else min(end, periods - 1)
            copy(now.plan[source], trial.plan[t])
            top = (
                edit(trees, t, now.plan[t], trial.plan[t], choice, leaf, other, whim, scratch)
                if editing
                else root
            )
            changed = top != NOTHING and differ(trial.plan[t], now.plan[t])
            if t == anchor and editing and not changed:
                start = end
                break
            rise = _try(
                site,
                trees,
                now,
                trial,
                t,
                top if changed else NOTHING,
                sums,
                ledger[PENALTY],
                margin + _HOPELESS * temperature,
            )
            # Most edits are bad in every period, so one is asked first. A blind run is lost with any.
            decisive = (scanning and t == anchor) or (periods == 1 and not site.charged[0])
            if rise >= margin if decisive else rise == np.inf and not scanning:
                refusals += counts and trial.books[1, t] <= now.books[1, t]
                start = end
                break
        if start == end:
            continue

        if scanning:
            start, end = best_run(site, now, trial, start, end, ledger[PENALTY], margin)
            if start == end:
                refusals += counts
                continue
        change, breach = changes(site, now, trial, start, end)
        if change + ledger[PENALTY] * breach < margin:
            adopt(now, trial, start, end)
            for t in range(start, end):
                now.books[1, t] = settle(site, trees, t, now.plan[t], now.boxes[t + 1])
            climbs += counts and change > 1e-6 * temperature
            if book(ledger, change, breach):
                for t in range(periods):
                    copy(now.plan[t], best[t])
        elif breach <= 0:
            refusals += counts
    return climbs, refusals


@inlined
def _try(
    site: Site,
    trees: Trees,
    now: Version,
    trial: Version,
    t: int,
    top: int,
    sums: Floats,
    price: float,
    most: float,
) -> float:
    """Price the trial's period t, which differs only under `top`. Returns the rise with its penalty."""
    box = trial.boxes[t + 1]
    for side in range(0 if site.charged[t] or site.charged[t + 1] else CENTRE_X, len(box)):
        copy(now.boxes[t + 1, side], box[side])
    if top == NOTHING:
        trial.books[0, t], trial.books[1, t] = now.books[0, t], now.books[1, t]
        return 0.0
    top = trees.indexes.shape[2] - 1 if site.roomy[t] else top
    trial.books[1, t] = lay_out(site, trees, t, len(now.plan), trial.plan[t], top, box) + spacing_breach(
        site, t, box
    )
    penalty = price * (trial.books[1, t] - now.books[1, t])
    trial.books[0, t] = np.inf if penalty > most else handling(site, t, box, sums)
    return float(trial.books[0, t] - now.books[0, t] + penalty)
