"""The runs of a study, and the figures that follow from them."""

import math
import os
from collections.abc import Mapping
from functools import cached_property
from pathlib import Path
from typing import TYPE_CHECKING

import attrs
import numpy as np

from floorshift.layout import Floats, InputError
from floorshift.study.running.order import Trial
from floorshift.system.extras import require

if TYPE_CHECKING:
    from floorshift.study.judging.evidence import Evidence
    from floorshift.study.reporting.typesetting import Table


@attrs.frozen(eq=False, slots=False)
class Study:
    """A trial for each problem, algorithm and seed. Arrays have those three axes, and NaN for a failure."""

    trials: tuple[Trial, ...] = attrs.field(repr=False)
    references: Mapping[str, float] = attrs.field(factory=dict, repr=False)
    within: float = 1.0
    """The gap, in percent, at which a run has met its target."""
    control: str | None = None
    """The algorithm that each of the others is tested against. With None, every pair is tested."""
    reused: int = 0
    """How many runs came from the store."""

    @cached_property
    def problems(self) -> list[str]:
        """Their names."""
        return list(dict.fromkeys(trial.problem for trial in self.trials))

    @cached_property
    def algorithms(self) -> list[str]:
        """Their names."""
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
    def costs(self) -> Floats:
        """What each run's plan costs."""
        costs = [math.nan if trial.cost is None else trial.cost for trial in self.trials]
        return np.array(costs, dtype=float).reshape(len(self.problems), len(self.algorithms), -1)

    @cached_property
    def best(self) -> dict[str, float]:
        """For each problem, its reference cost or else the least that any run found."""
        found = np.fmin.reduce(self.costs, axis=(1, 2)).tolist()
        return {
            name: self.references.get(name, cost) for name, cost in zip(self.problems, found, strict=True)
        }

    @cached_property
    def gaps(self) -> Floats:
        """How far each run's cost is above the best, in percent."""
        return np.array(
            [self.gap(name, costs) for name, costs in zip(self.problems, self.costs, strict=True)]
        )

    def gap(self, problem: str, costs: Floats) -> Floats:
        """These costs as gaps. Where the best is zero, the percentage is of the dearest run's cost."""
        best = self.best[problem]
        scale = abs(best) or np.fmax.reduce(abs(self.costs[self.problems.index(problem)]), axis=None) or 1.0
        # Rounding makes ties of costs that differ only in the order in which they were summed.
        return np.asarray(np.round(100 * (costs - best) / scale, 9))

    def finished(self, algorithm: str, problem: str | None = None) -> list[Trial]:
        """An algorithm's trials that found a plan, on one problem or on all."""
        return [
            trial
            for trial in self.trials
            if trial.algorithm == algorithm and problem in (None, trial.problem) and trial.cost is not None
        ]

    def time_to_target(self, trial: Trial) -> float:
        """The seconds after which a run first met its target, or infinity."""
        times, costs = np.array(trial.history).reshape(-1, 2).T
        return float(times[self.gap(trial.problem, costs) <= self.within].min(initial=math.inf))

    @cached_property
    def evidence(self) -> "Evidence":
        """The intervals, the tests, and what they allow one to say. It needs SciPy."""
        require("study", "A study's report", InputError)
        from floorshift.study.judging.evidence import weigh

        return weigh(self)

    @cached_property
    def tables(self) -> dict[str, "Table"]:
        """The tables of the report: summary, costs, tests, targets, parts and failures, if they have rows."""
        from floorshift.study.reporting.tables import tables_of

        return tables_of(self)

    def write(self, folder: str | os.PathLike[str]) -> None:
        """Put runs.csv, tables.md, tables.tex and report.html in a folder that exists."""
        from floorshift.study.reporting.folder import write

        write(self, Path(folder))
