"""Read budgets, and the rules that keep departments apart or together."""

import re
from collections.abc import Iterator

from floorshift.files.reading.building.draft import Draft
from floorshift.files.reading.building.settings import Settings
from floorshift.files.reading.building.values import flag
from floorshift.files.reading.language.names import key_of, plain
from floorshift.files.reading.schema import Kind, Role, role_of
from floorshift.files.reading.table import Record, Spot

_UNLIMITED = re.compile(r"no limit|unlimited|any")
_RULES = {"min": Role.APART, "far": Role.APART, "max": Role.TOGETHER, "near": Role.TOGETHER}


def set_budgets(draft: Draft, settings: Settings) -> None:
    """Set the keys `budgets` and `carry_over`."""
    given: dict[int, float | None] = {}
    carries = {settings.flag(Role.CARRY_OVER)} - {None}
    for table in draft.of(Kind.BUDGETS):
        for spot in (
            spot for column in table.all(Role.CARRY_OVER) for spot in table.spots(column) if spot.text
        ):
            carries.add(flag(spot))
            if len(carries) > 1:
                spot.ask("money carries over in every period or in none. Choose one.")
        for spot in (spot for column in table.all(Role.BUDGET) for spot in table.spots(column)):
            if spot.period is None:
                table.ask('no column here is headed "Period". Add one.', table.needless())
            amount = None if _UNLIMITED.fullmatch(plain(spot.text)) else draft.values.number(spot)
            period = draft.span(spot.period, spot.period_place).start
            if given.setdefault(period, amount) != amount:
                spot.ask(f"{draft.periods[period]} has two budgets. Keep one.", table.needless())
    budgets = [given.get(period, settings.number(Role.BUDGET)) for period in range(len(draft.periods))]
    if any(budget is not None for budget in budgets):
        draft.keys |= {"budgets": budgets, "carry_over": True in carries}
        if free := [name for name, budget in zip(draft.periods, budgets, strict=True) if budget is None]:
            draft.notes.assumed("Assumed no limit on moves in {}, for want of a budget.", *free)
        if not carries and "carry_over" not in draft.options.keys and budgets[1:]:
            draft.notes.assumed("Assumed that unspent budget does not carry over (--carry-over).")


def set_spacings(draft: Draft) -> None:
    """Set the keys `apart`, `together` and `adjacency`."""
    for record in draft.records(Kind.RULES, Kind.APART, Kind.TOGETHER, Kind.ADJACENCY):
        first, second = (_copies(record.at(end), draft) for end in (Role.FROM, Role.TO))
        pairs = [[one, other] for one in first for other in second if first != second or one < other]
        if not pairs:
            record.at(Role.TO).ask(f'this rule is between "{first[0]}" and itself. Name two departments.')
        for key, terms in _terms(record, draft):
            draft.keys.setdefault(key, []).extend({"departments": pair} | terms for pair in pairs)


def _terms(record: Record, draft: Draft) -> Iterator[tuple[str, dict[str, float]]]:
    """A row's cost, or its distances, each under its own heading or beside the word for its rule."""
    if record.table.kind is Kind.ADJACENCY:
        yield "adjacency", {"cost": draft.values.required(record.at(Role.ADJACENCY_COST), signed=True)}
        return
    limits = {key: draft.values.number(record.at(key)) for key in (Role.APART, Role.TOGETHER)}
    yield from ((str(key), {"distance": limit}) for key, limit in limits.items() if limit is not None)
    if set(limits.values()) == {None}:
        distance, rule = draft.values.required(record.at(Role.DISTANCE)), record.at(Role.RULE)
        key = _RULES.get(plain(rule.text)) or role_of(rule.text)
        if key is not Role.APART and key is not Role.TOGETHER:
            rule.ask(f'"{rule.text}" is not a rule. Write "apart" or "together".')
        yield str(key), {"distance": distance}


def _copies(spot: Spot, draft: Draft) -> list[str]:
    """The department that a cell names, or all its copies."""
    copies = [
        copy for name, copies in draft.copies.items() if key_of(name) == key_of(spot.cell) for copy in copies
    ]
    return copies or [draft.departments.names[draft.departments.at(spot)]]
