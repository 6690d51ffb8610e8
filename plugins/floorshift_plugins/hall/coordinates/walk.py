"""A walk on free coordinates: soft while it is hot, and made legal when it is cold."""

import math
from collections.abc import Sequence
from typing import Any

import numpy as np

from floorshift.layout import Floats, Ints, Moves, Walk
from floorshift.layout.kernels import clock, new_stream
from floorshift_plugins.hall.coordinates import metropolis
from floorshift_plugins.hall.coordinates.finishing import finished
from floorshift_plugins.hall.coordinates.prices import price_plan, spending, spots_of
from floorshift_plugins.hall.coordinates.site import FIXED, KIND, Site
from floorshift_plugins.hall.coordinates.strips import new_strips

_SHARES = (18, 6, 6, 6, 12, 1, 12, 6, 12, 9, 3)
"""How often each kind of step is tried."""


def energy(site: Site) -> float:
    """About what it costs to put a typical department a step out of place."""
    owners = np.repeat(np.arange(site.facts.shape[1]), np.diff(site.first_trip))
    pulls = np.sqrt(np.bincount(owners, np.abs(site.flows).sum(axis=0) ** 2, site.facts.shape[1]))
    return float(pulls[pulls > 0].mean() * site.side) if pulls.any() else site.dearest_move


class FreeWalk(Walk):
    """Slides, turns, jumps and swaps. Departments may overlap, at a price that rises while they do."""

    def __init__(self, site: Site, plan: Floats, ceiling: float, rng: np.random.Generator) -> None:
        (periods, count, _), self._site, self._rng = plan.shape, site, rng
        self.movers: Ints = np.flatnonzero((site.facts[..., KIND] > FIXED).any(axis=0)).astype(np.int32)
        self._energy = energy(site)
        cost, breach = price_plan(site, plan, site.exact)
        work = min(periods, 3 + periods / 3) * (
            10 + site.flows.shape[1] / count * (4 if len(site.ways) else 1)
        )
        sweep = int(4 * max(len(self.movers), 1) ** 2 * math.sqrt(periods))
        super().__init__(
            plan.reshape(periods, -1).copy(), cost, breach, sweep, int(250_000 / work) + 1, ceiling
        )
        price = self._energy / periods / site.side**2
        tolls = metropolis.Tolls(
            np.ones((count, count)),
            np.full(count, price),
            np.full(len(site.linked), price * site.side),
            0.3 * price,
        )
        self._state = metropolis.State(
            spots_of(site, plan),
            new_strips(periods, count),
            np.tile(spending(site, plan), (2, 1)),
            tolls,
            self.genome.reshape(plan.shape),
            self.best_genome.reshape(plan.shape),
            self.ledger,
            new_stream(rng),
        )
        metropolis.enter(site, self._state)
        homely = bool(periods > 1 or (site.anchors[0, :, 2] > 0).any())
        self._kinds = np.repeat(np.arange(11), [_SHARES[k] * (k < 9 or homely) for k in range(11)]).astype(
            np.int32
        )
        self._hard = False

    def take(self, steps: int, temperature: float, kind: int) -> tuple[int, int]:
        """The work of `anneal`."""
        if not len(self.movers):
            return 0, 0
        site, warmth = self._site, temperature / self._energy
        stride = site.side * min(math.sqrt(warmth) + 0.02, 2)
        softness = 0.0 if self._hard else site.side**2 * 0.1 * min(warmth, 4) ** 0.5
        return metropolis.anneal(
            site, self._state, self.movers, self._kinds, kind, steps, temperature, stride, softness
        )

    def gauge(self, heats: Sequence[float], run: Any, moves: Moves = "best-run") -> list[float]:
        """The temperatures that stand for these heats."""
        power = math.log(1 / 0.03) / math.log(0.12 / 0.008)
        found = [self._energy * (heat / 0.12) ** power for heat in heats]
        self.anneal(self.stride, found[0])
        return found

    def cool(
        self, hot: float, cold: float, steps: float, run: Any, seconds: float = 0, settle: bool = True
    ) -> None:
        first, began = self.steps, run.seconds
        left = (
            math.inf if run.budget is None else max(run.budget * 0.96 - began, 1e-9) / (1 if settle else 20)
        )
        stride, done = max(int(min(self.stride, steps / 40)), 1), 0.0
        while done < 1 and not run.expired:
            self.anneal(stride, hot * (cold / hot) ** done)
            spent = run.seconds - began
            done = max(min((self.steps - first) / steps, spent / seconds if seconds else 1), spent / left)
        if settle:
            self.settle(cold, math.inf if run.budget is None else clock() + run.budget - run.seconds)
        run.steps += self.steps - first

    def settle(self, temperature: float, deadline: float) -> None:
        self._hard = True
        for attempt in range(8):
            if attempt:
                for _ in range(10):
                    self.anneal(30 * attempt * len(self.movers), temperature)
            plan, cost, breach = finished(self._site, self._state.plan, deadline)
            if not breach:
                break
        self._hard = False
        if (breach, cost) < (self.ledger[3], self.ledger[2]):
            self.ledger[2:4] = cost, breach
            self._state.best[:] = plan
