"""Each sample of a planner's files gives the optimum found by enumeration, or the refusal expected."""

import inspect
import json
from pathlib import Path

import pytest

from floorshift.cli import main
from floorshift.cli.reading import reads_files
from floorshift.cli.template import template
from floorshift.files.reading import read
from floorshift.files.reading.options import OPTIONS

FOLDER = Path(__file__).parents[1] / "files" / "reading" / "planner-files"
CASES = json.loads((FOLDER / "expected.json").read_text(encoding="utf-8"))


@pytest.fixture
def run(capsys, monkeypatch):
    monkeypatch.chdir(FOLDER)

    def command(*arguments):
        with pytest.raises(SystemExit) as stop:
            main([str(argument) for argument in arguments])
        return stop.value.code or 0, *capsys.readouterr()

    return command


@pytest.mark.parametrize("case", CASES, ids=lambda case: case["shows"])
def test_a_sample_gives_its_cost_or_its_refusal(case, run):
    code, out, err = run("solve", *case["arguments"], "--json")
    assert code == case.get("exit", 0), err
    if "cost" in case:
        assert json.loads(out)["cost"] == pytest.approx(case["cost"])
    assert all(words in err for words in case.get("message_has", []))


def test_flags_reach_the_reader_and_its_notes_go_to_standard_error(run, tmp_path):
    (file := tmp_path / "flows.csv").write_text("A;B;C\nSaw;Drill;1.500\nDrill;Saw;1.500")
    columns = ["--column", "A=from", "--column", "B=to"]
    code, out, err = run(
        "solve", file, *columns, "--decimal", "comma", "--count-once", "--cell-size", 2, "--json"
    )
    assert (code, json.loads(out)["cost"]) == (0, 3000)
    assert "Assumed a floor of 1 × 2" in err


def test_every_option_of_read_has_a_flag():
    assert inspect.signature(reads_files(lambda reading: None)).parameters.keys() == OPTIONS.keys()


def test_the_template_command_says_how_to_solve_what_it_wrote(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    template(Path("my plant.xlsx"))
    assert "floorshift solve 'my plant.xlsx'" in capsys.readouterr().out
    assert len(read("my plant.xlsx").departments) == 6
