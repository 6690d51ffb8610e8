"""Lay the locations out in rows and columns, as near to where they are as leaves room for names."""

import math
from collections.abc import Iterator

import attrs
import numpy as np
from numpy.typing import NDArray

from floorshift.layout.cells.data import Cells
from floorshift.layout.fields import Floats
from floorshift.layout.floor import TILE_SHAPE, Box, Floor, Location

Lattice = NDArray[np.intp]
"""Locations × 2: the column and the row of each."""

_SAMPLE = 120
"""So many locations are enough to judge an arrangement by."""
_SPARSEST = 10
"""With more empty floor than this for each location, a drawing to scale leaves no room for names."""


def floor_of(problem: Cells) -> Floor:
    """The floor, with a box for each location."""
    if problem.coordinates is None:
        caption = "Schematic: only distances were given, so near locations are simply drawn near each other."
        return _in_cells(problem, _from_distances(problem.distances[0]), TILE_SHAPE, caption)
    cells = _from_coordinates(problem.coordinates)
    if problem.floor:
        shape = problem.floor.cell_width / problem.floor.cell_height
        return _in_cells(problem, cells, min(max(shape, TILE_SHAPE), 2), "")
    caption = "Schematic: the locations keep their order, but not their distances."
    return _to_scale(_in_cells(problem, cells, TILE_SHAPE, caption), problem.coordinates)


def _in_cells(problem: Cells, cells: Lattice, shape: float, caption: str) -> Floor:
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


def _from_coordinates(points: Floats) -> Lattice:
    """The points' own rows and columns if they stand in any, or else the nearest tidy arrangement."""
    ranks = np.column_stack([np.unique(axis, return_inverse=True)[1] for axis in points.T])
    if len(np.unique(ranks, axis=0)) == len(points) and np.prod(ranks.max(axis=0) + 1) <= 3 * len(points):
        return ranks
    width, height = np.ptp(points, axis=0)
    columns = round(math.sqrt(len(points) * width / height)) if height else len(points)
    return _packed(points, min(max(columns, 1), len(points)))


def _from_distances(distances: Floats) -> Lattice:
    """The arrangement, among a few likely ones, whose own distances agree best with these."""
    both_ways = (distances + distances.T) / 2
    np.fill_diagonal(both_ways, 0)
    sample = np.unique(np.linspace(0, len(distances) - 1, _SAMPLE).astype(int))
    wanted = both_ways[np.ix_(sample, sample)]

    def agreement(cells: Lattice) -> float:
        drawn = np.abs(cells[sample, None] - cells[sample]).sum(axis=2)
        cosine = (drawn * wanted).sum() / (np.linalg.norm(drawn) * np.linalg.norm(wanted) or 1)
        return round(float(cosine), 9)  # so that the first of equals wins on every machine

    return max(_arrangements(both_ways), key=agreement)


def _arrangements(distances: Floats) -> Iterator[Lattice]:
    count = len(distances)
    side = math.ceil(math.sqrt(count))
    widths = range(side, min(count, 2 * side + 2) + 1)
    # A distance chart is often a grid's, listed row by row.
    for columns in [*widths, *(width for width in range(2, count + 1) if count % width == 0)]:
        yield np.column_stack(np.divmod(np.arange(count), columns)[::-1])
    if count > 2:
        points = _classical_scaling(distances)
        for angle in np.radians(range(0, 180, 15)):
            turned = points @ [[np.cos(angle), -np.sin(angle)], [np.sin(angle), np.cos(angle)]]
            yield from (_packed(turned, columns) for columns in widths)


def _classical_scaling(distances: Floats) -> Floats:
    """Points in the plane with about these distances between them (Torgerson's method)."""
    squares = distances**2
    centred = squares - squares.mean(axis=0) - squares.mean(axis=1)[:, None] + squares.mean()
    values, vectors = np.linalg.eigh(-centred / 2)
    points: Floats = vectors[:, [-1, -2]] * np.sqrt(np.maximum(values[[-1, -2]], 0))
    return points


def _packed(points: Floats, columns: int) -> Lattice:
    """Deal the points into rows from the top down, and order each row from left to right."""
    place = np.arange(len(points))
    row = np.argsort(np.argsort(points[:, 1], kind="stable")) // columns
    cells = np.empty((len(points), 2), dtype=np.intp)
    cells[np.lexsort((points[:, 0], row))] = np.column_stack([place % columns, place // columns])
    return cells
