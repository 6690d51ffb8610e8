"""Read ods straight from its XML (OpenDocument 1.3, part 3, chapter 9).

The libraries give neither its merged cells nor its errors, or expand repeated rows before counting them.
"""

import re
from collections.abc import Callable
from functools import lru_cache

from floorshift.files.reading.sheets.sheet import (
    UNCALCULATED,
    Allowance,
    Cell,
    Sheet,
    error_cell,
    fault,
    tidy,
)
from floorshift.files.reading.sheets.workbooks import dates
from floorshift.files.reading.sheets.workbooks.filling import Filling, number
from floorshift.files.reading.sheets.workbooks.markup import DEEPEST, Attributes, elements, local, walk
from floorshift.files.reading.sheets.workbooks.package import Package
from floorshift.layout import InputError
from floorshift.layout.limits import MAX_LOCATIONS

_CELLS = ("table:table-cell", "table:covered-table-cell")
_ROWS = ("table:table-row", "table:table-rows", "table:table-header-rows", "table:table-row-group")
_WITHIN = {
    "": ("office:document-content", "office:body"),
    "office:document-content": ("office:automatic-styles", "office:body"),
    "office:automatic-styles": ("style:style",),
    "style:style": ("style:table-properties",),
    "office:body": ("office:spreadsheet", "office:text", "table:table"),
    **dict.fromkeys(("office:spreadsheet", "office:text"), ("table:table",)),
    **dict.fromkeys(("table:table", *_ROWS[1:]), _ROWS),
    "table:table-row": _CELLS,
}
"""The way down to the cells. All else is passed over: shapes, tracked changes, the caches of links."""
_ASIDES = ("text:note", "text:ruby-text", "text:number")
_BREAKS = ("text:p", "text:h", "text:s", "text:tab", "text:line-break")
_NAMESPACE = re.compile(r"xmlns:(office|table|text|style|calcext):[\d.]+$")


def sheets(file: str, package: Package, skips: Callable[[str], bool]) -> list[Sheet]:
    """The sheets of an ods file."""
    if "meta-inf/manifest.xml" in package:
        for entry in elements(package.open("meta-inf/manifest.xml"), "manifest"):
            if any(local(child.tag) == "encryption-data" for child in entry):
                raise InputError(f"{file}: the workbook has a password. Save a copy without one.")
    reader = _Reader(file, skips)
    for _ in walk(package.open("content.xml"), reader.start, reader.end, reader.text):
        if reader.depth > DEEPEST:
            raise ValueError("its tags nest too deeply")
    return reader.sheets


class _Reader:
    """Builds sheets tag by tag. Runs of blanks are only counted."""

    def __init__(self, file: str, skips: Callable[[str], bool]) -> None:
        self.sheets: list[Sheet] = []
        self._allowance, self._skips = Allowance(file), skips
        self._open = [""]
        self._passing = 0
        """How deep we are in what is passed over."""
        self._prefixes: dict[str, str] = {}
        self._hidden_styles: set[str | None] = set()
        self._style: str | None = None
        self._words: list[str] | None = None
        self._attributes: Attributes = {}

    @property
    def depth(self) -> int:
        return len(self._open) + self._passing

    def start(self, tag: str, attributes: Attributes) -> None:
        if self._passing:
            self._passing += 1
            return
        if self._prefixes or not self._open[-1]:
            tag, attributes = self._with_usual_prefixes(tag, attributes)
        if not _is_read(self._open[-1], tag):
            self._passing = 1
            return
        self._open.append(tag)
        if self._words is not None:
            if tag in _BREAKS:
                self._words.append(" ")
        elif tag in _CELLS:
            self._attributes, self._words = attributes, []
        elif tag == "table:table-row":
            self._column, self._down = 0, _count(attributes, "table:number-rows-repeated")
        elif tag == "table:table":
            name = attributes.get("table:name", "")
            self._filling, self._row, self._skipped = Filling(self._allowance, name), 0, self._skips(name)
            self._hidden = attributes.get("table:style-name", "") in self._hidden_styles
        elif tag == "style:style":
            self._style = attributes.get("style:name")
        elif tag == "style:table-properties" and attributes.get("table:display") == "false":
            self._hidden_styles.add(self._style)

    def text(self, text: str) -> None:
        if self._words and not self._passing:
            self._words.append(text)

    def end(self, _: str) -> None:
        if self._passing:
            self._passing -= 1
            return
        tag = self._open.pop()
        if tag in _CELLS:
            self._end_cell()
        elif tag == "table:table-row":
            self._row += self._down
        elif tag == "table:table":
            self.sheets.append(self._filling.sheet(self._hidden))

    def _end_cell(self) -> None:
        attributes, words, self._words = self._attributes, self._words, None
        row, column, across = self._row, self._column, _count(attributes, "table:number-columns-repeated")
        self._column += across
        if self._skipped or (cell := _value(attributes, "".join(words or ()))) is None:
            return
        self._filling.repeat(row, column, cell, self._down, across)
        if "table:formula" in attributes:  # A spreadsheet always writes a paragraph for what it shows.
            self._filling.note_formula(row, column, not words and cell in (0, UNCALCULATED))
        tall = _count(attributes, "table:number-rows-spanned")
        wide = _count(attributes, "table:number-columns-spanned")
        if tall > 1 or wide > 1:
            # Only a drawing needs the merges of a row's repeats, and none is longer than a floor.
            tops = range(row, row + self._down, tall)[:MAX_LOCATIONS]
            self._filling.merged += [(top, column, top + tall - 1, column + wide - 1) for top in tops]

    def _with_usual_prefixes(self, tag: str, attributes: Attributes) -> tuple[str, Attributes]:
        """A file may choose its own prefixes, though spreadsheets never do."""
        for key, address in attributes.items():
            if key.startswith("xmlns") and (usual := _NAMESPACE.search(address)) and key[6:] != usual[1]:
                self._prefixes[key[6:]] = usual[1]

        def renamed(name: str) -> str:
            prefix, _, rest = name.rpartition(":")
            return f"{self._prefixes.get(prefix, prefix)}:{rest}"

        return renamed(tag), {renamed(key): value for key, value in attributes.items()}


@lru_cache(maxsize=2**10)
def _is_read(parent: str, tag: str) -> bool:
    if parent in _CELLS or parent.startswith("text:"):
        return tag.startswith("text:") and tag not in _ASIDES
    return tag in _WITHIN.get(parent, ())


def _count(attributes: Attributes, name: str) -> int:
    return max(1, int(attributes[name])) if name in attributes else 1


def _value(attributes: Attributes, shown: str) -> Cell:
    """The standard has no type for an error, so a writer may give it any value, and only show its code."""
    kind, words = attributes.get("office:value-type"), " ".join(shown.split())
    if "error" in (kind, attributes.get("calcext:value-type")):
        return error_cell(words or attributes.get("office:string-value", ""))
    if words.startswith(("#", "Err", "Fehler")) and fault(words):
        return words
    if words in ("TRUE", "FALSE"):  # LibreOffice may give these as numbers.
        return words
    if kind == "string":
        return tidy(attributes.get("office:string-value") or words)
    if kind in (None, "float", "percentage", "currency") and attributes.get("office:value"):
        return number(attributes["office:value"])
    if "office:date-value" in attributes:
        return dates.from_iso(attributes["office:date-value"])
    if "office:boolean-value" in attributes:
        return tidy(attributes["office:boolean-value"].lower() in ("true", "1"))
    if "table:formula" in attributes and not (words if kind else shown):
        return UNCALCULATED
    return tidy(attributes.get("office:string-value") or words or attributes.get("office:time-value"))
