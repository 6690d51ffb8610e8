import csv
import itertools
import math

import numpy as np
import pytest

import floorshift
from floorshift.layout.cells.assignment import Assignments
from floorshift.layout.cells.statics import Choice, Statics
from oracle import COSTS, FLOORS, RULES, Oracle, problem_keys
from public_data import public

AMPLE = 10


def random_keys(seed, size, periods, among=(*COSTS, *RULES, "sparse")):
    """Any floor, a few of the features, and one time in three some flows that are negative."""
    rng = np.random.default_rng(seed)
    has = {FLOORS[seed % len(FLOORS)], *(name for name in among if rng.random() < 0.3)}
    keys = problem_keys(seed, has, size, periods)
    if seed % 3 == 0:
        keys["flows"] = (keys["flows"] * rng.choice([1, 1, -1], np.shape(keys["flows"]))).tolist()
    return keys


def by_one_method(problem, method):
    choice = Choice(problem)
    statics = Statics(problem, choice, slice(0, None), None)
    assignments = Assignments(method(statics), choice.permitted)
    assert assignments.tighten(10**6)
    return statics.settled + assignments.least


def cheapest_assignment(costs):
    """By trying each."""
    orders = itertools.permutations(range(len(costs[0])), len(costs))
    return min(sum(row[column] for row, column in zip(costs, order, strict=True)) for order in orders)


def test_no_plan_of_a_small_problem_costs_less_whatever_its_features_and_the_time():
    checked = 0
    for seed in range(300):
        keys = random_keys(seed, size=1 + seed % 5, periods=1 if seed % 5 == 4 else 2)
        problem, optimum = floorshift.Problem.from_dict(keys), Oracle(keys).optimum()
        bounds = [problem.lower_bound(seconds) for seconds in (0.001, 0.0017, AMPLE)]
        if optimum is not None:
            assert max(bounds) <= optimum, seed
            checked += 1
    assert checked > 200


def test_with_one_department_free_to_choose_it_is_the_optimum():
    for seed in range(40):
        keys = random_keys(
            seed, 5, 1, ("current", "diagonal", "placement", "per distance", "move table", "spare")
        )
        oracle = Oracle(keys)
        keys["fixed"] = dict(zip(oracle.names[1:], oracle.places[::-1], strict=False))
        assert floorshift.Problem.from_dict(keys).lower_bound(AMPLE) == oracle.optimum(), seed


def gilmore_lawler(oracle, t):
    """From its definition: each department's own flows as cheap as they can be, with it at each location."""
    flows, distances = oracle.keys["flows"][t], oracle.distances[t]
    layouts = list(itertools.permutations(range(len(oracle.places)), len(oracle.names)))
    costs = [[math.inf] * len(oracle.places) for _ in oracle.names]
    for at, (i, name) in itertools.product(layouts, enumerate(oracle.names)):
        if oracle.places[at[i]] in oracle.keys.get("allowed", {}).get(name, oracle.places):
            cost = sum(flow * distances[at[i]][there] for flow, there in zip(flows[i], at, strict=True))
            cost += oracle.keys["placement_costs"][t][i][at[i]] if "placement_costs" in oracle.keys else 0
            costs[i][at[i]] = min(costs[i][at[i]], cost)
    return cheapest_assignment(costs)


@pytest.mark.parametrize("seed", range(12))
def test_it_is_never_weaker_than_gilmore_and_lawlers_bound_worked_out_from_its_definition(seed):
    keys = random_keys(seed, 5, 2, ("diagonal", "placement", "spare", "allowed", "sparse"))
    problem, expected = (
        floorshift.Problem.from_dict(keys),
        [gilmore_lawler(Oracle(keys), t) for t in range(2)],
    )
    assert by_one_method(problem, Statics.gilmore_lawler) == pytest.approx(expected)
    assert problem.lower_bound(AMPLE) >= sum(expected)


def test_the_eigenvalue_bound_is_that_of_the_formula():
    rng, size = np.random.default_rng(0), 6
    flows, distances = (np.triu(rng.integers(1, 20, (size, size)), 1) for _ in range(2))
    flows, distances = flows + flows.T, distances + distances.T
    basis = np.linalg.svd(np.ones((1, size)))[2][1:]
    ours, theirs = (sorted(np.linalg.eigvals(basis @ one @ basis.T).real) for one in (flows, distances))
    linear = cheapest_assignment(np.outer(flows.sum(axis=1), distances.sum(axis=1)))
    expected = np.dot(ours, theirs[::-1]) + 2 * linear / size - flows.sum() * distances.sum() / size**2
    problem = floorshift.Problem(flows=flows, distances=distances)
    assert by_one_method(problem, Statics.eigenvalues) == pytest.approx([expected])


def test_assignments_are_exact_with_steps_enough_and_never_above_with_fewer():
    rng = np.random.default_rng(0)
    for most in (3, 100):  # With ties and without.
        costs, permitted = (
            rng.integers(-most, most, (20, 5, 5)),
            (rng.random((5, 5)) < 0.7) | np.eye(5, dtype=bool),
        )
        expected = np.array([cheapest_assignment(np.where(permitted, one, np.inf).tolist()) for one in costs])
        for steps in (1, 4, 8, 1000):
            assignments = Assignments(costs.astype(float), permitted)
            left = assignments.tighten(steps)
            assert (assignments.least <= expected + 1e-9).all()
            assert (assignments.most >= expected).all()
        assert left
        assert assignments.least == pytest.approx(expected)


def test_periods_taken_in_batches_give_the_same_and_only_the_first_pays_for_leaving_today(monkeypatch):
    problems = [floorshift.Problem.from_dict(problem_keys(1, {floor, "current"}, 5, 5)) for floor in FLOORS]
    together = [problem.lower_bound(AMPLE) for problem in problems]
    monkeypatch.setattr("floorshift.layout.cells.bounding._BATCH", 50)
    assert [problem.lower_bound(AMPLE) for problem in problems] == together


def test_less_time_gives_a_weaker_bound_and_then_none():
    problem = floorshift.generate(100, 4, seed=1)
    ample, short, none = map(problem.lower_bound, (AMPLE, 0.004, 0.001))
    assert (ample > short > 0, none) == (True, None)


def test_a_subclass_with_its_own_price_has_none():
    class Rebated(floorshift.Problem):
        def price(self, plan):
            raise NotImplementedError

    class Renamed(floorshift.Problem):
        pass

    keys = {"flows": [[0, 3], [4, 0]], "floor": {"rows": 1, "columns": 2}}
    assert (Rebated(**keys).lower_bound(AMPLE), Renamed(**keys).lower_bound(AMPLE)) == (None, 7)


@pytest.mark.parametrize("folder", ["instances", "qaplib", "sparse"])
def test_it_is_not_above_the_best_known_cost_of_any_public_problem(folder):
    with public(f"{folder}/reference.csv").open() as file:
        known = {row["instance"]: row.get("reference") or row["best_known"] for row in csv.DictReader(file)}
    bounds = {
        name: floorshift.read(next(public(folder).glob(f"{name}.*"))).lower_bound(0.02)
        for name in known
        if not name.startswith("bays")
    }
    assert bounds
    assert [name for name, bound in bounds.items() if not 0 <= bound <= float(known[name])] == []
