import csv
import re

import pytest

from floorshift.study import Table
from study.made_up import study_of

COSTS = [[[100, 102], [110, 130]], [[200, 200], [200, 210]]]


def test_the_summary_and_the_costs_are_those_worked_out_by_hand():
    tables = study_of(COSTS).tables
    assert [[row[0], row[1], *row[3:7]] for row in tables["summary"].rows] == [
        ["A", "0.500", "0.000", "2.000", "3 of 4", "1.00"],
        ["B", "11.250", "0.000", "30.000", "1 of 4", "2.00"],
    ]
    assert tables["costs"].rows == [["p1", "100", "101", "120"], ["p2", "200", "200", "205"]]


def test_a_best_cost_near_zero_does_not_outweigh_the_other_problems():
    gaps = study_of([[[1e-9], [0.5], [2]], [[100], [110], [150]]]).gaps
    assert gaps.ravel().tolist() == pytest.approx([0, 25, 100, 0, 10, 50])


def test_the_expected_time_to_target_charges_the_runs_that_missed():
    # A meets it at 1 s three times and misses for 2 s once. B meets it once.
    assert study_of(COSTS).tables["targets"].rows == [
        ["A", "3 of 4", "1.000", "1.667"],
        ["B", "1 of 4", "–", "7.000"],
    ]


def test_a_table_is_written_as_markdown_and_latex():
    table = Table("T", ["Name", "%"], [["a_b|c&d", "1.5"]])
    assert table.markdown().splitlines()[2:] == [
        "| Name       |   % |",
        "| ---------- | --: |",
        r"| a\_b\|c\&d | 1.5 |",
    ]
    assert r"Name & \% \\" in table.latex()
    assert r"a\_b$|$c\&d & 1.5 \\" in table.latex()


def test_names_stay_text_and_the_page_needs_nothing_outside_itself(tmp_path):
    study_of([[[100, None], [110, 130]]], names=["<script>x</script>", "=1+1"]).write(tmp_path)
    page = (tmp_path / "report.html").read_text()
    assert not re.search(r'<script|<boom>|src=|href="(?!data:)|url\(', page)
    assert re.findall(r'<section id="(\w+)"', page) == [
        "gaps",
        "tests",
        "time",
        "costs",
        "results",
        "failures",
        "recipes",
    ]
    with (tmp_path / "runs.csv").open() as file:
        assert [*csv.DictReader(file)][-1]["algorithm"] == "'=1+1"


@pytest.mark.parametrize(
    "costs", [[[[5]]], [[[None], [None]]], [[[0], [0]]], [[[0], [3]]], [[[-5], [-4]], [[None], [1]]]]
)
def test_a_study_of_one_run_no_results_or_no_cost_still_gets_a_page_without_nonsense(tmp_path, costs):
    study_of(costs).write(tmp_path)
    assert not re.search(r"\b(nan|inf)\b", (tmp_path / "report.html").read_text())
