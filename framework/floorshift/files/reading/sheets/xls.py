"""Read xls with xlrd which, unlike calamine, tells error cells from blanks and keeps rows ragged."""

import io
from collections.abc import Callable
from typing import Any

from floorshift.files.reading.sheets.sheet import Allowance, Cell, Sheet, tidy
from floorshift.files.reading.sheets.source import Source
from floorshift.layout import InputError


def sheets(source: Source, skips: Callable[[str], bool]) -> list[Sheet]:
    """The worksheets of an xls file."""
    if "EncryptedPackage".encode("utf-16-le") in source.data:
        raise InputError(f"{source.name}: the workbook has a password. Save a copy without one.")
    import xlrd

    _check_chains(xlrd.compdoc.CompDoc(source.data, logfile=io.StringIO()).SSAT)
    book = xlrd.open_workbook(
        file_contents=source.data,
        logfile=io.StringIO(),
        formatting_info=True,
        ragged_rows=True,
        on_demand=True,
    )
    allowance = Allowance(source.name)
    found = []
    for index, name in enumerate(book.sheet_names()):
        if skips(name):
            found.append(Sheet(source.name, name, []))
            continue
        sheet = book.sheet_by_index(index)
        allowance.take(name, sheet.nrows, sheet.ncols)
        rows = [[_cell(cell, book.datemode) for cell in row] for row in sheet.get_rows()]
        merged = [(top, left, bottom - 1, right - 1) for top, bottom, left, right in sheet.merged_cells]
        found.append(Sheet(source.name, name, rows, merged, hidden=bool(sheet.visibility)))
    return found


def _cell(cell: Any, date_mode: int) -> Cell:
    import xlrd

    match cell.ctype:
        case xlrd.XL_CELL_ERROR:
            return str(xlrd.error_text_from_code.get(cell.value, "#N/A"))
        case xlrd.XL_CELL_BOOLEAN:
            return tidy(bool(cell.value))
        case xlrd.XL_CELL_DATE if 0 <= cell.value < 2_900_000:
            return tidy(xlrd.xldate_as_datetime(cell.value, date_mode))
    return tidy(cell.value)


def _check_chains(following: list[int]) -> None:
    """xlrd would follow a loop among a damaged file's small sectors for ever."""
    reached_from: dict[int, int] = {}
    for first in range(len(following)):
        sector = first
        while 0 <= sector < len(following) and sector not in reached_from:
            reached_from[sector], sector = first, following[sector]
        if reached_from.get(sector) == first:
            raise ValueError("its sectors form a loop")
