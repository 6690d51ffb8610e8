"""The trade-off between moves and cost, against enumeration."""

import itertools
import math
import threading

import numpy as np
import pytest
from hypothesis import given, settings

import floorshift
from floorshift.layout import LayoutString
from floorshift.system.interruption import StopButton
from oracle import COSTS, RULES, features, make, seeds
from plants import rectangle, workshop

ONE_CORE = {"islands": 1, "workers": 1}


def staircase(optima):
    """Of the least cost for each number of moves, those that beat all with fewer."""
    steps = []
    for moves, cost in sorted(optima.items()):
        if not steps or cost < steps[-1][1] - 1e-9 * abs(cost):
            steps.append((moves, cost))
    return [(moves, pytest.approx(cost, rel=1e-9)) for moves, cost in steps]


def steps_of(curve):
    return [(point["moves"], point["cost"]) for point in curve.as_dict()["points"]]


def check_against_enumeration(seed, has, recipe, **options):
    problem, oracle = make(seed, has)
    if not (optima := oracle.optima()):
        with pytest.raises(floorshift.RulesError):
            floorshift.tradeoff(problem, recipe, **options)
        return
    curve = floorshift.tradeoff(problem, recipe, **options)
    assert steps_of(curve) == staircase(optima)
    assert curve.optimal == (recipe == "exact")
    for point in curve.as_dict()["points"]:
        layouts = oracle.named(point["plan"])
        assert oracle.legal(layouts)
        assert (oracle.count(layouts), oracle.cost(layouts)) == pytest.approx((point["moves"], point["cost"]))


@settings(max_examples=25)
@given(seeds, features(*COSTS, *RULES))
def test_every_point_is_proved_with_any_mix_of_costs_and_rules(seed, has):
    check_against_enumeration(seed, has, "exact", **ONE_CORE)


@pytest.mark.parametrize("recipe", ["exact", "hybrid"])
@pytest.mark.parametrize("today", [(), ("current",), ("current", "fixed")])
@pytest.mark.parametrize("more", ["free moves", "spare"])
def test_every_point_equals_enumeration_with_and_without_todays_layout(recipe, today, more):
    check_against_enumeration(5, {"grid", more, *today}, recipe, generations=10, **ONE_CORE)


def bays(names, areas, height):
    """Every layout in bays that fill the floor."""
    for order, *walls in itertools.product(itertools.permutations(names), *[(0, 1)] * (len(names) - 1)):
        layout, x = [], 0
        for _, bay in itertools.groupby(
            zip(order, itertools.accumulate([0, *walls]), strict=True), lambda p: p[1]
        ):
            members, y = [name for name, _ in bay], 0
            width = sum(areas[name] for name in members) / height
            for name in members:
                layout.append(rectangle(name, x, y, width, areas[name] / width))
                y += areas[name] / width
            x += width
        yield layout


@pytest.mark.parametrize("recipe", ["exact", "hybrid"])
@pytest.mark.parametrize("today", [False, True])
def test_every_point_equals_enumeration_on_an_open_floor(recipe, today):
    areas = {"Saw": 12, "Weld": 12, "Paint": 24}
    layouts = list(bays(list(areas), areas, 4))
    problem = floorshift.HallProblem(
        departments=list(areas),
        flows=[[[0, 1, 30], [0, 0, 2], [0, 0, 0]], [[0, 3, 0], [0, 0, 45], [1, 0, 0]]],
        floor={"width": 12, "height": 4, "max_bays": 3},
        areas=areas,
        max_aspect=3,
        move_costs=2,
        current={one.pop("department"): one for one in map(dict, layouts[3])} if today else None,
    )
    optima = {}
    legal = [layout for layout in layouts if not problem.price(problem.held(layout)).broken]
    for pricing in map(problem.price, itertools.product(legal, repeat=2)):
        optima[len(pricing.moves)] = min(pricing.cost, optima.get(len(pricing.moves), math.inf))
    assert len(staircase(optima)) > 1
    assert steps_of(floorshift.tradeoff(problem, recipe, generations=10, **ONE_CORE)) == staircase(optima)


def test_each_search_starts_from_the_best_plans_on_either_side_of_its_limit():
    searches = []

    @floorshift.hookimpl
    def floorshift_started(problem, recipe):
        first = recipe["initialisation"]
        plans = first[0]["plans"] if isinstance(first, list) else []
        searches.append((problem.max_moves, [len(problem.price(plan).moves) for plan in plans]))

    problem, _ = make(5, {"grid", "current", "free moves"})
    floorshift.tradeoff(problem, "exact", plugins=[floorshift_started], **ONE_CORE)
    assert [limit for limit, _ in searches[:2]] == [None, 0]
    assert searches[2:]
    assert all(fewer <= limit < more for limit, (fewer, more) in searches[2:])


def test_stopping_gives_the_curve_so_far():
    button = StopButton()
    with button.wired(), pytest.raises(floorshift.Interrupted) as interruption:
        floorshift.tradeoff(workshop(), "exact", watch=lambda *_: button.press(), **ONE_CORE)
    assert steps_of(interruption.value.result) == [(0, 420), (2, 320)]
    assert "stopped early" in interruption.value.result.standing
    assert not interruption.value.result.optimal


def test_a_button_stops_a_search_from_another_thread():
    button = StopButton()

    @floorshift.hookimpl
    def floorshift_improved(member, run):
        threading.Thread(target=button.press).start()

    with button.wired(), pytest.raises(floorshift.Interrupted):
        floorshift.solve(workshop(), "hybrid", generations=10**9, plugins=[floorshift_improved], **ONE_CORE)


@pytest.mark.parametrize("seed", range(4))
def test_any_encoding_counts_moves_as_the_formula_does_by_default(seed):
    class Plain(LayoutString):
        opening_counts = floorshift.layout.PlanEncoding.opening_counts
        move_counts = floorshift.layout.PlanEncoding.move_counts

    problem, oracle = make(seed, {"grid", "current", "per distance", "free moves", "spare"})
    genome = LayoutString(problem).random(np.random.default_rng(seed))
    assert (
        Plain(problem.replace(max_moves=1)).excess_moves(genome) == oracle.count(oracle.layouts(genome)) - 1
    )


def test_a_plan_with_too_many_moves_is_named_even_if_they_are_free():
    plan = [["Saw", "Paint", "Weld"], ["Saw", "Weld", "Paint"]]
    assert not workshop(max_moves=4).price(plan).broken
    assert workshop(max_moves=3, move_costs=0).price(plan).broken == (
        "max_moves: the plan makes 4 moves, but may make only 3.",
    )


def test_a_move_that_the_rules_force_is_refused_by_name_without_a_search():
    with pytest.raises(floorshift.RulesError, match=r'"Saw" and "Paint" cannot stay put.* max_moves is 1'):
        workshop(fixed={"Saw": "C1", "Paint": "A1"}, max_moves=1).check_rules()


@pytest.mark.parametrize("most", [-1, 2.5, "3", True])
def test_the_limit_is_a_whole_number(most):
    with pytest.raises(floorshift.InputError, match="max_moves"):
        workshop(max_moves=most)
