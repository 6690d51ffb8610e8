"""Tell whether a row heads a list or a chart."""

import re
from collections.abc import Mapping, Sequence
from itertools import takewhile

import attrs

from floorshift.files.reading.finding.patterns import roles_in
from floorshift.files.reading.finding.table import Form, Heading, Table
from floorshift.files.reading.language.kinds import Kind, kind_of_list, rating_of
from floorshift.files.reading.language.names import is_total, key_of, spelling_of
from floorshift.files.reading.language.numerals import BLANK_MARKS, is_number, is_serial, is_word
from floorshift.files.reading.language.periods import is_period, period_in
from floorshift.files.reading.language.roles import DEPARTMENT_FACTS, Role, role_of
from floorshift.files.reading.language.routes import ARROWS, stops_of
from floorshift.files.reading.language.settings import setting_of
from floorshift.files.reading.sheets import Cell, Sheet, fault

Filled = Sequence[tuple[int, Cell]]
"""The cells of a row that are not blank, with their columns."""

Roles = Mapping[str, Role]
"""The roles that options give to headings, by each heading's key."""


def as_list(sheet: Sheet, row: int, filled: Filled, stated: Roles) -> Table | None:
    """The list that this row heads, if its words name enough roles."""
    numbers = [spelling_of(cell) for _, cell in filled if is_number(cell) and key_of(cell) not in stated]
    counted = numbers == [str(number) for number in range(1, len(numbers) + 1)]
    if not counted and not all(map(is_period, numbers)):
        return None
    # In "Metric, paths" the second word does not head routes.
    if setting_of(filled[0][1], among_settings=True) == "metric" and not filled[3:]:
        return None
    headings = headings_of(sheet, row, filled, stated)
    if kind_of(headings) is None:
        return None
    return Table(sheet, Form.LIST, filled[0][0], filled[-1][0] + 1, row, headings)


def as_unworded_list(
    sheet: Sheet, row: int, filled: Filled, below: Sequence[int], stated: Roles
) -> Table | None:
    """The list that this row heads, if the cells under it show what its words do not."""
    numbers = [(column, cell) for column, cell in filled if is_number(cell)]
    # The stops of a route may be headed 1, 2, 3.
    are_steps = len(numbers) > 2 and is_serial([cell for _, cell in numbers]) and is_word(filled[0][1])
    words = [(column, cell) for column, cell in filled if not (are_steps and is_number(cell))]
    if not below[1:] or not heads_numbers(sheet, words, below, rated=True):
        return None
    # The next heading ends it: a row of text in place of the numbers.
    rows = list(takewhile(lambda at: any(_is_value(sheet.cell(at, c)) for c, _ in filled), below))
    filled = own_columns(sheet, filled, rows)
    rows = [at for at in rows if any(sheet.cell(at, column) is not None for column, _ in filled)]
    roles = roles_in(sheet, rows, [column for column, _ in filled]) if rows[1:] else {}
    names = {key_of(sheet.cell(at, column)) for at in rows for column in roles}
    if not roles or any(key_of(sheet.cell(row, at)) in names for at in roles):
        return None
    if any(role is Role.ROUTE and _is_a_route(sheet, row, rows, at) for at, role in roles.items()):
        return None
    if any(column in roles and not (are_steps and roles[column] is Role.STOP) for column, _ in numbers):
        return None
    # Stops that are headed alike but for a number need not all share names.
    stems = {at: re.sub(r"\d+", "", spelling_of(cell)) for at, cell in filled}
    alike = {stems[at] for at, role in roles.items() if role in (Role.FROM, Role.TO, Role.STOP)}
    if len(alike) == 1 and (stops := [at for at in stems if stems[at] in alike])[2:] and any(alike):
        roles |= dict.fromkeys(stops, Role.STOP)
    headings = guessed(headings_of(sheet, row, filled, stated), roles)
    headings = [attrs.evolve(h, period=None) if h.column in roles else h for h in headings]
    return Table(sheet, Form.LIST, filled[0][0], filled[-1][0] + 1, row, headings)


def _is_a_route(sheet: Sheet, row: int, below: Sequence[int], column: int) -> bool:
    """Whether the top of a column of routes shares a stop with the others, and so is no heading."""
    own, *others = (
        {key_of(stop) for arrow in ARROWS[:-1] for stop in stops_of(spelling_of(cell)[:2000], arrow)}
        for cell in sheet.column([row, *below], column)
    )
    return any(own & stops for stops in others)


def own_columns(sheet: Sheet, filled: Filled, rows: Sequence[int]) -> Filled:
    """A row's headings, less those of another list to its right: names, each once, in fewer or more rows."""
    lines = [sheet.column(rows, column) for column, _ in filled[:60]]
    heights = [sum(1 for _ in takewhile(lambda cell: cell is not None, line)) for line in lines]
    known = {cell for line in lines[:3] for cell in line}
    for at in range(3, len(lines) - 1):
        names = [cell for cell in lines[at] if cell is not None]
        is_key = 1 < heights[at] == len(names) == len(set(names)) and all(map(is_word, names))
        # Two signs of three: a gap before it, another height, and names from the list.
        signs = filled[at][0] > filled[at - 1][0] + 1, heights[at] != max(heights[:at])
        is_apart = sum(signs) + (heights[at] > 2 and not known.isdisjoint(names)) > 1
        if is_key and is_apart and heights[at + 1] == heights[at] and not is_word(lines[at + 1][0]):
            return filled[:at]
    return filled


def _is_value(cell: Cell) -> bool:
    return is_number(cell) or bool(rating_of(cell))


def guessed(headings: Sequence[Heading], roles: Mapping[int, Role]) -> list[Heading]:
    """Headings with the roles that their cells show. A word may still tell which end of a flow is which."""
    ends = {Role.FROM: Role.TO, Role.TO: Role.FROM}
    if any(heading.role in ends and roles.get(heading.column) is ends[heading.role] for heading in headings):
        roles = {column: ends.get(role, role) for column, role in roles.items()}
    return [heading.guess(roles.get(heading.column)) for heading in headings]


def kind_of(headings: Sequence[Heading]) -> Kind | None:
    """The kind of list that these headings make."""
    roles = [heading.role for heading in headings if heading.role or heading.period]
    return kind_of_list(roles, by_period=any(heading.period for heading in headings))


def headings_of(sheet: Sheet, row: int, filled: Filled, stated: Roles) -> list[Heading]:
    """A row's cells as the headings of a list."""
    headings, first = each_heading(sheet, row, filled, stated), filled[0][0]
    has_blank_corner = (
        first and is_word(sheet.cell(row + 1, first - 1)) and is_number(sheet.cell(row + 1, first))
    )
    return headings if has_blank_corner and headings[0].role is Role.AREA else _in_context(headings)


def each_heading(sheet: Sheet, row: int, filled: Filled, stated: Roles) -> list[Heading]:
    """A row's cells as headings, each by its own words."""
    headings = []
    above: Role | None = None
    for column, cell in filled:
        text = spelling_of(cell)
        role = stated.get(key_of(cell)) or role_of(text)
        period = text if is_number(cell) else period_in(text)
        if period == text and role is None:
            # "Area" may stand once above a run of years.
            over = sheet.cell(row - 1, column) if row else None
            role = above = role_of(over) if isinstance(over, str) else above
            role = role if role in DEPARTMENT_FACTS | {Role.AMOUNT, Role.BUDGET} else None
        else:
            above = None
        unknown = role is None and period != text and not text.lower().startswith(str(period).lower())
        period = None if role is Role.SKIP or (unknown and len(text.split()) > 4) else period
        headings.append(Heading(column, text, role, period, key_of(cell) in stated))
    return headings


def _in_context(headings: list[Heading]) -> list[Heading]:
    """Settle the headings whose meaning depends on their neighbours."""
    roles = [heading.role for heading in headings]
    twins = [at for at, role in enumerate(roles) if role is Role.DEPARTMENT]
    changes: dict[int, Role] = {}
    if len(twins) == 2 and key_of(headings[twins[0]].text) == key_of(headings[twins[1]].text):
        changes = dict(zip(twins, (Role.FROM, Role.TO), strict=True))
    elif len(twins) == 1 and Role.TO in roles and Role.FROM not in roles:
        changes = {twins[0]: Role.FROM}
    elif not twins and roles[0] is Role.AREA and Role.NAME not in roles and not headings[0].period:
        changes = {0: Role.DEPARTMENT}
    elif twins and Role.PRODUCT in roles and Role.ROUTE in roles and Role.STEP not in roles:
        changes = {roles.index(Role.ROUTE): Role.STEP}
    elif Role.FROM_X in roles:
        # Y1 and Y2 look like years.
        years = {"y1": Role.FROM_Y, "y2": Role.TO_Y}
        changes = {at: years[key_of(h.text)] for at, h in enumerate(headings) if key_of(h.text) in years}
    return [
        attrs.evolve(heading, role=changes[at]) if at in changes and not heading.stated else heading
        for at, heading in enumerate(headings)
    ]


def as_chart(sheet: Sheet, row: int, filled: Filled, below: Sequence[int]) -> Table | None:
    """The chart that this row heads, if its names come again down a side."""
    first, last = filled[0][0], filled[-1][0]
    sides = [(side, filled) for side in (first - 1, first, first - 2, first + 1, last, last + 1) if side >= 0]
    if len(sheet.rows[below[0]]) == last + 2 and sheet.cell(below[0], first) == filled[0][1]:
        # Headings that leave out the corner altogether sit one column to the left of their numbers.
        sides.append((first, [(column + 1, cell) for column, cell in filled]))
    best, most = None, 0
    for side, cells in sides:
        corner = dict(cells).get(side)
        if is_number(corner) and not (is_period(spelling_of(corner)) and is_word(filled[-1][1])):
            continue
        before = dict(cells).get(side - 1)
        if (
            corner
            and len(str(corner)) < 4
            and is_number(before)
            and not is_period(spelling_of(before))
            and side <= first + 1
        ):
            continue  # That is a chart's diagonal, and not its corner.
        on_right = side >= last and side > first + 1
        top = [(column, cell) for column, cell in cells if (column < side if on_right else column > side)]
        if (shared := _shared_names(sheet, top, side, below)) > most:
            left, right = (first, side + 1) if on_right else (side, top[-1][0] + 1)
            headings = [Heading(column, spelling_of(cell)) for column, cell in top]
            best, most = Table(sheet, Form.CHART, left, right, row, headings, names_on_right=on_right), shared
    return best


def _shared_names(sheet: Sheet, top: Filled, side: int, below: Sequence[int]) -> int:
    """How many names are both across the top and down the side, or 0 if that seems to be by chance."""
    names = {key_of(cell): column for column, cell in top if _is_name(cell)}
    down = [key_of(sheet.cell(row, side)) for row in below]
    shared = names.keys() & down
    if not shared or 2 * len(shared) < len(names) or len(names) == 1 < sum(_is_name(cell) for _, cell in top):
        return 0
    if all(map(rating_of, shared)) and len(shared) < len(top):
        return 0  # A row of ratings heads nothing.
    if any(is_number(cell) for _, cell in top):
        across = [key_of(cell) for _, cell in top if _is_name(cell)]
        if side > top[0][0] or not _is_numbering(across, down):
            return 0
    # The rows of a list repeat names too, but have names where a chart has values.
    rows = [(row, name) for row, name in zip(below, down, strict=True) if name in shared][
        : min(len(shared), 8)
    ]
    cells = [
        cell for row, name in rows for at in names.values() if key_of(cell := sheet.cell(row, at)) != name
    ]
    words = sum(is_word(cell) and not rating_of(cell) and not fault(cell) for cell in cells)
    values = sum(is_number(cell) or bool(rating_of(cell) or fault(cell)) for cell in cells)
    return len(shared) if words < values or (not words and len(shared) > 1) else 0


def _is_name(cell: Cell) -> bool:
    return (cell not in BLANK_MARKS or cell == "X") and cell != "#" and not is_total(cell)


def _is_numbering(across: list[str], down: list[str]) -> bool:
    """Amounts match the cells below them by chance, but names fill the side, and never repeat."""
    side = down[: len(across)]
    if len(side) < 2 or not all(side[:-1]) or any(len(set(n)) < len(n) for n in (across, side[:-1])):
        return False
    counts = across == [str(number) for number in range(1, len(across) + 1)]
    # Amounts seldom run 1, 2, 3, so less proof is needed then.
    return len(set(side) & set(across)) >= len(side) * (0.5 if counts else 0.75)


def heads_numbers(sheet: Sheet, filled: Filled, below: Sequence[int], rated: bool = False) -> bool:
    """Whether this is a row of words or periods with numbers under it or, if `rated`, ratings."""
    if any(is_number(cell) and not is_period(spelling_of(cell)) for _, cell in filled):
        return False
    worded = [column for column, cell in filled if is_word(cell) or is_period(spelling_of(cell))]
    is_value = _is_value if rated and not any(rating_of(cell) for _, cell in filled) else is_number
    return any(is_value(sheet.cell(row, column)) for row in below[:2] for column in worded)
