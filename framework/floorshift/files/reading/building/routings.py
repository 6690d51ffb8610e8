"""Turn each product's route and demand into flows."""

import re
from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from itertools import pairwise

import numpy as np

from floorshift.files.reading.building.draft import Draft
from floorshift.files.reading.building.pairs import Pairs, rows_by_period
from floorshift.files.reading.building.weighing import weighed, weighed_amounts, weights
from floorshift.files.reading.language.names import key_of
from floorshift.files.reading.language.routes import ARROWS, split_routes
from floorshift.files.reading.question import Answer
from floorshift.files.reading.schema import WEIGHTS, Kind, Role
from floorshift.files.reading.sheets import text_of
from floorshift.files.reading.table import Column, Spot, Table
from floorshift.layout.fields import Floats, suggestion

Route = list[tuple[int, int]]
"""The departments that a product visits, each with the row that says so."""
Demand = dict[str | None, dict[str, float]]
"""By period, and by the key of the product."""

_UNMATCHED = Answer("such products are to be left out", {"skip_unmatched": True})


def routed_pairs(draft: Draft) -> Iterator[Pairs]:
    """The flows that the routings make. Their demand is beside them, or in tables of its own."""
    routings = [_Legs(table, draft) for table in draft.of(Kind.ROUTINGS)]
    products = [spot for legs in routings for spot in legs.products]
    demand, factors = _demand(products, draft), _factors(products, draft)
    for legs in routings:
        table, keys = legs.table, [key_of(spot.cell) for spot in legs.products]
        amounts = legs.own_demand() or {
            period: np.array([some.get(key, 0) for key in keys], float)[legs.routes]
            for period, some in demand.items()
        }
        numbers = {column: legs.each(column, weights(table, column, draft)) for column in table.all(*WEIGHTS)}
        for period, values in amounts.items():
            for column in numbers:
                values = weighed(values, table, column, numbers[column], legs.leaving)
            for factor in factors:
                values = values * np.array([factor[key] for key in keys])[legs.routes]
            yield Pairs(table, period, legs.origins, legs.destinations, np.nan_to_num(values), legs.leaving)


class _Legs:
    """Each trip from one stop of a route to the next, with the rows of those stops and the route's number."""

    def __init__(self, table: Table, draft: Draft) -> None:
        self.table, self._draft = table, draft
        written = (
            _across
            if table.one(Role.ROUTE, Role.STOP)
            else _down
            if table.one(Role.DEPARTMENT)
            else _numbered
        )
        self._stops = routes = list(filter(None, written(table, draft)))
        legs = [(*a, *b, at) for at, route in enumerate(routes) for a, b in pairwise(route) if a[0] != b[0]]
        columns = np.array(legs, np.intp).reshape(-1, 5).T
        self.origins, self.leaving, self.destinations, self.arriving, self.routes = columns
        self.products = [Spot(table, one, route[0][1]) for one in table.all(Role.PRODUCT) for route in routes]

    def own_demand(self) -> dict[str | None, Floats]:
        """For each period, the amount on each leg."""
        found: dict[str | None, Floats] = defaultdict(lambda: np.zeros(len(self.routes)))
        for column in self.table.all(Role.AMOUNT):
            amounts = np.nan_to_num(self.each(column, self._draft.values.numbers(self.table, column)))
            for period, rows in rows_by_period(self.table).items():
                found[column.period or period] += amounts * np.isin(self.leaving, rows)
        return found

    def each(self, column: Column, numbers: Floats) -> Floats:
        """A column's number for each leg. A route that has a row for each step may give it once."""
        rows = np.array([row for route in self._stops for _, row in route], np.intp)
        starts, by_step = np.cumsum([0, *map(len, self._stops)])[:-1], self._draft.options.by_step
        least, most = (extreme.reduceat(numbers[rows], starts) for extreme in (np.fmin, np.fmax))
        for at in () if by_step else np.flatnonzero(least < most):
            Spot(self.table, column, self._stops[at][0][1]).ask(
                f"the {column.role} changes along this route.",
                Answer("each step's is for the trip that leaves it", {"by_step": "leaving"}),
                Answer("each step's is for the trip that arrives at it", {"by_step": "arriving"}),
            )
        own = numbers[self.arriving if by_step == "arriving" else self.leaving]
        return np.where((least < most)[self.routes], own, most[self.routes])


def _across(table: Table, draft: Draft) -> Iterator[Route]:
    """Routes in one cell, or a stop to a cell."""
    across = table.all(Role.ROUTE, Role.STOP)
    columns = [*table.all(Role.START), *across, *table.all(Role.END)]
    texts = {text_of(cell) for column in across for cell in column.cells}
    stops = split_routes(texts, ARROWS[:1] if across[1:] else ARROWS)
    if not columns[1:] and not any(names[1:] for names in stops.values()):
        table.ask('no route has two stops. Write each as "Saw > Drill > Paint".', column=across[0])
    stops |= split_routes({text_of(cell) for column in columns for cell in column.cells} - texts, [])
    mentions = Counter(name for column in columns for cell in column.cells for name in stops[text_of(cell)])
    stems = {name: re.split(r" ?[(\[/]| or ", name)[0] for name in mentions}
    shared = Counter(stems.values())
    for name in (name for name in stems if name != stems[name] and shared[stems[name]] > 1):
        if not draft.options.exact_names:
            text = f'the stop "{name}" may be "{stems[name]}", with a time or a choice. Give only its name.'
            table.ask(text, Answer("it is a department of its own", {"exact_names": True}), column=across[0])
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
    [places], numbered = draft.departments.numbers(table, *table.all(Role.DEPARTMENT)), table.one(Role.STEP)
    steps = draft.values.numbers(table, numbered) if numbered else np.arange(len(places), dtype=float)
    keys = zip(*(map(key_of, c.cells) for c in table.all(Role.PRODUCT, Role.ORDER, Role.PERIOD)), strict=True)
    routes: dict[tuple[str, ...], dict[float, tuple[int, int]]] = defaultdict(dict)
    for row, (key, step, place) in enumerate(zip(keys, steps.tolist(), places.tolist(), strict=True)):
        if numbered and (step in routes[key] or np.isnan(step)):
            fault = "a step with no number" if np.isnan(step) else f"two steps numbered {step:g}"
            leaving = table.saying_of([row], Role.SKIP, "this row is to be left out")
            Spot(table, numbered, row).ask(f"this product has {fault}. Number them in order.", leaving)
        routes[key][step] = place, row
    return ([route[step] for step in sorted(route)] for route in routes.values())


def _numbered(table: Table, draft: Draft) -> Iterator[Route]:
    """A column for each department, in which each product numbers its visits."""
    columns = table.all(Role.STEP)
    places = [draft.departments.number(column.heading, table.place(column)) for column in columns]
    steps = np.nan_to_num([draft.values.numbers(table, column) for column in columns]).T
    return ([(places[at], row) for at in np.argsort(line) if line[at]] for row, line in enumerate(steps))


def _demand(products: Sequence[Spot], draft: Draft) -> Demand:
    """What tables of their own give. Each product must have both a route and a demand."""
    demand: Demand = defaultdict(lambda: defaultdict(float))
    listed, wanted, routed = dict[str, Spot](), set[str](), set[str]()
    for table in draft.of(Kind.DEMAND):
        for column in table.all(Role.AMOUNT):
            amounts = np.nan_to_num(weighed_amounts(table, column, draft)).tolist()
            for spot, amount in zip(table.spots(*table.all(Role.PRODUCT)), amounts, strict=True):
                listed.setdefault(key := key_of(spot.cell), spot)
                demand[spot._replace(column=column).period][key] += amount
                wanted.update([key] * bool(amount))
    for spot in products if listed else ():
        if (key := key_of(spot.cell)) in routed and not spot.table.one(Role.FACTOR):
            spot.ask(f'"{spot.text}" has two routes and one demand. Give each a name, or a share.')
        if key not in listed and not draft.options.skip_unmatched:
            advice = suggestion(spot.text, [listed[other].text for other in listed.keys() - routed])
            spot.ask(
                f'"{spot.text}" has no demand. {advice if advice.startswith("Did") else "Give it one."}',
                _UNMATCHED,
            )
        routed.add(key)
    for spot in (spot for key, spot in listed.items() if key in wanted and key not in routed):
        if not draft.options.skip_unmatched:
            spot.ask(f'"{spot.text}" has demand but no route. Give it one, or remove it.', _UNMATCHED)
        draft.notes.assumed("Left out the demand for {}, for want of a route.", spot.text)
    return demand


def _factors(products: Sequence[Spot], draft: Draft) -> list[dict[str, float]]:
    """From each list of products that has load sizes or costs and no demand, what one piece comes to."""
    found, routed = [], {key_of(spot.cell): spot for spot in products}
    for table in (
        table for table in draft.of(Kind.DEMAND) if table.one(*WEIGHTS) and not table.one(Role.AMOUNT)
    ):
        keys = list(map(key_of, table.all(Role.PRODUCT)[0].cells))
        factors = np.array([key in routed for key in keys], float)
        for column in table.all(*WEIGHTS):
            factors = weighed(factors, table, column, weights(table, column, draft), np.arange(len(keys)))
        found.append(by_key := dict(zip(keys, factors.tolist(), strict=True)))
        for row in (row for row, key in enumerate(keys) if by_key[key] != factors[row]):
            Spot(table, table.all(Role.PRODUCT)[0], row).ask(
                "this product comes again with other numbers. Keep one."
            )
        for spot in (spot for key, spot in routed.items() if key not in by_key):
            spot.ask(f'"{spot.text}" is not in the list at {table.address}. Add it.', table.needless())
    return found
