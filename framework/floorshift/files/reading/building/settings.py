"""Read the single values: the size of a cell, the cost of any move, and the like."""

import re

from floorshift.files.reading.building.draft import Draft
from floorshift.files.reading.building.values import flag
from floorshift.files.reading.language.names import plain
from floorshift.files.reading.language.numerals import is_number, sides_in
from floorshift.files.reading.schema import SETTINGS, Kind
from floorshift.files.reading.table import Spot
from floorshift.layout.fields import suggestion

_METRICS = {
    "rectilinear": "rectilinear|manhattan|rectangular",
    "euclidean": "euclidean|straight( line)?",
    "aisles": "((by|along) (the )?)?aisles?",
    "paths": "((by|along|free) )?paths?",
}


class Settings:
    """Where each setting's value stands, from all the tables of settings."""

    def __init__(self, draft: Draft) -> None:
        self._values = draft.values
        self.spots: dict[str, Spot] = {}
        for table in draft.of(Kind.SETTINGS):
            for column in (column for column in table.columns if column.role in SETTINGS):
                spot = Spot(table, column, 0)
                if (other := self.spots.setdefault(str(column.role), spot)).cell != spot.cell:
                    spot.ask(f"the {column.role} is also set at {other.place}. Keep one.")

    def number(self, name: str) -> float | None:
        """A setting that is a number."""
        return self._values.number(self.spots[name]) if name in self.spots else None

    def flag(self, name: str) -> bool | None:
        """A setting that is yes or no."""
        return flag(self.spots[name]) if name in self.spots else None

    def sides(self, both: str, first: str, second: str) -> tuple[float, float] | None:
        """Two lengths, set together as "40 x 25" or each by itself. A cell that is square needs one."""
        if spot := self.spots.get(both):
            parts = [spot.text] * 2 if both == "cell size" and is_number(spot.cell) else sides_in(spot.cell)
            if not parts:
                spot.ask(f'"{spot.text}" is not a size. Give two numbers, such as 40 x 25.')
            width, height = (self._values.required(spot._replace(part=part)) for part in parts)
            return width, height
        one, other = self.number(first), self.number(second)
        if (one is None) != (other is None):
            given, missing = (first, second) if other is None else (second, first)
            self.spots[given].ask(f"the {given} is set, but not the {missing}. Add it.")
        return None if one is None or other is None else (one, other)

    def metric(self) -> str | None:
        """How distances are measured."""
        if not (spot := self.spots.get("metric")):
            return None
        found = [metric for metric, words in _METRICS.items() if re.fullmatch(words, plain(spot.text))]
        return (
            found[0]
            if found
            else spot.ask(f'"{spot.text}" is not a metric. {suggestion(spot.text, _METRICS)}')
        )
