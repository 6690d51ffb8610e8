"""Draw what an open floor has besides its departments: walls, rulers, zones, aisles, obstacles, gates."""

import itertools
import math
from collections.abc import Iterator

from floorshift.drawing.pictures import lettering, shapes
from floorshift.drawing.pictures.lettering import ems
from floorshift.drawing.pictures.shapes import Shape, Strokes, Tile, Words, mark
from floorshift.drawing.pictures.tiles import Scale, hatched
from floorshift.drawing.scene import Scene, Stand
from floorshift.drawing.wording import plain, shortened
from floorshift.layout.floor import Box, Point

RIM = 17
"""What the rulers and the gates' names need outside the walls."""
_SMALL, _RULER, _STOREY = 10.5, shapes.SMALLEST_LETTERS, 13
_CHEVRON_EVERY, _HATCHED = 64, 18
_WAYS = "lane", "aisle"
_INKS = {"zone": "#2d6b47", "passable": shapes.MUTED}


def ground(scene: Scene, scale: Scale, clearances: bool) -> Iterator[Shape]:
    """All that lies under the departments, with or without their clearances."""
    drawn = [(kind, scale.exactly(box), plain(name)) for kind, box, name in scene.ground]
    # All the markings come before all the surfaces, so that aisles and lanes run into each other.
    markings = (mark("marking", box.inset(-0.5)) for kind, box, _ in drawn if kind in _WAYS)
    for kind, box, name in drawn:
        if kind in _WAYS:
            yield from markings
            yield mark(kind, box.inset(0.5), name)
        elif kind != "clear" or clearances or name:
            yield from fixture(kind, box.inset(-1.5) if kind == "floor" else box, name)


def fixture(kind: str, box: Box, name: str = "") -> Iterator[Shape]:
    """A part of the building. A lift has the cross that it has on plans, and a large obstacle is hatched."""
    if kind == "obstacle" and min(box.width, box.height) >= _HATCHED:
        yield from hatched(box, name or "Obstacle", radius=0)
        room = box.inset(3)
        if name and (label := lettering.label(name, 0, round(room.width), round(room.height), 12)).whole:
            yield from label.words(room, shapes.BLOCKED, shapes.MUTED)
        return
    yield mark(kind, box, f"{name or 'Obstacle'}: trips may cross" if kind == "passable" else name)
    if kind == "lift":
        cross = ((box.x, box.y), (box.right, box.bottom)), ((box.x, box.bottom), (box.right, box.y))
        yield Strokes(cross, shapes.LOOKS[kind][1])


def signs(scene: Scene, scale: Scale) -> Iterator[Shape]:
    """What lies over the flows: the way of each one-way aisle, and each open area's name in a corner."""
    for aisle in scene.floor.having("aisle"):
        if aisle.one_way and aisle.line:
            yield from chevrons(*map(scale.point, aisle.line))
    solid = [*scene.boxes.values(), *(one.box for one in scene.floor.having("aisle", "obstacle"))]
    taken = list(map(scale.exactly, solid))
    for kind, area, name in (layer for layer in scene.ground if layer[0] in ("zone", "passable")):
        box = scale.exactly(area).inset(4)
        text = shortened(plain(name), box.width / _SMALL, ems)
        width = ems(text) * _SMALL
        corners = itertools.product((box.y, box.bottom - _SMALL), (box.x, box.right - width))
        free = [(x, y) for y, x in corners if not any(map(Box(x, y, width, _SMALL).overlaps, taken))]
        for x, y in free[:1] if text else ():
            yield Words(x, y + 0.85 * _SMALL, text, _SMALL, _INKS[kind], halo=shapes.GROUND)


def marks(stand: Stand, scene: Scene, scale: Scale) -> Iterator[Shape]:
    """A gate with its name, or a department's points: hollow where goods arrive, full where they leave."""
    if stand.is_gate:
        yield from _gate(stand, scene, scale)
    elif stand.points:
        name, (entry, exit_) = plain(stand.department), map(scale.point, stand.points)
        radius = min(4, scale.depth / 15)
        yield mark("in", Box.around(entry, radius), f"{name}: drop-off", radius)
        yield mark(
            "out", Box.around(exit_, radius / 3 if entry == exit_ else radius), f"{name}: pick-up", radius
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
    taken += [_extent(_gate(stand, scene, scale)[1]) for stand in scene.stands if stand.is_gate]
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


def _gate(stand: Stand, scene: Scene, scale: Scale) -> tuple[Tile, Words]:
    """A gate in a wall has its name outside. Any other has it above."""
    name, box = plain(stand.department), scale.exactly(stand.box).inset(-4)
    walls = scale.exactly(scene.walls_around(stand.box))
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
    return mark("gate", box, name), words


def _extent(words: Words) -> Box:
    """What centred words cover."""
    length = ems(words.text) * words.size
    if words.upright:
        return Box(words.x - words.size, words.y - length / 2, words.size, length)
    return Box(words.x - length / 2, words.y - words.size, length, words.size)
