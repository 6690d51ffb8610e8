"""Read the tables that say something about each department."""

from collections import defaultdict
from collections.abc import Sequence
from typing import NamedTuple, NoReturn

import numpy as np

from floorshift.files.reading.building.draft import Draft
from floorshift.files.reading.building.values import flag
from floorshift.files.reading.language.numerals import sides_in
from floorshift.files.reading.notes import label
from floorshift.files.reading.schema import FACTS, HALL_FACTS, Kind, Role
from floorshift.files.reading.sheets import Cell
from floorshift.files.reading.table import Spot, Table
from floorshift.layout.fields import Floats


class Fact(NamedTuple):
    """A cell about a department, for one period or for all."""

    department: int
    periods: slice
    spot: Spot

    @property
    def cell(self) -> Cell:
        """What the cell holds."""
        return self.spot.cell

    def ask(self, message: str) -> NoReturn:
        """Stop at this cell, which leaving out its column would get past."""
        self.spot.ask(message, self.spot.table.without(self.spot.column))


class Facts:
    """The cells of all the tables of departments and gates, by the role of their column."""

    def __init__(self, draft: Draft) -> None:
        self._draft = draft
        self._facts: dict[str | None, list[Fact]] = defaultdict(list)
        self._asked: set[str] = set()
        self.listed = {at for table in draft.of(Kind.DEPARTMENTS) for at in self._read(table)}
        """The departments that have a row."""
        self.gates = {at for table in draft.of(Kind.GATES) for at in self._read(table)}
        self.listed |= self.gates

    def __getitem__(self, role: Role) -> list[Fact]:
        self._asked.add(role)
        return self._facts[role]

    def about(self) -> set[int]:
        """The departments of which anything is said."""
        return {fact.department for facts in self._facts.values() for fact in facts}

    def note_unasked(self) -> None:
        """Note the columns that mean nothing on this floor."""
        spots = (
            fact.spot for role, facts in self._facts.items() if role not in self._asked for fact in facts
        )
        for table, column in dict.fromkeys((spot.table, spot.column) for spot in spots):
            self._draft.notes.skipped(f"{table.label(column)} of {label(table.block.sheet)}")

    def numbers(self, role: Role) -> Floats:
        """Periods × departments, with NaN where nothing is given."""
        draft = self._draft
        array = np.full((len(draft.periods), len(draft.departments)), np.nan)
        for fact in self[role]:
            value = draft.values.number(fact.spot, role in (Role.X, Role.Y, Role.TURN), role.power)
            before = array[fact.periods, fact.department]
            if value is not None and (before[~np.isnan(before)] != value).any():
                name = draft.departments.names[fact.department]
                fact.spot.ask(f'"{name}" has another {role} elsewhere. Keep one.', fact.spot.table.needless())
            before[:] = before if value is None else value
        return array

    def renumber(self, originals: Sequence[int]) -> None:
        """Give each department the facts of the one that it is a copy of."""
        copies = defaultdict(list)
        for copy, original in enumerate(originals):
            copies[original].append(copy)
        self.gates = {copy for gate in self.gates for copy in copies[gate]}
        for facts in self._facts.values():
            facts[:] = [fact._replace(department=copy) for fact in facts for copy in copies[fact.department]]

    def _read(self, table: Table) -> list[int]:
        draft = self._draft
        members: list[int] = draft.departments.numbers(table, table.all(Role.DEPARTMENT)[0])[0].tolist()
        draft.departments.declare(members, table)
        for column in table.all(*FACTS, *HALL_FACTS, Role.X, Role.Y):
            for spot in (spot for spot in table.spots(column) if spot.cell is not None):
                fact = Fact(members[spot.row], draft.span(spot.period, spot.period_place), spot)
                sides = sides_in(spot.cell) if column.role is Role.AREA else []
                if column.role is Role.MOVABLE:
                    self._facts[Role.FIXED] += (
                        [] if flag(spot) else [fact._replace(spot=spot._replace(part="yes"))]
                    )
                    continue
                for side, part in zip((Role.WIDTH, Role.LENGTH), sides, strict=False):
                    self._facts[side].append(fact._replace(spot=spot._replace(part=part)))
                self._facts[column.role] += [] if sides else [fact]
        return members
