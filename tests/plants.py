"""Small results whose costs can be worked out by hand, and large ones made at random."""

import numpy as np

from floorshift.layout import Grid, Hall, HallProblem, Problem
from floorshift.report.contents import Report
from floorshift.result import Result
from floorshift.solving.baselines import never_moving

AWKWARD = [
    "<script>alert(1)</script>",
    '=HYPERLINK("x","y")',
    "[bold red]$x^2$ \\frac{$[/]",
    "\x1b[31mred\x00\x07",
    'O\'Neil & "Sons", Ltd',
    "<r><t>x</t></r>",
    "007",
    "@塗装 Schweißen",
]


def workshop(**changes):
    """Three departments in a row. Saw feeds Weld in 2027, and Paint in 2028."""
    flows = np.zeros((2, 3, 3))
    flows[0, 0, 1], flows[0, 1, 2], flows[1, 0, 2], flows[1, 2, 1] = 100, 50, 120, 30
    return Problem(
        name="Workshop",
        departments=["Saw", "Weld", "Paint"],
        periods=["2027", "2028"],
        flows=flows,
        floor=Grid(1, 3),
        move_costs=10,
        current={"Saw": "A1", "Weld": "B1", "Paint": "C1"},
    ).replace(**changes)


def workshop_result(**changes):
    """Handling is 150 in each period, and one swap costs 20. Today's layout would cost 150 + 270."""
    return Result(
        problem=workshop(**changes),
        plan=[["Saw", "Weld", "Paint"], ["Saw", "Paint", "Weld"]],
        seed=7,
        seconds=0.5,
        generations=12,
        recipe={"mutation": {"part": "swap"}},
        trace=((0.01, 1, 420), (0.2, 9, 320)),
    )


def rectangle(department, x, y, width, height):
    return {"department": department, "x": x, "y": y, "width": width, "height": height}


def hall_result(**changes):
    """Two bays in a hall of 12 × 6. Paint opens in the second period, when Saw and Weld change ends."""
    flows = np.zeros((2, 3, 3))
    flows[:, 0, 1], flows[:, 1, 2] = 10, 4
    problem = HallProblem(
        departments=["Saw", "Weld", "Paint"],
        flows=flows,
        floor=Hall(12, 6),
        areas=[[24, 12, 0], [24, 12, 18]],
        move_costs=5,
    ).replace(**changes)
    plan = [
        [rectangle("Saw", 0, 0, 6, 4), rectangle("Weld", 0, 4, 6, 2)],
        [rectangle("Saw", 0, 2, 6, 4), rectangle("Weld", 0, 0, 6, 2), rectangle("Paint", 6, 0, 3, 6)],
    ]
    return Result(problem=problem, plan=plan)


def shuffled(names, floor, periods=2, **keys):
    """Random flows, and a plan in which a few departments move in each period."""
    rng = np.random.default_rng(0)
    shape = (periods, len(names), len(names))
    flows = rng.integers(1, 99, shape) * (rng.random(shape) < 3 / len(names))
    problem = Problem(departments=names, flows=flows, floor=floor, move_costs=5, **keys)
    layout = [*names, *[None] * (len(problem.locations) - len(names))]
    plan = [layout := [*layout[1:4], layout[0], *layout[4:]] for _ in range(periods)]
    return Result(problem=problem, plan=plan)


def awkward_result():
    """Names that HTML, XML, spreadsheets, rich, TeX or a terminal would take for instructions."""
    result = shuffled(AWKWARD, Grid(2, 4), name="</title><b>Works")
    problem = result.problem.replace(periods=["=1+1", "<i>Q2"])
    problem.notes = ('Skipped the sheet "<img src=x>\x1b".',)
    return Result(problem=problem, plan=result.plan)


def long_names(count):
    kinds = [
        "Press",
        "Final assembly and test line",
        "Hydraulic cylinder housings and valve blocks, night shift",
    ]
    kinds += ["WAREHOUSE_MEZZANINE_WEST_WING", "Oberflächenbehandlungsanlagensteuerung"]
    return [f"{kinds[number % len(kinds)]} {number + 1}" for number in range(count)]


def report_on(result, command=""):
    return Report(result, never_moving, command)


def decision_on(result):
    return report_on(result).decision


def shop_result(**changes):
    """A gate, a saw with points and an oven along a one-way loop. The store shrinks, and the saw turns."""
    corners = [[2, 5], [18, 5], [18, 11], [2, 11]]
    aisles = [{"from": corners[k - 1], "to": corners[k], "width": 2, "one_way": True} for k in range(4)]
    aisles[1]["name"] = "Main"
    flows = np.zeros((2, 4, 4))
    flows[:, 0, 1], flows[:, 1, 2], flows[:, 2, 3] = 30, 20, 10
    problem = HallProblem(
        name="Shop",
        departments=["Gate", "Saw", "Oven", "Store"],
        periods=["2027", "2028"],
        flows=flows,
        floor={"width": 24, "height": 13, "margin": 0.5, "aisles": aisles, "metric": "aisles"}
        | {"obstacles": [{"x": 20, "y": 0, "width": 4, "height": 4, "name": "Office"}]},
        sizes={"Saw": [4, 2], "Oven": [3, 2]},
        areas={"Store": [18, 12]},
        clearance={"Saw": 1},
        points={"Saw": {"in": [0, 1], "out": [1, 0.5]}},
        fixed={"Gate": {"x": 0, "y": 5}},
        allowed={"Oven": [{"x": 10, "y": 0, "width": 8, "height": 4}]},
        move_costs=5,
    ).replace(**changes)
    still = [rectangle("Gate", 0, 5, 0, 0) | {"turn": 0}, rectangle("Oven", 12, 1, 2, 3) | {"turn": 90}]
    plan = [
        [still[0], rectangle("Saw", 4, 2, 4, 2) | {"turn": 0}, still[1], rectangle("Store", 8, 6, 6, 3)],
        [still[0], rectangle("Saw", 4, 6, 2, 4) | {"turn": 270}, still[1], rectangle("Store", 8, 6, 3, 4)],
    ]
    return Result(problem=problem, plan=plan)
