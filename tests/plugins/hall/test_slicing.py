"""The slicing encoding, against the formula and against costs worked out in plain Python."""

import csv
import json
from pathlib import Path

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import floorshift
from area_plants import FULL, keys_of, plain_cost, some_of
from floorshift.layout import HallProblem
from floorshift_plugins.hall.slicing.encoding import SlicingTrees
from floorshift_plugins.hall.slicing.tree import ABOVE, BESIDE, GRAINS
from oracle import seeds
from public_data import public

TREES = {"extends": "hybrid", "encoding": {"part": "slicing"}}
anything = some_of(*FULL, "slack", "margin", "sparse", "footprints")


def any_genome(encoding, seed):
    """Trees of every shape, with no regard for the rules."""
    rng, count = np.random.default_rng(seed), len(encoding.problem.departments)
    turns = [
        d in encoding.problem.sizes and d not in encoding.problem.upright
        for d in encoding.problem.departments
    ]
    turns = np.array(turns * bool(encoding.problem.sizes), int)
    blanks, layouts = (encoding.shape[1] + 1 - 2 * count - len(turns)) // 3, []
    for _ in encoding.problem.periods:
        trees = [[leaf] for leaf in rng.permutation(count + blanks)]
        while len(trees) > 1:
            at = rng.integers(len(trees) - 1)
            trees[at : at + 2] = [[*trees[at], *trees[at + 1], rng.choice([BESIDE, ABOVE])]]
        sizes = rng.multinomial(GRAINS, rng.dirichlet([0.3] * blanks)) if blanks else []
        layouts.append([*trees[0], *sizes, *rng.integers(turns + 1)])
    return np.array(layouts, np.int32)


def solved(**keys):
    return floorshift.solve(HallProblem(**keys), TREES, generations=5, islands=1, seed=1)


def test_a_tree_gives_the_rectangles_that_were_worked_out_on_paper():
    problem = HallProblem(flows=np.ones((3, 3)), floor={"width": 6, "height": 4}, areas=[8, 4, 12])
    rectangles = SlicingTrees(problem).rectangles(np.array([[0, 1, 2, ABOVE, BESIDE]]))
    assert rectangles[0] == pytest.approx(np.array([(0, 0, 2, 4), (2, 0, 4, 1), (2, 1, 4, 3)]))


@given(seeds, anything)
def test_any_genome_gives_each_department_its_area_on_the_floor_with_no_overlap(seed, has):
    problem = HallProblem(**keys_of(seed, has))
    encoding = SlicingTrees(problem)
    genome = any_genome(encoding, seed)
    assert encoding.fault(genome) is None
    broken = {sentence.split(":")[0] for sentence in problem.price(encoding.decode(genome)).broken}
    if "footprints" in has and encoding.cost(genome) > encoding.ceiling:
        broken -= {"overlap", "floor", "margin"}  # A footprint keeps its size in too thin a cell.
    assert broken <= {"max_aspect", "min_side", "apart", "together", "budgets", "max_moves"}


@given(seeds, anything)
def test_a_genome_costs_what_the_formula_says_or_is_over_the_ceiling_if_it_is_illegal(seed, has):
    problem = HallProblem(**keys_of(seed, has))
    encoding = SlicingTrees(problem)
    for genome in (any_genome(encoding, seed), encoding.random(np.random.default_rng(seed))):
        cost, pricing = encoding.cost(genome), problem.price(encoding.decode(genome))
        if cost < encoding.ceiling:
            assert (pricing.broken, pricing.cost) == ((), pytest.approx(cost))
        else:
            assert (
                pricing.broken or problem.sizes or not forgives_nothing(problem, encoding.rectangles(genome))
            )
        if not problem.move_rules:
            own = encoding.layout_costs(genome, range(3)).trace()
            moves = sum(encoding.move_costs(t, genome[t - 1 : t], genome[t : t + 1])[0, 0] for t in (1, 2))
            assert own + moves == pytest.approx(cost)


def forgives_nothing(problem, rectangles):
    """Whether the shapes are right without the allowance that the formula makes for typed figures."""
    short, long = np.sort(rectangles[..., 2:]).transpose(2, 0, 1)
    return not ((long > short * problem.max_aspect * (1 + 1e-9)) | (short < problem.min_side - 1e-9)).any()


@given(seeds, anything, st.sampled_from([1, 3, 8]), st.sampled_from(["period", "run", "best-run"]))
def test_a_walks_running_cost_its_breach_and_its_best_stay_true(seed, has, periods, moves):
    keys = keys_of(seed, has, periods=periods)
    encoding = SlicingTrees(HallProblem(**keys))
    walk = encoding.walk(any_genome(encoding, seed), np.random.default_rng(seed))
    met = [encoding.cost(walk.plan)]
    for warmth in (1e-1, 1e-3, 1e-5):
        walk.anneal(400, warmth * encoding.ceiling, moves)
        met.append(encoding.cost(walk.plan))
        assert encoding.fault(walk.plan) is None
        assert walk.cost == pytest.approx(plain_cost(keys, encoding.decode(walk.plan)), abs=1e-6)
        assert walk.cost + encoding.penalty * walk.ledger[1] == pytest.approx(met[-1], abs=1e-6)
    # Between two equal breaches, it is their rounding that chooses.
    allowance = 1e-6 if min(met) < encoding.ceiling else encoding.ceiling
    assert encoding.cost(walk.best) <= min(met) * (1 + 1e-9) + allowance


@given(seeds, some_of(*FULL, "margin"))
def test_a_plan_of_a_full_floor_read_back_is_the_same_plan(seed, has):
    encoding = SlicingTrees(HallProblem(**keys_of(seed, has)))
    genome = any_genome(encoding, seed)
    again = encoding.encode(json.loads(json.dumps(encoding.decode(genome))))
    assert encoding.rectangles(again) == pytest.approx(encoding.rectangles(genome), nan_ok=True)


@given(seeds, anything)
def test_any_rectangles_at_all_are_read_as_a_legal_genome(seed, has):
    problem = HallProblem(**keys_of(seed, has))
    encoding = SlicingTrees(problem)
    scattered = np.random.default_rng(seed).uniform(0.5, 9, (*problem.areas.shape, 4))
    assert encoding.fault(encoding.encode(problem.plan_of(scattered))) is None


def test_the_gaps_in_a_plan_become_blanks():
    problem = HallProblem(flows=np.ones((2, 2)), floor={"width": 8, "height": 4}, areas=[4, 12])
    encoding, rectangles = SlicingTrees(problem), np.array([[(1, 2, 2, 2), (5, 0, 3, 4)]], float)
    assert encoding.rectangles(encoding.encode(problem.plan_of(rectangles))) == pytest.approx(rectangles)


@given(seeds, some_of("changing", "slack"))
def test_a_mirror_image_has_the_same_handling_cost_and_is_no_distance_away(seed, has):
    encoding = SlicingTrees(HallProblem(**keys_of(seed, has)))
    images = encoding.images(any_genome(encoding, seed))
    assert len({image.tobytes() for image in images}) > 1
    if "slack" not in has:
        costs = [encoding.problem.price(encoding.decode(image)).handling_cost for image in images]
        assert costs == pytest.approx(costs[:1] * 4)
        assert encoding.distance(images[0], images) == pytest.approx([0] * 4, abs=1e-9)
    assert encoding.distance(images[0], any_genome(encoding, seed + 1)[None])[0] > 0


@pytest.mark.parametrize(
    ("layout", "words"),
    [
        ([0, 1, ABOVE], "shape (1, 3)"),
        ([0, 1, 1, ABOVE, ABOVE], "lacks a leaf"),
        ([0, 1, 2, ABOVE, -3], "neither a leaf nor a cut"),
        ([0, 1, 2, 2, ABOVE], "lacks a leaf"),
        ([0, ABOVE, 1, 2, ABOVE], "does not follow two subtrees"),
    ],
)
def test_an_array_that_is_no_tree_is_named_for_what_is_wrong(layout, words):
    encoding = SlicingTrees(HallProblem(flows=np.ones((3, 3)), floor={"width": 6, "height": 4}, areas=8))
    assert words in encoding.fault(np.array([layout]))


def test_shapes_that_no_bays_can_give_are_found_by_default():
    keys = {"floor": {"width": 20, "height": 30}, "areas": [400, 100, 100], "max_aspect": 1.5}
    result = floorshift.solve(HallProblem(flows=np.ones((3, 3)), **keys), generations=5, islands=1)
    assert (result.cost, result.optimal) == (pytest.approx(2 * (20 + 20 + 10)), False)


def test_squares_keep_their_shapes_and_huddle_on_a_large_floor():
    result = solved(flows=np.ones((3, 3)), floor={"width": 100, "height": 100}, areas=4, max_aspect=1)
    assert result.cost == pytest.approx(2 * (2 + 2 + 4))


def test_footprints_are_turned_to_fill_a_floor_to_the_last_inch():
    sizes = {"1": [1, 4], "2": [3, 2], "3": [1, 2], "4": [3, 4]}
    result = solved(flows=np.ones((4, 4)), floor={"width": 4, "height": 6}, sizes=sizes, upright=["3"])
    assert [entry["width"] * entry["height"] for entry in result.plan[0]] == [4, 6, 2, 12]


def test_areas_that_were_rounded_do_not_spoil_a_shape_that_only_just_fits():
    result = solved(flows=np.ones((2, 2)), floor={"width": 20, "height": 10.00005}, areas=100, max_aspect=1)
    assert result.cost == pytest.approx(20, rel=1e-4)


@pytest.mark.parametrize("rule", [{"move_costs": 3}, {"max_moves": 2}])
def test_the_few_moves_that_pay_are_found_from_todays_layout(rule):
    today = {str(i + 1): {"x": i % 4, "y": i // 4, "width": 1, "height": 1} for i in range(16)}
    flows = np.zeros((16, 16))
    flows[0, 15] = 10
    result = solved(
        flows=flows, floor={"width": 4, "height": 4}, areas=1, max_aspect=1.1, current=today, **rule
    )
    assert (result.pricing.handling_cost, len(result.pricing.moves)) == (pytest.approx(10), 2)


@pytest.mark.parametrize("area", [12, 5])
def test_one_department_alone_is_placed(area):
    assert solved(flows=[[0]], floor={"width": 4, "height": 3}, areas=area).cost == 0


@pytest.mark.parametrize(
    ("keys", "words"),
    [
        ({"points": {"1": {"in": [0, 0]}}, "clearance": 1}, 'cannot honour "points", "clearance"'),
        ({"floor": {"width": 9, "height": 9, "max_bays": 2}}, 'cannot keep to "max_bays"'),
    ],
)
def test_what_a_tree_cannot_express_is_refused_by_name(keys, words):
    with pytest.raises(floorshift.UnsuitableError, match=words):
        solved(**{"flows": np.ones((2, 2)), "floor": {"width": 9, "height": 9}, "areas": 4} | keys)


@pytest.mark.parametrize(("instance", "cost"), [("vC10Rs", 19967.553), ("vC10Ea", 16319.546)])
def test_a_published_slicing_plan_is_read_at_its_cost(instance, cost):
    problem = floorshift.read(public(f"halls/{instance}.json"))
    plan = json.loads(public(f"halls/plans/{instance}.json").read_text())["plan"]
    encoding = SlicingTrees(problem)
    assert encoding.cost(encoding.encode(plan)) == pytest.approx(cost, abs=1e-3)


@pytest.mark.parametrize("instance", ["Ba12", "AB20-ar05", "AB20-ar50", "SC30", "Du62"])
def test_the_plans_kept_as_records_are_legal_and_beat_the_published_ones(instance):
    with public("halls/reference.csv").open() as file:
        references = {row["instance"]: float(row["reference"]) for row in csv.DictReader(file)}
    kept = Path(__file__).parents[3] / "benchmarks" / "plans" / f"{instance}.json"
    pricing = floorshift.read(public(f"halls/{instance}.json")).price(json.loads(kept.read_text())["plan"])
    assert not pricing.broken
    assert pricing.cost < references[instance] - 0.01
