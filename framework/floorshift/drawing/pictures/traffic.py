"""Draw the trips as they are driven: bands as wide as their loads, the doors, and what is cut off."""

import math
from collections import defaultdict
from collections.abc import Iterable, Iterator

from floorshift.drawing.lanes import Door
from floorshift.drawing.loads import labelled, short_figure
from floorshift.drawing.pictures import shapes
from floorshift.drawing.pictures.lettering import ems
from floorshift.drawing.pictures.shapes import Arrow, Shape, Strokes, Tile, Words
from floorshift.drawing.pictures.tiles import Scale
from floorshift.drawing.scene import Scene
from floorshift.drawing.wording import plain
from floorshift.layout.floor import Box, Floor, Point
from floorshift.layout.pricing import figure

_THINNEST = 1.2
_THICKEST, _THICKEST_IN_BLOCKS = (7, 16), (7, 11)
"""The least and the most that the heaviest band may measure, in pixels."""
_FILL = 0.6
"""The share of the narrowest aisle or lane that the heaviest band takes."""
_FIGURE, _FIGURES_APART = 10, 72
_SEAM = 0.6
"""Bands in line overlap by this much, or a hair of the floor would show between them."""
_STRONG, _FAINT = 0.8, 0.35
"""The opacities of bands that cross departments."""
_LIGHT = 0.15
"""A band under this share of the heaviest is faint there, or it would be taken for a department's edge."""
_DOOR, _BADGE = 4.0, 7
"""Half the width of those marks."""
_MOST_STRANDED = 30


def bands(scene: Scene, scale: Scale, heaviest: float) -> Iterator[Arrow]:
    """A band for each stretch. One with the load `heaviest` is the widest."""
    growth = (_thickest(scene.floor, scale) - _THINNEST) / (heaviest or 1)
    drawn = [
        (one, scale.point(one.start), scale.point(one.end), _THINNEST + growth * one.load)
        for one in sorted(scene.traffic, key=lambda one: one.load)
    ]
    # To fill a corner, a band runs on to the far side of the one that it meets.
    reach: dict[tuple[Point, bool], float] = {}
    for _, start, end, width in drawn:
        for key in ((start, start[0] == end[0]), (end, start[0] == end[0])):
            reach[key] = max(reach.get(key, 0), width / 2)
    for stretch, start, end, width in drawn:
        before, beyond = (reach.get((at, start[0] != end[0]), _SEAM) for at in (start, end))
        tip = f"{plain(stretch.aisle) or 'Load'}: {figure(stretch.load)}"
        over_departments = _FAINT if stretch.load < _LIGHT * heaviest else _STRONG
        opacity = over_departments if scene.floor.in_blocks else 1
        yield Arrow(_band(start, end, width, before, beyond), shapes.TRAFFIC, opacity, tip)


def figures(scene: Scene, scale: Scale) -> Iterator[Shape]:
    """The loads, written on the heaviest stretches as far as there is room."""
    for point, stretch in labelled(scene, _FIGURES_APART / scale.pixels):
        (x, y), text = scale.point(point), short_figure(stretch.load)
        width = ems(text) * _FIGURE + 8
        tip = f"{plain(stretch.aisle) or 'Load'}: {text}"
        yield Tile(Box(x - width / 2, y - 7, width, 14), shapes.NAVY, shapes.PAPER, radius=7, tip=tip)
        yield Words(x, y + 3.6, text, _FIGURE, shapes.PAPER, True, "center")


def doors(scene: Scene, scale: Scale) -> Iterator[Arrow]:
    """A head at each door in use, which points the way that goods pass. Points have marks of their own.

    A block layout has no doors, so there a head shows only where a trip arrives.
    """
    leaving, arriving = defaultdict[Door, float](float), defaultdict[Door, float](float)
    for drive in scene.drives:
        if not scene.floor.in_blocks:
            leaving[drive.leaves] += drive.load
        arriving[drive.arrives] += drive.load
    gates = {stand.department for stand in scene.stands if stand.is_gate}
    dots = {point for stand in scene.stands for point in stand.points or ()}
    for loads, sense, word in ((leaving, 1, "out"), (arriving, -1, "in")):
        for door, load in loads.items():
            if door.department not in gates and door.at not in dots:
                heading = sense * door.outward[0], sense * door.outward[1]
                tip = f"{plain(door.department)}: {figure(load)} {word}"
                yield door_mark(scale.point(door.at), heading, tip)


def door_mark(at: Point, heading: Point, tip: str = "") -> Arrow:
    """A triangle with its base on the edge, so that a door that is used both ways gets a diamond."""
    (x, y), (across, down) = at, (_DOOR * step for step in heading)
    corners = (x - down, y + across), (x + 1.3 * across, y + 1.3 * down), (x + down, y - across)
    return Arrow(corners, shapes.NAVY, 1, tip)


def stranded(scene: Scene, scale: Scale) -> Iterator[Strokes]:
    """A broken line for each of the heaviest flows that have no way."""
    ends = [scene.boxes[way.source].towards(scene.boxes[way.target]) for way in scene.stranded]
    if ends:
        yield no_way((scale.point(start), scale.point(end)) for start, end in ends[:_MOST_STRANDED])


def no_way(ends: Iterable[tuple[Point, Point]]) -> Strokes:
    """The mark of flows that have no way."""
    return Strokes(tuple(ends), shapes.CUT_OFF, 1.5, dashed=True)


def cut_off(box: Box, tip: str = "") -> tuple[Shape, ...]:
    """A red edge, and a no-entry sign on the corner, which outlasts a printer with no colour."""
    x, y = box.right - min(_BADGE, box.width / 4), box.y + min(_BADGE, box.height / 4)
    sign = Box(x, y, 0, 0).inset(-_BADGE)
    return (
        Tile(box, "none", shapes.CUT_OFF, 2.5, radius=1),
        Tile(sign, shapes.CUT_OFF, shapes.PAPER, radius=_BADGE, tip=tip),
        Strokes((((x - _BADGE / 2, y), (x + _BADGE / 2, y)),), shapes.PAPER, 2.4),
    )


def _thickest(floor: Floor, scale: Scale) -> float:
    aisles = [min(aisle.box.width, aisle.box.height) for aisle in floor.having("aisle")]
    narrowest = min(aisles, default=floor.path_width or math.inf)
    least, most = _THICKEST_IN_BLOCKS if floor.in_blocks else _THICKEST
    return min(max(_FILL * narrowest * scale.pixels, least), most)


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
