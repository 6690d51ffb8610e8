"""Xlsx, as ECMA-376 allows it to be written."""

import datetime

import pytest
import xlsxwriter

from floorshift.files.reading.sheets.workbooks import markup

HEADINGS = ["From", "To", "Amount"]
ONE = "<row><c><v>1</v></c></row>"


def write_with_formula(*value):
    with xlsxwriter.Workbook("book.xlsx") as book:
        sheet = book.add_worksheet("Flows")
        sheet.write_row(0, 0, HEADINGS)
        sheet.write_row(1, 0, ["Saw", "Drill"])
        sheet.write_formula(1, 2, "=6*7", None, *value)
    return "book.xlsx"


def test_cells_keep_their_places_and_types(book, load):
    row = [None, " Saw ", 3, True, datetime.date(2027, 3, 1), datetime.time(12, 30)]
    [sheet] = load(book({"Data": [[], row]}, merged=["A3:B4"]))
    assert sheet.rows == [(), (None, "Saw", 3.0, "TRUE", "2027-03-01", "12:30:00")]
    assert (sheet.merged, sheet.where(1, 2)) == ([(2, 0, 3, 1)], 'book.xlsx, sheet "Data", cell C2')


@pytest.mark.parametrize(
    ("cell", "value"),
    [
        ("<c><v> 1.5E+2 </v></c>", 150),
        ('<x:c t="n"><x:v>7</x:v></x:c>', 7),
        ("<c><v>NaN</v></c>", "#NUM!"),
        ('<c t="b"><v>0</v></c>', "FALSE"),
        ('<c t="d"><v>2027-03-01T00:00:00Z</v></c>', "2027-03-01"),
        ('<c t="e"><v>#BLOCKED!</v></c>', "#BLOCKED!"),
        ('<c t="e"><v>odd</v></c>', "#N/A"),
        ('<c t="str"><f>A9</f><v></v></c>', None),
        ('<c t="str"><f>A9</f></c>', "=formula"),
        ('<c t="b"><f>A9</f><v/></c>', "=formula"),
        ('<c><f t="shared" si="0"/></c>', "=formula"),
        ("<c><f>A9</f><v>0</v></c>", 0),
        ('<c t="inlineStr"><is>\n <r><rPr/><t>Press</t></r>\n <r><t> brake</t></r></is></c>', "Press brake"),
        ('<c t="inlineStr"><is><t>塗装</t><rPh><t>トソウ</t></rPh></is></c>', "塗装"),
        ('<c t="str"><v>Saw_x000D_</v></c>', "Saw"),
        ('<c t="str"><v>_x005F_x0041_ _xD83D__xDE00_ _xD83D_</v></c>', "_x0041_ \U0001f600 \ufffd"),
        ('<c t="s"><v>1</v></c>', "Paint"),
        ("<c><v>2</v><extLst><ext><f>1</f><v>9</v></ext></extLst></c>", 2),
    ],
)
def test_each_form_of_cell(cell, value, xlsx, load):
    [sheet] = load(xlsx(f"<row>{cell}<c><v>1</v></c></row>", texts="<si/><si><t>Paint</t></si>"))
    assert sheet.rows == [(value, 1)]


@pytest.mark.parametrize(
    ("number", "code", "value"),
    [
        (14, None, "2027-03-01"),
        (57, None, "2027-03-01"),
        (3, None, 46447),
        (14, "0.00", 46447),
        (164, "[$-409]mmm\\-yy;@", "2027-03-01"),
        (164, "dd/mm hh:mm:ss.00", "2027-03-01"),
        *((164, code, 46447) for code in ["0 &quot;days&quot;", "0\\ \\m", "0.0 m", "[Red]0", "Standard"]),
    ],
)
def test_only_its_format_makes_a_number_a_date(number, code, value, xlsx, load):
    styles = f'<numFmts><numFmt numFmtId="{number}" formatCode="{code}"/></numFmts>' * bool(code)
    styles += f'<cellStyleXfs><xf/></cellStyleXfs><cellXfs><xf/><xf numFmtId="{number}"/></cellXfs>'
    assert load(xlsx('<row><c s="1"><v>46447</v></c></row>', styles=styles))[0].rows == [(value,)]


def test_dates_may_count_from_1904(xlsx, load):
    styles, head = '<cellXfs><xf numFmtId="14"/></cellXfs>', '<workbookPr date1904="true"/>'
    assert load(xlsx("<row><c><v>44985</v></c></row>", styles=styles, head=head))[0].rows == [("2027-03-01",)]


def test_rows_and_cells_may_come_in_any_order_or_with_no_address(xlsx, load):
    rows = (
        '<row r="3"><c r="C3"><v>1</v></c><c r="a3"><v>2</v></c><c><v>3</v></c></row>'
        '<row><c/><c><v>4</v></c></row><row r="1"><c r="$A$1"><v>5</v></c></row>'
    )
    assert load(xlsx(rows))[0].rows == [(5,), (), (2, 3, 1), (None, 4)]


def test_a_sheet_with_an_empty_id_is_a_module_of_macros(xlsx, load):
    found = load(xlsx(ONE, sheets='<sheet name="Module1" state="veryHidden" r:id=""/>'))
    assert [(s.name, s.hidden, s.rows) for s in found] == [("Module1", True, []), ("Data", False, [(1,)])]


@pytest.mark.parametrize("target", ["/b/one.xml", "b/one.xml", "../b/ONE.xml", "%6Fne.xml", ".\\one.xml"])
def test_a_part_is_found_however_its_link_is_spelt(target, xlsx, load):
    assert load(xlsx(ONE, target=target))[0].rows == [(1,)]


@pytest.mark.parametrize(
    ("parts", "reason"),
    [
        ({"rows": '<row><c><v>1</v></c><c r="A1"><v>2</v></c></row>'}, 'cell A1 of sheet "Data" has two'),
        ({"rows": '<row><c t="s"><v>-1</v></c></row>', "texts": "<si/>"}, "some of its texts are missing"),
        ({"rows": '<row r="0"><c><v>1</v></c></row>'}, "'0' is not a row"),
        ({"rows": ONE, "target": "lost.xml"}, "its part b/lost.xml is missing"),
        ({"rows": ONE, "sheets": '<sheet name="Twin" r:id="worksheet"/>'}, 'its sheet "Data" is missing'),
        ({"rows": ONE, "after": "<a>" * 20_000}, "its tags nest too deeply"),
        ({"rows": f"<row>{'<c/>' * 50_000}</row>"}, "a row is far too long"),
        ({"rows": ONE, "after": f'<a/><a b="{"c" * 900_000}"/>'}, "a tag is far too long"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_damage_is_refused_and_not_guessed_at(parts, reason, xlsx, refusal, monkeypatch):
    monkeypatch.setattr(markup, "_LONGEST", 100_000)
    assert f"book.xlsx: the workbook is damaged ({reason}" in refusal(xlsx(**parts))


def test_entities_are_never_expanded(zipped, refusal):
    file = zipped({"xl/workbook.xml": '<!DOCTYPE w [<!ENTITY a "b">]><workbook>&a;</workbook>'}, "book.xlsx")
    assert "it declares XML entities" in refusal(file)


def test_a_formula_gives_its_saved_value(flows):
    assert flows(write_with_formula(42)) == {"Saw>Drill": 42}


def test_a_formula_saved_with_a_stand_in_zero_is_refused(refusal):
    assert "cell C2: this formula was saved without its value" in refusal(write_with_formula())


@pytest.mark.parametrize(
    ("cell", "message"), [("=6*7", "this formula"), ("#REF!", "this cell holds the error #REF!")]
)
def test_a_cell_with_no_value_is_not_a_blank(cell, message, book, refusal):
    file = book({"Flows": [[None, "Saw", "Drill"], ["Saw", 0, cell], ["Drill", 1, 0]]})
    assert f'book.xlsx, sheet "Flows", cell C2: {message}' in refusal(file)


def test_formulas_with_no_value_do_no_harm_among_totals(book, flows):
    file = book({"Flows": [HEADINGS, ["Saw", "Drill", 4], ["Total", None, "=SUM(C2)"]]})
    assert flows(file) == {"Saw>Drill": 4}


def test_far_cells_that_hold_nothing_take_no_room(xlsx, load):
    rows = f'{ONE}<row r="1048576"><c r="XFD1048576" s="0"/></row>'
    assert load(xlsx(rows, after='<mergeCells><mergeCell ref="E1:XFD1048576"/></mergeCells>'))[0].rows == [
        (1,)
    ]
