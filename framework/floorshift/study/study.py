"""A finished study: its scores, what they show, and its report."""

import os
from functools import cached_property
from pathlib import Path
from typing import Any

import attrs

from floorshift.layout import InputError
from floorshift.study.judging.evidence import Evidence, weigh
from floorshift.study.judging.scores import Scores
from floorshift.study.reporting import folder as files
from floorshift.study.reporting import page
from floorshift.study.reporting.tables import tables_of
from floorshift.study.reporting.typesetting import Table
from floorshift.system.extras import require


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
        files.write(self, self.evidence, Path(folder))

    def plot(
        self, path: str | os.PathLike[str] | None = None, x: str = "evaluations", y: str = "cost"
    ) -> Any:
        """A matplotlib figure of `y` against `x` on each problem. It is written to a .pdf, .svg or .png.

        `x` is "evaluations" or "seconds". `y` is the best "cost" so far, or a name given to `run.record`.
        """
        require("figures", "A figure", InputError)
        from floorshift.study.reporting import figure

        drawn = figure.draw(self, x, y)
        if path is not None:
            figure.write(drawn, path)
        return drawn

    def to_frame(self) -> Any:
        """The runs as a pandas DataFrame, with the columns of runs.csv."""
        require("pandas", "A DataFrame", InputError)
        import pandas

        frame = pandas.DataFrame(files.rows(self), columns=files.COLUMNS)
        # A column with nothing in it would otherwise hold objects.
        return frame.astype(dict.fromkeys(("cost", "gap", "seconds_to_target", "hypervolume"), float))

    def _repr_html_(self) -> str:
        """The verdict and the plots, for a notebook."""
        return page.for_notebook(self, self.evidence)
