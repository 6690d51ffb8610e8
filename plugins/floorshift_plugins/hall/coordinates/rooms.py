"""The rooms that the search uses, and a grid in which it finds those near a place."""

from collections.abc import Callable, Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from floorshift.layout import Floats, HallProblem, Ints
from floorshift.layout.kernels import OUTWARD, clock, free_of, inlined, signed, unsigned
from floorshift_plugins.hall.coordinates.records import Record

_ROOMS_PER_CELL = 32


class RoomGrid(NamedTuple):
    """The floor cut into cells. Columns that are out of line make ten times as many rooms."""

    cells: Ints
    """For each distinct set of rooms and each cell, the range of those that reach into it."""
    across: int
    """The cells along each side."""
    per_x: float
    per_y: float
    """Cells to a unit of length."""


def gridded(sets: Sequence[Floats], extent: Floats) -> tuple[Floats, NDArray[np.intp], RoomGrid]:
    """The edges of these sets of rooms, then those of each cell's; where each set begins; the grid."""
    edges = [np.hstack([rooms[:, :2], rooms[:, :2] + rooms[:, 2:]]) for rooms in sets]
    starts = np.cumsum([0, *map(len, edges)])
    across = max(int(np.sqrt(np.diff(starts).max() / _ROOMS_PER_CELL)), 1)
    lines, counts = np.linspace(0, extent, across + 1)[..., None], []
    for own in edges.copy():
        reaches = (own.T[:2] <= lines[1:]) & (own.T[2:] >= lines[:-1])
        within = (reaches[:, None, 0] & reaches[:, 1]).reshape(across**2, -1)
        edges.append(own[np.nonzero(within)[1]])
        counts.extend(within.sum(axis=1))
    ends = starts[-1] + np.cumsum(counts)
    cells = np.column_stack([ends - counts, ends]).astype(np.int32)
    return np.vstack(edges), starts, RoomGrid(cells, across, *(across / extent).tolist())


@inlined
def rooms_near(grid: RoomGrid, facts: Record, x: float, y: float) -> tuple[int, int]:
    """A range of a department's rooms that has all those in which a point lies."""
    column = signed(min(max(x * grid.per_x, 0.0), grid.across - 1.0))
    row = signed(min(max(y * grid.per_y, 0.0), grid.across - 1.0))
    cell = unsigned(facts.first_cell + column * grid.across + row)
    return grid.cells[cell, 0], grid.cells[cell, 1]


def usable_rooms(problem: HallProblem) -> Callable[[Floats], Floats]:
    """A function that takes out of some rooms the places that cannot be reached, or would bar an aisle."""
    if problem.travel.is_direct:
        return lambda rooms: rooms
    if problem.floor.metric == "aisles":
        swept = _swept(problem)
        return lambda rooms: free_of(rooms, swept, problem.tolerance())
    is_within_reach = _main_part(problem)
    return lambda rooms: rooms[is_within_reach(rooms[:, :2] + rooms[:, 2:] / 2)]


def _swept(problem: HallProblem) -> Floats:
    """What the vehicle covers along each centre line, short of dead ends, and from there to each lift."""
    network, half = problem.floor.network, problem.floor.vehicle_width / 2
    assert network
    ends = np.array([network.low, network.high])
    lines_there = (
        ((ends[:, :, None] >= network.low) & (ends[:, :, None] <= network.high)).all(axis=3).sum(axis=2)
    )
    before, beyond = half * ((lines_there[..., None] > 1) | (network.low == network.high))
    swept = [np.hstack([network.low - before, network.high - network.low + before + beyond])]
    for landing in problem.floor.stack.landings.reshape(-1, 2):
        joins = network.first_met(np.tile(landing, (4, 1)), OUTWARD, problem.tolerance(0))
        if not np.isnan(offsets := joins - landing).all():
            offset = offsets[np.nanargmin(np.abs(offsets).sum(axis=1))]
            swept.append(np.hstack([landing + np.minimum(offset, 0) - half, np.abs(offset) + 2 * half]))
    return np.vstack(swept)


def _main_part(problem: HallProblem) -> Callable[[Floats], NDArray[np.bool_]]:
    """A test of places. If obstacles divide the floor, all must stand where the fixed departments do."""
    with clock.stopped():
        from scipy import ndimage

    floor = problem.floor
    sides, hair = floor.stack.extent, problem.tolerance(0)
    low = np.clip(floor.solids[:, :2] - hair, 0, sides)
    high = np.clip(floor.solids[:, :2] + floor.solids[:, 2:] + hair, 0, sides)
    xs, ys = (np.unique([0, sides[axis], *low[:, axis], *high[:, axis]]) for axis in range(2))
    is_free = np.ones((len(xs) - 1, len(ys) - 1), bool)
    for (left, top), (right, bottom) in zip(low, high, strict=True):
        is_free[slice(*xs.searchsorted([left, right])), slice(*ys.searchsorted([top, bottom]))] = False
    parts, _ = ndimage.label(is_free)

    def part_of(places: Floats) -> NDArray[np.intp]:
        return np.asarray(parts[xs[1:-1].searchsorted(places[:, 0]), ys[1:-1].searchsorted(places[:, 1])])

    for landings in floor.stack.landings.swapaxes(0, 1):
        joined = part_of(landings)[part_of(landings) > 0]
        parts[np.isin(parts, joined)] = joined.max(initial=0)
    fixed = problem.fixed_rectangles[~np.isnan(problem.fixed_rectangles[:, 0])]
    areas = np.bincount(parts[is_free], np.outer(np.diff(xs), np.diff(ys))[is_free], minlength=1)
    settled = np.bincount(part_of(fixed[:, :2] + fixed[:, 2:] / 2), minlength=len(areas)) * (areas > 0)
    main = np.lexsort([areas, settled])[-1]
    return lambda places: part_of(places) == main
