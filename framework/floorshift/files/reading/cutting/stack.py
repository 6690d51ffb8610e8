"""Go down a block, and part the tables that lie one under another."""

import re
from collections.abc import Iterator
from itertools import groupby, pairwise

import attrs

from floorshift.files.reading.cutting.block import Block, Filled
from floorshift.files.reading.cutting.headings import are_labels, heads_list, is_line, side_of
from floorshift.files.reading.language.names import key_of, spelling_of
from floorshift.files.reading.language.numerals import is_nothing, is_number, is_serial, is_value, is_word
from floorshift.files.reading.language.periods import period_in
from floorshift.files.reading.limits import MAX_TABLES
from floorshift.files.reading.question import QuestionError
from floorshift.files.reading.schema import Kind, Role, kinds_in, role_of, setting_of
from floorshift.files.reading.sheets import Cell

_MOST_TITLES = 5
_SAMPLE = 30
"""The rows from which a table's look is taken."""
_OF_NAMES = {Kind.FLOOR, Kind.BLOCKED, Kind.DEPARTMENTS}
"""Under these captions, a lone word is data."""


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


def stacked(block: Block) -> Iterator[Block]:
    """The tables, from the top down. People space their rows out, so a blank row alone ends none."""
    for run in _Scan(block).runs():
        whole = attrs.evolve(block.part(run.rows), titles=run.titles)
        yield from [whole] if run.is_headed or not block.sheet.separator else _by_length(whole)


class _Scan:
    def __init__(self, block: Block) -> None:
        self._block = block
        self._runs: list[_Run] = []
        self._lines: list[int] = []
        """Lines of text, which may turn out to be the next table's titles or to lie within this one."""
        self._spacing = min((b - a for a, b in pairwise(block.rows[:_SAMPLE])), default=1)

    def runs(self) -> list[_Run]:
        block, run = self._block, None
        for index, row in enumerate(block.rows):
            # Most rows of a long list follow on, and start as an earlier one did or end in a number.
            if run and len(run.rows) > _SAMPLE and run.rows[-1] == row - 1 and run.first[2:]:
                first, last = (block.sheet.cell(row, run.first[end][0]) for end in (0, -1))
                if last is not None and (first in run.seen or is_number(last)):
                    run.rows.append(row)
                    continue
            filled = block.filled(row)
            below = block.rows[index + 1 : index + len(filled) + 4]
            following = block.filled(below[0]) if below else []
            if run and self._is_due(run, row):
                self._take(run, row)
                continue
            side = side_of(block, filled, below) if filled[1:] else None
            is_known = bool(side or (filled[1:] and heads_list(filled)))
            heads_values = _heads_values(filled, following, block.columns[0])
            if not is_known and self._is_title(run, filled, following):
                self._lines.append(row)
            elif run and self._continues(run, row, following, is_known, heads_values):
                self._take(run, row)
            else:
                run = self._begin(row, is_known or heads_values)
                if side:
                    run.side, run.due = (
                        side.column,
                        {key_of(cell) for at, cell in filled if at != side.column},
                    )
        self._close(None)
        return self._runs

    def _is_due(self, run: _Run, row: int) -> bool:
        """Whether a row has a name that heads one of a chart's columns, and as yet none of its rows."""
        if run.side is None or (self._lines and self._is_retitled(run)):
            return False
        return key_of(self._block.cell(row, run.side)) in run.due

    def _is_retitled(self, run: _Run) -> bool:
        """Whether the lines since a table's last row name another kind of table."""
        titles = [title for title in self._titles() if len(title) < 40 and title not in run.titles]
        return any(set(kinds_in(title)) - {Kind.FLOWS} for title in titles)

    def _take(self, run: _Run, row: int) -> None:
        run.rows += [*self._lines, row]
        run.seen.update(cell for _, cell in self._block.filled(row)[:_SAMPLE])
        run.due.discard(key_of(self._block.cell(row, run.side or 0)))
        self._lines = []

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
        follows = not self._lines and row - run.rows[-1] <= self._spacing
        if filled == run.first and run.is_headed:
            return run.side is None and set(self._titles()) <= set(run.titles)
        if self._is_retitled(run):
            return False
        lists_settings = any(role_of(spelling_of(cell)) is Role.SETTING for _, cell in run.first)
        if _is_setting(filled) or _is_setting(run.first):
            is_more = _is_setting(filled) or (follows and len(filled) < 4 and not is_known)
            return lists_settings or (_is_setting(run.first) and is_more)
        if is_known:
            # "Dept 1, Dept 2, 2027" could head a list, but within one it is a row.
            is_numbered = re.search(r" \w$", spelling_of(filled[0][1])) and is_number(filled[-1][1])
            is_again = filled[0][1] in run.seen and not heads_list(filled)
            is_merged = not run.rows[1:] and filled[0] == run.first[0]
            return bool((follows and (is_again or is_merged)) or (is_numbered and heads_list(run.first)))
        if self._holds_names(run):
            return not self._lines
        body = run.rows[run.is_headed :][-_SAMPLE:]
        # One number among words is more likely an amount that looks like a year.
        numbers = sum(is_number(cell) for _, cell in filled)
        is_data = filled[0][1] in run.seen or numbers if follows else numbers == 1 and not self._lines
        if heads_values and body and not is_data:
            # Words in place of numbers head another table, unless the next row is more of this one.
            is_more = any(is_word(cell) and cell in run.seen for _, cell in following)
            return run.is_headed and is_more and not self._lines and self._is_alike(run, body, following)
        if follows or not body:
            return not self._lines or run.is_headed
        if not run.is_headed and not is_word(filled[0][1]):
            return not self._lines and len(filled) == len(block.filled(body[-1])) != len(body)
        # Under a chart, a name that comes again starts something else, unless a period comes between.
        if run.side is not None and (filled[0][1] in run.seen or self._lines):
            is_named = any(block.cell(row, run.side) == cell for _, cell in run.first)
            return is_named and any(map(period_in, self._titles()))
        return self._is_alike(run, body, filled) and (run.is_headed or not self._lines)

    def _is_alike(self, run: _Run, body: list[int], filled: Filled) -> bool:
        """Whether a row lies within a table's columns, and has no number where that has only words."""
        used = self._block.part([run.rows[0], *body]).columns
        lines = (self._block.line(at, body) for at, cell in filled if is_number(cell))
        is_within = used[0] <= filled[0][0] and filled[-1][0] <= used[-1] + (not self._lines)
        return is_within and not any(
            any(map(is_word, line)) and not any(map(is_number, line)) for line in lines
        )

    def _begin(self, row: int, is_headed: bool) -> _Run:
        self._close(row)
        run = _Run(self._titles() or [*self._block.titles], self._block.filled(row), is_headed, [row])
        self._runs.append(run)
        self._lines = []
        if len(self._runs) > MAX_TABLES:
            limit = f"the sheet is past the limit of {MAX_TABLES:,} tables."
            place = self._block.place(row, run.first[0][0])
            raise QuestionError(place, f"{limit} Put the rows in one list, with a column for the period.")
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


def _heads_values(filled: Filled, following: Filled, left: int) -> bool:
    """Whether a row of words, or of columns' numbers, stands over what a table's body may hold."""
    is_counted = filled[0][0] > left and filled[3:] and is_serial([cell for _, cell in filled])
    has_body = any(is_value(cell) for _, cell in following) or (following[2:] and not are_labels(following))
    return bool(is_counted or (are_labels(filled, least=2) and has_body))


def _is_setting(filled: Filled) -> bool:
    is_named = 2 <= len(filled) <= 3 and setting_of(spelling_of(filled[0][1]))
    return bool(is_named) and not any(is_number(cell) for _, cell in filled[2:])


def _by_length(block: Block) -> Iterator[Block]:
    """Rows of bare numbers in text, parted where their length changes and round each square of them."""
    firsts = block.line(block.columns[0], block.rows[:_SAMPLE])
    lengths = {row: len(block.sheet.rows[row]) for row in block.rows}
    is_triangle = len(set(lengths.values())) == len(lengths) > 3
    if is_triangle or 2 * sum(map(is_number, firsts)) <= len(firsts):
        yield block
        return
    for _, group in groupby(block.rows, lengths.get):
        even = block.part(rows := list(group))
        size, start, index = len(even.columns), 0, 0
        # A square is known by its empty diagonal. The row above it may number its columns.
        while size > 3 and index + size <= len(rows):
            if all(map(is_nothing, map(even.cell, rows[index : index + size], even.columns))):
                top = index - (
                    index == start + 1 and is_serial([cell for _, cell in even.filled(rows[start])])
                )
                yield from map(even.part, filter(None, [rows[start:top], rows[top : index + size]]))
                start = index = index + size
            else:
                index += 1
        yield from map(even.part, filter(None, [rows[start:]]))
