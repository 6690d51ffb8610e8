"""Say what a block is, as far as it shows by itself: by an option, or its headings, captions or cells."""

import re
from collections.abc import Collection

from floorshift.files.reading.cutting.block import Block
from floorshift.files.reading.cutting.headings import is_entry
from floorshift.files.reading.language.names import plain, spelling_of
from floorshift.files.reading.language.numerals import is_number, is_word
from floorshift.files.reading.schema import (
    CHART_KINDS,
    FIXTURE_KINDS,
    FLOOR,
    Kind,
    Role,
    kind_of,
    kinds_in,
    power_of,
    rating_of,
    setting_of,
)
from floorshift.files.reading.settling.charts import bare_chart, named_chart
from floorshift.files.reading.settling.evidence import GLANCE, has_values
from floorshift.files.reading.settling.lists import across, as_list, as_settings
from floorshift.files.reading.settling.patterns import Pattern, patterns_in
from floorshift.files.reading.settling.survey import Survey
from floorshift.files.reading.table import STATED, Table
from floorshift.layout.fields import excerpt

_PAIR_KINDS = (Kind.FLOWS, Kind.DISTANCES, Kind.UNIT_COSTS, Kind.APART, Kind.TOGETHER)
_VAGUE = {"value", "weight", "score", "amount"}
"""Headings for numbers that yield to a title."""


def table_of(block: Block, survey: Survey) -> Table:
    """The block as a table. Its kind is None if only the other tables can tell."""
    kinds, transposed = survey.stated.table(block)
    block = block.transposed() if transposed else block
    if block.sheet.hidden and not kinds:
        return Table(block).take_for(Kind.SKIP, "its sheet is hidden")
    if not kinds:
        return _unstated(as_list(block, survey), survey)
    if kinds == (Kind.SKIP,) and survey.options.columns:
        as_list(block, survey)  # Earlier answers may name its columns, and are no slips.
    if kinds in ((Kind.SKIP,), (Kind.FLOOR,), (Kind.BLOCKED,)):
        return Table(block).take_for(kinds[0], STATED)
    table = as_settings(block, survey) if kinds[0] is Kind.SETTINGS else as_list(block, survey)
    if (kinds[0] in CHART_KINDS or kinds[1:]) and not table.one(Role.TO, Role.LOCATION):
        table = named_chart(block) or (not _has_pairs(table) and bare_chart(block, is_called=True)) or table
    if (
        not table.is_chart
        and not _kind_of(table)
        and (Role.FROM in kinds[0].needs or kinds[0] is Kind.ROUTINGS)
    ):
        patterns = (
            one for one in patterns_in(table) if (one.kind is Kind.ROUTINGS) == (kinds[0] is Kind.ROUTINGS)
        )
        _follow(next(patterns, None), table)
    return table.take_for(kinds[0], STATED)


def called(table: Table, among: Collection[Kind], by_file: bool = False) -> Kind | None:
    """The kind that its nearest caption speaks of, if that speaks of only one."""
    for caption in table.captions if by_file else table.captions[:-1]:
        if kinds := [kind for kind in kinds_in(caption) if kind in among]:
            return None if kinds[1:] else kinds[0]
    return None


def _as_called(table: Table, kind: Kind) -> Table:
    caption = next(caption for caption in table.captions if kind in kinds_in(caption))
    # A relationship chart of numbers holds the weights themselves.
    return table.take_for(
        Kind.FLOWS if kind is Kind.CLOSENESS else kind, f'it is called "{excerpt(caption)}"'
    )


def _kind_of(table: Table) -> Kind | None:
    return kind_of([column.role for column in table.columns])


def _has_pairs(table: Table) -> bool:
    """Whether its second column holds names, as no chart's does."""
    return any(2 * sum(map(is_entry, column.cells)) < len(column.cells) for column in table.columns[1:2])


def _follow(pattern: Pattern | None, table: Table) -> None:
    for column, role in pattern.roles.items() if pattern else ():
        column.role, column.period = role, None


def _unstated(table: Table, survey: Survey) -> Table:
    block, kind = table.block, _kind_of(table)
    is_stated = any(column.is_stated for column in table.all(Role.FROM, Role.TO, Role.ROUTE, Role.STOP))
    is_drawing = _is_drawing(table, survey)
    if not is_stated and (chart := named_chart(block)) and not is_drawing:
        return _as_chart(chart)
    if kind is Kind.SETTINGS or (not kind and _are_settings(table)):
        return as_settings(block, survey)
    is_placed = table.one(Role.X) and not table.one(Role.DEPARTMENT)
    if is_placed and (fixture := called(table, FIXTURE_KINDS, by_file=not kind)):
        return _as_called(table, fixture)
    pattern = next(patterns_in(table), None) if kind in (None, Kind.DEMAND) else None
    if kind and not (pattern and pattern.proof):
        return _as_headed(table, kind)
    if is_drawing or (called(table, [Kind.BLOCKED], by_file=True) and not _lists_lengths(table)):
        return _as_called(Table(block), Kind.FLOOR if is_drawing else Kind.BLOCKED)
    if len(block.rows) < GLANCE and (kind := _kind_of(turned := across(table, survey))):
        return _as_headed(turned, kind)
    if pattern and pattern.proof:
        _follow(pattern, table)
        table.take_for(pattern.kind, pattern.proof, is_sure=False)
        named = pattern.kind is Kind.FLOWS and called(table, _PAIR_KINDS, by_file=True)
        return _as_called(table, named) if named else table
    has_corner = {"from", "to"} <= set(plain(table.columns[0].heading).split())
    is_called = has_corner or bool(called(table, CHART_KINDS, by_file=table.top is None))
    # Three flows between numbered departments are a square too.
    may_be_list = _has_pairs(table) or (pattern and len(table.rows) == 3 and table.top is not None)
    return _as_chart(chart) if not may_be_list and (chart := bare_chart(block, is_called)) else table


def _as_headed(table: Table, kind: Kind) -> Table:
    """Headings count for more than a caption, unless they say only "Value" or the like."""
    amounts = {"value" if c.heading == c.period else plain(c.heading) for c in table.all(Role.AMOUNT)}
    is_dated = any(column.period for column in table.columns)
    if kind is Kind.DISTANCES and (named := called(table, (Kind.APART, Kind.TOGETHER), by_file=True)):
        return _as_called(table, named)
    if kind is Kind.FLOWS and amounts <= _VAGUE:
        if named := called(table, _PAIR_KINDS, by_file="amount" not in amounts and not is_dated):
            return _as_called(table, named)
        is_sure = ("amount" in amounts or is_dated) and not called(table, [Kind.DISTANCES], by_file=True)
        return table.take_for(kind, "its headings say so", is_sure)
    return table.take_for(kind, "its headings say so")


def _as_chart(chart: Table) -> Table:
    cells = [cell for column in chart.columns[1:GLANCE] for cell in column.cells[:GLANCE]]
    numbers = sum(is_number(cell) and spelling_of(cell) != "0" for cell in cells)
    if sum(rating_of(cell) not in (None, "X") for cell in cells) > numbers:
        return chart.take_for(Kind.CLOSENESS, "it holds the letters of ratings")
    if sum(not is_entry(cell) for cell in cells) > 2 * numbers + len(chart.rows) * (numbers > 0):
        return Table(chart.block).take_for(Kind.SKIP, "it holds words")
    if kind := called(chart, CHART_KINDS) or called(chart, CHART_KINDS[1:], by_file=True):
        return _as_called(chart, kind)
    return chart.take_for(Kind.FLOWS, "it is a chart, and nothing says otherwise", is_sure=False)


def _are_settings(table: Table) -> bool:
    """Under a caption such as "Settings" or "Floor", an everyday word such as "Width" names one."""
    block = table.block
    captions = " / ".join(map(plain, block.captions if block.sheet.separator else block.captions[:-1]))
    is_among = bool(re.search(rf"\b({Kind.SETTINGS.words}|{FLOOR}|site|layout)\b", captions))
    first = [cell for _, cell in block.filled(block.rows[0])]
    labels = block.line(block.columns[0], block.rows[:GLANCE]) + first * (len(block.rows) == 2)
    names = {setting_of(spelling_of(label), is_among) for label in labels if is_word(label)}
    return (
        bool(names - {None, "blocked", "name"} and block.columns[1:])
        and sum(map(is_number, first)) < 2 + is_among
    )


def _lists_lengths(table: Table) -> bool:
    """Whether its headings name coordinates or sides, and not as a few of a drawing's letters do."""
    roles = {column.role for column in table.columns if power_of(column.role) > 0 and has_values(column)}
    return len(roles) > max(1, len(table.columns) / 4)


def _is_drawing(table: Table, survey: Survey) -> bool:
    """Whether a block is called the floor, and holds mostly names, or numbers that all differ."""
    if called(table, (Kind.FLOOR, *CHART_KINDS), by_file=True) is not Kind.FLOOR:
        return False
    if _lists_lengths(table) or _lists_lengths(across(table, survey)):
        return False
    cells = [cell for row in table.block.rows for _, cell in table.block.filled(row)]
    numbers = [cell for cell in cells if is_number(cell)]
    if chart := named_chart(table.block):
        inner = [cell for column in chart.columns[1:] for cell in column.cells if cell is not None]
        return 2 * sum(map(is_entry, inner)) < len(inner)
    return 2 * sum(not is_entry(cell) for cell in cells) >= len(numbers) or len(set(numbers)) == len(numbers)
