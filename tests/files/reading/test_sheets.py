"""Workbooks of each format as sheets of cells, and the limits on them."""

import datetime
import zipfile
from pathlib import Path

import openpyxl
import pytest
import xlsxwriter
import xlwt
from python_calamine import CalamineWorkbook

from floorshift.files.reading import limits
from floorshift.files.reading.sheets import Source, sheets_of, source, workbook

HEADINGS = ["From", "To", "Amount"]


def load(path):
    return sheets_of(Source.open(path))


def write_ods(rows):
    content = f'<office:body><table:table table:name="Flows">{rows}</table:table></office:body>'
    with zipfile.ZipFile("book.ods", "w") as archive:
        archive.writestr("content.xml", content)
    return "book.ods"


def ods_row(*cells, attributes=""):
    tags = (
        c if c.startswith("<") else f"<table:table-cell><text:p>{c}</text:p></table:table-cell>"
        for c in cells
    )
    return f"<table:table-row {attributes}>{''.join(tags)}</table:table-row>"


def rewrite(name, part, old, new):
    with zipfile.ZipFile(name) as archive:
        parts = {entry: archive.read(entry) for entry in archive.namelist()}
    assert old in parts[part]
    with zipfile.ZipFile(name, "w") as archive:
        for entry, data in parts.items():
            archive.writestr(entry, data.replace(old, new) if entry == part else data)


def write_with_formula(*value):
    with xlsxwriter.Workbook("book.xlsx") as book:
        sheet = book.add_worksheet("Flows")
        sheet.write_row(0, 0, HEADINGS)
        sheet.write_row(1, 0, ["Saw", "Drill"])
        sheet.write_formula(1, 2, "=6*7", None, *value)
    return "book.xlsx"


def test_xlsx_cells_keep_their_places_and_types(book):
    [sheet] = load(
        book({"Data": [[], [None, " Saw ", 3, True, datetime.date(2027, 3, 1)]]}, merged=["A3:B4"])
    )
    assert (sheet.rows[1], sheet.merged) == ([None, "Saw", 3.0, "TRUE", "2027-03-01"], [(2, 0, 3, 1)])
    assert sheet.where(1, 2) == 'book.xlsx, sheet "Data", cell C2'


def test_xls_gives_values_merges_and_errors(refusal):
    book = xlwt.Workbook()
    sheet = book.add_sheet("Flows")
    for column, heading in enumerate(HEADINGS):
        sheet.write(0, column, heading)
    sheet.write_merge(1, 2, 0, 0, "Saw")
    for row, name in ((1, "Drill"), (2, "Paint")):
        sheet.write(row, 1, name)
    sheet.write(1, 2, 4.5)
    sheet.row(2).set_cell_error(2, "#REF!")
    book.save("book.xls")
    [found] = load("book.xls")
    assert (found.rows[1], found.merged) == (["Saw", "Drill", 4.5], [(1, 0, 2, 0)])
    assert "cell C3: this cell holds the error #REF!" in refusal("book.xls")


def test_ods_as_a_library_writes_it(flows):
    from odf import office, opendocument, table, text

    document, sheet = opendocument.OpenDocumentSpreadsheet(), table.Table(name="Flows")
    for values in (HEADINGS, ["Press brake", "Drill", 4.5]):
        sheet.addElement(row := table.TableRow())
        for value in values:
            kind = {"valuetype": "float", "value": value} if value == 4.5 else {"valuetype": "string"}
            row.addElement(cell := table.TableCell(**kind))
            cell.addElement(comment := office.Annotation())
            comment.addElement(text.P(text="checked"))
            cell.addElement(text.P(text="5" if value == 4.5 else value))
    document.spreadsheet.addElement(sheet)
    document.save("book.ods")
    assert flows("book.ods") == {"Press brake>Drill": 4.5}


def test_ods_repeats_filled_cells_and_only_counts_blank_ones():
    twice = '<table:table-cell office:value="7" table:number-columns-repeated="2"/>'
    blanks = '<table:table-cell table:number-columns-repeated="16000"/>'
    rows = ods_row("Saw", twice, blanks) + ods_row(blanks, attributes='table:number-rows-repeated="1048000"')
    assert load(write_ods(rows))[0].rows == [["Saw", 7, 7]]


@pytest.mark.parametrize(
    ("cell", "message"),
    [
        ('<table:table-cell table:formula="of:=6*7"/>', "saved without its value"),
        (
            '<table:table-cell calcext:value-type="error" office:value="0">'
            "<text:p>#DIV/0!</text:p></table:table-cell>",
            "#DIV/0!",
        ),
    ],
)
def test_an_ods_formula_with_no_value_is_not_a_blank(cell, message, refusal):
    assert message in refusal(write_ods(ods_row(*HEADINGS) + ods_row("Saw", "Drill", cell)))


def test_a_formula_gives_its_saved_value(flows):
    assert flows(write_with_formula(42)) == {"Saw>Drill": 42}


def test_a_formula_saved_with_a_stand_in_zero_is_refused(refusal):
    assert "cell C2: this formula was saved without its value" in refusal(write_with_formula())


@pytest.mark.parametrize(
    ("cell", "message"), [("=6*7", "this formula"), ("#REF!", "this cell holds the error #REF!")]
)
def test_an_xlsx_cell_with_no_value_is_not_a_blank(cell, message, book, refusal):
    file = book({"Flows": [[None, "Saw", "Drill"], ["Saw", 0, cell], ["Drill", 1, 0]]})
    assert f'book.xlsx, sheet "Flows", cell C2: {message}' in refusal(file)


def test_formulas_with_no_value_do_no_harm_among_totals(book, flows):
    assert flows(book({"Flows": [HEADINGS, ["Saw", "Drill", 4], ["Total", None, "=SUM(C2)"]]})) == {
        "Saw>Drill": 4
    }


def test_content_tells_the_format_whatever_the_name(book, text, flows):
    Path(book({"Flows": [HEADINGS, ["Saw", "Drill", 4]]})).rename("book.csv")
    assert flows("book.csv") == flows(text("From\tTo\tQty\nSaw\tDrill\t4", "text.xls")) == {"Saw>Drill": 4}


def test_a_lone_far_cell_is_refused_unless_its_sheet_is_skipped(book, flows, refusal):
    edited = openpyxl.load_workbook(book({"Flows": [HEADINGS, ["Saw", "Drill", 4]], "Stray": [[1]]}))
    edited["Stray"]["XFD1048576"] = 1
    edited.save("book.xlsx")
    assert 'book.xlsx, sheet "Stray": the filled cells reach XFD1048576' in refusal("book.xlsx")
    assert flows("book.xlsx", tables={"Stray": "skip"}) == {"Saw>Drill": 4}


def test_ods_repeats_past_the_limit_are_refused(refusal):
    wide = '<table:table-cell office:value="7" table:number-columns-repeated="16384"/>'
    assert "XFD1048576" in refusal(
        write_ods(ods_row(wide, attributes='table:number-rows-repeated="1048576"'))
    )


def test_a_false_count_of_texts_is_refused_before_room_is_reserved(refusal):
    rewrite(
        write_with_formula(1), "xl/sharedStrings.xml", b'uniqueCount="5"', b'uniqueCount="99999999999999"'
    )
    assert "book.xlsx: the workbook is damaged" in refusal("book.xlsx")


def test_a_file_past_the_limit_is_refused_unread(refusal):
    with Path("big.csv").open("wb") as file:
        file.truncate(limits.MAX_FILE_BYTES + 1)
    assert refusal("big.csv").startswith("big.csv: the file is past the limit of 200 MB")


def test_a_workbook_that_unpacks_past_the_limit_is_refused(monkeypatch, refusal):
    monkeypatch.setattr(workbook, "MAX_UNPACKED_BYTES", 1000)
    assert "book.xlsx: the workbook unpacks to" in refusal(write_with_formula(1))


def test_too_many_departments_are_refused_before_any_array_is_made(text, refusal):
    rows = "".join(f"Cell {n},Cell {n + 1},1\n" for n in range(2500))
    assert "cell B2001: this is past the limit of 2,000 departments" in refusal(text("From,To,Qty\n" + rows))


@pytest.mark.parametrize(
    "start", [b"%PDF-1.7", b"\x89PNG" + bytes(range(256)), b"<html><table>", source.COMPOUND, source.ZIP]
)
def test_a_file_of_another_kind_is_refused(start, refusal):
    Path("file.xlsx").write_bytes(start)
    assert refusal("file.xlsx").startswith("file.xlsx: ")


@pytest.mark.parametrize(
    ("old", "new"),
    [
        (b'<dimension ref="A1:C2"/>', b'<dimension ref="A1:XFD1048576"/>'),
        (b"</sheetData>", b'<row r="1048576"><c r="XFD1048576" s="0"/></row></sheetData>'),
        (b"</sheetData>", b'</sheetData><mergeCells><mergeCell ref="E1:XFD1048576"/></mergeCells>'),
    ],
    ids=["a claimed extent", "a formatted blank", "merged blanks"],
)
def test_far_cells_that_hold_nothing_take_no_room(old, new, flows):
    rewrite(write_with_formula(42), "xl/worksheets/sheet1.xml", old, new)
    assert flows("book.xlsx") == {"Saw>Drill": 42}


def test_calamine_gives_errors_and_unsaved_formulas_as_blanks_which_is_why_sheets_are_surveyed(book):
    sheet = CalamineWorkbook.from_path(book({"Data": [[1, "#REF!", "=A1", 2]]})).get_sheet_by_index(0)
    assert sheet.to_python() == [[1, "", "", 2]]


def test_a_panic_in_calamine_is_a_plain_refusal(monkeypatch, refusal):
    class Panic(BaseException):
        pass

    def panic(*_):
        raise Panic("index out of bounds")

    monkeypatch.setattr(workbook.xlsx, "sheets", panic)
    assert "book.xlsx: the workbook is damaged (index out of bounds)" in refusal(write_with_formula(1))


@pytest.mark.parametrize("row", ["From,To,Amount", "Product,Route,Demand"])
def test_too_many_periods_are_refused_at_their_column(row, text, refusal):
    rows = "".join(f"{period},Saw,Saw > Drill,1\n" for period in range(1, 1002))
    assert "cell A1: this column is past the limit of 1,000 periods" in refusal(text(f"Period,{row}\n{rows}"))
