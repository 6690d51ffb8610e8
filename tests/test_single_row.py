"""A kind of floor that is written outside the framework gets all that the built-in ones get."""

import io
import itertools
import json
import runpy

import numpy as np
import pytest
from rich.console import Console

import floorshift
from floorshift.report.terminal import show
from public_data import ROOT

EXAMPLE = runpy.run_path(ROOT / "examples" / "single_row.py")
LENGTHS, FLOWS = [2, 5, 3, 1.5], np.random.default_rng(1).integers(0, 9, (3, 4, 4)) ** 2


def row(**keys):
    return EXAMPLE["SingleRow"](departments=list("abcd"), lengths=LENGTHS, flows=FLOWS, move_costs=3, **keys)


def solve(problem, recipe="auto", **options):
    return floorshift.solve(problem, recipe, plugins=[EXAMPLE["floorshift_encoding"]], **options)


def enumerated(budget=np.inf):
    orders = itertools.permutations(range(4))
    layouts = [[sum(LENGTHS[j] for j in o[: o.index(i)]) + LENGTHS[i] / 2 for i in range(4)] for o in orders]
    handling = [[(flows * abs(np.subtract.outer(at, at))).sum() for at in layouts] for flows in FLOWS]
    moving = [[3 * sum(x != y for x, y in zip(a, b, strict=True)) for b in layouts] for a in layouts]
    return min(
        handling[0][a] + handling[1][b] + handling[2][c] + moving[a][b] + moving[b][c]
        for a, b, c in itertools.product(range(24), repeat=3)
        if max(moving[a][b], moving[b][c]) <= budget
    )


@pytest.mark.parametrize("recipe", ["auto", "dp-random", "hybrid"])
def test_each_recipe_finds_what_enumeration_does(recipe):
    options = {"generations": 3, "islands": 1, "settings": {"initialisation.annealed.sweeps": 100}}
    result = solve(row(), recipe, **(options if recipe == "hybrid" else {}))
    assert (result.cost, result.optimal) == (enumerated(), recipe == "auto")


def test_the_rules_that_all_floors_share_hold():
    assert enumerated(budget=0) > enumerated()
    assert solve(row(budgets=[0, 0, 0])).cost == enumerated(budget=0)
    spaced = row(apart=[{"departments": ["a", "d"], "distance": 9}])
    assert all({layout[0], layout[-1]} == {"a", "d"} for layout in solve(spaced).plan)


def test_it_is_drawn_written_and_read_back(tmp_path):
    result, screen = solve(EXAMPLE["LINE"]), io.StringIO()
    show(result, Console(file=screen, width=100))
    first_floor = next(line for line in screen.getvalue().splitlines() if "Lathe" in line)
    assert first_floor.replace("│", " ").split()[:6] == result.plan[0]
    paths = [tmp_path / f"plan.{kind}" for kind in ("json", "csv", "xlsx", "html")]
    floorshift.write(result, *paths)
    assert json.loads(paths[0].read_text())["cost"] == result.cost
    assert all(floorshift.read_plan(path, result.problem) == result.plan for path in paths[:3])
    page = paths[3].read_text("utf-8")
    assert "The row is 29 long." in page
    assert "One layout, set up once and then kept, would cost" in page
