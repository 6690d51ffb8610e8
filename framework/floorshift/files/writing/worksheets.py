"""Worksheets with our styles, on which text is never taken for anything else."""

from collections.abc import Iterable
from typing import Any

from floorshift.drawing.pictures import shapes
from floorshift.drawing.wording import plain
from floorshift.report.tables import Share, Table, Value

FILLS = {kind: fill for kind, (fill, _, _) in shapes.LOOKS.items() if kind not in ("fixed", "in", "out")}
FILLS |= {"floor": shapes.BLOCKED, "cut off": shapes.CUT_OFF, "light": "#c3d8ef", "medium": "#97bae1"}
FILLS |= dict.fromkeys(["blocked", "passable"], shapes.BLOCKED_EDGE)
"""The colour of each kind of cell on a floor. Each is a style too."""
_EDGED = {"left": 1, "right": 1, "border_color": shapes.MUTED}
_STYLES: dict[str, dict[str, Any]] = {
    **{kind: {"bg_color": colour} for kind, colour in FILLS.items()},
    **{
        kind: {"bg_color": FILLS[kind], "font_color": shapes.PAPER}
        for kind in ("obstacle", "gate", "cut off")
    },
    "title": {"bold": True, "font_size": 16},
    "subtitle": {"bold": True, "font_size": 13, "align": "left"},
    "bold": {"bold": True},
    "note": {"font_color": shapes.MUTED},
    "small": {"font_size": 8, "valign": "vcenter"},
    "wrapped": {"text_wrap": True, "valign": "top"},
    "indented": {"align": "left", "indent": 1},
    "right": {"align": "right"},
    "heading": {"bold": True, "font_color": shapes.PAPER, "bg_color": shapes.NAVY},
    "total": {"bold": True, "top": 1},
    # Retyping a cell of this kind does not turn "007" into 7, or "1-2" into a date.
    "name": {"num_format": "@"},
    "whole": {"num_format": "#,##0"},
    "fraction": {"num_format": "#,##0.00"},
    "share": {"num_format": "0.0%"},
    "exact": {"num_format": "General"},
    "department": {"bold": True, "align": "center", "valign": "vcenter", "text_wrap": True},
    "upright": {"rotation": 90},
    "upper": {"top": 1, **_EDGED},
    "lower": {"bottom": 1, **_EDGED},
    "boxed": {"top": 1, "bottom": 1, **_EDGED},
    "sign": {"bold": True, "font_size": 8, "font_color": shapes.NAVY, "valign": "vcenter"},
}
_LONGEST_CELL = 32_767

LINE = 15
"""The height of a line of text, in points."""


class Page:
    """A new worksheet that prints one page wide. `sheet` is XlsxWriter's own, for all but writing values."""

    def __init__(self, workbook: Any, name: str) -> None:
        self._workbook = workbook
        self._formats: dict[tuple[str, ...], Any] = {}
        self.sheet = workbook.add_worksheet(name)
        self.sheet.hide_gridlines(2)
        self.sheet.ignore_errors({"number_stored_as_text": "A1:XFD1048576"})
        self.sheet.set_landscape()
        self.sheet.fit_to_pages(1, 0)

    def put(self, row: int, column: int, value: Value, *styles: str) -> None:
        """Write a cell. Text stays text, even if it looks like a formula, a number or a link."""
        look = self._format(styles)
        if not isinstance(value, str):
            self.sheet.write_number(row, column, value, look)
        elif not value:
            self.sheet.write_blank(row, column, None, look)
        elif value.startswith("<r>"):
            # Unless it comes in pieces, XlsxWriter takes such a string for markup and does not escape it.
            self.sheet.write_rich_string(row, column, "<", "r", plain(value)[2:_LONGEST_CELL], look)
        else:
            self.sheet.write_string(row, column, plain(value)[:_LONGEST_CELL], look)

    def merge(self, top: int, left: int, bottom: int, right: int, value: Value, *styles: str) -> None:
        """Write one value across a block of cells, whose last row and column are given."""
        if (top, left) != (bottom, right):
            self.sheet.merge_range(top, left, bottom, right, "", self._format(styles))
        self.put(top, left, value, *styles)

    def table(self, table: Table, exact: bool = False) -> None:
        """Write a table under headings that stay in view. Unless `exact`, it shows two decimals at most."""
        for column, (heading, values) in enumerate(zip(table.headings, table.columns, strict=True)):
            style = column_style(values)
            side = "right" if style != "name" else "indented" if column else "name"
            self.put(0, column, heading, "heading", side)
            style = "exact" if exact and style != "name" else style
            for row, value in enumerate(values, start=1):
                self.put(row, column, value, side, style, *["total"] * (row > len(table.rows)))
            shown = (value if isinstance(value, str) else f"{value:,.2f}" for value in [heading, *values])
            self.sheet.set_column(column, column, min(max(8, *map(len, shown)) + 4, 60))
        self.sheet.freeze_panes(1, 0)
        self.sheet.repeat_rows(0)

    def _format(self, styles: tuple[str, ...]) -> Any:
        if styles not in self._formats:
            properties = {key: value for name in styles for key, value in _STYLES[name].items()}
            self._formats[styles] = self._workbook.add_format(properties)
        return self._formats[styles]


def column_style(values: Iterable[Value]) -> str:
    """The style in which these values line up."""
    if not (numbers := [value for value in values if not isinstance(value, str)]):
        return "name"
    return (
        "share" if isinstance(numbers[0], Share) else "fraction" if any(n % 1 for n in numbers) else "whole"
    )
