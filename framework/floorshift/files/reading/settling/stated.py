"""What --table, --column, --row and --only say, and which tables, columns and rows they say it of."""

import re
from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from pathlib import PurePath
from typing import NamedTuple

from floorshift.files.reading.cutting.block import Block
from floorshift.files.reading.language.names import key_of, plain
from floorshift.files.reading.notes import Span
from floorshift.files.reading.options import Options, option
from floorshift.files.reading.schema import SETTINGS, Kind, Role
from floorshift.files.reading.sheets import Sheet
from floorshift.files.reading.table import KEEP, Column, Table
from floorshift.layout import InputError, fields
from floorshift.layout.cells.grid import cell_name

_BLOCK = re.compile(r"(?:(.*)!)?([a-z]{1,3})([1-9]\d{0,6}):([a-z]{1,3})([1-9]\d{0,6})")
_PLACE = re.compile(r"(.*!)?[A-Z]{0,3}\d*")
_ROLES: dict[str, str] = {name: name for name in (*SETTINGS, KEEP)} | {role.value: role for role in Role}


class Said(NamedTuple):
    """What a table is said to be. Two kinds are a chart's halves, above the diagonal and below."""

    kinds: tuple[Kind, ...] = ()
    transposed: bool = False


class Stated:
    """It remembers the names that it has met, since one that is misspelt would settle nothing."""

    def __init__(self, options: Options) -> None:
        self._options = options
        self._tables = {key_of(name): _said(str(text)) for name, text in options.tables.items()}
        self._lines = {key: _roles(key, getattr(options, key)) for key in ("columns", "rows")}
        self._only = {key_of(name): str(text) for name, text in options.only.items()}
        self._met: dict[str, dict[str, str]] = {key: {} for key in ("tables", "columns", "rows", "only")}
        self._labels = Counter[str]()

    def skips(self, name: str) -> bool:
        """Whether the sheet of this name is to be left out."""
        return self._tables.get(key_of(name)) == Said((Kind.SKIP,)) and bool(self._meet("tables", [name]))

    def spans(self, sheet: Sheet) -> dict[str, Span]:
        """The blocks of cells that are named on this sheet."""
        spans = {}
        for name in self._options.tables:
            if (found := _BLOCK.fullmatch(key_of(name))) and (found[1] or "") in map(key_of, _homes(sheet)):
                top, bottom = sorted(int(row) - 1 for row in found.group(3, 5))
                left, right = sorted(map(_column_number, found.group(2, 4)))
                spans[name] = top, left, bottom, right
        return spans

    def count_labels(self, blocks: Sequence[Block]) -> None:
        """Learn which headings come only once, and so name their column in next month's file too."""
        for block in blocks:
            down = block.line(block.columns[0], block.rows[2:60])
            self._labels.update(
                map(key_of, [*down, *(c for row in block.rows[:2] for _, c in block.filled(row))])
            )

    def table(self, block: Block) -> Said:
        """What is said of a block, by the most particular of its names."""
        homes, file = _homes(block.sheet), PurePath(block.sheet.file)
        firsts = (f"{home}!{cell_name(*block.span[:2])}".lstrip("!") for home in homes)
        corner = block.cell(block.rows[0], block.columns[0])
        names = [block.name, *firsts, *block.titles, *homes, str(file), file.name, file.stem]
        keys = self._meet("tables", [*names, corner if isinstance(corner, str) else ""])
        return next((self._tables[key] for key in keys if key in self._tables), Said())

    def apply(self, block: Block, column: Column, headings: Sequence[str] = ()) -> None:
        """Give a column its address, and any role that is stated for it. `headings` are its neighbours'."""
        key, top = "rows" if block.turned else "columns", block.rows[0] + 1
        if column.at is None:
            names = [f"{name} titles" for name in (block.address, block.address.rpartition("!")[2])]
        else:
            line = str(column.at + 1) if block.turned else cell_name(0, column.at)[:-1]
            # "B" is a column's letter only if it is no heading.
            homes = [block.home, *_homes(block.sheet)[: -1 if line in headings else None]]
            places = [line] if block.turned else [f"{line}{top}", line]
            names = [*(f"{home}!{at}".lstrip("!") for at in places for home in homes), column.heading]
        is_distinct = self._labels[key_of(column.heading)] == 1 and not _PLACE.fullmatch(column.heading)
        column.address = column.heading if is_distinct and "!" not in column.heading else names[0]
        for name in self._meet(key, names) if self._lines[key] else ():
            if name in self._lines[key]:
                column.role, period = self._lines[key][name]
                column.period = None if column.role is Role.SKIP else period or column.period
                column.is_stated = True
                return

    def rows(self, table: Table, role: str) -> set[int]:
        """The rows of a table that have this role by their number, or by the label that they begin with."""
        block, key, found = table.block, "columns" if table.block.turned else "rows", set[int]()
        for name in (name for name, said in self._lines[key].items() if said[0] == role):
            home, _, line = name.rpartition("!")
            if home in map(key_of, _homes(block.sheet)) and re.fullmatch(
                r"\d{1,7}|[a-z]{1,3}" if block.turned else r"\d{1,7}", line
            ):
                at = int(line) - 1 if line.isdecimal() else _column_number(line)
                rows = {row for row, number in enumerate(table.rows) if number == at}
            else:
                rows = {row for row, label in enumerate(table.columns[0].cells) if key_of(label) == name}
            self._meet(key, [name] * bool(rows))
            found |= rows
        return found

    def only(self, column: Column) -> str | None:
        """The values that a column must have, for its row to be read."""
        names = self._meet("only", [column.address, column.heading])
        return next((self._only[name] for name in names if name in self._only), None)

    def check_all_met(self, so_far: bool = False) -> None:
        """Refuse a name that is not in the files. If reading stopped early, only a table's can be missed."""
        for key in ["tables"] if so_far else self._met:
            for name in getattr(self._options, key).keys() - self._options.saved:
                if key_of(name) not in self._met[key]:
                    advice = fields.suggestion(name, self._met[key].values())
                    raise InputError(f'{option(key)} names "{name}", which is not in the files. {advice}')

    def _meet(self, key: str, names: Iterable[str]) -> list[str]:
        met = {key_of(name): name for name in names if name}
        self._met[key] |= met
        return list(met)


def _homes(sheet: Sheet) -> list[str]:
    """All that may stand before the "!" of an address, the most particular first."""
    files = [sheet.file, PurePath(sheet.file).name]
    return [*(f"{file}!{sheet.name}" for file in files), sheet.name, ""] if sheet.name else [*files, ""]


def _said(text: str) -> Said:
    kinds, transposed = re.subn(r"\btransposed\b", "", text.lower())
    words = [plain(word) for word in kinds.split("/", 1) if word.strip() or not transposed]
    known = [str(kind) for kind in Kind]
    return Said(
        tuple(Kind(fields.member("tables", w, known, "kind of table")) for w in words), bool(transposed)
    )


def _roles(key: str, given: Mapping[str, str]) -> dict[str, tuple[str, str | None]]:
    """Each role, and any period after it, as in "area:2027"."""
    parts = {key_of(name): str(text).partition(":") for name, text in given.items()}
    return {
        name: (
            _ROLES[fields.member(key, plain(role), _ROLES, f"role of a {key[:-1]}")],
            period.strip() or None,
        )
        for name, (role, _, period) in parts.items()
    }


def _column_number(letters: str) -> int:
    """From 0."""
    return sum((ord(letter) - ord("a") + 1) * 26**power for power, letter in enumerate(reversed(letters))) - 1
