import itertools

import numpy as np
import pytest
from hypothesis import given, settings

import floorshift
from oracle import make, seeds
from parts import part, run_on


@pytest.mark.parametrize("name", ["random", "urban", "static-layouts"])
@pytest.mark.parametrize(("periods", "size"), [(5, 144), (6, 72)])
def test_the_pool_has_the_papers_size_and_no_two_alike(name, periods, size):
    genomes = list(part("initialisation", name)(run_on(floorshift.generate(6, periods))))
    assert len({genome.tobytes() for genome in genomes}) == len(genomes) == size


@pytest.mark.parametrize("name", ["random", "urban"])
def test_a_problem_with_few_plans_gets_a_smaller_pool(name):
    assert len(list(part("initialisation", name)(run_on(floorshift.generate(2, 2))))) == 4


def plain_urban(oracle, start):
    """Section 5.3 of the paper, with the first of equal exchanges."""
    plans = []
    for window in range(1, 4):
        plan, at = [], start
        for t in range(3):

            def cost(layout, t=t, window=window, plan=plan):
                arriving = oracle.moving(t, plan[-1], layout) if plan else 0
                return arriving + sum(oracle.own(u, layout) for u in range(t, min(t + window, 3)))

            def exchanged(layout):
                for a, b in itertools.combinations(range(len(layout)), 2):
                    yield tuple({a: b, b: a}.get(place, place) for place in layout)

            while cost(best := min(exchanged(at), key=cost)) < cost(at) - 1e-9:
                at = best
            plan.append(at)
        plans.append(plan)
    return min(map(oracle.cost, plans))


@settings(max_examples=30)
@given(seeds)
def test_urban_equals_the_heuristic_written_plainly(seed):
    problem, oracle = make(seed, {"one-way", "fractions", "per distance", "placement"}, size=6)
    (genome,) = part("initialisation", "urban", size=1)(run_on(problem, seed))
    start = run_on(problem).encoding.random(np.random.default_rng(seed))
    assert oracle.cost(oracle.layouts(genome)) == pytest.approx(plain_urban(oracle, oracle.layouts(start)[0]))


def test_given_plans_are_the_first_population():
    problem = floorshift.generate(3, 1, floor=floorshift.Grid(2, 2))
    plan = [["3", None, "1", "2"]]
    result = floorshift.solve(problem, {"initialisation": {"part": "given", "plans": [plan]}})
    assert result.plan == plan


def test_every_annealed_member_beats_every_plan_of_urbans():
    problem = floorshift.generate(20, 5)
    run = run_on(problem)
    annealed, urban = (run.score(part("initialisation", name, size=3)(run)) for name in ("annealed", "urban"))
    assert len(annealed) == 3
    assert annealed[-1].cost < urban[0].cost


def test_seeding_ends_as_soon_as_the_target_is_met():
    result = floorshift.solve(floorshift.generate(9, 2), "hybrid", generations=5, islands=1, target=1e12)
    (seeding,) = (record for record in result.parts if record.slot == "initialisation")
    assert (result.stopped, seeding.accepted) == ("target", 1)
