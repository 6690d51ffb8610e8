"""Whole searches, against enumeration."""

import json

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import floorshift
from floorshift.engine.plugins.registry import Registry
from oracle import COSTS, FLOORS, RULES, features, make, seeds
from public_data import public, reference

FOR_NUMBERS = {"auto-mixed", "auto-real", "cma"}
RECIPES = sorted({recipe.name for recipe in Registry().offered("recipe")} - FOR_NUMBERS)
SHORT = {"generations": 8, "islands": 2, "workers": 1}


def check_against_enumeration(recipe, seed, has, **options):
    problem, oracle = make(seed, has)
    optimum = oracle.optimum()
    if optimum is None:
        with pytest.raises(floorshift.RulesError) as refusal:
            floorshift.solve(problem, recipe, **options)
        assert refusal.value.proved or recipe == "hybrid"
        assert ("impossible" in str(refusal.value)) == refusal.value.proved
        return
    result = floorshift.solve(problem, recipe, **options)
    assert oracle.legal(oracle.named(result.plan))
    assert result.cost == pytest.approx(optimum, rel=1e-12)
    assert result.optimal == (recipe != "hybrid")


@pytest.mark.parametrize("recipe", ["exact", "hybrid"])
@pytest.mark.parametrize("feature", [*COSTS, *RULES])
def test_each_cost_and_rule_alone_gives_the_optimum(recipe, feature):
    for seed, floor in enumerate(FLOORS):
        check_against_enumeration(recipe, seed, {floor, feature}, generations=20, islands=1)


@pytest.mark.parametrize("recipe", ["exact", "hybrid", "auto"])
@given(seeds, features(*COSTS, *RULES))
def test_any_mix_of_costs_and_rules_gives_the_optimum_or_the_right_refusal(recipe, seed, has):
    check_against_enumeration(recipe, seed, has, generations=20, islands=1)


@pytest.mark.parametrize("recipe", sorted(set(RECIPES) - {"exact", "hybrid", "auto"}))
@settings(max_examples=15)
@given(seeds, features("spare", "per distance", *RULES))
def test_every_other_recipe_keeps_the_rules_or_refuses_one_by_name(recipe, seed, has):
    problem, oracle = make(seed, has)
    smaller = {} if recipe == "portfolio" else {"initialisation.size": 6}
    try:
        result = floorshift.solve(problem, recipe, settings=smaller, **SHORT)
    except floorshift.UnsuitableError as refusal:
        assert f'"{problem.move_rules[0]}"' in str(refusal)  # noqa: PT017
    except floorshift.RulesError:
        assert oracle.optimum() is None
    else:
        assert oracle.legal(oracle.named(result.plan))
        assert result.cost == pytest.approx(oracle.cost(oracle.named(result.plan)))


@pytest.mark.parametrize("recipe", RECIPES)
def test_one_seed_gives_one_result_and_the_results_recipe_repeats_it(recipe):
    problem = floorshift.generate(6 if recipe == "exact" else 12, 3)
    first = floorshift.solve(problem, recipe, seed=7, **SHORT)
    again = floorshift.solve(problem, json.loads(json.dumps(first.recipe)), seed=7, workers=2)
    assert (again.plan, again.generations) == (first.plan, first.generations)


@pytest.mark.parametrize("recipe", RECIPES)
@pytest.mark.parametrize(("departments", "periods"), [(1, 1), (1, 3), (2, 1), (2, 4)])
def test_the_smallest_problems_are_solved(recipe, departments, periods):
    problem = floorshift.generate(departments, periods)
    assert floorshift.solve(problem, recipe, **SHORT).handling_cost == problem.flows.sum()


@pytest.mark.parametrize("recipe", ["cvga", "craft", "annealing", "portfolio", "hybrid"])
def test_a_result_is_never_worse_than_the_plan_that_it_starts_from(recipe):
    problem = floorshift.generate(12, 4)
    good = floorshift.solve(problem, "hybrid", generations=10, islands=1)
    assert floorshift.solve(problem, recipe, start=good, seconds=1e-4).cost <= good.cost


@given(st.permutations(range(4)))
def test_todays_layout_may_break_a_rule_and_is_then_put_right_at_once(today):
    places = floorshift.Grid(2, 2).locations
    current = {str(i + 1): places[at] for i, at in enumerate(today)}
    problem = floorshift.generate(4, 2).replace(move_costs=10**6, current=current, fixed={"1": "A1"})
    result = floorshift.solve(problem)
    assert result.pricing.moving == (0 if today[0] == 0 else 2 * 10**6, 0)


def test_a_search_that_finds_no_plan_does_not_call_the_rules_impossible():
    # Department 1 must move, and whichever it displaces must too. No quick proof sees that.
    problem = floorshift.generate(12, 2)
    current = dict(zip(problem.departments, problem.locations, strict=True))
    problem = problem.replace(move_costs=10, current=current, fixed={"1": "B1"}, budgets=[10, 0])
    with pytest.raises(floorshift.RulesError, match=r"(?s)found in the time.*budgets") as refusal:
        floorshift.solve(problem, generations=1, islands=1)
    assert not refusal.value.proved


@pytest.mark.parametrize(
    ("rules", "named", "unnamed"),
    [
        ({"allowed": {name: ["A1", "B1"] for name in "123"}}, ['"1", "2" and "3"', '"A1" and "B1"'], '"4"'),
        ({"fixed": {"2": "C1"}, "blocked": ["C1"]}, ['"2" needs', '"fixed" and "blocked"'], '"1"'),
        (
            {
                "apart": [
                    {"departments": ["1", "2"], "distance": 4},
                    {"departments": ["4", "5"], "distance": 2},
                ],
                "together": [
                    {"departments": ["1", "3"], "distance": 1},
                    {"departments": ["2", "3"], "distance": 2},
                ],
            },
            ['"1" and "2" at least 4', '"1" and "3" at most 1', '"2" and "3" at most 2'],
            '"5"',
        ),
        (
            {"current": {"1": "A1"}, "blocked": ["A1"], "move_costs": 9, "budgets": [8, 99]},
            ['"1"', "budgets"],
            '"2"',
        ),
    ],
)
def test_a_clash_is_named_and_nothing_else_is(rules, named, unnamed):
    with pytest.raises(floorshift.RulesError, match="impossible") as refusal:
        floorshift.solve(floorshift.generate(11, 2, floor=floorshift.Grid(3, 4)).replace(**rules))
    assert all(words in str(refusal.value) for words in named)
    assert unnamed not in str(refusal.value)


@pytest.mark.parametrize("instance", ["rosenblatt", "baykasoglu", "P01", "P05", "P06", "P07", "conway"])
def test_exact_proves_the_published_optimum(instance):
    result = floorshift.solve(floorshift.read(public(f"instances/{instance}.json")), "exact")
    assert (result.cost, result.optimal) == (int(reference(instance)["reference"]), True)


def test_exact_refuses_a_large_problem_before_it_starts():
    with pytest.raises(floorshift.UnsuitableError, match=r"15 departments have 1.3e\+12 layouts"):
        floorshift.solve(floorshift.generate(15), "exact")


def test_exact_takes_on_a_large_problem_in_which_few_are_free():
    problem = floorshift.generate(20, 3)
    problem = problem.replace(fixed=dict(zip(problem.departments[:15], problem.locations, strict=False)))
    proof, search = floorshift.solve(problem), floorshift.solve(problem, "hybrid", generations=10, islands=1)
    assert (proof.optimal, proof.cost) == (True, search.cost)


@pytest.mark.parametrize(
    ("recipe", "column", "margin"), [("gadp-urban", "urban", 0.01), ("gadp-random", "random", 0.02)]
)
def test_gadp_lands_near_the_papers_cost(recipe, column, margin):
    problem = floorshift.read(public("instances/P17.json"))
    mean = np.mean([floorshift.solve(problem, recipe, seed=seed).cost for seed in range(3)])
    assert mean == pytest.approx(int(reference("P17")[f"paper_gadp_{column}"]), rel=margin)


def test_hybrid_beats_the_papers_best_algorithm():
    problem = floorshift.generate(20, 6)
    ours = floorshift.solve(problem, "hybrid", generations=10, islands=1)
    assert ours.cost < floorshift.solve(problem, "gadp-urban", generations=200).cost
    assert [cost for _, cost in ours.history][-1] == ours.cost


@pytest.mark.parametrize("recipe", sorted(FOR_NUMBERS))
def test_a_recipe_for_numbers_refuses_a_layout_and_says_why(recipe):
    with pytest.raises(floorshift.UnsuitableError, match="it needs numbers between bounds"):
        floorshift.solve(floorshift.generate(4, 2), recipe)
