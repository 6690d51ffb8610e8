import math
import operator
from collections import Counter

import numpy as np
from hypothesis import given
from hypothesis import strategies as st

import floorshift
from floorshift.spaces import Real
from floorshift_plugins.general.fronts import crowding_distances, fronts
from parts import part, run_on

FIGURES = st.sampled_from([-math.inf, -1.5, 0, 1, 2, 3, math.inf])
PLANE = Real(0, 100, lambda x: (x[0] if x[0] < 100 else math.inf, x[1]), size=2)


def members(*points):
    run = run_on(PLANE)
    return run, run.score(np.array(points, float))


def genomes(found):
    return sorted(tuple(member.genome.tolist()) for member in found)


@given(st.integers(2, 4).flatmap(lambda m: st.lists(st.tuples(*[FIGURES] * m), min_size=1, max_size=90)))
def test_each_front_is_those_that_none_of_the_rest_dominates(points):
    left = dict(enumerate(points))
    for front in fronts(np.array(points).T):
        beaten = {n for n, a in left.items() for b in left.values() if a != b and all(map(operator.ge, a, b))}
        assert set(front.tolist()) == left.keys() - beaten
        left = {n: left[n] for n in beaten}
    assert not left


def test_crowding_adds_up_the_gaps_between_neighbours_as_shares():
    points = np.array([[0, 1, 2, 4], [80, 40, 20, 0.0]])
    assert crowding_distances(points).tolist() == [math.inf, 1.25, 1.25, math.inf]


def test_better_fronts_survive_whole_and_the_last_loses_its_most_crowded():
    run, old = members((0, 0), (1, 9), (9, 1), (20, 20))
    _, new = members((2, 8), (5, 5), (1.5, 8.5))
    assert genomes(part("replacement", "non-dominated")(old, new, run)) == [(0, 0), (1, 9), (5, 5), (9, 1)]


def test_a_member_of_no_use_goes_first_however_good_its_other_objective():
    run, (a, b, c, useless) = members((1, 5), (2, 6), (3, 7), (100, 0))
    assert part("replacement", "non-dominated")((a, b, useless), (c,), run) == [a, b, c]


def test_a_tournament_goes_by_front_and_then_by_room():
    run, population = members((0, 9), (1, 8), (5, 5), (9, 0), (6, 6))
    wins = Counter(map(tuple, part("selection", "crowded-tournament", parents=3000)(population, run)))
    assert min(wins[0, 9], wins[9, 0]) > wins[5, 5] > wins[1, 8] > wins[6, 6]


def test_nsga2_spreads_along_a_known_front():
    space = Real(0, 1, lambda x: (x[:, 0], 1 - x[:, 0] ** 2 + x[:, 1:].sum(axis=1)), size=5, vectorised=True)
    outcome = floorshift.search(space, "nsga2", evaluations=5_000)
    first, second = np.array([member.objectives for member in outcome.population]).T
    assert (second + first**2).max() < 1.02
    assert np.diff([0, *first, 1]).max() < 0.05
