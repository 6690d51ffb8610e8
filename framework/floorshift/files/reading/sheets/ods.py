"""Read ods straight from its XML.

Calamine gives neither the merged cells nor the errors of this format, and it expands repeated rows before
their number can be checked.
"""

from collections.abc import Callable
from typing import IO

from floorshift.files.reading.sheets.markup import Attributes, walk
from floorshift.files.reading.sheets.sheet import UNCALCULATED, Allowance, Cell, Sheet, Span, tidy
from floorshift.files.reading.sheets.source import Source

_CELLS = ("table:table-cell", "table:covered-table-cell")
_ASIDES = ("office:annotation", "draw:frame", "draw:custom-shape", "table:shapes")


def sheets(source: Source, content: IO[bytes], skips: Callable[[str], bool]) -> list[Sheet]:
    """The sheets in an ods file's content.xml."""
    reader = _Reader(source.name, skips)
    walk(content, reader.start, reader.end, reader.text)
    return reader.sheets


class _Reader:
    """Builds sheets tag by tag. Runs of blanks are only counted until a filled cell follows them."""

    def __init__(self, file: str, skips: Callable[[str], bool]) -> None:
        self.sheets: list[Sheet] = []
        self._allowance, self._skips = Allowance(file), skips
        self._hidden_styles: set[str] = set()
        self._style = ""
        self._asides = 0
        self._in_paragraph = False
        self._begin_sheet({})
        self._begin_row({})
        self._begin_cell({})

    def start(self, tag: str, attributes: Attributes) -> None:
        if tag in _ASIDES or self._asides:
            self._asides += tag in _ASIDES
        elif tag in _CELLS:
            self._begin_cell(attributes)
        elif tag in ("text:p", "text:s", "text:tab", "text:line-break"):
            self._words.append(" ")
            self._in_paragraph = True
        elif tag == "table:table-row":
            self._begin_row(attributes)
        elif tag == "table:table":
            self._begin_sheet(attributes)
        elif tag == "style:style":
            self._style = attributes.get("style:name", "")
        elif attributes.get("table:display") == "false":
            self._hidden_styles.add(self._style)

    def text(self, text: str) -> None:
        if self._in_paragraph and not self._asides:
            self._words.append(text)

    def end(self, tag: str) -> None:
        if self._asides:
            self._asides -= tag in _ASIDES
        elif tag == "text:p":
            self._in_paragraph = False
        elif tag in _CELLS and not self._skipped:
            self._end_cell()
        elif tag == "table:table-row":
            self._end_row()
        elif tag == "table:table":
            self._allowance.take(self._name, len(self._rows), self._width)
            self.sheets.append(
                Sheet(self._allowance.file, self._name, self._rows, self._merged, self._hidden)
            )

    def _begin_sheet(self, attributes: Attributes) -> None:
        self._name = attributes.get("table:name", "")
        self._skipped = self._skips(self._name)
        self._hidden = attributes.get("table:style-name") in self._hidden_styles
        self._rows: list[list[Cell]] = []
        self._merged: list[Span] = []
        self._row = self._width = 0

    def _begin_row(self, attributes: Attributes) -> None:
        self._cells: list[Cell] = []
        self._column, self._repeats = 0, _count(attributes, "rows-repeated")

    def _begin_cell(self, attributes: Attributes) -> None:
        self._attributes = attributes
        self._words: list[str] = []

    def _end_cell(self) -> None:
        repeats = _count(self._attributes, "columns-repeated")
        if (cell := _value(self._attributes, "".join(self._words))) is not None:
            self._width = max(self._width, self._column + repeats)
            self._allowance.check(self._name, self._row + self._repeats, self._width)
            self._cells += [None] * (self._column - len(self._cells)) + [cell] * repeats
            down, across = (_count(self._attributes, f"{way}-spanned") - 1 for way in ("rows", "columns"))
            if down or across:
                self._merged.append((self._row, self._column, self._row + down, self._column + across))
        self._column += repeats

    def _end_row(self) -> None:
        if self._cells:
            self._rows += [[]] * (self._row - len(self._rows)) + [self._cells] * self._repeats
        self._row += self._repeats


def _count(attributes: Attributes, what: str) -> int:
    return max(1, int(attributes.get(f"table:number-{what}", 1)))


def _value(attributes: Attributes, shown: str) -> Cell:
    if attributes.get("calcext:value-type") == "error":
        return tidy(shown) or "#N/A"
    if "office:value" in attributes:
        return float(attributes["office:value"])
    if "office:date-value" in attributes:
        return attributes["office:date-value"].removesuffix("T00:00:00")
    if "office:boolean-value" in attributes:
        return attributes["office:boolean-value"].upper()
    if "table:formula" in attributes and "office:value-type" not in attributes and not shown:
        return UNCALCULATED
    return tidy(attributes.get("office:string-value") or shown)
