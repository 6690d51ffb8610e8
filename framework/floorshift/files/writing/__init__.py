"""Write a result to files, each in the format that its extension names."""

import os
from pathlib import Path

from floorshift.curve import Tradeoff
from floorshift.engine.outcome import Outcome
from floorshift.files import solutions
from floorshift.files.writing import charts, tradeoffs
from floorshift.files.writing.atomic import PathLike, write_all
from floorshift.files.writing.formats import check_format, renderer_for
from floorshift.layout import InputError
from floorshift.report.contents import Report
from floorshift.result import Result, knowing
from floorshift.solving.baselines import never_moving
from floorshift.solving.fronts import Compromises
from floorshift.system.json_text import json_file

__all__ = ["write"]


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
    if isinstance(result, Outcome):
        write_all(paths, lambda path: _of_outcome(result, path))
        return
    if isinstance(result, Compromises):
        write_all(paths, lambda path: _of_front(result, path))
        return
    if not isinstance(result, Result | Tradeoff):
        raise TypeError(f"write takes what solve, search or tradeoff returns, not a {type(result).__name__}.")
    curve = result if isinstance(result, Tradeoff) else None
    plan = result.knee if isinstance(result, Tradeoff) else result
    if tradeoff := curve or tradeoff:
        plan = knowing(plan, [*plan.others, *tradeoff.points])
    report = Report(plan, never_moving, command, tradeoff)

    def contents(path: PathLike) -> bytes:
        of_curve = tradeoffs.RENDERERS.get(check_format(path))
        return of_curve(curve) if curve and of_curve else renderer_for(path)(report)

    # The plan itself goes first. Pages and workbooks take longer, and a scheduler may not wait for them.
    write_all(sorted(paths, key=lambda path: Path(path).suffix.lower() not in (".json", ".csv")), contents)


def _of_front(front: Compromises, path: PathLike) -> bytes:
    if check_format(path) != ".json":
        raise InputError(
            f"{path}: a front against a term has only its points to write. End the name in .json."
        )
    return json_file(front.as_dict())


def _of_outcome(outcome: Outcome, path: PathLike) -> bytes:
    if Path(path).suffix.lower() not in solutions.CHARTS:
        return solutions.render(outcome, path)
    plot = charts.plot_front if outcome.front[0].objectives[1:] else charts.plot_progress
    return plot(outcome).as_file(path)
