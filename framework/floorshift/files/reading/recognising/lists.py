"""Tell from their cells what a list's unknown columns are: periods, totals, or the ends of a route."""

import re
from collections.abc import Iterator
from itertools import pairwise

import attrs
import numpy as np

from floorshift.files.reading.doubt import Way
from floorshift.files.reading.finding import Heading, Table
from floorshift.files.reading.finding.patterns import SAMPLE, are_routes
from floorshift.files.reading.language.names import key_of, plain, spelling_of
from floorshift.files.reading.language.numerals import is_number, is_serial, is_word
from floorshift.files.reading.language.periods import is_period
from floorshift.files.reading.language.roles import Role, is_english
from floorshift.files.reading.language.routes import ARROWS, stops_of
from floorshift.files.reading.recognising.evidence import GLANCE, adds_up, numbers_in
from floorshift.files.reading.sheets import text_of

_ENDS = re.compile(
    r"(start|begin|first|entry|end|finish|last|exit|final)(s|ning)?( (at|point|stop|station))?"
)
_MOST_PERIODS = 60


def with_roles_from_cells(table: Table) -> Table:
    """A list of flows or of routes, with a role for each further column whose cells show one."""
    for guess in (_route_ends, _counters, _periods, _totals):
        roles = dict(guess(table))
        table = attrs.evolve(table, headings=[h.guess(roles.get(h.column)) for h in table.headings])
    _check_undated(table)
    return table


def _check_undated(table: Table) -> None:
    """Just before the columns of years, one of like numbers is likely to be today's."""
    first = next((heading for heading in table.headings if heading.period), None)
    for heading in (h for h in table.headings if first and h.column == first.column - 1 and not h.stated):
        if first and first.role is None and heading.role in (None, Role.CURRENT) and heading.text:
            numbers = numbers_in(table.sheet, table.rows[:GLANCE], [heading.column, first.column])
            own, dated = np.nansum(numbers, axis=0)
            if dated / 3 < own < dated * 3:
                table.ask(
                    f"{table.label(heading)} has numbers like those of {first.period}, but names no period.",
                    Way("it is the period before", table.stating([heading], f"amount:{heading.text}")),
                    Way("it has no bearing on the plan", table.stating([heading], Role.SKIP)),
                    column=heading.column,
                )


def _unknown(table: Table) -> list[Heading]:
    return [heading for heading in table.headings if heading.role is None and not heading.period]


def _columns(table: Table, *roles: Role) -> list[int]:
    return [heading.column for heading in table.headings if heading.role in roles]


def _route_ends(table: Table) -> Iterator[tuple[int, Role]]:
    """A route may have its first and last stops in columns of their own."""
    sheet, rows = table.sheet, table.rows[:SAMPLE]
    route = _columns(table, Role.ROUTE, Role.STOP)
    if not route or (Role.FROM in table.roles and not are_routes(sheet.column(rows, route[0]))):
        return
    texts = [" > ".join(text_of(sheet.cell(row, at))[:2000] for at in route) for row in rows]
    stops = [{key_of(stop) for arrow in ARROWS[:-1] for stop in stops_of(text, arrow)} for text in texts]
    everyone, flanks, signs, others = set().union(*stops), [], [], []
    is_worded = any(letter.isalpha() for stop in everyone for letter in stop)
    for heading in table.headings:
        names = list(map(key_of, cells := sheet.column(rows, heading.column)))
        is_named = heading.role in (Role.FROM, Role.TO) or _ENDS.fullmatch(plain(heading.text))
        if heading.stated or (heading.role and not is_named) or any(is_period(name) for name in names):
            continue
        if not (any(map(is_word, cells)) if is_worded else is_named or _may_be_stops(names, everyone)):
            continue
        # The name of a stop on the row's own route, such as its bottleneck, is no further stop.
        elsewhere = 2 * sum(name in own for name, own in zip(names, stops, strict=True)) <= len(rows)
        is_known = bool(is_worded and everyone.intersection(names))
        if is_named or (heading.column in (route[0] - 1, route[-1] + 1) and elsewhere):
            flanks.append(heading)
            signs.append(bool(is_named or is_known))
        if elsewhere and not is_named and (len(set(names)) < len(names) or is_known):
            others.append(heading)
    pairs = (
        [a, b] for a, b in pairwise(others) if b.column == a.column + 1 or a.column < route[0] < b.column
    )
    ends = next(pairs, []) if len(flanks) < 2 else [] if any(signs) else flanks
    if ends and (table.is_guessed or not is_english(table.words)):
        table.ask(
            f"{' and '.join(map(table.label, ends))} have names, beside the routes.",
            Way("they are where each starts and ends", table.stating(ends, Role.START, Role.END)),
            Way("they have no bearing on the plan", table.stating(ends, Role.SKIP, Role.SKIP)),
        )
    for heading in flanks if any(signs) else ():
        opens = re.match("start|begin|first|entry", plain(heading.text)) or heading.role is Role.FROM
        closes = _ENDS.fullmatch(plain(heading.text)) or heading.role is Role.TO or heading.column > route[0]
        yield heading.column, Role.END if closes and not opens else Role.START


def _may_be_stops(names: list[str], stops: set[str]) -> bool:
    """Whether numbers are as small as those of numbered stops, and do not just count the rows."""
    return set(names) <= {*stops, *map(str, range(len(stops) + 5))} and not is_serial(names)


def _counters(table: Table) -> Iterator[tuple[int, Role]]:
    """A first column may only count the rows."""
    first, *rest = table.headings
    has_others = any(is_number(cell) for h in rest for cell in table.sheet.column(table.rows[:3], h.column))
    if (
        first in _unknown(table)
        and has_others
        and is_serial(table.sheet.column(table.rows[:20], first.column))
    ):
        yield first.column, Role.NAME


def _periods(table: Table) -> Iterator[tuple[int, Role]]:
    """A column of a few values, under each of which the same pairs or products come again."""
    sheet, rows = table.sheet, table.rows
    if Role.PERIOD in table.roles or any(heading.period for heading in table.headings):
        return
    keys = _columns(table, Role.FROM, Role.TO, Role.ROUTE, Role.STOP, Role.STEP, Role.PRODUCT)
    if not keys:
        return
    numeric = [h for h in table.headings if h.column not in keys and is_number(sheet.cell(rows[0], h.column))]
    for heading in _unknown(table):
        values = set(cells := sheet.column(rows, heading.column)) - {None}
        if len(values) > min(_MOST_PERIODS, len(rows) * 0.7) or numeric == [heading]:
            continue
        names = sorted(map(spelling_of, values))
        is_dated = all(map(is_period, names)) and not any(re.search(r"\d[-./]\d+[-./]\d", n) for n in names)
        is_counted = is_serial(names) and (table.is_guessed or not is_english(table.words))
        if not (is_dated or is_counted or (table.is_guessed and all(map(is_word, names)))):
            continue
        about = list(zip(*(sheet.column(rows, at) for at in keys), strict=True))
        recur = len(set(about)) < 0.85 * len(set(zip(about, cells, strict=True)))
        if is_dated and (recur or table.is_guessed):
            yield heading.column, Role.PERIOD
            return
        if recur:
            table.ask(
                f"the same rows come again for each value of {table.label(heading)}.",
                Way("those are periods", table.stating([heading], Role.PERIOD)),
                Way("the rows are to be added up", table.stating([heading], Role.SKIP)),
                column=heading.column,
            )


def _totals(table: Table) -> Iterator[tuple[int, Role]]:
    """A last column may add up the periods, or multiply two others."""
    columns = [h.column for h in table.headings if h.role in (None, Role.AMOUNT)]
    if len(columns) > 2 and columns[-1] in (heading.column for heading in _unknown(table)):
        numbers = numbers_in(table.sheet, table.rows[:GLANCE], columns)
        is_product = np.allclose(numbers[:, -3] * numbers[:, -2], numbers[:, -1], rtol=0.01)
        if is_product or adds_up(numbers[:, -1], numbers[:, :-1]):
            yield columns[-1], Role.SKIP
