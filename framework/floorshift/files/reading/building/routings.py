"""Turn each product's route and demand into flows, weighed by the size of a load, its cost and any share."""

import re
from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from itertools import pairwise

import numpy as np

from floorshift.files.reading.building.draft import Draft
from floorshift.files.reading.building.pairs import Pairs, rows_by_period
from floorshift.files.reading.building.roster import Indices
from floorshift.files.reading.language.names import guess, key_of
from floorshift.files.reading.question import UNMATCHED, Answer
from floorshift.files.reading.schema import WEIGHTS, Kind, Role
from floorshift.files.reading.settling.survey import stops_in
from floorshift.files.reading.sheets import text_of
from floorshift.files.reading.table import Column, Spot, Table
from floorshift.layout.fields import Floats

Route = list[tuple[int, int]]
"""The departments that a product visits, each with the row that says so."""

_BY_STEP = (
    Answer("each step's is for the trip that leaves it", {"by_step": "leaving"}),
    Answer("each step's is for the trip that arrives at it", {"by_step": "arriving"}),
)


def routed_pairs(draft: Draft) -> Iterator[Pairs]:
    """The flows that the routings make. Demand and weights are beside them, or in lists of products."""
    routings = [_Legs(table, draft) for table in draft.of(Kind.ROUTINGS)]
    demand = _demand([spot for legs in routings for spot in legs.products], draft)
    for legs in routings:
        keys = [key_of(spot.cell) for spot in legs.products]
        listed = {when: np.array([some[key] for key in keys])[legs.routes] for when, some in demand.items()}
        amounts = legs.own_demand() or listed
        weights = [(c, legs.each(c, _weights(c, draft)), legs.leaving) for c in legs.table.all(*WEIGHTS)]
        for table in (table for table in draft.of(Kind.DEMAND) if not table.one(Role.AMOUNT)):
            rows = _rows_of(legs.products, table)[legs.routes]
            weights += ((column, _weights(column, draft)[rows], rows) for column in table.all(*WEIGHTS))
        for period, values in amounts.items():
            for weight in weights:
                values = _weighed(values, *weight)
            yield Pairs(legs.table, period, legs.origins, legs.ends, np.nan_to_num(values), legs.leaving)


def weighed_amounts(column: Column, draft: Draft, signed: bool = False) -> Floats:
    """A list's column of amounts, each weighed by the numbers in its own row."""
    amounts = draft.values.numbers(column, signed)
    for other in () if column.table.is_chart else column.table.all(*WEIGHTS):
        amounts = _weighed(amounts, other, _weights(other, draft), np.arange(len(amounts)))
    return amounts


def _weights(column: Column, draft: Draft) -> Floats:
    if column.role is Role.UNIT_COST and not draft.is_priced:
        return np.ones(len(column.cells))
    numbers = draft.values.numbers(column)
    is_percent = column.role is Role.FACTOR and "%" in column.heading and np.nanmax(numbers, initial=0) > 1
    return numbers / 100 if is_percent else numbers


def _weighed(amounts: Floats, column: Column, numbers: Floats, rows: Indices) -> Floats:
    """Amounts after one column of weights. Each has its number, which stands in one of `rows`."""
    is_size, is_due = column.role is Role.LOAD_SIZE, np.nan_to_num(amounts) != 0
    for at in np.flatnonzero(is_due & (np.isnan(numbers) | (is_size & (numbers < 1e-9)))):
        fault = "is missing. Fill it in" if np.isnan(numbers[at]) else "is 0. Give a number above 0"
        Spot(column, rows[at]).ask(f"the {column.role} {fault}.")
    return (np.divide if is_size else np.multiply)(amounts, numbers, out=amounts.copy(), where=is_due)


class _Legs:
    """Each trip from one stop of a route to the next, with the rows of those stops and the route's number."""

    def __init__(self, table: Table, draft: Draft) -> None:
        self.table, self._draft = table, draft
        by_step = _down if table.one(Role.DEPARTMENT) else _numbered
        written = _across if table.one(Role.ROUTE, Role.STOP) else by_step
        self._stops = routes = list(filter(None, written(table, draft)))
        legs = [(*a, *b, at) for at, route in enumerate(routes) for a, b in pairwise(route) if a[0] != b[0]]
        columns = np.array(legs, np.intp).reshape(-1, 5).T
        self.origins, self.leaving, self.ends, self.arriving, self.routes = columns
        self.products = [Spot(column, route[0][1]) for column in table.all(Role.PRODUCT) for route in routes]

    def own_demand(self) -> dict[str | None, Floats]:
        """For each period, the amount on each leg."""
        found: dict[str | None, Floats] = defaultdict(lambda: np.zeros(len(self.routes)))
        for column in self.table.all(Role.AMOUNT):
            amounts = np.nan_to_num(self.each(column, self._draft.values.numbers(column)))
            for period, rows in rows_by_period(self.table).items():
                found[column.period or period] += amounts * np.isin(self.leaving, rows)
        return found

    def each(self, column: Column, numbers: Floats) -> Floats:
        """A column's number for each leg. A route that has a row for each step may give it once."""
        rows = np.array([row for route in self._stops for _, row in route], np.intp)
        starts, by_step = np.cumsum([0, *map(len, self._stops)])[:-1], self._draft.options.by_step
        least, most = (extreme.reduceat(numbers[rows], starts) for extreme in (np.fmin, np.fmax))
        for at in () if by_step else np.flatnonzero(least < most):
            Spot(column, self._stops[at][0][1]).ask(f"the {column.role} changes along this route.", *_BY_STEP)
        own = numbers[self.arriving if by_step == "arriving" else self.leaving]
        return np.where((least < most)[self.routes], own, most[self.routes])


def _across(table: Table, draft: Draft) -> Iterator[Route]:
    """Routes in one cell, or a stop to a cell."""
    columns = table.all(Role.START) + table.all(Role.ROUTE, Role.STOP) + table.all(Role.END)
    stops = stops_in(table)
    if not columns[1:] and not any(names[1:] for names in stops.values()):
        columns[0].ask('no route has two stops. Write each as "Saw > Drill > Paint".')
    mentions = Counter(name for column in columns for cell in column.cells for name in stops[text_of(cell)])
    stems = {name: re.split(r" ?[(\[/]| or ", name)[0] for name in mentions}
    shared = Counter(stems.values())
    for name in (name for name in stems if name != stems[name] and shared[stems[name]] > 1):
        if not draft.options.exact_names:
            text = f'the stop "{name}" may be "{stems[name]}", with a time or a choice. Give only its name.'
            columns[0].ask(text, Answer("it is a department of its own", {"exact_names": True}))
    numbers: dict[str, int] = {}
    for row in range(len(table.rows)):
        named = [(name, column) for column in columns for name in stops[text_of(column.cells[row])]]
        if len(named) == 1:
            draft.notes.assumed("Assumed that these routes have one stop, and so no flow: {}.", named[0][0])
        for name, column in (one for one in named if one[0] not in numbers):
            numbers[name] = draft.departments.number(name, table.place(column, row), mentions[name])
        yield [(numbers[name], row) for name, _ in named]


def _down(table: Table, draft: Draft) -> Iterator[Route]:
    """A row for each step."""
    [places], numbered = draft.departments.numbers(table[Role.DEPARTMENT]), table.one(Role.STEP)
    steps = draft.values.numbers(numbered) if numbered else np.arange(len(places), dtype=float)
    keys = zip(*(map(key_of, c.cells) for c in table.all(Role.PRODUCT, Role.ORDER, Role.PERIOD)), strict=True)
    routes: dict[tuple[str, ...], dict[float, tuple[int, int]]] = defaultdict(dict)
    for row, (key, step, place) in enumerate(zip(keys, steps.tolist(), places.tolist(), strict=True)):
        if numbered and (step in routes[key] or step != step):
            fault = "a step with no number" if np.isnan(step) else f"two steps numbered {step:g}"
            leaving = table.saying_of([row], Role.SKIP, "this row is to be left out")
            Spot(numbered, row).ask(f"this product has {fault}. Number them in order.", leaving)
        routes[key][step] = place, row
    return ([route[step] for step in sorted(route)] for route in routes.values())


def _numbered(table: Table, draft: Draft) -> Iterator[Route]:
    """A column for each department, in which each product numbers its visits."""
    columns = table.all(Role.STEP)
    places = [draft.departments.number(column.heading, table.place(column)) for column in columns]
    steps = np.nan_to_num([draft.values.numbers(column) for column in columns]).T
    return ([(places[at], row) for at in np.argsort(line) if line[at]] for row, line in enumerate(steps))


def _demand(products: Sequence[Spot], draft: Draft) -> dict[str | None, dict[str, float]]:
    """What lists give, by period and by product. Each product must have both a route and a demand."""
    demand: dict[str | None, dict[str, float]] = defaultdict(lambda: defaultdict(float))
    listed, routed = dict[str, Spot](), set[str]()
    for column in (column for table in draft.of(Kind.DEMAND) for column in table.all(Role.AMOUNT)):
        amounts = np.nan_to_num(weighed_amounts(column, draft)).tolist()
        for spot, amount in zip(column.table[Role.PRODUCT].spots(), amounts, strict=True):
            listed.setdefault(key := key_of(spot.cell), spot)
            demand[Spot(column, spot.row).period][key] += amount
    for spot in products if listed else ():
        if (key := key_of(spot.cell)) in routed and not spot.column.table.one(Role.FACTOR):
            spot.ask(f'"{spot.text}" has two routes and one demand. Give each a name, or a share.')
        if key not in listed and not draft.options.skip_unmatched:
            advice = guess(spot.text, [listed[other].text for other in listed.keys() - routed])
            spot.ask(f'"{spot.text}" has no demand. {advice or "Give it one."}', UNMATCHED)
        routed.add(key)
    for key, spot in listed.items():
        if key not in routed and any(amounts.get(key) for amounts in demand.values()):
            if not draft.options.skip_unmatched:
                spot.ask(f'"{spot.text}" has demand but no route. Give it one, or remove it.', UNMATCHED)
            draft.notes.assumed("Left out the demand for {}, for want of a route.", spot.text)
    return demand


def _rows_of(products: Sequence[Spot], table: Table) -> Indices:
    """Where a list of load sizes or costs has each product."""
    rows, weights = dict[str, int](), table.all(*WEIGHTS)
    for spot in table[Role.PRODUCT].spots():
        first = rows.setdefault(key_of(spot.cell), spot.row)
        if any(column.cells[first] != column.cells[spot.row] for column in weights):
            spot.ask("this product comes again with other numbers. Keep one.")
    for spot in (spot for spot in products if weights and key_of(spot.cell) not in rows):
        spot.ask(f'"{spot.text}" is not in the list at {table.address}. Add it.', table.needless())
    return np.array([rows.get(key_of(spot.cell), 0) for spot in products], np.intp)
