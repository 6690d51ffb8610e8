"""From rectangles back to a tree, for today's layout and for plans that users bring."""

from collections.abc import Iterator

import numpy as np

from floorshift import Genome
from floorshift.layout import Floats, Ints
from floorshift_plugins.hall.slicing.tree import BESIDE, GRAINS


def trace(rectangles: Floats, floor: tuple[float, float], blanks: int, tolerance: float) -> Ints:
    """A layout for n × 4 rectangles, with NaN for the absent. It is exact for a full floor that is sliced.

    Rectangles that no cut can part are parted where they overlap least. The largest gaps become the blanks.
    """
    count, absent = len(rectangles), np.isnan(rectangles[:, 0])
    corners = np.stack([rectangles[:, :2], rectangles[:, :2] + rectangles[:, 2:]], axis=1)
    whole = np.array([(0.0, 0.0), floor])
    pieces = [*_pieces(corners, np.flatnonzero(~absent), whole, tolerance)] if not absent.all() else []
    gaps = np.array([gap for _, gap in pieces])
    kept = [place for place in np.argsort(-gaps, kind="stable")[:blanks].tolist() if gaps[place]]

    # A gap that is left out takes with it the cut that would have joined it on.
    layout, standing = [], list[bool]()
    for place, (item, gap) in enumerate(pieces):
        if gap:
            standing.append(place in kept)
            layout += [count + kept.index(place)] if place in kept else []
        elif item >= 0:
            standing.append(True)
            layout.append(item)
        else:
            both = standing.pop(), standing.pop()
            standing.append(any(both))
            layout += [item] * all(both)
    # These take no room, wherever they are.
    for leaf in (*np.flatnonzero(absent).tolist(), *range(count + len(kept), count + blanks)):
        layout += [leaf, BESIDE] if layout else [leaf]
    edges = np.full(blanks, GRAINS)
    edges[: len(kept)] = np.round(GRAINS * gaps[kept].cumsum() / gaps[kept].sum()) if kept else 0
    return np.array([*layout, *np.diff(edges, prepend=0)], np.int32)


def _pieces(corners: Floats, group: Genome, cell: Floats, tolerance: float) -> Iterator[tuple[int, float]]:
    """The group's tree in postfix order: each department or cut with 0, and each gap with its area."""
    bounds, cell = (corners[group, 0].min(axis=0), corners[group, 1].max(axis=0)), cell.copy()
    closing: list[tuple[int, float]] = []
    for axis, end in np.ndindex(2, 2):
        depth = (bounds[end][axis] - cell[end, axis]) * (1 - 2 * end)
        gap = float(depth * (cell[1, 1 - axis] - cell[0, 1 - axis]))
        if depth > tolerance and gap > 0:
            cell[end, axis] = bounds[end][axis]
            yield from [(0, gap)] * (1 - end)
            closing = [*[(0, gap)] * end, (BESIDE - axis, 0.0), *closing]
    if len(group) == 1:
        yield int(group[0]), 0.0
    else:
        axis, early, late = _parting(corners, group, tolerance)
        cells = cell.copy(), cell.copy()
        cells[0][1, axis] = cells[1][0, axis] = corners[early, 1, axis].max()
        yield from _pieces(corners, early, cells[0], tolerance)
        yield from _pieces(corners, late, cells[1], tolerance)
        yield BESIDE - axis, 0.0
    yield from closing


def _parting(corners: Floats, group: Genome, tolerance: float) -> tuple[int, Genome, Genome]:
    """The axis and the two sides of the cleanest cut. Of clean cuts it is the most even."""
    orders, overlaps = [], []
    for axis in range(2):
        order = group[np.argsort(corners[group, :, axis].sum(axis=1), kind="stable")]
        reach = np.maximum.accumulate(corners[order, 1, axis])
        start = np.minimum.accumulate(corners[order[::-1], 0, axis])[::-1]
        orders.append(order)
        overlaps.append(np.maximum(reach[:-1] - start[1:], 2 * tolerance))
    unevenness = np.abs(np.arange(1, len(group)) / len(group) - 0.5)
    axis, last = divmod(int((np.array(overlaps) + tolerance * unevenness).argmin()), len(group) - 1)
    return axis, orders[axis][: last + 1], orders[axis][last + 1 :]
