"""What --table, --column, --row and --only say, and which tables, columns and rows they say it of."""

import re
from collections import Counter
from collections.abc import Iterable, Sequence
from pathlib import PurePath

from floorshift.files.reading.language.names import key_of, plain
from floorshift.files.reading.options import Options, option
from floorshift.files.reading.schema import SETTINGS, Kind, Role
from floorshift.files.reading.sheets import Sheet, Span, text_of
from floorshift.files.reading.table import KEEP, Block, Column, Table
from floorshift.layout import InputError, fields
from floorshift.layout.cells.grid import cell_name

_BLOCK = re.compile(r"(?:(.*)!)?([a-z]{1,3})([1-9]\d{0,6}):([a-z]{1,3})([1-9]\d{0,6})")
_ADDRESS = re.compile(r".*!.*|[A-Z]{0,3}\d*")
_ROLES: dict[str, str] = {name: name for name in (*SETTINGS, KEEP)} | {role.value: role for role in Role}
_KINDS = [str(kind) for kind in Kind]
_OPTIONS = ("tables", "columns", "rows", "only")


class Stated:
    """It remembers the names that it has met, since one that is misspelt would settle nothing."""

    def __init__(self, options: Options) -> None:
        self._options, self._labels = options, Counter[str]()
        self._said = {key: {key_of(n): str(s) for n, s in getattr(options, key).items()} for key in _OPTIONS}
        self._met: dict[str, dict[str, str]] = {key: {} for key in _OPTIONS}

    def skips(self, name: str) -> bool:
        """Whether the sheet of this name is to be left out."""
        return plain(self._find("tables", [name])) == Kind.SKIP

    def spans(self, sheet: Sheet) -> dict[str, Span]:
        """The blocks of cells that are named on this sheet."""
        spans = {}
        for name in self._options.tables:
            if (found := _BLOCK.fullmatch(key_of(name))) and (found[1] or "") in map(key_of, _homes(sheet)):
                top, bottom = sorted(int(row) - 1 for row in found.group(3, 5))
                left, right = sorted(map(_number, found.group(2, 4)))
                spans[name] = top, left, bottom, right
        return spans

    def count_labels(self, blocks: Sequence[Block]) -> None:
        """Learn which headings come only once, and so name their column in next month's file too."""
        for block in blocks:
            self._labels.update(map(key_of, block.cells(2) + block.line(block.columns[0], block.rows[2:60])))

    def table(self, block: Block) -> tuple[list[Kind], bool]:
        """What a block is said to be, and if it is transposed. Two kinds are a chart's halves."""
        homes, file = _homes(block.sheet), PurePath(block.sheet.file)
        firsts = (f"{home}!{cell_name(*block.span[:2])}".lstrip("!") for home in homes)
        corner = text_of(block.cell(block.rows[0], block.columns[0]))
        names = [block.name, *firsts, *block.titles, *homes, str(file), file.name, file.stem, corner]
        kinds, is_transposed = re.subn(r"\btransposed\b", "", self._find("tables", names).lower())
        words = [plain(word) for word in kinds.split("/", 1) if word.strip()]
        return [Kind(fields.member("tables", w, _KINDS, "kind of table")) for w in words], is_transposed > 0

    def apply(self, column: Column, headings: Sequence[str] = ()) -> None:
        """Give a column its address, and any role that is stated for it. `headings` are its neighbours'."""
        block = column.table.block
        if column.at is None:
            names = [f"{name} titles" for name in (block.address, block.address.rpartition("!")[2])]
        else:
            line = block.column_name(column.at)
            # "B" is a column's letter only if it is no heading.
            homes = [block.home, *_homes(block.sheet)[: -1 if line in headings else None]]
            places = [line] if block.turned else [f"{line}{block.rows[0] + 1}", line]
            names = [*(f"{home}!{at}".lstrip("!") for at in places for home in homes), column.heading]
        is_distinct = self._labels[key_of(column.heading)] == 1 and not _ADDRESS.fullmatch(column.heading)
        column.address = column.heading if is_distinct else names[0]
        if said := self._find(block.option, names):
            role, _, period = said.partition(":")  # As in "area:2027".
            column.role = _ROLES[fields.member(block.option, plain(role), _ROLES, "role")]
            column.period = None if column.role is Role.SKIP else period.strip() or column.period
            column.is_stated = True

    def rows(self, table: Table, role: str) -> set[int]:
        """The rows of a table that have this role by their number, or by the label that they begin with."""
        turned, found = table.block.transposed(), set[int]()
        for name in (name for name, said in self._said[turned.option].items() if plain(said) == role):
            home, _, line = name.rpartition("!")
            is_line = re.fullmatch(r"\d{1,7}" if turned.turned else r"[a-z]{1,3}", line)
            if is_line and home in map(key_of, _homes(turned.sheet)):
                rows = [table.rows.index(at)] if (at := _number(line)) in table.rows else []
            else:
                rows = table.columns[0].rows_where(lambda label: key_of(label) == name)  # noqa: B023
            self._find(turned.option, [name] * bool(rows))
            found.update(rows)
        return found

    def only(self, column: Column) -> str:
        """Any values that a column must have, for its row to be read."""
        return self._find("only", [column.address, column.heading])

    def check_all_met(self, so_far: bool = False) -> None:
        """Refuse a name that is not in the files. If reading stopped early, only a table's can be missed."""
        for key in ["tables"] if so_far else _OPTIONS:
            for name in getattr(self._options, key).keys() - self._options.saved:
                if key_of(name) not in self._met[key]:
                    advice = fields.suggestion(name, self._met[key].values())
                    raise InputError(f'{option(key)} names "{name}", which is not in the files. {advice}')

    def _find(self, key: str, names: Iterable[str]) -> str:
        """What an option says of the first of these names that it has."""
        met = {key_of(name): name for name in names if name} if self._said[key] else {}
        self._met[key] |= met
        return next(filter(None, map(self._said[key].get, met)), "")


def _homes(sheet: Sheet) -> list[str]:
    """All that may stand before the "!" of an address, the most particular first."""
    files = [sheet.file, PurePath(sheet.file).name]
    return [*(f"{file}!{sheet.name}" for file in files), sheet.name, ""] if sheet.name else [*files, ""]


def _number(line: str) -> int:
    """A row's number or a column's letters, counted from 0."""
    letters = ((ord(letter) - ord("a") + 1) * 26**power for power, letter in enumerate(reversed(line)))
    return (int(line) if line.isdecimal() else sum(letters)) - 1
