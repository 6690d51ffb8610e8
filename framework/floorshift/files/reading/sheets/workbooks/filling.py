"""Make a sheet from the values that a library reads, row by row and within the limits."""

import math
from collections.abc import Mapping, Sequence
from itertools import repeat

from floorshift.files.reading.sheets.sheet import UNCALCULATED, Allowance, Cell, Sheet, Span, fault, tidy
from floorshift.layout import InputError
from floorshift.layout.cells.grid import cell_name


def cell_of(value: object) -> Cell:
    """A workbook's value as a cell. A spreadsheet shows a number that is not finite as an error."""
    return "#NUM!" if isinstance(value, float) and not math.isfinite(value) else tidy(value)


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
        self.merged: list[Span] = []
        self.hidden_rows, self.hidden_columns = list[range](), list[range]()
        self.formulas: dict[tuple[int, int], bool] = {}
        """Whether each may be the 0 that libraries write, which cannot calculate. One value clears all."""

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

    def sheet(self) -> Sheet:
        """The sheet. A cell merged down speaks for each of its rows, and old values under it are gone."""
        rows, covered = self._rows, list[str]()
        for row, column in self.formulas if all(self.formulas.values()) else ():
            rows[row] = (*rows[row][:column], UNCALCULATED, *rows[row][column + 1 :])
        for top, left, bottom, right in (span for span in self.merged if 0 <= span[0] < len(rows)):
            shown = next(iter(rows[top][left:]), None)
            for row in range(top, min(bottom + 1, len(rows))):
                before, under, after = rows[row][:left], rows[row][left : right + 1], rows[row][right + 1 :]
                self._allowance.spend(self._name, 1 + len(under))  # Merges may overlap.
                covered += (cell_name(row, n) for n, c in enumerate(under, left) if c not in (None, shown))
                kept = [shown, *(old if old == shown else None for old in under[1:])]
                if under or shown is not None:
                    self._allowance.spend(self._name, left + len(after))
                    rows[row] = (*before, *[None] * (left - len(before)), *kept, *after)
        notes = [f'Skipped what merged cells hide on sheet "{self._name}", as in {c}.' for c in covered[:1]]
        width = max(map(len, rows), default=0)
        hidden = _below(len(rows), self.hidden_rows), _below(width, self.hidden_columns)
        return Sheet(self._allowance.file, self._name, rows, self.merged, self._hidden, "", notes, *hidden)


def _below(end: int, runs: list[range]) -> frozenset[int]:
    return frozenset(at for run in runs for at in range(run.start, min(run.stop, end)))
