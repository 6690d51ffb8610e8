"""What holds for workbooks of every format."""

from pathlib import Path

import openpyxl
import pytest

from floorshift.files.reading.sheets import fault, source

HEADINGS = ["From", "To", "Amount"]


def test_content_tells_the_format_whatever_the_name(book, text, flows):
    Path(book({"Flows": [HEADINGS, ["Saw", "Drill", 4]]})).rename("book.csv")
    assert flows("book.csv") == flows(text("From\tTo\tQty\nSaw\tDrill\t4", "text.xls")) == {"Saw>Drill": 4}


@pytest.mark.parametrize("start", [source.COMPOUND, source.ZIP])
def test_a_workbook_that_is_cut_short_is_refused(start, refusal):
    Path("file.xlsx").write_bytes(start)
    assert refusal("file.xlsx").startswith("file.xlsx: the workbook is damaged")


@pytest.mark.parametrize(
    "code",
    ["#DIV/0!", "#N/A", "#NAME?", "#FIELD!", "#BEZUG!", "#NV", "#¡DIV/0!", "#N/D", "#ЗНАЧ!", "Err:502"],
)
def test_an_error_is_known_in_any_language(code):
    assert code in fault(code)


@pytest.mark.parametrize("name", ["#", "#1", "#2 Press", "#A", "# of trips", "#Why?", "Errands"])
def test_a_name_with_a_hash_is_no_error(name):
    assert fault(name) is None


def test_what_a_merge_hides_is_left_out_with_a_note(xlsx, load):
    cells = "".join(f"<c><v>{value}</v></c>" for value in (5, 5, 9, 2))
    [sheet] = load(xlsx(f"<row>{cells}</row>", after='<mergeCells><mergeCell ref="C1:A1"/></mergeCells>'))
    assert (sheet.rows, sheet.merged) == ([(5, 5, None, 2)], [(0, 0, 0, 2)])
    assert sheet.notes == ['Skipped what merged cells hide on sheet "Data", as in C1.']


@pytest.mark.parametrize("far", ["AB1000000", "XFD1048576"])
def test_memory_follows_the_filled_cells(far, book, load, peak):
    edited = openpyxl.load_workbook(book({"Flows": [HEADINGS, ["Saw", "Drill", 4]]}))
    edited["Flows"][far] = "x"
    edited.save("book.xlsx")
    [sheet], taken = peak(load, "book.xlsx")
    assert (sheet.rows[1], sheet.rows[-1][-1]) == (("Saw", "Drill", 4), "x")
    assert taken < 10_000_000


def test_a_stray_cell_on_another_sheet_does_not_stop_the_reading(book, flows):
    edited = openpyxl.load_workbook(book({"Flows": [HEADINGS, ["Saw", "Drill", 4]], "Stray": [[1]]}))
    edited["Stray"]["XFD20000"] = "x"
    edited.save("book.xlsx")
    assert flows("book.xlsx") == {"Saw>Drill": 4}
