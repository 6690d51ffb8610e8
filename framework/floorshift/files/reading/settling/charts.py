"""Take a block for a chart: find its names, and cut off the totals and the facts in its margins."""

from collections.abc import Iterator, Sequence

import attrs
import numpy as np

from floorshift.files.reading.headings import are_labels, is_entry, side_of
from floorshift.files.reading.language.names import is_total, key_of, speaks_of, spelling_of
from floorshift.files.reading.language.numerals import is_nothing, is_number, is_serial, is_value
from floorshift.files.reading.language.periods import is_period
from floorshift.files.reading.schema import FACTS, HALL_FACTS, Kind, Role, role_of
from floorshift.files.reading.settling.evidence import adds_up, in_proportion, matrix_of
from floorshift.files.reading.settling.lists import table_from
from floorshift.files.reading.settling.survey import Survey
from floorshift.files.reading.sheets import Cell
from floorshift.files.reading.table import Block, Column, Table

_FULL = 0.8
"""A line with numbers for this share of the departments is seldom one of them."""
_DENSE = 0.6
"""In a chart that is fuller than this, a full line is nothing odd."""
Names = dict[int, Cell]


def named_chart(block: Block) -> Table | None:
    """The chart, if the names over it or under it come again down a side."""
    for top, rows in ((block.rows[0], block.rows[1:]), (block.rows[-1], block.rows[:-1])):
        filled = block.filled(top)
        if rows and (top < rows[0] or are_labels(filled)) and (side := side_of(block, filled, rows)):
            return _chart(block, top, rows, {at + side.shift: cell for at, cell in filled}, side.column)
    return None


def bare_chart(block: Block, is_called: bool) -> Table | None:
    """The chart, if the block is a square with other names on each side or none, or is called a chart."""
    top, rows, side = _frame(block)
    first = {} if top is None else dict(block.filled(top))
    ats, down = block.columns[side is not None :], block.line(block.columns[0], rows)
    if first and set(down) == {None} and all(map(is_nothing, map(block.cell, rows, ats[1:]))):
        return None  # The first name may only be a corner, over a side that is blank.
    diagonal = list(map(block.cell, rows, ats))
    on_diagonal = len({cell for cell in diagonal if not is_entry(cell)}) == len(ats) > 2
    is_hollow = on_diagonal or 2 * sum(map(is_nothing, diagonal)) > len(ats) > 2
    body = [cell for row in rows[:20] for at, cell in block.filled(row) if at in ats and cell not in diagonal]
    is_square = len(rows) == len(ats) > 1 and 4 * sum(map(is_entry, body)) >= 3 * len(body)
    if first and side is not None and not (is_square and is_hollow):
        return _chart(block, top, rows, first, side) if is_called and rows and ats else None
    if not is_square or not (is_hollow or is_called or top is side is None):
        return None
    ways = [list(map(first.get, ats)) * bool(first), down * (side is not None), diagonal * on_diagonal]
    counted: list[Cell] = [float(number + 1) for number in range(len(ats))]
    # One side may only number, or shorten, the names of the other.
    names = max(filter(None, ways), key=lambda way: (not is_serial(way), len(str(way))), default=counted)
    chart = _chart(block, top, rows, first | dict(zip(ats, names, strict=True)), side)
    chart[Role.FROM].cells = list(names)
    return chart


def _frame(block: Block) -> tuple[int | None, Sequence[int], int | None]:
    """The row of any labels across a block, the rows of its body, and the column of any labels down it."""
    (top, *rest), left = block.rows, block.columns[0]
    first = dict(block.filled(top))
    is_counted = is_serial([cell for at, cell in first.items() if at > left or is_number(cell)])
    is_extra = left not in first or len(rest) == len(first)
    has_top = are_labels([*first.items()], least=2) or (is_counted and is_extra)
    rows: Sequence[int] = rest if has_top else block.rows
    down, width = block.line(left, rows), len(block.columns)
    has_side = 2 * sum(map(is_entry, down)) < len(down) or (width == len(rows) + 1 and is_serial(down))
    if has_top and not has_side and 2 < len(rest) < width >= rest[-1] - top:
        rows = range(top + 1, top + 1 + width)  # The rows of those that send nothing are blank.
    return top if has_top else None, rows, left if has_side else None


def _chart(block: Block, top: int | None, rows: Sequence[int], names: Names, side: int | None) -> Table:
    chart = table_from(block, top, rows, {at: spelling_of(name) for at, name in names.items()})
    origins = next((column for column in chart.columns if column.at == side), None) or chart.add(None, "", [])
    chart.columns.sort(key=lambda column: column is not origins)
    origins.role, chart.is_chart = Role.FROM, True
    # Left of the names, a column may give each row's period or scenario.
    for column in (column for column in chart.columns[1:] if (column.at or 0) < (side or 0)):
        role = role_of(column.heading)
        are_periods = len(column.keys) > 1 and all(map(is_period, column.keys))
        if are_periods or role in (Role.PERIOD, Role.SCENARIO):
            column.role = role or Role.PERIOD
    return chart


def trim(chart: Table, survey: Survey, known: set[str]) -> Iterator[Table]:
    """Leave the chart with its departments alone, and yield any lists of them that its margins make.

    Rows and columns are treated alike, as lines. The `known` names are of places, and so no margins.
    """
    across, turned = chart.all(None), Table(attrs.evolve(chart.block, rows=chart.rows).transposed())
    rows = zip(chart.rows, chart[Role.FROM].cells, zip(*(c.cells for c in across), strict=True), strict=False)
    down = [turned.add(row, spelling_of(name), cells) for row, name, cells in rows]
    shared = {key_of(line.heading) for line in across} & {key_of(line.heading) for line in down} - {""}
    for lines in (across, down):
        headings = [line.heading for line in lines]
        for line in lines:
            line.role = _by_words(line, key_of(line.heading) in shared)
            survey.stated.apply(line, headings)
    # What is said of a name on one axis holds on the other.
    stated = {key_of(line.heading): line.role for line in across + down if line.is_stated and line.heading}
    for line in (line for line in across + down if key_of(line.heading) in stated and not line.is_stated):
        line.role, line.is_stated = stated[key_of(line.heading)], True
    if chart.kind in (Kind.FLOWS, Kind.DISTANCES, Kind.UNIT_COSTS) and len(shared) > 1:
        found = _margins(across, down, shared), _margins(down, across, shared)
        in_both = set.intersection(*({key_of(line.heading) for line in some} for some in found))
        for line, role in (found[0] | found[1]).items():
            is_gate = role is None and (key_of(line.heading) in known or speaks_of("gate", line.heading))
            # A name on both axes is a margin of both, or of neither.
            if key_of(line.heading) not in shared - in_both and not is_gate:
                line.take_for(role)
    yield from filter(None, [_margin(chart, across, down), _margin(chart, down, across)])
    for row in (row for row, line in enumerate(down) if line.role is Role.SKIP and any(line.cells)):
        survey.notes.skipped(chart.row_label(row))
    chart.keep([row for row, line in enumerate(down) if line.role is Role.DEPARTMENT])
    chart.columns = [c for c in chart.columns if c not in across or c.role in (Role.DEPARTMENT, Role.SKIP)]


def _margin(chart: Table, lines: list[Column], others: list[Column]) -> Table | None:
    """The list of departments that some lines make, which the `others` name."""
    if not (facts := [line for line in lines if line.role not in (Role.DEPARTMENT, Role.SKIP)]):
        return None
    block = attrs.evolve(facts[0].table.block, columns=[line.at or 0 for line in facts], titles=())
    margin = Table(block, None, [other.at or 0 for other in others], margin_of=chart)
    margin.add(None, "", (other.heading for other in others), Role.DEPARTMENT)
    margin.columns += (attrs.evolve(line, table=margin) for line in facts)
    margin.keep([row for row, other in enumerate(others) if other.role is Role.DEPARTMENT])
    return margin.take_for(Kind.DEPARTMENTS, "it stands in the margin of a chart")


def _by_words(line: Column, is_shared: bool) -> Role | None:
    """What a line is, by its name. None if it has numbers and no name."""
    role = role_of(line.heading) if line.heading[1:] and not is_shared else None
    has_numbers = any(map(is_value, line.cells))
    is_text = not is_shared and not has_numbers and sum(not is_entry(cell) for cell in line.cells) > 1
    is_summary = is_total(line.heading) or speaks_of("summary", line.heading)
    if is_text or is_summary or role in (Role.SKIP, Role.NAME) or line.heading in ("-", "#", "%"):
        return Role.SKIP
    if role in (*FACTS, *HALL_FACTS):
        return role
    return Role.DEPARTMENT if line.heading else None if has_numbers else Role.SKIP


def _margins(lines: list[Column], others: list[Column], shared: set[str]) -> dict[Column, Role | None]:
    """The lines that follow from the rest, to be skipped, and those that may be facts about departments."""
    core, crossing = _core(lines, shared), _core(others, shared)
    numbers = matrix_of(lines)
    square, found = numbers[np.ix_(crossing, core)], dict[Column, Role | None]()
    is_triangle = len(lines) == len(others) and not (np.triu(square, 1).any() and np.tril(square, -1).any())
    is_sparse = len(core) > 4 and np.mean(square != 0) < _DENSE
    # A name at an end of both axes may be that of the totals, whose own cell is often left blank.
    body = numbers[crossing[1:-1] if len(crossing) > 5 else crossing]
    busy, edges = body[:, core].any(axis=1), sorted(set(range(len(lines))) - set(core[1:-1]))
    for at in (at for at in edges if lines[at].role in (Role.DEPARTMENT, None) and busy.any()):
        rest = [i for i, one in enumerate(lines) if one.role is Role.DEPARTMENT and one not in found]
        line, own, parts = lines[at], body[:, at], ([i for i in rest if i < at], [i for i in rest if i > at])
        is_full = np.mean(own[busy] != 0) >= _FULL and len(core) > 2 and not is_triangle
        is_fact = is_full or (found and at > core[-1]) or adds_up(own, body[:, core]) or (own < 0).any()
        is_sum = any(part[1:] and adds_up(own, body[:, part], vouched=not line.heading) for part in parts)
        if is_sum or in_proportion(own, body[:, [i for i in core if i != at]].sum(axis=1)):
            found[line] = Role.SKIP
        elif (is_full and is_sparse and not is_number(line.heading)) if at in core else is_fact:
            found[line] = None
    return found


def _core(lines: Sequence[Column], shared: set[str]) -> list[int]:
    return [at for at, one in enumerate(lines) if key_of(one.heading) in shared and one.role is not Role.SKIP]


def halves(chart: Table, kinds: Sequence[Kind]) -> Iterator[Table]:
    """What is above a chart's diagonal, and what is below. A list has a column for each instead."""
    for kind, sign in zip(kinds, (1, -1), strict=True):
        half = chart.copy().take_for(kind, chart.why)
        for at, column in enumerate(half.all(Role.DEPARTMENT)):
            column.cells = [cell if (at - row) * sign > 0 else None for row, cell in enumerate(column.cells)]
        yield half
