"""Draw a scene in characters."""

from collections.abc import Iterator, Mapping

import attrs
from rich.cells import cell_len
from rich.text import Text

from floorshift.drawing.scene import Scene, Stand
from floorshift.drawing.terminal.canvas import Canvas
from floorshift.drawing.wrapping import fitted
from floorshift.layout.floor import Box

MOVED, BLOCKED, PASSABLE, AISLE, GATE = "*", "/", "~", ".", "@"
WAY, CUT_OFF = ":", "!"
"""Marks that need no colour."""

_FEW = 12
"""So many numbers can stick out of their rectangles, and a floor still be read."""
_MOST_LINES = 3
_WIDEST_NAME = 16
"""A longer name is wrapped even where there is room for it."""


@attrs.frozen
class Sketcher:
    """Draws scenes no wider than `width`, and remembers the departments that it had to show by number."""

    printable: Mapping[str, str]
    """How to print the name of each department and location."""
    width: int
    ascii_only: bool
    numbered: dict[int, str] = attrs.field(factory=dict)

    unnamed: list[Scene] = attrs.field(factory=list)
    """The scenes whose departments were too small even for their numbers."""

    @property
    def block(self) -> str:
        """The mark of such a department."""
        return "o" if self.ascii_only else "▒"

    def lines(self, scene: Scene) -> list[Text]:
        """The scene, line by line."""
        canvases = self._cells(scene) if scene.floor.sites else [self._rectangles(scene)]
        return [line for canvas in canvases for line in canvas.lines()]

    def _cells(self, scene: Scene) -> Iterator[Canvas]:
        """A floor with locations. One that is too wide comes in strips, from left to right."""
        room, depth = self._cell_size(scene)
        across = max((self.width - 1) // (room + 1), 1)
        strips: dict[int, Canvas] = {}
        for site, stand in scene.places:
            canvas = strips.setdefault(site.column // across, Canvas(self.ascii_only))
            left, top = site.column * (room + 1), site.row * (depth + 1)
            canvas.box(left, top, left + room + 1, top + depth + 1)
            if cell_len(name := self.printable[site.name]) <= room:
                canvas.write(left + 1, top, name, "dim")
            if stand:
                self._label(canvas, stand, left + 1, top + 1, room, depth)
            elif site.blocked:
                for row in range(top + 1, top + 1 + depth):
                    canvas.write(left + 1, row, BLOCKED * room, "dim")
        return (strips[number] for number in sorted(strips))

    def _cell_size(self, scene: Scene) -> tuple[int, int]:
        """Characters across and lines down inside a cell: enough for every name, or else for a number."""
        names = [self.printable[stand.department] for stand in scene.stands]
        roomiest = (self.width - 1) // scene.floor.columns - 3
        snuggest = min(max(2, *map(cell_len, names)), _WIDEST_NAME, roomiest)
        for room in range(max(snuggest, 1), roomiest + 1):
            labels = [fitted(name, room, _MOST_LINES, cell_len) for name in names]
            if all(labels):
                return room + 2, max(len(lines) for lines in labels if lines)
        return len(f"#{len(names)}{MOVED}"), 1

    def _rectangles(self, scene: Scene) -> Canvas:
        """An open floor. A character is about twice as tall as it is wide."""
        floor, canvas = scene.floor, Canvas(self.ascii_only)
        columns = min(self.width - 1, max(24 + 6 * len(scene.stands), round(16 * floor.across)))
        rows = min(max(round(columns * floor.height / floor.width / 2), 6), 10 + len(scene.stands), 50)
        if floor.features:
            columns = min(self.width - 1, 2 * columns)
            rows = min(max(round(columns * floor.height / floor.width / 2), 6), 50)
        canvas.box(0, 0, columns, rows)
        _building(canvas, scene, columns, rows)
        boxes = [floor.snapped(stand.box, columns, rows) for stand in scene.stands]
        cramped = sum(right - left <= len(f"#{len(boxes)}") for left, _, right, _ in boxes)
        if crowded := cramped > max(len(boxes) / 3, _FEW):
            self.unnamed.append(scene)
        for stand, (left, top, right, bottom) in zip(scene.stands, boxes, strict=True):
            cut_off = stand.department in scene.unreachable
            if stand.is_gate:
                mark, style = (CUT_OFF, "bold red") if cut_off else (GATE, "bold")
                canvas.write((left + right) // 2, (top + bottom) // 2, mark, style)
                continue
            if crowded:
                mark = CUT_OFF if cut_off else MOVED if stand.move else self.block
                canvas.shade(left, top, max(right - 1, left), max(bottom - 1, top), mark)
                continue
            canvas.box(left, top, right, bottom)
            canvas.shade(left, top, right, bottom, " ")
            if cut_off:
                canvas.write(left, top, CUT_OFF, "bold red")
            # A rectangle too flat to have an inside gets its name on its edge.
            first, depth = (top + 1, bottom - top - 1) if bottom - top > 1 else (top, 1)
            self._label(canvas, stand, left + 1, first, right - left - 1, depth)
        return canvas

    def _label(self, canvas: Canvas, stand: Stand, left: int, top: int, room: int, depth: int) -> None:
        """The name, centred, with a margin on each side. The mark of a move goes in the margin."""
        name = self.printable[stand.department]
        lines = fitted(name, room - 2, depth, cell_len)
        if lines is None and not stand.site:  # On an open floor the scale sets the room, so margins give way.
            room -= bool(stand.move)
            lines = fitted(name, room, depth, cell_len)
        if lines is None and cell_len(name) <= len(f"#{stand.number}"):
            lines = [name]
        if lines is None:
            lines = [f"#{stand.number}"]
            self.numbered[stand.number] = name
        top += (depth - len(lines)) // 2
        for number, line in enumerate(lines, start=1):
            column = left + max((room - cell_len(line)) // 2, 0)
            mark = MOVED if stand.move and number == len(lines) else ""
            canvas.write(column, top + number - 1, line + mark, "bold yellow" if stand.move else "")


def _building(canvas: Canvas, scene: Scene, columns: int, rows: int) -> None:
    floor, marks = scene.floor, {"passable": PASSABLE, "aisle": AISLE, "obstacle": BLOCKED}
    for feature in floor.having(*marks):
        canvas.shade(*floor.snapped(feature.box, columns, rows), marks[feature.kind])
    half_a_column = floor.width / columns / 2
    for point in (point for stretch in scene.traffic for point in stretch.every(half_a_column)):
        canvas.shade(*floor.snapped(Box(*point, 0, 0), columns, rows), WAY)
    for point, way in (signpost for aisle in floor.features for signpost in aisle.signposts):
        canvas.shade(*floor.snapped(Box(*point, 0, 0), columns, rows), ">v<^"[way])
