"""Trips that can be driven: the ways themselves, and the gaps in the model that a search once found."""

import itertools
import math

import numpy as np
import pytest
from hypothesis import given, settings

import raster
from floorshift import HallProblem, InputError, RulesError
from hall_oracle import point, random_hall
from oracle import seeds
from plants import rectangle

MILLIMETRE = 0.001
WALL = {"x": 9, "y": 0, "width": 2, "height": 7}


def two(floor, one=(2, 1), other=(14, 1), **keys):
    """The cost and the broken rules when a load goes from one machine of 2 × 2 to another."""
    problem = HallProblem(
        departments=["Saw", "Mill"],
        flows=[[0, 1], [0, 0]],
        sizes={"Saw": [2, 2], "Mill": [2, 2]},
        floor={"width": 20, "height": 10} | floor,
        **keys,
    )
    pricing = problem.price([[rectangle("Saw", *one, 2, 2), rectangle("Mill", *other, 2, 2)]])
    return pricing.cost, [words.split(":")[0] for words in pricing.broken]


@pytest.mark.parametrize(
    ("floor", "length"),
    [
        ({}, 5 + 12 + 5),
        ({"metric": "euclidean"}, math.hypot(6, 5) + 2 + math.hypot(4, 5)),
        ({"metric": "paths", "path_width": 2}, 6 + 12 + 6),
        ({"obstacles": [WALL | {"passable": True}]}, 12),
        ({"obstacles": [WALL | {"passable": True}], "metric": "paths", "path_width": 2}, 12),
    ],
)
def test_a_trip_goes_round_a_wall_unless_it_is_passable(floor, length):
    assert two({"obstacles": [WALL]} | floor) == (pytest.approx(length, abs=1e-12), [])


@pytest.mark.parametrize("metric", ["rectilinear", "euclidean"])
@pytest.mark.parametrize("corner", [9, 11])
def test_no_trip_passes_between_two_obstacles_that_touch_and_it_is_then_priced_direct(metric, corner):
    closing = {"x": corner, "y": 7, "width": 2, "height": 3}
    assert two({"obstacles": [WALL, closing], "metric": metric}) == (12, ["access"])


def test_a_vehicle_needs_its_whole_width():
    floor = {"obstacles": [WALL], "metric": "paths"}
    assert two(floor | {"path_width": 3}) == (6.5 + 12 + 6.5, [])
    assert two(floor | {"path_width": 3.01}) == (12, ["access"])


def test_the_leg_to_an_aisle_does_not_go_through_a_wall():
    aisles = [{"from": [8, 0], "to": [8, 9]}, {"from": [0, 9], "to": [20, 9]}]
    assert two({"obstacles": [WALL], "aisles": aisles}, other=(11, 1)) == (7 + 9 + 7, [])


def test_a_machine_in_a_second_row_cannot_reach_the_aisle():
    floor = {"aisles": [{"from": [0, 9], "to": [20, 9], "width": 2}]}
    assert two(floor, one=(2, 1), other=(2, 6))[1] == ["access"]
    assert two(floor, one=(2, 1), other=(4, 6)) == (7 + 2 + 2, [])


def test_only_a_door_that_is_given_and_opens_on_to_no_aisle_leads_sideways():
    floor = {"aisles": [{"from": [0, 9], "to": [20, 9], "width": 2}]}
    assert two(floor, points={"Saw": {"out": [1, 0.5]}}) == (0.5 + 7 + 10.5 + 7, [])
    floor["aisles"] += [{"from": [19, 0], "to": [19, 9], "width": 2}]
    assert two(floor, other=(14, 5), points={"Saw": {"out": [1, 0.5]}}) == (15 + 4 + 4, [])


def test_a_machine_between_two_aisles_gains_nothing_by_standing_on_the_tie():
    aisles = [{"from": [0, y], "to": [20, y]} for y in (0, 10)] + [{"from": [20, 0], "to": [20, 10]}]
    costs = [two({"aisles": aisles}, (2, 4 + shift), (8, 7))[0] for shift in (-MILLIMETRE, 0, MILLIMETRE)]
    assert costs == pytest.approx([13 + MILLIMETRE, 13, 13 - MILLIMETRE])


@pytest.mark.parametrize("shift", [0, MILLIMETRE])
def test_no_leg_goes_the_wrong_way_up_a_one_way_aisle_beside_its_centre_line(shift):
    main = {"from": [0, 9], "to": [20, 9], "width": 2}
    for ends, broken in ((([3, 3], [3, 9]), []), (([3, 9], [3, 3]), ["access"])):
        spur = dict(zip(("from", "to"), ends, strict=True)) | {"width": 2, "one_way": True}
        assert two({"aisles": [main, spur]}, one=(2 + shift, 1))[1] == broken


def test_apart_is_between_the_nearest_edges():
    rule = [{"departments": ["Saw", "Mill"], "distance": 5}]
    assert two({}, other=(7, 7), apart=rule)[1] == []
    assert two({}, other=(8.9, 1), apart=rule)[1] == ["apart"]


def test_an_overlap_of_a_centimetre_does_not_pass_on_a_vast_floor():
    assert two({"width": 5000}, other=(3.99, 1))[1] == ["overlap"]


def test_paths_need_a_width():
    with pytest.raises(InputError, match=r'Give "floor\.path_width"'):
        two({"metric": "paths"})


def test_a_gate_that_no_vehicle_fits_at_is_refused_before_any_search():
    floor = {"width": 20, "height": 10, "metric": "paths", "path_width": 2}
    problem = HallProblem(
        flows=[[0, 1], [0, 0]], sizes={"2": [2, 2]}, fixed={"1": {"x": 0, "y": 0}}, floor=floor
    )
    with pytest.raises(RulesError, match='no way leads to any door of "1"'):
        problem.check_rules()


def test_of_a_slab_of_machines_those_within_are_named_as_cut_off():
    layout = [rectangle(f"{x}{y}", 3 + 2 * x, 3 + 2 * y, 2, 2) for x in range(4) for y in range(3)]
    names = [entry["department"] for entry in layout]
    floor = {"width": 14, "height": 12, "metric": "paths", "path_width": 1}
    problem = HallProblem(departments=names, flows=np.zeros((12, 12)), areas=4, floor=floor)
    assert problem.unreachable(layout, 0) == ("11", "21")
    assert [words.split('"')[1] for words in problem.price([layout]).broken] == ["11", "21"]


@settings(max_examples=150)
@given(seeds)
def test_a_shift_of_a_millimetre_changes_each_trip_by_about_that_where_it_opens_or_closes_no_way(seed):
    """The offsets keep each gap from being just a vehicle's width, and each edge from being flush."""
    keys, plan = random_hall(seed, periods=1)
    floor = keys["floor"]
    floor["path_width"] = 0.83
    floor["obstacles"] = [one | {"x": one["x"] + 0.07, "y": one["y"] + 0.07} for one in floor["obstacles"]]
    floor["aisles"] = [
        {"from": np.add(one["from"], 0.31), "to": np.add(one["to"], 0.31)} for one in floor["aisles"]
    ]
    problem = HallProblem(**keys)
    (boxes,), (turns,) = problem.rectangles(plan), problem.turns(plan)
    boxes[:, :2] += 0.013 * (1 + np.arange(len(boxes)))[:, None]
    before = problem.trips(boxes, turns)
    for machine, axis, sign in itertools.product(np.flatnonzero(boxes[:, 2]), (0, 1), (-1, 1)):
        shifted = boxes.copy()
        shifted[machine, axis] += sign * MILLIMETRE
        # A way can go out of its course round each of the machine's sides, and back.
        assert problem.trips(shifted, turns) == pytest.approx(before, abs=4.001 * MILLIMETRE)


@settings(max_examples=100)
@given(seeds)
def test_the_ways_and_their_loads_add_up_to_the_handling_cost(seed):
    keys, plan = random_hall(seed)
    problem = HallProblem(**keys)
    ways, norm = problem.ways(plan[1], 1), 2 if problem.floor.metric == "euclidean" else 1
    driven = [way for way in ways if way.points]
    for way in driven:
        assert np.linalg.norm(np.diff(way.points, axis=0), norm, axis=1).sum() == pytest.approx(way.length)
    carried = sum(
        one.load * np.linalg.norm(np.subtract(one.start, one.end), norm)
        for one in problem.traffic(problem.ways(plan[1], 1))
    )
    assert carried == pytest.approx(sum(way.load * way.length for way in driven))
    if not problem.travel.is_direct:
        assert sum(way.load * way.length for way in ways) == pytest.approx(problem.price(plan).handling[1])


@settings(max_examples=40)
@given(seeds)
def test_a_way_over_the_free_floor_is_clear_and_has_the_fewest_turns_of_any_as_short(seed):
    keys, (layout,) = random_hall(seed, count=7, periods=1)
    keys["floor"] |= {"metric": "paths", "path_width": 1}
    problem, floor = HallProblem(**keys), raster.Paths(keys["floor"], layout)
    pairs = np.array([(0, other) for other in range(1, len(layout))])
    ways = problem.driven(problem.rectangles([layout])[0], problem.turns([layout])[0], pairs)

    def legs(at, end):
        place = point(keys, at, end)
        for node, length in floor.legs(at, *place, end in keys["points"].get(at["department"], ())):
            offset = np.abs(np.subtract(node, raster.fine(*place)))
            yield from (((node, axis), 100 * length) for axis in (0, 1) if offset[axis] == offset.max())

    def onward(state):
        node, axis = state
        straight_on = [(100, (after, axis)) for _, after in floor.onward(node) if after[axis] != node[axis]]
        return [*straight_on, (1, (node, 1 - axis))]

    far = raster.flood(legs(layout[0], "out"), onward)
    for way, goal in zip(ways, layout[1:], strict=True):
        best = min((far.get(state, math.inf) + leg for state, leg in legs(goal, "in")), default=math.inf)
        assert len(way) == (4 + best % 100 if best < math.inf else 0)
        for start, end in itertools.pairwise(way[1:-1]):
            (left, right), (top, bottom) = map(
                sorted, zip(raster.fine(*start), raster.fine(*end), strict=True)
            )
            assert left == right or top == bottom
            assert floor.free.issuperset(itertools.product(range(left, right + 1), range(top, bottom + 1)))


@pytest.mark.parametrize("floor", [{}, {"metric": "paths", "path_width": 0.5}])
@pytest.mark.parametrize("seed", range(3))
def test_among_many_columns_the_trips_that_are_made_are_as_long_as_a_full_search_finds(seed, floor):
    rng = np.random.default_rng(seed)
    columns = [{"x": x, "y": y, "width": 1.5, "height": 1} for x, y in rng.integers(0, 160, (250, 2)) / 2]
    flows = rng.random((30, 30)) < 0.2
    problem = HallProblem(
        flows=1 * flows, areas=4, floor={"width": 80, "height": 80, "obstacles": columns} | floor
    )
    boxes = np.hstack([rng.integers(0, 78, (30, 2)), np.full((30, 2), 2.0)])
    quick, full = (trips(boxes, np.zeros(30, int)) for trips in (problem.trips_made, problem.trips))
    assert quick[flows] == pytest.approx(full[flows])
    assert (np.isinf(quick) == np.isinf(full)).all()
    assert (quick < full - 0.1).any()
    distances = problem.price(problem.plan_of(boxes[None])).distances[0]
    assert distances[np.isfinite(full)] == pytest.approx(full[np.isfinite(full)])
