"""Read today's floor as it is drawn in cells."""

import re
from collections import Counter
from collections.abc import Sequence
from itertools import product
from typing import NamedTuple, NoReturn

from floorshift.files.reading.building.draft import Draft
from floorshift.files.reading.language.names import are_alike, guess, key_of
from floorshift.files.reading.language.numerals import is_serial
from floorshift.files.reading.notes import label
from floorshift.files.reading.options import option
from floorshift.files.reading.question import QuestionError
from floorshift.files.reading.schema import Kind
from floorshift.files.reading.sheets import Cell, fault, text_of
from floorshift.files.reading.table import Table
from floorshift.files.reading.words import is_typed
from floorshift.layout import InputError
from floorshift.layout.cells.grid import cell_name

_RULER = re.compile(r"[A-Z]{1,2}|\d{1,4}")
_LARGEST_MERGE = 10_000

Square = tuple[int, int]
"""A row and a column."""
Cells = dict[Square, Cell]


class Drawing(NamedTuple):
    """Locations are named from the drawing's own top left, which is at `corner` on the sheet."""

    table: Table
    rows: int
    columns: int
    corner: Square
    corner_is_sure: bool
    taken: dict[int, list[Square]]
    """The cells of each department, counted from the corner."""
    walls: dict[Square, str]
    """The blocked cells, each with the name of what stands there, if it has one."""

    @property
    def is_to_scale(self) -> bool:
        """Whether departments take several cells, and so have sizes."""
        return any(cells[1:] for cells in self.taken.values())

    def refuse(self, square: Square, text: str) -> NoReturn:
        """Stop at a cell, counted from the corner."""
        place = self.table.block.place(self.corner[0] + square[0], self.corner[1] + square[1])
        raise QuestionError(place, text, self.table.needless())


def read_drawing(draft: Draft) -> Drawing | None:
    """The floor, if one is drawn."""
    tables = [t for t in draft.of(Kind.FLOOR) if any(_means(cell, draft) for cell in t.block.cells())]
    if not tables:
        return None
    for other in tables[1:]:
        other.ask(f"the floor is drawn at {tables[0].address} too.", tables[0].needless("today's is here"))
    drawing, names = _framed(tables[0], _cells(tables[0], draft), draft), draft.departments.names
    for at, squares in drawing.taken.items():
        if min(map(min, squares)) < 0:
            drawing.refuse(squares[0], f"this is outside the floor that {option('floor_corner')} sets.")
        if squares[1:] and (draft.options.floor or not _is_one_piece(squares)):
            advice = "Give each one, or draw each to scale in one piece and give no --floor."
            drawing.refuse(max(squares), f'"{names[at]}" takes more than one cell. {advice}')
    for square, text in drawing.walls.items():
        # On a floor that is drawn to scale, anything else is an office or the like.
        if text and (fault(text) or guess(text, names) or not drawing.is_to_scale):
            advice = guess(text, names) or "List it in a table of departments, or write # to block the cell."
            drawing.refuse(square, fault(text) or f'"{text}" is not a department. {advice}')
    return drawing


def _means(cell: Cell, draft: Draft) -> bool:
    return cell in draft.departments or is_typed("blocked", cell) or is_typed("free", key_of(cell))


def _cells(table: Table, draft: Draft) -> Cells:
    """Those of the floor itself, and of any letters and numbers along its edges."""
    block = table.block
    cells = {(row, column): cell for row in block.rows for column, cell in block.filled(row)}
    for top, left, bottom, right in block.sheet.merged:
        if (top, left) in cells and (bottom - top + 1) * (right - left + 1) < _LARGEST_MERGE:
            cells |= dict.fromkeys(product(range(top, bottom + 1), range(left, right + 1)), cells[top, left])
    # A legend sets a mark off, with its meaning beside it, as in "#", "blocked".
    legend = {square for square, cell in cells.items() if key_of(cell) in ("legend", "key")}
    for (row, column), cell in cells.items():
        meaning, is_mark = cells.get((row, column + 1)), cell in ("#", "X", ".", "-")
        if is_mark and is_typed("legend", meaning) and meaning not in draft.departments:
            legend |= set() if (row, column - 1) in cells else {(row, column), (row, column + 1)}
    if any(_means(cells[square], draft) for square in cells.keys() - legend):
        cells = {square: cell for square, cell in cells.items() if square not in legend}
    return _without_remarks(cells, table, draft)


def _without_remarks(cells: Cells, table: Table, draft: Draft) -> Cells:
    """Leave out text that is outside all that belongs to the floor, and not beside it."""
    rows, columns = zip(*(square for square, cell in cells.items() if _means(cell, draft)), strict=True)
    top, left, bottom, right, sheet = min(rows), min(columns), max(rows), max(columns), table.block.sheet
    # A row of several names that touches the floor is more of it.
    spans = Counter(row for row, column in cells if left <= column <= right and sheet.cell(row, column))
    top, bottom, kept = top - (spans[top - 1] > 1), bottom + (spans[bottom + 1] > 1), Cells()
    for (row, column), cell in cells.items():
        text, is_within = text_of(cell), top <= row <= bottom and left - 1 <= column <= right + 1
        if is_within or _RULER.fullmatch(text) or any(are_alike(text, n) for n in draft.departments.names):
            kept[row, column] = cell
        elif row >= top - 1 and len(text) < 25:
            draft.notes.skipped(f'"{text}" in {label(sheet)}')
    return kept


def _framed(table: Table, cells: Cells, draft: Draft) -> Drawing:
    """The floor within its letters across and numbers down, or from a stated corner, or else all of it."""
    rows, columns = zip(*cells, strict=True)
    top, left, bottom, right = min(rows), min(columns), max(rows), max(columns)
    across = [cells.get((top, column)) for column in range(left + 1, right + 1)]
    down = [cells.get((row, left)) for row in range(top + 1, bottom + 1)]
    is_lettered = across == [table.block.column_name(column) for column in range(len(across))]
    is_ruled = (top, left) not in cells and is_serial(down) and (is_lettered or is_serial(across))
    if is_ruled:
        top, left = top + 1, left + 1
    elif corner := draft.options.floor_corner:
        squares = {cell_name(*square): square for square in product(range(bottom + 1), range(right + 1))}
        if corner.upper() not in squares:
            raise InputError(f'{option("floor_corner")} is "{corner}". Give the drawing\'s top left cell.')
        top, left = squares[corner.upper()]
    is_sure = is_ruled or bool(draft.options.floor_corner) or (top, left) == (0, 0)
    drawing = Drawing(table, bottom - top + 1, right - left + 1, (top, left), is_sure, {}, {})
    for (row, column), cell in cells.items():
        square, at = (row - top, column - left), draft.departments.find(cell)
        if at is not None and (min(square) >= 0 or not is_ruled):
            drawing.taken.setdefault(at, []).append(square)
        elif min(square) >= 0 and not is_typed("free", key_of(cell)):
            drawing.walls[square] = "" if is_typed("blocked", cell) else text_of(cell)
    return drawing


def _is_one_piece(squares: Sequence[Square]) -> bool:
    reached, left = list(squares[:1]), set(squares[1:])
    for row, column in reached:
        near = left & {(row - 1, column), (row + 1, column), (row, column - 1), (row, column + 1)}
        reached += near
        left -= near
    return not left
