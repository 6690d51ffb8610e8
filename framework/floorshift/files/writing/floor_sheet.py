"""The workbook's floors, drawn in cells. `floorshift.files.plans` reads those with locations back."""

import contextlib
import math

from rich.cells import cell_len
from xlsxwriter.exceptions import OverlappingRange

from floorshift.drawing.scene import Scene, Stand, at_most
from floorshift.drawing.wording import counted, plain
from floorshift.drawing.wrapping import wrapped
from floorshift.files.writing.worksheets import LINE, Page
from floorshift.layout.floor import Box, Feature, Site
from floorshift.report.contents import Report

_FIRST_ROW = 5
_ROWS_ON_A_PAGE = 24
_MOST_OPEN_FLOORS, _MOST_RECTANGLES = 24, 5_000
_SQUARE = 12
"""The side, in pixels, of the cells in which an open floor is drawn."""
_COLOURS = {
    "obstacle": "Dark: obstacle.",
    "aisle": "White: aisle.",
    "zone": "Green: zone.",
    "margin": "Lilac: kept clear.",
}


def draw_locations(page: Page, report: Report) -> None:
    """Every period's floor. Each location is two cells: its name, over that of its department."""
    floor = report.scenes[0].floor
    _introduce(
        page,
        "To try another layout, retype the departments, save, and run floorshift cost --plan.",
        "Amber: moved at the start of the period. Grey: blocked. Colours and costs do not follow your edits.",
        floor.cells_caption,
    )
    names = [plain(name) for name in report.problem.departments]
    width = min(max(10, *map(cell_len, names)), 20)
    lines = max(sum(math.ceil(cell_len(line) / width) for line in wrapped(n, width, cell_len)) for n in names)
    page.sheet.set_column(0, 0, 10)
    page.sheet.set_column(1, floor.columns, width + 4)

    scenes = report.after_today(report.scenes)
    tops = [_FIRST_ROW + number * (2 * floor.rows + 2) for number in range(len(scenes))]
    for top, scene in zip(tops, scenes, strict=True):
        if scene.period is None:
            page.put(top, 0, "Today", "subtitle")
        else:
            page.put(top, 0, "Period", "subtitle")
            page.put(top, 1, report.problem.periods[scene.period], "subtitle name")
        for row in range(top + 1, top + 1 + 2 * floor.rows, 2):
            page.put(row, 0, "Location", "small")
            page.put(row + 1, 0, "Department", "small")
            page.sheet.set_row(row + 1, LINE * (min(lines, 6) + 1))
        for site, stand in scene.places:
            row, column, fill = top + 1 + 2 * site.row, 1 + site.column, _fill(site, stand)
            page.put(row, column, site.name, f"small name upper {fill}")
            page.put(row + 1, column, stand.department if stand else "", f"department name lower {fill}")
    together = max(_ROWS_ON_A_PAGE // (2 * floor.rows + 2), 1)
    page.sheet.set_h_pagebreaks(tops[together::together])


def draw_rectangles(page: Page, report: Report) -> None:
    """Open floors to scale, to the nearest of many small square cells."""
    scenes, left_out = at_most(report.scenes, _MOST_OPEN_FLOORS, _MOST_RECTANGLES)
    floor = scenes[0].floor
    _introduce(
        page,
        "To try another layout, edit the sheet Rectangles, save, and run floorshift cost --plan.",
        "Amber: moved at the start of the period. Grey: free floor. The drawings do not follow your edits.",
        " ".join(
            [
                *(words for kind, words in _COLOURS.items() if floor.having(kind)),
                floor.cells_caption,
                left_out,
            ]
        ),
    )
    scale = min(60 + len(report.problem.departments), 120) / max(floor.width, floor.height)
    columns, rows = (max(round(side * scale), 1) for side in (floor.width, floor.height))
    page.sheet.set_column_pixels(0, columns, _SQUARE)
    scenes = report.after_today(scenes)
    tops = [_FIRST_ROW + number * (rows + 2) for number in range(len(scenes))]
    for top, scene in zip(tops, scenes, strict=True):
        moves = f": {counted(len(scene.moves), 'move')}" if scene.moves else ""
        page.put(top, 0, scene.title + moves, "subtitle")
        for row in range(top + 1, top + 1 + rows):
            page.sheet.set_row_pixels(row, _SQUARE)
            for column in range(columns):
                page.put(row, column, "", "ground")
        _building(page, scene, top + 1, columns, rows)
        _rectangles(page, scene, top + 1, columns, rows)
    page.sheet.set_h_pagebreaks(tops[1:])


def _building(page: Page, scene: Scene, first_row: int, columns: int, rows: int) -> None:
    """Even a thin column or a gate takes a cell. A name shows when the pointer rests on it."""
    floor = scene.floor
    clear = [Feature("margin", s.box.inset(-s.clearance)) for s in scene.stands if s.clearance]
    features = [*floor.having("zone", "margin"), *clear, *floor.having("aisle", "obstacle")]
    patches: list[tuple[str, Box, str]] = [(one.kind, one.box, one.name) for one in features]
    patches += [("gate", stand.box, stand.department) for stand in scene.stands if stand.is_gate]
    for kind, box, name in patches:
        left, top, right, bottom = floor.snapped(box, columns, rows)
        left, top, least = min(left, columns - 1), min(top, rows - 1), kind != "margin"
        for row in range(top, max(bottom, top + least)):
            for column in range(left, max(right, left + least)):
                page.put(first_row + row, column, "", kind)
        if name and kind in ("gate", "obstacle"):
            page.sheet.write_comment(first_row + top, left, plain(name))


def _rectangles(page: Page, scene: Scene, first_row: int, columns: int, rows: int) -> None:
    for stand in scene.stands:
        left, top, right, bottom = scene.floor.snapped(stand.box, columns, rows)
        if left < right and top < bottom:
            upright = right - left < min(bottom - top, 7)
            styles = f"department boxed {'moved' if stand.move else 'stayed'} {'upright' if upright else ''}"
            # Only a layout that breaks the rules has overlaps, and the table still shows them.
            with contextlib.suppress(OverlappingRange):
                page.merge(first_row + top, left, first_row + bottom - 1, right - 1, stand.department, styles)


def _introduce(page: Page, *notes: str) -> None:
    page.put(0, 0, "Floors", "title")
    for row, note in enumerate(notes, start=1):
        page.put(row, 0, note, "note")


def _fill(site: Site, stand: Stand | None) -> str:
    if stand:
        return "moved" if stand.move else "stayed"
    return "blocked" if site.blocked else "empty"
