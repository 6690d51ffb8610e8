"""Read xlsx with openpyxl.

Its `load_workbook` gives a formula or the saved value but never both, holds the whole file in memory or else
tells nothing of merged and hidden cells, and refuses a file for an odd font or filter. So the steps of it
that read cells are called here one by one.
"""

import io
import re
import zipfile
from collections.abc import Callable, Iterator
from typing import IO, Any
from xml.etree.ElementTree import Element, fromstring, iterparse

from openpyxl.reader.excel import ExcelReader
from openpyxl.styles.numbers import BUILTIN_FORMATS, STRIP_RE, is_date_format
from openpyxl.utils import range_boundaries
from openpyxl.utils.escape import unescape
from openpyxl.worksheet._reader import COL_TAG, FORMULA_TAG, MERGE_TAG, ROW_TAG, VALUE_TAG, WorkSheetParser
from openpyxl.xml.constants import ARC_STYLE, REL_NS, SHEET_MAIN_NS

from floorshift.files.reading.sheets.sheet import UNCALCULATED, Allowance, Cell, Sheet
from floorshift.files.reading.sheets.source import Source
from floorshift.files.reading.sheets.workbooks.filling import Filling, cell_of, error_cell

_TEXT_TAG = f"{{{SHEET_MAIN_NS}}}t"
_YES = ("1", "true")
_NOT_FINITE = {"NaN", "nan", "INF", "-INF", "inf", "-inf", "Infinity", "-Infinity"}
_ASKS_TO_BE_CALCULATED = re.compile(rb"""fullCalcOnLoad=["'](1|true)""")
_ASIAN_DATES = dict.fromkeys([*range(27, 37), *range(50, 59), *range(71, 82)], "yyyy-mm-dd")
"""The numbered formats that openpyxl does not list (ECMA-376, 18.8.30)."""
_STRICT = b"http://purl.oclc.org/ooxml/"
"""How the namespaces begin in a file that Excel saves as "Strict Open XML"."""


def sheets(source: Source, skips: Callable[[str], bool]) -> Iterator[Sheet]:
    """The worksheets of an xlsx file."""
    book = ExcelReader(io.BytesIO(source.data), keep_links=False)
    book.archive = _Archive(source.data)
    book.read_manifest()
    book.read_strings()
    book.read_workbook()
    parser = WorkSheetParser(None, book.shared_strings, True, book.wb.epoch, _date_styles(book.archive))
    recalculates = bool(_ASKS_TO_BE_CALCULATED.search(book.archive.read(book.parser.workbook_part_name)))
    allowance = Allowance(source.name)
    for entry, link in book.parser.find_sheets():
        name = unescape(entry.name)
        filling = Filling(allowance, name, hidden=entry.state != "visible")
        if link.Type.endswith("/worksheet") and not skips(name):
            _fill(filling, book.archive.open(link.target), parser, recalculates)
        yield filling.sheet()


class _Archive(zipfile.ZipFile):
    """Gives the parts of a workbook by the names, and in the namespaces, that openpyxl expects."""

    _is_strict = False

    def __init__(self, data: bytes) -> None:
        super().__init__(io.BytesIO(data))
        self.parts = {name.lower().replace("\\", "/"): name for name in self.namelist()}
        self._is_strict = _STRICT in self.read("_rels/.rels")

    def open(self, name: Any, *arguments: Any, **keywords: Any) -> IO[bytes]:
        part = super().open(self.parts.get(name.lower(), name), *arguments, **keywords)
        if not self._is_strict:
            return part
        xml = part.read().replace(_STRICT + b"spreadsheetml/main", SHEET_MAIN_NS.encode())
        return io.BytesIO(xml.replace(_STRICT + b"officeDocument/relationships", REL_NS.encode()))


def _date_styles(archive: _Archive) -> set[int]:
    """The styles that show a number as a date or a time."""
    if ARC_STYLE not in archive.parts:
        return set()
    styles = fromstring(archive.read(ARC_STYLE))
    codes = BUILTIN_FORMATS | _ASIAN_DATES
    codes |= {int(own.attrib["numFmtId"]): own.get("formatCode") for own in styles.iterfind("{*}numFmts/*")}
    used = (codes.get(int(style.get("numFmtId", 0))) or "" for style in styles.iterfind("{*}cellXfs/*"))
    return {style for style, code in enumerate(used) if _is_date(code)}


def _is_date(code: str) -> bool:
    """openpyxl takes the m of `0.0 m` for a month."""
    bare = re.sub(r"s\]?[.,]0+", "", STRIP_RE.sub("", code.lower()))
    return is_date_format(code) and not re.search("[0#]|^standard$", bare)


def _fill(filling: Filling, part: IO[bytes], parser: WorkSheetParser, recalculates: bool) -> None:
    parser.row_counter = 0
    for _, element in iterparse(part):
        if element.tag == ROW_TAG:
            _add_row(filling, element, parser, recalculates)
            element.clear()
        elif element.tag == COL_TAG and element.get("hidden") in _YES:
            filling.hidden_columns.append(range(int(element.attrib["min"]) - 1, int(element.attrib["max"])))
        elif element.tag == MERGE_TAG:
            for a, b, c, d in (range_boundaries(merge.attrib["ref"]) for merge in element):
                filling.merged.append((min(b, d) - 1, min(a, c) - 1, max(b, d) - 1, max(a, c) - 1))


def _add_row(filling: Filling, line: Element, parser: WorkSheetParser, recalculates: bool) -> None:
    parser.row_counter, parser.col_counter = int(line.get("r", parser.row_counter + 1)), 0
    row, cells = parser.row_counter - 1, dict[int, Cell]()
    for element in line:
        _unwrap_plain_text(element)
        saved = element.findtext(VALUE_TAG)
        if saved in _NOT_FINITE and element.get("t", "n") == "n":
            element.set("t", "e")
        parsed = parser.parse_cell(element)
        column, cell = parsed["column"] - 1, _cell(parsed["value"], parsed["data_type"])
        if column in cells or (cells and parsed["row"] != row + 1):
            raise ValueError(f"cell {element.get('r')} is out of order")
        row, parser.row_counter = parsed["row"] - 1, parsed["row"]
        if element.find(FORMULA_TAG) is not None:
            if cell is not None:
                filling.formulas[row, column] = recalculates and saved in ("0", "0.0")
            elif saved is None or element.get("t") not in ("str", "s"):  # =IF(A1, A1, "") gives empty text.
                cell = UNCALCULATED
        if cell is not None:
            cells[column] = cell
    filling.add(row, cells)
    if line.get("hidden") in _YES:
        filling.hidden_rows.append(range(row, row + 1))


def _unwrap_plain_text(element: Element) -> None:
    """Exports often keep text within its cell, which openpyxl reads far faster as the cell's value."""
    if len(element) == 1 and len(element[0]) == 1 and element[0][0].tag == _TEXT_TAG:
        element[0].tag, element[0].text = VALUE_TAG, element[0][0].text
        element.set("t", "str")


def _cell(value: Any, kind: str) -> Cell:
    if kind == "e":
        return error_cell(value or "")
    return cell_of(unescape(value) if kind == "s" and "_x" in value else value)
