"""Refuse a table for its shape: rows that are ragged, numbers that are merged, or a size past a limit."""

from collections.abc import Sequence
from itertools import islice
from typing import NoReturn

from floorshift.files.reading.building.draft import Draft
from floorshift.files.reading.doubt import Way
from floorshift.files.reading.finding import Table
from floorshift.files.reading.language.names import is_total
from floorshift.files.reading.language.numerals import is_number
from floorshift.files.reading.notes import label
from floorshift.files.reading.sheets import text_of
from floorshift.layout import InputError
from floorshift.layout.limits import MAX_PERIODS, check_size


def check_short_rows(table: Table, rows: Sequence[int], width: int, draft: Draft) -> None:
    """In text, a row that stops early may have lost a cell from its middle, and shifted the rest."""
    if draft.options.short_rows or not table.sheet.separator:
        return
    cells = table.sheet.rows
    short = [row for row in rows if table.left + 1 < len(cells[row]) < width]
    # A program that trims blanks from the ends of rows trims them all, and keeps those in between.
    trimmed = all(cells[row][-1] is not None for row in rows) and any(None in cells[row] for row in rows)
    if short and trimmed:
        draft.notes.assumed("Assumed that the rows of {} that stop early end in blanks.", label(table.sheet))
    elif short:
        row = short[0]
        table.ask(
            f'the row for "{text_of(table.sheet.cell(row, table.left))}" has {len(cells[row])} cells, and '
            f"the headings have {width}. Fill in what it has lost.",
            Way("it only ends in blanks", {"short_rows": True}),
            row=row,
        )


def refuse_long_row(table: Table, row: int) -> NoReturn:
    """Stop at a number that is past the last heading."""
    comma = " A decimal comma or a comma between thousands needs quotes." * (table.sheet.separator == ",")
    table.refuse(f"this number is under no heading. Add one, or remove the cell.{comma}", row, table.right)


def check_unmerged(table: Table, columns: Sequence[int]) -> None:
    """An amount merged over several cells could be for each of them, or for all together."""
    rows = set(table.rows) if table.sheet.merged else ()
    for top, left, bottom, right in table.sheet.merged:
        spreads = (top + 1 in rows and bottom > top) or (left + 1 in columns and right > left)
        if top in rows and left in columns and spreads and is_number(table.sheet.cell(top, left)):
            table.refuse("this number is merged over several cells. Give each cell its own.", top, left)


def check_period_count(table: Table, column: int) -> None:
    """Refuse a column of too many periods, such as the time of each trip, before its rows are read."""
    periods = (cell for cell in set(table.sheet.column(table.rows, column)) if cell and not is_total(cell))
    if any(islice(periods, MAX_PERIODS, None)):
        table.refuse(
            f"this column is past the limit of {MAX_PERIODS:,} periods. Use longer ones, such as years.",
            column=column,
        )


def check_fits(table: Table, periods: int, size: int) -> None:
    """Refuse a problem that is past a limit, before its arrays are made."""
    try:
        check_size(periods, size)
    except InputError as error:
        raise InputError(f"{table.sheet.where()}: {error}") from None
