"""Settle which period each table is for, and the order of the periods."""

import re
from collections.abc import Callable, Sequence
from functools import partial

import numpy as np

from floorshift.files.reading.building.draft import Draft
from floorshift.files.reading.building.tables.matrices import period_candidates
from floorshift.files.reading.building.tables.pairs import Pairs
from floorshift.files.reading.doubt import Way
from floorshift.files.reading.finding import Table
from floorshift.files.reading.language.kinds import Kind
from floorshift.files.reading.language.names import key_of
from floorshift.files.reading.language.periods import (
    date_orders,
    is_date,
    is_default_name,
    natural_order,
    period_in,
    period_key,
)
from floorshift.files.reading.notes import few
from floorshift.files.reading.options import option
from floorshift.files.reading.recognising.evidence import are_distances, square_of
from floorshift.layout.fields import listing
from floorshift.layout.limits import MAX_LOCATIONS


def settle_periods(found: Sequence[Pairs], draft: Draft) -> list[str | None]:
    """Set the draft's periods from the flows, and return the period of each. None is every period."""
    stated = list(draft.options.periods)
    undated = [pairs.table for pairs in found if pairs.period is None]
    alike = len(undated) == len(found) and _look_alike(found)
    names = _names(undated, stated, numbered=alike, adding=draft.options.add_flows)
    if names is None and len(undated) == len(found) == len(stated):
        names = stated
    if names is None and not draft.options.add_flows and len(found) > 1:
        table = undated[-1]
        other = next(pairs.table for pairs in found if pairs.table is not table)
        table.ask(
            f"this table and the one at {other.address} both look like flows, but do not each name a "
            "period of their own.",
            *_ways(found, alike),
        )
    named = dict(zip(undated, names or (), strict=False))
    periods = [pairs.period or named.get(pairs.table) for pairs in found]
    first_spellings = {period_key(period): period for period in reversed(periods) if period}
    distinct = [*dict.fromkeys(first_spellings[period_key(period)] for period in periods if period)]
    draft.periods = _in_order(distinct, stated, found[0].table, draft)
    return periods


def _look_alike(found: Sequence[Pairs]) -> bool:
    """Whether tables could be one plant's flows at different times, by their amounts, gaps and symmetry."""
    if len(found) < 2:
        return True
    filled = [pairs.values[(pairs.values != 0) & (pairs.origins != pairs.destinations)] for pairs in found]
    counts, means = zip(*((len(v), np.abs(v).mean()) for v in filled if len(v)), (0, 0), strict=True)
    # The parts of one list, or the flows of several products, have few pairs in common.
    pairs_of = [{*(p.origins * MAX_LOCATIONS + p.destinations)[p.values != 0].tolist()} for p in found]
    distinct, are_parts = len(set().union(*pairs_of)), len({pairs.table.address for pairs in found}) == 1
    if are_parts and distinct > 1.5 * min(map(len, pairs_of)):
        return False
    if max(counts) < 6:
        return True
    if distinct == sum(map(len, pairs_of)):
        return False
    squares = {are_distances(square_of(pairs.table)) for pairs in found[:20]}
    # Distances and costs are given for every pair, and flows for few.
    size = len(
        {end for pairs in found for ends in (pairs.origins, pairs.destinations) for end in ends.tolist()}
    )
    one_is_full = size > 3 and max(counts) == size * (size - 1) > 1.5 * min(counts[:-1])
    return (
        not one_is_full
        and len(squares) == 1
        and max(counts) <= 3 * min(counts[:-1])
        and max(means) <= 10 * min(means[:-1])
    )


def _ways(found: Sequence[Pairs], alike: bool) -> list[Way]:
    """What several tables of flows might be."""
    tables = [pairs.table for pairs in found if pairs.period is None]
    captions = (list(line) for line in zip(*(_labels(table) for table in tables), strict=True))
    names = next(
        (line for line in captions if all(line) and len(set(map(period_key, line))) == len(line)), None
    )
    periods = ",".join(names or map(str, range(1, len(tables) + 1)))
    together = [Way("they are periods, in this order", {"periods": periods})] * (len(tables) == len(found))
    together.append(Way("they are to be added up", {"add_flows": True}))
    fullest = [p.table for p in sorted(found, key=lambda p: np.count_nonzero(p.values))[::-1] if not p.period]
    fullest.sort(key=lambda table: not are_distances(square_of(table), least=3))
    is_even = any(len(set(p.values[p.values != 0])) < 2 for p in found if p.table is fullest[0])
    kinds = [*[Kind.DISTANCES, Kind.UNIT_COSTS][:: -1 if is_even else 1], Kind.DISTANCES]
    apart = [
        Way(f"the table at {table.address} holds {kind}", table.calling(kind))
        for table, kind in zip(fullest[:1] * 2 + fullest[1:2], kinds, strict=False)
    ]
    return [*(together + apart if alike else apart + together), *(table.needless() for table in tables[-2:])]


def _labels(table: Table) -> list[str]:
    """Its corner, its title, its sheet and its file, each if it could name a period."""
    labels = [table.corner, _title(table), *table.captions[-2:]]
    return [label if len(label) < 25 and "," not in label else "" for label in labels]


def _names(tables: Sequence[Table], stated: Sequence[str], numbered: bool, adding: bool) -> list[str] | None:
    """A period for each table, from the first place in which each has one of its own."""
    wanted = {period_key(period) for period in stated}
    ways: list[Callable[[Table], str | None]] = [
        lambda table: next((name for name in period_candidates(table) if period_key(name) in wanted), None),
        _from_titles,
        lambda table: period_in(table.sheet.name),
        lambda table: period_in(table.captions[-1]),
        lambda table: next(filter(None, map(period_in, table.captions)), None),
        lambda table: " ".join(filter(None, map(period_in, reversed(table.captions)))),
    ]
    for caption in (_home, _title) if numbered and tables[1:] else ():
        if len({re.sub(r"\d+", "", key_of(caption(table))) for table in tables}) == 1:
            ways.append(partial(_numbered, caption))
    for way in ways:
        names = [way(table) or "" for table in tables]
        keys = set(map(period_key, names))
        if all(names) and (adding or len(keys) == len(names)) and (keys <= wanted or not stated):
            return names
    return None


def _from_titles(table: Table) -> str | None:
    return next(filter(None, map(period_in, table.captions[:-2])), None)


def _home(table: Table) -> str:
    return table.sheet.name or table.captions[-1]


def _title(table: Table) -> str:
    return "".join(table.titles[:1])


def _numbered(caption: Callable[[Table], str], table: Table) -> str | None:
    """The number in a name such as "flows 2"."""
    numbers = re.findall(r"\d+", name := caption(table))
    return numbers[0] if len(numbers) == 1 and not is_default_name(name) else None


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
        table.ask(
            f"the order of {listing(periods)} depends on whether the day or the month comes first.",
            *(
                Way(f"the {first} does", {"periods": ",".join(order)})
                for first, order in date_orders(periods).items()
            ),
        )
    draft.notes.assumed(f"Assumed that the periods run in the order given: {few(periods)} (--periods).")
    return periods
