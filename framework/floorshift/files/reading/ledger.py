"""Account for every cell: it is in a table that was read, or it is named as unread."""

from collections import defaultdict
from collections.abc import Collection, Iterable, Iterator, Sequence
from itertools import islice
from pathlib import PurePath

from floorshift.files.reading.finding import Form, Table
from floorshift.files.reading.finding.views import Place, Transposed, block_name, on_file, touching
from floorshift.files.reading.language.kinds import Kind
from floorshift.files.reading.language.numerals import is_number, sides_in
from floorshift.files.reading.language.periods import is_period
from floorshift.files.reading.language.roles import Role
from floorshift.files.reading.notes import Entry, Notes, label
from floorshift.files.reading.recognising import STATED, Verdict
from floorshift.files.reading.sheets import Cell, Sheet, filled_in, text_of
from floorshift.layout.fields import excerpt

_MOST = 20_000
"""The unread cells of a sheet that are looked at one by one."""

Claim = tuple[Sequence[int], Sequence[int]]
"""Rows and columns, as the file has them."""


class Ledger:
    """Which cells of each sheet the tables have taken."""

    def __init__(self, sheets: Sequence[Sheet]) -> None:
        self.sheets = sheets
        homes = defaultdict(list)
        for sheet in sheets:
            homes[(sheet.name or PurePath(sheet.file).name).casefold()].append(sheet)
        self._homes = {
            (sheet.file, sheet.name): "!".join(filter(None, [sheet.file, sheet.name]))
            if namesakes[1:]
            else sheet.name or PurePath(sheet.file).name
            for namesakes in homes.values()
            for sheet in namesakes
        }
        self._by_home = {self.home(sheet): sheet for sheet in sheets}
        self._claims: dict[str, list[Claim]] = defaultdict(list)
        self._unread: dict[str, dict[Place, Cell]] = {}
        self._cut_short: dict[str, int] = {}

    def home(self, sheet: Sheet) -> str:
        """What options call a sheet: its name or its file's, or both if that is not enough."""
        return self._homes[sheet.file, sheet.name]

    def claim(self, table: Table) -> None:
        """Count a table's cells as taken."""
        rows = [
            *table.rows,
            *table.totals[0],
            *table.labels[0],
            *[table.top] * (table.heading_row is not None),
        ]
        columns: Sequence[int] = range(table.left, table.right)
        if table.names:
            columns = [*(heading.column for heading in table.headings), *table.totals[1], *table.labels[1]]
            columns += [table.side] * (table.form is Form.CHART)
        claim = (columns, rows) if isinstance(table.sheet, Transposed) else (rows, columns)
        self._claims[table.home].append(claim)
        if unread := self._unread.get(table.home):
            down, across = map(set, claim)
            self._unread[table.home] = {
                p: c for p, c in unread.items() if p[0] not in down or p[1] not in across
            }

    def unread(self, sheet: Sheet) -> dict[Place, Cell]:
        """The filled cells that no table has taken."""
        home = self.home(sheet)
        if home not in self._unread:
            self._unread[home] = dict(islice(_outside(self._by_home[home], self._claims[home]), _MOST))
            if len(self._unread[home]) == _MOST:
                self._cut_short[home] = max(self._unread[home])[0]
        return self._unread[home]

    def blocks(self, sheet: Sheet) -> Iterator[dict[Place, Cell]]:
        """The unread cells, gathered with those that they touch."""
        unread = self.unread(sheet)
        return ({place: unread[place] for place in block} for block in touching(unread))

    def account(self, verdicts: Sequence[Verdict], used: Collection[Verdict], notes: Notes) -> None:
        """Note every table as read or skipped, and every other cell as skipped."""
        for verdict in used:
            self._note_read(verdict, notes)
        titles: dict[str, set[str]] = {verdict.table.home: set() for verdict in used}
        for verdict in used:
            titles[verdict.table.home].update(verdict.table.titles)
        for sheet in self.sheets:
            if self.home(sheet) in titles:
                self._note_unread(sheet, titles[self.home(sheet)], notes)
            else:
                notes.skipped(f"hidden {label(sheet)}" if sheet.hidden else label(sheet))
        taken = set(used)
        for table in (v.table for v in verdicts if v.sure and v not in taken and v.table.home in titles):
            has_numbers = any(is_number(cell) for row in table.rows[:50] for _, cell in table.cells(row))
            (notes.skipped if has_numbers or table.rows[2:] else notes.passed)(
                f"the table at {table.block} of {label(table.sheet)}"
            )

    def _note_unread(self, sheet: Sheet, titles: Collection[str], notes: Notes) -> None:
        for block in self.blocks(sheet):
            where, texts = f"{_name(block)} of {label(sheet)}", list(map(text_of, block.values()))
            numbers = [text for text in texts if is_number(text) or sides_in(text)]
            if any(not (is_period(text) and any(text in title for title in titles)) for text in numbers):
                notes.skipped(f"the numbers in {where}")
            elif texts[0] in titles or " ".join(texts) in titles:
                notes.passed(f'the title "{excerpt(texts[0])}" in {where}')
            else:
                (notes.skipped if texts[2:] else notes.passed)(f'the text "{excerpt(texts[0])}" in {where}')
        if self.home(sheet) in self._cut_short:
            notes.skipped(f"any other cells of {label(sheet)} after row {self._cut_short[self.home(sheet)]}")

    def _note_read(self, verdict: Verdict, notes: Notes) -> None:
        table = verdict.table
        notes.tables.append(entry_for(verdict))
        if verdict.why != STATED and (
            table.is_guessed or (verdict.is_guess and verdict.kind is not Kind.FLOWS)
        ):
            notes.assumed(f"Took {{}} for {verdict.kind}, as {verdict.why} (--table).", table.address)
        for note in table.sheet.notes:
            notes.assumed(note)
        rows = [[(row, table.left), (row, table.right - 1)] for row in table.totals[0]]
        columns = [[(table.top, column), (table.rows[-1], column)] for column in table.totals[1]]
        for ends in rows + columns:
            where = _name(on_file(table.sheet, *end) for end in ends)
            notes.skipped(f"the totals in {where} of {label(table.sheet)}")


def entry_for(verdict: Verdict) -> Entry:
    """A verdict as plain data."""
    table = verdict.table
    where = table.sheet.file, table.sheet.name, table.block, table.address
    return Entry(*where, str(verdict.kind), verdict.why, _details(table))


def _details(table: Table) -> tuple[str, ...]:
    """What was made of a table's parts."""
    if table.form is Form.CHART:
        half = ("", ", above the diagonal", ", below the diagonal")[table.half]
        return (f"{len(table.rows)} rows by {len(table.headings)} columns{half}",)
    read = (h for h in table.headings if h.role not in (None, Role.SKIP) or h.period)
    return tuple(
        f"{table.label(h)}: {' in '.join(filter(None, [h.role or 'amount', h.period]))}" for h in read
    )


def _name(places: Iterable[Place]) -> str:
    rows, columns = zip(*places, strict=True)
    return block_name((min(rows), min(columns)), (max(rows), max(columns)))


def _outside(sheet: Sheet, claims: Sequence[Claim]) -> Iterator[tuple[Place, Cell]]:
    for rows, columns in claims:  # A long list mostly has its sheet to itself.
        if len(rows) == len(sheet.rows) and set(columns) >= set(range(max(map(len, sheet.rows)))):
            return
    taken: dict[int, frozenset[int]] = {}
    for rows, columns in claims:
        across = frozenset(columns)
        shared = {row: taken[row] | across for row in taken.keys() & rows} if taken else {}
        taken |= dict.fromkeys(rows, across)
        taken |= shared
    # Most rows are taken from their first cell to their last, which their length alone shows.
    reach = {
        across: min(set(range(len(across) + 1)) - across) for across in {frozenset[int](), *taken.values()}
    }
    for row, cells in enumerate(sheet.rows):
        if cells and len(cells) > reach[across := taken.get(row, frozenset())]:
            yield from (((row, at), c) for at, c in filled_in(cells) if at not in across)
