"""Where a department may stand by the rules, but could never be reached, or would bar an aisle."""

from collections.abc import Callable

import numpy as np
from numpy.typing import NDArray

from floorshift.layout import Floats, HallProblem
from floorshift.layout.kernels import clock, free_of

DIRECTIONS = np.array([[-1.0, 0], [0, -1], [1, 0], [0, 1]])


def usable_rooms(problem: HallProblem) -> Callable[[Floats], Floats]:
    """A function that takes such places out of some rooms."""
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
        joins = network.first_met(np.tile(landing, (4, 1)), DIRECTIONS, problem.tolerance(0))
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
