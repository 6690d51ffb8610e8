"""Give a list one column for each role that its kind needs, and leave no number beside flows unexplained."""

import re
from collections.abc import Sequence
from difflib import get_close_matches

from floorshift.files.reading.language.names import ARROWS, key_of, plain, split_routes
from floorshift.files.reading.language.numerals import is_serial, is_word, without_units
from floorshift.files.reading.language.periods import period_key
from floorshift.files.reading.notes import few
from floorshift.files.reading.options import option
from floorshift.files.reading.question import Answer
from floorshift.files.reading.schema import (
    FACTS,
    FIXTURE_KINDS,
    PAIR,
    SETTINGS,
    Kind,
    Role,
    is_idle,
    role_of,
    speaks_of,
)
from floorshift.files.reading.settling.accounts import check_one_account, unlikelihood
from floorshift.files.reading.settling.evidence import adds_up, matrix_of, numbers_in
from floorshift.files.reading.settling.survey import Survey, names_in
from floorshift.files.reading.sheets import text_of
from floorshift.files.reading.table import GLANCE, STATED, Column, Spot, Table, saying, without
from floorshift.layout.fields import listing

_NAMING = (*PAIR, Role.DEPARTMENT, Role.LOCATION, Role.PRODUCT, Role.NAME, Role.RATING)
_MANY = (None, Role.SKIP, Role.NAME, Role.STOP, Role.ORDER, Role.SCENARIO, Role.VERSION, Role.FACTOR)
"""The roles that several columns may have."""
_STANDING_IN = {
    Role.NAME: (Role.OBSTACLE, Role.ZONE, Role.LIFT),
    Role.DEPARTMENT: (Role.GATE, Role.NAME),
    Role.LOCATION: (Role.DEPARTMENT, Role.NAME),
    Role.PRODUCT: (Role.ORDER, Role.NAME),
    **dict.fromkeys((Role.APART, Role.TOGETHER), (Role.DISTANCE, Role.AMOUNT)),
    **dict.fromkeys((Role.UNIT_COST, Role.PLACEMENT_COST), (Role.COST, Role.AMOUNT)),
    **dict.fromkeys((Role.DISTANCE, Role.BUDGET, Role.RATING), (Role.AMOUNT,)),
}
"""For a role that a list lacks, those that then mean the same."""
_BESIDE_ROUTES: dict[object, Role | None] = {Role.FROM: Role.START, Role.TO: Role.END, Role.DEPARTMENT: None}
_WEIGHTY = (*FACTS, Role.UNIT_COST, Role.BLOCKED, Role.PERIOD, Role.PASSABLE)
"""Headings that would change the plan if a slip in them were passed over."""
_MEANINGS = {
    Role.LOAD_SIZE: "how many go in a load",
    Role.UNIT_COST: "the cost of each unit",
    Role.FACTOR: "a share, or another factor",
}
"""What a number beside an amount may be."""


def settle_columns(table: Table, survey: Survey) -> None:
    """Find the columns that the list needs, and take from the rest any roles that its kind does not read."""
    if table.kind in (Kind.FLOWS, Kind.ROUTINGS):
        _settle_route(table)
    kind = table.kind or Kind.SKIP
    is_by_step = (
        kind is Kind.ROUTINGS and not table.one(Role.ROUTE, Role.STOP) and not table.all(Role.STEP)[2:]
    )
    is_joined = kind is Kind.ROUTINGS and bool(survey.of(Kind.DEMAND))
    needs = [*kind.needs, *[Role.PRODUCT] * (is_by_step or is_joined), *[Role.DEPARTMENT] * is_by_step]
    for role in [*needs, *[Role.NAME] * (kind in FIXTURE_KINDS), *[Role.DISTANCE] * (kind is Kind.RULES)]:
        others = next(filter(None, map(table.all, _STANDING_IN.get(role, ()))), [])
        for column in [] if table.one(role) else others[:1] if role in _NAMING else others:
            column.role = role
    for column in (c for c in table.columns if c.role not in (*kind.roles, Role.YEAR, Role.SKIP)):
        column.role = Role.SKIP if column.is_stated or column.role in (Role.NAME, Role.DISTANCE) else None
    for role in needs:
        if not table.one(role) and not (role is Role.AMOUNT and kind is Kind.FLOWS):
            _find(table, role)
    _drop_synonyms(table, survey)
    if is_by_step and not table.one(Role.STEP) and table.why != STATED:
        steps = (column.saying(Role.STEP) for column in _unknown(table))
        in_order = table.holding(Kind.ROUTINGS, "each product visits them from the top down")
        table.ask(
            "these products have several departments, and no column numbers the steps.", *steps, in_order
        )


def _find(table: Table, role: Role) -> None:
    """Give a role to the one column that could have it, or to the first in a block with no headings."""
    unknown = [column for column in table.all(None) if any(column.cells)]
    fitting = [c for c in unknown if c.has_values != (role in _NAMING)] or unknown * (role in _NAMING)
    if len(fitting) != 1 and not (fitting and table.why == STATED and table.top is None):
        headings = few(f'"{column.heading}"' for column in table.columns if column.heading) or "none"
        advice = f"Add one, or say which it is with {option('columns', f'HEADING={role}')}."
        text = f'no column here is headed "{role.heading}": there are {headings}. {advice}'
        table.ask(text, *(column.saying(role) for column in fitting[:5]))
    fitting[0].role = role


def _settle_route(table: Table) -> None:
    """A column headed Route may list stops, or only name the route whose steps or legs the rows are."""
    route, is_paired = table.one(Role.ROUTE), all(map(table.one, PAIR))
    if route and not route.is_stated and (table.one(Role.DEPARTMENT) or is_paired):
        texts = list(map(text_of, route.cells))
        stops = {text: list(map(key_of, some)) for text, some in split_routes({*texts}, ARROWS[:1]).items()}
        legs = zip(table[Role.FROM].cells, table[Role.TO].cells, map(stops.__getitem__, texts), strict=True)
        are_legs = any(key_of(a) in some[1:] or key_of(b) in some[:-1] for a, b, some in legs)
        if are_legs or table.one(Role.STEP) or not any(some[1:] for some in stops.values()):
            route.role = None if is_paired else Role.VERSION if table.one(Role.PRODUCT) else Role.PRODUCT
    for column in table.columns if table.one(Role.ROUTE, Role.STOP) else ():
        table.kind, column.role = Kind.ROUTINGS, _BESIDE_ROUTES.get(column.role, column.role)
        if column.role in (Role.START, Role.END) and re.search(r"\d[-./:]\d", str(column.cells[:GLANCE])):
            column.take_for(Role.SKIP)  # It holds dates.
        # A route may run on through the columns with no heading to its right.
        is_bare = table.top is not None and not (column.heading or column.role)
        if (
            route
            and is_bare
            and table.columns[table.columns.index(column) - 1].role in (Role.ROUTE, Role.STOP)
        ):
            route.role = column.role = Role.STOP


def _drop_synonyms(table: Table, survey: Survey) -> None:
    """Of several columns of products, keep the one that other tables go by. Of a code and a name, one."""
    if (products := table.all(Role.PRODUCT))[1:]:
        lists = [other for other in survey.of(Kind.ROUTINGS, Kind.DEMAND) if other.kind is not table.kind]
        known = {key for other in lists for column in other.all(Role.PRODUCT) for key in column.keys}
        best = max(
            products, key=lambda c: (c.is_stated, len(known & c.keys), not speaks_of("group", c.heading))
        )
        for column in set(products) - {best}:
            column.role = None if table.kind is Kind.ROUTINGS and not column.has_values else Role.SKIP
    for first, *others in filter(None, map(table.all, (*PAIR, Role.DEPARTMENT))):
        for other in others:
            if (
                len({*zip(first.cells, other.cells, strict=True)})
                == len({*first.cells})
                == len({*other.cells})
            ):
                other.take_for(Role.SKIP)


def check_headings(table: Table) -> None:
    """Ask where a heading or a setting is nearly a known one, and where two columns have one role."""
    is_settings, roles = table.kind is Kind.SETTINGS, (table.kind or Kind.SKIP).roles
    known, cutoff = (SETTINGS, 0.62) if is_settings else ([str(r) for r in _WEIGHTY if r in roles], 0.85)
    for column in (c for c in table.all(None) if is_settings or not role_of(c.heading)):
        for near in get_close_matches(without_units(column.heading), known, n=1, cutoff=cutoff):
            text = f'"{column.heading}" is not a {"setting" if is_settings else "heading"}.'
            column.ask(
                f'{text} Did you mean "{near.capitalize()}"?', column.saying(near, "so"), without(column)
            )
    many = (*_MANY, *[Role.STEP] * (table.kind is Kind.ROUTINGS and not table.is_by_step))
    for role in (role for role in roles if role not in many and table.all(role)[1:]):
        if any(column.is_stated and not column.period for column in table.all(role)):
            for column in table.all(role):
                column.take_for(Role.SKIP)
            if role is Role.AMOUNT:
                continue  # They add up.
        keys = {column: period_key(column.period or "") for column in table.all(role)}
        undated = [column for column in keys if not column.period] if any(c.period for c in keys) else []
        if same := undated or [column for column, key in keys.items() if [*keys.values()].count(key) > 1]:
            named = listing(column.heading or column.label for column in keys)
            same[-1].ask(
                f"{named} could each be the {role}.", *[without(*same)] * bool(undated), *_each(same, role)
            )


def _each(columns: Sequence[Column], role: Role) -> list[Answer]:
    """The answers that give a role to one of these columns, and leave the others unread."""
    likeliest = sorted(columns, key=lambda column: unlikelihood(column.heading))[:4]
    return [saying(dict.fromkeys(columns, Role.SKIP) | {one: role}) for one in likeliest]


def settle_amounts(table: Table, survey: Survey) -> None:
    """Leave flows, routings or demand with one amount for each period, and ask about any other numbers."""
    _skip_derived(table)
    amounts, unknown = table.all(Role.AMOUNT), _unknown(table)
    others = [other for other in survey.of(Kind.DEMAND, Kind.ROUTINGS) if other.kind is not table.kind]
    is_needed = table.kind is Kind.FLOWS or not any(other.one(Role.AMOUNT) for other in others)
    if stated := [column for column in amounts if column.is_stated and not column.period]:
        for column in set(amounts) - set(stated):
            column.role = Role.SKIP
    elif any(column.period for column in amounts or unknown):
        _settle_dated(table, [column for column in amounts + unknown if column.period])
    elif amounts[1:] or (is_needed and not amounts and unknown[1:]):
        _ask_amount(amounts or unknown)
    elif is_needed and not amounts and (unknown or table.kind is not Kind.DEMAND):
        _find(table, Role.AMOUNT)
    size, amount = table.one(Role.LOAD_SIZE), table[Role.AMOUNT]
    if size and not size.is_stated and speaks_of("loads", amount.heading):
        answers = without(size, when="it counts loads"), size.saying(Role.LOAD_SIZE, "it counts pieces")
        size.ask(f"{amount.label} seems to count loads, and yet {size.label} gives their size.", *answers)
    if (
        speaks_of("quantity", amount.heading)
        and not amount.is_stated
        and (rows := amount.rows_where(_is_negative))
    ):
        netted = amount.saying(Role.AMOUNT, "it is to be taken off the others")
        leaving = table.saying_of(rows[:50], Role.SKIP, "such rows have no bearing on the plan")
        Spot(amount, rows[0]).ask(
            "this quantity is below zero, as if a move was taken back.", netted, leaving
        )
    if unknown := _unknown(table):
        _ask_unknown(table, unknown)
    if table.one(Role.ROUTE, Role.STOP):
        _check_routes(table)


def _is_negative(cell: object) -> bool:
    return cell < 0 if isinstance(cell, float) else bool(re.fullmatch(r"[-−(].*\d.*|.*\d-", str(cell)))


def _unknown(table: Table) -> list[Column]:
    return [column for column in table.all(None) if column.at is not None and column.has_values]


def _skip_derived(table: Table) -> None:
    """Skip numbers that only count the rows, label them, or add up the periods. And lots, beside loads."""
    dated, unknown = [column for column in table.all(Role.AMOUNT) if column.period], _unknown(table)
    for column in unknown + [column for column in table.all(Role.AMOUNT) if not column.period]:
        cells, is_first = column.cells[:GLANCE], column is table.columns[0]
        is_sum = dated[1:] and adds_up(numbers_in(cells), matrix_of(dated, GLANCE))
        is_count = is_first and is_serial(cells) and (unknown[1:] or table.one(Role.AMOUNT))
        is_lot = table.one(Role.LOAD_SIZE) and speaks_of("lot", column.heading)
        if is_sum or (column in unknown and (is_count or is_lot or speaks_of("code", column.heading))):
            column.take_for(Role.SKIP)


def _settle_dated(table: Table, dated: list[Column]) -> None:
    """A column for each period. Beside those, one with no period is an unknown number."""
    labels = {column: column.heading for column in dated if not column.is_stated}
    check_one_account(table, labels, lambda out: without(*out).options)
    keys = {column: period_key(column.period)[0] for column in dated}
    for column, key in keys.items():
        # A year beside its quarters is their total.
        parts = [other for other in dated if key and keys[other][: len(key)] == key != keys[other]]
        if parts and not column.is_stated:
            is_sum = adds_up(numbers_in(column.cells[:GLANCE]), matrix_of(parts, GLANCE))
            column.role, column.period = Role.SKIP if is_sum else None, None
    dated = [column for column in dated if column.period]
    if (past := [column for column in labels if speaks_of("past", column.heading)]) and past != dated:
        planned = saying({column: f"amount:{column.period}" for column in past}, "it is a period of the plan")
        past[0].ask(
            f"{past[0].label} may be in the past.", without(*past, when="the plan starts after it"), planned
        )
    for column in table.all(Role.AMOUNT) + dated:
        column.take_for(Role.AMOUNT if column.period else None)


def _ask_amount(columns: Sequence[Column]) -> None:
    names = [column.heading or column.label for column in columns]
    is_named = len({column.heading for column in columns} - {""}) == len(columns)
    periods = {c: f"{Role.AMOUNT}:{c.heading if is_named else number}" for number, c in enumerate(columns, 1)}
    together = [
        saying(periods, "each is a period"),
        saying(dict.fromkeys(columns, Role.AMOUNT), "they add up"),
    ]
    if len(columns) == 2:
        sums = matrix_of(columns, GLANCE).sum(axis=0)
        amount, other = columns if sums[0] >= sums[1] else columns[::-1]
        when = f"{amount.label} is, and {other.label} is"
        weighed = [
            saying({amount: Role.AMOUNT, other: r}, f"{when} {_MEANINGS[r]}")
            for r in (Role.UNIT_COST, Role.LOAD_SIZE)
        ]
        together = together + weighed if max(sums) < 3 * min(sums) else weighed + together
    alone, text = (
        _each(columns, Role.AMOUNT),
        f"{listing(names) if is_named else few(names)} could each be the amount.",
    )
    columns[1].ask(text, *(alone + together if columns[0].role else together + alone))


def _ask_unknown(table: Table, unknown: Sequence[Column]) -> None:
    """What a heading hints at is likeliest, and after that, that the numbers have no bearing."""
    hinted, others = list[Answer](), list[Answer]()
    first = next((column.at for column in table.all(Role.AMOUNT) if column.period), None)
    is_called_so = not table.one(Role.AMOUNT) and Role.AMOUNT in map(role_of, table.captions)
    for column in unknown:
        words = plain(column.heading.replace("%", " percent"))
        if first and words and not column.period:
            is_before = column.at == first - 1 and " " not in words and not speaks_of("quantity", words)
            period = column.saying(f"amount:{column.heading}", f"{column.label} is a period too")
            (hinted if is_before or role_of(words) is Role.CURRENT else others).append(period)
        for role in (role for role in _MEANINGS if not table.one(role)):
            answer = column.saying(role, f"{column.label} is {_MEANINGS[role]}")
            (hinted if speaks_of(role, words) else others).append(answer)
        (hinted if is_called_so else others).append(column.saying(Role.AMOUNT))
    text = f"there are numbers in {few(column.label for column in unknown)}, and nothing says what they are."
    unknown[0].ask(text, *hinted[:4], without(*unknown), *others)


def _check_routes(table: Table) -> None:
    """Names beside routes may be where they start and end. Two routes with one demand may be a choice."""
    worded = [
        c
        for c in table.all(None)
        if c.at is not None and not is_idle(c.heading) and all(map(is_word, c.cells))
    ]
    stops = names_in(table) if worded else {}
    found = [column for column in worded if stops.keys() & column.keys]
    # Gates are on no route, but the same few come again and again.
    repeating = [column for column in worded if 2 * len(column.keys) <= len(column.cells) or column in found]
    if found := repeating if len(repeating) == 2 else found:
        is_end = not found[1:] and (found[0].at or 0) > (table.all(Role.ROUTE, Role.STOP)[0].at or 0)
        ends = saying(dict(zip(found, [Role.START, Role.END][is_end:], strict=False)))
        found[0].ask(
            f"there are names beside the routes, in {few(c.label for c in found)}.", ends, without(*found)
        )
    if (
        table.one(Role.PRODUCT)
        and table.one(Role.AMOUNT)
        and not table.one(Role.FACTOR)
        and table.why != STATED
    ):
        columns, firsts = (
            table.all(Role.PRODUCT, Role.AMOUNT, Role.PERIOD, Role.SCENARIO, Role.ORDER),
            dict[object, int](),
        )
        rows = enumerate(zip(*(column.cells for column in columns), strict=True))
        if again := [row for row, cells in rows if firsts.setdefault(cells, row) != row]:
            first = table.saying_of(again[:50], Role.SKIP, "only the first route of each is used")
            both = table.holding(Kind.ROUTINGS, "each row counts")
            Spot(columns[0], again[0]).ask("this product comes again with the same demand.", first, both)
