"""The ways in which a list could hold pairs or routes, where its headings do not say."""

import re
from collections.abc import Iterator, Sequence
from itertools import combinations, pairwise, product
from typing import NamedTuple

from floorshift.files.reading.language.names import key_of
from floorshift.files.reading.language.numerals import are_counted, is_word
from floorshift.files.reading.language.routes import ARROWS, split_routes
from floorshift.files.reading.question import Answer, joined
from floorshift.files.reading.schema import Kind, Role, rating_of
from floorshift.files.reading.settling.evidence import has_values
from floorshift.files.reading.table import Column, Table

_SAMPLE = 200
_WIDEST = 40
_OPEN = (None, Role.NAME, Role.DEPARTMENT, Role.LOCATION, Role.FROM, Role.TO, Role.WIDTH, Role.X, Role.Y)
"""The roles that a pattern may overrule."""
_RELATED, _CLOSELY = 0.12, 0.3
"""Degrees of `_kinship`."""


class Pattern(NamedTuple):
    """A way to read a list. One that the cells do not prove is only ever offered as an answer."""

    kind: Kind
    roles: dict[Column, Role]
    proof: str = ""

    def answer(self, table: Table) -> Answer:
        """The answer that reads the table so."""
        said = table.saying(self.roles)
        stops = [table.label(column) for column, role in self.roles.items() if role is Role.STOP]
        when = f"{stops[0]} to {stops[-1]} are the stops of routes" if stops else said.when
        return Answer(when, joined(table.holding(self.kind).options, said.options))


def patterns_in(table: Table) -> Iterator[Pattern]:
    """The likeliest first."""
    columns = [c for c in table.columns[:_WIDEST] if c.role in _OPEN and not c.is_stated and any(c.cells)]
    numbers = [column for column in columns if has_values(column)]
    rated = [c for c in columns if c not in numbers and all(map(rating_of, filter(None, c.cells[:_SAMPLE])))]
    words = [column for column in columns if column not in numbers + rated]
    if not table.rows or rated[1:]:
        return
    yield from _routes(words, ARROWS[:1])
    if table.one(Role.STEP):
        yield from _steps(table, words, numbers)
        return
    kin = {pair: _kinship(*pair) for pair in combinations(words, 2)}
    related = [column for column in words if any(share for pair, share in kin.items() if column in pair)]
    stems = [re.sub(r"\d+", "", column.heading) for column in words]
    # Stops that are headed alike but for a number need not all share names.
    are_stops = bool(related[2:] or (related and any(stem and stems.count(stem) > 2 for stem in stems)))
    if are_stops and max(kin.values()) >= _RELATED:
        yield Pattern(Kind.ROUTINGS, dict.fromkeys(words[words.index(related[0]) :], Role.STOP))
    if related and kin[pair := max(kin, key=kin.__getitem__)] >= _RELATED:
        yield from _pairs(table, *pair, rated, is_proved=kin[pair] >= _CLOSELY and not are_stops)
    yield from _routes(words, ARROWS[1:-1])
    for part in (numbers, numbers[:-1], numbers[1:]) if len(table.columns) > len(numbers) else ():
        rows = [[key for key in row if key.strip("0-")] for row in zip(*map(_keys, part), strict=True)]
        if part[2:] and rows[2:] and part[0].heading and all(row[1:] and are_counted(row) for row in rows):
            yield Pattern(Kind.ROUTINGS, dict.fromkeys(part, Role.STEP), "each row numbers its visits")
    for first, second in pairwise(numbers[:3]):
        pairs = [pair for pair in zip(_keys(first), _keys(second), strict=True) if all(pair)]
        names = {name for pair in pairs for name in pair}
        is_named = any(len(set(column.cells)) == len(column.cells) for column in words)
        if all(map(str.isdecimal, names)) and _kinship(first, second) >= _CLOSELY and not is_named:
            is_proved = are_counted(names) and len(pairs) > len(names) and all(a != b for a, b in pairs)
            yield from _pairs(table, first, second, rated, is_proved)
    yield from _steps(table, words, numbers)
    if len(words) == 2 and not related:
        yield from _pairs(table, words[0], words[1], rated, is_proved=False)


def _keys(column: Column) -> list[str]:
    return list(map(key_of, column.cells[:_SAMPLE]))


def _kinship(first: Column, second: Column) -> float:
    """From 0 to 1: how far two columns draw on the same names, without repeating each other."""
    ones, others = set(_keys(first)) - {""}, set(_keys(second)) - {""}
    differing = sum(a != b for a, b in zip(_keys(first), _keys(second), strict=True)) / len(_keys(first))
    return len(ones & others) / len(ones | others) * differing**2 if len(ones | others) > 1 else 0


def _pairs(
    table: Table, first: Column, second: Column, rated: list[Column], is_proved: bool
) -> Iterator[Pattern]:
    """Goods go from left to right, unless one of the headings says otherwise."""
    is_backwards = first.role is Role.TO or second.role is Role.FROM
    roles = dict(zip((first, second), (Role.FROM, Role.TO)[:: -1 if is_backwards else 1], strict=True))
    proof = "two columns draw on the same names" * is_proved
    if rated:
        yield Pattern(Kind.CLOSENESS, roles | {rated[0]: Role.RATING}, proof)
    elif any(has_values(column) for column in table.columns if column not in roles):
        yield Pattern(Kind.FLOWS, roles, proof)


def _routes(words: Sequence[Column], arrows: Sequence[str]) -> Iterator[Pattern]:
    """A column that lists stops. Unlike the parts of a code or a date, a stop may come at any place."""
    for column in words:
        texts = {str(cell)[:2000] for cell in column.cells[:_SAMPLE] if is_word(cell)}
        routes = [stops for stops in split_routes(texts, arrows).values() if stops[1:]]
        has_arrows = any(re.search(ARROWS[0], text) for text in texts)
        roams = {stops[0] for stops in routes} & {stop for stops in routes for stop in stops[1:]}
        if 2 * len(routes) >= len(texts) > 0 and (has_arrows or roams):
            yield Pattern(Kind.ROUTINGS, {column: Role.ROUTE}, "a column lists stops" * has_arrows)


def _steps(table: Table, words: Sequence[Column], numbers: Sequence[Column]) -> Iterator[Pattern]:
    """A row for each step: products and departments come again, and change within each product."""
    repeating = [column for column in (*words, *numbers) if len(set(column.cells)) < len(column.cells)]
    for part in table.all(Role.PRODUCT)[:1] or [column for column in repeating if not column.role][:1]:
        for step, place in product(
            table.all(Role.STEP) or numbers[:2], table.all(Role.DEPARTMENT) or repeating
        ):
            is_counting = step.role or len(set(step.cells)) < 0.6 * len(
                set(zip(part.cells, step.cells, strict=True))
            )
            varies = len(set(zip(part.cells, place.cells, strict=True))) > 1.9 * len(set(part.cells))
            if is_counting and varies and len({part, step, place}) == 3:
                yield Pattern(Kind.ROUTINGS, {part: Role.PRODUCT, step: Role.STEP, place: Role.DEPARTMENT})
