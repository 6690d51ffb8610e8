"""Draw what an open floor has besides its departments: walls, rulers, zones, aisles, obstacles, gates."""

import itertools
import math
from collections.abc import Iterable, Iterator, Sequence

from floorshift.drawing.pictures import lettering, shapes
from floorshift.drawing.pictures.lettering import ems
from floorshift.drawing.pictures.shapes import Shape, Strokes, Tile, Words, disc, patch
from floorshift.drawing.pictures.tiles import Scale, hatched
from floorshift.drawing.scene import Scene, Stand
from floorshift.drawing.wording import plain, shortened
from floorshift.layout.floor import Box, Feature, Floor, Point

RIM = 17
"""What the rulers and the gates' names need outside the walls."""
_SMALL, _RULER, _STOREY = 10.5, shapes.SMALLEST_LETTERS, 13
_CHEVRON_EVERY = 64


def ground(floor: Floor, scale: Scale, clearances: Iterable[Box], lanes: Iterable[Box]) -> Iterator[Shape]:
    """All that lies under the departments, from the bottom up."""
    for walls in map(scale.exactly, floor.outlines):
        yield Tile(walls.inset(-1.5), shapes.GROUND, shapes.MUTED, edge_width=3, radius=0)
    for zone in floor.having("zone"):
        yield patch(scale.exactly(zone.box), shapes.ZONE, f"Zone for {plain(zone.name)}")
    for margin in floor.having("margin"):
        yield patch(scale.exactly(margin.box), shapes.CLEAR, "Margin")
    yield from (patch(box.within(_walls(floor, scale, box)), shapes.CLEAR) for box in clearances)
    # All the edges and then all the surfaces, so that aisles and lanes run into each other.
    paths = [scale.exactly(lane) for lane in lanes]
    yield from (patch(path, shapes.AISLE_EDGE) for path in paths)
    aisles = [(aisle, _strip(aisle, scale)) for aisle in floor.having("aisle")]
    yield from (patch(strip, shapes.AISLE_EDGE) for _, strip in aisles)
    yield from (patch(path.inset(1), shapes.LANE, "Lane") for path in paths)
    yield from (patch(strip.inset(1), shapes.AISLE, plain(aisle.name)) for aisle, strip in aisles)
    for obstacle in floor.having("passable"):
        yield passable(scale.exactly(obstacle.box), f"{plain(obstacle.name) or 'Obstacle'}: trips may cross")
    for obstacle in floor.having("obstacle"):
        yield from _obstacle(obstacle, scale)
    for one in floor.having("lift"):
        yield from lift(scale.exactly(one.box), plain(one.name) or "Lift")
    for zone in floor.having("zone"):
        yield Tile(scale.exactly(zone.box), "none", shapes.ZONE_EDGE, 1.3, radius=0, dashed=True)


def clearance(stand: Stand, scale: Scale) -> Box:
    """What others must keep out of."""
    return scale.exactly(stand.box.inset(-stand.clearance))


def signs(scene: Scene, scale: Scale) -> Iterator[Shape]:
    """What lies over the flows: the way of each one-way aisle, and the names of what trips may cross."""
    for aisle in scene.floor.having("aisle"):
        if aisle.one_way and aisle.line:
            yield from chevrons(*map(scale.point, aisle.line))
    taken = [scale.exactly(stand.box) for stand in scene.stands]
    taken += [scale.exactly(feature.box) for feature in scene.floor.having("aisle", "obstacle")]
    for zone in scene.floor.having("zone"):
        name = f"For {plain(zone.name)}"
        yield from _in_a_corner(name, scale.exactly(zone.box), taken, shapes.ZONE_INK, shapes.ZONE)
    for obstacle in scene.floor.having("passable"):
        yield from _in_a_corner(
            plain(obstacle.name), scale.exactly(obstacle.box), [], shapes.MUTED, shapes.GROUND
        )


def marks(stand: Stand, floor: Floor, scale: Scale) -> Iterator[Shape]:
    """A gate with its name, or the points of any other department."""
    if stand.is_gate:
        yield from _gate(stand, floor, scale)
    elif stand.points:
        name, (entry, exit_) = plain(stand.department), map(scale.point, stand.points)
        radius = min(4, scale.depth / 15)
        yield disc(entry, radius, shapes.PAPER, shapes.POINT, tip=f"{name}: drop-off")
        yield disc(
            exit_, radius / (3 if entry == exit_ else 1), shapes.POINT, shapes.POINT, tip=f"{name}: pick-up"
        )


def rulers(scene: Scene, scale: Scale) -> Iterator[Shape]:
    """Each storey's name, and coordinates along its top and left walls, but not where a gate has its name."""
    floor = scene.floor
    power = 10 ** math.floor(math.log10(50 / scale.pixels))
    step = next(power * times for times in (1, 2, 5, 10) if power * times * scale.pixels >= 50)
    names = []
    for storey in floor.having("storey"):
        walls = scale.exactly(storey.box)
        name = shortened(plain(storey.name), walls.width / _STOREY, ems)
        names.append(
            Words(walls.x + ems(name) * _STOREY / 2, walls.y - 8, name, _STOREY, bold=True, anchor="center")
        )
    taken = [*map(_extent, names), *(scale.exactly(stand.box) for stand in scene.stands if stand.fixed)]
    taken += [_extent(_gate(stand, floor, scale)[1]) for stand in scene.stands if stand.is_gate]
    ticks, numbers = [], []
    for outline, upright in itertools.product(floor.outlines, (False, True)):
        left, top = scale.point((outline.x, outline.y))
        for count in range(upright, int((outline.height if upright else outline.width) / step + 1e-9) + 1):
            x, y = left + count * step * scale.pixels, top + count * step * scale.pixels
            at: Point = (left - 9, y) if upright else (x, top - 9)
            number = Words(
                *at, f"{count * step:,.10g}", _RULER, shapes.MUTED, anchor="center", upright=upright
            )
            if not any(_extent(number).inset(-3).overlaps(box) for box in taken):
                ticks.append(((left - 3, y), (left - 6, y)) if upright else ((x, top - 3), (x, top - 6)))
                numbers.append(number)
    yield Strokes(tuple(ticks), shapes.MUTED)
    yield from numbers + names


def passable(box: Box, tip: str = "") -> Tile:
    """An obstacle that trips may cross: only an outline, so that the lanes show through."""
    return Tile(box, "none", shapes.MUTED, 1.5, radius=0, dashed=True, tip=tip)


def lift(box: Box, tip: str = "") -> tuple[Tile, Strokes]:
    """A lift, with the cross that it has on a building's plans."""
    cross = ((box.x, box.y), (box.right, box.bottom)), ((box.x, box.bottom), (box.right, box.y))
    return Tile(box, shapes.LIFT, shapes.LIFT_EDGE, 1.5, radius=0, tip=tip), Strokes(cross, shapes.LIFT_EDGE)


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


def _in_a_corner(name: str, area: Box, taken: Sequence[Box], ink: str, halo: str) -> Iterator[Words]:
    """A name, in a corner that nothing covers, if there is one."""
    box = area.inset(4)
    text = shortened(name, box.width / _SMALL, ems)
    width = ems(text) * _SMALL
    for x, y in ((x, y) for y in (box.y, box.bottom - _SMALL) for x in (box.x, box.right - width)):
        if text and not any(Box(x, y, width, _SMALL).overlaps(other) for other in taken):
            yield Words(x, y + 0.85 * _SMALL, text, _SMALL, ink, halo=halo)
            return


def _gate(stand: Stand, floor: Floor, scale: Scale) -> tuple[Tile, Words]:
    """A gate in a wall has its name outside. Any other has it above."""
    name, box = plain(stand.department), scale.exactly(stand.box).inset(-4)
    walls = _walls(floor, scale, box)
    (x, y), upright = box.centre, box.x < walls.x or box.right > walls.right
    low, high = (walls.y, walls.bottom) if upright else (walls.x, walls.right)
    text = shortened(name, min(high - low, 220) / 11.5, ems)
    half = ems(text) * 11.5 / 2
    along = min(max(y if upright else x, low + half), high - half)
    if upright:
        x, y = (box.x - 5 if box.x < walls.x else box.right + 13), along
    else:
        x, y = along, (box.bottom + 13 if box.bottom > walls.bottom else box.y - 5)
    words = Words(x, y, text, 11.5, shapes.NAVY, True, "center", shapes.PAPER, upright)
    return Tile(box, shapes.NAVY, shapes.PAPER, radius=1, tip=name), words


def _walls(floor: Floor, scale: Scale, box: Box) -> Box:
    """Those of the storey on which a box is drawn."""
    return min(map(scale.exactly, floor.outlines), key=lambda walls: math.dist(walls.centre, box.centre))


def _extent(words: Words) -> Box:
    """What centred words cover."""
    length = ems(words.text) * words.size
    if words.upright:
        return Box(words.x - words.size, words.y - length / 2, words.size, length)
    return Box(words.x - length / 2, words.y - words.size, length, words.size)
