"""The linear programme, on plans whose best coordinates can be worked out by hand."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import floorshift
from floorshift.layout import HallProblem
from floorshift_plugins.hall.coordinates.encoding import FreeCoordinates
from floorshift_plugins.hall.coordinates.finishing import programme
from halls import FEATURES, hall

FLOOR = {"width": 20, "height": 10}


def finished(problem, *rectangles):
    encoding = FreeCoordinates(problem)
    plan = encoding.decode(encoding.finish(encoding.from_rectangles(np.array([rectangles], float))))
    assert problem.price(plan).broken == ()
    return problem.price(plan).cost, problem.rectangles(plan)[0]


@pytest.mark.parametrize("metric", ["rectilinear", "euclidean"])
@pytest.mark.parametrize("second", [(13.37, 5.9, 2, 2), (4.2, 1.3, 2, 2)], ids=["a gap", "an overlap"])
def test_two_partners_end_in_line_at_their_clearance(metric, second):
    sizes = {"1": [4, 3], "2": [2, 2]}
    problem = HallProblem(flows=[[0, 10], [0, 0]], floor=FLOOR | {"metric": metric}, sizes=sizes, clearance=1)
    assert finished(problem, (1, 1, 4, 3), second)[0] == pytest.approx(10 * (2 + 1 + 1), rel=1e-3)


def test_areas_side_by_side_grow_as_thin_as_they_may():
    problem = HallProblem(flows=[[0, 1], [0, 0]], floor=FLOOR, areas=[16, 4], max_aspect=4)
    _, rectangles = finished(problem, (1, 1, 4, 4), (9, 1, 2, 2))
    assert rectangles[:, 2:].tolist() == [[2, 8], [1, 4]]


def test_a_rough_pinwheel_comes_to_fill_its_floor_exactly():
    exact = np.array([(0, 0, 14, 6), (14, 0, 6, 13), (7, 13, 13, 7), (0, 6, 7, 14), (7, 6, 7, 7)])
    problem = HallProblem(
        flows=np.ones((5, 5)), floor={"width": 20, "height": 20}, areas=exact[:, 2:].prod(axis=1)
    )
    rough = exact + np.random.default_rng(0).uniform(-0.4, 0.4, exact.shape)
    assert finished(problem, *rough)[1] == pytest.approx(exact, abs=1e-6)


def test_apart_is_kept_between_corners_too():
    rules = {"apart": [{"departments": ["1", "2"], "distance": 5}], "fixed": {"1": {"x": 0, "y": 0}}}
    zone = {"2": [{"x": 0, "y": 5, "width": 20, "height": 2}]}
    problem = HallProblem(
        flows=[[0, 1], [0, 0]], floor=FLOOR, sizes={"1": [2, 2], "2": [2, 2]}, allowed=zone, **rules
    )
    assert finished(problem, (0, 0, 2, 2), (9, 5, 2, 2))[1][1, 0] == pytest.approx(2 + 4, abs=1e-3)


def test_two_partners_end_face_to_face_across_a_path():
    floor = FLOOR | {"metric": "paths", "path_width": 1.5}
    problem = HallProblem(flows=[[0, 10], [0, 0]], floor=floor, sizes={"1": [4, 3], "2": [2, 2]})
    assert finished(problem, (1, 1, 4, 3), (8.37, 2.3, 2, 2))[0] == pytest.approx(10 * (2 + 1.5 + 1))


def test_a_machine_is_not_lined_up_with_its_partner_where_that_would_part_two_others():
    floor = {"width": 12, "height": 4.5, "metric": "paths", "path_width": 1}
    sizes = {"1": [3, 4.5], "2": [3, 3.5], "3": [1, 1]}
    fixed = {"1": {"x": 0, "y": 0}, "3": {"x": 11, "y": 0}}
    problem = HallProblem(flows=[[0, 1, 0], [0, 0, 0], [0, 0, 0]], floor=floor, sizes=sizes, fixed=fixed)
    _, rectangles = finished(problem, (0, 0, 3, 4.5), (5, 0, 3, 3.5), (11, 0, 1, 1))
    assert rectangles[1].tolist() == [4, 0, 3, 3.5]


def test_machines_along_an_aisle_close_up_and_stand_at_its_edge():
    floor = FLOOR | {"aisles": [{"from": [0, 1], "to": [20, 1], "width": 2}]}
    problem = HallProblem(flows=[[0, 1], [0, 0]], floor=floor, sizes={"1": [4, 3], "2": [2, 2]})
    assert finished(problem, (1, 2.7, 4, 3), (7.1, 3.2, 2, 2))[0] == pytest.approx(2.5 + 3 + 2)


@pytest.mark.parametrize(("rule", "flow", "distance"), [("apart", 1, 7), ("together", -1, 5)])
def test_a_broken_spacing_rule_ends_just_kept(rule, flow, distance):
    rules = {rule: [{"departments": ["1", "2"], "distance": distance}]}
    problem = HallProblem(flows=[[0, flow], [0, 0]], floor=FLOOR, sizes={"1": [2, 2], "2": [2, 2]}, **rules)
    assert finished(problem, (1, 1, 2, 2), (8, 1, 2, 2))[0] == pytest.approx(
        flow * (distance + 2 * (rule == "apart"))
    )


def test_a_move_goes_as_far_as_its_budget_pays_for():
    problem = HallProblem(
        flows=[[0, 10], [0, 0]],
        floor=FLOOR,
        sizes={"1": [2, 2], "2": [2, 2]},
        current={"1": {"x": 0, "y": 0}, "2": {"x": 18, "y": 0}},
        move_costs=5,
        move_costs_per_distance=2,
        budgets=[17],
    )
    _, rectangles = finished(problem, (0, 0, 2, 2), (17, 0, 2, 2))
    assert rectangles[:, 0] == pytest.approx([0, 18 - (17 - 5) / 2])


@settings(max_examples=25, deadline=None)
@given(st.integers(0, 2**32), st.sets(st.sampled_from(FEATURES)))
def test_finishing_a_legal_plan_keeps_it_legal_and_costs_no_more(seed, has):
    problem = hall(seed, has)
    encoding = FreeCoordinates(problem)
    genome = encoding.random(np.random.default_rng(seed))
    before, after = (problem.price(encoding.decode(one)) for one in (genome, encoding.finish(genome)))
    assert before.broken or (after.broken == () and after.cost <= before.cost + 1e-6)


def test_the_solver_is_stopped_in_the_middle_of_a_programme(monkeypatch):
    monkeypatch.setitem(programme._OPTIONS, "simplex_iteration_limit", 10)
    encoding = FreeCoordinates(floorshift.generate(30, 1, machines=True).replace(current=None))
    genome, answers = encoding.random(np.random.default_rng(0)), iter([False, False, False])
    assert np.array_equal(encoding.finish(genome, lambda: next(answers, True)), genome)
    assert encoding.cost(encoding.finish(genome)) < encoding.cost(genome)
