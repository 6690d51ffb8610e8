"""Read today's floor as it is drawn in cells."""

import re
from collections import Counter
from collections.abc import Sequence
from typing import NamedTuple, NoReturn

from floorshift.files.reading.building.draft import Draft
from floorshift.files.reading.language.names import are_alike, key_of
from floorshift.files.reading.notes import label
from floorshift.files.reading.options import option
from floorshift.files.reading.question import QuestionError
from floorshift.files.reading.schema import Kind
from floorshift.files.reading.sheets import Cell, fault, text_of
from floorshift.files.reading.table import Table
from floorshift.layout import InputError
from floorshift.layout.cells.grid import cell_name
from floorshift.layout.fields import suggestion

_BLOCKED = re.compile(r"#+|x+|[■█×]|blocked|wall|pillar|column|aisle|stairs")
_EMPTY = re.compile(r"[-.–—_·0]|\(?(empty|free|spare|vacant)\)?")
_MEANING = re.compile(r"(= ?|is |means )?(an? )?(blocked|wall|pillar|column|empty|free|spare|vacant)\b")

Square = tuple[int, int]
"""A row and a column."""
Cells = dict[Square, Cell]


class Drawing(NamedTuple):
    """Locations are named from the drawing's own top left, which is at `corner` on the sheet."""

    table: Table
    rows: int
    columns: int
    corner: tuple[int, int]
    corner_is_sure: bool
    taken: dict[int, list[Square]]
    """The cells of each department, counted from the corner."""
    walls: dict[Square, str]
    """The blocked cells, each with the name of what stands there, if it has one."""

    @property
    def is_to_scale(self) -> bool:
        """Whether departments take several cells, and so have sizes."""
        return any(cells[1:] for cells in self.taken.values())

    @property
    def current(self) -> dict[int, str]:
        """Each department's location, if it takes one cell."""
        return {department: cell_name(*cells[0]) for department, cells in self.taken.items()}

    @property
    def blocked(self) -> list[str]:
        """The locations on which nothing may stand."""
        return [cell_name(*cell) for cell in self.walls]

    def refuse(self, square: Square, text: str) -> NoReturn:
        """Stop at a cell, counted from the corner."""
        place = self.table.block.place(self.corner[0] + square[0], self.corner[1] + square[1])
        raise QuestionError(place, text, self.table.needless())


def read_drawing(draft: Draft) -> Drawing | None:
    """The floor, if one is drawn."""
    tables = [t for t in draft.of(Kind.FLOOR) if any(_means(cell, draft) for cell in _cells(t).values())]
    if not tables:
        return None
    table = tables[0]
    for other in tables[1:]:
        other.ask(
            f"the floor is drawn both here and at {table.address}.",
            other.holding(Kind.SKIP, f"today's is at {table.address}"),
            table.holding(Kind.SKIP, "today's is here"),
        )
    cells = _without_remarks(_without_legend(_cells(table), draft), table, draft)
    top, left, bottom, right, ruled = _frame(cells, draft)
    sure = ruled or bool(draft.options.floor_corner) or (top, left) == (0, 0)
    drawing = Drawing(table, bottom - top + 1, right - left + 1, (top, left), sure, {}, {})
    for (row, column), cell in cells.items():
        if row >= top and column >= left:
            _place(drawing, cell, row, column, draft)
        elif draft.departments.find(cell) is not None and not ruled:
            outside = f"this is outside the floor that {option('floor_corner')} sets. Move it."
            drawing.refuse((row - top, column - left), outside)
    for department, places in drawing.taken.items():
        if places[1:] and (draft.options.floor or not _is_one_piece(places)):
            drawing.refuse(
                max(places),
                f'"{draft.departments.names[department]}" takes more than one cell. Give each one, '
                "or draw each to scale in one piece and give no --floor.",
            )
    for square, text in drawing.walls.items():
        # On a floor that is drawn to scale, anything else is an office or the like.
        if text and not (drawing.is_to_scale and not fault(text) and not _advice(text, draft)):
            advice = (
                _advice(text, draft) or "List it in a table of departments, or write # to block the cell."
            )
            drawing.refuse(square, fault(text) or f'"{text}" is not a department. {advice}')
    return drawing


def _advice(text: str, draft: Draft) -> str:
    advice = suggestion(text, draft.departments.names)
    return advice if advice.startswith("Did") else ""


def is_rectangle(places: Sequence[Square]) -> bool:
    """Whether these cells fill one."""
    rows, columns = zip(*places, strict=True)
    return bool(len(places) == (max(rows) - min(rows) + 1) * (max(columns) - min(columns) + 1))


def _is_one_piece(squares: Sequence[Square]) -> bool:
    reached, left = list(squares[:1]), set(squares[1:])
    for row, column in reached:
        near = left & {(row - 1, column), (row + 1, column), (row, column - 1), (row, column + 1)}
        reached += near
        left -= near
    return not left


def _cells(table: Table) -> Cells:
    block = table.block
    cells = {(row, column): cell for row in block.rows for column, cell in block.filled(row)}
    for top, left, bottom, right in block.sheet.merged:
        if (top, left) in cells and (bottom - top + 1) * (right - left + 1) < 10_000:
            merged = ((row, column) for row in range(top, bottom + 1) for column in range(left, right + 1))
            cells |= dict.fromkeys(merged, cells[top, left])
    return cells


def _means(cell: Cell, draft: Draft) -> bool:
    key = key_of(cell)
    return draft.departments.find(cell) is not None or bool(_BLOCKED.fullmatch(key) or _EMPTY.fullmatch(key))


def _without_legend(cells: Cells, draft: Draft) -> Cells:
    """Leave out a mark that is set off with its meaning beside it, as in "#", "blocked"."""
    legend = {place for place, cell in cells.items() if key_of(cell) in ("legend", "key")}
    for (row, column), cell in cells.items():
        meaning = cells.get((row, column + 1))
        explained = _MEANING.match(key_of(meaning)) and draft.departments.find(meaning) is None
        if explained and cell in ("#", "X", ".", "-") and (row, column - 1) not in cells:
            legend |= {(row, column), (row, column + 1)}
    kept = {place: cell for place, cell in cells.items() if place not in legend}
    return kept if any(_means(cell, draft) for cell in kept.values()) else cells


def _without_remarks(cells: Cells, table: Table, draft: Draft) -> Cells:
    """Leave out titles and remarks: text that is outside all that belongs to the floor, and not beside it."""
    rows, columns = zip(*(place for place, cell in cells.items() if _means(cell, draft)), strict=True)
    top, left, bottom, right = min(rows), min(columns), max(rows), max(columns)
    # A row of several names that touches the floor is more of it.
    spans = Counter(
        row for row, column in cells if left <= column <= right and table.block.sheet.cell(row, column)
    )
    top, bottom = top - (spans[top - 1] > 1), bottom + (spans[bottom + 1] > 1)
    kept = {}
    for (row, column), cell in cells.items():
        text = text_of(cell)
        within_rows = top <= row <= bottom and left - 1 <= column <= right + 1
        if within_rows or _is_ruler(text) or any(are_alike(text, name) for name in draft.departments.names):
            kept[row, column] = cell
        elif row >= top - 1 and len(text) < 25:
            draft.notes.skipped(f'"{text}" in {label(table.block.sheet)}')
    return kept


def _is_ruler(text: str) -> bool:
    return bool(re.fullmatch(r"[A-Z]{1,2}|\d{1,4}", text))


def _frame(cells: Cells, draft: Draft) -> tuple[int, int, int, int, bool]:
    """The floor's top, left, bottom and right, and whether letters across and numbers down mark them."""
    rows, columns = zip(*cells, strict=True)
    top, left, bottom, right = min(rows), min(columns), max(rows), max(columns)
    across = [text_of(cells.get((top, column))) for column in range(left + 1, right + 1)]
    down = [text_of(cells.get((row, left))) for row in range(top + 1, bottom + 1)]
    letters = [cell_name(0, column)[:-1] for column in range(len(across))]
    if (top, left) not in cells and _counts(down) and (across == letters or _counts(across)):
        return top + 1, left + 1, bottom, right, True
    if corner := draft.options.floor_corner:
        names = {
            cell_name(row, column): (row, column) for row in range(bottom + 1) for column in range(right + 1)
        }
        if corner.upper() not in names:
            raise InputError(f'{option("floor_corner")} is "{corner}". Give the drawing\'s top left cell.')
        top, left = names[corner.upper()]
    return top, left, bottom, right, False


def _counts(texts: Sequence[str]) -> bool:
    return bool(texts) and list(texts) == [str(number) for number in range(1, len(texts) + 1)]


def _place(drawing: Drawing, cell: Cell, row: int, column: int, draft: Draft) -> None:
    place = row - drawing.corner[0], column - drawing.corner[1]
    department = draft.departments.find(cell)
    if department is not None:
        drawing.taken.setdefault(department, []).append(place)
    elif not _EMPTY.fullmatch(key_of(cell)):
        drawing.walls[place] = "" if _BLOCKED.fullmatch(key_of(cell)) else text_of(cell)
