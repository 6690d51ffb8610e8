"""The planner's own sheets, with what was made of each part marked on them."""

import re
from collections.abc import Iterator
from pathlib import PurePath
from typing import NamedTuple

import attrs

from floorshift.editor.work.reading import Reading
from floorshift.files.reading.notes import Entry
from floorshift.files.reading.sheets import Sheet, text_of
from floorshift.layout.cells.grid import cell_name

_MOST_ROWS, _MOST_COLUMNS, _MOST_LETTERS = 120, 40, 120
_CELL = re.compile(r"([A-Z]+)(\d+)")
_COLUMN = re.compile(r'column (?:".*" \()?([A-Z]+)\)?: (.*)')

Spot = tuple[int, int]


class Square(NamedTuple):
    """A cell as it is shown. `table` counts the tables of its sheet from 1, with 0 for none."""

    text: str
    is_number: bool
    table: int
    at_fault: bool
    role: str
    """At the top of a column of a list, what that column was taken for."""


@attrs.frozen
class Marked:
    """A sheet, the tables on it by their numbers among all, and any cell that a refusal names."""

    sheet: Sheet
    tables: dict[int, Entry]
    fault: Spot | None

    @property
    def name(self) -> str:
        """Its own, or its file's."""
        return self.sheet.name or PurePath(self.sheet.file).name

    @property
    def rows(self) -> list[int]:
        """Those to show: the first, and any round the fault or at the top of a table."""
        starts = [_corners(entry)[0][0] for entry in self.tables.values()][:20]
        return _shown(len(self.sheet.rows), _MOST_ROWS, [*starts, *(self.fault or ())[:1]])

    @property
    def columns(self) -> dict[int, str]:
        """Likewise, with their letters."""
        width = max((len(self.sheet.rows[row]) for row in self.rows), default=0)
        shown = _shown(width, _MOST_COLUMNS, [self.fault[1]] if self.fault else [])
        return {column: cell_name(0, column).removesuffix("1") for column in shown}

    @property
    def is_cut(self) -> bool:
        """Whether some cells are not shown."""
        return len(self.rows) < len(self.sheet.rows) or len(self.columns) >= _MOST_COLUMNS

    def remarks(self, table: Entry) -> list[str]:
        """What was made of a table's parts, less what the grid shows."""
        return [detail for detail in table.details if not _COLUMN.fullmatch(detail)]

    def grid(self) -> Iterator[tuple[int, list[Square]]]:
        """Each row's number and cells."""
        blocks, columns = list(enumerate(map(_corners, self.tables.values()), 1)), self.columns
        roles = {
            (_corners(entry)[0][0], _spot(named[1], "1")[1]): named[2]
            for entry in self.tables.values()
            for named in filter(None, map(_COLUMN.fullmatch, entry.details))
        }
        for row in self.rows:
            across = [(n, first[1], last[1]) for n, (first, last) in blocks if first[0] <= row <= last[0]]
            squares = []
            for column in columns:
                cell = self.sheet.cell(row, column)
                table = next((number for number, left, right in across if left <= column <= right), 0)
                text = text_of(cell)[:_MOST_LETTERS]
                squares.append(
                    Square(
                        text,
                        isinstance(cell, float),
                        table,
                        (row, column) == self.fault,
                        roles.get((row, column), ""),
                    )
                )
            yield row + 1, squares


def marked_sheets(reading: Reading) -> list[Marked]:
    """All that were opened. A problem file has none."""
    tables, found = list(enumerate(reading.notes.tables)), []
    for sheet in reading.notes.sheets:
        own = {n: entry for n, entry in tables if (entry.file, entry.sheet) == (sheet.file, sheet.name)}
        named = re.match(rf"{re.escape(sheet.where())}, cell {_CELL.pattern}", reading.refusal)
        found.append(Marked(sheet, own, named and _spot(*named.groups())))
    return found


def foremost(sheets: list[Marked]) -> int:
    """The number of the sheet that has the fault, or else of the first with a table."""
    return max(range(len(sheets)), key=lambda n: (bool(sheets[n].fault), bool(sheets[n].tables)), default=0)


def _shown(count: int, most: int, wanted: list[int]) -> list[int]:
    around = (near for one in wanted for near in range(max(one - 2, 0), min(one + 4, count)))
    return sorted({*range(min(count, most)), *around})


def _corners(entry: Entry) -> tuple[Spot, Spot]:
    corners = _CELL.findall(entry.cells)
    return _spot(*corners[0]), _spot(*corners[-1])


def _spot(letters: str, number: str) -> Spot:
    column = sum((ord(letter) - ord("A") + 1) * 26**place for place, letter in enumerate(letters[::-1]))
    return int(number) - 1, column - 1
