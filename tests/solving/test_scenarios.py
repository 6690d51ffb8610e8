"""One plan for several forecasts: the mean, the worst case and the regret, against enumeration."""

import itertools
import json

import numpy as np
import pytest

import floorshift
from floorshift import InputError, Problem
from floorshift.layout import LayoutString
from floorshift.study import compare
from oracle import make

WEIGHTS = {"low": 1, "base": 2, "high": 1}
BRIEF = {"generations": 6, "islands": 1, "seconds": 1e6}
FEW = {"initialisation.annealed.size": 2, "initialisation.annealed.sweeps": 200}


def forecast(problem, seed=0, **keys):
    rng = np.random.default_rng(seed)
    scenarios = {
        name: {"flows": problem.flows * rng.integers(0, 4, problem.flows.shape), "weight": weight}
        for name, weight in WEIGHTS.items()
    }
    return problem.replace(scenarios=scenarios, **keys)


def all_costs(problem):
    """Scenarios × plans of three periods, worked out apart from the code."""
    at = np.array([*itertools.permutations(range(len(problem.locations)))])
    lengths = problem.distances[0][at[:, :, None], at[:, None, :]]
    into_second, into_third = ((at[:, None] != at) @ costs for costs in problem.move_costs[1:])
    for scenario in problem.scenarios.values():
        first, second, third = np.einsum("tij,kij->tk", scenario.flows, lengths)
        yield (first[:, None, None] + (into_second + second)[..., None] + into_third + third).ravel()


@pytest.mark.parametrize("seed", range(3))
@pytest.mark.parametrize("size", [4, 5])
def test_each_risk_ends_at_what_enumeration_gives(size, seed):
    problem = forecast(floorshift.generate(size, 3, seed=seed).replace(floor=floorshift.Grid(1, size)), seed)
    costs = np.array([*all_costs(problem)])
    least = {
        "mean": np.average(costs, axis=0, weights=[*WEIGHTS.values()]).min(),
        "worst": costs.max(axis=0).min(),
        "regret": (costs - costs.min(axis=1, keepdims=True)).max(axis=0).min(),
    }
    for risk, objective in least.items():
        result = floorshift.solve(problem.replace(risk=risk), "hybrid", generations=20, islands=1)
        assert result.objective == pytest.approx(objective)
        assert result.cost == pytest.approx(np.average([*result.scenarios.values()], weights=[1, 2, 1]))
    assert max(result.regrets.values()) == result.objective


@pytest.mark.parametrize("has", [set(), {"current", "budgets", "apart", "spare"}])
def test_the_kernel_keeps_the_greatest_cost_true_over_thousands_of_swaps(has):
    problem = forecast(make(1, has, 6, 3)[0], risk="worst")
    encoding, rng = LayoutString(problem), np.random.default_rng(0)
    walk = encoding.cost.__self__.exact_walk(np.array([1.0, 2, 4]), encoding.random(rng), rng)
    for moves in ("best-run", "run", "period"):
        assert walk.anneal(3000, 300, moves)[0] > 0
        priced = floorshift.Result(problem=problem, plan=problem.decode(walk.plan))
        assert walk.cost == pytest.approx(priced.objective)


@pytest.mark.parametrize(
    "problem",
    [
        floorshift.generate(7, 2, unequal=True),
        floorshift.generate(7, 2, machines=True),
        floorshift.generate(7, 2).replace(copies={"Lathe": ["1", "2"]}),
    ],
    ids=["areas", "machines", "copies"],
)
def test_on_every_floor_the_worst_case_is_what_is_searched_and_is_better_than_that_of_the_mean(problem):
    scenarios = {
        "usual": {"flows": problem.flows, "weight": 20},
        "rare": {"flows": 3 * problem.flows[:, ::-1, ::-1]},
    }
    if problem.copies:  # They have equal shares.
        for scenario in scenarios.values():
            flows = scenario["flows"] = scenario["flows"].copy()
            flows[:, :2], flows[:, :, :2] = flows[:, :1], 0
    problem = problem.replace(scenarios=scenarios)
    mean = floorshift.solve(problem, "hybrid", settings=FEW, **BRIEF)
    worst = floorshift.solve(problem.replace(risk="worst"), "hybrid", settings=FEW, **BRIEF)
    assert worst.objective == max(worst.scenarios.values()) < 0.99 * max(mean.scenarios.values())
    assert worst.history[-1][1] == pytest.approx(worst.objective)
    assert worst.cost > mean.cost


def test_regret_is_searched_under_a_limit_on_moves_on_an_open_floor():
    problem = forecast(floorshift.generate(5, 2, unequal=True), risk="regret", max_moves=2)
    result = floorshift.solve(problem, "hybrid", settings=FEW, **BRIEF)
    assert len(result.pricing.moves) <= 2
    assert [*result.regrets] == [*WEIGHTS]


def test_the_flows_are_the_weighted_mean_and_the_file_holds_only_the_scenarios():
    scenarios = {"a": {"flows": [[0, 4], [0, 0]]}, "b": {"flows": [[0, 0], [8, 0]], "weight": 3}}
    problem = Problem(scenarios=scenarios, floor=floorshift.Grid(1, 2), risk="Worst")
    assert problem.flows.tolist() == [[[0, 1], [6, 0]]]
    written = json.loads(json.dumps(problem.as_dict()))
    assert ("flows" in written, written["risk"]) == (False, "worst")
    assert Problem.from_dict(written).fingerprint() == problem.fingerprint()
    result = floorshift.solve(problem).as_dict()
    assert (result["cost"], result["scenarios"]) == (7, {"a": 4, "b": 8})
    assert problem.replace(flows=problem.flows).scenarios == {}


@pytest.mark.parametrize(
    ("keys", "words"),
    [
        ({}, 'lacks "flows"'),
        ({"flows": [[0]], "scenarios": {"a": {"flows": [[0]]}}}, 'both "flows" and "scenarios"'),
        ({"flows": [[0]], "risk": "regret"}, "only one forecast"),
        ({"scenarios": {"a": {"flows": [[0]]}}, "risk": "worse"}, 'Did you mean "worst"'),
        ({"scenarios": {"a": {"flows": [[0]], "weight": 0}}}, '"scenarios.a.weight" is 0'),
        ({"scenarios": {"a": [[0]]}}, '"scenarios.a" must be an object'),
        ({"scenarios": {"a": {"flows": [[0]]}, "b": {"flows": np.ones((2, 2))}}}, '"a" has 1 × 1 × 1'),
    ],
)
def test_nonsense_is_refused(keys, words):
    with pytest.raises(InputError, match=words):
        Problem(floor=floorshift.Grid(1, 2), **keys)


def test_a_study_scores_every_algorithm_on_the_regret_from_the_same_costs():
    problem = forecast(floorshift.generate(5, 3).replace(floor=floorshift.Grid(1, 5)), risk="regret")
    costs = np.array([*all_costs(problem)])
    regrets = (costs - costs.min(axis=1, keepdims=True)).max(axis=0)
    study = compare(problem, ["cvga", "craft"], seeds=1, generations=1, workers=1)
    for trial in study.trials:
        assert np.isclose(regrets, trial.cost).any()


def test_search_finds_for_itself_what_regret_is_measured_from():
    problem = forecast(floorshift.generate(4, 3), risk="regret")
    costs = np.array([*all_costs(problem)])
    least = (costs - costs.min(axis=1, keepdims=True)).max(axis=0).min()
    assert floorshift.search(problem, "hybrid", settings=FEW, **BRIEF).cost == pytest.approx(least)
