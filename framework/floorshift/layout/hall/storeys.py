"""Several storeys as one sheet.

Files give a place as a storey, and x and y within it. In arrays and pictures the storeys lie side by side,
with a gap between them. So all that concerns overlaps, rooms and moves is as on one level, and only distances
need to know of the lifts.
"""

import math
from collections.abc import Iterable, Mapping
from functools import cached_property
from typing import Any

import attrs
import numpy as np

from floorshift.layout import fields
from floorshift.layout.errors import InputError
from floorshift.layout.fields import Floats
from floorshift.layout.hall import rectangles
from floorshift.layout.hall.rectangles import SIDES, Indices

_GAP = 0.25
"""Between two storeys, as a share of the longer side."""
_WIDE = 1.5
"""Storeys that are wider than so many times their height lie one below the other."""
_DIGITS = 13
"""A length keeps so many on its way to the sheet and back."""


@attrs.frozen(eq=False)
class Stack:
    """The storeys of a building, and its lifts. With no `names` there is one level."""

    names: tuple[str, ...]
    sides: Floats
    """The width and height of each."""
    lifts: Floats
    """Lifts × (x, y): their centres within a storey."""
    rides: Floats
    """For each lift, the distance that one storey adds."""

    @property
    def count(self) -> int:
        """The number of levels."""
        return len(self.names) or 1

    @cached_property
    def gap(self) -> float:
        """The room between two storeys on the sheet."""
        return _GAP * float(self.sides.max())

    @cached_property
    def axis(self) -> int:
        """The axis along which they lie."""
        return int(self.sides[0] > _WIDE * self.sides[1])

    @cached_property
    def pitch(self) -> float:
        """How far it is from one storey's origin to the next."""
        return float(self.sides[self.axis]) + self.gap

    @cached_property
    def origins(self) -> Floats:
        """Storeys × (x, y): where the top left corner of each is."""
        return np.outer(np.arange(self.count), self.pitch * np.eye(2)[self.axis])

    @cached_property
    def outlines(self) -> Floats:
        """The rectangle of each storey."""
        return np.hstack([self.origins, np.tile(self.sides, (self.count, 1))])

    @property
    def extent(self) -> Floats:
        """The width and height of the sheet."""
        return np.asarray(self.origins[-1] + self.sides)

    @property
    def landings(self) -> Floats:
        """Storeys × lifts × (x, y): the lifts' centres on the sheet."""
        return self.origins[:, None] + self.lifts

    def between(self, thickness: float) -> Floats:
        """A wall so thick in the middle of each gap."""
        walls = self.outlines[1:].copy()
        walls[:, self.axis] -= (self.gap + thickness) / 2
        walls[:, 2 + self.axis] = thickness
        return walls

    def storey_of(self, points: Floats) -> Indices:
        """The number of the storey on which each point is."""
        along = np.nan_to_num(points[..., self.axis]) + self.gap / 2
        return np.asarray(np.clip(along // self.pitch, 0, self.count - 1), np.intp)

    def local(self, boxes: Floats) -> Floats:
        """Rectangles on the sheet, each as it is within its storey."""
        if self.count == 1:
            return boxes
        corners = boxes[..., :2] - self.origins[self.storey_of(rectangles.centres(boxes))]
        decimals = _DIGITS - math.ceil(math.log10(self.extent.max()))
        return np.concatenate([corners.round(decimals) + 0.0, boxes[..., 2:]], axis=-1)

    def direct(self, metric: str, starts: Floats, ends: Floats) -> Floats:
        """The distance from each start to its end with nothing in the way, by the best lift if need be."""

        def length(offsets: Floats) -> Floats:
            return np.asarray(np.linalg.norm(offsets, 2 if metric == "euclidean" else 1, axis=-1))

        if self.count == 1:
            return length(starts - ends)
        here, there = self.storey_of(starts), self.storey_of(ends)
        by_lifts = [
            length(starts - landings[here]) + ride * np.abs(here - there) + length(ends - landings[there])
            for landings, ride in zip(self.landings.swapaxes(0, 1), self.rides, strict=True)
        ]
        return np.where(here == there, length(starts - ends), np.min(by_lifts, axis=0))

    def checked(self, key: str, given: Mapping[str, Any], points: Iterable[Floats] = ()) -> dict[str, str]:
        """The `storey` of something that is given, if it has one. It stands at these points."""
        reach = self.gap / 2 if self.count > 1 else math.inf
        for point in points:
            if np.abs(point - np.clip(point, 0, self.sides)).max() >= reach:
                raise InputError(
                    f'"{key}" is at ({point[0]:g}, {point[1]:g}), far outside the walls. '
                    "Give x and y from the top left of its own storey."
                )
        if given.get("storey") is None:
            return {}
        if not self.names:
            raise InputError(f'"{key}" has a storey, but the floor has none. Give "floor.storeys".')
        return {"storey": fields.member(f"{key}.storey", given["storey"], self.names, "storey")}

    def placed(self, entries: Iterable[Mapping[str, Any]]) -> Floats:
        """Checked rectangles on the sheet. One that names no storey is on the first."""
        boxes = rectangles.stacked(entries := list(entries))
        if self.count == 1:
            return boxes
        storeys = [self.names.index(one.get("storey", self.names[0])) for one in entries]
        return rectangles.sealed(boxes + np.pad(self.origins[storeys], [(0, 0), (0, 2)]))

    def spread(self, fixtures: Iterable[Mapping[str, Any]]) -> Floats:
        """The same for parts of the building. One that names no storey is on all."""
        if self.count == 1:
            return rectangles.stacked(list(fixtures))
        surroundings = rectangles.grown(self.outlines, self.gap / 2)
        repeated = [(one, number) for one in fixtures for number in self.storeys_with(one)]
        boxes = self.placed({**one, "storey": self.names[number]} for one, number in repeated)
        return rectangles.common(boxes, surroundings[[number for _, number in repeated]])

    def storeys_with(self, fixture: Mapping[str, Any]) -> Iterable[int]:
        """The numbers of the storeys that have this part of the building."""
        return [self.names.index(fixture["storey"])] if "storey" in fixture else range(self.count)

    def entry(self, box: Floats) -> dict[str, Any]:
        """A rectangle on the sheet as a file has it."""
        sides: dict[str, Any] = dict(zip(SIDES, self.local(box).tolist(), strict=True))
        return sides | {"storey": self.name_at(box)} if self.names else sides

    def name_at(self, box: Floats) -> str:
        """The storey on which a rectangle is."""
        return self.names[self.storey_of(rectangles.centres(box))]

    def describe(self, box: Floats, turn: int = 0) -> str:
        """A rectangle on the sheet in a few words."""
        x, y, width, height = (f"{round(side, 2) + 0:g}" for side in self.local(box).tolist())
        words = f"{width} × {height} at ({x}, {y})" if box[2] or box[3] else f"({x}, {y})"
        words += f" on {self.name_at(box)}" if self.names else ""
        return f"{words}, turned {90 * turn}°" if turn else words
