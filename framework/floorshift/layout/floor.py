"""The empty floor, as it is drawn: its size, and a box for each location."""

import math

import attrs
import numpy as np

from floorshift.layout import BayProblem, Plant, Problem
from floorshift.layout.cells import lattice
from floorshift.layout.fields import Floats
from floorshift.layout.pricing import figure

_TILE_SHAPE = 1.4
"""Names run across, so a location is drawn wider than it is deep."""

_SPARSEST = 10
"""With more empty floor than this for each location, a drawing to scale leaves no room for names."""


@attrs.frozen
class Box:
    """A rectangle. x runs to the right and y runs down."""

    x: float
    y: float
    width: float
    height: float

    @property
    def right(self) -> float:
        """The x of the far edge."""
        return self.x + self.width

    @property
    def bottom(self) -> float:
        """The y of the far edge."""
        return self.y + self.height

    @property
    def centre(self) -> tuple[float, float]:
        """The point from which distances run."""
        return self.x + self.width / 2, self.y + self.height / 2

    def inset(self, margin: float) -> "Box":
        """The box with a margin taken off each side, but never more than half of it."""
        margin = min(margin, self.width / 4, self.height / 4)
        return Box(self.x + margin, self.y + margin, self.width - 2 * margin, self.height - 2 * margin)


@attrs.frozen
class Site:
    """A location. Pictures draw it at `box`; a worksheet or a terminal, at `column` and `row`."""

    name: str
    box: Box
    column: int
    row: int
    blocked: bool


@attrs.frozen
class Floor:
    """A floor with locations, each 1 deep, or an open floor with none, in the problem's own units."""

    width: float
    height: float
    capacity: int
    """The most departments that it can hold at once."""
    sites: tuple[Site, ...] = ()
    caption: str = ""
    """How far a picture of it can be trusted."""
    cells_caption: str = ""
    """The same for a drawing in rows and columns."""

    @property
    def columns(self) -> int:
        """How many columns the locations fill."""
        return max(site.column for site in self.sites) + 1

    @property
    def rows(self) -> int:
        """How many rows the locations fill."""
        return max(site.row for site in self.sites) + 1

    @property
    def across(self) -> float:
        """About how many departments stand side by side."""
        return math.sqrt(self.capacity * self.width / self.height / _TILE_SHAPE)

    def snapped(self, box: Box, columns: int, rows: int) -> tuple[int, int, int, int]:
        """The lines nearest to a box's left, top, right and bottom when the floor is ruled into cells."""

        def nearest(share: float, count: int) -> int:
            # Rounding first sends the two sides of a shared edge to the same line.
            return round(min(max(round(share, 6), 0), 1) * count)

        left, right = (nearest(x / self.width, columns) for x in (box.x, box.right))
        top, bottom = (nearest(y / self.height, rows) for y in (box.y, box.bottom))
        return left, top, right, bottom


def floor_of(problem: Plant) -> Floor:
    """The floor of any kind of problem."""
    if isinstance(problem, BayProblem):
        width, height = problem.floor.width, problem.floor.height
        caption = f"The floor is {figure(width)} × {figure(height)}, with (0, 0) at the top left."
        captions = f"Drawn to scale. {caption}", f"Drawn roughly to scale. {caption}"
        return Floor(width, height, len(problem.departments), (), *captions)
    assert isinstance(problem, Problem)
    if problem.coordinates is None:
        caption = "Schematic: only distances were given, so near locations are simply drawn near each other."
        return _in_cells(problem, lattice.from_distances(problem.distances[0]), _TILE_SHAPE, caption)
    cells = lattice.from_coordinates(problem.coordinates)
    if problem.floor:
        shape = problem.floor.cell_width / problem.floor.cell_height
        return _in_cells(problem, cells, min(max(shape, _TILE_SHAPE), 2), "")
    caption = "Schematic: the locations keep their order, but not their distances."
    return _to_scale(_in_cells(problem, cells, _TILE_SHAPE, caption), problem.coordinates)


def _in_cells(problem: Problem, cells: lattice.Cells, shape: float, caption: str) -> Floor:
    blocked = set(problem.blocked)
    sites = tuple(
        Site(name, Box(column * shape, row, shape, 1), column, row, name in blocked)
        for name, (column, row) in zip(problem.locations, cells.tolist(), strict=True)
    )
    columns, rows = (cells.max(axis=0) + 1).tolist()
    return Floor(columns * shape, rows, len(sites), sites, caption, caption)


def _to_scale(schematic: Floor, points: Floats) -> Floor:
    """The floor with its boxes at their true places and as large as can be, unless they would be specks."""
    across, down = (np.abs(axis[:, None] - axis)[np.triu_indices(len(points), 1)] for axis in points.T)
    depths = {shape: np.maximum(across / shape, down).min(initial=np.inf) for shape in (_TILE_SHAPE, 1, 2)}
    shape = max(depths, key=lambda shape: shape * depths[shape] ** 2)
    if not depths[shape]:
        return schematic
    corners = (points - points.min(axis=0)) / depths[shape]
    width, height = (corners.max(axis=0) + np.array([shape, 1])).tolist()
    if width * height > _SPARSEST * shape * len(points):
        return schematic
    sites = tuple(
        attrs.evolve(site, box=Box(x, y, shape, 1))
        for site, (x, y) in zip(schematic.sites, corners.tolist(), strict=True)
    )
    caption = "Locations are at their coordinates, x to the right and y down. Their sizes are not to scale."
    return attrs.evolve(schematic, width=width, height=height, sites=sites, caption=caption)
