"""Walks that cool side by side, after the population annealing of Hukushima and Iba (2003).

A plan's outline sets early in a cooling, and nothing later can change it. Which of several outlines is the
better shows in their mean cost while they are still warm, so the rest of the time goes to the better ones.
"""

import math
from collections.abc import Callable

import numpy as np

from floorshift import Genome
from floorshift.layout import Walk
from floorshift.layout.kernels import VIOLATION

_TURNOVER = 1.3
"""How often each walk is replaced, on average, while the temperature falls by a factor of e."""
_LAST_SHARE = 0.3
"""Their number shrinks to this share, as there is less and less to choose between."""


class Cohort(Walk):
    """Several walks as one. From `hot` down to `cold`, the costliest give way to copies of the cheapest."""

    def __init__(self, walks: list[Walk], copy: Callable[[Genome], Walk], hot: float, cold: float) -> None:
        first, count = walks[0], len(walks)
        super().__init__(
            first.genome, first.cost, first.violation, first.sweep, first.stride * count // 2, hot
        )
        self._walks = walks
        self._copy = copy
        self._hot = hot
        self._cold = cold
        self._size = count
        self._culled_at = hot
        self._totals = np.zeros(count)

    def take(self, steps: int, temperature: float, kind: int) -> tuple[int, int]:
        """The work of `anneal`, shared out among the walks."""
        uphill = refused = 0
        each = steps // len(self._walks) + 1
        for k, walk in enumerate(self._walks):
            its_uphill, its_refused = walk.take(each, temperature, kind)
            uphill += its_uphill
            refused += its_refused
            self._totals[k] += walk.warm_cost
            if walk.record < self.record:
                self.record, self.best_genome[:] = walk.record, walk.best_genome
        if temperature >= self._hot:  # A molten cost says nothing.
            self._totals[:] = 0
        self._cull(max(temperature, self._cold))
        self.genome = self._walks[0].genome
        self.ledger[: VIOLATION + 1] = self._walks[0].ledger[: VIOLATION + 1]
        return uphill, refused

    def _cull(self, temperature: float) -> None:
        due = int(_TURNOVER * len(self._walks) * math.log(self._culled_at / temperature))
        if due < 1 or self._hot <= self._cold:
            return
        done = math.log(self._hot / temperature) / math.log(self._hot / self._cold)
        order = np.argsort(self._totals, kind="stable")[: max(round(self._size * _LAST_SHARE**done), 2)]
        copied = order[: min(due, len(order) // 2)]
        kept = order[: len(order) - len(copied)]
        self._walks = [self._walks[k] for k in kept] + [self._copy(self._walks[k].plan) for k in copied]
        self._totals = self._totals[np.append(kept, copied)] / 2  # Older costs count for less.
        self._culled_at = temperature
