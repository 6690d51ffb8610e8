"""Free coordinates started from slicing trees, and the choice between the two."""

import numpy as np
import pytest

import floorshift
from area_plants import keys_of
from floorshift.layout import HallProblem
from floorshift_plugins.hall.coordinates.encoding import FreeCoordinates
from floorshift_plugins.hall.open_floor import open_floor
from floorshift_plugins.hall.sliced.sketching import Sketching, refusal
from floorshift_plugins.hall.slicing.encoding import SlicingTrees

SLICED = {"encoding": "free-coordinates", "initialisation": {"part": "sliced", "size": 6, "share": 1}}
PINWHEEL = [(0, 0, 2, 1), (2, 0, 1, 2), (1, 2, 2, 1), (0, 1, 1, 2), (1, 1, 1, 1)]


def machines(fill, clearance=0, count=12):
    rng = np.random.default_rng(1)
    sizes = rng.integers(2, 8, (count, 2))
    side = np.sqrt((sizes + clearance).prod(axis=1).sum() / fill) - clearance
    return HallProblem(
        flows=rng.integers(0, 5, (2, count, count)),
        floor={"width": side, "height": side},
        sizes={str(i + 1): size for i, size in enumerate(sizes.tolist())},
        clearance=clearance or None,
        points={"1": {"in": [0, 0.5]}},
        upright=["2"],
        move_costs=20,
    )


def pinwheel(**keys):
    today = {
        str(i + 1): dict(zip(("x", "y", "width", "height"), at, strict=True)) for i, at in enumerate(PINWHEEL)
    }
    return HallProblem(
        flows=np.ones((5, 5)), floor={"width": 3, "height": 3}, areas=[2, 2, 2, 2, 1], current=today, **keys
    )


@pytest.mark.parametrize("clearance", [0, 0.5])
def test_footprints_on_a_floor_nine_tenths_full_get_a_legal_plan_from_trees_alone(clearance):
    assert not floorshift.solve(machines(0.9, clearance), SLICED, islands=1, seed=1).pricing.broken


@pytest.mark.parametrize("clearance", [0, 0.5])
def test_trees_and_free_coordinates_agree_on_where_footprints_stand(clearance):
    problem, rng = machines(0.8, clearance), np.random.default_rng(0)
    sketching = Sketching(run := floorshift.Run(problem, FreeCoordinates(problem), rng))
    walk = sketching.encoding.walk(sketching.encoding.random(rng), rng)
    walk.anneal(20_000, 50)
    (placed,) = sketching.score([walk.best])
    plan = run.encoding.decode(placed.genome)
    assert not problem.price(plan).broken
    centres, cells = problem.rectangles(plan), sketching.encoding.rectangles(walk.best)
    assert centres == pytest.approx(cells - (0, 0, clearance, clearance))


def test_the_programme_never_makes_a_slicing_plan_dearer_and_mostly_makes_it_cheaper():
    problem, rng = HallProblem(**keys_of(3, {"margin"}, 8, 1)), np.random.default_rng(0)
    problem = problem.replace(areas=0.85 * problem.areas)
    sketching = Sketching(run := floorshift.Run(problem, FreeCoordinates(problem), rng))
    trees = [sketching.encoding.random(rng) for _ in range(5)]
    gains = [sketching.cost(tree) - run.cost(sketching.finished(tree)) for tree in trees]
    assert min(gains) > -1e-6
    assert np.median(gains) > 1


@pytest.mark.parametrize(
    ("problem", "words"),
    [
        (machines(0.4), "at least 85% full"),
        (machines(0.9).replace(allowed={"1": {"x": 0, "y": 0, "width": 9, "height": 9}}), '"allowed"'),
        (machines(0.9).replace(clearance={"1": 9}), "do not fit"),
        (pinwheel(max_moves=2), "no tree gives today's layout"),
    ],
)
def test_trees_are_left_out_where_they_cannot_help(problem, words):
    assert words in refusal(problem)


@pytest.mark.parametrize(
    ("problem", "kind"),
    [
        (HallProblem(**keys_of(0, {"changing", "current"})), SlicingTrees),
        (HallProblem(**keys_of(0, {"slack"})), FreeCoordinates),
        (machines(0.9).replace(points=None), FreeCoordinates),
        (pinwheel(), FreeCoordinates),
    ],
)
def test_trees_alone_are_chosen_only_where_they_lose_nothing(problem, kind):
    assert type(open_floor(problem)) is kind


@pytest.mark.parametrize(
    ("floor", "settings", "encoding"),
    [
        ({}, {}, "open-floor"),
        ({"max_bays": 3}, {}, "flexible-bays"),
        ({}, {"mutation": "swap"}, "flexible-bays"),
        ({}, {"mutation": lambda genome, run: genome}, "open-floor"),
    ],
)
def test_hybrid_keeps_to_bays_for_max_bays_and_for_parts_that_need_a_permutation(floor, settings, encoding):
    keys = keys_of(0, set(), periods=1)
    problem, settings = (
        HallProblem(**keys | {"floor": keys["floor"] | floor}),
        settings | {"initialisation.annealed.size": 2},
    )
    result = floorshift.solve(problem, "hybrid", generations=1, islands=1, settings=settings)
    assert (result.recipe["encoding"]["part"], result.recipe["initialisation"]["size"]) == (encoding, 2)


@pytest.mark.parametrize("has", [set(), {"slack"}])
def test_a_cost_of_ones_own_steers_the_search(has):
    problem = HallProblem(**keys_of(0, has, 4, 1)).replace(flows=np.zeros((4, 4)))
    trees = SlicingTrees(problem)

    def from_the_corner(genome):
        return float(trees.rectangles(genome)[0, 2, :2].sum())

    recipe = {"extends": "annealing", "encoding": "slicing"}
    result = floorshift.solve(problem, recipe, generations=4, seed=1, extra_cost=from_the_corner)
    assert result.cost == result.extra_cost < 0.5
