"""Each gesture, on each kind of floor."""

import runpy
from pathlib import Path

import pytest

import floorshift
from driven_plants import walled_result
from editor.served import EXAMPLES
from floorshift.editor.views.regions import drag_regions, stage_of
from floorshift.editor.views.view import View
from floorshift.editor.work.draft import Draft
from floorshift.editor.work.gestures import Grip
from floorshift.editor.work.rectangles import placer_for
from floorshift.layout import HallProblem, InputError
from plants import hall_result, workshop

SIDES = ("x", "y", "width", "height")


def draft_of(problem, plan=None):
    return Draft.of("", plan or problem.today_held(), placer_for(problem))


def hall(**changes):
    """A floor of 30 × 20, on which a pace is 0.25."""
    problem = HallProblem(
        departments=["Saw", "Weld", "Store"],
        flows=[[[0, 5, 0], [0, 0, 1], [0, 0, 0]]] * 2,
        floor={"width": 30, "height": 20, "obstacles": [{"x": 14, "y": 14, "width": 1, "height": 1}]},
        sizes={"Saw": [4, 2], "Weld": [3, 3]},
        areas={"Store": 20},
        clearance={"Weld": 1.1},
        move_costs=10,
        current={
            "Saw": {"x": 1.13, "y": 1},
            "Weld": {"x": 20, "y": 1},
            "Store": {"x": 0, "y": 16, "width": 5, "height": 4},
        },
    )
    return problem.replace(**changes)


def boxes(draft, name):
    entries = (entry for layout in draft.plan for entry in layout if entry["department"] == name)
    return [pytest.approx([entry[side] for side in SIDES]) for entry in entries]


@pytest.mark.parametrize(
    ("drag", "corner"),
    [
        ((6, 5.1), [7.25, 6]),  # A round number.
        ((13.6, 0), [14.9, 1]),  # Weld's clearance, exactly.
        ((99, 99), [26, 18]),  # The walls.
        ((0.3, -0.2), [1.13, 1]),  # Where it stood.
        ((0.3, -0.2, True), [1.43, 0.8]),
    ],
)
def test_a_machine_lands_in_line_unless_it_is_moved_freely(drag, corner):
    after = Grip(draft_of(hall()), 0, "Saw").dragged(*drag)
    assert boxes(after, "Saw") == [[*corner, 4, 2]] * 2
    assert not after.pricing.broken


def test_a_machine_dropped_on_another_trades_centres_with_it_as_far_as_the_walls_allow():
    after = Grip(draft_of(hall()), 1, "Saw").dragged(-0.5, 16)
    assert boxes(after, "Saw") == [[1.13, 1, 4, 2], [0.5, 17, 4, 2]]
    assert boxes(after, "Store") == [[0, 16, 5, 4], [0.63, 0, 5, 4]]


def test_a_turn_is_about_the_centre_and_four_of_them_are_no_move():
    draft = Grip(draft_of(hall()), 0, "Saw", onward=False).turned()
    assert boxes(draft, "Saw") == [[2.13, 0, 2, 4], [1.13, 1, 4, 2]]
    assert [layout[0]["turn"] for layout in draft.plan] == [90, 0]
    for _ in range(3):
        draft = Grip(draft, 0, "Saw", onward=False).turned()
    assert not draft.pricing.moves


def test_an_edit_from_there_on_keeps_each_periods_area_and_skips_those_without_the_department():
    result = hall_result(areas=[[24, 12, 0], [6, 12, 18]])
    result.plan[1][0] |= {"width": 3, "height": 2}
    after = Grip(draft_of(result.problem, result.plan), 0, "Saw").dragged(6, 0)
    assert boxes(after, "Saw") == [[6, 0, 6, 4], [6, 0, 3, 2]]
    with pytest.raises(InputError, match="not on the floor in this period"):
        Grip(after, 0, "Paint")
    with pytest.raises(InputError, match="its area changes"):
        Grip(after, 0, "Saw").pin_toggled()


def test_a_pin_holds_in_every_period_and_changes_no_cost_by_itself():
    moved = Grip(draft_of(problem := hall()), 1, "Store").dragged(20, 0)
    pinned = Grip(moved, 1, "Store").pin_toggled()
    assert boxes(pinned, "Store") == [[20, 16, 5, 4]] * 2
    assert (pinned.pricing.cost, pinned.pricing.broken) == (problem.price(pinned.plan).cost, ())
    assert Grip(pinned, 0, "Store").pin_toggled().problem.fixed == {}


def test_a_pin_never_hides_a_broken_rule():
    on_the_column = Grip(draft_of(hall()), 0, "Saw").dragged(12, 12.5)
    assert on_the_column.at_fault(1) == {"Saw"}
    with pytest.raises(InputError, match='"Saw" stands on an obstacle'):
        Grip(on_the_column, 0, "Saw").pin_toggled()
    with pytest.raises(InputError, match="is allowed only B1"):
        Grip(draft_of(workshop(allowed={"Saw": ["B1"]})), 0, "Saw").pin_toggled()


def test_a_pin_sets_max_bays_aside_and_says_so():
    result = hall_result(floor={"width": 12, "height": 6, "max_bays": 2})
    pinned = Grip(draft_of(result.problem, result.plan), 1, "Paint").pin_toggled()
    assert pinned.problem.floor.max_bays is None
    assert "max_bays is set aside" in pinned.remarks[0]


def test_what_the_files_fix_moves_only_while_it_is_in_the_wrong_place():
    draft = Grip(draft_of(workshop(fixed={"Saw": "B1"})), 0, "Saw").nudged(1, 0)
    assert draft.plan == [["Weld", "Saw", "Paint"]] * 2
    for gesture in (
        lambda: Grip(draft, 0, "Saw").nudged(1, 0),
        lambda: Grip(draft, 0, "Paint").swapped("Saw"),
    ):
        with pytest.raises(InputError, match='"Saw" is fixed there by the files'):
            gesture()


def test_a_floor_of_ones_own_can_be_dragged_and_swapped_but_not_pinned():
    line = runpy.run_path(str(Path(__file__).parents[2] / "examples" / "single_row.py"))["LINE"]
    draft = draft_of(line, line.held(line.departments))
    after = Grip(draft, 1, "Saw").dragged(11, 0)
    assert [layout[:3] for layout in after.plan] == [
        ["Saw", "Lathe", "Mill"],
        *[["Mill", "Lathe", "Saw"]] * 2,
    ]
    assert Grip(draft, 0, "Saw").nudged(1, 0).plan[2][:2] == ["Lathe", "Saw"]
    with pytest.raises(InputError, match="no rule that could pin"):
        Grip(draft, 0, "Saw").pin_toggled()


@pytest.mark.parametrize(
    ("drag", "corner"),
    [
        ((-2.2, -5.5), [15.9, 0.5]),  # From the mill.
        ((-1.8, -1), [16.1, 5]),  # From the outer wall.
        ((-9.2, -5.5), [8.9, 0.5]),  # From the inner wall.
    ],
)
def test_a_machine_lands_exactly_a_paths_width_from_what_is_near(drag, corner):
    result = walled_result(path_width=1.9)
    after = Grip(draft_of(result.problem, result.plan), 0, "Crate").dragged(*drag)
    assert boxes(after, "Crate") == [[*corner, 2, 4]] * 2


def test_only_the_one_that_is_cut_off_is_at_fault():
    assert draft_of(walled_result().problem).at_fault(0) == {"Mill"}


def example(name):
    return draft_of(floorshift.read(EXAMPLES / f"{name}.xlsx"))


def locations(draft, name):
    return [draft.places(period)[name].site.name for period in range(len(draft.plan))]


def test_a_drop_on_another_is_the_same_as_a_swap_in_every_later_period():
    grip = Grip(Grip(example("plant"), 2, "Laser").swapped("Sawing"), 0, "Laser")
    dropped = grip.dragged(grip.draft.floor.sites[0].box.width, 0)
    assert dropped.plan == grip.swapped("Press brake").plan
    assert locations(dropped, "Press brake") == ["B1"] * 5


def test_arrows_carry_a_department_over_others_and_past_pins():
    today = Grip(example("plant"), 0, "Packing").pin_toggled()
    draft = Grip(today, 0, "Parts store").nudged(1, 0)
    assert (locations(draft, "Parts store")[0], locations(draft, "Assembly")[0]) == ("C3", "A3")
    draft = Grip(draft, 0, "Parts store").nudged(1, 0)
    assert [(move.department, move.destination) for move in draft.pricing.moves] == [("Parts store", "D3")]
    assert Grip(draft, 0, "Parts store").nudged(-2, 0).plan == today.plan
    assert locations(Grip(today, 0, "Steel store").nudged(5, 0), "Steel store")[0] == "F1"
    assert (
        locations(Grip(today, 0, "Robot welding").nudged(0, 1), "Robot welding")[0] == "E3"
    )  # E2 is blocked.


@pytest.mark.parametrize("across", [0, 0.25])
def test_two_turns_by_a_wall_end_where_they_began(across):
    start = Grip(example("shop"), 0, "Bar store").dragged(across, 0, freely=True)
    once = Grip(start, 0, "Bar store").turned()
    assert once.places(0)["Bar store"].box.centre != start.places(0)["Bar store"].box.centre
    assert Grip(once, 0, "Bar store").turned().plan == start.plan


def test_machines_of_two_sizes_swap_without_standing_on_the_aisle():
    assert Grip(example("shop"), 0, "Hobber").swapped("Mill 2").pricing.broken == ()


def test_two_that_break_a_rule_between_them_cannot_both_be_pinned():
    draft = draft_of(workshop(apart=[{"departments": ["Saw", "Weld"], "distance": 2}]))
    draft = Grip(draft, 0, "Saw").pin_toggled()
    with pytest.raises(InputError, match=r'before you pin it. apart: .* "Saw" and "Weld" are 1 apart'):
        Grip(draft, 0, "Weld").pin_toggled()
    with pytest.raises(InputError, match='With "Saw" and "Paint" pinned there, no plan would be left'):
        Grip(draft, 0, "Paint").pin_toggled()


def test_a_drag_traces_no_ways_and_a_page_only_those_of_its_period(monkeypatch):
    result, traced = walled_result(), []
    monkeypatch.setattr(HallProblem, "ways", lambda self, layout, period: traced.append(period) or [])
    before = draft_of(result.problem, result.plan)
    after = Grip(before, 0, "Crate").dragged(-12, 0)
    assert drag_regions(before, after, View(department=3))["marks"].count('class="cut-off"') == 1
    assert traced == []
    stage_of(after, 1)
    assert traced == [1]
