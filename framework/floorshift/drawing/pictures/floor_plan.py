"""Draw a scene: the floor, the departments on it, and the heaviest flows between them."""

import itertools
import math
from collections.abc import Iterator, Sequence

import attrs

from floorshift.drawing.flows import Flow
from floorshift.drawing.pictures import arrows, building, shapes, traffic
from floorshift.drawing.pictures.shapes import Arrow, Drawing, Shape, Tile, mark
from floorshift.drawing.pictures.tiles import MARGIN, DepartmentTile, Scale, department_tile, vacant_tile
from floorshift.drawing.scene import Scene, Stand, legend_of
from floorshift.drawing.wording import plain
from floorshift.layout.floor import Box, Floor
from floorshift.layout.pricing import figure

_SHALLOWEST, _DEEPEST = 50, 132
"""A location's depth in pixels. A floor that cannot have the least of these is drawn wider than asked."""
_LEGIBLE = 10
_THINNEST, _THICKEST = 1.2, 11


class FloorPlans:
    """Draws scenes of one plan to one scale, about `width` pixels wide, so that they can be compared.

    The point (x, y) of the floor is drawn at `scale.origin` plus `scale.pixels` times (x, y). Drawings may be
    wider, to leave room for names, unless they are for a `sheet` of that width and this height.
    """

    def __init__(self, scenes: Sequence[Scene], width: float, sheet: float | None = None) -> None:
        count = len(scenes[0].problem.departments)
        self._scenes, self._floor = scenes, scenes[0].floor
        self._stands = [stand for scene in scenes for stand in scene.stands]
        self.scale, self._whole = _framed(self._floor, self._stands, count, width, sheet)
        self._tiles = {
            scene.period: [department_tile(stand, self.scale) for stand in scene.stands if not stand.is_gate]
            for scene in scenes
        }
        self._busiest = max((stretch.load for scene in scenes for stretch in scene.traffic), default=0)
        self._heaviest = max((flow.amount for scene in scenes for flow in scene.arrows), default=0)

    @property
    def least_zoom(self) -> float:
        """How small a drawing can be shown, as a share of its size, with its names still easy to read."""
        return _LEGIBLE / self.scale.name_size

    @property
    def key(self) -> list[tuple[int, str]]:
        """The number and the name of each department whose name does not fit somewhere."""
        cut = (tile.stand for tiles in self._tiles.values() for tile in tiles if not tile.label.whole)
        return sorted({(stand.number, plain(stand.department)) for stand in cut})

    @property
    def legend(self) -> list[tuple[str, str]]:
        """The kinds of mark that the drawings have, and words for each."""
        return list(legend_of(self._scenes).items())

    def draw(self, scene: Scene, loose: bool = False) -> Drawing:
        """One of the scenes.

        If `loose`, each department is a drawing of its own, which a script can move. Who is cut off changes
        as it moves, and is then left for the script to mark.
        """
        scale, stands = self.scale, scene.stands
        # Like goes with like, since SVG lets neighbours share a style.
        tiles = sorted(self._tiles[scene.period], key=lambda tile: tile.stand.move is not None)
        ways: list[Shape] = [*traffic.bands(scene, scale, self._busiest), *building.signs(scene, scale)]
        flows: list[Shape] = [*self._arrows(scene, tiles), *traffic.stranded(scene, scale)]
        # Ways between machines go under them, so as not to cover the marks of their points.
        under, over = ([], ways + flows) if self._floor.in_blocks else (ways, flows)
        drawn = [*self._ground(scene, loose), *under]
        if loose:
            by_number = {tile.stand.number: tile for tile in tiles}
            drawn += [*(self._loose(scene, stand, by_number.get(stand.number)) for stand in stands), *over]
        else:
            drawn += [*(tile.face for tile in tiles), *over]
            drawn += [line for tile in tiles for line in tile.name]
            drawn += [tile.corner for tile in tiles if tile.corner]
            drawn += [one for stand in stands for one in building.marks(stand, scene, scale)]
        drawn += [
            *traffic.doors(scene, scale),
            Drawing(0, 0, (*traffic.figures(scene, scale),), kind="loads"),
        ]
        for name in () if loose else scene.unreachable:
            drawn += traffic.cut_off(scale.place(scene.boxes[name]), f"{plain(name)}: cannot be reached")
        return Drawing(
            self._whole.width, self._whole.height, tuple(drawn), scene.title + scene.moves_in_words
        )

    def _ground(self, scene: Scene, loose: bool) -> list[Shape]:
        if not self._floor.sites:
            return [*building.ground(scene, self.scale, not loose), *building.rulers(scene, self.scale)]
        vacant = (one for site, stand in scene.places if not stand for one in vacant_tile(site, self.scale))
        return [Tile(self._whole.inset(0.5), shapes.GROUND, shapes.RULE, radius=9), *vacant]

    def _loose(self, scene: Scene, stand: Stand, tile: DepartmentTile | None) -> Drawing:
        """Its clearance is an outline, so as to hide nothing that it is dragged over."""
        outline = mark("clearance", self.scale.exactly(stand.box.inset(-stand.clearance)))
        parts = [
            outline if stand.clearance else None,
            *((tile.face, *tile.name, tile.corner) if tile else ()),
        ]
        drawn = (*filter(None, parts), *building.marks(stand, scene, self.scale))
        return Drawing(0, 0, drawn, department=stand.number)

    def _arrows(self, scene: Scene, tiles: Sequence[DepartmentTile]) -> Iterator[Arrow]:
        router = arrows.Router([tile.name_extent for tile in tiles], self._whole, self.scale.depth)
        thickest = min(_THICKEST, self.scale.depth / 9)
        ends = dict(self._ends(scene, tiles))
        lengths = {flow: math.dist(start.centre, end.centre) for flow, (start, end) in ends.items()}
        # Past a certain length in all, arrows only hide the floor and each other.
        longest = (26 + len(tiles) / 3) * self.scale.depth
        room = sum(total <= longest for total in itertools.accumulate(lengths.values()))
        # Short arrows choose their way first: they have the least room to swing aside.
        for flow in sorted(list(ends)[: max(room, 3)], key=lengths.__getitem__):
            width = _THINNEST + (thickest - _THINNEST) * flow.amount / self._heaviest
            if (way := router.route(*ends[flow], width)) is not None:
                yield Arrow(
                    arrows.outline(way, width, bool(flow.back)), tip=f"{flow.name}: {figure(flow.amount)}"
                )

    def _ends(self, scene: Scene, tiles: Sequence[DepartmentTile]) -> Iterator[tuple[Flow, tuple[Box, Box]]]:
        """Each arrow, and what it runs between. The way back has its own if it is between other points."""
        ends = {tile.stand.department: [tile.arrow_end] * 2 for tile in tiles}
        for stand in scene.stands:
            if stand.points or stand.is_gate:
                points = stand.points or (stand.box.centre,) * 2
                ends[stand.department] = [Box.around(self.scale.point(at), 5) for at in points]
        for flow in (one for one in scene.arrows if one.source in ends and one.target in ends):
            (returning, leaving), (arriving, going_back) = ends[flow.source], ends[flow.target]
            if flow.back <= 0 or (returning, going_back) == (leaving, arriving):
                yield flow, (leaving, arriving)
            else:
                yield Flow(flow.source, flow.target, flow.amount - flow.back), (leaving, arriving)
                yield Flow(flow.target, flow.source, flow.back), (going_back, returning)


def _framed(
    floor: Floor, stands: Sequence[Stand], departments: int, width: float, sheet: float | None
) -> tuple[Scale, Box]:
    """The scale, and the bounds of a drawing with room for gates' names and for what is fixed outside."""
    boxes = [Box(0, 0, floor.width, floor.height), *(stand.box for stand in stands if stand.fixed)]
    left, top = min(box.x for box in boxes), min(box.y for box in boxes)
    across, down = max(box.right for box in boxes) - left, max(box.bottom for box in boxes) - top
    rim = 0 if floor.sites else building.RIM
    rim += MARGIN
    most = min((width - 2 * rim) / across, (sheet - 2 * rim) / down) if sheet else math.inf
    filling = min((width - 2 * rim) / across, (width - 2 * (rim - MARGIN)) * 0.85 / down)
    scale = _scale(floor, _typical(stands, across * down / departments), filling, most)
    pixels = scale.pixels
    whole = Box(0, 0, across * pixels + 2 * rim, down * pixels + 2 * rim)
    return attrs.evolve(scale, origin=(rim - left * pixels, rim - top * pixels)), whole


def _typical(stands: Sequence[Stand], share: float) -> float:
    """About the shorter side of a department. `share` is the floor that there is for each."""
    areas = [stand.box.width * stand.box.height for stand in stands if not stand.is_gate] or [share]
    return math.sqrt(min(max(sum(areas) / len(areas), share / 4), share)) / 1.3


def _scale(floor: Floor, typical: float, filling: float, most: float) -> Scale:
    """The scale that fills the width, unless departments would be too small to name, or needlessly large."""
    if floor.sites:
        depth = min(max(filling, _SHALLOWEST), _DEEPEST, most)
        return Scale(depth, depth, gap=min(depth / 18, 6))
    pixels = min(max(filling, _SHALLOWEST / typical), 4 * filling, 1.5 * _DEEPEST / typical, most)
    return Scale(pixels, min(pixels * typical, _DEEPEST), gap=1, lines=5.5)
