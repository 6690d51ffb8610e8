"""A floor of equal cells."""

from typing import Any

import attrs
import numpy as np

from floorshift.layout import fields
from floorshift.layout.distances import METRICS
from floorshift.layout.fields import Floats


def cell_name(row: int, column: int) -> str:
    """The spreadsheet name of a cell, counting from 0: (0, 0) is A1 and (0, 1) is B1."""
    letters = ""
    column += 1
    while column:
        column, letter = divmod(column - 1, 26)
        letters = chr(ord("A") + letter) + letters
    return f"{letters}{row + 1}"


@attrs.frozen
class Grid:
    """A floor of equal cells. Its locations run row by row: A1, B1, ..., A2, ..."""

    rows: int
    columns: int
    cell_width: float = 1
    cell_height: float = 1
    metric: str = "rectilinear"

    @classmethod
    def checked(cls, value: Any) -> "Grid":
        """The grid that a problem's `floor` describes."""
        given = attrs.asdict(value) if isinstance(value, cls) else value
        given = fields.table("floor", given, attrs.fields_dict(cls), required=("rows", "columns"))
        return cls(
            fields.count("floor.rows", given["rows"]),
            fields.count("floor.columns", given["columns"]),
            fields.number("floor.cell_width", given.get("cell_width", 1), positive=True),
            fields.number("floor.cell_height", given.get("cell_height", 1), positive=True),
            fields.member("floor.metric", given.get("metric", "rectilinear"), METRICS, "metric"),
        )

    @property
    def locations(self) -> tuple[str, ...]:
        """The names of the cells."""
        return tuple(cell_name(row, column) for row in range(self.rows) for column in range(self.columns))

    @property
    def coordinates(self) -> Floats:
        """Each cell's (x, y) from the first, with y running down the rows."""
        row, column = np.divmod(np.arange(self.rows * self.columns), self.columns)
        return np.column_stack([column * self.cell_width, row * self.cell_height]).astype(np.float64)
