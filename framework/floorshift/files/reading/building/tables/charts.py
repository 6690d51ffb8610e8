"""Read a chart: names across the top and down the side, and a value where they meet."""

from collections.abc import Sequence

import numpy as np

from floorshift.files.reading.building.draft import Draft
from floorshift.files.reading.building.roster import Roster
from floorshift.files.reading.building.tables.pairs import Collector, Pairs, Reader
from floorshift.files.reading.building.tables.shape import check_short_rows, check_unmerged, refuse_long_row
from floorshift.files.reading.doubt import Way
from floorshift.files.reading.finding import Heading, Table
from floorshift.files.reading.finding.views import Transposed
from floorshift.files.reading.language.names import key_of, plain
from floorshift.files.reading.language.numerals import is_nothing, is_number
from floorshift.files.reading.notes import label
from floorshift.files.reading.recognising.evidence import GLANCE, numbers_in
from floorshift.files.reading.sheets import Cell


def charted_pairs(table: Table, draft: Draft, rosters: tuple[Roster, Roster], read: Reader) -> list[Pairs]:
    """The filled cells of a chart."""
    headings, rows, has_side = table.headings, table.rows, table.has_side
    if not headings or not rows:
        table.refuse("this is not a chart. Put names across the top and down the side, besides any totals.")
    _check_all_named(table)
    if (not has_side or table.heading_row is None) and len(rows) != len(headings):
        table.refuse(
            f"this chart has {len(rows)} rows and {len(headings)} columns. Make it square, or name both."
        )
    shifts = _shifts(table, rows, headings, draft)
    check_unmerged(table, [heading.column for heading in headings])

    if table.heading_row is None and not has_side:
        if is_number(headings[0].text):
            sentence = "Numbered the rows and columns of {} from 1, for want of names."
            draft.notes.assumed(sentence, label(table.sheet))
        _check_has_diagonal(table, rows)
    across = [rosters[1].number(heading.text, table, table.top, heading.column) for heading in headings]
    down = [
        rosters[0].number(name or None, table, row, table.side)
        for row, name in zip(rows, table.names, strict=True)
    ]
    _check_distinct(table, across, [(table.top, heading.column) for heading in headings], rosters[1])
    _check_distinct(table, down, [(row, table.side) for row in rows], rosters[0])
    if rosters[0] is rosters[1]:
        _check_one_sided(table, rows, down, across, rosters[0], draft)
        _note_direction(table, draft)
        _note_twin_margins(table, draft)

    collector = Collector(table, [None])
    for row, origin, shift in zip(rows, down, shifts, strict=True):
        cells = table.sheet.rows[row]
        for heading, destination in zip(headings[shift:], across[shift:], strict=True):
            column = heading.column - shift
            cell = cells[column] if column < len(cells) else None
            if cell is None or (table.half and (destination - origin) * table.half <= 0):
                continue
            # The diagonal often repeats the name, or has a word for "never".
            if origin != destination or rosters[0] is not rosters[1] or not _is_filler(cell, heading.text):
                collector.add(None, origin, destination, read(table, row, column), row)
    return collector.pairs()


def _note_direction(table: Table, draft: Draft) -> None:
    """Planners write "To/From" over charts that run either way, so the cells are read as usual."""
    ends = [word for word in plain(table.corner).split() if word in ("from", "to")]
    if ends == ["to", "from"] and not isinstance(table.sheet, Transposed):
        sentence = (
            'Read {} from row to column, though its corner has "To" first (--table, with "transposed").'
        )
        draft.notes.assumed(sentence, table.address)


def _note_twin_margins(table: Table, draft: Draft) -> None:
    """Sizes may head both a row and a column. So may a store that trades evenly with all."""
    if not 4 < len(table.rows) == len(table.headings) <= GLANCE:
        return
    numbers = np.nan_to_num(numbers_in(table.sheet, table.rows, [one.column for one in table.headings]))
    for edge, rest in ((0, slice(1, None)), (-1, slice(-1))):
        line, core = numbers[edge, rest], numbers[rest, rest]
        is_unlike = (core != core.T).any() or (core != 0).mean() < 0.5
        if is_unlike and (line > 0).all() and (line == numbers[rest, edge]).all():
            sentence = "Took {} for a department, though its row repeats its column (--row, --column)."
            draft.notes.assumed(sentence, f'"{table.names[edge]}"')


def one_sided(table: Table) -> set[str]:
    """The keys of the names that head only a row or only a column."""
    return set(map(key_of, table.names)) ^ {key_of(heading.text) for heading in table.headings}


def _is_filler(cell: Cell, name: str) -> bool:
    return not is_number(cell) and (is_nothing(cell) or key_of(cell) in (key_of(name), "m"))


def _check_all_named(table: Table) -> None:
    """A number under no name may have slipped from its place. A whole column of them is looked at later."""
    sheet, taken = (
        table.sheet,
        {table.side, *table.totals[1], *(heading.column for heading in table.headings)},
    )
    for column in sorted(set(range(table.headings[0].column, table.right + 1)) - taken):
        rows = [row for row in table.rows if is_number(sheet.cell(row, column))]
        if rows and sheet.cell(table.top, column) is None and 5 * len(rows) < 4 * len(table.rows):
            if column == table.right:
                refuse_long_row(table, rows[0])
            table.refuse("this column has numbers but no name. Fill it in.", table.top, column)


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
    """A bare chart whose first row or column is blank looks like one that is a size smaller."""
    columns, cell = [heading.column for heading in table.headings], table.sheet.cell
    beside = (map(cell, rows[1:], columns), map(cell, rows, columns[1:]))
    is_filled = any(is_number(one) and not is_nothing(one) for one in map(cell, rows, columns))
    if is_filled and any(set(line) <= {None} for line in beside):
        table.refuse("this triangle has no names and no diagonal. Add either, with zeros on the diagonal.")


def _check_one_sided(
    table: Table, rows: Sequence[int], down: list[int], across: list[int], roster: Roster, draft: Draft
) -> None:
    """A name may head only a row or only a column, as a gate does. Two in one place are likely one name."""
    odd = set(down) ^ set(across)
    unlike = [(row, i, j) for row, i, j in zip(rows, down, across, strict=False) if i != j]
    if len(odd) < len(down) == len(across) and len(odd) == 2 * len(unlike) and not draft.options.exact_names:
        for row, i, j in unlike[:1]:
            table.ask(
                f'"{roster.names[i]}" heads no column. Did you mean "{roster.names[j]}"? If so, mend it.',
                Way("they differ", {"exact_names": True}),
                row=row,
                column=table.side,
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
