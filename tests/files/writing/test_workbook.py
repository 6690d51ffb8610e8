"""The workbook, as a library other than the one that wrote it sees it."""

import openpyxl
import pytest

from floorshift.files.writing import write
from floorshift.result import Result
from plants import awkward_result, hall_result, workshop_result


@pytest.fixture
def book_of(tmp_path, no_search):
    def written(result, command=""):
        write(result, tmp_path / "plan.xlsx", command=command)
        return openpyxl.load_workbook(tmp_path / "plan.xlsx")

    return written


def test_the_summary_has_the_total_the_savings_and_the_command(book_of):
    lines = {row[0]: row[1] for row in book_of(workshop_result(), "floorshift solve a.csv")["Summary"].values}
    assert (lines["Total cost of this plan"], lines["Saving against keeping today’s layout"]) == (320, 100)
    assert "floorshift solve a.csv" in lines


def test_floors_are_drawn_in_cells_with_the_moved_in_amber(book_of):
    floors = book_of(workshop_result())["Floors"]
    assert list(floors.values)[-3:] == [
        ("Period", "2028", None, None),
        ("Location", "A1", "B1", "C1"),
        ("Department", "Saw", "Paint", "Weld"),
    ]
    assert [cell.fill.fgColor.rgb == "FFFFDF9E" for cell in floors[floors.max_row][1:]] == [False, True, True]


def test_moves_and_costs_are_tables_of_numbers(book_of):
    book = book_of(workshop_result())
    assert list(book["Moves"].values)[1:] == [
        ("2028", 1, "Park", "Paint", "C1", None, None, None),
        ("2028", 2, "Move", "Weld", "B1", "C1", 1, 10),
        ("2028", 3, "Move from parking", "Paint", "C1", "B1", 1, 10),
        ("Total", None, "2 moves in all", None, None, None, None, 20),
    ]
    assert list(book["Costs"].values)[-1] == ("Total", 2, 300, 20, 320, 420, 100)


def test_rectangles_are_merged_cells_to_scale_and_a_table(book_of):
    book = book_of(hall_result())
    blocks = {
        block.start_cell.value: block.size
        for block in book["Floors"].merged_cells.ranges
        if block.min_row > 5
    }
    unit = blocks["Saw"]["columns"] / 6
    sides = {
        name: (round(size["columns"] / unit), round(size["rows"] / unit)) for name, size in blocks.items()
    }
    assert sides == {"Saw": (6, 4), "Weld": (6, 2), "Paint": (3, 6)}
    assert list(book["Rectangles"].values)[-1] == ("2", "Paint", 6, 0, 3, 6)


def test_a_plan_whose_rectangles_overlap_is_still_written(book_of):
    result = hall_result()
    result.plan[1][2]["x"] = 4
    book = book_of(Result(problem=result.problem, plan=result.plan))
    assert any(str(row[0]).startswith("overlap: in period 2") for row in book["Summary"].values)


def test_users_text_is_never_a_formula_a_number_or_markup(book_of):
    cells = [cell for sheet in book_of(awkward_result(), "=cmd") for row in sheet for cell in row]
    assert {cell.data_type for cell in cells} == {"s", "n"}
    assert {'=HYPERLINK("x","y")', "=1+1", "=cmd", "007", "<r><t>x</t></r>"} <= {cell.value for cell in cells}
