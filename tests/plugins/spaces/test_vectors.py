"""The operators for bits, integers and real numbers."""

import numpy as np
import pytest

from floorshift.spaces import Binary, Integer, Real
from parts import part, run_on

LINE = Real(-100, 100, sum, size=1)


def patterns(name):
    """Which genes a first child takes from the mate, and that its sibling takes the others."""
    children = np.array(
        part("crossover", name)([np.zeros(4, int), np.ones(4, int)] * 200, run_on(Binary(4, sum)))
    )
    assert (children[::2] + children[1::2] == 1).all()
    return {"".join(map(str, child)) for child in children[::2]}


def test_the_exchanges_make_just_their_patterns():
    assert patterns("one-point") == {"0111", "0011", "0001"}
    assert patterns("two-point") == {"1000", "1100", "1110", "0100", "0110", "0010"}
    assert len(patterns("uniform")) == 16


def test_bit_flip_flips_so_many_on_average_and_never_none():
    flipped = part("mutation", "bit-flip", genes=3).brood(np.zeros((4000, 20), int), run_on(Binary(20, sum)))
    assert (flipped.sum(axis=1).min(), flipped.sum(axis=1).mean()) == (1, pytest.approx(3, abs=0.1))


def test_sbx_keeps_the_mean_and_spreads_by_debs_distribution():
    children = np.ravel(
        part("crossover", "sbx", eta=2)([np.array([1.0]), np.array([3.0])] * 6000, run_on(LINE))
    )
    assert children[::2] + children[1::2] == pytest.approx(4)
    spreads = abs(children[children != np.tile([1, 3], 6000)] - 2)
    shares = [(spreads < limit).mean() for limit in (0.7, 1, 1.5)]
    assert shares == pytest.approx([0.7**3 / 2, 0.5, 1 - 1.5**-3 / 2], abs=0.03)


def test_polynomial_steps_follow_debs_distribution():
    steps = part("mutation", "polynomial", eta=10).brood(np.zeros((6000, 1)), run_on(LINE)) / 200
    shares = [(steps < limit).mean() for limit in (-0.1, 0, 0.05)]
    assert shares == pytest.approx([0.9**11 / 2, 0.5, 1 - 0.95**11 / 2], abs=0.03)


def test_differential_steps_by_a_difference_between_parents():
    parents = [np.array([value]) for value in (0.0, 10, 30)]
    cross, run = part("crossover", "differential", weight=0.5, share=1), run_on(LINE)
    assert {cross(parents, run)[0].item() for _ in range(100)} == {-15, -10, -5, 5, 10, 15}


@pytest.mark.parametrize("name", ["polynomial", "reset"])
@pytest.mark.parametrize("value", [-1, 0, 2])
def test_an_integer_always_changes_and_can_become_any_other(name, value):
    mutation = part("mutation", name, **{"eta": 0} if name == "polynomial" else {})
    found = mutation.brood(np.full((300, 1), value), run_on(Integer([-1], [2], sum)))
    assert set(found.ravel().tolist()) == {-1, 0, 1, 2} - {value}
