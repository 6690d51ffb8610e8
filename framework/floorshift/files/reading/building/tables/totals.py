"""Find the rows of a list that only add up other rows, whatever they are called."""

from collections import Counter
from collections.abc import Sequence
from itertools import chain

import numpy as np

from floorshift.files.reading.building.roster import Roster
from floorshift.files.reading.finding import Table
from floorshift.files.reading.language.names import is_total, key_of, plain
from floorshift.files.reading.language.numerals import BLANK_MARKS, is_word
from floorshift.files.reading.language.roles import Role
from floorshift.files.reading.recognising.evidence import numbers_in
from floorshift.files.reading.sheets import Cell, fault

_LABELS = (Role.PERIOD, Role.STEP, Role.NAME, Role.PRODUCT, Role.UNIT_COST, Role.LOAD_SIZE, Role.SKIP)


def total_rows(table: Table, keys: Sequence[int], dates: Sequence[int], known: Roster | None) -> set[int]:
    """`keys` and `dates` are the columns that say what a row is about, and `known` has the usual names."""
    sheet, rows = table.sheet, table.rows
    if not keys:
        return {row for row in rows if any(is_total(sheet.cell(row, at)) for at in dates)}
    lines = {column: sheet.column(rows, column) for column in (*keys, *dates)}
    mentions = {column: Counter(cells) for column, cells in lines.items()}
    worded, suspects = set[int](), set[int]()
    for column, cells in lines.items():
        signs = {cell for cell in mentions[column] if _is_blank(cell) or is_total(cell)}
        for index in (index for index, cell in enumerate(cells) if cell in signs) if signs else ():
            (worded if is_total(cells[index]) or _says_total(table, rows[index], keys) else suspects).add(
                index
            )

    def is_new(name: Cell) -> bool:
        if known is not None:
            return known.find(name) is None
        return _is_blank(name) or (is_word(name) and sum(mentions[at][name] for at in keys) <= len(keys))

    # With a blank for its first name only, a row may just continue the one above.
    suspects = {i for i in suspects if _is_blank(lines[keys[-1]][i]) or is_new(lines[keys[-1]][i])}
    for index in {0, len(rows) - 1} if len(rows) > 3 else ():
        names = [lines[at][index] for at in keys]
        if all(map(is_new, names)) and (known is not None or len(keys) > 1 == len(set(map(key_of, names)))):
            suspects.add(index)
    # Rows that have all their names are totals only together.
    is_paired = len(keys) == 2 and Role.TO in table.roles and len(rows) < 20_000
    labelled = _labelled(lines[keys[0]], lines[keys[1]]) if is_paired else set()
    sums = _sums(table, [*lines], sorted((suspects | labelled) - worded), worded)
    if not labelled <= sums | worded:
        sums = _sums(table, [*lines], sorted(suspects - worded), worded)
    return {rows[index] for index in worded | sums}


def _is_blank(cell: Cell) -> bool:
    return cell is None or (cell in BLANK_MARKS and not str(cell).isalpha())


def _says_total(table: Table, row: int, keys: Sequence[int]) -> bool:
    cells = [cell for _, cell in table.cells(row) if isinstance(cell, str)]
    is_nameless = row == table.rows[-1] and not any(table.sheet.cell(row, at) for at in keys)
    words = any(is_total(word) or word.startswith(("total ", "subtotal ")) for word in map(plain, cells))
    return words or (is_nameless and any(map(fault, cells)))


def _labelled(firsts: Sequence[Cell], seconds: Sequence[Cell]) -> set[int]:
    """Subtotals that share a label. It goes with each origin, or with names that no flow has."""
    pairs = list(zip(firsts, seconds, strict=True))
    distinct = set(pairs)
    for label in dict.fromkeys([*pairs[-1], *pairs[-2], *pairs[0]] if pairs[3:] else ()):
        own = {pair for pair in distinct if label in pair}
        partners, rest = set(chain(*own)) - {label}, distinct - own
        names = set(chain.from_iterable(rest))
        is_apart = partners.isdisjoint(names) and len(names) < 2 * len(rest)
        is_with_each = len(partners) > 2 and partners == set(dict(rest))
        if len(rest) > len(partners) and (is_apart or is_with_each):
            return {index for index, pair in enumerate(pairs) if pair in own}
    return set()


def _sums(table: Table, keys: Sequence[int], suspects: list[int], worded: set[int]) -> set[int]:
    """The suspects that sum the rows since the last total, or those up to the next, or all."""
    if not suspects:
        return set()
    columns = [h.column for h in table.headings if h.column not in keys and h.role not in _LABELS]
    numbers = numbers_in(table.sheet, table.rows, columns)
    data = np.nan_to_num(numbers)
    breaks = sorted({-1, *suspects, *worded, len(data)})
    data[breaks[1:-1]] = 0
    running = np.concatenate([np.zeros((1, len(columns))), data.cumsum(axis=0)])
    found = set()
    for before, index, after in zip(breaks, breaks[1:], breaks[2:], strict=False):
        sums = [running[index] - running[before + 1], running[after] - running[index + 1], running[-1]]
        agree = np.isclose(sums, numbers[index], rtol=1e-4) & (numbers[index] != 0)
        if 2 * agree.sum(axis=1).max() > np.count_nonzero(~np.isnan(numbers[index])) - 1 and agree.any():
            found.add(index)
    return found
