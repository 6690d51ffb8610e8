"""Read the numbers between pairs of names, from a chart or from a list."""

from collections import defaultdict
from collections.abc import Callable, Iterator, Sequence
from typing import NamedTuple

import attrs
import numpy as np

from floorshift.files.reading.building.draft import Draft
from floorshift.files.reading.building.roster import Indices, Roster
from floorshift.files.reading.language.names import key_of
from floorshift.files.reading.language.numerals import is_nothing, is_word
from floorshift.files.reading.question import THEY_DIFFER, QuestionError
from floorshift.files.reading.schema import Kind, Role
from floorshift.files.reading.sheets import text_of
from floorshift.files.reading.table import Column, Spot, Table
from floorshift.layout.fields import Floats

Reader = Callable[[Column], Floats]
"""The numbers in a column, with NaN for a blank."""


class Pairs(NamedTuple):
    """The cells of a table that are filled in for one period, or for no period in particular."""

    table: Table
    period: str | None
    origins: Indices
    destinations: Indices
    values: Floats
    rows: Indices
    """Where each value stands, to point at it."""


def pairs_in(kind: Kind, draft: Draft, read: Reader) -> list[Pairs]:
    """The values of all the charts and lists of a kind."""
    found: list[Pairs] = []
    for table in draft.of(kind):
        found += _charted(table, draft, read) if table.is_chart else _listed(table, kind, draft, read)
    return found


def matrices(found: Sequence[Pairs], draft: Draft, what: str) -> Floats:
    """Where a pair has one value: periods (or one for all) × rows × columns, with NaN where none is given."""
    tables = list(dict.fromkeys(pairs.table for pairs in found))
    down, across = _rosters(tables[0], draft)
    draft.check_fits(tables[0], max(len(down), len(across)))
    count = len(draft.periods) if any(pairs.period for pairs in found) else 1
    array = np.full((count, len(down), len(across)), np.nan)
    for table, period, origins, ends, values, rows in found:
        for matrix in array[draft.span(period, table.place())]:
            before = matrix[origins, ends]
            matrix[origins, ends] = values
            for at in np.flatnonzero((matrix[origins, ends] != values) | (abs(before - values) > 0)):
                pair = f'"{down.names[origins[at]]}" and "{across.names[ends[at]]}"'
                text = f"{pair} have another {what} elsewhere. Keep one, or name the period of each."
                raise QuestionError(table.place(row=rows[at]), text, *(one.needless() for one in tables[:4]))
    for period, matrix in zip(draft.periods, array, strict=False):
        if count > 1 and np.isnan(matrix).all():
            tables[0].ask(f"no {what} is given for period {period}. Give a table for each period.")
    return array


def both_ways(kind: Kind, draft: Draft, what: str) -> Floats:
    """The `matrices` of a kind, in which each blank has the value for the other way."""
    array = matrices(pairs_in(kind, draft, draft.values.numbers), draft, what)
    for matrix in array:
        for triangle in (np.tril_indices(len(matrix), -1), np.triu_indices(len(matrix), 1)):
            # People fill the unused half of a chart with zeros.
            if not np.nan_to_num(matrix[triangle]).any() and np.nan_to_num(matrix.T[triangle]).any():
                matrix[triangle] = np.nan
        if (blanks := np.isnan(matrix) & ~np.isnan(matrix.T)).any():
            matrix[blanks] = matrix.T[blanks]
            draft.notes.assumed(f"Assumed that a {what} given one way holds both ways.")
    return array


def rows_by_period(table: Table) -> dict[str | None, Indices]:
    """The rows of each period in the table's column of periods, or all of them for the table's own."""
    if not (dates := table.one(Role.PERIOD)):
        return {table.period: np.arange(len(table.rows))}
    rows = defaultdict(list)
    for row, cell in enumerate(dates.cells):
        rows[cell].append(row)
    return {text_of(period): np.array(some) for period, some in rows.items()}


def one_sided(*tables: Table) -> set[str]:
    """The keys of the names that head only a row or only a column of any of these that is a chart."""
    across = {t: {key_of(c.heading) for c in t.all(Role.DEPARTMENT)} for t in tables if t.is_chart}
    return {key for chart in across for key in chart[Role.FROM].keys ^ across[chart]}


def _rosters(table: Table, draft: Draft) -> tuple[Roster, Roster]:
    """Those of a pair's first name and of its second."""
    first = draft.locations if table.kind is Kind.DISTANCES else draft.departments
    return first, draft.locations if table.kind is Kind.PLACEMENT_COSTS else first


def _listed(table: Table, kind: Kind, draft: Draft, read: Reader) -> Iterator[Pairs]:
    (first, second), (down, across) = (table[role] for role in kind.needs[:2]), _rosters(table, draft)
    is_square = down is across
    origins, ends = down.numbers(first, second) if is_square else down.numbers(first) + across.numbers(second)
    by_period = rows_by_period(table)
    for column in table.all(kind.needs[2]):
        values = read(column)
        for period, rows in by_period.items():
            rows = rows[~np.isnan(values[rows])]
            yield Pairs(table, column.period or period, origins[rows], ends[rows], values[rows], rows)


def _charted(table: Table, draft: Draft, read: Reader) -> Iterator[Pairs]:
    side, columns, (down, across) = table[Role.FROM], table.all(Role.DEPARTMENT), _rosters(table, draft)
    if not columns:
        table.ask("this is not a chart. Put names across the top and down the side, besides any totals.")
    ends = np.array([across.number(column.heading, table.place(column)) for column in columns])
    [origins] = down.numbers(side)
    for at in _repeats(ends):
        columns[at].ask(f'"{columns[at].heading}" comes twice in this chart. Keep one.')
    across.declare(ends.tolist(), columns[0])
    down.declare(origins.tolist(), side)
    if down is across:
        _check_one_sided(table, draft)
        columns = [_with_blank_diagonal(c, origins == end) for c, end in zip(columns, ends, strict=True)]
    values = np.column_stack([read(column) for column in columns])
    for period, rows in rows_by_period(table).items():
        for spot in (Spot(side, rows[at]) for at in _repeats(origins[rows])):
            spot.ask(f'"{spot.text}" comes twice in this chart. Keep one.')
        lines, ats = np.nonzero(~np.isnan(values[rows]))
        yield Pairs(table, period, origins[rows[lines]], ends[ats], values[rows[lines], ats], rows[lines])


def _with_blank_diagonal(column: Column, is_own: Indices) -> Column:
    """The diagonal often repeats the name, or has a word for "never"."""
    cells = list(column.cells)
    for row in np.flatnonzero(is_own):
        is_own_name = is_word(cells[row]) and key_of(cells[row]) in (key_of(column.heading), "m")
        if is_own_name or is_nothing(cells[row]):
            cells[row] = None
    return attrs.evolve(column, cells=cells)


def _repeats(numbers: Indices) -> list[int]:
    return sorted(set(range(len(numbers))) - set(np.unique(numbers, return_index=True)[1].tolist()))


def _check_one_sided(chart: Table, draft: Draft) -> None:
    """A name may head only a row or only a column, as a gate does. Two in one place are likely one name."""
    odd, columns = one_sided(chart), chart.all(Role.DEPARTMENT)
    pairs = zip(chart[Role.FROM].spots(), (column.heading for column in columns), strict=False)
    unlike = [(spot, name) for spot, name in pairs if key_of(spot.cell) != key_of(name)]
    if 2 * len(unlike) == len(odd) < len(columns) == len(chart.rows) and not draft.options.exact_names:
        for spot, name in unlike:
            spot.ask(f'"{spot.text}" heads no column. Did you mean "{name}"? If so, mend it.', THEY_DIFFER)
    if odd and chart.kind is not Kind.DISTANCES:
        names = (name for name in draft.departments.names if key_of(name) in odd)
        draft.notes.assumed("Kept names that head only a row or only a column: {}.", *names)
