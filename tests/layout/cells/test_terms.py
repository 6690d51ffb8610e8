"""Kernels know the kinds of term, so they keep a limit that no key of a problem gives."""

import itertools

import attrs
import numpy as np
import pytest

from floorshift.layout import LayoutString
from floorshift.layout.cells.terms import Limit, MoveAmounts, lower
from oracle import make

MOST = 1


class ShortJourneys(LayoutString):
    """No department may move further than `MOST` in all."""

    def _lowered(self, problem):
        terms, shape = lower(problem), problem.move_costs.shape
        distance = MoveAmounts(flat=np.zeros(shape), per_distance=np.ones(shape))
        limit = Limit(distance, total_of=np.arange(shape[1]), ceilings=np.full(shape[1], MOST))
        return attrs.evolve(terms, limits=(*terms.limits, limit))


@pytest.mark.parametrize("moves", ["run", "best-run"])
@pytest.mark.parametrize("has", [set(), {"current", "max_moves"}])
def test_a_walk_finds_the_best_plan_within_a_limit_on_each_departments_distance(has, moves):
    problem, oracle = make(1, {"grid", "free moves", *has}, 4, 3)

    def is_legal(layouts):
        journeys = zip(oracle.today, *layouts, strict=True)
        steps = (
            [oracle.distances[0][a][b] for a, b in itertools.pairwise(way) if a is not None]
            for way in journeys
        )
        return oracle.legal(layouts) and max(map(sum, steps)) <= MOST

    plans = sorted(itertools.product(itertools.permutations(range(4)), repeat=3), key=oracle.cost)
    least = oracle.cost(next(filter(is_legal, plans)))
    assert oracle.cost(next(filter(oracle.legal, plans))) < least

    encoding, rng = ShortJourneys(problem), np.random.default_rng(0)
    walk = encoding.walk(encoding.random(rng), rng)
    for temperature in np.geomspace(300, 1, 20):
        walk.anneal(5000, temperature, moves)
        assert (encoding.appraise(walk.plan)[1] == 0) == is_legal(oracle.layouts(walk.plan))
    assert walk.record == (0, least)
    assert encoding.cost(walk.best) == least
