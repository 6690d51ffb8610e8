"""Settle the tables that only others can explain. One that could change the plan is read or asked about."""

import re
from collections.abc import Iterator
from itertools import pairwise, product

from floorshift.files.reading.language.names import key_of, plain
from floorshift.files.reading.language.numerals import are_counted, are_days, is_number, is_word
from floorshift.files.reading.language.periods import period_in, without_period
from floorshift.files.reading.question import Answer
from floorshift.files.reading.schema import BOX, FIXTURE_KINDS, FLOW_KINDS, SIZES, Kind, Role, is_idle
from floorshift.files.reading.settling.departments import measures, name_column
from floorshift.files.reading.settling.evidence import matrix_of, numbers_in
from floorshift.files.reading.settling.kinds import patterns_in
from floorshift.files.reading.settling.lists import across, as_list
from floorshift.files.reading.settling.sources import by_hand
from floorshift.files.reading.settling.survey import Survey
from floorshift.files.reading.table import STATED, Table, saying, without
from floorshift.layout.limits import MAX_PERIODS

_LABELS = (Role.SKIP, Role.NAME, Role.PERIOD, Role.PRODUCT, Role.ORDER, Role.STEP, Role.VERSION)
"""The roles of numbers that measure nothing in a plan."""
Doubts = Iterator[tuple[str, list[Answer]]]
"""Why a table may have a bearing, and what it could then be."""


def find_demand(survey: Survey) -> None:
    """Numbers for the products that have routes are their demand, or the size of their loads."""
    routings = survey.of(Kind.ROUTINGS)
    for table in (table for table in routings if not table.one(Role.PRODUCT, Role.ORDER)):
        if (names := name_column(table)) and names.role is not Role.DEPARTMENT:
            names.take_for(Role.PRODUCT)
    products = _products(routings, Role.ORDER, Role.NAME)
    for table in () if are_counted(products) else survey.of(None):
        is_across = len(products & set(map(key_of, table.block.cells(1)))) > max(1, len(products) / 2)
        if is_across and len(table.rows) <= MAX_PERIODS:
            survey.replace(table, turned := as_list(table.block.transposed(), survey))
            turned.columns[0].take_for(Role.PRODUCT)
    is_needed = not all(table.one(Role.AMOUNT) for table in routings)
    for table in (table for table in survey.of(None, Kind.DEMAND) if table.why != STATED):
        naming = table.all(Role.PRODUCT) or [c for c in table.all(Role.NAME, None) if not c.has_values]
        key = max(naming if products else [], key=lambda column: len(products & column.keys), default=None)
        is_theirs = key and len(products & key.keys) > (0 if key.role is Role.PRODUCT else len(products) / 2)
        has_numbers = any(c.has_values for c in table.columns if c is not key and c.role not in _LABELS)
        if (is_theirs or (table.kind and is_needed)) and has_numbers and not is_idle(*table.captions[:-1]):
            table.take_for(Kind.DEMAND, table.why or "it has numbers for the products that have routes")
            (key or table[Role.PRODUCT]).take_for(Role.PRODUCT)
        elif table.kind:
            table.take_for(Kind.SKIP, "no routes need it")


def _products(tables: list[Table], *roles: Role) -> set[str]:
    return {key for table in tables for column in table.all(Role.PRODUCT, *roles) for key in column.keys}


def check_one_demand(routes: Table, survey: Survey) -> None:
    """Routings may come with last year's quantities beside a forecast, or with load sizes that it has too."""
    for role in (Role.AMOUNT, Role.LOAD_SIZE, Role.UNIT_COST):
        own, theirs = routes.all(role), [c for table in survey.of(Kind.DEMAND) for c in table.all(role)]
        if own and theirs:
            other = theirs[0].table
            is_all = role is Role.AMOUNT and theirs[-1].table is other and not other.one(Role.LOAD_SIZE)
            own[0].ask(
                f"each product has its {role} both here and at {other.address}.",
                without(*own, when=f"those at {other.address} count"),
                other.needless("these count") if is_all else without(*theirs, when="these count"),
                *[own[0].saying(Role.FACTOR, "these are for each unit of those")] * (role is Role.AMOUNT),
            )


def check_leftovers(survey: Survey) -> None:
    """Ask about each table that is still unread, and could change the plan."""
    for table in survey.of(None, Kind.SKIP):
        if table.columns and table.why != STATED and not is_idle(*table.captions[:-1]):
            tests = [_about_names] if table.kind else [_about_flows, _about_names, _about_the_floor]
            for doubt, answers in (one for doubts in tests for one in doubts(table, survey)):
                table.ask(f"this table {doubt}, and nothing says what it is. {by_hand(table)}", *answers)
    has_floor = survey.options.floor_size or survey.gives("floor size", "floor width")
    if survey.is_open and not has_floor and not survey.of(Kind.FLOOR):
        _check_no_floor(survey)


def _about_flows(table: Table, survey: Survey) -> Doubts:
    """It names departments side by side, or is named as some flows are but for the period."""
    numbers, names = [column for column in table.columns if column.has_values], set(map(plain, survey.names))
    known = [len(survey.named_in(column)) for column in table.columns if column not in numbers]
    words = [plain(str(cell)) for cell in table.block.cells(200) if is_word(cell)]
    text, patterns = " ".join(["", *words, ""]), [pattern.answer for pattern in patterns_in(table)][:2]
    mentioned = sum(f" {name} " in text for name in names if is_word(name))
    if names <= set(words) and len(names) not in known and not (numbers[1:] or survey.of(Kind.FLOOR)):
        yield "shows every department", [table.holding(Kind.FLOOR, "it is today's floor"), *patterns]
    for other in survey.of(*FLOW_KINDS) if mentioned > 1 or (numbers and table.rows[1:]) else ():
        for own, theirs in zip(*([t.block.home, *t.block.titles[:1]] for t in (table, other)), strict=False):
            is_alike = plain(without_period(own)) == plain(without_period(theirs))
            if is_alike and period_in(own) not in (None, period_in(theirs)):
                yield f"is named like that at {other.address}", [*patterns, table.holding(str(other.kind))]
    is_numbered = sum(len(survey.named_in(column)) >= len(column.keys) > 2 for column in numbers) > 1
    if sum(map(bool, known)) > 1 or (numbers and patterns and (mentioned > 1 or is_numbered)):
        yield "links departments", [*patterns, *map(table.holding, (Kind.DISTANCES, Kind.APART))]
    is_as_long = len(names) > 3 and abs(len(table.rows) - len(names)) <= 1
    is_meant = not table.block.sheet.name or 2 * mentioned > len(names)
    if is_as_long and is_meant and measures(table, strictly=False):
        others = [*_about_names(table, survey), *_about_the_floor(table, survey)]
        yield "has about a row for each department", [answer for _, answers in others for answer in answers]


def _about_names(table: Table, survey: Survey) -> Doubts:
    """It has numbers for any of the products or the departments, down its side or across. A log has dates."""
    turned, is_log = across(table, survey), any(are_days(column.keys) for column in table.columns)
    subjects = {Kind.DEMAND: _products(survey.of(*FLOW_KINDS)), Kind.DEPARTMENTS: {*survey.names}}
    for kind, key in product([Kind.DEMAND] if is_log else subjects, [*table.columns, turned.columns[0]]):
        view, keys = key.table, key.keys
        # Any numbers, and any letters, have some of the names of what is numbered or lettered.
        is_exact = keys == subjects[kind] and (view is turned or not key.has_values)
        is_about = any(is_exact or name[4:] or (name[1:] and is_word(name)) for name in keys & subjects[kind])
        numbers = measures(view) if kind is Kind.DEPARTMENTS else [c for c in view.columns if c.has_values]
        if is_about and any(column.role not in _LABELS for column in numbers if column is not key):
            held, role = f"{kind}{' transposed' * view.block.turned}", kind.needs[0]
            yield f"has numbers for the {role}s", [table.holding(held, table.holding(kind).when, {key: role})]


def _about_the_floor(table: Table, survey: Survey) -> Doubts:
    """It has numbers that could be places or rectangles, of which this floor can make use."""
    is_dated = table.one(Role.PERIOD, Role.PRODUCT) or any(column.period for column in table.columns)
    headed = [column for column in measures(table) if column.heading or table.top is None]
    full = [column for column in headed if all(map(is_number, column.cells)) and not is_dated]
    is_placed = table.one(Role.X, Role.FROM_X)
    if survey.is_open and table.all(*SIZES)[1:] and not is_placed:
        yield "has sizes", [table.holding(Kind.DEPARTMENTS)]
    if survey.is_open and (is_placed or full[3:] or (full[1:] and table.rows[1:])):
        are_gates = any(map(survey.named_in, table.columns))
        kinds = FIXTURE_KINDS[:3] if full[3:] else [Kind.GATES if are_gates else Kind.OBSTACLES]
        roles = {} if is_placed else dict(zip(full, BOX, strict=False))
        yield "has places on the floor", [table.holding(kind, roles=roles) for kind in kinds]
    has_floor = survey.is_open or survey.has_locations or survey.of(Kind.FLOOR)
    if full[1:] and not has_floor and len(table.rows) >= len(survey.names):
        yield "has places on the floor", [saying({x: Role.X, y: Role.Y}) for x, y in pairwise(full[:4])]


def _check_no_floor(survey: Survey) -> None:
    """Two numbers by themselves, or in a title, may be the sides of a floor that suits the departments."""
    sized = [[c for c in table.all(*SIZES) if not c.period][:2] for table in survey.of(Kind.DEPARTMENTS)]
    needed = max((matrix_of(columns).prod(axis=1).sum() for columns in sized if columns), default=0)
    for table in (table for table in survey.tables if table.kind is not Kind.SKIP):
        texts = [title for title in table.block.titles if re.search(r"\d ?m? ?[x×] ?\d", title)]
        is_unknown = not (table.kind or is_idle(*table.captions[:-1], *(c.heading for c in table.columns)))
        if is_unknown and len(table.block.rows) * len(table.block.columns) <= 6:
            texts.append(" ".join(map(table.block.text, table.block.rows)))
        for numbers in (numbers_in(re.findall(r"\d+(?:[.,]\d+)?", text)) for text in texts):
            if len(numbers) in (2, 3) and needed <= numbers[-2:].prod() <= 20 * needed:
                sides = "{:.15g}x{:.15g}".format(*numbers[-2:])
                text = f"no floor is given, and {sides} here might be its sides. If not, give --floor-size."
                table.ask(text, Answer("so", {"floor_size": sides}))
