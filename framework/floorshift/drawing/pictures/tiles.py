"""Draw one place on a floor: a department with its name, or a location that is empty or blocked."""

import attrs

from floorshift.drawing.pictures import lettering, shapes
from floorshift.drawing.pictures.lettering import Label, ems
from floorshift.drawing.pictures.shapes import Shape, Strokes, Tile, Words, mark
from floorshift.drawing.scene import Stand
from floorshift.drawing.wording import plain, shortened
from floorshift.layout.floor import Box, Location, Point
from floorshift.layout.pricing import figure

MARGIN = 8
"""Between the floor and the edge of its drawing."""


@attrs.frozen
class Scale:
    """How large things are drawn, in pixels."""

    pixels: float
    """For each unit of the floor."""
    depth: float
    """Of a typical department."""
    gap: float
    """Taken off each side of a tile, to part it from the next."""
    origin: Point = (MARGIN, MARGIN)
    """Where the floor's corner is drawn."""
    lines: float = 7
    """How many times a name's letters go into `depth`."""

    @property
    def name_size(self) -> int:
        """The largest letters for a name."""
        return round(min(max(self.depth / self.lines, 11), 16))

    @property
    def corner_size(self) -> float:
        """The letters in a tile's corner."""
        return shapes.SMALLEST_LETTERS if self.depth < 90 else 10.5

    @property
    def padding(self) -> float:
        """Between a tile's edge and its letters."""
        return 3.5 if self.depth < 90 else 7

    def point(self, point: Point) -> Point:
        """Where a point of the floor is drawn."""
        return self.origin[0] + point[0] * self.pixels, self.origin[1] + point[1] * self.pixels

    def exactly(self, box: Box) -> Box:
        """Where a part of the floor is drawn."""
        return Box(*self.point((box.x, box.y)), box.width * self.pixels, box.height * self.pixels)

    def place(self, box: Box) -> Box:
        """Where a tile is drawn."""
        return self.exactly(box).inset(self.gap)


@attrs.frozen
class DepartmentTile:
    """A department in layers, so that arrows can pass over its face and under its letters."""

    stand: Stand
    face: Tile
    label: Label
    room: Box
    """The part of the face in which the name is centred."""
    corner: Words | None

    @property
    def name(self) -> list[Words]:
        """The lines of its name."""
        return self.label.words(self.room, halo=self.face.fill)

    @property
    def name_extent(self) -> Box:
        """What the name covers."""
        return self.label.extent(self.room)

    @property
    def arrow_end(self) -> Box:
        """Where arrows stop: clear of the name, but far enough into the tile to show whose they are."""
        name, face, (x, y) = self.name_extent, self.face.box, self.room.centre
        width = min(max(name.width + 12, face.width * 0.5), face.inset(4).width)
        height = min(max(name.height + 12, face.height * 0.42), face.inset(4).height)
        return Box(x - width / 2, y - height / 2, width, height)


def department_tile(stand: Stand, scale: Scale) -> DepartmentTile:
    """Amber with a heavy edge if it has moved, so that the mark outlasts a printer with no colour."""
    box, name = scale.place(stand.box), plain(stand.department)
    where = plain(stand.site.name) if stand.site else _sides(stand.box)
    turn = f" · {stand.turn}°" if stand.turn else ""
    kind = "moved" if stand.move else "fixed" if stand.fixed and not stand.site else "stayed"
    tip, remark = f"{name}: {where}{turn}", " · fixed" if stand.fixed else " · new" if stand.new else ""
    if move := stand.move:
        tip += f", moved from {plain(move.origin)} for {figure(move.cost)}"
        remark = f" · from {plain(move.origin)}" if stand.site else ""
    face = mark(kind, box, tip, radius=5 if stand.site else 1)

    room = box.inset(scale.padding if stand.site else 1.5)
    label = _label(stand, room, scale)
    crowded = label.extent(room).y < box.y + scale.padding + scale.corner_size + 1
    fitting = [
        text
        for text in (where + turn + remark, where + (remark or turn), where)
        if ems(text) <= _corner_room(box, scale)
    ]
    if not stand.site and (crowded or not fitting):
        return DepartmentTile(stand, face, label, room, None)
    if crowded:
        room = attrs.evolve(
            room, y=room.y + scale.corner_size + 1, height=room.height - scale.corner_size - 1
        )
        label = _label(stand, room, scale)
    corner = _corner(
        box, fitting[0] if fitting else where, scale, shapes.MOVED_INK if move else shapes.MUTED, face.fill
    )
    return DepartmentTile(stand, face, label, room, corner)


def vacant_tile(site: Location, scale: Scale) -> tuple[Shape, ...]:
    """A location with no department on it."""
    box, name = scale.place(site.box), plain(site.name)
    if site.blocked:
        return *hatched(box, f"{name}: blocked"), _corner(box, name, scale, shapes.MUTED, shapes.BLOCKED)
    return mark("empty", box, f"{name}: empty", radius=5), _corner(box, name, scale, shapes.MUTED, "")


def hatched(box: Box, tip: str = "", radius: float = 5) -> tuple[Tile, Strokes]:
    """The mark of a blocked location, or of an obstacle."""
    inner = box.inset(1.5)
    ends = tuple(
        (
            (inner.x + max(reach - inner.height, 0), inner.y + min(reach, inner.height)),
            (inner.x + min(reach, inner.width), inner.y + max(reach - inner.width, 0)),
        )
        for reach in range(6, int(inner.width + inner.height) - 2, 9)
    )
    return mark("blocked", box, tip, radius), Strokes(ends, shapes.BLOCKED_EDGE)


def _sides(box: Box) -> str:
    return " × ".join(f"{side:.3g}" if side < 100 else f"{side:,.0f}" for side in (box.width, box.height))


def _label(stand: Stand, room: Box, scale: Scale) -> Label:
    # Rounded, so that tiles of one size find each other's labels in the cache.
    width, height = round(room.width, 3), round(room.height, 3)
    return lettering.label(plain(stand.department), stand.number, width, height, scale.name_size)


def _corner_room(box: Box, scale: Scale) -> float:
    return (box.width - scale.padding - 3) / scale.corner_size


def _corner(box: Box, text: str, scale: Scale, colour: str, halo: str) -> Words:
    x, y = box.x + scale.padding + 0.5, box.y + scale.padding + scale.corner_size * 0.8
    return Words(x, y, shortened(text, _corner_room(box, scale), ems), scale.corner_size, colour, halo=halo)
