"""A block of cells, and the table that is made of it: what it is, and what each of its columns is for."""

from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from pathlib import PurePath
from typing import NamedTuple, NoReturn

import attrs

from floorshift.files.reading.language.names import key_of
from floorshift.files.reading.language.numerals import is_value
from floorshift.files.reading.notes import few, label
from floorshift.files.reading.question import Answer, Place, QuestionError
from floorshift.files.reading.schema import Kind, Role
from floorshift.files.reading.sheets import Cell, Sheet, Span, text_of
from floorshift.layout.cells.grid import cell_name
from floorshift.layout.fields import excerpt

STATED = "an option says so"
KEEP = "keep"
"""Said of a row that looks like a total or a title, and is data."""
GLANCE = 40
"""The rows, or the names, that are enough to judge a table by."""

Filled = Sequence[tuple[int, Cell]]
"""The cells of a row that are not blank, each with its column."""


@attrs.frozen(eq=False)
class Block:
    """Its rows and columns are those that hold anything. If `turned`, its rows are the sheet's columns."""

    sheet: Sheet
    home: str
    """What options call its sheet."""
    rows: Sequence[int]
    columns: Sequence[int]
    titles: Sequence[str] = ()
    """The lines above it, the nearest first."""
    turned: bool = False
    name: str = ""
    """The name in --table that gave its cells, if one did."""

    def part(self, rows: Sequence[int]) -> "Block":
        """So much of a block that is not turned, less the columns that are blank in these rows."""
        used = [at for at in self.columns if any(self.sheet.cell(row, at) is not None for row in rows)]
        return attrs.evolve(self, rows=rows, columns=used)

    def transposed(self) -> "Block":
        """The same cells, with rows for columns."""
        return attrs.evolve(self, rows=self.columns, columns=self.rows, turned=not self.turned)

    def place(self, row: int, column: int) -> Place:
        """Where the file has a cell."""
        return Place(self.sheet.file, self.sheet.name, *((column, row) if self.turned else (row, column)))

    def cell(self, row: int, column: int) -> Cell:
        """What a cell holds."""
        return self.sheet.cell(column, row) if self.turned else self.sheet.cell(row, column)

    def filled(self, row: int) -> Filled:
        """The cells of a row that are not blank."""
        return [(column, cell) for column in self.columns if (cell := self.cell(row, column)) is not None]

    def cells(self, most_rows: int | None = None) -> list[Cell]:
        """All that is not blank, row by row."""
        return [cell for row in self.rows[:most_rows] for _, cell in self.filled(row)]

    def text(self, row: int) -> str:
        """A row as a line of text."""
        return " ".join(text_of(cell) for _, cell in self.filled(row))

    def line(self, column: int, rows: Sequence[int]) -> list[Cell]:
        """The cells of a column in these rows."""
        return [self.cell(row, column) for row in rows] if self.turned else self.sheet.column(rows, column)

    def column_name(self, column: int) -> str:
        """A column's letter on the sheet, or its number if it is a row there."""
        return str(column + 1) if self.turned else cell_name(0, column)[:-1]

    @property
    def option(self) -> str:
        """The option that gives its columns their roles."""
        return "rows" if self.turned else "columns"

    @property
    def span(self) -> Span:
        """Its corners on the sheet."""
        first, last = (self.place(self.rows[end], self.columns[end]) for end in (0, -1))
        return first.row, first.column, last.row, last.column

    @property
    def address(self) -> str:
        """What --table calls it."""
        return self.name or f"{self.home}!{cell_name(*self.span[:2])}"

    @property
    def captions(self) -> list[str]:
        """Its titles, its sheet's name and its file's: all that may say what it is, the nearest first."""
        return [*self.titles, self.sheet.name, PurePath(self.sheet.file).stem]


@attrs.define(eq=False)
class Column:
    """A column with a cell for each of its table's rows."""

    table: "Table" = attrs.field(repr=False)
    at: int | None
    """Where its block has it. None if its cells are implied, as the names of a chart of bare numbers are."""
    heading: str
    cells: list[Cell] = attrs.field(repr=False)
    role: str | None = None
    """A `Role`, or the name of a setting. None while it is unknown."""
    period: str | None = None
    address: str = ""
    """What --column calls it, or --row if its table is turned."""
    is_stated: bool = False

    def take_for(self, role: str | None) -> None:
        """Give it a role, unless an option has."""
        if not self.is_stated:
            self.role = role

    def spots(self) -> Iterator["Spot"]:
        """Its cells, each with its place."""
        return (Spot(self, row) for row in range(len(self.cells)))

    def rows_where(self, test: Callable[[Cell], object]) -> list[int]:
        """The rows whose cell passes a test. A list may be long, so each distinct cell is tested once."""
        passing = set(filter(test, set(self.cells)))
        return [row for row, cell in enumerate(self.cells) if cell in passing] if passing else []

    @property
    def keys(self) -> set[str]:
        """The names in it."""
        return set(map(key_of, set(self.cells))) - {""}

    @property
    def has_values(self) -> bool:
        """Whether most of what it holds is numbers or sizes."""
        cells = set(self.cells[: 50 * GLANCE]) - {None}
        return 2 * sum(map(is_value, cells)) >= len(cells) > 0

    @property
    def label(self) -> str:
        """What a message calls it."""
        if self.at is None:
            return self.heading or "the names"
        line = self.table.block.column_name(self.at)
        named = f'"{excerpt(self.heading)}" ({line})' if self.heading else line
        return f"{self.table.block.option[:-1]} {named}"

    def saying(self, role: str, when: str = "") -> Answer:
        """The answer that gives it a role."""
        return saying({self: role}, when)

    def ask(self, text: str, *answers: Answer) -> NoReturn:
        """Stop at its top."""
        raise QuestionError(self.table.place(self), text, *answers)


def saying(roles: Mapping[Column, str], when: str = "") -> Answer:
    """The answer that gives columns their roles."""
    read = [f"{column.label} is the {role}" for column, role in roles.items() if role != Role.SKIP]
    idle = f"{few((c.label for c in roles), 3)} {'have' if len(roles) > 1 else 'has'} no bearing on the plan"
    options: dict[str, dict[str, str]] = {}
    for column, role in roles.items():
        options.setdefault(column.table.block.option, {})[column.address] = str(role)
    return Answer(when or " and ".join(read) or idle, options)


def without(*columns: Column, when: str = "") -> Answer:
    """The answer that leaves these columns unread."""
    return saying(dict.fromkeys(columns, Role.SKIP), when)


@attrs.define(eq=False)
class Table:
    """A list has a row for each record. A chart has a column From, and a column for each department."""

    block: Block
    top: int | None = None
    """The row of its headings."""
    rows: Sequence[int] = ()
    columns: list[Column] = attrs.Factory(list)
    kind: Kind | None = None
    """None while it is unknown."""
    why: str = ""
    is_chart: bool = False
    is_sure: bool = True
    """False while only its shape, or its file's name, says what it is."""
    period: str | None = None
    """The one that its captions name, if its columns name none."""
    left_out: list[int] = attrs.Factory(list)
    """Those of the block's rows that turned out to be no data."""
    margin_of: "Table | None" = None
    """The chart beside which it stands, and whose names it shares."""

    def take_for(self, kind: Kind | None, why: str, is_sure: bool = True) -> "Table":
        """Say what it is."""
        self.kind, self.why, self.is_sure = kind, why, is_sure
        return self

    def add(self, at: int | None, heading: str, cells: Iterable[Cell], role: str | None = None) -> Column:
        """Give it one more column."""
        self.columns.append(Column(self, at, heading, list(cells), role))
        return self.columns[-1]

    def all(self, *roles: str | None) -> list[Column]:
        """The columns of these roles."""
        return [column for column in self.columns if column.role in roles]

    def one(self, *roles: str) -> Column | None:
        """The first column of these roles."""
        return next(iter(self.all(*roles)), None)

    def __getitem__(self, role: str) -> Column:
        """The column of a role. One that the table lacks is blank."""
        return self.one(role) or Column(self, None, "", [None] * len(self.rows), role)

    def copy(self) -> "Table":
        """One whose rows and columns can be changed apart from this one's."""
        copy = attrs.evolve(self, left_out=[])
        copy.columns = [attrs.evolve(column, table=copy) for column in self.columns]
        return copy

    def keep(self, indices: Sequence[int]) -> None:
        """Leave out all rows but these."""
        before, self.rows = self.rows, [self.rows[index] for index in indices]
        self.left_out += sorted(set(before).difference(self.rows))
        for column in self.columns:
            column.cells = [column.cells[index] for index in indices]

    @property
    def address(self) -> str:
        """What --table calls it."""
        return self.block.address

    @property
    def captions(self) -> list[str]:
        """All that may say what it is, from a chart's corner on. The last two name its sheet and its file."""
        return [self.columns[0].heading if self.is_chart else "", *self.block.captions]

    @property
    def is_read(self) -> bool:
        """Whether it is of use."""
        return self.kind not in (None, Kind.SKIP)

    @property
    def is_by_step(self) -> bool:
        """Whether it holds routings with a row for each step."""
        return self.kind is Kind.ROUTINGS and bool(self.one(Role.DEPARTMENT))

    def row_label(self, row: int) -> str:
        """A row and its sheet, as a note names them."""
        turned = self.block.transposed()
        return f"{turned.option[:-1]} {turned.column_name(self.rows[row])} of {label(turned.sheet)}"

    def holding(self, kind: str, when: str = "", roles: Mapping[Column, str] | None = None) -> Answer:
        """The answer that says what it is, and perhaps what some of its columns are."""
        said = saying(roles or {})
        when = when or f"the table at {self.address} holds {kind}{f', and {said.when}' * bool(roles)}"
        return Answer(when, {"tables": {self.address: str(kind)}, **said.options})

    def needless(self, when: str = "") -> Answer:
        """The answer that leaves it unread."""
        if self.margin_of:
            return without(*(column for column in self.columns if column.at is not None))
        return self.holding(Kind.SKIP, when or f"the table at {self.address} has no bearing on the plan")

    def saying_of(self, rows: Iterable[int], role: str, when: str) -> Answer:
        """The answer that says "skip" or "keep" of some rows."""
        turned = self.block.transposed()
        said = {f"{turned.home}!{turned.column_name(self.rows[row])}": str(role) for row in rows}
        return Answer(when, {turned.option: said})

    def place(self, column: Column | None = None, row: int | None = None) -> Place:
        """Where a cell is: by default, in the first column and the first row."""
        line = self.rows[row] if row is not None else self.block.rows[0] if self.top is None else self.top
        return self.block.place(line, self.block.columns[0] if not column or column.at is None else column.at)

    def ask(self, text: str, *answers: Answer) -> NoReturn:
        """Stop at its top left. Leaving it unread is the last answer."""
        raise QuestionError(self.place(), text, *answers, self.needless())


class Spot(NamedTuple):
    """One cell of a table."""

    column: Column
    row: int
    """Its index among the table's rows."""
    part: str = ""
    """So much of its text, such as one side of 5 x 3."""

    def beside(self, role: str) -> "Spot":
        """The cell of the same row in the column of a role."""
        return Spot(self.column.table[role], self.row)

    @property
    def cell(self) -> Cell:
        """What it holds."""
        return self.part or self.column.cells[self.row]

    @property
    def text(self) -> str:
        """What it shows."""
        return text_of(self.cell)

    @property
    def period(self) -> str | None:
        """The period that its column, its row or its table is for."""
        dates = self.column.table.one(Role.PERIOD)
        return self.column.period or (text_of(dates.cells[self.row]) if dates else self.column.table.period)

    @property
    def place(self) -> Place:
        """Where the file has it."""
        return self.column.table.place(self.column, self.row)

    def ask(self, text: str, *answers: Answer) -> NoReturn:
        """Stop at this cell."""
        raise QuestionError(self.place, text, *answers)
