"""Read a cell as a number or as yes or no, or stop and say why not."""

import re
from collections.abc import Sequence
from typing import cast

import numpy as np

from floorshift.files.reading.doubt import DoubtError, Way
from floorshift.files.reading.finding import Form, Table
from floorshift.files.reading.language.names import plain
from floorshift.files.reading.language.numerals import BLANK_MARKS, SIMPLE, Numeral, numeral, sides_in
from floorshift.files.reading.notes import Notes, label
from floorshift.files.reading.options import Options
from floorshift.files.reading.sheets import Cell, Sheet, fault, text_of
from floorshift.layout.fields import Floats, excerpt
from floorshift.layout.limits import MAX_NUMBER

_YES = ("yes", "y", "true", "1", "x", "ja", "oui", "si", "wahr", "vrai", "on")
_NO = ("no", "n", "false", "0", "nein", "non", "falsch", "faux", "off", "none", "")
_NOTHING = ("n/a", "na", "nan", "null", "none", "nil")


def as_flag(cell: Cell) -> bool | None:
    """Yes or no, if the cell says either. A blank is no."""
    word = "yes" if cell in ("✓", "✔", "#") else plain(text_of(cell))
    return True if word in _YES else False if word in _NO else None


class Values:
    """Remembers what each sheet's cells show of its decimal mark, and each column's unit."""

    def __init__(self, options: Options, notes: Notes) -> None:
        self._decimal, self._notes = options.decimal, notes
        self._marks: dict[Sheet, str | None] = {}
        self._units: dict[tuple[Table, int], str] = {}

    def number(
        self, table: Table, row: int, column: int, signed: bool = False, part: str = ""
    ) -> float | None:
        """The number in a cell, or in this part of its text. None if it is blank."""
        cell = part or table.sheet.cell(row, column)
        if isinstance(cell, float) and 0 <= cell <= MAX_NUMBER:
            return cell
        if isinstance(cell, str) and self._decimal != "," and SIMPLE.fullmatch(cell):
            return float(cell)
        if cell is None or cell in BLANK_MARKS:
            return None
        if isinstance(cell, str) and cell.lower() in _NOTHING:
            self._notes.assumed("Assumed that {} means a blank.", f'"{cell}"')
            return None
        value = cell if isinstance(cell, float) else self._written(cell, table, row, column)
        if not abs(value) <= MAX_NUMBER:
            table.refuse(
                f"{text_of(cell)} is past the limit of {MAX_NUMBER:g}. Use a larger unit.", row, column
            )
        if value < 0 and not signed:
            table.refuse(f"{text_of(cell)} is below zero. Give zero or more.", row, column)
        return value

    def numbers(self, table: Table, rows: Sequence[int], column: int, signed: bool = False) -> Floats:
        """The numbers in a column, with NaN for a blank. A list may be long, and most cells are plain."""
        cells = table.sheet.column(rows, column)
        types = set(map(type, cells))
        texts = (
            types == {str} and self._decimal != "," and all(map(SIMPLE.fullmatch, cast("list[str]", cells)))
        )
        if texts or types == {float}:
            values = np.array(list(map(float, cast("list[float]", cells))))
            if ((values >= 0) & (values <= MAX_NUMBER)).all():
                return values
        return np.array([self.number(table, row, column, signed) for row in rows], dtype=np.float64)

    def required(self, table: Table, row: int, column: int, what: str, signed: bool = False) -> float:
        """The number in a cell that may not be blank."""
        value = self.number(table, row, column, signed)
        if value is None:
            table.refuse(f"the {what} is missing. Fill it in.", row, column)
        return value

    def flag(self, table: Table, row: int, column: int) -> bool:
        """The yes or no in a cell."""
        cell = table.sheet.cell(row, column)
        if (flag := as_flag(cell)) is None:
            table.refuse(
                fault(cell) or f'"{text_of(cell)}" is not yes or no. Give one of those.', row, column
            )
        return flag

    def _written(self, text: str, table: Table, row: int, column: int) -> float:
        found = numeral(text)
        if found is None:
            advice = "Give a number, or leave the cell blank."
            if re.fullmatch(r"\d{4}-\d\d-\d\d", text):
                advice = "The spreadsheet may have turned a number into a date: type it again."
            table.refuse(fault(text) or f'"{excerpt(text, 80)}" is not a number. {advice}', row, column)
        if found.unit and table.form in (Form.LIST, Form.CHART):
            unit = self._units.setdefault((table, column if table.form is Form.LIST else -1), found.unit)
            if unit != found.unit:
                table.refuse(f'"{text}" is not in {unit}, as others here are. Use one unit.', row, column)
        with_point, with_comma, _ = found
        if with_point is not None and with_point == with_comma:
            return with_point
        mark = self._decimal or self._mark_of(found, text, table, row, column)
        value = with_point if mark == "." else with_comma
        if value is None:
            table.refuse(f'"{text}" is not a number if the decimal mark is "{mark}". Mend it.', row, column)
        return value

    def _mark_of(self, found: Numeral, text: str, table: Table, row: int, column: int) -> str:
        """The decimal mark, by this cell or, as 1,234 could be either, by the rest of its sheet."""
        if found.with_point is None or found.with_comma is None:
            return "," if found.with_point is None else "."
        sheet = table.sheet
        if sheet not in self._marks:
            self._marks[sheet] = self._mark_on(sheet)
        if mark := self._marks[sheet]:
            return mark
        readings = sorted([(found.with_point, "point"), (found.with_comma, "comma")], reverse=True)
        raise DoubtError(
            f'{sheet.where(row, column)}: "{text}" could be {found.with_point:.15g} or '
            f"{found.with_comma:.15g}.",
            *(Way(f"it is {value:.15g}", {"decimal": mark}) for value, mark in readings),
        )

    def _mark_on(self, sheet: Sheet) -> str | None:
        texts = {cell for row in sheet.rows for cell in row if isinstance(cell, str)}
        numerals = [found for text in texts for part in sides_in(text) or [text] if (found := numeral(part))]
        marks = {"." for n in numerals if n.with_comma is None} | {
            "," for n in numerals if n.with_point is None
        }
        if not marks and sheet.separator == ",":
            self._notes.assumed("Assumed that the decimal mark in {} is a point (--decimal).", label(sheet))
            return "."
        return marks.pop() if len(marks) == 1 else None
