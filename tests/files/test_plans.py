import json
import re

import openpyxl
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from floorshift.files.plans import read_plan
from floorshift.files.writing import write
from floorshift.layout import Grid, InputError, Problem
from plants import awkward_result, hall_result, shuffled, workshop, workshop_result

RESULTS = {
    "a grid with spare cells": shuffled(list("abcde"), Grid(2, 4)),
    "numbers for departments, locations and periods": shuffled(
        list("12345"), None, distances=[[abs(i - j) for i in range(6)] for j in range(6)]
    ),
    "names that differ only in case": shuffled(["paint", "Paint", "PAINT", "Period"], Grid(2, 2)),
    "awkward names": awkward_result(),
    "rectangles": hall_result(),
}


@pytest.fixture(autouse=True)
def _no_search(monkeypatch):
    monkeypatch.setattr("floorshift.solving.baselines._search", lambda *_: None)


@pytest.fixture
def edited(tmp_path, monkeypatch):
    """Writes a workbook, retypes some cells as a planner would, and reads the plan back."""
    monkeypatch.chdir(tmp_path)

    def edit(result=None, sheet="Floors", change=lambda book: None, **cells):
        result = result or workshop_result()
        write(result, "plan.xlsx")
        book = openpyxl.load_workbook("plan.xlsx")
        for cell, value in cells.items():
            book[sheet][cell] = value
        change(book)
        book.save("plan.xlsx")
        return read_plan("plan.xlsx", result.problem)

    return edit


def read_text(tmp_path, name, text):
    (tmp_path / name).write_text(text)
    return read_plan(tmp_path / name, workshop())


@pytest.mark.parametrize("extension", ["json", "csv", "xlsx"])
@pytest.mark.parametrize("kind", RESULTS)
def test_what_is_written_is_read_back(tmp_path, kind, extension):
    result, file = RESULTS[kind], tmp_path / f"plan.{extension}"
    write(result, file)
    assert read_plan(file, result.problem) == result.plan


@settings(max_examples=25)
@given(st.lists(st.text(max_size=6), min_size=4, max_size=4), st.sampled_from(["csv", "xlsx"]))
def test_any_names_are_read_back(tmp_path, beginnings, extension):
    result = shuffled([f"{start}{end}" for start, end in zip(beginnings, "abcd", strict=True)], Grid(2, 2))
    write(result, tmp_path / f"plan.{extension}")
    assert read_plan(tmp_path / f"plan.{extension}", result.problem) == result.plan


# The workshop's floors have today's departments in row 8, those of 2027 in row 12, and of 2028 in row 16.


def test_an_edited_floor_is_read_whatever_its_case_and_spacing(edited):
    assert edited(B12=" weld ", C12="SAW") == [["Weld", "Saw", "Paint"], ["Saw", "Paint", "Weld"]]


def test_notes_inserted_rows_a_spare_copy_and_edits_to_today_do_not_matter(edited):
    def rearrange(book):
        book.copy_worksheet(book["Floors"])["B12"] = "Nonsense"
        book["Floors"].insert_rows(12, 2)

    assert edited(change=rearrange, F12="ask about the crane", B8="Gone") == workshop_result().plan


@pytest.mark.parametrize(
    ("cells", "words"),
    [
        ({"C12": "Wled"}, ', cell C12: "Wled" is not a department. Did you mean "Weld"?'),
        ({"C12": "Saw"}, ', cell C12: in period 2027 "Saw" is also in cell B12.'),
        ({"C12": None, "F12": "Weld"}, ', cell F12: "Weld" is off the floor.'),
        ({"C12": None}, ': The plan, period 2027, lacks "Weld".'),
        ({"C11": "Z9"}, ', cell C11: "Z9" is not a location.'),
        ({"C11": "A1"}, ', cell C11: A1 is already taken by "Saw" (cell B12).'),
        ({"B14": "2030"}, ', cell B14: "2030" is not a period.'),
        ({"A14": "Today"}, ': there is no layout for "2028".'),
    ],
)
def test_a_slip_on_a_floor_is_named_by_file_sheet_and_cell(edited, cells, words):
    with pytest.raises(InputError, match=re.escape(f'plan.xlsx, sheet "Floors"{words}')):
        edited(**cells)


def test_an_edited_rectangle_is_read(edited):
    assert edited(hall_result(), "Rectangles", C6="8,5")[1][2]["x"] == 8.5


@pytest.mark.parametrize(
    ("value", "words"),
    [("wide", 'cell E6: "wide" is not a number'), (None, "cell E6: this is blank"), (0, "B6: .*is 0")],
)
def test_a_slip_in_a_rectangle_is_named_by_cell(edited, value, words):
    with pytest.raises(InputError, match=f'sheet "Rectangles", .*{words}'):
        edited(hall_result(), "Rectangles", E6=value)


def test_a_table_of_ones_own_needs_only_three_columns_in_any_order(tmp_path):
    rows = "Location;Period;Department\nc1;2027;saw\nb1;2027;weld\na1;2027;paint\n\n"
    rows += "A1;2028;Saw\nB1;2028;Weld\nC1;2028;Paint\n"
    assert read_text(tmp_path, "mine.csv", rows) == [["Paint", "Weld", "Saw"], ["Saw", "Weld", "Paint"]]


def test_a_name_is_known_however_its_accents_are_composed(tmp_path):
    (tmp_path / "mine.csv").write_bytes("Period,Department,Location\n1,Sa\u0308ge,B1\n1,Öl,A1\n".encode())
    problem = Problem(flows=[[0, 1], [0, 0]], departments=["Säge", "Öl"], floor=Grid(1, 2))
    assert read_plan(tmp_path / "mine.csv", problem) == [["Öl", "Säge"]]


def test_a_result_needs_only_its_plan(tmp_path):
    plan = [["Weld", "Saw", "Paint"]] * 2
    assert read_text(tmp_path, "plan.json", json.dumps({"plan": plan})) == plan


@pytest.mark.parametrize(
    ("name", "text", "words"),
    [
        ("plan.json", '{"format": 2, "plan": []}', "format 2, which is newer"),
        ("plan.json", '{"flows": []}', 'no "plan" key'),
        ("plan.json", "[1, 2]", 'no "plan" key'),
        ("plan.json", '{"plan": 3}', '"plan" must be a list'),
        ("plan.json", '{"plan": [["Saw", "Weld", "Paint"]]}', "has 1 periods and the problem has 2"),
        ("plan.json", '{"plan": ', "not valid JSON"),
        ("flows.csv", "from,to,amount\nSaw,Weld,3\n", "there is no plan for this problem here"),
    ],
)
def test_a_file_that_holds_no_usable_plan_is_refused_by_name(tmp_path, name, text, words):
    with pytest.raises(InputError, match=f"{name}.*{words}"):
        read_text(tmp_path, name, text)
