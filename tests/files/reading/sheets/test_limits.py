"""A file that is past a limit is refused before it takes its memory."""

import json
from pathlib import Path

import pytest

from floorshift.files.reading import limits, read
from floorshift.files.reading.schema import setting_of
from floorshift.files.reading.sheets import source

MANY = 1_000_000


@pytest.fixture
def low_limits(monkeypatch):
    monkeypatch.setattr(limits, "MAX_CELLS", 20_000)
    monkeypatch.setattr(limits, "MAX_ROWS", 10_000)


@pytest.mark.usefixtures("low_limits")
@pytest.mark.parametrize(
    ("name", "start", "repeated", "limit"),
    [
        ("a.csv", "From,To,Qty\r\n", "a,b,1\r\n", "20,000 cells"),
        ("a.csv", "From,To,Qty\n", "ab,cd,", "20,000 cells"),
        ("a.txt", "Saw Mill\n", "10 20 ", "20,000 cells"),
        ("a.txt", "Saw Mill\r", "10 20\r", "10,000 rows"),
        ("a.json", "[", "[1,2],", "20,000 cells"),
        ("a.json", '{"departments": [', '"ab", ', "20,000 cells"),
        ("a.json", "[", "[[[]]]", "10,000 rows"),
    ],
)
def test_text_takes_little_more_than_its_own_size(name, start, repeated, limit, refusal, peak):
    size = Path(name).write_bytes((start + repeated * MANY + "0]]]}").encode())
    message, taken = peak(refusal, name)
    assert message.startswith(f"{name}: ")
    assert f"the limit of {limit}" in message
    assert taken < 4 * size


@pytest.mark.usefixtures("low_limits")
def test_columns_that_are_lined_up_count_their_blanks(text, refusal):
    assert "20,000 cells" in refusal(text(("a  " * 300 + "\n") * 2 + "b\n" * 300, "a.txt"))


@pytest.mark.usefixtures("low_limits")
def test_a_problem_files_matrices_have_a_problems_limits(text):
    keys = {
        "departments": list("abcdefghij"),
        "flows": [[[1] * 10] * 10] * 300,
        "floor": {"rows": 2, "columns": 5},
    }
    assert read(text(json.dumps(keys), "a.json")).flows.sum() == 30_000


@pytest.mark.usefixtures("low_limits")
def test_a_problem_file_with_too_many_numbers_is_refused_unparsed(text, refusal, monkeypatch):
    monkeypatch.setattr(source, "MAX_FLOWS", 100)
    file = text('{"flows": [[[' + "0, " * 20_101 + "not JSON", "a.json")
    assert refusal(file).startswith("a.json: the file is past the limit")


def test_text_may_mix_its_line_ends(text, load):
    [sheet] = load(text('a;"b\r\nc" ;1\r\r\n---\r\nd;e;2\rf;g;3'))
    assert sheet.rows == [("a", "b\nc", "1"), (), ("d", "e", "2"), ("f", "g", "3")]


def test_a_file_past_the_limit_is_refused_unread(refusal):
    with Path("big.csv").open("wb") as file:
        file.truncate(limits.MAX_FILE_BYTES + 1)
    assert refusal("big.csv").startswith("big.csv: the file is past the limit of 200 MB")


def test_a_workbook_that_unpacks_past_the_limit_is_refused(book, monkeypatch, refusal):
    monkeypatch.setattr(limits, "MAX_UNPACKED_BYTES", 1000)
    assert "book.xlsx: the workbook unpacks to" in refusal(book({"Data": [[1]]}))


@pytest.mark.usefixtures("low_limits")
def test_a_sheet_past_the_limit_is_refused_unless_it_is_skipped(book, flows, refusal):
    file = book({"Flows": [["From", "To", "Qty"], ["Saw", "Drill", 4]], "Stray": [{"XFD": 1}] * 2})
    assert 'book.xlsx, sheet "Stray": the filled cells reach XFD2' in refusal(file)
    assert flows(file, tables={"Stray": "skip"}) == {"Saw>Drill": 4}


def test_ods_repeats_past_the_limit_are_refused(ods, refusal):
    wide = '<cell office:value="7" table:number-columns-repeated="16384"/>'
    assert "XFD1048576" in refusal(ods(f'<row table:number-rows-repeated="1048576">{wide}</row>'))


def test_too_many_departments_are_refused_before_any_array_is_made(text, refusal):
    rows = "".join(f"Cell {n},Cell {n + 1},1\n" for n in range(2500))
    assert "cell B2001: this is past the limit of 2,000 departments" in refusal(text("From,To,Qty\n" + rows))


@pytest.mark.parametrize("row", ["From,To,Amount", "Product,Route,Demand"])
def test_too_many_periods_are_refused_at_their_column(row, text, refusal):
    rows = "".join(f"{period},Saw,Saw > Drill,1\n" for period in range(1, 1002))
    assert "cell A1: this column is past the limit of 1,000 periods" in refusal(text(f"Period,{row}\n{rows}"))


def test_the_new_names_of_a_long_list_are_not_each_weighed_before_it_is_refused(text, refusal):
    setting_of.cache_clear()
    rows = "".join(f"a{row},b{row},1\n" for row in range(10_000))
    assert "cell A2002: this is past the limit of 2,000 departments" in refusal(
        text(f"From,To,Amount\n{rows}")
    )
    assert setting_of.cache_info().misses < 2000
