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
        """Those of summary, costs, hypervolumes, tests, targets, parts and failures that have rows."""
        return tables_of(self, self.evidence)

    def write(self, folder: str | os.PathLike[str]) -> None:
        """Put runs.csv, tables.md, tables.tex and report.html in a folder that exists."""
        files.write(self, self.evidence, Path(folder))

    def to_frame(self) -> Any:
        """The runs as a pandas DataFrame, with the columns of runs.csv."""
        require("pandas", "A DataFrame", InputError)
        import pandas

        frame = pandas.DataFrame(files.rows(self), columns=files.COLUMNS)
        # A column with nothing in it would otherwise hold objects.
        return frame.astype(dict.fromkeys(("cost", "gap", "seconds_to_target", "hypervolume"), float))

    def _repr_html_(self) -> str | None:
        """The verdict and the plots, for a notebook. Without SciPy it shows the plain `repr`."""
        try:
            return page.for_notebook(self, self.evidence)
        except InputError:
            return None
