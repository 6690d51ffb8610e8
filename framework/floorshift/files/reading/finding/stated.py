"""What --table, --column and --row say, and which tables, columns and rows they say it of."""

import re
from collections.abc import Iterable, Iterator, Mapping
from pathlib import PurePath
from typing import NamedTuple

import attrs

from floorshift.files.reading.finding.table import Heading, Table
from floorshift.files.reading.finding.views import Transposed, on_file
from floorshift.files.reading.language.kinds import Kind
from floorshift.files.reading.language.names import key_of, plain
from floorshift.files.reading.language.roles import Role
from floorshift.files.reading.options import Options, option
from floorshift.files.reading.sheets import Sheet
from floorshift.layout import InputError, fields
from floorshift.layout.cells.grid import cell_name

_BLOCK = re.compile(r"(?:(.*)!)?([a-z]{1,3})([1-9]\d{0,6}):([a-z]{1,3})([1-9]\d{0,6})")


class Said(NamedTuple):
    """What a table is said to be. Two kinds are a chart's halves, above the diagonal and below."""

    kinds: tuple[Kind, ...] = ()
    transposed: bool = False


class Stated:
    """It remembers the names that it has met, since one that is misspelt would settle nothing."""

    def __init__(self, options: Options) -> None:
        self._given = {"tables": options.tables, "columns": options.columns, "rows": options.rows}
        self._tables = {key_of(name): _said(str(text)) for name, text in options.tables.items()}
        self._lines = {key: _roles(key, self._given[key]) for key in ("columns", "rows")}
        self._met: dict[str, dict[str, str]] = {key: {} for key in self._given}
        self.roles = {name: role for name, (role, _) in self._lines["columns"].items()}
        """The roles of columns, by the key of their heading."""

    def skips(self, name: str) -> bool:
        """Whether the sheet of this name is to be left out."""
        return self._tables.get(self._meet("tables", [name])[0]) == Said((Kind.SKIP,))

    def blocks(self, sheet: Sheet) -> Iterator[tuple[range, range, Said]]:
        """The rows and columns of each block of cells that is named on this sheet."""
        for name, said in self._tables.items():
            if (found := _BLOCK.fullmatch(name)) and (found[1] or "") in map(key_of, _homes(sheet)):
                self._meet("tables", [name])
                top, bottom = sorted(map(int, found.group(3, 5)))
                left, right = sorted(map(_column_number, found.group(2, 4)))
                yield range(top - 1, bottom), range(left - 1, right), said

    def table(self, table: Table) -> Said:
        """What is said of a table, by the most particular of its names."""
        sheet, file = table.sheet, PurePath(table.sheet.file)
        first = cell_name(*on_file(sheet, table.top, table.left))
        names = [*(f"{home}!{first}" for home in _homes(sheet) if home), table.corner, *table.titles]
        keys = self._meet("tables", [*names, *_homes(sheet), str(file), file.name, file.stem])
        return next((self._tables[key] for key in keys if key in self._tables), Said())

    def heading(self, table: Table, heading: Heading, across: bool = False) -> Heading:
        """A column's heading, with any role that is stated for it. `across` makes it a row's."""
        across ^= isinstance(table.sheet, Transposed)
        key = "rows" if across else "columns"
        if not self._lines[key]:
            return heading
        line = str(heading.column + 1) if across else cell_name(0, heading.column)[:-1]
        places = [line] if across else [f"{line}{table.top + 1}", line]
        # "B" is a column's letter only if it is no heading.
        homes = _homes(table.sheet)[: -1 if line in (other.text for other in table.headings) else None]
        names = [*(f"{home}!{at}".lstrip("!") for at in places for home in homes), heading.text]
        for name in self._meet(key, names):
            if name in self._lines[key]:
                role, period = self._lines[key][name]
                period = None if role is Role.SKIP else period or heading.period
                return attrs.evolve(heading, role=role, period=period, stated=True)
        return heading

    def skipped_rows(self, sheet: Sheet) -> Iterator[range]:
        """The rows of a sheet that are left out by their number."""
        for name, (role, _) in self._lines["rows"].items():
            home, _, number = name.rpartition("!")
            if role is Role.SKIP and home in map(key_of, _homes(sheet)) and re.fullmatch(r"\d{1,7}", number):
                self._meet("rows", [name])
                yield range(max(int(number) - 1, 0), int(number))

    def names(self, address: str) -> bool:
        """Whether a table is named by this, its first cell."""
        return key_of(address) in self._tables

    def check_all_met(self, so_far: bool = False) -> None:
        """Refuse a name that is not in the files. If reading stopped early, places may be yet to come."""
        for key, given in self._given.items():
            for name in (name for name in given if key_of(name) not in self._met[key]):
                if so_far and (key == "rows" or re.fullmatch(r"(.*!)?[A-Z]{1,3}\d*", name)):
                    continue
                advice = fields.suggestion(name, self._met[key].values())
                raise InputError(f'{option(key)} names "{name}", which is not in the files. {advice}')

    def _meet(self, key: str, names: Iterable[str]) -> list[str]:
        met = {key_of(name): name for name in names if name}
        self._met[key] |= met
        return list(met) or [""]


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


def _roles(key: str, given: Mapping[str, str]) -> dict[str, tuple[Role, str | None]]:
    """Each role, and any period after it, as in "area:2027"."""
    parts = {key_of(name): str(text).partition(":") for name, text in given.items()}
    known = [str(role) for role in Role]
    return {
        name: (Role(fields.member(key, plain(role), known, f"role of a {key[:-1]}")), period.strip() or None)
        for name, (role, _, period) in parts.items()
    }


def _column_number(letters: str) -> int:
    return sum((ord(letter) - ord("a") + 1) * 26**power for power, letter in enumerate(reversed(letters)))
