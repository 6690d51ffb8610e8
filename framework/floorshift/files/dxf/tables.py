"""What a drawing shows, as the rows that a planner would otherwise have typed."""

import re
from collections import defaultdict
from collections.abc import Sequence
from itertools import product
from typing import Any

import attrs
import shapely

from floorshift.files.dxf import building, names
from floorshift.files.dxf.aisles import aisles_in, is_arrow
from floorshift.files.dxf.figures import Figure
from floorshift.files.dxf.footprints import REACH, Thing
from floorshift.files.dxf.geometry import GAP, SLIVER, Frame, Shape, clipped
from floorshift.files.dxf.layers import BUILT, Doubt
from floorshift.files.dxf.plot import Plot, Storey
from floorshift.layout.fields import listing

Cells = dict[str, Any]
"""Those of one row, by the roles of their columns. "origin" says where in the drawing it comes from."""

_ATTRIBUTES = {role.replace(" ", ""): role for role in ("clearance", "fixed", "move cost", "may turn")}
"""The columns that a block's attributes may fill."""
_PAINT = 0.3
"""In metres: a wide line that is narrower than this is painted on the floor, and is no aisle itself."""
_RIDE = 20
"""In metres: what a storey adds to a trip, unless the lift's label says."""
_COVERED = "Covered with rectangles what is not square to the walls, as the pictures show: {}."


class Tables:
    """`rows` has those of each kind of table. What is assumed is added to the plot's notes."""

    def __init__(self, plot: Plot) -> None:
        self._plot, self._layers, self._notes, self._metre = plot, plot.layers, plot.notes, plot.metre
        self.rows: dict[str, list[Cells]] = defaultdict(list)
        self._account_for_layers()
        self._add_settings()
        self._add_departments()
        for storey in plot.storeys:
            standing = [t.shape for t in plot.things if t.shape.area and t.shape.intersects(storey.interior)]
            self._add_obstacles(storey, standing)
            self._add_zones(storey)
            self._add_aisles(storey, standing)
        if plot.storeys[1:]:
            self._add_lifts(plot.storeys[0])

    def _account_for_layers(self) -> None:
        layers, notes = self._layers, self._notes
        read = [name for name in layers.figures if layers.kinds[name] not in ("skip", "labels")]
        notes["Took the layers {} (--layer)."] += (f"{name} for {layers.kinds[name]}" for name in read)
        idle = (name for name in layers.named("skip", "labels") if name not in layers.hidden)
        notes["Skipped the lines on {}."] += (n for n in idle if any(f.is_drawn for f in layers.figures[n]))
        notes["Skipped the layers that are frozen or off: {}."] += sorted(layers.hidden)
        for lost in (f for f in layers.on(*BUILT, "departments", "aisles", "labels") if f.is_lost):
            raise Doubt(
                f'layer "{lost.layer}" has "{lost.name or lost.type}", whose lines are not in this file. '
                "Bind it or explode it.",
                {"the layer has no bearing on the plan": {lost.layer: "skip"}},
            )

    def _add_settings(self) -> None:
        frame, storeys = self._plot.storeys[0].frame, [storey.name for storey in self._plot.storeys]
        box = frame.box(self._plot.sides)
        cells: Cells = {"origin": "the outline", "floor width": box.width, "floor height": box.height}
        properties = self._layers.model.drawing.header.custom_vars
        cells |= {name.lower(): value for name, value in properties if name in names.SETTINGS}
        self.rows["settings"].append(cells | {"storeys": "; ".join(storeys)})
        if frame.angle:
            self._notes["Turned the drawing by {}°, so that its walls are square."] += [f"{-frame.angle:.4g}"]

    def _add_departments(self) -> None:
        """Equal names are copies. What is outside the walls is yet to be placed, unless it is in a legend."""
        inside: dict[str, list[tuple[Cells, Thing]]] = defaultdict(list)
        outside: dict[str, list[tuple[Cells, Thing]]] = {}
        for thing in self._plot.things:
            storey = min(self._plot.storeys, key=lambda storey: storey.interior.distance(thing.shape))
            cells = _cells(thing, storey.frame) | {"storey": storey.name}
            if storey.interior.distance(thing.shape) > GAP * self._metre:
                if thing.known and thing.shape.area:
                    outside[thing.name] = [(cells | dict.fromkeys(("x", "y", "turn", "storey")), thing)]
            elif thing.known or (thing.name and thing.shape.area):
                inside[thing.name].append((cells, thing))
            elif thing.shape.area:
                name = re.sub(r"^(\*|A\$C).*", "", thing.figure.name)
                area = clipped(thing.shape, storey.interior, self._metre)
                self._add_area("obstacles", storey, area, thing.figure, name=name)
                self._notes["Took for obstacles what has no name on {}."] += [f'layer "{thing.figure.layer}"']
        waiting = sorted(outside.keys() - inside)
        self._notes["Assumed no place today for what is outside the walls: {}."] += waiting
        for name, copies in (outside | inside).items():
            self._add_copies(name, copies, taken=inside)

    def _add_copies(self, name: str, copies: list[tuple[Cells, Thing]], taken: dict[str, Any]) -> None:
        layers = [*dict.fromkeys(thing.figure.layer for _, thing in copies if thing.known)]
        if layers[1:]:
            skips = {f'"{layer}" has no bearing on the plan': {layer: "skip"} for layer in layers}
            raise Doubt(f'"{name}" stands on the layers {listing(layers)}. Keep it on one.', skips)
        numbered = [f"{name} {number}" for number in range(1, len(copies) + len(taken) + 1)]
        free = [one for one in numbered if one not in taken] if copies[1:] or numbered[0] in taken else [name]
        frame = self._plot.storeys[0].frame
        copies.sort(key=lambda copy: (copy[0]["y"], copy[0]["x"]))
        for (cells, thing), own in zip(copies, free, strict=False):
            self.rows["departments" if thing.shape.area else "gates"].append({"department": own} | cells)
            local = frame.local(thing.shape)
            if thing.turn(frame) is None and local.oriented_envelope.area < 0.99 * local.envelope.area:
                self._notes[_COVERED].append(own)
            self._notes["Numbered from the top what has the same name: {}."] += [name] * (own != name)

    def _add_obstacles(self, storey: Storey, standing: Sequence[Shape]) -> None:
        floor = storey.frame.world(self._plot.sides)
        self._add_area("obstacles", storey, clipped(floor, floor, self._metre, less=storey.interior), None)
        lifts = [] if self._plot.storeys[1:] else self._layers.on("lifts")
        for passable, figures in (("", self._plot.walls + lifts), ("yes", self._layers.on("passable"))):
            found = list(building.obstacles(storey.interior, figures, standing, self._metre))
            for (area, figure), name in zip(found, self._texts_in(found), strict=True):
                self._add_area("obstacles", storey, area, figure, name=name, passable=passable)

    def _add_zones(self, storey: Storey) -> None:
        """One that is labelled "For Saw, Mill" binds those."""
        zones = self._outlines("zones", storey)
        for (area, figure), text in zip(zones, self._texts_in(zones), strict=True):
            members = text.removeprefix("For ").split(", ") if text.startswith("For ") else []
            name = " and ".join(members) or text or figure.layer
            self._add_area("zones", storey, area, figure, name=name)
            for cells in (cells for cells in self.rows["departments"] if cells["department"] in members):
                cells["zone"] = "; ".join(dict.fromkeys([*cells.get("zone", name).split("; "), name]))

    def _add_lifts(self, storey: Storey) -> None:
        lifts = self._outlines("lifts", storey)
        for (area, figure), text in zip(lifts, self._texts_in(lifts), strict=True):
            name, _, distance = text.partition(names.RIDE)
            ride = distance.rstrip(")") or storey.frame.rounded(_RIDE * self._metre)
            shaft = storey.frame.world(storey.frame.local(area).envelope)
            self._add_area("lifts", attrs.evolve(storey, name=""), shaft, figure, name=name, distance=ride)
            if not distance:
                advice = f'A label such as "Lift {names.RIDE}12)" says otherwise'
                self._notes[f"Assumed that a storey adds {ride} to a trip by {{}}. {advice}."] += [
                    str(figure)
                ]

    def _add_aisles(self, storey: Storey, standing: Sequence[Shape]) -> None:
        frame, near = storey.frame, storey.interior.buffer(GAP * self._metre)
        figures = [one for one in self._layers.on("aisles") if one.is_drawn and near.intersects(one.line)]
        shapes = []
        for figure in figures:
            area = figure.inside if not any(map(figure.inside.covers, standing)) else None
            is_wide = figure.body.area > figure.line.length * _PAINT * self._metre
            shapes.append(shape := frame.local(area or (figure.body if is_wide else figure.line)))
            if (frame.slanted(shape) > REACH * self._metre).any() and not is_arrow(shape, self._metre):
                answer = {f'what is on "{figure.layer}" is only kept clear': {figure.layer: "passable"}}
                raise Doubt(f"{figure}: an aisle must run along the walls. Redraw it.", answer)
        aisles = aisles_in(shapes, frame.local(shapely.union_all(standing)), frame)
        gates = [gate for gate in self.rows["gates"] if gate["storey"] == storey.name]
        for gate, aisle in product(gates, aisles):
            if aisle.faces((gate["x"], gate["y"]), REACH * self._metre):
                gate["yx"[aisle.along]] = frame.rounded(aisle.at)
        areas = (aisle.strip | aisle.line.buffer(GAP * self._metre) for aisle in aisles)
        strips = [(frame.world(area), figures[0]) for area in areas]
        for aisle, name in zip(aisles, self._texts_in(strips), strict=True):
            ends = map(frame.rounded, shapely.get_coordinates(aisle.line).flat)
            cells: Cells = dict(zip(("from x", "from y", "to x", "to y"), ends, strict=True))
            cells |= {"width": frame.rounded(aisle.width), "name": name, "one way": "yes" * bool(aisle.way)}
            cells |= {"origin": f'layer "{figures[0].layer}"', "storey": storey.name}
            self.rows["aisles"].append(cells)

    def _outlines(self, kind: str, storey: Storey) -> list[tuple[Shape, Figure]]:
        drawn = (figure for figure in self._layers.on(kind) if figure.is_drawn)
        closed = {figure: figure.inside for figure in drawn if figure.inside.intersects(storey.interior)}
        figures = building.not_within_others(closed, SLIVER * self._metre) if kind == "lifts" else closed
        return [(clipped(closed[figure], storey.interior, self._metre), figure) for figure in figures]

    def _add_area(self, table: str, storey: Storey, area: Shape, figure: Figure | None, **cells: Any) -> None:
        local = storey.frame.local(area)
        cells |= {"origin": str(figure or "the walls"), "storey": storey.name}
        for box in storey.frame.cover(local):
            sides = dict(zip(("x", "y", "width", "length"), attrs.astuple(box), strict=True))
            self.rows[table].append(sides | cells)
        if storey.frame.slanted(local).sum() > GAP * self._metre:
            self._notes[_COVERED] += [f'layer "{figure.layer}"' if figure else "the walls"]

    def _texts_in(self, found: Sequence[tuple[Shape, Figure | None]]) -> list[str]:
        """The text in each area. The smallest choose first, and prefer one on their own layer."""
        layers = sorted({figure.layer for _, figure in found if figure})
        texts = [text for layer in layers for text in self._layers.figures.get(layer, ()) if text.text]
        labels = (label.figure for label in self._plot.finder.labels if not label.known)
        texts += (label for label in labels if self._layers.kinds[label.layer] == "labels")
        tree, chosen = shapely.STRtree([text.line for text in texts]), dict[int, Figure]()
        for index, (area, figure) in sorted(enumerate(found), key=lambda item: item[1][0].area):
            within = [texts[at] for at in tree.query(area, "covers") if texts[at] not in chosen.values()]
            own = [text for text in within if figure and text.layer == figure.layer]
            if own or within:
                chosen[index] = min(own or within, key=lambda text: text.line.distance(area.centroid))
        return [chosen[index].text.splitlines()[0] if index in chosen else "" for index in range(len(found))]


def _cells(thing: Thing, frame: Frame) -> Cells:
    """Its place and footprint, and what its block's attributes and marks say."""
    box, turn, matrix = frame.box(frame.local(thing.shape)), thing.turn(frame), thing.figure.matrix
    cells: Cells = {"origin": str(thing.figure), "x": box.x, "y": box.y}
    if not thing.shape.area:
        return cells
    width, length = (box.height, box.width) if turn in (90, 270) else (box.width, box.height)
    cells |= {"width": width, "length": length, "turn": turn}
    for attribute in (part for part in thing.figure.parts if part.type == "ATTRIB"):
        if role := _ATTRIBUTES.get(re.sub("[^a-z]", "", attribute.entity.dxf.tag.lower())):
            cells[role] = attribute.text
    if mark := thing.mark(names.CLEARANCE):
        cells["clearance"] = frame.rounded(mark.matrix.ux.magnitude - width / 2)
    for role, name in (("drop off", names.DROP_OFF), ("pick up", names.PICK_UP)):
        if mark := thing.mark(name):
            x, y, _ = mark.entity.dxf.insert
            shares = 0.5 + matrix.ux.magnitude * x / width, 0.5 - matrix.uy.magnitude * y / length
            cells[role] = "; ".join(f"{abs(share):.9f}" for share in shares)
    return cells
