import itertools

import numpy as np
import pytest
from hypothesis import given

import floorshift
from oracle import COSTS, features, make, seeds
from parts import part, population_of, run_on


def neighbours(genome, periods):
    for t, (a, b) in itertools.product(periods, itertools.combinations(range(genome.shape[1]), 2)):
        swapped = genome.copy()
        swapped[t, [a, b]] = swapped[t, [b, a]]
        yield swapped


@given(seeds, features(*COSTS))
def test_craft_changes_one_period_until_no_exchange_lowers_its_own_cost(seed, has):
    problem, oracle = make(seed, has, size=6)
    run = run_on(problem, seed)
    (parent,) = population_of(run, 1)
    child = part("mutation", "craft")(parent.genome, run)
    changed = np.flatnonzero((child != parent.genome).any(axis=1))
    assert len(changed) <= 1
    for t in changed:
        cost = oracle.own(t, oracle.layouts(child)[t])
        assert cost < oracle.own(t, oracle.layouts(parent.genome)[t])
        assert min(
            oracle.own(t, oracle.layouts(other)[t]) for other in neighbours(child, [t])
        ) >= cost - 1e-9 * abs(cost)


def test_craft_is_kept_even_when_its_moves_make_the_plan_dearer():
    run = run_on(floorshift.generate(9, 3).replace(move_costs=10**6))
    still = np.tile(np.arange(9, dtype=np.int32), (3, 1))
    assert run.cost(part("mutation", "craft")(still, run)) > run.cost(still) + 10**6


@given(seeds, features(*COSTS, "current"))
def test_a_tabu_step_is_the_best_exchange_in_any_period(seed, has):
    problem, oracle = make(seed, has - {"spare"}, size=6)
    run = run_on(problem, seed)
    (parent,) = population_of(run, 1)
    child = part("mutation", "tabu", steps=1, keep="last")(parent.genome, run)
    best = min(oracle.cost(oracle.layouts(other)) for other in neighbours(parent.genome, range(3)))
    assert oracle.cost(oracle.layouts(child)) == pytest.approx(best)


def test_tabu_climbs_out_of_a_local_optimum():
    run = run_on(floorshift.generate(12, 3))
    (start,) = population_of(run, 1)
    stuck = start.genome
    while run.cost(better := part("mutation", "tabu", steps=1)(stuck, run)) < run.cost(stuck):
        stuck = better
    assert run.cost(part("mutation", "tabu", steps=500)(stuck, run)) < run.cost(stuck)


@given(seeds)
def test_swap_exchanges_two_places_in_one_period(seed):
    run = run_on(floorshift.generate(6, 3), seed)
    (parent,) = population_of(run, 1)
    child = part("mutation", "swap")(parent.genome, run)
    assert sorted((child != parent.genome).sum(axis=1)) == [0, 0, 2]
    assert run.encoding.fault(child) is None


@pytest.mark.parametrize("recipe", ["annealing", "tabu"])
def test_the_local_searches_find_a_small_optimum(recipe):
    problem = floorshift.generate(6, 3, seed=2)
    assert floorshift.solve(problem, recipe, generations=200).cost == floorshift.solve(problem, "exact").cost


@pytest.mark.parametrize("scramble", [0, 1])
def test_reannealing_leaves_a_local_optimum_for_a_better_one(scramble):
    run = run_on(floorshift.generate(20, 4))
    walk = run.encoding.walk(run.encoding.random(run.rng), run.rng)
    walk.anneal(100_000, 0)
    reannealing = part("mutation", "reannealing", scramble=scramble)
    assert min(run.cost(reannealing(walk.plan, run)) for _ in range(3)) < walk.cost


def test_tabu_search_does_not_idle_among_empty_locations():
    problem = floorshift.generate(5, 1, seed=2, floor=floorshift.Grid(3, 4))
    run = run_on(problem)
    found = part("mutation", "tabu", steps=1000)(run.encoding.random(run.rng), run)
    assert run.cost(found) == floorshift.solve(problem, "exact").cost
