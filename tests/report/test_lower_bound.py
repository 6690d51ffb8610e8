import io
import json
import pickle
import zipfile

import attrs
import pytest

import floorshift
from floorshift.cli.answers import show_answer
from floorshift.files.writing import workbook
from floorshift.report import page
from floorshift.result import instead
from plants import hall_result, report_on, workshop, workshop_result

pytestmark = pytest.mark.usefixtures("no_search")

# Handling cannot be below 150 in either period, and the plan costs 320.
SENTENCE = "No plan can cost less than 300, so at most 6.3% more could be saved."


def test_the_result_its_file_the_terminal_the_page_and_the_workbook_all_have_it(capsys):
    result = workshop_result()
    assert json.loads(json.dumps(result.as_dict()))["lower_bound"] == result.lower_bound == 300
    assert pickle.loads(pickle.dumps(result)).lower_bound == 300
    show_answer(result, "auto", as_json=False)
    assert SENTENCE in capsys.readouterr().out
    assert SENTENCE.encode() in page.render(report_on(result))
    with zipfile.ZipFile(io.BytesIO(workbook.render(report_on(result)))) as book:
        assert SENTENCE.encode() in book.read("xl/sharedStrings.xml")


def test_a_far_bound_is_in_the_result_but_not_shown():
    result = workshop_result(move_costs=20)
    assert (result.cost, result.lower_bound) == (340, 300)
    assert result.grounds.sentence == "The best found in a search of 0.5 s."


def test_a_plan_that_meets_the_bound_is_not_called_unproved():
    result = workshop_result(move_costs=0)
    assert result.grounds.sentence == "The best found in a search of 0.5 s. No plan can cost less."


def test_nothing_is_said_of_a_plan_that_breaks_a_rule():
    assert workshop_result(budgets=[0, 5]).grounds.still_to_be_had == ""


@pytest.mark.parametrize(("unit", "words"), [(1.00003, "than 300, so"), (1.003e-5, "than 0.003, so")])
def test_the_figure_shown_is_rounded_down(unit, words):
    result = workshop_result(flows=workshop().flows * unit, move_costs=10 * unit)
    assert result.lower_bound == pytest.approx(300 * unit)
    assert words in result.grounds.still_to_be_had


def test_a_proof_makes_it_the_cost_of_that_plan_alone():
    proved = attrs.evolve(workshop_result(), optimal=True)
    assert (proved.lower_bound, proved.grounds.still_to_be_had) == (320, "")
    assert instead(proved, [["Saw", "Weld", "Paint"]] * 2).lower_bound == 300


def test_an_open_floor_and_an_extra_cost_have_none():
    rebated = floorshift.solve(workshop(), "nlga", generations=1, extra_cost=lambda genome: -100.0)
    assert rebated.cost < 300
    assert rebated.lower_bound is hall_result().as_dict()["lower_bound"] is None


def test_its_time_follows_the_clock_only_in_a_run_that_the_clock_ended():
    problem = floorshift.generate(120, 10, seed=1)
    result = floorshift.Result(problem=problem, plan=problem.held(problem.departments))

    def bounds(**facts):
        return [attrs.evolve(result, seconds=seconds, **facts).lower_bound for seconds in (0.01, 1)]

    none, some = bounds(stopped="seconds")
    assert (none, some > 0) == (None, True)
    assert bounds(stopped="generations", evaluations=10) == [None, None]
    assert bounds(stopped="generations", evaluations=50_000) == [some, some]
