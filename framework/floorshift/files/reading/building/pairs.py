"""Read the numbers between pairs of names, from a chart or from a list."""

from collections import defaultdict
from collections.abc import Callable, Iterator, Sequence
from functools import partial
from typing import NamedTuple

import attrs
import numpy as np

from floorshift.files.reading.building.draft import Draft
from floorshift.files.reading.building.roster import Indices, Roster
from floorshift.files.reading.language.names import key_of
from floorshift.files.reading.language.numerals import is_nothing
from floorshift.files.reading.question import Answer, QuestionError
from floorshift.files.reading.schema import Kind, Role
from floorshift.files.reading.sheets import text_of
from floorshift.files.reading.table import Column, Spot, Table
from floorshift.layout.fields import Floats

Rosters = tuple[Roster, Roster]
Reader = Callable[[Table, Column], Floats]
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


def pairs_in(kind: Kind, draft: Draft, rosters: Rosters, read: Reader | None = None) -> list[Pairs]:
    """The values of all the charts and lists of a kind."""
    read = read or partial(draft.values.numbers, signed=kind in (Kind.FLOWS, Kind.PLACEMENT_COSTS))
    found: list[Pairs] = []
    for table in draft.of(kind):
        found += (
            _charted(table, draft, rosters, read) if table.is_chart else _listed(table, kind, rosters, read)
        )
    return found


def rows_by_period(table: Table) -> dict[str | None, Indices]:
    """The rows of each period in the table's column of periods, or all of them for the table's own."""
    dates = table.one(Role.PERIOD)
    if not dates:
        return {table.period: np.arange(len(table.rows))}
    rows = defaultdict(list)
    for row, cell in enumerate(dates.cells):
        rows[cell].append(row)
    return {text_of(period): np.array(some) for period, some in rows.items()}


def _listed(table: Table, kind: Kind, rosters: Rosters, read: Reader) -> Iterator[Pairs]:
    first, second = (table.all(role)[0] for role in kind.needs[:2])
    if rosters[0] is rosters[1]:
        origins, destinations = rosters[0].numbers(table, first, second)
    else:
        [origins], [destinations] = rosters[0].numbers(table, first), rosters[1].numbers(table, second)
    by_period = rows_by_period(table)
    for column in table.all(kind.needs[2]):
        values = read(table, column)
        for period, rows in by_period.items():
            rows = rows[~np.isnan(values[rows])]
            yield Pairs(table, column.period or period, origins[rows], destinations[rows], values[rows], rows)


def _charted(table: Table, draft: Draft, rosters: Rosters, read: Reader) -> Iterator[Pairs]:
    side, columns = table.columns[0], table.all(Role.DEPARTMENT)
    if not columns:
        table.ask("this is not a chart. Put names across the top and down the side, besides any totals.")
    across = np.array([rosters[1].number(column.heading, table.place(column)) for column in columns])
    [down] = rosters[0].numbers(table, side)
    is_square = rosters[0] is rosters[1]
    for at in _repeats(across):
        table.ask(f'"{columns[at].heading}" comes twice in this chart. Keep one.', column=columns[at])
    rosters[1].declare(across.tolist(), columns[0])
    rosters[0].declare(down.tolist(), side)
    if is_square:
        _check_one_sided(table, down.tolist(), across.tolist(), rosters[0], draft)
    values = np.empty((len(down), len(across)))
    for at, column in enumerate(columns):
        cells = list(column.cells)
        # The diagonal often repeats the name, or has a word for "never".
        for row in np.flatnonzero(down == across[at]) if is_square else ():
            if is_nothing(cells[row]) or (
                isinstance(cells[row], str)
                and key_of(cells[row]) in (key_of(column.heading), "m")
                and not column.heading.isdecimal()
            ):
                cells[row] = None
        values[:, at] = read(table, attrs.evolve(column, cells=cells))
    for period, rows in rows_by_period(table).items():
        for at in _repeats(down[rows]):
            spot = Spot(table, side, rows[at])
            spot.ask(f'"{spot.text}" comes twice in this chart. Keep one.')
        lines, ats = np.nonzero(~np.isnan(values[rows]))
        yield Pairs(table, period, down[rows[lines]], across[ats], values[rows[lines], ats], rows[lines])


def _repeats(numbers: Indices) -> list[int]:
    return sorted(set(range(len(numbers))) - set(np.unique(numbers, return_index=True)[1].tolist()))


def one_sided(tables: Sequence[Table]) -> set[str]:
    """The keys of the names that head only a row or only a column of any of these that is a chart."""
    found = set[str]()
    for chart in (table for table in tables if table.is_chart):
        found |= set(map(key_of, chart.columns[0].cells)) ^ {
            key_of(c.heading) for c in chart.all(Role.DEPARTMENT)
        }
    return found


def _check_one_sided(table: Table, down: list[int], across: list[int], roster: Roster, draft: Draft) -> None:
    """A name may head only a row or only a column, as a gate does. Two in one place are likely one name."""
    odd = set(down) ^ set(across)
    unlike = [(row, i, j) for row, (i, j) in enumerate(zip(down, across, strict=False)) if i != j]
    if len(odd) < len(down) == len(across) and len(odd) == 2 * len(unlike) and not draft.options.exact_names:
        for row, i, j in unlike[:1]:
            Spot(table, table.columns[0], row).ask(
                f'"{roster.names[i]}" heads no column. Did you mean "{roster.names[j]}"? If so, mend it.',
                Answer("they differ", {"exact_names": True}),
            )
    if odd and roster is draft.departments:
        names = (roster.names[number] for number in sorted(odd))
        draft.notes.assumed("Kept names that head only a row or only a column: {}.", *names)


def matrices(found: Sequence[Pairs], draft: Draft, rosters: Rosters, what: str) -> Floats:
    """Where a pair has one value: periods (or one for all) × rows × columns, with NaN where none is given."""
    count = len(draft.periods) if any(pairs.period for pairs in found) else 1
    draft.check_fits(found[0].table, max(map(len, rosters)))
    array = np.full((count, *map(len, rosters)), np.nan)
    for pairs in found:
        for matrix in array[draft.span(pairs.period, pairs.table.place())]:
            places = pairs.origins, pairs.destinations
            before = matrix[places]
            matrix[places] = pairs.values
            differs = (matrix[places] != pairs.values) | (~np.isnan(before) & (before != pairs.values))
            for at in np.flatnonzero(differs)[:1]:
                first, second = rosters[0].names[places[0][at]], rosters[1].names[places[1][at]]
                tables = list(dict.fromkeys(one.table for one in found))
                raise QuestionError(
                    pairs.table.place(row=pairs.rows[at]),
                    f'"{first}" and "{second}" have another {what} elsewhere. Keep one, or name the '
                    "period of each.",
                    *(table.needless() for table in tables[:4] if tables[1:]),
                )
    for period, matrix in zip(draft.periods, array, strict=False):
        if count > 1 and np.isnan(matrix).all():
            found[0].table.ask(f"no {what} is given for period {period}. Give a table for each period.")
    return array


def mirror(matrix: Floats) -> bool:
    """Fill each blank with the value for the other way, and say whether any was filled."""
    for triangle in (np.tril_indices(len(matrix), -1), np.triu_indices(len(matrix), 1)):
        # People fill the unused half of a chart with zeros.
        if not np.nan_to_num(matrix[triangle]).any() and np.nan_to_num(matrix.T[triangle]).any():
            matrix[triangle] = np.nan
    blanks = np.isnan(matrix) & ~np.isnan(matrix.T)
    matrix[blanks] = matrix.T[blanks]
    return bool(blanks.any())
