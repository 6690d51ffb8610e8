"""Annealing in plain Python, on a cost that no kernel knows.

Most steps make one random change and judge it by that cost. Where a kernel knows a part of the cost, the rest
are bursts of the kernel's own steps, judged afterwards on the part that it could not see: the surrogate
transitions of Liu (2001). The less that part matters, the longer the bursts grow.
"""

from collections.abc import Callable
from typing import Any

import numpy as np
from numpy.typing import NDArray

from floorshift.layout.compiled.annealer import COST, ONE_PERIOD, record_step
from floorshift.layout.walk import Walk

_STRIDE = 40
_BURST_SHARE = 0.3
_SHORTEST_BURST = 2
_BURST_GROWTH = 1.2
_BURST_SHRINKAGE = 1.4
"""The next burst is longer by the first factor if this one is accepted, and else shorter by the second."""
_ROUNDING = 1e-9
_LEAST_SWEEP = 4
_WORTH = 8
"""A step here stands for so many of a kernel's, so that a length in sweeps suits both."""


class PlainWalk(Walk):
    """A walk on `cost`, never hotter than `ceiling`. `fast` starts a kernel's walk from a plan.

    Without `fast`, each layout must be a permutation.
    """

    def __init__(
        self,
        genome: NDArray[Any],
        cost: Callable[[NDArray[Any]], float],
        rng: np.random.Generator,
        ceiling: float,
        fast: Callable[[NDArray[Any]], Walk] | None = None,
    ) -> None:
        self._cost = cost
        self._rng = rng
        self._start_fast = fast
        self._fast = fast(genome) if fast else None
        genome = self._fast.plan if self._fast else genome.copy()
        self._permutes = bool((np.sort(genome) == np.arange(genome.shape[1])).all())
        sweep = self._fast.sweep if self._fast else genome.size * genome.shape[1] // 2
        self._burst = float(_WORTH)
        self._longest = self._fast.stride / _STRIDE if self._fast else 0
        super().__init__(genome, cost(genome), 0.0, max(sweep // _WORTH, _LEAST_SWEEP), _STRIDE, ceiling)

    def take(self, steps: int, temperature: float, kind: int) -> tuple[int, int]:
        """The work of `anneal`."""
        uphill = refused = 0
        thresholds = temperature * self._rng.exponential(size=steps)
        for threshold, uniforms in zip(
            thresholds.tolist(), self._rng.random((steps, 5)).tolist(), strict=True
        ):
            if self._start_fast and uniforms.pop() < _BURST_SHARE:
                self._take_burst(self._start_fast, temperature, threshold, kind)
                continue
            if (plan := self._neighbour(kind, *uniforms[:4])) is None:
                continue
            change = (cost := self._cost(plan)) - self.cost
            if change <= threshold:
                self._go(plan, cost)
                self._fast = None
                uphill += change > 0
            else:
                refused += 1
        return uphill, refused

    def _neighbour(self, kind: int, *uniforms: float) -> NDArray[Any] | None:
        """The plan after one random change, if that changes it."""
        (periods, width), plan = self.genome.shape, self.genome.copy()
        if self._permutes:
            start, end = sorted((int(uniforms[0] * periods), int(uniforms[kind != ONE_PERIOD] * periods)))
            a = int(uniforms[2] * width)
            b = (a + 1 + int(uniforms[3] * (width - 1))) % width
            plan[start : end + 1, a] = self.genome[start : end + 1, b]
            plan[start : end + 1, b] = self.genome[start : end + 1, a]
            return plan if a != b else None
        if not self._start_fast:
            raise ValueError("its layouts are not permutations, so give the encoding a `walk` of its own")
        hottest = self._start_fast(plan)
        hottest.take(1, self._ceiling, kind)
        return None if np.array_equal(hottest.plan, plan) else hottest.plan

    def _take_burst(
        self, start: Callable[[NDArray[Any]], Walk], temperature: float, threshold: float, kind: int
    ) -> None:
        fast = self._fast or start(self.genome)
        seen = fast.cost
        fast.take(int(self._burst), temperature, kind)
        self._fast = fast
        plan = fast.plan
        if not np.array_equal(plan, self.genome):
            cost = self._cost(plan)
            unseen_change = cost - self.cost - (fast.cost - seen)
            if not unseen_change <= threshold + _ROUNDING * abs(seen):
                self._fast = None
                self._burst = max(self._burst / _BURST_SHRINKAGE, _SHORTEST_BURST)
                return
            self._go(plan, cost)
        self._burst = min(self._burst * _BURST_GROWTH, max(self._longest, _SHORTEST_BURST))

    def _go(self, plan: NDArray[Any], cost: float) -> None:
        # A penalty would swallow the digits of a running total.
        self.genome[:] = plan
        self.ledger[COST] = cost
        if record_step(self.ledger, 0.0, 0.0):
            self.best_genome[:] = plan
