"""Read ods with odfdo. It is handed one row at a time, since a whole document takes it 1.5 kB for a cell."""

import zipfile
from collections.abc import Callable, Iterator
from decimal import Decimal
from typing import Any

import odfdo
from lxml.etree import iterparse
from odfdo.element import ODF_NAMESPACES

from floorshift.files.reading.sheets.sheet import UNCALCULATED, Allowance, Cell, Sheet, fault
from floorshift.files.reading.sheets.workbooks.filling import Filling, cell_of, error_cell, locked
from floorshift.layout.limits import MAX_LOCATIONS


def _names(prefix: str, *names: str) -> list[str]:
    return [f"{{{ODF_NAMESPACES[prefix]}}}{name}" for name in names]


_BOOK, _KIND, _NUMBER, _STRING = _names("office", "spreadsheet", "value-type", "value", "string-value")
_SHEET, _COLUMN, _ROW, _FORMULA = _names("table", "table", "table-column", "table-row", "formula")
_NAME, _STYLE, _DISPLAY, _VISIBILITY = _names("table", "name", "style-name", "display", "visibility")
_ROWS_REPEATED, _COLUMNS_REPEATED = _names("table", "number-rows-repeated", "number-columns-repeated")
_ROWS_SPANNED, _COLUMNS_SPANNED = _names("table", "number-rows-spanned", "number-columns-spanned")
_SHEET_STYLE, _STYLE_NAME = _names("style", "table-properties", "name")
[_KIND_IN_CALC] = _names("calcext", "value-type")
_PARAGRAPHS = _names("text", "p", "h")
_LAST_COLUMN = 16_384

Element = Any
"""One of lxml's."""


def sheets(file: str, archive: zipfile.ZipFile, skips: Callable[[str], bool]) -> Iterator[Sheet]:
    """The sheets of an ods file."""
    if b"encryption-data" in archive.read("META-INF/manifest.xml"):
        raise locked(file)
    allowance, hiding_styles = Allowance(file), set()
    tags = (_SHEET_STYLE, _SHEET, _COLUMN, _ROW)
    events = iterparse(archive.open("content.xml"), ("start", "end"), tag=tags, resolve_entities=False)
    for event, element in events:
        if element.tag == _SHEET_STYLE and element.get(_DISPLAY) == "false":
            hiding_styles.add(element.getparent().get(_STYLE_NAME))
        # A table may also be a shape, or the cache of a link.
        elif event == "start" and element.getparent().tag == _BOOK:
            name = element.get(_NAME, "")
            filling = Filling(allowance, name, hidden=element.get(_STYLE) in hiding_styles)
            lines = _lines_of(element, events)
            if not skips(name):
                _fill(filling, lines)
            yield filling.sheet()
        elif event == "end":
            element.clear()


def _lines_of(sheet: Element, events: Iterator[tuple[str, Element]]) -> Iterator[Element]:
    """The columns and then the rows of a sheet that has just begun."""
    for event, element in events:
        if element is sheet:
            return
        if event == "end" and next(element.iterancestors(_SHEET), None) is sheet:
            yield element
            element.clear()


def _fill(filling: Filling, lines: Iterator[Element]) -> None:
    row = column = 0
    for line in lines:
        is_hidden = line.get(_VISIBILITY, "visible") != "visible"
        if line.tag == _COLUMN:
            columns = range(column, column + int(line.get(_COLUMNS_REPEATED, 1)))
            filling.hidden_columns += [columns] if is_hidden else []
            column = columns.stop
        elif line.tag == _ROW:
            rows = range(row, row + int(line.get(_ROWS_REPEATED, 1)))
            filling.hidden_rows += [rows] if is_hidden else []
            _add_rows(filling, line, rows)
            row = rows.stop


def _add_rows(filling: Filling, line: Element, rows: range) -> None:
    cells: dict[int, Cell] = {}
    end = 0
    for element in line:
        attributes = dict(element.items())
        column, end = end, end + int(attributes.get(_COLUMNS_REPEATED, 1))
        shown = _shown(element)
        if (cell := _cell(element, attributes, shown)) is None:
            continue
        if end > _LAST_COLUMN:
            raise ValueError(f"row {rows.start + 1} is too long")
        for repeat in range(column, end):
            cells[repeat] = cell
            if _FORMULA in attributes and cell != UNCALCULATED:
                filling.formulas[rows.start, repeat] = cell == 0 and shown is None
        tall, wide = int(attributes.get(_ROWS_SPANNED, 1)), int(attributes.get(_COLUMNS_SPANNED, 1))
        if tall > 1 or wide > 1:
            # Only a drawing needs the merges of a row's repeats, and none is longer than a floor.
            tops = rows[::tall][:MAX_LOCATIONS]
            filling.merged += [(top, column, top + tall - 1, column + wide - 1) for top in tops]
    filling.add(rows.start, cells, len(rows))


def _shown(element: Element) -> str | None:
    """The text of a cell, without its comments and shapes. A spreadsheet writes it for every value."""
    paragraphs = [child for child in element if child.tag in _PARAGRAPHS]
    texts = (odfdo.Element.from_tag(one).inner_text if len(one) else one.text or "" for one in paragraphs)
    return " ".join(" ".join(texts).split()) if paragraphs else None


def _cell(element: Element, attributes: dict[str, str], shown: str | None) -> Cell:
    """The standard has no type for an error, so a writer may give it any value, and only show its code."""
    kind = attributes.get(_KIND)
    if "error" in (kind, attributes.get(_KIND_IN_CALC)):
        return error_cell(shown or attributes.get(_STRING, ""))
    if kind != "string" and (kind or _NUMBER in attributes):
        if shown in ("TRUE", "FALSE") or fault(shown):  # LibreOffice may give a truth value as a number.
            return shown
        value = odfdo.Cell(tag_or_elem=element).value
        if value is not None:
            return cell_of(float(value) if isinstance(value, Decimal) else value)
    if text := attributes.get(_STRING) or shown:
        return cell_of(text)
    gave_empty_text = _STRING in attributes or (shown == "" and kind in (None, "string"))
    return UNCALCULATED if _FORMULA in attributes and not gave_empty_text else None
