"""A plan as CSV."""

import csv
import io

from floorshift.drawing.plan_rows import plan_rows
from floorshift.drawing.wording import as_text
from floorshift.report.contents import Report


def render_csv(report: Report) -> bytes:
    """The table in UTF-8, with the byte order mark that Excel needs to see it as such."""
    text = io.StringIO(newline="")
    rows = ([as_text(cell) if isinstance(cell, str) else cell for cell in row] for row in plan_rows(report))
    csv.writer(text).writerows(rows)
    return text.getvalue().encode("utf-8-sig")
