import math
import threading

import numpy as np
import pytest

import floorshift
from floorshift import InputError, PluginError
from floorshift.spaces import Binary, Integer, Permutation, Real


@pytest.mark.parametrize(
    ("make", "words"),
    [
        (lambda: Permutation(0, sum), "size is 0"),
        (lambda: Binary(2.5, sum), "size is 2.5"),
        (lambda: Binary(2, 7), "cost is 7"),
        (lambda: Real(0, 1, sum), "Add size=N"),
        (lambda: Real([0, 0], [1, 1, 1], sum), "low has 2 and high has 3"),
        (lambda: Real([0, 2], 1, sum), "at index 1, low is 2.0 and high is 1.0"),
        (lambda: Real([0, 0], [1, math.inf], sum), r"high\[1\] is inf"),
        (lambda: Real([math.nan], 1, sum), "finite"),
        (lambda: Integer([0.5], [2], sum), "use Real"),
        (lambda: Integer("ab", [2], sum), "low is 'ab'"),
    ],
)
def test_a_space_that_makes_no_sense_is_refused(make, words):
    with pytest.raises(InputError, match=words):
        make()


def test_integers_are_drawn_up_to_both_bounds():
    space, rng = Integer([-1, 5], [1, 5], sum), np.random.default_rng(0)
    assert {tuple(space.random(rng)) for _ in range(50)} == {(-1, 5), (0, 5), (1, 5)}


@pytest.mark.parametrize(
    ("space", "spoil", "words"),
    [
        (Permutation(3, sum), lambda x: x * 0, "repeats 0 and lacks 1"),
        (Binary(3, sum), lambda x: x + 2, "outside 0 to 1"),
        (Integer(0, 9, sum, size=3), lambda x: x / 2, "float64"),
        (Real(0, 1, sum, size=3), lambda x: x * math.nan, "nan at index 0"),
        (Real(0, 1, sum, size=3), lambda x: x[1:], "a row of 3"),
    ],
)
def test_an_illegal_child_is_laid_at_the_door_of_its_maker(space, spoil, words):
    with pytest.raises(PluginError, match=f"^mutation.*{words}"):
        floorshift.search(space, {"extends": "ga", "mutation": lambda genome, run: spoil(genome)})


@pytest.mark.parametrize("cost", [lambda x: x.sum(-1), lambda x: (x[..., 0], x[..., 1:].sum(-1) - x[..., 0])])
def test_a_vectorised_cost_gives_the_same_run(cost):
    plain, stacked = (
        floorshift.solve(Integer(0, 50, cost, size=4, vectorised=way), evaluations=450)
        for way in (False, True)
    )
    assert [(m.key, m.objectives) for m in plain.population] == [
        (m.key, m.objectives) for m in stacked.population
    ]


@pytest.mark.parametrize(
    ("cost", "words"),
    [
        (np.sum, "a cost for each row"),
        (lambda x: None, "returned None"),
        (lambda x: x[:, 0] * math.nan, "at nan"),
    ],
)
def test_a_vectorised_cost_that_gives_no_number_for_each_row_is_blamed(cost, words):
    with pytest.raises(PluginError, match=f"^encoding.*{words}"):
        floorshift.solve(Real(0, 1, cost, size=3, vectorised=True))


def test_a_fingerprint_follows_the_bounds_the_code_and_the_data():
    def weighted(*weights):
        return lambda x: x @ weights

    spaces = [
        Binary(2, weighted(1, 2)),
        Binary(2, weighted(1, 3)),
        Binary(2, sum),
        Binary(3, sum),
        Permutation(2, sum),
    ]
    prints = [space.fingerprint() for space in spaces]
    assert len(set(prints)) == 5
    assert Binary(2, weighted(1, 2)).fingerprint() == prints[0]


def test_a_cost_that_cannot_be_read_asks_for_an_identity():
    held = threading.local()
    with pytest.raises(InputError, match="identity="):
        Binary(2, lambda _: held.cost).fingerprint()
    assert (
        Binary(2, lambda _: held.cost, identity="a").fingerprint()
        != Binary(2, sum, identity="b").fingerprint()
    )
