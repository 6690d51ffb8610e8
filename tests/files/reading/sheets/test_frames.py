"""DataFrames are one more source of sheets."""

import io
import subprocess
import sys
from decimal import Decimal

import pytest

from floorshift.files.reading import read

pd = pytest.importorskip("pandas")

NAMES = ["Saw", "Drill", "Paint"]
CHART = [[0, 4, 9], [1, 0, 0], [0, 2, 0]]
FLOWS = {"Saw>Drill": 4, "Saw>Paint": 9, "Drill>Saw": 1, "Paint>Drill": 2}
LIST = pd.DataFrame([(*pair.split(">"), n) for pair, n in FLOWS.items()], columns=["From", "To", "Amount"])
SQUARE = pd.DataFrame(CHART, index=NAMES, columns=NAMES)
YEARS = pd.concat([LIST.assign(Year=2027), LIST.assign(Year=2028, Amount=LIST.Amount * 2)])


@pytest.mark.parametrize(
    "frame",
    [
        LIST,
        LIST.sort_values("Amount"),
        LIST.convert_dtypes().astype({"From": "category"}),
        LIST.assign(Amount=LIST.Amount.map(Decimal)),
        LIST.set_index(["From", "To"]),
        LIST.groupby(["From", "To"]).Amount.sum(),
        LIST.pivot(index="From", columns="To", values="Amount"),
        LIST.pivot(index="To", columns="From", values="Amount"),
        LIST.pivot_table(index="From", columns="To", aggfunc="sum", margins=True, margins_name="Total"),
        SQUARE,
        SQUARE.stack().reset_index(),
        [LIST],
        pd.read_csv(io.StringIO(SQUARE.to_csv())),
        pd.read_csv(io.StringIO(LIST.to_csv(index=False)), header=None),
    ],
)
def test_every_shape_of_one_period_gives_its_flows(frame, flows):
    assert flows(frame) == FLOWS


@pytest.mark.parametrize(
    "frames",
    [
        YEARS,
        YEARS.pivot(index=["From", "To"], columns="Year", values="Amount"),
        YEARS.pivot(index=["From", "To"], columns="Year").reset_index(),
        YEARS.pivot(index=["Year", "From"], columns="To", values="Amount"),
        YEARS.pivot(index="From", columns=["Year", "To"], values="Amount"),
        YEARS.pivot(index=["Year", "To"], columns="From", values="Amount"),
        pd.concat({2027: SQUARE, 2028: SQUARE * 2}),
        {year: frame.drop(columns="Year") for year, frame in YEARS.groupby("Year")},
    ],
)
def test_every_shape_of_two_periods_gives_their_flows(frames, flows):
    assert flows(frames) == {"2027": FLOWS, "2028": {pair: 2 * n for pair, n in FLOWS.items()}}


@pytest.mark.parametrize(
    "frames", [[SQUARE, SQUARE * 2], {"flows": (LIST, LIST.assign(Amount=LIST.Amount * 2))}]
)
def test_a_list_of_frames_is_the_periods_in_order(frames, flows):
    assert flows(frames) == {"period 1": FLOWS, "period 2": {pair: 2 * n for pair, n in FLOWS.items()}}


def test_a_list_of_paths_is_those_files(text, flows):
    assert flows([text(LIST.to_csv(index=False))]) == FLOWS


def test_the_old_numbers_of_sorted_rows_are_nothing_beside_numbered_departments(flows):
    listed = pd.DataFrame({"from": [0, 1, 2], "to": [1, 2, 0], "flow": [0.5, 0.7, 0.1]})
    narrow = listed.astype({"flow": "float32"}).sort_values("flow")
    assert flows(narrow) == {"0>1": 0.5, "1>2": 0.7, "2>0": 0.1}


def test_a_route_may_be_a_list(flows):
    routes = pd.DataFrame({"Product": ["a", "b"], "Route": [NAMES, ("Paint", "Saw")], "Demand": [5, 2]})
    assert flows(routes) == {"Saw>Drill": 5, "Drill>Paint": 5, "Paint>Saw": 2}


def test_labels_that_pandas_made_up_are_no_cells():
    assert read(pd.DataFrame(CHART)).flows.tolist() == [CHART]


def test_numbers_that_label_both_ways_are_departments():
    problem = read(pd.DataFrame(CHART, index=[10, 20, 30], columns=[10, 20, 30]))
    assert (problem.departments, problem.flows.tolist()) == (("10", "20", "30"), [CHART])


def test_frames_and_files_go_together(text):
    costs = pd.DataFrame({"Move cost": [5, 6, 7]}, index=pd.Index(NAMES, name="Department"))
    problem = read(LIST, costs, text("Setting,Value\nRows,1\nColumns,3"))
    assert (problem.move_costs[0].tolist(), len(problem.locations)) == ([5, 6, 7], 3)


def test_a_refusal_names_the_frame_and_the_cell(refusal):
    message = refusal({"Flows": LIST.assign(Amount=[1, "many", 2, 3])})
    assert message.startswith('DataFrame, sheet "Flows", cell C3: "many" is not a number')


def test_a_way_out_names_the_frame_as_a_variable(refusal):
    assert "floorshift.read(frame, decimal=" in refusal(LIST.assign(Amount="1,234"))


def test_anything_else_is_a_type_error():
    with pytest.raises(TypeError, match="lists or dicts of frames, not int"):
        read({"flows": CHART})


def test_reading_never_imports_pandas(text):
    file = text(LIST.to_csv(index=False))
    code = f"import sys, floorshift; floorshift.read({file!r}); sys.exit('pandas' in sys.modules)"
    assert subprocess.run([sys.executable, "-c", code], check=False).returncode == 0
