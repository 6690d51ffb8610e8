"""A sheet seen another way: transposed, or with some of its cells left out."""

from collections import defaultdict
from collections.abc import Collection, Iterable, Iterator
from itertools import product

import attrs

from floorshift.files.reading.sheets import Cell, Sheet
from floorshift.layout.cells.grid import cell_name

Place = tuple[int, int]
"""A row and a column."""


class Transposed(Sheet):
    """Rows are read as columns, so that what serves for the one serves for the other."""

    def where(self, row: int | None = None, column: int = 0) -> str:
        """The cell as the file has it."""
        return super().where() if row is None else super().where(column, row)


def transposed(sheet: Sheet, places: Iterable[Place]) -> Sheet:
    """These cells of a sheet, with rows for columns."""
    filled: dict[int, dict[int, Cell]] = defaultdict(dict)
    for row, column in places:
        filled[column][row] = sheet.cell(row, column)
    rows: list[tuple[Cell, ...]] = [()] * (max(filled, default=-1) + 1)
    for row, cells in filled.items():
        rows[row] = tuple(map(cells.get, range(max(cells) + 1)))
    return Transposed(sheet.file, sheet.name, rows, hidden=sheet.hidden, notes=sheet.notes)


def on_file(sheet: Sheet, row: int, column: int) -> Place:
    """Where the file has a cell."""
    return (column, row) if isinstance(sheet, Transposed) else (row, column)


def block_name(first: Place, last: Place) -> str:
    """A block of cells as a spreadsheet names it: B2:G7."""
    return cell_name(*first) + (f":{cell_name(*last)}" if last != first else "")


def touching(places: Collection[Place], corners: bool = True) -> Iterator[list[Place]]:
    """The places, gathered with those that they touch."""
    steps = [step for step in product((-1, 0, 1), repeat=2) if corners or 0 in step]
    left = set(places)
    for start in (place for place in places if place in left):
        block = [start]
        left.remove(start)
        for row, column in block:
            near = left.intersection([(row + down, column + across) for down, across in steps])
            left -= near
            block += near
        yield sorted(block)


def parted(sheet: Sheet, rows: range, columns: Collection[int]) -> tuple[Sheet, Sheet]:
    """The sheet with only this block, and the sheet without it. Every cell keeps its place."""
    inside: list[tuple[Cell, ...]] = [()] * min(rows.stop, len(sheet.rows))
    outside = list(sheet.rows)
    for row in range(rows.start, len(inside)):
        cells = list(enumerate(sheet.rows[row]))
        inside[row] = tuple(cell if at in columns else None for at, cell in cells)
        outside[row] = tuple(None if at in columns else cell for at, cell in cells)
    return attrs.evolve(sheet, rows=inside), attrs.evolve(sheet, rows=outside)
