"""Read a chart: names across the top and down the side, and a value where they meet."""

import math
from collections.abc import Sequence

from floorshift.files.reading.building.draft import Draft
from floorshift.files.reading.building.pairs import Collector, Pairs, Reader
from floorshift.files.reading.building.roster import Roster
from floorshift.files.reading.building.shape import check_short_rows, check_unmerged, refuse_long_row
from floorshift.files.reading.finding import Heading, Table
from floorshift.files.reading.language.kinds import rating_of
from floorshift.files.reading.language.names import is_total, key_of
from floorshift.files.reading.language.numerals import is_number, is_word
from floorshift.files.reading.language.roles import DEPARTMENT_FACTS, Role, role_of
from floorshift.files.reading.notes import label
from floorshift.files.reading.options import option
from floorshift.files.reading.sheets import fault, text_of


def charted_pairs(table: Table, draft: Draft, rosters: tuple[Roster, Roster], read: Reader) -> list[Pairs]:
    """The filled cells of a chart."""
    if not table.headings or not table.rows:
        table.refuse("this is not a chart. Put names across the top and down the side.")
    has_side = table.headings[0].column != table.side
    headings = _named_columns(table, draft)
    rows = _named_rows(table, headings, draft) if has_side else table.rows
    if (not has_side or table.heading_row is None) and len(rows) != len(headings):
        table.refuse(
            f"this chart has {len(rows)} rows and {len(headings)} columns. Make it square, or name both."
        )
    shifts = _shifts(table, rows, headings, draft)
    check_unmerged(table, [heading.column for heading in headings])

    if table.heading_row is None and not has_side:
        draft.notes.assumed(
            "Numbered the rows and columns of {} from 1, for want of names.", label(table.sheet)
        )
        _check_has_diagonal(table, rows)
    across = [rosters[1].number(heading.text, table, table.top, heading.column) for heading in headings]
    down = [rosters[0].at(table, row, table.side) for row in rows] if has_side else across
    _check_distinct(table, across, [(table.top, heading.column) for heading in headings], rosters[1])
    _check_distinct(table, down, [(row, table.side) for row in rows], rosters[0])
    if rosters[0] is rosters[1]:
        _check_one_sided(table, rows, down, across, rosters[0], draft)

    collector = Collector(table, [None])
    for row, origin, shift in zip(rows, down, shifts, strict=True):
        cells = table.sheet.rows[row]
        for heading, destination in zip(headings[shift:], across[shift:], strict=True):
            column = heading.column - shift
            if column < len(cells) and cells[column] is not None:
                # The diagonal often repeats the name.
                own = origin == destination and key_of(cells[column]) == key_of(heading.text)
                if not own or is_number(cells[column]):
                    collector.add(None, origin, destination, read(table, row, column), row)
    return collector.pairs()


def one_sided(table: Table) -> set[str]:
    """The keys of the names that head only a row or only a column."""
    down = {key_of(table.sheet.cell(row, table.side)) for row in table.rows}
    return down ^ {key_of(heading.text) for heading in table.headings}


def _named_columns(table: Table, draft: Draft) -> list[Heading]:
    """The columns of values, less totals and remarks."""
    sheet = table.sheet
    down = {key_of(sheet.cell(row, table.side)) for row in table.rows}
    skipped = {key_of(name) for name, role in draft.options.columns.items() if role == Role.SKIP}
    headed = {heading.column for heading in table.headings}
    headings = []
    for heading in table.headings:
        if is_total(heading.text) or heading.role is Role.SKIP:
            continue
        set_off = heading.column - 1 not in headed and heading is not table.headings[0]
        under = [sheet.cell(row, heading.column) for row in table.rows]
        worded = sum(is_word(cell) and not rating_of(cell) and not fault(cell) for cell in under) > 1
        aside = (set_off or worded) and not any(map(is_number, under))
        if key_of(heading.text) in skipped or (
            key_of(heading.text) not in down and (aside or role_of(heading.text) in (Role.SKIP, Role.NAME))
        ):
            draft.notes.skipped(f'column "{heading.text}" of {label(sheet)}')
        else:
            headings.append(heading)
    if not headings:
        table.refuse("this chart has no columns but totals. Put names across the top.")
    for column in sorted(set(range(headings[0].column, table.right + 1)) - headed - {table.side}):
        for row in table.rows:
            line = [(row, heading.column) for heading in headings]
            if is_number(sheet.cell(row, column)) and not _is_sum(table, (row, column), line, draft):
                if is_total(sheet.cell(row, table.side)) or sheet.cell(row, table.side) is None:
                    continue
                if column == table.right:
                    refuse_long_row(table, row)
                table.refuse("this column has numbers but no name. Fill it in.", table.top, column)
    return headings


def _named_rows(table: Table, headings: Sequence[Heading], draft: Draft) -> list[int]:
    """The rows of values, less totals."""
    across = {key_of(heading.text) for heading in headings}
    rows: list[int] = []
    for row in table.rows:
        name = table.sheet.cell(row, table.side)
        if is_total(name):
            continue
        if name is None and all(
            _is_sum(table, (row, h.column), [(upper, h.column) for upper in rows], draft) for h in headings
        ):
            continue
        if (
            key_of(name) not in across
            and len(text_of(name)) > 1
            and role_of(text_of(name)) in DEPARTMENT_FACTS
        ):
            table.refuse(f'"{name}" is a row of the chart. Make it a column, or a table of its own.', row)
        rows.append(row)
    return rows


def _is_sum(table: Table, at: tuple[int, int], parts: Sequence[tuple[int, int]], draft: Draft) -> bool:
    total, *amounts = (draft.values.number(table, *place, signed=True) or 0 for place in (at, *parts))
    return math.isclose(total, sum(amounts))


def _shifts(table: Table, rows: Sequence[int], headings: Sequence[Heading], draft: Draft) -> list[int]:
    """How far left of its headings each row stands. Only an upper triangle typed without blanks does."""
    first, size = headings[0].column, len(headings)
    lengths = [len(table.sheet.rows[row]) - first for row in rows]
    if table.sheet.separator and min(lengths, default=size) < size and len(rows) > 2:
        if lengths in ([*range(size)], [*range(1, size + 1)], [*range(1, size)]):
            return [0] * len(rows)
        packed = not any(None in table.sheet.rows[row][first:] for row in rows)
        if packed and lengths[0] >= size - 1 and lengths == [*range(lengths[0], lengths[0] - len(rows), -1)]:
            return [size - length for length in lengths]
    check_short_rows(table, rows, headings[-1].column + 1, draft)
    return [0] * len(rows)


def _check_has_diagonal(table: Table, rows: Sequence[int]) -> None:
    """A bare triangle without its diagonal looks like a chart that is one size smaller."""
    first, last = (list(table.cells(row)) for row in (rows[0], rows[-1]))
    corner = first[0] if len(first) == 1 else last[-1]
    if min(len(first), len(last)) == 1 and is_number(corner[1]) and key_of(corner[1]) != "0":
        table.refuse("this triangle has no names and no diagonal. Add either, with zeros on the diagonal.")


def _check_one_sided(
    table: Table, rows: Sequence[int], down: list[int], across: list[int], roster: Roster, draft: Draft
) -> None:
    """A name may head only a row or only a column, as a gate does. Two in one place are likely one name."""
    odd = set(down) ^ set(across)
    unlike = [(row, i, j) for row, i, j in zip(rows, down, across, strict=False) if i != j]
    if len(odd) < len(down) == len(across) and len(odd) == 2 * len(unlike) and not draft.options.exact_names:
        for row, i, j in unlike[:1]:
            table.refuse(
                f'"{roster.names[i]}" heads no column. Did you mean "{roster.names[j]}"? '
                f"If they differ, say so with {option('exact_names')}.",
                row,
                table.side,
            )
    if odd and roster is draft.departments:
        names = (roster.names[number] for number in sorted(odd))
        draft.notes.assumed("Kept names that head only a row or only a column: {}.", *names)


def _check_distinct(
    table: Table, numbers: Sequence[int], places: Sequence[tuple[int, int]], roster: Roster
) -> None:
    seen = set()
    for number, place in zip(numbers, places, strict=True):
        if number in seen:
            table.refuse(f'"{roster.names[number]}" comes twice in this chart. Keep one.', *place)
        seen.add(number)
    roster.declare(numbers)
