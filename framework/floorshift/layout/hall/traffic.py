"""What each stretch of floor carries, when the flows take their ways."""

import math
from collections import defaultdict
from collections.abc import Iterable, Iterator
from itertools import groupby, pairwise

import numpy as np

from floorshift.layout.fields import Floats
from floorshift.layout.floor import Point, Stretch, Way
from floorshift.layout.hall.building import Hall

_DECIMALS = 9


def legs(hall: Hall, way: Floats) -> tuple[tuple[Point, ...], ...]:
    """The corners of a way on each storey that it passes, in turn."""
    rides = np.flatnonzero(np.diff(hall.stack.storey_of(way))) + 1
    return tuple(_corners(leg) for leg in np.split(way, rides) if len(leg))


def _corners(way: Floats) -> tuple[Point, ...]:
    """The ends of a way, and the places where it turns."""
    kept: list[Point] = []
    for x, y in (way.round(_DECIMALS) + 0.0).tolist():
        if kept[1:] and _is_on_the_way(kept[-2], kept[-1], (x, y)):
            kept.pop()
        if kept[-1:] != [(x, y)]:
            kept.append((x, y))
    return tuple(kept)


def stretches(hall: Hall, ways: Iterable[Way]) -> Iterator[Stretch]:
    """The ways laid over each other, and cut wherever the load or the aisle changes."""
    along: dict[tuple[int, float], list[tuple[float, float, float]]] = defaultdict(list)
    aslant: dict[tuple[Point, Point], float] = defaultdict(float)
    for way in ways:
        for ends in (ends for leg in way.legs for ends in pairwise(leg)):
            start, end = sorted(ends)
            if start[0] == end[0] or start[1] == end[1]:
                axis = int(start[0] == end[0])
                along[axis, start[1 - axis]].append((start[axis], end[axis], way.load))
            else:
                aslant[start, end] += way.load
    for (axis, level), spans in along.items():
        yield from _on_one_line(hall, axis, level, np.array(spans))
    yield from (Stretch(start, end, load) for (start, end), load in aslant.items())


def _is_on_the_way(start: Point, middle: Point, end: Point) -> bool:
    return math.isclose(
        math.dist(start, middle) + math.dist(middle, end), math.dist(start, end), rel_tol=1e-14
    )


def _on_one_line(hall: Hall, axis: int, level: float, spans: Floats) -> Iterator[Stretch]:
    """Each span is its least and its greatest coordinate along the axis, and a load."""
    aisles = list(_aisles_on(hall, axis, level))
    cuts = np.unique([*spans[:, :2].ravel(), *(at for low, high, _ in aisles for at in (low, high))])
    loads = ((spans[:, 0] <= cuts[:-1, None]) & (spans[:, 1] >= cuts[1:, None])) @ spans[:, 2]
    pieces = list(pairwise(cuts.tolist()))
    names = [next((name for low, high, name in aisles if low <= a and b <= high), "") for a, b in pieces]

    def point(at: float) -> Point:
        return (level, at) if axis else (at, level)

    for (load, name), group in groupby(zip(loads.tolist(), names, pieces, strict=True), lambda one: one[:2]):
        run = [piece for _, _, piece in group]
        if load:
            yield Stretch(point(run[0][0]), point(run[-1][1]), load, name)


def _aisles_on(hall: Hall, axis: int, level: float) -> Iterator[tuple[float, float, str]]:
    """The extent and the name of each aisle that trips follow along this line."""
    if hall.metric == "aisles" and hall.network:
        low, high = hall.network.low.round(_DECIMALS), hall.network.high.round(_DECIMALS)
        for aisle in np.flatnonzero((low[:, 1 - axis] == level) & (high[:, 1 - axis] == level)):
            yield low[aisle, axis], high[aisle, axis], hall.aisle_names[aisle]
