"""Write a study's files, of which the first is a table with a row for each run."""

import csv
import functools
import io
from collections.abc import Callable, Iterator
from pathlib import Path

from floorshift.drawing.wording import as_text
from floorshift.files.writing.atomic import write_all
from floorshift.study.judging.evidence import Evidence
from floorshift.study.judging.scores import Scores
from floorshift.study.reporting.page import render
from floorshift.study.reporting.tables import tables_of

FILES = ("runs.csv", "tables.md", "tables.tex", "report.html")
COLUMNS = (
    *("problem", "algorithm", "seed", "cost", "seconds", "generations", "gap", "seconds_to_target"),
    *("islands", "optimal", "stopped", "error", "evaluations", "hypervolume"),
)
_ALWAYS = ("problem", "algorithm", "seed", "stopped", "error")
_IF_FINISHED = ("cost", "seconds", "generations", "evaluations", "optimal")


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


def rows(scores: Scores) -> Iterator[list[object]]:
    """Each run's values under `COLUMNS`, with None where it has none."""
    figures = scores.gaps.ravel().tolist(), scores.hypervolumes.ravel().tolist()
    for trial, gap, hypervolume in zip(scores.trials, *figures, strict=True):
        row = {name: getattr(trial, name) for name in _ALWAYS}
        if trial.cost is not None:
            row |= {name: getattr(trial, name) for name in _IF_FINISHED}
            row |= {"gap": gap, "islands": trial.recipe["islands"]}
            if trial.front:
                row |= {"cost": None, "hypervolume": hypervolume}
            elif gap <= scores.within:
                row["seconds_to_target"] = scores.time_to_target(trial)
        yield [row.get(name) for name in COLUMNS]


def _runs(scores: Scores) -> str:
    text = io.StringIO(newline="")
    writer = csv.writer(text)
    writer.writerow(COLUMNS)
    writer.writerows(
        [as_text(cell) if isinstance(cell, str) else cell for cell in row] for row in rows(scores)
    )
    return text.getvalue()
