"""Fill a sheet cell by cell, in memory that follows the filled cells and not the farthest of them."""

import math
from bisect import bisect_left, bisect_right
from collections.abc import Iterator, Sequence

from floorshift.files.reading.sheets import rows
from floorshift.files.reading.sheets.sheet import UNCALCULATED, Allowance, Cell, Sheet, Span
from floorshift.layout.cells.grid import cell_name


def number(value: str | float) -> Cell:
    """A workbook's number as a cell. A spreadsheet shows one that is not finite as an error."""
    return found if math.isfinite(found := float(value)) else "#NUM!"


class Filling:
    """A row is kept as far as its last filled cell, and all the blank rows are one."""

    def __init__(self, allowance: Allowance, name: str) -> None:
        self.merged: list[Span] = []
        self._allowance, self._name = allowance, name
        self._rows: dict[int, list[Cell] | rows.Spread] = {}
        self._repeats: dict[int, int] = {}
        self._stand_ins: list[tuple[int, int]] | None = []
        self._height = 0

    def put(self, row: int, column: int, cell: Cell) -> None:
        """Set a cell. They may come in any order."""
        cells = self._rows.get(row)
        if type(cells) is list and column == len(cells) and self._allowance.cells:  # Nearly every cell.
            self._allowance.cells -= 1
            cells.append(cell)
            return
        if cells is None:
            self._allowance.spend(self._name, 0, max(0, row + 1 - self._height), (row, column))
            cells, self._height = self._rows.setdefault(row, []), max(self._height, row + 1)
        gap = column - len(cells)
        if gap < 0:
            if cells[column] not in (None, cell):
                raise ValueError(f'cell {cell_name(row, column)} of sheet "{self._name}" has two values')
            cells[column] = cell
            return
        self._allowance.spend(self._name, gap + 1, 0, (row, column))
        if gap or not isinstance(cells, list):
            self._lengthened(row, column + 1)[column] = cell
        else:
            cells.append(cell)

    def repeat(self, row: int, column: int, cell: Cell, down: int, across: int) -> None:
        """Set a block of cells to one value. Those of a row come from left to right, and are equally tall."""
        bottom, right = row + down - 1, column + across - 1
        more = (right + 1 - len(self._rows.get(row, ()))) * down
        self._allowance.spend(self._name, more, max(0, bottom + 1 - self._height), (bottom, right))
        self._height = max(self._height, bottom + 1)
        if down > 1:
            self._repeats[row] = down
        cells = self._lengthened(row, column + 1)
        cells[column] = cell
        if isinstance(cells, list):
            cells += [cell] * (across - 1)
        else:
            cells.cells |= dict.fromkeys(range(column, right + 1), cell)
            cells.length = right + 1

    def note_formula(self, row: int, column: int, may_stand_in: bool) -> None:
        """Libraries that cannot calculate write 0 for every formula. One true value clears them all."""
        if not may_stand_in:
            self._stand_ins = None
        elif self._stand_ins is not None:
            self._stand_ins.append((row, column))

    def sheet(self, hidden: bool) -> Sheet:
        """The sheet, once all its cells are set."""
        lines: list[Sequence[Cell]] = [()] * self._height
        for row, column in self._stand_ins or ():
            self._rows[row][column] = UNCALCULATED
        covered = [*self._covered()]
        for row, column in covered:
            self._rows[row][column] = None
        while self._rows:
            row, cells = self._rows.popitem()
            lines[row] = tuple(cells) if isinstance(cells, list) else cells
        for row, count in self._repeats.items():
            lines[row : row + count] = [lines[row]] * count
        notes = [
            f'Skipped what merged cells hide on sheet "{self._name}", as in {cell_name(*place)}.'
            for place in covered[:1]
        ]
        return Sheet(self._allowance.file, self._name, lines, self.merged, hidden, notes=tuple(notes))

    def _lengthened(self, row: int, length: int) -> list[Cell] | rows.Spread:
        cells = self._rows.setdefault(row, [])
        if not isinstance(cells, list):
            cells.length = length
        elif length - len(cells) - 1 > rows.WIDEST_GAP:
            cells = self._rows[row] = rows.Spread(dict(rows.filled_in(cells)), length)
        else:
            cells += [None] * (length - len(cells))
        return cells

    def _covered(self) -> Iterator[tuple[int, int]]:
        """Merging may leave old values under the one that shows."""
        filled = sorted(self._rows) if self.merged else []
        for top, left, bottom, right in self.merged:
            shown = [None, *self._rows.get(top, [])[left : left + 1]]
            for row in filled[bisect_left(filled, top) : bisect_right(filled, bottom)]:
                cells = self._rows[row][left : right + 1]
                self._allowance.spend(self._name, len(cells) or 1, 0, (row, left))  # Merges may overlap.
                yield from (
                    (row, column) for column, cell in rows.filled_in(cells, left) if cell not in shown
                )
