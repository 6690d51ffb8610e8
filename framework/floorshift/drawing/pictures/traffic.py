"""Draw the trips as they are driven: bands as wide as their loads, the doors, and what is cut off."""

import math
from collections.abc import Iterable, Iterator

from floorshift.drawing.pictures import shapes
from floorshift.drawing.pictures.lettering import ems
from floorshift.drawing.pictures.shapes import Arrow, Shape, Strokes, Tile, Words, disc, mark
from floorshift.drawing.pictures.tiles import Scale
from floorshift.drawing.scene import Scene
from floorshift.drawing.wording import plain, short_figure
from floorshift.layout.floor import Box, Point
from floorshift.layout.pricing import figure

_THINNEST = 1.2
_THICKEST, _THICKEST_IN_BLOCKS = (7, 16), (7, 11)
"""The least and the most that the heaviest band may measure, in pixels."""
_FILL = 0.6
"""The share of the narrowest aisle or lane that the heaviest band takes."""
_FIGURE, _FIGURES_APART = 10, 72
_LIGHT, _FAINT = 0.15, 0.35
"""Over departments, a band under this share of the heaviest is so faint, or it would be taken for an edge."""
_DOOR, _BADGE = 4.0, 7
"""Half the width of those marks."""
_MOST_STRANDED = 30


def bands(scene: Scene, scale: Scale, heaviest: float) -> Iterator[Arrow]:
    """A band for each stretch, which runs on to fill a corner. One with the load `heaviest` is the widest."""
    floor = scene.floor
    aisles = [min(aisle.box.width, aisle.box.height) for aisle in floor.having("aisle")]
    least, most = _THICKEST_IN_BLOCKS if floor.in_blocks else _THICKEST
    thickest = min(max(_FILL * min(aisles, default=floor.path_width or math.inf) * scale.pixels, least), most)
    for stretch in sorted(scene.traffic, key=lambda one: one.load):
        start, end = complex(*scale.point(stretch.start)), complex(*scale.point(stretch.end))
        width = _THINNEST + (thickest - _THINNEST) * stretch.load / heaviest
        ahead = (end - start) / (abs(end - start) or 1) * width / 2
        corners = (
            start - ahead * (1 + 1j),
            end + ahead * (1 - 1j),
            end + ahead * (1 + 1j),
            start - ahead * (1 - 1j),
        )
        opacity = _FAINT if floor.in_blocks and stretch.load < _LIGHT * heaviest else 1
        tip = f"{plain(stretch.aisle) or 'Load'}: {figure(stretch.load)}"
        yield Arrow(tuple((corner.real, corner.imag) for corner in corners), shapes.TRAFFIC, opacity, tip)


def figures(scene: Scene, scale: Scale) -> Iterator[Shape]:
    """The loads, written on the heaviest stretches as far as there is room."""
    for point, stretch in scene.labelled(_FIGURES_APART / scale.pixels):
        (x, y), text = scale.point(point), short_figure(stretch.load)
        width = ems(text) * _FIGURE + 8
        yield Tile(Box(x - width / 2, y - 7, width, 14), shapes.NAVY, shapes.PAPER, radius=7)
        yield Words(x, y + 3.6, text, _FIGURE, shapes.PAPER, True, "center")


def doors(scene: Scene, scale: Scale) -> Iterator[Arrow]:
    """A head at each door in use, which points the way that goods pass."""
    for (door, way), load in scene.doors.items():
        heading = door.outward if way == "out" else (-door.outward[0], -door.outward[1])
        yield door_mark(scale.point(door.at), heading, f"{plain(door.department)}: {figure(load)} {way}")


def door_mark(at: Point, heading: Point, tip: str = "") -> Arrow:
    """A triangle with its base on the edge, so that a door that is used both ways gets a diamond."""
    (x, y), (across, down) = at, (_DOOR * step for step in heading)
    corners = (x - down, y + across), (x + 1.3 * across, y + 1.3 * down), (x + down, y - across)
    return Arrow(corners, shapes.NAVY, 1, tip)


def stranded(scene: Scene, scale: Scale) -> Iterator[Strokes]:
    """A broken line for each of the heaviest flows that have no way."""
    if ends := [scene.boxes[way.source].towards(scene.boxes[way.target]) for way in scene.stranded]:
        yield no_way((scale.point(start), scale.point(end)) for start, end in ends[:_MOST_STRANDED])


def no_way(ends: Iterable[tuple[Point, Point]]) -> Strokes:
    """The mark of flows that have no way."""
    return Strokes(tuple(ends), shapes.CUT_OFF, 1.5, dashed=True)


def cut_off(box: Box, tip: str = "") -> tuple[Shape, ...]:
    """A red edge, and a no-entry sign on the corner, which outlasts a printer with no colour."""
    x, y = box.right - min(_BADGE, box.width / 4), box.y + min(_BADGE, box.height / 4)
    return (
        mark("cut off", box),
        disc((x, y), _BADGE, shapes.CUT_OFF, shapes.PAPER, 1, tip),
        Strokes((((x - _BADGE / 2, y), (x + _BADGE / 2, y)),), shapes.PAPER, 2.4),
    )
