"""A plan as a table with a row for each department in each period, and that table as CSV."""

import csv
import io
from collections.abc import Iterator

from floorshift.drawing.wording import as_text
from floorshift.report.contents import Report

Row = tuple[str | float, ...]


def plan_table(report: Report) -> Iterator[Row]:
    """The headings, then the rows. Those with a "moved from" are the list of moves."""
    problem = report.problem
    yield "period", "department", *problem.columns, "moved from", "move cost"
    for period, layout, scene in zip(problem.periods, report.plan, report.scenes, strict=True):
        rows = problem.rows(layout)
        for stand in scene.stands:
            move = (stand.move.origin, stand.move.cost) if stand.move else ("", "")
            yield period, stand.department, *rows[stand.department], *move


def render_csv(report: Report) -> bytes:
    """The table in UTF-8, with the byte order mark that Excel needs to see it as such."""
    text = io.StringIO(newline="")
    rows = ([as_text(cell) if isinstance(cell, str) else cell for cell in row] for row in plan_table(report))
    csv.writer(text).writerows(rows)
    return text.getvalue().encode("utf-8-sig")
