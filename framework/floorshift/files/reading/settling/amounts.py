"""Leave flows, routings and demand with one amount for each period, and no number unexplained."""

import re
from collections.abc import Sequence

import numpy as np

from floorshift.files.reading.language.names import key_of, plain
from floorshift.files.reading.language.numerals import is_serial, is_word
from floorshift.files.reading.language.periods import period_key
from floorshift.files.reading.notes import few
from floorshift.files.reading.question import Answer
from floorshift.files.reading.schema import LOADS, Kind, Role, is_idle, role_of
from floorshift.files.reading.settling.columns import find
from floorshift.files.reading.settling.evidence import GLANCE, adds_up, has_values, matrix_of, numbers_in
from floorshift.files.reading.settling.scenarios import check_one_account, is_past, unlikelihood
from floorshift.files.reading.settling.survey import Survey, names_in
from floorshift.files.reading.table import STATED, Column, Spot, Table
from floorshift.layout.fields import listing

_MEANINGS = {
    Role.LOAD_SIZE: (
        "how many go in a load",
        r"lot|batch|pack|box|carton|container|pallet|per (?!year|month|week|day)|capacity|size",
    ),
    Role.UNIT_COST: ("the cost of each unit", r"cost|rate|eur|usd"),
    Role.FACTOR: ("a share, or another factor", r"share|split|percent|pct|probability|mix|factor|times"),
}
"""What a number beside an amount may be, and the words that hint at each."""


def settle_amounts(table: Table, survey: Survey) -> None:
    """Find the amounts, and ask about any other numbers."""
    _skip_derived(table)
    amounts, unknown = table.all(Role.AMOUNT), _unknown(table)
    others = [other for other in survey.of(Kind.DEMAND, Kind.ROUTINGS) if other.kind is not table.kind]
    is_needed = table.kind is Kind.FLOWS or not any(other.one(Role.AMOUNT) for other in others)
    is_needed &= not (table.kind is Kind.DEMAND and not amounts and not unknown)
    if stated := [column for column in amounts if column.is_stated and not column.period]:
        for column in set(amounts) - set(stated):
            column.role = Role.SKIP
    elif any(column.period for column in amounts or unknown):
        _settle_dated(table, [column for column in amounts + unknown if column.period])
    elif amounts[1:] or (is_needed and not amounts and unknown[1:]):
        _ask_amount(table, amounts or unknown)
    elif is_needed and not amounts:
        find(table, Role.AMOUNT)
    size, amount = table.one(Role.LOAD_SIZE), table.one(Role.AMOUNT)
    if size and amount and not size.is_stated and re.search(rf"\b(?!flow)({LOADS})\b", plain(amount.heading)):
        table.ask(
            f"{table.label(amount)} seems to count loads, and yet {table.label(size)} gives their size.",
            table.without(size, when="it counts loads"),
            table.saying({size: Role.LOAD_SIZE}, "it counts pieces"),
            column=size,
        )
    for column in (c for c in table.all(Role.AMOUNT) if re.search("qty|quantity", plain(c.heading))):
        if not column.is_stated and (rows := np.flatnonzero(numbers_in(column.cells) < 0).tolist()):
            Spot(table, column, rows[0]).ask(
                "this quantity is below zero, as that of a move that was taken back is.",
                table.saying({column: Role.AMOUNT}, "it is to be taken off the others"),
                table.saying_of(rows[:50], Role.SKIP, "such rows have no bearing on the plan"),
            )
    if unknown := _unknown(table):
        _ask_unknown(table, unknown)
    if table.one(Role.ROUTE, Role.STOP):
        _check_ends(table)
        _check_alternatives(table)


def _check_alternatives(table: Table) -> None:
    """Two routes for a product, each with its whole demand, may be a choice between them."""
    columns = table.all(Role.PRODUCT, Role.AMOUNT, Role.PERIOD, Role.SCENARIO, Role.ORDER)
    if (
        table.one(Role.PRODUCT)
        and table.one(Role.AMOUNT)
        and not table.one(Role.FACTOR)
        and table.why != STATED
    ):
        firsts: dict[tuple[object, ...], int] = {}
        rows = enumerate(zip(*(column.cells for column in columns), strict=True))
        if again := [row for row, cells in rows if firsts.setdefault(cells, row) != row]:
            Spot(table, columns[0], again[0]).ask(
                "this product comes again with the same demand.",
                table.saying_of(again[:50], Role.SKIP, "only the first route of each is used"),
                table.holding(Kind.ROUTINGS, "each row counts"),
            )


def _unknown(table: Table) -> list[Column]:
    return [column for column in table.all(None) if column.at is not None and has_values(column)]


def _skip_derived(table: Table) -> None:
    """Skip numbers that only count the rows, label them, or add up the periods. And lots, beside loads."""
    dated, unknown = [column for column in table.all(Role.AMOUNT) if column.period], _unknown(table)
    for column in unknown + [column for column in table.all(Role.AMOUNT) if not column.period]:
        words, cells = plain(column.heading), column.cells[:GLANCE]
        is_sum = dated[1:] and adds_up(numbers_in(cells), matrix_of(dated, GLANCE), vouched=True)
        is_count = column is table.columns[0] and is_serial(cells) and (unknown[1:] or table.one(Role.AMOUNT))
        is_label = re.fullmatch(r"(\w+ ){0,2}(id|no|nr|num|number|code|key|ref)", words)
        is_lot = table.one(Role.LOAD_SIZE) and re.search(r"\b(lot|batch)\b", words)
        if is_sum or (column in unknown and (is_count or is_label or is_lot)):
            column.take_for(Role.SKIP)


def _settle_dated(table: Table, dated: list[Column]) -> None:
    """A column for each period. Beside those, one with no period is an unknown number."""
    labels = {column: column.heading for column in dated if not column.is_stated}
    check_one_account(table, labels, lambda out: table.without(*out).options)
    keys = {column: period_key(column.period)[0] for column in dated}
    for column, key in keys.items():
        # A year beside its quarters is their total.
        parts = [other for other in dated if key and keys[other][: len(key)] == key != keys[other]]
        if parts and not column.is_stated:
            is_sum = adds_up(numbers_in(column.cells[:GLANCE]), matrix_of(parts, GLANCE), vouched=True)
            column.role, column.period = Role.SKIP if is_sum else None, None
    dated = [column for column in dated if column.period]
    past = [column for column in labels if is_past(column.heading)]
    if past and past != dated:
        table.ask(
            f"{table.label(past[0])} may be in the past.",
            table.without(*past, when="the plan starts after it"),
            table.saying(
                {column: f"amount:{column.period}" for column in past}, "it is a period of the plan"
            ),
            column=past[0],
        )
    for column in table.all(Role.AMOUNT) + dated:
        column.take_for(Role.AMOUNT if column.period else None)


def _meaning(table: Table, column: Column, role: Role, amount: Column | None = None) -> Answer:
    when = f"{table.label(column)} is {_MEANINGS[role][0]}"
    if amount:
        return table.saying({amount: Role.AMOUNT, column: role}, f"{table.label(amount)} is, and {when}")
    return table.saying({column: role}, when)


def _ask_amount(table: Table, columns: Sequence[Column]) -> None:
    names = {column.heading or table.label(column): column for column in columns}
    alone = [
        table.saying({column: Role.AMOUNT if column is names[name] else Role.SKIP for column in columns})
        for name in sorted(names, key=unlikelihood)[:4]
    ]
    is_named = len(names) == len(columns) and all(column.heading for column in columns)
    periods = {c: f"{Role.AMOUNT}:{c.heading if is_named else number}" for number, c in enumerate(columns, 1)}
    together = [
        table.saying(periods, "each is a period"),
        table.saying(dict.fromkeys(columns, Role.AMOUNT), "they add up"),
    ]
    if len(columns) == 2:
        sums = matrix_of(columns, GLANCE).sum(axis=0)
        amount, other = columns if sums[0] >= sums[1] else columns[::-1]
        weighed = [_meaning(table, other, role, amount) for role in (Role.UNIT_COST, Role.LOAD_SIZE)]
        together = together + weighed if max(sums) < 3 * min(sums) else weighed + together
    answers = alone + together if columns[0].role else together + alone
    table.ask(
        f"{listing(names) if is_named else few(names)} could each be the amount.", *answers, column=columns[1]
    )


def _ask_unknown(table: Table, unknown: Sequence[Column]) -> None:
    """What a heading hints at is likeliest, and after that, that the numbers have no bearing."""
    hinted, others = list[Answer](), list[Answer]()
    first = next((column.at for column in table.all(Role.AMOUNT) if column.period), None)
    is_called_so = not table.one(Role.AMOUNT) and Role.AMOUNT in map(role_of, table.captions)
    for column in unknown:
        words = plain(column.heading.replace("%", " percent"))
        if first and column.heading and not column.period:
            period = table.saying(
                {column: f"amount:{column.heading}"}, f"{table.label(column)} is a period too"
            )
            is_today = words in ("now", "today", "current") or (
                column.at == first - 1 and " " not in words and not re.search("qty|quantity", words)
            )
            (hinted if is_today else others).append(period)
        for role in (role for role in _MEANINGS if not table.one(role)):
            is_hinted = re.search(rf"\b({_MEANINGS[role][1]})", words) and not re.search("weight|kg", words)
            (hinted if is_hinted else others).append(_meaning(table, column, role))
        (hinted if is_called_so else others).append(table.saying({column: Role.AMOUNT}))
    text = f"there are numbers in {few(map(table.label, unknown))}, and nothing says what they are."
    table.ask(text, *hinted[:4], table.without(*unknown), *others, column=unknown[0])


def _check_ends(table: Table) -> None:
    """Under unknown headings, names beside a route may be where it starts and ends."""
    route = table.all(Role.ROUTE, Role.STOP)[0]
    columns = [
        c
        for c in table.all(None)
        if c.at is not None and not is_idle(c.heading) and all(map(is_word, c.cells))
    ]
    stops = names_in(table) if columns else {}
    found = [c for c in columns if stops.keys() & map(key_of, c.cells)]
    # Gates are on no route, but the same few come again and again.
    few_names = [c for c in columns if 2 * len(set(c.cells)) <= len(c.cells) or c in found]
    if found := few_names if len(few_names) == 2 else found:
        roles = [Role.START, Role.END][not found[1:] and (found[0].at or 0) > (route.at or 0) :]
        text = f"there are names beside the routes, in {few(map(table.label, found))}."
        table.ask(
            text, table.saying(dict(zip(found, roles, strict=False))), table.without(*found), column=found[0]
        )
