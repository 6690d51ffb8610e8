"""The routes that the kernel keeps up, against the formula, and what the search makes of them."""

import csv

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import floorshift
from floorshift.layout import HallProblem
from floorshift.layout.kernels import NOW, new_stream
from floorshift_plugins.hall.coordinates import steps
from floorshift_plugins.hall.coordinates.copies import relabelled
from floorshift_plugins.hall.coordinates.encoding import FreeCoordinates
from floorshift_plugins.hall.coordinates.evaluation import Evaluator
from floorshift_plugins.hall.coordinates.site import owners
from floorshift_plugins.hall.coordinates.stepper import Stepper
from halls import FEATURES, hall, on_storeys
from public_data import public

SEEDS, SOME = st.integers(0, 2**32), st.sets(st.sampled_from(FEATURES))
METRICS = {"paths", "aisles", "euclidean"}


def stepper_for(problem, seed):
    evaluator, rng = Evaluator(problem), np.random.default_rng(seed)
    return Stepper(evaluator, evaluator.priced(FreeCoordinates(problem).random(rng)), new_stream(rng))


def kept_and_true(stepper):
    """The length of each outward trip as the router has it, less its turns, and as the formula does."""
    site, journeys, problem = stepper.site, stepper.router.journeys[NOW], stepper.evaluator.problem
    spots, outward = stepper.position.spots[1:], site.trips["outward"]
    lengths = np.array(
        [problem.trips(*stepper.evaluator.standing(layout, t)) for t, layout in enumerate(spots)]
    )
    t, origin = np.divmod(owners(site), spots.shape[1])
    kept = np.where(journeys["stranded"], np.inf, journeys["length"])
    return kept[outward], lengths[t, origin, site.trips["other"]][outward]


def briefly(problem, generations=2, sweeps=300):
    recipe = {"extends": "hybrid", "initialisation": {"part": "annealed", "size": 3, "sweeps": sweeps}}
    return floorshift.solve(problem, recipe, generations=generations, seconds=1e6, islands=1, seed=1)


@settings(max_examples=60)
@given(SEEDS, SOME, st.sampled_from(["paths", "aisles", "wall"]), st.sampled_from([(8, 3), (40, 1)]))
def test_each_route_can_be_driven_after_any_steps_and_is_a_shortest_when_sought_afresh(
    seed, has, metric, size
):
    problem = hall(seed, has - METRICS | {metric}, *size)
    problem = on_storeys(problem, seed) if seed % 3 == 1 else problem
    # The search passes over some ways along one-way aisles, which would not survive a small shift.
    is_exact = metric != "aisles" or seed % 2
    if is_exact:
        two_way = [aisle | {"one_way": False} for aisle in problem.floor.aisles]
        problem = problem.replace(floor=problem.floor.as_dict() | {"aisles": two_way})
    stepper = stepper_for(problem, seed)
    stepper.position.route_prices["turn"] = 0
    stepper.stand(stepper.here())
    for temperature in (3, 0.1):
        stepper.go(1500, temperature * stepper.cost_scale)
        kept, true = kept_and_true(stepper)
        assert not is_exact or (np.isinf(kept) == np.isinf(true)).all()
        assert (kept >= true - 0.01).all()
        # Only over the free floor may a trip not yet have heard of a short cut.
        assert metric == "paths" or not is_exact or kept == pytest.approx(true, rel=2e-3, abs=0.01)
    stepper.stand(stepper.here())
    kept, true = kept_and_true(stepper)
    assert not is_exact or kept == pytest.approx(true, rel=2e-3, abs=0.01)


@settings(max_examples=40)
@given(SEEDS, SOME, st.sampled_from(["paths", "aisles"]))
def test_a_layout_in_which_the_router_finds_nobody_cut_off_keeps_the_rule_access(seed, has, metric):
    problem = hall(seed, has - METRICS | {metric}, 12, 1)
    problem = on_storeys(problem, seed) if seed % 3 == 1 else problem
    if metric == "paths":
        problem = problem.replace(floor=problem.floor.as_dict() | {"path_width": 1.9})
    stepper = stepper_for(problem, seed)
    for _ in range(10):
        stepper.go(200, 30 * stepper.cost_scale)
        tally = stepper.router.tallies[NOW, 0]
        lengths = problem.trips(*stepper.evaluator.standing(stepper.position.spots[1], 0))
        assert tally["cut_off"] or not (np.isinf(lengths) & np.isinf(lengths.T)).any()
        assert tally["stranded"] >= np.isinf(kept_and_true(stepper)[1]).sum()


def test_one_step_takes_a_machine_from_one_end_of_a_full_row_to_the_other():
    widths, names = [2, 3, 4, 5, 6], list("abcde")
    flows = np.zeros((5, 5))
    flows[0, 4], flows[[1, 2, 3], [2, 3, 4]] = 1, 100
    sizes = {name: [width, 2] for name, width in zip(names, widths, strict=True)}
    problem = HallProblem(departments=names, flows=flows, sizes=sizes, floor={"width": 20, "height": 2})
    evaluator = Evaluator(problem)
    row = np.array([[x, 0, width, 2, 0] for x, width in zip([0, 2, 5, 9, 14], widths, strict=True)], float)
    stepper = Stepper(evaluator, evaluator.priced(row), new_stream(np.random.default_rng(0)))
    stepper.go(0, 0, 0, 1e10)
    stepper.run(100, 0, np.zeros(1, np.int32), {steps.INSERT: 1})
    assert stepper.fields[0, :, 0].tolist() == [18, 0, 3, 7, 12]


@pytest.mark.parametrize("name", ["wall", "wall-aisles", "two-aisles", "second-row", "lines", "apart"])
def test_a_small_shop_ends_legal_and_no_dearer_than_its_reference(name):
    with public("shops/reference.csv").open() as file:
        reference = next(float(row["reference"]) for row in csv.DictReader(file) if row["instance"] == name)
    result = briefly(floorshift.read(public(f"shops/{name}.json")))
    assert result.cost <= reference * (1 + 1e-9)


def test_machines_between_two_docks_leave_a_way_to_each_and_from_dock_to_dock():
    names = ["In", *(f"m{i}" for i in range(12)), "Out"]
    problem = HallProblem(
        departments=names,
        flows=np.eye(14, k=1) * 10,
        sizes=dict.fromkeys(names[1:-1], (4, 3)),
        fixed={"In": {"x": 0, "y": 7}, "Out": {"x": 22, "y": 7}},
        floor={"width": 22, "height": 14, "metric": "paths", "path_width": 2},
    )
    (layout,) = briefly(problem).plan
    assert np.isfinite(problem.trips(problem.rectangles([layout])[0], problem.turns([layout])[0])).all()


def test_nobody_is_put_in_a_room_that_has_no_door():
    walls = [{"x": 5, "y": 0, "width": 0.2, "height": 10}]
    sizes = {"2": [2, 2], "3": [2, 2]}
    problem = HallProblem(
        flows=[[0, 1, 0], [0, 0, 0], [0, 0, 0]],
        sizes=sizes,
        fixed={"1": {"x": 0, "y": 5}},
        floor={"width": 40, "height": 10, "obstacles": walls},
    )
    assert (problem.rectangles(briefly(problem).plan)[0, :, 0] < 5).all()


def test_copies_are_paired_into_lines_from_an_empty_floor():
    names = [f"{kind}{line}" for kind in "abc" for line in range(3)]
    problem = HallProblem(
        departments=names,
        flows=np.kron(np.eye(3, k=1), np.ones((3, 3))),
        copies={kind: [name for name in names if name[0] == kind] for kind in "abc"},
        sizes=dict.fromkeys(names, (2, 2)),
        floor={"width": 20, "height": 20, "metric": "paths", "path_width": 1},
    )
    # Six pairs carry 3 each, and none can be nearer than face to face across a path.
    assert briefly(problem).cost == pytest.approx(6 * 3 * (1 + 1 + 1))


def test_the_periods_part_from_one_layout_where_that_pays():
    flows = np.zeros((2, 4, 4))
    flows[0, 0, 2] = flows[1, 1, 2] = flows[:, 0, 3] = 100
    problem = HallProblem(
        flows=flows,
        sizes={"3": [2, 2], "4": [2, 2]},
        fixed={"1": {"x": 0, "y": 5}, "2": {"x": 40, "y": 5}},
        floor={"width": 40, "height": 10, "metric": "paths", "path_width": 1},
        move_costs=50,
    )
    result = briefly(problem)
    assert "3" in [move.department for move in result.pricing.moves]
    assert result.cost < 100 * 4 * 3


def test_copies_that_stand_in_each_others_places_are_not_moved():
    today = {name: {"x": 3 * k, "y": 0} for k, name in enumerate("abc")}
    problem = HallProblem(
        departments=list("abc"),
        flows=[[0, 0, 5], [0, 0, 5], [0, 0, 0]],
        copies={"lathe": ["a", "b"]},
        sizes=dict.fromkeys("abc", (2, 2)),
        current=today,
        move_costs=100,
        floor={"width": 10, "height": 2},
    )
    evaluator = Evaluator(problem)
    crossed = evaluator.priced(np.array([[x, 0, 2, 2, 0] for x in (3, 0, 6)], float))
    assert (crossed.cost, relabelled(evaluator, crossed).cost) == (45 + 200, 45)


def test_no_saving_rests_on_two_doors_being_exactly_opposite_across_a_one_way_aisle():
    corners = [[6, 6], [6, 24], [54, 24], [54, 6]]
    ring = [
        {"from": a, "to": b, "width": 3, "one_way": True}
        for a, b in zip(corners, corners[1:] + corners[:1], strict=True)
    ]
    problem = HallProblem(
        flows=[[0, 100], [0, 0]],
        sizes={"1": [4, 3], "2": [4, 3]},
        points={name: {"in": [0.5, 1], "out": [0.5, 1]} for name in "12"},
        floor={"width": 60, "height": 30, "aisles": ring},
    )
    result = briefly(problem)
    (boxes,), (turns,) = problem.rectangles(result.plan), problem.turns(result.plan)
    assert result.cost < 100 * 3.5
    for shift in np.array([[1, 0, 0, 0], [0, 1, 0, 0]]) * np.array([-0.01, 0.01])[:, None, None]:
        for one in shift:
            shifted = np.array([boxes[0] + one, boxes[1]])
            assert 100 * problem.trips(shifted, turns)[0, 1] == pytest.approx(result.cost, abs=1.01)


def test_a_cooling_with_far_too_few_steps_ends_legal_without_being_settled():
    problem = floorshift.generate(40, 1, machines=True).replace(current=None)
    encoding = FreeCoordinates(problem)
    run = floorshift.Run(problem, encoding, np.random.default_rng(0))
    walk = encoding.walk(start := encoding.random(run.rng), run.rng)
    scale = stepper_for(problem, 0).cost_scale
    walk.cool(scale, 0.3 * scale, 5 * walk.sweep, run, settle=False)
    assert encoding.cost(walk.plan) < 0.8 * encoding.cost(start) < encoding.ceiling


def test_machines_among_columns_that_are_out_of_line_end_legal_and_close_together():
    rng = np.random.default_rng(0)
    columns = [{"x": x, "y": y, "width": 0.4, "height": 0.4} for x, y in rng.uniform(0, 59, (120, 2))]
    problem = HallProblem(
        flows=np.eye(8, k=1),
        sizes=dict.fromkeys("12345678", (3, 3)),
        floor={"width": 60, "height": 60, "obstacles": columns},
    )
    assert Evaluator(problem).site.grid.across > 1
    assert briefly(problem).cost < 7 * 3 * 1.2
