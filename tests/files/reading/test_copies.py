"""Tables give the key `copies`, on every kind of floor."""

import pytest

from floorshift.files.reading import read

FLOWS = [["From", "To", "Amount"], ["Dock", "Saw", 6], ["Saw", "Drill", 4]]
SHARED = {"Dock>Saw 1": 3, "Dock>Saw 2": 3, "Saw 1>Drill": 2, "Saw 2>Drill": 2}
SAWS = {"Saw": ("Saw 1", "Saw 2")}
FLOORS = [{"Move cost": 5}, {"Area": 20}, {"Width": 4, "Length": 3}]


def listing(columns, *rows, heading=None):
    """Each row is a name, and perhaps a cell under `heading`."""
    return [["Department", *columns, heading], *([name, *columns.values(), *more] for name, *more in rows)]


@pytest.mark.parametrize("columns", FLOORS)
@pytest.mark.parametrize(
    ("heading", "saws"),
    [
        ("Count", [["Saw", 2]]),
        (None, [["Saw 1"], ["Saw 2"]]),
        ("Copy of", [["Saw 1", "Saw"], ["Saw 2", "saw"]]),
    ],
)
def test_copies_share_the_flows_of_their_kind(columns, heading, saws, book, flows):
    file = book(
        {"Flows": FLOWS, "Departments": listing(columns, ["Dock"], *saws, ["Drill"], heading=heading)}
    )
    assert (read(file).copies, flows(file)) == (SAWS, SHARED)
    assert "Took the copies of Saw (2) to be interchangeable" in " ".join(read(file).notes)


@pytest.mark.parametrize("width", [1, 2])
def test_a_drawing_may_name_the_copies(width, book, flows):
    rows = [["Dock", "Saw 1", "."], ["Saw 2", "Drill", "."]]
    file = book({"Flows": FLOWS, "Floor": [[cell for cell in row for _ in range(width)] for row in rows]})
    problem = read(file, metric="rectilinear")
    assert (problem.copies, len(problem.current)) == (SAWS, 4)


@pytest.mark.parametrize("saws", [("Saw1", "Saw2"), ("Saw #01", "Saw #02"), ("Saw-1", "Saw-3", "Saw-10")])
def test_copies_are_numbered_in_any_usual_way(saws, book):
    rows = [["Department", "Move cost"], ["Dock", 5], *([saw] for saw in saws), ["Drill", 5]]
    assert read(book({"Flows": FLOWS, "Departments": rows})).copies == {"Saw": saws}


def test_every_department_may_be_a_copy(book):
    rows = listing(FLOORS[2], ["Dock 1"], ["Dock 2"], ["Saw 1"], ["Saw 2"])
    problem = read(book({"Flows": FLOWS[:2], "Departments": rows}))
    assert problem.copies == {"Dock": ("Dock 1", "Dock 2")} | SAWS


@pytest.mark.parametrize("columns", FLOORS)
def test_machines_that_the_flows_name_are_copies_only_if_a_column_says_so(columns, book):
    sheets = {"Flows": [FLOWS[0], ["Dock", "Saw 1", 3], ["Dock", "Saw 2", 3]]}
    rows = [["Dock"], ["Saw 1", "Saw"], ["Saw 2", "Saw"]]
    assert read(book(sheets | {"Departments": listing(columns, *rows, heading="Note")})).copies == {}
    assert read(book(sheets | {"Departments": listing(columns, *rows, heading="Copy of")})).copies == SAWS


def test_a_copy_of_a_listed_department_shares_its_flows(book, flows):
    rows = listing({}, ["Dock"], ["Saw"], ["Spare", "Saw"], ["Drill"], heading="Copy of")
    file = book({"Flows": FLOWS, "Departments": rows})
    assert read(file).copies == {"Saw": ("Saw", "Spare")}
    assert flows(file) == {"Dock>Saw": 3, "Dock>Spare": 3, "Saw>Drill": 2, "Spare>Drill": 2}


@pytest.mark.parametrize(
    ("rows", "message"),
    [
        ([["Drill", "Saw"]], 'the flows name both "Saw" and its copy "Drill"'),
        ([["Saw"], ["Spare", "Sow"]], '"Sow" is not in the flows, and nor is "Spare". Did you mean "Saw"?'),
    ],
)
def test_a_kind_that_cannot_be_meant_is_refused(rows, message, book, refusal):
    file = book({"Flows": FLOWS, "Departments": listing({}, ["Dock"], *rows, heading="Copy of")})
    assert message in refusal(file)


def test_parallel_lines_cost_only_the_trips_along_them(book):
    rows = [["Saw 1", "Drill 1"], ["Saw 2", "Drill 2"]]
    problem = read(book({"Flows": [FLOWS[0], FLOWS[2]], "Floor": rows}))
    assert problem.price(problem.today_held()).cost == 4
