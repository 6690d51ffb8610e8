"""The planner's own files, with what was made of each part marked on them."""

import contextlib
import functools
import re
from collections.abc import Iterator
from pathlib import PurePath
from typing import Any

from xlsxwriter.utility import xl_cell_to_rowcol, xl_col_to_name

from floorshift.editor.work.project import Project
from floorshift.files.reading import Reading
from floorshift.files.reading.notes import Entry, Part, label, span_name
from floorshift.files.reading.question import Answer
from floorshift.files.reading.schema import Kind
from floorshift.files.reading.sheets import Sheet, inputs_of, open_all, text_of
from floorshift.layout import InputError, fields
from floorshift.system.extras import require

_MOST_ROWS, _MOST_COLUMNS, _MOST_TABLES = 120, 40, 20


class Marked:
    """A sheet, the tables on it by their numbers among all, and any cell that a question is about."""

    def __init__(self, sheet: Sheet, reading: Reading) -> None:
        home, place = (sheet.file, sheet.name), reading.place
        self.sheet, self.name = sheet, sheet.name or PurePath(sheet.file).name
        self.tables = {n: one for n, one in enumerate(reading.tables) if (one.file, one.sheet) == home}
        self.is_read = any(table.kind != Kind.SKIP for table in self.tables.values())
        self.fault = place[2:4] if place and place[:2] == home else ()
        # The first cells are shown, and any round the fault or at the top of a table.
        tops = [table.span[0] for table in self.tables.values()][:_MOST_TABLES]
        self.rows = _shown(len(sheet.rows), _MOST_ROWS, [*tops, *self.fault[:1]])
        width = max((len(sheet.rows[row]) for row in self.rows), default=0)
        self.columns = {at: xl_col_to_name(at) for at in _shown(width, _MOST_COLUMNS, [*self.fault[1:]])}
        self.is_cut = len(self.rows) < len(sheet.rows) or len(self.columns) < width
        self.heads: dict[tuple[int, int], tuple[int, int]] = {}
        """At the head of each column, the numbers of its table, and of the column in that."""
        self._spans = list[tuple[int, tuple[int, ...]]]()
        for colour, (number, table) in enumerate(self.tables.items(), 1):
            self.heads |= {part.span[:2]: (number, at) for at, part in enumerate(table.parts)}
            unread = [*table.skipped, *(part.span for part in table.parts if part.role == "skip")]
            self._spans += [(0, span) for span in unread] + [(colour * (table.kind != Kind.SKIP), table.span)]

    def cells(self, row: int) -> Iterator[tuple[int, str, bool, int]]:
        """Each one's column, text, whether it is a number, and its table, from 1, or 0 if it was not read."""
        across = [(n, left, right) for n, (top, left, bottom, right) in self._spans if top <= row <= bottom]
        for column in self.columns:
            table = next((number for number, left, right in across if left <= column <= right), 0)
            yield column, text_of(cell := self.sheet.cell(row, column)), isinstance(cell, float), table


def shown_files(project: Project, wanted: int) -> dict[str, Any]:
    """The sheets, any drawing with what its layers hold, and which to show. The drawing counts last."""
    marked = [Marked(sheet, project.reading) for sheet in project.reading.sheets if not sheet.origins]
    drawing = None
    with contextlib.suppress(InputError):  # The reading has met the same, and says so.
        for source in open_all(inputs_of([one for one in project.files if is_dxf(one.name)]), None):
            drawing = _layers(source.name, source.data)
    ranks = [(bool(sheet.fault), False, sheet.is_read) for sheet in marked]
    ranks += [(False, True, True)] if drawing else []
    number = wanted if 0 <= wanted < len(ranks) else max(range(len(ranks)), key=ranks.__getitem__, default=0)
    stated = {name.lower(): kind for name, kind in project.answers.options.get("layer", {}).items()}
    held = [stated.get(one.name.lower(), one.certain and one.kind) for one in drawing[0]] if drawing else []
    return {"marked": marked, "drawing": drawing, "held": held, "number": number}


@functools.lru_cache(1)
def _layers(file: str, data: bytes) -> tuple[Any, ...]:
    """A CAD file's layers, their width and height, and what a layer may hold."""
    require("dxf", file, InputError)
    from floorshift.files.dxf.layers import KINDS, layers_in

    layers = layers_in(file, data)
    points = [(0, 0), *(point for layer in layers for line in layer.lines for point in line)]
    return layers, [*map(max, zip(*points, strict=True))], KINDS


def is_dxf(file: str) -> bool:
    """Whether this is a CAD file's name."""
    return file.lower().endswith(".dxf")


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
    words = f"{span_name(block[2])} of {label(sheet)}: {meaning}"
    # A whole table goes by its own name, which holds however many rows a newer file gives it.
    whole = (one.address for one in reading.tables if (one.file, one.sheet, one.span) == block)
    return Answer(words, {"tables": {next(whole, address): meaning}})


def without_flags(note: str) -> str:
    """The page has a setting for each flag that a note names."""
    return re.sub(r" \(--[^()]*\)", "", note)


def _shown(count: int, most: int, wanted: list[int]) -> list[int]:
    around = (near for one in wanted for near in range(max(one - 2, 0), min(one + 4, count)))
    return sorted({*range(min(count, most)), *around})
