"""What a plan costs and which rules it breaks, against plain Python and against sums done by hand."""

import json
from types import MappingProxyType

import numpy as np
import pytest
from hypothesis import given

from floorshift import HallProblem
from hall_oracle import priced, random_hall
from oracle import seeds
from plants import rectangle


def pair(**keys):
    """One load goes from a saw of 4 × 2 to a mill of 2 × 2."""
    floor = {"width": 20, "height": 10} | keys.pop("floor", {})
    keys = {"flows": [[0, 1], [0, 0]], "sizes": {"Saw": [4, 2], "Mill": [2, 2]}} | keys
    return HallProblem(departments=["Saw", "Mill"], floor=floor, **keys)


LAYOUT = [rectangle("Saw", 1, 1, 4, 2), rectangle("Mill", 10, 1, 2, 2)]


@pytest.mark.parametrize(
    "seed", [pytest.param(s, marks=[pytest.mark.thorough] * (s >= 60)) for s in range(150)]
)
def test_any_mixture_of_keys_is_priced_and_checked_as_plain_python_does_it(seed):
    keys, plan = random_hall(seed)
    problem = HallProblem.from_dict(json.loads(json.dumps(HallProblem(**keys).as_dict())))
    pricing, (handling, moving, broken) = problem.price(plan), priced(keys, plan)
    assert (pricing.handling_cost, pricing.moving_cost) == pytest.approx((handling, moving))
    assert {(int(words.split()[3]) - 1, words.split(":")[0]) for words in pricing.broken} == broken


@given(seeds)
def test_entries_read_one_by_one_give_the_same_arrays_as_those_read_in_bulk(seed):
    keys, plan = random_hall(seed)
    problem = HallProblem(**keys)
    unusual = [[MappingProxyType(at | {"x": np.float32(at["x"])}) for at in layout[::-1]] for layout in plan]
    assert (problem.rectangles(unusual) == problem.rectangles(plan)).all()
    assert (problem.turns(unusual) == problem.turns(plan)).all()


@pytest.mark.parametrize(("turn", "out"), [(0, (5, 1.5)), (90, (2.5, 5)), (180, (1, 2.5)), (270, (1.5, 1))])
def test_a_point_turns_clockwise_with_its_department(turn, out):
    problem = pair(points={"Saw": {"out": [1, 0.25]}})
    layout = [{"department": "Saw", "x": 1, "y": 1, "turn": turn}, LAYOUT[1]]
    assert problem.places(layout)["Saw"].points[1] == out
    assert problem.price([layout]).cost == abs(11 - out[0]) + abs(2 - out[1])


def test_a_flow_from_a_department_to_itself_makes_no_trip():
    floor = {"aisles": [{"from": [0, 5], "to": [20, 5]}], "metric": "aisles"}
    problem = pair(flows=np.eye(2), floor=floor, points={"Saw": {"in": [0, 0], "out": [1, 1]}})
    assert (problem.price([LAYOUT]).cost, problem.ways(LAYOUT, 0)) == (0, [])


@pytest.mark.parametrize(
    ("keys", "sentence"),
    [
        ({"clearance": [0, 6]}, 'clearance: in period 1 "Saw" and "Mill" are 5 apart, but need 6.'),
        (
            {"sizes": {"Saw": [5, 2], "Mill": [2, 2]}},
            'sizes: in period 1 "Saw" is 4 × 2, but its size is 5 × 2.',
        ),
        (
            {"sizes": {"Saw": [2, 4], "Mill": [2, 2]}, "upright": ["Saw"]},
            'upright: in period 1 "Saw" is turned by 90°, but may not be turned.',
        ),
        (
            {"fixed": {"Mill": {"x": 12, "y": 1}}},
            'fixed: in period 1 "Mill" is 2 × 2 at (10, 1), but is fixed as 2 × 2 at (12, 1).',
        ),
        (
            {"floor": {"obstacles": [{"x": 11, "y": 2, "width": 1, "height": 3, "name": "Pit"}]}},
            'obstacles: in period 1 "Mill" stands on "Pit", 1 × 3 at (11, 2).',
        ),
        (
            {"floor": {"aisles": [{"from": [6, 0], "to": [6, 9], "width": 3, "name": "West"}]}},
            'aisles: in period 1 "Saw" stands on the aisle "West".',
        ),
        (
            {"floor": {"aisles": [{"from": [20, 5], "to": [0, 5], "one_way": True}], "metric": "aisles"}},
            'access: in period 1 "Saw" sends goods to "Mill", but no way leads there.',
        ),
    ],
)
def test_a_broken_rule_is_named_with_who_breaks_it_and_how(keys, sentence):
    assert pair(**keys).price([LAYOUT]).broken == (sentence,)
