"""Settle the tables that only others can explain. One that could change the plan is read or asked about."""

import re
from collections import Counter
from collections.abc import Set

import attrs

from floorshift.files.reading.language.names import key_of, plain
from floorshift.files.reading.language.numerals import are_counted, is_number, is_word
from floorshift.files.reading.language.periods import period_in, without_period
from floorshift.files.reading.question import Answer, joined
from floorshift.files.reading.schema import (
    BOX,
    FACTS,
    FIXTURE_KINDS,
    FLOW_KINDS,
    SIZES,
    WEIGHTS,
    Kind,
    Role,
    is_idle,
)
from floorshift.files.reading.settling.departments import known_names, name_column
from floorshift.files.reading.settling.evidence import has_values, matrix_of, numbers_in
from floorshift.files.reading.settling.kinds import called
from floorshift.files.reading.settling.lists import across, as_list
from floorshift.files.reading.settling.patterns import patterns_in
from floorshift.files.reading.settling.sources import by_hand
from floorshift.files.reading.settling.survey import Survey
from floorshift.files.reading.table import STATED, Column, Table
from floorshift.layout.limits import MAX_PERIODS

_LABELS = (Role.SKIP, Role.NAME, Role.PERIOD, Role.PRODUCT, Role.ORDER, Role.STEP, Role.VERSION)
"""The roles of numbers that measure nothing in a plan."""


def find_demand(survey: Survey) -> None:
    """Numbers for the products that have routes are their demand, or the size of their loads."""
    routings = survey.of(Kind.ROUTINGS)
    for table in (table for table in routings if not table.one(Role.PRODUCT, Role.ORDER)):
        if (names := name_column(table)) and names.role is not Role.DEPARTMENT:
            names.take_for(Role.PRODUCT)
    products = _keys_in(routings, Role.PRODUCT, Role.ORDER, Role.NAME)
    for table in () if are_counted(products) else survey.of(None):
        top = {key_of(cell) for _, cell in table.block.filled(table.block.rows[0])}
        if len(products & top) > max(1, len(products) / 2) and len(table.rows) <= MAX_PERIODS:
            survey.tables[survey.tables.index(table)] = turned = as_list(table.block.transposed(), survey)
            turned.columns[0].take_for(Role.PRODUCT)
    is_needed = not all(table.one(Role.AMOUNT) for table in routings)
    for table in (table for table in survey.of(None, Kind.DEMAND) if table.why != STATED):
        naming = table.all(Role.PRODUCT) or [c for c in table.all(Role.NAME, None) if not has_values(c)]
        shares = {
            column: len(products & set(map(key_of, set(column.cells)))) for column in naming if products
        }
        key = max(shares, key=shares.__getitem__, default=None)
        is_about_them = key and shares[key] > (0 if key.role is Role.PRODUCT else len(products) / 2)
        has_numbers = any(has_values(c) for c in table.all(None, Role.AMOUNT, *WEIGHTS) if c is not key)
        if (
            (is_about_them or (table.kind and is_needed))
            and has_numbers
            and not is_idle(*table.captions[:-1])
        ):
            table.take_for(Kind.DEMAND, table.why or "it has numbers for the products that have routes")
            if key:
                key.take_for(Role.PRODUCT)
        elif table.kind:
            table.take_for(Kind.SKIP, "no routes need it")


def _keys_in(tables: list[Table], *roles: Role) -> set[str]:
    columns = (column for table in tables for column in table.all(*roles))
    return {key_of(cell) for column in columns for cell in set(column.cells)} - {""}


def check_one_demand(survey: Survey) -> None:
    """Routings may come with last year's quantities beside a forecast, or with load sizes that it has too."""
    lists = survey.of(Kind.DEMAND)
    for routes in survey.of(Kind.ROUTINGS):
        for role in (Role.AMOUNT, Role.LOAD_SIZE, Role.UNIT_COST):
            own, others = routes.all(role), [table for table in lists if table.one(role)]
            if own and others:
                theirs = others[0].without(
                    *(c for table in others for c in table.all(role)), when="these count"
                )
                if role is Role.AMOUNT and not others[1:] and not others[0].one(*WEIGHTS):
                    theirs = others[0].holding(Kind.SKIP, theirs.when)
                each = [routes.saying({own[0]: Role.FACTOR}, "these are for each unit of those")]
                routes.ask(
                    f"each product has its {role} both here and at {others[0].address}.",
                    routes.without(*own, when=f"those at {others[0].address} count"),
                    theirs,
                    *each * (role is Role.AMOUNT and not own[1:]),
                    column=own[0],
                )


def doubt_drawings(survey: Survey) -> None:
    """What is called the floor is no drawing of it, if it has columns of numbers and no department."""
    for table in (table for table in survey.of(Kind.FLOOR) if table.why != STATED):
        listed = as_list(table.block, survey)
        numbers = [column for column in listed.columns if (numbers_in(column.cells) > 0).sum() > 1]
        if numbers[1:] and not any(known_names(column, survey) for column in listed.columns):
            survey.tables[survey.tables.index(table)] = listed


def settle_points(survey: Survey) -> None:
    """Names with an X and a Y are locations, unless departments have sizes. Only then is there a building."""
    if survey.has_sizes:
        return
    for table in survey.of(Kind.DEPARTMENTS, None):
        is_due = table.kind or (len(table.rows) >= len(survey.names) and not survey.has_locations)
        if is_due and table.one(Role.X) and table.one(Role.Y) and not table.one(*SIZES):
            points = table.all(Role.X, Role.Y)
            if table.one(*FACTS):
                survey.tables.append(
                    attrs.evolve(table, columns=[c for c in table.columns if c not in points])
                )
            numbers = Column(None, "", [float(number + 1) for number in range(len(table.rows))])
            name = table.one(Role.DEPARTMENT) or name_column(table) or table.one(Role.NAME) or numbers
            table.columns = [attrs.evolve(name, role=Role.LOCATION), *points]
            table.take_for(Kind.LOCATIONS, "it has an X and a Y for each name")
    for table in () if survey.of(Kind.FLOOR) else survey.of(*FIXTURE_KINDS):
        table.take_for(Kind.SKIP, "no department has a size")


def check_leftovers(survey: Survey) -> None:
    """Ask about each table that is still unknown, and could change the plan."""
    unread = [table for table in survey.of(None, Kind.SKIP) if table.columns and table.why != STATED]
    products = _keys_in(survey.of(*FLOW_KINDS), Role.PRODUCT) if unread else set()
    for table in (table for table in unread if not is_idle(*table.captions[:-1])):
        if doubt := (
            (not table.kind and _doubt(table, survey))
            or _numbers_for(products, Kind.DEMAND, table, survey)
            or _numbers_for(survey.names.keys(), Kind.DEPARTMENTS, table, survey)
        ):
            text = f"this table {doubt[0]}, and nothing says what it is. {by_hand(table)}"
            table.ask(text, *doubt[1], table.needless())
    has_floor = (
        survey.options.floor_size or survey.gives("floor size", "floor width") or survey.of(Kind.FLOOR)
    )
    if survey.has_sizes and not survey.has_locations and not has_floor:
        _check_no_floor(survey)


def _doubt(table: Table, survey: Survey) -> tuple[str, list[Answer]] | None:
    """Why a table may have a bearing, and what it could be."""
    block, size = table.block, len(survey.names)
    numbers = [c for c in table.columns if has_values(c) and not (c.is_stated and c.role is Role.SKIP)]
    known = [known_names(column, survey) for column in table.columns if column not in numbers]
    words = [plain(str(cell)) for row in block.rows[:200] for _, cell in block.filled(row) if is_word(cell)]
    names, text = {plain(name) for name in survey.names}, " ".join(["", *words, ""])
    mentioned = sum(f" {name} " in text for name in names if is_word(name))
    is_numbered = sum(known_names(column, survey) >= len({*column.cells}) > 2 for column in numbers) > 1
    patterns = [pattern.answer(table) for pattern in patterns_in(table)][:2]
    is_open = survey.has_sizes and not survey.has_locations
    if is_open and table.one(Role.X, Role.FROM_X):
        return "has places on the floor", [
            *map(table.holding, FIXTURE_KINDS[:3] if numbers[3:] else [Kind.OBSTACLES, Kind.GATES])
        ]
    if is_open and len(numbers) == 4 and all(not c.role and all(map(is_number, c.cells)) for c in numbers):
        boxes = table.saying(dict(zip(numbers, BOX, strict=True))).options
        when = "they are {}, by X, Y, width and length"
        return "may have rectangles", [
            Answer(when.format(kind), joined(table.holding(kind).options, boxes))
            for kind in FIXTURE_KINDS[:2]
        ]
    if (
        names <= set(words)
        and size not in known
        and block.rows[1:]
        and not (numbers[1:] or survey.of(Kind.FLOOR))
    ):
        return "shows every department", [table.holding(Kind.FLOOR, "it is today's floor"), *patterns]
    for other in survey.of(*FLOW_KINDS) if mentioned > 1 or (numbers and table.rows[1:]) else ():
        if _is_named_alike(table, other):
            return f"is named like that at {other.address}", [*patterns, table.holding(str(other.kind))]
    if sum(map(bool, known)) > 1 or (numbers and patterns and (mentioned > size / 2 or is_numbered)):
        return "links departments", [*patterns, *map(table.holding, (Kind.DISTANCES, Kind.APART))]
    if not numbers:
        return None
    if is_open and table.all(*SIZES)[1:]:
        return "has sizes", [table.holding(Kind.DEPARTMENTS)]
    if size > 3 and abs(len(table.rows) - size) <= 1 and (not block.sheet.name or mentioned == size):
        return "has about a row for each department", []
    if numbers[1:] and table.rows[1:] and called(table, [Kind.FLOOR], by_file=True):
        return "has numbers about the floor", []
    return None


def _numbers_for(
    known: Set[str], kind: Kind, table: Table, survey: Survey
) -> tuple[str, list[Answer]] | None:
    """A doubt, if a table has numbers for the known products or departments, down its side or across."""
    role, turned = kind.needs[0], across(table, survey)
    for view, naming in ((table, table.columns), (turned, turned.columns[:1])):
        for key in naming:
            keys = set(map(key_of, set(key.cells[:5000]))) - {""}
            # Any numbers have some of the names of what is numbered.
            is_exact = view is turned and keys == known
            shared = [name for name in keys & known if is_exact or name[4:] or not is_number(name)]
            is_about = 2 * len(shared) > min(len(keys), len(known)) and (shared[1:] or view.one(Role.AMOUNT))
            # Facts come as often for each department. What comes unevenly is a log, as of repairs.
            is_log = kind is Kind.DEPARTMENTS and len({*Counter(filter(None, key.cells)).values()}) > 1
            others = (c for c in view.columns if c is not key and c.role not in _LABELS)
            if is_about and not is_log and any(map(has_values, others)):
                held = table.holding(f"{kind}{' transposed' * view.block.turned}").options
                answer = Answer(table.holding(kind).when, joined(held, view.saying({key: role}).options))
                return f"has numbers for the {role}s", [answer]
    return None


def _is_named_alike(table: Table, other: Table) -> bool:
    """Whether only a period tells one's title, sheet or file from the other's."""
    own, theirs = ([one.block.home, *one.block.titles[:1]] for one in (table, other))
    dated = [
        pair
        for pair in zip(own, theirs, strict=False)
        if period_in(pair[0]) not in (None, period_in(pair[1]))
    ]
    return any(plain(without_period(one)) == plain(without_period(another)) for one, another in dated)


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
                table.ask(text, Answer("so", {"floor_size": sides}), table.needless())
