"""The workbook's floors with locations, drawn in cells. `floorshift.files.plans` reads them back."""

import math

from rich.cells import cell_len

from floorshift.drawing.scene import Stand
from floorshift.drawing.wording import plain
from floorshift.drawing.wrapping import wrapped
from floorshift.files.writing.worksheets import LINE, Page
from floorshift.layout.floor import Location
from floorshift.report.contents import Report

FIRST_ROW = 5
_ROWS_ON_A_PAGE = 24


def draw_locations(page: Page, report: Report) -> None:
    """Every period's floor. Each location is two cells: its name, over that of its department."""
    floor = report.scenes[0].floor
    introduce(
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
    tops = [FIRST_ROW + number * (2 * floor.rows + 2) for number in range(len(scenes))]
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


def introduce(page: Page, *notes: str) -> None:
    """The title, and these notes under it."""
    page.put(0, 0, "Floors", "title")
    for row, note in enumerate(notes, start=1):
        page.put(row, 0, note, "note")


def _fill(site: Location, stand: Stand | None) -> str:
    if stand:
        return "moved" if stand.move else "stayed"
    return "blocked" if site.blocked else "empty"
