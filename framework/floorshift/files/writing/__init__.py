"""Write a result to files, each in the format that its extension names."""

import os

from floorshift.files.writing.atomic import write_whole
from floorshift.files.writing.formats import renderer_for
from floorshift.layout import InputError
from floorshift.report.contents import Report
from floorshift.result import Result
from floorshift.solving.baselines import never_moving

__all__ = ["write"]


def write(result: Result, *paths: str | os.PathLike[str], command: str = "") -> None:
    """Write a result as .json, .csv, .xlsx, .html, .svg or .png.

    `command` is the shell command that repeats the run, for the page and the workbook to show. Each file is
    written whole or not at all. If some cannot be, the rest still are, and then `InputError` names them.
    """
    report = Report(result, never_moving, command)
    failures: list[Exception] = []
    for path in paths:
        try:
            write_whole(path, renderer_for(path)(report))
        except Exception as failure:  # A long search is not to be lost for the sake of one output.
            failures.append(failure)
    for unexpected in (failure for failure in failures if not isinstance(failure, InputError)):
        raise unexpected
    if failures:
        raise InputError("\n".join(map(str, failures)))
