"""Annealing and local search, with any mutation as their neighbourhood."""

import itertools

import attrs
import numpy as np
import pytest

import floorshift
from engine import toy
from floorshift.spaces import Binary, Integer, Permutation, Real
from parts import part, run_on

GOAL = np.array([3, 0, 4, 1, 5, 2])


@attrs.define
class Rightwards:
    calls: int = attrs.field(default=0, init=False)

    def __call__(self, genome, run):
        self.calls += 1
        return np.minimum(genome + (self.calls % 3 == 0), 10**6)


@pytest.mark.parametrize("recipe", ["annealing", "local-search"])
@pytest.mark.parametrize(
    "space",
    [
        Permutation(6, lambda x: abs(x - GOAL).sum()),
        Binary(6, lambda x: abs(x - GOAL % 2).sum()),
        Integer(0, 9, lambda x: abs(x - GOAL).sum(), size=6),
        Real(0, 9, lambda x: ((x - GOAL) ** 2).sum(), size=6),
    ],
)
def test_the_standard_steps_reach_the_optimum_of_each_space(space, recipe):
    assert floorshift.search(space, recipe, evaluations=1_500).cost < 0.05


def test_local_search_ends_where_its_neighbourhood_has_nothing_better():
    table = toy.towns(7)
    run = run_on(Permutation(7, lambda path: toy.length(table, path)))
    end = part("mutation", "local-search", neighbourhood=part("mutation", "swap"), patience=300)(
        np.arange(7), run
    )
    for pair in map(list, itertools.combinations(range(7), 2)):
        other = end.copy()
        other[pair] = end[pair[::-1]]
        assert run.cost(other) >= run.cost(end)


@pytest.mark.parametrize("unit", [1e-9, 1e9])
def test_annealing_takes_rises_at_its_heat_whatever_the_units(unit):
    costs = []

    def step(genome, run):
        costs.append(genome.sum())
        return flip(genome, run)

    flip = part("mutation", "bit-flip", genes=1)
    mutation = {"neighbourhood": step, "hot": 0.25, "cold": 0.25}
    recipe = {"extends": "annealing", "mutation": mutation}
    floorshift.search(Binary(40, lambda x: unit * x.sum()), recipe, evaluations=2_000)
    changes = np.diff(costs[300:])
    assert (changes > 0).sum() / (changes == 0).sum() == pytest.approx(0.25, abs=0.04)


def test_a_neighbourhood_keeps_its_state_from_round_to_round():
    space = Integer([0], [10**6], lambda x: -x[0])
    recipe = {"extends": "annealing", "mutation": {"neighbourhood": Rightwards, "sweeps": 2}}
    first, last = (floorshift.search(space, recipe, generations=n, islands=2, workers=1) for n in (0, 9))
    # The islands meet after each generation, and so each is rebuilt after two calls.
    assert first.cost - last.cost == 9 * 2 // 3


def test_on_a_layout_each_step_of_a_neighbourhood_is_an_evaluation():
    settings = {"mutation.neighbourhood": "insertion"}
    result = floorshift.solve(floorshift.generate(6, 2), "annealing", settings=settings, evaluations=300)
    assert (result.evaluations, sum(record.steps for record in result.parts)) == (300, 299)
