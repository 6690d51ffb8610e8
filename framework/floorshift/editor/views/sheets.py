"""The planner's own sheets, with what was made of each part marked on them."""

import re
from collections.abc import Iterator
from pathlib import PurePath
from typing import NamedTuple

import attrs
from xlsxwriter.utility import xl_cell_to_rowcol

from floorshift.files.reading import Reading
from floorshift.files.reading.notes import Entry, Part, label, span_name
from floorshift.files.reading.question import Answer
from floorshift.files.reading.schema import Kind
from floorshift.files.reading.sheets import Sheet, text_of
from floorshift.layout import InputError, fields
from floorshift.layout.cells.grid import cell_name

_MOST_ROWS, _MOST_COLUMNS, _MOST_LETTERS = 120, 40, 120
_FLAG = re.compile(r" \(--[^()]*\)")


class Square(NamedTuple):
    """A cell as it is shown. `table` counts the tables of its sheet from 1, with 0 if it was not read."""

    name: str
    text: str
    is_number: bool
    table: int
    at_fault: bool
    part: tuple[int, int] | None
    """At the head of a table's column, the numbers of that table among all, and of the column in it."""


@attrs.frozen
class Marked:
    """A sheet, the tables on it by their numbers among all, and any cell that a question is about."""

    sheet: Sheet
    tables: dict[int, Entry]
    fault: tuple[int, int] | None

    @property
    def name(self) -> str:
        """Its own, or its file's."""
        return self.sheet.name or PurePath(self.sheet.file).name

    @property
    def is_read(self) -> bool:
        """Whether any of it counts."""
        return any(table.kind != Kind.SKIP for table in self.tables.values())

    @property
    def rows(self) -> list[int]:
        """Those to show: the first, and any round the fault or at the top of a table."""
        starts = [table.span[0] for table in self.tables.values()][:20]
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

    def grid(self) -> Iterator[tuple[int, list[Square]]]:
        """Each row's number and cells."""
        tables, columns = self.tables, self.columns
        heads = {part.span[:2]: (n, at) for n in tables for at, part in enumerate(tables[n].parts)}
        read = [(n, one.span) for n, one in enumerate(tables.values(), 1) if one.kind != Kind.SKIP]
        skipped = [part.span for one in tables.values() for part in one.parts if part.role == "skip"]
        skipped += [span for one in tables.values() for span in one.skipped]
        for row in self.rows:
            spans = [(0, span) for span in skipped] + read
            across = [(n, left, right) for n, (top, left, bottom, right) in spans if top <= row <= bottom]
            squares = []
            for column in columns:
                cell, spot = self.sheet.cell(row, column), (row, column)
                table = next((number for number, left, right in across if left <= column <= right), 0)
                shown = cell_name(*spot), text_of(cell)[:_MOST_LETTERS], isinstance(cell, float)
                squares.append(Square(*shown, table, spot == self.fault, heads.get(spot)))
            yield row + 1, squares


def marked_sheets(reading: Reading) -> list[Marked]:
    """All that were opened. A problem file has none."""
    tables, place, found = list(enumerate(reading.tables)), reading.place, []
    for sheet in reading.sheets:
        own = {n: entry for n, entry in tables if (entry.file, entry.sheet) == (sheet.file, sheet.name)}
        found.append(
            Marked(sheet, own, place[2:] if place and place[:2] == (sheet.file, sheet.name) else None)
        )
    return found


def foremost(sheets: list[Marked]) -> int:
    """The number of the sheet that has the fault, or else of the first that was read."""
    return max(range(len(sheets)), key=lambda n: (bool(sheets[n].fault), sheets[n].is_read), default=0)


def roles_for(table: Entry, part: Part) -> list[str]:
    """What a column could be taken for, beginning with what it is."""
    return list(dict.fromkeys([part.role, *map(str, Kind(table.kind).roles), "skip"]))


def naming(reading: Reading, sheet: Sheet, cells: str, kind: str, transposed: bool) -> Answer:
    """That a block such as B2:G7 is a table of this kind, in words and as options."""
    if not re.fullmatch(r"[A-Z]{1,3}[1-9]\d* ?: ?[A-Z]{1,3}[1-9]\d*", cells.upper()):
        raise InputError("Drag over a block of cells, or type its corners, as in B2:G7.")
    rows, columns = zip(*(xl_cell_to_rowcol(cell.strip()) for cell in cells.upper().split(":")), strict=True)
    block = sheet.file, sheet.name, (min(rows), min(columns), max(rows), max(columns))
    options = reading.naming(*block, fields.member("kind", kind, [*Kind], "kind"), transposed)
    ((address, meaning),) = options["tables"].items()
    # A whole table goes by its own name, which holds however many rows a newer file gives it.
    address = next(
        (one.address for one in reading.tables if (one.file, one.sheet, one.span) == block), address
    )
    return Answer(f"{span_name(block[2])} of {label(sheet)}: {meaning}", {"tables": {address: meaning}})


def without_flags(note: str) -> str:
    """The page has a setting for each flag that a note names."""
    return _FLAG.sub("", note)


def _shown(count: int, most: int, wanted: list[int]) -> list[int]:
    around = (near for one in wanted for near in range(max(one - 2, 0), min(one + 4, count)))
    return sorted({*range(min(count, most)), *around})
