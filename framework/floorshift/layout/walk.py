"""A plan being annealed, and how to find the temperatures at which to do it.

Parts state heat rather than temperature. Heat is the odds of a rise in cost, rises taken over rises refused,
and means the same on every problem, whatever its units and whether or not moves cost anything. A short trial
turns heats into temperatures. The real cooling keeps to those, because a thermostat would warm any plan that
went quiet, and the best plans are the quietest.
"""

import abc
import math
from collections.abc import Callable, Sequence
from typing import Any, Literal, Protocol

import numpy as np
from numpy.typing import NDArray

from floorshift.layout.compiled.annealing_state import (
    ANY_RUN,
    BEST_COST,
    BEST_RUN,
    BEST_VIOLATION,
    COST,
    ONE_PERIOD,
    PENALTY,
    VIOLATION,
)

Moves = Literal["period", "run", "best-run"]
"""A step changes one period, a random run of periods, or the best run for the change that it drew."""

MOLTEN = 2.0
"""A heat at which nothing holds. Departments with far heavier flows than the rest settle just below it."""

_KINDS = {"period": ONE_PERIOD, "run": ANY_RUN, "best-run": BEST_RUN}
_LEVELS, _FEWEST_LEVELS, _FALL = 40, 8, 0.07
"""A cooling has enough temperatures to fall by this share at a time, between these bounds. More would only
shorten the strides, and threads wait for each other between strides."""
_SETTLING = 0.98
"""From here on a cooling only tidies up."""
_TRIAL_SWEEPS, _TRIAL_STEPS, _TRIAL_SHARE = 20, 12_000, 0.04
"""A trial takes so many sweeps, or so many steps if that is more, but at most this share of the run."""
_RESPONSE = 0.3
"""How hard a trial corrects its temperature. Heat grows about as its square, so 0.5 would be dead on."""


class Timed(Protocol):
    """What a cooling needs of a `floorshift.Run`."""

    steps: int

    @property
    def seconds(self) -> float: ...
    @property
    def progress(self) -> float: ...
    @property
    def expired(self) -> bool: ...


class Walk(abc.ABC):
    """A plan that wanders by small random changes, and remembers the best that it has been.

    A subclass gives `take`. That changes `genome` in place, and keeps `ledger` and `best_genome` up to date.
    """

    _gauged_elsewhere: Callable[[Sequence[float], Timed, Moves], list[float]] | None = None
    """What stands in for `gauge`, where a walk's own refusals say little about its temperature."""

    def __init__(
        self, genome: NDArray[Any], cost: float, violation: float, sweep: int, stride: int, ceiling: float
    ) -> None:
        self.genome, self.best_genome = genome, genome.copy()
        self.ledger = np.array([cost, violation, cost, violation, 0.0])
        self.sweep = sweep
        """About as many steps as it takes to try each change once."""
        self.stride = stride
        """As many steps as take a millisecond or two. Between strides a caller can look at the clock."""
        self.steps = 0
        self.temperature = 0.0
        """That of its latest steps."""
        self.ample: float | None = None
        """The sweeps past which one cooling does no better than several shorter ones, if that is known."""
        self._ceiling = ceiling

    @abc.abstractmethod
    def take(self, steps: int, temperature: float, kind: int) -> tuple[int, int]:
        """The work of `anneal`. `kind` is `ONE_PERIOD`, `ANY_RUN` or `BEST_RUN`."""

    @property
    def plan(self) -> NDArray[Any]:
        """A copy of the genome where the walk stands."""
        return _as_kept(self.genome)

    @property
    def best(self) -> NDArray[Any]:
        """A copy of the best genome since the start, or since `forget`."""
        return _as_kept(self.best_genome)

    @property
    def cost(self) -> float:
        """The cost of `plan` without penalties, kept up step by step."""
        return float(self.ledger[COST])

    @property
    def warm_cost(self) -> float:
        """The cost with penalties: if the walk keeps count, its mean over the latest `take`."""
        return float(self.ledger[COST] + self.ledger[PENALTY] * self.ledger[VIOLATION])

    @property
    def rival_sweeps(self) -> float | None:
        """The least cooling in which `warm_cost` shows how good a walk will end, if it ever does."""
        return None

    @property
    def record(self) -> tuple[float, float]:
        """The violation and the cost of `best`. The lower pair is the better."""
        return float(self.ledger[BEST_VIOLATION]), float(self.ledger[BEST_COST])

    @record.setter
    def record(self, record: tuple[float, float]) -> None:
        self.ledger[[BEST_VIOLATION, BEST_COST]] = record

    def forget(self) -> None:
        """Take the plan where the walk stands as its best."""
        self.ledger[[BEST_COST, BEST_VIOLATION]] = self.ledger[[COST, VIOLATION]]
        self.best_genome[:] = self.genome

    def anneal(self, steps: int, temperature: float, moves: Moves = "best-run") -> tuple[int, int]:
        """Take so many steps at one temperature.

        Returns how many rises in cost it took, and how many it refused, not counting those that a rule
        barred.
        """
        self.steps, self.temperature = self.steps + steps, temperature
        return self.take(int(steps), float(temperature), _KINDS[moves])

    def gauge(self, heats: Sequence[float], run: Timed, moves: Moves = "best-run") -> list[float]:
        """The temperatures at which this problem has these heats, found by a quick cooling of this walk."""
        if self._gauged_elsewhere:
            before = run.steps
            temperatures = self._gauged_elsewhere(heats, run, moves)
            self.steps += run.steps - before
            return temperatures
        # The first readings are rough, so the trial starts molten however mild the heats.
        hot, cold = max(MOLTEN, *heats), min(heats)
        # A problem that deserves a long cooling deserves a surer gauge. Blind steps, though, settle in a long
        # trial, which then reads too warm for a cooling ever to freeze.
        ample = self.ample if moves == "best-run" else None
        least = min(max(int((ample or 0) * self.sweep / 8), _TRIAL_STEPS), 15 * _TRIAL_STEPS)
        steps, began = max(_TRIAL_SWEEPS * self.sweep, least), run.progress
        stride, first = min(self.stride, steps // _LEVELS), self.steps
        temperature, readings = self._melt(hot, stride, moves, run), []
        done = 0.0
        while done < 1:
            hurry = (run.progress - began) / _TRIAL_SHARE
            # However short the time, a few readings are needed to follow the heat down.
            done = 1 if run.expired else max((self.steps - first) / steps, min(hurry, done + 0.1))
            heat = hot * (cold / hot) ** min(done, 1)
            climbs, refusals = self.anneal(stride, temperature, moves)
            temperature = min(
                temperature * ((heat * refusals + 1) / (climbs + 1)) ** _RESPONSE, self._ceiling
            )
            readings.append((math.log(heat), math.log(temperature)))
        run.steps += self.steps - first
        return [math.exp(np.interp(math.log(heat), *np.array(readings[::-1]).T)) for heat in heats]

    def cool(
        self,
        hot: float,
        cold: float,
        steps: float,
        run: Timed,
        seconds: float = 0,
        settle: bool = True,
    ) -> None:
        """Anneal from one temperature down to another and settle, over at least so many steps and seconds.

        It hurries if it must, so as to be cold when the run's time or evaluations are up.
        """
        first, began, gone = self.steps, run.seconds, run.progress
        left = max(1 - gone, 1e-9) / (1 if settle else 20)
        levels = min(max(math.log(hot / cold) / _FALL, _FEWEST_LEVELS), _LEVELS) if cold > 0 else _LEVELS
        stride, done = max(int(min(self.stride, steps / levels)), 1), 0.0
        while done < 1 and not run.expired:
            self.anneal(
                stride,
                hot * (cold / hot) ** done if done < _SETTLING or not settle else cold / 4,
            )
            waited = (run.seconds - began) / seconds if seconds else 1
            done = max(min((self.steps - first) / steps, waited), (run.progress - gone) / left)
            if seconds and done:  # It may have time for many more steps than the least.
                stride = max(min(int((self.steps - first) / done / _LEVELS), self.stride), stride)
        if settle and not run.expired:
            self.anneal(min(stride, 2 * self.sweep), 0)
        run.steps += self.steps - first

    def _melt(self, heat: float, stride: int, moves: Moves, run: Timed) -> float:
        """A temperature near this heat, found from above in a few short bursts."""
        temperature, burst = self._ceiling, min(stride, int(40 + 4 / heat))
        while temperature > self._ceiling * 1e-16 and not run.expired:
            climbs, refusals = self.anneal(burst, temperature, moves)
            if refusals and climbs < 2 * heat * refusals:
                break
            temperature /= 2 if refusals * 10 > climbs else 8
        return temperature


def _as_kept(genome: NDArray[Any]) -> NDArray[Any]:
    """A copy in the type of the encoding's genomes. Kernels may work in other kinds of integer."""
    return genome.astype(np.float64 if genome.dtype.kind == "f" else np.int32)
