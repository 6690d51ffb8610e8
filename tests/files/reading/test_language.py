"""Numbers, names and periods as people write them."""

import pytest

from floorshift.files.reading import read
from floorshift.files.reading.language.names import are_alike
from floorshift.files.reading.language.periods import natural_order


def listed(*amounts, separator=";"):
    rows = [("From", "To", "Amount"), *(("Saw", f"Cell {n}", f'"{a}"') for n, a in enumerate(amounts))]
    return "\n".join(map(separator.join, rows))


@pytest.mark.parametrize(
    ("written", "value"),
    [
        ("1,234.5", 1234.5),
        ("1.234,5", 1234.5),
        ("1 234,5", 1234.5),
        ("1\u202f234", 1234),
        ("1'234.50", 1234.5),
        ("1,234,567", 1234567),
        ("12,34,567", 1234567),
        ("0,125", 0.125),
        ("$1,200.00", 1200),
        ("1.200,50 €", 1200.5),
        ("12 pallets", 12),
        ("1.5E+03", 1500),
        ("(40)", -40),
        ("−3", -3),
        ("500,-", 500),
    ],
)
def test_a_number_may_be_written_in_many_ways(written, value, text, flows):
    assert flows(text(listed(written))) == {"Saw>Cell 0": value}


@pytest.mark.parametrize(
    "written", ["1.2.3", "12-15", "5%", "1,23,4", "1.2k", "inf", "1e999", "TRUE", "10 20"]
)
def test_what_is_not_plainly_a_number_is_refused_at_its_cell(written, text, refusal):
    assert "table.csv, cell C2: " in refusal(text(listed(written)))


def test_a_mark_that_could_be_either_is_refused_until_an_option_settles_it(text, flows, refusal):
    file = text(listed("1.234"))
    assert '"1.234" could be 1.234 or 1234' in refusal(file)
    assert flows(file, decimal="comma") == {"Saw>Cell 0": 1234}
    assert flows(file, decimal=".") == {"Saw>Cell 0": 1.234}


def test_the_rest_of_a_sheet_settles_a_mark(text, flows):
    assert flows(text(listed("1.234", "0,5"))) == {"Saw>Cell 0": 1234, "Saw>Cell 1": 0.5}


def test_where_commas_divide_cells_the_mark_is_a_point(text, flows, notes):
    file = text(listed("1,234", separator=","))
    assert flows(file) == {"Saw>Cell 0": 1234}
    assert "decimal mark in table.csv is a point" in notes(file)


def test_two_units_in_a_column_are_refused(text, refusal):
    assert 'cell C3: "2 t" is not in kg' in refusal(text(listed("500 kg", "2 t")))


def test_case_spacing_and_invisible_letters_do_not_make_new_names(text, flows):
    table = "From,To,Qty\nPress brake,Contro\u0302le,1\nPRESS\xa0 BRAKE.,contrôle\u200b,2\n"
    table += "\x1b[1mpress brake\0,Contrôle,4"
    assert flows(text(table)) == {"Press brake>Contrôle": 7}


@pytest.mark.parametrize(
    ("one", "other", "alike"),
    [
        ("Welding", "Weldng", True),
        ("Welding", "Wedling", True),
        ("Contrôle", "Controle", True),
        ("Press brake", "Pressbrake", True),
        ("Line 1", "Line 2", False),
        ("Assembly A", "Assembly B", False),
        ("AssemblyA", "AssemblyB", False),
        ("Loading", "Unloading", False),
        ("Milling", "Drilling", False),
    ],
)
def test_names_one_slip_apart_are_alike(one, other, alike):
    assert are_alike(one, other) == alike


def test_a_name_used_once_and_nearly_another_is_refused_until_an_option_settles_it(text, refusal):
    file = text("From,To,Qty\nSaw,Packing,1\nPacking,Dock,2\nPicking,Dock,3")
    assert 'cell A4: "Picking" is not a department named elsewhere. Did you mean "Packing"?' in refusal(file)
    assert read(file, exact_names=True).departments == ("Saw", "Packing", "Dock", "Picking")


def test_names_that_head_one_chart_differ_however_alike(text):
    assert read(text(",Picking,Packing\nPicking,0,1\nPacking,2,0")).departments == ("Picking", "Packing")


def test_a_row_that_abbreviates_its_column_is_refused(text, refusal):
    file = text(",Saw,Inspection,Dock\nSaw,0,1,0\nQC,0,0,2\nDock,0,0,0")
    assert 'cell A3: "QC" heads no column. Did you mean "Inspection"?' in refusal(file)


@pytest.mark.parametrize(
    "periods",
    [
        ["Period 1", "Period 2", "Period 10"],
        ["Q3 2027", "Q4 2027", "Q1 2028"],
        ["Nov-27", "Dec-27", "Jan-28"],
        ["FY27", "FY28", "FY29"],
        ["February", "April", "August"],
        ["2027-02-01", "2027-10-01", "2028-01-01"],
        ["01.12.2027", "02.01.2028", "01.02.2028"],
        ["12/31/2027", "1/31/2028", "2/1/2028"],
    ],
)
def test_periods_fall_into_their_natural_order(periods):
    assert natural_order(periods[::-1]) == periods


def test_months_that_run_over_a_new_year_stay_as_given():
    assert natural_order(["Nov", "Dec", "Jan"]) == ["Nov", "Dec", "Jan"]


def test_dates_that_could_run_two_ways_are_refused_until_an_option_settles_it(text, refusal):
    file = text("Date,From,To,Qty\n01/02/2027,Saw,Dock,1\n02/01/2027,Saw,Dock,2")
    assert "whether the day or the month comes first" in refusal(file)
    assert read(file, periods="02/01/2027,01/02/2027").flows[:, 0, 1].tolist() == [2, 1]


@pytest.mark.parametrize(
    ("name", "encoding"),
    [
        ("Contrôle", "cp1252"),
        ("Contrôle", "utf-8-sig"),
        ("Contrôle", "utf-16"),
        ("Contrôle", "utf-16-be"),
        ("Сварочный участок", "cp1251"),
    ],
)
def test_an_encoding_is_worked_out(name, encoding, text, flows):
    assert flows(text(f"From,To,Qty\nSaw,{name},3", encoding=encoding)) == {f"Saw>{name}": 3}


def test_an_option_names_the_encoding(text, flows):
    assert flows(text("From,To,Qty\nŘez,Svařování,3", encoding="cp1250"), encoding="cp1250") == {
        "Řez>Svařování": 3
    }
