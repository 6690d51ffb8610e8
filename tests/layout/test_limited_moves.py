"""Searching under `max_moves` and budgets, which refuse most of a walk's steps at any temperature."""

import numpy as np
import pytest

import floorshift
from floorshift import Run
from floorshift.layout import LayoutString
from floorshift_plugins.hall.coordinates.encoding import FreeCoordinates

ONE_CORE = {"islands": 1, "workers": 1}
HEATS = [0.12, 0.008]


def standing(departments, periods, **keys):
    """A generated problem with cheap moves, whose departments stand today in the order of their names."""
    problem = floorshift.generate(departments, periods, seed=3, move_share=0.05)
    return problem.replace(current=dict(zip(problem.departments, problem.locations, strict=True)), **keys)


def gauged(problem, kind=LayoutString):
    """The temperatures at the usual heats, from today's layout."""
    encoding = kind(problem)
    run = Run(problem, encoding, np.random.default_rng(0))
    walk = encoding.walk_in(run, encoding.encode(problem.today_held()))
    temperatures = walk.gauge(HEATS, run)
    assert run.steps == walk.steps > 0
    return np.array(temperatures)


@pytest.mark.parametrize("limit", [{"max_moves": 0}, {"budgets": [0] * 3}])
def test_a_plan_that_may_not_move_is_as_good_as_the_best_layout_for_the_periods_added_up(limit):
    problem = floorshift.generate(16, 3, seed=3, move_share=0.05)
    options = {"generations": 1, "seed": 0, **ONE_CORE}
    held = floorshift.solve(problem.as_one_period(), "hybrid", **options)
    assert floorshift.solve(problem.replace(**limit), "hybrid", **options).cost == held.cost


@pytest.mark.parametrize(
    ("limit", "least", "most"),
    [
        ({"budgets": [None, 1e9, 1e9]}, 1, 1),
        ({"max_moves": 12}, 2, 5),
        ({"budgets": [500] * 3}, 2, 5),
        ({"budgets": [1500, 0, 0], "carry_over": True}, 2, 5),
        ({"max_moves": 0}, 8, 8),
        ({"budgets": [0] * 3}, 8, 8),
    ],
)
def test_a_walk_is_as_much_warmer_as_its_limit_is_tight(limit, least, most):
    warming = gauged(standing(16, 3, **limit)) / gauged(standing(16, 3, max_moves=1000))
    assert least * 0.999 < warming.min() <= warming.max() < most * 1.001


def test_a_limit_out_of_reach_gives_about_the_temperatures_of_none():
    warming = gauged(standing(16, 3, max_moves=1000)) / gauged(standing(16, 3))
    assert 1 / 3 < warming.min() <= warming.max() < 3


def test_an_encoding_that_takes_more_than_a_problem_is_gauged_as_it_is():
    class Named(LayoutString):
        def __init__(self, problem, name):
            super().__init__(problem)
            self.name = name

    hot, cold = gauged(standing(16, 3, budgets=[500] * 3), lambda problem: Named(problem, "mine"))
    assert hot > cold > 0


@pytest.mark.parametrize("limit", [{"max_moves": 5}, {"budgets": [150] * 3}])
def test_hybrid_finds_the_proved_optimum(limit):
    problem = standing(8, 3, **limit)
    proved = floorshift.solve(problem, "exact", **ONE_CORE)
    assert proved.optimal
    assert floorshift.solve(problem, "hybrid", generations=5, seed=1, **ONE_CORE).cost == proved.cost


def test_a_higher_limit_gives_a_cheaper_plan_and_a_search_repeats():
    def solved(most):
        return floorshift.solve(standing(20, 3, max_moves=most), generations=2, seed=1, **ONE_CORE)

    results = [solved(most) for most in range(4, 11)]
    assert all(np.diff([result.cost for result in results]) < 0)
    assert solved(4).plan == results[0].plan


def test_the_trial_sees_an_extra_cost_and_counts_its_calls():
    problem, calls = standing(6, 2, max_moves=2), []

    def first_in_last_place(genome):
        calls.append(1)
        return 1e6 * float((genome[:, -1] != 0).sum())

    result = floorshift.solve(problem, "hybrid", extra_cost=first_in_last_place, evaluations=4000, **ONE_CORE)
    assert [layout[-1] for layout in result.plan] == ["1", "1"]
    assert len(calls) <= result.evaluations + 5


def test_free_coordinates_cool_for_less_long_the_fewer_machines_may_leave():
    hall = floorshift.generate(17, 2, machines=True).replace(move_costs=10)

    def sweep(**keys):
        encoding, rng = FreeCoordinates(hall.replace(**keys)), np.random.default_rng(0)
        return encoding.walk(encoding.encode(hall.today_held()), rng).sweep

    assert sweep(max_moves=2) < sweep(max_moves=16) < sweep(max_moves=100) == sweep()
    assert sweep(budgets=[80, 80]) == sweep(budgets=[80, 80], carry_over=True) == sweep(max_moves=16)
    assert sweep(max_moves=2, current=None) == sweep(budgets=[None, 0]) == sweep()
