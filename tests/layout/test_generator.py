import numpy as np
import pytest

import floorshift


@pytest.mark.parametrize(("departments", "floor"), [(6, (2, 3)), (15, (3, 5)), (30, (5, 6)), (7, (2, 4))])
def test_the_floor_is_the_papers_grid_or_one_like_it(departments, floor):
    assert floorshift.generate(departments).floor == floorshift.Grid(*floor)


def test_every_period_has_the_same_total_flow_and_moves_cost_15_percent_of_a_departments():
    problem = floorshift.generate(15, 10, seed=3)
    assert set(problem.flows.sum(axis=(1, 2))) == {150 * 15 * 14}
    assert problem.move_costs.mean() == pytest.approx(0.15 * 150 * 14, abs=0.5)


def test_one_to_three_departments_draw_five_to_seven_times_the_flow():
    inflows = floorshift.generate(30, 40, seed=1).flows.sum(axis=1)
    ratios = inflows / np.median(inflows, axis=1, keepdims=True)
    assert set((ratios > 2).sum(axis=1)) == {1, 2, 3}
    assert 4.4 < ratios[ratios > 2].min() < ratios.max() < 7.8


def test_a_shorter_problem_is_the_start_of_a_longer_one():
    short, long = (floorshift.generate(6, periods, seed=4) for periods in (5, 10))
    assert (short.flows == long.flows[:5]).all()
    assert (short.move_costs[0] == long.move_costs[0]).all()
    assert (short.flows != floorshift.generate(6, 5, seed=5).flows).any()


def test_unequal_areas_fill_the_floor():
    problem = floorshift.generate(12, 2, unequal=True)
    assert problem.areas[0].sum() == pytest.approx(problem.floor.width * problem.floor.height)


@pytest.mark.parametrize("more", [{}, {"walls": True, "copies": True}])
@pytest.mark.parametrize(("kind", "metric"), [("machines", "paths"), ("aisles", "aisles")])
@pytest.mark.parametrize("count", [1, 2, 3, 7, 20, 100, 300])
def test_todays_layout_of_a_generated_hall_keeps_every_rule(kind, metric, count, more):
    problem = floorshift.generate(count, 2, seed=count, **{kind: True}, **more)
    problem.check_rules()
    assert problem.price(problem.today_held()).broken == ()
    assert (problem.floor.metric, problem.notes) == (metric, ())


def test_walls_lengthen_todays_trips():
    problem = floorshift.generate(40, 1, walls=True)
    columns = [one for one in problem.floor.obstacles if "name" not in one]
    without = problem.replace(floor=problem.floor.as_dict() | {"obstacles": columns})
    assert problem.price(problem.today_held()).cost > without.price(problem.today_held()).cost


@pytest.mark.parametrize("kind", [{}, {"unequal": True}, {"machines": True}, {"aisles": True}])
def test_a_third_of_the_departments_are_like_copies_with_equal_shares(kind):
    problem = floorshift.generate(60, 2, copies=True, **kind)
    assert 20 <= sum(map(len, problem.copies.values())) <= 23
    for names in problem.copies.values():
        first, *others = (problem.departments.index(name) for name in names)
        assert 1 <= len(others) <= 3
        assert (problem.flows[:, others] == problem.flows[:, [first]]).all()
        assert (problem.flows[:, :, others] == problem.flows[:, :, [first]]).all()
        if kind:
            assert (problem.areas[0, others] == problem.areas[0, first]).all()
            assert all(problem.points.get(name) == problem.points.get(names[0]) for name in names)
