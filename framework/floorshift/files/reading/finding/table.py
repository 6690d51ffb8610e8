"""A table: where it lies on its sheet, what heads it, and what is written above it."""

from collections.abc import Iterator
from enum import Enum, auto
from pathlib import PurePath
from typing import NoReturn

import attrs

from floorshift.files.reading.language.roles import Role
from floorshift.files.reading.sheets import Cell, Sheet, text_of
from floorshift.layout import InputError
from floorshift.layout.cells.grid import cell_name


class Form(Enum):
    """How a table is laid out."""

    LIST = auto()
    """Headings that say what each column is for, over a row for each record."""
    CHART = auto()
    """Names across the top and down the side."""
    SETTINGS = auto()
    """Names of settings, each with its value beside it."""
    LOOSE = auto()
    """Cells with no heading that is known: bare numbers, a drawing, or somebody else's table."""


@attrs.frozen
class Heading:
    """The top of a column. `stated` is true when an option gave its role."""

    column: int
    text: str
    role: Role | None = None
    period: str | None = None
    stated: bool = False


@attrs.define(eq=False)
class Table:
    """Rows and columns are the sheet's own. `right` is one past the last column."""

    sheet: Sheet
    form: Form
    left: int
    right: int
    heading_row: int | None = None
    headings: list[Heading] = attrs.Factory(list)
    """For a chart, the names across the top."""
    rows: list[int] = attrs.Factory(list)
    titles: list[str] = attrs.Factory(list)
    """The lines above the table, nearest first."""
    remarks: list[int] = attrs.Factory(list)
    """Rows within or below the table that hold a remark in place of data."""
    names_on_right: bool = False

    @property
    def side(self) -> int:
        """The column of the names down the side of a chart."""
        return self.right - 1 if self.names_on_right else self.left

    @property
    def top(self) -> int:
        """The first row."""
        return self.rows[0] if self.heading_row is None else self.heading_row

    @property
    def address(self) -> str:
        """What --table calls this table, and no other."""
        return f"{self.sheet.name or PurePath(self.sheet.file).name}!{cell_name(self.top, self.left)}"

    @property
    def corner(self) -> str:
        """The text at a chart's top left."""
        if self.form is not Form.CHART or self.heading_row is None:
            return ""
        has_side = all(heading.column != self.side for heading in self.headings[:1])
        return text_of(self.sheet.cell(self.top, self.side)) if has_side else ""

    @property
    def captions(self) -> list[str]:
        """All that may say what the table is, the nearest first. The last two name its sheet and file."""
        return [self.corner, *self.titles, self.sheet.name, PurePath(self.sheet.file).stem]

    def cells(self, row: int) -> Iterator[tuple[int, Cell]]:
        """The filled cells of a row, with their columns."""
        cells = self.sheet.rows[row][self.left : self.right]
        return ((column, cell) for column, cell in enumerate(cells, self.left) if cell is not None)

    def refuse(self, message: str, row: int | None = None, column: int | None = None) -> NoReturn:
        """Stop at a cell, by default the table's first."""
        where = self.sheet.where(self.top if row is None else row, self.left if column is None else column)
        raise InputError(f"{where}: {message}")
