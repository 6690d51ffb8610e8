"""Divide into tables the cells that stand under no heading that is known."""

from collections.abc import Iterator, Sequence
from itertools import pairwise

import attrs

from floorshift.files.reading.finding.table import Table
from floorshift.files.reading.language.kinds import Kind, kinds_in
from floorshift.files.reading.language.numerals import is_nothing, is_number, is_word
from floorshift.files.reading.language.periods import is_period
from floorshift.files.reading.sheets import text_of

_MOST_TITLES = 5
_OF_NAMES = {Kind.FLOOR, Kind.BLOCKED, Kind.DEPARTMENTS}


def titles(block: Table, rows: Sequence[int]) -> list[str]:
    """The last few of these rows as lines of text, nearest first."""
    lines = ([text_of(cell) for _, cell in block.cells(row)] for row in rows[: -_MOST_TITLES - 1 : -1])
    return [" ".join(cells) for cells in lines if len(cells) <= 3 or not any(map(is_number, cells))]


def tables(block: Table) -> Iterator[Table]:
    """The tables in a run of loose rows. Lines of text divide them, except where names are the data."""
    above: list[int] = []
    rows: list[int] = []
    of_names = any(_OF_NAMES.intersection(kinds_in(caption)) for caption in block.captions)
    for row in block.rows:
        cells = [cell for _, cell in block.cells(row)]
        text = " ".join(map(text_of, cells))
        named = kinds_in(text) if len(cells) == 1 else ()
        if named or (not of_names and _is_line(block, row, cells, text) and not _is_due(block, rows, row)):
            if rows:
                yield from _pieces(block, above, rows)
                above, rows = [], []
            above.append(row)
            of_names = bool(_OF_NAMES.intersection(named))
        else:
            rows.append(row)
    if rows:
        yield from _pieces(block, above, rows)


def _is_line(block: Table, row: int, cells: list[str | float | None], text: str) -> bool:
    if len(cells) == 1:
        return is_word(cells[0]) or (is_period(text) and block.sheet.cell(row, block.left) is not None)
    # Spaces cut a title into words.
    return block.sheet.separator == " " and is_word(cells[0]) and (is_period(text) or text.startswith("#"))


def _is_due(block: Table, rows: Sequence[int], row: int) -> bool:
    """Whether a lone name follows on down the side of a chart that still has more columns than rows."""
    if rows[-1:] != [row - 1]:
        return False
    (side, _), *others = block.cells(row)
    across = [column for column, _ in block.cells(rows[0]) if column > side]
    down = block.sheet.column(rows[1:], side)
    is_chart = (
        all(map(is_word, down)) if down else len(across) > 2 and block.sheet.cell(rows[0], side) is None
    )
    return not others and len(rows) <= len(across) and is_chart


def _pieces(block: Table, above: list[int], rows: list[int]) -> Iterator[Table]:
    """One table or, if the rows are squares of numbers one under another, a table for each square."""
    columns = [column for row in rows for column, _ in block.cells(row)]
    whole = attrs.evolve(block, left=min(columns), right=max(columns) + 1, rows=rows)
    whole.titles, whole.remarks = titles(block, above), []
    size = whole.right - whole.left
    numeric = [row for row in rows if not any(is_word(cell) for _, cell in block.cells(row))]
    squares = [numeric[start : start + size] for start in range(0, len(numeric), size)]
    spaced = all(lower[0] > upper[-1] + 1 for upper, lower in pairwise(squares))
    diagonals = (block.sheet.cell(row, whole.left + at % size) for at, row in enumerate(rows))
    fits = size > 1 and numeric == rows and len(rows) > size == len(squares[-1])
    if fits and (spaced or (size > 3 and all(map(is_nothing, diagonals)))):
        for square in squares:
            yield attrs.evolve(whole, rows=square)
    else:
        yield whole
