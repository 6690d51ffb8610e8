"""Questions, answers and blocks that are named by hand."""

import re

import pytest

from editor.served import Tab, editor_in, serving
from editor.test_browser import also_in_firefox
from floorshift.files.writing.input_book import Page, workbook

FLOWS = "From,To,Trips\nSaw,Weld,100\n,Paint,5\nWeld,Pack,50\nWeld,Paint,7\nPaint,Wled,1\n"


@pytest.fixture
def tab(tmp_path):
    with serving(editor_in(tmp_path)) as address:
        yield Tab(address)


def cells(tab, mark):
    return re.findall(rf'data-cell="(\w+)" class="[^"]*{mark}', tab.regions["pane"])


def test_questions_come_one_at_a_time_at_their_cells_and_each_answer_can_be_taken_back(tab):
    tab.drop({"flows.csv": FLOWS.replace("Wled", "Welds").encode()})
    asked = []
    while "A question" in tab.text("figures"):
        asked += cells(tab, "faulty")
        tab.do("answer", number=0)
    assert "cell B6" in tab.text("chosen")
    assert (asked, tab.text("chosen").count("Take back")) == (["A3", "B6"], 2)
    tab.do("settings", move_cost="7", carry_over="")
    assert ("163" in tab.text("figures"), "(--" in tab.text("chosen")) == (True, False)
    tab.do("take-back", number=1)
    assert (cells(tab, "faulty"), tab.text("chosen").count("Take back")) == (["B6"], 1)
    assert 'value="7"' in tab.regions["details"]


def test_a_row_that_is_skipped_is_not_coloured_and_its_answer_does_not_pass_to_another_row(tab):
    rows = ["From,To,Trips", "Saw,Weld,100", "Weld,Pack,50", "Pack,Saw,7", "All,Areas,157"]
    tab.drop({"flows.csv": "\n".join(rows).encode()})
    tab.do("answer", number=0)
    assert (cells(tab, "loose"), "157" in tab.text("figures")) == (["A5", "B5", "C5"], True)
    tab.drop({"flows.csv": "\n".join([*rows[:4], "Saw,Pack,20"]).encode()})
    assert ("Set aside" in tab.text("chosen"), "177" in tab.text("figures")) == (True, True)


def test_a_column_can_be_given_another_role_and_that_waits_while_the_column_is_gone(tab):
    with_two = b"From,To,Trips,Pallets\nSaw,Weld,100,3\nWeld,Pack,50,4\n"
    tab.drop({"flows.csv": with_two})
    while "A question" in tab.text("figures"):
        tab.do("answer", number=0)
    for part, role in ((3, "amount"), (2, "skip")):
        options = re.search(rf'data-part="{part}".*?</select>', tab.regions["pane"], re.DOTALL)[0]
        assert not tab.do("role", table=0, part=part, role=re.search(rf'value="(\d+)">{role}<', options)[1])
    assert "rate 7" in tab.text("figures")
    tab.drop({"flows.csv": b"From,To,Loads\nSaw,Weld,9\nWeld,Pack,2\n"})
    assert ("rate 11" in tab.text("figures"), "Set aside" in tab.text("chosen")) == (True, True)
    tab.drop({"flows.csv": with_two})
    assert "rate 7" in tab.text("figures")


@pytest.mark.thorough
@also_in_firefox
def test_a_block_that_was_not_read_can_be_selected_and_named_even_transposed(visit):
    chart = [[None, "Saw", "Weld", "Pack"], ["Saw", 0, 9, 0], ["Weld", 0, 0, 4], ["Pack", 0, 0, 0]]
    with visit() as planner:
        planner.drop("works.xlsx", workbook([Page("Flows", [], chart)]))
        planner.click("[data-cells]")
        planner.choose("#kind", "skip")
        planner.click("#name")
        assert (planner.count("#question"), planner.count("td.table-1")) == (1, 0)
        corner = """(name) => {
          const box = document.querySelector(`[data-cell=${name}]`).getBoundingClientRect();
          return [box.x + 5, box.y + 5];
        }"""
        planner.stroke(planner.run(corner, "D4"), planner.run(corner, "A1"))
        planner.let_go()
        assert planner.count("td.selected") == 16
        planner.choose("#kind", "flows")
        planner.click("[name=transposed]")
        planner.click("#name")
        assert planner.texts(".answers span") == ['A1:D4 of sheet "Flows": flows transposed']
        planner.click("#to-floor")
        planner.wait("#go:enabled")
        assert "Weld → Saw: 9" in planner.run("() => document.querySelector('#stage').textContent")
