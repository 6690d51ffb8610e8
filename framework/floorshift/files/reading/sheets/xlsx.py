"""Read xlsx with calamine, after a survey for what calamine does not tell.

It gives an error cell, or a formula with no value, as a blank. It also allocates a sheet's whole extent at
once, and ends the process if that fails.
"""

import io
import posixpath
import re
from collections.abc import Callable, Collection
from functools import lru_cache
from typing import IO

from floorshift.files.reading.limits import MAX_CELLS
from floorshift.files.reading.sheets.markup import Attributes, elements, walk
from floorshift.files.reading.sheets.sheet import UNCALCULATED, Allowance, Cell, Sheet, Span, tidy
from floorshift.files.reading.sheets.source import Source

Opener = Callable[[str], IO[bytes]]
Place = tuple[int, int]


def sheets(
    source: Source, open_part: Opener, parts: Collection[str], skips: Callable[[str], bool]
) -> list[Sheet]:
    """The worksheets of an xlsx file."""
    from python_calamine import CalamineWorkbook

    links = {link["Id"]: link for link in elements(open_part("xl/_rels/workbook.xml.rels"), "Relationship")}
    settings = elements(open_part("xl/workbook.xml"), "calcPr")
    recalculates = any(setting.get("fullCalcOnLoad") in ("1", "true") for setting in settings)
    if "xl/sharedstrings.xml" in parts:
        _check_string_count(open_part("xl/sharedstrings.xml").read(4096))
    workbook = CalamineWorkbook.from_filelike(io.BytesIO(source.data))
    allowance = Allowance(source.name)
    found = []
    for entry in elements(open_part("xl/workbook.xml"), "sheet"):
        name, link = entry["name"], links[entry["id"]]
        if skips(name) or not link["Type"].endswith("worksheet"):
            found.append(Sheet(source.name, name, []))
            continue
        survey = _Survey()
        part = posixpath.normpath(posixpath.join("/xl", link["Target"].removeprefix("xl/"))).lstrip("/")
        walk(open_part(part), survey.start, text=survey.text)
        allowance.take(name, survey.height, survey.width)
        # A sheet with no cells has nothing to ask calamine for.
        values = workbook.get_sheet_by_name(name).to_python(skip_empty_area=False) if survey.height else []
        rows: list[list[Cell]] = [[tidy(value) for value in row] for row in values]
        for (row, column), mark in survey.faults(recalculates).items():
            rows += [[] for _ in range(row + 1 - len(rows))]
            rows[row] += [None] * (column + 1 - len(rows[row]))
            rows[row][column] = mark
        hidden = entry.get("state", "visible") != "visible"
        found.append(Sheet(source.name, name, rows, survey.merged, hidden))
    return found


class _Survey:
    """Collects a sheet's extent, its merged cells, and the cells that have no value to read."""

    def __init__(self) -> None:
        self.height = self.width = 0
        self.merged: list[Span] = []
        self._errors: dict[Place, str] = {}
        self._formulas: dict[Place, str] = {}
        self._row = self._column = -1
        self._type = ""
        self._wanted: dict[Place, str] | None = None

    def start(self, tag: str, attributes: Attributes) -> None:
        self._wanted = None
        if ":" in tag:
            tag = tag.rpartition(":")[2]
        if tag == "c":
            address = attributes.get("r")
            self._row, self._column = _place(address) if address else (self._row, self._column + 1)
            self._type = attributes.get("t", "")
        elif tag in ("v", "is", "f") and self._column >= 0:
            self.height, self.width = max(self.height, self._row + 1), max(self.width, self._column + 1)
            self._note_content(tag, (self._row, self._column))
        elif tag == "row":
            self._row, self._column = int(attributes.get("r", self._row + 2)) - 1, -1
        elif tag == "mergeCell":
            first, _, last = attributes["ref"].partition(":")
            self.merged.append((*_place(first), *_place(last or first)))
        elif tag == "extLst":
            self._column = -1

    def text(self, text: str) -> None:
        if self._wanted is not None:
            self._wanted[self._row, self._column] += text.strip()

    def faults(self, recalculates: bool) -> dict[Place, str]:
        """What to put in each cell whose value cannot be trusted."""
        # Libraries that cannot calculate write 0 for every formula, and ask for a recalculation on opening.
        placeholders = recalculates and set(self._formulas.values()) <= {"", "0"}
        unknown = [place for place, value in self._formulas.items() if placeholders or not value]
        return dict.fromkeys(unknown, UNCALCULATED) | {
            at: code or "#N/A" for at, code in self._errors.items()
        }

    def _note_content(self, tag: str, place: Place) -> None:
        if tag == "f":
            self._formulas[place] = ""
        elif self._type == "e":
            self._errors[place], self._wanted = "", self._errors
        elif self._type in ("str", "inlineStr"):
            # Empty text is a real value, as from =IF(A1, A1, "").
            self._formulas.pop(place, None)
        elif place in self._formulas:
            self._wanted = self._formulas


def _place(address: str) -> Place:
    letters = address.rstrip("0123456789")
    return int(address[len(letters) :]) - 1, _column(letters)


@lru_cache(maxsize=2**14)
def _column(letters: str) -> int:
    if not re.fullmatch("[A-Za-z]{1,3}", letters):
        raise ValueError(f"{letters!r} is not a column")
    return sum(26**power * (ord(letter) - 64) for power, letter in enumerate(letters.upper()[::-1])) - 1


def _check_string_count(start: bytes) -> None:
    """Calamine reserves room for as many strings as the file claims to have."""
    claim = re.search(rb"uniqueCount\s*=\s*[\"'](\d+)", start)
    if claim and int(claim[1]) > MAX_CELLS:
        raise ValueError(f"it claims to hold {int(claim[1]):,} texts")
