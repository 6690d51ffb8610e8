"""However a table is laid out, it reads as the clean one does."""

import pytest

from floorshift.files.reading import read, understand
from floorshift.files.reading.notes import Notes

CLEAN = {"Saw>Drill": 10, "Saw>Paint": 2, "Drill>Paint": 7, "Paint>Saw": 1}
CHART = [[None, "Saw", "Drill", "Paint"], ["Saw", None, 10, 2], ["Drill", None, None, 7], ["Paint", 1]]
LIST = "From,To,Amount\nSaw,Drill,10\nSaw,Paint,2\nDrill,Paint,7\nPaint,Saw,1\n"

LAYOUTS = {
    "rows and columns in different orders": ",Paint,Saw,Drill\nDrill,7,,\nPaint,,1,\nSaw,2,,10",
    "names down the right": "Saw,Drill,Paint,From\n,10,2,Saw\n,,7,Drill\n1,,,Paint",
    "no corner": "Saw,Drill,Paint\nSaw,0,10,2\nDrill,0,0,7\nPaint,1,0,0",
    "names only across": "Saw,Drill,Paint\n0,10,2\n0,0,7\n1,0,0",
    "names only down": "Saw,0,10,2\nDrill,0,0,7\nPaint,1,0,0",
    "a blank row after each": ",Saw,Drill,Paint\n\nSaw,,10,2\n\nDrill,,,7\n\n\nPaint,1,,\n",
    "a blank column within": ",Saw,,Drill,Paint\nSaw,,,10,2\nDrill,,,,7\nPaint,1,,,",
    "totals": ",Saw,Drill,Paint,Total out\nSaw,,10,2,12\nDrill,,,7,7\nPaint,1,,,1\nTotal in,1,10,9,20",
    "totals with no names": ",Saw,Drill,Paint,\nSaw,,10,2,12\nDrill,,,7,7\nPaint,1,,,1\n,1,10,9,20",
    "From and To outside": ",,To,,\n,,Saw,Drill,Paint\nFrom,Saw,,10,2\n,Drill,,,7\n,Paint,1,,",
    "a column of notes": ",Saw,Drill,Paint,Notes\nSaw,,10,2,by hand\nDrill,,,7,\nPaint,1,,,rework",
    "marks on the diagonal": ",Saw,Drill,Paint\nSaw,X,10,2\nDrill,-,Drill,7\nPaint,1,—,x",
    "blanks trimmed from row ends": ",Saw,Drill,Paint\nSaw,,10,2\nDrill,,,7\nPaint,1",
    "titles and footnotes": f"Acme\nPlant:,Leeds\nExported,2026-03-01\n\n{LIST}\nSource: ERP\n* estimates",
    "comments": f"# made by a script, version 2\n{LIST}# end, at last",
    "a heading on each page": LIST.replace("Drill,Paint", "From,To,Amount\nDrill,Paint"),
    "a row of units": LIST.replace("Amount\n", "Amount\n,,(loads/day)\n"),
    "subtotals": LIST.replace("Drill,Paint", "Saw Total,,12\nDrill,Paint") + "Grand total,,20",
    "subtitles": LIST.replace("Drill,Paint", "\nBy forklift\nDrill,Paint"),
    "a blank column in a list": LIST.replace(",", ",,"),
    "a column of row numbers": ",From,To,Qty\n0,Saw,Drill,10\n1,Saw,Paint,2\n2,Drill,Paint,7\n3,Paint,Saw,1",
    "no headings": LIST.partition("\n")[2],
    "German headings": LIST.replace("From,To,Amount", "Von,Nach,Menge").replace(",", ";"),
    "a separator declared": "sep=|\n" + LIST.replace(",", "|"),
    "someone else's table below": LIST + "\nContact,Phone,Room\nReception,4711,12\nStores,4712,14",
    "Markdown": "| From | To | Amount |\n|---|---|--:|\n"
    + "".join(f"|{r}|\n" for r in LIST.replace(",", "|").split()[1:]),
    "spaces": LIST.replace(",", " "),
    "a chart with spaces": "Saw Drill Paint\nSaw 0 10 2\nDrill 0 0 7\nPaint 1 0 0",
    "lined up, with blanks": """
        From    Saw  Drill  Paint
        Saw             10      2
        Drill                   7
        Paint     1""",
    "JSON objects": '{"Saw": {"Drill": 10, "Paint": 2}, "Drill": {"Paint": 7}, "Paint": {"Saw": 1}}',
    "JSON rows": '[["Saw", "Drill", 10], ["Saw", "Paint", 2], ["Drill", "Paint", 7], ["Paint", "Saw", 1]]',
}


@pytest.mark.parametrize("layout", LAYOUTS)
def test_an_untidy_table_reads_as_the_clean_one(layout, text, flows):
    assert flows(text(LAYOUTS[layout])) == CLEAN


def test_names_with_spaces_survive_in_lined_up_text(text, flows):
    lined_up = """
        From         To           Amount
        Steel store  Press brake      10
        Press brake  Bay 2             4"""
    assert flows(text(lined_up)) == {
        "Steel store>Press brake": 10,
        "Press brake>Bay 2": 4,
    }


@pytest.mark.parametrize("corner", ["", "From/To"])
def test_numbers_serve_as_names(corner, text, flows):
    assert flows(text(f"{corner},10,20,30\n30,1,,\n010,,5,\n20.0,,,6")) == {
        "30>10": 1,
        "10>20": 5,
        "20>30": 6,
    }


def test_bare_numbers_that_look_like_names_stay_numbers(text, flows):
    assert flows(text("0 1 2\n1 0 1\n2 1 0")) == {"1>2": 1, "1>3": 2, "2>1": 1, "2>3": 1, "3>1": 2, "3>2": 1}


@pytest.mark.parametrize("above", ["3\n", "Flows between the shops\n", "# loads\n\n"])
def test_a_line_above_bare_numbers_is_no_part_of_them(above, text, flows):
    assert flows(text(above + "0 5 0\n0 0 6\n1 0 0", "flows.txt")) == {"1>2": 5, "2>3": 6, "3>1": 1}


def test_a_triangle_typed_without_blanks_is_put_in_its_place(text, flows):
    assert flows(text("From,Saw,Drill,Paint\nSaw,0,10,2\nDrill,0,7\nPaint,0")) == {
        "Saw>Drill": 10,
        "Saw>Paint": 2,
        "Drill>Paint": 7,
    }


def test_a_bare_triangle_with_no_diagonal_is_refused(text, refusal):
    assert "no diagonal" in refusal(text(",1,2,3\n,,4,5\n,,,6\n,,,"))


def test_tables_side_by_side_are_told_apart(book):
    beside = [["Department", "Move cost"], ["Paint", 9], ["Saw", 4], ["Drill", 5]]
    rows = [[*left, *[None] * (5 - len(left)), *right] for left, right in zip(CHART, beside, strict=True)]
    assert read(book({"Data": rows})).move_costs.tolist() == [[4, 5, 9]]


def test_tables_side_by_side_are_told_apart_under_a_wider_one(book):
    below = [["Department", "Move cost", None, "Period", "Budget"], ["Saw", 4, None, 1, 50], ["Drill", 5]]
    problem = read(book({"Data": [*CHART, [], *below]}))
    assert (problem.move_costs.tolist(), problem.budgets.amounts.tolist()) == ([[4, 5, 0]], [50])


def test_tables_with_no_gap_between_them_are_told_apart(text):
    assert read(text(LIST + "Department,Move cost\nSaw,4")).move_costs.tolist() == [[4, 0, 0]]


def test_a_cell_merged_down_speaks_for_each_row(book, flows):
    rows = [["From", "To", "Amount"], ["Saw", "Drill", 10], [None, "Paint", 2]]
    assert flows(book({"Flows": rows}, merged=["A2:A3"])) == {"Saw>Drill": 10, "Saw>Paint": 2}


@pytest.mark.parametrize("merged", [[], ["A1:A2", "B1:B2", "C1:D1"]])
def test_headings_may_take_two_rows(merged, book, flows):
    rows = [["Product", "Route", "Demand"], [None, None, 2027, 2028], ["Leg", "Saw > Paint", 3, 4]]
    assert flows(book({"Plan": rows}, merged=merged)) == {"2027": {"Saw>Paint": 3}, "2028": {"Saw>Paint": 4}}


def test_an_amount_merged_over_cells_is_refused(book, refusal):
    rows = [["From", "To", "Amount"], ["Saw", "Drill", 10], ["Saw", "Paint"]]
    assert "cell C2: this number is merged" in refusal(book({"Flows": rows}, merged=["C2:C3"]))


def test_sheets_that_are_none_of_our_business_are_skipped_and_named(book, flows, notes):
    others = {
        "Staff": [["Name", "Shift", "Hours"], ["Days", "early", 38], ["Nights", "late", 40]],
        "Prices": [["Item", 2027, 2028], ["Steel", 800, 820]],
        "Sums": [[1, 2], [3, 4]],
        "Old": CHART,
    }
    file = book({"Chart": CHART, **others}, hidden=["Old"])
    assert flows(file) == CLEAN
    assert 'Skipped sheet "Staff", sheet "Prices", sheet "Sums", hidden sheet "Old".' in notes(file)


def test_a_file_with_nothing_of_use_is_refused(text, refusal):
    assert "staff.csv: no table" in refusal(text(LIST), text("Shift,Hours\nearly,38", "staff.csv"))


def test_a_row_that_stops_early_is_refused_until_an_option_settles_it(text, flows, refusal):
    file = text(",Saw,Drill,Paint\nSaw,0,10,2\nDrill,0,0,7\nPaint,1")
    assert 'cell A4: the row for "Paint"' in refusal(file)
    assert flows(file, short_rows=True) == CLEAN


@pytest.mark.parametrize("table", ["From,To,Amount\nSaw,Drill,10,5", ",Saw,Drill\nSaw,0,10,5\nDrill,1,0"])
def test_a_decimal_comma_that_split_a_cell_is_refused(table, text, refusal):
    assert "cell D2: this number is under no heading" in refusal(text(table))


def test_a_folder_stands_for_its_tables(text, flows, tmp_path):
    text(LIST)
    text("not a table", "notes.md")
    assert flows(tmp_path) == CLEAN


@pytest.mark.parametrize("gap", ["", "\n", "\n\n"])
def test_a_row_with_a_word_for_its_amount_does_not_start_another_table(gap, text, refusal):
    assert '"tbd" is not a number' in refusal(text(f"{LIST}{gap}Weld,Pack,tbd\nPack,Saw,4"))


def test_departments_that_sound_like_headings_are_still_rows(text, flows):
    file = text("From,To,Qty\nDept 1,Dept 2,1\n\nMachine A,Machine B,2027")
    assert flows(file) == {"Dept 1>Dept 2": 1, "Machine A>Machine B": 2027}


def test_a_chart_after_a_list_of_its_departments_is_a_table_of_its_own(text, flows):
    assert flows(text("Department,Move cost\nSaw,4\n\n" + LAYOUTS["totals"])) == CLEAN


def test_a_lower_triangle_with_numbers_for_names_is_not_bare(text, flows):
    assert flows(text(",1,2,3\n2,5\n3,6,7\n4,1,,3")) == {"2>1": 5, "3>1": 6, "3>2": 7, "4>1": 1, "4>3": 3}


def test_titles_in_spaced_text_say_what_bare_numbers_are(text):
    problem = read(text("Flow matrix\n0 1 2\n0 0 3\n0 0 0\n\nDistance matrix\n0 1 7\n1 0 1\n7 1 0"))
    assert (problem.flows[0, 1, 2], problem.distances[0, 0, 2]) == (3, 7)


def test_a_last_row_with_no_name_is_skipped_only_if_it_is_the_sum(text, flows, refusal):
    assert flows(text(LIST + "Total,,20")) == flows(text(LIST + ",,20")) == CLEAN
    assert '"From" is blank' in refusal(text("Part," + LIST.replace("\n", "\nLeg,") + ",,21"))


@pytest.mark.parametrize(
    ("title", "quoted"),
    [
        (
            "Trips between the departments of the northern plant",
            "Trips between the departments of the nor...",
        ),
        ("Trips between the departments of the mill", "Trips between the departments of the mil..."),
        ("Trips between the departments of the lab", "Trips between the departments of the lab"),
    ],
)
def test_a_long_title_is_quoted_with_a_mark_where_it_is_cut(title, quoted, text):
    notes = Notes()
    understand([text(f"{title}\n\nFrom,To,Trips\nSaw,Weld,5\nWeld,Paint,3\n")], {}, notes)
    assert f'"{quoted}" above A3:C5' in " ".join(notes.remarks)
