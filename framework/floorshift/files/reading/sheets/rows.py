"""A row whose filled cells lie far apart, kept in memory that follows them."""

from collections.abc import Iterator, Sequence
from typing import Any

from floorshift.files.reading.sheets.sheet import Cell

WIDEST_GAP = 100
"""The longest run of blanks that a workbook's row holds cell by cell."""


class Spread(Sequence[Cell]):
    """Behaves as the tuple of all its cells would, but holds only those that are filled, by column."""

    def __init__(self, cells: dict[int, Cell], length: int) -> None:
        self.cells, self.length = cells, length

    def __len__(self) -> int:
        return self.length

    def __getitem__(self, index: Any) -> Any:
        columns = range(self.length)[index]
        if isinstance(columns, int):
            return self.cells.get(columns)
        if len(columns) <= WIDEST_GAP * len(self.cells):
            return tuple(map(self.cells.get, columns))
        return Spread(
            {columns.index(at): cell for at, cell in self.cells.items() if at in columns}, len(columns)
        )

    def __setitem__(self, column: int, cell: Cell) -> None:
        self.cells[column] = cell

    def __iter__(self) -> Iterator[Cell]:
        return map(self.cells.get, range(self.length))

    def __contains__(self, cell: object) -> bool:
        return self.count(cell) > 0

    def __eq__(self, other: object) -> bool:
        return isinstance(other, tuple | Spread) and (len(self), *filled_in(self)) == (
            len(other),
            *filled_in(other),
        )

    def count(self, cell: Any) -> int:
        """How many cells are this one, or are blank."""
        return [*self.cells.values()].count(cell) + (cell is None) * (self.length - len(self.cells))


def filled_in(cells: Sequence[Cell], first: int = 0) -> list[tuple[int, Cell]]:
    """The filled cells of a row, with their columns, counted from `first`."""
    if type(cells) is Spread:
        return [(first + at, cell) for at, cell in sorted(cells.cells.items()) if cell is not None]
    return [(at, cell) for at, cell in enumerate(cells, first) if cell is not None]
