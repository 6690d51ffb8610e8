"""Route an arrow from one department to another, around the names of the rest where it can."""

import itertools
from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from floorshift.layout.fields import Floats
from floorshift.layout.floor import Box, Point

_STEPS = np.linspace(0, 1, 121)[:, None]
_BOWS = {0: 0, 0.25: 8, -0.25: 8, 0.5: 16, -0.5: 16, 0.75: 28, -0.75: 28}
"""How far an arrow's middle may swing aside, in departments' depths, and how much trouble that is worth."""
_SHORTEST, _DEEP = 12, 25
"""The pixels that an arrow needs, and the trouble that is worth starting it deep in its boxes."""


class Router:
    """Routes the arrows of one floor. Each keeps clear of the names, and of the arrows routed before it."""

    def __init__(self, names: Sequence[Box], bounds: Box, swing: float) -> None:
        self._names, self._bounds, self._swing = _edges(names), _edges([bounds]), swing
        self._taken = np.empty((0, 2))
        """Points along the arrows so far."""

    def route(self, source: Box, target: Box, width: float) -> Floats | None:
        """Points along the best way from the edge of one box to that of the other, if there is room."""
        best, least = None, np.inf
        for (bow, ugliness), deep in itertools.product(_BOWS.items(), (False, True)):
            # Between names that nearly touch, an arrow needs to start deeper in to be more than a blot.
            ends = (source.inset(source.width), target.inset(target.width)) if deep else (source, target)
            if (ugliness := ugliness + _DEEP * deep) < least and len(way := self._way(*ends, bow)) > 2:
                stubbiness = 6 * max(_SHORTEST - np.linalg.norm(way[-1] - way[0]), 0)
                if (trouble := ugliness + stubbiness + self._trouble(way, width)) < least:
                    best, least = way, trouble
        if best is not None:
            self._taken = np.concatenate([self._taken, best[::4]])
        return best

    def _way(self, source: Box, target: Box, bow: float) -> Floats:
        start, end = np.array(source.centre), np.array(target.centre)
        aside = _normals(np.array([start, end]))[0] * bow * self._swing
        points: Floats = start + _STEPS * (end - start) + 4 * _STEPS * (1 - _STEPS) * aside
        return points[~_inside(points, _edges([source, target]), 0)]

    def _trouble(self, way: Floats, width: float) -> float:
        """The weighted length of the way that is over a name, on another arrow or off the floor."""
        points = way[::2]
        shared = _inside(points, np.tile(self._taken, 2), width / 2 + 5)
        hiding, outside = (
            _inside(points, self._names, width / 2 - 1),
            ~_inside(points, self._bounds, -width / 2),
        )
        return float(np.mean(3 * hiding + shared + 30 * outside) * np.linalg.norm(way[-1] - way[0]))


def outline(way: Floats, width: float, two_way: bool) -> tuple[Point, ...]:
    """The outline of an arrow along the way, with a head at its end or at both."""
    along = np.concatenate([[0], np.cumsum(np.linalg.norm(np.diff(way, axis=0), axis=1))])
    head = min(5 + width, along[-1] / (2.4 if two_way else 1.5))
    straight = along[-1] - np.linalg.norm(way[-1] - way[0]) < 0.01
    corners = 2 if straight else min(8 + int(along[-1] / 30), 40)
    stops = np.linspace(head if two_way else 0, along[-1] - head, corners)
    spine = np.column_stack([np.interp(stops, along, axis) for axis in way.T])
    normals = _normals(spine)
    barb = width * 0.7 + 3

    def pointed(end: int, side: int) -> list[Floats]:
        return [spine[end] + side * barb * normals[end], way[end], spine[end] - side * barb * normals[end]]

    left, right = spine + normals * width / 2, spine - normals * width / 2
    points = [*left, *pointed(-1, 1), *right[::-1], *(pointed(0, -1) if two_way else [])]
    return tuple((float(x), float(y)) for x, y in points)


def _normals(points: Floats) -> Floats:
    """A unit vector at right angles to the line at each of its points."""
    across, down = np.gradient(points, axis=0).T
    normals: Floats = np.column_stack([down, -across]) / np.maximum(np.hypot(across, down), 1e-9)[:, None]
    return normals


def _edges(boxes: Sequence[Box]) -> Floats:
    return np.array([(box.x, box.y, box.right, box.bottom) for box in boxes]).reshape(-1, 4)


def _inside(points: Floats, edges: Floats, margin: float) -> NDArray[np.bool_]:
    """Which points are in any of the boxes, once these have grown by the margin."""
    near = (
        (edges[:, :2] - margin <= points.max(axis=0)) & (edges[:, 2:] + margin >= points.min(axis=0))
    ).all(1)
    (left, top), (right, bottom) = edges[near].T[:2] - margin, edges[near].T[2:] + margin
    x, y = points[:, :1], points[:, 1:]
    return np.asarray(((x >= left) & (x <= right) & (y >= top) & (y <= bottom)).any(axis=1))
