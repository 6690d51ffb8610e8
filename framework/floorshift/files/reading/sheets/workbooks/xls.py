"""Read xls with xlrd, and look among its records for what xlrd does not tell: which cells are formulas."""

import io
import struct
from collections.abc import Callable, Iterator
from typing import Any

from floorshift.files.reading.sheets.sheet import UNCALCULATED, Allowance, Cell, Sheet, error_cell, tidy
from floorshift.files.reading.sheets.source import Source
from floorshift.files.reading.sheets.workbooks import dates
from floorshift.files.reading.sheets.workbooks.filling import Filling, number
from floorshift.layout import InputError

# The kinds of record, from [MS-XLS] 2.3.
_FORMULA, _END, _PASSWORD, _SHEET, _CALCULATED_BY, _BEGIN = 0x06, 0x0A, 0x2F, 0x85, 0x1C1, 0x809
_ASKS_TO_BE_CALCULATED = 0b11


def sheets(source: Source, skips: Callable[[str], bool]) -> list[Sheet]:
    """The worksheets of an xls file."""
    import xlrd

    stream = _stream(source)
    unsaved = _unsaved_formulas(source.name, stream)
    book = xlrd.open_workbook(
        file_contents=stream, logfile=io.StringIO(), formatting_info=True, ragged_rows=True, on_demand=True
    )
    allowance, found = Allowance(source.name), []
    for index, name in enumerate(book.sheet_names()):
        filling = Filling(allowance, name)
        if skips(name):
            found.append(filling.sheet(hidden=False))
            continue
        sheet, blind = book.sheet_by_index(index), unsaved[index] if index < len(unsaved) else set()
        for row in range(sheet.nrows):
            for column, (kind, value) in enumerate(
                zip(sheet.row_types(row), sheet.row_values(row), strict=True)
            ):
                if blind and (row, column) in blind:
                    filling.put(row, column, UNCALCULATED)
                elif value != "" and (cell := _cell(xlrd, kind, value, bool(book.datemode))) is not None:
                    filling.put(row, column, cell)
        filling.merged += [
            (top, left, below - 1, beyond - 1)
            for top, below, left, beyond in sheet.merged_cells
            if top < below and left < beyond
        ]
        found.append(filling.sheet(hidden=bool(sheet.visibility)))
        book.unload_sheet(index)
    return found


def _cell(xlrd: Any, kind: int, value: Any, from_1904: bool) -> Cell:
    match kind:
        case xlrd.XL_CELL_NUMBER:
            return number(value)
        case xlrd.XL_CELL_ERROR:
            return error_cell(xlrd.error_text_from_code.get(value, ""))
        case xlrd.XL_CELL_BOOLEAN:
            return tidy(bool(value))
        case xlrd.XL_CELL_DATE:
            return dates.from_days(value, from_1904)
    return tidy(value)


def _stream(source: Source) -> bytes:
    """The workbook's records, out of the container that other programs use too."""
    from xlrd.compdoc import CompDoc

    container = CompDoc(source.data, logfile=io.StringIO())
    _check_chains(container.SSAT)
    for name in ("Workbook", "Book"):
        data, start, length = container.locate_named_stream(name)
        if data:
            return bytes(data[start : start + length])
    if any(entry.name == "EncryptedPackage" for entry in container.dirlist):
        raise _locked(source.name)
    raise InputError(f"{source.name}: this is not an xlsx, xls or ods workbook. Save its tables as xlsx.")


def _unsaved_formulas(file: str, stream: bytes) -> list[set[tuple[int, int]]]:
    """The places of the formulas on each worksheet, if no spreadsheet ever calculated them.

    Libraries that cannot calculate give every formula empty text, or a zero that asks to be calculated.
    """
    starts, is_calculated = list[int](), False
    for kind, at in _records(stream, 0):
        if kind == _PASSWORD:
            raise _locked(file)
        if kind == _SHEET and stream[at + 5] == 0:
            starts += struct.unpack_from("<I", stream, at)
        is_calculated |= kind == _CALCULATED_BY
    if len(set(starts)) < len(starts):
        raise ValueError("two of its sheets are one")
    found: list[set[tuple[int, int]]] = []
    for start in () if is_calculated else starts:
        found.append(set())
        for at in (at for kind, at in _records(stream, start) if kind == _FORMULA):
            row, column, _, result, flags = struct.unpack_from("<3H8sH", stream, at)
            is_empty = result[0] == 3 and result.endswith(b"\xff\xff")
            if is_empty or (not any(result) and flags & _ASKS_TO_BE_CALCULATED):
                found[-1].add((row, column))
            elif any(result):
                return []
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


def _locked(file: str) -> InputError:
    return InputError(f"{file}: the workbook has a password. Save a copy without one.")


def _check_chains(following: list[int]) -> None:
    """xlrd would follow a loop among a damaged file's small sectors for ever."""
    reached_from: dict[int, int] = {}
    for first in range(len(following)):
        sector = first
        while 0 <= sector < len(following) and sector not in reached_from:
            reached_from[sector], sector = first, following[sector]
        if reached_from.get(sector) == first:
            raise ValueError("its sectors form a loop")
