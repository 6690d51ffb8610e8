"""A table: a block of cells, what it is, and what each of its columns is for."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from typing import NamedTuple, NoReturn

import attrs

from floorshift.files.reading.cutting.block import Block
from floorshift.files.reading.notes import few, label
from floorshift.files.reading.question import Answer, Place, QuestionError
from floorshift.files.reading.schema import Kind, Role
from floorshift.files.reading.sheets import Cell, text_of
from floorshift.layout.cells.grid import cell_name
from floorshift.layout.fields import excerpt

STATED = "an option says so"
KEEP = "keep"
"""Said of a row that looks like a total or a title, and is data."""


@attrs.define(eq=False)
class Column:
    """A column with a cell for each of its table's rows."""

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

    def all(self, *roles: str | None) -> list[Column]:
        """The columns of these roles."""
        return [column for column in self.columns if column.role in roles]

    def one(self, *roles: str) -> Column | None:
        """The first column of these roles."""
        return next(iter(self.all(*roles)), None)

    def spots(self, column: Column) -> Iterator["Spot"]:
        """The cells of a column."""
        return (Spot(self, column, index) for index in range(len(self.rows)))

    def copy(self) -> "Table":
        """One whose rows and columns can be changed apart from this one's."""
        return attrs.evolve(self, columns=[attrs.evolve(column) for column in self.columns], left_out=[])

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
    def corner(self) -> str:
        """The text at a chart's top left."""
        return self.columns[0].heading if self.is_chart else ""

    @property
    def captions(self) -> list[str]:
        """All that may say what it is, the nearest first. The last two name its sheet and its file."""
        return [self.corner, *self.block.captions]

    @property
    def option(self) -> str:
        """The option that gives its columns their roles."""
        return "rows" if self.block.turned else "columns"

    def label(self, column: Column) -> str:
        """A column, as a message names it."""
        if column.at is None:
            return column.heading or "the names"
        line = str(column.at + 1) if self.block.turned else cell_name(0, column.at)[:-1]
        named = f'"{excerpt(column.heading)}" ({line})' if column.heading else line
        return f"{self.option[:-1]} {named}"

    def row_label(self, row: int) -> str:
        """A row and its sheet, as a note names them."""
        line = Table(self.block.transposed()).label(Column(self.rows[row], "", []))
        return f"{line} of {label(self.block.sheet)}"

    def holding(self, kind: str, when: str = "") -> Answer:
        """The answer that says what it is."""
        return Answer(
            when or f"the table at {self.address} holds {kind}", {"tables": {self.address: str(kind)}}
        )

    def needless(self) -> Answer:
        """The answer that leaves it unread."""
        if self.margin_of:
            return self.without(*(column for column in self.columns if column.at is not None))
        return self.holding(Kind.SKIP, f"the table at {self.address} has no bearing on the plan")

    def saying(self, roles: Mapping[Column, str], when: str = "") -> Answer:
        """The answer that gives columns their roles."""
        read = [f"{self.label(column)} is the {role}" for column, role in roles.items() if role != Role.SKIP]
        idle = (
            f"{few(map(self.label, roles), 3)} {'have' if len(roles) > 1 else 'has'} no bearing on the plan"
        )
        said = {column.address: str(role) for column, role in roles.items()}
        return Answer(when or " and ".join(read) or idle, {self.option: said})

    def without(self, *columns: Column, when: str = "") -> Answer:
        """The answer that leaves these columns unread."""
        return self.saying(dict.fromkeys(columns, Role.SKIP), when)

    def saying_of(self, rows: Iterable[int], role: str, when: str) -> Answer:
        """The answer that says "skip" or "keep" of some rows."""
        lines = (
            cell_name(0, self.rows[row])[:-1] if self.block.turned else self.rows[row] + 1 for row in rows
        )
        said = {f"{self.block.home}!{line}": str(role) for line in lines}
        return Answer(when, {"columns" if self.block.turned else "rows": said})

    def place(self, column: Column | None = None, row: int | None = None) -> Place:
        """Where a cell is: by default, in the first column and the first row."""
        line = self.rows[row] if row is not None else self.block.rows[0] if self.top is None else self.top
        return self.block.place(line, self.block.columns[0] if not column or column.at is None else column.at)

    def ask(self, text: str, *answers: Answer, column: Column | None = None) -> NoReturn:
        """Stop at the top of the table, or of a column."""
        raise QuestionError(self.place(column), text, *answers)


class Spot(NamedTuple):
    """One cell of a table."""

    table: Table
    column: Column
    row: int
    """Its index among the table's rows."""
    part: str = ""
    """So much of its text, such as one side of 5 x 3."""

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
        dates = self.table.one(Role.PERIOD)
        return self.column.period or (text_of(dates.cells[self.row]) if dates else self.table.period)

    @property
    def place(self) -> Place:
        """Where the file has it."""
        return self.table.place(self.column, self.row)

    @property
    def period_place(self) -> Place:
        """Where the file names its period."""
        dates = None if self.column.period else self.table.one(Role.PERIOD)
        return self.table.place(dates, self.row) if dates else self.table.place(self.column)

    def ask(self, text: str, *answers: Answer) -> NoReturn:
        """Stop at this cell."""
        raise QuestionError(self.place, text, *answers)


class Record(NamedTuple):
    """One row of a list."""

    table: Table
    row: int

    def at(self, role: str) -> Spot:
        """Its cell in the column of a role. A column that the list lacks is blank."""
        column = self.table.one(role)
        if column is None:
            column = Column(None, "", [None] * len(self.table.rows), role)
            self.table.columns.append(column)
        return Spot(self.table, column, self.row)
