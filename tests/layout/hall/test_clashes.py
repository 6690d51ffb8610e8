"""Rules are called impossible only with a proof that holds for all rectangles."""

import itertools
import random

import numpy as np
import pytest
from hypothesis import given, settings

from floorshift import HallProblem, RulesError
from hall_oracle import SIDES, between_edges, gap, rectangle, straight
from oracle import seeds


def zone(*sides):
    return dict(zip(SIDES, sides, strict=True))


def tight_about_a_plan(seed):
    """A layout, and the tightest rules that it still meets."""
    rng, placed = random.Random(seed), []
    for one in (rectangle(rng, 8) for _ in range(rng.choice([3, 8, 60]))):
        placed += [one] * all(gap(one, other) >= seed % 2 for other in placed)
    obstacles = [one | {"passable": True} for one in placed[6:]]
    at = {f"d{i}": one for i, one in enumerate(placed[:6])}
    floor = {"obstacles": obstacles, "metric": rng.choice(["rectilinear", "euclidean"])}
    floor |= {
        side: max(one[c] + one[side] for one in placed) for c, side in (("x", "width"), ("y", "height"))
    }
    keys = {key: {} for key in ("sizes", "areas", "max_aspect", "min_side", "fixed", "allowed", "clearance")}
    for name, one in at.items():
        short, long = sorted([one["width"], one["height"]])
        supple = {"areas": short * long, "max_aspect": long / short, "min_side": short}
        own = rng.choice([{"sizes": [long, short]}, supple, supple, {"fixed": one}])
        own["allowed"] = rng.choice([None, [one], [rectangle(rng), one]])
        own["clearance"] = min((gap(one, other) for other in at.values() if other is not one), default=0)
        for key, value in own.items():
            keys[key][name] = value
    centre = {name: (one["x"] + one["width"] / 2, one["y"] + one["height"] / 2) for name, one in at.items()}
    rules = [
        {"departments": [a, b], "distance": straight({"floor": floor}, centre[a], centre[b])}
        for a, b in itertools.combinations(at, 2)
    ]
    gaps = [
        {"departments": [a, b], "distance": between_edges(at[a], at[b])}
        for a, b in itertools.combinations(at, 2)
    ]
    keys |= {
        "apart": gaps,
        "together": rules,
        "current": at,
        "move_costs": 1,
        "budgets": [0],
        "max_moves": 0,
    }
    return HallProblem(departments=list(at), flows=np.ones((len(at),) * 2), floor=floor, **keys)


@settings(max_examples=120)
@given(seeds)
def test_rules_that_a_plan_only_just_meets_are_never_called_impossible(seed):
    problem = tight_about_a_plan(seed)
    assert problem.price(problem.today_held()).broken == ()
    problem.check_rules()


def hall(**keys):
    floor = {"width": 12, "height": 10} | keys.pop("floor", {})
    return HallProblem(departments=["Saw", "Mill"], flows=np.ones((2, 2)), floor=floor, **keys)


@pytest.mark.parametrize(
    ("keys", "words"),
    [
        (
            {"sizes": {"Saw": [2, 11], "Mill": [1, 1]}, "upright": ["Saw"]},
            '"Saw" (2 × 11, upright) fits in no free part of the floor',
        ),
        (
            {"areas": 30, "allowed": {"Mill": [zone(0, 0, 5, 5), zone(5, 0, 5, 5)]}},
            '"Mill" (an area of 30) fits in no free part of its zones',
        ),
        (
            {"areas": 20, "allowed": dict.fromkeys(["Saw", "Mill"], (zone(0, 0, 6, 6),))},
            '"Saw" and "Mill" need an area of 40, but only about 36 is free',
        ),
        ({"areas": 50, "floor": {"margin": 1}}, "the departments need an area of 100, but only about 80"),
        (
            {"sizes": {"Saw": [6, 6], "Mill": [5, 5]}, "clearance": 1.5},
            '"Saw" (6 × 6) and "Mill" (5 × 5) cannot stand side by side and 1.50 apart',
        ),
        (
            {"fixed": {"Saw": zone(0, 0, 3, 3), "Mill": zone(2, 2, 3, 3)}},
            'share an area of 1. Change "fixed".',
        ),
        (
            {"areas": 16, "max_aspect": 1, "together": [{"departments": ["Saw", "Mill"], "distance": 3}]},
            "their areas keep their centres at least 4 apart",
        ),
        (
            {"areas": 16, "max_aspect": 1, "apart": [{"departments": ["Saw", "Mill"], "distance": 15}]},
            "the floor keeps their edges within 4.47",
        ),
    ],
)
def test_a_clash_is_named(keys, words):
    with pytest.raises(RulesError) as refusal:
        hall(**keys).check_rules()
    assert words in str(refusal.value)
    assert refusal.value.proved


def test_the_tightest_group_is_the_one_that_needs_most_of_its_room():
    assert hall(areas=20).tightest() == ""
    assert hall(areas=54).tightest() == "Room is tightest where the departments need 90% of what is free."
    zoned = hall(areas=[54, 19], allowed={"Mill": [zone(0, 0, 4, 5)]})
    assert zoned.tightest() == 'Room is tightest where "Mill" needs 95% of what is free.'
