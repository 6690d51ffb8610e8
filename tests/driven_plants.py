"""Small plants whose ways and pairings can be worked out by hand."""

import numpy as np

from floorshift.layout import Grid, HallProblem, Problem
from floorshift.result import Result
from plants import rectangle

WALL = {"x": 6, "y": 0, "width": 1, "height": 6, "name": "Wall"}
DRAIN = {"x": 9, "y": 6, "width": 2, "height": 2, "name": "Drain", "passable": True}


def walled_result(**floor):
    """The saw's 10 loads go round a wall, by (1, 7) and (13, 7), to the mill. Today a crate shuts the gap."""
    flows = np.zeros((2, 3, 3))
    flows[:, 0, 1] = 10, 30
    problem = HallProblem(
        departments=["Saw", "Mill", "Crate"],
        periods=["2027", "2028"],
        flows=flows,
        floor={"width": 20, "height": 10, "metric": "paths", "path_width": 2, "obstacles": [WALL, DRAIN]}
        | floor,
        sizes={"Saw": [2, 2], "Mill": [2, 2], "Crate": [2, 4]},
        fixed={"Saw": {"x": 0, "y": 0}},
        current={"Mill": {"x": 12, "y": 0}, "Crate": {"x": 6, "y": 6}},
        move_costs=5,
    )
    layout = [rectangle("Saw", 0, 0, 2, 2), rectangle("Mill", 12, 0, 2, 2), rectangle("Crate", 18, 6, 2, 4)]
    return Result(problem=problem, plan=problem.held([one | {"turn": 0} for one in layout]))


def copies_result():
    """Two saws send 40 to two mills, each to the one below it. The mills have changed places since today."""
    names = ["Saw 1", "Saw 2", "Mill 1", "Mill 2"]
    flows = np.zeros((2, 4, 4))
    flows[0, :2, 2:], flows[1, :2, 2:] = 10, 15
    problem = Problem(
        departments=names,
        periods=["2027", "2028"],
        flows=flows,
        floor=Grid(2, 2),
        copies={"Saw": names[:2], "Mill": names[2:]},
        current=dict(zip(names, ["A1", "B1", "A2", "B2"], strict=True)),
    )
    return Result(problem=problem, plan=problem.held(["Saw 1", "Saw 2", "Mill 2", "Mill 1"]))
