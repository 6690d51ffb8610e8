"""A block of cells: where it lies on its sheet, and what is written above it."""

from collections.abc import Sequence
from pathlib import PurePath

import attrs

from floorshift.files.reading.notes import Span
from floorshift.files.reading.question import Place
from floorshift.files.reading.sheets import Cell, Sheet, text_of
from floorshift.layout.cells.grid import cell_name

Filled = Sequence[tuple[int, Cell]]
"""The cells of a row that are not blank, each with its column."""


@attrs.frozen(eq=False)
class Block:
    """Its rows and columns are those that hold anything. If `turned`, its rows are the sheet's columns."""

    sheet: Sheet
    home: str
    """What options call its sheet."""
    rows: Sequence[int]
    columns: Sequence[int]
    titles: Sequence[str] = ()
    """The lines above it, the nearest first."""
    turned: bool = False
    name: str = ""
    """The name in --table that gave its cells, if one did."""

    def part(self, rows: Sequence[int], columns: Sequence[int] | None = None) -> "Block":
        """So much of a block that is not turned, less the columns that are blank in these rows."""
        within = self.columns if columns is None else columns
        blank = set(within)
        for cells in map(self.sheet.rows.__getitem__, rows):
            if not blank:
                break
            blank = {at for at in blank if at >= len(cells) or cells[at] is None}
        return attrs.evolve(self, rows=rows, columns=[at for at in within if at not in blank])

    def transposed(self) -> "Block":
        """The same cells, with rows for columns."""
        return attrs.evolve(self, rows=self.columns, columns=self.rows, turned=not self.turned)

    def place(self, row: int, column: int) -> Place:
        """Where the file has a cell."""
        return Place(self.sheet.file, self.sheet.name, *((column, row) if self.turned else (row, column)))

    def cell(self, row: int, column: int) -> Cell:
        """What a cell holds."""
        return self.sheet.cell(column, row) if self.turned else self.sheet.cell(row, column)

    def filled(self, row: int) -> Filled:
        """The cells of a row that are not blank."""
        cells = ((column, self.cell(row, column)) for column in self.columns)
        return [(column, cell) for column, cell in cells if cell is not None]

    def text(self, row: int) -> str:
        """A row as a line of text."""
        return " ".join(text_of(cell) for _, cell in self.filled(row))

    def line(self, column: int, rows: Sequence[int]) -> list[Cell]:
        """The cells of a column in these rows."""
        return [self.cell(row, column) for row in rows] if self.turned else self.sheet.column(rows, column)

    @property
    def span(self) -> Span:
        """Its corners on the sheet."""
        first, last = (self.place(self.rows[end], self.columns[end]) for end in (0, -1))
        return first.row, first.column, last.row, last.column

    @property
    def address(self) -> str:
        """What --table calls it."""
        return self.name or f"{self.home}!{cell_name(*self.span[:2])}"

    @property
    def captions(self) -> list[str]:
        """Its titles, its sheet's name and its file's: all that may say what it is, the nearest first."""
        return [*self.titles, self.sheet.name, PurePath(self.sheet.file).stem]
