"""One made-up shop, as its tables and as people of different habits draw it. Lengths here are metres."""

import math
from itertools import pairwise

import attrs
import ezdxf
from ezdxf.enums import TextEntityAlignment
from ezdxf.math import Matrix44, Vec2
from ezdxf.render import mleader

import floorshift
from floorshift.result import Result

WIDTH, HEIGHT, WALL = 40, 24, 0.3
MACHINES = {
    "Saw": (3, 2, 5, 2),
    "Lathe 1": (11, 2, 4, 2.5),
    "Lathe 2": (18, 2, 4, 2.5),
    "Fräse": (4, 14, 3, 4.5),
    "Washer": (24, 16, 6, 3),
    "Old press": (12, 16, 2, 2),
}
YARD, OFFICE, PARTITION = (30, 0, 10, 8), (0, 20, 8, 4), (19.9, 14, 0.2, 10)
COLUMNS = [(9.75, 6.75, 0.5, 0.5), (25.75, 6.75, 0.5, 0.5)]
AISLES = [((0, 11), (40, 11), 3), ((17, 11), (17, 22), 2)]
GATES = {"Goods in": (0, 11), "Dispatch": (40, 11)}
ROUTINGS = """Product,Route,Loads
Shafts,Goods in > Saw > Lathe > Washer > Dispatch,900
Plates,Goods in > Fräse > Washer > Dispatch,400
"""
OUTLINE = [(0, 9), (0, 0), (30, 0), (30, 8), (40, 8), (40, 9)], [(40, 13), (40, 24), (0, 24), (0, 13)]
"""The inner face of the walls, clockwise from one door to the other."""
METRES = {"m": (6, 1), "mm": (4, 0.001), "in": (1, 0.0254), "ft": (2, 0.3048), None: (0, 1)}
ROLES = ("walls", "columns", "machines", "labels", "aisles", "doors", "dimensions", "grid", "title")
LAYERS = {
    "plain": ("Walls", "Columns", "Machines", "Text", "Aisles", "Doors", "Dimensions", "Grid", "Title block"),
    "AIA": (
        *("A-WALL", "S-COLS", "Q-EQPM", "A-ANNO-TEXT", "A-FLOR-AISLE"),
        *("A-DOOR", "A-ANNO-DIMS", "S-GRID", "G-ANNO-TTLB"),
    ),
    "German": (
        *("Außenwände", "Stützen", "Maschinen", "Beschriftung", "Fahrwege"),
        *("Tore", "Bemaßung", "Achsraster", "Schriftfeld"),
    ),
    "French": (
        "MURS",
        "POTEAUX",
        "Équipements",
        "Textes",
        "Allées",
        "PORTES",
        "Cotation",
        "Axes",
        "Cartouche",
    ),
    "numbered": ("L1", "L2", "L3", "L4", "Aisles", "Doors", "Dimensions", "L8", "L9"),
}


def typed(folder):
    """The problem in the shop's tables."""
    tables = {
        "routings": ROUTINGS,
        "machines": ["Department,X,Y,Width,Length", *((name, *box) for name, box in MACHINES.items())],
        "gates": ["Gate,X,Y", *((name, *at) for name, at in GATES.items())],
        "obstacles": ["Obstacle,X,Y,Width,Length", *(("o", *b) for b in (YARD, OFFICE, PARTITION, *COLUMNS))],
        "aisles": ["From X,From Y,To X,To Y,Width", *((*start, *end, wide) for start, end, wide in AISLES)],
    }
    for name, rows in tables.items():
        text = (
            rows if name == "routings" else "\n".join([rows[0], *(",".join(map(str, r)) for r in rows[1:])])
        )
        (folder / f"{name}.csv").write_text(text, encoding="utf-8")
    return floorshift.read(*(folder / f"{name}.csv" for name in tables), floor_size=(WIDTH, HEIGHT))


def storeys_result():
    """A saw downstairs, and a paint booth upstairs, where there is a column too."""
    floor = {"width": 14, "height": 10, "storeys": ["Ground", "First"], "metric": "paths", "path_width": 1}
    floor["lifts"] = [{"x": 11, "y": 4, "width": 2, "height": 2, "distance": 12.5, "name": "Hoist"}]
    floor["obstacles"] = [{"x": 8, "y": 7, "width": 1, "height": 1, "storey": "First"}]
    places = {"Saw": (3, 3, "Ground"), "Paint": (2, 1, "First")}
    layout = [
        {"department": name, "x": x, "y": y, "width": 4, "height": 2, "turn": 0, "storey": storey}
        for name, (x, y, storey) in places.items()
    ]
    keys = {"departments": [*places], "periods": ["2027"], "sizes": dict.fromkeys(places, (4, 2))}
    return Result(problem=floorshift.HallProblem(floor=floor, flows=[[0, 5], [0, 0]], **keys), plan=[layout])


def corners(x, y, width, height):
    return [(x, y), (x + width, y), (x + width, y + height), (x, y + height)]


def up(points):
    return [Vec2(x, HEIGHT - y) for x, y in points]


@attrs.define(slots=False)
class Draughtsman:
    unit: str | None = "m"
    origin: tuple = (0, 0)
    angle: float = 0
    layers: str = "plain"
    walls: str = "single"
    machines: str = "outlines"
    labels: str = "text"
    aisles: str = "strips"
    doors: str = "gaps"
    version: str = "R2018"
    form: str = "asc"
    wrapped: bool = False
    """Whether the whole plan is one block."""

    def __attrs_post_init__(self):
        self.drawing = ezdxf.new(self.version, setup=["linetypes"])
        self.drawing.header["$INSUNITS"] = METRES[self.unit][0]
        self.space = self.drawing.blocks.new("Plan") if self.wrapped else self.drawing.modelspace()
        self.on = {role: {"layer": name} for role, name in zip(ROLES, LAYERS[self.layers], strict=True)}
        for name in LAYERS[self.layers]:
            self.drawing.layers.add(name)
        self.building()
        self.lanes()
        for name, box in MACHINES.items():
            self.machine(name, box)
        self.clutter()

    def read(self, folder, *more, **options):
        """The problem in the drawing and the routings."""
        (folder / "routings.csv").write_text(ROUTINGS, encoding="utf-8")
        return floorshift.read(self.save(folder), folder / "routings.csv", *more, **options)

    def save(self, folder):
        path = folder / "shop.dxf"
        if not path.exists():
            scale = 1 / METRES[self.unit][1]
            matrix = Matrix44.scale(scale) @ Matrix44.z_rotate(math.radians(self.angle))
            if self.wrapped:
                self.drawing.modelspace().add_blockref("Plan", (0, 0))
            for entity in self.drawing.modelspace():
                entity.transform(matrix @ Matrix44.translate(*self.origin, 0))
            self.drawing.saveas(path, fmt=self.form)
        return path

    def line(self, points, role, close=False, space=None, **more):
        space, look = self.space if space is None else space, self.on.get(role, {"layer": role}) | more
        add = space.add_polyline2d if self.version == "R12" else space.add_lwpolyline
        return add(points, close=close, dxfattribs=look)

    def box(self, box, role, **more):
        return self.line(up(corners(*box)), role, close=True, **more)

    def lines(self, points, role, gap=0):
        for start, end in pairwise(points):
            self.space.add_line(start + (end - start).normalize(gap), end, self.on[role])

    def text(self, words, at, role="labels"):
        look = self.on.get(role, {"layer": role})
        text = self.space.add_text(words, height=0.3, dxfattribs=look)
        text.set_placement(*up([at]), align=TextEntityAlignment.MIDDLE_CENTER)

    def building(self):
        def outer(points, by):
            moved = {0: -by, 30: 30 + by, 40: 40 + by}, {0: -by, 8: 8 - by, 24: 24 + by}
            return up((moved[0][x], moved[1].get(y, y)) for x, y in points)

        solids = [up(corners(*PARTITION))]
        for run in OUTLINE:
            band = [*up(run), *outer(run, WALL)[::-1]]
            if self.walls == "single":
                self.lines(up(run), "walls", gap=0.004)
            elif self.walls == "double":
                self.lines(up(run), "walls")
                self.lines(outer(run, WALL), "walls")
            elif self.walls == "wide":
                self.line(outer(run, WALL / 2), "walls", const_width=WALL)
            elif self.walls == "solids":
                inner, far = up(run), outer(run, WALL)
                solids += ([inner[k - 1], inner[k], far[k], far[k - 1]] for k in range(1, len(run)))
            elif self.walls == "hatched":
                solids.append(band)
        if self.walls == "outline":
            self.line(up([*OUTLINE[0], *OUTLINE[1]]), "Building outline", close=True)
        for points in solids:
            if self.walls == "hatched":
                self.space.add_hatch(dxfattribs=self.on["walls"]).paths.add_polyline_path(points)
            if self.walls == "solids":
                self.space.add_solid([*points[:2], *points[:1:-1]], self.on["walls"])
            elif self.walls == "double":
                self.lines([points[3], points[0], points[1], points[2]], "walls")
            else:
                self.line(points, "walls", close=True)
        self.lines(up([(0, 20), (8, 20), (8, 24)]), "walls")
        for x, y, side, _ in COLUMNS:
            self.space.add_circle(*up([(x + side / 2, y + side / 2)]), side / 2, self.on["columns"])
        for name, (x, y) in GATES.items():
            self.text(name, (x + (1.2 if x else -1.2), y))
            for side in (-1, 1) if self.doors != "gaps" else ():
                role, hinge = "walls" if self.doors == "with walls" else "doors", *up([(x, y + 2 * side)])
                leaf, shut = Vec2(-2 if x else 2, 0), Vec2(0, 2 * side)
                angles = (leaf.angle_deg, shut.angle_deg)[:: 1 if leaf.det(shut) > 0 else -1]
                self.space.add_arc(hinge, 2, *angles, dxfattribs=self.on[role])
                self.space.add_line(hinge, hinge + leaf, self.on[role])

    def lanes(self):
        tee = [(0, 9.5), (40, 9.5)], [(40, 12.5), (18, 12.5), (18, 22)], [(16, 22), (16, 12.5), (0, 12.5)]
        if self.aisles in ("strips", "both"):
            self.box((0, 9.5, 40, 3), "aisles")
            self.box((16, 12.5, 2, 9.5), "aisles")
        if self.aisles == "one area":
            self.line(up(point for run in tee for point in run), "aisles", close=True)
        for run in tee if self.aisles == "edges" else ():
            self.lines(up(run), "aisles")
        for start, end, width in AISLES:
            if self.aisles == "wide":
                self.line(up([start, end]), "aisles", const_width=width)
            if self.aisles in ("centre lines", "both"):
                self.lines(up([start, end]), "aisles", gap=0.02 * bool(start[0]))

    def machine(self, name, box):
        x, y, width, height = box
        centre, attribute = (x + width / 2, y + height / 2), self.labels == "attribute"
        if self.machines == "outlines":
            self.box(box, "machines")
            self.box((centre[0] - 0.6, centre[1] - 0.4, 1.2, 0.8), "machines")
        elif self.machines == "lines":
            self.lines(up([*corners(*box), (x, y)]), "machines", gap=0.02)
            self.lines(up([(x + 0.5, y), (x + 0.5, y + height)]), "machines")
        else:
            insert = self.block(box)
            for tag, words in (
                {"ASSET": "A-4711", "NAME": name, "POWER": "15 kW"}.items() if attribute else ()
            ):
                insert.add_attrib(tag, words, *up([(x, y - 0.5)]), self.on["labels"])
        if self.labels == "text":
            self.text(name.upper() if name == "Saw" else name, centre)
        elif self.labels == "beside" and name != "Old press":
            self.text(name, (centre[0], y - 0.5))
        elif self.labels == "mtext":
            words = rf"{{\fArial|b1;\C1;{name}}}\P\H0.7x;15 kW"
            self.space.add_mtext(words, self.on["labels"]).set_location(*up([centre]), attachment_point=5)
        elif self.labels == "leader":
            leader = self.space.add_multileader_mtext(dxfattribs=self.on["labels"])
            leader.set_content(name)
            leader.add_leader_line(mleader.ConnectionSide.left, up([(x + width, centre[1])]))
            leader.build(*up([(x + width + 4, y - 5)]))
        elif not attribute:
            self.text(name, centre)

    def block(self, box):
        """A unit square on layer 0, off its base point, with an axis and a clearance that take no room."""
        blocks, (x, y, width, height) = self.drawing.blocks, box
        block = blocks.new_anonymous_block("U", base_point=(5, 5))
        self.line(corners(5, 5, 1, 1), "0", close=True, space=block)
        block.add_circle((5.5, 5.5), 0.3, {"layer": "MAKER-17"})
        block.add_line((4.8, 5.5), (6.2, 5.5), {"linetype": "CENTER"})
        self.line(corners(4.8, 4.8, 1.4, 1.4), "Clearance", close=True, space=block)
        if self.machines == "nested":
            inner, block = block, blocks.new_anonymous_block("U")
            block.add_blockref(inner.name, (1, 0), {"rotation": 90})
        at, look = (x, y + height), {"xscale": width, "yscale": height}
        if self.machines == "mirrored":
            at, look = (x + width, y + height), {"xscale": -width, "yscale": height}
        if self.machines == "turned":
            at, look = (x, y), {"xscale": height, "yscale": width, "rotation": -90}
        return self.space.add_blockref(block.name, *up([at]), look | self.on["machines"])

    def clutter(self):
        for x in range(0, WIDTH + 1, 5):
            self.lines(up([(x, -3), (x, HEIGHT + 3)]), "grid")
        self.lines(up([(0, -2), (WIDTH, -2)]), "dimensions")
        self.text("40.00", (20, -2.3), "dimensions")
        self.box((-10, -10, 70, 50), "title")
        self.text("Saw", (55, 35), "title")
        self.drawing.layers.add("Machines 2019").freeze()
        self.box((23, 1, 3, 3), "Machines 2019")
        self.text("Washer", (24, 2), "Machines 2019")
        self.line(corners(0, 0, 297, 210), "walls", close=True, space=self.drawing.paperspace())
