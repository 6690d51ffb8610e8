"""A drawing gives the problem that its tables would, whoever drew it, and asks where it cannot tell."""

import runpy
import sys
from pathlib import Path

import numpy as np
import pytest
import shapely

import floorshift
from draughtsman import METRES, Draughtsman, typed

HABITS = [
    {},
    {"unit": "mm", "origin": (4.5e8, 5.4e9), "layers": "German", "walls": "double", "doors": "swings"},
    {"unit": "in", "layers": "AIA", "walls": "wide", "machines": "blocks", "labels": "attribute"},
    {
        "unit": "ft",
        "angle": 23.7,
        "walls": "hatched",
        "machines": "nested",
        "labels": "mtext",
        "aisles": "wide",
    },
    {"unit": None, "version": "R12", "walls": "solids", "machines": "lines", "aisles": "edges"},
    {"version": "R2000", "form": "bin", "layers": "French", "machines": "mirrored", "labels": "beside"},
    {"walls": "outline", "machines": "turned", "labels": "leader", "aisles": "one area", "doors": "swings"},
    {"angle": -31, "origin": (7e5, 5e6), "walls": "double", "doors": "with walls", "aisles": "both"},
    {"unit": "mm", "wrapped": True, "angle": 12, "machines": "turned", "labels": "attribute"},
]


def ground(obstacles, scale=1):
    boxes = ([one[side] * scale for side in ("x", "y", "width", "height")] for one in obstacles)
    return shapely.union_all([shapely.box(x, y, x + width, y + height) for x, y, width, height in boxes])


def assert_alike(drawn, tables, scale=1):
    assert np.multiply((drawn.floor.width, drawn.floor.height), scale) == pytest.approx((40, 24), abs=0.005)
    assert sorted(drawn.departments) == sorted(tables.departments)
    assert dict(drawn.copies) == dict(tables.copies)
    order = [drawn.departments.index(name) for name in tables.departments]
    boxes = drawn.rectangles([drawn.current_layout])[0, order] * scale
    assert boxes == pytest.approx(tables.rectangles([tables.current_layout])[0], abs=0.006)
    difference = ground(drawn.floor.obstacles, scale) ^ ground(tables.floor.obstacles)
    assert difference.buffer(-0.005).is_empty
    assert np.array(sorted((drawn.floor.strips * scale).round(2).tolist())) == pytest.approx(
        np.array(sorted(tables.floor.strips.tolist())), abs=0.011
    )
    today = drawn.price([drawn.current_layout])
    assert not today.broken
    assert today.cost * scale == pytest.approx(tables.price([tables.current_layout]).cost, rel=1e-3)


@pytest.fixture(scope="module")
def tables(tmp_path_factory):
    return typed(tmp_path_factory.mktemp("typed"))


@pytest.mark.parametrize("habits", HABITS, ids=lambda habits: " ".join(map(str, habits.values())))
def test_any_habit_gives_the_problem_of_the_tables(habits, tables, tmp_path):
    hand = Draughtsman(**habits)
    problem = hand.read(tmp_path)
    assert problem.unit == hand.unit
    assert_alike(problem, tables, METRES[hand.unit][1])


def test_the_example_is_what_its_script_writes_and_today_keeps_every_rule(tmp_path, monkeypatch):
    example = Path(__file__).parents[3] / "examples" / "plant"
    monkeypatch.setattr(sys, "argv", ["make_works.py", str(tmp_path)])
    runpy.run_path(str(example / "make_works.py"), run_name="__main__")
    problem, again = (floorshift.read(at / "works.dxf", at / "routings.csv") for at in (example, tmp_path))
    assert problem.fingerprint() == again.fingerprint()
    assert (problem.floor.width, problem.floor.height, len(problem.departments)) == (56, 34, 27)
    assert problem.fixed.keys() == {"Goods in", "Dispatch", "Furnace", "Boring mill", "Paint"}
    assert problem.current["Saw 1"] == {"x": 11.75, "y": 26.8, "width": 4.5, "height": 2.2, "turn": 180}
    assert problem.clearances[problem.departments.index("Saw 1")] == 0.8
    assert not problem.price([problem.current_layout]).broken
