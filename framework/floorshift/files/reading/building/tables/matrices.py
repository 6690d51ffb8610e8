"""Put the values of tables in which a pair has one value, such as distances, into an array."""

from collections.abc import Sequence
from functools import partial

import numpy as np

from floorshift.files.reading.building.draft import Draft
from floorshift.files.reading.building.roster import Roster
from floorshift.files.reading.building.tables.charts import charted_pairs
from floorshift.files.reading.building.tables.pairs import SIGNED, Pairs, Reader, listed_pairs
from floorshift.files.reading.building.tables.shape import check_fits
from floorshift.files.reading.finding import Form, Table
from floorshift.files.reading.language.periods import period_in, period_key
from floorshift.files.reading.language.roles import Role
from floorshift.layout.fields import Floats


def pairs_in(
    tables: Sequence[Table],
    draft: Draft,
    rosters: tuple[Roster, Roster],
    roles: Sequence[Role],
    read: Reader | None = None,
) -> list[Pairs]:
    """The values of charts and lists alike. `roles` are those that a list's values may have."""
    number = partial(draft.values.number, signed=roles[0] in SIGNED)
    ends = (Role.FROM, Role.TO) if rosters[0] is rosters[1] else (Role.DEPARTMENT, Role.LOCATION)
    found = []
    for table in tables:
        if table.form is Form.CHART:
            found += charted_pairs(table, draft, rosters, read or number)
        else:
            found += listed_pairs(table, draft, rosters, roles, read, ends)
    return found


def matrices(found: Sequence[Pairs], draft: Draft, rosters: tuple[Roster, Roster], what: str) -> Floats:
    """Periods (or one for all) × rows × columns, with NaN where nothing is given."""
    periods = _periods_of(found, draft)
    count = len(draft.periods) if any(periods) else 1
    check_fits(found[0].table, count, max(map(len, rosters)))
    array = np.full((count, *map(len, rosters)), np.nan)
    for pairs, period in zip(found, periods, strict=True):
        for matrix in array[draft.span(period, pairs.table)]:
            places = pairs.origins, pairs.destinations
            before = matrix[places]
            matrix[places] = pairs.values
            differs = (matrix[places] != pairs.values) | (~np.isnan(before) & (before != pairs.values))
            for at in np.flatnonzero(differs)[:1]:
                first, second = rosters[0].names[places[0][at]], rosters[1].names[places[1][at]]
                pairs.table.ask(
                    f'"{first}" and "{second}" have another {what} elsewhere. Keep one, '
                    "or name the period of each.",
                    *(one.table.needless() for one in found[:4] if found[1:]),
                    row=int(pairs.rows[at]),
                )
    for period, matrix in zip(draft.periods, array, strict=False):
        if count > 1 and np.isnan(matrix).all():
            found[0].table.refuse(f"no {what} is given for period {period}. Give a table for each period.")
    return array


def _periods_of(found: Sequence[Pairs], draft: Draft) -> list[str | None]:
    """The period of each of these, for tables other than flows. A table that is alone is for all."""
    known = draft.period_numbers()
    if len(found) == 1:
        table = found[0].table
        if (
            known.keys() & map(period_key, period_candidates(table))
            and draft.periods[1:]
            and not found[0].period
        ):
            draft.notes.assumed("Assumed that {} holds in every period, though it names one.", table.address)
        return [found[0].period]
    return [
        pairs.period
        or next((name for name in period_candidates(pairs.table) if period_key(name) in known), None)
        for pairs in found
    ]


def period_candidates(table: Table) -> list[str]:
    """All that may name a table's period."""
    return [name for caption in table.captions for name in (caption, period_in(caption)) if name]


def mirror(matrix: Floats) -> bool:
    """Fill each blank with the value for the other way, and say whether any was filled."""
    for triangle in (np.tril_indices(len(matrix), -1), np.triu_indices(len(matrix), 1)):
        # People fill the unused half of a chart with zeros.
        if not np.nan_to_num(matrix[triangle]).any() and np.nan_to_num(matrix.T[triangle]).any():
            matrix[triangle] = np.nan
    blanks = np.isnan(matrix) & ~np.isnan(matrix.T)
    matrix[blanks] = matrix.T[blanks]
    return bool(blanks.any())
