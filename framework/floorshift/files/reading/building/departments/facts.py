"""Read the tables that say something about each department."""

from collections import defaultdict
from collections.abc import Sequence
from typing import NamedTuple, NoReturn

import numpy as np

from floorshift.files.reading.building.draft import Draft
from floorshift.files.reading.building.tables.columns import Columns
from floorshift.files.reading.doubt import Way
from floorshift.files.reading.finding import Table
from floorshift.files.reading.language.kinds import Kind
from floorshift.files.reading.language.names import is_total, key_of, without_number
from floorshift.files.reading.language.numerals import is_word, sides_in
from floorshift.files.reading.language.roles import DEPARTMENT_FACTS, HALL_FACTS, Role
from floorshift.files.reading.notes import label
from floorshift.files.reading.recognising.evidence import numbers_in
from floorshift.files.reading.sheets import Cell, text_of
from floorshift.layout.fields import Floats, listing


class Fact(NamedTuple):
    """A cell about a department, for one period or for all."""

    department: int
    periods: slice
    table: Table
    row: int
    column: int
    part: str = ""
    """One side, where the cell gives a size as 5 x 3."""

    @property
    def cell(self) -> Cell:
        """What the cell holds."""
        return self.table.sheet.cell(self.row, self.column)

    def ask(self, message: str) -> NoReturn:
        """Stop at this cell, which leaving out its column would get past."""
        way = Way(
            "the column is to be left out", self.table.stating([self.table.heading(self.column)], Role.SKIP)
        )
        self.table.ask(message, way, row=self.row, column=self.column)


class Facts:
    """The cells of all the tables of departments, by the role of their column."""

    def __init__(self, draft: Draft) -> None:
        self._draft = draft
        self._facts: dict[Role, list[Fact]] = defaultdict(list)
        self._asked: set[Role] = set()
        self.gates: set[int] = set()
        self.listed: set[int] = set()
        """The departments that have a row."""
        self.hall: tuple[float, float] | None = None
        """The sides in a row that has no flows, and room for all the others."""
        # A table headed only "Name" may list people or products. And goods may flow between "zones".
        self._doubtful = [
            v for v in draft.offered(Kind.DEPARTMENTS, sure=False) if self._is_about_them(v.table)
        ]
        for zones in (v for v in draft.offered(Kind.ZONES) if 2 * self._key(v.table)[0] > len(v.table.rows)):
            self._doubtful.append(draft.recast(zones, Kind.DEPARTMENTS, "it lists the names in the flows"))
        draft.accept(self._doubtful)

    def read(self) -> None:
        """Read the tables, once all are known."""
        for table in [*self._draft.take(Kind.DEPARTMENTS), *(verdict.table for verdict in self._doubtful)]:
            self._read(table)
        if self._facts[Role.AREA] or self._facts[Role.WIDTH] or self._draft.offered(Kind.FLOOR):
            for table in self._draft.take(Kind.GATES):
                self.gates.update(self._read(table, may_be_new=True))

    def __getitem__(self, role: Role) -> list[Fact]:
        self._asked.add(role)
        return self._facts[role]

    def about(self) -> set[int]:
        """The departments of which anything is said."""
        return {fact.department for facts in self._facts.values() for fact in facts}

    def note_unasked(self) -> None:
        """Note the columns that mean nothing on this floor."""
        for role in sorted(self._facts.keys() - self._asked):
            for table, column in dict.fromkeys((fact.table, fact.column) for fact in self._facts[role]):
                self._draft.notes.skipped(f"{table.label(table.heading(column))} of {label(table.sheet)}")

    def numbers(self, role: Role) -> Floats:
        """Periods × departments, with NaN where nothing is given."""
        draft = self._draft
        array = np.full((len(draft.periods), len(draft.departments)), np.nan)
        for fact in self[role]:
            signed = role in (Role.X, Role.Y, Role.TURN)
            value = draft.values.number(fact.table, fact.row, fact.column, signed, fact.part)
            if value is None:
                continue
            before = array[fact.periods, fact.department]
            if (before[~np.isnan(before)] != value).any():
                name = draft.departments.names[fact.department]
                fact.table.refuse(f'"{name}" has another {role} elsewhere. Keep one.', fact.row, fact.column)
            before[:] = value
        return array

    def renumber(self, originals: Sequence[int]) -> None:
        """Give each department the facts of the one that it is a copy of."""
        copies = defaultdict(list)
        for copy, original in enumerate(originals):
            copies[original].append(copy)
        self.gates = {copy for gate in self.gates for copy in copies[gate]}
        for facts in self._facts.values():
            facts[:] = [fact._replace(department=copy) for fact in facts for copy in copies[fact.department]]

    def _is_about_them(self, table: Table) -> bool:
        """Whether a table names departments, and says something of them that is understood."""
        return bool(self._key(table)[0]) and (len(table.headings) == 1 or len(table.roles - {None}) > 1)

    def _key(self, table: Table) -> tuple[int, int]:
        """How many of the flows' names the best column has, and that column. Flows may use codes or names."""
        scores = []
        for heading in table.headings:
            if heading.role in (Role.DEPARTMENT, Role.NAME, Role.GATE) or (
                heading.role is Role.ZONE and heading.column == table.left
            ):
                names = {self._known(table.sheet.cell(row, heading.column)) for row in table.rows}
                scores.append((len(names - {None}), heading.role is Role.DEPARTMENT, -heading.column))
        known, _, column = max(scores, default=(0, False, 1))
        return known, -column

    def _known(self, name: Cell) -> int | None:
        """The department of this name, or else the one whose numbered copy it would be."""
        number = self._draft.departments.find(name)
        return self._draft.departments.find(without_number(text_of(name))[0]) if number is None else number

    def _read(self, table: Table, may_be_new: bool = False) -> list[int]:
        draft, columns = self._draft, Columns(table, self._draft)
        known, key = self._key(table)
        if key < 0 and not table.names:
            columns.refuse_missing(Role.DEPARTMENT)
        may_be_new |= Role.COPY_OF in table.roles
        if not (known or table.names or may_be_new) and not self._name_the_numbered(table, key):
            table.ask(
                f"no name here is in the flows, which have {listing(draft.departments.names, 3)}. "
                "Use the same names.",
                table.needless(),
                column=key,
            )
        for role in (Role.DEPARTMENT, Role.NAME, Role.GATE):
            columns.all(role)
        when = columns.when()
        roles = sorted(DEPARTMENT_FACTS | HALL_FACTS | {Role.X, Role.Y})
        headings = [(role, h) for role in roles for h in columns.by_period(role) if h.column != key]
        if not any(role is Role.CURRENT for role, _ in headings):
            headings += [(Role.CURRENT, heading) for heading in columns.by_period(Role.LOCATION)]
        # A name with nothing beside it looks like a remark.
        bare = [row for row in table.remarks if self._known(table.sheet.cell(row, key)) is not None]
        if bare and not table.names:
            table.rows, table.remarks = sorted(table.rows + bare), [r for r in table.remarks if r not in bare]
        members = []
        names = dict(zip(table.rows, table.names, strict=False))
        rows = columns.rows(None if names else key, known=draft.departments)
        for row in rows if names else self._without_hall(table, rows, key):
            name = names.get(row) or columns.name(row, key)
            members.append(department := draft.departments.number(name, table, row, max(key, table.left)))
            period = columns.period(row, when)
            for role, heading in headings:
                if table.sheet.cell(row, heading.column) is not None:
                    at = (table.top, heading.column) if heading.period else (row, when)
                    span = draft.span(heading.period or period, table, *at)
                    sides = sides_in(table.sheet.cell(row, heading.column)) if role is Role.AREA else []
                    for one, part in [*zip((Role.WIDTH, Role.LENGTH), sides, strict=False)] or [(role, "")]:
                        self._facts[one].append(Fact(department, span, table, row, heading.column, part))
        draft.departments.declare(members)
        self.listed.update(members)
        return members

    def _without_hall(self, table: Table, rows: list[int], key: int) -> list[int]:
        draft, columns = (
            self._draft,
            [h.column for r in (Role.WIDTH, Role.LENGTH) for h in table.headings if h.role is r],
        )
        if len(columns) != 2 or len(rows) < 4 or Role.X in table.roles:
            return rows
        areas = np.nan_to_num(numbers_in(table.sheet, rows, columns)).prod(axis=1)
        row = rows[areas.argmax()]
        if 2 * areas.max() <= areas.sum() or draft.departments.find(table.sheet.cell(row, key)) is not None:
            return rows
        width, length = (draft.values.required(table, row, column, "side") for column in columns)
        self.hall = width, length
        sentence = "Took {} for the floor, as it has no flows and would hold all the rest."
        draft.notes.assumed(sentence, f'"{text_of(table.sheet.cell(row, key))}"')
        return [other for other in rows if other != row]

    def _name_the_numbered(self, table: Table, key: int) -> bool:
        """Name departments that the flows only number, if this table lists just as many."""
        draft = self._draft
        names = [table.sheet.cell(row, key) for row in table.rows if not is_total(table.sheet.cell(row, key))]
        if not draft.departments.are_numbered or not all(map(is_word, names)):
            return False
        if not len(names) == len(set(map(key_of, names))) == len(draft.departments):
            return False
        draft.departments.rename(names)
        draft.notes.assumed(f"Assumed that the flows are in the order of the names in {label(table.sheet)}.")
        return True
