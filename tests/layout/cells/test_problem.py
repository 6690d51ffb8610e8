import json

import numpy as np
import pytest
from hypothesis import given

import floorshift
from floorshift import InputError, Problem
from oracle import COSTS, RULES, features, make, seeds
from public_data import ROOT, public

KEYS = {
    "departments": ["Saw", "Weld", "Paint"],
    "flows": [[[0, 5, 1], [0, 0, 7], [2, 0, 0]]] * 2,
    "floor": {"rows": 2, "columns": 2},
    "move_costs": 10,
}
STAY = [["Saw", "Weld", "Paint", None]] * 2


def test_the_papers_optimal_plan_prices_at_71187():
    problem = Problem.from_dict(json.loads(public("instances/rosenblatt.json").read_text()))
    table = ["246135", "246135", "246153", "264153", "214653"]
    assert problem.price([list(layout) for layout in table]).cost == 71187


def test_the_kept_plan_costs_what_the_benchmarks_page_says():
    plan = json.loads((ROOT / "benchmarks/plans/P33+P34.json").read_text())["plan"]
    assert floorshift.read(public("instances/P33+P34.json")).price(plan).cost == 1_150_449


def test_a_plan_is_priced_period_by_period_and_move_by_move():
    problem = Problem(**KEYS | {"move_costs_per_distance": [0, 0, 3]})
    pricing = problem.price([["Saw", "Weld", "Paint", None], ["Saw", "Weld", None, "Paint"]])
    assert pricing.handling == (5 + 1 + 14 + 2, 5 + 2 + 7 + 4)
    assert pricing.moving == (0, 13)
    assert pricing.moves == (floorshift.layout.Move(1, "Paint", "A2", "B2", 1, 13),)


def test_the_first_moves_are_priced_from_todays_locations():
    table = np.zeros((2, 3, 4, 4))
    table[0, 2, 3, 0] = 100
    keys = {"current": {"Saw": "A1", "Paint": "B2"}, "move_costs_per_distance": [0, 0, 3]}
    costs = Problem(**KEYS | keys, move_cost_table=table).first_move_costs
    assert costs.tolist() == [[0, 10, 10, 10], [0, 0, 0, 0], [116, 13, 13, 0]]


@given(seeds, features(*COSTS, *RULES))
def test_the_price_and_the_verdict_on_any_plan_equal_the_oracles(seed, has):
    problem, oracle = make(seed, has, size=6)
    genome = np.random.default_rng(seed).permuted(np.tile(np.arange(6), (3, 1)), axis=1)
    pricing = problem.price(problem.decode(genome))
    assert pricing.cost == pytest.approx(oracle.cost(oracle.layouts(genome)), rel=1e-12)
    assert isinstance(pricing.cost, int) == ("fractions" not in has)
    assert (not pricing.broken) == oracle.legal(oracle.layouts(genome))


@given(seeds, features(*COSTS, *RULES))
def test_a_problem_survives_its_file(seed, has):
    problem, oracle = make(seed, has)
    again = Problem.from_dict(json.loads(json.dumps(problem.as_dict())))
    genome = np.random.default_rng(seed).permuted(np.tile(np.arange(4), (3, 1)), axis=1)
    assert again.price(again.decode(genome)).cost == pytest.approx(oracle.cost(oracle.layouts(genome)))
    assert again.as_dict() == problem.as_dict()


def test_whole_numbers_stay_exact_past_53_bits():
    flow, distance = 10**15 - 1, 10**9 + 7
    problem = Problem(flows=[[0, flow], [0, 0]], distances=[[0, distance], [distance, 0]])
    assert problem.price([["1", "2"]]).cost == flow * distance


def test_cells_may_be_oblong_and_distances_straight():
    floor = {"rows": 2, "columns": 2, "cell_width": 3, "cell_height": 4, "metric": "euclidean"}
    assert Problem(**KEYS | {"floor": floor}).distances[0, 0].tolist() == [0, 3, 4, 5]


def test_columns_past_z_are_named_as_in_a_spreadsheet():
    assert floorshift.Grid(1, 28).locations[-3:] == ("Z1", "AA1", "AB1")


@pytest.mark.parametrize(
    ("change", "words"),
    [
        ({"move_cost": 3}, 'unknown key "move_cost". Did you mean "move_costs"?'),
        ({"format": 2}, "format 2, which is newer"),
        ({"floor": None}, "no floor"),
        ({"floor": {"rows": 1, "columns": 2}}, "3 departments but only 2 locations"),
        ({"floor": {"rows": 2, "colums": 2}}, 'Did you mean "columns"?'),
        ({"floor": {"rows": 2.5, "columns": 2}}, '"floor.rows" is 2.5. Give a whole number'),
        ({"floor": {"rows": 10**6, "columns": 10**6}}, "past the limit"),
        ({"departments": ["Saw", "Saw", "Paint"]}, '"Saw" more than once'),
        ({"departments": ["Saw", "Weld"]}, 'has 2 names, but "flows" covers 3'),
        (
            {"flows": [[[0, 1, 2], [0, 0], [0, 0, 0]]]},
            '"flows[0][1]" holds 2 numbers where the others hold 3',
        ),
        ({"flows": [[[0, 1, 2], [0, 0, "7"], [0, 0, 0]]]}, "\"flows[0][1][2]\" is '7'. Give a number"),
        ({"flows": [[[0, 1, 2], [0, 0, float("nan")], [0, 0, 0]]]}, '"flows[0][1][2]" is nan'),
        ({"move_costs": [1, -2, 3]}, '"move_costs[1]" is -2. Give zero or more'),
        ({"move_costs": [1, 2]}, "one per department (3)"),
        ({"move_costs": True}, '"move_costs" is True'),
        ({"move_cost_table": np.ones((2, 3, 4, 4))}, "staying is no move"),
        ({"fixed": {"Wld": "A1"}}, '"Wld" is not a department. Did you mean "Weld"?'),
        ({"blocked": ["C9"]}, '"C9" is not a location'),
        ({"current": {"Saw": "A1", "Weld": "A1"}}, 'both "Saw" and "Weld" at A1'),
        ({"apart": [{"departments": ["Saw"], "distance": 2}]}, "one rule for each pair"),
        ({"budgets": [5]}, "one per period (2)"),
    ],
)
def test_a_bad_problem_is_refused_with_where_and_what(change, words):
    with pytest.raises(InputError) as refusal:
        Problem.from_dict(KEYS | change)
    assert words in str(refusal.value)


@pytest.mark.parametrize(
    ("plan", "words"),
    [
        (STAY[:1], "1 periods and the problem has 2"),
        ([STAY[0], ["Saw", "Weld", "Paint"]], "period 2, has 3 places and the floor has 4"),
        ([STAY[0], ["Saw", "Weld", "Paint", "Saw"]], '"Saw" more than once'),
        ([STAY[0], ["Saw", "Weld", None, None]], 'lacks "Paint"'),
        ([STAY[0], ["Saw", "Weld", "Pant", None]], 'Did you mean "Paint"?'),
    ],
)
def test_a_malformed_plan_is_refused(plan, words):
    with pytest.raises(InputError) as refusal:
        Problem(**KEYS).price(plan)
    assert words in str(refusal.value)


def test_each_broken_rule_is_named():
    rules = {
        "current": {"Saw": "B2"},
        "fixed": {"Saw": "B2"},
        "allowed": {"Weld": ["A1"]},
        "blocked": ["A2"],
        "apart": [{"departments": ["Saw", "Weld"], "distance": 2}],
        "together": [{"departments": ["Weld", "Paint"], "distance": 1}],
        "budgets": [9, None],
    }
    named = {sentence.split(":")[0] for sentence in Problem(**KEYS | rules).price(STAY).broken}
    assert named == rules.keys() - {"current"}


def test_a_fingerprint_ignores_the_name_and_nothing_else():
    problem = Problem(**KEYS)
    assert problem.fingerprint() == problem.replace(name="other").fingerprint()
    assert problem.fingerprint() != problem.replace(move_costs=11).fingerprint()
