"""Read the numbers between pairs of names, from a chart or from a list."""

from collections import Counter, defaultdict
from collections.abc import Callable, Iterable, Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from floorshift.files.reading.building.draft import Draft
from floorshift.files.reading.building.roster import Roster
from floorshift.files.reading.building.tables.columns import Columns
from floorshift.files.reading.building.tables.shape import check_unmerged
from floorshift.files.reading.doubt import Way
from floorshift.files.reading.finding import Table
from floorshift.files.reading.language.roles import Role
from floorshift.files.reading.notes import label
from floorshift.files.reading.sheets import Cell
from floorshift.layout.fields import Floats

Reader = Callable[[Table, int, int], float | None]
"""The number in a cell, or None for a blank."""

SIGNED = (Role.AMOUNT, Role.PLACEMENT_COST)
"""The values that may be below zero."""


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
    read: Reader | None,
    ends: tuple[Role, Role] = (Role.FROM, Role.TO),
) -> list[Pairs]:
    """A list's values, which are in the column of the first of `roles` that it has."""
    columns = Columns(table, draft)
    first, second = map(columns.needed, ends)
    amounts = columns.amounts(*roles) or columns.refuse_missing(roles[0])
    when = None if amounts[0].period else columns.when()
    weighing = Weighing(columns, draft) if roles[0] is Role.AMOUNT else None
    check_unmerged(table, [heading.column for heading in amounts])
    for end, roster in zip((first, second), rosters, strict=True):
        roster.check_room(table, end)
    # A list may have millions of rows, so it is read by the column, and each distinct name only once.
    rows = columns.rows(first, second, numbers=amounts)
    origins, destinations = _numbered(columns, rows, (first, second), rosters)
    by_period: dict[str | None, list[int]] = defaultdict(list)
    for index, period in enumerate(columns.periods(rows, when)):
        by_period[period].append(index)
    found, row_numbers, priced = [], np.array(rows, dtype=np.intp), bool(weighing and weighing.priced)
    for heading in amounts:
        if read:
            values = np.array([read(table, row, heading.column) for row in rows], dtype=np.float64)
        else:
            values = draft.values.numbers(table, rows, heading.column, signed=roles[0] in SIGNED)
        for row in () if amounts[1:] else row_numbers[np.isnan(values)]:
            draft.notes.skipped(f"row {row + 1} of {label(table.sheet)} (no {roles[0]})")
        if weighing and weighing.applies:
            for index in np.flatnonzero(np.nan_to_num(values)).tolist():
                values[index] = weighing.weigh(float(values[index]), rows[index])
        for period, indices in by_period.items():
            at = np.compress(~np.isnan(values[indices]), indices)
            entries = origins[at], destinations[at], values[at], row_numbers[at]
            found.append(Pairs(table, heading.period or period, *entries, priced))
    return found


def _numbered(
    columns: Columns, rows: Sequence[int], ends: tuple[int, int], rosters: tuple[Roster, Roster]
) -> list[NDArray[np.intp]]:
    """The numbers of the names at each end. New names join their roster in the order of the rows."""
    names = [columns.names(rows, end) for end in ends]
    mentions = [Counter(cells) for cells in names]
    numbers: tuple[dict[Cell, int], ...] = {}, {}
    firsts = [(index, side) for side in (0, 1) for index in _firsts(names[side])]
    for index, side in sorted(firsts):
        name, place = names[side][index], (columns.table, rows[index], ends[side])
        numbers[side][name] = rosters[side].number(name, *place, mentions[side][name])
    return [np.fromiter(map(numbers[side].__getitem__, names[side]), np.intp) for side in (0, 1)]


def _firsts(cells: Sequence[Cell]) -> list[int]:
    """Where each distinct cell first comes, in order."""
    return sorted(dict(zip(reversed(cells), reversed(range(len(cells))), strict=True)).values())


class Weighing:
    """The columns that turn a row's amount into a cost per unit of distance."""

    def __init__(self, columns: Columns, draft: Draft) -> None:
        self._table, self._values = columns.table, draft.values
        self._load_size = columns.one(Role.LOAD_SIZE)
        self._cost = columns.one(Role.UNIT_COST, Role.COST)
        self.priced = self._cost is not None
        self.applies = self.priced or self._load_size is not None
        for heading in columns.table.headings:
            if heading.column == self._cost and heading.role is Role.COST:
                self._table.ask(
                    f'"{heading.text}" could be the cost of one unit, or of the whole row.',
                    Way("it is for one unit", self._table.stating([heading], Role.UNIT_COST)),
                    Way("it is for the whole row", self._table.stating([heading], Role.SKIP)),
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
