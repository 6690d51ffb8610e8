"""Tell what a row of a sheet is by itself: a line of text, or the headings of a list or a chart."""

from collections.abc import Sequence
from typing import NamedTuple

from floorshift.files.reading.language.names import BLANK_MARKS, is_total, key_of, spelling_of
from floorshift.files.reading.language.numerals import is_nothing, is_number, is_serial, is_value, is_word
from floorshift.files.reading.language.periods import is_period
from floorshift.files.reading.schema import Role, kind_of, rating_of, role_of, setting_of
from floorshift.files.reading.sheets import Cell, fault, text_of
from floorshift.files.reading.table import Block, Filled


class Side(NamedTuple):
    """The column down which a chart's names come again."""

    column: int
    shift: int = 0
    """1 if the headings leave out the corner altogether, and so sit one column left of their numbers."""


def is_entry(cell: Cell) -> bool:
    """Whether a chart's body may hold this."""
    return is_nothing(cell) or is_number(cell) or bool(rating_of(cell) or fault(cell))


def is_line(filled: Filled) -> bool:
    """Whether a row is a title or a remark: one word or period, a comment, or "Source:" and its text."""
    first = text_of(filled[0][1])
    if len(filled) == 1:
        return not is_value(first) or is_period(first)
    if first.endswith(":"):
        return len(filled) == 2 and not is_total(first) and not setting_of(first)
    return first.lower().startswith(("# ", "// ", "note: ", "notes: ", "source: "))


def are_labels(filled: Filled, least: int = 1) -> bool:
    """Whether a row holds so many words or periods, and no values. Steps may be numbered 1, 2, 3."""
    cells = [cell for _, cell in filled if not is_period(spelling_of(cell))]
    numbers = [cell for cell in cells if is_value(cell)]
    are_steps = len(numbers) > 2 and is_serial(numbers) and is_word(filled[0][1])
    return are_steps or (not numbers and len(filled) - sum(map(is_entry, cells)) >= least)


def heads_list(filled: Filled) -> bool:
    """Whether a row's words name enough columns to make a list. "Name" or "Metric" may start a setting."""
    texts = [spelling_of(cell) for _, cell in filled] if are_labels(filled) else []
    roles = [role_of(text) or (Role.AMOUNT if is_period(text) else None) for text in texts]
    return kind_of(roles) is not None and not (len(texts) < 4 and key_of(texts[0]) == "metric")


def side_of(block: Block, filled: Filled, others: Sequence[int]) -> Side | None:
    """Where the names in this row come again in the `others`, if they do."""
    first, last = filled[0][0], filled[-1][0]
    sides = [Side(at) for at in (first - 1, first, first - 2, first + 1, first + 2, last, last + 1)]
    is_first_again = others and is_word(filled[0][1]) and block.cell(others[0], first) == filled[0][1]
    if is_first_again and block.columns[-1] == last + 1:
        sides.append(Side(first, shift=1))
    sides = [side for side in sides if block.columns[0] <= side.column <= block.columns[-1] and filled[1:]]
    shared = {side: _shared_names(block, filled, side, others[: len(filled) + 3]) for side in sides}
    return max(shared, key=shared.__getitem__) if any(shared.values()) else None


def _shared_names(block: Block, filled: Filled, side: Side, rows: Sequence[int]) -> int:
    """How many names are both across the top and down this side, or 0 if that is by chance."""
    cells = {at + side.shift: cell for at, cell in filled}
    corner = cells.pop(side.column, None)
    is_on_right = side.column >= filled[-1][0] and side.column > filled[0][0] + 1
    top = {at: cell for at, cell in cells.items() if (at < side.column) == is_on_right and _is_name(cell)}
    across, down = list(map(key_of, top.values())), list(map(key_of, block.line(side.column, rows)))
    shared = set(across) & set(down)
    is_few = not shared or 2 * len(shared) < len(across) or len(shared) == 1 < len(set(across)) - 1
    are_ratings = all(map(rating_of, shared)) and len(shared) < len(top)
    if is_few or are_ratings or len(set(across)) == 1 < len(across):
        return 0
    is_dated = is_period(spelling_of(corner)) and is_word(filled[-1][1])
    is_diagonal = corner and is_nothing(corner) and is_number(cells.get(side.column - 1))
    if is_diagonal or (is_number(corner) and not is_dated):
        return 0
    if any(map(is_number, top.values())) and (is_on_right or not _is_numbering(across, down, corner)):
        return 0
    # The rows of a list repeat names too, but have names where a chart has values.
    named = [(row, name) for row, name in zip(rows, down, strict=True) if name in shared][:8]
    body = [cell for row, name in named for at in top if key_of(cell := block.cell(row, at)) != name]
    words = {key_of(cell) for cell in body if is_word(cell) and not rating_of(cell)}
    is_unproved = len(shared) == 1 and (any(map(is_word, body)) or not any(map(is_number, body)))
    return 0 if is_unproved or words & {*across, *down} else len(shared)


def _is_name(cell: Cell) -> bool:
    return (cell not in BLANK_MARKS or cell == "X") and cell != "#" and not is_total(cell)


def _is_numbering(across: list[str], down: list[str], corner: Cell) -> bool:
    """Amounts match the cells below them by chance, but names fill the side, and never repeat."""
    side, is_ordered = down[: len(across)], across == sorted(across, key=lambda name: (len(name), name))
    if len(side) < 2 or not all(side[:-1]) or any(len(set(n)) < len(n) for n in (across, side[:-1])):
        return False
    # A bare chart that is the same both ways has its first row down its side too. Codes are of one length.
    are_codes = is_ordered or {*map(len, across)} in ({3}, {4}, {5}, {6})
    if all(map(is_number, across)) and is_nothing(corner) and (corner or not are_codes):
        return False
    return len(set(side) & set(across)) >= len(side) * (0.5 if is_serial(across) else 0.75)
