"""Drawing a hall on the page."""

import io
import json

import pytest
from PIL import Image

import floorshift
from cli.commands import command
from editor.served import Tab, editor_in, serving
from editor.test_browser import also_in_firefox
from floorshift.layout.pricing import figure


def box(x, y, width, length):
    return {"X": x, "Y": y, "Width": width, "Length": length}


def picture(width, height):
    Image.new("RGB", (width, height), "white").save(file := io.BytesIO(), "png")
    return file.getvalue()


def problem_of(tab):
    return json.loads(tab.download("problem.json"))


@pytest.fixture
def tab(tmp_path):
    """Its rows are the storey, the floor, the zone, Saw, Weld, the gate and two flows."""
    with serving(editor_in(tmp_path)) as address:
        (tab := Tab(address)).do("new")
        for kind, cells in [
            ("Floor", box(0, 0, 30, 20) | {"Path width": 1}),
            ("Zone", box(20, 0, 10, 20) | {"Name": "East"}),
            ("Machine", box(2, 2, 4, 2) | {"Name": "Saw"}),
            ("Machine", box(22, 2, 4, 2) | {"Name": "Weld", "Zone": "East"}),
            ("Gate", {"X": 0, "Y": 3}),
            ("Flow", {"From": "Gate 1", "To": "Saw", "Loads": 5}),
            ("Flow", {"From": "Saw", "To": "Weld", "Loads": "10"}),
        ]:
            assert not tab.do("write", kind=kind, **cells)
        yield tab


@also_in_firefox
def test_a_hall_is_drawn_from_nothing_searched_and_priced_alike_by_the_command_line(visit, capsys):
    with visit() as planner:
        planner.click("#new")
        planner.draw("", (10, 10), (40, 30))
        planner.draw("Wall", (15, 0), (16, 8))
        planner.draw("Aisle", (0, 10), (30, 10.2))
        planner.draw("Gate", (0, 10), (0, 10), "Dock")
        planner.draw("Machine", (24, 2), (28, 4), "Saw")
        planner.draw("", (2, 15), (6, 17), "Weld")
        planner.add_flow("Dock", "Saw", 10)
        planner.add_flow("Saw", "Weld", 100)
        planner.click("#to-floor")
        drawn = 10 * (26 + 7) + 100 * (7 + 22 + 6)  # Along the aisle, and straight in and out
        assert planner.cost == figure(drawn)

        planner.choose("#seconds", "10 minutes")
        planner.click("#go")
        planner.wait("#change.down")
        so_far = json.loads(planner.download("plan.json").read_bytes())
        assert (so_far["cost"] < drawn, so_far["stopped"], so_far["optimal"]) == (True, "interrupted", False)
        planner.click("#stop")
        planner.wait("#verdict")
        searched = planner.cost
        plan, problem, tables = map(planner.download, ["plan.json", "problem.json", "tables.xlsx"])

    assert floorshift.read(problem).floor.solids.tolist() == [[15, 0, 1, 8]]
    for file in (problem, tables):
        code, output, _ = command(capsys, "cost", file, "--plan", plan, "--json")
        assert (code, figure(json.loads(output)["cost"])) == (0, searched)


@pytest.mark.thorough
def test_a_picture_is_scaled_by_two_points_traced_and_there_after_a_restart(visit):
    with visit() as planner:
        planner.drop("plan.png", picture(600, 300))  # It is laid 60 wide.
        planner.wait("#scaling")
        planner.wait()
        for point in ((0, 15), (60, 15)):
            planner.page.mouse.click(*planner.at(*point))
        planner.press(*"30", "Enter")
        planner.draw("", (5, 10), (25, 20))
        planner.draw("Machine", (1, 1), (4, 3), "Saw")
        planner.draw("Select", (2, 2), (12, 2))
        planner.draw("", (14, 3), (16, 5))
    with visit() as planner:
        planner.click(".projects button")
        image = planner.page.locator(".sketch image")
        place = [float(image.get_attribute(side)) for side in ("x", "y", "width", "height")]
        assert place == pytest.approx([-5, -2.5, 30, 15], abs=0.1)
        machine = planner.page.locator(".Machine")
        assert json.loads(machine.get_attribute("data-corners")) == [11, 1, 16, 5]
        planner.page.mouse.click(*planner.at(12, 2))
        planner.press("Delete")
        assert machine.count() == 0
        planner.press("Control+z", "Control+z")
        assert json.loads(machine.get_attribute("data-corners")) == [11, 1, 14, 3]


@pytest.mark.thorough
def test_what_is_typed_is_kept_by_the_next_stroke_and_a_refused_name_stays_to_be_mended(visit):
    with visit() as planner:
        planner.click("#new")
        planner.type("#cell--Width", "30")
        planner.type("#cell--Length", "20")
        planner.click("#lay")
        planner.draw("Machine", (2, 2), (6, 4))
        planner.wait("#row [name=Name]:focus")
        planner.press(*"Saw")
        planner.draw("", (12, 2), (16, 4))
        planner.wait("#cell-3-Name:focus")
        planner.press(*"Saw", "Enter")
        assert planner.text("#refusal").startswith('There is a "Saw" already')
        planner.press(*" 2", "Tab", "7", "Tab", "3", "Enter")
        assert planner.page.locator(".Machine text").all_text_contents() == ["Saw", "Saw 2"]
        assert json.loads(planner.page.get_attribute(".Machine.chosen", "data-corners")) == [12, 2, 19, 5]
        planner.press("Control+z")
        assert planner.page.input_value("#cell-3-Length") == "2"


def test_flows_zones_edits_and_pins_follow_a_new_name(tab):
    saw = problem_of(tab)["departments"].index("Saw") + 1
    tab.do("nudge", {"tab": "floor", "department": saw}, across=4, down=0)
    tab.do("pin")
    for row, name in ((3, "Band saw"), (2, "Yard")):
        assert not tab.do("write", row=row, Name=name)
    problem = problem_of(tab)
    assert (problem["fixed"]["Band saw"]["x"], [*problem["allowed"]], tab.text("warnings")) == (
        3,
        ["Weld"],
        "",
    )
    assert tab.cost == 5 * 5 + 10 * 19


def test_what_is_deleted_takes_its_flows_along_and_undo_brings_them_back(tab):
    before = problem_of(tab)
    tab.do("erase", row=5)
    tab.do("erase", row=2)
    after = problem_of(tab)
    assert (after["departments"], after["flows"], "allowed" in after) == (
        ["Saw", "Weld"],
        [[[0, 10], [0, 0]]],
        False,
    )
    tab.do("undo")
    tab.do("undo")
    assert problem_of(tab) == before


def test_things_stay_where_they_are_when_the_floor_grows_to_the_left(tab):
    tab.do("write", row=1, X=-5, Width=35)
    assert problem_of(tab)["current"]["Saw"]["x"] == 7


def test_flows_can_come_as_a_file_which_can_be_removed_again(tab):
    tab.do("erase", row=7)
    tab.do("erase", row=6)
    tab.drop({"flows.csv": b"From,To,Loads\nSaw,Weld,3\nWeld,Oven,1\n"})
    assert '"Oven"' in tab.text("warnings")
    tab.do("write", kind="Machine", Name="Oven", **box(22, 10, 4, 2))
    assert f"it costs {3 * 20 + 8}" in tab.text("warnings")
    tab.do("forget", number=0)
    assert "it needs a floor, its machines, and the flows" in tab.text("warnings")


@pytest.mark.parametrize(
    ("cells", "words"),
    [
        ({"Name": "weld"}, 'There is a "weld" already'),
        ({"Width": "wide"}, 'Width is "wide". Give a number'),
        ({"Width": "0"}, "above 0"),
        ({"X": "nan"}, '"X"'),
        ({"Y": " "}, "Y is blank"),
        ({"Clearance": -1}, '"Clearance"'),
    ],
)
def test_a_cell_that_makes_no_sense_is_refused_and_changes_nothing(tab, cells, words):
    before = problem_of(tab)
    assert words in tab.do("write", row=3, **cells)
    assert problem_of(tab) == before


def test_a_storey_is_added_renamed_under_the_edits_and_deleted_with_all_that_is_on_it(tab):
    before = problem_of(tab)
    tab.do("write", kind="Storey")
    tab.do("write", kind="Lift", **box(0, 16, 2, 2))
    tab.do("write", kind="Machine", Name="Lab", Storey="Storey 1", **box(8, 16, 4, 2))
    tab.do("write", kind="Flow", From="Saw", To="Lab", Loads=1)
    lab = problem_of(tab)["departments"].index("Lab") + 1
    tab.do("nudge", {"tab": "floor", "department": lab}, across=4, down=0)
    cost = tab.cost
    tab.do("write", row=8, Name="Loft")
    problem, plan = problem_of(tab), json.loads(tab.download("plan.json"))["plan"]
    assert (problem["floor"]["storeys"], problem["floor"]["lifts"][0]["distance"]) == (["Ground", "Loft"], 10)
    assert (plan[0][lab - 1]["x"], plan[0][lab - 1]["storey"], tab.cost) == (9, "Loft", cost)
    tab.do("erase", row=8)
    assert problem_of(tab) == before
    assert "needs one storey" in tab.do("erase", row=0)
