import itertools

import numpy as np
import pytest

from floorshift.engine.errors import Interrupted
from floorshift.layout import Grid, Hall, HallProblem, Problem
from floorshift.result import Result
from floorshift.solving.baselines import never_moving
from plants import hall_result, rectangle, workshop_result

RNG = np.random.default_rng(3)
NAMES = list("abcd")
KINDS = {
    "a grid": {"floor": Grid(2, 2)},
    "today's layout and a budget": {
        "floor": Grid(1, 4),
        "current": dict(zip(NAMES, ["A1", "B1", "C1", "D1"], strict=True)),
        "budgets": [6, 50, 50],
        "carry_over": True,
    },
    "rules and placement costs": {
        "floor": Grid(1, 4),
        "fixed": {"a": "B1"},
        "apart": [{"departments": ["b", "c"], "distance": 2}],
        "placement_costs": RNG.integers(0, 90, (3, 4, 4)),
    },
    "distances that change": {"distances": RNG.integers(1, 9, (3, 4, 4))},
}


@pytest.mark.parametrize("kind", KINDS)
def test_the_best_layout_that_never_moves_is_the_one_that_enumeration_finds(kind):
    flows = np.random.default_rng(5).integers(0, 30, (3, 4, 4))
    problem = Problem(departments=NAMES, flows=flows, move_costs=3, **KINDS[kind])
    held = [problem.price([list(layout)] * 3) for layout in itertools.permutations(NAMES)]
    baseline = never_moving(Result(problem=problem, plan=[list("abcd"), list("badc"), list("cabd")]))
    assert baseline.pricing.cost == min(pricing.cost for pricing in held if not pricing.broken)
    assert baseline.optimal


def test_rectangles_are_sought_in_one_period_with_the_summed_flows_and_the_strictest_shapes(monkeypatch):
    sought = []
    monkeypatch.setattr("floorshift.solving.baselines.solve", lambda one, *_, **__: sought.append(one))
    flows = [[[0, 1], [0, 0]], [[0, 2], [5, 0]]]
    problem = HallProblem(flows=flows, floor=Hall(4, 2), areas=4, max_aspect=[[4, 2], [3, 5]])
    never_moving(Result(problem=problem, plan=[[rectangle("1", 0, 0, 2, 2), rectangle("2", 2, 0, 2, 2)]] * 2))
    assert (sought[0].flows.tolist(), sought[0].max_aspect.tolist()) == ([[[0, 3], [5, 0]]], [[3, 2]])


@pytest.mark.usefixtures("no_search")
def test_a_fruitless_search_leaves_the_best_of_the_results_own_layouts():
    baseline = never_moving(workshop_result(current=None))
    assert (baseline.plan, baseline.pricing.cost, baseline.optimal) == (
        [["Saw", "Paint", "Weld"]] * 2,
        400,
        False,
    )


@pytest.mark.usefixtures("no_search")
def test_a_layout_is_held_without_a_department_that_has_yet_to_open():
    assert [len(layout) for layout in never_moving(hall_result()).plan] == [2, 3]


def test_todays_layout_cannot_be_kept_if_a_department_opens_later():
    today = {entry.pop("department"): entry for entry in hall_result().plan[0]}
    assert hall_result(current=today).today is None


def test_ctrl_c_cuts_the_search_short_but_keeps_what_it_found(monkeypatch):
    def interrupted(problem, *_, **__):
        raise Interrupted(Result(problem=problem, plan=[["Paint", "Saw", "Weld"]]))

    monkeypatch.setattr("floorshift.solving.baselines.solve", interrupted)
    assert never_moving(workshop_result(current=None)).pricing.cost == 100 + 120 + 2 * 80


def test_rules_that_force_a_move_leave_no_baseline():
    near, far = [[0, 1, 5], [1, 0, 5], [5, 5, 0]], [[0, 5, 1], [5, 0, 5], [1, 5, 0]]
    rule = {"departments": ["a", "b"], "distance": 1}
    problem = Problem(
        departments=["a", "b"], flows=np.ones((2, 2, 2)), distances=[near, far], together=[rule]
    )
    assert never_moving(Result(problem=problem, plan=[["a", "b", None], ["a", None, "b"]])) is None
