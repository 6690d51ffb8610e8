"""Read a cell as a number or as yes or no, or stop and say why not."""

import re

import numpy as np

from floorshift.files.reading.building.lengths import Lengths
from floorshift.files.reading.language.names import plain
from floorshift.files.reading.language.numerals import BLANK_MARKS, SIMPLE, Numeral, numeral, sides_in
from floorshift.files.reading.language.units import multiple_in, unit_in
from floorshift.files.reading.notes import label
from floorshift.files.reading.question import Answer
from floorshift.files.reading.schema import Kind, Role, power_of
from floorshift.files.reading.settling.survey import Survey
from floorshift.files.reading.sheets import Cell, Sheet, fault, text_of
from floorshift.files.reading.table import Column, Spot, Table
from floorshift.layout.fields import Floats, excerpt
from floorshift.layout.limits import MAX_NUMBER

_YES = ("yes", "y", "true", "1", "x", "ja", "oui", "si", "wahr", "vrai", "on")
_NO = ("no", "n", "false", "0", "nein", "non", "falsch", "faux", "off", "none", "")
_NOTHING = ("n/a", "na", "nan", "null", "none", "nil")
_DIGITS = 12
"""What is kept of a converted number, so that 1200 mm is exactly 1.2 m."""


def as_flag(cell: Cell) -> bool | None:
    """Yes or no, if the cell says either. A blank is no."""
    word = "yes" if cell in ("✓", "✔", "#") else plain(text_of(cell))
    return True if word in _YES else False if word in _NO else None


def flag(spot: Spot) -> bool:
    """The yes or no in a cell."""
    if (found := as_flag(spot.cell)) is None or fault(spot.cell):
        spot.ask(fault(spot.cell) or f'"{spot.text}" is not yes or no. Give one of those.')
    return found


def _multiple(table: Table, column: Column) -> int:
    return 1 if table.is_chart else multiple_in(column.heading)


class Values:
    """Remembers what each sheet's cells show of its decimal mark, and each column's unit."""

    def __init__(self, survey: Survey) -> None:
        self.lengths = Lengths(survey)
        self._decimal, self._notes = survey.options.decimal, survey.notes
        self._marks: dict[Sheet, str | None] = {}
        self._units: dict[object, str] = {}

    def number(self, spot: Spot, signed: bool = False, power: int | None = None) -> float | None:
        """The number in a cell, or None for a blank. A length is in the floor's unit."""
        cell = spot.cell
        if cell is None or cell in BLANK_MARKS:
            return None
        if isinstance(cell, str) and cell.lower() in _NOTHING:
            self._notes.assumed("Assumed that {} means a blank.", f'"{cell}"')
            return None
        value = cell if isinstance(cell, float) else self._written(spot)
        if value and (factor := self.lengths.factor(spot, power) * _multiple(spot.table, spot.column)) != 1:
            value = float(f"{value * factor:.{_DIGITS}g}")
        if not abs(value) <= MAX_NUMBER:
            spot.ask(f"{spot.text} is past the limit of {MAX_NUMBER:g}. Use a larger unit.")
        if value < 0 and not signed:
            spot.ask(f"{spot.text} is below zero. Give zero or more.")
        return value

    def required(self, spot: Spot, signed: bool = False) -> float:
        """The number in a cell that may not be blank."""
        value = self.number(spot, signed)
        return spot.ask(f"the {spot.column.role} is missing. Fill it in.") if value is None else value

    def numbers(self, table: Table, column: Column, signed: bool = False) -> Floats:
        """The numbers in a column, with NaN for a blank. It may be long, and most cells are plain."""
        distinct = set(column.cells) - {None}
        is_measured = self.lengths.unit and (power_of(column.role) or table.kind is not Kind.FLOWS)
        are_plain = all(
            SIMPLE.fullmatch(cell) and self._decimal != ","
            if isinstance(cell, str)
            else 0 <= (cell or 0) <= MAX_NUMBER
            for cell in distinct
        )
        values: dict[Cell, float | None] = {None: None}
        if are_plain and not is_measured and _multiple(table, column) == 1:
            values |= {cell: float(cell or 0) for cell in distinct}
        else:
            for row, cell in enumerate(column.cells):
                if cell not in values:
                    values[cell] = self.number(Spot(table, column, row), signed)
        return np.array(list(map(values.__getitem__, column.cells)), dtype=np.float64)

    def _written(self, spot: Spot) -> float:
        text, found = spot.text, numeral(spot.text)
        if found is None or (found.unit == "%" and spot.column.role not in (Role.FACTOR, Role.PROBABILITY)):
            advice = "Give a number, or leave the cell blank."
            if re.fullmatch(r"\d{4}-\d\d-\d\d", text):
                advice = "The spreadsheet may have turned a number into a date: type it again."
            spot.ask(fault(text) or f'"{excerpt(text, 80)}" is not a number. {advice}')
        is_converted = (unit_in(text, 1) or unit_in(text, 2)) and spot.table.kind is not Kind.FLOWS
        if (own := found.unit.removesuffix("s")) and not is_converted:
            unit = self._units.setdefault(spot.table if spot.table.is_chart else spot.column, own)
            if unit != own:
                spot.ask(f'"{text}" is not in {unit}, as others here are. Use one unit.')
        mark = "." if found.with_point == found.with_comma else self._decimal or self._mark_of(found, spot)
        value = found.with_point if mark == "." else found.with_comma
        if value is None:
            spot.ask(f'"{text}" is not a number if the decimal mark is "{mark}". Mend it.')
        return value / 100 if found.unit == "%" else value

    def _mark_of(self, found: Numeral, spot: Spot) -> str:
        """The decimal mark, by this cell or, as 1,234 could be either, by the rest of its sheet."""
        if found.with_point is None or found.with_comma is None:
            return "," if found.with_point is None else "."
        sheet = spot.table.block.sheet
        if sheet not in self._marks:
            self._marks[sheet] = self._mark_on(sheet)
        readings = sorted([(found.with_point, "point"), (found.with_comma, "comma")], reverse=True)
        return self._marks[sheet] or spot.ask(
            f'"{spot.text}" could be {found.with_point:.15g} or {found.with_comma:.15g}.',
            *(Answer(f"it is {value:.15g}", {"decimal": mark}) for value, mark in readings),
        )

    def _mark_on(self, sheet: Sheet) -> str | None:
        texts = {cell for row in sheet.rows for cell in row if isinstance(cell, str)}
        numerals = [found for text in texts for part in sides_in(text) or [text] if (found := numeral(part))]
        marks = {"." if one.with_comma is None else "," for one in numerals if None in one[:2]}
        if not marks and sheet.separator == ",":
            self._notes.assumed("Assumed that the decimal mark in {} is a point (--decimal).", label(sheet))
            return "."
        return marks.pop() if len(marks) == 1 else None
