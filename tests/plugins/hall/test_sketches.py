"""The first populations for rows and for crowded floors, against enumeration and the plain formula."""

import itertools

import numpy as np
import pytest

import floorshift
from floorshift.layout import HallProblem
from floorshift.layout.compiled.annealer import BEST_COST
from floorshift_plugins.hall.coordinates.encoding import FreeCoordinates
from floorshift_plugins.hall.packing import Packed
from floorshift_plugins.hall.packing.sketch import PackingSketch
from floorshift_plugins.hall.rows import InRows
from floorshift_plugins.hall.rows.lines import rows_of
from floorshift_plugins.hall.rows.walk import RowSketch

AISLE = {"from": [0, 5], "to": [60, 5], "width": 2}
UPRIGHT_AISLE = {"from": [5, 0], "to": [5, 60], "width": 2}


def along_an_aisle(count=18, periods=1, **keys):
    rng = np.random.default_rng(count)
    sizes = np.column_stack([rng.integers(2, 7, count), rng.choice([2.5, 3, 4], count)])
    plain = {
        "flows": rng.integers(0, 9, (periods, count, count)) * (1 - np.eye(count)),
        "floor": {"width": 60, "height": 10, "aisles": [AISLE], "metric": "aisles"},
        "sizes": {str(i + 1): size for i, size in enumerate(sizes.tolist())},
    }
    return HallProblem(**plain | keys)


def crowded(fill=0.95, clearance=0.0, blocked=0.0, **keys):
    """Sixteen machines of odd sizes. `blocked` is the floor that the keys take."""
    rng = np.random.default_rng(2)
    sizes = rng.uniform(2, 6, (16, 2)).round(2)
    side = np.sqrt((sizes + clearance).prod(axis=1).sum() / fill + blocked) - clearance
    return HallProblem(
        flows=rng.integers(1, 9, (16, 16)) * (rng.random((16, 16)) < 0.15) * (1 - np.eye(16)),
        floor={"width": side, "height": side} | keys.pop("floor", {}),
        sizes={str(i + 1): size for i, size in enumerate(sizes.tolist())},
        clearance=clearance or None,
        **keys,
    )


def cooled(encoding, sketch, steps):
    """The pricing of a sketch's best, which the programme has not touched."""
    for done in np.linspace(0, 1, 200):
        sketch.advance(steps // 200, done)
    plan = np.tile(sketch.best, (len(encoding.problem.periods), 1, 1))
    return encoding.problem.price(encoding.decode(plan.reshape(encoding.shape)))


@pytest.mark.parametrize(
    "keys",
    [
        {},
        {"clearance": {"1": 1.5, "2": 0.5}, "upright": ["3", "4"], "periods": 3},
        {"points": {"1": {"in": [0.2, 1], "out": [0.9, 1]}, "2": {"in": [0.5, 0], "out": [0.5, 0]}}},
        {"fixed": {"5": {"x": 20, "y": 6}}},
        {"floor": {"width": 10, "height": 60, "aisles": [UPRIGHT_AISLE], "metric": "aisles"}},
        {"floor": {"width": 60, "height": 10, "aisles": [AISLE], "metric": "rectilinear"}, "clearance": 0.5},
        {
            "floor": {"width": 60, "height": 10, "aisles": [AISLE], "metric": "rectilinear"},
            "points": {"1": {"in": [0, 0.5], "out": [1, 0.5]}},
        },
    ],
)
def test_rows_are_legal_and_cost_what_the_formula_says(keys):
    encoding = FreeCoordinates(problem := along_an_aisle(**keys))
    sketch = RowSketch(rows_of(problem, encoding.site), np.random.default_rng(0))
    pricing = cooled(encoding, sketch, 20_000)
    assert pricing.broken == ()
    assert sketch._state.ledger[BEST_COST] == pytest.approx(pricing.cost, rel=1e-5)


def test_one_row_gets_the_best_of_all_orders():
    zone = {"x": 0, "y": 0, "width": 60, "height": 4}
    problem = along_an_aisle(6, floor={"width": 60, "height": 10}, upright=[*"123456"])
    problem = problem.replace(
        sizes={name: [size[0], 4] for name, size in problem.sizes.items()},
        allowed=dict.fromkeys("123456", zone),
    )

    def cost(order):
        lengths = problem.footprints[order, 0]
        centres = lengths.cumsum() - lengths / 2
        return (problem.flows[0][np.ix_(order, order)] * np.abs(centres[:, None] - centres)).sum()

    recipe = {"encoding": "free-coordinates", "initialisation": {"part": "rows", "size": 1}}
    least = min(cost([*order]) for order in itertools.permutations(range(6)))
    assert floorshift.solve(problem, recipe, islands=1, seed=1).cost == pytest.approx(least)


@pytest.mark.parametrize(
    "problem",
    [
        crowded(),
        crowded(0.93, clearance=0.5, upright=["1", "2"]),
        crowded(
            0.9,
            blocked=13,
            floor={
                "obstacles": [
                    {"x": 0, "y": 0, "width": 4, "height": 3},
                    {"x": 9, "y": 9, "width": 1, "height": 1},
                ]
            },
            fixed={"3": {"x": 6, "y": 0}},
        ),
    ],
)
def test_a_crowded_floor_is_packed_legally_without_the_programme(problem):
    encoding = FreeCoordinates(problem)
    assert Packed().refusal(encoding) is None
    sketch = PackingSketch(problem, encoding.site, np.random.default_rng(0))
    assert cooled(encoding, sketch, 4_000_000).broken == ()


def test_packing_repeats_exactly_and_spares_the_other_starts():
    settings = {"initialisation.packed.size": 1}
    first, second = (
        floorshift.solve(crowded(), "hybrid", generations=0, islands=1, seed=3, settings=settings)
        for _ in range(2)
    )
    assert first.plan == second.plan
    assert [part.part for part in first.parts if part.steps] == ["packed"]


@pytest.mark.parametrize(
    ("part", "problem", "words"),
    [
        (Packed(), crowded(0.6), "82% full"),
        (Packed(), crowded(0.9, points={"1": {"in": [0, 0.5]}}), "92% full"),
        (Packed(), crowded(apart=[{"departments": ["1", "2"], "distance": 5}]), '"apart"'),
        (InRows(), crowded(0.5), "narrow zones"),
        (InRows(), along_an_aisle(current={"1": {"x": 0, "y": 0}}, move_costs=5), "today's layout"),
        (
            InRows(),
            along_an_aisle(points={"1": {"in": [0, 0.5], "out": [1, 0.5]}}),
            "along which all can stand",
        ),
    ],
)
def test_a_sketch_is_left_out_where_it_cannot_help(part, problem, words):
    assert words in part.refusal(FreeCoordinates(problem))
