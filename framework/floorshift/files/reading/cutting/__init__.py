"""Cut a sheet into blocks of cells, each of which should be one table. Nothing is yet made of them."""

import re
from collections.abc import Iterator, Sequence
from itertools import pairwise

import attrs

from floorshift.files.reading import limits
from floorshift.files.reading.cutting.block import Block
from floorshift.files.reading.cutting.headings import heads_list, side_of
from floorshift.files.reading.cutting.stack import stacked
from floorshift.files.reading.language.numerals import is_number, is_word
from floorshift.files.reading.notes import Span, label
from floorshift.files.reading.schema import Kind, kinds_in
from floorshift.files.reading.sheets import Cell, Sheet, text_of
from floorshift.layout import InputError

_GLANCE = 100
"""The rows to look at, to tell whether some columns hold a table of their own."""
_REMARK = re.compile(r"([-+\d.,]*?)\s*(?://|/\*|<-|[#%;!](?=\s+\S)|(?<!\S)(?:[#%;!]$|--\s+\S|#[a-z]))")


def blocks_of(sheet: Sheet, home: str, named: dict[str, Span]) -> Iterator[Block]:
    """The blocks that are `named` by hand, and then those that the rest of the sheet falls into."""
    sheet = _without_remarks(_with_merges_filled(sheet))
    for name, (top, left, bottom, right) in named.items():
        whole = _whole(sheet, home)
        within = [at for at in whole.columns if left <= at <= right]
        block = _filled(whole, [row for row in whole.rows if top <= row <= bottom], within)
        if not block.rows:
            raise InputError(f"{sheet.where(top, left)}: the block {name} is blank. Check its cells.")
        yield attrs.evolve(block, name=name)
        rows = list(sheet.rows)
        for row in block.rows:
            rows[row] = tuple(None if left <= at <= right else cell for at, cell in enumerate(rows[row]))
        sheet = attrs.evolve(sheet, rows=rows)
    if (whole := _whole(sheet, home)).rows:
        for strip in _side_by_side(whole):
            for block in stacked(strip):
                # A wider table may have hidden the gap between two.
                parts = _side_by_side(block)
                yield from (one for part in parts for one in stacked(part)) if parts[1:] else parts


def _whole(sheet: Sheet, home: str) -> Block:
    rows = [row for row, cells in enumerate(sheet.rows) if cells.count(None) < len(cells)]
    return Block(sheet, home, rows, range(max(map(len, sheet.rows), default=0))).part(rows)


def _filled(block: Block, rows: Sequence[int], columns: Sequence[int]) -> Block:
    """These cells, less their blank rows and columns."""
    strip = attrs.evolve(block, columns=columns)
    return strip.part([row for row in rows if columns and strip.filled(row)])


def _side_by_side(block: Block) -> list[Block]:
    """Cut at each blank column that has a table of its own to its right. Any other is only spacing."""
    columns = list(block.columns)
    gaps = [index for index in range(1, len(columns)) if columns[index] > columns[index - 1] + 1]
    cuts = [0]
    for start, stop in pairwise([*gaps, len(columns)]):
        left, right = (
            _filled(block, block.rows[:_GLANCE], some)
            for some in (columns[cuts[-1] : start], columns[start:stop])
        )
        if left.rows and right.rows and _stands_alone(right, left):
            cuts.append(start)
    if not cuts[1:]:
        return [block]
    return [
        _filled(block, block.rows, columns[start:stop]) for start, stop in pairwise([*cuts, len(columns)])
    ]


def _stands_alone(right: Block, left: Block) -> bool:
    if len(right.columns) < 2 or len(right.rows) < 2:
        return False
    if _is_headed(right):
        return _is_headed(left) or right.rows != left.rows
    if Kind.FLOOR in kinds_in(text_of(right.filled(right.rows[0])[0][1])):
        return True
    is_keyed = all(map(is_word, right.line(right.columns[0], right.rows)))
    has_numbers = any(map(is_number, right.line(right.columns[-1], right.rows)))
    is_drawing = any(Kind.FLOOR in kinds_in(caption) for caption in right.captions)
    return is_keyed and has_numbers and not is_drawing and right.rows[-3:] != left.rows[-3:]


def _is_headed(block: Block) -> bool:
    rows = ((index, block.filled(row)) for index, row in enumerate(block.rows[:20]))
    return any(
        filled[1:] and (heads_list(filled) or side_of(block, filled, block.rows[index + 1 :]))
        for index, filled in rows
    )


def _with_merges_filled(sheet: Sheet) -> Sheet:
    """A cell merged down over several rows speaks for each of them. One merged across stays one cell."""
    spans = [
        (top, min(bottom, len(sheet.rows) - 1), left)
        for top, left, bottom, _ in sheet.merged
        if bottom > top >= 0 and sheet.cell(top, left) is not None
    ]
    if sum(bottom - top for top, bottom, _ in spans) > limits.MAX_CELLS:
        raise InputError(f"{sheet.where()}: its merged cells overlap. Unmerge them.")
    changed: dict[int, list[Cell]] = {}
    for top, bottom, column in spans:
        for row in range(top + 1, bottom + 1):
            cells = changed.setdefault(row, list(sheet.rows[row]))
            cells += [None] * (column + 1 - len(cells))
            cells[column] = sheet.cell(top, column)
    rows = [changed.get(row, cells) for row, cells in enumerate(sheet.rows)] if changed else sheet.rows
    return attrs.evolve(sheet, rows=rows)


def _without_remarks(sheet: Sheet) -> Sheet:
    """Text less the remarks that follow its rows of numbers, as in "0, 59, 7 // the saw"."""
    if not sheet.separator or all(_bare(cells) is cells for cells in sheet.rows[:_GLANCE]):
        return sheet
    note = f"Skipped the remarks after the numbers of {label(sheet)}."
    return attrs.evolve(sheet, rows=list(map(_bare, sheet.rows)), notes=(*sheet.notes, note))


def _bare(cells: Sequence[Cell]) -> Sequence[Cell]:
    for at in range(max(len(cells) - 12, 0), len(cells)):
        found = _REMARK.match(text_of(cells[at]))
        follows_number = found and is_number(found[1] or (cells[at - 1] if at else None))
        # A # with no words after it may block a cell of a drawing.
        if found and follows_number and re.search(r"[^\W\d]", "".join(map(text_of, cells[at:]))):
            is_last = at == len(cells) - 1 or not any(map(is_word, cells[1:at]))
            return (*cells[:at], *filter(None, [found[1]])) if is_last else cells
    return cells
