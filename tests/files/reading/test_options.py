"""Every reading can be reached by options, whatever the words and the shape suggest."""

import pytest

from floorshift.files.reading import read

CHART = ",Saw,Drill,Paint\nSaw,0,10,2\nDrill,3,0,7\nPaint,1,0,0\n"
FLOWS = {"Saw>Drill": 10, "Saw>Paint": 2, "Drill>Saw": 3, "Drill>Paint": 7, "Paint>Saw": 1}
BACKWARDS = {">".join(pair.split(">")[::-1]): amount for pair, amount in FLOWS.items()}
ROWS = "".join(f"{pair.replace('>', ',')},{amount}\n" for pair, amount in FLOWS.items())


@pytest.mark.parametrize("headings", ["", "Kam,Odkud,Kolik\n", "From,To,Amount\n"])
@pytest.mark.parametrize("home", ["", "table.csv!"])
def test_columns_by_position(headings, home, text, flows):
    assert flows(text(headings + ROWS), columns={f"{home}A": "to", f"{home}B": "from"}) == BACKWARDS


@pytest.mark.parametrize("row", ["5", "table.csv!5", "Plocha"])
def test_a_row_by_position_or_label(row, text):
    assert read(text(CHART + "Plocha,4,5,6"), rows={row: "area"}).areas.tolist() == [[4, 5, 6]]


def test_a_row_of_a_list_is_left_out(text, flows):
    assert flows(text("From,To,Amount\nSaw,Oven,tbd\n" + ROWS), rows={"2": "skip"}) == FLOWS


def test_a_line_that_looks_like_a_total_is_a_department(text, flows):
    file = text(",Saw,Drill,Paint,Bin\nSaw,0,10,2,12\nDrill,3,0,7,10\nPaint,1,0,0,1")
    assert flows(file) == FLOWS
    assert flows(file, columns={"Bin": "department"}) == FLOWS | {
        "Saw>Bin": 12,
        "Drill>Bin": 10,
        "Paint>Bin": 1,
    }


def test_a_charts_halves(text):
    problem = read(text(CHART), tables={"table.csv": "distances/flows"})
    assert problem.distances[0].tolist() == [[0, 10, 2], [10, 0, 7], [2, 7, 0]]
    assert problem.flows[0].tolist() == [[0, 0, 0], [3, 0, 0], [1, 0, 0]]


def test_a_chart_that_runs_from_column_to_row(text, flows):
    assert flows(text(CHART), tables={"table.csv": "flows transposed"}) == BACKWARDS


def test_blocks_of_cells_with_no_gap_between_them(book):
    rows = [[0, 5, 1, 0, 1, 2, 30], [2, 0, 4, 1, 0, 1, 10], [0, 0, 0, 2, 1, 0, 20]]
    tables = {"Data!A1:C3": "flows", "Data!D1:F3": "distances"}
    problem = read(book({"Data": rows}), tables=tables, columns={"Data!G": "move cost"})
    assert problem.flows[0].tolist() == [row[:3] for row in rows]
    assert problem.distances[0].tolist() == [row[3:6] for row in rows]
    assert problem.move_costs.tolist() == [[30, 10, 20]]


def test_a_block_is_left_out(text, flows):
    assert flows(text(CHART + "Saw,9,9,9"), tables={"A5:D5": "skip"}) == FLOWS


@pytest.mark.parametrize("word", ["NaN", "n/a", "N/A", "null"])
def test_a_word_for_a_missing_amount_is_noted_with_its_row(word, text, notes):
    said = notes(text(f"From,To,Amount\nSaw,Paint,{word}\n" + ROWS))
    assert "row 2 of table.csv (no amount)" in said
    assert f'"{word}" means a blank' in said


def test_too_many_names_are_refused(text, refusal):
    rows = "".join(f"a{row},b{row},1\n" for row in range(5000))
    assert "past the limit of 2,000 departments" in refusal(text("From,To,Amount\n" + rows))
