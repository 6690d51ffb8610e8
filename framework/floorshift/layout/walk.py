"""A plan being annealed, and how to find the temperatures at which to do it.

Parts ask for a heat rather than a temperature. Heat is the number of uphill steps taken over the number
refused. It means the same on every problem, whatever its units and whether or not moves cost anything. A
short trial calibrates it: `Walk.gauge` finds the temperature for each heat. The real cooling keeps to those
temperatures, because a thermostat would warm any plan that went quiet, and the best plans are the quietest.
"""

import abc
import math
from collections.abc import Callable, Iterator, Sequence
from typing import Any, Literal, Protocol

import numpy as np
from numpy.typing import NDArray

from floorshift.layout.compiled.annealer import (
    ANY_INTERVAL,
    BEST_COST,
    BEST_INTERVAL,
    BEST_VIOLATION,
    COST,
    ONE_PERIOD,
    PENALTY,
    VIOLATION,
    new_ledger,
    record_step,
)

StepKind = Literal["period", "run", "best-run"]
"""A step changes one period, a random interval (a run) of periods, or the best interval for that change."""

MOLTEN = 2.0
"""A heat at which nothing holds. Departments with far heavier flows than the rest settle just below it."""

_KINDS = {"period": ONE_PERIOD, "run": ANY_INTERVAL, "best-run": BEST_INTERVAL}

_FALL_PER_LEVEL = 0.07
_FEWEST_LEVELS = 8
_MOST_LEVELS = 40
"""A cooling has enough temperatures to fall by that share at a time, within these bounds. More would only
shorten the strides, and threads wait for each other between strides."""
_QUENCH_FROM = 0.98
_QUENCH_SHARE = 0.25
"""From that point on a cooling only tidies up, at this share of its last temperature."""
_DESCENT_SWEEPS = 2
"""It ends with so many sweeps that take no uphill step, or with one stride if that is less."""
UNSETTLED_SHARE = 0.05
"""A cooling that does not settle leads into another, and gets at most this share of the time left."""

_TRIAL_SWEEPS = 20
_FEWEST_TRIAL_STEPS = 12_000
"""A trial takes so many sweeps, or so many steps if that is more."""
_TRIAL_SHARE_OF_AMPLE = 1 / 8
_MOST_AMPLE_TRIAL_STEPS = 180_000
"""Where a long cooling pays, it takes that share of one, up to so many steps."""
_TRIAL_SHARE_OF_RUN = 0.04
_FEWEST_READINGS = 10
"""It hurries so as to take no more of the run, but needs a few readings to follow the heat down."""
_RESPONSE = 0.3
"""How hard a trial corrects its temperature. Heat grows about as its square, so 0.5 would be dead on."""

_BURST_STEPS = 40
_BURST_RISES = 4
"""A first guess at a temperature takes so many steps, and enough more to expect so many uphill."""
_FAR_TOO_HOT = 10
_SLOW_FALL = 2
_FAST_FALL = 8
"""Each guess is the last one over one of these: the second, while the heat is `_FAR_TOO_HOT`."""
_PRECISION = 1e-16


class Timed(Protocol):
    """What a cooling needs of a `floorshift.Run`."""

    steps: int

    @property
    def seconds(self) -> float: ...
    @property
    def progress(self) -> float: ...
    @property
    def expired(self) -> bool: ...
    def reached(self, cost: float) -> None: ...


class Share:
    """A run as it is seen by a piece of work that may have only a share of what is left."""

    def __init__(self, run: Any, share: float) -> None:
        self._run = run
        self._share = share
        self._gone = run.progress

    @property
    def progress(self) -> float:
        """It comes to 1 when the share is used up."""
        return float(self._gone + (self._run.progress - self._gone) / self._share)

    @property
    def steps(self) -> int:
        """The run's own count."""
        return int(self._run.steps)

    @steps.setter
    def steps(self, steps: int) -> None:
        self._run.steps = steps

    def __getattr__(self, name: str) -> Any:
        return getattr(self._run, name)


class Aside(Share):
    """The same for work on another cost than the run's, which must not enter its trace."""

    def reached(self, cost: float) -> None:
        """Tell the run nothing."""


def paced(
    run: Timed, steps: float, seconds: float, share: float, longest: int, levels: float = _MOST_LEVELS
) -> Iterator[tuple[int, float]]:
    """Spread work over strides. Yields the steps of each, and how much is done before it, from 0 to 1.

    The work lasts at least so many steps and seconds, but at most a `share` of what is left of the run. It
    has at least `levels` strides, none above the `longest`.
    """
    began, gone = run.seconds, run.progress
    left = max(1 - gone, 1e-9) * share
    stride = max(int(min(longest, steps / levels)), 1)
    taken = 0
    done = 0.0
    while done < 1 and not run.expired:
        yield stride, done
        taken += stride
        run.steps += stride
        by_steps = taken / max(steps, 1)
        by_seconds = (run.seconds - began) / seconds if seconds else 1
        by_run = (run.progress - gone) / left
        done = max(min(by_steps, by_seconds), by_run)
        if seconds and done:  # It may have time for many more steps than the least.
            stride = max(min(int(taken / done / _MOST_LEVELS), longest), stride)


def geometric(first: float, last: float, done: float) -> float:
    """The schedule of every cooling: a value that goes from `first` to `last` by equal factors."""
    return float(first * (last / first) ** done) if first else 0.0


class Walk(abc.ABC):
    """A plan that wanders by small random changes, and remembers the best that it has been.

    A subclass gives `take`. That changes `genome` in place, and keeps `ledger` and `best_genome` up to date.
    """

    steps_per_pricing = 8
    """A step that is priced in Python stands for so many of this walk's, so that a sweep suits both."""
    _calibrate_elsewhere: Callable[[Sequence[float], Timed, StepKind], list[float]] | None = None
    """What stands in for `gauge`, where a walk's own refusals say little about its temperature."""

    def __init__(
        self, genome: NDArray[Any], cost: float, violation: float, sweep: int, stride: int, ceiling: float
    ) -> None:
        self.genome = genome
        self.best_genome = genome.copy()
        self.ledger = new_ledger(cost, violation)
        """The annealing state: cost, violation, those of the best plan, and the penalty weight."""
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
        """The work of `anneal`. `kind` is `ONE_PERIOD`, `ANY_INTERVAL` or `BEST_INTERVAL`."""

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
    def violation(self) -> float:
        """How badly `plan` breaks the rules, or 0."""
        return float(self.ledger[VIOLATION])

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

    def anneal(self, steps: int, temperature: float, moves: StepKind = "best-run") -> tuple[int, int]:
        """Take so many steps at one temperature.

        Returns how many uphill steps it took, and how many it refused, apart from those that a rule barred.
        """
        self.steps += steps
        self.temperature = temperature
        return self.take(int(steps), float(temperature), _KINDS[moves])

    def gauge(self, heats: Sequence[float], run: Timed, moves: StepKind = "best-run") -> list[float]:
        """The temperatures at which this problem has these heats, found by a quick cooling of this walk."""
        if self._calibrate_elsewhere:
            before = run.steps
            temperatures = self._calibrate_elsewhere(heats, run, moves)
            self.steps += run.steps - before
            return temperatures
        # The first readings are rough, so the trial starts molten however mild the heats.
        hot, cold = max(MOLTEN, *heats), min(heats)
        steps = self._trial_steps(moves)
        stride = min(self.stride, steps // _MOST_LEVELS)
        first, began = self.steps, run.progress
        temperature = self._first_guess(hot, stride, moves, run)
        readings = []
        done = 0.0
        while done < 1:
            by_steps = (self.steps - first) / steps
            by_run = min((run.progress - began) / _TRIAL_SHARE_OF_RUN, done + 1 / _FEWEST_READINGS)
            done = 1 if run.expired else max(by_steps, by_run)
            heat = geometric(hot, cold, min(done, 1))
            uphill, refused = self.anneal(stride, temperature, moves)
            wanted_over_found = (heat * refused + 1) / (uphill + 1)
            temperature = min(temperature * wanted_over_found**_RESPONSE, self._ceiling)
            self.report(run)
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
        levels = math.log(hot / cold) / _FALL_PER_LEVEL if cold > 0 else _MOST_LEVELS
        levels = min(max(levels, _FEWEST_LEVELS), _MOST_LEVELS)
        stride = 0
        for stride, done in paced(run, steps, seconds, 1 if settle else UNSETTLED_SHARE, self.stride, levels):
            is_quenching = settle and done >= _QUENCH_FROM
            self.anneal(stride, cold * _QUENCH_SHARE if is_quenching else geometric(hot, cold, done))
            self.report(run)
        if settle and not run.expired:
            descent = min(stride, _DESCENT_SWEEPS * self.sweep)
            self.anneal(descent, 0)
            run.steps += descent

    def report(self, run: Timed) -> None:
        """Tell the run what the best plan costs, if it keeps the rules."""
        if not self.ledger[BEST_VIOLATION]:
            run.reached(float(self.ledger[BEST_COST]))

    def perturb(self, kind: int, rng: np.random.Generator) -> None:
        """Try one random change, whatever it costs."""
        self.take(1, self._ceiling, kind)

    def refinements(self, run: Timed) -> Iterator[NDArray[Any]]:
        """Genomes near `plan` that cost less, if the walk has other means than steps to find some."""
        return iter(())

    def stand_at(self, genome: NDArray[Any], cost: float, violation: float = 0.0) -> None:
        """Enter a plan that was priced whole as the one where the walk stands."""
        self.genome[:] = genome
        self.ledger[COST] = cost
        self.ledger[VIOLATION] = violation
        if record_step(self.ledger, 0.0, 0.0):
            self.best_genome[:] = genome

    def _trial_steps(self, moves: StepKind) -> int:
        steps = max(_TRIAL_SWEEPS * self.sweep, _FEWEST_TRIAL_STEPS)
        # Random steps settle in a long trial, which then reads too warm for a cooling ever to freeze.
        if self.ample and moves == "best-run":
            return max(
                steps, min(int(self.ample * self.sweep * _TRIAL_SHARE_OF_AMPLE), _MOST_AMPLE_TRIAL_STEPS)
            )
        return steps

    def _first_guess(self, heat: float, stride: int, moves: StepKind, run: Timed) -> float:
        """A temperature near this heat, found from above in a few short bursts."""
        temperature = self._ceiling
        burst = min(stride, int(_BURST_STEPS + _BURST_RISES / heat))
        while temperature > self._ceiling * _PRECISION and not run.expired:
            uphill, refused = self.anneal(burst, temperature, moves)
            if refused and uphill < _SLOW_FALL * heat * refused:
                break
            temperature /= _SLOW_FALL if uphill < _FAR_TOO_HOT * refused else _FAST_FALL
        return temperature


def _as_kept(genome: NDArray[Any]) -> NDArray[Any]:
    """A copy in the type of the encoding's genomes. Kernels may work in other kinds of integer."""
    return genome.astype(np.float64 if genome.dtype.kind == "f" else np.int32)
