import csv
import json

import pytest

from floorshift.files.writing import write
from floorshift.layout import InputError
from plants import awkward_result, hall_result, workshop_result


def table(result, tmp_path):
    write(result, tmp_path / "plan.csv")
    with (tmp_path / "plan.csv").open(encoding="utf-8-sig", newline="") as file:
        return list(csv.reader(file))


def test_json_holds_the_costs_and_the_plan(tmp_path):
    write(workshop_result(), tmp_path / "plan.json")
    data = json.loads((tmp_path / "plan.json").read_bytes())
    assert (data["cost"], data["moving_cost"], data["plan"][1]) == (320, 20, ["Saw", "Paint", "Weld"])


def test_csv_has_a_row_for_each_department_in_each_period(tmp_path):
    rows = table(workshop_result(), tmp_path)
    assert rows[0] == ["period", "department", "location", "moved from", "move cost"]
    assert rows[4:] == [
        ["2028", "Saw", "A1", "", ""],
        ["2028", "Weld", "C1", "B1", "10"],
        ["2028", "Paint", "B1", "C1", "10"],
    ]


def test_csv_gives_rectangles_by_their_corner_and_sides(tmp_path):
    rows = table(hall_result(), tmp_path)
    assert rows[0][2:6] == ["x", "y", "width", "height"]
    assert rows[3] == ["2", "Saw", "0", "2", "6", "4", "6 × 4 at (0, 0)", "5.0"]


def test_no_csv_cell_is_a_formula_or_an_escape_code(tmp_path):
    cells = {cell for row in table(awkward_result(), tmp_path) for cell in row}
    assert {"'=1+1", '\'=HYPERLINK("x","y")', "'@塗装 Schweißen"} <= cells
    assert not [cell for cell in cells if cell.startswith(("=", "+", "-", "@")) or "\x1b" in cell]


def test_outputs_that_fail_are_all_named_and_the_rest_are_written(tmp_path):
    with pytest.raises(InputError, match=r"(?s)a\.json: cannot be written.*b\.doc"):
        write(workshop_result(), tmp_path / "gone/a.json", tmp_path / "b.doc", tmp_path / "c.csv")
    assert [file.name for file in tmp_path.iterdir()] == ["c.csv"]


def test_even_a_fault_of_our_own_loses_only_its_own_output(tmp_path, monkeypatch):
    monkeypatch.setattr("floorshift.drawing.pictures.svg.markup", lambda report: 1 / 0)
    with pytest.raises(ZeroDivisionError):
        write(workshop_result(), tmp_path / "a.svg", tmp_path / "b.json")
    assert [file.name for file in tmp_path.iterdir()] == ["b.json"]


@pytest.mark.parametrize(
    ("names", "count"), [(["a.html", "b.html", "a.xlsx"], 1), (["a.json", "a.csv", "a.svg"], 0)]
)
def test_the_baseline_is_searched_for_once_and_only_if_it_is_shown(tmp_path, monkeypatch, names, count):
    searches = []
    monkeypatch.setattr("floorshift.solving.baselines._search", lambda *arguments: searches.append(arguments))
    write(workshop_result(), *(tmp_path / name for name in names))
    assert len(searches) == count
