"""Bring lengths, areas and costs per length into the unit of the floor."""

import re

from floorshift.files.reading.language.names import plain
from floorshift.files.reading.language.units import unit_in
from floorshift.files.reading.question import Answer
from floorshift.files.reading.schema import Kind, Role, power_of
from floorshift.files.reading.settling.survey import Survey
from floorshift.files.reading.sheets import text_of
from floorshift.files.reading.table import Column, Spot, Table
from floorshift.layout.goods import METRES

_LEADING = (
    "floor size",
    "floor width",
    "cell size",
    "cell width",
    Role.DISTANCE,
    Role.WIDTH,
    Role.AREA,
    Role.X,
)
"""The first of these that names a unit sets the floor's."""
_STATES_A_UNIT = re.compile(
    r"(?:[^\s.,]+ ){0,4}?([(\[][^()]{1,20}[)\]]|(?:in|per) [^.,]{1,15})\.?(?: \d{4})?"
)
"""A short caption that ends in its unit. A sentence that only mentions one sets none."""
_CHART_ROLES = {Kind.DISTANCES: Role.DISTANCE, Kind.UNIT_COSTS: Role.UNIT_COST}


class Lengths:
    """Where no unit is named, or only one, nothing is converted."""

    def __init__(self, survey: Survey) -> None:
        self._notes = survey.notes
        named: dict[str | None, str] = {}
        self.units: list[str] = []
        """All that the lengths and areas name."""
        for table in (table for table in survey.tables if table.kind not in (None, Kind.SKIP)):
            for column in (column for column in table.columns if power_of(_role(table, column)) > 0):
                spots = (Spot(table, column, row) for row in range(min(len(table.rows), 2000)))
                for unit in dict.fromkeys(_unit_of(spot) for spot in spots if spot.cell is not None):
                    if unit:
                        named.setdefault(_role(table, column), unit)
                        self.units += [unit] * (unit not in self.units)
        stated = (text_of(c.cells[0]) for table in survey.of(Kind.SETTINGS) for c in table.all("unit"))
        self.usual = survey.options.unit or next((unit_in(text, 1) for text in stated), None)
        """The unit of the lengths that name none, if an option or a setting gives it."""
        of_floor, of_others = (
            [named[role] for role in some if role in named] for some in (_LEADING[:4], _LEADING[4:])
        )
        self.unit = next(filter(None, [*of_floor, self.usual, *of_others, *self.units]), None)
        self.is_for_locations = bool(self.usual or named.keys() & {*_LEADING[2:5], Role.X})
        """Whether that is known to be the unit of the distances between locations too."""

    def factor(self, spot: Spot, power: int | None = None) -> float:
        """What a cell's number is multiplied by."""
        power = power_of(_role(spot.table, spot.column)) if power is None else power
        if not power or not self.unit:
            return 1
        unit = _unit_of(spot, power) or (self.usual if power > 0 else None)
        if not unit and power > 0 and self.units[1:]:
            self.ask(spot, f"this names no unit, and other lengths are in {' and '.join(self.units)}.")
        if unit in (None, self.unit):
            return 1
        self._notes.assumed(f"Converted to {self.unit} what is given in {{}}.", str(unit))
        return float((METRES[str(unit)] / METRES[self.unit]) ** power)

    def ask(self, spot: Spot, text: str) -> None:
        """Ask for the unit of the lengths that name none. That of their neighbours is the likeliest."""
        beside = (_unit_of(spot._replace(column=column)) for column in spot.table.columns)
        units = dict.fromkeys(filter(None, [*beside, *self.units, "m", "ft", "mm"]))
        spot.ask(
            text, *(Answer(f"lengths that name no unit are in {unit}", {"unit": unit}) for unit in units)
        )


def _role(table: Table, column: Column) -> str | None:
    is_body = table.is_chart and column.role is Role.DEPARTMENT
    return _CHART_ROLES.get(table.kind or Kind.SKIP) if is_body else column.role


def _unit_of(spot: Spot, power: int | None = None) -> str | None:
    """The unit in a cell, in its row's column Unit, in its heading, or in a caption such as "Sizes in mm"."""
    table, column = spot.table, spot.column
    power = power_of(_role(table, column)) if power is None else power
    if not power:
        return None
    own = [] if table.is_chart else [c for c in table.columns if plain(c.heading) in ("unit", "units", "uom")]
    texts = [text_of(one.cells[spot.row]) for one in (column, *own)] + [column.heading] * (not table.is_chart)
    texts += (found[1] for text in table.captions[:-1] if (found := _STATES_A_UNIT.fullmatch(text)))
    powers = [power] if power < 0 else [power, 3 - power]
    return next((unit for text in texts for one in powers if (unit := unit_in(text, one))), None)
