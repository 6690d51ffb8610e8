"""Read a list by the roles of its columns."""

from collections.abc import Iterable, Iterator, Sequence
from difflib import get_close_matches
from math import isclose
from typing import NoReturn

from floorshift.files.reading.building.draft import Draft
from floorshift.files.reading.building.shape import check_period_count, check_short_rows, refuse_long_row
from floorshift.files.reading.finding import Heading, Table
from floorshift.files.reading.language.names import is_total, key_of, plain, spelling_of
from floorshift.files.reading.language.numerals import BLANK_MARKS, is_number
from floorshift.files.reading.language.periods import period_key
from floorshift.files.reading.language.roles import DEPARTMENT_FACTS, Role
from floorshift.files.reading.notes import few, label
from floorshift.files.reading.options import option
from floorshift.files.reading.sheets import Cell, fault
from floorshift.layout.fields import listing

_WEIGHTY = [str(role) for role in sorted({*DEPARTMENT_FACTS, Role.UNIT_COST, Role.BLOCKED, Role.PERIOD})]
"""Headings that would change the answer if a slip in them were passed over."""
_FINER = {"quarter": "Q", "month": "month ", "week": "week "}
_DITTO = (None, '"', "〃")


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
        stated = any(heading.stated and heading.role in roles for heading in self.table.headings)
        dated = any(h.period and h.role is None for h in self.table.headings) and not stated
        worded = any(h.period and h.role in roles for h in self.table.headings)
        if found := self.by_period(*([None] if dated and not worded else []), *roles):
            return found
        sheet, rows = self.table.sheet, self.table.rows[:100]
        unknown = [heading for heading in self.table.headings if heading.role in (None, Role.CURRENT)]
        found = [h for h in unknown if any(is_number(sheet.cell(row, h.column)) for row in rows)]
        if found[1:]:
            self._refuse_rivals(found, roles[0])
        for heading in found:
            self._asked.add(heading.column)
            self._draft.notes.assumed(f"Assumed that column {{}} is the {roles[0]}.", f'"{heading.text}"')
        return found

    def rows(self, *names: int | None, numbers: Sequence[Heading] = ()) -> Iterator[int]:
        """The rows of data, less those of totals. `names` are the columns that say what a row is about."""
        table, keys = self.table, [column for column in names if column is not None]
        self._note_unasked()
        if numbers[1:]:
            check_short_rows(table, table.rows, numbers[-1].column + 1, self._draft)
        doubtful = self._doubtful_rows([*keys, *self._dates]) if keys else set(table.rows)
        for row in table.rows:
            cells = table.sheet.rows[row]
            if len(cells) > table.right and table.sheet.separator and is_number(cells[table.right]):
                refuse_long_row(table, row)
            if row in doubtful and self._is_total(row, keys):
                self._draft.notes.skipped(f"totals in {label(table.sheet)}")
            else:
                yield row

    def name(self, row: int, column: int) -> Cell:
        """A cell that may not be blank, unless an option lets it repeat the one above."""
        cell = self.table.sheet.cell(row, column)
        if cell in _DITTO:
            cell = self._above.get(column)
            if cell is None or not self._draft.options.fill_down:
                heading = next(h.text for h in self.table.headings if h.column == column)
                repeat = f", or let it repeat the one above with {option('fill_down')}" if cell else ""
                self.table.refuse(f'"{heading}" is blank in this row. Fill it in{repeat}.', row, column)
        elif isinstance(cell, str) and cell[0] in "#=" and (wrong := fault(cell)):
            self.table.refuse(wrong, row, column)
        self._above[column] = cell
        return cell

    def names(self, rows: Sequence[int], column: int) -> list[Cell]:
        """The `name` in each of these rows."""
        cells = self.table.sheet.column(rows, column)
        if any(cell in _DITTO or fault(cell) for cell in set(cells)):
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

    def _doubtful_rows(self, columns: Sequence[int]) -> set[int]:
        """The rows that have a blank or a word for a total in one of these columns. Few do."""
        rows, doubtful = self.table.rows, set[int]()
        for column in columns:
            cells = self.table.sheet.column(rows, column)
            if signs := {
                cell for cell in set(cells) if cell is None or cell in BLANK_MARKS or is_total(cell)
            }:
                doubtful.update(row for row, cell in zip(rows, cells, strict=True) if cell in signs)
        return doubtful

    def _is_total(self, row: int, keys: Sequence[int]) -> bool:
        sheet = self.table.sheet
        names = [sheet.cell(row, column) for column in keys]
        if any(map(is_total, names)) or any(is_total(sheet.cell(row, column)) for column in self._dates):
            return True
        if None not in names and not BLANK_MARKS.issuperset(names):
            return False
        words = [plain(cell) for _, cell in self.table.cells(row) if isinstance(cell, str)]
        if any(is_total(word) or word.startswith(("total ", "subtotal ")) for word in words):
            return True
        return row == self.table.rows[-1] and bool(keys) and not any(names) and self._sums_a_column(row)

    def _sums_a_column(self, last: int) -> bool:
        """Whether a last row with no name holds the sum of the numbers above it."""
        table, number = self.table, self._draft.values.number
        for column, cell in table.cells(last):
            above = [row for row in table.rows[:-1] if is_number(table.sheet.cell(row, column))]
            total = sum(number(table, row, column, signed=True) or 0 for row in above)
            if fault(cell) or (
                is_number(cell) and isclose(total, number(table, last, column, signed=True) or 0)
            ):
                return True
        return False

    def _note_unasked(self) -> None:
        for heading in self.table.headings:
            if heading.column not in self._asked and heading.role not in (Role.SKIP, Role.PRODUCT):
                near = get_close_matches(plain(heading.text), _WEIGHTY, n=1, cutoff=0.85)
                if near and heading.role is None:
                    self.table.refuse(
                        f'"{heading.text}" is not a heading. Did you mean "{near[0].capitalize()}"? '
                        f"If not, leave it out with {option('columns', heading.text + '=skip')}.",
                        column=heading.column,
                    )
                self._draft.notes.skipped(f'column "{heading.text}" of {label(self.table.sheet)}')

    def _refuse_rivals(self, rivals: Sequence[Heading], role: Role) -> NoReturn:
        texts = [heading.text for heading in rivals]
        advice = f"Choose with {option('columns', f'{texts[0]}={role}')}."
        self.table.refuse(
            f"{listing(texts)} could each be the {role}. "
            + (advice if len(set(texts)) > 1 else "Give each column a heading of its own."),
            column=rivals[1].column,
        )
