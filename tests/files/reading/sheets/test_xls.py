"""Xls, as [MS-XLS] allows it to be written."""

import datetime
import struct

import pytest
import xlwt
from xlwt.CompoundDoc import XlsDoc

EMPTY_TEXT = struct.pack("<QH", 0xFFFF000000000003, 0)
"""A formula's result and its flags, as xlwt writes them."""
CALCULATED_BY = struct.pack("<4HI", 0x1C1, 8, 0x1C1, 0, 191029)


def write(*amounts, results=(), head=b""):
    """A list of flows. `results` replace those of its formulas in turn, and `head` is one more record."""
    book = xlwt.Workbook()
    sheet = book.add_sheet("Flows")
    for row, cells in enumerate([("From", "To", "Amount"), *(("Saw", "Drill", one) for one in amounts)]):
        for column, cell in enumerate(cells):
            sheet.write(row, column, cell)
    book._Workbook__useselfs_rec = lambda: head
    stream = book.get_biff_data()
    for result in results:
        stream = stream.replace(EMPTY_TEXT, result, 1)
    XlsDoc().save("book.xls", stream)
    return "book.xls"


def test_values_merges_errors_and_what_is_hidden(load, refusal):
    book = xlwt.Workbook()
    sheet = book.add_sheet("Flows")
    for column, heading in enumerate(["From", "To", "Amount", "Date"]):
        sheet.write(0, column, heading)
    sheet.write_merge(1, 2, 0, 0, "Saw")
    for row, name in ((1, "Drill"), (2, "Paint")):
        sheet.write(row, 1, name)
        sheet.write(row, 3, datetime.date(2027, 3, 1), xlwt.easyxf(num_format_str="d.m.yy"))
    sheet.write(1, 2, 4.5)
    sheet.write(60_000, 250, None, xlwt.easyxf("font: bold on"))
    sheet.row(2).set_cell_error(2, "#REF!")
    sheet.row(1).hidden = sheet.col(3).hidden = True
    book.save("book.xls")
    [found] = load("book.xls")
    assert (found.rows[1], len(found.rows)) == (("Saw", "Drill", 4.5, "2027-03-01"), 3)
    assert (found.merged, found.hidden_rows, found.hidden_columns) == ([(1, 0, 2, 0)], {1}, {3})
    assert "cell C3: this cell holds the error #REF!" in refusal("book.xls")


@pytest.mark.parametrize("result", [EMPTY_TEXT, struct.pack("<dH", 0, 2)], ids=["empty text", "zero"])
def test_a_formula_saved_with_a_stand_in_is_refused(result, refusal):
    file = write(4, xlwt.Formula("6*7"), results=[result])
    assert "cell C3: this formula was saved without its value" in refusal(file)


def test_empty_text_is_a_blank_beside_a_formula_that_has_a_value(flows):
    file = write(xlwt.Formula("6*7"), xlwt.Formula('IF(1;"";2)'), results=[struct.pack("<dH", 42, 0)])
    assert flows(file) == {"Saw>Drill": 42}


def test_empty_text_is_a_blank_where_a_spreadsheet_calculated_it(flows):
    assert flows(write(4, xlwt.Formula('IF(1;"";2)'), head=CALCULATED_BY)) == {"Saw>Drill": 4}


def test_a_password_is_named_as_such(refusal):
    assert "book.xls: the workbook has a password" in refusal(write(4, head=struct.pack("<3H", 0x2F, 2, 1)))


def test_the_word_for_a_locked_part_may_stand_in_a_cell(load):
    assert load(write("EncryptedPackage ☃"))[0].rows[1][2] == "EncryptedPackage ☃"
