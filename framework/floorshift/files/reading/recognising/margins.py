"""Cut a chart down to its departments. Its margins may hold totals, remarks, or a number for each."""

import re
from collections.abc import Iterator
from itertools import islice

import attrs
import numpy as np

from floorshift.files.reading.finding import Heading, Stated, Table
from floorshift.files.reading.finding.scan import are_units
from floorshift.files.reading.language.kinds import rating_of
from floorshift.files.reading.language.names import is_total, key_of, plain, spelling_of
from floorshift.files.reading.language.numerals import is_nothing, is_number, is_serial, is_word
from floorshift.files.reading.language.roles import DEPARTMENT_FACTS, Role, is_english, role_of
from floorshift.files.reading.recognising.evidence import GLANCE, adds_up, follows_from, numbers_in
from floorshift.files.reading.sheets import Cell, fault
from floorshift.layout.fields import Floats

_ROWS, _COLUMNS = 0, 1
_GATE = re.compile(
    r"\b(ship|d[ei]spatch|receiv|exit|entr|gate|dock|stor[ae]|warehouse|goods|pack|scrap|outb"
    r"|inb|source|sink|supplier|customer)"
)


def trimmed(chart: Table, stated: Stated, square: bool = True) -> Table:
    """The chart with a name for each row, less its margins. A `square` one has the same names both ways."""
    margins = _Margins(chart, stated)
    for axis in (_COLUMNS, _ROWS):
        margins.drop_by_words(axis)
    margins.drop_totals()
    if square:
        margins.drop_subtotals()
        margins.drop_strangers()
        margins.match_names()
    if chart.heading_row is None and not margins.lines[_ROWS]:  # It cannot be all margin.
        margins = _Margins(chart, stated)
    down, across = margins.lines
    return attrs.evolve(
        chart,
        rows=list(down),
        names=list(down.values()),
        headings=[Heading(column, name) for column, name in across.items() if name],
        totals=margins.totals,
        strangers=margins.strangers,
    )


class _Margins:
    """Rows and columns are treated alike: each is a line, along one axis or the other."""

    def __init__(self, chart: Table, stated: Stated) -> None:
        self._chart, self._stated, sheet = chart, stated, chart.sheet
        across = {heading.column: heading.text for heading in chart.headings}
        names = map(spelling_of, sheet.column(chart.rows, chart.side))
        if not chart.has_side:
            names = map(dict(enumerate(across.values())).get, range(len(chart.rows)), [""] * len(chart.rows))
        elif not chart.names_on_right and any(map(is_number, sheet.column(chart.rows, chart.right))):
            across[chart.right] = ""
        self.lines = dict(zip(chart.rows, names, strict=True)), across
        self.totals: tuple[list[int], list[int]] = [], []
        self.strangers: tuple[list[int], list[int]] = [], []
        self._vouched: set[str] = set()

    def drop_by_words(self, axis: int) -> None:
        """Leave out the lines that an option, a word or their cells show to be no department's."""
        lines, others = self.lines[axis], self._names(1 - axis)
        for at, name in list(lines.items()):
            role = self._stated.heading(self._chart, Heading(at, name), across=axis == _ROWS).role
            if role is Role.DEPARTMENT:
                self._vouched.add(key_of(name))
            elif role is None and is_total(name):
                self.totals[axis].append(at)
                del lines[at]
            elif role or (key_of(name) not in others and self._is_aside(axis, at, name)):
                del lines[at]

    def drop_totals(self) -> None:
        """Leave out a line near an edge that sums the rest. A name on both axes must be such on both."""
        found = {axis: at for axis in (_ROWS, _COLUMNS) for at in islice(self._sums(axis), 1)}
        names = {axis: key_of(self.lines[axis][at]) for axis, at in found.items()}
        shared = {axis for axis, name in names.items() if name and name in self._names(1 - axis)}
        for axis in found if len(found) == 2 else found.keys() - shared:
            self.totals[axis].append(found[axis])
            del self.lines[axis][found[axis]]
        if found and not shared:
            self.drop_totals()

    def drop_subtotals(self) -> None:
        """Leave out each line that the other axis lacks, and that sums those since the last such line."""
        shared = self._names(_ROWS) & self._names(_COLUMNS)
        for axis, lines in enumerate(self.lines if len(shared) > 3 else ()):
            others = [at for at, name in self.lines[1 - axis].items() if key_of(name) in shared][:GLANCE]
            group: list[int] = []
            for at, name in list(lines.items()):
                if key_of(name) in shared:
                    group.append(at)
                    continue
                numbers, group = self._numbers(axis, [at, *group], others), []
                if (
                    numbers.shape[1] > 2
                    and key_of(name) not in self._vouched
                    and adds_up(numbers[:, 0], numbers[:, 1:])
                ):
                    self.totals[axis].append(at)
                    del lines[at]

    def drop_strangers(self) -> None:
        """Leave out a line whose name the other axis lacks, if it is not a gate's.

        No gate lies beyond the totals, or follows from them. Few deal with everyone, and one for goods in,
        in the first row, mostly has its like for about as many goods out.
        """
        shared = self._names(_ROWS) & self._names(_COLUMNS)
        shared -= (both := self._on_both_margins(shared))
        down, across = ([at for at, name in lines.items() if key_of(name) in shared] for lines in self.lines)
        odd = [[at for at, name in lines.items() if key_of(name) not in shared] for lines in self.lines]
        if len(shared) < 3 or not any(odd):
            return
        core = np.nan_to_num(numbers_in(self._chart.sheet, down[:GLANCE], across[:GLANCE]))
        triangle = np.triu(np.ones_like(core), 1)
        is_triangle = any(np.array_equal(half != 0, triangle) for half in (core, core.T))
        into = np.nansum(self._numbers(_ROWS, [at for at in odd[_ROWS] if at < down[0]], across))
        gates = into / 4 < np.nansum(self._numbers(_COLUMNS, odd[_COLUMNS], down)) < into * 4
        is_sparse = np.mean(core != 0) < 0.4 and not is_english(self._chart.words)
        is_whole = len(down) == len(across) <= GLANCE
        for axis, own, others in ((_ROWS, down, across), (_COLUMNS, across, down)):
            for at in (at for at in odd[axis] if key_of(self.lines[axis][at]) not in self._vouched):
                name, numbers = self.lines[axis][at], self._numbers(axis, [at], others)[:, 0]
                # Beside a chart that is mostly gaps, a line is full even with a few of its own.
                is_full = bool(np.mean(numbers > 0) >= (5 / 6 if is_sparse else 1))
                is_full = is_full and not (is_triangle or gates or _GATE.search(plain(name)))
                is_beyond = any(own[-1] < total < at for total in self.totals[axis])
                if (
                    is_full
                    or is_beyond
                    or key_of(name) in both
                    or (is_whole and follows_from(core.sum(axis=1), core.sum(axis=0), numbers))
                ):
                    self.strangers[axis].extend([at] if name else [])
                    del self.lines[axis][at]

    def match_names(self) -> None:
        """Where one axis only numbers or shortens the names of the other, give both the names."""
        down, across = (list(lines.values()) for lines in self.lines)
        across = list(filter(None, across))
        if len(down) != len(across) or len(down) < 3 or self._names(_ROWS) & self._names(_COLUMNS):
            return
        diagonal = all(map(is_nothing, map(self._chart.sheet.cell, *self.lines)))
        if all(down) and (diagonal or is_serial(down) or is_serial(across)):
            names = max(down, across, key=lambda names: (not is_serial(names), len("".join(names))))
            for lines in self.lines:
                lines.update(zip(list(lines), names, strict=False))

    def _on_both_margins(self, shared: set[str]) -> set[str]:
        """The last name of both axes, if its row and its column follow from the rest, as means do."""
        down, across = ([at for at, n in lines.items() if key_of(n) in shared] for lines in self.lines)
        if not 5 < len(down) == len(across) <= GLANCE:
            return set()
        keys = {key_of(self.lines[_ROWS][down[-1]]), key_of(self.lines[_COLUMNS][across[-1]])}
        numbers = np.nan_to_num(numbers_in(self._chart.sheet, down, across))
        sums, lines = (
            (numbers[:-1, :-1].sum(axis=1), numbers[:-1, :-1].sum(axis=0)),
            (numbers[-1], numbers[:, -1]),
        )
        follow = all(len(set(line[:-1])) > 3 and follows_from(*sums, line[:-1]) for line in lines)
        return keys - self._vouched if follow and len(keys) == 1 else set()

    def _names(self, axis: int) -> set[str]:
        return set(map(key_of, self.lines[axis].values())) - {""}

    def _is_aside(self, axis: int, at: int, name: str) -> bool:
        role = role_of(name) if name[1:] else None
        if role in DEPARTMENT_FACTS:
            return True
        if axis == _ROWS:  # The headings may have their units under them.
            return (
                at == self._chart.top + 1
                and are_units(list(self._chart.cells(at)))
                and not name[:1].isalpha()
            )
        cells: list[Cell] = self._chart.sheet.column(self._chart.rows, at)
        set_off = at - 1 not in self.lines[axis] and at != min(self.lines[axis])
        worded = sum(is_word(cell) and not rating_of(cell) and not fault(cell) for cell in cells) > 1
        return role in (Role.SKIP, Role.NAME) or ((set_off or worded) and not any(map(is_number, cells)))

    def _sums(self, axis: int) -> Iterator[int]:
        """The lines near an edge that sum those on their inner side."""
        lines, others = list(self.lines[axis]), list(self.lines[1 - axis])
        # What the other axis has in its own margin need not add up.
        shared = self._names(_ROWS) & self._names(_COLUMNS)
        others = [at for at in others if key_of(self.lines[1 - axis][at]) in shared or len(shared) < 4]
        others = others if len(others) < 12 else [*others[:10], others[-1]]
        for edge in (edge for edge in (-1, -2, -3, 0) if len(lines) >= 2 - min(edge, -1)):
            name = self.lines[axis][lines[edge]]
            outer = {key_of(self.lines[axis][at]) for at in lines[edge:][1:]} if edge else set()
            if key_of(name) in self._vouched or len(outer & shared) > 1:
                continue
            numbers = self._numbers(axis, [lines[edge], *(lines[:edge] or lines[1:])], others)
            if len(numbers) > 3:  # The grand total is often left blank.
                corner = np.isin(np.arange(len(others)), [len(others) - 1, edge % len(others)] if edge else 0)
                numbers = numbers[~np.isnan(numbers[:, 0]) | ~corner]
            if adds_up(numbers[:, 0], numbers[:, 1:], vouched=not name):
                yield lines[edge]

    def _numbers(self, axis: int, lines: list[int], others: list[int]) -> Floats:
        """A column for each of these lines."""
        sheet = self._chart.sheet
        return numbers_in(sheet, others, lines) if axis == _COLUMNS else numbers_in(sheet, lines, others).T
