"""The search with copies, against the formula and against enumeration."""

import copy
import itertools
import runpy

import numpy as np
import pytest

import floorshift
from floorshift.layout import HallProblem, LayoutString, Problem, summed
from floorshift.layout.copies import paired
from floorshift.layout.transport import Transport
from floorshift.solving.baselines import never_moving
from floorshift_plugins.hall.bays.encoding import FlexibleBays
from floorshift_plugins.hall.slicing.encoding import SlicingTrees
from public_data import ROOT

BRIEF = {"generations": 3, "islands": 1}
HYBRID = {"extends": "hybrid", "initialisation": {"part": "annealed", "size": 1, "sweeps": 200}}
RECIPES = ["auto", "hybrid", "exact", "annealing", "tabu", "craft", "urban", "dp-best", "gadp-urban", "nlga"]


def keys_of(seed, sizes, periods, least=0):
    """Random flows between kinds of these sizes, whose copies are not listed side by side."""
    rng = np.random.default_rng(seed)
    kind = rng.permutation(np.repeat(np.arange(len(sizes)), sizes))
    shares = rng.integers(least, 9, (periods, len(sizes), len(sizes))) * (1 - np.eye(len(sizes)))
    copies = {f"kind {k}": [str(i + 1) for i in np.flatnonzero(kind == k)] for k in range(len(sizes))}
    return {"flows": shares[:, kind[:, None], kind], "copies": copies, "move_costs": 6}


def lines(count, length, periods=1, **keys):
    """Parallel lines, each in a row of its own today. Each line sends `count` from a machine to the next."""
    names = [[f"{step} {line}" for line in range(count)] for step in "ABCDEFGH"[:length]]
    problem = Problem(
        flows=[np.kron(np.eye(length, k=1), np.ones((count, count)))] * periods,
        departments=[name for kind in names for name in kind],
        copies={kind[0][0]: kind for kind in names},
        floor={"rows": count, "columns": length},
        **keys,
    )
    rows = [name for line in zip(*names, strict=True) for name in line]
    return problem.replace(current=dict(zip(rows, problem.locations, strict=True)))


def every_plan(problem):
    layouts = list(itertools.permutations(problem.departments))
    return itertools.product(layouts, repeat=len(problem.periods))


def encoding_of(kind, seed):
    keys = keys_of(seed, (2, 3, 1, 2), 3, least=-2)
    rng = np.random.default_rng(seed)
    if kind is LayoutString:
        return kind(Problem(**keys, distances=rng.random((3, 9, 9))))
    areas = np.tile(rng.integers(2, 9, 8), (3, 1))
    areas[0, :3] = 0
    floor = {"width": 10, "height": 8, "metric": ["rectilinear", "euclidean"][seed % 2]}
    return kind(HallProblem(**keys, areas=areas, floor=floor))


@pytest.mark.parametrize("sizes", [(2, 2), (3, 3, 1), (2, 3, 4, 6), (7, 5), (12, 13)])
@pytest.mark.parametrize("ties", [False, True])
def test_the_kernel_sends_as_cheaply_and_as_evenly_as_the_formula(sizes, ties):
    count, rng = sum(sizes), np.random.default_rng(0)
    kind_of = rng.permutation(np.repeat(np.arange(len(sizes)), sizes))
    flows = rng.integers(-4, 9, (2, count, count)).astype(float)
    lengths = rng.random((2, 12, count, count)) * 4
    lengths = lengths.round() if ties else lengths
    absent = rng.random((2, 12, count)) < 0.15
    lengths[absent[..., None] | absent[..., None, :]] = np.nan
    sent = Transport(flows, kind_of).sent(lengths, range(2))
    for t, k in np.ndindex(2, 12):
        there = ~np.isnan(lengths[t, k])
        found, wanted = sent[t, k] * there, paired(flows[t], kind_of, lengths[t, k]) * there
        assert np.nansum(found * lengths[t, k]) == pytest.approx(np.nansum(wanted * lengths[t, k]))
        by_kind = np.eye(len(sizes))[kind_of]
        assert found @ by_kind == pytest.approx(wanted @ by_kind)
        assert found.T @ by_kind == pytest.approx(wanted.T @ by_kind)


@pytest.mark.parametrize("kind", [LayoutString, SlicingTrees, FlexibleBays])
@pytest.mark.parametrize("seed", range(4))
def test_an_encodings_costs_are_those_of_the_formula(kind, seed):
    encoding = encoding_of(kind, seed)
    genome = encoding.random(np.random.default_rng(seed))
    pricing = encoding.problem.price(encoding.decode(genome))
    assert encoding.cost(genome) == pytest.approx(pricing.cost)
    assert encoding.layout_costs(genome, range(3)).diagonal() == pytest.approx(pricing.handling)
    assert encoding.layout_costs(genome, range(1, 2))[0, 1] == pytest.approx(pricing.handling[1])


@pytest.mark.parametrize("kind", [LayoutString, SlicingTrees, FlexibleBays])
def test_a_walk_never_claims_less_than_a_plan_costs_and_pairs_again_as_it_settles(kind):
    encoding, rng = encoding_of(kind, 1), np.random.default_rng(0)
    walk = encoding.walk(encoding.random(rng), rng)
    assert walk.cost == pytest.approx(encoding.cost(walk.plan))
    for temperature in (100, 10, 1):
        walk.anneal(120 * walk.sweep, temperature)
        assert walk.cost >= encoding.cost(walk.plan) - 1e-6
        assert walk.record[1] >= encoding.cost(walk.best) - 1e-6
    walk.anneal(1, 0)
    assert walk.cost == pytest.approx(encoding.cost(walk.plan))


@pytest.mark.parametrize("seed", range(4))
@pytest.mark.parametrize("rule", [{}, {"max_moves": 0}])
def test_a_proof_a_bound_and_the_best_standstill_agree_with_enumeration(seed, rule):
    problem = Problem(
        **keys_of(seed, (2, 2), 2, least=-6), coordinates=[[0, 0], [1, 0], [5, 0], [9, 2]], **rule
    )
    pricings = [one for one in map(problem.price, every_plan(problem)) if not one.broken]
    result = floorshift.solve(problem)
    assert (result.cost, result.optimal) == (min(one.cost for one in pricings), True)
    assert problem.lower_bound(1) <= result.cost
    assert never_moving(result).cost == min(one.cost for one in pricings if not one.moves)


@pytest.mark.parametrize("seed", range(6))
def test_a_bound_is_never_above_the_optimum(seed):
    keys = keys_of(seed, (3, 2, 1, 1), 2)
    keys["flows"] = keys["flows"] * np.random.default_rng(seed).random(keys["flows"].shape)
    problem = Problem(**keys, floor={"rows": 2, "columns": 4})
    assert 0 < problem.lower_bound(1) <= floorshift.solve(problem, "exact").cost


def test_the_bound_on_parallel_lines_is_their_cost():
    problem = lines(3, 4)
    assert problem.lower_bound(1) == problem.price(problem.today_held()).cost == 27


def test_periods_are_added_up_only_if_no_total_changes_its_sign():
    problem = Problem(**keys_of(0, (2, 3), 3, least=1), floor={"rows": 1, "columns": 5})
    layout = problem.departments
    assert problem.as_one_period().price([layout]).cost == problem.price(problem.held(layout)).cost
    assert problem.replace(flows=problem.flows * [[[1]], [[1]], [[-1]]]).as_one_period() is None


@pytest.mark.parametrize("recipe", RECIPES)
def test_every_recipe_finds_parallel_lines(recipe):
    problem = lines(2, 4, periods=2).replace(current=None)
    limit = {} if recipe in ("exact", "craft", "urban", "dp-best") else {"generations": 300}
    costs = (floorshift.solve(problem, recipe, seed=seed, islands=1, **limit).cost for seed in range(20))
    assert 24 in costs


def test_good_lines_are_left_as_they_are():
    problem = lines(3, 4, periods=2, move_costs=0.1)
    result = floorshift.solve(problem, generations=5, islands=1)
    assert (result.cost, result.pricing.moves) == (54, ())
    assert [len(point.pricing.moves) for point in floorshift.tradeoff(problem, generations=2).points] == [0]


@pytest.mark.parametrize("kind", [LayoutString, SlicingTrees, FlexibleBays])
def test_copies_that_have_only_changed_places_go_back_as_a_walk_settles(kind):
    problem = lines(3, 3, periods=2, move_costs=0.1)
    crossed = {"A 0": "A 1", "A 1": "A 2", "A 2": "A 0"}
    plan = [[crossed.get(name, name) for name in layout] for layout in problem.today_held()]
    if kind is not LayoutString:
        keys = {key: problem.as_dict()[key] for key in ("flows", "departments", "copies", "move_costs")}
        squares = [{"x": x, "y": y, "width": 1, "height": 1} for y in range(3) for x in range(3)]
        current = dict(zip(problem.current_layout, squares, strict=True))
        problem = HallProblem(**keys, areas=1, floor={"width": 3, "height": 3}, current=current)
        plan = [[{"department": d, **at} for d, at in zip(plan[0], squares, strict=True)]] * 2
    encoding = kind(problem)
    walk = encoding.walk(encoding.encode(plan), np.random.default_rng(0))
    assert walk.cost == pytest.approx(36.3)
    walk.anneal(1, 0)
    assert encoding.cost(walk.best) == pytest.approx(36)


def test_the_default_finds_long_lines_that_equal_shares_hide():
    problem = lines(5, 6, periods=3, move_costs=1).replace(current=None)
    equal = floorshift.solve(problem.replace(copies=None), generations=20, islands=1)
    assert floorshift.solve(problem, generations=20, islands=1).cost == 375 < problem.price(equal.plan).cost


@pytest.mark.parametrize("recipe", ["exact", HYBRID])
@pytest.mark.parametrize("is_summed", [True, False])
def test_an_extra_cost_is_added_to_the_paired_cost(recipe, is_summed):
    problem = Problem(**keys_of(3, (2, 3), 1), floor={"rows": 1, "columns": 5})
    term = summed(problem, places=lambda t, i, at: 3 * abs(i - at))
    least = min(problem.price(plan).cost + term(problem.encode(plan)) for plan in every_plan(problem))
    extra_cost = term if is_summed else lambda genome: term(genome)
    assert floorshift.solve(problem, recipe, extra_cost=extra_cost, **BRIEF).cost == least


@pytest.mark.parametrize("encoding", ["slicing", "flexible-bays"])
def test_areas_are_cut_into_parallel_lines(encoding):
    keys = {key: lines(3, 3).as_dict()[key] for key in ("flows", "departments", "copies")}
    problem = HallProblem(**keys, areas=[4] * 9, max_aspect=1.01, floor={"width": 6, "height": 6})
    recipe = {"extends": "hybrid", "encoding": {"part": encoding}}
    assert floorshift.solve(problem, recipe, generations=5, islands=1).cost == pytest.approx(36)


@pytest.mark.parametrize("recipe", ["exact", HYBRID])
def test_a_floor_and_an_encoding_that_know_nothing_of_copies_get_them(recipe):
    example = runpy.run_path(str(ROOT / "examples" / "single_row.py"))
    problem = example["SingleRow"](**keys_of(1, (2, 3), 1), lengths=[4, 7, 5, 3, 6])
    result = floorshift.solve(problem, recipe, plugins=[example["floorshift_encoding"]], **BRIEF)
    assert result.cost == min(problem.price(plan).cost for plan in every_plan(problem))
    assert result.optimal == (recipe == "exact")


def test_a_subclass_with_a_cost_and_an_argument_of_its_own_is_paired_once():
    class Taxed(LayoutString):
        def __init__(self, problem, tax):
            super().__init__(problem)
            self.tax = tax

        def cost(self, genome):
            return super().cost(genome) + self.tax

    problem, rng = lines(2, 3), np.random.default_rng(0)
    encoding = Taxed(problem, 5)
    assert encoding.cost(problem.encode(problem.today_held())) == 8 + 5
    walk = encoding.walk(encoding.random(rng), rng)
    walk.anneal(500, 0.5)
    assert walk.record == (0, 8 + 5)


def test_an_encoding_can_be_copied_whole():
    encoding = encoding_of(LayoutString, 0)
    genome = encoding.random(np.random.default_rng(0))
    assert copy.deepcopy(encoding).cost(genome) == encoding.cost(genome)
