"""Tables say what is on which storey, and where the lifts are."""

import pytest

from floorshift import InputError
from floorshift.files.reading import read
from floorshift.files.writing.problem_book import problem_book
from halls import hall, on_storeys

FLOWS = [["From", "To", "Amount"], ["Door", "Ward", 6], ["Ward", "Lab", 4]]
FLOOR = [["Floor width", 30], ["Floor length", 20], ["Metric", "rectilinear"]]
LIFTS = [["Lift", "X", "Y", "Width", "Length", "Distance"], ["Main", 10, 0, 2, 2, 15]]


def rooms(ward, lab, heading="Storey"):
    headings = ["Department", "Width", "Length", "X", "Y", heading]
    return [headings, ["Ward", 2, 2, 4, 0, ward], ["Lab", 2, 2, 0, 0, lab]]


@pytest.fixture
def clinic(book):
    sheets = {
        "Flows": FLOWS,
        "Gates": [["Gate", "X", "Y"], ["Door", 0, 1]],
        "Settings": FLOOR,
        "Lifts": LIFTS,
    }
    return lambda **more: read(book({name: rows for name, rows in (sheets | more).items() if rows}))


@pytest.mark.parametrize(
    ("departments", "setting", "storeys"),
    [
        (rooms("Ground", "first"), "Ground, First", ("Ground", "First")),
        (rooms(None, "Top"), "Street; Top", ("Street", "Top")),
        (rooms(1, 2, "Floor"), 2, ("1", "2")),
        (rooms(0, 1, "Level"), 2, ("0", "1")),
        (rooms(0, 1, "Floor"), None, ("0", "1")),
        (rooms("Ground floor", "1st floor"), None, ("Ground floor", "1st floor")),
    ],
)
def test_the_storeys_are_those_of_the_setting_or_else_of_the_column(clinic, departments, setting, storeys):
    problem = clinic(Departments=departments, Settings=FLOOR + [["Storeys", setting]] * bool(setting))
    assert problem.floor.storeys == storeys
    assert problem.price(problem.today_held()).cost == 6 * 5 + 4 * (6 + 15 + 10)


def test_a_column_with_one_storey_is_one_level(clinic):
    problem = clinic(Departments=rooms("Ground", "Ground"), Lifts=None)
    assert (problem.floor.storeys, problem.price(problem.today_held()).cost) == ((), 6 * 5 + 4 * 4)


@pytest.mark.parametrize(
    ("sheets", "words"),
    [
        ({"Departments": rooms("East", "West")}, "order of the storeys"),
        ({"Departments": rooms(None, "First")}, "lifts, but no storeys"),
        ({"Departments": rooms(1, 3)}, "order of the storeys"),
        ({"Departments": rooms(1, 2), "Lifts": None}, "nothing joins these storeys"),
        ({"Departments": rooms(1, "Frist"), "Settings": [*FLOOR, ["Storeys", "1, First"]]}, 'mean "First"'),
        ({"Departments": [[*row[:3], row[-1]] for row in rooms(1, 2)]}, "a storey with no place on it"),
        ({"Departments": rooms(1, 2), "Lifts": [row[:-1] for row in LIFTS]}, "Distance"),
    ],
)
def test_what_is_not_certain_is_asked(clinic, sheets, words):
    with pytest.raises(InputError, match=words):
        clinic(**sheets)


def test_a_problem_on_storeys_is_the_same_after_being_written_as_tables(tmp_path):
    problem = on_storeys(hall(1, {"gate", "zones", "obstacles", "wall", "aisles", "current"}), 1)
    problem = problem.replace(floor=problem.floor.as_dict() | {"path_width": 0.5})
    (tmp_path / "tidy.xlsx").write_bytes(problem_book(problem, "tidy.xlsx"))
    again = read(tmp_path / "tidy.xlsx")
    assert again.floor.as_dict() == problem.floor.as_dict()
    assert again.price(problem.today_held()).cost == pytest.approx(problem.price(problem.today_held()).cost)
