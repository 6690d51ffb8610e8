"""Bays with everything else that an open floor can have, against the formula and plans worked out by hand."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import floorshift
from floorshift.layout import HallProblem, PlanEncoding
from floorshift_plugins.hall.bays.stacked.encoding import StackedBays
from halls import FEATURES, hall, some_features
from oracle import seeds

CHAIN = [[0, 1, 0], [0, 0, 1], [0, 0, 0]]


def in_bays(problem, most):
    return problem.replace(floor=problem.floor.as_dict() | {"max_bays": most})


def briefly(problem, recipe="auto"):
    few = {"initialisation": {"part": "annealed", "size": 2, "sweeps": 200}}
    recipe = {"extends": recipe} | few if recipe == "auto" else recipe
    return floorshift.solve(problem, recipe, generations=2, islands=1, seed=1)


@settings(max_examples=30)
@given(seeds, st.integers(2, 6))
def test_a_walk_keeps_the_formulas_cost_and_is_over_the_ceiling_if_it_is_illegal(seed, most):
    problem, rng = in_bays(hall(seed, some_features(seed), 6), most), np.random.default_rng(seed)
    encoding = StackedBays(problem)
    walk = encoding.walk(rng.permuted(encoding.random(rng), axis=1), rng)
    for temperature in (1e4, 100, 1):
        walk.anneal(600, temperature)
        genome, pricing = walk.plan, problem.price(encoding.decode(walk.plan))
        assert encoding.fault(genome) is None
        assert (encoding.canonical(genome) == genome).all()
        assert walk.cost == pytest.approx(pricing.cost)
        assert not any(words.startswith("max_bays") for words in pricing.broken)
        if pricing.broken:
            assert encoding.cost(genome) > encoding.ceiling
        else:
            assert encoding.cost(genome) == pytest.approx(pricing.cost)
            assert PlanEncoding.cost(encoding, genome) == pytest.approx(pricing.cost)


def test_max_bays_combines_with_every_key_of_the_floor():
    result = briefly(in_bays(hall(1, {*FEATURES} - {"current"}), 5))
    assert (result.recipe["encoding"]["part"], result.pricing.broken) == ("stacked-bays", ())


def test_machines_in_one_bay_lie_flat_and_just_clear_of_each_other():
    sizes = {"1": [4, 1], "2": [1, 3], "3": [2, 2]}
    floor = {"width": 9, "height": 9, "max_bays": 1}
    problem = HallProblem(flows=CHAIN, floor=floor, sizes=sizes, clearance=[0.5, 0, 1])
    assert briefly(problem).cost == pytest.approx((0.5 + 0.5 + 0.5) + (0.5 + 1 + 1))


def test_areas_fill_an_l_shaped_building_on_both_sides_of_an_aisle():
    floor = {
        "width": 9,
        "height": 6,
        "max_bays": 2,
        "obstacles": [{"x": 5, "y": 3, "width": 4, "height": 3}],
        "aisles": [{"from": [4, 0], "to": [4, 6], "width": 2}],
    }
    problem = HallProblem(flows=CHAIN, floor=floor, areas=[9, 9, 12], max_aspect=1.5)
    expected = [(0, 3, 3, 3), (0, 0, 3, 3), (5, 0, 4, 3)]
    assert problem.rectangles(briefly(problem).plan)[0] == pytest.approx(np.array(expected))


def test_a_plan_with_no_gaps_is_read_back_with_its_turns():
    problem = in_bays(hall(4, {"points", "areas", "absent", "gate"}, 4), 3)
    encoding = StackedBays(problem)
    layouts = encoding.all_layouts()
    assert len(np.unique(layouts, axis=0)) == encoding.layout_count
    for genome in np.random.default_rng(0).choice(layouts, (20, 3)):
        assert encoding.decode(encoding.encode(plan := encoding.decode(genome))) == plan


@pytest.mark.parametrize("recipe", ["exact", "cvga", "nlga"])
def test_the_recipes_that_need_permutations_take_a_table_of_widths_and_lengths(tmp_path, recipe):
    """They did in the first release, which kept only the areas."""
    (sizes := tmp_path / "departments.csv").write_text(
        "Department,Width,Length\nSaw,4,2\nMill,3,3\nOven,5,2\n"
    )
    (flows := tmp_path / "flows.csv").write_text("From,To,Flow\nSaw,Mill,5\nMill,Oven,5\n")
    problem = floorshift.read(sizes, flows, floor_size="12x8")
    assert (len(problem.sizes), briefly(problem, recipe).cost) == (3, 5 * 2.5 + 5 * 2.5)
