"""The front of the cost against a term, against enumeration."""

import itertools

import numpy as np
import pytest

import floorshift
from floorshift.layout import summed

PROBLEM = floorshift.generate(6, 1, seed=4)
DANGER = np.random.default_rng(0).integers(0, 9, (6, 6))
TERM = summed(PROBLEM, pairs=lambda period, first, second, distance: DANGER[first, second] / distance)


def test_it_has_the_best_plan_for_every_weight_and_no_point_that_another_plan_dominates():
    plans = [[layout] for layout in itertools.permutations(PROBLEM.departments)]
    everything = np.array([(PROBLEM.price(plan).cost, TERM(PROBLEM.encode(plan))) for plan in plans])
    points = floorshift.tradeoff(PROBLEM, against=TERM).points
    found = np.array([(point.cost, point.extra_cost) for point in points])
    assert len(found) > 2
    assert [point.cost for point in points] == [PROBLEM.price(point.plan).cost for point in points]
    for weight in np.geomspace(1, 1e5, 200):
        assert (found @ [1, weight]).min() == pytest.approx((everything @ [1, weight]).min())
    assert not (everything[:, None] < found - 1e-9).all(axis=2).any()


def test_ctrl_c_keeps_the_points_so_far():
    def impatient(progress, front):
        raise KeyboardInterrupt

    with pytest.raises(floorshift.Interrupted) as interruption:
        floorshift.tradeoff(PROBLEM, against=TERM, watch=impatient)
    assert len(interruption.value.result.points) == 2


def test_a_plain_function_is_refused():
    with pytest.raises(floorshift.RecipeError, match="summed"):
        floorshift.tradeoff(PROBLEM, against=lambda genome: 0)
