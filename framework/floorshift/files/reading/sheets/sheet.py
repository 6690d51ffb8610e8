"""A sheet of cells, whatever kind of file it came from."""

import re
from collections.abc import Sequence
from operator import itemgetter

import attrs

from floorshift.files.reading import limits
from floorshift.layout import InputError
from floorshift.layout.cells.grid import cell_name

Cell = str | float | None
"""Text without spaces at its ends, a number, or None for a blank. A date is ISO text."""

Span = tuple[int, int, int, int]
"""The top, left, bottom and right of merged cells, inclusive and counted from 0."""

UNCALCULATED = "=formula"
"""Stands for a formula that was saved without its value. An error cell holds its code, such as #REF!."""

# Each language has its own codes for errors, but they share a form: #REF!, #BEZUG!, #¿NOMBRE?, #N/D.
_ERROR = r"#[¡¿]?[^\W\da-z][^\Wa-z]*([/. ][^\Wa-z]+)*[!?]|#[^\W\da-z][/.][^\W\da-z]|#NV|#GETTING_DATA"
_FAULT = re.compile(rf"{_ERROR}|(Err|Fehler): ?\d+|=[\w($].*")
_INVISIBLE = re.compile(
    "\x1b\\[[0-9;]*m|[\0-\b\x0e-\x1f\x7f-\x9f\xad\ufeff\u200b\u200e\u200f\u2060\ud800-\udfff]"
)


@attrs.frozen(eq=False)
class Sheet:
    """`rows[0][0]` is cell A1. Rows differ in length, and a text file's cells are all text."""

    file: str
    name: str
    """Empty for a text file."""
    rows: Sequence[Sequence[Cell]] = attrs.field(repr=False)
    merged: Sequence[Span] = ()
    hidden: bool = False
    separator: str = ""
    """What divides the cells of a text file."""
    notes: Sequence[str] = ()
    """What had to be assumed to read it."""
    hidden_rows: frozenset[int] = frozenset()
    """Counted from 0, with those that a filter hides. Their cells are in `rows` like any others."""
    hidden_columns: frozenset[int] = frozenset()
    origins: Sequence[str] = ()
    """Where each row comes from, if the sheet was made from a drawing."""

    def cell(self, row: int, column: int) -> Cell:
        """The cell at this place, which may be past the end."""
        try:
            return self.rows[row][column]
        except IndexError:
            return None

    def column(self, rows: Sequence[int], column: int) -> list[Cell]:
        """The cells of one column in these rows."""
        try:
            return list(map(itemgetter(column), map(self.rows.__getitem__, rows)))
        except IndexError:
            return [self.cell(row, column) for row in rows]

    def where(self, row: int | None = None, column: int = 0) -> str:
        """The file, the sheet and, if given, the cell, as a message begins."""
        if self.origins and row is not None:
            return f"{self.file}, {self.origins[row]}"
        sheet = f', sheet "{self.name}"' if self.name else ""
        return self.file + sheet + ("" if row is None else f", cell {cell_name(row, column)}")


def tidy(value: object) -> Cell:
    """A value from a file as a cell."""
    if isinstance(value, str):
        return (value if value.isprintable() else _INVISIBLE.sub("", value)).strip() or None
    if value is None or isinstance(value, float):
        return value
    if isinstance(value, bool):
        return str(value).upper()
    if isinstance(value, int):
        return float(value) if abs(value) < 2**53 else str(value)
    return str(value).removesuffix(" 00:00:00")


def text_of(cell: Cell) -> str:
    """A cell as it would be shown: 7.0 is "7", and a blank is empty."""
    return f"{cell:.15g}" if isinstance(cell, float) else cell or ""


def fault(cell: Cell) -> str | None:
    """What is wrong and what to do, if the cell is an error or a formula with no value."""
    if not isinstance(cell, str) or not _FAULT.fullmatch(cell):
        return None
    if cell.startswith("="):
        return "this formula was saved without its value. Open the file in a spreadsheet and save it again."
    return f"this cell holds the error {cell}. Mend its formula, or type the value."


@attrs.define
class Allowance:
    """The cells and the rows that a file may still take up."""

    file: str
    cells: int = attrs.Factory(lambda: limits.MAX_CELLS)
    rows: int = attrs.Factory(lambda: limits.MAX_ROWS)

    def spend(self, sheet: str, cells: int, rows: int = 0, reaching: tuple[int, int] | None = None) -> None:
        """Count so many cells and rows, before room is made for them. The last of them is at `reaching`."""
        self.cells -= cells
        self.rows -= rows
        if self.cells >= 0 and self.rows >= 0:
            return
        where = Sheet(self.file, sheet, ()).where()
        limit = f"{limits.MAX_CELLS:,} cells" if self.cells < 0 else f"{limits.MAX_ROWS:,} rows"
        cause = f"the filled cells reach {cell_name(*reaching)}, and so " if reaching else ""
        advice = "Delete any stray cells far from the tables" if reaching else "Add up repeated rows"
        raise InputError(f"{where}: {cause}the file is past the limit of {limit}. {advice}, or split it.")
