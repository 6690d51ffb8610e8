"""Read the single values: the size of a cell, the cost of any move, and the like."""

import re
from collections.abc import Iterator

from floorshift.files.reading.building.draft import Draft
from floorshift.files.reading.finding import Form, Table
from floorshift.files.reading.language.kinds import Kind
from floorshift.files.reading.language.names import plain
from floorshift.files.reading.language.numerals import is_number, plain_value, sides_in
from floorshift.files.reading.language.roles import Role
from floorshift.files.reading.language.settings import SETTINGS, setting_of
from floorshift.files.reading.notes import label
from floorshift.files.reading.sheets import text_of
from floorshift.layout.fields import excerpt, suggestion

Place = tuple[Table, int, int]

_METRICS = {"rectilinear": "rectilinear|manhattan|rectangular", "euclidean": "euclidean|straight( line)?"}
_METRICS |= {"aisles": "((by|along) (the )?)?aisles?", "paths": "((by|along|free) )?paths?"}


class Settings:
    """Where each setting's value stands, from all the tables of settings."""

    def __init__(self, draft: Draft) -> None:
        self._draft = draft
        self.places: dict[str, Place] = {}
        for table in draft.take(Kind.SETTINGS):
            for name, place in self._entries(table):
                other, *at = self.places.setdefault(name, place)
                if other.sheet.cell(*at) != table.sheet.cell(*place[1:]):
                    table.refuse(f"the {name} is also set at {other.sheet.where(*at)}. Keep one.", *place[1:])

    def text(self, name: str) -> str | None:
        """A setting as it is written."""
        if name not in self.places:
            return None
        table, row, column = self.places[name]
        return text_of(table.sheet.cell(row, column))

    def number(self, name: str) -> float | None:
        """A setting that is a number."""
        return self._draft.values.number(*self.places[name]) if name in self.places else None

    def flag(self, name: str) -> bool | None:
        """A setting that is yes or no."""
        return self._draft.values.flag(*self.places[name]) if name in self.places else None

    def sides(self, both: str, first: str, second: str) -> tuple[float, float] | None:
        """Two lengths, set together as "40 x 25" or each by itself. A cell that is square needs one."""
        if text := self.text(both):
            table, row, column = self.places[both]
            if both == "cell size" and is_number(text):
                return (self._draft.values.required(table, row, column, both),) * 2
            sides = [plain_value(part) for part in sides_in(text)]
            if not sides or not all(sides):
                table.refuse(f'"{text}" is not a size. Give two numbers, such as 40 x 25.', row, column)
            return sides[0], sides[1]
        one, other = self.number(first), self.number(second)
        if one is not None and other is not None:
            return one, other
        for given, missing in ((first, second), (second, first)):
            if self.number(given) is not None:
                table, row, column = self.places[given]
                table.refuse(f"the {given} is set, but not the {missing}. Add it.", row, column)
        return None

    def metric(self) -> str | None:
        """How distances are measured."""
        if (text := self.text("metric")) is None:
            return None
        table, row, column = self.places["metric"]
        found = [metric for metric, words in _METRICS.items() if re.fullmatch(words, plain(text))]
        return (
            found[0]
            if found
            else table.refuse(f'"{text}" is not a metric. {suggestion(text, _METRICS)}', row, column)
        )

    def _entries(self, table: Table) -> Iterator[tuple[str, Place]]:
        across = [(at, setting_of(cell, among_settings=True)) for at, cell in table.cells(table.top)]
        if table.form is Form.LOOSE and len(table.rows) == 2 and sum(bool(name) for _, name in across) > 1:
            below = table.rows[1]
            yield from (
                (name, (table, below, at)) for at, name in across if name and table.sheet.cell(below, at)
            )
            return
        headed = {heading.role: heading.column for heading in reversed(table.headings)}
        for row in table.rows:
            (column, cell), *rest = table.cells(row)
            # Under headings the value has its own column, and what follows a blank there is a remark.
            value = table.headings[1].column if table.headings[1:] else rest[0][0] if rest else column + 1
            if headed.keys() >= {Role.SETTING, Role.AMOUNT}:
                cell, value = table.sheet.cell(row, headed[Role.SETTING]), headed[Role.AMOUNT]
            if table.sheet.cell(row, value) is None:
                continue
            if name := setting_of(cell, among_settings=True):
                yield name, (table, row, value)
            elif (advice := suggestion(text_of(cell), SETTINGS)).startswith("Did") and len(rest) < 3:
                self._draft.notes.skipped(f'the setting "{text_of(cell)}" ({advice[:-1].lower()}?)')
            else:
                self._draft.notes.skipped(f'"{excerpt(text_of(cell))}" in {label(table.sheet)}')
