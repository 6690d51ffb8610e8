import itertools

import numpy as np
import pytest
from hypothesis import assume, given
from hypothesis import strategies as st

import floorshift
from floorshift.layout.cells.matching import match
from oracle import COSTS, RULES, features, make, seeds
from parts import part, population_of, run_on


@given(seeds, features(*COSTS, *RULES[:-1]), st.sampled_from([4, 9]), st.sampled_from([None, 0, 1]))
def test_dp_equals_enumeration_over_the_parents_layouts(seed, has, size, reach):
    problem, oracle = make(seed, has, size)
    assume(not match(problem.permitted)[1])
    run = run_on(problem, seed)
    parents = [member.genome for member in population_of(run, 3)]
    offered = [
        {
            at
            for parent in parents
            for u, at in enumerate(oracle.layouts(parent))
            if reach is None or abs(u - t) <= reach
        }
        for t in range(3)
    ]
    costs = [oracle.cost(plan) for plan in itertools.product(*offered) if oracle.legal(plan)]
    assume(costs)
    (child,) = part("crossover", "dp", reach=reach)(parents, run)
    assert run.cost(child) == pytest.approx(min(costs))


@given(seeds, features(*COSTS, *RULES), st.booleans())
def test_dp_is_never_worse_than_a_parent(seed, has, mirrors):
    problem, _ = make(seed, has, size=6, periods=4)
    run = run_on(problem, seed)
    parents = population_of(run, 3)
    (child,) = part("crossover", "dp", mirrors=mirrors)([member.genome for member in parents], run)
    assert run.cost(child) <= parents[0].cost + 1e-9 * abs(parents[0].cost)


def test_mirrors_let_dp_undo_a_reflection_between_periods():
    # A chain 1-2-3 and then 1-2-3 again. The parent turns it round for nothing, and pays for two moves.
    flows = [[[0, 9, 0], [0, 0, 9], [0, 0, 0]], [[0, 0, 9], [0, 0, 0], [0, 9, 0]]]
    run = run_on(floorshift.Problem(flows=flows, floor=floorshift.Grid(1, 3), move_costs=1))
    parent = np.array([[0, 1, 2], [1, 2, 0]], np.int32)
    costs = [run.cost(*part("crossover", "dp", mirrors=mirrors)([parent], run)) for mirrors in (False, True)]
    assert costs == [36 + 3, 36 + 2]


@given(seeds)
def test_single_point_children_are_one_parent_up_to_a_cut_and_the_other_after_that_period(seed):
    run = run_on(floorshift.generate(6, 4), seed)
    first, second = (member.genome for member in population_of(run, 2))
    children = part("crossover", "single-point")([first, second], run)
    assert len(children) == 2
    for child, head, tail in zip(children, (first, second), (second, first), strict=True):
        assert run.encoding.fault(child) is None
        cuts = [cut for cut in range(1, 24) if (child.flat[:cut] == head.flat[:cut]).all()]
        assert any((child[-(-cut // 6) :] == tail[-(-cut // 6) :]).all() for cut in cuts)


def test_a_random_repair_gives_each_way_of_mending_the_papers_example():
    run = run_on(floorshift.generate(6, 1))
    parents = [np.array([[1, 2, 3, 4, 5, 6]]) - 1, np.array([[1, 2, 5, 6, 4, 3]]) - 1]
    cross = part("crossover", "single-point", repair="random")
    found = {"".join(map(str, cross(parents, run)[0][0] + 1)) for _ in range(300)}
    # The cuts give 125643, 123643, 123443 and 123453, of which the last three need mending.
    assert sorted(found) == ["123456", "123465", "123546", "123645", "125463", "125643", "126453", "126543"]


@given(seeds)
def test_point_to_point_children_lie_between_their_parents(seed):
    run = run_on(floorshift.generate(6, 3), seed)
    first, second = (member.genome for member in population_of(run, 2))
    children = part("crossover", "point-to-point", children=8)([first, second], run)
    assert len({child.tobytes() for child in children}) > 4
    for child in children:
        assert run.encoding.fault(child) is None
        assert (child[first == second] == first[first == second]).all()
        assert (child != first).any()
        assert (child != second).any()


@given(seeds)
def test_a_splice_is_one_parent_with_a_run_of_periods_from_an_image_of_the_other(seed):
    run = run_on(floorshift.generate(12, 6), seed)
    host, donor = (member.genome for member in population_of(run, 2))
    (child,) = part("crossover", "splice")([host, donor], run)
    changed = np.flatnonzero((child != host).any(axis=1))
    assert 0 < len(changed) == changed[-1] - changed[0] + 1 < 6
    assert any((child[changed] == image[changed]).all() for image in run.encoding.images(donor))


@given(seeds)
def test_a_splice_turns_a_mirror_image_back_to_fit(seed):
    run = run_on(floorshift.generate(12, 6), seed)
    still = np.tile(run.encoding.random(run.rng)[0], (6, 1))
    (child,) = part("crossover", "splice")([still, run.encoding.images(still)[2]], run)
    assert (child == still).all()
