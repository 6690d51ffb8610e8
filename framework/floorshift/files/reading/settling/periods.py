"""Settle which period each row and each table is for, and the order of the periods."""

import re
from collections.abc import Collection, Iterator, Sequence

import numpy as np

from floorshift.files.reading.language.names import plain, spelling_of
from floorshift.files.reading.language.numerals import is_number
from floorshift.files.reading.language.periods import (
    are_days,
    date_orders,
    natural_order,
    period_in,
    period_key,
)
from floorshift.files.reading.notes import few
from floorshift.files.reading.options import option
from floorshift.files.reading.question import Answer
from floorshift.files.reading.schema import CHART_KINDS, Kind, Role
from floorshift.files.reading.settling.evidence import are_distances, is_full, square_of
from floorshift.files.reading.settling.scenarios import check_one_account, is_past
from floorshift.files.reading.settling.survey import Survey
from floorshift.files.reading.sheets import text_of
from floorshift.files.reading.table import Spot, Table
from floorshift.layout.fields import listing
from floorshift.layout.limits import MAX_PERIODS

_FINER = {"quarter": "Q", "month": "month ", "week": "week "}
_ADDING = Answer("they are to be added up", {"add_flows": True})


def settle_dates(table: Table) -> None:
    """Leave a table with at most one column of periods, from a year and its quarter or from dates."""
    for column in table.all(Role.YEAR):
        years = {cell: "".join(re.findall(r"(?:19|20)\d\d", text_of(cell))[:1]) for cell in set(column.cells)}
        for cell in (cell for cell, year in years.items() if not year):
            Spot(table, column, column.cells.index(cell)).ask("this has no year. Write a date as 2027-03-01.")
        column.role, column.cells = Role.PERIOD, list(map(years.get, column.cells))
    dates = sorted(table.all(Role.PERIOD), key=lambda column: "year" not in plain(column.heading))
    if (
        len(dates) == 2
        and "year" in plain(dates[0].heading)
        and (unit := _FINER.get(plain(dates[1].heading)))
    ):
        parts = zip(dates[0].cells, dates[1].cells, strict=True)
        dates[0].cells = [f"{spelling_of(a)} {unit * is_number(b)}{spelling_of(b)}" for a, b in parts]
        table.columns.remove(dates.pop())
    for column in dates:
        names = {cell: spelling_of(cell) for cell in set(column.cells)}
        if are_days(names.values()) and not column.is_stated and not table.is_chart:
            table.ask(
                f"{table.label(column)} has {len(names):,} dates, and each would have a layout of its own.",
                table.without(column, when="the rows all add up"),
                table.saying({column: Role.YEAR}, "each year is a period"),
                table.saying({column: Role.PERIOD}, "each date is a period"),
                column=column,
            )
        if len(names) > MAX_PERIODS:
            limit = f"this column is past the limit of {MAX_PERIODS:,} periods."
            table.ask(f"{limit} Use longer ones, such as years.", column=column)
        column.cells = list(map(names.get, column.cells))
        if any(other.period for other in table.all(Role.AMOUNT)):
            column.role = None


def settle_periods(survey: Survey) -> None:
    """Give each table of flows its period, and the survey all the periods in order."""
    tables = [
        t for t in survey.of(Kind.FLOWS, Kind.ROUTINGS, Kind.DEMAND) if t.is_chart or t.one(Role.AMOUNT)
    ]
    tables, options = tables or survey.of(Kind.CLOSENESS), survey.options
    undated = [table for table in tables if not _periods_in(table)]
    names = _names(undated, options.periods, options.add_flows)
    if names is None and len(undated) == len(tables) == len(options.periods):
        names = list(options.periods)
    is_clear = names is not None and not any(_is_unlike(table, tables, strictly=True) for table in undated)
    if tables[1:] and not (is_clear or options.add_flows or (names and options.periods)):
        _ask_undated(tables, undated, survey)
    for table, name in zip(undated, names or (), strict=False):
        table.period = name
    owners: dict[object, tuple[str, Table]] = {}
    for period, table in [(period, one) for one in tables for period in _periods_in(one)]:
        _, other = owners.setdefault(period_key(period), (period, table))
        if other is not table and not options.add_flows:
            text = f"this table and the one at {other.address} both give flows for {period}."
            table.ask(text, _ADDING, table.needless(), other.needless())
    survey.periods = _in_order([period for period, _ in owners.values()], tables[0], survey)


def date_others(survey: Survey) -> None:
    """Where tables of one kind name different periods, each is for its own. One that is alone is for all."""
    known = set(map(period_key, survey.periods))
    for kind in (*CHART_KINDS[1:], Kind.DEPARTMENTS):
        named = {table: _among(table, known) for table in survey.of(kind) if not _periods_in(table)}
        for table, period in named.items():
            if len(set(named.values()) - {None}) > 1:
                table.period = period
            elif period and survey.periods[1:] and kind is not Kind.DEPARTMENTS:
                survey.notes.assumed(
                    "Assumed that {} holds in every period, though it names one.", table.address
                )


def _periods_in(table: Table) -> list[str]:
    dates = [text_of(cell) for column in table.all(Role.PERIOD) for cell in dict.fromkeys(column.cells)]
    headed = [c.period for c in table.columns if c.period and c.role not in (None, Role.SKIP)]
    return headed or dates or list(filter(None, [table.period]))


def _among(table: Table, keys: Collection[object]) -> str | None:
    """The caption, or the part of one, that is one of these periods."""
    names = (name for caption in table.captions for name in (caption, period_in(caption)) if name)
    return next((name for name in names if period_key(name) in keys), None)


def _names(tables: Sequence[Table], stated: Sequence[str], may_repeat: bool) -> list[str] | None:
    """A period for each table, from the first place in which each has one of its own."""
    wanted = set(map(period_key, stated))

    def candidates(table: Table) -> list[str]:
        *titles, sheet, file = dated = [period_in(caption) or "" for caption in table.captions]
        nearest = [next(filter(None, some), "") for some in (titles, dated)]
        return [
            _among(table, wanted) or "",
            nearest[0],
            sheet,
            file,
            nearest[1],
            " ".join(filter(None, dated[::-1])),
        ]

    ways = [list(names) for names in zip(*map(candidates, tables), strict=True) if all(names)]
    ways = [names for names in ways if not stated or set(map(period_key, names)) <= wanted]
    best = max(ways, key=lambda names: len(set(map(period_key, names))), default=None if tables else [])
    return best if best is None or may_repeat or len(set(map(period_key, best))) == len(best) else None


def _is_unlike(table: Table, tables: Sequence[Table], strictly: bool = False) -> bool:
    """Whether a table that nothing calls flows has a number for every pair, as some other has not."""
    tests = [] if table.is_sure else [are_distances] if strictly else [are_distances, is_full]
    return any(
        test(square_of(table)) and not all(test(square_of(one)) for one in tables[:20]) for test in tests
    )


def _as_others(tables: Sequence[Table], survey: Survey) -> Iterator[Answer]:
    """Distances and costs are given for every pair, and flows for few."""
    squares = {
        table: square_of(table) for table in tables[:20] if not table.is_sure and table.kind is Kind.FLOWS
    }
    for table in sorted(
        squares, key=lambda t: (not are_distances(squares[t]), -np.count_nonzero(squares[t]))
    )[:2]:
        kinds = (Kind.DISTANCES, Kind.UNIT_COSTS)[:: -1 if len(np.unique(squares[table])) < 3 else 1]
        yield from (table.holding(kind) for kind in kinds if not survey.of(kind))


def _ask_undated(tables: Sequence[Table], undated: Sequence[Table], survey: Survey) -> None:
    last, other = undated[-1], next(table for table in tables if table is not undated[-1])
    captions = zip(*([t.corner, "".join(t.block.titles[:1]), *t.captions[-2:]] for t in undated), strict=True)
    distinct = (some for some in captions if all(some) and len(set(map(period_key, some))) == len(some))
    labels = next(
        (some for some in distinct if "," not in "".join(some)), [*map(str, range(1, len(undated) + 1))]
    )
    check_one_account(
        last,
        dict(zip(undated, labels, strict=True)),
        lambda out: {"tables": {t.address: "skip" for t in out}},
        _ADDING,
    )
    periods = Answer(
        "they are periods, in this order", {"periods": ",".join(natural_order(labels) or labels)}
    )
    together = [periods, _ADDING] if len(undated) == len(tables) else [_ADDING]
    subjects = [
        set(zip(*(c.cells for c in t.all(Role.FROM, Role.TO, Role.PRODUCT)), strict=True))
        for t in (last, other)
    ]
    together = together if last.is_chart or subjects[0] & subjects[1] else together[::-1]
    others = list(_as_others(undated, survey))[:3]
    leaving = [t.needless() for t in sorted(tables[:-4:-1], key=lambda t: not is_past(" ".join(t.captions)))]
    last.ask(
        f"this table and the one at {other.address} both look like flows, but do not each name a "
        "period of their own.",
        *(
            others + together
            if any(_is_unlike(table, tables) for table in undated[:20])
            else together + others
        ),
        *leaving,
    )


def _in_order(periods: list[str], table: Table, survey: Survey) -> list[str]:
    if stated := list(survey.options.periods):
        if periods and set(map(period_key, periods)) != set(map(period_key, stated)):
            table.ask(
                f"the flows are for {listing(periods)}, but {option('periods')} differs. Name just those."
            )
        return stated
    if ordered := natural_order(periods) if periods[1:] else periods or ["1"]:
        return ordered
    if orders := date_orders(periods):
        answers = (
            Answer(f"the {first} does", {"periods": ",".join(order)}) for first, order in orders.items()
        )
        table.ask(
            f"the order of {listing(periods)} depends on whether the day or the month comes first.", *answers
        )
    survey.notes.assumed(f"Assumed that the periods run in the order given: {few(periods)} (--periods).")
    return periods
