"""Say what a block is, as far as it shows by itself: by an option, or its headings, captions or cells."""

import re
from collections.abc import Collection, Iterator, Sequence
from itertools import combinations, pairwise, product
from typing import NamedTuple

from floorshift.files.reading import schema
from floorshift.files.reading.headings import is_entry
from floorshift.files.reading.language.names import ARROWS, key_of, plain, speaks_of, split_routes
from floorshift.files.reading.language.numerals import are_counted, is_number, is_word
from floorshift.files.reading.question import Answer
from floorshift.files.reading.schema import CHART_KINDS, FACTS, FIXTURE_KINDS, PAIR, POWERS, Kind, Role
from floorshift.files.reading.settling.charts import bare_chart, named_chart
from floorshift.files.reading.settling.lists import across, as_list, as_settings
from floorshift.files.reading.settling.survey import Survey
from floorshift.files.reading.table import GLANCE, STATED, Block, Column, Table, saying
from floorshift.files.reading.words import is_typed
from floorshift.layout.fields import excerpt

_PAIR_KINDS = (Kind.FLOWS, Kind.DISTANCES, Kind.UNIT_COSTS, Kind.APART, Kind.TOGETHER)
_VAGUE = {"value", "weight", "score", "amount"}
"""Headings for numbers that yield to a title."""
_OPEN = (None, Role.NAME, Role.DEPARTMENT, Role.LOCATION, *PAIR, Role.WIDTH, Role.X, Role.Y)
"""The roles that a pattern may overrule."""
_SAMPLE = 200
_RELATED, _CLOSELY = 0.12, 0.3
"""Degrees of `_kinship`."""


class Pattern(NamedTuple):
    """A way in which a list could hold pairs or routes. One with no `proof` is only ever an answer."""

    table: Table
    kind: Kind
    roles: dict[Column, Role]
    proof: str = ""

    def follow(self) -> Table:
        """Read the table so."""
        for column, role in self.roles.items():
            column.role, column.period = role, None
        return self.table.take_for(self.kind, self.proof, is_sure=False)

    @property
    def answer(self) -> Answer:
        """The answer that reads the table so."""
        stops = [column.label for column, role in self.roles.items() if role is Role.STOP]
        when = f"{stops[0]} to {stops[-1]} are the stops of routes" if stops else saying(self.roles).when
        return self.table.holding(self.kind, when, self.roles)


def table_of(block: Block, survey: Survey) -> Table:
    """The block as a table. Its kind is None if only the other tables can tell."""
    kinds, is_transposed = survey.stated.table(block)
    block, kind = block.transposed() if is_transposed else block, next(iter(kinds), None)
    if not kind:
        hidden = Table(block).take_for(Kind.SKIP, "its sheet is hidden")
        return hidden if block.sheet.hidden else _unstated(as_list(block, survey), survey)
    table = as_settings(block, survey) if kind is Kind.SETTINGS else as_list(block, survey)
    if (kind in CHART_KINDS or kinds[1:]) and not table.one(Role.TO, Role.LOCATION):
        table = named_chart(block) or (not _has_pairs(table) and bare_chart(block, is_called=True)) or table
    if not table.is_chart and not _kind_of(table) and (Role.FROM in kind.needs or kind is Kind.ROUTINGS):
        fitting = (p for p in patterns_in(table) if (p.kind is Kind.ROUTINGS) == (kind is Kind.ROUTINGS))
        table = pattern.follow() if (pattern := next(fitting, None)) else table
    return table.take_for(kind, STATED)


def called(table: Table, among: Collection[Kind], by_file: bool = False) -> Kind | None:
    """The kind that its nearest caption speaks of, if that speaks of only one."""
    for caption in table.captions if by_file else table.captions[:-1]:
        if kinds := [kind for kind in schema.kinds_in(caption) if kind in among]:
            return None if kinds[1:] else kinds[0]
    return None


def _as_called(table: Table, kind: Kind) -> Table:
    caption = next(caption for caption in table.captions if kind in schema.kinds_in(caption))
    # A relationship chart of numbers holds the weights themselves.
    why = f'it is called "{excerpt(caption)}"'
    return table.take_for(Kind.FLOWS if kind is Kind.CLOSENESS else kind, why)


def _kind_of(table: Table) -> Kind | None:
    return schema.kind_of([column.role for column in table.columns])


def _has_pairs(table: Table) -> bool:
    """Whether its second column holds names, as no chart's does."""
    return any(2 * sum(map(is_entry, column.cells)) < len(column.cells) for column in table.columns[1:2])


def _unstated(table: Table, survey: Survey) -> Table:
    block, kind = table.block, _kind_of(table)
    if kind is Kind.DEPARTMENTS and all(k[1:] and schema.role_of(k) in FACTS for k in table.columns[0].keys):
        kind = None if table.rows else kind  # It runs across, and a name such as W is no heading.
    is_stated = any(column.is_stated for column in table.all(*PAIR, Role.ROUTE, Role.STOP))
    chart = None if is_stated else named_chart(block)
    is_floor = called(table, (Kind.FLOOR, *CHART_KINDS), by_file=True) is Kind.FLOOR
    is_drawing = is_floor and _is_drawing(table, chart, survey)
    if chart and not is_drawing:
        return _as_chart(chart)
    if kind is Kind.SETTINGS or (not kind and _are_settings(block)):
        return as_settings(block, survey)
    is_placed = table.one(Role.X) and not table.one(Role.DEPARTMENT)
    if is_placed and (named := called(table, FIXTURE_KINDS, by_file=not kind)):
        return _as_called(table, named)
    pattern = next(patterns_in(table), None) if kind in (None, Kind.DEMAND) else None
    if kind and not (pattern and pattern.proof):
        return _as_headed(table, kind)
    if is_drawing:
        return _as_called(table, Kind.FLOOR)
    if called(table, [Kind.BLOCKED], by_file=True) and not _lists_lengths(table):
        return _as_called(table, Kind.BLOCKED)
    if len(block.rows) < GLANCE and (kind := _kind_of(turned := across(table, survey))):
        return _as_headed(turned, kind)
    if pattern and pattern.proof:
        named = called(pattern.follow(), _PAIR_KINDS, by_file=True)
        return _as_called(table, named) if named and pattern.kind is Kind.FLOWS else table
    has_corner = {"from", "to"} <= set(plain(table.columns[0].heading).split())
    is_called = has_corner or bool(called(table, CHART_KINDS, by_file=table.top is None))
    # Three flows between numbered departments are a square too.
    may_be_list = _has_pairs(table) or (pattern and len(table.rows) == 3 and table.top is not None)
    return _as_chart(chart) if not may_be_list and (chart := bare_chart(block, is_called)) else table


def _as_headed(table: Table, kind: Kind) -> Table:
    """Headings count for more than a caption, unless they say only "Value" or the like."""
    amounts = {"value" if c.heading == c.period else plain(c.heading) for c in table.all(Role.AMOUNT)}
    if kind is Kind.WEIGHTS and not table[Role.AMOUNT].has_values:
        return table.take_for(Kind.SKIP, "it is the key to the ratings")
    is_vague = kind is Kind.FLOWS and amounts <= _VAGUE
    is_amount = "amount" in amounts or any(column.period for column in table.columns)
    others = _PAIR_KINDS if is_vague else (Kind.APART, Kind.TOGETHER) if kind is Kind.DISTANCES else ()
    if named := called(table, others, by_file=not (is_vague and is_amount)):
        return _as_called(table, named)
    is_sure = not is_vague or (is_amount and not called(table, [Kind.DISTANCES], by_file=True))
    return table.take_for(kind, "its headings say so", is_sure)


def _as_chart(chart: Table) -> Table:
    cells = [cell for column in chart.columns[1:GLANCE] for cell in column.cells[:GLANCE]]
    numbers = sum(is_number(cell) and key_of(cell) != "0" for cell in cells)
    if sum(schema.rating_of(cell) not in (None, "X") for cell in cells) > numbers:
        return chart.take_for(Kind.CLOSENESS, "it holds the letters of ratings")
    if sum(not is_entry(cell) for cell in cells) > 2 * numbers + len(chart.rows) * (numbers > 0):
        return Table(chart.block).take_for(Kind.SKIP, "it holds words")
    if kind := called(chart, CHART_KINDS) or called(chart, CHART_KINDS[1:], by_file=True):
        return _as_called(chart, kind)
    return chart.take_for(Kind.FLOWS, "it is a chart, and nothing says otherwise", is_sure=False)


def _are_settings(block: Block) -> bool:
    """Under a caption such as "Settings" or "Floor", an everyday word such as "Width" names one."""
    is_among = speaks_of("settings", *(block.captions if block.sheet.separator else block.captions[:-1]))
    labels = block.line(block.columns[0], block.rows[:GLANCE]) + block.cells(1) * (len(block.rows) == 2)
    names = {schema.setting_of(str(label), is_among) for label in labels if is_word(label)}
    is_named = bool(names - {None, "blocked", "name"} and block.columns[1:])
    return is_named and sum(map(is_number, block.cells(1))) < 2 + is_among


def _lists_lengths(table: Table) -> bool:
    """Whether its headings name coordinates or sides, and not as a few of a drawing's letters do."""
    roles = {column.role for column in table.columns if POWERS.get(column.role, 0) > 0 and column.has_values}
    return len(roles) > max(1, len(table.columns) / 4)


def _is_drawing(table: Table, chart: Table | None, survey: Survey) -> bool:
    """Whether a block holds mostly names, or numbers that all differ, and no chart or list of lengths."""
    if _lists_lengths(table) or _lists_lengths(across(table, survey)):
        return False
    if chart:
        inner = [cell for column in chart.columns[1:] for cell in column.cells if cell is not None]
        return 2 * sum(map(is_entry, inner)) < len(inner)
    numbers = list(filter(is_number, cells := table.block.cells()))
    return 2 * sum(not is_entry(cell) for cell in cells) >= len(numbers) or len(set(numbers)) == len(numbers)


def patterns_in(table: Table) -> Iterator[Pattern]:
    """The ways to read a list whose headings do not say what it is, the likeliest first."""
    columns = [c for c in table.columns[:GLANCE] if c.role in _OPEN and not c.is_stated and any(c.cells)]
    numbers = [column for column in columns if column.has_values]
    rated = [c for c in columns if all(map(schema.rating_of, filter(None, c.cells[:_SAMPLE])))]
    words = [c for c in columns if c not in numbers + rated and not is_typed("date", c.cells[0])]
    if not table.rows or rated[1:]:
        return
    yield from _routes(words, ARROWS[:1])
    if table.one(Role.STEP):
        yield from _steps(table, words, numbers)
        return
    kin = {pair: share for pair in combinations(words, 2) if (share := _kinship(*pair))}
    related = [column for column in words if any(column in pair for pair in kin)]
    stems = [re.sub(r"\d+", "", column.heading) for column in words]
    # Stops that are headed alike but for a number need not all share names.
    are_stops = bool(related[2:]) or any(stem and stems.count(stem) > 2 for stem in stems)
    if kin and kin[pair := max(kin, key=kin.__getitem__)] >= _RELATED:
        if are_stops:
            yield Pattern(table, Kind.ROUTINGS, dict.fromkeys(words[words.index(related[0]) :], Role.STOP))
        yield from _pairs(*pair, rated, is_proved=kin[pair] >= _CLOSELY and not are_stops)
    yield from _routes(words, ARROWS[1:-1])
    for part in (numbers, numbers[:-1], numbers[1:]) if len(table.columns) > len(numbers) else ():
        rows = [[key for key in row if key.strip("0-")] for row in zip(*map(_keys, part), strict=True)]
        if part[2:] and rows[2:] and part[0].heading and all(row[1:] and are_counted(row) for row in rows):
            yield Pattern(table, Kind.ROUTINGS, dict.fromkeys(part, Role.STEP), "each row numbers its visits")
    for first, second in () if any(len(c.keys) == len(c.cells) for c in words) else pairwise(numbers[:3]):
        pairs = [pair for pair in zip(_keys(first), _keys(second), strict=True) if all(pair)]
        names = {name for pair in pairs for name in pair}
        if all(map(str.isdecimal, names)) and _kinship(first, second) >= _CLOSELY:
            is_proved = are_counted(names) and len(pairs) > len(names) and all(a != b for a, b in pairs)
            yield from _pairs(first, second, rated, is_proved)
    yield from _steps(table, words, numbers)
    if len(words) == 2 and not kin:
        yield from _pairs(words[0], words[1], rated, is_proved=False)


def _keys(column: Column) -> list[str]:
    return list(map(key_of, column.cells[:_SAMPLE]))


def _kinship(first: Column, second: Column) -> float:
    """From 0 to 1: how far two columns draw on the same names, without repeating each other."""
    ones, others = set(_keys(first)) - {""}, set(_keys(second)) - {""}
    differing = sum(a != b for a, b in zip(_keys(first), _keys(second), strict=True)) / len(_keys(first))
    return len(ones & others) / len(ones | others) * differing**2 if len(ones | others) > 1 else 0


def _pairs(first: Column, second: Column, rated: list[Column], is_proved: bool) -> Iterator[Pattern]:
    """Goods go from left to right, unless one of the headings says otherwise."""
    table, is_backwards = first.table, first.role is Role.TO or second.role is Role.FROM
    roles = dict(zip((first, second), PAIR[:: -1 if is_backwards else 1], strict=True))
    proof = "two columns draw on the same names" * is_proved
    if rated:
        yield Pattern(table, Kind.CLOSENESS, roles | {rated[0]: Role.RATING}, proof)
    elif any(column.has_values for column in table.columns if column not in roles):
        yield Pattern(table, Kind.FLOWS, roles, proof)


def _routes(words: Sequence[Column], arrows: Sequence[str]) -> Iterator[Pattern]:
    """A column that lists stops. Unlike the parts of a code or a date, a stop may come at any place."""
    for column in words:
        texts = {str(cell)[:2000] for cell in column.cells[:_SAMPLE] if is_word(cell)}
        routes = [stops for stops in split_routes(texts, arrows).values() if stops[1:]]
        has_arrows = any(re.search(ARROWS[0], text) for text in texts)
        roams = {stops[0] for stops in routes} & {stop for stops in routes for stop in stops[1:]}
        if 2 * len(routes) >= len(texts) > 0 and (has_arrows or roams):
            yield Pattern(column.table, Kind.ROUTINGS, {column: Role.ROUTE}, "it lists stops" * has_arrows)


def _steps(table: Table, words: Sequence[Column], numbers: Sequence[Column]) -> Iterator[Pattern]:
    """A row for each step: products and departments come again, and change within each product."""
    repeating = [column for column in (*words, *numbers) if len(set(column.cells)) < len(column.cells)]
    parts = table.all(Role.PRODUCT) or [column for column in repeating if not column.role]
    steps, places = table.all(Role.STEP) or numbers[:2], table.all(Role.DEPARTMENT) or repeating
    for part, step, place in product(parts[:1], steps, places):
        numbered, visited = (len(set(zip(part.cells, other.cells, strict=True))) for other in (step, place))
        is_counting = step.role or len(step.keys) < 0.6 * numbered
        if is_counting and visited > 1.9 * len(part.keys) and len({part, step, place}) == 3:
            yield Pattern(table, Kind.ROUTINGS, {part: Role.PRODUCT, step: Role.STEP, place: Role.DEPARTMENT})
