"""All that the kernel keeps up step by step, against the same worked out afresh."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from floorshift.layout.kernels import new_stream
from floorshift_plugins.hall.coordinates import steps
from floorshift_plugins.hall.coordinates.encoding import FreeCoordinates
from floorshift_plugins.hall.coordinates.evaluation import Evaluator
from floorshift_plugins.hall.coordinates.penalties import overlap, overlap_weight
from floorshift_plugins.hall.coordinates.site import FIXED
from floorshift_plugins.hall.coordinates.stepper import HARD, Stepper
from halls import FEATURES, hall

SEEDS, SOME = st.integers(0, 2**32), st.sets(st.sampled_from(FEATURES))
KINDS = range(steps.OUST + 1)


def start(problem, seed):
    encoding, rng = FreeCoordinates(problem), np.random.default_rng(seed)
    evaluator = Evaluator(problem)
    return encoding, Stepper(evaluator, evaluator.priced(encoding.random(rng)), new_stream(rng))


def plain_loads(stepper):
    """Each spot's penalties, from all pairs."""
    penalties, spots, solid = (
        stepper.position.penalties,
        stepper.position.spots[1:],
        stepper.site.facts["kind"] > FIXED,
    )
    loads = np.zeros(spots.shape)
    for t, i, j in np.argwhere(solid[:, None] & solid[..., None] & ~np.eye(spots.shape[1], dtype=bool)):
        loads[t, i] += overlap(penalties.common[0], spots[t, i], spots[t, j]) * overlap_weight(
            penalties, i, j
        )
    return loads


@settings(max_examples=100, deadline=None)
@given(SEEDS, SOME, st.sampled_from(KINDS), st.sampled_from([(8, 1), (8, 4), (70, 1)]))
def test_each_kind_of_step_keeps_the_cost_the_totals_and_the_loads_true(seed, has, kind, size):
    """test_routing.py has the cost where trips are not direct."""
    problem = hall(seed, has - {"obstacles", "wall", "paths", "aisles", "copies"} if seed % 2 else has, *size)
    encoding, stepper = start(problem, seed)
    stepper.go(500, stepper.cost_scale)
    stepper.run(500, stepper.cost_scale, kinds={kind: 1})

    genome = stepper.fields.reshape(encoding.shape)
    pricing = problem.price(encoding.decode(genome))
    assert np.array_equal(encoding.canonical(genome), genome)
    if problem.travel.is_direct and not problem.copies:
        assert stepper.cost == pytest.approx(pricing.cost)
    totals = [
        np.diff(totals, prepend=0) if limit.is_cumulative else totals
        for limit in problem.move_limits.values()
        for totals in [limit.totals(pricing.moves, problem.departments)]
    ]
    assert stepper.state.totals[0] == pytest.approx(np.hstack([[], *totals]), abs=1e-6)
    assert stepper.position.spots[1:]["load"] == pytest.approx(plain_loads(stepper), abs=1e-6)


@pytest.mark.parametrize("kind", KINDS)
def test_each_kind_of_step_does_change_a_plan(kind):
    _, stepper = start(hall(1, {"areas", "current"}), 1)
    stepper.go(500, 4 * stepper.cost_scale)
    before = stepper.fields.copy()
    stepper.run(200, 4 * stepper.cost_scale, kinds={kind: 1})
    assert not np.array_equal(stepper.fields, before)


@settings(max_examples=30, deadline=None)
@given(SEEDS, SOME)
def test_hard_steps_keep_a_legal_plan_legal(seed, has):
    problem = hall(seed, has)
    encoding, stepper = start(problem, seed)
    if not stepper.here().violation:
        stepper.go(3000, stepper.cost_scale, 0, HARD)
        assert problem.price(encoding.decode(stepper.here().genome)).broken == ()
