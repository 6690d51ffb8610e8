"""Arrange locations in rows and columns, so that those near each other stay near each other."""

import math
from collections.abc import Iterator

import numpy as np
from numpy.typing import NDArray

from floorshift.layout.fields import Floats

Lattice = NDArray[np.intp]
"""Locations × 2: the column and the row of each."""

_SAMPLE = 120
"""So many locations are enough to judge an arrangement by."""


def from_coordinates(points: Floats) -> Lattice:
    """The points' own rows and columns if they stand in any, or else the nearest tidy arrangement."""
    ranks = np.column_stack([np.unique(axis, return_inverse=True)[1] for axis in points.T])
    if len(np.unique(ranks, axis=0)) == len(points) and np.prod(ranks.max(axis=0) + 1) <= 3 * len(points):
        return ranks
    width, height = np.ptp(points, axis=0)
    columns = round(math.sqrt(len(points) * width / height)) if height else len(points)
    return _packed(points, min(max(columns, 1), len(points)))


def from_distances(distances: Floats) -> Lattice:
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
