"""Write a workbook of the kind that a planner fills in."""

import io
from collections.abc import Sequence
from typing import Any

import attrs

from floorshift.layout.cells.grid import cell_name

Row = Sequence[str | float | None]


@attrs.frozen
class Page:
    """A sheet: lines of explanation, and under them a table whose first row is its headings."""

    name: str
    lines: Sequence[str]
    rows: Sequence[Row] = ()
    is_floor: bool = False


def floor_page(lines: Sequence[str], cells: Sequence[Row]) -> Page:
    """A floor drawn in cells, with the letters and numbers that name its locations along its edges."""
    letters = [cell_name(0, column).removesuffix("1") for column in range(len(cells[0]))]
    ruled = [[number, *row] for number, row in enumerate(cells, 1)]
    return Page("Floor", lines, [[None, *letters], *ruled], is_floor=True)


def workbook(pages: Sequence[Page]) -> bytes:
    """These sheets as an xlsx file."""
    import xlsxwriter

    file = io.BytesIO()
    with xlsxwriter.Workbook(
        file, {"in_memory": True, "strings_to_formulas": False, "strings_to_urls": False}
    ) as book:
        for page in pages:
            _write(book, page)
    return file.getvalue()


def _write(book: Any, page: Page) -> None:
    sheet = book.add_worksheet(page.name)
    sheet.write_column(0, 0, page.lines, book.add_format({"italic": True, "font_color": "#555555"}))
    top = len(page.lines) + bool(page.lines)
    centred = {"align": "center", "valign": "vcenter"} if page.is_floor else {}
    heading = book.add_format({"bold": True, "bg_color": "#DDE6F0", **centred})
    cell = book.add_format({"border": 1, "border_color": "#BBBBBB", "text_wrap": page.is_floor, **centred})
    for row, values in enumerate(page.rows, top):
        for column, value in enumerate(values):
            sheet.write(row, column, value, heading if row == top or (page.is_floor and not column) else cell)
        if page.is_floor and row > top:
            sheet.set_row(row, 54)
    for column, values in enumerate(zip(*page.rows, strict=True)):
        longest = max(len(str(value or "")) for value in values)
        sheet.set_column(column, column, (15 if column else 4) if page.is_floor else max(longest + 2, 10))
