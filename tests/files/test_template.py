"""The template, and the example plants that are written the same way."""

import runpy
import sys
from pathlib import Path

import pytest

import floorshift
from floorshift.files.reading import read
from floorshift.files.template import write_template
from floorshift.layout import Grid, InputError

EXAMPLES = Path(__file__).parents[2] / "examples" / "plant"


@pytest.fixture
def template(tmp_path):
    write_template(tmp_path / "mine.xlsx")
    return tmp_path / "mine.xlsx"


def test_the_template_reads_with_nothing_assumed(template):
    problem = read(template)
    assert problem.notes[1:] == (
        "Found 6 departments and 3 periods: 2027, 2028, 2029.",
        'Skipped sheet "Read me".',
    )
    assert problem.floor == Grid(2, 4, 10, 10)
    assert problem.rules == ("fixed", "allowed", "blocked", "apart", "budgets")
    # Frames and brackets both go from the dock to cutting.
    assert problem.flows[0, 0, 1] == pytest.approx(9000 * 0.05 + 4000 * 0.02)


def test_the_template_solves_as_written(template):
    problem = read(template)
    result = floorshift.solve(problem, seed=1)
    assert not problem.price(result.plan).broken
    assert result.cost < problem.price([problem.current_layout] * 3).cost


def test_the_template_of_machines_uses_every_key_with_nothing_assumed(tmp_path):
    write_template(tmp_path / "mine.xlsx", machines=True)
    problem = read(tmp_path / "mine.xlsx")
    assert problem.notes[2:] == ('Skipped sheet "Read me".',)
    assert (
        " ".join(problem.features)
        == "sizes upright fixed allowed points clearance obstacles margin aisles metric"
    )
    assert not problem.price(problem.held(problem.current_layout)).broken


def test_the_template_of_machines_can_be_driven_without_its_aisles(tmp_path):
    write_template(tmp_path / "mine.xlsx", machines=True)
    problem = read(tmp_path / "mine.xlsx", tables={"Aisles": "skip"})
    assert (problem.floor.metric, problem.floor.path_width) == ("paths", 1.5)
    assert not problem.price(problem.today_held()).broken


def test_a_file_that_is_there_is_left_alone(tmp_path):
    (path := tmp_path / "mine.xlsx").write_text("precious")
    with pytest.raises(InputError, match="already there"):
        write_template(path)
    assert path.read_text() == "precious"


@pytest.mark.parametrize("name", ["mine.csv", "missing/mine.xlsx"])
def test_a_bad_path_is_refused_and_nothing_is_written(name, tmp_path):
    with pytest.raises(InputError, match="mine"):
        write_template(tmp_path / name)
    assert not list(tmp_path.iterdir())


@pytest.mark.parametrize("name", ["plant.xlsx", "unequal.xlsx", "shop.xlsx"])
def test_an_example_is_what_its_script_writes_and_needs_no_assumption(name, tmp_path, monkeypatch):
    monkeypatch.setattr(sys, "argv", ["make_workbooks.py", str(tmp_path)])
    runpy.run_path(str(EXAMPLES / "make_workbooks.py"), run_name="__main__")
    problem = read(EXAMPLES / name)
    assert problem.fingerprint() == read(tmp_path / name).fingerprint()
    assert {note.split()[0] for note in problem.notes} - {"Took"} == {"Read", "Found"}
    assert not problem.price(problem.held(problem.current_layout)).broken


def test_in_the_example_plant_moving_as_demand_shifts_beats_staying_put():
    problem = read(EXAMPLES / "plant.xlsx")
    staying = problem.price([problem.current_layout] * 5)
    result = floorshift.solve(problem, seed=1, generations=20)
    assert not staying.broken
    assert result.cost < staying.cost
    assert result.plan[0] != result.plan[-1]
