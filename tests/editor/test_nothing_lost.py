"""In a browser: ways in which work was once lost, or landed on the wrong thing."""

import json

import pytest

from editor.test_browser import also_in_firefox
from editor.test_gestures import hall
from floorshift.files.writing.input_book import Page, floor_page, workbook
from plants import workshop, workshop_result

pytestmark = pytest.mark.thorough

WIDE = {"floor": {"rows": 1, "columns": 5}}


def works(saw_to_weld=100):
    flows = [["From", "To", 2027, 2028], ["Saw", "Weld", saw_to_weld, 0], ["Saw", "Paint", 0, 120]]
    return workbook([Page("Flows", [], flows), floor_page([], [["Saw", "Weld", "Paint"]])])


def file_of(problem):
    return json.dumps(problem.as_dict()).encode()


def save(planner, problem):
    """Over the file that the editor was given, which it then reads again."""
    (planner.folder / "given.json").write_bytes(file_of(problem))
    planner.click("#reread")


def settle(planner, name, value):
    planner.click("#tab-read")
    planner.type(f"#setting-{name}", value)
    planner.click("#apply")
    planner.click("#tab-floor")


def plan(planner):
    return json.loads(planner.download("plan.json").read_bytes())["plan"]


@also_in_firefox
def test_a_corrected_workbook_that_is_dropped_again_keeps_the_edits(visit):
    with visit() as planner:
        planner.drop("works.xlsx", works())
        settle(planner, "move_cost", "7")
        planner.drag("Weld", "Paint")
        planner.click("#pin")
        planner.click("#tab-compare")
        planner.click("#keep")
        assert planner.cost == "334"  # 100 × 2, 120 and two moves
        planner.drop("works.xlsx", works(101))
        assert (planner.cost, planner.text("#news")) == ("336", "Read again, with your edits")
        planner.drop("works (2).xlsx", works(102))
        planner.click("#use [value=instead]")
        assert planner.cost == "338"
    with visit() as planner:
        planner.drop("works (2).xlsx", works(103))
        assert (planner.cost, planner.count(".pin"), planner.text("#tab-compare b")) == ("340", 1, "1")
        planner.press("Control+z", "Control+z")
        assert planner.cost == "343"


def test_edits_wait_out_a_smaller_floor_and_outlast_the_next_edit(visit):
    with visit(workshop(**WIDE)) as planner:
        planner.drag("Paint", "E1")
        planner.click("#pin")
        planner.drag("Weld", "D1")
        settle(planner, "floor", "1x3")
        assert planner.texts("#aside li") == ["Paint to E1 in 2027", "Weld to D1 in 2027", "The pin of Paint"]
        settle(planner, "floor", "")
        planner.drag("Saw", "B1")
        assert (plan(planner)[0], planner.count(".pin")) == ([None, "Saw", None, "Weld", "Paint"], 1)


def test_edits_outlast_a_department_that_comes_and_goes(visit):
    four = {"departments": ["Saw", "Weld", "Paint", "Pack"], "flows": [[[1] * 4] * 4] * 2}
    with_pack = workshop(**WIDE, **four, current=workshop().current | {"Pack": "D1"})
    with visit(with_pack) as planner:
        planner.drag("Pack", "E1")
        save(planner, workshop(**WIDE))
        assert planner.texts("#aside li") == ["Pack to E1 in 2027"]
        planner.drag("Saw", "Weld")
        save(planner, with_pack)
        assert (plan(planner)[0], planner.count("#aside")) == (["Weld", "Saw", "Paint", None, "Pack"], 0)


def test_each_tab_acts_on_the_project_that_it_shows_or_is_refused(visit, new_tab):
    with visit() as first:
        first.drop("one.json", file_of(workshop()))
        first.click("#to-floor")
        (second := new_tab(first.address)).drop("other.json", file_of(hall()))
        second.click("#to-floor")
        first.drag("Weld", "Paint")
        first.click("#pin")
        second.reload()
        assert (plan(first)[0], first.count(".pin"), second.count(".pin")) == (["Saw", "Paint", "Weld"], 1, 0)

        second.click("#projects")
        second.click('.projects button:has-text("one.json")')
        second.press("Control+z", "Control+z")
        first.press("p", "ArrowLeft")
        assert ("Nothing was done" in first.text("#refusal"), first.cost) == (True, "420")
        second.press("Control+y")
        first.click("#downloads")
        first.click('[data-name="plan.json"]')
        assert ("Nothing was done" in first.text("#refusal"), first.cost) == (True, second.cost)


def test_what_was_not_edited_follows_the_file(visit):
    with visit(hall()) as planner:
        planner.drag("Saw", "Store")
        save(
            planner,
            hall(sizes={"Saw": [4, 2], "Weld": [5, 3]}, current=hall().current | {"Weld": {"x": 19, "y": 1}}),
        )
        assert planner.texts(".moves b") == ["Saw", "Store"]
        assert (plan(planner)[0][1]["x"], plan(planner)[0][1]["width"]) == (19, 5)
        planner.click("#undo")
        save(planner, hall(current=hall().current | {"Saw": {"x": 8, "y": 8}}))
        assert (planner.texts(".moves b"), plan(planner)[0][0]["x"]) == ([], 8)


def test_a_setting_that_is_changed_and_changed_back_gives_the_same_first_plan(visit):
    with visit(workshop(current=None)) as planner:
        planner.wait("#cost")
        planner.wait("#go:enabled")
        first = planner.cost, planner.text("#news"), plan(planner)
        for value in ("500", ""):
            settle(planner, "move_cost", value)
            planner.wait("#go:enabled")
            assert (planner.cost == first[0]) == (not value)
        assert (plan(planner), "your edits" in planner.text("#news")) == (first[2], False)


def test_unreadable_files_push_no_project_off_the_list(visit):
    with visit() as planner:
        planner.drop("works.xlsx", works())
        for number in range(6):
            planner.click("#projects")
            planner.drop(f"picture-{number}.csv", b"\0\1")
        planner.click("#projects")
        assert (planner.texts(".projects b")[6:], planner.count(".projects time")) == (["works.xlsx"], 7)


def test_a_restart_with_the_same_start_keeps_the_edits_and_what_was_undone(visit, tmp_path):
    (start := tmp_path / "start.json").write_text(json.dumps({"plan": workshop_result().plan}))
    with visit(workshop(), start) as planner:
        planner.drag("Saw", "Weld")
        planner.click("#pin")
        planner.press("p", "Control+z")
        edited = planner.cost
    with visit(workshop(), start) as planner:
        assert (planner.cost, planner.count(".pin"), planner.count("#redo:enabled")) == (edited, 1, 1)


def test_the_curve_outlasts_a_restart_and_reading_again(visit):
    with visit(workshop()) as planner:
        planner.click("#tab-tradeoff")
        planner.search()
        curve = planner.text("#pane")
        assert "Each cost is proved optimal" in curve
    with visit(workshop()) as planner:
        planner.click("#tab-tradeoff")
        planner.click("#reread")
        assert planner.text("#pane") == curve
        save(planner, workshop(move_costs=20))
        assert "before the files changed" in planner.text("#pane")
        assert ("proved" in planner.text("#pane"), planner.text("tr:has(#point-2)")[:5]) == (False, "2 340")


@pytest.mark.parametrize("restart", [False, True])
def test_undo_brings_back_a_variant_that_was_removed(visit, restart):
    with visit(workshop()) as planner:
        planner.drag("Saw", "Weld")
        edited = planner.cost
        planner.click("#tab-compare")
        planner.click("#keep")
        planner.click("#remove-1")
        assert planner.count("#open-1") == 0
        if not restart:
            planner.click("#undo")
    with visit(workshop()) as planner:
        planner.click("#tab-compare")
        if restart:
            planner.click("#undo")
        assert (planner.count("#open-1"), planner.cost) == (1, edited)
