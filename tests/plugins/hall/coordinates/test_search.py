"""Whole searches on free coordinates."""

import pytest

import floorshift
from halls import FEATURES, hall, some_features

QUICK = {"initialisation": {"part": "annealed", "size": 2, "sweeps": 100}, "encoding": "free-coordinates"}


@pytest.mark.parametrize("seed", range(8))
def test_a_random_hall_gets_a_legal_plan_at_the_cost_that_the_search_saw(seed):
    problem = hall(seed, some_features(seed) if seed else FEATURES)
    outcome = floorshift.search(problem, "hybrid", generations=1, seconds=1000, islands=1, settings=QUICK)
    pricing = problem.price(outcome.solution)
    assert pricing.broken == ()
    assert outcome.cost == pytest.approx(pricing.cost)
