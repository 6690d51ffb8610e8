import json
from pathlib import Path

import pytest

from floorshift.cli import main
from plants import hall_result, workshop

PLAN = [["Saw", "Weld", "Paint"], ["Saw", "Paint", "Weld"]]


@pytest.fixture
def cost(tmp_path, monkeypatch, capsys):
    """Runs the command on a problem and a plan, and gives its exit code, its output and its notes."""
    monkeypatch.chdir(tmp_path)

    def run(problem, plan, *flags):
        Path("problem.json").write_text(json.dumps(problem.as_dict()))
        Path("plan.json").write_text(json.dumps({"plan": plan}))
        with pytest.raises(SystemExit) as exit_:
            main(["cost", "problem.json", "--plan", "plan.json", *flags])
        return exit_.value.code, *capsys.readouterr()

    return run


def test_a_plan_is_drawn_and_priced(cost):
    code, output, _ = cost(workshop(fixed={"Saw": "A1"}), PLAN)
    assert code == 0
    assert "Paint*" in output
    assert output.endswith("Total cost 320. The plan meets every rule (fixed).\n")


def test_each_broken_rule_is_named_after_the_price(cost):
    code, output, _ = cost(workshop(fixed={"Weld": "B1"}, budgets=[0, 15]), PLAN)
    assert code == 3
    assert output.splitlines()[-3:] == [
        "Total cost 320. The plan breaks the rules in 2 places:",
        '  fixed: in period 2028 "Weld" is at C1, but is fixed at B1.',
        "  budgets: in period 2028 moves cost 20, but the budget allows 15.",
    ]


def test_json_is_alone_on_standard_output_even_when_a_rule_is_broken(cost):
    code, output, notes = cost(workshop(budgets=[0, 15]), PLAN, "--json")
    price = json.loads(output)
    assert (code, price["cost"], price["handling_cost"], price["plan"]) == (3, 320, 300, PLAN)
    assert len(price["broken"]) == 1
    assert "budget allows 15" in notes


def test_the_flags_for_reading_apply(cost):
    assert json.loads(cost(workshop(), PLAN, "--json", "--move-cost", "50")[1])["cost"] == 400


def test_rectangles_that_overlap_are_named(cost):
    result = hall_result()
    result.plan[1][2]["x"] = 5
    code, output, _ = cost(result.problem, result.plan)
    assert code == 3
    assert '"Saw" and "Paint" share an area of 4.' in output


def test_a_plan_that_does_not_suit_the_problem_is_bad_input(cost):
    code, output, notes = cost(workshop(), [PLAN[0], ["Saw", "Pant", "Weld"]])
    assert (code, output) == (2, "")
    assert notes.startswith("plan.json: ")
    assert 'Did you mean "Paint"?' in notes
