"""The costs of genomes, against the plain formula."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from floorshift.layout import PlanEncoding
from floorshift_plugins.hall.coordinates.encoding import FreeCoordinates
from halls import FEATURES, hall

SEEDS, SOME = st.integers(0, 2**32), st.sets(st.sampled_from(FEATURES))
BETWEEN = ("overlap", "clearance", "apart", "together", "budgets", "max_moves", "access")


def any_numbers(encoding, rng):
    """A genome that is partly nonsense, partly today's layout, and partly the same from period to period."""
    genome = rng.normal(8, 9, encoding.shape).reshape(encoding.shape[0], -1, 5)
    genome = np.where(rng.random((*genome.shape[:2], 1)) < 0.3, encoding.site.today, genome)
    return np.where(rng.random((*genome.shape[:2], 1)) < 0.5, genome[0], genome).reshape(encoding.shape)


@settings(max_examples=60, deadline=None)
@given(SEEDS, SOME)
def test_any_numbers_make_a_plan_that_breaks_only_rules_between_departments(seed, has):
    problem = hall(seed, has)
    encoding = FreeCoordinates(problem)
    genome = encoding.canonical(any_numbers(encoding, np.random.default_rng(seed)))
    pricing = problem.price(encoding.decode(genome))

    assert all(words.startswith(BETWEEN) for words in pricing.broken)
    assert (encoding.cost(genome) >= encoding.ceiling) == bool(pricing.broken)
    assert np.array_equal(encoding.canonical(genome), genome)
    assert np.array_equal(encoding.encode(encoding.decode(genome)), genome)


@settings(max_examples=40, deadline=None)
@given(SEEDS, SOME)
def test_layouts_and_moves_add_up_to_the_formula(seed, has):
    problem = hall(seed, has - {"budgets", "max_moves"})
    encoding, rng = FreeCoordinates(problem), np.random.default_rng(seed)
    genome = np.array([encoding.random(rng)[t] for t in range(3)])
    pricing = problem.price(encoding.decode(genome))
    if not pricing.broken:
        assert encoding.cost(genome) == pytest.approx(pricing.cost)
    assert PlanEncoding.cost(encoding, genome) == pytest.approx(encoding.cost(genome))
    later = [encoding.move_counts(t, genome, genome)[t - 1, t] for t in (1, 2)]
    assert encoding.opening_counts(genome)[0] + sum(later) == len(pricing.moves)
    assert encoding.move_costs(2, genome, genome)[1, 2] == pytest.approx(pricing.moving[2])


def test_a_mirror_image_costs_the_same_on_a_bare_floor_and_is_no_distance_away():
    encoding = FreeCoordinates(hall(1, {"areas", "clearance"}))
    genome, other = (encoding.random(np.random.default_rng(seed)) for seed in (1, 2))
    images = encoding.images(genome)
    assert [encoding.cost(image) for image in images] == pytest.approx([encoding.cost(genome)] * 4)
    assert encoding.distance(genome, images) == pytest.approx([0] * 4)
    assert encoding.distance(genome, other[None])[0] > 0.3


def test_an_array_that_is_no_plan_is_named():
    encoding = FreeCoordinates(hall(1, ()))
    genome = encoding.random(np.random.default_rng(0))
    assert "shape (3, 39)" in encoding.fault(genome[:, 1:])
    genome[1, 7] = np.nan
    assert encoding.fault(genome) == 'a plan in which period 2 gives "d1" the number nan'
