"""The cost of sharing a wall, or of not: the formula by hand, each kernel against it, and the search."""

import itertools

import numpy as np
import pytest

import floorshift
from floorshift import Grid, HallProblem, InputError, Problem
from floorshift_plugins.hall.bays.encoding import FlexibleBays
from floorshift_plugins.hall.coordinates.encoding import FreeCoordinates
from floorshift_plugins.hall.slicing.encoding import SlicingTrees


def rated(*triples):
    return [{"departments": [str(one), str(other)], "cost": cost} for one, other, cost in triples]


def random_pairs(count, scale):
    rng = np.random.default_rng(0)
    pairs = itertools.combinations(range(1, count + 1), 2)
    return rated(*((*pair, scale * int(rng.integers(-3, 6))) for pair in pairs if rng.random() < 0.5))


def test_cells_share_a_wall_side_by_side_however_unequal_their_sides():
    adjacency = rated((1, 2, 1), (1, 3, 10), (1, 4, 100), (2, 4, -1000), (2, 3, -10000))
    problem = Problem(flows=np.zeros((2, 4, 4)), floor=Grid(2, 2, cell_width=5), adjacency=adjacency)
    pricing = problem.price([[*"1234"], [*"1243"]])
    assert pricing.placement == (1100, 10010)
    assert problem.as_one_period().price([[*"1234"]]).cost == 2200


def test_other_locations_share_a_wall_with_their_nearest():
    coordinates = [[0, 0], [1, 0], [5, 0]]
    problem = Problem(flows=np.zeros((3, 3)), coordinates=coordinates, adjacency=rated((2, 3, 1), (1, 3, 10)))
    assert problem.price([[*"123"]]).cost == 10


@pytest.mark.parametrize(
    ("x", "y", "wanted", "unwanted"),
    [
        (4, 0, 0, 7),
        (4, 3, 0, 7),
        (4, 3.5, 7, 7),
        (4, 4, 7, 0),
        (4.001, 0, 7, 7),
        (4.5, 0, 7, 0),
        (1, 4, 0, 7),
    ],
)
def test_no_millimetre_wins_a_wall_or_is_rid_of_one(x, y, wanted, unwanted):
    plan = [[{"department": "1", "x": 0, "y": 0}, {"department": "2", "x": x, "y": y}]]
    keys = {
        "flows": np.zeros((2, 2)),
        "floor": {"width": 20, "height": 20},
        "sizes": {"1": [4, 4], "2": [4, 4]},
    }
    costs = [HallProblem(**keys, adjacency=rated((1, 2, cost))).price(plan).cost for cost in (7, -7)]
    assert costs == [wanted, unwanted]


@pytest.mark.parametrize(
    "kind", [FlexibleBays, SlicingTrees, FreeCoordinates, floorshift.layout.LayoutString]
)
def test_each_walk_keeps_the_cost_that_the_formula_gives(kind):
    problem = floorshift.generate(8, 3, unequal=kind is not floorshift.layout.LayoutString)
    if kind is FreeCoordinates:
        problem = problem.replace(floor=floorshift.Hall(2 * problem.floor.width, problem.floor.height))
    problem = problem.replace(adjacency=random_pairs(8, 2000))
    encoding, rng = kind(problem), np.random.default_rng(0)
    walk = encoding.walk(encoding.random(rng), rng)
    assert problem.price(encoding.decode(walk.plan)).placement_cost > 0
    for temperature in (20_000, 2000, 200):
        walk.anneal(2000, temperature)
        pricing = problem.price(encoding.decode(walk.plan))
        assert getattr(walk, "_stepper", walk).cost == pytest.approx(pricing.cost)
    assert encoding.cost(walk.best) == pytest.approx(problem.price(encoding.decode(walk.best)).cost)


def test_on_a_grid_the_proved_optimum_is_that_of_enumeration():
    problem = floorshift.generate(6, 1).replace(adjacency=random_pairs(6, 500))
    least = min(problem.price([layout]).cost for layout in itertools.permutations(problem.departments))
    assert floorshift.solve(problem).cost == floorshift.solve(problem, "hybrid", generations=2).cost == least


@pytest.mark.parametrize("width", [12, 20], ids=["full", "roomy"])
def test_with_no_flows_at_all_a_chart_that_can_be_met_is_met(width):
    """Nine rooms on three rows have these walls, and none between the corners and the middle."""
    across = [(k, k + 1, 10) for k in (1, 2, 4, 5, 7, 8)]
    down = [(k, k + 3, 10) for k in range(1, 7)]
    problem = HallProblem(
        flows=np.zeros((9, 9)),
        areas=16,
        max_aspect=2,
        floor={"width": width, "height": 12},
        adjacency=rated(*across, *down, (1, 9, -10), (3, 7, -10), (1, 3, -10)),
    )
    assert floorshift.solve(problem, generations=30, target=1e-9, seconds=1e6, islands=1).cost == 0


def test_nonsense_is_refused():
    with pytest.raises(InputError, match=r'"adjacency\[0\]" lacks "cost"'):
        floorshift.generate(3, 1).replace(adjacency=[{"departments": ["1", "2"]}])
