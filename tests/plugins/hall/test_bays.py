"""The flexible-bay encoding, against geometry and costs worked out in plain Python."""

import itertools
import json

import numpy as np
import pytest
from hypothesis import assume, example, given, settings
from hypothesis import strategies as st

import floorshift
from area_plants import FULL, SIDES, in_bays, keys_of, plain_cost, some_of
from floorshift import HallProblem, InputError
from floorshift_plugins.hall.bays.encoding import FlexibleBays
from oracle import seeds
from public_data import public, reference

anything = some_of(*FULL, "slack", "margin", "few bays")
no_slack = some_of(*FULL, "few bays")
BAYS = {"extends": "auto", "encoding": {"part": "flexible-bays"}}


def any_genome(encoding, seed):
    identity = np.tile(np.arange(encoding.shape[1]), (encoding.shape[0], 1))
    return encoding.canonical(np.random.default_rng(seed).permuted(identity, axis=1))


@given(seeds, anything)
def test_any_genome_gives_each_department_its_area_with_no_overlap(seed, has):
    keys = keys_of(seed, has)
    encoding = FlexibleBays(HallProblem(**keys))
    for areas, layout in zip(keys["areas"], encoding.decode(any_genome(encoding, seed)), strict=True):
        covered = {entry["department"]: entry["width"] * entry["height"] for entry in layout}
        assert covered == pytest.approx({f"d{i}": area for i, area in enumerate(areas) if area})
        assert all(entry["y"] + entry["height"] <= 10 + ("margin" in has) + 1e-9 for entry in layout)
        assert len({entry["x"] for entry in layout}) <= keys["floor"].get("max_bays", 6)
        for a, b in itertools.combinations(layout, 2):
            shared = [
                min(a[k] + a[s], b[k] + b[s]) - max(a[k], b[k]) for k, s in (("x", "width"), ("y", "height"))
            ]
            assert min(shared) < 1e-9


@given(seeds, anything)
def test_a_genome_costs_what_the_formula_says_or_is_over_the_ceiling_if_it_is_illegal(seed, has):
    keys = keys_of(seed, has)
    problem = HallProblem(**keys)
    encoding = FlexibleBays(problem)
    for genome in (any_genome(encoding, seed), encoding.random(np.random.default_rng(seed))):
        plan = encoding.decode(genome)
        pricing = problem.price(plan)
        assert pricing.cost == pytest.approx(plain_cost(keys, plan))
        assert (
            encoding.cost(genome) > encoding.ceiling
            if pricing.broken
            else encoding.cost(genome) == pytest.approx(pricing.cost)
        )
        if not problem.move_rules:
            own = encoding.layout_costs(genome, range(3)).trace()
            moves = sum(encoding.move_costs(t, genome[t - 1 : t], genome[t : t + 1])[0, 0] for t in (1, 2))
            assert own + moves == pytest.approx(encoding.cost(genome))


@given(seeds, anything, st.sampled_from([1, 3, 8]), st.sampled_from(["period", "run", "best-run"]))
def test_a_walks_running_cost_and_its_best_stay_true(seed, has, periods, moves):
    keys = keys_of(seed, has, periods=periods)
    encoding = FlexibleBays(HallProblem(**keys))
    walk = encoding.walk(any_genome(encoding, seed), np.random.default_rng(seed))
    met, breaches = [encoding.cost(walk.plan)], [walk.ledger[1]]
    for warmth in (1e-1, 1e-3, 1e-5):
        walk.anneal(400, warmth * encoding.ceiling, moves)
        met.append(encoding.cost(walk.plan))
        assert encoding.fault(walk.plan) is None
        assert (encoding.canonical(walk.plan) == walk.plan).all()
        assert walk.cost == pytest.approx(plain_cost(keys, encoding.decode(walk.plan)))
        breaches.append(walk.ledger[1])
    # Rules come before cost, so among plans that break one the best may not be the cheapest.
    breach, cost = walk.record
    assert encoding.cost(walk.best) == pytest.approx(cost + encoding.penalty * breach)
    assert breach <= min(breaches)
    assert breach or cost <= min(met) * (1 + 1e-9)


@given(seeds, anything)
@example(329, {"changing", "euclidean", "apart", "min_side", "budgets", "slack"})
def test_a_legal_plan_read_back_is_the_same_plan(seed, has):
    encoding = FlexibleBays(HallProblem(**keys_of(seed, has)))
    walk = encoding.walk(any_genome(encoding, seed), np.random.default_rng(seed))
    walk.anneal(2000, 1e-3 * encoding.ceiling)
    assume(encoding.cost(walk.best) < encoding.ceiling)
    plan = encoding.decode(walk.best)
    again = encoding.decode(encoding.encode(json.loads(json.dumps(plan))))
    # A gap as small as the rounding in a typed plan is not kept.
    rectangles, typed = encoding.problem.rectangles, 2 * encoding.problem.tolerance(0)
    assert rectangles(again) == pytest.approx(rectangles(plan), abs=typed, nan_ok=True)


@given(seeds)
def test_a_mirror_image_has_the_same_handling_cost(seed):
    encoding = FlexibleBays(HallProblem(**keys_of(seed, {"changing"})))
    images = encoding.images(any_genome(encoding, seed))
    costs = [encoding.problem.price(encoding.decode(image)).handling_cost for image in images]
    assert costs == pytest.approx(costs[:1] * 4)
    assert encoding.distance(images[0], images).tolist() == [0] * 4


@settings(max_examples=25)
@given(seeds, no_slack)
def test_exact_and_hybrid_equal_enumeration(seed, has):
    keys = keys_of(seed, has, count=3, periods=2)
    most = keys["floor"].setdefault("max_bays", 3)
    problem = HallProblem(**keys)
    cuts = [cut for bays in range(most) for cut in itertools.combinations((1, 2), bays)]
    layouts = [np.split(order, cut) for order in itertools.permutations(range(3)) for cut in cuts]
    options = [
        [
            [
                {"department": f"d{i}", **dict(zip(SIDES, box, strict=True))}
                for i, box in in_bays(bays, areas).items()
            ]
            for bays in layouts
        ]
        for areas in keys["areas"]
    ]
    plans = sorted(itertools.product(*options), key=lambda plan: plain_cost(keys, plan))
    best = next((plan for plan in plans if not problem.price(plan).broken), None)
    for recipe in ("exact", "hybrid"):
        if best is None:
            with pytest.raises(floorshift.RulesError):
                floorshift.solve(problem, recipe, generations=10, islands=1)
        else:
            result = floorshift.solve(problem, recipe, generations=10, islands=1)
            assert result.cost == pytest.approx(plain_cost(keys, best))


@pytest.mark.parametrize("instance", ["bays-1", "bays-2"])
def test_the_published_optimum_is_proved(instance):
    result = floorshift.solve(floorshift.read(public(f"instances/{instance}.json")))
    assert result.optimal
    assert result.cost == pytest.approx(float(reference(instance)["reference"]), abs=1e-4)


def test_slack_lets_the_others_stay_put_when_a_line_closes():
    problem = HallProblem(
        flows=np.zeros((2, 4, 4)),
        floor={"width": 10, "height": 10},
        areas=[[25] * 4, [0, 25, 25, 25]],
        max_aspect=1.5,
        move_costs=9,
    )
    result = floorshift.solve(problem, BAYS, generations=10, islands=1)
    assert (result.cost, [len(layout) for layout in result.plan]) == (0, [4, 3])


def test_small_departments_on_a_large_floor_keep_their_shapes():
    problem = HallProblem(flows=np.ones((3, 3)), floor={"width": 100, "height": 100}, areas=4, max_aspect=1)
    result = floorshift.solve(problem, BAYS, generations=5, islands=1)
    assert (result.cost, result.optimal) == (pytest.approx(2 * (2 + 2 + 4)), False)


def test_todays_rectangles_are_kept_when_moving_is_dear_even_if_they_are_not_in_bays():
    today = {"1": (0, 0, 4, 1), "2": (0, 1, 1, 2), "3": (1, 1, 3, 2)}
    current = {name: dict(zip(SIDES, box, strict=True)) for name, box in today.items()}
    problem = HallProblem(
        flows=np.ones((2, 3, 3)),
        floor={"width": 4, "height": 3},
        areas=[4, 2, 6],
        move_costs=999,
        current=current,
    )
    result = floorshift.solve(problem, BAYS, generations=3, islands=1)
    assert (result.plan, result.optimal) == ([problem.current_layout] * 2, False)


@pytest.mark.parametrize("encoding", ["flexible-bays", "slicing", "free-coordinates"])
def test_a_department_that_does_not_move_has_exactly_todays_rounded_rectangle(encoding):
    """The first two gain by trading places, and the cut between the bays is at 10/3."""
    today = {
        "1": (0, 0, 3.3333, 1),
        "2": (0, 1, 3.3333, 2),
        "3": (3.3333, 0, 6.6667, 1),
        "4": (3.3333, 1, 6.6667, 2),
    }
    flows = np.zeros((2, 4, 4))
    flows[:, 0, 3] = flows[:, 1, 2] = 10
    problem = HallProblem(
        flows=flows,
        floor={"width": 10, "height": 3},
        areas=[10 / 3, 20 / 3, 20 / 3, 40 / 3],
        move_costs=[0.1, 0.1, 999, 999],
        current={name: dict(zip(SIDES, box, strict=True)) for name, box in today.items()},
    )
    recipe = {
        "extends": "hybrid",
        "encoding": {"part": encoding},
        "initialisation": {"part": "annealed", "size": 2},
    }
    result = floorshift.solve(problem, recipe, generations=2, islands=1, seed=1)
    assert {move.department for move in result.pricing.moves} == {"1", "2"}
    assert problem.rectangles(result.plan)[:, 2:].tolist() == [[[*today["3"]], [*today["4"]]]] * 2
    assert result.history[-1][1] == pytest.approx(result.cost, rel=1e-8)


def test_the_parts_for_any_encoding_work_and_those_for_locations_refuse():
    problem = floorshift.generate(7, 2, unequal=True)
    for recipe in ("cvga", "nlga", "annealing", "dp-random"):
        assert not floorshift.solve(
            problem, recipe, generations=3, settings={"initialisation.size": 6}
        ).pricing.broken
    with pytest.raises(floorshift.UnsuitableError, match=r'"urban".*LayoutString'):
        floorshift.solve(problem, "gadp-urban")


@pytest.mark.parametrize(
    ("change", "words"),
    [
        ({"areas": [70, 60]}, "the areas add up to 130, but the floor (12 × 10) has only 120"),
        ({"areas": [110, 10], "max_aspect": 1}, '"1" cannot fit'),
        ({"max_aspect": 0.5}, "give 1 or more"),
        ({"fixed": {"1": "A1"}}, '"fixed" cannot apply'),
    ],
)
def test_what_cannot_fit_or_has_no_meaning_is_refused_by_name(change, words):
    with pytest.raises(InputError) as refusal:
        HallProblem.from_dict(
            {"flows": np.ones((2, 2)), "floor": {"width": 12, "height": 10}, "areas": 60} | change
        )
    assert words in str(refusal.value)


def test_shapes_that_no_bays_can_give_are_proved_impossible():
    floor = {"width": 20, "height": 30, "max_bays": 3}
    problem = HallProblem(flows=np.ones((3, 3)), floor=floor, areas=[400, 100, 100], max_aspect=1.5)
    with pytest.raises(floorshift.RulesError, match=r"(?s)impossible.*max_aspect"):
        floorshift.solve(problem)


def test_bays_prove_nothing_unless_bays_were_asked_for():
    keys = {"flows": np.ones((3, 3)), "floor": {"width": 20, "height": 30}, "areas": [400, 100, 100]}
    assert not floorshift.solve(HallProblem(**keys), "exact").optimal
    with pytest.raises(floorshift.RulesError, match=r"one may exist\. Search with auto") as refusal:
        floorshift.solve(HallProblem(**keys, max_aspect=1.5), "exact")
    assert not refusal.value.proved


def test_what_bays_cannot_honour_is_refused_by_name():
    floor = {"width": 20, "height": 30, "max_bays": 2}
    problem = HallProblem(flows=np.ones((3, 3)), floor=floor, areas=50, clearance=1)
    with pytest.raises(floorshift.UnsuitableError, match=r'cannot honour "clearance"\. Use free-coordinates'):
        floorshift.solve(problem, BAYS)


@pytest.mark.parametrize("encoding", ["flexible-bays", "slicing"])
def test_a_tiling_leaves_no_room_for_paths_and_says_so(encoding):
    floor = {"width": 20, "height": 30, "metric": "paths", "path_width": 1}
    problem = HallProblem(flows=np.ones((3, 3)), floor=floor, areas=50)
    with pytest.raises(floorshift.UnsuitableError, match=r'the metric "paths"\. Use free-coordinates'):
        floorshift.solve(problem, {"extends": "hybrid", "encoding": {"part": encoding}})


@pytest.mark.parametrize("encoding", ["flexible-bays", "slicing"])
@pytest.mark.parametrize(("distance", "cost"), [(2, 4), (2.5, 6)])
def test_apart_is_between_the_nearest_edges(encoding, distance, cost):
    flows = np.zeros((4, 4))
    flows[0, 1] = 1
    apart = [{"departments": ["1", "2"], "distance": distance}]
    problem = HallProblem(flows=flows, floor={"width": 8, "height": 2}, areas=4, max_aspect=1.01, apart=apart)
    recipe = {"extends": "hybrid", "encoding": {"part": encoding}}
    assert floorshift.solve(problem, recipe, generations=2, islands=1).cost == pytest.approx(cost)


def test_pricing_names_a_wrong_area_a_wrong_shape_an_overlap_and_a_step_off_the_floor():
    problem = HallProblem(flows=np.ones((2, 2)), floor={"width": 12, "height": 10}, areas=20, max_aspect=2)
    boxes = {"1": (0, 0, 4, 4), "2": (3, 1, 10, 2)}
    plan = [[{"department": name, **dict(zip(SIDES, box, strict=True))} for name, box in boxes.items()]]
    assert [sentence.split(":")[0] for sentence in problem.price(plan).broken] == [
        "areas",
        "max_aspect",
        "floor",
        "overlap",
    ]


@pytest.mark.filterwarnings("error")
def test_a_sliver_is_a_wrong_shape_and_raises_no_warning():
    problem = HallProblem(flows=np.ones((2, 2)), floor={"width": 12, "height": 10}, areas=20, max_aspect=2)
    boxes = {"1": (0, 0, 1e-320, 4), "2": (5, 0, 5, 4)}
    plan = [[{"department": name, **dict(zip(SIDES, box, strict=True))} for name, box in boxes.items()]]
    assert [sentence.split(":")[0] for sentence in problem.price(plan).broken] == ["areas", "max_aspect"]
