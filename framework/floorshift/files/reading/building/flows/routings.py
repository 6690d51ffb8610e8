"""Turn each product's route and demand into flows."""

import re
from collections import defaultdict
from collections.abc import Iterator, Sequence
from itertools import islice, pairwise
from typing import NamedTuple

from floorshift.files.reading.building.draft import Draft
from floorshift.files.reading.building.tables.columns import Columns
from floorshift.files.reading.building.tables.pairs import Collector, Pairs, Weighing
from floorshift.files.reading.doubt import Way
from floorshift.files.reading.finding import Form, Heading, Table
from floorshift.files.reading.language.kinds import Kind
from floorshift.files.reading.language.names import key_of
from floorshift.files.reading.language.numerals import is_number, is_word
from floorshift.files.reading.language.periods import period_in
from floorshift.files.reading.language.roles import Role
from floorshift.files.reading.language.routes import ARROWS, stops_of
from floorshift.files.reading.recognising import Verdict, unheaded
from floorshift.files.reading.sheets import Cell, text_of
from floorshift.layout.fields import suggestion

Demand = list[tuple[str | None, float]]
"""Amounts, each with its period."""


class Route(NamedTuple):
    """The departments that a product visits, and the rows that say so."""

    product: Cell
    stops: list[int]
    rows: list[int]


def routed_pairs(tables: Sequence[Table], draft: Draft) -> list[Pairs]:
    """The flows that these routings make. Their demand is beside them, or in a table of its own."""
    found = []
    forecast: _Forecast | None = None
    for table in tables:
        columns = Columns(table, draft)
        _find_demand(table, draft)
        apart = bool(draft.offered(Kind.DEMAND))
        has_own = any(heading.period or heading.role is Role.AMOUNT for heading in table.headings)
        amounts = columns.amounts(Role.AMOUNT) if has_own or not apart else []
        if not amounts and not apart:
            columns.refuse_missing(Role.AMOUNT)
        when = columns.when() if amounts and not amounts[0].period else None
        weighing, collector = Weighing(columns, draft), Collector(table)
        if not amounts:
            forecast = forecast or _Forecast(draft)
        for route in _routes(columns, amounts, when, draft):
            if forecast and not amounts:
                demand = forecast.of(route, table)
            else:
                demand = _own_demand(route, columns, amounts, when, draft)
            row = next(filter(weighing.is_given, route.rows), route.rows[0])
            for period, amount in demand:
                value = weighing.weigh(amount, row) if amount else None
                collector.add(period, 0, 0, None, row)
                for origin, destination in pairwise(route.stops):
                    if origin != destination:
                        collector.add(period, origin, destination, value, row)
        found += collector.pairs(priced=weighing.priced or bool(forecast and forecast.priced and not amounts))
    if forecast:
        forecast.check_all_routed()
    return found


def _find_demand(routes: Table, draft: Draft) -> None:
    """A table that has numbers for just the products of some routes is their demand, if they have none."""
    if draft.offered(Kind.DEMAND) or any(h.role is Role.AMOUNT and not h.guessed for h in routes.headings):
        return
    others = [h.column for h in routes.headings if h.role in (None, Role.AMOUNT)]
    has_own = any(is_number(routes.sheet.cell(row, at)) for row in routes.rows[:20] for at in others)
    keys = (heading.column for heading in routes.headings if heading.role in (Role.PRODUCT, Role.NAME))
    products = {key_of(cell) for at in islice(keys, 1) for cell in routes.sheet.column(routes.rows, at)}
    for table in [v.table for v in draft.verdicts if not v.sure and v.table.form is Form.LOOSE and products]:
        names = set(map(key_of, table.sheet.column(table.rows[1:], table.left)))
        listed = unheaded.listed(table)
        if 2 * len(products & names) <= len(products) or not any(
            is_number(cell) for at, cell in table.cells(table.rows[-1]) if at > table.left
        ):
            continue
        if has_own:
            keyed = listed.stating(listed.headings[:1], Role.PRODUCT)
            table.ask(
                f"this table has numbers for the products, and so have their routes at {routes.address}.",
                Way("this is their demand", {**table.calling(Kind.DEMAND), **keyed}),
                table.needless(),
            )
        listed.headings = [h.guess(Role.PRODUCT if h.column == table.left else None) for h in listed.headings]
        draft.add(Verdict(Kind.DEMAND, listed, "it has numbers for the products that have routes"))


def _routes(columns: Columns, amounts: Sequence[Heading], when: int | None, draft: Draft) -> Iterator[Route]:
    """The routes, however they are written."""
    table = columns.table
    product = next((heading.column for heading in columns.all(Role.PRODUCT, Role.NAME)), None)
    across = [heading.column for heading in columns.all(Role.STOP)]
    if not across and (written := columns.one(Role.ROUTE)) is not None:
        # A route may run on through the unheaded columns to the right of its heading.
        later = (heading.column for heading in table.headings if heading.column > written)
        across = list(range(written, min(later, default=max(len(table.sheet.rows[r]) for r in table.rows))))
        table.right = max(table.right, written + len(across))
    if across:
        return _routes_across(columns, product, across, amounts, draft)
    if Role.DEPARTMENT not in table.roles and columns.all(Role.STEP)[1:]:
        return _routes_numbered(columns, product, draft)
    return _routes_down(columns, product, when, draft)


def _routes_numbered(columns: Columns, product: int | None, draft: Draft) -> Iterator[Route]:
    """A column for each department, in which each product numbers its visits."""
    table = columns.table
    visited = {
        h.column: draft.departments.number(h.text, table, table.top, h.column) for h in columns.all(Role.STEP)
    }
    for row in columns.rows(product):
        order = sorted((step, at) for at in visited if (step := draft.values.number(table, row, at)))
        name = None if product is None else table.sheet.cell(row, product)
        yield Route(name, [visited[at] for _, at in order], [row])


def _routes_across(
    columns: Columns, product: int | None, across: list[int], amounts: Sequence[Heading], draft: Draft
) -> Iterator[Route]:
    table, departments = columns.table, draft.departments
    texts = {text_of(table.sheet.cell(row, at)) for row in table.rows for at in across}
    stops_in = _split_routes(texts, ARROWS if len(across) == 1 else ARROWS[:1])
    ends = [columns.one(Role.START), columns.one(Role.END)]
    if not across[1:] and ends == [None, None] and not any(stops[1:] for stops in stops_in.values()):
        table.refuse('no route has two stops. Write each as "Saw > Drill > Paint".', table.rows[0], across[0])
    for row in columns.rows(product, across[0], numbers=amounts):
        first = table.sheet.cell(row, across[0]) if None not in ends else columns.name(row, across[0])
        cells = [(across[0], first), *((at, table.sheet.cell(row, at)) for at in across[1:])]
        names = [(at, stop) for at, cell in cells for stop in stops_in[text_of(cell)]]
        for at, place in (
            (at, place) for at, place in zip(ends, (0, len(names) + 1), strict=True) if at is not None
        ):
            names[place:place] = [(at, name) for name in stops_of(text_of(table.sheet.cell(row, at)), None)]
        stops = [departments.number(name, table, row, at) for at, name in names]
        if len(stops) == 1:
            draft.notes.assumed(
                "Assumed that these routes have one stop, and so no flow: {}.", f'"{cells[0][1]}"'
            )
        yield Route(None if product is None else table.sheet.cell(row, product), stops, [row])


def _split_routes(texts: set[str], arrows: Sequence[str]) -> dict[str, list[str]]:
    """The stops of each route. One written another way is split where that finds a name that the rest use."""
    usual = next((arrow for arrow in arrows if any(re.search(arrow, text) for text in texts)), None)
    routes = {text: stops_of(text, usual) for text in texts}
    known = {key_of(stop) for stops in routes.values() if stops[1:] for stop in stops}
    for text, stops in routes.items():
        if len(stops) == 1 and key_of(text) not in known:
            ways = (stops_of(text, arrow) for arrow in arrows)
            routes[text] = next((way for way in ways if known.intersection(map(key_of, way))), stops)
    return routes


def _routes_down(columns: Columns, product: int | None, when: int | None, draft: Draft) -> Iterator[Route]:
    table = columns.table
    if product is None:
        columns.refuse_missing(Role.ROUTE)
    place = columns.needed(Role.DEPARTMENT)
    steps = [
        h.column for h in columns.all(Role.STEP) if not is_word(table.sheet.cell(table.rows[0], h.column))
    ]
    visits: dict[tuple[str, str | None], dict[float, tuple[int, int]]] = defaultdict(dict)
    for row in columns.rows(product, place):
        route = visits[key_of(columns.name(row, product)), columns.period(row, when)]
        step = draft.values.required(table, row, steps[0], "step") if steps else row
        if step in route:
            table.refuse(
                f"this product has two steps numbered {step:g}. Number them in order.", row, steps[0]
            )
        route[step] = draft.departments.number(columns.name(row, place), table, row, place), row
    for (name, _), route in visits.items():
        stops, rows = zip(*(route[step] for step in sorted(route)), strict=True)
        yield Route(table.sheet.cell(min(rows), product) or name, list(stops), sorted(rows))


def _own_demand(
    route: Route, columns: Columns, amounts: Sequence[Heading], when: int | None, draft: Draft
) -> Demand:
    demand = []
    for heading in amounts:
        given = {draft.values.number(columns.table, row, heading.column): row for row in route.rows}
        given.pop(None, None)
        if len(given) > 1:
            message = f'"{text_of(route.product)}" has another demand in another row. Give it once.'
            columns.table.refuse(message, max(given.values()), heading.column)
        demand.append((heading.period or columns.period(route.rows[0], when), next(iter(given), 0) or 0))
    return demand


class _Forecast:
    """The demand for each product, from tables of their own."""

    def __init__(self, draft: Draft) -> None:
        self._demand: dict[str, Demand] = defaultdict(list)
        self._unrouted: dict[str, tuple[Table, int, int]] = {}
        self._routed: dict[str, str] = {}
        self.priced = False
        tables = draft.take(Kind.DEMAND)
        for table in tables:
            columns = Columns(table, draft)
            product = (columns.all(Role.PRODUCT, Role.NAME) or columns.refuse_missing(Role.PRODUCT))[0].column
            amounts = columns.amounts(Role.AMOUNT) or columns.refuse_missing(Role.AMOUNT)
            when = None if amounts[0].period else columns.when()
            titled = next(filter(None, map(period_in, table.captions)), None)
            if tables[1:] and not (amounts[0].period or titled) and when is None:
                message = (
                    "there are several tables of demand, and this one names no period. Put one in its title."
                )
                table.ask(message, table.needless())
            weighing = Weighing(columns, draft)
            self.priced |= weighing.priced
            for row in columns.rows(product, numbers=amounts):
                key = key_of(columns.name(row, product))
                self._unrouted.setdefault(key, (table, row, product))
                for heading in amounts:
                    amount = draft.values.number(table, row, heading.column) or 0
                    period = heading.period or columns.period(row, when) or titled
                    self._demand[key].append((period, amount and weighing.weigh(amount, row)))

    def of(self, route: Route, table: Table) -> Demand:
        """The demand for the product that takes a route."""
        key, name = key_of(route.product), text_of(route.product)
        if key in self._routed:
            table.refuse(f'"{name}" has two routes and one demand. Give each a name.', route.rows[0])
        if key not in self._demand:
            known = [text_of(home.sheet.cell(row, at)) for home, row, at in self._unrouted.values()]
            advice = suggestion(name, known) if known else "Give it one, if only 0."
            table.refuse(f'"{name}" has no demand. {advice}', route.rows[0])
        self._routed[key] = name
        del self._unrouted[key]
        return self._demand[key]

    def check_all_routed(self) -> None:
        """Stop at demand that no route would carry."""
        for key, (table, row, column) in self._unrouted.items():
            if any(amount for _, amount in self._demand[key]):
                name = text_of(table.sheet.cell(row, column))
                table.refuse(f'"{name}" has demand but no route. Give it one, or remove it.', row, column)
