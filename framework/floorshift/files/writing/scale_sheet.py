"""The workbook's open floors, drawn to scale in many small square cells."""

import contextlib
import itertools
import math

from xlsxwriter.exceptions import OverlappingRange

from floorshift.drawing.loads import labelled, short_figure
from floorshift.drawing.scene import Scene, Stand, at_most
from floorshift.drawing.wording import counted
from floorshift.files.writing.floor_sheet import FIRST_ROW, introduce
from floorshift.files.writing.worksheets import Page
from floorshift.layout.floor import Box, Point
from floorshift.report.contents import Report

_MOST_FLOORS, _MOST_RECTANGLES = 24, 5_000
_SQUARE = 12
"""The side of a cell, in pixels."""
_MOST_SQUARES, _SQUARES_EACH = 250, 9
"""Along the floor's longer side: in all, and for each department that stands along it."""
_COLOURS = {
    "obstacle": "Dark: obstacle.",
    "passable": "Mid grey: obstacle that trips may cross.",
    "aisle": "White: aisle.",
    "zone": "Green: zone.",
}
_SHADES = "light", "medium", "heavy"
"""Of the ways, each for an equal part of the range of their loads."""
_FIGURES_APART = 7
"""In cells."""

Square = tuple[int, int]


def draw_rectangles(page: Page, report: Report) -> None:
    """Each floor, to the nearest cell."""
    scenes, left_out = at_most(report.scenes, _MOST_FLOORS, _MOST_RECTANGLES)
    scenes = report.after_today(scenes)
    floor, stands = scenes[0].floor, scenes[0].stands
    key = [
        *(words for kind, words in _COLOURS.items() if floor.having(kind)),
        "Lilac: kept clear." * bool(floor.having("margin") or any(stand.clearance for stand in stands)),
        "Cream: lane to keep clear." * any(scene.lanes for scene in scenes),
        "Blue: trips as driven, darker for a heavier load." * any(scene.traffic for scene in scenes),
        "Red: cannot be reached." * any(scene.unreachable for scene in scenes),
        "○ drop-off, ● pick-up." * any(stand.points for stand in stands),
        floor.cells_caption,
        left_out,
    ]
    introduce(
        page,
        "To try another layout, edit the sheet Rectangles, save, and run floorshift cost --plan.",
        "Amber: moved at the start of the period. Grey: free floor. The drawings do not follow your edits.",
        " ".join(filter(None, key)),
    )
    squares = min(60 + _SQUARES_EACH * math.sqrt(floor.capacity), _MOST_SQUARES)
    scale = squares / max(floor.width, floor.height)
    columns, rows = (max(round(side * scale), 1) for side in (floor.width, floor.height))
    page.sheet.set_column_pixels(0, columns, _SQUARE)
    tops = [FIRST_ROW + number * (rows + 2) for number in range(len(scenes))]
    for top, scene in zip(tops, scenes, strict=True):
        moves = f": {counted(len(scene.moves), 'move')}" if scene.moves else ""
        page.put(top, 0, scene.title + moves, "subtitle")
        _Squares(scene, columns, rows).write(page, top + 1)
    page.sheet.set_h_pagebreaks(tops[1:])


class _Squares:
    """One scene: a colour for each cell, signs on some, and over them blocks of merged cells."""

    def __init__(self, scene: Scene, columns: int, rows: int) -> None:
        self._scene, self._floor, self._columns, self._rows = scene, scene.floor, columns, rows
        self._colours = dict.fromkeys(itertools.product(range(rows), range(columns)), "ground")
        self._signs: dict[Square, tuple[str, str]] = {}
        self._borders: dict[Square, str] = {}
        # Merged cells would hide the trips that cross the departments of a block layout.
        self._crossed = bool(scene.traffic) and scene.floor.in_blocks
        self._building()
        for stand in scene.stands if self._crossed else ():
            self._unmerged(stand)
        self._traffic()
        for stand in scene.stands:
            self._marks(stand)

    def write(self, page: Page, first_row: int) -> None:
        for row in range(self._rows):
            page.sheet.set_row_pixels(first_row + row, _SQUARE)
        for (row, column), colour in self._colours.items():
            text, style = self._signs.get((row, column), ("", ""))
            page.put(
                first_row + row, column, text, f"{colour} {style} {self._borders.get((row, column), '')}"
            )
        blocks = [(s.box, s.department, self._fill(s), 1) for s in self._scene.stands if not self._crossed]
        blocks += [(one.box, one.name, "obstacle", 3) for one in self._floor.having("obstacle") if one.name]
        for box, name, colour, least in blocks:
            left, top, right, bottom = self._floor.snapped(box, self._columns, self._rows)
            if min(right - left, bottom - top) >= least:
                styles = f"department boxed {colour} {'upright' * (right - left < min(bottom - top, 7))}"
                # Only a layout that breaks the rules has overlaps, and the table still shows them.
                with contextlib.suppress(OverlappingRange):
                    page.merge(first_row + top, left, first_row + bottom - 1, right - 1, name, styles)

    def _building(self) -> None:
        for feature in self._floor.having("zone", "margin"):
            self._paint(feature.box, feature.kind, least=0)
        for stand in (stand for stand in self._scene.stands if stand.clearance):
            self._paint(stand.box.inset(-stand.clearance), "margin", least=0)
        for lane in self._scene.lanes:
            self._paint(lane, "lane", least=1)
        for feature in self._floor.having("aisle", "passable", "obstacle"):
            self._paint(feature.box, feature.kind, least=1)
            for point, way in feature.signposts:
                self._signs[self._square(point)] = "→↓←↑"[way], "sign centred"

    def _fill(self, stand: Stand) -> str:
        if stand.department in self._scene.unreachable:
            return "cut-off"
        return "gate" if stand.is_gate else "moved" if stand.move else "stayed"

    def _unmerged(self, stand: Stand) -> None:
        """A department as cells of its colour within a border, with its name in the first."""
        left, top, right, bottom = self._floor.snapped(stand.box, self._columns, self._rows)
        for row, column in itertools.product(range(top, bottom), range(left, right)):
            on = {"left": column == left, "top": row == top}
            on |= {"right": column == right - 1, "bottom": row == bottom - 1}
            self._colours[row, column] = self._fill(stand)
            self._borders[row, column] = " ".join(f"{side}-edge" for side in on if on[side])
        if not stand.is_gate:
            self._signs[top, left] = stand.department, "sign"

    def _traffic(self) -> None:
        traffic = sorted(self._scene.traffic, key=lambda stretch: stretch.load)
        side = self._floor.width / self._columns
        for stretch in traffic:
            shade = _SHADES[math.ceil(stretch.load / traffic[-1].load * len(_SHADES)) - 1]
            self._colours |= dict.fromkeys(map(self._square, stretch.every(side / 2)), shade)
        for point, stretch in labelled(self._scene, _FIGURES_APART * side):
            if (square := self._square(point)) not in self._signs:
                self._label(square, short_figure(stretch.load))

    def _marks(self, stand: Stand) -> None:
        """A gate, or the points: each in the cell beside the department, since its own are merged."""
        if stand.is_gate:
            self._colours[square := self._square(stand.box.centre)] = self._fill(stand)
            self._label((max(square[0] - 1, 0) or square[0] + 1, square[1]), stand.department)
        elif stand.points:
            left, top, right, bottom = self._floor.snapped(stand.box, self._columns, self._rows)
            for (x, y), sign in zip(stand.points, "○●" if len(set(stand.points)) > 1 else "◉◉", strict=True):
                row, column = self._square((x, y))
                box = stand.box
                beside = [(y - box.y, top - 1, column), (box.bottom - y, bottom, column)]
                _, row, column = min(*beside, (x - box.x, row, left - 1), (box.right - x, row, right))
                self._signs[row, column] = sign, "sign centred point"

    def _label(self, square: Square, text: str) -> None:
        """Text runs on over the cells beside it, towards the middle of the floor."""
        self._signs[square] = text, "sign right" if square[1] > self._columns / 2 else "sign"

    def _paint(self, box: Box, colour: str, least: int) -> None:
        """Even a thin column takes the `least` cells."""
        left, top, right, bottom = self._floor.snapped(box, self._columns, self._rows)
        left, top = min(left, self._columns - least), min(top, self._rows - least)
        squares = itertools.product(
            range(top, max(bottom, top + least)), range(left, max(right, left + least))
        )
        self._colours |= dict.fromkeys(squares, colour)

    def _square(self, point: Point) -> Square:
        across, down = point[0] / self._floor.width, point[1] / self._floor.height
        return (
            min(max(int(down * self._rows), 0), self._rows - 1),
            min(max(int(across * self._columns), 0), self._columns - 1),
        )
