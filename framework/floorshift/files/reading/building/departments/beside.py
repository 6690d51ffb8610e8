"""Find, among the cells that no table has taken, the rows and columns that have one for each department."""

from collections import defaultdict
from collections.abc import Iterator, Sequence

from floorshift.files.reading.building.draft import Draft
from floorshift.files.reading.finding import Form, Table
from floorshift.files.reading.finding.headings import each_heading
from floorshift.files.reading.finding.loose import titles
from floorshift.files.reading.finding.views import Place, on_file, transposed
from floorshift.files.reading.language.names import is_total, key_of
from floorshift.files.reading.language.numerals import is_number, is_serial, is_word, sides_in
from floorshift.files.reading.language.periods import is_period
from floorshift.files.reading.language.roles import Role
from floorshift.files.reading.sheets import Cell, Sheet, text_of

_WIDEST = 12


def lined_up(sheet: Sheet, draft: Draft) -> Iterator[tuple[Table, Table | None]]:
    """Each such set of columns, or of rows, as a list. With it comes any chart that it stands beside."""
    free = set(draft.ledger.unread(sheet))
    charts = [
        verdict.table
        for verdict in draft.verdicts
        if verdict.sure
        and verdict.table.form is Form.CHART
        and verdict.table.home == draft.ledger.home(sheet)
    ]
    if not free:
        return
    # A chart's names may name the rows above it.
    names = {on_file(chart.sheet, chart.top, h.column) for chart in charts for h in chart.headings}
    views = [_View(view, free, draft) for view in (sheet, transposed(sheet, free | names))]
    for view in views:
        yield from ((table, None) for table in view.keyed())
    for view in views:
        yield from ((table, chart) for chart in charts for table in view.along(chart))
    for view in views:
        yield from ((table, None) for table in view.counted())


class _View:
    """A sheet as it is, or transposed. `free` has the places, as in the file, that are still to be had."""

    def __init__(self, sheet: Sheet, free: set[Place], draft: Draft) -> None:
        self._sheet, self._free, self._departments = sheet, free, draft.departments
        self._home = draft.ledger.home(sheet)
        self._rows_of: dict[int, list[int]] = defaultdict(list)
        for row, column in sorted(on_file(sheet, *place) for place in free):
            self._rows_of[column].append(row)

    def keyed(self) -> Iterator[Table]:
        """Columns beside one that names the departments, or most of them, once each."""
        count = len(self._departments)
        for key in sorted(self._rows_of):
            for rows in self._runs(key):
                cells = self._sheet.column(rows, key)
                known = [at for at, cell in enumerate(cells) if self._departments.find(cell) is not None]
                names = {self._departments.find(cells[at]) for at in known}
                # Any numbered list has some of the names of numbered departments.
                least = count if is_number(cells[known[0] if known else 0]) else max(count / 2, 2)
                if len(names) == len(known) >= least and 2 * len(known) > len(rows) - known[0]:
                    yield from self._list(rows[known[0] :], key)

    def along(self, chart: Table) -> Iterator[Table]:
        """Columns that have a number in the rows of a chart, and in no others."""
        same = type(chart.sheet) is type(self._sheet)
        rows = chart.rows if same else [heading.column for heading in chart.headings]
        names = chart.names if same else [heading.text for heading in chart.headings]
        if len(rows) < 2 or any(self._departments.find(name) is None for name in names):
            return
        columns = [
            column
            for column in sorted(self._rows_of)
            if 5 * sum(self._cell(row, column) is not None for row in rows) >= 4 * len(rows)
            and (rows[-1] + 1 in chart.totals[not same] or not is_number(self._cell(rows[-1] + 1, column)))
        ]
        numeric = [column for column in columns if any(map(_is_value, self._sheet.column(rows, column)))]
        if columns and len(numeric) < min(max(len(rows), 4), _WIDEST):
            top = chart.top if same else chart.side
            yield self._table(rows, columns, top if top < rows[0] else rows[0] - 1, names=names)

    def counted(self) -> Iterator[Table]:
        """Columns that name nobody, but have just as many numbers as there are departments."""
        count = len(self._departments)
        for column in sorted(self._rows_of):
            for run in self._runs(column):
                rows = [row for row in run if _is_value(self._cell(row, column))] or run[-count:]
                # A text file may open with its size and its floor.
                rows = rows[-count:] if self._sheet.separator else rows
                if len(rows) == count > 1 and len(run) <= count + 2 and rows[-1] - rows[0] < count:
                    yield from self._list(rows, column, keyed=False)

    def _list(self, rows: list[int], column: int, keyed: bool = True) -> Iterator[Table]:
        columns = [column]
        for step in (-1, 1):
            at = column + step
            while any(self._cell(row, at) is not None for row in rows):
                columns.append(at)
                at += step
        columns.sort()
        numeric = [at for at in columns if any(map(_is_value, self._sheet.column(rows, at)))]
        others = [
            at
            for at in numeric
            if not (keyed and at == column) and not is_serial(self._sheet.column(rows, at))
        ]
        if not keyed and any(
            is_word(self._cell(rows[0], at)) and not _is_value(self._cell(rows[0], at)) for at in others
        ):
            return  # Only with its heading is it as long as the list of departments.
        if (others or not (keyed or columns[1:])) and len(numeric) <= (
            _WIDEST if keyed else min(4, max(len(rows) - 1, 2))
        ):
            yield self._table(rows, columns, rows[0] - 1, key=column if keyed else None)

    def _table(
        self,
        rows: Sequence[int],
        columns: list[int],
        top: int,
        key: int | None = None,
        names: Sequence[str] = (),
    ) -> Table:
        above = [(column, self._cell(top, column)) for column in columns]
        is_headed = any(cell for _, cell in above) and all(_may_head(cell) for _, cell in above)
        headings = each_heading(self._sheet, top, above, {}) if is_headed else []
        headings = headings or each_heading(self._sheet, 0, [(column, None) for column in columns], {})
        table = Table(self._sheet, Form.LIST, columns[0], columns[-1] + 1, top if is_headed else None)
        table.headings = [h.guess(Role.DEPARTMENT if h.column == key else None) for h in headings]
        table.rows, table.names, table.home = list(rows), names, self._home
        lines = [row for row in range(max(table.top - 2, 0), table.top) if self._cell(row, table.left)]
        table.titles = titles(table, lines)
        self._free -= {on_file(self._sheet, row, at) for row in (table.top, *rows) for at in columns}
        return table

    def _cell(self, row: int, column: int) -> Cell:
        return self._sheet.cell(row, column) if on_file(self._sheet, row, column) in self._free else None

    def _is_name(self, row: int, column: int) -> bool:
        return is_word(cell := self._cell(row, column)) and self._departments.find(cell) is not None

    def _runs(self, column: int) -> Iterator[list[int]]:
        """The rows in which a column is filled, parted at each gap, total, or name that comes again."""
        run: list[int] = []
        seen = set[str]()
        for row in self._rows_of[column]:
            cell = self._cell(row, column)
            # People space out a list of names.
            is_spaced = bool(run) and all(self._is_name(at, column) for at in (row, run[-1]))
            if run and (
                cell is None or row > run[-1] + 1 + is_spaced or is_total(cell) or key_of(cell) in seen
            ):
                yield run
                run, seen = [], set()
            if cell is not None and not is_total(cell):
                run.append(row)
                seen |= {key_of(cell)} if is_word(cell) else set()
        if run:
            yield run


def _is_value(cell: Cell) -> bool:
    return is_number(cell) or bool(sides_in(cell))


def _may_head(cell: Cell) -> bool:
    return not _is_value(cell) or is_period(text_of(cell)) or not text_of(cell)[0].isdigit()
