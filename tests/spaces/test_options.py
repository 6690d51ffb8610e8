"""Constraints, maximising and mixed variables."""

import itertools
import json
import math
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest

import floorshift
from floorshift import InputError, PluginError
from floorshift.spaces import Binary, Mixed, Permutation, Real
from floorshift.study import compare

WORTHS, WEIGHTS = np.random.default_rng(0).integers(1, 20, (2, 8))
SACK = Binary(8, WORTHS.__matmul__, constraints=lambda bits: bits @ WEIGHTS - 25, maximise=True)
MOST = max(WORTHS @ bits for bits in itertools.product((0, 1), repeat=8) if WEIGHTS @ bits <= 25)
PRICES = {"steel": 3, "brass": 1, "oak": 2}
VARIABLES = {"width": (0.5, 2), "ribs": range(2, 20, 3), "metal": [*PRICES]}


def shelf(values):
    return (values["width"] - 1.25) ** 2 + abs(values["ribs"] - 7) + np.vectorize(PRICES.get)(values["metal"])


@pytest.mark.parametrize("recipe", ["auto", "local-search", "annealing"])
def test_a_knapsack_is_filled_as_enumeration_fills_it_and_reported_in_its_own_sign(recipe):
    outcome = floorshift.solve(SACK, recipe, evaluations=1500)
    assert outcome.cost == MOST == WORTHS @ outcome.genome == outcome.front[0].objectives[0]
    assert [value for *_, value in outcome.trace] == sorted({value for *_, value in outcome.trace})
    assert outcome.trace[-1][2] == MOST


def test_feasible_members_come_first_and_the_rest_go_by_their_total_violation():
    space = Real(-1, 1, lambda x: math.nan if x[0] < 0 else x.sum(), size=2, constraints=lambda x: -x)
    population = floorshift.search(space, "ga", generations=0).population
    keys = [(np.maximum(-m.genome, 0).sum(), m.genome.sum()) for m in population]
    assert keys == sorted(keys)
    assert [member.violation for member in population] == pytest.approx([violation for violation, _ in keys])


def test_solve_refuses_to_answer_with_what_breaks_a_constraint():
    space = Permutation(4, lambda order: order[0], constraints=lambda order: [-1, 5 - order[0]])
    assert not floorshift.search(space, "ga", evaluations=50).feasible
    with pytest.raises(floorshift.RulesError, match="constraints, number 2 is 2"):
        floorshift.solve(space, evaluations=50)


@pytest.mark.parametrize("vectorised", [False, True])
@pytest.mark.parametrize("wrong", [lambda x: x[..., 0] < 1, lambda x: None])
def test_a_constraint_that_is_no_number_is_refused(wrong, vectorised):
    with pytest.raises(PluginError, match=r"constraints.* Return "):
        floorshift.solve(Real([0], [2], lambda x: x[..., 0], constraints=wrong, vectorised=vectorised))


def test_a_front_keeps_the_constraints_and_the_sign_of_each_objective(tmp_path):
    space = Real(
        [0, 0],
        [1, 1],
        lambda x: (x[0], x[0] * x[1]),
        constraints=lambda x: x[0] - 0.5,
        maximise=[False, True],
    )
    first, resumed = (
        floorshift.solve(space, evaluations=1500, checkpoint=tmp_path / "saved") for _ in range(2)
    )
    points = np.array([member.objectives for member in first.front])
    assert 0.45 < points[:, 0].max() <= 0.5
    assert np.median(points[:, 1] / points[:, 0].clip(1e-9)) > 0.99
    assert [m.constraints for m in resumed.front] == [(m.genome[0] - 0.5,) for m in first.front]
    with pytest.raises(PluginError, match="maximise has 2 values, and the cost gave 1"):
        floorshift.solve(Binary(2, sum, maximise=[True, False]))


def test_a_target_and_a_study_go_upwards_when_more_is_better():
    reached = floorshift.solve(SACK, target=MOST - 5)
    assert (reached.stopped, reached.cost >= MOST - 5) == ("target", True)
    recipes = {"auto": "auto", "empty": {"initialisation": lambda run: [[0] * 8]}}
    study = compare({"sack": SACK}, recipes, seeds=1, evaluations=500, references={"sack": MOST}, workers=0)
    assert study.gaps.ravel().tolist() == [0, 100]
    assert study.tables["costs"].rows == [["sack", str(MOST), str(MOST), "0"]]
    assert study.time_to_target(study.trials[0]) < math.inf


def test_a_space_can_bring_its_own_cache_and_evaluator():
    with ThreadPoolExecutor(2) as pool:
        space = Binary(3, sum, cache=True, evaluator=pool)
        assert floorshift.search(space, "ga", generations=5).evaluations == 8
        assert floorshift.search(space, "ga", generations=5, cache=False).evaluations > 8
    assert (
        space.fingerprint() == Binary(3, sum).fingerprint() != Binary(3, sum, constraints=sum).fingerprint()
    )


@pytest.mark.parametrize("vectorised", [False, True])
@pytest.mark.parametrize("recipe", ["auto", "ga", "local-search"])
def test_mixed_variables_come_and_go_as_a_dict(recipe, vectorised):
    space = Mixed(VARIABLES, shelf, constraints=lambda values: 9 - values["ribs"], vectorised=vectorised)
    solution = floorshift.solve(space, recipe, evaluations=1200).solution
    assert solution == {"width": pytest.approx(1.25, abs=0.02), "ribs": 11, "metal": "brass"}
    assert type(solution["ribs"]) is int
    assert floorshift.solve(space, start=solution, evaluations=1).solution == solution


def test_a_mixed_solution_is_written_by_name(tmp_path):
    solution = {"width": 1.5, "ribs": 8, "metal": "oak"}
    outcome = floorshift.solve(Mixed(VARIABLES, shelf), start=solution, evaluations=1)
    floorshift.write(outcome, tmp_path / "a.csv", tmp_path / "a.json")
    assert (tmp_path / "a.csv").read_text("utf-8-sig").split() == [
        "cost,width,ribs,metal",
        "3.0625,1.5,8,oak",
    ]
    assert json.loads((tmp_path / "a.json").read_text())["solution"] == solution
    with pytest.raises(floorshift.UnsuitableError, match=r'"ribs" is 9\. Give one of range'):
        floorshift.solve(Mixed(VARIABLES, shelf), start=solution | {"ribs": 9})


@pytest.mark.parametrize(
    ("variables", "words"),
    [
        ({}, "Give a dict by name"),
        ({"a": (2, 1)}, "low ≤ high"),
        ({"a": (0, math.inf)}, "finite"),
        ({"a": ("x", "y")}, "a list of choices"),
        ({"a": range(0)}, "empty"),
    ],
)
def test_variables_that_make_no_sense_are_refused(variables, words):
    with pytest.raises(InputError, match=words):
        Mixed(variables, len)
