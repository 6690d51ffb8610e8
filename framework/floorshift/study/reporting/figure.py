"""A study's curves as a figure for a paper: a panel for each problem, and a line for each algorithm."""

import io
import itertools
import math
import os
from pathlib import Path

import matplotlib
import numpy as np
from matplotlib.figure import Figure

from floorshift.engine.hints import nearest
from floorshift.engine.trace import Trace
from floorshift.files.writing.atomic import write_all
from floorshift.layout import Floats, InputError
from floorshift.study.judging.scores import Scores
from floorshift.study.reporting.charts import colours

_AXES = ("seconds", "evaluations")
"""In the order in which a trace has them."""
_FORMATS = ("pdf", "svg", "png")
_PANEL = (3.4, 2.6)
"""In inches: one column of a journal."""
_SAMPLES = 400
_WIDE_RANGE = 100
"""Positive figures that span this factor get a logarithmic axis."""
_DASHES = ("-", "--", "-.", ":")


def draw(scores: Scores, x: str, y: str) -> Figure:
    """The median and the quartiles over the seeds. With several objectives, the median run's front."""
    names = ["cost", *dict.fromkeys(name for trial in scores.trials for name in trial.recorded)]
    for axis, given, known in (("x", x, _AXES), ("y", y, names)):
        if given not in known:
            raise InputError(f'{axis} is "{given}". {nearest(given, known)}')
    columns = math.ceil(math.sqrt(len(scores.problems)))
    rows = math.ceil(len(scores.problems) / columns)
    figure = Figure((_PANEL[0] * columns, _PANEL[1] * rows + 0.3), layout="constrained")
    lines = {}
    for place, problem in enumerate(scores.problems, 1):
        panel = figure.add_subplot(rows, columns, place)
        panel.set_title(problem, parse_math=False, fontsize="medium")
        panel.spines[["top", "right"]].set_visible(False)
        drawn = []
        for (name, colour), dashes in zip(colours(scores).items(), itertools.cycle(_DASHES)):
            if problem in scores.fronts and y == "cost":
                if len(points := _median_front(scores, problem, name)):
                    (lines[name],) = panel.plot(*points.T[:2], ".", color=colour, markersize=3)
                panel.set(xlabel="Objective 1", ylabel="Objective 2")
                continue
            trials = scores.finished(name, problem)
            traces = [trial.trace if y == "cost" else trial.recorded.get(y, ()) for trial in trials]
            if any(traces):
                along, (low, median, high) = _quartiles(
                    traces, _AXES.index(x), max(getattr(t, x) for t in trials)
                )
                panel.fill_between(along, low, high, step="post", color=colour, alpha=0.15, linewidth=0)
                (lines[name],) = panel.step(along, median, dashes, where="post", color=colour, linewidth=1.3)
                drawn += [low.min(), high.max()]
            panel.set(xlabel=x.capitalize(), ylabel="Best so far" if y == "cost" else y)
        if drawn and min(drawn) >= 0 and max(drawn) > _WIDE_RANGE * (min(drawn) or math.inf):
            panel.set_yscale("log")
    legend = figure.legend(
        lines.values(), lines, loc="outside lower center", ncols=2 * columns, frameon=False
    )
    for text in legend.get_texts():
        text.set_parse_math(False)
    return figure


def write(figure: Figure, path: str | os.PathLike[str]) -> None:
    """In the format that the name ends in."""
    ending = Path(path).suffix.lower().removeprefix(".")
    if ending not in _FORMATS:
        raise InputError(f"{path}: the name does not say what to draw. End it in .pdf, .svg or .png.")
    # Publishers refuse the Type 3 fonts that a PDF would otherwise get.
    with matplotlib.rc_context({"pdf.fonttype": 42}):
        figure.savefig(file := io.BytesIO(), format=ending, dpi=300)
    write_all([path], lambda _: file.getvalue())


def _quartiles(traces: list[Trace], axis: int, end: float) -> tuple[Floats, Floats]:
    """Places along the axis, from where every run has a figure, and the three quartiles at each."""
    series = [np.array(trace).T for trace in traces if trace]
    start = max(one[axis, 0] for one in series)
    along = np.linspace(start, max(start, end), _SAMPLES)
    held = [one[-1, np.searchsorted(one[axis], along, "right") - 1] for one in series]
    return along, np.quantile(held, [0.25, 0.5, 0.75], axis=0)


def _median_front(scores: Scores, problem: str, algorithm: str) -> Floats:
    volumes = scores.hypervolumes[scores.problems.index(problem), scores.algorithms.index(algorithm)]
    trials = scores.finished(algorithm, problem)
    middle = np.argsort(volumes[np.isfinite(volumes)])[len(trials) // 2 :][:1]
    return np.array([point["objectives"] for at in middle for point in trials[at].front])
