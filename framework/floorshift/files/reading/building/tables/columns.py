"""Read a list by the roles of its columns."""

import re
from collections.abc import Iterable, Sequence
from difflib import get_close_matches
from typing import NoReturn

import numpy as np

from floorshift.files.reading.building.draft import Draft
from floorshift.files.reading.building.roster import Roster
from floorshift.files.reading.building.tables.shape import (
    check_period_count,
    check_short_rows,
    refuse_long_row,
)
from floorshift.files.reading.building.tables.totals import total_rows
from floorshift.files.reading.doubt import Way
from floorshift.files.reading.finding import Heading, Table
from floorshift.files.reading.language.names import key_of, plain, spelling_of
from floorshift.files.reading.language.numerals import is_number
from floorshift.files.reading.language.periods import period_key
from floorshift.files.reading.language.roles import DEPARTMENT_FACTS, Role
from floorshift.files.reading.notes import few, label
from floorshift.files.reading.options import option
from floorshift.files.reading.recognising.evidence import GLANCE, numbers_in
from floorshift.files.reading.sheets import Cell, fault
from floorshift.layout.fields import listing

_WEIGHTY = [
    str(role)
    for role in sorted({*DEPARTMENT_FACTS, Role.UNIT_COST, Role.BLOCKED, Role.PERIOD, Role.PASSABLE})
]
"""Headings that would change the answer if a slip in them were passed over."""
_FINER = {"quarter": "Q", "month": "month ", "week": "week "}
_DITTO = re.compile(r"""[-–— ]*(["'〃„“”»/|,=↑]{1,4}|di?tto|dito|idem|do\.|同上)[-–— /"]*""", re.IGNORECASE)


class Columns:
    """A list being read. It notes as skipped the columns that nothing asked for."""

    def __init__(self, table: Table, draft: Draft) -> None:
        # An option may name periods that do not look like any, such as "Now" and "Later".
        named = set(map(key_of, draft.options.periods))
        table.headings = [
            Heading(h.column, h.text, None, h.text) if key_of(h.text) in named and not h.period else h
            for h in table.headings
        ]
        self.table, self._draft = table, draft
        self._dates = [heading.column for heading in table.headings if heading.role is Role.PERIOD]
        self._finer: Heading | None = None
        self._asked: set[int] = set()
        self._above: dict[int, Cell] = {}

    def all(self, *roles: Role | None) -> list[Heading]:
        """The columns of the first of these roles that has any. Those named by an option come alone."""
        for role in roles:
            found = [h for h in self.table.headings if h.role is role and (role or h.period)]
            if found := [heading for heading in found if heading.stated] or found:
                self._asked.update(heading.column for heading in found)
                return found
        return []

    def one(self, *roles: Role) -> int | None:
        """The column of a role, which must not have two."""
        found = self.all(*roles)
        if found[1:]:
            self._refuse_rivals(found, roles[0])
        return found[0].column if found else None

    def when(self) -> int | None:
        """The column of periods. Beside a year there may be a finer one, such as a quarter."""
        found = sorted(self.all(Role.PERIOD), key=lambda heading: "year" not in plain(heading.text))
        for heading in found:
            check_period_count(self.table, heading.column)
        if len(found) == 2 and "year" in plain(found[0].text) and plain(found[1].text) in _FINER:
            self._finer = found[1]
            return found[0].column
        return self.one(Role.PERIOD)

    def needed(self, *roles: Role) -> int:
        """The column of a role that the list cannot do without."""
        column = self.one(*roles)
        if column is None:
            self.refuse_missing(roles[0])
        return column

    def by_period(self, *roles: Role | None) -> list[Heading]:
        """The one column of a role, or its column for each period."""
        found = self.all(*roles)
        # Beside a column for each period, one with no period is their total.
        dated = [heading for heading in found if heading.period]
        self._asked -= {heading.column for heading in found if dated and not heading.period}
        found = dated or found
        keys = [period_key(heading.period or "") for heading in found]
        if len(set(keys)) < len(keys):
            rivals = [heading for heading, key in zip(found, keys, strict=True) if keys.count(key) > 1]
            self._refuse_rivals(rivals, roles[0] or Role.AMOUNT)
        return found

    def amounts(self, *roles: Role) -> list[Heading]:
        """The columns of the list's numbers. If no heading says which, a sole column of numbers will do."""
        headings = self.table.headings
        stated = [heading for heading in headings if heading.stated and heading.role in roles]
        dated = [heading for heading in headings if heading.period and heading.role is None]
        if dated and stated and all(heading.period for heading in stated):
            found = [heading for heading in headings if heading in stated + dated]
            self._asked.update(heading.column for heading in found)
            return found
        worded = stated or any(heading.period and heading.role in roles for heading in headings)
        if found := self.by_period(*([None] if dated and not worded else []), *roles):
            return found
        table, rows = self.table, self.table.rows[:100]
        unknown = [
            heading
            for heading in table.headings
            if heading.role in (None, Role.CURRENT) or (heading.text == "w" and not heading.stated)
        ]
        found = [h for h in unknown if any(is_number(table.sheet.cell(row, h.column)) for row in rows)]
        if found[1:]:
            self._refuse_rivals(found, roles[0])
        for heading in found:
            self._asked.add(heading.column)
            self._draft.notes.assumed(
                f"Assumed that {{}} is the {roles[0]}.", f"{table.label(heading)} of {label(table.sheet)}"
            )
            table.headings[table.headings.index(heading)] = heading.guess(roles[0])
        return found

    def rows(
        self, *names: int | None, numbers: Sequence[Heading] = (), known: Roster | None = None
    ) -> list[int]:
        """The rows of data, less those of totals. `names` are the columns that say what a row is about."""
        table, keys = self.table, [column for column in names if column is not None]
        self._note_unasked()
        if numbers[1:]:
            check_short_rows(table, table.rows, numbers[-1].column + 1, self._draft)
        lines = table.sheet.rows
        for row in table.rows if table.sheet.separator and not table.names else ():
            if len(lines[row]) > table.right and is_number(lines[row][table.right]):
                refuse_long_row(table, row)
        totals = total_rows(table, keys, self._dates, known)
        for row in sorted(totals):
            self._draft.notes.skipped(f"the total in row {row + 1} of {label(table.sheet)}")
        return [row for row in table.rows if row not in totals] if totals else table.rows

    def name(self, row: int, column: int) -> Cell:
        """A cell that names something. A ditto mark repeats the one above, as a blank may by an option."""
        cell = self.table.sheet.cell(row, column)
        if _repeats(cell):
            above = self._above.get(column)
            if above is None or (cell is None and not self._draft.options.fill_down):
                heading = self.table.heading(column)
                what = f'"{heading.text}"' if heading.text else self.table.label(heading)
                ways = [Way("a blank repeats the cell above it", {"fill_down": True})] * (above is not None)
                if row in self.table.rows[-3:]:
                    ways.append(self.table.without(row))
                self.table.ask(f"{what} is blank in this row. Fill it in.", *ways, row=row, column=column)
            cell = above
        elif isinstance(cell, str) and cell[0] in "#=" and (wrong := fault(cell)):
            self.table.refuse(wrong, row, column)
        self._above[column] = cell
        return cell

    def names(self, rows: Sequence[int], column: int) -> list[Cell]:
        """The `name` in each of these rows."""
        cells = self.table.sheet.column(rows, column)
        if any(_repeats(cell) or fault(cell) for cell in set(cells)):
            return [self.name(row, column) for row in rows]
        return cells

    def periods(self, rows: Sequence[int], column: int | None) -> Iterable[str | None]:
        """The `period` of each of these rows."""
        if column is None or self._finer:
            return (self.period(row, column) for row in rows)
        return map(spelling_of, self.names(rows, column))

    def period(self, row: int, column: int | None) -> str | None:
        """The period of a row, if the list has a column for it."""
        period = None if column is None else spelling_of(self.name(row, column))
        if self._finer is None:
            return period
        part = self.name(row, self._finer.column)
        return f"{period} {_FINER[plain(self._finer.text)] * is_number(part)}{spelling_of(part)}"

    def refuse_missing(self, role: Role) -> NoReturn:
        """Stop for want of a column."""
        headings = few(f'"{heading.text}"' for heading in self.table.headings)
        self.table.refuse(
            f'no column here is headed "{role.capitalize()}": there are {headings}. Add one, or say which '
            f"it is with {option('columns', f'HEADING={role}')}."
        )

    def _note_unasked(self) -> None:
        table, notes = self.table, self._draft.notes
        for heading in (heading for heading in table.headings if heading.column not in self._asked):
            near = get_close_matches(plain(heading.text), _WEIGHTY, n=1, cutoff=0.85)
            if near and heading.role is None:
                role = Role(near[0])
                table.ask(
                    f'"{heading.text}" is not a heading. Did you mean "{role.capitalize()}"?',
                    Way("so", table.stating([heading], role)),
                    Way("it has no bearing on the plan", table.stating([heading], Role.SKIP)),
                    column=heading.column,
                )
            cells = table.sheet.column(table.rows[:100], heading.column)
            is_label = heading.role in (Role.SKIP, Role.PRODUCT) and not any(map(is_number, cells))
            if heading.text or any(cells):
                (notes.passed if is_label else notes.skipped)(
                    f"{table.label(heading)} of {label(table.sheet)}"
                )

    def _refuse_rivals(self, rivals: Sequence[Heading], role: Role) -> NoReturn:
        table, count = self.table, len(rivals)
        texts = [heading.text or table.label(heading) for heading in rivals]
        ways = [
            Way(
                f"{table.label(one)} is, and the rest are idle",
                table.stating(rivals, *(role if h is one else Role.SKIP for h in rivals)),
            )
            for one in rivals[:4]
        ]
        if role is Role.AMOUNT and not any(heading.period for heading in rivals):
            periods = (
                texts if all(h.text for h in rivals) and len(set(texts)) == count else range(1, count + 1)
            )
            others = [Way("each is a period", table.stating(rivals, *(f"{role}:{name}" for name in periods)))]
            if count == 2:
                sizes = np.nan_to_num(
                    numbers_in(table.sheet, table.rows[:GLANCE], [h.column for h in rivals])
                ).sum(axis=0)
                amount, cost = rivals if sizes[0] >= sizes[1] else rivals[::-1]
                when = f"{table.label(amount)} is, and {table.label(cost)} is the cost of each unit"
                priced = Way(when, table.stating([amount, cost], role, Role.UNIT_COST))
                others.insert(int(max(sizes) < 3 * min(sizes)), priced)
            ways = ways + others if any(heading.role for heading in rivals) else others + ways
            if count == 2:
                when = f"{table.label(amount)} is, and {table.label(cost)} is how many go in a load"
                ways.append(Way(when, table.stating([amount, cost], role, Role.LOAD_SIZE)))
        shown = listing(texts) if all(h.text for h in rivals) else " and ".join(map(table.label, rivals[:6]))
        table.ask(f"{shown} could each be the {role}.", *ways, column=rivals[1].column)


def _repeats(cell: Cell) -> bool:
    return cell is None or (
        isinstance(cell, str) and len(cell) < 10 and cell != "/" and bool(_DITTO.fullmatch(cell))
    )
