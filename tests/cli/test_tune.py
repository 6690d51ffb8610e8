import json
import tomllib

import floorshift
from cli.commands import command


def test_an_unbeaten_start_is_written_unchanged_and_the_test_gets_a_report(tmp_path, capsys):
    # With one department there is one plan, so nothing can be better.
    (problem := tmp_path / "one.json").write_text(json.dumps(floorshift.generate(1, 1).as_dict()))
    outputs = "--out", tmp_path / "tuned.toml", "--folder", tmp_path / "runs"
    effort = "--trials", 2, "--generations", 1, "--test-seeds", 2, "--workers", 0
    code, out, _ = command(capsys, "tune", problem, "--algorithm", "nlga", *effort, *outputs)
    assert (code, "No trial beat the starting recipe" in out) == (0, True)
    assert tomllib.loads((tmp_path / "tuned.toml").read_text())["mutation"] == [
        {"part": "swap", "rate": 0.05}
    ]
    assert (tmp_path / "runs" / "report.html").exists()


def test_the_starting_recipe_is_never_overwritten(tmp_path, capsys):
    (problem := tmp_path / "a.json").write_text(json.dumps(floorshift.generate(4, 1).as_dict()))
    (recipe := tmp_path / "mine.toml").write_text('extends = "nlga"')
    code, _, notes = command(capsys, "tune", problem, "--algorithm", recipe, "--out", recipe)
    assert (code, "one of the inputs" in notes, recipe.read_text()) == (2, True, 'extends = "nlga"')
