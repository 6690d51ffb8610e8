"""An open floor ruled into cells, as a terminal and a worksheet show it."""

import itertools
import math

from floorshift.drawing.scene import Scene
from floorshift.layout.floor import Box, Point

SHADES = "light", "medium", "traffic"
"""The kinds of cell that trips cross, each for an equal part of the range of their loads."""

Cell = tuple[int, int]
"""A row and a column."""


class Raster:
    """All of a scene but its departments: the kind of each cell within the walls, and any signs."""

    def __init__(self, scene: Scene, columns: int, rows: int) -> None:
        self._floor, self._columns, self._rows = scene.floor, columns, rows
        self.side = scene.floor.width / columns
        """That of a cell, in the floor's unit."""
        self.kinds: dict[Cell, str] = {}
        for kind, box, _ in scene.ground:
            self.kinds |= dict.fromkeys(self.cells(box, least=kind not in ("zone", "clear")), kind)
        traffic = sorted(scene.traffic, key=lambda stretch: stretch.load)
        for stretch in traffic:
            shade = SHADES[math.ceil(stretch.load / traffic[-1].load * len(SHADES)) - 1]
            self.kinds |= dict.fromkeys(map(self.cell, stretch.every(self.side / 2)), shade)
        posts = (post for aisle in scene.floor.features for post in aisle.signposts)
        self.signposts = {self.cell(point): way for point, way in posts}
        """The way of a one-way aisle, in quarters clockwise from the right."""

    def lines(self, box: Box) -> tuple[int, int, int, int]:
        """Those between the cells that are nearest to a box's left, top, right and bottom."""
        return self._floor.snapped(box, self._columns, self._rows)

    def cells(self, box: Box, least: int = 0) -> list[Cell]:
        """Those that a box covers. Even a thin column takes the `least` each way."""
        left, top, right, bottom = self.lines(box)
        left, top = min(left, self._columns - least), min(top, self._rows - least)
        return list(
            itertools.product(range(top, max(bottom, top + least)), range(left, max(right, left + least)))
        )

    def cell(self, point: Point) -> Cell:
        """The one that a point is in."""
        across, down = int(point[0] / self.side), int(point[1] / self._floor.height * self._rows)
        return min(max(down, 0), self._rows - 1), min(max(across, 0), self._columns - 1)
