"""A study's charts, in the shapes that the planner's page is drawn with."""

import itertools
import math
from collections.abc import Callable, Sequence
from typing import NamedTuple

import numpy as np

from floorshift.drawing.pictures import shapes
from floorshift.drawing.pictures.lettering import ems
from floorshift.drawing.pictures.shapes import Anchor, Drawing, Shape, Strokes, Tile, Words
from floorshift.drawing.wording import plain
from floorshift.layout import Floats
from floorshift.layout.floor import Box
from floorshift.report.charts import round_numbers
from floorshift.study.judging.evidence import Evidence
from floorshift.study.judging.scores import Scores
from floorshift.study.reporting.tables import timed
from floorshift.study.trial import Trial

# Okabe and Ito's colours, which people with any common colour blindness can tell apart, and then some more.
_COLOURS = (
    "#0072b2",
    "#d55e00",
    "#009e73",
    "#cc79a7",
    "#e69f00",
    "#56b4e9",
    "#16222e",
    "#7b3294",
    "#8c6d31",
    "#999999",
    "#b2182b",
)
_LETTERS = 12
_SAMPLES = 160
_LONGEST_NAME = 56


class _Axis(NamedTuple):
    """Ticks from one end to the other, their unit, and the function under which distances are even."""

    ticks: Sequence[float]
    unit: str
    stretch: Callable[[float], float] = float

    def share(self, value: float) -> float:
        low = self.stretch(self.ticks[0])
        high = self.stretch(self.ticks[-1])
        return min(max((self.stretch(value) - low) / (high - low), 0), 1)

    def label(self, tick: float) -> str:
        return f"{tick:g}{self.unit}".replace("-", "−")


def colours(scores: Scores) -> dict[str, str]:
    """Each algorithm's colour."""
    return dict(zip(scores.algorithms, itertools.cycle(_COLOURS)))


def gap_chart(scores: Scores, evidence: Evidence) -> Drawing:
    """Each algorithm's mean gap as a dot and its interval as a bar, the best first."""
    gaps = sorted(evidence.gaps.items(), key=lambda item: item[1].mean)
    # An interval may reach below every run. It is cut off there, rather than stretch the scale.
    ends = [end for _, gap in gaps for end in gap if math.isfinite(end)]
    axis = _gap_axis(min(0, max(min(ends), np.nanmin(scores.gaps))), max(0, *ends))
    names = [plain(name if len(name) <= _LONGEST_NAME else f"{name[:20]}…{name[-34:]}") for name, _ in gaps]
    left = max(map(ems, names)) * 14 + 24
    plot = Box(left, 4, 1056 - left - 70, 32 * len(gaps))
    drawn = _upright_grid(plot, axis)
    for row, (name, (algorithm, gap)) in enumerate(zip(names, gaps, strict=True)):
        y = plot.y + 32 * row + 16
        colour = colours(scores)[algorithm]
        mean, low, high = (plot.x + plot.width * axis.share(gap.mean if math.isnan(x) else x) for x in gap)
        drawn += [
            Words(0, y + 5, name, 14),
            Strokes((((low, y), (high, y)),), colour, 3),
            _dot(mean, y, 6, colour),
            Words(high + 12, y + 4, f"{gap.mean:.2f}%", _LETTERS, bold=True, halo=shapes.PAPER),
        ]
    return Drawing(1056, plot.bottom + 26, tuple(drawn), "Mean gaps with their confidence intervals")


def progress_chart(scores: Scores, problem: str | None = None) -> Drawing:
    """The median gap against time. A run with no plan yet counts as the worst."""

    def medians(times: Floats) -> dict[str, Floats]:
        runs = {name: [t for t in scores.finished(name, problem) if t.history] for name in scores.algorithms}
        gaps = {name: [_gaps_at(scores, trial, times) for trial in trials] for name, trials in runs.items()}
        return {name: np.median(rows, axis=0) for name, rows in gaps.items() if rows}

    times = _times(scores)
    drawn = np.isfinite([*medians(times).values()]).any(axis=0)
    times = np.geomspace(min(times[drawn.argmax()], times[-1] / 10), times[-1], _SAMPLES)
    lines = medians(times)
    values = np.concatenate([[0], *lines.values()])
    axis = _gap_axis(values.min(), values[np.isfinite(values)].max())
    return _lines(scores, times, lines, axis, "The median gap against time")


def target_chart(scores: Scores) -> Drawing:
    """The share of runs that have met their target, against time."""
    times = _times(scores)
    lines = {}
    for name in scores.algorithms:
        met = np.array([scores.time_to_target(trial) for trial in timed(scores, name)])
        lines[name] = 100 * (met[:, None] <= times).mean(axis=0)
    return _lines(scores, times, lines, _even(0, 100, "%"), "The share of runs at the target against time")


def _times(scores: Scores) -> Floats:
    end = max(0.001, *(trial.seconds for trial in scores.trials))
    first = min([end / 10, *(trial.history[0][0] for trial in scores.trials if trial.history)])
    return np.geomspace(max(first, end / 3000), end * (1 + 1e-9), _SAMPLES)


def _gaps_at(scores: Scores, trial: Trial, times: Floats) -> Floats:
    seconds, costs = np.array(trial.history).T
    costs = costs * scores.signs[trial.problem]
    return scores.gap(trial.problem, np.append(np.inf, costs)[np.searchsorted(seconds, times, "right")])


def _lines(scores: Scores, times: Floats, lines: dict[str, Floats], up: _Axis, description: str) -> Drawing:
    digits = (1, 3) if times[-1] > 100 * times[0] else (1, 2, 5)
    marks = [float(f"{digit}e{power}") for power in range(-7, 9) for digit in digits]
    inside = [mark for mark in marks if times[0] <= mark <= times[-1]]
    along = _Axis([times[0], times[-1]], " s", math.log)
    plot = Box(48, 10, 440, 240)
    drawn = _upright_grid(plot, along, inside)
    for tick in up.ticks:
        y = plot.bottom - plot.height * up.share(tick)
        drawn += [Strokes((((plot.x, y), (plot.x + plot.width, y)),), shapes.BLOCKED)]
        drawn += [_tick(plot.x - 8, y + 4, up.label(tick), "right")]
    for name, values in lines.items():
        points = [
            (plot.x + plot.width * along.share(time), plot.bottom - plot.height * up.share(value))
            for time, value in zip(times.tolist(), values.tolist(), strict=True)
            if math.isfinite(value)
        ]
        colour = colours(scores)[name]
        drawn.append(Strokes(tuple(itertools.pairwise(points)), colour, 2.2))
        drawn += [_dot(x, y, 4.5, colour) for x, y in points[-1:]]
    return Drawing(508, plot.bottom + 26, tuple(drawn), description)


def _upright_grid(plot: Box, axis: _Axis, ticks: Sequence[float] | None = None) -> list[Shape]:
    drawn: list[Shape] = []
    for tick in axis.ticks if ticks is None else ticks:
        x = plot.x + plot.width * axis.share(tick)
        drawn += [Strokes((((x, plot.y), (x, plot.bottom)),), shapes.BLOCKED)]
        drawn += [_tick(x, plot.bottom + 19, axis.label(tick), "center")]
    return drawn


def _dot(x: float, y: float, radius: float, colour: str) -> Tile:
    return Tile(Box(x - radius, y - radius, 2 * radius, 2 * radius), colour, shapes.PAPER, 1.5, radius=radius)


def _tick(x: float, y: float, text: str, anchor: Anchor) -> Words:
    return Words(x, y, text, _LETTERS, shapes.MUTED, anchor=anchor)


def _even(low: float, high: float, unit: str) -> _Axis:
    return _Axis(round_numbers(low, high), unit)


def _gap_axis(low: float, high: float) -> _Axis:
    """Gaps can span powers of ten and also reach zero, which this scale shows and a logarithm cannot."""
    if high - low <= 1:
        return _even(low, high, "%")
    steps = [float(f"{digit}e{power}") for power in range(-1, 12) for digit in (1, 3)]
    above = [step for before, step in itertools.pairwise([0, *steps]) if before < high]
    below = [-step for before, step in itertools.pairwise([0, *steps]) if before < -low]
    return _Axis([*reversed(below), 0, *above], "%", lambda gap: math.asinh(gap / 0.1))
