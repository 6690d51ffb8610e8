"""A plan being annealed, and the temperatures at which to do it."""

import abc
import math
from collections.abc import Callable
from typing import TYPE_CHECKING, Literal

import numpy as np

from floorshift.layout.fields import Ints

if TYPE_CHECKING:
    from floorshift.layout.plan_encoding import PlanEncoding

Moves = Literal["period", "run", "best-run"]
"""A step changes one period, a random run of periods, or the best run for the change that it drew."""

_LEVELS = 32
"""The fewest temperatures in a cooling."""


class Walk(abc.ABC):
    """A plan that wanders by small random changes, and remembers the best that it has been."""

    sweep: int
    """About as many steps as there are different changes to one layout."""
    slice: int
    """As many steps as take a millisecond or two. Between slices a caller can look at the clock."""
    steps = 0
    """The steps taken so far."""

    @property
    @abc.abstractmethod
    def plan(self) -> Ints:
        """The genome where the walk stands."""

    @property
    @abc.abstractmethod
    def best(self) -> Ints:
        """The best genome since the start, or since `forget`."""

    @property
    @abc.abstractmethod
    def cost(self) -> float:
        """The cost of `plan` without penalties, kept up step by step."""

    @property
    @abc.abstractmethod
    def climbs(self) -> int:
        """How many steps have raised the cost."""

    @abc.abstractmethod
    def forget(self) -> None:
        """Take the plan where the walk stands as its best."""

    @abc.abstractmethod
    def anneal(
        self, steps: int, temperature: float, moves: Moves = "best-run", periods: range | None = None
    ) -> None:
        """Take so many steps at one temperature, changing only these periods."""

    def cool(
        self,
        steps: float,
        hot: float,
        cold: float,
        used: Callable[[], float],
        moves: Moves = "best-run",
        periods: range | None = None,
    ) -> None:
        """Anneal from hot to cold, in so many steps or by when `used()` reaches 1, whichever is sooner."""
        taken, size = 0, self.slice if math.isinf(steps) else max(min(self.slice, int(steps / _LEVELS)), 1)
        while (done := max(taken / steps, used())) < 1:
            self.anneal(size, hot * (cold / hot) ** done, moves, periods)
            taken += size


def melting_point(encoding: "PlanEncoding") -> float:
    """Placeholder."""
    return float(encoding.problem.move_costs.mean()) * 0.4 or 10.0
