"""Write works.dxf and routings.csv beside this script, or in the folder given. The job shop is made up.

The drawing is as a works engineer keeps one: on the site's grid, and with much that is of no use to a plan.
The routings are as a production system exports them.
"""

import csv
import sys
from pathlib import Path

import ezdxf
from ezdxf.enums import TextEntityAlignment
from ezdxf.math import Vec2

SITE = Vec2(412_350, 187_520)
"""The building's south-west corner. All other places are measured from it, in metres."""

WALLS = [
    [(0, 11), (0, 34), (42, 34), (42, 29)],
    [(42, 28), (42, 22), (56, 22), (56, 11)],
    [(56, 7), (56, 0), (0, 0), (0, 7)],
]
"""The inner face, clockwise from each door to the next."""
COLUMNS = [(x, 17) for x in (7, 14, 21, 28, 35, 49)]
AISLES = [(0, 7.5, 56, 3), (2, 23.5, 38, 3), (2, 10.5, 3, 13), (37, 10.5, 3, 13)]

FOOTPRINTS = {
    "BANDSAW": (4.5, 2.2),
    "CNC_LATHE": (4.6, 2.4),
    "VMC": (3.6, 3.2),
    "HMC": (6.0, 4.4),
    "DRILL": (2.6, 2.4),
    "HOBBER": (3.4, 2.6),
    "BROACH": (3.8, 1.8),
    "GRINDER": (3.8, 2.6),
    "FURNACE": (6.0, 4.0),
    "WASHER": (4.4, 2.2),
    "BENCH": (3.6, 2.0),
    "CMM": (3.6, 3.2),
    "BOOTH": (5.4, 4.0),
    "PRESS": (2.4, 2.0),
}
MACHINES = [
    # The name, the block, the aisle's edge at the middle of its front, and the way that it is turned.
    ("Saw 1", "BANDSAW", (14, 7.2), 180),
    ("Saw 2", "BANDSAW", (19.5, 7.2), 180),
    ("Drill 1", "DRILL", (24.5, 7.2), 180),
    ("Drill 2", "DRILL", (28, 7.2), 180),
    ("Broach", "BROACH", (32.5, 7.2), 180),
    ("Paint", "BOOTH", (39, 7.2), 180),
    ("Lathe 1", "CNC_LATHE", (8.5, 26.8), 0),
    ("Lathe 2", "CNC_LATHE", (14, 26.8), 0),
    ("Lathe 3", "CNC_LATHE", (19.5, 26.8), 0),
    ("Lathe 4", "CNC_LATHE", (25, 26.8), 0),
    ("Hobber", "HOBBER", (30.5, 26.8), 0),
    ("Inspection", "CMM", (36, 26.8), 0),
    ("Mill 1", "VMC", (8.5, 10.8), 0),
    ("Mill 2", "VMC", (13, 10.8), 0),
    ("Mill 3", "VMC", (17.5, 10.8), 0),
    ("Boring mill", "HMC", (24, 10.8), 0),
    ("Old press", "PRESS", (32, 10.8), 0),
    ("Deburring", "BENCH", (8.5, 23.2), 180),
    ("Washer", "WASHER", (14, 23.2), 180),
    ("Grinder 1", "GRINDER", (25, 23.2), 180),
    ("Grinder 2", "GRINDER", (30, 23.2), 180),
    ("Furnace", "FURNACE", (52, 10.8), 0),
]
MONUMENTS = ("Furnace", "Boring mill", "Paint")
"""They stand on foundations, or under flues."""
AREAS = {"Bar store": (1, 1.2, 9, 6), "Assembly": (40.3, 14, 5, 6), "Packing": (47, 2.2, 7, 5)}

PARTS = [
    # The number, the name, the pieces in a year and on a pallet, and the route between the two doors.
    ("10-2210", "Drive shaft", 42000, 30, "Bar store, Saw, Lathe, Furnace, Grinder, Washer, Inspection"),
    ("10-2285", "Spindle", 9600, 24, "Bar store, Saw, Lathe, Mill, Furnace, Grinder, Washer, Inspection"),
    (
        "20-1140",
        "Spur gear",
        54000,
        60,
        "Bar store, Saw, Lathe, Hobber, Broach, Deburring, Furnace, Assembly",
    ),
    ("30-0415", "Gearbox housing", 7200, 6, "Boring mill, Drill, Deburring, Washer, Paint, Assembly"),
    ("30-0470", "End cover", 14400, 40, "Lathe, Drill, Deburring, Washer, Paint, Assembly"),
    ("40-3302", "Valve body", 38000, 20, "Mill, Drill, Deburring, Washer, Inspection"),
    ("40-3355", "Manifold", 12000, 16, "Bar store, Saw, Mill, Deburring, Washer, Inspection"),
    ("50-0090", "Flange", 66000, 50, "Lathe, Drill, Washer"),
]

LAYERS = {"A-WALL": 7, "A-DOOR": 3, "S-COLS": 7, "S-GRID": 8, "AISLES": 2, "Q-EQPM": 4, "A-ANNO-TEXT": 7}
LAYERS |= {"A-ANNO-DIMS": 8, "E-POWR": 1, "G-ANNO-TTLB": 7, "Q-EQPM-2019": 6}


def at(x, y):
    return SITE + Vec2(x, y)


def rectangle(x, y, width, height):
    return [at(x, y), at(x + width, y), at(x + width, y + height), at(x, y + height)]


def label(space, words, x, y, layer="A-ANNO-TEXT"):
    text = space.add_text(words, height=0.4, dxfattribs={"layer": layer})
    text.set_placement(at(x, y), align=TextEntityAlignment.MIDDLE_CENTER)


def draw_building(space):
    for run in WALLS:
        inner = [at(*corner) for corner in run]
        band = [*inner, *reversed([*ezdxf.math.offset_vertices_2d(inner, 0.3)])]
        space.add_lwpolyline(band, close=True, dxfattribs={"layer": "A-WALL"})
        space.add_hatch(8, {"layer": "A-WALL"}).paths.add_polyline_path(band)
    space.add_lwpolyline(rectangle(0, 27, 5, 7), close=True, dxfattribs={"layer": "A-WALL"})
    label(space, "Office", 2.5, 30.5)
    for name, x, beside in (("Goods in", -0.3, -2.2), ("Dispatch", 56, 58.5)):
        space.add_lwpolyline(rectangle(x, 7, 0.3, 4), close=True, dxfattribs={"layer": "A-DOOR"})
        label(space, name, beside, 9)
    space.add_arc(at(42.3, 28), 1, 0, 90, dxfattribs={"layer": "A-DOOR"})
    space.add_line(at(42.3, 28), at(43.3, 28), {"layer": "A-DOOR"})
    for column in COLUMNS:
        space.add_circle(at(*column), 0.25, {"layer": "S-COLS"})
    for aisle in AISLES:
        space.add_lwpolyline(rectangle(*aisle), close=True, dxfattribs={"layer": "AISLES"})


def draw_machines(space):
    for name, (width, depth) in FOOTPRINTS.items():
        block, half = space.doc.blocks.new(name), width / 2
        block.add_lwpolyline([(-half, 0), (half, 0), (half, depth), (-half, depth)], close=True)
        block.add_lwpolyline([(half - 0.7, 0), (half - 0.7, 0.45), (half, 0.45)])
        block.add_line(
            (-half - 0.3, 0.8 * depth), (half + 0.3, 0.8 * depth), {"linetype": "CENTER", "color": 8}
        )
    for number, (name, block, front, turn) in enumerate(MACHINES):
        insert = space.add_blockref(block, at(*front), {"layer": "Q-EQPM", "rotation": turn})
        middle = at(*front) + Vec2(0, FOOTPRINTS[block][1] / 2).rotate_deg(turn)
        for tag, words, below in (("NAME", name, 0), ("ASSET", f"A-{4100 + 7 * number}", 0.55)):
            attribute = insert.add_attrib(tag, words, dxfattribs={"layer": "A-ANNO-TEXT", "height": 0.35})
            attribute.set_placement(middle - (0, below), align=TextEntityAlignment.BOTTOM_CENTER)
        for tag, words in {"CLEARANCE": "0.8", "FIXED": "yes" if name in MONUMENTS else "no"}.items():
            insert.add_attrib(tag, words, middle, {"layer": "A-ANNO-TEXT"}).is_invisible = True
    for name, (x, y, width, height) in AREAS.items():
        space.add_lwpolyline(rectangle(x, y, width, height), close=True, dxfattribs={"layer": "Q-EQPM"})
        label(space, name, x + width / 2, y + height / 2)


def draw_the_rest(space):
    for number, x in enumerate(range(0, 57, 7), start=1):
        space.add_line(at(x, -2), at(x, 36), {"layer": "S-GRID", "linetype": "CENTER"})
        space.add_circle(at(x, 36.6), 0.6, {"layer": "S-GRID"})
        label(space, str(number), x, 36.6, "S-GRID")
    look = {"dimtxt": 0.4, "dimlfac": 1, "dimasz": 0.3}
    space.add_linear_dim(
        at(0, -3), at(0, 0), at(56, 0), override=look, dxfattribs={"layer": "A-ANNO-DIMS"}
    ).render()
    space.add_lwpolyline([at(1, 16), at(55, 16)], dxfattribs={"layer": "E-POWR"})
    space.add_lwpolyline(rectangle(-6, -6, 68, 46), close=True, dxfattribs={"layer": "G-ANNO-TTLB"})
    label(space, "Machine shop: general arrangement", 53, 38, "G-ANNO-TTLB")
    space.add_blockref("CNC_LATHE", at(30, 11), {"layer": "Q-EQPM-2019"})


def write_drawing(path):
    drawing = ezdxf.new("R2010", setup=["linetypes"], units=ezdxf.units.M)
    for name, colour in LAYERS.items():
        drawing.layers.add(name, color=colour)
    drawing.layers.get("Q-EQPM-2019").freeze()
    drawing.set_modelspace_vport(50, at(28, 17))
    for draw in (draw_building, draw_machines, draw_the_rest):
        draw(drawing.modelspace())
    drawing.saveas(path)


def write_routings(path):
    with path.open("w", newline="", encoding="utf-8") as file:
        rows = csv.writer(file)
        rows.writerow(["Part", "Op", "Work centre", "Annual quantity", "Pieces per pallet"])
        for number, name, pieces, load, route in PARTS:
            for step, stop in enumerate(["Goods in", *route.split(", "), "Packing", "Dispatch"], start=1):
                rows.writerow([f"{number} {name}", 10 * step, stop, pieces, load])


if __name__ == "__main__":
    folder = Path(sys.argv[1]) if sys.argv[1:] else Path(__file__).parent
    write_drawing(folder / "works.dxf")
    write_routings(folder / "routings.csv")
