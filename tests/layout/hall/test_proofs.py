"""What `solve` claims about an open floor covers all that was asked for, or says what it covers."""

import json

import numpy as np
import pytest

import floorshift
from cli.commands import command

KEYS = {"flows": np.ones((3, 3)).tolist(), "floor": {"width": 20, "height": 30}, "areas": [400, 100, 100]}
IN_BAYS = KEYS | {"floor": KEYS["floor"] | {"max_bays": 2}}


def test_a_square_and_two_smaller_ones_that_no_bays_can_hold_are_placed():
    result = floorshift.solve(floorshift.HallProblem(**KEYS, max_aspect=1.5), generations=2, islands=1)
    assert (result.pricing.broken, result.optimal) == ((), False)


def test_a_refusal_among_bays_says_so_and_what_is_tightest():
    with pytest.raises(floorshift.RulesError) as refusal:
        floorshift.solve(floorshift.HallProblem(**IN_BAYS, max_aspect=1.5))
    assert str(refusal.value).startswith("The rules are impossible among layouts in at most 2 bays")
    assert str(refusal.value).endswith("the departments need 100% of what is free.")


def test_an_optimum_among_bays_says_so(capsys, tmp_path):
    (path := tmp_path / "bays.json").write_text(json.dumps(IN_BAYS))
    assert "proved optimal among layouts in at most 2 bays" in command(capsys, "solve", path)[1]


def test_bays_with_footprints_prove_nothing():
    problem = floorshift.HallProblem(**IN_BAYS | {"areas": 50}, sizes={"1": [5, 10]})
    with pytest.raises(floorshift.UnsuitableError, match=r"countless layouts.*Use auto"):
        floorshift.solve(problem, "exact")
    result = floorshift.solve(problem, generations=1, islands=1)
    assert (result.pricing.broken, result.optimal) == ((), False)


def test_bays_that_would_take_too_many_moves_are_named_as_the_cause():
    today = {str(i + 1): {"x": 6 * i, "y": 0} for i in range(3)}
    keys = IN_BAYS | {"areas": None, "sizes": dict.fromkeys(today, (5, 5)), "max_moves": 1}
    problem = floorshift.HallProblem(**keys, current=today | {"3": {"x": 6, "y": 1}})
    assert problem.tightest().endswith("Without max_bays, fewer need move.")
    assert "max_bays" not in problem.replace(max_moves=None).tightest()
