"""Annealing in plain Python, on a cost that no kernel knows.

Most steps make one blind change and judge it by that cost. Where a kernel knows a part of the cost, the rest
are bursts of the kernel's own steps, judged afterwards on the part that it could not see: the surrogate
transitions of Liu (2001). The less that part matters, the longer the bursts grow.
"""

from collections.abc import Callable
from typing import Any

import numpy as np
from numpy.typing import NDArray

from floorshift.layout.compiled.annealing_state import COST, ONE_PERIOD, record_step
from floorshift.layout.walk import Walk

_STRIDE = 40
_BURST_SHARE = 0.3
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
        self._cost, self._rng, self._start_fast = cost, rng, fast
        self._fast = fast(genome) if fast else None
        genome = self._fast.plan if self._fast else genome.copy()
        self._permutes = bool((np.sort(genome) == np.arange(genome.shape[1])).all())
        sweep = self._fast.sweep if self._fast else genome.size * genome.shape[1] // 2
        self._burst, self._longest = float(_WORTH), self._fast.stride / _STRIDE if self._fast else 0
        super().__init__(genome, cost(genome), 0.0, max(sweep // _WORTH, 4), _STRIDE, ceiling)

    def take(self, steps: int, temperature: float, kind: int) -> tuple[int, int]:
        """The work of `anneal`."""
        climbs = refusals = 0
        margins = temperature * self._rng.exponential(size=steps)
        for margin, dice in zip(margins.tolist(), self._rng.random((steps, 5)).tolist(), strict=True):
            if self._start_fast and dice.pop() < _BURST_SHARE:
                self._take_burst(self._start_fast, temperature, margin, kind)
                continue
            if (plan := self._neighbour(kind, *dice[:4])) is None:
                continue
            change = (cost := self._cost(plan)) - self.cost
            if change <= margin:
                self._go(plan, cost)
                self._fast = None
                climbs += change > 0
            else:
                refusals += 1
        return climbs, refusals

    def _neighbour(self, kind: int, *dice: float) -> NDArray[Any] | None:
        """The plan after one blind change, if that changes it."""
        (periods, width), plan = self.genome.shape, self.genome.copy()
        if self._permutes:
            start, end = sorted((int(dice[0] * periods), int(dice[kind != ONE_PERIOD] * periods)))
            a = int(dice[2] * width)
            b = (a + 1 + int(dice[3] * (width - 1))) % width
            plan[start : end + 1, a] = self.genome[start : end + 1, b]
            plan[start : end + 1, b] = self.genome[start : end + 1, a]
            return plan if a != b else None
        if not self._start_fast:
            raise ValueError("its layouts are not permutations, so give the encoding a `walk` of its own")
        molten = self._start_fast(plan)
        molten.take(1, self._ceiling, kind)
        return None if np.array_equal(molten.plan, plan) else molten.plan

    def _take_burst(
        self, start: Callable[[NDArray[Any]], Walk], temperature: float, margin: float, kind: int
    ) -> None:
        fast = self._fast or start(self.genome)
        seen = fast.cost
        fast.take(int(self._burst), temperature, kind)
        self._fast, plan = fast, fast.plan
        if not np.array_equal(plan, self.genome):
            cost = self._cost(plan)
            if not cost - self.cost - (fast.cost - seen) <= margin + 1e-9 * abs(seen):
                self._fast, self._burst = None, max(self._burst / 1.4, 2)
                return
            self._go(plan, cost)
        self._burst = min(self._burst * 1.2, max(self._longest, 2))

    def _go(self, plan: NDArray[Any], cost: float) -> None:
        # A penalty would swallow the digits of a running total.
        self.genome[:], self.ledger[COST] = plan, cost
        if record_step(self.ledger, 0.0, 0.0):
            self.best_genome[:] = plan
