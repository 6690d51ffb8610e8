from floorshift.drawing.scene import at_most
from floorshift.result import Result
from plants import hall_result, report_on, workshop, workshop_result

FIRST, SECOND = ["Saw", "Weld", "Paint"], ["Saw", "Paint", "Weld"]


def scenes(*plan):
    problem = workshop(periods=None, flows=[[[0] * 3] * 3] * len(plan))
    return report_on(Result(problem=problem, plan=list(plan))).scenes


def test_only_departments_that_changed_place_are_marked():
    first, second = report_on(workshop_result()).scenes
    assert first.moves == []
    assert {s.department: s.move.origin for s in second.stands if s.move} == {"Weld": "B1", "Paint": "C1"}


def test_an_absent_department_is_not_drawn_and_its_opening_is_no_move():
    first, second = report_on(hall_result()).scenes
    assert [stand.department for stand in first.stands] == ["Saw", "Weld"]
    assert [move.department for move in second.moves] == ["Saw", "Weld"]
    assert [stand.department for stand in (*first.stands, *second.stands) if stand.new] == ["Paint"]


def test_periods_without_a_change_are_the_first_to_be_left_out():
    kept, words = at_most(scenes(FIRST, FIRST, SECOND, SECOND, FIRST), floors=3, places=99)
    assert [scene.title for scene in kept] == ["Period 1", "Period 3", "Period 5"]
    assert "keep the layout" in words


def test_leaving_out_a_change_is_owned_up_to():
    kept, words = at_most(scenes(FIRST, SECOND, FIRST), floors=9, places=6)
    assert len(kept) == 2
    assert words.startswith("The drawings stop after 2 layouts.")
