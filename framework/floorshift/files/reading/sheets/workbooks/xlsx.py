"""Read xlsx straight from its XML (ECMA-376, part 1, chapter 18).

The libraries that are fast enough give an error, or a formula with no value, as a blank, and take memory for
every cell from A1 to the farthest.
"""

import re
from collections.abc import Callable, Iterable
from functools import lru_cache
from typing import NamedTuple
from xml.etree.ElementTree import Element

from floorshift.files.reading.sheets.sheet import UNCALCULATED, Allowance, Cell, Sheet, Span, error_cell, tidy
from floorshift.files.reading.sheets.workbooks import dates
from floorshift.files.reading.sheets.workbooks.filling import Filling, number
from floorshift.files.reading.sheets.workbooks.markup import elements, local
from floorshift.files.reading.sheets.workbooks.package import Package

_YES = ("1", "true")
_ESCAPE = re.compile("_x([0-9A-Fa-f]{4})_")


class _Book(NamedTuple):
    """What the cells of every sheet refer to."""

    texts: list[Cell]
    date_styles: set[str]
    from_1904: bool
    recalculates: bool
    """Whether its writer asks for every formula to be calculated on opening."""


def main_part(package: Package) -> str | None:
    """The part that lists the sheets, if this is an xlsx file."""
    named = [link.part for link in package.links("").values() if link.kind == "officeDocument"]
    for part in [*named, "xl/workbook.xml"]:
        if part in package and part.endswith(".xml") and not part.startswith(("word/", "ppt/")):
            return part
    return None


def sheets(file: str, package: Package, main: str, skips: Callable[[str], bool]) -> list[Sheet]:
    """The worksheets of an xlsx file."""
    links, allowance = package.links(main), Allowance(file)
    parts = {"sharedStrings": "xl/sharedstrings.xml", "styles": "xl/styles.xml"}
    parts |= {link.kind: link.part for link in links.values() if link.part in package}

    def inside(kind: str, *parents: str) -> Iterable[Element]:
        return elements(package.open(parts[kind]), *parents) if parts[kind] in package else ()

    sections = {local(section.tag): section for section in elements(package.open(main), "workbook")}
    settings = {key: value for section in sections.values() for key, value in section.items()}
    book = _Book(
        _shared_texts(inside("sharedStrings", "sst"), Allowance(file)),
        _date_styles(inside("styles", "numFmts", "cellXfs")),
        from_1904=settings.get("date1904") in _YES,
        recalculates=settings.get("fullCalcOnLoad") in _YES,
    )
    found, seen = [], set()
    for entry in sections.get("sheets", ()):
        about = {local(key): value for key, value in entry.items()}
        name = _unescaped(about["name"])
        filling = Filling(allowance, name)
        # A module of macros is listed as a sheet with no id, and a chart has no cells.
        if about.get("id") and not skips(name):
            if about["id"] not in links or (link := links[about["id"]]).part in seen:
                raise ValueError(f'its sheet "{name}" is missing')
            if link.kind == "worksheet":
                seen.add(link.part)
                _fill(filling, elements(package.open(link.part), "sheetData", "mergeCells"), book)
        found.append(filling.sheet(hidden=about.get("state", "visible") != "visible"))
    return found


def _fill(filling: Filling, content: Iterable[Element], book: _Book) -> None:
    row = -1
    for element in content:
        if local(element.tag) == "mergeCell":
            filling.merged.append(_span(element.attrib["ref"]))
            continue
        row, column = _row(element.get("r")) if "r" in element.attrib else row + 1, -1
        own = str(row + 1)
        for c in element:
            if (address := c.get("r")) is None:
                column += 1
            elif (letters := address.rstrip("0123456789")) + own == address:
                column = _column(letters)
            else:
                row, column = _place(address)
                own = str(row + 1)
            if not len(c):
                continue
            cell, is_formula = _value(c, book)
            if cell is not None:
                filling.put(row, column, cell)
                if is_formula:
                    filling.note_formula(row, column, book.recalculates and cell in (0, UNCALCULATED))


def _value(c: Element, book: _Book) -> tuple[Cell, bool]:
    """A cell's value, and whether a formula gave it."""
    text, kind, is_formula = None, c.get("t", "n"), False
    for child in c:
        tag = local(child.tag)
        if tag == "v":
            text = text or child.text or ""
        elif tag == "is":
            text, kind = _text(child), "inlineStr"
        elif tag == "f":
            is_formula = True
    if kind == "e":
        return error_cell(text) if text else UNCALCULATED if is_formula else "#N/A", is_formula
    if text is not None and kind in ("str", "inlineStr"):
        return tidy(_unescaped(text)), is_formula  # Empty text is a real value, as from =IF(A1, A1, "").
    if not text or text.isspace():
        return UNCALCULATED if is_formula else None, is_formula
    if kind == "s":
        if not 0 <= (index := int(text)) < len(book.texts):
            raise ValueError("some of its texts are missing")
        return book.texts[index], is_formula
    if kind == "b":
        return tidy(text.strip().lower() in _YES), is_formula
    if kind == "d":
        return dates.from_iso(text), is_formula
    try:
        cell = number(text)
    except ValueError:
        return tidy(text), is_formula
    if c.get("s", "0") in book.date_styles and isinstance(cell, float) and (cell or not is_formula):
        return dates.from_days(cell, book.from_1904), is_formula
    return cell, is_formula


def _text(item: Element) -> str:
    """Text that may come in runs of several fonts. A guide to its pronunciation is no part of it."""
    if len(item) == 1 and item[0].tag == "t":
        return item[0].text or ""
    runs = (run for child in item for run in (child if local(child.tag) == "r" else [child]))
    return "".join(run.text or "" for run in runs if local(run.tag) == "t")


def _unescaped(text: str) -> str:
    """What XML cannot hold is written as _x000D_, in units of UTF-16."""
    if "_x" not in text:
        return text
    units = _ESCAPE.sub(lambda found: chr(int(found[1], 16)), text)
    return units.encode("utf-16-le", "surrogatepass").decode("utf-16-le", "replace")


def _shared_texts(items: Iterable[Element], allowance: Allowance) -> list[Cell]:
    texts = []
    for item in items:
        allowance.spend("", 1)
        texts.append(tidy(_unescaped(_text(item))))
    return texts


def _date_styles(entries: Iterable[Element]) -> set[str]:
    is_date, formats = dict.fromkeys(map(str, dates.BUILT_IN), True), []
    for entry in entries:
        if local(entry.tag) == "numFmt":
            is_date[entry.get("numFmtId", "")] = dates.shows_a_date(entry.get("formatCode", ""))
        else:
            formats.append(entry.get("numFmtId", "0"))
    return {str(style) for style, key in enumerate(formats) if is_date.get(key)}


def _span(corners: str) -> Span:
    first, _, last = corners.partition(":")
    rows, columns = map(sorted, zip(_place(first), _place(last or first), strict=True))
    return rows[0], columns[0], rows[1], columns[1]


def _place(address: str) -> tuple[int, int]:
    letters = address.rstrip("0123456789")
    return _row(address[len(letters) :]), _column(letters)


def _row(digits: str | None) -> int:
    if (row := int(digits or 0)) < 1:
        raise ValueError(f"{digits!r} is not a row")
    return row - 1


@lru_cache(maxsize=2**14)
def _column(letters: str) -> int:
    if not (found := re.fullmatch(r"\$?([A-Z]{1,3})\$?", letters.upper())):
        raise ValueError(f"{letters!r} is not a column")
    return sum(26**power * (ord(letter) - 64) for power, letter in enumerate(found[1][::-1])) - 1
