"""Xlsx, as ECMA-376 allows it to be written."""

import datetime
import zipfile

import pytest
import xlsxwriter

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
        ("<c><v>NaN</v></c>", "#N/A"),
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
        ('<c t="inlineStr"><is><t>塗装</t><rPh sb="0" eb="2"><t>トソウ</t></rPh></is></c>', "塗装"),
        ('<c t="str"><v>Saw_x000D_</v></c>', "Saw"),
        ('<c t="str"><v>_x005F_x0041_ _xD83D_</v></c>', "_x0041_"),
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


def test_cells_may_come_in_any_order_or_with_no_address(xlsx, load):
    rows = (
        '<row><c r="C3"><v>1</v></c><c r="a3"><v>2</v></c><c><v>3</v></c></row><row><c/><c><v>4</v></c></row>'
    )
    assert load(xlsx(rows))[0].rows == [(), (), (2, 3, 1), (None, 4)]


def test_a_module_of_macros_is_no_sheet(xlsx, load):
    found = load(xlsx(ONE, sheets='<sheet name="Module1" sheetId="2" state="veryHidden" r:id=""/>'))
    assert [(sheet.name, sheet.rows) for sheet in found] == [("Data", [(1,)])]


def test_hidden_sheets_rows_and_columns_are_known(load):
    with xlsxwriter.Workbook("book.xlsx") as book:
        shown, hidden = book.add_worksheet(), book.add_worksheet()
        for row in range(3):
            shown.write_row(row, 0, [1, 2, 3, 4])
        shown.set_row(1, options={"hidden": True})
        shown.set_row(9, options={"hidden": True})
        shown.set_column("C:XFD", options={"hidden": True})
        hidden.hide()
    found = [(s.hidden, s.hidden_rows, s.hidden_columns, len(s.rows)) for s in load("book.xlsx")]
    assert found == [(False, {1}, {2, 3}, 3), (True, set(), set(), 0)]


def test_odd_looks_and_filters_do_no_harm(xlsx, load):
    styles = '<fonts><font><family val="34"/></font></fonts><fills><fill/></fills>'
    chosen = '<customFilters><customFilter operator="notEqual" val=" "/></customFilters>'
    after = f'<autoFilter ref="A1:A2"><filterColumn colId="0">{chosen}</filterColumn></autoFilter>'
    file = xlsx(ONE, before='<sheetPr synchVertical="1" odd="1"/>', after=after, styles=styles)
    assert load(file)[0].rows == [(1,)]


@pytest.mark.parametrize("respell", [str.upper, lambda name: name.replace("/", "\\")])
def test_a_part_is_found_however_its_name_is_spelt(respell, zipped, flows):
    with zipfile.ZipFile(write_with_formula(42)) as archive:
        parts = {respell(part): archive.read(part) for part in archive.namelist()}
    assert flows(zipped(parts, "export.xlsx")) == {"Saw>Drill": 42}


def test_strict_open_xml_reads_the_same(zipped, flows):
    with zipfile.ZipFile(write_with_formula(42)) as archive:
        parts = {part: archive.read(part).decode() for part in archive.namelist()}
    for space in ("spreadsheetml/{}main", "officeDocument/{}relationships"):
        usual, strict = f"schemas.openxmlformats.org/{space.format('2006/')}", space.format("")
        parts = {part: xml.replace(usual, f"purl.oclc.org/ooxml/{strict}") for part, xml in parts.items()}
    assert flows(zipped(parts, "strict.xlsx")) == {"Saw>Drill": 42}


@pytest.mark.parametrize(
    ("parts", "reason"),
    [
        ({"rows": '<row><c><v>1</v></c><c r="A1"><v>2</v></c></row>'}, "cell A1 is out of order"),
        ({"rows": '<row><c><v>1</v></c><c r="B2"><v>2</v></c></row>'}, "cell B2 is out of order"),
        ({"rows": f'{ONE}<row r="1"><c><v>1</v></c></row>'}, 'row 1 of sheet "Data" is out of order'),
        ({"rows": '<row><c t="s"><v>1</v></c></row>', "texts": "<si/>"}, ""),
        ({"rows": ONE, "sheets": '<sheet name="Lost" sheetId="2" r:id="rId9"/>'}, ""),
        ({"rows": f"{ONE}<row>"}, "mismatched tag"),
    ],
    ids=range(6),
)
def test_damage_is_refused_and_not_guessed_at(parts, reason, xlsx, refusal):
    assert f"book.xlsx: the workbook is damaged ({reason}" in refusal(xlsx(**parts))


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
