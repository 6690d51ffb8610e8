"""A question offers only the answers that lead to a problem, and they can be kept and given again."""

import json
from pathlib import Path

import pytest

from floorshift.files.reading import answers, examine, read
from floorshift.files.reading.question import Place, joined

DISTANCES = "Distances\n,A,B,C,D\nA,0,1,2,3\nB,1,0,1,2\nC,2,1,0,1\nD,3,2,1,0\n"
BOXED = "From,To,Qty,Box\nSaw,Mill,100,20\nMill,Pack,60,{}\n"


def test_a_question_has_its_cell_and_what_was_made_of_the_tables_so_far(text):
    reading = examine([text(BOXED.format(10))], {})
    assert (reading.problem, reading.place) == (None, Place("table.csv", "", 0, 3))
    assert reading.answers[0] == (
        'column "Box" (D) is how many go in a load',
        {"columns": {"Box": "load size"}},
    )
    [entry] = reading.tables
    assert (entry.cells, [part.role for part in entry.parts]) == ("A1:D3", ["from", "to", "amount", "skip"])


def test_an_answer_that_leads_to_no_problem_is_not_offered_and_the_fault_in_its_way_is_named(text):
    reading = examine([text(BOXED.format(0))], {})
    assert {"columns": {"Box": "load size"}} not in [answer.options for answer in reading.answers]
    assert "how many go in a load, mend this first: table.csv, cell D3: the load size is 0" in reading.message


def test_either_a_forecast_or_the_routings_own_quantities_may_count(text):
    files = text("Part,Route,Qty\nLeg,Saw > Mill,5"), text("Part,2027,2028\nLeg,7,9", "forecast.csv")
    totals = [read(*files, **answer.options).flows.sum() for answer in examine(files, {}).answers]
    assert totals == [16, 5, 80]


def test_a_table_may_be_left_out_after_an_answer_about_its_columns(text, flows):
    files = text(BOXED.format(10)), text("From,To,Qty\nSaw,Pack,3", "other.csv")
    assert flows(*files, columns={"Box": "load size"}, tables={"table.csv": "skip"}) == {"Saw>Pack": 3}


def test_distances_are_never_offered_as_the_flows(text):
    reading = examine([text(DISTANCES)], {})
    assert "no flows were found, only distances" in reading.message
    assert not reading.answers


def test_a_block_that_is_named_by_hand_is_read(book):
    file = book({"Data": [["Shop", 7, 7], [None, "a", "b", 5, "x"], [None, "c", "d", 2, 9]]})
    naming = examine([file], {}).naming(file, "Data", (1, 1, 2, 3), "flows")
    assert naming == {"tables": {"Data!B2:D3": "flows"}}
    assert examine([file], naming).problem.flows.sum() == 7


def test_answers_go_by_headings_and_so_serve_when_the_columns_move(text, flows):
    given = joined(
        examine([text(BOXED.format(10))], {}).answers[0].options, {"rows": {"table.csv!3": "skip"}}
    )
    Path("answers.json").write_text(answers.dumps(given, ["table.csv"]))
    later = text("Box,From,To,Qty\n5,Saw,Mill,100\n2,Mill,Pack,60", "later.csv")
    assert flows(later, answers="answers.json") == {"Saw>Mill": 20, "Mill>Pack": 30}


def test_a_saved_answer_may_go_unused_and_an_option_overrules_it(text, flows):
    Path("answers.json").write_text(answers.dumps({"columns": {"Box": "load size", "Gone": "skip"}}))
    found = flows(text(BOXED.format(10)), answers="answers.json", columns={"Box": "skip"})
    assert found == {"Saw>Mill": 100, "Mill>Pack": 60}


def test_the_stored_answers_of_a_release_still_serve(text):
    stored = Path(__file__).parents[2] / "stored" / "answers-1" / "answers.json"
    file = text("Case,From,To,Qty,Box\nBase,Saw,Mill,100,20\nHigh,Saw,Mill,900,20\n")
    assert read(file, answers=stored).flows.sum() == 5


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ({"flows": []}, "no file of answers"),
        ({"format": 2, "answers": {}}, "newer format"),
        ({"format": 1, "answers": {"colums": {}}}, '"colums" is not an option'),
        ({"format": 1, "answers": {"unit": "furlong"}}, 'answers.json: "unit": "furlong" is not a unit'),
    ],
)
def test_a_bad_file_of_answers_is_refused(content, message, text, refusal):
    assert message in refusal(text(BOXED.format(1)), answers=text(json.dumps(content), "answers.json"))
