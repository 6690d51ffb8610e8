"""The workbook's floors, drawn in cells. `floorshift.files.plans` reads those with locations back."""

import contextlib
import math

from rich.cells import cell_len
from xlsxwriter.exceptions import OverlappingRange

from floorshift.drawing.raster import Cell, Raster
from floorshift.drawing.scene import Scene, Storyboard, at_most, legend_of
from floorshift.drawing.wording import plain, short_figure, wrapped
from floorshift.files.writing.worksheets import FILLS, LINE, Page

_FIRST_ROW, _ROWS_ON_A_PAGE = 5, 24
_MOST_FLOORS, _MOST_RECTANGLES = 24, 5_000
_SQUARE = 12
"""The side of a cell of an open floor, in pixels."""
_MOST_SQUARES, _SQUARES_EACH = 250, 9
"""Along the floor's longer side: in all, and for each department that stands along it."""
_FIGURES_APART = 7
"""In cells."""


def draw_locations(page: Page, story: Storyboard) -> None:
    """Every period's floor. Each location is two cells: its name, over that of its department."""
    floor = story.floor
    colours = "Amber: moved at the start of the period. Grey: blocked."
    _introduce(page, "retype the departments", f"{colours} Colours and costs do not follow your edits.")
    page.put(3, 0, floor.cells_caption, "note")
    names = [plain(name) for name in story.problem.departments]
    width = min(max(10, *map(cell_len, names)), 20)
    lines = max(sum(math.ceil(cell_len(line) / width) for line in wrapped(n, width, cell_len)) for n in names)
    page.sheet.set_column(0, 0, 10)
    page.sheet.set_column(1, floor.columns, width + 4)

    scenes = story.after_today(story.scenes)
    tops = [_FIRST_ROW + number * (2 * floor.rows + 2) for number in range(len(scenes))]
    for top, scene in zip(tops, scenes, strict=True):
        page.put(top, 0, "Today" if scene.period is None else "Period", "subtitle")
        if scene.period is not None:
            page.put(top, 1, story.problem.periods[scene.period], "subtitle", "name")
        for row in range(top + 1, top + 1 + 2 * floor.rows, 2):
            page.put(row, 0, "Location", "small")
            page.put(row + 1, 0, "Department", "small")
            page.sheet.set_row(row + 1, LINE * (min(lines, 6) + 1))
        for site, stand in scene.places:
            row, column = top + 1 + 2 * site.row, 1 + site.column
            fill = scene.kind_of(stand) if stand else "blocked" if site.blocked else "name"
            page.put(row, column, site.name, "small", "name", "upper", fill)
            page.put(row + 1, column, stand.department if stand else "", "department", "name", "lower", fill)
    together = max(_ROWS_ON_A_PAGE // (2 * floor.rows + 2), 1)
    page.sheet.set_h_pagebreaks(tops[together::together])


def draw_rectangles(page: Page, story: Storyboard) -> None:
    """Each open floor to scale, in many small square cells."""
    floor, (scenes, left_out) = story.floor, at_most(story.scenes, _MOST_FLOORS, _MOST_RECTANGLES)
    scenes = story.after_today(scenes)
    legend, column = legend_of(scenes), 0
    points = "○ drop-off, ● pick-up. " if "in" in legend else ""
    remark = f"The drawings do not follow your edits. {points}{floor.cells_caption} {left_out}"
    _introduce(page, "edit the sheet Rectangles", remark)
    for kind in (kind for kind in legend if kind in FILLS):
        length = len(legend[kind]) // 2 + 2
        page.merge(3, column, 3, column + length, legend[kind], "small", "boxed", kind)
        column += length + 2

    squares = min(60 + _SQUARES_EACH * math.sqrt(floor.capacity), _MOST_SQUARES)
    scale = squares / max(floor.width, floor.height)
    columns, rows = (max(round(side * scale), 1) for side in (floor.width, floor.height))
    page.sheet.set_column_pixels(0, max(columns, column), _SQUARE)
    tops = [_FIRST_ROW + number * (rows + 3) for number in range(len(scenes))]
    for top, scene in zip(tops, scenes, strict=True):
        page.put(top, 0, scene.title + scene.moves_in_words, "subtitle")
        for row in range(top + 2, top + 2 + rows):
            page.sheet.set_row_pixels(row, _SQUARE)
        _draw(page, scene, Raster(scene, columns, rows), top + 2)
    page.sheet.set_h_pagebreaks(tops[1:])


def _introduce(page: Page, how: str, remark: str) -> None:
    page.put(0, 0, "Floors", "title")
    page.put(1, 0, f"To try another layout, {how}, save, and run floorshift cost --plan.", "note")
    page.put(2, 0, remark, "note")


def _draw(page: Page, scene: Scene, raster: Raster, first_row: int) -> None:
    """A colour for each cell, signs on some, and over them blocks of merged cells."""
    floor = scene.floor
    gates = {raster.cell(stand.box.centre): scene.kind_of(stand) for stand in scene.stands if stand.is_gate}
    kinds = raster.kinds | gates
    signs, middle = _signs(scene, raster), floor.width / raster.side / 2
    for row, column in kinds.keys() | signs.keys():
        # A long sign runs on over the cells beside it, towards the middle of the floor.
        sign = signs.get((row, column), "")
        styles = ("sign", *["right"] * (column > middle)) if sign else ()
        page.put(first_row + row, column, sign, kinds.get((row, column), "name"), *styles)
    blocks = [(stand.box, stand.department, scene.kind_of(stand), 1) for stand in scene.stands]
    blocks += [(one.box, one.name, one.kind, 3) for one in floor.having("obstacle", "lift") if one.name]
    for box, name, kind, least in blocks:
        left, top, right, bottom = raster.lines(box)
        if min(right - left, bottom - top) >= least:
            styles = "department", "boxed", kind, *["upright"] * (right - left < min(bottom - top, 7))
            # Only a layout that breaks the rules has overlaps, and the table still shows them.
            with contextlib.suppress(OverlappingRange):
                page.merge(first_row + top, left, first_row + bottom - 1, right - 1, name, *styles)


def _signs(scene: Scene, raster: Raster) -> dict[Cell, str]:
    """A department's points and a gate's name go in the cells beside them, since merged cells hide all."""
    labels = scene.labelled(_FIGURES_APART * raster.side)
    signs = {raster.cell(point): short_figure(stretch.load) for point, stretch in labels}
    signs |= {cell: "→↓←↑"[way] for cell, way in raster.signposts.items()}
    for storey in scene.floor.having("storey"):
        left, top, _, _ = raster.lines(storey.box)
        signs[top - 1, left] = storey.name
    for stand in scene.stands:
        box, (left, top, right, bottom) = stand.box, raster.lines(stand.box)
        if stand.is_gate:
            row, column = raster.cell(box.centre)
            signs[max(row - 1, 0) or row + 1, column] = stand.department
        elif stand.points:
            for (x, y), sign in zip(stand.points, "○●" if len(set(stand.points)) > 1 else "◉◉", strict=True):
                row, column = raster.cell((x, y))
                beside = [(y - box.y, top - 1, column), (box.bottom - y, bottom, column)]
                _, row, column = min(*beside, (x - box.x, row, max(left - 1, 0)), (box.right - x, row, right))
                signs[row, column] = sign
    return signs
