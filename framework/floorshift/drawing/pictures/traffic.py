"""Draw the flows along the aisles: a band as wide as its load, and a figure where each aisle is busiest."""

import math
from collections.abc import Iterable, Iterator, Sequence

from floorshift.drawing.loads import aisle_loads
from floorshift.drawing.pictures import shapes
from floorshift.drawing.pictures.lettering import ems
from floorshift.drawing.pictures.shapes import Arrow, Shape, Tile, Words
from floorshift.drawing.pictures.tiles import Scale
from floorshift.drawing.wording import plain
from floorshift.layout.floor import Box, Floor, Point, Stretch
from floorshift.layout.pricing import figure

_THINNEST, _THICKEST = 1.2, 16
_FIGURE = 10
_SEAM = 0.6
"""Bands in line overlap by this much, or a hair of the floor would show between them."""


def bands(traffic: Iterable[Stretch], floor: Floor, scale: Scale, heaviest: float) -> Iterator[Arrow]:
    """A band for each stretch. The legs between departments and aisles are fainter than the aisles' own."""
    widths = [min(aisle.box.width, aisle.box.height) * scale.pixels for aisle in floor.having("aisle")]
    growth = (min(max(0.6 * min(widths, default=0), 7), _THICKEST) - _THINNEST) / (heaviest or 1)
    drawn = [
        (one, scale.point(one.start), scale.point(one.end), _THINNEST + growth * one.load) for one in traffic
    ]
    # To fill a corner, a band runs on to the far side of the one that it meets.
    reach: dict[tuple[Point, bool], float] = {}
    for _, start, end, width in (one for one in drawn if one[0].aisle):
        for key in ((start, start[0] == end[0]), (end, start[0] == end[0])):
            reach[key] = max(reach.get(key, 0), width / 2)
    for stretch, start, end, width in drawn:
        tip = f"{plain(stretch.aisle) or 'To or from the aisle'}: {figure(stretch.load)}"
        if stretch.aisle:
            before, beyond = (reach.get((at, start[0] != end[0]), _SEAM) for at in (start, end))
            yield Arrow(_band(start, end, width, before, beyond), shapes.TRAFFIC, 1, tip)
        else:
            yield Arrow(_band(start, end, width, 0, 0), shapes.TRAFFIC, 0.75, tip)


def figures(traffic: Sequence[Stretch], scale: Scale) -> Iterator[Shape]:
    """Each aisle's highest load, unless that would cover the figure of a busier one."""
    taken: list[Box] = []
    for load in aisle_loads(traffic):
        (x, y), text = scale.point(load.middle), load.figure
        width = ems(text) * _FIGURE + 8
        box = Box(x - width / 2, y - 7, width, 14)
        if not any(box.overlaps(other) for other in taken):
            taken.append(box)
            yield Tile(box, shapes.NAVY, shapes.PAPER, radius=7, tip=f"{plain(load.aisle)}: {text}")
            yield Words(box.centre[0], box.y + 10.6, text, _FIGURE, shapes.PAPER, True, "center")


def _band(start: Point, end: Point, width: float, before: float, beyond: float) -> tuple[Point, ...]:
    """The corners of a band that runs so far before its start and beyond its end."""
    across, down = ((b - a) / (math.dist(start, end) or 1) for a, b in zip(start, end, strict=True))
    return tuple(
        (x + ahead * across + aside * down, y + ahead * down - aside * across)
        for (x, y), ahead, aside in (
            (start, -before, width / 2),
            (end, beyond, width / 2),
            (end, beyond, -width / 2),
            (start, -before, -width / 2),
        )
    )
