"""Lay the locations out for a drawing, as near to where they are as leaves room for names."""

import attrs
import numpy as np

from floorshift.layout.cells import lattice
from floorshift.layout.cells.data import Cells
from floorshift.layout.fields import Floats
from floorshift.layout.floor import TILE_SHAPE, Box, Floor, Location

_SPARSEST = 10
"""With more empty floor than this for each location, a drawing to scale leaves no room for names."""


def floor_of(problem: Cells) -> Floor:
    """The floor, with a box for each location."""
    if problem.coordinates is None:
        caption = "Schematic: only distances were given, so near locations are simply drawn near each other."
        return _in_cells(problem, lattice.from_distances(problem.distances[0]), TILE_SHAPE, caption)
    cells = lattice.from_coordinates(problem.coordinates)
    if problem.floor:
        shape = problem.floor.cell_width / problem.floor.cell_height
        return _in_cells(problem, cells, min(max(shape, TILE_SHAPE), 2), "")
    caption = "Schematic: the locations keep their order, but not their distances."
    return _to_scale(_in_cells(problem, cells, TILE_SHAPE, caption), problem.coordinates)


def _in_cells(problem: Cells, cells: lattice.Lattice, shape: float, caption: str) -> Floor:
    blocked = set(problem.blocked)
    sites = tuple(
        Location(name, Box(column * shape, row, shape, 1), column, row, name in blocked)
        for name, (column, row) in zip(problem.locations, cells.tolist(), strict=True)
    )
    columns, rows = (cells.max(axis=0) + 1).tolist()
    return Floor(columns * shape, rows, len(sites), sites, caption, caption)


def _to_scale(schematic: Floor, points: Floats) -> Floor:
    """The floor with its boxes at their true places and as large as can be, unless they would be specks."""
    across, down = (np.abs(axis[:, None] - axis)[np.triu_indices(len(points), 1)] for axis in points.T)
    depths = {shape: np.maximum(across / shape, down).min(initial=np.inf) for shape in (TILE_SHAPE, 1, 2)}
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
