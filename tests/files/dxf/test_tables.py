"""A drawing gives the problem that its tables would, whoever drew it, and asks where it cannot tell."""

import io
import runpy
import sys
from pathlib import Path

import attrs
import ezdxf
import numpy as np
import pytest
import shapely
from ezdxf import xref

import floorshift
from draughtsman import METRES, Draughtsman, corners, storeys_result, typed, up
from driven_plants import walled_result
from floorshift.files.dxf.layers import layers_in
from floorshift.files.reading import answers
from floorshift.files.reading.question import QuestionError
from floorshift.result import Result
from plants import hall_result, rectangle, shop_result

HABITS = [
    {},
    {"unit": "mm", "origin": (4.5e8, 5.4e9), "layers": "German", "walls": "double", "doors": "swings"},
    {"unit": "in", "layers": "AIA", "walls": "wide", "machines": "blocks", "labels": "attribute"},
    {
        "unit": "ft",
        "angle": 23.7,
        "walls": "hatched",
        "machines": "nested",
        "labels": "mtext",
        "aisles": "wide",
    },
    {"unit": None, "version": "R12", "walls": "solids", "machines": "lines", "aisles": "edges"},
    {"version": "R2000", "form": "bin", "layers": "French", "machines": "mirrored", "labels": "beside"},
    {"walls": "outline", "machines": "turned", "labels": "leader", "aisles": "one area", "doors": "swings"},
    {"angle": -31, "origin": (7e5, 5e6), "walls": "double", "doors": "with walls", "aisles": "both"},
    {"unit": "mm", "wrapped": True, "angle": 12, "machines": "turned", "labels": "attribute"},
]


def ground(obstacles, scale=1):
    boxes = ([one[side] * scale for side in ("x", "y", "width", "height")] for one in obstacles)
    return shapely.union_all([shapely.box(x, y, x + width, y + height) for x, y, width, height in boxes])


def assert_alike(drawn, tables, scale=1):
    assert np.multiply((drawn.floor.width, drawn.floor.height), scale) == pytest.approx((40, 24), abs=0.005)
    assert sorted(drawn.departments) == sorted(tables.departments)
    assert dict(drawn.copies) == dict(tables.copies)
    order = [drawn.departments.index(name) for name in tables.departments]
    boxes = drawn.rectangles([drawn.current_layout])[0, order] * scale
    assert boxes == pytest.approx(tables.rectangles([tables.current_layout])[0], abs=0.006)
    difference = ground(drawn.floor.obstacles, scale) ^ ground(tables.floor.obstacles)
    assert difference.buffer(-0.005).is_empty
    assert np.array(sorted((drawn.floor.strips * scale).round(2).tolist())) == pytest.approx(
        np.array(sorted(tables.floor.strips.tolist())), abs=0.011
    )
    today = drawn.price([drawn.current_layout])
    assert not today.broken
    assert today.cost * scale == pytest.approx(tables.price([tables.current_layout]).cost, rel=1e-3)


@pytest.fixture(scope="module")
def tables(tmp_path_factory):
    return typed(tmp_path_factory.mktemp("typed"))


@pytest.mark.parametrize("habits", HABITS, ids=lambda habits: " ".join(map(str, habits.values())))
def test_any_habit_gives_the_problem_of_the_tables(habits, tables, tmp_path):
    hand = Draughtsman(**habits)
    problem = hand.read(tmp_path)
    assert problem.unit == hand.unit
    assert_alike(problem, tables, METRES[hand.unit][1])


def test_the_example_is_what_its_script_writes_and_today_keeps_every_rule(tmp_path, monkeypatch):
    example = Path(__file__).parents[3] / "examples" / "plant"
    monkeypatch.setattr(sys, "argv", ["make_works.py", str(tmp_path)])
    runpy.run_path(str(example / "make_works.py"), run_name="__main__")
    problem, again = (floorshift.read(at / "works.dxf", at / "routings.csv") for at in (example, tmp_path))
    assert problem.fingerprint() == again.fingerprint()
    assert (problem.floor.width, problem.floor.height, len(problem.departments)) == (56, 34, 27)
    assert problem.fixed.keys() == {"Goods in", "Dispatch", "Furnace", "Boring mill", "Paint"}
    assert problem.current["Saw 1"] == {"x": 11.75, "y": 26.8, "width": 4.5, "height": 2.2, "turn": 180}
    assert problem.clearances[problem.departments.index("Saw 1")] == 0.8
    assert not problem.price([problem.current_layout]).broken


def question(hand, folder, *more, **options):
    with pytest.raises(QuestionError) as asked:
        hand.read(folder, *more, **options)
    return asked.value


def table(folder, text):
    (folder / "list.csv").write_text(text, encoding="utf-8")
    return folder / "list.csv"


def test_layers_in_doubt_are_asked_about_and_the_first_answer_is_right(tables, tmp_path):
    hand = Draughtsman(layers="numbered", machines="lines", walls="double")
    asked = question(hand, tmp_path)
    assert 'shop.dxf: nothing says what the layers "L1", "L2", "L3"' in asked.message
    assert_alike(hand.read(tmp_path, **asked.answers[0].options), tables)


def test_one_layer_may_hold_everything(tables, tmp_path):
    hand = Draughtsman()
    for entity in hand.space.query(
        '*[layer=="Walls" | layer=="Columns" | layer=="Machines" | layer=="Text"]'
    ):
        entity.dxf.layer = "0"
    assert_alike(hand.read(tmp_path, **question(hand, tmp_path).answers[0].options), tables)


def test_a_layer_is_what_it_is_said_to_be_and_a_slip_in_its_name_is_refused(tmp_path):
    hand = Draughtsman()
    assert len(hand.read(tmp_path, layer={"columns": "skip"}).floor.obstacles) == 3
    with pytest.raises(floorshift.InputError, match=r'names "Colums", .* Did you mean "Columns"'):
        hand.read(tmp_path, layer={"Colums": "skip"})
    with pytest.raises(floorshift.InputError, match='Did you mean "obstacles"'):
        hand.read(tmp_path, layer=["Columns=obstacle"])


def test_a_second_layout_that_is_shown_is_no_set_of_copies(tmp_path):
    hand = Draughtsman()
    asked = question(hand, tmp_path, layer={"Machines 2019": "departments"})
    assert '"Washer" stands on the layers' in asked.message


def test_an_array_of_blocks_gives_copies_and_what_has_no_name_takes_its_room(tmp_path):
    hand = Draughtsman()
    for name in ("DRILL", "RACK"):
        hand.line(corners(0, 0, 2, 1), "0", close=True, space=hand.drawing.blocks.new(name))
    hand.space.add_blockref("DRILL", (32, 8), {"layer": "Machines"}).grid((1, 2), (0, 3))
    hand.space.add_blockref("RACK", (32, 1), {"layer": "Machines"})
    problem = hand.read(tmp_path, table(tmp_path, "From,To,Loads\nSaw,Drill,5"), add_flows=True)
    assert [problem.current[name]["x"] for name in problem.copies["Drill"]] == [32, 35]
    assert {"x": 32, "y": 22, "width": 2, "height": 1, "name": "RACK"} in problem.floor.obstacles


def test_what_is_slanted_is_covered_closely_and_a_wall_of_one_line_is_thin(tmp_path):
    hand = Draughtsman(walls="outline")
    hand.space.query('*[layer=="Building outline"]').first.set_points(
        up([(0, 0), (30, 0), (40, 8), (40, 24), (0, 24)])
    )
    hand.lines(up([(30, 19), (30, 14), (36, 14)]), "walls")
    problem = hand.read(tmp_path)
    covered, corner = ground(problem.floor.obstacles), shapely.Polygon([(30, 0), (40, 0), (40, 8)])
    assert covered.buffer(1e-6).covers(corner)
    assert corner.buffer(0.5).covers(covered & shapely.box(28, 0, 40, 10))
    assert (covered & shapely.box(29, 13, 40, 20)).area < 0.6
    assert covered.buffer(1e-9).covers(shapely.LineString([(30, 19), (30, 14), (36, 14)]))
    assert not problem.price([problem.current_layout]).broken
    assert any(note.startswith("Covered with rectangles") for note in problem.notes)


def test_a_list_adds_to_the_drawing_and_its_row_for_a_kind_is_for_each_copy(tmp_path):
    rows = "Machine,Width (m),Length (m),Count,Move cost\nLathe,2.5,4.05,3,700\nSaw,,,1,200\n"
    problem = Draughtsman(unit="mm").read(tmp_path, table(tmp_path, rows))
    assert problem.copies["Lathe"] == ("Lathe 1", "Lathe 2", "Lathe 3")
    assert problem.current["Lathe 2"] == {"x": 18000, "y": 2000, "width": 4050, "height": 2500, "turn": 90}
    assert "Lathe 3" not in problem.current
    assert problem.move_costs[0, problem.departments.index("Lathe 2")] == 700


@pytest.mark.parametrize(
    ("unit", "rows", "options", "words", "answer"),
    [
        ("mm", "Machine,Clearance\nSaw,1", {}, "is very small if it is in mm", {"unit": "m"}),
        (
            "mm",
            "Machine,Move cost\nSaw,1",
            {"unit_cost": 0.04},
            "names no length",
            {"unit_cost": 4e-5, "unit": "mm"},
        ),
        (
            "mm",
            "Machine,Move cost\nSaw,1",
            {"path_width": 1.5},
            "in mm, and so is very small",
            {"path_width": 1500},
        ),
        (
            "m",
            "Machine,Width,Length\nSaw,6,2",
            {},
            'layer "Machines", LWPOLYLINE at (5.5, 21): "Saw" has',
            None,
        ),
    ],
)
def test_what_does_not_suit_the_drawing_is_asked_about(unit, rows, options, words, answer, tmp_path):
    asked = question(Draughtsman(unit=unit), tmp_path, table(tmp_path, rows), **options)
    assert words in asked.message
    assert answer in [None, *(one.options for one in asked.answers)]


def test_a_unit_that_no_building_could_be_in_is_not_believed(tmp_path):
    hand = Draughtsman()
    hand.drawing.header["$INSUNITS"] = 4
    problem = hand.read(tmp_path)
    assert (problem.unit, problem.floor.width) == (None, 40)
    assert hand.read(tmp_path, unit="m").unit == "m"


@pytest.mark.parametrize(
    ("edit", "words"),
    [
        (lambda hand: hand.space.query('TEXT[text=="SAW"]').first.dxf.set("text", "Sav"), 'named "Saw"'),
        (lambda hand: hand.lines(up([(20, 5), (26, 9)]), "aisles"), "an aisle must run along the walls"),
        (lambda hand: xref.attach(hand.drawing, block_name="Hall", filename="h.dwg"), 'has "Hall", whose'),
    ],
)
def test_what_cannot_be_read_is_named(edit, words, tmp_path):
    edit(hand := Draughtsman())
    with pytest.raises(floorshift.InputError, match=words):
        hand.read(tmp_path)


@pytest.mark.parametrize("make", [shop_result, walled_result, hall_result, storeys_result])
def test_a_drawing_that_floorshift_wrote_gives_its_building_and_layout(make, tmp_path):
    result = make()
    problem = result.problem
    floorshift.write(result, tmp_path / "plan.dxf")
    layout = problem.current_layout or result.plan[0]
    present = [one["department"] for one in layout]
    flows = [f"{a},{b},1" for a in present for b in present if a != b]
    again = floorshift.read(tmp_path / "plan.dxf", table(tmp_path, "\n".join(["From,To,Loads", *flows])))
    assert again.floor == attrs.evolve(problem.floor, max_bays=None)
    for name, place in problem.places(layout).items():
        drawn = again.places(again.current_layout)[name]
        assert (drawn.box, drawn.turn, drawn.points) == (place.box, place.turn, place.points)
    assert again.allowed == problem.allowed


def test_departments_that_fill_the_floor_still_do_when_they_are_read_back(tmp_path):
    layout = [rectangle(name, 2 * at / 3, 0, 2 / 3, 3) for at, name in enumerate("ABC")]
    keys = {"departments": [*"ABC"], "flows": np.ones((3, 3)), "floor": {"width": 2, "height": 3}, "areas": 2}
    floorshift.write(Result(problem=floorshift.HallProblem(**keys), plan=[layout]), tmp_path / "plan.dxf")
    again = floorshift.read(tmp_path / "plan.dxf", table(tmp_path, "From,To,Loads\nA,B,1\nB,C,1"))
    assert again.sizes["B"] == pytest.approx((2 / 3, 3), abs=1e-11)


def test_a_wall_of_one_line_stops_trips_and_yields_to_a_machine_that_touches_it(tmp_path):
    hand = Draughtsman(aisles="none")
    hand.lines(up([(8, 0), (8, 13)]), "walls")
    problem = hand.read(tmp_path, path_width=1)
    assert {"x": 8, "y": 0, "width": 0.05, "height": 13} in problem.floor.obstacles
    ways = problem.ways(problem.current_layout, 0)
    assert max(y for way in ways if way.source == "Saw" for _, y in way.points) == 13.5
    assert not problem.price([problem.current_layout]).broken


def test_a_cabinet_is_part_of_its_machine_but_a_cell_round_it_and_a_makers_layers_are_not(tmp_path):
    hand = Draughtsman()
    hand.box((8, 2.5, 1, 1), "machines")
    hand.box((10, 1, 13, 5), "machines")
    block = hand.drawing.blocks.new("Drill")
    hand.line(corners(0, 0, 2, 1), "Machines", close=True, space=block)
    hand.line(corners(2, 0, 1, 1), "Door", close=True, space=block)
    hand.space.add_blockref("Drill", (32, 8))
    problem = hand.read(tmp_path, table(tmp_path, "From,To,Loads\nSaw,Drill,5"), add_flows=True)
    assert [tuple(problem.sizes[name]) for name in ("Saw", "Lathe 1", "Drill")] == [(6, 2), (4, 2.5), (3, 1)]


def test_rooms_that_the_walls_part_are_departments_and_what_waits_outside_has_no_place(tmp_path):
    hand = Draughtsman()
    hand.text("Stores", (4, 22))
    hand.box((45, 5, 3, 2), "machines")
    hand.text("Drill", (46, 6))
    problem = hand.read(tmp_path, table(tmp_path, "From,To,Loads\nStores,Drill,5"), add_flows=True)
    assert problem.current["Stores"] == {"x": 0, "y": 20, "width": 8, "height": 4}
    assert (len(problem.floor.obstacles), "Drill" in problem.current) == (4, False)
    assert tuple(problem.sizes["Drill"]) == (3, 2)


def test_a_dock_takes_its_room_and_a_plan_may_be_a_block_on_the_machines_layer(tmp_path):
    hand = Draughtsman(wrapped=True)
    hand.box((32, 16, 6, 5), "doors")
    hand.text("Dock", (35, 18))
    drawing = ezdxf.readfile(hand.save(tmp_path))
    drawing.modelspace()[0].dxf.layer = "Machines"
    drawing.save()
    problem = hand.read(tmp_path, table(tmp_path, "From,To,Loads\nDock,Saw,5"), add_flows=True)
    assert problem.current["Dock"] == {"x": 32, "y": 16, "width": 6, "height": 5}
    assert (len(problem.floor.obstacles), len(problem.floor.aisles)) == (5, 2)


def test_a_large_machine_is_not_taken_for_the_detail_that_holds_its_name(tmp_path):
    hand = Draughtsman()
    hand.box((31, 14, 8, 8), "machines")
    hand.box((34, 17, 2, 2), "machines")
    hand.text("Oven", (35, 18))
    assert tuple(hand.read(tmp_path).sizes["Oven"]) == (8, 8)


def test_a_drawing_that_was_cut_short_is_refused(tmp_path):
    path = (hand := Draughtsman()).save(tmp_path)
    path.write_bytes(path.read_bytes().rpartition(b"Old press")[0])
    with pytest.raises(floorshift.InputError, match="may be cut short"):
        hand.read(tmp_path)


def test_the_answers_about_layers_are_saved(tmp_path):
    hand = Draughtsman(layers="numbered")
    (tmp_path / "answers.json").write_text(answers.dumps(question(hand, tmp_path).answers[0].options))
    assert len(hand.read(tmp_path, answers=tmp_path / "answers.json").floor.obstacles) == 5


@pytest.mark.parametrize(
    ("name", "kind"),
    [
        *{
            "Departments": "departments",
            "xref$0$I-EQPM": "departments",
            "MachineOutlines": "departments",
        }.items(),
        *{
            "A-WALL-PATT": "obstacles",
            "Furnace": None,
            "Walls&Doors": None,
            "WALL-DEMO": "skip",
            "Machines_new": None,
        }.items(),
        *{
            "Aisle centre lines": "aisles",
            "A-FLOR-OTLN": "floor",
            "EQUIP-TAGS": "labels",
            "E-POWR": "skip",
        }.items(),
    ],
)
def test_a_layer_is_shown_with_y_down_and_with_the_kind_that_its_name_says(name, kind):
    drawing, text = ezdxf.new(), io.StringIO()
    drawing.modelspace().add_line((10, 10), (14, 13), {"layer": name})
    drawing.write(text)
    (layer,) = layers_in("a.dxf", text.getvalue().encode())
    assert (layer.lines, layer.kind if layer.certain else None) == ([[(0, 3), (4, 0)]], kind)


def test_a_gate_is_put_in_line_with_an_aisle_that_stops_short_of_it(tmp_path):
    hand = Draughtsman(aisles="none")
    hand.box((1, 9.8, 38, 3), "aisles")
    problem = hand.read(tmp_path)
    assert (problem.fixed["Goods in"]["x"], problem.fixed["Goods in"]["y"]) == (0, 11.3)
    assert not problem.price([problem.current_layout]).broken


def test_a_mezzanine_that_is_drawn_beside_the_hall_lies_over_it_by_the_lift(tmp_path):
    hand = Draughtsman(walls="double", aisles="none", angle=20)
    hand.box((50, 2, 12, 10), "walls")
    for x, y in ((36, 20), (58, 8)):
        hand.box((x, y, 2, 2), "Lifts")
    hand.box((52, 3, 3, 2), "machines")
    for words, at in {"Lab": (53, 4), "Ground floor": (20, 26), "Mezzanine": (55, 13)}.items():
        hand.text(words, at)
    problem = hand.read(tmp_path, table(tmp_path, "From,To,Loads\nSaw,Lab,5"), add_flows=True)
    assert problem.floor.storeys == ("Ground floor", "Mezzanine")
    assert problem.floor.lifts == ({"x": 36, "y": 20, "width": 2, "height": 2, "distance": 20},)
    assert problem.current["Lab"] == {"x": 30, "y": 15, "width": 3, "height": 2, "storey": "Mezzanine"}
    assert ground(problem.floor.levels[1].obstacles).area == 40 * 24 - 12 * 10
    assert not problem.price([problem.current_layout]).broken
