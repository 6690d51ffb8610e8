"""Write the drawing."""

import io
import itertools
import math
import re
from collections.abc import Mapping, Sequence
from typing import Any

import attrs
import shapely
from ezdxf import colors
from ezdxf.document import Drawing
from ezdxf.enums import TextEntityAlignment
from ezdxf.filemanagement import new
from ezdxf.layouts.base import BaseLayout
from ezdxf.math import Vec2

from floorshift.drawing.pictures.lettering import ems
from floorshift.drawing.scene import Scene, Stand, Storyboard
from floorshift.drawing.wording import plain, short_figure
from floorshift.files.dxf import names
from floorshift.files.dxf.geometry import edges, widened
from floorshift.layout import HallProblem, Plant
from floorshift.layout.floor import Box, Feature, Floor, Point

_BLUE, _AMBER, _GREY, _FAINT, _RED, _YELLOW, _PALE_BLUE = 150, 30, 8, 251, 242, 52, 151
_COLOURS = {names.OUTLINE: colors.WHITE, names.LOCATIONS: _GREY}
_COLOURS |= dict(zip(names.FEATURES.values(), (_GREY, _FAINT, _YELLOW, 94, _FAINT, _RED), strict=True))
_HEAVY = 35
"""The weight of a department's line, in hundredths of a millimetre."""
_CENTRED = TextEntityAlignment.MIDDLE_CENTER
_CAPITALS = 0.72
"""CAD measures text by its capitals, which are this share of an em."""
_UNNAMED = r"\(.*\) to \(.*\)"
"""What an aisle with no name is called."""
_WIDEST_WAY, _FIGURES_APART = 1.5, 8
"""In heights of a letter."""


def render(story: Storyboard) -> bytes:
    """The drawing, with every period frozen but the first."""
    scenes, problem = story.after_today(story.scenes), story.problem
    sheet = _Sheet(scenes, problem)
    sheet.building(problem.floor.lifts if isinstance(problem, HallProblem) else ())
    blocks, layers = names.blocks(problem), list(names.layers(problem).values())
    stands: dict[str, list[Stand]] = {}
    for stand in (stand for scene in scenes for stand in scene.stands):
        stands.setdefault(stand.department, []).append(stand)
    for department, own in stands.items():
        sheet.block(blocks[department], own)
    for scene in scenes:
        name = names.TODAY if scene.period is None else layers[scene.period]
        sheet.layer(name, _GREY if scene.period is None else _BLUE, scene)
        if scene.lanes:
            sheet.lanes(scene, names.trip_layers(problem, "lanes")[name])
        if scene.traffic:
            sheet.ways(scene, names.trip_layers(problem, "ways")[name])
        if scene.unreachable or scene.stranded:
            sheet.cut_off(scene, names.trip_layers(problem, "cut off")[name])
        for stand in scene.stands:
            sheet.insert(blocks[stand.department], name, stand, stands[stand.department][0])
    text = io.StringIO()
    sheet.drawing.write(text)
    return sheet.drawing.encode(text.getvalue())


class _Sheet:
    def __init__(self, scenes: Sequence[Scene], problem: Plant) -> None:
        self._floor: Floor = scenes[0].floor
        self.drawing: Drawing = new("R2010", units=0)
        if isinstance(problem, HallProblem):
            self.drawing.units = next((code for code, unit in names.UNITS.items() if unit == problem.unit), 0)
            for name, key in names.SETTINGS.items():
                self.drawing.header.custom_vars.append(name, str(getattr(problem.floor, key) or ""))
        self._space = self.drawing.modelspace()
        self.drawing.styles.get("Standard").dxf.font = "arial.ttf"
        sides = sorted(min(s.box.width, s.box.height) for s in scenes[0].stands if not s.is_gate)
        self._letter = (sides[len(sides) // 2] if sides else self._floor.height / 10) / 8
        self._busiest = max((stretch.load for scene in scenes for stretch in scene.traffic), default=0)
        reach = max(self._floor.height, self._floor.width / 1.6)
        self.drawing.set_modelspace_vport(1.15 * reach, (self._floor.width / 2, self._floor.height / 2))
        for layer, colour in _COLOURS.items():
            self.drawing.layers.add(layer, color=colour)
        self.drawing.header["$LWDISPLAY"] = 1
        _rectangle(self.drawing.blocks.new(names.CLEARANCE), Vec2(-1, -1), Vec2(1, 1), {"color": _FAINT})
        for mark, rings in {names.DROP_OFF: [0.5], names.PICK_UP: [0.5, 0.3, 0.1]}.items():
            block = self.drawing.blocks.new(mark)
            for ring in rings:
                block.add_circle((0, 0), ring * self._letter, {"color": _RED})

    def building(self, lifts: Sequence[Mapping[str, Any]]) -> None:
        """All that is the same in every period."""
        for site in self._floor.sites:
            self._outline(site.box, names.LOCATIONS, crossed=site.blocked)
            self._words(site.name, Box(site.box.x, site.box.y, site.box.width, 0.2), names.LOCATIONS)
        for feature in self._floor.having("zone", "margin", "aisle", "obstacle", "passable"):
            self._feature(feature)
        for feature, lift in zip(self._floor.having("lift"), itertools.cycle(lifts), strict=False):
            self._feature(attrs.evolve(feature, name=f"{feature.name} {names.RIDE}{lift['distance']:.15g})"))
        for storey in self._floor.having("storey"):
            above = attrs.evolve(storey.box, y=storey.box.y - 4 * self._letter, height=4 * self._letter)
            self._words(storey.name, above, names.OUTLINE)
        for box in self._floor.outlines:
            self._outline(box, names.OUTLINE)

    def layer(self, name: str, colour: int, scene: Scene) -> None:
        """Add a layer for one scene. Only those of the first period show."""
        layer = self.drawing.layers.add(name, color=colour)
        if scene.period != 0:
            layer.freeze()

    def lanes(self, scene: Scene, layer: str) -> None:
        """The edges of the floor that must be kept clear: the lines to paint."""
        self.layer(layer, _YELLOW, scene)
        lanes = shapely.union_all([shapely.box(box.x, box.y, box.right, box.bottom) for box in scene.lanes])
        for start, end in edges([lanes.simplify(0)]):
            self._space.add_line(self._at(start), self._at(end), {"layer": layer})

    def ways(self, scene: Scene, layer: str) -> None:
        """Each stretch, as wide as its load, and the loads of the heaviest."""
        self.layer(layer, _PALE_BLUE, scene)
        for stretch in scene.traffic:
            look = {"layer": layer, "const_width": _WIDEST_WAY * self._letter * stretch.load / self._busiest}
            self._space.add_lwpolyline([self._at(stretch.start), self._at(stretch.end)], dxfattribs=look)
        for point, stretch in scene.labelled(_FIGURES_APART * self._letter):
            look = {"layer": layer, "height": self._letter, "color": colors.WHITE}
            words = self._space.add_text(short_figure(stretch.load), dxfattribs=look)
            words.set_placement(self._at(point), align=_CENTRED)

    def cut_off(self, scene: Scene, layer: str) -> None:
        """A cross on each department that cannot be reached, and a line for each flow that has no way."""
        self.layer(layer, colors.RED, scene)
        for name in scene.unreachable:
            self._outline(scene.boxes[name].inset(-self._letter / 2), layer, crossed=True)
        for way in scene.stranded:
            start, end = scene.boxes[way.source].towards(scene.boxes[way.target])
            self._space.add_line(self._at(start), self._at(end), {"layer": layer})

    def block(self, name: str, stands: Sequence[Stand]) -> None:
        """A department, unturned and about its centre, in the first of the shapes that it has."""
        block, first = self.drawing.blocks.new(name), stands[0]
        half, look = _unturned(first) / 2, {"color": colors.BYBLOCK, "lineweight": _HEAVY}
        # A block is stretched to its other shapes, and its clearance would stretch with it.
        if first.clearance and all(_unturned(stand).isclose(2 * half) for stand in stands):
            reach = {"xscale": half.x + first.clearance, "yscale": half.y + first.clearance}
            block.add_blockref(names.CLEARANCE, (0, 0), reach)
        if half.is_null:
            block.add_point((0, 0), dxfattribs=look)
        else:
            _rectangle(block, -half, half, look)
        points = [first.box.centre] * 2 if first.is_gate else [*(first.points or ())]
        for point, mark in zip(points, (names.DROP_OFF, names.PICK_UP), strict=False):
            block.add_blockref(mark, (self._at(point) - self._at(first.box.centre)).rotate_deg(first.turn))
        block.add_attdef("NAME", text=plain(first.department), height=self._letter).set_placement(
            (0, 0), align=_CENTRED
        )

    def insert(self, block: str, layer: str, stand: Stand, first: Stand) -> None:
        """A department in its place. `first` is what its block was made from."""
        scales = (
            now / was if was else 1 for now, was in zip(_unturned(stand), _unturned(first), strict=True)
        )
        look = {"layer": layer, "color": _AMBER if stand.move else colors.BYLAYER}
        attributes = dict(zip(("xscale", "yscale"), scales, strict=True)) | {"rotation": -stand.turn % 360}
        insert = self._space.add_blockref(block, centre := self._at(stand.box.centre), look | attributes)
        name, lettering = plain(stand.department), self._lettering(stand.department, stand.box)
        if stand.is_gate:
            centre, lettering = centre + Vec2(0, 2 * self._letter), {"height": self._letter}
        insert.add_attrib("NAME", name, dxfattribs=look | lettering).set_placement(centre, align=_CENTRED)

    def _feature(self, feature: Feature) -> None:
        layer, box = names.FEATURES[feature.kind], feature.box
        if feature.line:
            # All of the strip, even beyond a wall, so that it shows the aisle's width.
            line, area = shapely.LineString(feature.line), shapely.box(box.x, box.y, box.right, box.bottom)
            left, top, right, bottom = (widened(line, line.hausdorff_distance(area), "flat") or line).bounds
            box = Box(left, top, right - left, bottom - top)
        self._outline(box, layer, crossed=feature.kind == "obstacle" and not feature.name)
        if feature.line:
            start, end = map(self._at, feature.line)
            self._space.add_line(start, end, {"layer": layer})
            back = (start - end).normalize(self._letter)
            for tip in (self._at(point) for point, _ in feature.signposts):
                barbs = tip + back.rotate_deg(30), tip, tip + back.rotate_deg(-30)
                self._space.add_lwpolyline(barbs, dxfattribs={"layer": layer})
        if feature.name and not re.fullmatch(_UNNAMED, feature.name):
            foot = box.within(Box(box.x, box.bottom - 4 * self._letter, box.width, 4 * self._letter))
            zone = feature.kind == "zone"
            self._words(f"For {feature.name}" if zone else feature.name, foot if zone else box, layer)

    def _outline(self, box: Box, layer: str, crossed: bool = False) -> None:
        _rectangle(self._space, self._at((box.x, box.bottom)), self._at((box.right, box.y)), {"layer": layer})
        for start, end in ((box.x, box.right), (box.right, box.x)) if crossed else ():
            self._space.add_line(self._at((start, box.y)), self._at((end, box.bottom)), {"layer": layer})

    def _words(self, text: str, box: Box, layer: str) -> None:
        words = self._space.add_text(plain(text), dxfattribs={"layer": layer} | self._lettering(text, box))
        words.set_placement(self._at(box.centre), align=_CENTRED)

    def _lettering(self, text: str, box: Box) -> dict[str, float]:
        """As large as fits the box, and on its side if that allows it to be much larger."""
        across, upright = (
            min(self._letter, 0.9 * _CAPITALS * along / (ems(text) or 1), 0.6 * depth) or self._letter
            for along, depth in ((box.width, box.height), (box.height, box.width))
        )
        return {"height": upright, "rotation": 90} if upright > math.sqrt(2) * across else {"height": across}

    def _at(self, point: Point) -> Vec2:
        return Vec2(point[0], self._floor.height - point[1])


def _unturned(stand: Stand) -> Vec2:
    return Vec2((stand.box.width, stand.box.height)[:: -1 if stand.turn % 180 else 1])


def _rectangle(layout: BaseLayout, low: Vec2, high: Vec2, look: dict[str, str] | dict[str, int]) -> None:
    layout.add_lwpolyline([low, (high.x, low.y), high, (low.x, high.y)], close=True, dxfattribs=look)
