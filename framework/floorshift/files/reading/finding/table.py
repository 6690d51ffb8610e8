"""A table: where it lies on its sheet, what heads it, and what is written above it."""

from collections.abc import Iterator, Sequence
from enum import Enum, auto
from pathlib import PurePath
from typing import NoReturn

import attrs

from floorshift.files.reading.doubt import DoubtError, Keywords, Way
from floorshift.files.reading.finding.views import Place, Transposed, block_name, on_file
from floorshift.files.reading.language.roles import Role
from floorshift.files.reading.sheets import Cell, Sheet, filled_in, text_of
from floorshift.layout import InputError
from floorshift.layout.cells.grid import cell_name
from floorshift.layout.fields import excerpt


class Form(Enum):
    """How a table is laid out."""

    LIST = auto()
    """Headings that say what each column is for, over a row for each record."""
    CHART = auto()
    """Names across the top and down the side."""
    SETTINGS = auto()
    """Names of settings, each with its value beside it."""
    LOOSE = auto()
    """Cells with no heading that is known: bare numbers, a drawing, or somebody else's table."""


@attrs.frozen
class Heading:
    """The top of a column. `stated` is true when an option gave its role."""

    column: int
    text: str
    role: Role | None = None
    period: str | None = None
    stated: bool = False
    guessed: bool = False
    """Whether its cells gave its role."""

    def guess(self, role: Role | None) -> "Heading":
        """The heading with the role that its cells suggest, unless an option gave one."""
        return (
            self if self.stated or role in (None, self.role) else attrs.evolve(self, role=role, guessed=True)
        )


@attrs.define(eq=False)
class Table:
    """Rows and columns are the sheet's own. `right` is one past the last column."""

    sheet: Sheet
    form: Form
    left: int
    right: int
    heading_row: int | None = None
    headings: list[Heading] = attrs.Factory(list)
    """For a chart, the names across the top."""
    rows: list[int] = attrs.Factory(list)
    titles: list[str] = attrs.Factory(list)
    """The lines above the table, nearest first."""
    remarks: list[int] = attrs.Factory(list)
    """Rows within or below the table that hold a remark in place of data."""
    names_on_right: bool = False
    home: str = ""
    """What options call its sheet."""
    names: Sequence[str] = ()
    """The name of each row, in a chart or in a list that has no column for them."""
    half: int = 0
    """1 to read only what is above a chart's diagonal, and -1 for what is below."""
    totals: tuple[Sequence[int], Sequence[int]] = (), ()
    """The rows, and the columns, that sum up a chart."""
    labels: tuple[list[int], list[int]] = attrs.Factory(lambda: ([], []))
    """Further rows of headings, and further columns of labels."""
    strangers: tuple[Sequence[int], Sequence[int]] = (), ()
    """Those that were cut from a chart, but might be departments after all."""

    @property
    def roles(self) -> set[Role | None]:
        """The roles of a list's columns."""
        return {heading.role for heading in self.headings}

    @property
    def is_guessed(self) -> bool:
        """Whether a list is known by its cells, and not by its headings."""
        telling = (Role.FROM, Role.ROUTE, Role.STOP, Role.STEP, Role.PRODUCT)
        return any(heading.guessed and heading.role in telling for heading in self.headings)

    @property
    def has_side(self) -> bool:
        """Whether a chart has names down a side."""
        return all(heading.column != self.side for heading in self.headings[:1])

    @property
    def side(self) -> int:
        """The column of the names down the side of a chart."""
        return self.right - 1 if self.names_on_right else self.left

    @property
    def top(self) -> int:
        """The first row."""
        return self.rows[0] if self.heading_row is None else self.heading_row

    @property
    def address(self) -> str:
        """What --table calls this table, and no other."""
        return f"{self.home}!{cell_name(*on_file(self.sheet, self.top, self.left))}"

    @property
    def block(self) -> str:
        """Its cells, as in B2:G7."""
        corners = (self.top, self.left), (max(self.rows, default=self.top), self.right - 1)
        return block_name(*(on_file(self.sheet, *corner) for corner in corners))

    @property
    def corner(self) -> str:
        """The text at a chart's top left."""
        if self.form is not Form.CHART or self.heading_row is None:
            return ""
        return text_of(self.sheet.cell(self.top, self.side)) if self.has_side else ""

    @property
    def captions(self) -> list[str]:
        """All that may say what the table is, the nearest first. The last two name its sheet and file."""
        return [self.corner, *self.titles, self.sheet.name, PurePath(self.sheet.file).stem]

    @property
    def words(self) -> str:
        """Its captions, less its file's name, and a list's headings: what shows its language."""
        return " ".join([*self.captions[:-1], *(h.text for h in self.headings if self.form is Form.LIST)])

    def cells(self, row: int) -> Iterator[tuple[int, Cell]]:
        """The filled cells of a row, with their columns."""
        return iter(filled_in(self.sheet.rows[row][self.left : self.right], self.left))

    def places(self) -> Iterator[Place]:
        """Where its filled cells are."""
        return ((row, column) for row in {self.top, *self.rows} for column, _ in self.cells(row))

    def heading(self, column: int) -> Heading:
        """The heading of a column that has one."""
        return next(heading for heading in self.headings if heading.column == column)

    def line(self, heading: Heading) -> str:
        """A column's letter, or its number if it is a row in the file."""
        is_row = isinstance(self.sheet, Transposed)
        return str(heading.column + 1) if is_row else cell_name(0, heading.column)[:-1]

    def label(self, heading: Heading) -> str:
        """A column, as a message names it."""
        kind = "row" if isinstance(self.sheet, Transposed) else "column"
        return (
            f'{kind} "{excerpt(heading.text)}" ({self.line(heading)})'
            if heading.text
            else f"{kind} {self.line(heading)}"
        )

    def calling(self, kind: str) -> Keywords:
        """The option that says what this table is."""
        return {"tables": {self.address: str(kind)}}

    def needless(self) -> Way:
        """The way out that leaves this table unread."""
        return Way(f"the table at {self.address} has no bearing on the plan", self.calling("skip"))

    def without(self, row: int) -> Way:
        """The way out that leaves a row unread."""
        return Way("the row has no bearing on the plan", {"rows": {f"{self.home}!{row + 1}": "skip"}})

    def stating(self, headings: Sequence[Heading], *roles: str) -> Keywords:
        """The option that gives these columns these roles."""
        key, top = ("rows", "") if isinstance(self.sheet, Transposed) else ("columns", self.top + 1)
        return {
            key: {f"{self.home}!{self.line(h)}{top}": str(r) for h, r in zip(headings, roles, strict=True)}
        }

    def refuse(self, message: str, row: int | None = None, column: int | None = None) -> NoReturn:
        """Stop at a cell, by default the table's first."""
        raise InputError(self._at(message, row, column))

    def ask(self, message: str, *ways: Way, row: int | None = None, column: int | None = None) -> NoReturn:
        """Stop at a cell that could mean several things, with the ways out, the likeliest first."""
        raise DoubtError(self._at(message, row, column), *ways)

    def _at(self, message: str, row: int | None, column: int | None) -> str:
        where = self.sheet.where(self.top if row is None else row, self.left if column is None else column)
        return f"{where}: {message}"
