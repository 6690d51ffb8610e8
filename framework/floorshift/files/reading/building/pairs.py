"""Read the numbers between pairs of names, from a chart or from a list."""

from collections import defaultdict
from collections.abc import Callable, Iterable, Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from floorshift.files.reading.building.columns import Columns, check_unmerged
from floorshift.files.reading.building.draft import Draft
from floorshift.files.reading.building.roster import Roster
from floorshift.files.reading.finding import Table
from floorshift.files.reading.language.roles import Role
from floorshift.files.reading.notes import label
from floorshift.files.reading.options import option
from floorshift.layout.fields import Floats

Reader = Callable[[Table, int, int], float | None]
"""The number in a cell, or None for a blank."""


class Pairs(NamedTuple):
    """The cells of a table that are filled in for one period, or for no period in particular."""

    table: Table
    period: str | None
    origins: NDArray[np.intp]
    destinations: NDArray[np.intp]
    values: Floats
    rows: NDArray[np.intp]
    """Where each value stands, to point at it."""
    priced: bool = False
    """Whether a cost per unit has been applied."""


class Collector:
    """Gathers values into a `Pairs` for each period."""

    def __init__(self, table: Table, periods: Iterable[str | None] = ()) -> None:
        self._table = table
        self._entries: dict[str | None, list[float]] = defaultdict(list, {period: [] for period in periods})

    def add(self, period: str | None, origin: int, destination: int, value: float | None, row: int) -> None:
        """Add a value. A blank adds only its period."""
        entries = self._entries[period]
        if value is not None:
            entries += (origin, destination, row, value)

    def pairs(self, priced: bool = False) -> list[Pairs]:
        """What has been gathered."""
        found = []
        for period, entries in self._entries.items():
            *places, values = np.array(entries, dtype=np.float64).reshape(-1, 4).T
            origins, destinations, rows = (place.astype(np.intp) for place in places)
            found.append(Pairs(self._table, period, origins, destinations, values, rows, priced))
        return found


def listed_pairs(
    table: Table,
    draft: Draft,
    rosters: tuple[Roster, Roster],
    roles: Sequence[Role],
    read: Reader,
    ends: tuple[Role, Role] = (Role.FROM, Role.TO),
) -> list[Pairs]:
    """A list's values, which are in the column of the first of `roles` that it has."""
    columns = Columns(table, draft)
    first, second = map(columns.needed, ends)
    amounts = columns.amounts(*roles) or columns.refuse_missing(roles[0])
    when = None if amounts[0].period else columns.when()
    weighing = Weighing(columns, draft) if roles[0] is Role.AMOUNT else None
    check_unmerged(table, [heading.column for heading in amounts])
    collector = Collector(table)
    for row in columns.rows(first, second, numbers=amounts):
        origin = rosters[0].number(columns.name(row, first), table, row, first)
        destination = rosters[1].number(columns.name(row, second), table, row, second)
        period = columns.period(row, when)
        for heading in amounts:
            value = read(table, row, heading.column)
            if value is None and not amounts[1:]:
                draft.notes.skipped(f"row {row + 1} of {label(table.sheet)} (no {roles[0]})")
            if value and weighing:
                value = weighing.weigh(value, row)
            collector.add(heading.period or period, origin, destination, value, row)
    return collector.pairs(priced=bool(weighing and weighing.priced))


class Weighing:
    """The columns that turn a row's amount into a cost per unit of distance."""

    def __init__(self, columns: Columns, draft: Draft) -> None:
        self._table, self._values = columns.table, draft.values
        self._load_size = columns.one(Role.LOAD_SIZE)
        self._cost = columns.one(Role.UNIT_COST, Role.COST)
        self.priced = self._cost is not None
        for heading in columns.table.headings:
            if heading.column == self._cost and heading.role is Role.COST:
                self._table.refuse(
                    f'"{heading.text}" could be the cost of one unit, or of the whole row. Say '
                    f"{option('columns', heading.text + '=unit cost')}, or leave it out with =skip.",
                    column=heading.column,
                )

    def is_given(self, row: int) -> bool:
        """Whether a row has anything in these columns."""
        return any(at is not None and self._table.sheet.cell(row, at) for at in (self._load_size, self._cost))

    def weigh(self, amount: float, row: int) -> float:
        """The amount in loads, times the cost of each."""
        if self._load_size is not None:
            size = self._values.required(self._table, row, self._load_size, "load size")
            if size < 1e-9:
                self._table.refuse("the load size is 0. Give a number above 0.", row, self._load_size)
            amount /= size
        if self._cost is not None:
            amount *= self._values.required(self._table, row, self._cost, "cost per unit")
        return amount
