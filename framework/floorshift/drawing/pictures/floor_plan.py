"""Draw a scene: the floor, the departments on it, and the heaviest flows between them."""

import itertools
import math
from collections.abc import Iterator, Sequence

from floorshift.drawing.flows import Flow, heaviest_flows
from floorshift.drawing.pictures import arrows, shapes
from floorshift.drawing.pictures.shapes import Arrow, Drawing, Tile
from floorshift.drawing.pictures.tiles import MARGIN, DepartmentTile, Scale, department_tile, vacant_tile
from floorshift.drawing.scene import Scene
from floorshift.drawing.wording import counted, plain
from floorshift.layout import Plant, Pricing
from floorshift.layout.floor import Box, Floor
from floorshift.layout.pricing import figure

_SHALLOWEST, _DEEPEST = 50, 132
"""A location's depth in pixels. A floor that cannot have the least of these is drawn wider than asked."""
_LEGIBLE = 10
_MOST_FLOWS = 30
_THINNEST, _THICKEST = 1.2, 11


class FloorPlans:
    """Draws scenes of one plan to one scale, about `width` pixels wide, so that they can be compared."""

    def __init__(self, problem: Plant, pricing: Pricing, scenes: Sequence[Scene], width: float) -> None:
        count = len(problem.departments)
        self._floor = scenes[0].floor
        self._scale = _scale(self._floor, count, width)
        self._tiles = {s.period: [department_tile(stand, self._scale) for stand in s.stands] for s in scenes}
        # Today's layout is drawn with the first period's flows, to show what the first moves put right.
        periods = {scene.period or 0 for scene in scenes}
        self._flows = {t: heaviest_flows(problem, pricing, t, min(count + 4, _MOST_FLOWS)) for t in periods}
        self._heaviest = max((flows[0].amount for flows in self._flows.values() if flows), default=0)

    @property
    def least_zoom(self) -> float:
        """How small a drawing can be shown, as a share of its size, with its names still easy to read."""
        return _LEGIBLE / self._scale.name_size

    @property
    def key(self) -> list[tuple[int, str]]:
        """The number and the name of each department whose name does not fit somewhere."""
        cut = (tile.stand for tiles in self._tiles.values() for tile in tiles if not tile.label.whole)
        return sorted({(stand.number, plain(stand.department)) for stand in cut})

    @property
    def legend(self) -> list[tuple[str, str]]:
        """The kinds of mark that the drawings have, and words for each."""
        moves = any(tile.stand.move for tiles in self._tiles.values() for tile in tiles)
        marks = [
            ("moved", "Moved at the start of the period", moves),
            ("stayed", "Not moved", moves),
            ("blocked", "Blocked", any(site.blocked for site in self._floor.sites)),
            ("flow", "The heaviest flows: wider is more", self._heaviest > 0),
        ]
        return [(kind, words) for kind, words, present in marks if present]

    def draw(self, scene: Scene) -> Drawing:
        """One of the scenes."""
        width, height = (side * self._scale.pixels for side in (self._floor.width, self._floor.height))
        whole = Box(0, 0, width + 2 * MARGIN, height + 2 * MARGIN)
        if self._floor.sites:
            ground = Tile(whole.inset(0.5), shapes.GROUND, shapes.RULE, radius=9)
        else:
            ground = Tile(whole.inset(MARGIN - 2), shapes.GROUND, shapes.MUTED, edge_width=2, radius=2)
        vacant = (vacant_tile(site, self._scale) for site, stand in scene.places if stand is None)
        # Like goes with like, since SVG lets neighbours share a style.
        tiles = sorted(self._tiles[scene.period], key=lambda tile: tile.stand.move is not None)
        drawn = (
            ground,
            *(shape for parts in vacant for shape in parts),
            *(tile.face for tile in tiles),
            *self._arrows(self._flows[scene.period or 0], tiles, whole),
            *(line for tile in tiles for line in tile.name),
            *(tile.corner for tile in tiles if tile.corner),
        )
        return Drawing(
            whole.width, whole.height, drawn, f"{scene.title}: {counted(len(scene.moves), 'move')}"
        )

    def _arrows(self, flows: Sequence[Flow], tiles: Sequence[DepartmentTile], bounds: Box) -> Iterator[Arrow]:
        ends = {tile.stand.department: tile.arrow_end for tile in tiles}
        router = arrows.Router([tile.name_extent for tile in tiles], bounds, self._scale.depth)
        thickest = min(_THICKEST, self._scale.depth / 9)
        lengths = {flow: math.dist(ends[flow.source].centre, ends[flow.target].centre) for flow in flows}
        # Past a certain length in all, arrows only hide the floor and each other.
        longest = (26 + len(tiles) / 3) * self._scale.depth
        room = sum(total <= longest for total in itertools.accumulate(lengths.values()))
        # Short arrows choose their way first: they have the least room to swing aside.
        for flow in sorted(flows[: max(room, 3)], key=lengths.__getitem__):
            width = _THINNEST + (thickest - _THINNEST) * flow.amount / self._heaviest
            if (way := router.route(ends[flow.source], ends[flow.target], width)) is not None:
                yield Arrow(
                    arrows.outline(way, width, flow.two_way), tip=f"{flow.name}: {figure(flow.amount)}"
                )


def _scale(floor: Floor, departments: int, width: float) -> Scale:
    """The scale that fills the width, unless departments would be too small to name, or needlessly large."""
    filling = min((width - 2 * MARGIN) / floor.width, width * 0.85 / floor.height)
    if floor.sites:
        depth = min(max(filling, _SHALLOWEST), _DEEPEST)
        return Scale(depth, depth, gap=min(depth / 18, 6))
    typical = math.sqrt(floor.width * floor.height / departments) / 1.3
    pixels = min(max(filling, _SHALLOWEST / typical), 4 * filling, 1.5 * _DEEPEST / typical)
    return Scale(pixels, min(pixels * typical, _DEEPEST), gap=1)
