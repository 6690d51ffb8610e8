"""Make out what a drawing shows: its unit, what its layers hold, its storeys, and what stands on them."""

import re
from collections import defaultdict
from collections.abc import Collection, Mapping, Sequence

import attrs
import numpy as np
import shapely
from shapely import affinity

from floorshift.files.dxf import building, names
from floorshift.files.dxf.figures import Figure, Model, strokes
from floorshift.files.dxf.footprints import REACH, Finder, Known, Thing, with_attachments
from floorshift.files.dxf.geometry import GAP, NOTHING, Frame, Shape, grown, usual_angle
from floorshift.files.dxf.layers import BUILT, Doubt, Layers
from floorshift.layout import InputError
from floorshift.layout.fields import listing
from floorshift.layout.goods import METRES

_SHORTEST, _USUAL, _LONGEST = 8, 60, 500
"""In metres: the longer side of most buildings."""
_LIKELY = ("obstacles", "skip", "departments", "floor", "aisles", "zones", "gates")
_MOST_SEARCHED = 20_000
"""A layer in doubt that has more figures is not searched for machines."""
_STOREY = re.compile(
    r"floor|stor[e]?y|level|ground|mezz|geschoss|[ée]tage|niveau|\b([eou]g|rdc)\b", re.IGNORECASE
)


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
        self.metre = (
            1 / METRES[self.unit] if self.unit else min(self.side / _USUAL, 1000 ** (self.side > 1000))
        )
        self.finder = Finder(self._notes(known), known, self.metre)
        self.things = self.finder.things(self.layers.on("departments"))
        self._settle_layers()
        self.walls = building.without_swings(self.layers.on(*BUILT) or self._left_over(), self.metre)
        self._interiors = self._enclosed()
        self._name_things()
        self.storeys, self.sides = self._storeys()

    def _unit(self, given: str | None) -> str | None:
        """Many a drawing keeps the unit of a template, though it is drawn in metres or millimetres."""
        said = names.UNITS.get(self.layers.model.drawing.header.get("$INSUNITS", 0))
        likely = [unit for unit in METRES if _SHORTEST <= self.side * METRES[unit] <= _LONGEST]
        is_ours = names.CLEARANCE in self.layers.model.drawing.blocks
        if said and (is_ours or said in likely or not {"m", "mm"} & {*likely}):
            return said
        if said and not given:
            self.notes["Skipped the drawing's unit, by which it is {} long (--unit)."] += [
                f"{self.side:g} {said}"
            ]
        return given if given and self.side * METRES[given] <= 3 * _LONGEST else None

    def _notes(self, known: Known) -> list[Figure]:
        """Texts and leaders. A text on a skipped layer counts only for a name that is nowhere else."""
        kinds, hidden = self.layers.kinds, self.layers.hidden
        notes = [
            f for f in self.layers.model.figures if (f.text or f.type == "LEADER") and f.layer not in hidden
        ]
        read = [note for note in notes if kinds[note.layer] != "skip"]
        taken = {None, *(known(note.text) for note in read)}
        return read + [note for note in notes if known(note.text) not in taken]

    def _missing(self, things: Sequence[Thing]) -> set[str]:
        there = {name for thing in things for name in (thing.name, thing.name.rpartition(" ")[0])}
        return {*self._wanted} - there

    def _settle_layers(self) -> None:
        """Guess what the layers in doubt hold. Ask, unless they are outside or plainly hold departments."""
        layers, guesses = self.layers, self._find_departments()
        ink = {
            name: np.array(strokes(layers.figures[name]), object) for name in (*guesses, *layers.named(None))
        }
        machines = shapely.STRtree([thing.shape.buffer(-GAP * self.metre) for thing in self.things])
        for name in layers.named(None):
            guesses[name] = "skip" if machines.query(ink[name], "intersects").size else "obstacles"
        # The walls are the innermost of all that goes round the machines. A sheet's frame does so too.
        busy = _hull([thing.shape for thing in self.things])
        hulls = (_hull(ink[name]) for name, kind in guesses.items() if kind != "skip")
        around = (hull for hull in hulls if hull.covers(busy) and not busy.buffer(self.metre).covers(hull))
        site = _hull(strokes(layers.on(*BUILT))) or min(around, key=shapely.area, default=NOTHING)
        for name in layers.named(None) if site else ():
            if not shapely.intersects(_hull([site, busy]), ink[name]).any():
                layers.kinds[name] = "skip"
                del guesses[name]
        if guesses:
            raise _doubt({name: guesses[name] for name in layers.figures if name in guesses})

    def _find_departments(self) -> dict[str, str]:
        """Take for theirs the layers in doubt that have their names. Returns those that stay in doubt."""
        layers, guesses = self.layers, {}
        searched = [name for name in layers.named(None) if len(layers.figures[name]) < _MOST_SEARCHED]
        held = {
            name: self.finder.things(layers.figures[name]) for name in searched if self._missing(self.things)
        }
        for name in sorted(held, key=lambda name: self._fit(held[name]), reverse=True):
            plain = [t for t in held[name] if t.known and (t.figure.name or t.figure.inside)]
            is_new = not {thing.name for thing in plain} <= {thing.name for thing in self.things}
            is_clear = not any(one.shape.contains(old.shape.centroid) for one in plain for old in self.things)
            if name in layers.figures and (is_new and is_clear if self.things else held[name]):
                layers.take_for_departments(name)
                self.things = self.finder.things(layers.on("departments"))
                if 2 * len(plain) <= len(held[name]) or {*self._left_over()} & {*layers.figures[name]}:
                    guesses[name] = "departments"
        return guesses

    def _fit(self, things: Sequence[Thing]) -> tuple[float, ...]:
        """How like the departments some things are. A grid's squares hold names too, but are not closed."""
        points = [label.at for label in self.finder.labels if label.known]
        near = shapely.STRtree([thing.shape for thing in things]).query(
            np.array(points, object), "dwithin", self.metre
        )
        named = [thing for thing in things if thing.known]
        closed = [thing.shape.area for thing in named if thing.figure.name or thing.figure.inside]
        return len({*near[0]}) + len(named), len(closed), sum(closed) or -sum(t.shape.area for t in things)

    def _left_over(self) -> list[Figure]:
        """What else is drawn with the departments. Where no layer has walls, these are."""
        things = shapely.STRtree([thing.shape.buffer(GAP * self.metre) for thing in self.things])
        drawn = (
            figure for figure in self.layers.on("departments") if figure.is_drawn and not figure.is_dashed
        )
        return [figure for figure in drawn if not things.query(figure.line, "within").size]

    def _enclosed(self) -> list[Shape]:
        """What an outline or the walls enclose, if that has most departments, or else all that is drawn."""
        places = [thing.shape.centroid for thing in self.things if thing.name]
        for walls in ([wall for wall in self.walls if self.layers.kinds[wall.layer] == "floor"], self.walls):
            found: list[Shape] = [*building.interiors(walls, self.metre)]
            if found and 2 * shapely.covers(shapely.union_all(found), places).sum() >= len(places):
                return found
        self.notes["Assumed that the floor ends where the drawing does, as no outline goes round {}."] += [
            "it"
        ]
        shapes = [*strokes([*self.walls, *self.layers.on("aisles")]), *(thing.shape for thing in self.things)]
        frame = Frame.around(_hull(shapes), usual_angle(shapes), self.metre)
        return [frame.world(frame.local(_hull(shapes)).envelope)]

    def _name_things(self) -> None:
        """Find the gates, the names that are not within their things, and the rooms that are departments."""
        layers, finder, metre = self.layers, self.finder, self.metre
        doors = [door for door in finder.things(layers.on("gates")) if door.known]
        gaps = [gap for interior in self._interiors for gap in building.doorways(interior, self.walls, metre)]
        ink = [
            one
            for one in (*strokes(layers.on("gates")), *gaps)
            if not any(d.shape.intersects(one) for d in doors)
        ]
        posts = [figure for figure in (*layers.on("gates", "departments"), *self.walls) if figure.is_drawn]
        for area in grown(ink, 2 * GAP * metre):
            doors.append(
                Thing(area.convex_hull, min(posts[:1000], key=lambda post: post.line.distance(area)))
            )
        self.notes["Took the label beside it for the name of {}."] += finder.name_the_rest(
            self.things + doors
        )
        self.things, doors = with_attachments(self.things, metre), [door for door in doors if door.known]
        if self._missing(self.things + doors):
            self._add_rooms({thing.name for thing in self.things + doors})
        for label in (label for label in finder.labels if label.known in self._missing(self.things + doors)):
            outside = min(interior.distance(label.at) for interior in self._interiors)
            if layers.kinds[label.figure.layer] == "gates" or 0 < outside < REACH * metre:
                doors.append(Thing(label.at.buffer(REACH * metre), label.figure, label.known or "", True))
        self.things += (attrs.evolve(door, shape=self._threshold(door.shape)) for door in doors)

    def _add_rooms(self, taken: Collection[str]) -> None:
        """What is drawn with the walls is a department, if it holds the name of one and no other."""
        for room in self.finder.things([*self.walls, *self._left_over()], as_lines=True):
            is_hall = any(room.shape.covers(t.shape) for t in self.things if t.known) or any(
                room.shape.covers(interior.buffer(-self.metre)) for interior in self._interiors
            )
            if room.known and room.name not in taken and not is_hall:
                within = room.shape.buffer(GAP * self.metre)
                self.walls = [wall for wall in self.walls if not within.covers(wall.line)]
                self.things.append(room)

    def _threshold(self, door: Shape) -> Shape:
        """The point at which a gate is: its middle, or the nearest in the outer wall if it reaches that."""
        interior = min(self._interiors, key=door.distance)
        if interior.contains_properly(door):
            return door.centroid
        return shapely.Point(shapely.shortest_line(door.centroid, interior.boundary).coords[1])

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
        centres = np.array([page.local(one).centroid.coords[0] for one in floors])
        floors = [floors[index] for index in centres[:, np.ptp(centres, axis=0).argmax()].argsort()]
        shafts = [
            page.local(_hull([lift for lift in lifts if one.intersects(lift)])).bounds[:2] for one in floors
        ]
        shifts = np.nan_to_num(np.subtract(shafts, shafts[0]))
        stack = _hull(
            [affinity.translate(page.local(one), *-by) for one, by in zip(floors, shifts, strict=True)]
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


def _hull(shapes: Collection[Shape]) -> Shape:
    return shapely.GeometryCollection([*shapes]).convex_hull


def _doubt(guesses: Mapping[str, str]) -> Doubt:
    """The guesses are the first answer. Each of the others differs from that in one layer."""
    words = {kind: f"holds {kind}" for kind in _LIKELY} | {"skip": "has no bearing on the plan"}
    answers = {" and ".join(f'"{name}" {words[kind]}' for name, kind in guesses.items()): guesses}
    for name, guess in guesses.items():
        for kind in [kind for kind in _LIKELY if kind != guess][: 1 if len(guesses) > 1 else None]:
            answers[f'{"it is so, but " * (len(guesses) > 1)}"{name}" {words[kind]}'] = {
                **guesses,
                name: kind,
            }
    subject = "layers {} hold" if len(guesses) > 1 else "layer {} holds"
    kinds = f"{', '.join(_LIKELY[2:])}, {' or '.join(_LIKELY[:2])}"
    return Doubt(f"nothing says what the {subject.format(listing(guesses))}: {kinds}.", answers)
