"""A study's curves as a figure for a paper: a panel for each problem, and a line for each algorithm."""

import io
import itertools
import math
import os
from pathlib import Path

import matplotlib
import numpy as np
from matplotlib.figure import Figure

from floorshift.engine.errors import nearest
from floorshift.files.writing.atomic import write_all
from floorshift.layout import Floats, InputError
from floorshift.study.charts import colours, held
from floorshift.study.scores import Scores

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
    for name, given, known in (("x", x, _AXES), ("y", y, names)):
        if given not in known:
            raise InputError(f'{name} is "{given}". {nearest(given, known)}')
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
                axis = _AXES.index(x)
                start = max(trace[0][axis] for trace in traces if trace)  # From here every run has a figure.
                along = np.linspace(start, max(start, *(getattr(trial, x) for trial in trials)), _SAMPLES)
                figures = [held(trace, axis, along) for trace in traces if trace]
                low, median, high = np.quantile(figures, [0.25, 0.5, 0.75], axis=0)
                panel.fill_between(along, low, high, step="post", color=colour, alpha=0.15, linewidth=0)
                (lines[name],) = panel.step(along, median, dashes, where="post", color=colour, linewidth=1.3)
                drawn += [low.min(), high.max()]
            panel.set(xlabel=x.capitalize(), ylabel="Best so far" if y == "cost" else y)
        if drawn and min(drawn) >= 0 and max(drawn) > _WIDE_RANGE * (min(drawn) or math.inf):
            panel.set_yscale("log")
    key = figure.legend(lines.values(), lines, loc="outside lower center", ncols=2 * columns, frameon=False)
    for text in key.get_texts():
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


def _median_front(scores: Scores, problem: str, algorithm: str) -> Floats:
    volumes = scores.hypervolumes[scores.problems.index(problem), scores.algorithms.index(algorithm)]
    trials = scores.finished(algorithm, problem)
    middle = np.argsort(volumes[np.isfinite(volumes)])[len(trials) // 2 :][:1]
    return np.array([point["objectives"] for at in middle for point in trials[at].front])
