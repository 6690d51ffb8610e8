"""Cut a sheet into blocks of cells, each of which should be one table. Nothing is yet made of them."""

import re
from collections.abc import Iterator, Sequence
from itertools import groupby, pairwise

import attrs

from floorshift.files.reading.headings import are_labels, heads_list, is_line, side_of
from floorshift.files.reading.language.names import key_of, spelling_of
from floorshift.files.reading.language.numerals import is_nothing, is_number, is_serial, is_value, is_word
from floorshift.files.reading.language.periods import period_in
from floorshift.files.reading.limits import MAX_TABLES
from floorshift.files.reading.question import QuestionError
from floorshift.files.reading.schema import Kind, Role, kinds_in, role_of, setting_of
from floorshift.files.reading.sheets import Cell, Sheet, Span
from floorshift.files.reading.table import GLANCE, Block, Filled
from floorshift.layout import InputError

_MOST_TITLES = 5
_OF_NAMES = {Kind.FLOOR, Kind.BLOCKED, Kind.DEPARTMENTS}
"""Under these captions, a lone word is data."""


def blocks_of(sheet: Sheet, home: str, named: dict[str, Span]) -> Iterator[Block]:
    """The blocks that are `named` by hand, and then those that the rest of the sheet falls into."""
    columns = range(max(map(len, sheet.rows), default=0))
    for name, (top, left, bottom, right) in named.items():
        rows = list(sheet.rows)
        lines = range(len(rows))[top : bottom + 1]
        block = _within(Block(sheet, home, (), (), name=name), lines, columns[left : right + 1])
        if not block.rows:
            raise InputError(f"{sheet.where(top, left)}: the block {name} is blank. Check its cells.")
        yield block
        for row in block.rows:
            rows[row] = tuple(None if left <= at <= right else cell for at, cell in enumerate(rows[row]))
        sheet = attrs.evolve(sheet, rows=rows)
    if filled := [row for row, cells in enumerate(sheet.rows) if cells.count(None) < len(cells)]:
        for strip in _side_by_side(Block(sheet, home, filled, columns).part(filled)):
            for block in _Scan(strip).blocks():
                parts = _side_by_side(block)  # A wider table may have hidden the gap between two.
                yield from (one for part in parts for one in _Scan(part).blocks()) if parts[1:] else parts


def _within(block: Block, rows: Sequence[int], columns: Sequence[int]) -> Block:
    """These cells, less their blank rows and columns."""
    strip = attrs.evolve(block, columns=columns)
    return strip.part([row for row in rows if strip.filled(row)])


def _side_by_side(block: Block) -> list[Block]:
    """Cut at each blank column that has a table of its own to its right. Any other is only spacing."""
    columns, cuts, rows = list(block.columns), [0], block.rows[: 3 * GLANCE]
    gaps = [index for index in range(1, len(columns)) if columns[index] > columns[index - 1] + 1]
    for start, stop in pairwise([*gaps, len(columns)]):
        left, right = (_within(block, rows, columns[a:b]) for a, b in ((cuts[-1], start), (start, stop)))
        if left.rows and right.rows[1:] and right.columns[1:] and _stands_alone(right, left):
            cuts.append(start)
    strips = [columns[start:stop] for start, stop in pairwise([*cuts, len(columns)])]
    return [_within(block, block.rows, strip) for strip in strips] if cuts[1:] else [block]


def _stands_alone(right: Block, left: Block) -> bool:
    if _is_headed(right):
        return _is_headed(left) or right.rows != left.rows
    if any(Kind.FLOOR in kinds_in(caption) for caption in [right.text(right.rows[0]), *right.captions]):
        return Kind.FLOOR in kinds_in(right.text(right.rows[0]))
    is_keyed = all(map(is_word, right.line(right.columns[0], right.rows)))
    has_numbers = any(map(is_number, right.line(right.columns[-1], right.rows)))
    return is_keyed and has_numbers and right.rows[-3:] != left.rows[-3:]


def _is_headed(block: Block) -> bool:
    rows = enumerate(map(block.filled, block.rows[: GLANCE // 2]), 1)
    return any(row[1:] and (heads_list(row) or side_of(block, row, block.rows[at:])) for at, row in rows)


@attrs.define
class _Run:
    """A table so far."""

    titles: list[str]
    first: Filled
    is_headed: bool
    rows: list[int]
    side: int | None = None
    """If it is a chart, the column of its names."""
    due: set[str] = attrs.Factory(set)
    """The keys of those that have yet to come."""
    seen: set[Cell] = attrs.Factory(set)
    """The cells under its first row."""


class _Scan:
    """Goes down a block, and parts its tables. People space rows out, so a blank row alone ends none."""

    def __init__(self, block: Block) -> None:
        self._block, self._runs = block, list[_Run]()
        self._lines: list[int] = []
        """Lines of text, which may turn out to be the next table's titles or to lie within this one."""
        self._spacing = min((b - a for a, b in pairwise(block.rows[:GLANCE])), default=1)

    def blocks(self) -> Iterator[Block]:
        block, run = self._block, None
        for index, row in enumerate(block.rows):
            # Most rows of a long list follow on, and start as an earlier one did or end in a number.
            if run and len(run.rows) > GLANCE and run.rows[-1] == row - 1 and run.first[1:]:
                first, last = block.sheet.cell(row, run.first[0][0]), block.sheet.cell(row, run.first[-1][0])
                if last is not None and (first in run.seen or is_number(last)):
                    run.rows.append(row)
                    continue
            run = self._place(run, row, block.rows[index + 1 : index + len(block.columns) + 4])
        self._close(None)
        for run in self._runs:
            whole = attrs.evolve(block.part(run.rows), titles=run.titles)
            yield from [whole] if run.is_headed or not block.sheet.separator else _by_length(whole)

    def _place(self, run: _Run | None, row: int, below: Sequence[int]) -> _Run | None:
        """Take a row for a line of text, for more of a table or for the start of one, and return that."""
        block, filled = self._block, self._block.filled(row)
        if run and key_of(block.cell(row, run.side or 0)) in run.due and not self._is_retitled(run):
            return self._extend(run, row)
        following, side = block.filled(below[0]) if below else [], side_of(block, filled, below)
        is_known = bool(side or (filled[1:] and heads_list(filled)))
        heads_values = _heads_values(filled, following, block.columns[0])
        if not is_known and self._is_title(run, filled, following):
            self._lines.append(row)
            return run
        if run and self._continues(run, row, following, is_known, heads_values):
            return self._extend(run, row)
        self._close(row)
        # A row or two of sizes may come between a chart and its title.
        above = run.titles if side and run and run.rows[-1] == row - 1 and not run.rows[2:] else []
        run = _Run(self._titles() or above or [*block.titles], filled, is_known or heads_values, [row])
        self._runs.append(run)
        self._lines = []
        if side:
            run.side, run.due = side.column, {key_of(cell) for at, cell in filled if at != side.column}
        if len(self._runs) > MAX_TABLES:
            limit = f"the sheet is past the limit of {MAX_TABLES:,} tables. Put the rows in one list."
            raise QuestionError(block.place(row, filled[0][0]), limit)
        return run

    def _extend(self, run: _Run, row: int) -> _Run:
        run.rows += [*self._lines, row]
        run.seen.update(cell for _, cell in self._block.filled(row)[:GLANCE])
        run.due.discard(key_of(self._block.cell(row, run.side or 0)))
        self._lines = []
        return run

    def _close(self, next_row: int | None) -> None:
        """A line that follows straight on is the last table's, unless it leads straight on to the next."""
        lines = self._lines
        if not self._runs and next_row is None and lines:
            self._runs.append(_Run([*self._block.titles], (), False, lines))
        elif self._runs and lines and (next_row is None or next_row - lines[0] > len(lines)):
            while lines and lines[0] == self._runs[-1].rows[-1] + 1:
                self._runs[-1].rows.append(lines.pop(0))

    def _titles(self) -> list[str]:
        return [self._block.text(row) for row in self._lines[: -_MOST_TITLES - 1 : -1]]

    def _is_retitled(self, run: _Run) -> bool:
        """Whether the lines since a table's last row name another kind of table."""
        titles = [title for title in self._titles() if len(title) < 40 and title not in run.titles]
        return any(set(kinds_in(title)) - {Kind.FLOWS} for title in titles)

    def _is_title(self, run: _Run | None, filled: Filled, following: Filled) -> bool:
        text = " ".join(spelling_of(cell) for _, cell in filled)
        if self._holds_names(run) and not (len(filled) == 1 and kinds_in(text)):
            return is_line(filled) and (len(text.split()) > 4 or heads_list(following))
        # Spaces cut a title into words.
        is_spaced = self._block.sheet.separator == " " and not is_number(filled[0][1])
        is_short = len(filled) + 1 < len(following) or bool(kinds_in(text))
        return is_line(filled) or (is_spaced and (text[0] in "#%/" or (are_labels(filled) and is_short)))

    def _holds_names(self, run: _Run | None) -> bool:
        """Whether this is within a drawing, or a bare list of names."""
        captions = self._titles()
        if not (run and heads_list(run.first)):
            captions = [*(captions or (run.titles if run else [])), *self._block.captions]
        return any(_OF_NAMES.intersection(kinds_in(caption)) for caption in captions)

    def _continues(self, run: _Run, row: int, following: Filled, is_known: bool, heads_values: bool) -> bool:
        """Whether a row is more of a table. It `is_known` if it could head a list or a chart."""
        block, filled = self._block, self._block.filled(row)
        follows, is_again = not self._lines and row - run.rows[-1] <= self._spacing, filled[0][1] in run.seen
        if filled == run.first and run.is_headed:
            return run.side is None and set(self._titles()) <= set(run.titles)
        if self._is_retitled(run):
            return False
        if any(role_of(spelling_of(cell)) is Role.SETTING for _, cell in run.first):
            return bool(setting_of(spelling_of(filled[0][1]), True)) or not (is_known or heads_values)
        if _is_setting(filled) or _is_setting(run.first):
            is_more = _is_setting(filled) or (follows and not filled[3:] and not is_known)
            return _is_setting(run.first) and is_more
        if is_known:
            # "Dept 1, Dept 2, 2027" could head a list, but within one it is a row.
            is_numbered = re.search(r" \w$", spelling_of(filled[0][1])) and is_number(filled[-1][1])
            is_merged = not run.rows[1:] and filled[0] == run.first[0]
            is_more = is_merged or (is_again and not heads_list(filled))
            return bool((follows and is_more) or (is_numbered and heads_list(run.first)))
        if self._holds_names(run):
            return not self._lines
        body, numbers = run.rows[run.is_headed :][-GLANCE:], sum(is_number(cell) for _, cell in filled)
        # One number among words is more likely an amount that looks like a year.
        is_data = is_again or numbers if follows else numbers == 1 and not self._lines
        if heads_values and body and not is_data:
            # Words in place of numbers head another table, unless the next row is more of this one.
            is_more = any(is_word(cell) and cell in run.seen for _, cell in following)
            return run.is_headed and is_more and not self._lines and self._is_alike(run, body, following)
        if follows or not body:
            return not self._lines or run.is_headed
        if not run.is_headed and not is_word(filled[0][1]):
            return not self._lines and len(filled) == len(block.filled(body[-1])) != len(body)
        # Under a chart, a name that comes again starts something else, unless a period comes between.
        if run.side is not None and (is_again or self._lines):
            is_named = any(block.cell(row, run.side) == cell for _, cell in run.first)
            return is_named and any(map(period_in, self._titles()))
        return self._is_alike(run, body, filled) and (run.is_headed or not self._lines)

    def _is_alike(self, run: _Run, body: list[int], filled: Filled) -> bool:
        """Whether a row lies within a table's columns, and has no number where that has only words."""
        used = self._block.part([run.rows[0], *body]).columns
        lines = (self._block.line(at, body) for at, cell in filled if is_number(cell))
        is_odd = any(any(map(is_word, line)) and not any(map(is_number, line)) for line in lines)
        return used[0] <= filled[0][0] and filled[-1][0] <= used[-1] + (not self._lines) and not is_odd


def _heads_values(filled: Filled, following: Filled, left: int) -> bool:
    """Whether a row of words, or of columns' numbers, stands over what a table's body may hold."""
    is_counted = filled[0][0] > left and filled[3:] and is_serial([cell for _, cell in filled])
    has_body = any(is_value(cell) for _, cell in following) or (following[2:] and not are_labels(following))
    return bool(is_counted or (has_body and are_labels(filled, least=2)))


def _is_setting(filled: Filled) -> bool:
    is_named = 2 <= len(filled) <= 3 and setting_of(spelling_of(filled[0][1]))
    return bool(is_named) and not any(is_number(cell) for _, cell in filled[2:])


def _by_length(block: Block) -> Iterator[Block]:
    """Rows of bare numbers in text, parted where their length changes and round each square of them."""
    firsts = block.line(block.columns[0], block.rows[:GLANCE])
    lengths = {row: len(block.sheet.rows[row]) for row in block.rows}
    is_triangle = len(set(lengths.values())) == len(lengths) > 3
    if is_triangle or 2 * sum(map(is_number, firsts)) <= len(firsts):
        yield block
        return
    for _, group in groupby(block.rows, lengths.get):
        even = block.part(rows := list(group))
        size, cuts = len(even.columns), [0]
        # A square is known by its empty diagonal. The row above it may number its columns.
        for at in range(len(rows) - size + 1) if size > 3 else ():
            if at >= cuts[-1] and all(map(is_nothing, map(even.cell, rows[at : at + size], even.columns))):
                cuts += at - (at == cuts[-1] + 1 and is_serial(even.part([rows[at - 1]]).cells())), at + size
        yield from (even.part(rows[a:b]) for a, b in pairwise([*cuts, len(rows)]) if a < b)
