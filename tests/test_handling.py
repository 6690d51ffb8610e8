"""The figures apart from money, against sums worked out by hand."""

import io

import numpy as np
import openpyxl
import pytest

import floorshift
from driven_plants import copies_result, walled_result
from floorshift.files.writing import workbook
from floorshift.layout import Grid, HallProblem, Problem
from floorshift.report import page
from floorshift.result import Result
from plants import rectangle, report_on, workshop_result

pytestmark = pytest.mark.usefixtures("no_search")


def leg(source, target, flows):
    return {"from": source, "to": target, "flows": flows}


def described(**changes):
    """At 0.5 a load, the workshop's 300 are 600 loads. They go 600 cells, and today 840."""
    products = {"Axle": [leg("Saw", "Weld", [100, 0])], "Bolt": [leg("Saw", "Paint", [0, 120])]}
    keys = {"unit_costs": 0.5, "unit": "ft", "speed": 20, "handling_time": 2, "products": products}
    return workshop_result(**keys | changes)


def test_loads_kilometres_and_hours_today_and_planned():
    figures = described().as_dict()["figures"]
    for layout, feet in (("plan", 600), ("today", 840)):
        found = [figures[layout][key] for key in ("loads", "distance", "kilometres", "hours")]
        assert found == pytest.approx([600, feet, feet * 0.0003048, (feet / 20 + 600 * 2) / 60])
    assert figures["savings_by_product"] == {"Axle": 0, "Bolt": 120, "Other flows": 0}


def test_what_is_not_known_is_not_guessed():
    assert workshop_result(unit="m", speed=3).figures["plan"]["loads"] is None
    result = described(unit=None, speed=None)
    assert [result.figures["plan"][key] for key in ("distance", "kilometres", "hours")] == [600, None, None]
    html = page.render(report_on(result)).decode()
    assert ("Distance carried" in html, "Kilometres" in html, "Vehicle hours" in html) == (True, False, False)


def test_with_copies_loads_take_the_trips_as_they_are_paired():
    result = copies_result()
    plain = Result(problem=result.problem.replace(unit_costs=2), plan=result.plan)
    assert (plain.handling.loads, plain.handling.distance) == (50, 50)


@pytest.mark.parametrize("keys", [{}, {"aisles": True}])
def test_products_add_up_to_the_handling_saving_with_copies_and_scenarios(keys):
    problem, rng = floorshift.generate(9, 2, copies=True, **keys), np.random.default_rng(0)
    scenarios = {"Low": {"flows": problem.flows, "weight": 3}, "High": {"flows": problem.flows[::-1] * 2}}
    problem = problem.replace(scenarios=scenarios)
    names, shares = problem.departments, rng.dirichlet([1, 1, 1], problem.flows.shape[1:])
    products = {
        product: [
            leg(names[i], names[j], problem.flows[:, i, j] * shares[i, j, k]) for i, j in np.ndindex(9, 9)
        ]
        for k, product in enumerate("abc")
    }
    current = problem.current or dict(zip(names, problem.locations, strict=False))
    problem = problem.replace(products=products, current=current)
    plan = problem.today_held()
    if keys:
        plan[1][-1], plan[1][-2] = (
            plan[1][a] | {s: plan[1][b][s] for s in "xy"} for a, b in ((-1, -2), (-2, -1))
        )
    else:
        plan[1] = plan[1][3:] + plan[1][:3]
    result = Result(problem=problem, plan=plan)
    saved = result.figures["savings_by_product"]
    assert saved.keys() == {"a", "b", "c"}
    assert sum(saved.values()) == pytest.approx(result.today.handling_cost - result.handling_cost)
    assert sum(saved.values())


def rated_row():
    names, flows = list("abcde"), np.zeros((5, 5))
    flows[0, 4], flows[0, 1], flows[1, 3] = 4, -1, 2
    ratings = {"X": [leg("a", "b", -1)], "A": [leg("a", "e", 4)], "I": [leg("b", "d", 2)]}
    current = dict(zip(names, Grid(1, 5).locations, strict=True))
    keys = {"ratings": ratings, "current": current, "unit_costs": 1}
    return Result(
        problem=Problem(departments=names, flows=flows, floor=Grid(1, 5), **keys), plan=[list("daecb")]
    )


def test_rated_pairs_are_met_or_not_and_are_no_loads():
    figures = rated_row().figures
    verdicts = {
        layout: [(one["rating"], one["distance"], one["met"]) for one in figures[layout]["ratings"]]
        for layout in ("today", "plan")
    }
    assert verdicts == {
        "today": [("A", 4, False), ("I", 2, False), ("X", 1, False)],
        "plan": [("A", 1, True), ("I", 4, False), ("X", 3, True)],
    }
    assert figures["plan"]["loads"] is None


def test_departments_that_share_a_wall_are_as_near_as_can_be():
    plan = [rectangle("a", 0, 0, 20, 1), rectangle("b", 20, 0, 20, 1), rectangle("c", 15, 2, 10, 2)]
    keys = {
        "departments": list("abc"),
        "flows": np.eye(3, k=1),
        "floor": {"width": 40, "height": 4},
        "areas": 20,
    }
    for rating, met in (("A", True), ("X", False)):
        problem = HallProblem(**keys, ratings={rating: [leg("a", "b", 1)]})
        assert Result(problem=problem, plan=[plan]).handling.ratings[0].met is met


def test_the_page_and_the_workbook_have_each_figure():
    report = report_on(described())
    book = openpyxl.load_workbook(io.BytesIO(workbook.render(report)))
    assert list(book["Travel"].values)[3] == pytest.approx(("Vehicle hours", 20.7, 20.5, 0.2, 0.2 / 20.7))
    assert [row[::3] for row in book["Products"].values][1:] == [
        ("Bolt", 120),
        ("Axle", 0),
        ("Other flows", 0),
        ("Total", 120),
    ]
    assert [len(chart.series) for chart in book["Intensity"]._charts] == [2]
    html = page.render(report).decode()
    assert all(
        words in html for words in ("Vehicle hours", "The saving by product", "Saw → Paint: 120 over 2")
    )
    assert "2 of 3 rated pairs met, against 0 today" in page.render(report_on(rated_row())).decode()


def test_trips_are_drawn_and_listed_in_loads_and_not_in_money():
    result = walled_result()
    report = report_on(Result(problem=result.problem.replace(unit_costs=0.05), plan=result.plan))
    assert {stretch.load for stretch in report.scenes[0].traffic} == {200}
    assert list(openpyxl.load_workbook(io.BytesIO(workbook.render(report)))["Trips"].values)[2][3:6] == (
        200,
        24,
        240,
    )
