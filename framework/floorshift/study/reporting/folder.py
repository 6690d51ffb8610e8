"""Write a study's files."""

import csv
import functools
import io
from collections.abc import Callable
from pathlib import Path

from floorshift.drawing.wording import as_text
from floorshift.files.writing.atomic import write_all
from floorshift.study.judging.evidence import Evidence
from floorshift.study.judging.scores import Scores
from floorshift.study.reporting.page import render
from floorshift.study.reporting.runs import COLUMNS, rows
from floorshift.study.reporting.tables import tables_of

FILES = ("runs.csv", "tables.md", "tables.tex", "report.html")


def write(scores: Scores, evidence: Evidence, folder: Path) -> None:
    """Each file whole or not at all. The runs come first, since the rest follows from them."""
    tables = functools.cache(lambda: tables_of(scores, evidence).values())
    texts = (
        lambda: _runs(scores),
        lambda: "\n".join(table.markdown() for table in tables()),
        lambda: "\n".join(["% Needs \\usepackage{booktabs}", *(table.latex() for table in tables())]),
        lambda: render(scores, evidence),
    )
    text_of: dict[object, Callable[[], str]] = dict(
        zip(paths := [folder / n for n in FILES], texts, strict=True)
    )
    write_all(paths, lambda path: text_of[path]().encode())


def _runs(scores: Scores) -> str:
    text = io.StringIO(newline="")
    writer = csv.writer(text)
    writer.writerow(COLUMNS)
    writer.writerows(
        [as_text(cell) if isinstance(cell, str) else cell for cell in row] for row in rows(scores)
    )
    return text.getvalue()
