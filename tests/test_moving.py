"""Carrying out `move_order` never finds a place taken, and parks few."""

import itertools
import runpy
from pathlib import Path

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from floorshift.layout import Grid, HallProblem, Problem
from floorshift.result import Result
from plants import hall_result, workshop

SingleRow = runpy.run_path(str(Path(__file__).parents[1] / "examples" / "single_row.py"))["SingleRow"]
PERIODS = 3


def names_and_flows(count):
    return [f"M{number}" for number in range(count)], np.ones((PERIODS, count, count))


def on_cells(rng, count):
    """A problem, a plan, and the squares that each department covers today and in each period."""
    (names, flows), grid = names_and_flows(count), Grid(3, count // 3 + 1)
    layouts = [
        list(rng.permutation(names + [""] * (len(grid.locations) - count))) for _ in range(PERIODS + 1)
    ]
    covers = [{name: {at} for name, at in zip(one, grid.locations, strict=True) if name} for one in layouts]
    covers[0] = {name: at for name, at in covers[0].items() if rng.random() < 0.8}
    current = {name: min(at) for name, at in covers[0].items()}
    return Problem(departments=names, flows=flows, floor=grid, current=current), layouts[1:], covers


def in_a_row(rng, count):
    names, flows = names_and_flows(count)
    lengths = dict(zip(names, rng.integers(1, 5, count).tolist(), strict=True))
    plan, covers = [rng.permutation(names).tolist() for _ in range(PERIODS)], [{}]
    for layout in plan:
        ends = itertools.accumulate(lengths[name] for name in layout)
        covers.append(
            {name: {*range(end - lengths[name], end)} for name, end in zip(layout, ends, strict=True)}
        )
    return SingleRow(departments=names, flows=flows, lengths=[*lengths.values()]), plan, covers


def in_a_hall(rng, count, storeys=()):
    """Machines of 1 or 2 by 1 to 3, dropped at random. Some close, and some open."""
    names, flows = names_and_flows(count)
    side = 3 + int(np.sqrt(6 * count / (len(storeys) or 1)))
    sizes = {name: [int(rng.integers(1, 3)), int(rng.integers(1, 4))] for name in names}
    present = rng.random((PERIODS + 1, count)) < 0.85
    present[1:, 0] = present[-1] = True
    layouts, covers = [], []
    for there in present:
        layouts.append([])
        covers.append({})
        for name in itertools.compress(names, there):
            while name not in covers[-1]:
                turn = int(rng.choice([0, 90]))
                width, height = sizes[name][:: -1 if turn else 1]
                x, y = (int(rng.integers(side - length + 1)) for length in (width, height))
                storey = {"storey": str(rng.choice(storeys))} if storeys else {}
                squares = {(*storey.values(), x + i, y + j) for i, j in np.ndindex(width, height)}
                if not any(squares & other for other in covers[-1].values()):
                    covers[-1][name] = squares
                    at = {"x": x, "y": y, "width": width, "height": height, "turn": turn} | storey
                    layouts[-1].append({"department": name} | at)
    floor = {"width": side + 1, "height": side}
    lift = {"x": side, "y": 0, "width": 1, "height": 1, "distance": 5}
    problem = HallProblem(
        departments=names,
        flows=flows,
        floor=floor | ({"storeys": storeys, "lifts": [lift]} if storeys else {}),
        sizes=sizes,
        areas=present[1:] * np.prod([*sizes.values()], axis=1),
        current={
            one["department"]: {k: v for k, v in one.items() if k != "department"} for one in layouts[0]
        },
    )
    return problem, layouts[1:], covers


def on_storeys(rng, count):
    return in_a_hall(rng, count, ["Ground", "First", "Second"])


def carried_out(result, covers):
    """How many are parked in each period."""
    standing, parked = dict(covers[0]), []
    written = result.as_dict()
    for period, after in enumerate(covers[1:]):
        order = written["move_order"][period]
        assert {*order} == {move.department for move in result.pricing.moves if move.period == period}
        for name in written["closes"][period]:
            del standing[name]
        for at, name in enumerate(steps := order + written["opens"][period]):
            standing.pop(name, None)
            if name not in steps[at + 1 :]:
                assert not any(after[name] & other for other in standing.values())
                standing[name] = after[name]
        assert standing == after or not (period or covers[0])
        standing = dict(after)
        parked.append(len(order) - len({*order}))
    return parked


def fewest_parked(before, after):
    """By trying every set."""
    movers = [name for name in after if before.get(name, after[name]) != after[name]]
    for count in range(len(movers)):
        for parked in itertools.combinations(movers, count):
            left = {*movers} - {*parked}
            while free := {a for a in left if not any(after[a] & before[b] for b in left - {a})}:
                left -= free
            if not left:
                return count
    return 0


KINDS = [on_cells, in_a_row, in_a_hall, on_storeys]


@pytest.mark.parametrize("kind", KINDS)
@settings(max_examples=25)
@given(seed=st.integers(0, 2**32), count=st.integers(1, 30))
def test_no_place_is_ever_taken(kind, seed, count):
    problem, plan, covers = kind(np.random.default_rng(seed), count)
    carried_out(Result(problem=problem, plan=plan), covers)


@pytest.mark.parametrize("kind", KINDS)
def test_no_more_are_parked_than_must_be(kind):
    for seed in range(8):
        problem, plan, covers = kind(np.random.default_rng(seed), 9)
        least = list(itertools.starmap(fewest_parked, itertools.pairwise(covers)))
        assert carried_out(Result(problem=problem, plan=plan), covers) == least


def test_three_that_wait_for_each_other_park_one():
    result = Result(problem=workshop(), plan=[["Paint", "Saw", "Weld"]] * 2)
    first, second = result.move_order
    assert (len(first), first[0] == first[-1], second) == (4, True, [])


def test_what_closes_is_cleared_first_and_what_opens_is_set_up_last():
    result = hall_result(current={"Paint": {"x": 0, "y": 0, "width": 6, "height": 3}})
    assert (result.closes, result.opens) == ([["Paint"], []], [["Saw", "Weld"], ["Paint"]])
    assert [step.words for step in result.steps[0]] == ["clear away Paint", "set up Saw", "set up Weld"]
