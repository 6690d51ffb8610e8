"""Draw what an open floor has besides its departments: walls, zones, aisles, obstacles and gates."""

import math
from collections.abc import Iterator, Sequence

from floorshift.drawing.pictures import lettering, shapes
from floorshift.drawing.pictures.lettering import ems
from floorshift.drawing.pictures.shapes import Shape, Strokes, Tile, Words
from floorshift.drawing.pictures.tiles import Scale, hatched
from floorshift.drawing.scene import Scene, Stand
from floorshift.drawing.wording import plain
from floorshift.drawing.wrapping import shortened
from floorshift.layout.floor import Box, Feature, Point

GATE_ROOM = 16
"""What a gate's name needs outside the wall."""
_SMALL = 10.5
_CHEVRON_EVERY = 64


def ground(scene: Scene, scale: Scale) -> Iterator[Shape]:
    """All that lies under the departments, from the bottom up."""
    floor = scene.floor
    walls = Box(0, 0, floor.width, floor.height)
    yield Tile(scale.exactly(walls).inset(-2), shapes.GROUND, shapes.MUTED, edge_width=2, radius=2)
    for zone in floor.having("zone"):
        yield patch(scale.exactly(zone.box), shapes.ZONE, f"Zone for {plain(zone.name)}")
    for margin in floor.having("margin"):
        yield patch(scale.exactly(margin.box), shapes.CLEAR, "Margin")
    for stand in scene.stands:
        if stand.clearance:
            yield patch(scale.exactly(stand.box.inset(-stand.clearance).within(walls)), shapes.CLEAR)
    for zone in floor.having("zone"):
        yield Tile(scale.exactly(zone.box), "none", shapes.ZONE_EDGE, radius=0, dashed=True)
    # All the edges and then all the surfaces, so that aisles run into each other.
    aisles = [(aisle, _strip(aisle, scale)) for aisle in floor.having("aisle")]
    yield from (patch(strip, shapes.AISLE_EDGE) for _, strip in aisles)
    for aisle, strip in aisles:
        across = (0, 1) if strip.width > strip.height else (1, 0)
        surface = Box(
            strip.x + across[0],
            strip.y + across[1],
            strip.width - 2 * across[0],
            strip.height - 2 * across[1],
        )
        yield patch(surface, shapes.AISLE, plain(aisle.name))
    for obstacle in floor.having("obstacle"):
        yield from _obstacle(obstacle, scale)


def signs(scene: Scene, scale: Scale) -> Iterator[Shape]:
    """All that lies over the flows: the way of each one-way aisle, the zones' names, points and gates."""
    for aisle in scene.floor.having("aisle"):
        if aisle.one_way and aisle.line:
            yield from chevrons(*map(scale.point, aisle.line))
    taken = [scale.exactly(stand.box) for stand in scene.stands]
    taken += [scale.exactly(feature.box) for feature in scene.floor.having("aisle", "obstacle")]
    for zone in scene.floor.having("zone"):
        yield from _zone_name(zone, scale, taken)
    for stand in scene.stands:
        if stand.is_gate:
            yield from _gate(stand, scene, scale)
        elif stand.points:
            name, (entry, exit_) = plain(stand.department), map(scale.point, stand.points)
            radius = min(4.5, scale.depth / 12)
            yield dot(entry, radius, shapes.PAPER, f"{name}: drop-off")
            yield dot(exit_, radius / 2.5 if entry == exit_ else radius, shapes.POINT, f"{name}: pick-up")


def patch(box: Box, colour: str, tip: str = "") -> Tile:
    """A rectangle with no edge."""
    return Tile(box, colour, "none", radius=0, tip=tip)


def dot(at: Point, radius: float, fill: str, tip: str = "") -> Tile:
    """The mark of a point: hollow where goods arrive, and full where they leave."""
    box = Box(at[0] - radius, at[1] - radius, 2 * radius, 2 * radius)
    return Tile(box, fill, shapes.POINT, 1.6, radius, tip=tip)


def chevrons(start: Point, end: Point) -> Iterator[Strokes]:
    """Marks along a line that point to its end. Each has a rim, to show on any ground."""
    length = math.dist(start, end)
    count = max(int(length / _CHEVRON_EVERY), 1)
    across, down = ((b - a) / length for a, b in zip(start, end, strict=True))
    ends = []
    for reach in ((number + 0.5) * length / count + 2 for number in range(count)):
        x, y = start[0] + across * reach, start[1] + down * reach
        ends += [((x - 4 * across + s * down, y - 4 * down - s * across), (x, y)) for s in (-3.5, 3.5)]
    yield Strokes(tuple(ends), shapes.PAPER, 3.4)
    yield Strokes(tuple(ends), shapes.NAVY, 1.4)


def _strip(aisle: Feature, scale: Scale) -> Box:
    """An aisle with no width is still shown."""
    box = scale.exactly(aisle.box)
    width, height = max(box.width, 3), max(box.height, 3)
    return Box(box.centre[0] - width / 2, box.centre[1] - height / 2, width, height)


def _obstacle(obstacle: Feature, scale: Scale) -> Iterator[Shape]:
    box, name = scale.exactly(obstacle.box), plain(obstacle.name)
    if min(box.width, box.height) < 18:
        yield patch(box, shapes.MUTED, name or "Obstacle")
        return
    yield from hatched(box, name or "Obstacle", radius=0)
    room = box.inset(3)
    if name and (label := lettering.label(name, 0, round(room.width), round(room.height), 12)).whole:
        yield from label.words(room, shapes.BLOCKED, shapes.MUTED)


def _zone_name(zone: Feature, scale: Scale, taken: Sequence[Box]) -> Iterator[Words]:
    """In a corner that nothing covers, if there is one."""
    box = scale.exactly(zone.box).inset(4)
    text = shortened(plain(zone.name), box.width / _SMALL, ems)
    width = ems(text) * _SMALL
    for x, y in ((x, y) for y in (box.y, box.bottom - _SMALL) for x in (box.x, box.right - width)):
        if text and not any(Box(x, y, width, _SMALL).overlaps(other) for other in taken):
            yield Words(x, y + 0.85 * _SMALL, text, _SMALL, shapes.ZONE_INK, halo=shapes.ZONE)
            return


def _gate(stand: Stand, scene: Scene, scale: Scale) -> Iterator[Shape]:
    """A gate in a wall has its name outside. Any other has it above."""
    floor, name = scene.floor, plain(stand.department)
    box, walls = scale.exactly(stand.box).inset(-4), scale.exactly(Box(0, 0, floor.width, floor.height))
    yield Tile(box, shapes.NAVY, shapes.PAPER, radius=1, tip=name)
    (x, y), upright = box.centre, box.x < walls.x or box.right > walls.right
    low, high = (walls.y, walls.bottom) if upright else (walls.x, walls.right)
    text = shortened(name, min(high - low, 220) / 11.5, ems)
    half = ems(text) * 11.5 / 2
    along = min(max(y if upright else x, low + half), high - half)
    if upright:
        x, y = (box.x - 5 if box.x < walls.x else box.right + 13), along
    else:
        x, y = along, (box.bottom + 13 if box.bottom > walls.bottom else box.y - 5)
    yield Words(x, y, text, 11.5, shapes.NAVY, True, "center", shapes.PAPER, upright)
