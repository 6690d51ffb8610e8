"""Worksheets with our styles, on which text is never taken for anything else."""

from collections.abc import Iterable, Sequence
from typing import Any

from floorshift.drawing.pictures import shapes
from floorshift.drawing.wording import plain

_CENTRED = {"align": "center", "valign": "vcenter", "text_wrap": True}
_STYLES: dict[str, dict[str, Any]] = {
    "title": {"bold": True, "font_size": 16},
    "subtitle": {"bold": True, "font_size": 13, "align": "left"},
    "bold": {"bold": True},
    "note": {"font_color": shapes.MUTED},
    "small": {"font_color": shapes.MUTED, "font_size": 8, "valign": "vcenter"},
    "wrapped": {"text_wrap": True, "valign": "top"},
    "indented": {"align": "left", "indent": 1},
    "right": {"align": "right"},
    "heading": {"bold": True, "font_color": shapes.PAPER, "bg_color": shapes.NAVY},
    "total": {"bold": True, "top": 1},
    # Retyping a cell of this kind does not turn "007" into 7, or "1-2" into a date.
    "name": {"num_format": "@"},
    "whole": {"num_format": "#,##0"},
    "fraction": {"num_format": "#,##0.00"},
    "exact": {"num_format": "General"},
    "department": {"bold": True, **_CENTRED},
    "upright": {"rotation": 90},
    "upper": {"top": 1, "left": 1, "right": 1, "border_color": shapes.MUTED},
    "lower": {"bottom": 1, "left": 1, "right": 1, "border_color": shapes.MUTED},
    "boxed": {"border": 1, "border_color": shapes.MUTED},
    "stayed": {"bg_color": shapes.STAYED},
    "moved": {"bg_color": shapes.MOVED},
    "empty": {"bg_color": shapes.PAPER},
    "ground": {"bg_color": shapes.BLOCKED},
    "aisle": {"bg_color": shapes.AISLE},
    "zone": {"bg_color": shapes.ZONE},
    "margin": {"bg_color": shapes.CLEAR},
    "obstacle": {"bg_color": shapes.MUTED, "font_color": shapes.PAPER},
    "gate": {"bg_color": shapes.NAVY},
    "passable": {"bg_color": shapes.BLOCKED_EDGE},
    "lane": {"bg_color": shapes.LANE},
    "light": {"bg_color": "#c3d8ef"},
    "medium": {"bg_color": "#97bae1"},
    "heavy": {"bg_color": shapes.TRAFFIC},
    "cut-off": {"bg_color": shapes.CUT_OFF, "font_color": shapes.PAPER},
    **{
        f"{side}-edge": {side: 1, "border_color": shapes.MUTED} for side in ("left", "top", "right", "bottom")
    },
    "sign": {"bold": True, "font_size": 8, "font_color": shapes.NAVY, "valign": "vcenter"},
    "point": {"font_color": shapes.POINT},
    "centred": {"align": "center"},
    "blocked": {"bg_color": shapes.BLOCKED_EDGE},
}
_LONGEST_CELL = 32_767

LINE = 15
"""The height of a line of text, in points."""

Value = str | float


class Book:
    """An XlsxWriter workbook, with a format for each mixture of styles."""

    def __init__(self, workbook: Any) -> None:
        self._workbook = workbook
        self._formats: dict[str, Any] = {}

    def format(self, styles: str) -> Any:
        """The format that has these styles, named with spaces between them."""
        if styles not in self._formats:
            properties = {key: value for name in styles.split() for key, value in _STYLES[name].items()}
            self._formats[styles] = self._workbook.add_format(properties)
        return self._formats[styles]

    def page(self, name: str) -> "Page":
        """A new worksheet that prints one page wide."""
        sheet = self._workbook.add_worksheet(name)
        sheet.hide_gridlines(2)
        sheet.ignore_errors({"number_stored_as_text": "A1:XFD1048576"})
        sheet.set_landscape()
        sheet.fit_to_pages(1, 0)
        return Page(self, sheet)


class Page:
    """A worksheet. `sheet` is XlsxWriter's own, for all but writing values."""

    def __init__(self, book: Book, sheet: Any) -> None:
        self._book, self.sheet = book, sheet

    def put(self, row: int, column: int, value: Value, styles: str = "") -> None:
        """Write a cell. Text stays text, even if it looks like a formula, a number or a link."""
        look = self._book.format(styles)
        if not isinstance(value, str):
            self.sheet.write_number(row, column, value, look)
        elif not value:
            self.sheet.write_blank(row, column, None, look)
        elif value.startswith("<r>"):
            # Unless it comes in pieces, XlsxWriter takes such a string for markup and does not escape it.
            self.sheet.write_rich_string(row, column, "<", "r", plain(value)[2:_LONGEST_CELL], look)
        else:
            self.sheet.write_string(row, column, plain(value)[:_LONGEST_CELL], look)

    def merge(self, top: int, left: int, bottom: int, right: int, value: Value, styles: str) -> None:
        """Write one value across a block of cells, whose last row and column are given."""
        if (top, left) != (bottom, right):
            self.sheet.merge_range(top, left, bottom, right, "", self._book.format(styles))
        self.put(top, left, value, styles)

    def table(
        self,
        headings: Sequence[str],
        rows: Iterable[Sequence[Value]],
        total: Sequence[Value] = (),
        exact: bool = False,
    ) -> None:
        """Write a table under headings that stay in view. Unless `exact`, it shows two decimals at most."""
        body = [*rows, total] if total else list(rows)
        for column, heading in enumerate(headings):
            values = [row[column] for row in body]
            style = column_style(values)
            self.put(0, column, heading, "heading" if style == "name" else "heading right")
            if exact and style != "name":
                style = "exact"
            for row, value in enumerate(values, start=1):
                self.put(row, column, value, f"{style} total" if total and row == len(body) else style)
            shown = (value if isinstance(value, str) else f"{value:,.2f}" for value in [heading, *values])
            self.sheet.set_column(column, column, min(max(8, *map(len, shown)) + 4, 60))
        self.sheet.freeze_panes(1, 0)
        self.sheet.repeat_rows(0)


def column_style(values: Iterable[Value]) -> str:
    """The style in which these values line up."""
    numbers = [value for value in values if not isinstance(value, str)]
    return "name" if not numbers else "fraction" if any(number % 1 for number in numbers) else "whole"
