"""Bad keys and bad plans are refused with where, what, and what to do."""

import numpy as np
import pytest

from floorshift import HallProblem, InputError

BOX = {"x": 1, "y": 1, "width": 4, "height": 2}
LINE = {"from": [0, 5], "to": [20, 5]}


def hall(**keys):
    floor = {"width": 20, "height": 10} | keys.pop("floor", {})
    plain = {"departments": ["Saw", "Mill"], "flows": np.ones((2, 2)), "sizes": {"Saw": [4, 2]}, "areas": 8}
    return HallProblem.from_dict(plain | keys | {"floor": floor})


@pytest.mark.parametrize(
    ("keys", "words"),
    [
        ({"sizes": {"Sew": [4, 2]}}, '"Sew" is not a department. Did you mean "Saw"?'),
        ({"sizes": {"Saw": [4, 0]}}, '"sizes.Saw" has a side of 0'),
        ({"sizes": {"Saw": 8}}, "Give a width and a height"),
        ({"sizes": [[4, 2], [2, 2]]}, '"sizes" must be an object'),
        ({"areas": None}, '"Mill": an area or a size is missing'),
        ({"upright": "Saw"}, '"upright" must be a list'),
        ({"clearance": -1}, '"clearance" is -1. Give zero or more.'),
        ({"clearance": [1, 2, 3]}, "one per department (2)"),
        ({"min_side": 3}, "too little for a min_side of 3"),
        ({"fixed": {"Saw": BOX | {"width": 5}}}, 'but "sizes" has 4 × 2'),
        ({"fixed": {"Mill": {"x": 1}}}, '"fixed.Mill" lacks "y"'),
        ({"allowed": {"Saw": []}}, '"allowed.Saw" is empty'),
        ({"allowed": {"Saw": ["A1"]}}, '"allowed" cannot apply as given'),
        ({"points": {"Saw": {"in": [4, 1]}}}, "Give fractions of the width and height"),
        ({"points": {"Saw": {"inn": [0, 1]}}}, 'Did you mean "in"?'),
        ({"current": {"Saw": BOX | {"turn": 45}}}, '"current.Saw.turn" is 45. Give 0, 90, 180 or 270.'),
        ({"floor": {"margin": 5}}, "leaves no floor"),
        ({"floor": {"metric": "aisles"}}, 'there are none. Give "floor.aisles".'),
        ({"floor": {"metric": "euclidian"}}, 'Did you mean "euclidean"?'),
        ({"floor": {"obstacles": [BOX | {"height": 0}]}}, '"floor.obstacles[0].height" is 0'),
        ({"floor": {"aisles": [LINE | {"to": [20, 6]}]}}, "Give a line along x or along y"),
        ({"floor": {"aisles": [LINE | {"one_way": "yes"}]}}, "Give true or false"),
    ],
)
def test_a_bad_key_is_refused_by_name(keys, words):
    with pytest.raises(InputError) as refusal:
        hall(**keys)
    assert words in str(refusal.value)


@pytest.mark.parametrize(
    ("change", "words"),
    [
        ({"x": "1"}, "Saw.x\" is '1'. Give a number."),
        ({"x": True}, "Give a number"),
        ({"y": float("nan")}, "Give a finite number"),
        ({"y": 10**400}, "Use a larger unit"),
        ({"width": 0}, "Give a number above 0"),
        ({"turn": 30}, "Give 0, 90, 180 or 270"),
        ({"angle": 90}, 'unknown key "angle"'),
        ({"department": "Mill"}, 'has "Mill" twice'),
        ({"department": ["Saw"]}, "where a name belongs"),
    ],
)
def test_a_bad_entry_of_a_plan_is_refused_by_name(change, words):
    with pytest.raises(InputError) as refusal:
        hall().price([[{"department": "Saw", **BOX, "turn": 0} | change, {"department": "Mill", **BOX}]])
    assert words in str(refusal.value)


@pytest.mark.parametrize(
    ("floor", "words"),
    [
        ({"obstacles": [BOX | {"x": 25, "name": "Pit"}]}, 'Nothing of "Pit" lies within the walls.'),
        ({"aisles": [{"from": [0, 50], "to": [9, 50]}]}, "Nothing of the aisle from (0, 50) to (9, 50)"),
        (
            {"obstacles": [BOX | {"y": 4}], "aisles": [LINE | {"name": "Main"}], "metric": "aisles"},
            'No vehicle can pass the obstacle 4 × 2 at (1, 4) on the aisle "Main".',
        ),
        (
            {"aisles": [LINE, {"from": [3, 0], "to": [3, 4]}], "metric": "aisles"},
            "No way leads along the aisles from (0, 5) to (3, 0).",
        ),
    ],
)
def test_a_likely_slip_in_the_building_gets_a_note(floor, words):
    (note,) = hall(floor=floor, areas={"Mill": 8}).notes
    assert words in note
