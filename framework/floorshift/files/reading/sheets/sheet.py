"""A sheet of cells, whatever kind of file it came from."""

import re
from collections.abc import Sequence

import attrs

from floorshift.files.reading.limits import MAX_CELLS
from floorshift.layout import InputError
from floorshift.layout.cells.grid import cell_name

Cell = str | float | None
"""Text without spaces at its ends, a number, or None for a blank. A date is ISO text."""

Span = tuple[int, int, int, int]
"""The top, left, bottom and right of merged cells, inclusive and counted from 0."""

UNCALCULATED = "=formula"
"""Stands for a formula that was saved without its value. An error cell holds its code, such as #REF!."""

_FAULT = re.compile(r"#(REF!|DIV/0!|VALUE!|NAME\?|NUM!|NULL!|N/A|SPILL!|CALC!|ERROR!)|Err:\d+|=[\w($].*")
_INVISIBLE = re.compile("\x1b\\[[0-9;]*m|[\x00-\x08\x0e-\x1f\x7f-\x9f\ufeff\u200b\u200e\u200f\u2060\u00ad]")


@attrs.frozen(eq=False)
class Sheet:
    """`rows[0][0]` is cell A1. Rows may differ in length, and a text file's cells are all text."""

    file: str
    name: str
    """Empty for a text file."""
    rows: Sequence[Sequence[Cell]] = attrs.field(repr=False)
    merged: Sequence[Span] = ()
    hidden: bool = False
    separator: str = ""
    """What divides the cells of a text file."""
    notes: tuple[str, ...] = ()
    """What had to be assumed to read it."""

    def cell(self, row: int, column: int) -> Cell:
        """The cell at this place, which may be past the end."""
        try:
            return self.rows[row][column]
        except IndexError:
            return None

    def column(self, rows: Sequence[int], column: int) -> list[Cell]:
        """The cells of one column in these rows."""
        return [cells[column] if column < len(cells) else None for cells in map(self.rows.__getitem__, rows)]

    def where(self, row: int | None = None, column: int = 0) -> str:
        """The file, the sheet and, if given, the cell, as a message begins."""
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
    """The cells that a file may still take up."""

    file: str
    left: int = MAX_CELLS

    def check(self, sheet: str, rows: int, columns: int) -> None:
        """Refuse a sheet of this extent if it would take the file past the limit."""
        if rows * columns > self.left:
            raise InputError(
                f"{Sheet(self.file, sheet, ()).where()}: the filled cells reach "
                f"{cell_name(rows - 1, columns - 1)}, which takes the file past the limit of {MAX_CELLS:,} "
                "cells. Delete any stray cells far from the tables, or split the file."
            )

    def take(self, sheet: str, rows: int, columns: int) -> None:
        """Count a sheet of this extent against the limit."""
        self.check(sheet, rows, columns)
        self.left -= rows * columns
