"""The workbook's open floors, drawn to scale in many small square cells."""

import contextlib
import itertools
import math

from xlsxwriter.exceptions import OverlappingRange

from floorshift.drawing.loads import aisle_loads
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
_COLOURS = {"obstacle": "Dark: obstacle.", "aisle": "White: aisle.", "zone": "Green: zone."}

Square = tuple[int, int]


def draw_rectangles(page: Page, report: Report) -> None:
    """Each floor, to the nearest cell."""
    scenes, left_out = at_most(report.scenes, _MOST_FLOORS, _MOST_RECTANGLES)
    floor, stands = scenes[0].floor, scenes[0].stands
    key = [
        *(words for kind, words in _COLOURS.items() if floor.having(kind)),
        "Lilac: kept clear." * bool(floor.having("margin") or any(stand.clearance for stand in stands)),
        "Blue: flow, with each aisle’s highest load." * bool(scenes[0].traffic),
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
    scenes = report.after_today(scenes)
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
        self._building()
        self._traffic()
        for stand in scene.stands:
            self._marks(stand)

    def write(self, page: Page, first_row: int) -> None:
        for row in range(self._rows):
            page.sheet.set_row_pixels(first_row + row, _SQUARE)
        for (row, column), colour in self._colours.items():
            text, style = self._signs.get((row, column), ("", ""))
            page.put(first_row + row, column, text, f"{colour} {style}")
        blocks = [(s.box, s.department, "moved" if s.move else "stayed", 1) for s in self._scene.stands]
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
        for feature in self._floor.having("aisle", "obstacle"):
            self._paint(feature.box, feature.kind, least=1)
            for point, way in feature.signposts:
                self._signs[self._square(point)] = "→↓←↑"[way], "sign centred"

    def _traffic(self) -> None:
        for stretch in self._scene.traffic:
            ends = zip(self._square(stretch.start), self._square(stretch.end), strict=True)
            down, across = (range(min(pair), max(pair) + 1) for pair in ends)
            if min(len(down), len(across)) == 1:
                self._colours |= dict.fromkeys(itertools.product(down, across), "traffic")
        for load in aisle_loads(self._scene.traffic):
            self._label(self._square(load.middle), load.figure)

    def _marks(self, stand: Stand) -> None:
        """A gate, or the points: each in the cell beside the department, since its own are merged."""
        if stand.is_gate:
            self._colours[square := self._square(stand.box.centre)] = "gate"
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
