"""Ods, as OpenDocument allows it to be written."""

import pytest

ONE = '<row><cell office:value-type="float" office:value="1"/></row>'
FORMULA = 'table:formula="of:=A9"'
ZERO = 'office:value-type="float" office:value="0"'


def test_as_a_library_writes_it(flows):
    from odf import office, opendocument, table, text

    document, sheet = opendocument.OpenDocumentSpreadsheet(), table.Table(name="Flows")
    for values in (["From", "To", "Amount"], ["Press brake", "Drill", 4.5]):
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


@pytest.mark.parametrize(
    ("attributes", "content", "value"),
    [
        (f"{FORMULA} {ZERO}", "<text:p>#DIV/0!</text:p>", "#DIV/0!"),
        (ZERO, "<text:p>#WERT!</text:p>", "#WERT!"),
        (f"{FORMULA} {ZERO}", "<text:p>Err:502</text:p>", "Err:502"),
        (
            f'{FORMULA} office:value-type="date" office:date-value="1899-12-30"',
            "<text:p>#N/A</text:p>",
            "#N/A",
        ),
        (f'{ZERO} calcext:value-type="error"', "<text:p>odd</text:p>", "#N/A"),
        ('office:value-type="error" office:string-value="#REF!"', "", "#REF!"),
        ('office:value-type="float" office:value="7"', "<text:p>###</text:p>", 7),
        ('office:value-type="float" office:value="NaN"', "", "#NUM!"),
        (f"{FORMULA} {ZERO}", "<text:p>FALSE</text:p>", "FALSE"),
        (FORMULA, "", "=formula"),
        (f'{FORMULA} office:value-type="float"', "<text:p/>", "=formula"),
        (f"{FORMULA} {ZERO}", "", "=formula"),
        (f"{FORMULA} {ZERO}", "<text:p/>", 0),
        (FORMULA, "<text:p/>", None),
        (f'{FORMULA} office:value-type="string" office:string-value=""', "", None),
        ('office:value-type="string" office:value="0"', "<text:p>Saw</text:p>", "Saw"),
        ('office:value-type="void" office:value="0"', "", None),
        ('office:value-type="percentage" office:value="0.15"', "<text:p>15%</text:p>", 0.15),
        ('office:value-type="date" office:date-value="2027-03-01T08:30:00"', "", "2027-03-01 08:30:00"),
        ('office:value-type="time" office:time-value="PT12H"', "", "12:00:00"),
        ('office:value-type="boolean" office:boolean-value="true"', "<text:p>WAHR</text:p>", "TRUE"),
        (
            "",
            "<text:p>Pre<text:span>ss</text:span><text:s/>\n  brake</text:p><text:p>2</text:p>",
            "Press brake 2",
        ),
        ("", "<text:h>Saw</text:h>", "Saw"),
        ("", "<text:p>Saw<text:note><text:p>old</text:p></text:note></text:p>", "Saw"),
    ],
)
def test_each_form_of_cell(attributes, content, value, ods, load):
    file = ods(f'<row><cell {attributes}>{content}</cell><cell office:value="1"/></row>')
    assert load(file)[0].rows == [(value, 1)]


@pytest.mark.parametrize("shape", ["draw:rect", "draw:line", "draw:g", "draw:frame", "dr3d:scene"])
def test_a_shape_in_a_cell_is_no_part_of_it(shape, ods, load):
    drawn = f"<{shape}><text:p>9</text:p><table:table>{ONE}</table:table></{shape}>"
    [sheet] = load(ods(f"<row><cell>{drawn}</cell><cell>{drawn}<text:p>Saw</text:p></cell></row>"))
    assert sheet.rows == [(None, "Saw")]


def test_the_cache_of_a_link_is_no_sheet(ods, load):
    cache = f"<table:dde-links><table:table>{ONE}</table:table></table:dde-links>"
    assert [sheet.name for sheet in load(ods(ONE, after=cache))] == ["Data"]


@pytest.mark.parametrize("shown", ["true", "false"])
def test_a_sheet_is_hidden_by_its_style_and_not_by_a_folded_group(shown, ods, load):
    styles = f'<style:style style:name="ta1"><style:table-properties table:display="{shown}"/></style:style>'
    folded = f'<table:table-row-group table:display="false">{ONE}</table:table-row-group>'
    found = load(ods(folded, styles=styles, after=f'<table:table table:style-name="ta1">{ONE}</table:table>'))
    assert [(sheet.hidden, sheet.rows) for sheet in found] == [(shown == "false", [(1,)])] * 2


def test_filled_cells_are_repeated_and_blank_ones_only_counted(ods, load):
    twice = '<cell office:value="7" table:number-columns-repeated="2"/>'
    blanks = '<cell table:number-columns-repeated="16000"/>'
    wide = '<cell office:value="1" table:number-columns-spanned="2"/><table:covered-table-cell/>'
    rows = f'<row table:number-rows-repeated="2">{wide}{twice}{blanks}</row>'
    [sheet] = load(ods(f'{rows}<row table:number-rows-repeated="1048000">{blanks}</row>'))
    assert (sheet.rows, sheet.merged) == ([(1, None, 7, 7)] * 2, [(0, 0, 0, 1), (1, 0, 1, 1)])


def test_hidden_and_filtered_rows_and_columns_are_known(ods, load):
    hidden = 'table:visibility="collapse" table:number-columns-repeated="16000"'
    columns = f'<table:table-column table:number-columns-repeated="2"/><table:table-column {hidden}/>'
    cells = '<cell office:value="1" table:number-columns-repeated="4"/>'
    rows = f'<row table:visibility="filter" table:number-rows-repeated="2">{cells}</row>{ONE}'
    below = '<row table:visibility="collapse" table:number-rows-repeated="1048000"/>'
    [sheet] = load(ods(columns + ONE + rows + below))
    assert (sheet.hidden_rows, sheet.hidden_columns, len(sheet.rows)) == ({1, 2}, {2, 3}, 4)


def test_a_password_is_named_as_such(ods, refusal):
    file = ods(ONE, manifest="<file-entry><encryption-data/></file-entry>")
    assert refusal(file) == "book.ods: the workbook has a password. Save a copy without one."
