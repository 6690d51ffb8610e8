"""The floor that a vehicle needs for its trips, which must be kept clear, and the doors that it uses."""

import math
from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence
from itertools import pairwise

import attrs

from floorshift.layout.floor import Box, Point, Way

_DECIMALS, _NEAR = 9, 1e-9
"""Coordinates that agree this far are the same."""


@attrs.frozen
class Door:
    """A point where a way crosses a department's edge."""

    department: str
    at: Point
    outward: Point
    """A step of length 1, away from the department."""

    def beyond(self, distance: float) -> Point:
        """The point so far outside it."""
        return self.at[0] + distance * self.outward[0], self.at[1] + distance * self.outward[1]


@attrs.frozen
class Drive(Way):
    """A way with only what lies from its one door to its other."""

    leaves: Door
    arrives: Door


def drives_of(ways: Iterable[Way], boxes: Mapping[str, Box]) -> Iterator[Drive]:
    """The ways with loads, less what lies within their own two departments. Some have nothing left."""
    for way in (way for way in ways if way.legs and way.load):
        first, leaves = _way_out(way.source, boxes[way.source], way.legs[0])
        last, arrives = _way_out(way.target, boxes[way.target], way.legs[-1][::-1])
        if leaves and arrives:
            legs = [list(leg) for leg in way.legs]
            legs[0][:first] = [leaves.at]
            legs[-1][-last:] = [arrives.at]
            yield Drive(way.source, way.target, way.load, way.length, (*map(tuple, legs),), leaves, arrives)


def lanes_of(trips: Iterable[Drive], width: float) -> list[Box]:
    """What a square vehicle of this width sweeps, as few straight strips."""
    half = width / 2
    across: defaultdict[float, list[tuple[float, float]]] = defaultdict(list)
    down: defaultdict[float, list[tuple[float, float]]] = defaultdict(list)
    for trip in trips:
        centres = [list(leg) for leg in trip.legs]
        centres[0][0], centres[-1][-1] = trip.leaves.beyond(half), trip.arrives.beyond(half)
        for (x, y), (to_x, to_y) in (line for leg in centres for line in pairwise(map(_rounded, leg))):
            if abs(to_x - x) >= abs(to_y - y):
                across[y].append((min(x, to_x) - half, max(x, to_x) + half))
            else:
                down[x].append((min(y, to_y) - half, max(y, to_y) + half))
    strips = [Box(low, y - half, high - low, width) for y in across for low, high in _joined(across[y])]
    strips += [Box(x - half, low, width, high - low) for x in down for low, high in _joined(down[x])]
    return strips


def _is_outside(point: Point, box: Box) -> bool:
    x, y = point
    return max(box.x - x, x - box.right, box.y - y, y - box.bottom) > _NEAR


def _way_out(department: str, box: Box, points: Sequence[Point]) -> tuple[int, Door | None]:
    """The number of the first point past the box, and where the way crosses its edge, if it ever does."""
    if _is_outside(points[0], box):
        box = Box(*points[0], 0, 0)
    if not (first := next((n for n, point in enumerate(points) if _is_outside(point, box)), 0)):
        return 0, None
    (x, y), (to_x, to_y) = points[first - 1], points[first]
    length = math.hypot(to_x - x, to_y - y)
    across, down = (to_x - x) / length, (to_y - y) / length
    room = (box.right if across > 0 else box.x) - x, (box.bottom if down > 0 else box.y) - y
    reach = min(gap / step for gap, step in zip(room, (across, down), strict=True) if step)
    return first, Door(department, _rounded((x + reach * across, y + reach * down)), _rounded((across, down)))


def _rounded(point: Point) -> Point:
    return round(point[0], _DECIMALS), round(point[1], _DECIMALS)


def _joined(spans: Iterable[tuple[float, float]]) -> list[tuple[float, float]]:
    """The spans, with those that meet made into one."""
    joined: list[tuple[float, float]] = []
    for low, high in sorted(spans):
        if joined and low <= joined[-1][1]:
            joined[-1] = joined[-1][0], max(joined[-1][1], high)
        else:
            joined.append((low, high))
    return joined
