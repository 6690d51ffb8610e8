"""docs/algorithms.md says what the code does."""

import re

import pytest

import floorshift
from floorshift.engine.plugins.registry import Registry
from part_reference import PAGE, page

LINES = re.findall(r"(?m)^\| (`[^|]+`) \|.*\| (yes|no) \| (yes|no) \|$", PAGE.read_text("utf-8"))
ROWS = [(name, *answers) for names, *answers in LINES for name in re.findall(r"`([\w-]+)`", names)]


def test_the_part_reference_is_up_to_date():
    assert PAGE.read_text("utf-8") == page(), "Run tests/part_reference.py."


def test_every_recipe_has_a_row():
    ours = [recipe.name for recipe in Registry().offered("recipe") if recipe.supplier == "floorshift"]
    assert sorted(name for name, *_ in ROWS) == sorted(ours)


@pytest.mark.parametrize(("recipe", "unequal", "budgets"), ROWS)
def test_a_recipe_takes_on_what_its_row_says(recipe, unequal, budgets):
    def takes_on(problem):
        try:
            floorshift.solve(problem, recipe, generations=1, workers=1)
        except floorshift.UnsuitableError:
            return "no"
        return "yes"

    assert takes_on(floorshift.generate(4, 2, unequal=True)) == unequal
    assert takes_on(floorshift.generate(4, 2).replace(budgets=[500, 500])) == budgets
