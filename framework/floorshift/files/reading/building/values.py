"""Read a cell as a number or as yes or no, or stop and say why not. Lengths come in the floor's unit."""

import re
from typing import NoReturn

import numpy as np

from floorshift.files.reading.language.names import BLANK_MARKS, speaks_of
from floorshift.files.reading.language.numerals import SIMPLE, Numeral, numeral, sides_in, unit_in
from floorshift.files.reading.notes import label
from floorshift.files.reading.question import Answer
from floorshift.files.reading.schema import POWERS, Kind, Role
from floorshift.files.reading.settling.survey import Survey
from floorshift.files.reading.sheets import Cell, Sheet, fault, text_of
from floorshift.files.reading.table import Column, Spot
from floorshift.files.reading.words import is_typed
from floorshift.layout.fields import Floats, excerpt
from floorshift.layout.goods import METRES
from floorshift.layout.limits import MAX_NUMBER

_DIGITS = 12
"""What is kept of a converted number, so that 1200 mm is exactly 1.2 m."""
_OF_THE_FLOOR = ("floor size", "floor width", "cell size", "cell width")
_OF_OTHERS = (Role.DISTANCE, Role.WIDTH, Role.AREA, Role.X)
"""The first of all these that names a unit sets the floor's."""
_OF_LOCATIONS = ("cell size", "cell width", Role.DISTANCE, Role.X)
_OF_UNITS = ("unit", "units", "uom")
_ENDS_IN_UNIT = re.compile(r"(?:[^\s.,]+ ){0,4}?([(\[][^()]{1,20}[)\]]|(?:in|per) [^.,]{1,15})\.?(?: \d{4})?")
"""A short caption that ends in its unit. A sentence that only mentions one sets none."""
_CHART_ROLES: dict[Kind | None, Role] = {Kind.DISTANCES: Role.DISTANCE, Kind.UNIT_COSTS: Role.UNIT_COST}


def as_flag(cell: Cell) -> bool | None:
    """Yes or no, if the cell says either. A blank is no."""
    if cell in ("✓", "✔", "#") or speaks_of("yes", text := text_of(cell)):
        return True
    return False if speaks_of("no", text) or not re.search(r"[^\W_]", text) else None


def flag(spot: Spot) -> bool:
    """The yes or no in a cell."""
    if (found := as_flag(spot.cell)) is None or fault(spot.cell):
        spot.ask(fault(spot.cell) or f'"{spot.text}" is not yes or no. Give one of those.')
    return found


class Values:
    """Remembers the units that are named, and what each sheet's cells show of its decimal mark."""

    def __init__(self, survey: Survey) -> None:
        self._decimal, self._notes = survey.options.decimal, survey.notes
        self._marks: dict[Sheet, str | None] = {}
        self._other_units: dict[object, str] = {}
        columns = (c for table in survey.read for c in table.columns if _power(c) > 0)
        spots = (Spot(c, row) for c in columns for row, cell in enumerate(c.cells[:2000]) if cell is not None)
        named = list(dict.fromkeys((_role(s.column), unit) for s in spots if (unit := _unit_of(s))))
        self.units = list(dict.fromkeys(unit for _, unit in named))
        """All that the lengths and areas name."""
        stated = (text_of(c.cells[0]) for table in survey.of(Kind.SETTINGS) for c in table.all("unit"))
        self.usual = survey.options.unit or next((unit_in(text, 1) for text in stated), None)
        """The unit of the lengths that name none, if an option or a setting gives it."""
        firsts = dict(reversed(named)).get
        leading = [*map(firsts, _OF_THE_FLOOR), self.usual, *map(firsts, _OF_OTHERS), *self.units]
        self.unit = next(filter(None, leading), None)
        """The floor's."""
        self.is_for_locations = bool(self.usual or any(map(firsts, _OF_LOCATIONS)))
        """Whether that is known to be the unit of the distances between locations too."""

    def number(self, spot: Spot, signed: bool = False, power: int | None = None) -> float | None:
        """The number in a cell, or None for a blank. It has this `power` of a length, or else its role's."""
        cell = spot.cell
        if cell is None or cell in BLANK_MARKS:
            return None
        if is_typed("missing", cell):
            self._notes.assumed("Assumed that {} means a blank.", f'"{cell}"')
            return None
        value = cell if isinstance(cell, float) else self._written(spot)
        if value and (factor := self.scale(spot, power) * _multiple(spot.column)) != 1:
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

    def numbers(self, column: Column, signed: bool = False) -> Floats:
        """The numbers in a column, with NaN for a blank. It may be long, and most cells are plain."""
        is_scaled = (self.unit and _power(column)) or _multiple(column) != 1
        plain_cells = () if is_scaled or self._decimal == "," else filter(_is_plain, set(column.cells))
        values: dict[Cell, float | None] = {None: None} | {cell: float(cell or 0) for cell in plain_cells}
        for row in column.rows_where(lambda cell: cell not in values):
            if column.cells[row] not in values:
                values[column.cells[row]] = self.number(Spot(column, row), signed)
        return np.array(list(map(values.__getitem__, column.cells)), dtype=np.float64)

    def scale(self, spot: Spot, power: int | None = None) -> float:
        """What brings a cell's number into the floor's unit."""
        power = _power(spot.column) if power is None else power
        if not power or not self.unit:
            return 1
        unit = _unit_of(spot, power) or (self.usual if power > 0 else None)
        if not unit and power > 0 and self.units[1:]:
            self.ask_unit(spot, f"this names no unit, and other lengths are in {' and '.join(self.units)}.")
        if not unit or unit == self.unit:
            return 1
        self._notes.assumed(f"Converted to {self.unit} what is given in {{}}.", unit)
        return float((METRES[unit] / METRES[self.unit]) ** power)

    def ask_unit(self, spot: Spot, text: str) -> NoReturn:
        """Ask for the unit of the lengths that name none. That of their neighbours is the likeliest."""
        beside = (_unit_of(Spot(column, spot.row)) for column in spot.column.table.columns)
        units = dict.fromkeys(filter(None, [*beside, *self.units, "m", "ft", "mm"]))
        spot.ask(text, *(Answer(f"lengths that name no unit are in {one}", {"unit": one}) for one in units))

    def _written(self, spot: Spot) -> float:
        text, found, table = spot.text, numeral(spot.text), spot.column.table
        if found is None or (found.unit == "%" and spot.column.role not in (Role.FACTOR, Role.PROBABILITY)):
            advice = "Give a number, or leave the cell blank."
            if re.fullmatch(r"\d{4}-\d\d-\d\d", text):
                advice = "The spreadsheet may have turned a number into a date: type it again."
            spot.ask(fault(text) or f'"{excerpt(text, 80)}" is not a number. {advice}')
        is_converted = (unit_in(text, 1) or unit_in(text, 2)) and table.kind is not Kind.FLOWS
        if (own := found.unit.removesuffix("s")) and not is_converted:
            unit = self._other_units.setdefault(table if table.is_chart else spot.column, own)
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
        sheet = spot.column.table.block.sheet
        if sheet not in self._marks:
            self._marks[sheet] = self._mark_on(sheet)
        readings = sorted([(found.with_point, "point"), (found.with_comma, "comma")], reverse=True)
        answers = (Answer(f"it is {value:.15g}", {"decimal": mark}) for value, mark in readings)
        text = f'"{spot.text}" could be {found.with_point:.15g} or {found.with_comma:.15g}.'
        return self._marks[sheet] or spot.ask(text, *answers)

    def _mark_on(self, sheet: Sheet) -> str | None:
        texts = {cell for row in sheet.rows for cell in row if isinstance(cell, str)}
        numerals = [found for text in texts for part in sides_in(text) or [text] if (found := numeral(part))]
        marks = {"." if one.with_comma is None else "," for one in numerals if None in one[:2]}
        if not marks and sheet.separator == ",":
            self._notes.assumed("Assumed that the decimal mark in {} is a point (--decimal).", label(sheet))
            return "."
        return marks.pop() if len(marks) == 1 else None


def _is_plain(cell: Cell) -> object:
    return SIMPLE.fullmatch(cell) if isinstance(cell, str) else cell is not None and 0 <= cell <= MAX_NUMBER


def _multiple(column: Column) -> int:
    return 1000 if is_typed("thousands", column.heading) and not column.table.is_chart else 1


def _role(column: Column) -> str | None:
    is_body = column.table.is_chart and column.role is Role.DEPARTMENT
    return _CHART_ROLES.get(column.table.kind) if is_body else column.role


def _power(column: Column) -> int:
    return POWERS.get(_role(column), 0)


def _unit_of(spot: Spot, power: int | None = None) -> str | None:
    """The unit in a cell, in its row's column Unit, in its heading, or in a caption such as "Sizes in mm"."""
    table, texts = spot.column.table, [text_of(spot.column.cells[spot.row])]
    if not (power := _power(spot.column) if power is None else power):
        return None
    if not table.is_chart:
        texts += (text_of(c.cells[spot.row]) for c in table.columns if c.heading.lower() in _OF_UNITS)
        texts.append(spot.column.heading)
    texts += (found[1] for text in table.captions[:-1] if (found := _ENDS_IN_UNIT.fullmatch(text)))
    powers = [power] if power < 0 else [power, 3 - power]
    return next((unit for text in texts for one in powers if (unit := unit_in(text, one))), None)
