"""Write a study's files."""

import csv
import io
from pathlib import Path
from typing import TYPE_CHECKING

from floorshift.drawing.wording import as_text
from floorshift.files.writing.atomic import write_whole
from floorshift.study.reporting.page import render

if TYPE_CHECKING:
    from floorshift.study.judging.scores import Study

FILES = ("runs.csv", "tables.md", "tables.tex", "report.html")
_COLUMNS = (
    "problem algorithm seed cost seconds generations gap seconds_to_target islands optimal stopped error"
)


def write(study: "Study", folder: Path) -> None:
    """Each file whole or not at all. The runs come first, since the rest follows from them."""
    runs, markdown, latex, page = (folder / name for name in FILES)
    write_whole(runs, _runs(study).encode())
    tables = study.tables.values()
    write_whole(markdown, "\n".join(table.markdown() for table in tables).encode())
    write_whole(latex, "\n".join(["% Needs \\usepackage{booktabs}", *(t.latex() for t in tables)]).encode())
    write_whole(page, render(study).encode())


def _runs(study: "Study") -> str:
    text = io.StringIO(newline="")
    writer = csv.DictWriter(text, _COLUMNS.split())
    writer.writeheader()
    for trial, gap in zip(study.trials, study.gaps.ravel().tolist(), strict=True):
        row: dict[str, object] = {name: getattr(trial, name) for name in ("seed", "stopped")}
        row |= {name: as_text(getattr(trial, name)) for name in ("problem", "algorithm", "error")}
        if trial.cost is not None:
            row |= {name: getattr(trial, name) for name in ("cost", "seconds", "generations", "optimal")}
            row |= {"gap": gap, "islands": trial.recipe["islands"]}
            row["seconds_to_target"] = study.time_to_target(trial) if gap <= study.within else ""
        writer.writerow(row)
    return text.getvalue()
