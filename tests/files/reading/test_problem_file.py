"""Problem files in JSON."""

import json
import subprocess
import sys

import pytest

from floorshift.files.reading import read
from floorshift.layout import Grid

KEYS = {
    "departments": ["Saw", "Drill"],
    "flows": [[[0, 3], [1, 0]]],
    "floor": {"rows": 1, "columns": 2, "cell_width": 5},
}


def test_options_override_the_floor_and_the_move_cost(text):
    problem = read(text(json.dumps(KEYS), "p.json"), floor="2x2", move_cost=9)
    assert (problem.floor, problem.move_costs.tolist()) == (Grid(2, 2, cell_width=5), [[9, 9]])


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (
            json.dumps(KEYS | {"flor": 1}),
            'p.json: "the problem" has the unknown key "flor". Did you mean "floor"?',
        ),
        (
            '{"flows": [], "flows": []}',
            'p.json, line 1, column 23: this is not valid JSON (Detected duplicate key "flows"',
        ),
        ('{"flows": [[NaN]]}', "p.json, line 1, column 13: this is not valid JSON (a number must be finite"),
        ('{"flows": [[1' + "0" * 5000 + "]]}", "p.json, line 1, column 4314: this is not valid JSON (number"),
        ('{"flows":\n[1 2]}', "p.json, line 2, column 4: this is not valid JSON"),
        ('{"format": 1, "plan": []}', "p.json: This is a result"),
        ("[" * 100_000, "p.json, line 1, column 202: this is not valid JSON (recursion limit"),
        (" \n", "p.json: the file is empty"),
    ],
    ids=range(8),
)
def test_a_fault_is_refused_with_the_files_name(content, message, text, refusal):
    assert refusal(text(content, "p.json")).startswith(message)


def test_brackets_in_names_are_not_nesting(text):
    names = ["[" * 40, '\\"{{' * 40]
    assert read(text(json.dumps(KEYS | {"departments": names}), "p.json")).departments == tuple(names)


def test_a_problem_file_goes_alone(text, refusal):
    assert "Give it alone" in refusal(text(json.dumps(KEYS), "p.json"), text("Department,Move cost\nSaw,1"))


def test_a_missing_file_suggests_its_neighbour(text, refusal):
    text("", "flows.csv")
    assert refusal("flow.csv") == 'flow.csv: there is no such file. Did you mean "flows.csv"?'


@pytest.mark.parametrize("options", [{"floor": "3"}, {"floor": "0x2"}, {"floor": "1.5x2"}, {"move_cost": -1}])
def test_a_bad_option_is_refused_by_name(options, text, refusal):
    assert next(iter(options)) in refusal(text(json.dumps(KEYS), "p.json"), **options)


def test_a_misspelt_option_suggests_the_right_one():
    with pytest.raises(TypeError, match='Did you mean "move_cost"'):
        read("p.json", move_costs=1)


def test_a_problem_file_needs_no_library_for_tables(text):
    script = "import sys; from floorshift.files.reading import read; read('p.json'); print(*sys.modules)"
    text(json.dumps(KEYS), "p.json")
    loaded = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True, check=True).stdout
    heavy = {
        "xlrd",
        "odfdo",
        "openpyxl",
        "xlsxwriter",
        "floorshift.files.reading.planner",
    }
    assert not heavy & set(loaded.split())


def test_a_newer_format_says_so_whatever_its_shape(text, refusal):
    assert "newer than this" in refusal(text('{"format": 2, "flows": {"Saw": {"Drill": 1}}}', "new.json"))
