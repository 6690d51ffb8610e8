"""Give a form to loose cells, by their shape alone."""

import attrs

from floorshift.files.reading.finding import Form, Heading, Table
from floorshift.files.reading.finding.headings import headings_of, heads_numbers
from floorshift.files.reading.language.kinds import CHART_KINDS, kinds_in
from floorshift.files.reading.language.names import plain, spelling_of
from floorshift.files.reading.language.numerals import is_number, is_word
from floorshift.files.reading.language.periods import is_period
from floorshift.files.reading.language.roles import Role, role_of
from floorshift.files.reading.sheets import text_of


def chart(table: Table) -> Table | None:
    """The cells as a chart that has names across the top, down the side, both or neither.

    A chart with no names across the top has no `heading_row`, and one with none down the side has `left`
    at its first heading's column.
    """
    table = _below_preamble(table)
    sheet, (first, *rest) = table.sheet, table.rows
    top = list(table.cells(first))
    down = [sheet.cell(row, table.left) for row in rest]
    named_down = 2 * sum(map(is_word, down)) > len(down)
    numbered_top = named_down and (top[0][0] > table.left or _is_corner(text_of(top[0][1])))
    if rest and (heads_numbers(sheet, top, rest) or numbered_top):
        side = named_down or top[0][0] > table.left or len(rest) != len(top)
        headings = [Heading(at, spelling_of(cell)) for at, cell in top if at >= table.left + side]
        return attrs.evolve(table, form=Form.CHART, heading_row=first, headings=headings, rows=rest)
    columns = range(table.left + named_down, table.right)
    cells = [cell for row in table.rows for at, cell in table.cells(row) if at in columns]
    square = len(columns) == len(table.rows) or (
        len(columns) > 3 and abs(len(columns) - len(table.rows)) == 1
    )
    if not square or not rest or 4 * sum(map(is_word, cells)) > len(cells):
        return None
    names = [sheet.cell(row, table.left) for row in table.rows] if named_down else []
    names += [float(number) for number in range(len(names) + 1, len(columns) + 1)]
    headings = [Heading(at, spelling_of(name)) for at, name in zip(columns, names, strict=False)]
    return attrs.evolve(table, form=Form.CHART, headings=headings)


def pairs(table: Table) -> Table | None:
    """Three columns, the last of numbers, as from, to and amount."""
    table = _below_preamble(table)
    if table.right - table.left != 3 or not is_number(table.sheet.cell(table.top, table.right - 1)):
        return None
    roles = (Role.FROM, Role.TO, Role.AMOUNT)
    headings = [Heading(column, str(role), role) for column, role in enumerate(roles, table.left)]
    return attrs.evolve(table, form=Form.LIST, headings=headings)


def budgets(table: Table, named: bool) -> Table | None:
    """A row of periods over a row of budgets."""
    if len(table.rows) != 2:
        return None
    upper, lower = table.rows
    periods = [(at, text) for at, cell in table.cells(upper) if is_period(text := spelling_of(cell))]
    if not periods or not (named or role_of(text_of(table.sheet.cell(lower, table.left))) is Role.BUDGET):
        return None
    headings = [Heading(column, text, Role.BUDGET, text) for column, text in periods]
    return attrs.evolve(table, form=Form.LIST, heading_row=upper, headings=headings, rows=[lower])


def listed(table: Table) -> Table:
    """The cells as a list under their first row, whatever that says."""
    first, *rest = table.rows
    headings = headings_of(table.sheet, first, list(table.cells(first)), {})
    return attrs.evolve(table, form=Form.LIST, heading_row=first, headings=headings, rows=rest)


def may_be_flows(table: Table) -> bool:
    """Whether the shape suggests flows. Different names across and down do so only if the corner agrees."""
    if table.heading_row is None:
        names = [{table.sheet.cell(row, at) for row in table.rows} for at in (table.left, table.left + 1)]
        return table.form is Form.CHART or bool(names[0] & names[1])
    return table.headings[:1] != [] and (table.headings[0].column == table.left or _is_corner(table.corner))


def _is_corner(text: str) -> bool:
    return {"from", "to"} <= set(plain(text).split()) or any(kind in CHART_KINDS for kind in kinds_in(text))


def _below_preamble(table: Table) -> Table:
    """Leave out what stands above a square of bare numbers: its size, or a title cut into words."""
    size = len(list(table.cells(table.rows[-1])))
    above, square = table.rows[:-size], table.rows[-size:]
    lines = [[cell for _, cell in table.cells(row)] for row in above[:6]]
    if not above or above[6:] or size < 2:
        return table
    if any(is_word(cell) for row in square for _, cell in table.cells(row)):
        return table
    if not all(len(line) == 1 or is_word(line[0]) for line in lines) or len(lines[-1]) == size:
        return table
    right = max(at for row in square for at, _ in table.cells(row)) + 1
    if right - table.left != size:
        return table
    titles = [" ".join(map(text_of, line)) for line in reversed(lines)]
    return attrs.evolve(table, rows=square, right=right, titles=titles + table.titles)
