"""Find the tables on a sheet, among its titles, remarks and blank rows."""

from collections.abc import Iterator, Sequence
from itertools import groupby

import attrs

from floorshift.files.reading.finding.headings import Roles
from floorshift.files.reading.finding.remarks import without_remarks
from floorshift.files.reading.finding.scan import Scan
from floorshift.files.reading.finding.stated import Said, Stated
from floorshift.files.reading.finding.table import Form, Heading, Table
from floorshift.files.reading.finding.views import parted, transposed
from floorshift.files.reading.language.kinds import Kind, kinds_in
from floorshift.files.reading.language.names import is_total, spelling_of
from floorshift.files.reading.language.periods import is_period
from floorshift.files.reading.language.roles import Role, role_of
from floorshift.files.reading.limits import MAX_CELLS
from floorshift.files.reading.sheets import Cell, Sheet, filled_in, text_of
from floorshift.layout import InputError

__all__ = ["Form", "Heading", "Said", "Stated", "Table", "find_tables", "found_transposed", "prepared"]

_GLANCE = 300
"""The rows to look at, to tell whether a strip of columns has a table of its own."""


def prepared(sheet: Sheet, stated: Stated) -> Sheet:
    """The sheet with its merged cells filled, less its remarks and the rows that an option leaves out."""
    sheet = without_remarks(_with_merges_filled(sheet))
    for rows in stated.skipped_rows(sheet):
        note = f"Skipped row {rows.stop} of {sheet.where()}, as an option says."
        sheet = attrs.evolve(parted(sheet, rows, range(MAX_CELLS))[1], notes=(*sheet.notes, note))
    return sheet


def find_tables(sheet: Sheet, home: str, stated: Stated) -> Iterator[tuple[Table, Said]]:
    """The tables on a sheet, each with what the options say of it. They call the sheet `home`."""
    parts: list[tuple[Sheet, Said | None]] = []
    for rows, columns, of_block in stated.blocks(sheet):
        block, sheet = parted(sheet, rows, columns)
        parts.append((block, of_block))
    for part, of_part in [*parts, (sheet, None)]:
        for table in _tables(part, stated.roles):
            table.home = home
            said = of_part or stated.table(table)
            yield from (
                (one, said) for one in (found_transposed(table, stated) if said.transposed else [table])
            )


def found_transposed(table: Table, stated: Stated) -> list[Table]:
    """The tables in these cells if their rows are read as columns."""
    found = _tables(transposed(table.sheet, table.places()), stated.roles)
    return [attrs.evolve(one, home=table.home, titles=one.titles + table.titles) for one in found]


def _tables(sheet: Sheet, stated: Roles) -> list[Table]:
    """They may lie one under another and side by side."""
    rows = [row for row, cells in enumerate(sheet.rows) if cells.count(None) < len(cells)]
    tables: list[Table] = []
    for strip in _strips(sheet, rows, range(max(map(len, sheet.rows), default=0)), stated):
        for table in Scan(sheet, rows, strip, stated).tables():
            parts = (part for beside in _side_by_side(table, strip, stated) for part in _by_repeats(beside))
            tables += (period for part in parts for period in _by_period(part))
    return tables


def _side_by_side(table: Table, strip: range, stated: Roles) -> list[Table]:
    """Part tables that lie side by side, where a wider one hid the gap between them, or they leave none."""
    if table.heading_row is None:
        return [table]
    if table.form is Form.LIST and len(parts_of := _repeats(table.headings)) > 1 and parts_of[0][2:]:
        strips = [range(part[0].column, part[-1].column + 1) for part in parts_of]
    elif table.right - table.left <= len(table.headings) + (table.form is Form.CHART):
        return [table]
    else:
        strips = []
    rows = sorted([table.heading_row, *table.rows, *table.remarks])
    strips = strips or _strips(table.sheet, rows, strip, stated)
    if len(strips) == 1:
        return [table]
    parts = [part for narrow in strips for part in Scan(table.sheet, rows, narrow, stated).tables()]
    return [attrs.evolve(part, titles=part.titles or table.titles) for part in parts]


def _repeats(headings: list[Heading]) -> list[list[Heading]]:
    """The headings in runs, if they are one run over and over."""
    texts = [heading.text for heading in headings]
    size = len(set(texts))
    if size < 2 or texts != texts[:size] * (len(texts) // size):
        return [headings]
    return [headings[start : start + size] for start in range(0, len(texts), size)]


def _by_repeats(table: Table) -> list[Table]:
    """Part a chart whose names come again across the top, each time under a title, but only once down."""
    if table.form is not Form.CHART or not table.top or len(parts := _repeats(table.headings)) < 2:
        return [table]
    titles = [
        " ".join(spelling_of(table.sheet.cell(table.top - 1, h.column)) for h in part) for part in parts
    ]
    return [
        attrs.evolve(
            table, headings=part, right=part[-1].column + 1, titles=[title.strip(), *table.titles[1:]]
        )
        for part, title in zip(parts, titles, strict=True)
    ]


def _by_period(table: Table) -> list[Table]:
    """Part a chart that has a column of periods to the left of its names. A blank there repeats the last."""
    sheet, column = table.sheet, table.left - 1
    if table.form is not Form.CHART or column < 0:
        return [table]
    cells = set(sheet.column(table.rows, column)) - {None}
    is_dated = len(cells) > 1 and len(table.rows) > len(table.headings) + 1
    if role_of(text_of(sheet.cell(table.top, column))) is not Role.PERIOD and not (
        is_dated and all(is_period(spelling_of(cell)) for cell in cells)
    ):
        return [table]
    rows_of: dict[str, list[int]] = {}
    period = ""
    for row in table.rows:
        period = spelling_of(sheet.cell(row, column)) or period
        rows_of.setdefault(period, []).append(row)
    return [
        attrs.evolve(
            table,
            rows=rows,
            labels=([], [column]),
            titles=[f"period {name}" if name.isdecimal() and len(name) < 4 else name, *table.titles],
        )
        for name, rows in rows_of.items()
        if not is_total(name)
    ]


def _strips(sheet: Sheet, rows: Sequence[int], columns: range, stated: Roles) -> list[range]:
    """Cut at each blank column that has a table on both sides. Any other is only spacing."""
    runs = list(_filled_runs(sheet, rows, columns))
    starts = [run.start for run in runs if runs[1:] and _has_table(sheet, rows[:_GLANCE], run, stated)]
    cuts = [columns.start, *starts[1:], columns.stop]
    return list(map(range, cuts, cuts[1:]))


def _filled_runs(sheet: Sheet, rows: Sequence[int], columns: range) -> Iterator[range]:
    blank = set(columns)
    for row in rows:
        cells = sheet.rows[row]
        if blank and len(blank) > len(cells) - cells.count(None):
            blank.difference_update(at for at, _ in filled_in(cells))
        elif blank:
            blank = {at for at in blank if at >= len(cells) or cells[at] is None}
    for is_blank, run in groupby(columns, blank.__contains__):
        if not is_blank:
            found = list(run)
            yield range(found[0], found[-1] + 1)


def _has_table(sheet: Sheet, rows: Sequence[int], columns: range, stated: Roles) -> bool:
    return any(
        table.left >= columns.start
        if table.form is not Form.LOOSE
        else any(Kind.FLOOR in kinds_in(title) for title in table.titles)
        for table in Scan(sheet, rows, columns, stated).tables()
    )


def _with_merges_filled(sheet: Sheet) -> Sheet:
    """A cell merged down over several rows speaks for each of them. One merged across stays one cell."""
    spans = [
        (top, min(bottom, len(sheet.rows) - 1), left)
        for top, left, bottom, _ in sheet.merged
        if bottom > top >= 0 and sheet.cell(top, left) is not None
    ]
    if not spans:
        return sheet
    if sum(bottom - top for top, bottom, _ in spans) > MAX_CELLS:
        raise InputError(f"{sheet.where()}: its merged cells overlap. Unmerge them.")
    changed: dict[int, list[Cell]] = {}
    for top, bottom, column in spans:
        for row in range(top + 1, bottom + 1):
            cells = changed.setdefault(row, list(sheet.rows[row]))
            cells += [None] * (column + 1 - len(cells))
            cells[column] = sheet.cell(top, column)
    return attrs.evolve(sheet, rows=[changed.get(row, cells) for row, cells in enumerate(sheet.rows)])
