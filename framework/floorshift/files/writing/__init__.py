"""Write what a search found to files, each in the format that its extension names."""

import os
from collections.abc import Sequence
from pathlib import Path

import attrs
import numpy as np

from floorshift.curve import Compromises, Tradeoff
from floorshift.drawing.pictures import svg
from floorshift.drawing.pictures.poster import on_paper
from floorshift.drawing.pictures.shapes import Drawing
from floorshift.engine.outcome import Outcome
from floorshift.files import solutions
from floorshift.files.writing.atomic import write_all
from floorshift.files.writing.formats import PICTURES, PathLike, check_format, of_curve, of_drawing, of_plan
from floorshift.layout import InputError
from floorshift.layout.pricing import figure
from floorshift.report.charts import front_chart, progress_chart
from floorshift.report.contents import Report
from floorshift.result import Result, knowing
from floorshift.solving.baselines import never_moving
from floorshift.system.json_text import json_file


def write(
    result: Result | Tradeoff | Compromises | Outcome,
    *paths: str | os.PathLike[str],
    command: str = "",
    tradeoff: Tradeoff | None = None,
) -> None:
    """Write a `result` to each of the `paths`, as .json, .csv, .xlsx, .html, .svg, .png or .dxf.

    An outcome goes to .json or .csv, or to .svg or .png as a chart of its front or of its progress. Of a
    whole trade-off, .json and .csv hold the points and a picture is the chart, while the page and the
    workbook are about its `knee`.

    `command` is the shell command that repeats the run, for the page and the workbook to show. The page also
    shows any `tradeoff` of which the result is a point.

    Returns nothing. Each file is written whole or not at all, and Ctrl-C waits for them. One that cannot be
    replaced is written beside itself, with a number. Raises `InputError` once the rest are written, to say
    what went where.
    """
    if isinstance(result, Outcome | Compromises):
        write_all(paths, lambda path: _of_no_plan(result, path))
        return
    if not isinstance(result, Result | Tradeoff):
        raise TypeError(f"write takes what solve, search or tradeoff returns, not a {type(result).__name__}.")
    curve, plan = (result, result.knee) if isinstance(result, Tradeoff) else (None, result)
    if tradeoff := curve or tradeoff:
        plan = knowing(plan, [*plan.others, *tradeoff.points])
    report = Report(plan, never_moving, command, tradeoff)
    # The plan itself goes first. Pages and workbooks take longer, and a scheduler may not wait for them.
    in_turn = sorted(paths, key=lambda path: Path(path).suffix.lower() not in (".json", ".csv"))
    write_all(in_turn, lambda path: (curve and of_curve(curve, path)) or of_plan(report, path))


@attrs.frozen
class Plot:
    """A chart. A notebook shows it."""

    _drawing: Drawing = attrs.field(repr=False)

    def _repr_svg_(self) -> str:
        return svg.markup(self._drawing)


def plot_front(outcome: Outcome | Result, *paths: str | os.PathLike[str], names: Sequence[str] = ()) -> Plot:
    """Chart a front, and write it to each path, as .svg or .png. `names` are those of the objectives."""
    if not isinstance(outcome, Outcome | Result):
        raise TypeError(f"plot_front takes what search or solve returns, not a {type(outcome).__name__}.")
    points = np.array([member.objectives for member in outcome.front], ndmin=2)
    if (count := points.shape[1]) < 2:
        raise InputError("The cost has one objective, so there is no front. Return a tuple for several.")
    if isinstance(names, str) or len(names) not in (0, count):
        raise InputError(f"names is {names!r}, and the cost has {count} objectives. Give a name for each.")
    chart = front_chart(points, [*map(str, names)] or [f"Objective {n + 1}" for n in range(count)])
    write_all(paths, lambda path: of_drawing(chart, path))
    return Plot(chart)


def _of_no_plan(found: Outcome | Compromises, path: PathLike) -> bytes:
    if isinstance(found, Compromises):
        check_format(path, [".json"])
        return json_file(found.as_dict())
    if Path(path).suffix.lower() not in PICTURES:
        return solutions.render(found, path)
    if found.front[0].objectives[1:]:
        return of_drawing(plot_front(found)._drawing, path)
    title = f"The best cost against time, down to {figure(found.cost)}"
    return of_drawing(on_paper(title, "", progress_chart(found.history, found.seconds, 640, 400)), path)
