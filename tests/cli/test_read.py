"""`floorshift read` shows what was understood, and each untidy sample gives its problem."""

import json
import shlex
from pathlib import Path

import numpy as np
import pytest

import floorshift
from cli.commands import command

FOLDER = Path(__file__).parents[1] / "files" / "reading" / "untidy-files"
CASES = [
    pytest.param(folder, case, id=case["shows"])
    for folder in (FOLDER, FOLDER.with_name("doubtful-files"))
    for case in json.loads((folder / "expected.json").read_text(encoding="utf-8"))
]
WITH_NO_LIKELIEST = ["two-amounts.csv"]


@pytest.fixture(autouse=True)
def _among_the_samples(monkeypatch):
    monkeypatch.chdir(FOLDER)
    monkeypatch.setenv("SHELL", "sh")


def offered(notes):
    return [shlex.split(line)[1:] for line in notes.splitlines() if line.startswith("    floorshift ")]


def check(found, wanted):
    names = wanted.get("departments", found["departments"])
    assert sorted(found["departments"]) == sorted(names)
    order = [found["departments"].index(name) for name in names]
    flows, right = (
        np.mean([one["flows"] for one in found.get("scenarios", {"": found}).values()], axis=0)[:, order][
            :, :, order
        ],
        np.array(wanted["flows"]),
    )
    if wanted.get("either_way"):
        flows, right = (one + one.transpose(0, 2, 1) for one in (flows, right))
    assert flows == pytest.approx(right)
    if "areas" in wanted:
        assert [found["areas"][at] for at in order] == wanted["areas"]
    assert wanted.get("floor", {}).items() <= found.get("floor", {}).items()
    for key in wanted.keys() & {"distances", "sizes", "current"}:
        assert found.get(key) == wanted[key]
    for key in wanted.keys() & {"clearance", "max_aspect"}:
        assert np.unique(found[key]).tolist() == [wanted[key]]
    assert len(found.get("floor", {}).get("obstacles", ())) == wanted.get("obstacles", 0)


@pytest.mark.parametrize(("folder", "case"), CASES)
def test_a_sample_gives_its_problem_at_once_or_by_the_first_answer(folder, case, capsys, monkeypatch):
    monkeypatch.chdir(folder)
    code, out, notes = command(capsys, "read", *case["arguments"], "--json")
    if code:
        assert case["may_ask"], notes
        outcomes = [command(capsys, *answer) for answer in offered(notes)]
        assert all(not code or offered(later) for code, _, later in outcomes)
        code, out, notes = outcomes[case["arguments"] == WITH_NO_LIKELIEST]
    if code and case["arguments"] == ["preamble.txt"]:  # It has areas and a floor, each with no heading.
        code, out, notes = command(capsys, *offered(notes)[0])
    assert not code, notes
    check(json.loads(out), case["problem"])


def test_it_shows_each_table_what_was_left_and_totals(capsys):
    _, out, _ = command(capsys, "read", "totals.csv", "counts.csv")
    lines = [" ".join(line.split()) for line in out.splitlines()]
    assert {
        "totals.csv!A1:H8: flows, because it is a chart, and nothing says otherwise",
        'column "Count" (B): count',
        "row 8 of totals.csv",
        "1 554 21",
        "Saw 151 27",
    } <= set(lines)


def test_amounts_stand_under_their_departments_names(capsys, tmp_path):
    problem = {
        "departments": ["Saw", "Store"],
        "flows": [[[0, 1], [0, 0]]] * 2,
        "floor": {"width": 20, "height": 10, "obstacles": [{"x": 0, "y": 0, "width": 1, "height": 1.5}]},
        "sizes": {"Saw": [4, 2]},
        "areas": {"Store": [24, 30]},
        "move_costs": [1500, 0.25],
        "budgets": [2000, None],
    }
    (path := tmp_path / "p.json").write_text(json.dumps(problem))
    assert {
        "  move_costs: Saw: 1500, Store: 0.25",
        "  areas: Store: [24, 30]",
        "  budgets: [2000, none]",
        "  floor: width: 20, height: 10, metric: rectilinear",
        "  obstacles: [{x: 0, y: 0, width: 1, height: 1.5}]",
    } <= set(command(capsys, "read", path)[1].splitlines())


def test_it_shows_the_metric_the_path_width_and_the_copies(capsys):
    _, out, _ = command(
        capsys, "read", "trips.csv", "counts.csv", "--floor-size", "30x20", "--path-width", 1.5
    )
    assert "  floor: width: 30, height: 20, metric: paths, path_width: 1.5" in out.splitlines()
    assert "  copies: Lathe: [Lathe 1, Lathe 2]" in out.splitlines()


def test_each_answer_to_a_floor_with_no_room_for_paths_works(capsys):
    code, _, notes = command(capsys, "read", "above.xlsx", "--floor-size", "15x10.4")
    assert (code, [way[4] for way in offered(notes)]) == (2, ["--metric", "--path-width", "--metric"])
    assert not any(command(capsys, *way)[0] for way in offered(notes))


def test_the_file_that_it_writes_is_the_same_problem(capsys, tmp_path):
    assert not command(capsys, "read", "nested.json", "--out", tmp_path / "p.json")[0]
    assert floorshift.read(tmp_path / "p.json").fingerprint() == floorshift.read("nested.json").fingerprint()


@pytest.mark.parametrize(("out", "message"), [("pairs.json", "one of the inputs"), ("p.csv", "End its name")])
def test_it_writes_only_known_formats_and_never_over_an_input(out, message, capsys):
    code, _, notes = command(capsys, "read", "pairs.json", "--out", out)
    assert code == 2
    assert message in notes


def test_an_answer_repeats_the_command_that_was_typed(capsys):
    _, _, notes = command(capsys, "solve", "--generations", 1, "--", "halves.csv")
    assert notes.splitlines()[1:3] == [
        "  If those above the diagonal are distances, and the rest flows:",
        "    floorshift solve --generations 1 --table 'halves.csv!A1=distances/flows' -- halves.csv",
    ]


def test_among_several_problems_an_answer_writes_a_problem_file(capsys, tmp_path):
    arguments = [
        "trips.csv",
        "halves.csv",
        "--algorithms",
        "hybrid",
        "--generations",
        1,
        "--out",
        tmp_path / "s",
    ]
    _, _, notes = command(capsys, "compare", *arguments)
    assert offered(notes)[1] == [
        *("read", "halves.csv", "--table", "halves.csv!A1=flows", "--out", "halves-problem.json")
    ]


def test_a_year_in_the_name_of_the_tables_that_it_writes_is_no_period(capsys, tmp_path):
    assert not command(capsys, "read", "trips.csv", "--out", tmp_path / "tidy-2027.xlsx")[0]
    assert floorshift.read(tmp_path / "tidy-2027.xlsx").periods == ("1",)


def test_saved_answers_read_the_next_export_under_another_name(capsys, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("may.csv").write_text("To \\ From,Saw,Mill\nSaw,0,1\nMill,5,0\n")
    Path("june.csv").write_text("To \\ From,Saw,Mill\nSaw,0,2\nMill,7,0\n")
    first = offered(command(capsys, "read", "may.csv")[2])[0]
    assert not command(capsys, *first, "--save-answers", "answers.json")[0]
    out = command(capsys, "read", "june.csv", "--answers", "answers.json", "--json")[1]
    assert json.loads(out)["flows"] == [[[0, 7], [2, 0]]]
    assert "a file of their own" in command(capsys, "read", "pairs.json", "--save-answers", "pairs.json")[2]


OWN_FLOOR = """
from floorshift.layout import Plant

class Row(Plant):
    def as_dict(self):
        return super().as_dict() | {"areas": {"1": "north"}, "clearance": [[1], [2, 3]], "note": "n" * 99}

    def price(self, plan): ...

ROW = Row(flows=[[0, 1], [0, 0]])
"""


def test_a_floor_of_ones_own_may_give_any_shape_to_a_familiar_key(capsys, tmp_path):
    (path := tmp_path / "row.py").write_text(OWN_FLOOR)
    code, shown, _ = command(capsys, "read", f"{path}:ROW")
    assert code == 0
    assert f"  areas: 1: north\n  clearance: [[1], [2, 3]]\n  note: {'n' * 90}...\n" in shown
