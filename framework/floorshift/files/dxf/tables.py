"""The building and today's layout in a drawing, as the rows that a planner would otherwise have typed."""

import re
from collections import Counter, defaultdict
from collections.abc import Collection, Mapping, Sequence
from typing import Any

import attrs
import numpy as np
import shapely

from floorshift.files.dxf import building, names
from floorshift.files.dxf.aisles import aisles_in, is_arrow
from floorshift.files.dxf.figures import Figure, Model, strokes
from floorshift.files.dxf.footprints import REACH, Finder, Known, Thing
from floorshift.files.dxf.geometry import (
    GAP,
    NOTHING,
    SLIVER,
    Frame,
    Shape,
    grown,
    usual_angle,
    without_slivers,
)
from floorshift.files.dxf.layers import Doubt, Layers
from floorshift.layout import Box, InputError
from floorshift.layout.fields import listing
from floorshift.layout.goods import METRES

_SHORTEST, _USUAL, _LONGEST = 5, 60, 1500
"""In metres: the longer side of a building."""
_ATTRIBUTES = {role.replace(" ", ""): role for role in ("clearance", "fixed", "move cost", "may turn")}
"""The columns of a list of departments that a block's attributes may fill."""
_BUILT = ("floor", "obstacles")


class Plot:
    """What a drawing holds. `rows` has, for each kind of table, each row's origin and its cells by role.

    `wanted` are the departments that it must show, and `known` finds those and any others of the problem.
    """

    def __init__(
        self, model: Model, stated: Mapping[str, str], known: Known, wanted: Collection[str], unit: str | None
    ) -> None:
        self.rows: dict[str, list[tuple[str, dict[str, Any]]]] = defaultdict(list)
        self.notes: dict[str, list[str]] = defaultdict(list)
        """Sentences, each with the subjects that take the place of its {}."""
        self.layers = layers = Layers(model, stated)
        self._known, self._wanted = known, wanted
        self._settle_layers()
        self.unit, self._metre = self._unit(unit)
        self._finder = Finder(
            self._labels(),
            [f for f in layers.on(*_BUILT, "departments", "gates", "labels") if f.type == "LEADER"],
            known,
            self._metre,
        )
        self._walls = building.without_swings(layers.on(*_BUILT), self._metre)
        outline = [wall for wall in self._walls if layers.kinds[wall.layer] == "floor"]
        self._interiors = building.interiors(outline, self._metre) or building.interiors(
            self._walls, self._metre
        )
        things = self._things()
        interior = self._interior(things)
        angle = usual_angle(
            [interior, *(thing.shape for thing in things if thing.shape.intersects(interior))]
        )
        self._frame = Frame.around(interior, angle, self._metre)
        self._add_floor(interior)
        self._add_departments(things, interior)
        standing = [thing.shape for thing in things if thing.shape.area and thing.shape.intersects(interior)]
        self._add_obstacles(interior, standing)
        self._add_aisles(interior, standing)
        self._note_layers()

    def _settle_layers(self) -> None:
        """A layer holds departments if it alone has their outlines or blocks. Any other doubt is asked."""
        layers = self.layers
        found = self._names_on(layers.on("departments"))
        held = {name: self._names_on(layers.figures[name]) for name in layers.named(None)}
        uses = Counter(one for own in (found, *held.values()) for one in own)
        walls = shapely.GeometryCollection(strokes(layers.on(*_BUILT, "departments"))).convex_hull
        is_walled = bool(layers.on(*_BUILT))
        shapely.prepare(walls)
        guesses = {}
        for name, own in held.items():
            ink = strokes(layers.figures[name])
            spans = 2 * shapely.minimum_bounding_radius(ink)
            is_roomy = spans.max(initial=0) > 0.6 * 2 * shapely.minimum_bounding_radius(
                shapely.GeometryCollection([walls, *ink])
            )
            if own and all(uses[one] == 1 for one in own) and not is_roomy:
                layers.kinds[name] = "departments"
            elif is_walled and not own and not shapely.intersects(walls, ink).any():
                layers.kinds[name] = "skip"
            else:
                guesses[name] = bool(own - found), is_roomy
        if guesses:
            raise self._doubt(guesses)

    def _doubt(self, signs: Mapping[str, tuple[bool, bool]]) -> Doubt:
        """What crosses the machines, as a grid or a duct does, is likely to take no room."""
        layers = self.layers
        tops = [f for f in layers.on("departments") if f.is_drawn]
        machines = shapely.STRtree(
            [f.line for f in tops] or [f.line for f in layers.model.figures if f.text and self._known(f.text)]
        )
        guesses: dict[str, str] = {}
        for name, (has_names, is_roomy) in signs.items():
            crossing = machines.query(np.array(strokes(layers.figures[name]), object), "crosses").size
            is_machines = (has_names or not tops) and not is_roomy and "departments" not in guesses.values()
            guesses[name] = "departments" if is_machines else "skip" if crossing else "obstacles"
        first, *others = guesses
        words = {
            kind: "has no bearing on the plan" if kind == "skip" else f"holds {kind}" for kind in _LIKELY
        }
        answers = {" and ".join(f'"{name}" {words[kind]}' for name, kind in guesses.items()): guesses}
        answers |= {f'"{first}" {said}': {first: kind} for kind, said in words.items()}
        subject = f"the layers {listing(guesses)} hold" if others else f'the layer "{first}" holds'
        return Doubt(f"nothing says what {subject}.", answers)

    def _names_on(self, figures: Sequence[Figure]) -> set[str]:
        """The departments that a block here names, or whose label is alone in one of these outlines."""
        own = (f.name or f.text for f in figures if f.name or f.type == "ATTRIB")
        labels = [
            f
            for f in self.layers.model.figures
            if f.text and f.layer not in self.layers.hidden and self._known(f.text)
        ]
        outlines = np.array([f.inside for f in figures if f.is_drawn and f.type != "LINE"], object)
        outline, label = shapely.STRtree([f.line for f in labels]).query(outlines, "covers")
        alone = (labels[at].text for at in label[np.bincount(outline)[outline] == 1])
        return {name for text in (*own, *alone) if (name := self._known(text))}

    def _unit(self, given: str | None) -> tuple[str | None, float]:
        """The unit, if it is said and makes sense, and a metre. Many drawings keep that of a template."""
        ink = strokes(self.layers.on(*_BUILT) or self.layers.on("departments"))
        if not ink:
            raise InputError(f"no layer has a building or a department. Say what each holds, with {_OPTION}.")
        self.side = side = float(np.ptp(shapely.total_bounds(ink).reshape(2, 2), axis=0).max()) or 1
        said = names.UNITS.get(self.layers.model.drawing.header.get("$INSUNITS", 0))
        for unit in filter(None, [said, given]):
            if _SHORTEST <= side * METRES[unit] <= _LONGEST:
                return unit, 1 / METRES[unit]
        if said:
            self.notes[f"Skipped the drawing's unit, as no building is {side:g} {said} long (--unit)."] = []
        return None, min(side / _USUAL, 1 if side <= _LONGEST else 1000)

    def _labels(self) -> list[Figure]:
        """The texts. Those on a layer that is skipped count only for a name that is nowhere else."""
        layers = self.layers
        texts = [f for f in layers.model.figures if f.text and f.layer not in layers.hidden]
        labels = [f for f in texts if layers.kinds[f.layer] != "skip"]
        taken = {None, *(self._known(label.text) for label in labels)}
        return labels + [f for f in texts if self._known(f.text) not in taken]

    def _things(self) -> list[Thing]:
        """The machines, rooms and gates. A name is looked for within, then beside, and then in a block's."""
        layers, finder = self.layers, self._finder
        things = finder.things(layers.on("departments"))
        doors = [door for door in finder.things(layers.on("gates")) if door.known]
        gaps = [gap for one in self._interiors for gap in building.doorways(one, self._walls, self._metre)]
        ink = [
            one
            for one in (*strokes(layers.on("gates")), *gaps)
            if not any(d.shape.intersects(one) for d in doors)
        ]
        frames = [figure for figure in (*layers.on("gates"), *self._walls) if figure.is_drawn]
        tree = shapely.STRtree([figure.line for figure in frames])
        doors += (
            Thing(one.convex_hull, frames[tree.nearest(one)]) for one in grown(ink, 2 * GAP * self._metre)
        )
        labels = finder.name_by_nearness(things + doors)
        self.notes["Took the label beside it for the name of {}."] += labels
        taken = {thing.name for thing in things + doors if thing.known}
        for thing in things + doors:
            name = self._known(thing.figure.name)
            if name and not thing.known and name not in taken:
                thing.name, thing.known = name, True
        taken = {thing.name for thing in things + doors if thing.known}
        if not taken.issuperset(self._wanted):
            rooms = [one for one in finder.things(layers.on(*_BUILT)) if one.known and one.name not in taken]
            rooms = [room for room in rooms if not any(room.shape.covers(t.shape) for t in things if t.known)]
            inner = shapely.union_all([NOTHING, *(room.shape.buffer(GAP * self._metre) for room in rooms)])
            self._walls = [wall for wall in self._walls if not inner.covers(wall.line)]
            things += rooms
            taken |= {room.name for room in rooms}
        texts = (label for label in finder.labels if layers.kinds[label.layer] == "gates")
        doors += (
            Thing(f.line.buffer(REACH * self._metre), f, name, True)
            for f in texts
            if (name := self._known(f.text)) and name not in taken
        )
        return things + [
            attrs.evolve(door, shape=self._threshold(door.shape)) for door in doors if door.known
        ]

    def _threshold(self, door: Shape) -> Shape:
        """The point at which a gate is: its middle, or the nearest in the outer wall if it reaches that."""
        interior = min(self._interiors, key=door.distance, default=None)
        if (
            interior is None
            or interior.contains_properly(door)
            or door.distance(interior) > REACH * self._metre
        ):
            return door.centroid
        return shapely.Point(shapely.shortest_line(door.centroid, interior.boundary).coords[1])

    def _interior(self, things: Sequence[Thing]) -> Shape:
        """The floor of the building that the departments are in."""
        places = [thing.shape.centroid for thing in things if thing.known and thing.shape.area]
        counts = [int(shapely.covers(interior, places).sum()) for interior in self._interiors]
        if np.count_nonzero(counts) > 1:
            raise InputError(
                "departments stand in several buildings, or in several views of one. Keep one, or draw one "
                'outline round them all, on a layer "Floor".'
            )
        if counts and 2 * max(counts) >= len(places):
            return self._interiors[np.argmax(counts)]
        everything = shapely.GeometryCollection([*strokes(self._walls), *(thing.shape for thing in things)])
        frame = Frame.around(everything, usual_angle(everything.geoms), self._metre)
        self.notes[
            "Assumed that the floor ends where the drawing does, as no outline goes round the departments."
        ] = []
        return frame.world(frame.local(everything).envelope)

    def _add_floor(self, interior: Shape) -> None:
        box = self._frame.box(self._frame.local(interior))
        settings: dict[str, Any] = {"floor width": box.width, "floor height": box.height}
        for name, value in self.layers.model.drawing.header.custom_vars:
            if name in names.SETTINGS:
                settings[name.lower()] = value
        self.rows["settings"].append(("the outline", settings))
        if self._frame.angle:
            self.notes[f"Turned the drawing by {-self._frame.angle:.4g}°, so that its walls are square."] = []

    def _add_departments(self, things: Sequence[Thing], interior: Shape) -> None:
        """One outside the walls is yet to be placed, unless it is in a legend. Equal names are copies."""
        frame, near = self._frame, interior.buffer(GAP * self._metre)
        inside = [thing for thing in things if near.intersects(thing.shape)]
        placed = {thing.name for thing in inside}
        waiting = {t.name: t for t in things if t.known and t.shape.area and t.name not in placed}
        boxes = {thing: frame.box(frame.local(thing.shape)) for thing in (*inside, *waiting.values())}
        by_name: dict[str, list[Thing]] = defaultdict(list)
        for thing in sorted(boxes, key=lambda thing: (boxes[thing].y, boxes[thing].x)):
            if thing.known or (thing.name and thing.shape.area):
                by_name[thing.name].append(thing)
            elif thing.shape.area:
                name = thing.figure.name if not thing.figure.name.startswith("*") else ""
                self._add_areas("obstacles", thing.shape & interior, thing.figure, name=name)
                self.notes["Took for an obstacle what has no name on {}."].append(
                    f'layer "{thing.figure.layer}"'
                )
        for name, copies in by_name.items():
            layers = [*dict.fromkeys(thing.figure.layer for thing in copies)]
            if layers[1:] and copies[0].known:
                skips = {f'"{layer}" has no bearing on the plan': {layer: "skip"} for layer in layers[::-1]}
                raise Doubt(f'"{name}" stands on the layers {listing(layers)}. Keep it on one.', skips)
            is_one = not copies[1:] and f"{name} 1" not in by_name
            numbered = (f"{name} {number}" for number in range(1, len(boxes) + 1))
            free = [name] if is_one else (one for one in numbered if one not in by_name)
            for thing, own in zip(copies, free, strict=False):
                cells = {"department": own} | self._cells(thing, boxes[thing])
                if thing not in inside:
                    cells |= dict.fromkeys(("x", "y", "turn"))
                    self.notes["Assumed that what is outside the walls has no place today: {}."].append(own)
                self.rows["departments" if thing.shape.area else "gates"].append((str(thing.figure), cells))

    def _cells(self, thing: Thing, box: Box) -> dict[str, Any]:
        cells: dict[str, Any] = {"x": box.x, "y": box.y}
        if not thing.shape.area:
            return cells
        turn, frame = thing.turn(self._frame), self._frame
        sides = (box.height, box.width) if turn in (90, 270) else (box.width, box.height)
        cells |= {"width": sides[0], "length": sides[1], "turn": turn}
        if (
            turn is None
            and abs(usual_angle([frame.local(thing.shape)])) > 1
            and thing.shape.length < 0.98 * 2 * sum(sides)
        ):
            self.notes[_COVERED].append(thing.name)
        attributes = (part for part in thing.figure.parts if part.type == "ATTRIB")
        cells |= {
            role: one.text
            for one in attributes
            if (role := _ATTRIBUTES.get(re.sub("[^a-z]", "", one.entity.dxf.tag.lower())))
        }
        if mark := thing.mark(names.CLEARANCE):
            cells["clearance"] = frame.rounded(mark.matrix.ux.magnitude - sides[0] / 2)
        for role, name in (("drop off", names.DROP_OFF), ("pick up", names.PICK_UP)):
            if mark := thing.mark(name):
                x, y, _ = mark.entity.dxf.insert
                across, down = thing.figure.matrix.ux.magnitude * x, -thing.figure.matrix.uy.magnitude * y
                cells[role] = (
                    f"{round(0.5 + across / sides[0], 9) + 0.0}; {round(0.5 + down / sides[1], 9) + 0.0}"
                )
        return cells

    def _add_obstacles(self, interior: Shape, standing: Sequence[Shape]) -> None:
        frame, layers = self._frame, self.layers
        outside = frame.world(frame.local(interior).envelope) - interior
        self._add_areas("obstacles", without_slivers(outside, 2 * SLIVER * self._metre), None)
        lifts = [f for f in layers.on("lifts") if f.is_drawn]
        for kind, figures in {"obstacles": self._walls + lifts, "passable": layers.on("passable")}.items():
            found = list(
                building.obstacles(interior, [f for f in figures if f.is_drawn], standing, self._metre)
            )
            for (area, figure), name in zip(found, self._names_in(found), strict=True):
                self._add_areas("obstacles", area, figure, name=name, passable="yes" * (kind == "passable"))
        zones = [(f.inside & interior, f) for f in layers.on("zones") if f.is_drawn and f.inside]
        for (area, figure), name in zip(zones, self._names_in(zones), strict=True):
            members = name.removeprefix("For ").split(", ") if name.startswith("For ") else []
            name = " and ".join(members) or name
            for cells in (cells for _, cells in self.rows["departments"] if cells["department"] in members):
                cells["zone"] = "; ".join({*cells.get("zone", name).split("; "), name})
            self._add_areas("zones", area, figure, name=name or figure.layer)

    def _add_areas(self, table: str, area: Shape, figure: Figure | None, **cells: str) -> None:
        local = self._frame.local(area)
        boxes = self._frame.cover(local)
        for box in boxes:
            sides = dict(zip(("x", "y", "width", "length"), attrs.astuple(box), strict=True))
            self.rows[table].append((str(figure or "the walls"), sides | cells))
        if boxes and self._frame.slanted(local).sum() > GAP * self._metre:
            self.notes[_COVERED].append(f'layer "{figure.layer}"' if figure else "the walls")

    def _names_in(self, found: Sequence[tuple[Shape, Figure | None]]) -> list[str]:
        """The text in each area. The smallest choose first, and prefer one on their own layer."""
        texts = [
            f for f in self.layers.on(*_BUILT, "passable", "zones", "aisles", "lifts", "labels") if f.text
        ]
        tree, chosen = shapely.STRtree([text.line for text in texts]), dict[int, Figure]()
        for index, (area, figure) in sorted(enumerate(found), key=lambda item: item[1][0].area):
            within = [texts[at] for at in tree.query(area, "covers") if texts[at] not in chosen.values()]
            own = [text for text in within if figure and text.layer == figure.layer]
            others = [
                text
                for text in within
                if self.layers.kinds[text.layer] == "labels" and not self._known(text.text)
            ]
            if figure and (own or others):
                chosen[index] = min(own or others, key=lambda text: text.line.distance(area.centroid))
        return [chosen[index].text.splitlines()[0] if index in chosen else "" for index in range(len(found))]

    def _add_aisles(self, interior: Shape, standing: Sequence[Shape]) -> None:
        frame, machines = self._frame, shapely.GeometryCollection(list(standing))
        figures = [
            f
            for f in self.layers.on("aisles")
            if f.is_drawn and f.line.intersects(interior.buffer(GAP * self._metre))
        ]
        shapes = []
        for figure in figures:
            is_loop = not figure.inside or any(figure.inside.covers(one) for one in standing)
            is_painted = figure.body.area < figure.line.length * 3 * GAP * self._metre
            shapes.append(
                frame.local(figure.inside if not is_loop else figure.line if is_painted else figure.body)
            )
            if (frame.slanted(shapes[-1]) > REACH * self._metre).any() and not is_arrow(
                shapes[-1], self._metre
            ):
                when = f'the aisles on "{figure.layer}" are only to be kept clear'
                raise Doubt(
                    f"{figure}: an aisle must run along the walls. Redraw it.",
                    {when: {figure.layer: "passable"}},
                )
        aisles = aisles_in(shapes, shapely.union_all(frame.local(machines)), frame)
        strips = [
            (frame.world(aisle.line.buffer(max(aisle.width / 2, GAP * self._metre))), figures[0])
            for aisle in aisles
        ]
        for aisle, name in zip(aisles, self._names_in(strips), strict=True):
            ends = map(frame.rounded, shapely.get_coordinates(aisle.line).flat)
            cells: dict[str, Any] = dict(zip(("from x", "from y", "to x", "to y"), ends, strict=True))
            cells |= {"width": frame.rounded(aisle.width), "name": name, "one way": "yes" * bool(aisle.way)}
            self.rows["aisles"].append((f'layer "{figures[0].layer}"', cells))

    def _note_layers(self) -> None:
        layers = self.layers
        read = [
            f"{name} ({layers.kinds[name]})"
            for name in layers.figures
            if layers.kinds[name] not in ("skip", "labels")
        ]
        self.notes["Took the layers {} (--layer)."] += read
        self.notes["Skipped the layers {}."] += [
            name for name in layers.named("skip") if name not in layers.hidden
        ]
        self.notes["Skipped the layers that are frozen or off: {}."] += sorted(layers.hidden)
        for figure in layers.model.figures:
            if layers.kinds[figure.layer] != "skip" and figure.is_lost:
                raise Doubt(
                    f'layer "{figure.layer}" has a {figure.name or figure.type} that is not drawn in this '
                    "file. Bind it, or explode it into lines.",
                    {"the layer has no bearing on the plan": {figure.layer: "skip"}},
                )


_LIKELY = ("obstacles", "skip", "departments", "floor", "aisles", "zones", "gates")
_OPTION = "--layer NAME=KIND (layer= in Python)"
_COVERED = "Covered with rectangles what is not square to the walls, as the pictures show: {}."
