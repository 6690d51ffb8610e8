"""A problem that is written as tables prices every plan as it did."""

from pathlib import Path

import numpy as np
import pytest

import floorshift
from floorshift.files.reading import from_bytes
from floorshift.files.template import write_template
from floorshift.files.writing.problem_book import problem_book
from floorshift.layout import HallProblem, InputError, Problem

EXAMPLES = Path(__file__).parents[3] / "examples" / "plant"
FLOWS = {
    "departments": ["Saw", "007", "Idle"],
    "flows": [[[0, 0, 0], [4, 0, 0], [0, 0, 0]], np.zeros((3, 3))],
}
AISLE = {"from": [0, 10], "to": [30, 10], "width": 3}
PROBLEMS = {
    "cells": lambda: floorshift.read(EXAMPLES / "plant.xlsx", max_moves=3),
    "areas": lambda: floorshift.read(EXAMPLES / "unequal.xlsx"),
    "aisles": lambda: floorshift.generate(12, 2, aisles=True),
    "paths, walls and copies": lambda: floorshift.generate(12, 2, walls=True, copies=True),
    "shop": lambda: floorshift.read(EXAMPLES / "shop.xlsx"),
    "distances": lambda: Problem(
        **FLOWS,
        locations=["North", "Mid", "South"],
        distances=[[0, 1, 2], [1, 0, 1], [3, 1, 0]],
        placement_costs=[[1, 2, 3], [0, 0, 9], [0, 0, 0]],
        move_costs=[[1, 2, 3], [4, 5, 6]],
        budgets=[None, 5],
        current={"Saw": "South", "007": "North", "Idle": "Mid"},
    ),
}


def written_and_read(problem, folder):
    (folder / "out.xlsx").write_bytes(problem_book(problem, "out.xlsx"))
    return floorshift.read(folder / "out.xlsx")


@pytest.mark.parametrize("name", PROBLEMS)
def test_todays_layout_costs_and_breaks_the_same(name, tmp_path):
    problem = PROBLEMS[name]()
    back, plan = written_and_read(problem, tmp_path), problem.held(problem.current_layout)
    assert (back.periods, sorted(back.departments), back.rules) == (
        problem.periods,
        sorted(problem.departments),
        problem.rules,
    )
    assert back.price(plan).cost == pytest.approx(problem.price(plan).cost)
    assert len(back.price(plan).broken) == len(problem.price(plan).broken)


@pytest.mark.parametrize(
    "floor",
    [
        {},
        {"metric": "euclidean"},
        {"path_width": 1.25},
        {"metric": "paths", "path_width": 1.25},
        {"aisles": [AISLE]},
        {"aisles": [AISLE], "path_width": 1.25},
        {"aisles": [AISLE], "metric": "rectilinear"},
        {"aisles": [AISLE], "metric": "paths", "path_width": 1.25},
    ],
)
def test_the_keys_of_trips_come_back(floor, tmp_path):
    pit, wall = ({"x": x, "y": 1, "width": 1, "height": 2} for x in (10, 15))
    problem = HallProblem(
        departments=["Saw", "Old", "New"],
        flows=[[0, 3, 3], [0, 0, 0], [0, 0, 0]],
        floor={"width": 30, "height": 20, "obstacles": [pit | {"passable": True}, wall]} | floor,
        sizes={"Saw": [4, 2], "Old": [3, 2], "New": [3, 2]},
        points={"Saw": {"out": [1, 0.5]}, "Old": {"in": [0.5, 0.5]}},
        copies={"Lathe": ["Old", "New"]},
    )
    back = written_and_read(problem, tmp_path)
    assert (back.floor, back.points, back.copies) == (problem.floor, problem.points, problem.copies)


@pytest.mark.parametrize("unequal", [False, True])
def test_copies_come_back_on_other_floors(unequal, tmp_path):
    problem = floorshift.generate(9, 2, copies=True, unequal=unequal)
    assert written_and_read(problem, tmp_path).copies == problem.copies != {}


def test_the_template_of_machines_comes_back_whole(tmp_path):
    write_template(tmp_path / "mine.xlsx", machines=True)
    problem = floorshift.read(tmp_path / "mine.xlsx")
    back = written_and_read(problem, tmp_path)
    for key in ("floor", "sizes", "upright", "allowed", "points", "apart"):
        assert getattr(back, key) == getattr(problem, key)
    assert (
        back.price(problem.held(problem.current_layout)).broken
        == problem.price(problem.held(problem.current_layout)).broken
    )


@pytest.mark.parametrize(
    "keys", [{"departments": ["Saw", "saw", "Total"]}, {"move_cost_table": np.ones((2, 3, 3, 3)) - np.eye(3)}]
)
def test_what_tables_cannot_say_is_refused(keys):
    with pytest.raises(InputError, match=r"tables cannot hold this problem: .* Write it as \.json"):
        problem_book(Problem(**FLOWS | keys, floor={"rows": 1, "columns": 3}), "out.xlsx")


def test_scenarios_their_risk_and_adjacency_are_read_back():
    forecasts = {"Base": {"flows": [[0, 2], [0, 0]], "weight": 3}, "High": {"flows": [[0, 6], [4, 0]]}}
    keys = {"departments": ["Saw", "Mill"], "floor": {"rows": 1, "columns": 3}, "scenarios": forecasts}
    keys |= {"risk": "regret", "adjacency": [{"departments": ["Saw", "Mill"], "cost": -7}]}
    problem = floorshift.Problem.from_dict(keys)
    found = from_bytes("p.xlsx", problem_book(problem, "p.xlsx"))
    assert found.fingerprint() == problem.fingerprint()
