"""A problem holds its flows once. Nothing else that is done with it takes as much memory again."""

import gc
import hashlib
import json
import tracemalloc
import weakref

import numpy as np
import pytest

import floorshift
from floorshift import Grid, Problem
from floorshift.drawing.flows import largest_flows


def chain(count, periods, side):
    """Each department sends to the next, more in each period."""
    flows = np.arange(1.0, periods + 1)[:, None, None] * np.eye(count, k=1)
    return Problem(flows=flows, floor=Grid(side, side), move_costs=3)


def in_order(problem):
    return problem.held(problem.departments)


def peak_of(work):
    tracemalloc.start()
    try:
        work()
        return tracemalloc.get_traced_memory()[1]
    finally:
        tracemalloc.stop()


@pytest.fixture(scope="module")
def problem():
    return chain(225, 30, 15)


@pytest.mark.parametrize(
    "work",
    [
        lambda problem: problem.price(in_order(problem)),
        lambda problem: largest_flows(
            problem, problem.price(in_order(problem)), range(len(problem.periods)), 5
        ),
        lambda problem: problem.replace(max_moves=3),
        Problem.as_one_period,
    ],
    ids=["price", "dearest flows", "replace", "as one period"],
)
def test_work_on_a_problem_makes_nothing_as_large_as_its_flows(problem, work):
    assert peak_of(lambda: work(problem)) < problem.flows.nbytes / 2


def test_flows_are_checked_with_no_copy_but_the_one_that_is_kept(problem):
    flows = problem.flows.copy()
    assert peak_of(lambda: Problem(flows=flows, floor=problem.floor)) < 1.5 * flows.nbytes


def test_flows_are_copied_from_an_array_that_only_seems_safe():
    flows = np.ones((1, 2, 2))
    view, flows.flags.writeable = flows[0], False
    problem = Problem(flows=flows, floor=Grid(1, 2))
    view[:] = 7
    assert problem.flows.max() == 1


def test_a_view_of_a_problems_flows_is_shared_but_what_is_worked_out_from_them_is_not(problem):
    assert np.shares_memory(problem.replace(flows=problem.flows[:1], periods=None).flows, problem.flows)
    doubled = problem.flows * 2
    other = problem.replace(flows=doubled)
    doubled[:] = 0
    assert other.flows.sum() == 2 * problem.flows.sum()


def test_a_fraction_in_the_last_period_of_many_is_seen(problem):
    flows = problem.flows.copy()
    flows[-1, -1, -2] = 0.5
    plan = in_order(problem)
    assert problem.replace(flows=flows).price(plan).cost == problem.price(plan).cost + 0.5


@pytest.mark.parametrize("last", [1, 0.5])
def test_the_fingerprint_is_still_the_digest_of_the_whole_file(last):
    problem = chain(3, 2, 2)
    problem = problem.replace(flows=problem.flows * [[[1]], [[last / 2]]], departments=["Säge", "b", "c"])
    text = json.dumps(problem.as_dict() | {"name": ""}, sort_keys=True)
    assert problem.fingerprint() == hashlib.sha256(text.encode()).hexdigest()


def test_a_pricing_gives_all_its_distances_when_they_are_asked_for():
    pricing = chain(2, 2, 2).price([["1", "2", None, None], ["1", None, None, "2"]])
    assert pricing.distances.tolist() == [[[0, 1], [1, 0]], [[0, 2], [2, 0]]]


def test_nothing_keeps_a_problem_after_its_search():
    problem = chain(36, 1, 6)
    result = floorshift.solve(problem, "hybrid", generations=0, islands=1)
    assert any(part.part == "grown" and part.calls for part in result.parts)
    kept = weakref.ref(problem)
    del problem, result
    while gc.collect():  # A genome's hold on its encoding is hidden from the first pass.
        pass
    assert kept() is None
