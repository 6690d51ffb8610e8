"""Draw a scene: the floor, the departments on it, and the heaviest flows between them."""

import math
from collections.abc import Iterator, Sequence

import attrs

from floorshift.layout import Plant, Pricing
from floorshift.layout.pricing import figure
from floorshift.report import arrows, lettering, shapes
from floorshift.report.floor import Box, Site
from floorshift.report.flows import Flow, heaviest_flows
from floorshift.report.lettering import Label, ems
from floorshift.report.scene import Scene, Stand
from floorshift.report.shapes import Arrow, Drawing, Shape, Strokes, Tile, Words
from floorshift.report.wording import counted, plain
from floorshift.report.wrapping import shortened

_MARGIN = 8
_SHALLOWEST, _DEEPEST = 50, 132
"""A location's depth in pixels. A floor that cannot have the least of these is drawn wider than asked."""
_MOST_FLOWS = 20
_THICKEST = 11


class FloorPlans:
    """Draws the scenes of one plan to one scale, about `width` pixels wide, so that they can be compared."""

    def __init__(self, problem: Plant, pricing: Pricing, scenes: Sequence[Scene], width: float) -> None:
        floor, count = scenes[0].floor, len(problem.departments)
        self._scenes = scenes
        self._scale = min((width - 2 * _MARGIN) / floor.width, width * 0.85 / floor.height)
        # On an open floor, the side of an average department does the job of a location's depth.
        unit = 1 if floor.sites else math.sqrt(floor.width * floor.height / count) / 1.3
        self._depth = min(max(self._scale * unit, _SHALLOWEST), _DEEPEST)
        if not floor.sites:
            self._depth = min(self._depth, 4 * width * unit / max(floor.width, floor.height))
        self._scale = self._depth / unit
        self._gap = min(self._depth / 18, 6) if floor.sites else 1
        self._letters = round(min(max(self._depth / 7, 11), 16))
        self._size = floor.width * self._scale + 2 * _MARGIN, floor.height * self._scale + 2 * _MARGIN
        self._flows = {
            scene.period: heaviest_flows(problem, pricing, scene.period, min(max(count, 6), _MOST_FLOWS))
            for scene in scenes
            if scene.period is not None
        }
        self._heaviest = max((flows[0].amount for flows in self._flows.values() if flows), default=0)

    @property
    def key(self) -> list[tuple[int, str]]:
        """The number and the name of each department whose name does not fit somewhere."""
        stands = (stand for scene in self._scenes for stand in scene.stands)
        return sorted({(s.number, plain(s.department)) for s in stands if not self._label(s).whole})

    @property
    def legend(self) -> list[tuple[str, str]]:
        """The kinds of mark that the drawings have, and words for each."""
        stands = [stand for scene in self._scenes for stand in scene.stands]
        marks = [
            ("moved", "Moved at the start of the period", any(stand.move for stand in stands)),
            ("stayed", "Not moved", True),
            ("blocked", "Blocked", any(site.blocked for site in self._scenes[0].floor.sites)),
            ("flow", "The heaviest flows: wider is more", self._heaviest > 0),
        ]
        return [(kind, words) for kind, words, present in marks if present]

    def draw(self, scene: Scene) -> Drawing:
        """One of the scenes."""
        whole = Box(0, 0, *self._size)
        ground = Tile(whole.inset(0.5), shapes.GROUND, shapes.RULE, radius=9)
        if not scene.floor.sites:
            walls = whole.inset(_MARGIN - 2)
            ground = Tile(walls, shapes.GROUND, shapes.MUTED, edge_width=2, radius=2)
        # Like goes with like, since SVG lets neighbours share a style.
        stands = sorted(scene.stands, key=lambda stand: stand.move is not None)
        drawn = (
            ground,
            *(shape for site, stand in scene.places if stand is None for shape in self._empty_site(site)),
            *map(self._tile, stands),
            *self._arrows(scene, whole),
            *(
                line
                for stand in stands
                for line in self._label(stand).words(self._name_box(stand), _fill(stand))
            ),
            *(self._whereabouts(stand, stand.site) for stand in stands if stand.site),
        )
        return Drawing(*self._size, drawn, f"{scene.title}: {counted(len(scene.moves), 'move')}")

    def _pixels(self, box: Box) -> Box:
        x, y, width, height = (side * self._scale for side in (box.x, box.y, box.width, box.height))
        return Box(x + _MARGIN, y + _MARGIN, width, height).inset(self._gap)

    def _empty_site(self, site: Site) -> Iterator[Shape]:
        box, name = self._pixels(site.box), plain(site.name)
        if site.blocked:
            yield from blocked_tile(box, f"{name}: blocked")
        else:
            yield Tile(box, shapes.GROUND, shapes.BLOCKED_EDGE, dashed=True, tip=f"{name}: empty")
        yield self._corner(box, name, shapes.MUTED, shapes.BLOCKED if site.blocked else "")

    def _tile(self, stand: Stand) -> Tile:
        tip = plain(stand.department) + (f" at {plain(stand.site.name)}" if stand.site else "")
        tile = Tile(
            self._pixels(stand.box), shapes.STAYED, shapes.STAYED_EDGE, 1, 5 if stand.site else 1, tip=tip
        )
        if not stand.move:
            return tile
        tip += f", moved from {plain(stand.move.origin)} for {figure(stand.move.cost)}"
        return attrs.evolve(tile, fill=shapes.MOVED, edge=shapes.MOVED_EDGE, edge_width=2, tip=tip)

    def _name_box(self, stand: Stand) -> Box:
        """The part of a department's tile that is left for its name."""
        box = self._pixels(stand.box).inset(3 if self._depth < 90 else 8)
        strip = self._corner_size + 1 if stand.site and self._depth < 90 else 0
        return Box(box.x, box.y + strip, box.width, box.height - strip)

    def _label(self, stand: Stand) -> Label:
        box = self._name_box(stand)
        room = round(box.width, 3), round(box.height, 3)
        return lettering.label(plain(stand.department), stand.number, *room, self._letters)

    def _whereabouts(self, stand: Stand, site: Site) -> Words:
        """The location's name and, if there is room, where the department came from."""
        remark = f" · from {stand.move.origin}" if stand.move else " · fixed" if stand.fixed else ""
        box, words = self._pixels(stand.box), plain(site.name + remark)
        if ems(words) * self._corner_size > box.width - 9:
            words = plain(site.name)
        return self._corner(box, words, shapes.MOVED_INK if stand.move else shapes.MUTED, _fill(stand))

    @property
    def _corner_size(self) -> float:
        return 8.5 if self._depth < 90 else 10.5

    def _corner(self, box: Box, text: str, colour: str, halo: str) -> Words:
        size = self._corner_size
        indent = 4 if self._depth < 90 else 7
        text = shortened(text, (box.width - indent - 2) / size, ems)
        return Words(box.x + indent, box.y + indent + size * 0.75, text, size, colour, halo=halo)

    def _arrows(self, scene: Scene, bounds: Box) -> Iterator[Arrow]:
        flows: list[Flow] = [] if scene.period is None else self._flows[scene.period]
        names = {s.department: self._label(s).extent(self._name_box(s)) for s in scene.stands}
        ends = {s.department: self._arrow_end(s, names[s.department]) for s in scene.stands}
        router = arrows.Router(list(names.values()), bounds, self._depth)
        for flow in flows:
            width = 1.2 + (min(_THICKEST, self._depth / 9) - 1.2) * flow.amount / self._heaviest
            if (way := router.route(ends[flow.source], ends[flow.target], width)) is not None:
                tip = f"{flow.name}: {figure(flow.amount)}, costing {figure(flow.cost)}"
                yield Arrow(arrows.outline(way, width, flow.two_way), tip=tip)

    def _arrow_end(self, stand: Stand, name: Box) -> Box:
        """Where arrows stop: clear of the name, but far enough into the tile to show whose they are."""
        tile, (x, y) = self._pixels(stand.box), name.centre
        width = min(max(name.width + 12, tile.width * 0.5), tile.width - 8)
        height = min(max(name.height + 12, tile.height * 0.42), tile.height - 8)
        return Box(x - width / 2, y - height / 2, width, height)


def _fill(stand: Stand) -> str:
    return shapes.MOVED if stand.move else shapes.STAYED


def blocked_tile(box: Box, tip: str = "") -> tuple[Tile, Strokes]:
    """A hatched tile."""
    inner = box.inset(1.5)
    ends = tuple(
        (
            (inner.x + max(reach - inner.height, 0), inner.y + min(reach, inner.height)),
            (inner.x + min(reach, inner.width), inner.y + max(reach - inner.width, 0)),
        )
        for reach in range(6, int(inner.width + inner.height) - 2, 9)
    )
    return Tile(box, shapes.BLOCKED, shapes.BLOCKED_EDGE, tip=tip), Strokes(ends, shapes.BLOCKED_EDGE)
