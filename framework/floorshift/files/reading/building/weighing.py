"""Turn amounts into costs per unit of distance, by the size of a load, its cost and any other factor."""

import numpy as np

from floorshift.files.reading.building.draft import Draft
from floorshift.files.reading.building.roster import Indices
from floorshift.files.reading.schema import WEIGHTS, Role
from floorshift.files.reading.table import Column, Spot, Table
from floorshift.layout.fields import Floats


def weights(table: Table, column: Column, draft: Draft) -> Floats:
    """The numbers in a column of load sizes, costs or factors, with NaN for a blank."""
    if column.role is Role.UNIT_COST and not draft.is_priced:
        return np.ones(len(table.rows))
    numbers = draft.values.numbers(table, column)
    is_percent = column.role is Role.FACTOR and "%" in column.heading and np.nanmax(numbers, initial=0) > 1
    return numbers / 100 if is_percent else numbers


def weighed(amounts: Floats, table: Table, column: Column, numbers: Floats, rows: Indices) -> Floats:
    """Amounts after one such column. Each has its number, which stands in one of `rows`."""
    is_size = column.role is Role.LOAD_SIZE
    is_due = np.nan_to_num(amounts) != 0
    for at in np.flatnonzero(is_due & (np.isnan(numbers) | (is_size & (numbers < 1e-9))))[:1]:
        fault = "is missing. Fill it in" if np.isnan(numbers[at]) else "is 0. Give a number above 0"
        Spot(table, column, rows[at]).ask(f"the {column.role} {fault}.")
    operation = np.divide if is_size else np.multiply
    return operation(amounts, numbers, out=amounts.copy(), where=is_due)


def weighed_amounts(table: Table, column: Column, draft: Draft, signed: bool = False) -> Floats:
    """A list's column of amounts, each weighed by the numbers in its own row."""
    amounts = draft.values.numbers(table, column, signed)
    for other in table.all(*WEIGHTS):
        amounts = weighed(amounts, table, other, weights(table, other, draft), np.arange(len(amounts)))
    return amounts
