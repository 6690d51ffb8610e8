import json
from pathlib import Path

import pytest

from cli.commands import command
from plants import workshop, workshop_result

pytestmark = pytest.mark.usefixtures("no_search")


@pytest.fixture(autouse=True)
def _problem(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("works.json").write_text(json.dumps(workshop().as_dict()))


def test_json_has_the_points_and_nothing_else_is_printed(capsys):
    code, output, _ = command(capsys, "tradeoff", "works.json", "--json")
    assert code == 0
    assert json.loads(output)["points"] == [
        {"moves": 0, "cost": 420, "plan": workshop().today_held()},
        {"moves": 2, "cost": 320, "plan": workshop_result().plan},
    ]


def test_the_terminal_the_page_and_the_chart_say_the_same(capsys):
    outs = [word for ending in ("html", "svg", "csv", "png") for word in ("--out", f"curve.{ending}")]
    _, output, _ = command(capsys, "tradeoff", "works.json", *outs)
    for text in (output, Path("curve.html").read_text("utf-8"), Path("curve.svg").read_text("utf-8")):
        assert "The saving of 100 takes 2 moves, and fewer save nothing." in text
        assert "Each cost is proved optimal." in text
    assert "With 2 moves: Weld, Paint." in output
    assert Path("curve.csv").read_text("utf-8-sig").split() == [
        "moves,cost,saving,share",
        "0,420,0,0.0",
        "2,320,100,1.0",
    ]
    assert Path("curve.png").read_bytes().startswith(b"\x89PNG")


@pytest.mark.parametrize(("moves", "cost"), [(1, 420), (5, 320)])
def test_any_point_is_a_plan_that_cost_takes(capsys, moves, cost):
    command(capsys, "tradeoff", "works.json", "--moves", moves, "--out", "plan.json")
    code, output, _ = command(capsys, "cost", "works.json", "--plan", "plan.json", "--max-moves", 1)
    assert f"Total cost {cost}." in output
    assert (code, "max_moves: the plan makes 2 moves" in output) == ((3, True) if moves > 1 else (0, False))


def test_too_few_moves_for_the_rules_still_shows_the_curve(capsys):
    Path("works.json").write_text(json.dumps(workshop(fixed={"Saw": "B1"}).as_dict()))
    code, output, notes = command(capsys, "tradeoff", "works.json", "--moves", 1)
    assert (code, "Allow 2 or more" in notes, "the fewest moves that the rules allow (2)" in output) == (
        2,
        True,
        True,
    )
