"""A plan goes to CAD and comes back, whatever a planner does to it there."""

import math

import ezdxf
import numpy as np
import pytest
from ezdxf.math import Matrix44, Vec2
from ezdxf.render.mleader import ConnectionSide

import floorshift
from draughtsman import storeys_result
from driven_plants import walled_result
from floorshift.result import Result
from plants import AWKWARD, awkward_result, hall_result, rectangle, shop_result, workshop_result


class Cad:
    """A result's drawing, open for editing."""

    def __init__(self, result, folder):
        self.result, self.path = result, folder / "plan.dxf"
        floorshift.write(result, self.path)
        self.drawing = ezdxf.readfile(self.path)
        self.space = self.drawing.modelspace()

    def block(self, name, layer="2027"):
        (insert,) = self.space.query(f'INSERT[name=="{name}" & layer=="{layer}"]')
        return insert

    def plan(self, **how):
        self.drawing.saveas(self.path, **how)
        return floorshift.read_plan(self.path, self.result.problem)

    def refusal(self):
        with pytest.raises(floorshift.InputError, match=r"plan\.dxf: ") as refusal:
            self.plan()
        return str(refusal.value)


@pytest.fixture
def cad(tmp_path):
    return Cad(shop_result(), tmp_path)


def square_result():
    floor = {"width": 6, "height": 6}
    problem = floorshift.HallProblem(departments=["A", "B"], flows=np.ones((2, 2)), floor=floor, areas=6)
    return Result(problem=problem, plan=[[rectangle("A", 0, 0, 1, 6), rectangle("B", 2, 1, 3, 2)]])


def assert_same(plan, other):
    for layout, others in zip(plan, other, strict=True):
        assert layout == [one if isinstance(one, str | None) else pytest.approx(one) for one in others]


def alike_but_for_case():
    names = ["saw", "Saw", "a/b", "a:b", "*Model_Space", *AWKWARD]
    keys = {"departments": names, "periods": ["Today", "aisles"], "flows": np.ones((2, 13, 13))}
    problem = floorshift.HallProblem(floor={"width": 13, "height": 2}, areas=2, **keys)
    return Result(problem=problem, plan=[[rectangle(name, x, 0, 1, 2) for x, name in enumerate(names)]] * 2)


@pytest.mark.parametrize(
    "make", [shop_result, hall_result, workshop_result, awkward_result, alike_but_for_case]
)
@pytest.mark.parametrize("form", ["asc", "bin"])
def test_a_drawing_is_sound_and_gives_back_its_plan(make, form, tmp_path):
    cad = Cad(make(), tmp_path)
    assert not cad.drawing.audit().has_errors
    assert cad.plan(fmt=form) == cad.result.plan


def test_each_period_has_a_layer_and_each_department_a_block_with_y_running_up(cad):
    assert [cad.drawing.layers.get(name).is_frozen() for name in ("2027", "2028")] == [False, True]
    assert {one.dxf.name for one in cad.space.query("INSERT")} == {"Gate", "Saw", "Oven", "Store"}
    saw = cad.block("Saw", "2028")
    marks = {
        one.dxf.name: one.dxf.insert.round(9) for one in saw.virtual_entities() if one.dxftype() == "INSERT"
    }
    assert (saw.dxf.insert, marks["Drop-off mark"], marks["Pick-up mark"]) == ((5, 5), (6, 3), (5, 7))
    assert {one.dxf.layer for one in cad.space} >= {"Floor outline", "Obstacles", "Aisles", "Zones"}


def test_a_block_that_is_moved_turned_or_stretched_is_read_as_it_stands(cad):
    cad.block("Oven").translate(1.5, 0.5, 0)
    cad.block("Saw").dxf.rotation = -90
    cad.block("Store").dxf.xscale = 0.5
    assert cad.plan() == [
        [
            cad.result.plan[0][0],
            rectangle("Saw", 5, 1, 2, 4) | {"turn": 90},
            rectangle("Oven", 13.5, 0.5, 2, 3) | {"turn": 90},
            rectangle("Store", 9.5, 6, 3, 3),
        ],
        cad.result.plan[1],
    ]


def test_a_drawing_that_is_moved_whole_or_added_to_gives_the_same_plan(cad):
    cad.drawing.blocks.get("Saw").add_circle((0, 0), 0.5)
    cad.drawing.blocks.get("Saw").add_text("Made in 1998, and due for its overhaul")
    cad.space.add_blockref("Saw", (50, 50), {"layer": "Ideas"})
    for entity in cad.space:
        entity.translate(1000, -250, 0)
    assert cad.plan() == cad.result.plan


def test_a_mirror_image_serves_unless_it_has_points(cad):
    mirror = Matrix44.scale(-1, 1, 1) @ Matrix44.translate(26, 0, 0)
    cad.block("Oven").transform(mirror)
    assert cad.plan() == cad.result.plan
    cad.block("Saw").transform(mirror)
    assert 'layer "2027", block "Saw" at (20, 10): this is mirrored' in cad.refusal()


@pytest.mark.parametrize(
    ("edit", "words"),
    [
        (lambda saw: saw.rotate_z(math.radians(30)), "is turned by 30°. Turn it to 0, 90, 180 or 270°."),
        (
            lambda saw: saw.copy_to_layout(saw.get_layout()).translate(3, 0, 0),
            "(9, 10): this was copied, and is at (6, 10)",
        ),
        (lambda saw: saw.grid((2, 1), (3, 3)), "this was copied"),
        (lambda saw: saw.explode(), "A block that was exploded"),
        (lambda saw: saw.dxf.set("layer", "0"), '"Saw" is on the layer "0"'),
        (lambda saw: saw.block().delete_all_entities(), "the block has no outline"),
        (lambda saw: [one.scale_uniform(1000) for one in saw.get_layout()], "measures 24,000 × 13,000"),
        (lambda saw: saw.get_layout().delete_all_entities(), "no department’s block is on a period’s layer"),
    ],
)
def test_an_edit_that_makes_no_plan_is_named(cad, edit, words):
    edit(cad.block("Saw"))
    assert words in cad.refusal()


def test_on_a_grid_a_block_takes_the_location_under_its_centre(tmp_path):
    cad = Cad(workshop_result(), tmp_path)
    cad.block("Saw").translate(1.2, 0.2, 0)
    assert 'block "Weld" at (2.1, 0.5): this shares B1 with "Saw"' in cad.refusal()
    cad.block("Weld").translate(-1.5, 0, 0)
    assert cad.plan()[0] == ["Weld", "Saw", "Paint"]
    cad.block("Weld").translate(0, 5, 0)
    assert "its centre is off the floor" in cad.refusal()


@pytest.mark.parametrize(
    ("data", "words"), [(b"AC1032\0\0", "is a DWG drawing"), (b"period,x\n1,2\n", "cannot be read as DXF")]
)
def test_a_file_of_another_kind_is_refused(tmp_path, data, words):
    (tmp_path / "plan.dxf").write_bytes(data)
    with pytest.raises(floorshift.InputError, match=words):
        floorshift.read_plan(tmp_path / "plan.dxf", shop_result().problem)


def test_each_period_has_its_ways_lanes_and_what_is_cut_off_on_layers_of_their_own(tmp_path):
    cad = Cad(result := walled_result(), tmp_path)
    ways = cad.space.query('LWPOLYLINE[layer=="2028 ways"]')
    assert {tuple(way.get_points("xy")) for way in ways} == {
        ((1, 8), (1, 3)),
        ((1, 3), (13, 3)),
        ((13, 8), (13, 3)),
    }
    assert {text.dxf.text for text in cad.space.query('TEXT[layer=="2028 ways"]')} == {"30"}
    lighter = cad.space.query('LWPOLYLINE[layer=="2027 ways"]').first
    assert ways.first.dxf.const_width == pytest.approx(3 * lighter.dxf.const_width)
    edges = cad.space.query('LINE[layer=="2027 lanes"]')
    assert sum(edge.dxf.start.distance(edge.dxf.end) for edge in edges) == 14 + 10 + 2 * (6 + 2 + 4)
    frozen = {layer.dxf.name: layer.is_frozen() for layer in cad.drawing.layers}
    assert [frozen.get(name) for name in ("2027 ways", "2028 ways")] == [False, True]
    assert [name for name in frozen if name.endswith("cut off")] == ["Today cut off"]
    assert [text.dxf.text for text in cad.space.query('TEXT[layer=="Passable obstacles"]')] == ["Drain"]
    assert cad.plan() == result.plan


def test_a_period_may_have_the_name_of_the_layer_of_anothers_ways(tmp_path):
    result = walled_result()
    result = Result(problem=result.problem.replace(periods=["A", "a ways"]), plan=result.plan)
    assert Cad(result, tmp_path).plan() == result.plan


@pytest.mark.parametrize("degrees", [90, 180, 33.3])
@pytest.mark.parametrize("make", [shop_result, workshop_result, square_result])
def test_a_drawing_that_is_turned_whole_gives_the_same_plan(make, degrees, tmp_path):
    cad = Cad(make(), tmp_path)
    for entity in cad.space:
        entity.rotate_z(math.radians(degrees)).translate(500, 20, 0)
    assert_same(cad.plan(), cad.result.plan)


def test_an_outline_is_found_on_another_layer_or_redrawn_and_is_missed_if_it_is_gone(cad):
    for entity in cad.space:
        entity.translate(7, 3, 0)
    outline = cad.space.query('LWPOLYLINE[layer=="Floor outline"]').first
    outline.dxf.layer = "0"
    assert cad.plan() == cad.result.plan
    outline.set_points(np.roll(outline.get_points(), 2, axis=0))
    assert cad.plan() == cad.result.plan
    cad.space.delete_entity(outline)
    assert "the floor's outline is gone" in cad.refusal()


def test_text_in_a_nested_block_or_on_a_leader_takes_no_room(cad):
    saw, plate = cad.drawing.blocks.get("Saw"), cad.drawing.blocks.new("Plate")
    plate.add_text("Made in 1998, and due for its overhaul", height=1)
    saw.add_blockref("Plate", (3, 3))
    leader = saw.add_multileader_mtext()
    leader.set_content("Mind the blade")
    leader.add_leader_line(ConnectionSide.left, [Vec2(0, 0)])
    leader.build(Vec2(8, 8))
    assert cad.plan() == cad.result.plan


@pytest.mark.parametrize("form", ["asc", "bin"])
def test_an_old_format_keeps_any_name(form, tmp_path):
    names = ["Säge", "Łożyska", "旋盤"]
    floor = {"width": 3, "height": 2}
    problem = floorshift.HallProblem(
        departments=names, periods=["Été"], flows=np.ones((3, 3)), floor=floor, areas=2
    )
    plan = [[rectangle(name, x, 0, 1, 2) for x, name in enumerate(names)]]
    cad = Cad(Result(problem=problem, plan=plan), tmp_path)
    cad.drawing.dxfversion = "R2000"
    assert cad.plan(fmt=form) == plan


def test_a_block_is_on_the_storey_to_which_it_is_moved(tmp_path):
    cad = Cad(storeys_result(), tmp_path)
    assert cad.plan() == cad.result.plan
    cad.block("Saw").translate(*(cad.block("Paint").dxf.insert - cad.block("Saw").dxf.insert + (0, -4, 0)))
    assert cad.plan()[0][0] == rectangle("Saw", 2, 5, 4, 2) | {"turn": 0, "storey": "First"}
