"""Settle which rows of a table are data: not its titles, its repeated headings or its totals."""

import re
from collections.abc import Collection, Sequence
from itertools import pairwise

import numpy as np

from floorshift.files.reading.headings import is_line
from floorshift.files.reading.language.names import BLANK_MARKS, is_total, key_of, plain
from floorshift.files.reading.language.numerals import is_number, is_word
from floorshift.files.reading.language.periods import period_in
from floorshift.files.reading.notes import few, label
from floorshift.files.reading.question import Answer
from floorshift.files.reading.schema import PAIR, Kind, Role
from floorshift.files.reading.settling.evidence import matrix_of
from floorshift.files.reading.settling.survey import Survey
from floorshift.files.reading.sheets import Cell, fault, text_of
from floorshift.files.reading.table import KEEP, Column, Spot, Table
from floorshift.files.reading.words import is_typed
from floorshift.layout.fields import Floats, excerpt

_ONE_ROW_EACH = (Kind.DEPARTMENTS, Kind.DEMAND, Kind.LOCATIONS, Kind.BUDGETS)
"""In these, a name with nothing beside it is a row."""
_NAMES = (*PAIR, Role.DEPARTMENT, Role.LOCATION, Role.PRODUCT)
_SUMMED = (None, Role.AMOUNT, Role.AREA, Role.MOVE_COST, Role.BUDGET, Role.COUNT)


def settle_lines(table: Table, survey: Survey) -> None:
    """Leave out repeated headings, and lines of text. Titles among the rows become a column."""
    block, kept, skipped = table.block, *(survey.stated.rows(table, role) for role in (KEEP, Role.SKIP))
    heading = None if table.top is None else block.filled(table.top)
    odd = {row: block.filled(table.rows[row]) for row in sorted(_odd_rows(table) - kept - skipped)}
    lines = [row for row, filled in odd.items() if filled and is_line(filled) and not _is_data(table, row)]
    dropped = skipped.union(lines, (row for row, filled in odd.items() if filled == heading))
    titles = {row: block.text(table.rows[row]) for row in lines}
    for row in sorted(skipped):
        survey.notes.skipped(f"{table.row_label(row)}, as an option says")
    for row, title in titles.items():
        survey.notes.remarks.append(f'the text "{excerpt(title)}" in {table.row_label(row)}')
    if any(row + 1 not in dropped and row + 1 < len(table.rows) for row in titles):
        survey.stated.apply(_column_of_titles(table, titles, dropped))
    _drop(table, dropped)
    # In text, a comma within a number makes a cell too many. A chart may have totals under no heading.
    is_text = block.sheet.separator and table.top is not None and not table.one(Role.ROUTE)
    width = len(block.sheet.rows[table.top or 0]) if is_text else 0
    for column in (c for c in table.columns if width and not c.heading and not c.is_stated):
        rows = column.rows_where(is_number) if (column.at or 0) >= width else []
        if rows and not (table.is_chart and len(rows) >= max(2, len(table.rows) - 1)):
            advice = "Add one, or put quotes round a number that has a comma in it."
            Spot(column, rows[0]).ask(f"this number is under no heading. {advice}")


def _drop(table: Table, rows: Collection[int]) -> None:
    if rows:
        table.keep([row for row in range(len(table.rows)) if row not in rows])


def _odd_rows(table: Table) -> set[int]:
    """Those with one cell, or that begin as the headings or a remark do."""
    columns = [column for column in table.columns if column.at is not None]
    blanks = np.sum([[cell is None for cell in c.cells] for c in columns if None in c.cells], axis=0)
    first = min(columns, key=lambda column: column.at or 0)
    odd = first.rows_where(lambda cell: cell == first.heading or re.search(r"^[#/]|:", text_of(cell)))
    return {*odd, *np.flatnonzero(blanks == len(columns) - 1).tolist()} if columns[1:] else set()


def _is_data(table: Table, row: int) -> bool:
    """Whether a lone cell is a name with nothing beside it."""
    text, first = table.block.text(table.rows[row]), table.columns[0].cells
    if table.is_chart:
        return any(key_of(column.heading) == key_of(text) for column in table.columns[1:])
    if period_in(text):
        return table.kind is Kind.BUDGETS
    if first[row] and first[row + 1 : row + 2] == [None]:
        first[row + 1] = first[row]  # It heads a group of rows that leave it blank.
    return table.kind in _ONE_ROW_EACH and len(text.split()) < 5 and text[0].isalnum() and ":" not in text


def _column_of_titles(table: Table, titles: dict[int, str], dropped: set[int]) -> Column:
    """Give each row the title above it. If all name periods, those are the rows' periods."""
    title = next(filter(period_in, table.block.titles), "".join(table.block.titles[:1])) or "(none)"
    cells = [title := titles.get(row, title) for row in range(len(table.rows))]
    used = {cell for row, cell in enumerate(cells) if row not in dropped}
    is_dated = table.one(Role.PERIOD) or any(other.period for other in table.columns)
    if len(set(map(period_in, used)) - {None}) == len(used) and not is_dated:
        return table.add(None, "the titles among the rows", map(period_in, cells), Role.PERIOD)
    return table.add(None, "the titles among the rows", cells)


def settle_rows(table: Table, survey: Survey) -> None:
    """Leave out the totals, fill in the names that repeat, and refuse rows that have lost their shape."""
    keys, sheet = _keys(table), table.block.sheet
    dates = table.all(Role.PERIOD, Role.YEAR, *[Role.SCENARIO] * table.is_chart)
    totals = set() if table.is_chart else _totals(table, keys, dates, survey)
    for row in sorted(totals)[:100]:
        survey.notes.skipped(f"the total in {table.row_label(row)}")
    _drop(table, totals)
    for column in keys + dates:
        _fill_down(column, is_allowed=survey.options.fill_down or table.is_chart)
    if not table.block.turned and (amounts := table.all(Role.DEPARTMENT if table.is_chart else Role.AMOUNT)):
        _check_unmerged(table, amounts)
        if sheet.separator and amounts[1:] and not survey.options.short_rows:
            _check_short_rows(table, amounts, survey)
    rows, columns = (sheet.hidden_rows, sheet.hidden_columns)[:: -1 if table.block.turned else 1]
    hidden = [table.row_label(row) for row, at in enumerate(table.rows if rows else ()) if at in rows]
    hidden += (f"{c.label} of {label(sheet)}" for c in table.columns if c.at in columns and c.role)
    if hidden:
        survey.notes.assumed(f"Read what is hidden too: {few(hidden)}.")


def _keys(table: Table) -> list[Column]:
    """The columns of a list that say what a row is about, none of which may be blank."""
    if table.one(Role.ROUTE, Role.STOP):
        return [] if table.one(Role.START) and table.one(Role.END) else table.all(Role.ROUTE, Role.STOP)[:1]
    if table.kind is Kind.ROUTINGS:
        return table.all(Role.PRODUCT) + table.all(Role.DEPARTMENT)
    needs = table.kind.needs if table.kind and not table.is_chart else ()
    return [column for column in table.all(*_NAMES) if column.role in needs and column.at is not None]


def _is_blank(cell: Cell) -> bool:
    return cell is None or (cell in BLANK_MARKS and not str(cell).isalpha())


def _totals(table: Table, keys: list[Column], dates: list[Column], survey: Survey) -> set[int]:
    """A row is a total if it says so, or if it adds others up and lacks a name. If it only adds up, ask."""
    totals = {row for column in keys + dates or table.columns[:1] for row in column.rows_where(is_total)}
    for row in {row for column in keys for row in column.rows_where(_is_blank)}:
        words = [plain(text_of(column.cells[row])) for column in table.columns]
        if any(is_total(word) or word.startswith(("total ", "subtotal ")) for word in words):
            totals.add(row)
    kept, values = survey.stated.rows(table, KEEP), [c for c in table.all(*_SUMMED) if c.has_values]
    # With a blank for its first name only, a row may just continue the one above.
    nameless = {row for column in keys[-1:] for row in column.rows_where(_is_blank)} - totals
    labelled = _labelled(keys, survey) if table.rows[3:] and table.kind is not Kind.ROUTINGS else []
    if values and (nameless or labelled):
        totals |= _sums(numbers := matrix_of(values), nameless, totals).keys()
        for rows in (rows - totals - kept for rows in labelled):
            if (sums := _sums(numbers, rows, totals)).keys() == rows and max(sums.values(), default=0) > 1:
                said = (Role.SKIP, "it is a total"), (KEEP, "that is by chance")
                answers = [table.saying_of(sorted(rows), *one) for one in said]
                is_alone = len(rows) == 1 and 0 < max(rows) < len(table.rows) - 1
                text = f"this row{', like each with its label,' * (len(rows) > 1)} adds up others."
                Spot(keys[0], max(rows)).ask(text, *answers[:: -1 if is_alone else 1])
    return totals - kept


def _labelled(keys: list[Column], survey: Survey) -> list[set[int]]:
    """For each word in the first row and the last two that is no known name, the rows that have it."""
    found = []
    for column in keys:
        pairs = (zip(column.cells, other.cells, strict=True) for other in keys if other is not column)
        names = {name for some in pairs for own, name in some if own != name}
        for cell in filter(is_word, dict.fromkeys([*column.cells[-2:], column.cells[0]])):
            if cell not in names and key_of(cell) not in survey.names:
                found.append(set(column.rows_where({cell}.__contains__)))
    return found


def _sums(numbers: Floats, suspects: set[int], totals: set[int]) -> dict[int, int]:
    """The suspects that sum the rows since the last total, those up to the next, or all; and how many."""
    breaks, data = sorted({-1, *suspects, *totals, len(numbers)}), numbers.copy()
    data[breaks[1:-1]] = 0
    running, found = np.concatenate([np.zeros_like(data[:1]), data.cumsum(axis=0)]), {}
    for (before, row), after in zip(pairwise(breaks), breaks[2:], strict=False):
        for start, stop in [(before + 1, row), (row + 1, after), (0, len(data))] * (row in suspects):
            agree = np.isclose(running[stop] - running[start], numbers[row], rtol=1e-4) & (numbers[row] != 0)
            if agree.any() and 2 * agree.sum() >= np.count_nonzero(numbers[row]):
                found[row] = stop - start
    return found


def _fill_down(column: Column, is_allowed: bool) -> None:
    """A ditto mark repeats the name above, as a blank may by an option."""
    for row in column.rows_where(lambda cell: cell is None or fault(cell) or is_typed("ditto", cell)):
        if error := fault((spot := Spot(column, row)).cell):
            spot.ask(error)
        if not row or (spot.cell is None and not is_allowed):
            answers = [Answer("a blank repeats the cell above it", {"fill_down": True})] * bool(row)
            answers.append(column.table.saying_of([row], Role.SKIP, "the row has no bearing on the plan"))
            what = f'"{column.heading}"' if column.heading else column.label
            answers = answers if row + 1 < len(column.cells) else answers[::-1]
            spot.ask(f"{what} is blank in this row. Fill it in.", *answers)
        column.cells[row] = column.cells[row - 1]


def _check_unmerged(table: Table, amounts: Sequence[Column]) -> None:
    """An amount that is merged over cells could be for each, or for all together. A route's is for all."""
    sheet, columns = table.block.sheet, {column.at: column for column in amounts}
    rows = {at: row for row, at in enumerate(table.rows)} if sheet.merged and not table.is_by_step else {}
    for top, left, bottom, right in sheet.merged:
        spreads = (top + 1 in rows and bottom > top) or (left + 1 in columns and right > left)
        if top in rows and left in columns and spreads and is_number(sheet.cell(top, left)):
            Spot(columns[left], rows[top]).ask("this number is merged over several cells. Give each its own.")


def _check_short_rows(table: Table, amounts: Sequence[Column], survey: Survey) -> None:
    """In text, a row that stops early may have lost a cell from its middle, and shifted the rest."""
    sheet, first, width = table.block.sheet, amounts[0].at or 0, (amounts[-1].at or 0) + 1
    lines = [sheet.rows[row] if row < len(sheet.rows) else () for row in table.rows]
    short = [row for row, cells in enumerate(lines) if table.block.columns[0] + 1 < len(cells) < width]
    steps = {len(after) - len(before) for before, after in pairwise(lines)} if table.is_chart else set()
    has_blanks = bool(short) and any(None in cells[first:] for cells in lines)
    if short and steps == {-1} and not has_blanks:  # An upper triangle, typed without its blanks.
        for row, cells in enumerate(lines):
            for column, cell in zip(amounts, [None] * (width - len(cells)) + [*cells[first:]], strict=False):
                column.cells[row] = cell
    elif has_blanks and all(cells[-1] is not None for cells in lines if cells):
        # A program that trims blanks from the ends of rows trims them all, and keeps those in between.
        survey.notes.assumed("Assumed that the rows of {} that stop early end in blanks.", label(sheet))
    elif short and steps != {1}:
        spot = Spot(table.columns[0], short[0])
        text = f'the row for "{spot.text}" has {len(lines[spot.row])} cells, and the headings have {width}.'
        spot.ask(f"{text} Fill in what it has lost.", Answer("it only ends in blanks", {"short_rows": True}))
