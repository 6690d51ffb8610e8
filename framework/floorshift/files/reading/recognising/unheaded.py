"""Give a form to loose cells, by their shape alone."""

from collections import Counter
from collections.abc import Iterator, Mapping
from itertools import groupby, islice

import attrs

from floorshift.files.reading.finding import Form, Heading, Stated, Table
from floorshift.files.reading.finding.headings import headings_of, heads_numbers, kind_of
from floorshift.files.reading.finding.patterns import SAMPLE, are_routes, roles_in
from floorshift.files.reading.language.kinds import CHART_KINDS, kinds_in, rating_of
from floorshift.files.reading.language.names import plain, spelling_of
from floorshift.files.reading.language.numerals import is_nothing, is_number, is_serial, is_word
from floorshift.files.reading.language.periods import is_period
from floorshift.files.reading.language.roles import DEPARTMENT_FACTS, Role, role_of
from floorshift.files.reading.recognising.margins import trimmed
from floorshift.files.reading.sheets import Cell, fault, text_of


def shapes(table: Table, is_called: bool, stated: Stated) -> list[Table]:
    """The charts, or the list of pairs, in loose cells. Less proof is needed if they are called such."""
    whole = _chart(table)
    cut = trimmed(whole, stated) if whole else None
    is_square = bool(cut and cut.rows and [*cut.names] == [heading.text for heading in cut.headings])
    if whole and cut and is_square and not any(cut.strangers) and _has_diagonal(cut):
        return [whole]
    pairs = _pairs(table)
    is_list = pairs and pairs.is_guessed and len(pairs.rows) > 3
    squares = [] if is_list and table.right - table.left < 5 else list(_squares(table))
    is_list = is_list and 3 * sum(len(square.rows) for square in squares) < 2 * len(table.rows)
    if found := [pairs] if pairs and is_list else squares:
        # A chart may well have flows on its diagonal.
        is_full = is_square and len(list(table.cells(table.top))) >= len(table.rows) - 1
        return (
            [whole]
            if whole and is_full and len(whole.rows) == len(table.rows) and found != [pairs]
            else found
        )
    if whole and (is_square or is_called or _may_be_flows(whole)):
        return [whole]
    return [pairs] if pairs and (is_called or pairs.is_guessed) else _routes(table)


def _routes(table: Table) -> list[Table]:
    """Products and their routes, whose demand is elsewhere."""
    found = listed(table)
    if len(found.headings) != 2 or not are_routes(table.sheet.column(found.rows[:SAMPLE], table.right - 1)):
        return []
    return [
        attrs.evolve(found, headings=list(map(Heading.guess, found.headings, (Role.PRODUCT, Role.ROUTE))))
    ]


def as_stated(table: Table, stated: Stated) -> Table | None:
    """The cells as a list, if the roles that options give to their columns make them one."""
    if table.form is Form.LIST or not table.rows:
        return None
    body = _body(attrs.evolve(table, heading_row=None, rows=sorted({table.top, *table.rows})))
    top = list(body.cells(body.top))
    found = listed(body) if heads_numbers(body.sheet, top, body.rows[1:]) else _unworded(body, {})
    found.headings = [stated.heading(found, heading) for heading in found.headings]
    is_stated = any(h.stated and h.role not in (*DEPARTMENT_FACTS, Role.SKIP) for h in found.headings)
    is_chart = table.form is Form.CHART and not found.roles & {Role.FROM, Role.ROUTE, Role.STOP}
    return found if is_stated and not is_chart and kind_of(found.headings) else None


def _chart(table: Table) -> Table | None:
    """The cells as a chart that has names across the top, down the side, both or neither.

    A chart with no names across the top has no `heading_row`, and one with none down the side has `left`
    at its first heading's column.
    """
    table = _below_preamble(table)
    sheet, (first, *rest) = table.sheet, table.rows
    top = list(table.cells(first))
    down = [sheet.cell(row, table.left) for row in rest]
    named_down = 2 * sum(map(is_word, down)) > len(down)
    counts = len(top) > 3 and len(top) != len(rest) + 2 and is_serial([cell for _, cell in top[1:]])
    numbered_top = named_down and (counts or top[0][0] > table.left or _is_corner(text_of(top[0][1])))
    if rest and (heads_numbers(sheet, top, rest, rated=True) or numbered_top):
        if not named_down and top[0][0] == table.left and _lacks_blank_rows(table):
            rest, rows = list(range(first + 1, first + 1 + len(top))), [*sheet.rows, *[()] * len(top)]
            rows[rest[0] : rest[-1] + 1] = [rows[row] or (None,) * table.right for row in rest]
            table = attrs.evolve(table, sheet=attrs.evolve(sheet, rows=rows))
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
    diagonal = list(map(sheet.cell, table.rows, columns))
    names = diagonal if not names and len(set(filter(is_word, diagonal))) == len(columns) else names
    names += [float(number) for number in range(len(names) + 1, len(columns) + 1)]
    headings = [Heading(at, spelling_of(name)) for at, name in zip(columns, names, strict=False)]
    return attrs.evolve(table, form=Form.CHART, headings=headings)


def _lacks_blank_rows(table: Table) -> bool:
    """Whether the rows under some names are those of a square, less any of which nothing shows."""
    first, *rest = table.rows
    top = dict(table.cells(first))
    is_short = max(len(top) / 2, 2) < len(rest) < len(top) >= rest[-1] - first
    if not is_short or not all(map(is_word, top.values())) or is_serial(table.sheet.column(rest, table.left)):
        return False
    # If the first name is only a corner, the empty diagonal lies one column further on.
    own, next_one = (
        all(is_nothing(table.sheet.cell(first + step, at + shift)) for step, at in enumerate(top, 1))
        for shift in (0, 1)
    )
    return own and not next_one


def _has_diagonal(chart: Table) -> bool:
    cells = map(chart.sheet.cell, chart.rows, (heading.column for heading in chart.headings))
    return 2 * sum(map(is_nothing, cells)) > len(chart.rows)


def _squares(table: Table) -> Iterator[Table]:
    """The squares of values among other lines. Each is found by the empty diagonal that runs through it."""
    sheet, rows = table.sheet, table.rows
    taken: dict[int, int] = {}
    for index, row in enumerate(rows if table.right - table.left > 2 else ()):
        values = {at for at, cell in table.cells(row) if _is_value(cell)}
        for is_value, run in groupby(range(table.left, table.right), values.__contains__):
            columns = list(run)
            first = next((at for at in columns[:3] if is_nothing(sheet.cell(row, at))), None)
            if not is_value or first is None or taken.get(first, 0) > index:
                continue
            size = 0
            for lower, column in zip(islice(rows, index, None), range(first, columns[-1] + 1), strict=False):
                if not is_nothing(sheet.cell(lower, column)) or not _is_value(sheet.cell(lower, first)):
                    break
                size += 1
            if size >= max(3, len(columns) - 3):
                taken |= dict.fromkeys(columns, index + size)
                yield _square(table, index, range(first, first + size))


def _is_value(cell: Cell) -> bool:
    return cell is not None and (is_number(cell) or is_nothing(cell) or bool(rating_of(cell) or fault(cell)))


def _square(table: Table, index: int, columns: range) -> Table:
    """A square with any names that stand just above it, or just to its left."""
    sheet, rows = table.sheet, table.rows[index : index + len(columns)]
    above = [cell for row in table.rows[:index][-1:] for _, cell in table.cells(row)]
    down = sheet.column(rows, columns.start - 1) if columns.start > table.left else [None]
    has_side, has_top = (len(set(filter(is_word, line))) == len(rows) for line in (down, above[: len(rows)]))
    has_top = has_top and len(above) <= len(rows) + 3 and not has_side and above[0] not in ("#", "//")
    names = down if has_side else above if has_top else [float(n) for n in range(1, len(rows) + 1)]
    headings = [Heading(at, spelling_of(name)) for at, name in zip(columns, names, strict=False)]
    top = table.rows[index - 1] if has_top else None
    # A line of words just above is its own title. Those above all the squares speak only of the first.
    own = [" ".join(map(text_of, above))] if above and is_word(above[0]) and not has_top else []
    earlier = any(is_nothing(cell) for row in table.rows[:index][-2:] for _, cell in table.cells(row))
    titles = own + ([] if earlier else table.titles)
    return Table(
        sheet,
        Form.CHART,
        columns.start - has_side,
        columns.stop,
        top,
        headings,
        rows,
        titles,
        home=table.home,
    )


def _pairs(table: Table) -> Table | None:
    """A list with no headings. Three columns, the last of numbers, may be from, to and amount."""
    body = _body(table)
    sheet, columns = body.sheet, range(body.left, body.right)
    if not any(is_number(cell) for _, cell in body.cells(body.top)):
        return None
    if roles := roles_in(sheet, body.rows, columns):
        return _unworded(body, roles)
    if len(columns) != 3 or not is_number(sheet.cell(body.top, columns[-1])):
        return None
    ends = {columns[0]: Role.FROM, columns[1]: Role.TO}
    if set(sheet.column(body.rows, columns[0])) & set(sheet.column(body.rows, columns[1])) - {None}:
        return _unworded(body, ends)
    return attrs.evolve(body, form=Form.LIST, headings=[Heading(at, "", ends.get(at)) for at in columns])


def _unworded(table: Table, roles: Mapping[int, Role]) -> Table:
    headings = [Heading(at, "").guess(roles.get(at)) for at in range(table.left, table.right)]
    return attrs.evolve(table, form=Form.LIST, headings=headings)


def _body(table: Table) -> Table:
    """Leave out the lines at either end that are set apart, or are not as wide as the rest."""
    rows = table.rows
    spans = {row: [at for at, _ in table.cells(row)] for row in [*rows[:SAMPLE], *rows[-5:]]}
    [(width, _)] = Counter(map(len, spans.values())).most_common(1)
    gaps = [index for index in range(1, len(rows)) if rows[index] > rows[index - 1] + 1]
    start = next(index for index, row in enumerate(rows) if len(spans.get(row, ())) == width)
    start = 0 if start and is_word(table.sheet.cell(rows[0], table.left)) and spans[rows[0]][1:] else start
    start = max(start, int(gaps[:1] == [1] and len(gaps) < 3 < len(rows)))
    ends_apart = gaps and gaps[-1] > max(start, len(rows) - 5) and len(spans[rows[gaps[-1]]]) != width
    rows = rows[start : gaps[-1] if ends_apart else None]
    columns = [at for row in rows for at in spans.get(row, ())]
    return attrs.evolve(table, rows=rows, left=min(columns), right=max(columns) + 1)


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


def _may_be_flows(chart: Table) -> bool:
    """Different names across and down suggest flows only if the corner agrees."""
    return chart.heading_row is None or not chart.has_side or _is_corner(chart.corner)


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
    if not all(len(line) == 1 or is_word(line[0]) for line in lines):
        return table
    right = max(at for row in square for at, _ in table.cells(row)) + 1
    is_heading = len(lines[-1]) >= size - 1 and table.sheet.cell(above[-1], right - 1) is not None
    if right - table.left != size or is_heading or len(lines[-1]) == size:
        return table
    titles = [" ".join(map(text_of, line)) for line in reversed(lines)]
    return attrs.evolve(table, rows=square, right=right, titles=titles + table.titles)
