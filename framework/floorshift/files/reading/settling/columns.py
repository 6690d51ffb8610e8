"""Give a list one column for each role that its kind needs, and leave no number beside flows unexplained."""

import re
from collections.abc import Sequence
from difflib import get_close_matches

from floorshift.files.reading.language.names import ARROWS, key_of, plain, speaks_of, split_routes
from floorshift.files.reading.language.numerals import is_serial, is_word, without_units
from floorshift.files.reading.language.periods import period_key
from floorshift.files.reading.notes import few
from floorshift.files.reading.question import Answer
from floorshift.files.reading.schema import FIXTURE_KINDS, PAIR, SETTINGS, Kind, Role, is_idle, role_of
from floorshift.files.reading.settling.accounts import rivals, unlikelihood
from floorshift.files.reading.settling.evidence import adds_up, matrix_of, numbers_in
from floorshift.files.reading.settling.survey import Survey, names_in
from floorshift.files.reading.sheets import text_of
from floorshift.files.reading.table import GLANCE, STATED, Column, Spot, Table, saying, without
from floorshift.files.reading.words import WORDS, is_typed
from floorshift.layout.fields import listing

_NAMING = (*PAIR, Role.DEPARTMENT, Role.LOCATION, Role.PRODUCT, Role.NAME, Role.RATING)
_MANY = (Role.NAME, Role.STOP, Role.ORDER, Role.SCENARIO, Role.VERSION, Role.FACTOR)
"""The roles that several columns may have."""
_BESIDE_ROUTES: dict[object, Role | None] = {Role.FROM: Role.START, Role.TO: Role.END, Role.DEPARTMENT: None}
_MEANINGS = {"load size": "how many go in a load", "unit cost": "the cost of each unit", "factor": "a factor"}
"""What a number beside an amount may be."""


def settle_columns(table: Table, survey: Survey) -> None:
    """Find the columns that the list needs, and take from the rest any roles that its kind does not read."""
    if table.kind in (Kind.FLOWS, Kind.ROUTINGS):
        _settle_route(table)
    kind = table.kind or Kind.SKIP
    by_step = kind is Kind.ROUTINGS and not table.one(Role.ROUTE, Role.STOP) and not table.all(Role.STEP)[2:]
    is_joined = kind is Kind.ROUTINGS and bool(survey.of(Kind.DEMAND))
    needs = [*kind.needs, *[Role.PRODUCT] * (by_step or is_joined), *[Role.DEPARTMENT] * by_step]
    for role in [*needs, *[Role.NAME] * (kind in FIXTURE_KINDS), *[Role.DISTANCE] * (kind is Kind.RULES)]:
        others = next(filter(None, map(table.all, WORDS["stand-ins"].get(role, ()))), [])
        for column in [] if table.one(role) else others[:1] if role in _NAMING else others:
            column.role = role
    for column in (c for c in table.columns if c.role not in (*kind.roles, Role.YEAR, Role.SKIP)):
        column.role = Role.SKIP if column.is_stated or column.role in (Role.NAME, Role.DISTANCE) else None
    for role in (role for role in needs if not (role is Role.AMOUNT and kind is Kind.FLOWS)):
        _find(table, role, survey)
    _drop_synonyms(table, survey)
    if by_step and not table.one(Role.STEP) and table.why != STATED:
        steps = (c.saying(Role.STEP) for c in _unknown(table) if not speaks_of("goods", c.heading))
        in_order = table.holding(Kind.ROUTINGS, "each product visits them from the top down")
        table.ask("these products have several departments, and no column of steps.", *steps, in_order)


def _find(table: Table, role: Role, survey: Survey) -> None:
    """Give a missing role to the one column that could have it, or to the first if none has a heading."""
    if table.one(role):
        return
    unknown = [column for column in table.all(None) if any(column.cells)]
    fitting = [c for c in unknown if c.has_values != (role in _NAMING)] or unknown * (role in _NAMING)
    if role is Role.AMOUNT and not fitting and table.kind is not Kind.DEMAND:  # As in a log of moves.
        if table.why != STATED:
            table.ask("this has no amounts. Add them.", table.holding(str(table.kind), "each counts as one"))
        fitting = [table.add(None, "", [1.0] * len(table.rows))]
        survey.notes.assumed("Counted each row or route in {} as one, for want of amounts.", table.address)
    if len(fitting) != 1 and not (fitting and table.why == STATED and table.top is None):
        text = f'no column here is headed "{role.heading}". Add one, or name it: --column "HEADING={role}".'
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
    for at, column in enumerate(table.columns if table.one(Role.ROUTE, Role.STOP) else ()):
        table.kind, column.role = Kind.ROUTINGS, _BESIDE_ROUTES.get(column.role, column.role)
        if column.role in (Role.START, Role.END) and re.search(r"\d[-./:]\d", str(column.cells[:GLANCE])):
            column.take_for(Role.SKIP)  # It holds dates.
        # A route may run on through the columns with no heading to its right.
        is_bare = at and table.top is not None and not (column.heading or column.role)
        if route and is_bare and table.columns[at - 1].role in (Role.ROUTE, Role.STOP):
            route.role = column.role = Role.STOP


def _drop_synonyms(table: Table, survey: Survey) -> None:
    """Of several columns of products, keep the one that other tables go by. Of a code and a name, one."""
    if (products := table.all(Role.PRODUCT))[1:]:
        lists = [other for other in survey.of(Kind.ROUTINGS, Kind.DEMAND) if other.kind is not table.kind]
        known = {key for other in lists for column in other.all(Role.PRODUCT) for key in column.keys}
        products.sort(key=lambda c: (not c.is_stated, -len(known & c.keys), speaks_of("group", c.heading)))
        for column in products[1:]:
            column.role = None if table.kind is Kind.ROUTINGS and not column.has_values else Role.SKIP
    for first, *others in filter(None, map(table.all, (*PAIR, Role.DEPARTMENT))):
        for other in others:
            if len({*zip(first.cells, other.cells, strict=True)}) == len({*first.cells}) == len(other.keys):
                other.take_for(Role.SKIP)


def check_headings(table: Table) -> None:
    """Ask where a heading or a setting is nearly a known one, and where two columns have one role."""
    roles, what = (table.kind or Kind.SKIP).roles, "setting" if table.kind is Kind.SETTINGS else "heading"
    known, cutoff = (SETTINGS, 0.62) if what == "setting" else ([str(r) for r in roles if r[4:]], 0.85)
    for column in (c for c in table.all(None) if what == "setting" or not role_of(c.heading)):
        for near in get_close_matches(without_units(column.heading), known, n=1, cutoff=cutoff):
            text = f'"{column.heading}" is not a {what}. Did you mean "{near.capitalize()}"?'
            column.ask(text, column.saying(near, "so"), without(column))
    for role in (r for r in roles if r not in _MANY and (r is not Role.STEP or table.is_by_step)):
        columns = table.all(role)
        if any(column.is_stated and not column.period for column in columns):
            for column in columns:
                column.take_for(Role.SKIP)
        elif len(keys := [period_key(column.period or "") for column in columns]) > 1:
            same = [c for c, key in zip(columns, keys, strict=True) if not c.period or keys.count(key) > 1]
            leaving = [without(*same)] * (len(same) < len(columns) and not any(c.period for c in same))
            for column in same[-1:]:
                column.ask(f"{_listed(columns)} could each be the {role}.", *leaving, *_each(same, role))


def settle_height(survey: Survey) -> None:
    """Beside the floor's length, a height is the ceiling's. But "Floor height" yields to no bare "Length"."""
    sides = [column for table in survey.of(Kind.SETTINGS) for column in table.all("floor height")]
    lengths = [column.heading for column in sides if not speaks_of("height", column.heading)]
    for column in (column for column in sides if lengths and column.heading not in lengths):
        if speaks_of("settings", *lengths) or "floor" not in plain(column.heading):
            column.take_for(Role.SKIP)


def _listed(columns: Sequence[Column]) -> str:
    return listing(column.heading or column.label for column in columns)


def _each(columns: Sequence[Column], role: Role) -> list[Answer]:
    """The answers that give a role to one of these columns, and leave the others unread."""
    likeliest = sorted(columns, key=lambda c: (*unlikelihood(c.heading), speaks_of("mass", c.heading)))[:4]
    return [saying(dict.fromkeys(columns, Role.SKIP) | {one: role}) for one in likeliest]


def _unknown(table: Table) -> list[Column]:
    return [column for column in table.all(None) if column.at is not None and column.has_values]


def settle_amounts(table: Table, survey: Survey) -> None:
    """Leave flows, routings or demand with one amount for each period, and ask about any other numbers."""
    _skip_derived(table)
    amounts, unknown = table.all(Role.AMOUNT), _unknown(table)
    others = [other for other in survey.of(Kind.DEMAND, Kind.ROUTINGS) if other.kind is not table.kind]
    is_needed = table.kind is Kind.FLOWS or not any(other.one(Role.AMOUNT) for other in others)
    if any(column.is_stated and not column.period for column in amounts):
        for column in amounts:
            column.take_for(Role.SKIP)
    elif any(column.period for column in amounts or unknown):
        _settle_dated(amounts + unknown)
    elif amounts[1:] or (is_needed and not amounts and unknown[1:]):
        _ask_amount(amounts or unknown)
    elif is_needed and (unknown or table.kind is not Kind.DEMAND):
        _find(table, Role.AMOUNT, survey)
    size, amount = table.one(Role.LOAD_SIZE), table[Role.AMOUNT]
    if size and not size.is_stated and speaks_of("loads", amount.heading):
        answers = without(size, when="it counts loads"), size.saying(Role.LOAD_SIZE, "it counts pieces")
        size.ask(f"{amount.label} seems to count loads, and yet {size.label} gives their size.", *answers)
    is_quantity = speaks_of("quantity", amount.heading) and not amount.is_stated
    if is_quantity and (rows := amount.rows_where(lambda cell: is_typed("negative", text_of(cell)))):
        netted = amount.saying(Role.AMOUNT, "it is to be taken off the others")
        leaving = table.saying_of(rows[:50], Role.SKIP, "such rows have no bearing on the plan")
        Spot(amount, rows[0]).ask("this quantity is below zero, as if a move was undone.", netted, leaving)
    if unknown := _unknown(table):
        _ask_unknown(table, unknown)
    if table.one(Role.ROUTE, Role.STOP):
        _check_routes(table)


def _skip_derived(table: Table) -> None:
    """Skip numbers that only count the rows, label them, or add up finer periods. And lots, beside loads."""
    amounts, unknown = table.all(Role.AMOUNT), _unknown(table)
    keys = {column: period_key(column.period)[0] for column in amounts + unknown if column.period}
    for column in (column for column in amounts + unknown if not column.is_stated):
        own, cells = keys.get(column, ()), column.cells[:GLANCE]
        parts = [other for other, key in keys.items() if key[: len(own)] == own != key]
        column.period = None if parts and own else column.period  # A year beside its quarters is no period.
        is_sum = parts[1:] and adds_up(numbers_in(cells), matrix_of(parts, GLANCE))
        is_count = column is table.columns[0] and is_serial(cells) and (unknown[1:] or amounts)
        is_lot = table.one(Role.LOAD_SIZE) and speaks_of("lot", column.heading)
        if is_sum or (column in unknown and (is_count or is_lot or speaks_of("code", column.heading))):
            column.role, column.period = Role.SKIP, None


def _settle_dated(columns: list[Column]) -> None:
    """A column for each period. Beside those, one with no period is an unknown number."""
    for column in columns:
        column.take_for(Role.AMOUNT if column.period else None)
    dated = [column for column in columns if column.period and not column.is_stated]
    if choices := rivals([column.heading for column in dated]):
        each = (without(*(dated[at] for at in choices[one]), when=f'"{one}" is meant') for one in choices)
        dated[0].ask(f"the same periods come as {listing(choices)}.", *each)
    if (past := [column for column in dated if speaks_of("past", column.heading)]) and past != dated:
        planned = saying({column: f"amount:{column.period}" for column in past}, "it is a period of the plan")
        past[0].ask(f"{past[0].label} may be in the past.", without(*past, when="it is over"), planned)


def _ask_amount(columns: Sequence[Column]) -> None:
    is_named = len({column.heading for column in columns} - {""}) == len(columns)
    periods = {c: f"{Role.AMOUNT}:{c.heading if is_named else number}" for number, c in enumerate(columns, 1)}
    answers = [saying(periods, "each is a period"), saying(dict.fromkeys(columns, "amount"), "they add up")]
    if len(columns) == 2:
        sums = matrix_of(columns, GLANCE).sum(axis=0)
        amount, other = columns if sums[0] >= sums[1] else columns[::-1]
        weighed = [saying({amount: Role.AMOUNT, other: role}) for role in (Role.UNIT_COST, Role.LOAD_SIZE)]
        answers = answers + weighed if max(sums) < 3 * min(sums) else weighed + answers
    alone, text = _each(columns, Role.AMOUNT), f"{_listed(columns)} could each be the amount."
    columns[1].ask(text, *(alone + answers if is_named else answers + alone))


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
    worded = [c for c in table.all(None) if all(map(is_word, c.cells)) and not is_idle(c.heading)]
    stops, route = names_in(table) if worded else {}, table.all(Role.ROUTE, Role.STOP)[0]
    found = [column for column in worded if stops.keys() & column.keys and column.at is not None]
    # Gates are on no route, but the same few come again and again.
    repeating = [column for column in worded if 2 * len(column.keys) <= len(column.cells) or column in found]
    if found := repeating if len(repeating) == 2 else found:
        roles = [Role.START, Role.END][not found[1:] and (found[0].at or 0) > (route.at or 0) :]
        ends = saying(dict(zip(found, roles, strict=False)))
        found[0].ask(f"there are names beside the routes, under {_listed(found)}.", ends, without(*found))
    is_stated = table.why == STATED
    columns = table.all(Role.PRODUCT, Role.AMOUNT, Role.PERIOD, Role.SCENARIO, Role.ORDER)
    if {Role.PRODUCT, Role.AMOUNT} <= {c.role for c in columns} and not (table.one(Role.FACTOR) or is_stated):
        rows, firsts = enumerate(zip(*(column.cells for column in columns), strict=True)), dict[object, int]()
        if again := [row for row, cells in rows if firsts.setdefault(cells, row) != row]:
            first = table.saying_of(again[:50], Role.SKIP, "only the first route of each is used")
            both = table.holding(Kind.ROUTINGS, "each row counts")
            Spot(columns[0], again[0]).ask("this product comes again with the same demand.", first, both)
