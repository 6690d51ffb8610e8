"""Go down a strip of a sheet, and divide its rows among tables."""

import re
from bisect import bisect
from collections.abc import Sequence
from itertools import compress

import attrs

from floorshift.files.reading.finding import loose
from floorshift.files.reading.finding.headings import (
    Filled,
    Roles,
    as_chart,
    as_list,
    as_unworded_list,
    headings_of,
    heads_numbers,
    own_columns,
)
from floorshift.files.reading.finding.patterns import SAMPLE
from floorshift.files.reading.finding.table import Form, Table
from floorshift.files.reading.language.kinds import Kind, kinds_in
from floorshift.files.reading.language.names import is_total, key_of, spelling_of
from floorshift.files.reading.language.numerals import is_number, is_word
from floorshift.files.reading.language.periods import is_period, period_in
from floorshift.files.reading.language.roles import Role, is_english
from floorshift.files.reading.language.settings import setting_of
from floorshift.files.reading.limits import MAX_TABLES
from floorshift.files.reading.sheets import Cell, Sheet, text_of
from floorshift.layout import InputError

_OPENS_A_BLOCK = {
    Kind.FLOOR,
    Kind.DISTANCES,
    Kind.PLACEMENT_COSTS,
    Kind.UNIT_COSTS,
    Kind.SETTINGS,
    Kind.BLOCKED,
}
"""Titles under which a table may have no heading that is known."""

_LONG = 1000
"""A list with more rows is a program's, in which no setting or heading follows on without a gap."""

_UNIT = re.compile(
    r"[(\[]\D*2?[)\]]|[-$€£#%]|(in |per )?(m[2²m]?|km|ft|kg|eur|usd|pcs|units?|loads|trips|pallets|text|name)"
    r"( ?(/|per ) ?\w+)?",
    re.IGNORECASE,
)


class Scan:
    """A blank row does not end a table, since people space their rows out. The start of another does."""

    def __init__(self, sheet: Sheet, rows: Sequence[int], columns: range, stated: Roles) -> None:
        self._sheet, self._stated = sheet, stated
        self._whole = Table(sheet, Form.LOOSE, columns.start, columns.stop)
        parts = (sheet.rows[row][columns.start : columns.stop] for row in rows)
        counts = [len(cells) - cells.count(None) for cells in parts]
        self._rows = list(compress(rows, counts))
        self._lone = {row for row, count in zip(rows, counts, strict=True) if count == 1}
        self._settings = attrs.evolve(self._whole, form=Form.SETTINGS, rows=[])
        self._found: list[Table] = []
        self._open: Table | None = None
        self._seen: set[Cell] = set()
        """The open table's cells so far and, if it is a chart, the keys of its names."""
        self._is_parted = False
        """Whether the open table is one of several under the same headings."""
        self._waiting: list[int] = []
        """Rows that belong to no table yet: titles, remarks and loose cells."""

    def tables(self) -> list[Table]:
        """The tables, from the top down."""
        for index, row in enumerate(self._rows):
            if self._take_plain(row):
                continue
            filled = list(self._whole.cells(row))
            if len(filled) == 1 or _is_remark(filled):
                self._take_lone(row, filled)
            elif self._open and not self._may_end(index, filled):
                self._take(self._open, row, filled)
            else:
                self._take_at_a_turn(index, filled)
        self._close()
        return [table for table in [*self._found, self._settings] if table.rows]

    def _take_plain(self, row: int) -> bool:
        """Take a full row that follows on in a list, and is like the earlier ones. Most rows are."""
        table = self._open
        if not table or table.form is not Form.LIST or table.rows[-1:] != [row - 1]:
            return False
        cells = self._sheet.rows[row][table.left : table.right]
        if not cells[1:] or None in cells:
            return False
        if cells[0] not in self._seen and not (
            len(table.rows) > _LONG and cells[2:] and is_number(cells[-1])
        ):
            return False
        table.rows.append(row)
        self._seen.update(cells)
        return True

    def _take_lone(self, row: int, filled: Filled) -> None:
        table, text = self._open, text_of(filled[0][1])
        if self._is_setting(filled):
            self._settings.rows.append(row)
        elif table and len(filled) == 1 and self._is_known(table, filled):
            self._take(table, row, filled)
        else:
            if table and len(text) < 40 and _OPENS_A_BLOCK.intersection(kinds_in(text)):
                self._close()
            self._waiting.append(row)

    def _may_end(self, index: int, filled: Filled) -> bool:
        """Whether a row is set off from the open table's last, and so might start something else."""
        assert self._open
        row = self._rows[index]
        if self._open.rows[-1:] != [row - 1] or setting_of(filled[0][1]):
            return True
        return self._repeats_heading(row) or not (filled[0][1] in self._seen or is_number(filled[-1][1]))

    def _take_at_a_turn(self, index: int, filled: Filled) -> None:
        row, table = self._rows[index], self._open
        below = self._rows[index + 1 : index + len(filled) + 3]
        if table and self._repeats_heading(row):
            is_foreign = table.is_guessed or self._starts_afresh(table, row)
            if table.form is Form.CHART or any(is_foreign or period_in(t) for t in self._titles()):
                self._begin(attrs.evolve(table, heading_row=row, rows=[], remarks=[], labels=([], [])))
            else:
                table.labels[0].append(row)
        elif table and self._is_second_heading(table, row, filled):
            lower = {heading.column: heading.text for heading in table.headings} | dict(filled)
            table.headings = headings_of(self._sheet, row, sorted(lower.items()), self._stated)
            table.right = table.headings[-1].column + 1
            table.labels[0].append(row)
        elif table and not table.rows and are_units(filled):
            table.remarks.append(row)
        elif table and self._breaks_form(table, filled, row, below) and not self._headed(row, filled, below):
            self._open = None
            self._waiting.append(row)
        elif table and (self._is_known(table, filled) or self._is_dated(table, row)):
            self._take(table, row, filled)
        elif headed := self._headed(row, filled, below) or self._unworded(index, filled):
            self._begin(headed)
        elif self._is_setting(filled):
            self._settings.rows.append(row)
        elif table and not self._is_foreign(table, index, filled, below):
            self._take(table, row, filled)
        else:
            self._open = None
            self._waiting.append(row)

    def _headed(self, row: int, filled: Filled, below: Sequence[int]) -> Table | None:
        chart = as_chart(self._sheet, row, filled, below) if below else None
        headed = chart or as_list(self._sheet, row, filled, self._stated)
        if headed and not chart and headed.roles & {Role.FROM, Role.ROUTE} and filled[4:]:
            start = bisect(self._rows, row)
            own = own_columns(self._sheet, filled, self._rows[start : start + SAMPLE])
            headed = as_list(self._sheet, row, own, self._stated) or headed
        # "Dept 1, Dept 2, 2000" could head a list, but within one it is a row.
        within = self._open and self._open.form is Form.LIST and not self._waiting
        if (
            headed
            and within
            and any(h.role is Role.TO and re.search(r"\b\w$", h.text) for h in headed.headings)
        ):
            return headed if all(h.role and not h.period for h in headed.headings) else None
        return headed

    def _unworded(self, index: int, filled: Filled) -> Table | None:
        if self._open and any(cell in self._seen for _, cell in filled):
            return None
        row, following = self._rows[index], self._rows[index + 1 : index + SAMPLE]
        # Titles may divide its rows.
        below = [at for at in following if at not in self._lone]
        below = below[bool(below) and are_units(list(self._whole.cells(below[0]))) :]
        if found := as_unworded_list(self._sheet, row, filled, below, self._stated):
            return found
        # What follows a gap may be a table that blurs its pattern.
        gap = next((at for at in range(4, len(below)) if below[at] > below[at - 1] + 1), 0)
        return as_unworded_list(self._sheet, row, filled, below[:gap], self._stated) if gap else None

    def _is_known(self, table: Table, filled: Filled) -> bool:
        """Whether a row starts with a name that the open table already has."""
        column, cell = filled[0]
        if table.form is Form.CHART:
            name = next((cell for at, cell in filled if at == table.side), None)
            return name is not None and key_of(name) in self._seen
        return cell in self._seen and (column == table.left if filled[1:] else not is_number(cell))

    def _breaks_form(self, table: Table, filled: Filled, row: int, below: Sequence[int]) -> bool:
        """Whether a row starts another table about the same names, which would pass for more of this one."""
        if not table.rows:
            return False
        last, is_heading = table.rows[-1], all(is_word(cell) for _, cell in filled)
        if table.form is Form.CHART:
            size = len(table.headings)
            if row == last + 1 or not size <= len(table.rows) <= size + 5:
                return False
            if key_of(filled[0][1]) not in map(key_of, self._sheet.column(table.rows, table.side)):
                return False
            return not self._waiting or (is_heading and key_of(filled[-1][1]) in self._seen)
        # A list that is divided by titles has one for its first part too.
        is_titled = row > last + 1 + len(self._waiting) > last + 1 and len(below) > 4
        is_titled = is_titled and not (table.remarks or self._is_parted)
        if is_titled and not any(map(period_in, self._titles())) and self._starts_afresh(table, row):
            return True
        if is_heading and not any(cell in self._seen for _, cell in filled):
            rows = below[:2]
        else:
            rows = [row, *below[:1]] if row > last + 1 else []
        # Numbers stand where the list has names.
        ends = (h.column for h in table.headings if h.role in (Role.TO, Role.ROUTE) and rows[1:])
        return any(
            all(map(is_number, self._sheet.column(rows, at)))
            and not any(map(is_number, self._sheet.column(table.rows[-50:], at)))
            for at in ends
        )

    def _starts_afresh(self, table: Table, row: int) -> bool:
        """Whether a list's pairs come again from here on, under a title that cannot be understood."""
        ends = [heading.column for heading in table.headings if heading.role in (Role.FROM, Role.TO)]
        if not self._waiting or is_english(table.words) or self._titles() == table.titles:
            return False
        start = bisect(self._rows, row)
        above, below = (
            set(zip(*(self._sheet.column(rows, at) for at in ends), strict=True))
            for rows in (table.rows[:SAMPLE], self._rows[start : start + SAMPLE])
        )
        return 4 * len(above & below) > len(above)

    def _is_dated(self, table: Table, row: int) -> bool:
        """Whether a row follows on with a period in the column for them. In "2027, 2000" one is no year."""
        columns = (heading.column for heading in table.headings if heading.role is Role.PERIOD)
        follows = row - 1 == (table.rows[-1] if table.rows else table.top)
        return follows and any(is_period(spelling_of(self._sheet.cell(row, at))) for at in columns)

    def _is_foreign(self, table: Table, index: int, filled: Filled, below: Sequence[int]) -> bool:
        """Whether a row after a gap starts something that has no heading that is known."""
        gap = self._rows[index] - (table.rows[-1] if table.rows else table.top) - 1
        if not gap or not table.rows or is_total(filled[0][1]):
            return False
        if table.form is Form.LIST and not self._waiting and self._resembles(table, filled, below):
            return False
        if table.form is Form.CHART and (self._waiting or len(table.rows) >= len(table.headings)):
            return True
        if filled[-1][0] > table.right + (0 if self._waiting else 1) and is_number(filled[-1][1]):
            return True
        if any(is_number(cell) for _, cell in filled):
            return filled[0][0] > table.left and all(is_period(spelling_of(cell)) for _, cell in filled)
        last = table.rows[-1]
        lost_numbers = any(is_word(cell) and is_number(self._sheet.cell(last, at)) for at, cell in filled)
        return (lost_numbers and gap > 1) or heads_numbers(self._sheet, filled, below)

    def _resembles(self, table: Table, filled: Filled, below: Sequence[int]) -> bool:
        """Whether a row lies under a list's headings, and it or the next has some of the list's names."""
        cells = [*filled, *(cell for row in below[:1] for cell in table.cells(row))]
        known = any(is_word(cell) and cell in self._seen for _, cell in cells)
        return known and filled[0][0] == table.left and filled[-1][0] < table.right

    def _is_setting(self, filled: Filled) -> bool:
        in_settings = self._open and any(heading.role is Role.SETTING for heading in self._open.headings)
        if in_settings or not 2 <= len(filled) <= 3 or not setting_of(filled[0][1]):
            return False
        return len(filled) == 2 or not is_number(filled[2][1])

    def _repeats_heading(self, row: int) -> bool:
        table = self._open
        assert table
        assert table.heading_row is not None
        span = slice(table.left, table.right)
        return self._sheet.rows[row][span] == self._sheet.rows[table.heading_row][span]

    def _is_second_heading(self, table: Table, row: int, filled: Filled) -> bool:
        """Whether this row puts periods under the headings just above it."""
        if table.form is not Form.LIST or table.rows or row != table.top + 1:
            return False
        new = [(at, cell) for at, cell in filled if cell != self._sheet.cell(table.top, at)]
        return all(at > table.left and is_period(spelling_of(cell)) for at, cell in new)

    def _take(self, table: Table, row: int, filled: Filled) -> None:
        if self._waiting:
            table = self._resume(table)
        if filled[0][0] < table.right and filled[-1][0] >= table.left:
            table.rows.append(row)
            if table.form is Form.LIST:
                self._seen.update(self._sheet.rows[row][table.left : table.right])

    def _resume(self, table: Table) -> Table:
        """Carry on past lone cells. One that names a period starts a section under the same headings."""
        sections = [title for title in self._titles() if period_in(title) and len(title.split()) < 5]
        # In another language, any titles might name periods.
        if table.is_guessed and (not table.rows or self._is_parted):
            sections = sections or self._titles()
        dated = any(heading.period or heading.role is Role.PERIOD for heading in table.headings)
        if sections and not dated:
            table = attrs.evolve(table, rows=[], remarks=[], titles=[sections[0], *table.titles[-4:]])
            self._add(table)
            self._open, self._is_parted = table, True
        else:
            table.remarks += self._waiting
        self._waiting = []
        return table

    def _begin(self, table: Table) -> None:
        table.titles = self._titles()
        if self._open:
            self._waiting = []
        self._close()
        self._add(table)
        self._open, self._is_parted = table, False
        self._seen = {key_of(heading.text) for heading in table.headings if table.form is Form.CHART}

    def _close(self) -> None:
        if self._open:
            self._open.remarks += self._waiting
        else:
            for table in loose.tables(attrs.evolve(self._whole, rows=self._waiting)):
                self._add(table)
        self._open, self._waiting = None, []

    def _add(self, table: Table) -> None:
        self._found.append(table)
        if len(self._found) > MAX_TABLES:
            raise InputError(
                f"{self._sheet.where(table.top, table.left)}: the sheet is past the limit of "
                f"{MAX_TABLES:,} tables. Put the rows in one list, with a column for the period."
            )

    def _titles(self) -> list[str]:
        return loose.titles(self._whole, self._waiting)


def _is_remark(filled: Filled) -> bool:
    """Whether a row of several cells is a comment, or a label and its text, such as "Source:", "ERP"."""
    first = filled[0][1]
    if not isinstance(first, str):
        return False
    if first.endswith(":"):
        return len(filled) == 2 and not is_total(first)
    opens = first.lower().startswith(("# ", "// ", "* ", "note: ", "notes: ", "source: "))
    return opens and not any(is_number(cell) for _, cell in filled[1:])


def are_units(filled: Filled) -> bool:
    """Whether a row only gives the units of the headings above it."""
    return all(_UNIT.fullmatch(text_of(cell)) for _, cell in filled)
