"""Each report shows the saving in every scenario, and ranks plans by the problem's risk."""

import io
import json

import openpyxl
import pytest

import floorshift
from cli.commands import command
from editor.served import Tab, editor_in, serving, words_in
from floorshift.result import Result, knowing
from plants import decision_on, workshop

pytestmark = pytest.mark.usefixtures("no_search")

TODAY, SWAPPED = [["Saw", "Weld", "Paint"]] * 2, [["Saw", "Paint", "Weld"]] * 2


def forecasts(risk="mean"):
    """Today's layout costs 300 and 540. The swap, with its 20, costs 520 and 320."""
    early, late = workshop().flows
    scenarios = {"Weld": {"flows": [early] * 2, "weight": 3}, "Paint": {"flows": [late] * 2}}
    return workshop(scenarios=scenarios, risk=risk)


def test_the_screen_the_terminal_and_each_file_have_the_saving_in_each(tmp_path, capsys):
    table = "Weld (75%) 520 300 -220 Paint (25%) 320 540 220"
    with serving(editor_in(tmp_path)) as address:
        (tab := Tab(address)).drop({"works.json": json.dumps(forecasts().as_dict()).encode()})
        tab.do("swap", {"tab": "floor", "department": 2}, other=3)
        files = {name: tab.download(name) for name in ("plan.html", "plan.xlsx", "plan.json", "problem.json")}
    assert (table in tab.text("progress"), table in words_in(files["plan.html"].decode())) == (True, True)
    sheet = openpyxl.load_workbook(io.BytesIO(files["plan.xlsx"]))["Scenarios"]
    assert [*sheet.values][1:] == [("Weld (75%)", 520, 300, -220), ("Paint (25%)", 320, 540, 220)]
    assert json.loads(files["plan.json"])["savings"] == {"Weld": -220, "Paint": 220}
    for name, contents in files.items():
        (tmp_path / name).write_bytes(contents)
    output = command(capsys, "cost", tmp_path / "problem.json", "--plan", tmp_path / "plan.json")[1]
    assert table in " ".join(output.split())


def test_a_plan_with_a_better_worst_case_is_not_said_to_be_beaten_on_its_mean():
    today, swapped = (Result(problem=forecasts("worst"), plan=plan, seconds=1) for plan in (TODAY, SWAPPED))
    assert today.cost < swapped.cost
    assert knowing(swapped, [today]).grounds.sentence.startswith("The best found for the worst case")
    assert "beats" not in decision_on(swapped).never_moving.remark
    assert knowing(today, [swapped]).grounds.sentence == (
        "Not the best plan known for the worst case. A plan with 2 moves has a worst case of 520."
    )


@pytest.mark.thorough
@pytest.mark.parametrize(("risk", "first"), [("worst", 540), ("regret", 220)])
def test_a_curve_goes_by_the_objective(risk, first):
    curve = floorshift.tradeoff(forecasts(risk), generations=3, islands=1, workers=1)
    objectives = [point.objective for point in curve.points]
    assert (objectives[0], curve.saving > 0) == (first, True)
    assert objectives == sorted(objectives, reverse=True)
    assert {"worst": "Each worst case", "regret": "Each greatest regret"}[risk] in curve.standing


@pytest.mark.thorough
def test_the_editor_measures_every_regret_from_the_same_costs(tmp_path):
    with serving(editor_in(tmp_path)) as address:
        (tab := Tab(address)).drop({"works.json": json.dumps(forecasts("regret").as_dict()).encode()})
        assert not tab.do("pin", {"tab": "floor", "department": 1})
        tab.wait()
        assert json.loads(tab.download("plan.json"))["regrets"] == {"Weld": 0, "Paint": 220}
        tab.do("search", {"seconds": 2})
        tab.wait()
        assert max(json.loads(tab.download("plan.json"))["regrets"].values()) < 220
        assert "The best found for the greatest regret" in tab.text("progress")


def test_write_names_what_it_takes(tmp_path):
    with pytest.raises(TypeError, match="not a Problem"):
        floorshift.write(workshop(), tmp_path / "plan.json")
