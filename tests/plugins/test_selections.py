from collections import Counter

import numpy as np
import pytest

import floorshift
from floorshift.engine.stopping import Stop
from floorshift.spaces import Integer
from parts import part, population_of, run_on


def ranks(name, size, draws=1, **values):
    run = run_on(floorshift.generate(9, 2))
    population = population_of(run, size)
    rank = {member.genome.tobytes(): place for place, member in enumerate(population)}
    selection = part("selection", name, **values)
    return [[rank[genome.tobytes()] for genome in selection(population, run)] for _ in range(draws)]


@pytest.mark.parametrize("phi", [0.6, 0.75, 0.9])
def test_a_tournament_picks_each_rank_as_often_as_phi_says(phi):
    counts = Counter(rank for (rank,) in ranks("tournament", 3, draws=6000, parents=1, phi=phi))
    assert [counts[rank] / 6000 for rank in range(3)] == pytest.approx(
        [2 * phi / 3, 1 / 3, 2 * (1 - phi) / 3], abs=0.02
    )


@pytest.mark.parametrize("phi", [0, 0.75, 1])
@pytest.mark.parametrize("size", [1, 10, 11, 40])
def test_a_tournaments_parents_are_all_different(size, phi):
    for parents in ranks("tournament", size, draws=20, parents=10, phi=phi):
        assert len(set(parents)) == len(parents) == min(size, 10)


def test_parents_may_repeat_if_asked():
    (parents,) = ranks("tournament", 30, parents="all", unique=False)
    assert len(set(parents)) < len(parents) == 30


def test_random_selection_favours_no_one():
    counts = Counter(rank for pair in ranks("random", 4, draws=4000) for rank in set(pair))
    assert [counts[rank] / 4000 for rank in range(4)] == pytest.approx([0.5] * 4, abs=0.03)


def test_best_takes_the_cheapest():
    assert ranks("best", 5, parents=2) == [[0, 1]]


@pytest.mark.parametrize(
    ("name", "values", "shares"),
    [("roulette", {}, [0.5, 0.3, 0.2, 0]), ("rank", {"pressure": 2}, [3 / 6, 2 / 6, 1 / 6, 0])],
)
def test_a_wheel_gives_each_member_its_share(name, values, shares):
    run = run_on(Integer([-9], [9], sum))
    parents = part("selection", name, parents=8000, **values)(run.score([[-4], [-2], [-1], [1]]), run)
    assert [parents.count(cost) / 8000 for cost in (-4, -2, -1, 1)] == pytest.approx(shares, abs=0.02)


@pytest.mark.parametrize(("generation", "among"), [(0, 16), (5, 8), (10, 4)])
def test_narrowing_draws_from_fewer_as_the_run_goes_on(generation, among):
    space = Integer([0], [99], sum)
    run = floorshift.Run(space, space, np.random.default_rng(0), Stop(generations=10))
    population, run.generation = run.score(np.arange(16)[:, None]), generation
    parents = part("selection", "narrowing", parents=300, last=0.25)(population, run)
    assert {parent.item() for parent in parents} == set(range(among))
