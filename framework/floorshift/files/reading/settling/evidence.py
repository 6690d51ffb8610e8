"""What numbers show by themselves: that one line sums the others, or that a chart holds distances."""

from collections.abc import Sequence
from itertools import repeat
from operator import itemgetter

import numpy as np

from floorshift.files.reading.language.names import key_of
from floorshift.files.reading.language.numerals import Numeral, numeral
from floorshift.files.reading.schema import Role
from floorshift.files.reading.sheets import Cell
from floorshift.files.reading.table import GLANCE, Column, Table
from floorshift.layout.fields import Floats


def numbers_in(cells: Sequence[Cell]) -> Floats:
    """Cells as numbers, or 0. It refuses nothing, and takes 1,234 as the other cells suggest."""
    ways = {c: numeral(c) if isinstance(c, str) else Numeral(c, c) for c in set(cells) if c is not None}
    read = {cell: way[:2] for cell, way in ways.items() if way}
    points, commas = (any(way[other] is None for way in read.values()) for other in (1, 0))
    pick = (lambda way: max(way[0] or 0, way[1] or 0, key=abs)) if points == commas else itemgetter(commas)
    values: dict[Cell, float] = {cell: pick(way) or 0 for cell, way in read.items()}
    numbers = np.array([values.get(cell, 0) for cell in cells], dtype=np.float64)
    return np.where(np.abs(numbers) < 1e100, numbers, 0)


def matrix_of(columns: Sequence[Column], most: int | None = None) -> Floats:
    """The numbers in the first rows of some columns, with a row for each."""
    cells = [cell for column in columns for cell in column.cells[:most]]
    return numbers_in(cells).reshape(len(columns), -1).T


def adds_up(totals: Floats, parts: Floats, vouched: bool = True) -> bool:
    """Whether each total is the sum of its row of parts, and not by chance. One in five may be stale."""
    sums, terms = parts.sum(axis=1), np.count_nonzero(parts, axis=1)
    # Parts that were rounded after they were added may be out in their last digit.
    digits = next((d for d in range(6) if np.allclose(parts, parts.round(d), rtol=0, atol=1e-9)), 6)
    agrees = np.abs(totals - sums) <= np.minimum(terms * 0.5 * 10.0**-digits, np.abs(sums) / 100) + 1e-9
    right = agrees & (terms > 0)
    is_telling = vouched or np.count_nonzero(right & (terms > 1)) > 1 or len(set(totals[right])) > 2
    return bool(is_telling and right.any() and 4 * np.count_nonzero(~agrees) <= right.sum())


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
    apart, detours = chart[~np.eye(len(chart), dtype=bool)], (chart[:, :, None] + chart[None]).min(axis=1)
    # Measured distances are rounded. And numbers that are all much alike pass the test by default.
    return bool(apart.min() > 0 and (chart <= detours * 1.05).all() and apart.max() >= 1.4 * apart.min())


def is_full(square: Floats) -> bool:
    """Whether a chart has a number for every pair, at least one way."""
    return len(square) > 2 and bool((square + square.T + np.eye(len(square))).all())


def square_of(table: Table, role: Role = Role.AMOUNT) -> Floats:
    """The numbers between the first names of a chart or a list of pairs. It is empty for any other table."""
    origins, cells = table[Role.FROM].cells, list[tuple[Cell, Cell, Cell]]()
    if table.is_chart:
        for column in table.all(Role.DEPARTMENT)[: GLANCE + 1]:
            cells += zip(origins[: GLANCE + 1], repeat(column.heading), column.cells, strict=False)
    elif table.one(Role.TO) and (given := [c for c in table.all(role) + table.all(None) if c.has_values]):
        cells += zip(origins[:20_000], table[Role.TO].cells, given[0].cells, strict=False)
    keys = dict.fromkeys(key_of(name) for *pair, _ in cells for name in pair)
    numbers = dict(zip(keys, range(GLANCE), strict=False))
    square = np.zeros((len(numbers), len(numbers)))
    for (one, other, _), value in zip(cells, numbers_in([cell for *_, cell in cells]), strict=True):
        if key_of(one) in numbers and key_of(other) in numbers:
            square[numbers[key_of(one)], numbers[key_of(other)]] = value
    return square
