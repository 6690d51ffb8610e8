"""Settle the tables that only others can explain. One that could change the plan is read or asked about."""

import re
from collections.abc import Iterator

from floorshift.files.reading.language.names import key_of, plain
from floorshift.files.reading.language.numerals import are_counted, is_number, is_word
from floorshift.files.reading.language.periods import are_days, period_in, without_period
from floorshift.files.reading.question import Answer
from floorshift.files.reading.schema import (
    BOX,
    FIXTURE_KINDS,
    FLOW_KINDS,
    SIZES,
    WEIGHTS,
    Kind,
    Role,
    is_idle,
)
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
    products = {
        key for table in routings for c in table.all(Role.PRODUCT, Role.ORDER, Role.NAME) for key in c.keys
    }
    for table in () if are_counted(products) else survey.of(None):
        is_across = len(products & set(map(key_of, table.block.cells(1)))) > max(1, len(products) / 2)
        if is_across and len(table.rows) <= MAX_PERIODS:
            survey.replace(table, turned := as_list(table.block.transposed(), survey))
            turned.columns[0].take_for(Role.PRODUCT)
    is_needed = not all(table.one(Role.AMOUNT) for table in routings)
    for table in (table for table in survey.of(None, Kind.DEMAND) if table.why != STATED):
        naming = table.all(Role.PRODUCT) or [c for c in table.all(Role.NAME, None) if not c.has_values]
        key = max(naming if products else [], key=lambda column: len(products & column.keys), default=None)
        is_about_them = key and len(products & key.keys) > (
            0 if key.role is Role.PRODUCT else len(products) / 2
        )
        has_numbers = any(c.has_values for c in table.all(None, Role.AMOUNT, *WEIGHTS) if c is not key)
        if (
            (is_about_them or (table.kind and is_needed))
            and has_numbers
            and not is_idle(*table.captions[:-1])
        ):
            table.take_for(Kind.DEMAND, table.why or "it has numbers for the products that have routes")
            (key or table[Role.PRODUCT]).take_for(Role.PRODUCT)
        elif table.kind:
            table.take_for(Kind.SKIP, "no routes need it")


def check_one_demand(routes: Table, survey: Survey) -> None:
    """Routings may come with last year's quantities beside a forecast, or with load sizes that it has too."""
    for role in (Role.AMOUNT, Role.LOAD_SIZE, Role.UNIT_COST):
        own, theirs = (
            routes.all(role),
            [column for table in survey.of(Kind.DEMAND) for column in table.all(role)],
        )
        if own and theirs:
            other = theirs[0].table
            is_all = role is Role.AMOUNT and theirs[-1].table is other and not other.one(*WEIGHTS)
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
    if survey.is_open and not (
        survey.options.floor_size or survey.gives("floor size", "floor width") or survey.of(Kind.FLOOR)
    ):
        _check_no_floor(survey)


def _about_flows(table: Table, survey: Survey) -> Doubts:
    """It names departments side by side, or is named as some flows are but for the period."""
    numbers, size = [column for column in table.columns if column.has_values], len(survey.names)
    known = [len(survey.named_in(column)) for column in table.columns if column not in numbers]
    words, names = (
        [plain(str(cell)) for cell in table.block.cells(200) if is_word(cell)],
        set(map(plain, survey.names)),
    )
    text, patterns = " ".join(["", *words, ""]), [pattern.answer for pattern in patterns_in(table)][:2]
    mentioned = sum(f" {name} " in text for name in names if is_word(name))
    if (
        names <= set(words)
        and size not in known
        and table.block.rows[1:]
        and not (numbers[1:] or survey.of(Kind.FLOOR))
    ):
        yield "shows every department", [table.holding(Kind.FLOOR, "it is today's floor"), *patterns]
    for other in survey.of(*FLOW_KINDS) if mentioned > 1 or (numbers and table.rows[1:]) else ():
        for own, theirs in zip(*([t.block.home, *t.block.titles[:1]] for t in (table, other)), strict=False):
            is_alike = plain(without_period(own)) == plain(without_period(theirs))
            if is_alike and period_in(own) not in (None, period_in(theirs)):
                yield f"is named like that at {other.address}", [*patterns, table.holding(str(other.kind))]
    is_numbered = sum(len(survey.named_in(column)) >= len(column.keys) > 2 for column in numbers) > 1
    if sum(map(bool, known)) > 1 or (numbers and patterns and (mentioned > 1 or is_numbered)):
        yield "links departments", [*patterns, *map(table.holding, (Kind.DISTANCES, Kind.APART))]
    if (
        numbers
        and size > 3
        and abs(len(table.rows) - size) <= 1
        and (not table.block.sheet.name or mentioned == size)
    ):
        yield (
            "has about a row for each department",
            [answer for _, some in _about_the_floor(table, survey) for answer in some],
        )


def _about_the_floor(table: Table, survey: Survey) -> Doubts:
    """It has numbers that could be places or rectangles, of which this floor can make use."""
    is_dated = table.one(Role.PERIOD, Role.PRODUCT) or any(column.period for column in table.columns)
    full = [c for c in measures(table) if all(map(is_number, c.cells)) and not is_dated]
    boxes = (
        [{}]
        if table.one(Role.X, Role.FROM_X)
        else [dict(zip(full[at:], BOX, strict=False)) for at in range(len(full) - 1)]
    )
    if survey.is_open and table.all(*SIZES)[1:] and not table.one(Role.X):
        yield "has sizes", [table.holding(Kind.DEPARTMENTS)]
    if survey.is_open and boxes and (table.rows[1:] or full[3:] or not boxes[0]):
        kinds = FIXTURE_KINDS[:3] if full[3:] else (Kind.OBSTACLES, Kind.GATES)
        yield "has places on the floor", [table.holding(kind, roles=boxes[0]) for kind in kinds]
    has_floor = survey.is_open or survey.has_locations or survey.of(Kind.FLOOR)
    if not has_floor and len(table.rows) >= len(survey.names) and boxes and boxes[0]:
        points = [dict(zip(box, BOX[:2], strict=False)) for box in boxes[:3]]
        yield "has places on the floor", [saying(point) for point in points]


def _about_names(table: Table, survey: Survey) -> Doubts:
    """It has numbers for any of the products or the departments, down its side or across. A log has dates."""
    products = {key for flows in survey.of(*FLOW_KINDS) for key in flows[Role.PRODUCT].keys}
    turned, is_log = across(table, survey), any(are_days(column.keys) for column in table.columns)
    for kind, known in ((Kind.DEMAND, products), (Kind.DEPARTMENTS, set(() if is_log else survey.names))):
        for key in [*table.columns, turned.columns[0]]:
            view, keys = key.table, key.keys
            # Any numbers, and any letters, have some of the names of what is numbered or lettered.
            is_exact = view is turned and keys == known
            shared = [name for name in keys & known if is_exact or name[4:] or (name[1:] and is_word(name))]
            numbers = (
                measures(view)
                if kind is Kind.DEPARTMENTS
                else [c for c in view.columns if c.role not in _LABELS]
            )
            if (shared or (keys and keys == known and not key.has_values)) and any(
                c.has_values for c in numbers if c is not key
            ):
                held = f"{kind}{' transposed' * view.block.turned}"
                answer = table.holding(held, table.holding(kind).when, {key: kind.needs[0]})
                yield f"has numbers for the {kind.needs[0]}s", [answer]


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
