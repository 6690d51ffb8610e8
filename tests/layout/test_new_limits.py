"""A limit on moves is declared once, and the formula and every encoding then keep to it."""

import itertools

import numpy as np
import pytest

import floorshift
from floorshift import HallProblem, Problem, UnsuitableError
from floorshift.layout import LayoutString
from floorshift.layout.keys import key
from floorshift.layout.rules import Limit, Measure
from oracle import make


def for_each_department(problem):
    def complaint(i, distance):
        return f"{problem.departments[i]} goes {distance:g}."

    total_of = np.indices(problem.move_costs.shape)[1]
    return Limit(Measure.DISTANCE, total_of, np.full(total_of.shape[1], problem.max_journey), complaint)


def with_journeys(kind):
    class Limited(kind):
        @key(limit=for_each_department)
        def max_journey(self, given=None):
            """How far any one department may move in all."""
            return given

    return Limited


def journeys(pricing):
    moves = sorted(pricing.moves, key=lambda move: move.department)
    return [sum(move.distance for move in own) for _, own in itertools.groupby(moves, lambda m: m.department)]


@pytest.mark.parametrize("moves", ["run", "best-run"])
@pytest.mark.parametrize("has", [set(), {"current", "max_moves"}])
def test_a_walk_on_locations_finds_the_best_plan_within_the_limit(has, moves):
    plain, oracle = make(1, {"grid", "free moves", *has}, 4, 3)
    problem = with_journeys(Problem).from_dict(plain.as_dict() | {"max_journey": 1})

    def is_legal(layouts):
        ways = zip(oracle.today, *layouts, strict=True)
        steps = (
            [oracle.distances[0][a][b] for a, b in itertools.pairwise(way) if a is not None] for way in ways
        )
        return oracle.legal(layouts) and max(map(sum, steps)) <= 1

    plans = sorted(itertools.product(itertools.permutations(range(4)), repeat=3), key=oracle.cost)
    least = oracle.cost(next(filter(is_legal, plans)))
    assert oracle.cost(next(filter(oracle.legal, plans))) < least

    encoding, rng = LayoutString(problem), np.random.default_rng(0)
    walk = encoding.walk(encoding.random(rng), rng)
    for temperature in np.geomspace(300, 1, 20):
        walk.anneal(5000, temperature, moves)
        legal = is_legal(oracle.layouts(walk.plan))
        assert (walk.violation == 0) == (problem.price(problem.decode(walk.plan)).broken == ()) == legal
    assert walk.record == (0, least)
    assert floorshift.solve(problem, generations=2, islands=1).cost == least
    with pytest.raises(UnsuitableError, match='cannot keep to "max_journey"'):
        floorshift.solve(problem, "exact")


@pytest.mark.parametrize("encoding", ["flexible-bays", "slicing", "free-coordinates"])
def test_each_encoding_of_an_open_floor_moves_as_far_as_the_limit_lets_it(encoding):
    plain = floorshift.generate(6, 3, seed=1, unequal=True).replace(move_costs=0.01)
    if encoding == "free-coordinates":  # On a full floor nothing can slide.
        plain = plain.replace(floor=floorshift.Hall(2 * plain.floor.width, plain.floor.height))
    recipe = {
        "extends": "hybrid",
        "encoding": encoding,
        "initialisation": {"part": "annealed", "size": 2, "sweeps": 300},
        "mutation": "reannealing",
    }

    def solved(most):
        problem = with_journeys(HallProblem).from_dict(plain.as_dict() | {"max_journey": most})
        return floorshift.solve(problem, recipe, generations=2, seconds=1e6, islands=1).pricing

    free = solved(None)
    most = max(journeys(free)) / 2
    limited, still = solved(most), solved(0)
    assert 0 < max(journeys(limited)) <= most
    assert limited.cost < still.cost
