"""Read xls with xlrd, and look among its records for what xlrd does not tell: which cells are formulas."""

import io
import struct
from collections.abc import Callable, Iterator
from typing import Any

import xlrd
from xlrd.compdoc import CompDoc

from floorshift.files.reading.sheets.sheet import UNCALCULATED, Allowance, Cell, Sheet
from floorshift.files.reading.sheets.source import Source
from floorshift.files.reading.sheets.workbooks.filling import Filling, cell_of, error_cell, locked
from floorshift.layout import InputError

# The kinds of record, from [MS-XLS] 2.3.
_FORMULA, _END, _PASSWORD, _SHEET, _CALCULATED_BY, _BEGIN = 0x06, 0x0A, 0x2F, 0x85, 0x1C1, 0x809
_ASKS_TO_BE_CALCULATED = 0b11
_IN_FULL_AND_ON_DEMAND = {"formatting_info": True, "ragged_rows": True, "on_demand": True}
_LAST_DAY = 2_900_000
"""Dates end with the year 9999."""


def sheets(source: Source, skips: Callable[[str], bool]) -> Iterator[Sheet]:
    """The worksheets of an xls file."""
    stream = _stream(source)
    unsaved = _unsaved_formulas(source.name, stream)
    book = xlrd.open_workbook(None, io.StringIO(), file_contents=stream, **_IN_FULL_AND_ON_DEMAND)
    allowance = Allowance(source.name)
    for index, name in enumerate(book.sheet_names()):
        if skips(name):
            yield Sheet(source.name, name, [])
            continue
        sheet = book.sheet_by_index(index)
        filling = Filling(allowance, name, hidden=bool(sheet.visibility))
        for row, saved in enumerate(sheet.get_rows()):
            cells = {at: _cell(one, book.datemode) for at, one in enumerate(saved)}
            cells |= {at: UNCALCULATED for at in cells if (index, row, at) in unsaved}
            filling.add(row, {at: cell for at, cell in cells.items() if cell is not None})
        filling.merged = [(top, left, end - 1, side - 1) for top, end, left, side in sheet.merged_cells]
        filling.hidden_rows = [range(at, at + 1) for at, row in sheet.rowinfo_map.items() if row.hidden]
        filling.hidden_columns = [range(at, at + 1) for at, one in sheet.colinfo_map.items() if one.hidden]
        yield filling.sheet()
        book.unload_sheet(index)


def _cell(saved: Any, date_mode: int) -> Cell:
    match saved.ctype:
        case xlrd.XL_CELL_ERROR:
            return error_cell(xlrd.error_text_from_code.get(saved.value, ""))
        case xlrd.XL_CELL_BOOLEAN:
            return cell_of(bool(saved.value))
        case xlrd.XL_CELL_DATE if 0 <= saved.value < _LAST_DAY:
            moment = xlrd.xldate_as_datetime(saved.value, date_mode)
            return cell_of(moment.time() if saved.value < 1 else moment)
    return cell_of(saved.value)


def _stream(source: Source) -> bytes:
    """The workbook's records, out of the container that other programs use too."""
    container = CompDoc(source.data, logfile=io.StringIO())
    _check_chains(container.SSAT)
    for name in ("Workbook", "Book"):
        data, start, length = container.locate_named_stream(name)
        if data:
            return bytes(data[start : start + length])
    if any(entry.name == "EncryptedPackage" for entry in container.dirlist):
        raise locked(source.name)
    raise InputError(f"{source.name}: this is an Office document, but no workbook. Save its tables as xlsx.")


def _unsaved_formulas(file: str, stream: bytes) -> set[tuple[int, int, int]]:
    """The sheet, row and column of each formula, if no spreadsheet ever calculated them.

    Libraries that cannot calculate give every formula empty text, or a zero that asks to be calculated.
    """
    starts, is_calculated = list[int](), False
    for kind, at in _records(stream, 0):
        if kind == _PASSWORD:
            raise locked(file)
        if kind == _SHEET and stream[at + 5] == 0:
            starts += struct.unpack_from("<I", stream, at)
        is_calculated |= kind == _CALCULATED_BY
    if len(set(starts)) < len(starts):
        raise ValueError("two of its sheets are one")
    found = set()
    for sheet, start in enumerate(() if is_calculated else starts):
        for at in (at for kind, at in _records(stream, start) if kind == _FORMULA):
            row, column, _, result, flags = struct.unpack_from("<3H8sH", stream, at)
            is_empty = result[0] == 3 and result.endswith(b"\xff\xff")
            if is_empty or (not any(result) and flags & _ASKS_TO_BE_CALCULATED):
                found.add((sheet, row, column))
            elif any(result):
                return set()
    return found


def _records(stream: bytes, at: int) -> Iterator[tuple[int, int]]:
    """The kind of each record and where its content starts, to the end of a sheet or of the book's head."""
    depth = 0
    while at + 4 <= len(stream):
        kind, length = struct.unpack_from("<2H", stream, at)
        depth += (kind == _BEGIN) - (kind == _END)
        if depth <= 0:
            return
        yield kind, at + 4
        at += 4 + length


def _check_chains(following: list[int]) -> None:
    """xlrd would follow a loop among a damaged file's small sectors for ever."""
    reached_from: dict[int, int] = {}
    for first in range(len(following)):
        sector = first
        while 0 <= sector < len(following) and sector not in reached_from:
            reached_from[sector], sector = first, following[sector]
        if reached_from.get(sector) == first:
            raise ValueError("its sectors form a loop")
