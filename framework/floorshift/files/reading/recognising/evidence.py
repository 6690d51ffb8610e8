"""What numbers show by themselves: that one line sums the others, or that a chart holds distances."""

from collections.abc import Sequence

import numpy as np

from floorshift.files.reading.finding import Form, Table
from floorshift.files.reading.language.names import key_of
from floorshift.files.reading.language.numerals import Numeral, numeral
from floorshift.files.reading.language.roles import Role
from floorshift.files.reading.sheets import Sheet
from floorshift.layout.fields import Floats
from floorshift.layout.limits import MAX_NUMBER

GLANCE = 40
"""The rows, or the names, that are enough to judge by."""


def numbers_in(sheet: Sheet, rows: Sequence[int], columns: Sequence[int]) -> Floats:
    """Cells as numbers, or NaN. It refuses nothing, and takes 1,234 as the other cells suggest."""
    cells = [sheet.cell(row, column) for row in rows for column in columns]
    found = {c: numeral(c) if isinstance(c, str) else Numeral(c, c) for c in set(cells)}
    read = {cell: ways[:2] for cell, ways in found.items() if ways and ways[:2] != (None, None)}
    points, commas = (any(ways[other] is None for ways in read.values()) for other in (1, 0))
    values = {
        cell: max(point or 0, comma or 0, key=abs) if points == commas else comma if commas else point
        for cell, (point, comma) in read.items()
    }
    array = np.array(list(map(values.get, cells)), dtype=np.float64).reshape(len(rows), len(columns))
    return np.where(np.abs(array) <= MAX_NUMBER, array, np.nan)


def adds_up(totals: Floats, parts: Floats, vouched: bool = False) -> bool:
    """Whether each total is the sum of its row of parts, and not by chance. One in five may be stale."""
    totals, parts = np.nan_to_num(totals), np.nan_to_num(parts)
    sums, terms = parts.sum(axis=1), np.count_nonzero(parts, axis=1)
    # Parts that were rounded after they were added may be out in their last digit.
    digits = next((d for d in range(6) if np.allclose(parts, parts.round(d), rtol=0, atol=1e-9)), 6)
    slack = np.minimum(terms * 0.5 * 10.0**-digits, np.abs(sums) / 100) + 1e-9
    agrees = np.abs(totals - sums) <= slack
    right = agrees & (terms > 0)
    if 4 * np.count_nonzero(~agrees) > right.sum() or not right.any():
        return False
    return bool(vouched or np.count_nonzero(right & (terms > 1)) > 1 or len(set(totals[right])) > 2)


def follows_from(sent: Floats, received: Floats, numbers: Floats) -> bool:
    """Whether numbers are shares of what each department sends, receives or both, or are its balance."""
    numbers = np.nan_to_num(numbers)
    if (numbers < 0).any():
        return np.allclose(abs(numbers), abs(sent - received))
    if len(set(numbers)) < 3:
        return any(np.allclose(sums, numbers) and sums.any() for sums in (sent, received, sent + received))
    shares = (sums / sums.sum() for sums in (sent, received, sent + received) if sums.sum())
    return any(np.allclose(share * numbers.sum(), numbers, atol=numbers.max() / 50) for share in shares)


def are_distances(chart: Floats, least: int = 4) -> bool:
    """Whether a chart has no gaps, is the same both ways, and offers no short cut through a third place."""
    size = len(chart)
    chart = np.nan_to_num(chart[:GLANCE, :GLANCE])
    upper, lower = np.triu(chart, 1), np.tril(chart, -1).T
    if size < least or (upper.any() and lower.any() and not np.allclose(upper, lower)):
        return False
    chart = upper + upper.T if upper.any() else lower + lower.T
    apart = chart[~np.eye(len(chart), dtype=bool)]
    detours = (chart[:, :, None] + chart[None]).min(axis=1)
    # Measured distances are rounded. And numbers that are all much alike pass the test by default.
    return bool(apart.min() > 0 and (chart <= detours * 1.05).all() and apart.max() >= 1.4 * apart.min())


def square_of(table: Table) -> Floats:
    """The numbers between the first names of a chart or a list of pairs. It is empty for any other table."""
    sheet = table.sheet
    if table.form is Form.CHART:
        across = {key_of(heading.text): heading.column for heading in table.headings}
        down = dict(zip(map(key_of, table.names), table.rows, strict=False))
        names = [*(name for name in down if name not in across), *across][:GLANCE]
        # A triangle leaves out its first column or its last row. No cell is ever filled at this place.
        rows, columns = ([lines.get(name, 2**40) for name in names] for lines in (down, across))
        return numbers_in(sheet, rows, columns)
    ends = [h.column for role in (Role.FROM, Role.TO) for h in table.headings if h.role is role]
    others = [h.column for h in table.headings if h.role in (None, Role.AMOUNT)]
    if len(ends) != 2 or len(others) != 1 or len(table.rows) > 20_000:
        return np.zeros((0, 0))
    pairs = list(zip(*(map(key_of, sheet.column(table.rows, end)) for end in ends), strict=True))
    names = list(dict.fromkeys(name for pair in pairs for name in pair))[:GLANCE]
    rows_of = dict(zip(pairs, table.rows, strict=True))
    rows = [rows_of.get((one, other), 2**40) for one in names for other in names]
    return numbers_in(sheet, rows, others).reshape(len(names), len(names))
