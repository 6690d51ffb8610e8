"""Make out what a drawing shows: its unit, what its layers hold, its storeys, and what stands on them."""

import re
from collections import defaultdict
from collections.abc import Collection, Mapping, Sequence

import attrs
import numpy as np
import shapely
from shapely import affinity

from floorshift.files.dxf import building, names
from floorshift.files.dxf.figures import Model, strokes
from floorshift.files.dxf.footprints import REACH, Finder, Known, Thing, left_over, missing, with_attachments
from floorshift.files.dxf.geometry import EXACT, GAP, SLIVER, Frame, Shape, grown, hull, usual_angle
from floorshift.files.dxf.guessing import departments_on
from floorshift.files.dxf.layers import BUILT, Layers
from floorshift.layout import InputError
from floorshift.layout.goods import METRES

_SHORTEST, _USUAL, _LONGEST = 8, 60, 500
"""In metres: the longer side of most buildings."""
_LARGEST_DOOR = 20
"""In square metres: an outline among the gates that takes more floor is a department, such as a dock."""
_STOREY = re.compile(r"floor|store?y|level|ground|mezz|geschoss|[ée]tage|niveau|\b([eou]g|rdc)\b", re.I)


@attrs.frozen
class Storey:
    """The floor within its walls, and its coordinates. A building of one storey gives it no name."""

    name: str
    interior: Shape
    frame: Frame


class Plot:
    """`wanted` are the departments that it should show. `known` finds those, and the problem's others."""

    def __init__(
        self, model: Model, stated: Mapping[str, str], known: Known, wanted: Collection[str], unit: str | None
    ) -> None:
        self.notes: dict[str, list[str]] = defaultdict(list)
        """Sentences, each with the subjects that take the place of its {}."""
        self.layers, self._wanted = Layers(model, stated), wanted
        ink = strokes(self.layers.on(*BUILT) or self.layers.on("departments", None))
        if not ink:
            raise InputError("no layer has a building or a department. Say what they hold, with --layer.")
        self.side = float(np.ptp(shapely.total_bounds(ink).reshape(2, 2), axis=0).max()) or 1
        self.unit = self._unit(unit)
        # A metre that is too short only leaves gaps open, while one that is too long would close doors.
        guess = 1 if _SHORTEST <= self.side <= 2 * _LONGEST else min(self.side / _USUAL, 1000)
        self.metre = 1 / METRES[self.unit] if self.unit else guess
        self.finder = Finder(self.layers.notes(known), known, self.metre)
        self.things = departments_on(self.layers, self.finder, wanted)
        self._spare = left_over(self.layers.on("departments"), self.things, self.metre)
        self.walls = building.without_swings(self.layers.on(*BUILT) or self._spare, self.metre)
        self._interiors = self._enclosed()
        self._name_things()
        self.storeys, self.sides = self._storeys()

    def _unit(self, given: str | None) -> str | None:
        """Many a drawing keeps the unit of a template, though it is drawn in metres or millimetres."""
        said = names.UNITS.get(self.layers.model.drawing.header.get("$INSUNITS", 0))
        likely = [unit for unit in METRES if _SHORTEST <= self.side * METRES[unit] <= _LONGEST]
        if said and (self.layers.are_ours or said in likely or not {"m", "mm"} & {*likely}):
            return said
        if said and not given:
            self.notes["Skipped the drawing's unit ({}), in which no building is so long (--unit)."] += [said]
        return given if given and self.side * METRES[given] <= 3 * _LONGEST else None

    def _enclosed(self) -> list[Shape]:
        """What an outline or the walls enclose, if that has most departments, or else all that is drawn."""
        places = [thing.shape.centroid for thing in self.things if thing.name]
        for walls in ([wall for wall in self.walls if self.layers.kinds[wall.layer] == "floor"], self.walls):
            found: list[Shape] = [*building.interiors(walls, self.metre)]
            if found and 2 * shapely.covers(shapely.union_all(found), places).sum() >= len(places):
                return found
        self.notes["Assumed that the floor ends where {} does, for want of an outline."] += ["the drawing"]
        shapes = [*strokes([*self.walls, *self.layers.on("aisles")]), *(thing.shape for thing in self.things)]
        frame = Frame.around(hull(shapes), usual_angle(shapes), self.metre)
        return [frame.world(frame.local(hull(shapes)).envelope)]

    def _name_things(self) -> None:
        """Find the gates, the names that are not within their things, and the rooms that are departments."""
        doors = self._doors()
        beside = self.finder.name_the_rest(self.things + doors)
        self.notes["Took the label beside it for the name of {}."] += beside
        self.things, doors = with_attachments(self.things, self.metre), [one for one in doors if one.known]
        if missing(self._wanted, self.things + doors):
            self._add_rooms({thing.name for thing in self.things + doors})
        lacking = missing(self._wanted, self.things + doors)
        for name, label in {one.known: one for one in self.finder.labels if one.known in lacking}.items():
            outside = min(interior.distance(label.at) for interior in self._interiors)
            if self.layers.kinds[label.figure.layer] == "gates" or 0 < outside < REACH * self.metre:
                doors.append(Thing(label.at.buffer(REACH * self.metre), label.figure, str(name), True))
        for door in doors:
            indoors = max((door.figure.inside & interior).area for interior in self._interiors)
            is_bay = indoors > _LARGEST_DOOR * self.metre**2 and door.figure.inside.equals(door.shape)
            self.things.append(door if is_bay else attrs.evolve(door, shape=self._threshold(door.shape)))

    def _doors(self) -> list[Thing]:
        """The symbols that hold a name, and each cluster of other symbols and of gaps in the outer wall."""
        symbols = self.layers.on("gates")
        named = [door for door in self.finder.things(symbols) if door.known]
        ink = strokes(symbols) + building.doorways(self._interiors, self.walls, self.metre)
        ink = [one for one in ink if not any(door.shape.intersects(one) for door in named)]
        posts = [figure for figure in (*symbols, *self.walls) if figure.is_drawn]
        tree = shapely.STRtree([post.line for post in posts])
        clusters = grown(ink, 2 * GAP * self.metre) if posts else []
        return named + [Thing(cluster.convex_hull, posts[tree.nearest(cluster)]) for cluster in clusters]

    def _add_rooms(self, taken: Collection[str]) -> None:
        """What the walls enclose is a department, if it holds the name of one and is no hall for others."""
        others = [thing.shape for thing in self.things if thing.known]
        others += (interior.buffer(-self.metre) for interior in self._interiors)
        for room in self.finder.things([*self.walls, *self._spare], as_lines=True):
            if room.known and room.name not in taken and not shapely.covers(room.shape, others).any():
                within = room.shape.buffer(GAP * self.metre)
                self.walls = [wall for wall in self.walls if not within.covers(wall.line)]
                self.things.append(room)

    def _threshold(self, door: Shape) -> Shape:
        """Where a gate is: its middle or, if it reaches the outer wall, the middle of its sill."""
        interior = min(self._interiors, key=door.distance)
        sill = door.buffer(SLIVER * self.metre) & interior.boundary
        if interior.contains(door) and not sill:
            return door.centroid
        return shapely.Point(shapely.shortest_line((sill or door).centroid, interior.boundary).coords[1])

    def _storeys(self) -> tuple[list[Storey], Shape]:
        """The floors that lifts join, laid over each other by those, or else the one with the departments."""
        lifts = [figure.inside for figure in self.layers.on("lifts") if figure.is_drawn and figure.inside]
        floors = [one for one in self._interiors if shapely.intersects(one, lifts).any()]
        places = [thing.shape.centroid for thing in self.things if thing.known and thing.shape.area]
        used = [one for one in self._interiors if shapely.covers(one, places).any()] or self._interiors[:1]
        floors = floors if floors[1:] else used[:1]
        if any(one not in floors for one in used):
            raise InputError(
                "departments stand in several buildings, or in several views of one. Keep one, draw one "
                'outline round all on a layer "Floor", or join them as storeys by lifts on a layer "Lifts".'
            )
        page = Frame((0, 0), self._angle(floors[0]), self.metre)
        page = attrs.evolve(page, decimals=EXACT) if self.layers.are_ours and not page.angle else page
        centres = np.array([page.local(one).centroid.coords[0] for one in floors])
        floors = [floors[index] for index in centres[:, np.ptp(centres, axis=0).argmax()].argsort()]
        shafts = [page.local(hull(filter(one.intersects, lifts))).bounds[:2] for one in floors]
        shifts = np.nan_to_num(np.subtract(shafts, shafts[0]))
        stack = hull(
            affinity.translate(page.local(one), *-by) for one, by in zip(floors, shifts, strict=True)
        )
        storeys = []
        for number, (interior, shift) in enumerate(zip(floors, shifts, strict=True), start=1):
            corner = page.world(shapely.Point(stack.bounds[:2] + shift)).centroid
            name = self._title(interior, floors) or f"Storey {number}" if floors[1:] else ""
            storeys.append(Storey(name, interior, attrs.evolve(page, corner=(corner.x, corner.y))))
        return storeys, affinity.translate(stack.envelope, *np.negative(stack.bounds[:2]))

    def _angle(self, interior: Shape) -> float:
        """That of the walls. If they are not level, names that run along them show which way is up."""
        angle = usual_angle([interior, *(t.shape for t in self.things if t.shape.intersects(interior))])
        slopes = [label.figure.direction for label in self.finder.labels if label.known]
        for way in angle + np.array([90, -90, 180]) if angle else ():
            if 2 * np.isclose((np.subtract(slopes, way) + 180) % 360, 180, atol=0.1).sum() > len(slopes):
                return float(way)
        return angle

    def _title(self, interior: Shape, floors: Sequence[Shape]) -> str:
        texts = (f for f in self.layers.on("floor", "labels") if f.text)
        titles = (f for f in texts if self.layers.kinds[f.layer] == "floor" or _STOREY.search(f.text))
        own = (title for title in titles if min(floors, key=title.line.distance) is interior)
        title = min(own, key=lambda title: title.line.distance(interior.boundary), default=None)
        return title.text if title else ""
