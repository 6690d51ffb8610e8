"""The trials of a study as arrays of costs and gaps."""

import itertools
import math
from collections.abc import Iterable, Mapping, Sequence
from functools import cached_property

import attrs
import numpy as np

from floorshift.layout import Floats
from floorshift.study.trials import Trial

_VAST = 100
"""Beside a run that costs so many times as much, the best cost is as good as 0."""
_CORNER = 1.1
"""Beyond the worst value, so that a point which is worst in one objective still counts."""


@attrs.frozen(eq=False, slots=False)
class Scores:
    """A trial for each problem, algorithm and seed. Arrays have those three axes, and NaN for a failure."""

    trials: tuple[Trial, ...] = attrs.field(repr=False)
    """Every run, by problem, then algorithm, then seed."""
    references: Mapping[str, float] = attrs.field(factory=dict, repr=False)
    """The best known costs that were given, by problem."""
    within: float = 1.0
    """The gap, in percent, at which a run has met its target."""
    control: str | None = None
    """The algorithm that each of the others is tested against. With None, every pair is tested."""
    reused: int = 0
    """How many runs came from the store."""

    @cached_property
    def problems(self) -> list[str]:
        """The problems' names."""
        return list(dict.fromkeys(trial.problem for trial in self.trials))

    @cached_property
    def algorithms(self) -> list[str]:
        """The algorithms' names."""
        return list(dict.fromkeys(trial.algorithm for trial in self.trials))

    @cached_property
    def seeds(self) -> list[int]:
        """The seeds, which are the same for every problem and algorithm."""
        return list(dict.fromkeys(trial.seed for trial in self.trials))

    @cached_property
    def failures(self) -> list[Trial]:
        """The trials that ended with no plan."""
        return [trial for trial in self.trials if trial.cost is None]

    @cached_property
    def fronts(self) -> list[str]:
        """The names of the problems that have several objectives, whose runs each end with a front."""
        return list(dict.fromkeys(trial.problem for trial in self.trials if trial.front))

    @cached_property
    def hypervolumes(self) -> Floats:
        """From 0 to 1, how much each run's front dominates. NaN for a problem with one objective."""
        found = np.full(len(self.trials), math.nan)
        for problem in self.fronts:
            runs = {i: t for i, t in enumerate(self.trials) if t.problem == problem and t.front}
            fronts = [np.array([p["objectives"] for p in t.front]) * (t.signs or 1.0) for t in runs.values()]
            found[list(runs)] = hypervolumes_of(fronts)
        return found.reshape(len(self.problems), len(self.algorithms), -1)

    @cached_property
    def signs(self) -> dict[str, int]:
        """For each problem, −1 if more is better, as of a hypervolume, and otherwise 1."""
        maximised = {trial.problem for trial in self.trials if trial.front or trial.signs == (-1,)}
        return {name: -1 if name in maximised else 1 for name in self.problems}

    @cached_property
    def costs(self) -> Floats:
        """Each run's cost or hypervolume, times its problem's sign, so that less is always better."""
        costs = [math.nan if trial.cost is None else trial.cost for trial in self.trials]
        volumes = self.hypervolumes
        figures = np.where(np.isnan(volumes), np.array(costs, dtype=float).reshape(volumes.shape), volumes)
        return np.asarray(figures * np.reshape([*self.signs.values()], (-1, 1, 1)))

    @cached_property
    def best(self) -> dict[str, float]:
        """For each problem, the least of `costs`, or its reference cost times its sign."""
        found = dict(zip(self.problems, np.fmin.reduce(self.costs, axis=(1, 2)).tolist(), strict=True))
        known = self.references.keys() & found.keys() - set(self.fronts)
        return found | {name: self.signs[name] * self.references[name] for name in known}

    @cached_property
    def gaps(self) -> Floats:
        """How far each run's cost is above the best, in percent."""
        return np.array([*map(self.gap, self.problems, self.costs)])

    @cached_property
    def scales(self) -> dict[str, float]:
        """What each problem's gaps are a percentage of: its best cost or, if that is near 0, its dearest."""
        dearest = np.fmax.reduce(abs(self.costs), axis=(1, 2)).tolist()
        pairs = zip(self.problems, map(abs, self.best.values()), dearest, strict=True)
        return {name: (most if most > _VAST * best else best) or 1.0 for name, best, most in pairs}

    def gap(self, problem: str, costs: Floats) -> Floats:
        """These costs as gaps."""
        # Rounding makes ties of costs that differ only in the order in which they were summed.
        return np.asarray(np.round(100 * (costs - self.best[problem]) / self.scales[problem], 9))

    def finished(self, algorithm: str, problem: str | None = None) -> list[Trial]:
        """An algorithm's trials that found a plan, on one problem or on all."""
        own = (t for t in self.trials if t.algorithm == algorithm and problem in (None, t.problem))
        return [trial for trial in own if trial.cost is not None]

    def time_to_target(self, trial: Trial) -> float:
        """The seconds after which a run first met its target, or infinity."""
        times, _, costs = np.array(trial.trace).reshape(-1, 3).T
        gaps = self.gap(trial.problem, self.signs[trial.problem] * costs)
        return float(times[gaps <= self.within].min(initial=math.inf))


def on_one_scale(trials: Iterable[Trial]) -> tuple[Trial, ...]:
    """The trials, with those of each problem measured alike, whatever each algorithm's encoding."""
    scaled: list[Trial] = []
    for _, group in itertools.groupby(trials, lambda trial: trial.problem):
        runs = list(group)
        finished = [trial for trial in runs if trial.cost is not None]
        most = max(map(_objectives, finished), default=1)
        encodings = {repr(trial.recipe["encoding"]) for trial in finished}
        for trial in runs:
            if trial.cost is not None and _objectives(trial) < most:
                error = f"Another algorithm's encoding has {most} objectives. Give this one that encoding."
                trial = Trial(problem=trial.problem, algorithm=trial.algorithm, seed=trial.seed, error=error)
            elif trial.formula_cost is not None and len(encodings) > 1:
                # Only the formula is common to them all, and only the last plan was priced by it.
                trace = tuple((seconds, count, trial.formula_cost) for seconds, count, _ in trial.trace[-1:])
                trial = attrs.evolve(trial, cost=trial.formula_cost, trace=trace)
            scaled.append(trial)
    return tuple(scaled)


def _objectives(trial: Trial) -> int:
    return len(trial.front[0]["objectives"]) if trial.front else 1


def hypervolumes_of(fronts: Sequence[Floats]) -> list[float]:
    """The share that each of a problem's fronts dominates of the box that they all span. A point is a row.

    Each objective is scaled from 0 at the best value in any front to 1 at the worst, so no unit outweighs
    another. The box reaches to 1.1.
    """
    finite = [front[np.isfinite(front).all(axis=1)] for front in fronts]
    if not len(points := np.concatenate(finite)):
        return [0.0] * len(fronts)
    import moocore  # Only a study with several objectives pays for the import.

    best = points.min(axis=0)
    span = np.ptp(points, axis=0)
    box = _CORNER * np.where(span, span, 1)
    return [float(moocore.hypervolume((front - best) / box, ref=1)) for front in finite]
