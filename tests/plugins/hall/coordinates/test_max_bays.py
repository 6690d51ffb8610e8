"""Bays with everything else that an open floor can have, against the formula and plans worked out by hand."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import floorshift
from floorshift.layout import HallProblem
from floorshift_plugins.hall.coordinates.encoding import FreeCoordinates
from halls import FEATURES, hall, some_features
from oracle import seeds

CHAIN = [[0, 1, 0], [0, 0, 1], [0, 0, 0]]


def in_bays(problem, most):
    return problem.replace(floor=problem.floor.as_dict() | {"max_bays": most})


def briefly(problem):
    recipe = {"extends": "auto", "initialisation": {"part": "annealed", "size": 2, "sweeps": 200}}
    return floorshift.solve(problem, recipe, generations=2, islands=1, seed=1)


@settings(max_examples=30)
@given(seeds, st.integers(2, 6))
def test_a_genome_costs_what_the_formula_says_and_is_over_the_ceiling_just_if_it_is_illegal(seed, most):
    problem, rng = in_bays(hall(seed, some_features(seed), 6), most), np.random.default_rng(seed)
    encoding = FreeCoordinates(problem)
    walk = encoding.walk(encoding.random(rng), rng)
    for temperature in (1e4, 100, 1):
        walk.anneal(600, temperature)
        pricing = problem.price(encoding.decode(walk.plan))
        if pricing.broken:
            assert encoding.cost(walk.plan) > encoding.ceiling
        else:
            assert encoding.cost(walk.plan) == pytest.approx(pricing.cost)


def test_max_bays_combines_with_every_key_of_the_floor():
    result = briefly(in_bays(hall(1, {*FEATURES} - {"current"}), 5))
    assert (result.recipe["encoding"]["part"], result.pricing.broken) == ("free-coordinates", ())


def test_machines_in_one_bay_lie_flat_and_just_clear_of_each_other():
    sizes = {"1": [4, 1], "2": [1, 3], "3": [2, 2]}
    floor = {"width": 9, "height": 9, "max_bays": 1}
    problem = HallProblem(flows=CHAIN, floor=floor, sizes=sizes, clearance=[0.5, 0, 1])
    assert briefly(problem).cost == pytest.approx((0.5 + 0.5 + 0.5) + (0.5 + 1 + 1))


def test_areas_fill_an_l_shaped_building_on_both_sides_of_an_aisle():
    floor = {
        "width": 9,
        "height": 6,
        "max_bays": 2,
        "obstacles": [{"x": 5, "y": 3, "width": 4, "height": 3}],
        "aisles": [{"from": [4, 0], "to": [4, 6], "width": 2}],
        "metric": "rectilinear",
    }
    problem = HallProblem(flows=CHAIN, floor=floor, areas=[9, 9, 12], max_aspect=1.5)
    expected = [(0, 3, 3, 3), (0, 0, 3, 3), (5, 0, 4, 3)]
    assert problem.rectangles(briefly(problem).plan)[0] == pytest.approx(np.array(expected))


def test_a_budget_for_one_move_buys_the_one_that_pays_and_leaves_the_rest_in_their_bays():
    names = [f"m{i}" for i in range(6)]
    today = {name: {"x": 0.7 + 6.1 * (i // 3), "y": 0.3 + 3 * (i % 3)} for i, name in enumerate(names)}
    flows = np.zeros((6, 6))
    flows[0, 5] = flows[1, 2] = flows[3, 4] = 100
    problem = HallProblem(
        departments=names,
        flows=flows,
        floor={"width": 12, "height": 9.6, "max_bays": 2},
        sizes=dict.fromkeys(names, (4, 3)),
        upright=names,
        current=today,
        move_costs=10,
        budgets=[10],
    )
    # m0 and m5 are 2.1 apart along x, and one move can close that gap. Neither can come nearer along y.
    result = briefly(problem)
    assert len(result.pricing.moves) == 1
    assert result.cost == pytest.approx(problem.price(problem.today_held()).cost - 210 + 10)


def test_two_that_are_not_level_share_a_bay_though_neither_is_above_the_other():
    problem = HallProblem(flows=np.ones((2, 2)), floor={"width": 9, "height": 9, "max_bays": 1}, areas=4)
    layouts = [[[0, 0, 2, 2], [5, y, 2, 2]] for y in (2, 1)]
    broken = [problem.price(problem.plan_of(np.array([one], float))).broken for one in layouts]
    assert broken == [
        (),
        ("max_bays: in period 1 there are 2 bays, side by side along x, but the most is 1.",),
    ]
