"""Take a block for a list, and give each column the role that its heading or an option names."""

import re
from collections.abc import Sequence

import attrs

from floorshift.files.reading import limits
from floorshift.files.reading.headings import are_labels, heads_list
from floorshift.files.reading.language.names import ARROWS, key_of, plain, spelling_of
from floorshift.files.reading.language.numerals import is_number, is_value, is_word
from floorshift.files.reading.language.periods import is_period, period_in
from floorshift.files.reading.schema import PAIR, Kind, Role, is_idle, role_of, setting_of
from floorshift.files.reading.settling.survey import Survey
from floorshift.files.reading.sheets import Cell, text_of
from floorshift.files.reading.table import GLANCE, Block, Table
from floorshift.files.reading.words import is_typed


def as_list(block: Block, survey: Survey) -> Table:
    """The block's columns, under its first row if that holds headings."""
    top = block.rows[0] if _is_headed(block) else None
    headings, rows = ({}, block.rows) if top is None else _headings(block)
    table, named = table_from(block, top, rows, headings), set(map(key_of, survey.options.periods))
    for column in (column for column in table.columns if column.heading):
        heading = column.heading
        period = heading if key_of(heading) in named or heading.isdecimal() else period_in(heading)
        column.role = Role.AMOUNT if period == heading else role_of(heading)
        if column.role is not Role.SKIP and (column.role or len(heading.split()) < 6):
            column.period = period
    _read_together(table)
    for column in table.columns:
        survey.stated.apply(column, list(headings.values()))
    return table


def across(table: Table, survey: Survey) -> Table:
    """A list whose headings run down the side. Of a long table, only enough is taken to judge by."""
    return as_list(attrs.evolve(table.block, rows=table.block.rows[:GLANCE]).transposed(), survey)


def table_from(block: Block, top: int | None, rows: Sequence[int], headings: dict[int, str]) -> Table:
    """The cells of these rows, by the column."""
    table = Table(block, top, rows)
    if len(rows) * len(block.columns) > limits.MAX_CELLS:
        table.ask(f"this table is past the limit of {limits.MAX_CELLS:,} cells. Delete any stray ones.")
    for at in block.columns:
        table.add(at, headings.get(at, ""), block.line(at, rows))
    return table


def as_settings(block: Block, survey: Survey) -> Table:
    """A table with one row, and a column for each setting. They run down the sheet, or else across."""
    named = [cell for cell in block.cells(1) if setting_of(spelling_of(cell), among_settings=True)]
    block = block.transposed() if len(block.rows) == 2 and named[1:] else block
    roles = {role_of(spelling_of(cell)): at for at, cell in reversed(block.filled(block.rows[0]))}
    names = roles.get(Role.SETTING, block.columns[0])
    values = next((at for at in block.columns if at > names), names + 1)
    values = roles.get(Role.AMOUNT, values) if Role.SETTING in roles else values
    table = Table(block.transposed(), names, [values]).take_for(Kind.SETTINGS, "it names settings")
    for row in (row for row in block.rows[Role.SETTING in roles :] if block.cell(row, values) is not None):
        label, value = spelling_of(block.cell(row, names)), block.cell(row, values)
        role, after = setting_of(label, among_settings=True), text_of(block.cell(row, values + 1))
        # The next cell may hold the unit, or the second of two sides.
        if is_number(after) and role in ("floor size", "cell size"):
            value = f"{text_of(value)} x {after}"
        survey.stated.apply(table.add(row, _joined(label, after * is_typed("unit", after)), [value], role))
    return table


def _is_headed(block: Block) -> bool:
    filled, below = block.filled(block.rows[0]), block.rows[1:GLANCE]
    if heads_list(filled) or not below or not are_labels(filled):
        return heads_list(filled)
    lines = {at: block.line(at, below) for at, _ in filled}
    words = {cell for line in lines.values() for cell in line if is_word(cell)}
    if any(cell in words or re.search(ARROWS[0], text_of(cell)) for _, cell in filled):
        return any(is_word(cell) and any(map(is_value, lines[at])) for at, cell in filled)
    return bool(filled[1:] or role_of(spelling_of(filled[0][1])) or is_value(lines[filled[0][0]][0]))


def _headings(block: Block) -> tuple[dict[int, str], Sequence[int]]:
    """The text over each column, and the rows under it. Periods or units may have a row of their own."""
    top, *rows = block.rows
    upper, lower = dict(block.filled(top)), dict[int, Cell]()
    second = [(at, cell) for row in rows[:1] for at, cell in block.filled(row) if cell != upper.get(at)]
    are_periods = second and all(at > min(upper) and is_period(spelling_of(cell)) for at, cell in second)
    dated = [at for at, cell in upper.items() if is_period(spelling_of(cell))]
    if are_periods or (second and all(is_typed("unit", cell) for _, cell in second)):
        lower, rows = dict(second), rows[1:]
    elif dated and top and not block.turned and block.cell(top - 1, dated[0]) and dated[0] > block.columns[0]:
        lower = {at: upper[at] for at in dated}
        upper |= {at: block.cell(top - 1, at) for at in dated}
    headings, above = {}, ""
    for at in block.columns:
        under = spelling_of(lower.get(at))
        above = spelling_of(upper.get(at)) or (above if is_period(under) else "")  # It may be over several.
        headings[at] = _joined(above, under)
    return headings, rows


def _joined(heading: str, more: str) -> str:
    return f"{heading} ({more.strip('()[]')})" if is_typed("unit", more) else f"{heading} {more}".strip()


def _read_together(table: Table) -> None:
    """Settle the headings whose meaning depends on their neighbours, or on what stands under them."""
    places = table.all(Role.DEPARTMENT)
    if len(places) == 2 and key_of(places[0].heading) == key_of(places[1].heading):
        places[0].role, places[1].role = PAIR
    elif table.one(Role.TO) and not table.one(Role.FROM) and len(places or table.all(Role.NAME)) == 1:
        (places or table.all(Role.NAME))[0].role = Role.FROM
    # "Machine 1" and "Machine 2" are a pair, unless there is a third.
    stems = {column: re.sub(r"\d+$", "", plain(column.heading)) for column in table.columns}
    numbered = [c for c in table.columns if {stems[c]} == {stems[end] for end in table.all(*PAIR)}]
    for column in table.columns:
        words, is_numeric = plain(column.heading), column.has_values
        is_text = not is_numeric and any(map(is_word, column.cells[:GLANCE]))
        if numbered[2:] and column in numbered:
            column.role = Role.STOP
        elif column.role is Role.AREA and is_text:
            column.role = Role.SKIP if places else Role.DEPARTMENT
        elif column in places and is_numeric and not all(place.has_values for place in places):
            column.role = Role.STEP if words == "activity" else Role.NAME  # It is a code, or a time.
        elif column.role is Role.ROUTE and is_numeric and places:
            column.role = Role.STEP if "sequence" in words else Role.VERSION
        elif column.role is Role.STEP and words == "order" and table.all(Role.STEP)[1:]:
            column.role = Role.ORDER
        elif is_text and (column.role is Role.STEP or (column.role is Role.AMOUNT and column.period)):
            column.role = column.period = None
        elif words in ("y1", "y2") and table.one(Role.FROM_X):  # They look like years.
            column.role, column.period = Role.FROM_Y if words == "y1" else Role.TO_Y, None
        elif column.role is None and is_numeric and is_idle(column.heading):
            column.role = Role.SKIP
