"""Read budgets, and the rules that keep departments apart or together."""

import re
from collections.abc import Iterator

from floorshift.files.reading.building.draft import Draft
from floorshift.files.reading.building.settings import Settings
from floorshift.files.reading.building.tables.columns import Columns
from floorshift.files.reading.finding import Table
from floorshift.files.reading.language.kinds import Kind
from floorshift.files.reading.language.names import key_of, plain
from floorshift.files.reading.language.roles import Role, role_of
from floorshift.files.reading.sheets import text_of

_UNLIMITED = re.compile(r"no limit|unlimited|any")


def settle_budgets(draft: Draft, settings: Settings) -> None:
    """Set the keys `budgets` and `carry_over`."""
    given: dict[int, float | None] = {}
    carries = {settings.flag("carry over")} - {None}
    tables = draft.take(Kind.BUDGETS)
    for table in tables:
        columns = Columns(table, draft)
        amounts = columns.amounts(Role.BUDGET, Role.AMOUNT) or columns.refuse_missing(Role.BUDGET)
        when = None if amounts[0].period else columns.when()
        if when is None and not amounts[0].period:
            columns.refuse_missing(Role.PERIOD)
        carry = columns.one(Role.CARRY_OVER)
        for row in columns.rows(when):
            if carry is not None and table.sheet.cell(row, carry) is not None:
                carries.add(draft.values.flag(table, row, carry))
                if len(carries) > 1:
                    table.refuse("money carries over in every period or in none. Choose one.", row, carry)
            for heading in amounts:
                free = _UNLIMITED.fullmatch(plain(text_of(table.sheet.cell(row, heading.column))))
                amount = None if free else draft.values.number(table, row, heading.column)
                at = (table.top, heading.column) if heading.period else (row, when)
                period = draft.span(heading.period or columns.period(row, when), table, *at).start
                if given.setdefault(period, amount) != amount:
                    table.refuse(f"{draft.periods[period]} has two budgets. Keep one.", row, heading.column)
    usual = settings.number("budget")
    budgets = [given.get(period, usual) for period in range(len(draft.periods))]
    if any(budget is not None for budget in budgets):
        draft.keys |= {"budgets": budgets, "carry_over": True in carries}
        if free_periods := [
            name for name, budget in zip(draft.periods, budgets, strict=True) if budget is None
        ]:
            draft.notes.assumed("Assumed no limit on moves in {}, for want of a budget.", *free_periods)
        if not carries and "carry_over" not in draft.options.keys and budgets[1:]:
            draft.notes.assumed("Assumed that unspent budget does not carry over (--carry-over).")


def settle_spacings(draft: Draft) -> None:
    """Set the keys `apart` and `together`."""
    for kind in (Kind.RULES, Kind.APART, Kind.TOGETHER):
        for table in draft.take(kind):
            for key, pair, distance in _spacings(table, kind, draft):
                draft.keys.setdefault(str(key), []).append({"departments": pair, "distance": distance})


def _spacings(table: Table, kind: Kind, draft: Draft) -> Iterator[tuple[str, list[str], float]]:
    columns = Columns(table, draft)
    ends = columns.needed(Role.FROM), columns.needed(Role.TO)
    limits = {key: at for key in (Role.APART, Role.TOGETHER) if (at := columns.one(key)) is not None}
    rule = columns.one(Role.RULE) if limits or kind is not Kind.RULES else columns.needed(Role.RULE)
    distance = None if limits else columns.needed(Role.DISTANCE, Role.AMOUNT)
    for row in columns.rows(*ends):
        first, second = (_copies(table, row, end, draft) for end in ends)
        pairs = [[one, other] for one in first for other in second if first != second or one < other]
        if not pairs:
            table.refuse(f'this rule is between "{first[0]}" and itself. Name two departments.', row, ends[1])
        if distance is not None:
            key = kind if rule is None else _rule(columns, row, rule)
            yield from (
                (key, pair, draft.values.required(table, row, distance, "distance")) for pair in pairs
            )
            continue
        given = {
            key: limit
            for key, at in limits.items()
            if (limit := draft.values.number(table, row, at)) is not None
        }
        if not given:
            table.refuse("the distance is missing. Fill it in.", row, min(limits.values()))
        yield from ((key, pair, limit) for key, limit in given.items() for pair in pairs)


def _copies(table: Table, row: int, column: int, draft: Draft) -> list[str]:
    """The department that a cell names, or all its copies."""
    key = key_of(cell := table.sheet.cell(row, column))
    copies = [copy for name, copies in draft.copies.items() if key_of(name) == key for copy in copies]
    return copies or [draft.departments.names[draft.departments.number(cell, table, row, column)]]


def _rule(columns: Columns, row: int, column: int) -> str:
    text = text_of(columns.name(row, column))
    synonyms = {"min": Role.APART, "far": Role.APART, "max": Role.TOGETHER, "near": Role.TOGETHER}
    role = synonyms.get(plain(text)) or role_of(text)
    if role not in (Role.APART, Role.TOGETHER):
        columns.table.refuse(f'"{text}" is not a rule. Write "apart" or "together".', row, column)
    return str(role)
