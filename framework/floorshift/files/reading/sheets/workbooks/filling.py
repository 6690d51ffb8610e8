"""Make a sheet from the values that a library reads, row by row and within the limits."""

import math
from collections.abc import Iterator, Mapping, Sequence
from itertools import repeat

from floorshift.files.reading.sheets.sheet import UNCALCULATED, Allowance, Cell, Sheet, Span, fault, tidy
from floorshift.layout import InputError
from floorshift.layout.cells.grid import cell_name


def cell_of(value: object) -> Cell:
    """A workbook's value as a cell. A spreadsheet shows a number that is not finite as an error."""
    if isinstance(value, float) and not math.isfinite(value):
        return "#NUM!"
    return tidy(value)


def error_cell(code: str) -> str:
    """The cell for an error with this code, in a form that `fault` knows."""
    return code.strip() if fault(code.strip()) else "#N/A"


def locked(file: str) -> InputError:
    """The refusal of a workbook that is encrypted."""
    return InputError(f"{file}: the workbook has a password. Save a copy without one.")


class Filling:
    """A sheet that is being read. A row is kept as far as its last filled cell."""

    def __init__(self, allowance: Allowance, name: str, hidden: bool) -> None:
        self._allowance, self._name, self._hidden = allowance, name, hidden
        self._rows: list[Sequence[Cell]] = []
        self._stand_ins: list[tuple[int, int]] | None = []
        self.merged: list[Span] = []
        self.hidden_rows: list[range] = []
        self.hidden_columns: list[range] = []

    def add(self, row: int, cells: Mapping[int, Cell], times: int = 1) -> None:
        """Add a row, or several that are alike, from the filled cells by their columns."""
        if not cells:
            return
        if row < len(self._rows):
            raise ValueError(f'row {row + 1} of sheet "{self._name}" is out of order')
        height, width = row + times, max(cells) + 1
        self._allowance.spend(self._name, times * width, height - len(self._rows), (height - 1, width - 1))
        self._rows += repeat((), row - len(self._rows))
        self._rows += repeat(tuple(map(cells.get, range(width))), times)

    def note_formula(self, row: int, column: int, may_stand_in: bool) -> None:
        """Libraries that cannot calculate write 0 for every formula. One true value clears them all."""
        if not may_stand_in:
            self._stand_ins = None
        elif self._stand_ins is not None:
            self._stand_ins.append((row, column))

    def sheet(self) -> Sheet:
        """The sheet, once all its rows are added."""
        covered = [*self._covered()]
        self._replace(self._stand_ins or [], UNCALCULATED)
        self._replace(covered, None)
        for top, left, bottom, _ in self.merged:  # A cell merged down speaks for each of its rows.
            if top < min(bottom, len(self._rows) - 1) and left < len(self._rows[top]):
                self._replace(
                    [(row, left) for row in range(len(self._rows))[top : bottom + 1]], self._rows[top][left]
                )
        notes = [
            f'Skipped what merged cells hide on sheet "{self._name}", as in {cell_name(*place)}.'
            for place in covered[:1]
        ]
        return Sheet(
            self._allowance.file,
            self._name,
            self._rows,
            self.merged,
            self._hidden,
            notes=tuple(notes),
            hidden_rows=_below(len(self._rows), self.hidden_rows),
            hidden_columns=_below(max(map(len, self._rows), default=0), self.hidden_columns),
        )

    def _replace(self, places: list[tuple[int, int]], cell: Cell) -> None:
        changed = {row: list(self._rows[row]) for row in {row for row, _ in places}}
        for row, column in places:
            changed[row] += [None] * (column + 1 - len(changed[row]))
            changed[row][column] = cell
        for row, cells in changed.items():
            self._rows[row] = tuple(cells)

    def _covered(self) -> Iterator[tuple[int, int]]:
        """Merging may leave old values under the one that shows."""
        for top, left, bottom, right in self.merged:
            block = [cells[left : right + 1] for cells in self._rows[top : bottom + 1]]
            self._allowance.spend(self._name, len(block) + sum(map(len, block)))  # Merges may overlap.
            for row, cells in enumerate(block, top):
                shown = (None, *block[0][:1])
                yield from ((row, column) for column, cell in enumerate(cells, left) if cell not in shown)


def _below(end: int, runs: list[range]) -> frozenset[int]:
    return frozenset(at for run in runs for at in range(run.start, min(run.stop, end)))
