"""Storeys and lifts, against values worked out by hand."""

import json
from itertools import pairwise

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import floorshift
from floorshift import HallProblem, InputError
from halls import FEATURES, hall, on_storeys

NEAR_LIFT = {"x": 8, "y": 0, "width": 2, "height": 2, "distance": 15}
FAR_LIFT = {"x": 18, "y": 8, "width": 2, "height": 2, "distance": 1}
WALL = {"x": 12, "y": 0, "width": 1, "height": 10}


def clinic(*, floor=(), **keys):
    """Ten loads go from the ward to the lab. Each is 2 × 2."""
    building = {"width": 20, "height": 10, "storeys": ["Ground", "First", "Roof"], "lifts": [NEAR_LIFT]}
    sizes = {"Ward": [2, 2], "Lab": [2, 2]}
    given = {"departments": [*sizes], "flows": [[0, 10], [0, 0]], "sizes": sizes}
    return HallProblem(**given | keys, floor=building | dict(floor))


def plan(ward, lab):
    places = {"Ward": ward, "Lab": lab}
    return [[{"department": name, "x": x, "y": y, "storey": on} for name, (x, y, on) in places.items()]]


@pytest.mark.parametrize(
    ("floor", "lab", "length"),
    [
        ({}, (4, 0, "Ground"), 4),
        ({}, (0, 0, "First"), 8 + 15 + 8),
        ({}, (0, 0, "Roof"), 8 + 30 + 8),
        ({"metric": "euclidean"}, (5, 4, "First"), 8 + 15 + 5),
        ({"lifts": [NEAR_LIFT, FAR_LIFT]}, (14, 8, "Roof"), 26 + 2 + 4),
        ({"metric": "paths", "path_width": 1}, (0, 0, "First"), 8 + 15 + 8),
        # Up, over the wall, and down again.
        ({"lifts": [NEAR_LIFT, FAR_LIFT], "obstacles": [WALL | {"storey": "Ground"}]}, (14, 8, "Ground"), 46),
        ({"aisles": [{"from": [0, 5], "to": [20, 5], "width": 2}]}, (0, 0, "First"), 16 + 15 + 16),
    ],
)
def test_a_trip_takes_the_best_lifts(floor, lab, length):
    pricing = clinic(floor=floor).price(plan((0, 0, "Ground"), lab))
    assert (pricing.cost, pricing.broken) == (pytest.approx(10 * length), ())


def test_a_lift_is_no_short_cut_between_two_aisles_of_one_storey():
    lines = ([0, 3], [20, 3]), ([0, 7], [20, 7]), ([20, 3], [20, 7])
    aisles = [{"from": start, "to": end, "width": 1} for start, end in lines]
    lift = {"x": 0, "y": 4, "width": 2, "height": 2, "distance": 100}
    problem = clinic(floor={"aisles": aisles, "lifts": [lift]})
    assert problem.price(plan((0, 0, "First"), (0, 8, "First"))).cost == 10 * (2 + 19 + 4 + 19 + 2)


def test_a_change_of_storey_is_a_move_by_the_lift():
    current = {"Ward": {"x": 0, "y": 0}, "Lab": {"x": 4, "y": 0}}
    problem = clinic(current=current, move_costs=7, move_costs_per_distance=2)
    (move,) = problem.price(plan((0, 0, "Ground"), (4, 0, "First"))).moves
    assert (move.origin, move.destination) == ("2 × 2 at (4, 0) on Ground", "2 × 2 at (4, 0) on First")
    assert move.cost == 7 + 2 * (4 + 15 + 4)


@pytest.mark.parametrize(
    ("keys", "lab", "rules"),
    [
        ({}, (7, 0, "First"), ["lifts"]),
        ({}, (0, 9, "Ground"), ["floor"]),
        (
            {"floor": {"obstacles": [WALL | {"storey": "First", "height": 5}]}},
            (12, 0, "First"),
            ["obstacles"],
        ),
        ({"floor": {"obstacles": [WALL | {"storey": "First", "height": 50}]}}, (12, 0, "Roof"), []),
        ({"allowed": {"Lab": WALL | {"width": 2}}}, (12, 0, "Roof"), []),
        ({"allowed": {"Lab": WALL | {"width": 2, "storey": "First"}}}, (12, 0, "Roof"), ["allowed"]),
        ({"apart": [{"departments": ["Ward", "Lab"], "distance": 3}]}, (4, 0, "Roof"), ["apart"]),
        ({"together": [{"departments": ["Ward", "Lab"], "distance": 30}]}, (0, 0, "First"), ["together"]),
        ({"clearance": 18}, (0, 0, "First"), []),
    ],
)
def test_each_rule_holds_on_its_own_storey(keys, lab, rules):
    broken = clinic(**keys).price(plan((0, 0, "Ground"), lab)).broken
    assert [words.partition(":")[0] for words in broken if not words.startswith("access")] == rules


@pytest.mark.parametrize(
    ("keys", "words"),
    [
        ({"floor": {"lifts": []}}, 'no way between them. Give "floor.lifts"'),
        ({"floor": {"lifts": [WALL]}}, 'lacks "distance"'),
        ({"floor": {"lifts": [NEAR_LIFT | {"x": 30}]}}, "outside the walls"),
        ({"floor": {"obstacles": [WALL | {"storey": "Frist"}]}}, 'Did you mean "First"'),
        ({"floor": {"aisles": [{"from": [0, 5], "to": [9, 5], "storey": "Ground"}]}}, 'none on "First"'),
        ({"floor": {"max_bays": 2}}, "Bays are for one level"),
        ({"current": {"Lab": {"x": 0, "y": 15}}}, "far outside the walls"),
        ({"floor": {"storeys": None}, "current": {"Lab": {"x": 0, "y": 0, "storey": "First"}}}, "has none"),
    ],
)
def test_a_slip_is_named(keys, words):
    with pytest.raises(InputError, match=words):
        clinic(**keys)


@pytest.mark.parametrize("suffix", ["json", "csv"])
def test_a_plan_keeps_its_storeys_and_its_decimals_in_a_file(tmp_path, suffix):
    problem = clinic()
    given = plan((0.1, 0.3, "Roof"), (4.7, 0.1, "First"))
    whole = problem.plan_of(problem.rectangles(given))
    assert [[{key: one[key] for key in given[0][0]} for one in whole[0]]] == given
    floorshift.write(floorshift.Result(problem=problem, plan=whole), tmp_path / f"plan.{suffix}")
    assert floorshift.read_plan(tmp_path / f"plan.{suffix}", problem) == whole


@settings(max_examples=40)
@given(st.integers(0, 2**32), st.sets(st.sampled_from(FEATURES)))
def test_each_way_is_as_long_as_its_trip_and_changes_storey_only_in_a_lift(seed, has):
    problem = on_storeys(hall(seed, has | {"current"}, periods=1), seed)
    assert HallProblem.from_dict(json.loads(json.dumps(problem.as_dict()))).as_dict() == problem.as_dict()
    floor, layout = problem.drawn_floor, problem.current_layout
    assert not problem.price([layout]).broken
    for way in problem.ways(layout, 0):
        length = sum(np.linalg.norm(np.diff(leg, axis=0), axis=1).sum() for leg in way.legs)
        for before, after in pairwise(way.legs):
            (below, boarded), (above, left) = floor.located(before[-1]), floor.located(after[0])
            (lift,) = (one for one in problem.floor.lifts if abs(one["x"] + 0.5 - boarded[0]) < 1e-6)
            assert boarded == pytest.approx(left)
            length += lift["distance"] * abs(np.diff([*map(problem.floor.storeys.index, (below, above))])[0])
        assert length == pytest.approx(way.length)
