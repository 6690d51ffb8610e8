"""Write a result to files, each in the format that its extension names."""

import os

from floorshift.curve import Tradeoff
from floorshift.files.writing import tradeoffs
from floorshift.files.writing.atomic import write_whole
from floorshift.files.writing.formats import check_format, renderer_for
from floorshift.layout import InputError
from floorshift.report.contents import Report
from floorshift.result import Result
from floorshift.solving.baselines import never_moving

__all__ = ["write"]


def write(
    result: Result | Tradeoff,
    *paths: str | os.PathLike[str],
    command: str = "",
    tradeoff: Tradeoff | None = None,
) -> None:
    """Write a result as .json, .csv, .xlsx, .html, .svg, .png or .dxf.

    `command` is the shell command that repeats the run, for the page and the workbook to show. Each file is
    written whole or not at all. If some cannot be, the rest still are, and then `InputError` names them.

    The page also shows any `tradeoff` of which the result is a point. Of a whole trade-off, .json and .csv
    hold the points and a picture is the chart, while the page and the workbook are about its `knee`.
    """
    curve = result if isinstance(result, Tradeoff) else None
    plan = result.knee if isinstance(result, Tradeoff) else result
    report = Report(plan, never_moving, command, curve or tradeoff)
    failures: list[Exception] = []
    for path in paths:
        try:
            of_curve = tradeoffs.RENDERERS.get(check_format(path))
            write_whole(path, of_curve(curve) if curve and of_curve else renderer_for(path)(report))
        except Exception as failure:  # A long search is not to be lost for the sake of one output.
            failures.append(failure)
    for unexpected in (failure for failure in failures if not isinstance(failure, InputError)):
        raise unexpected
    if failures:
        raise InputError("\n".join(map(str, failures)))
