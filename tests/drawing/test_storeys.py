"""Every output shows each storey by itself, with its lifts, and no trip through the air between them."""

import io

import openpyxl
import pytest
from rich.console import Console

import floorshift
from drawing.test_building import SVG, drawn, on_the_floor
from floorshift.layout import HallProblem
from floorshift.report.terminal import show
from floorshift.result import Result
from plants import rectangle, report_on


@pytest.fixture
def result():
    """The saw's 10 loads go 8 to the lift, up for 15, and 6 back to the mill."""
    lift = {"x": 8, "y": 0, "width": 2, "height": 2, "distance": 15, "name": "Hoist"}
    floor = {"width": 10, "height": 4, "storeys": ["Ground", "First"], "lifts": [lift]}
    problem = HallProblem(
        departments=["Saw", "Mill"],
        flows=[[0, 10], [0, 0]],
        floor=floor | {"metric": "paths", "path_width": 1},
        sizes={"Saw": [2, 2], "Mill": [2, 2]},
    )
    layout = [rectangle("Saw", 0, 0, 2, 2), rectangle("Mill", 2, 0, 2, 2) | {"storey": "First"}]
    return Result(problem=problem, plan=[layout])


def test_a_picture_has_each_storey_and_its_lift(result):
    picture, scale = drawn(result)
    assert {"Ground", "First"} <= {text.text for text in picture.iter(f"{SVG}text")}
    assert [title.text for title in picture.iter(f"{SVG}title")].count("Hoist") == 2
    assert on_the_floor(picture, scale, "Hoist") == pytest.approx([8, 0, 2, 2], abs=0.01)
    (scene,) = report_on(result).scenes
    assert sorted(stretch.length for stretch in scene.traffic) == [5, 7]
    assert sorted((lane.width, lane.height) for lane in scene.lanes) == [(5.5, 1), (7.5, 1)]


def test_the_terminal_has_each_storey_within_its_own_walls(result):
    show(result, console := Console(file=io.StringIO(), width=60))
    ground, first = console.file.getvalue().split("┌Ground")[1].split("┌First")
    assert ("Saw" in ground, "Mill" in ground, "Mill" in first, "%%" in first) == (True, False, True, True)


def test_the_workbook_names_the_storeys_and_reads_back(result, tmp_path):
    floorshift.write(result, path := tmp_path / "plan.xlsx")
    book = openpyxl.load_workbook(path)
    assert {"Ground", "First", "Hoist"} <= {cell for row in book["Floors"].values for cell in row}
    corners = "Ground: (1, 1) → (9, 1); by lift to First: (9, 1) → (3, 1)"
    assert list(book["Trips"].values)[1][4:] == (8 + 15 + 6, 290, corners)
    assert result.problem.price(floorshift.read_plan(path, result.problem)).cost == 290
