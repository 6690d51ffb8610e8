"""What numbers show by themselves: that one line sums the others, or that a chart holds distances."""

from collections.abc import Sequence

import numpy as np

from floorshift.files.reading.language.names import key_of
from floorshift.files.reading.language.numerals import Numeral, is_value, numeral
from floorshift.files.reading.schema import Role
from floorshift.files.reading.sheets import Cell
from floorshift.files.reading.table import Column, Table
from floorshift.layout.fields import Floats

GLANCE = 40
"""The rows, or the names, that are enough to judge by."""


def numbers_in(cells: Sequence[Cell]) -> Floats:
    """Cells as numbers, or 0. It refuses nothing, and takes 1,234 as the other cells suggest."""
    found = {c: numeral(c) if isinstance(c, str) else Numeral(c, c) for c in set(cells) if c is not None}
    read = {cell: ways[:2] for cell, ways in found.items() if ways}
    points, commas = (any(ways[other] is None for ways in read.values()) for other in (1, 0))
    values: dict[Cell, float] = {
        cell: max(point or 0, comma or 0, key=abs) if points == commas else (comma if commas else point) or 0
        for cell, (point, comma) in read.items()
    }
    numbers = np.array([values.get(cell, 0) for cell in cells], dtype=np.float64)
    return np.where(np.abs(numbers) < 1e100, numbers, 0)


def matrix_of(columns: Sequence[Column], most: int | None = None) -> Floats:
    """The numbers in the first rows of some columns, with a row for each."""
    return (
        numbers_in([cell for column in columns for cell in column.cells[:most]]).reshape(len(columns), -1).T
    )


def has_values(column: Column) -> bool:
    """Whether most of what a column holds is numbers or sizes."""
    cells = [cell for cell in dict.fromkeys(column.cells[:5000]) if cell is not None]
    return any(map(is_value, cells)) and 2 * sum(map(is_value, cells)) >= len(cells)


def adds_up(totals: Floats, parts: Floats, vouched: bool = False) -> bool:
    """Whether each total is the sum of its row of parts, and not by chance. One in five may be stale."""
    sums, terms = parts.sum(axis=1), np.count_nonzero(parts, axis=1)
    # Parts that were rounded after they were added may be out in their last digit.
    digits = next((d for d in range(6) if np.allclose(parts, parts.round(d), rtol=0, atol=1e-9)), 6)
    slack = np.minimum(terms * 0.5 * 10.0**-digits, np.abs(sums) / 100) + 1e-9
    agrees = np.abs(totals - sums) <= slack
    right = agrees & (terms > 0)
    if 4 * np.count_nonzero(~agrees) > right.sum() or not right.any():
        return False
    return bool(vouched or np.count_nonzero(right & (terms > 1)) > 1 or len(set(totals[right])) > 2)


def in_proportion(shares: Floats, sums: Floats) -> bool:
    """Whether some numbers are the others' shares or means, to within their rounding."""
    is_telling = len(set(sums)) > 3 and shares.sum() > 0 and sums.sum() > 0
    return bool(is_telling and np.allclose(shares / shares.sum(), sums / sums.sum(), rtol=0.02, atol=0.002))


def are_distances(square: Floats) -> bool:
    """Whether a chart has no gaps, is the same both ways, and offers no short cut through a third place."""
    upper, lower = np.triu(square, 1), np.tril(square, -1).T
    if len(square) < 4 or (upper.any() and lower.any() and not np.allclose(upper, lower)):
        return False
    chart = upper + upper.T if upper.any() else lower + lower.T
    apart = chart[~np.eye(len(chart), dtype=bool)]
    detours = (chart[:, :, None] + chart[None]).min(axis=1)
    # Measured distances are rounded. And numbers that are all much alike pass the test by default.
    return bool(apart.min() > 0 and (chart <= detours * 1.05).all() and apart.max() >= 1.4 * apart.min())


def is_full(square: Floats) -> bool:
    """Whether a chart has a number for every pair, at least one way."""
    return len(square) > 2 and bool((square + square.T + np.eye(len(square))).all())


def square_of(table: Table, values: Column | None = None) -> Floats:
    """The numbers between the first names of a chart or a list of pairs. It is empty for any other table."""
    origins, ends = table.one(Role.FROM), table.one(Role.TO)
    values = values or next(filter(has_values, table.all(Role.AMOUNT, None)), None)
    cells: list[tuple[Cell, Cell, Cell]]
    if origins and table.is_chart:
        columns, down = table.all(Role.DEPARTMENT)[: GLANCE + 1], origins.cells[: GLANCE + 1]
        cells = [(a, c.heading, cell) for c in columns for a, cell in zip(down, c.cells, strict=False)]
    elif origins and ends and values:
        cells = list(zip(origins.cells[:20_000], ends.cells, values.cells, strict=False))
    else:
        return np.zeros((0, 0))
    keys = dict.fromkeys(key_of(name) for *pair, _ in cells for name in pair)
    numbers = dict(zip(keys, range(GLANCE), strict=False))
    square = np.zeros((len(numbers), len(numbers)))
    for (one, other, _), value in zip(cells, numbers_in([cell for *_, cell in cells]), strict=True):
        if key_of(one) in numbers and key_of(other) in numbers:
            square[numbers[key_of(one)], numbers[key_of(other)]] = value
    return square
