"""The search on several storeys, against integer programming."""

from itertools import combinations

import highspy
import numpy as np
import pytest

import floorshift
from floorshift import HallProblem
from floorshift.layout.kernels import new_stream
from floorshift_plugins.hall.coordinates.evaluation import Evaluator
from floorshift_plugins.hall.coordinates.stepper import Stepper
from halls import hall, on_storeys, some_features
from public_data import public

WIDTH, HEIGHT, BIG = 17, 7, 100
LIFT = {"x": 15, "y": 2, "width": 2, "height": 2, "distance": 8}
DOOR = 0, 3


def briefly(problem):
    recipe = {"extends": "hybrid", "initialisation": {"part": "annealed", "size": 6, "sweeps": 300}}
    return floorshift.solve(problem, recipe, generations=6, seconds=1e6, islands=1, seed=1)


def optimum(sizes, flows):
    """The least cost on two storeys with one lift. The last department is a door on the ground floor."""
    model = highspy.Highs()
    model.silent()

    def distance(one, other):
        lengths = model.addVariables(2)
        for length, here, there in zip(lengths, one, other, strict=True):
            model.addConstrs(length >= here - there, length >= there - here)
        return lengths[0] + lengths[1]

    def keep_apart(one, other, excuse):
        sides = model.addBinaries(4)
        model.addConstr(sum(sides) >= 1)
        for side, (first, second, axis) in zip(
            sides, [(a, b, axis) for a, b in ((one, other), (other, one)) for axis in (0, 1)], strict=True
        ):
            model.addConstr(first[axis] + first[axis + 2] <= second[axis] + BIG * (1 - side + excuse))

    boxes, upstairs = [], model.addBinaries(len(flows))
    model.addConstr(upstairs[-1] == 0)
    for width, height in sizes:
        x, y, turned = model.addVariable(), model.addVariable(), model.addBinary()
        boxes.append((x, y, width + (height - width) * turned, height + (width - height) * turned))
        model.addConstrs(x + boxes[-1][2] <= WIDTH, y + boxes[-1][3] <= HEIGHT)
        keep_apart(boxes[-1], [LIFT[side] for side in ("x", "y", "width", "height")], 0)
    centres = [(x + 0.5 * width, y + 0.5 * height) for x, y, width, height in boxes] + [DOOR]
    to_lift = [distance(centre, (LIFT["x"] + 1, LIFT["y"] + 1)) for centre in centres]
    cost = 0
    for i, j in combinations(range(len(flows)), 2):
        differ, one, other = model.addBinary(), upstairs[i], upstairs[j]
        model.addConstrs(differ >= one - other, differ >= other - one)
        model.addConstrs(differ <= one + other, differ <= 2 - one - other)
        if j < len(sizes):
            keep_apart(boxes[i], boxes[j], differ)
        if flow := float(flows[i, j] + flows[j, i]):
            trip = model.addVariable()
            model.addConstr(trip >= distance(centres[i], centres[j]))
            model.addConstr(trip >= to_lift[i] + LIFT["distance"] + to_lift[j] - BIG * (1 - differ))
            cost += flow * trip
    model.minimize(cost)
    return model.getObjectiveValue()


@pytest.mark.parametrize("seed", [0, *(pytest.param(n, marks=pytest.mark.thorough) for n in range(1, 8))])
def test_rooms_that_need_both_storeys_end_at_the_optimum(seed):
    rng = np.random.default_rng(seed)
    sizes = rng.integers([4, 4], [7, 6], (5, 2)).tolist()
    flows = rng.integers(1, 40, (6, 6)) * (rng.random((6, 6)) < 0.3) * (1 - np.eye(6))
    problem = HallProblem(
        flows=flows,
        sizes=dict(zip("12345", sizes, strict=True)),
        fixed={"6": {"x": DOOR[0], "y": DOOR[1]}},
        floor={"width": WIDTH, "height": HEIGHT, "storeys": ["Ground", "First"], "lifts": [LIFT]},
    )
    result = briefly(problem)
    assert {one["storey"] for one in result.plan[0]} == {"Ground", "First"}
    assert result.cost == pytest.approx(optimum(sizes, flows), rel=1e-4)


@pytest.mark.parametrize(
    "seed", [*range(3), *(pytest.param(n, marks=pytest.mark.thorough) for n in range(3, 20))]
)
def test_a_plan_with_any_features_keeps_every_rule_and_is_no_dearer_than_today(seed):
    problem = on_storeys(hall(seed, some_features(seed) - {"changing"} | {"current"}, periods=2), seed)
    assert briefly(problem).cost <= problem.price(problem.today_held()).cost


def test_partners_that_are_too_close_to_part_come_down_together():
    flows = 100 * np.eye(5, k=1)
    flows[3, 4] = 1
    problem = HallProblem(
        flows=flows,
        sizes=dict.fromkeys("1234", (2, 2)),
        fixed={"5": {"x": DOOR[0], "y": DOOR[1]}},
        floor={"width": WIDTH, "height": HEIGHT, "storeys": ["Ground", "First"], "lifts": [LIFT]},
    )
    upstairs = [{"department": name, "x": 2 * int(name), "y": 0, "storey": "First"} for name in "1234"]
    evaluator = Evaluator(problem)
    plan = evaluator.priced(np.dstack([problem.rectangles([upstairs]), problem.turns([upstairs])]))
    stepper = Stepper(evaluator, plan, new_stream(np.random.default_rng(0)))
    stepper.go(2000, 0, 0, 1e10)
    assert stepper.fields[0, :, 1].max() < HEIGHT


def test_the_public_floor_ends_below_its_reference():
    assert briefly(floorshift.read(public("shops/storeys.json"))).cost < 5406.5
