"""Departments of unequal size."""

import json

import pytest

from floorshift.files.reading import read
from floorshift.layout import Grid, Hall

FLOWS = [["From", "To", 2027, 2028], ["Saw", "Drill", 3, 5]]
AREAS = [["Department", "Area (m²)"], ["Saw", 30], ["Drill", 90]]


@pytest.fixture
def plant(book):
    return lambda departments, **sheets: book({"Flows": FLOWS, "Departments": departments, **sheets})


def test_areas_and_options_make_a_problem_with_bays(plant):
    problem = read(plant(AREAS), floor_size="15x10", max_bays=2, max_aspect=5)
    assert (problem.floor, problem.areas.tolist()) == (Hall(15, 10, 2), [[30, 90]] * 2)
    assert problem.max_aspect.tolist() == [[5, 5]] * 2


@pytest.mark.parametrize(
    "floor",
    [[["Width", "Height"], [15, 10]], [["Width", 15], ["Length", 10]], [["Floor size", "15 m x 10 m"]]],
)
def test_a_table_may_give_the_floor(floor, plant):
    assert read(plant(AREAS, Floor=floor)).floor == Hall(15, 10)


def test_reshaped_sides_give_an_area_and_a_shape_limit_that_allows_them(plant):
    problem = read(
        plant([["Department", "Width", "Length"], ["Saw", 2, 12], ["Drill", 5, 6]]),
        floor_size=(15, 12),
        reshape=True,
    )
    assert (problem.areas[0].tolist(), problem.max_aspect[0].tolist()) == ([24, 30], [6, 4])
    assert "not its exact sides" in " ".join(problem.notes)


def test_a_blank_area_is_an_absence_from_that_period(plant):
    rows = [["Department", "Area 2027", "Area 2028"], ["Saw", 30, 40], ["Drill", None, 90]]
    assert read(plant(rows), floor_size="15x10").areas.tolist() == [[30, 0], [40, 90]]


def test_a_department_with_no_size_at_all_is_refused(plant, refusal):
    assert 'no size is given for "Drill"' in refusal(plant(AREAS[:2]), floor_size="15x10")


def test_with_no_floor_a_square_with_room_to_spare_is_assumed(plant):
    problem = read(plant(AREAS))
    assert problem.floor == Hall(12, 12)
    assert "Assumed a floor of 12 × 12" in " ".join(problem.notes)


def test_todays_rectangles_give_the_current_layout_and_a_floor(plant):
    problem = read(
        plant([["Department", "X", "Y", "Width", "Height"], ["Saw", 0, 0, 3, 10], ["Drill", 3, 0, 9, 10]]),
        metric="rectilinear",
    )
    assert problem.current["Drill"] == {"x": 3, "y": 0, "width": 9, "height": 10}
    assert problem.floor == Hall(12, 10)


def test_on_a_floor_of_cells_sizes_are_skipped_aloud(plant):
    problem = read(plant(AREAS), floor="1x2")
    assert problem.floor == Grid(1, 2)
    assert "Skipped the departments' sizes" in " ".join(problem.notes)


def test_a_rule_on_locations_is_refused_by_name_until_it_is_left_out(plant, refusal):
    file = plant([["Department", "Area", "Fixed"], ["Saw", 30, "A1"], ["Drill", 90]])
    assert 'cell C2: "fixed" cannot apply' in refusal(file, floor_size="15x10")
    assert read(file, floor_size="15x10", columns={"Fixed": "skip"}).floor == Hall(15, 10)


def test_a_floor_size_without_areas_is_refused(book, refusal):
    assert "--floor-size" in refusal(book({"Flows": FLOWS}), floor_size="15x10")


def test_options_apply_to_a_problem_file_with_areas(text):
    keys = {"flows": [[0, 1], [0, 0]], "areas": [30, 90], "floor": {"width": 12, "height": 10, "max_bays": 2}}
    assert read(text(json.dumps(keys), "p.json"), floor_size="20x10").floor == Hall(20, 10, 2)
