"""Write a study's files."""

import csv
import io
from pathlib import Path

from floorshift.drawing.wording import as_text
from floorshift.files.writing.atomic import write_whole
from floorshift.study.judging.evidence import Evidence
from floorshift.study.judging.scores import Scores
from floorshift.study.reporting.page import render
from floorshift.study.reporting.runs import COLUMNS, rows
from floorshift.study.reporting.tables import tables_of

FILES = ("runs.csv", "tables.md", "tables.tex", "report.html")


def write(scores: Scores, evidence: Evidence, folder: Path) -> None:
    """Each file whole or not at all. The runs come first, since the rest follows from them."""
    runs, markdown, latex, page = (folder / name for name in FILES)
    write_whole(runs, _runs(scores).encode())
    tables = tables_of(scores, evidence).values()
    write_whole(markdown, "\n".join(table.markdown() for table in tables).encode())
    write_whole(latex, "\n".join(["% Needs \\usepackage{booktabs}", *(t.latex() for t in tables)]).encode())
    write_whole(page, render(scores, evidence).encode())


def _runs(scores: Scores) -> str:
    text = io.StringIO(newline="")
    writer = csv.writer(text)
    writer.writerow(COLUMNS)
    writer.writerows(
        [as_text(cell) if isinstance(cell, str) else cell for cell in row] for row in rows(scores)
    )
    return text.getvalue()
