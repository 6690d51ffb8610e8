"""Settle which period each table is for, and the order of the periods."""

import re
from collections.abc import Callable, Sequence

from floorshift.files.reading.building.draft import Draft
from floorshift.files.reading.building.pairs import Pairs
from floorshift.files.reading.finding import Table
from floorshift.files.reading.language.names import key_of, plain
from floorshift.files.reading.language.periods import is_date, natural_order, period_in, period_key
from floorshift.files.reading.notes import few
from floorshift.files.reading.options import option
from floorshift.layout.fields import listing

_UNNAMED = re.compile(r"(sheet|table|tabelle|feuil|hoja|book|copy|v|version|rev|part|page) ?\d+$")


def settle_periods(found: Sequence[Pairs], draft: Draft) -> list[str | None]:
    """Set the draft's periods from the flows, and return the period of each. None is every period."""
    stated = list(draft.options.periods)
    undated = [pairs.table for pairs in found if pairs.period is None]
    names = _names(undated, stated, alone=len(undated) == len(found), adding=draft.options.add_flows)
    if names is None and len(undated) == len(found) == len(stated):
        names = stated
    if names is None and not draft.options.add_flows and len(found) > 1:
        table = undated[-1]
        other = next(pairs.table for pairs in found if pairs.table is not table)
        table.refuse(
            f"this table and the one at {other.address} both look like flows, but do not each name a "
            "period of their own. Put a period in each one's title, or name them in order with "
            f"{option('periods', 'A,B')}. To add them up, give {option('add_flows')}. If this is something "
            f"else, say what with {option('tables', table.address + '=distances')}, or skip it with =skip."
        )
    named = dict(zip(undated, names or (), strict=False))
    periods = [pairs.period or named.get(pairs.table) for pairs in found]
    first_spellings = {period_key(period): period for period in reversed(periods) if period}
    distinct = [*dict.fromkeys(first_spellings[period_key(period)] for period in periods if period)]
    draft.periods = _in_order(distinct, stated, found[0].table, draft)
    return periods


def periods_of(found: Sequence[Pairs], draft: Draft) -> list[str | None]:
    """The period of each of these, for tables other than flows. A table that is alone is for all."""
    known = draft.period_numbers()
    if len(found) == 1:
        table = found[0].table
        if known.keys() & map(period_key, _candidates(table)) and draft.periods[1:] and not found[0].period:
            draft.notes.assumed("Assumed that {} holds in every period, though it names one.", table.address)
        return [found[0].period]
    return [
        pairs.period or next((name for name in _candidates(pairs.table) if period_key(name) in known), None)
        for pairs in found
    ]


def _candidates(table: Table) -> list[str]:
    return [name for caption in table.captions for name in (caption, period_in(caption)) if name]


def _names(tables: Sequence[Table], stated: Sequence[str], alone: bool, adding: bool) -> list[str] | None:
    """A period for each table, from the first place in which each has one of its own."""
    wanted = {period_key(period) for period in stated}
    ways: list[Callable[[Table], str | None]] = [
        lambda table: next((name for name in _candidates(table) if period_key(name) in wanted), None),
        _from_titles,
        lambda table: period_in(table.sheet.name),
        lambda table: period_in(table.captions[-1]),
        lambda table: next(filter(None, map(period_in, table.captions)), None),
        lambda table: " ".join(filter(None, map(period_in, reversed(table.captions)))),
    ]
    homes = [table.sheet.name or table.captions[-1] for table in tables]
    if alone and tables[1:] and len({re.sub(r"\d+", "", key_of(home)) for home in homes}) == 1:
        ways.append(lambda table: _numbered(table.sheet.name or table.captions[-1]))
    for way in ways:
        names = [way(table) or "" for table in tables]
        keys = set(map(period_key, names))
        if all(names) and (adding or len(keys) == len(names)) and (keys <= wanted or not stated):
            return names
    return None


def _from_titles(table: Table) -> str | None:
    return next(filter(None, map(period_in, table.captions[:-2])), None)


def _numbered(name: str) -> str | None:
    """The number in a name such as "flows 2". The names that programs give sheets say nothing."""
    numbers = re.findall(r"\d+", name)
    return numbers[0] if len(numbers) == 1 and not _UNNAMED.search(plain(name)) else None


def _in_order(periods: list[str], stated: list[str], table: Table, draft: Draft) -> list[str]:
    if stated:
        if periods and set(map(period_key, periods)) != set(map(period_key, stated)):
            table.refuse(
                f"the flows are for {listing(periods)}, but {option('periods')} differs. Name just those."
            )
        return stated
    if len(periods) < 2:
        return periods or ["1"]
    if ordered := natural_order(periods):
        return ordered
    if any(map(is_date, periods)):
        table.refuse(
            f"the order of {listing(periods)} depends on whether the day or the month comes first. "
            f"Write dates as 2027-03-01, or give them in order with {option('periods', 'A,B')}."
        )
    draft.notes.assumed(f"Assumed that the periods run in the order given: {few(periods)} (--periods).")
    return periods
