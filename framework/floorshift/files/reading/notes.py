"""Gather what was read, skipped and assumed, and say it in a few lines."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from pathlib import PurePath
from typing import NamedTuple

from floorshift.files.reading.sheets import Sheet, Span
from floorshift.layout import Grid
from floorshift.layout.cells.grid import cell_name


def few(words: Iterable[str], most: int = 6) -> str:
    """Words with commas between them, each once, and cut short if there are many."""
    distinct = list(dict.fromkeys(words))
    if len(distinct) > most:
        return f"{', '.join(distinct[: most - 1])} and {len(distinct) - most + 1} more"
    return ", ".join(distinct)


def label(sheet: Sheet) -> str:
    """A sheet in a word or two."""
    return f'{"hidden " * sheet.hidden}sheet "{sheet.name}"' if sheet.name else PurePath(sheet.file).name


def home_of(sheet: Sheet, sheets: Sequence[Sheet]) -> str:
    """What options call a sheet: its name or its file's, or both if that does not tell it from the others."""
    own, *homes = ((one.name or PurePath(one.file).name) for one in (sheet, *sheets))
    is_distinct = [home.casefold() for home in homes].count(own.casefold()) < 2
    return own if is_distinct else "!".join(filter(None, [sheet.file, sheet.name]))


def span_name(span: Span) -> str:
    """Cells as a spreadsheet names them: B2:G7."""
    return ":".join(dict.fromkeys([cell_name(*span[:2]), cell_name(*span[2:])]))


def assumed_floor(grid: Grid) -> str:
    """The note for a problem that gives no floor."""
    return f"Assumed a floor of {grid.rows} × {grid.columns} cells, as none is given (--floor)."


class Part(NamedTuple):
    """A table's column, or its row if it runs across. `{option: {address: role}}` gives it another role."""

    span: Span
    label: str
    role: str
    address: str
    option: str


class Entry(NamedTuple):
    """A table and what it was taken for, as plain data. `address` is its name in the option `tables`."""

    file: str
    sheet: str
    span: Span
    address: str
    kind: str
    why: str
    parts: tuple[Part, ...]
    skipped: tuple[Span, ...]
    """The first of the rows within it that were left out."""

    @property
    def cells(self) -> str:
        """Its cells, as in B2:G7."""
        return span_name(self.span)


class Notes:
    """Notes of one sort share a line, so that a workbook of fifty sheets still takes only a few."""

    def __init__(self) -> None:
        self.sheets: Sequence[Sheet] = ()
        self.tables: list[Entry] = []
        """Every block that was found. Those that were not read are of the kind "skip"."""
        self.unread: list[str] = []
        """All that was left unread, of which the notes give the first few."""
        self.remarks: list[str] = []
        """Text that was passed over, which the notes leave out."""
        self._assumed: dict[str, list[str]] = defaultdict(list)

    def skipped(self, what: str) -> None:
        """Note something that was left unread."""
        self.unread.append(what)

    def assumed(self, sentence: str, *subjects: str) -> None:
        """Note an assumption. Any subjects take the place of {} in the sentence."""
        self._assumed[sentence] += subjects

    def lines(self, departments: Sequence[str], periods: Sequence[str]) -> list[str]:
        """The notes as sentences. The count and the periods let a reader spot a stray name at once."""
        count = f"{len(departments)} department{'s' if departments[1:] else ''}"
        over = f"{len(periods)} periods: {few(periods, 12)}" if periods[1:] else "one period"
        homes, labels = defaultdict(list), {(sheet.file, sheet.name): label(sheet) for sheet in self.sheets}
        for entry in (entry for entry in self.tables if entry.kind != "skip"):
            homes[entry.kind].append(labels[entry.file, entry.sheet])
        read = "; ".join(f"{kind} from {few(sheets, 4)}" for kind, sheets in homes.items())
        return [
            f"Read {read}.",
            f"Found {count} and {over}.",
            *([f"Skipped {few(self.unread, 8)}."] if self.unread else []),
            *(line.replace("{}", few(about)) if about else line for line, about in self._assumed.items()),
        ]
