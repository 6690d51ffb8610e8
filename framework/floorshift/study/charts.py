"""The scales and the curves of a study's charts, which its templates draw."""

import itertools
import math
from collections.abc import Callable, Sequence
from typing import NamedTuple

import numpy as np

from floorshift.engine.outcome import Trace
from floorshift.layout import Floats
from floorshift.report.charts import round_numbers
from floorshift.study.evidence import Evidence
from floorshift.study.scores import Scores
from floorshift.study.tables import timed

_COLOURS = ("#0072b2", "#d55e00", "#009e73", "#cc79a7", "#e69f00", "#56b4e9", "#16222e", "#7b3294", "#8c6d31")
"""The first six are Okabe and Ito's, which people with any common colour blindness can tell apart."""
_SAMPLES = 160


class Axis(NamedTuple):
    """Its ends, its ticks, their unit, and the function under which distances are even."""

    ends: tuple[float, float]
    ticks: Sequence[float]
    unit: str
    stretch: Callable[[float], float] = float

    def share(self, value: float) -> float:
        """From 0 to 1, how far along a value is."""
        low, high = map(self.stretch, self.ends)
        return min(max((self.stretch(value) - low) / (high - low), 0), 1)


class Curves(NamedTuple):
    """For each algorithm, its points against time."""

    along: Axis
    up: Axis
    points: dict[str, list[tuple[float, float]]]


def colours(scores: Scores) -> dict[str, str]:
    """Each algorithm's colour."""
    return dict(zip(scores.algorithms, itertools.cycle(_COLOURS)))


def held(trace: Trace, axis: int, places: Floats) -> Floats:
    """The latest figure at each of these places along the seconds (0) or the evaluations (1), or else NaN."""
    columns = np.array(trace).T
    return np.append(math.nan, columns[-1])[np.searchsorted(columns[axis], places, "right")]


def interval_axis(scores: Scores, evidence: Evidence) -> Axis:
    """For the mean gaps. An interval that reaches below every run is cut off, rather than stretch it."""
    ends = [end for gap in evidence.gaps.values() for end in gap if math.isfinite(end)]
    return _gap_axis(min(0, max(min(ends), np.nanmin(scores.gaps))), max(0, *ends))


def progress(scores: Scores, problem: str | None = None) -> Curves:
    """The median gap against time. A run with no plan yet counts as the worst."""

    def medians(times: Floats) -> dict[str, Floats]:
        found = {}
        for name in scores.algorithms:
            runs = [(t.problem, held(t.trace, 0, times)) for t in scores.finished(name, problem) if t.trace]
            if gaps := [scores.gap(own, scores.signs[own] * costs) for own, costs in runs]:
                found[name] = np.median(np.where(np.isnan(gaps), math.inf, gaps), axis=0)
        return found

    times = _times(scores)
    drawn = np.isfinite([*medians(times).values()]).any(axis=0)
    times = np.geomspace(min(times[drawn.argmax()], times[-1] / 10), times[-1], _SAMPLES)
    lines = medians(times)
    values = np.concatenate([[0], *lines.values()])
    return _curves(times, lines, _gap_axis(values.min(), values[np.isfinite(values)].max()))


def targets(scores: Scores) -> Curves:
    """The percentage of runs that have met their target, against time."""
    times = _times(scores)
    met = {name: [*map(scores.time_to_target, timed(scores, name))] for name in scores.algorithms}
    lines = {name: 100 * np.less_equal.outer(seconds, times).mean(axis=0) for name, seconds in met.items()}
    return _curves(times, lines, Axis((0, 100), range(0, 101, 20), "%"))


def _times(scores: Scores) -> Floats:
    end = max(0.001, *(trial.seconds for trial in scores.trials))
    first = min([end / 10, *(trial.trace[0][0] for trial in scores.trials if trial.trace)])
    return np.geomspace(max(first, end / 3000), end * (1 + 1e-9), _SAMPLES)


def _curves(times: Floats, lines: dict[str, Floats], up: Axis) -> Curves:
    digits = (1, 3) if times[-1] > 100 * times[0] else (1, 2, 5)
    marks = (float(f"{digit}e{power}") for power in range(-7, 9) for digit in digits)
    along = Axis((times[0], times[-1]), [m for m in marks if times[0] <= m <= times[-1]], " s", math.log)
    points = {name: np.column_stack([times, one])[np.isfinite(one)].tolist() for name, one in lines.items()}
    return Curves(along, up, points)


def _gap_axis(low: float, high: float) -> Axis:
    """Gaps can span powers of ten and also reach zero, which this scale shows and a logarithm cannot."""
    if high - low <= 1:
        ticks = round_numbers(low, high)
        return Axis((ticks[0], ticks[-1]), ticks, "%")
    steps = [0, *(float(f"{digit}e{power}") for power in range(-1, 12) for digit in (1, 3))]
    ticks = [-step for before, step in itertools.pairwise(steps) if before < -low][::-1]
    ticks += [0, *(step for before, step in itertools.pairwise(steps) if before < high)]
    shown = [tick for tick in ticks if (ticks.index(tick) - ticks.index(0)) % math.ceil(len(ticks) / 10) == 0]
    return Axis((ticks[0], ticks[-1]), shown, "%", lambda gap: math.asinh(gap / 0.1))
