"""A plan being annealed, and the thermostat that sets its temperature.

Heat is the odds of a rise in cost: rises taken over rises refused. Unlike a temperature, it means the same on every
problem, whatever its units, and whether or not moves cost anything.
"""

import abc
import math
from typing import Any, Literal, Protocol

import numpy as np
from numpy.typing import NDArray

from floorshift.layout.fields import Ints
from floorshift.layout.kernels.ledger import (
    ANY_RUN,
    BEST_BREACH,
    BEST_COST,
    BEST_RUN,
    BREACH,
    COST,
    ONE_PERIOD,
)

Moves = Literal["period", "run", "best-run"]
"""A step changes one period, a random run of periods, or the best run for the change that it drew."""

_KINDS = {"period": ONE_PERIOD, "run": ANY_RUN, "best-run": BEST_RUN}
_LEVELS = 40
"""The fewest temperatures in a cooling."""
_SETTLING = 0.97
"""From here on a cooling only tidies up."""
_RESPONSE = 0.25
"""How hard the thermostat corrects. Heat grows about as the square of temperature, so 0.5 would be dead on."""


class Timed(Protocol):
    """What a cooling needs of a `floorshift.Run`."""

    steps: int

    @property
    def seconds(self) -> float: ...
    @property
    def budget(self) -> float | None: ...
    @property
    def expired(self) -> bool: ...


class Walk(abc.ABC):
    """A plan that wanders by small random changes, and remembers the best that it has been.

    A subclass gives `take`. That changes `genome` in place, and keeps `ledger` and `best_genome` up to date.
    """

    def __init__(
        self, genome: NDArray[Any], cost: float, breach: float, sweep: int, stride: int, ceiling: float
    ) -> None:
        self.genome, self.best_genome = genome, genome.copy()
        self.ledger = np.array([cost, breach, cost, breach, 0.0])
        self.sweep = sweep
        """About as many steps as it takes to try each change once."""
        self.stride = stride
        """As many steps as take a millisecond or two. Between strides a caller can look at the clock."""
        self.steps = 0
        self.temperature = 0.0
        """Where the thermostat stands, in units of cost."""
        self._ceiling = ceiling

    @abc.abstractmethod
    def take(self, steps: int, temperature: float, kind: int, first: int, last: int) -> tuple[int, int]:
        """The work of `anneal`, in the periods from `first` up to `last`, of which there is at least one."""

    @property
    def plan(self) -> Ints:
        """A copy of the genome where the walk stands."""
        return self.genome.astype(np.int32)

    @property
    def best(self) -> Ints:
        """A copy of the best genome since the start, or since `forget`."""
        return self.best_genome.astype(np.int32)

    @property
    def cost(self) -> float:
        """The cost of `plan` without penalties, kept up step by step."""
        return float(self.ledger[COST])

    def forget(self) -> None:
        """Take the plan where the walk stands as its best."""
        self.ledger[[BEST_COST, BEST_BREACH]] = self.ledger[[COST, BREACH]]
        self.best_genome[:] = self.genome

    def anneal(
        self, steps: int, temperature: float, moves: Moves = "best-run", periods: range | None = None
    ) -> tuple[int, int]:
        """Take so many steps at one temperature, changing only these periods.

        Returns how many rises in cost it took, and how many it refused, not counting those that a rule barred.
        """
        first, last = 0, len(self.genome)
        if periods is not None:
            first, last = max(periods.start, first), min(periods.stop, last)
        self.steps += steps
        return (
            self.take(int(steps), float(temperature), _KINDS[moves], first, last) if first < last else (0, 0)
        )

    def hold(self, steps: int, heat: float, moves: Moves = "best-run", periods: range | None = None) -> None:
        """Take so many steps, and then nudge the temperature towards this heat."""
        if not self.temperature:
            self._warm(heat, moves, periods)
        climbs, refusals = self.anneal(steps, self.temperature, moves, periods)
        nudge = ((heat * refusals + 1) / (climbs + 1)) ** _RESPONSE
        self.temperature = min(self.temperature * nudge, self._ceiling)

    def cool(
        self,
        hot: float,
        cold: float,
        steps: float,
        run: Timed,
        seconds: float = 0,
        periods: range | None = None,
    ) -> None:
        """Anneal from hot to cold and settle, over at least so many steps and so many seconds.

        In a timed run it hurries if it must, so as to be cold when the time is up.
        """
        first, began = self.steps, run.seconds
        left = math.inf if run.budget is None else max(run.budget - began, 1e-9)
        stride = max(int(min(self.stride, steps / _LEVELS)), 1)
        while not run.expired:
            spent = run.seconds - began
            done = max(min((self.steps - first) / steps, spent / seconds if seconds else 1), spent / left)
            if done >= 1:
                break
            if done < _SETTLING:
                self.hold(stride, hot * (cold / hot) ** done, periods=periods)
            else:
                self.anneal(stride, self.temperature / 4, periods=periods)
        run.steps += self.steps - first

    def _warm(self, heat: float, moves: Moves, periods: range | None) -> None:
        """Find the temperature from below, since an overshoot would melt a good plan."""
        self.temperature = self._ceiling * 1e-10
        burst = int(min(4 / heat + 16, self.stride))
        while self.temperature < self._ceiling:
            climbs, refusals = self.anneal(burst, self.temperature, moves, periods)
            if climbs > heat * refusals / 2:
                return
            self.temperature *= 1.5 if climbs else 2.5
