"""Settle which period each row and each table is for, and the order of the periods."""

import re
from collections.abc import Collection, Sequence

import numpy as np

from floorshift.files.reading.language.names import plain, speaks_of, spelling_of
from floorshift.files.reading.language.numerals import are_days, is_number
from floorshift.files.reading.language.periods import date_orders, natural_order, period_in, period_key
from floorshift.files.reading.notes import few
from floorshift.files.reading.options import option
from floorshift.files.reading.question import Answer, QuestionError
from floorshift.files.reading.schema import AMOUNT_KINDS, CHART_KINDS, Kind, Role
from floorshift.files.reading.settling.accounts import subjects, unlikelihood
from floorshift.files.reading.settling.evidence import are_distances, is_full, square_of
from floorshift.files.reading.settling.survey import Survey
from floorshift.files.reading.sheets import text_of
from floorshift.files.reading.table import Spot, Table, without
from floorshift.layout.fields import listing
from floorshift.layout.limits import MAX_PERIODS

_FINER = {"quarter": "Q", "month": "month ", "week": "week "}
_ADDING = Answer("they are to be added up", {"add_flows": True})


def settle_dates(table: Table) -> None:
    """Leave a table with at most one column of periods, from a year and its quarter or from dates."""
    for column in table.all(Role.YEAR):
        years = {cell: "".join(re.findall(r"(?:19|20)\d\d", text_of(cell))[:1]) for cell in set(column.cells)}
        for row in column.rows_where(lambda cell: not years[cell]):  # noqa: B023
            Spot(column, row).ask("this has no year. Write a date as 2027-03-01.")
        column.role, column.cells = Role.PERIOD, list(map(years.get, column.cells))
    dates = sorted(table.all(Role.PERIOD), key=lambda column: "year" not in plain(column.heading))
    if dates[1:] and "year" in plain(dates[0].heading) and (unit := _FINER.get(plain(dates[1].heading))):
        parts = zip(dates[0].cells, dates[1].cells, strict=True)
        dates[0].cells = [f"{spelling_of(a)} {unit * is_number(b)}{spelling_of(b)}" for a, b in parts]
        table.columns.remove(dates.pop(1))
    for column in dates:
        names = {cell: spelling_of(cell) for cell in set(column.cells)}
        if are_days(names.values()) and not column.is_stated and not table.is_chart:
            column.ask(
                f"{column.label} has {len(names):,} dates, and each would have a layout of its own.",
                without(column, when="the rows all add up"),
                column.saying(Role.YEAR, "each year is a period"),
                column.saying(Role.PERIOD, "each date is a period"),
            )
        if len(names) > MAX_PERIODS:
            column.ask(f"this column is past the limit of {MAX_PERIODS:,} periods. Use longer ones.")
        column.cells = list(map(names.get, column.cells))
        if any(other.period for other in table.all(Role.AMOUNT)):
            column.role = None


def settle_periods(survey: Survey) -> None:
    """Give each table of flows its period, and the survey all the periods in order."""
    tables = [table for table in survey.of(*AMOUNT_KINDS) if table.is_chart or table.one(Role.AMOUNT)]
    tables, options = tables or survey.of(Kind.CLOSENESS), survey.options
    undated = [table for table in tables if not _periods_in(table)]
    names = _names(undated, options.periods, options.add_flows)
    if names is None and len(undated) == len(tables) == len(options.periods):
        names = list(options.periods)
    if tables[1:] and undated and not options.add_flows and not (names and options.periods):
        suspects = [table for table in undated[:20] if not table.is_sure and are_distances(square_of(table))]
        if names is None or 0 < len(suspects) < len(tables):
            _ask_undated(tables, undated, survey)
    for table, name in zip(undated, names or (), strict=False):
        table.period = name
    owners: dict[object, tuple[str, Table]] = {}
    for period, table in [(period, one) for one in tables for period in _periods_in(one)]:
        _, other = owners.setdefault(period_key(period), (period, table))
        if other is not table and not options.add_flows:
            text = f"this table and the one at {other.address} both give flows for {period}."
            table.ask(text, _ADDING, other.needless())
    survey.periods = _in_order([period for period, _ in owners.values()], tables[0], survey)


def date_others(survey: Survey) -> None:
    """Where tables of one kind name different periods, each is for its own. One that is alone is for all."""
    known = set(map(period_key, survey.periods))
    for kind in (*CHART_KINDS[1:], Kind.DEPARTMENTS):
        named = {table: _among(table, known) for table in survey.of(kind) if not _periods_in(table)}
        for table, period in named.items():
            if len(set(named.values()) - {""}) > 1:
                table.period = period or None
            elif period and survey.periods[1:] and kind is not Kind.DEPARTMENTS:
                survey.notes.assumed("Assumed that {} holds in every period, not just one.", table.address)


def _periods_in(table: Table) -> list[str]:
    dates = [text_of(cell) for column in table.all(Role.PERIOD) for cell in dict.fromkeys(column.cells)]
    headed = [c.period for c in table.columns if c.period and c.role not in (None, Role.SKIP)]
    return headed or dates or list(filter(None, [table.period]))


def _among(table: Table, keys: Collection[object]) -> str:
    """Any caption, or part of one, that is one of these periods."""
    names = (name for caption in table.captions for name in (caption, period_in(caption)) if name)
    return next((name for name in names if period_key(name) in keys), "")


def _names(tables: Sequence[Table], stated: Sequence[str], may_repeat: bool) -> list[str] | None:
    """A period for each table, from the first place in which each has one of its own."""
    wanted = set(map(period_key, stated))

    def candidates(table: Table) -> list[str]:
        *titles, sheet, file = dated = [period_in(caption) or "" for caption in table.captions]
        title, nearest = (next(filter(None, some), "") for some in (titles, dated))
        return [_among(table, wanted), title, sheet, file, nearest, " ".join(filter(None, dated[::-1]))]

    ways = [list(names) for names in zip(*map(candidates, tables), strict=True) if all(names)]
    ways = [names for names in ways if not stated or set(map(period_key, names)) <= wanted]
    best = max(ways, key=lambda names: len(set(map(period_key, names))), default=None if tables else [])
    return best if best is None or may_repeat or len(set(map(period_key, best))) == len(best) else None


def _ask_undated(tables: Sequence[Table], undated: Sequence[Table], survey: Survey) -> None:
    """They may be periods, parts, or rival forecasts. Or one that has every pair is of distances or costs."""
    last, other = undated[-1], next(table for table in tables if table is not undated[-1])
    captions = zip(*([*t.captions[:2], *t.captions[-2:]] for t in undated), strict=True)
    distinct = (some for some in captions if all(some) and len(set(map(period_key, some))) == len(some))
    counted = [str(number + 1) for number in range(len(undated))]
    labels = next((list(some) for some in distinct if "," not in "".join(some)), counted)
    periods = Answer("they are periods, in order", {"periods": ",".join(natural_order(labels) or labels)})
    together = [periods, _ADDING] if len(undated) == len(tables) else [_ADDING]
    overlap = last.is_chart or {*subjects(last)} & {*subjects(other)}
    together = together if overlap and not speaks_of("a part", *labels) else together[::-1]
    squares = {table: square_of(table) for table in tables[:20]}
    looks = {table: (are_distances(square), is_full(square)) for table, square in squares.items()}
    apart = []
    for table in sorted((t for t in looks if not t.is_sure), key=looks.__getitem__, reverse=True):
        kinds = (Kind.DISTANCES, Kind.UNIT_COSTS)[:: -1 if len(np.unique(squares[table])) < 3 else 1]
        apart += [table.holding(kind) for kind in kinds if not survey.of(kind)]
    leaving = [t.needless() for t in sorted(tables[:-4:-1], key=lambda t: unlikelihood(*t.captions))[::-1]]
    answers = [*apart[:3], *together] if len(set(looks.values())) > 1 else [*together, *apart[:3]]
    are_rivals = len({period_in(label) for label in labels}) < len(labels) and all(map(period_in, labels))
    text = f"this table and the one at {other.address} both look like flows, and name no period of their own."
    last.ask(text, *(leaving + answers if are_rivals else answers + leaving))


def _in_order(periods: list[str], table: Table, survey: Survey) -> list[str]:
    if stated := list(survey.options.periods):
        if periods and set(map(period_key, periods)) != set(map(period_key, stated)):
            text = f"the flows are for {listing(periods)}, but {option('periods')} differs. Name just those."
            raise QuestionError(table.place(), text)
        return stated
    if ordered := natural_order(periods) if periods[1:] else periods or ["1"]:
        return ordered
    if orders := date_orders(periods):
        text = f"the order of {listing(periods)} depends on whether the day or the month comes first."
        table.ask(text, *(Answer(f"the {one} does", {"periods": ",".join(orders[one])}) for one in orders))
    survey.notes.assumed(f"Assumed that the periods run in the order given: {few(periods)} (--periods).")
    return periods
