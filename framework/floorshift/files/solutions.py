"""The files of a problem that is no layout: its solution or its front, written and read back."""

import csv
import io
import json
import os
from collections.abc import Iterable
from pathlib import Path
from typing import Any

from floorshift.drawing.wording import as_text
from floorshift.engine.outcome import RESULT_FORMAT, Outcome
from floorshift.engine.plugins.part import plain
from floorshift.layout import InputError
from floorshift.system.extras import require
from floorshift.system.json_text import json_file

_TABLES, CHARTS = (".json", ".csv"), (".svg", ".png")


def check_formats(paths: Iterable[str | os.PathLike[str]]) -> None:
    """Raise `InputError` unless an outcome can be written in the format of each path."""
    for path in paths:
        if (extension := Path(path).suffix.lower()) not in _TABLES + CHARTS:
            raise InputError(
                f"{path}: this problem is no layout, so there is no such file of it. "
                "End the name in .json or .csv or, for a chart, in .svg or .png."
            )
        if extension == ".png":
            require("plot", f"{path}: a .png, unlike a .svg,", InputError)


def render(outcome: Outcome, path: str | os.PathLike[str]) -> bytes:
    """The contents of a .json or a .csv with this name."""
    check_formats([path])
    extension = Path(path).suffix.lower()
    found = plain(outcome.as_dict())
    if extension == ".json":
        return json_file(found)
    return _table(found.get("front") or [{"objectives": [found["cost"]], "solution": found["solution"]}])


def read_solutions(path: str | os.PathLike[str]) -> list[Any]:
    """The solution in a .json that `solve` wrote, or all those of its front."""
    advice = "Give a .json that solve wrote for this problem."
    try:
        found = json.loads(Path(path).read_bytes())
        if found.get("format", RESULT_FORMAT) > RESULT_FORMAT:
            raise InputError(f"{path} is in a format newer than this Floorshift reads. Upgrade Floorshift.")
        return [point["solution"] for point in found.get("front") or [found]]
    except InputError:
        raise
    except OSError as error:
        raise InputError(f"{path}: cannot be read ({error.strerror}). {advice}") from None
    except (ValueError, TypeError, KeyError, AttributeError, RecursionError):
        raise InputError(f'{path} holds no "solution". {advice}') from None


def _table(points: list[dict[str, Any]]) -> bytes:
    """A row for each point. A solution that is a list or a dict has a column for each item."""
    solutions = [_by_heading(point["solution"]) for point in points]
    headings = [*dict.fromkeys(heading for solution in solutions for heading in solution)]
    count = len(points[0]["objectives"])
    costs = [f"objective {n + 1}" for n in range(count)] if count > 1 else ["cost"]
    text = io.StringIO(newline="")
    writer = csv.writer(text)
    writer.writerow([*costs, *map(as_text, headings)])
    for point, solution in zip(points, solutions, strict=True):
        items = (solution.get(heading, "") for heading in headings)
        cells = (as_text(item) if isinstance(item, str) else json.dumps(item) for item in items)
        writer.writerow([*point["objectives"], *cells])
    return text.getvalue().encode("utf-8-sig")


def _by_heading(solution: Any) -> dict[str, Any]:
    if isinstance(solution, dict):
        return solution
    return {f"x{n}": item for n, item in enumerate(solution if isinstance(solution, list) else [solution], 1)}
