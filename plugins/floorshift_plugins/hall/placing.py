"""The outline of an encoding whose layouts hold no coordinates, and so are placed before they are priced."""

import abc
from typing import Any

import numpy as np
from numpy.typing import NDArray

from floorshift.layout import Floats, HallProblem, Ints, PlanEncoding
from floorshift.layout.kernels import verified

Placed = NDArray[Any]
"""Where the departments stand in each of some layouts, in the form that the encoding's kernels take."""

_BATCH = 20_000


class Placing(PlanEncoding):
    """A subclass places layouts and prices them. This adds those prices up as a `PlanEncoding` must."""

    problem: HallProblem
    _placed_today: Placed

    @abc.abstractmethod
    def _totals(self, genome: Ints) -> tuple[float, float]:
        """A plan's cost and violation."""

    @abc.abstractmethod
    def _placed(self, t: int, layouts: Ints) -> Placed:
        """Each layout as it stands in period t."""

    @abc.abstractmethod
    def _priced(self, t: int, layouts: Ints) -> Floats:
        """Each layout's handling cost and penalty in period t."""

    @abc.abstractmethod
    def _moves(self, t: int, before: Placed, after: Placed) -> Floats:
        """The cost of going from each to each, on the way into period t."""

    @verified
    def cost(self, genome: Ints) -> float:
        """What a genome costs, with the penalty for any broken shape or rule."""
        cost, violation = self._totals(genome)
        return cost + self.penalty * violation

    def layout_costs(self, layouts: Ints, periods: range) -> Floats:
        """Periods × layouts: each layout's cost and penalty in these periods, with the moves from today's."""
        costs = np.empty((len(periods), len(layouts)))
        for t, row in zip(periods, costs, strict=True):
            row[:] = np.hstack([self._priced(t, batch) for batch in _batches(layouts)])
        if 0 in periods:
            costs[0] += self.opening_costs(layouts)
        return costs

    def opening_costs(self, layouts: Ints) -> Floats:
        """The moves from today's rectangles to each layout's."""
        if not self.problem.current:
            return np.zeros(len(layouts))
        today = self._placed_today
        return np.hstack([self._moves(0, today, self._placed(0, batch))[0] for batch in _batches(layouts)])

    def move_costs(self, period: int, before: Ints, after: Ints) -> Floats:
        """The cost of going from each layout to each, on the way into a period after the first."""
        return self._moves(period, self._placed(period - 1, before), self._placed(period, after))

    def _shaken(self, layouts: list[Ints], rng: np.random.Generator) -> Ints:
        """The genome of these layouts, shaken until it keeps the rules, if it soon does."""
        plan = self.canonical(np.array(layouts))
        walk = self.walk(plan, rng)
        for _ in range(20):
            if self.cost(plan) < self.ceiling:
                break
            walk.anneal(min(4 * plan.size, 2 * walk.stride), self.ceiling, "run")
            plan = walk.best
        return plan


def _batches(layouts: Ints) -> list[Ints]:
    """Layouts take far more memory once they are placed."""
    return np.array_split(layouts, len(layouts) // _BATCH + 1)
