"""A finished study: its scores, what they show, and its files."""

import csv
import io
import os
from collections.abc import Iterator
from functools import cached_property
from pathlib import Path
from typing import Any

import attrs

from floorshift.drawing.wording import as_text, counted
from floorshift.engine.recipe import LENGTHS
from floorshift.files.writing.atomic import write_all
from floorshift.layout import InputError
from floorshift.study import charts
from floorshift.study.evidence import Evidence, weigh
from floorshift.study.scores import Scores
from floorshift.study.tables import Table, rendered, tables_of
from floorshift.system.extras import require, version

FILES = ("runs.csv", "tables.md", "tables.tex", "report.html")
"""The runs come first, since the rest follows from them."""
_COLUMNS = (
    *("problem", "algorithm", "seed", "cost", "seconds", "generations", "gap", "seconds_to_target"),
    *("islands", "optimal", "stopped", "error", "evaluations", "hypervolume"),
)
_ALWAYS = ("problem", "algorithm", "seed", "stopped", "error")
_IF_FINISHED = ("cost", "seconds", "generations", "evaluations", "optimal")


@attrs.frozen(eq=False, slots=False)
class Study(Scores):
    """A trial for each problem, algorithm and seed. Arrays have those three axes, and NaN for a failure."""

    @cached_property
    def evidence(self) -> Evidence:
        """The intervals, the tests, and what they allow one to say."""
        return weigh(self)

    @cached_property
    def tables(self) -> dict[str, Table]:
        """Those of summary, costs, hypervolumes, results, tests, targets, parts and failures with rows."""
        return tables_of(self, self.evidence)

    def write(self, folder: str | os.PathLike[str]) -> None:
        """Put runs.csv, tables.md, tables.tex and report.html in a folder that exists."""
        write_all([Path(folder, name) for name in FILES], lambda path: self._text(Path(path).suffix).encode())

    def plot(
        self, path: str | os.PathLike[str] | None = None, x: str = "evaluations", y: str = "cost"
    ) -> Any:
        """A matplotlib figure of `y` against `x` on each problem. It is written to a .pdf, .svg or .png.

        `x` is "evaluations" or "seconds". `y` is the best "cost" so far, or a name given to `run.record`.
        """
        require("figures", "A figure", InputError)
        from floorshift.study import figure

        drawn = figure.draw(self, x, y)
        if path is not None:
            figure.write(drawn, path)
        return drawn

    def to_frame(self) -> Any:
        """The runs as a pandas DataFrame, with the columns of runs.csv."""
        require("pandas", "A DataFrame", InputError)
        import pandas

        frame = pandas.DataFrame(self._rows(), columns=_COLUMNS)
        # A column with nothing in it would otherwise hold objects.
        return frame.astype(dict.fromkeys(("cost", "gap", "seconds_to_target", "hypervolume"), float))

    def _repr_html_(self) -> str:
        """The verdict and the plots, for a notebook."""
        return rendered("study_cell.html", study=self, scope=scope(self), charts=charts)

    def _text(self, ending: str) -> str:
        if ending == ".md":
            return "\n".join(table.markdown() for table in self.tables.values())
        if ending == ".tex":
            return "\n".join(["% Needs \\usepackage{booktabs}", *map(Table.latex, self.tables.values())])
        if ending == ".html":
            return rendered("study.html", study=self, scope=scope(self), charts=charts, version=version())
        rows = ([as_text(cell) if isinstance(cell, str) else cell for cell in row] for row in self._rows())
        csv.writer(text := io.StringIO(newline="")).writerows([_COLUMNS, *rows])
        return text.getvalue()

    def _rows(self) -> Iterator[list[object]]:
        """Each run's values under the columns of runs.csv, with None where it has none."""
        figures = self.gaps.ravel().tolist(), self.hypervolumes.ravel().tolist()
        for trial, gap, hypervolume in zip(self.trials, *figures, strict=True):
            row = {name: getattr(trial, name) for name in _ALWAYS}
            if trial.cost is not None:
                row |= {name: getattr(trial, name) for name in _IF_FINISHED}
                row |= {"gap": gap, "islands": trial.recipe["islands"]}
                if trial.front:
                    row |= {"cost": None, "hypervolume": hypervolume}
                elif gap <= self.within:
                    row["seconds_to_target"] = self.time_to_target(trial)
            yield [row.get(name) for name in _COLUMNS]


def scope(scores: Scores) -> str:
    """As in "8 problems × 3 algorithms × 10 seeds, 2 s a run"."""
    words = [" × ".join(map(counted, scores.costs.shape, ("problem", "algorithm", "seed")))]
    for length in LENGTHS:
        if limits := {trial.recipe.get("stop", {}).get(length) for trial in scores.trials} - {None}:
            ends = " to ".join(f"{end:,.12g}" for end in sorted({min(limits), max(limits)}))
            words.append(f"{ends} {'s' if length == 'seconds' else length} a run")
    return ", ".join(words)
