"""Cells far to the right take no room for the blanks before them, and change nothing else."""

import openpyxl
from hypothesis import given
from hypothesis import strategies as st

from floorshift.files.reading.sheets.rows import Spread, filled_in

ENDS = st.none() | st.integers(-1100, 1100)


@given(st.dictionaries(st.integers(0, 999), st.sampled_from(["a", 1.0, None]), max_size=5), ENDS, ENDS)
def test_a_spread_row_behaves_as_its_tuple(cells, start, stop):
    whole = tuple(cells.get(column) for column in range(1000))
    row, plain = Spread(cells, 1000)[start:stop], whole[start:stop]
    assert row == plain == tuple(row) == tuple(row[at - len(row)] for at in range(len(row)))
    assert row != (*plain[1:], "b")
    assert filled_in(row, 7) == filled_in(plain, 7)
    assert [(row.count(c), c in row) for c in ("a", None)] == [
        (plain.count(c), c in plain) for c in ("a", None)
    ]


def test_a_far_column_takes_memory_for_its_cells_alone(book, flows, peak):
    edited = openpyxl.load_workbook(book({"Flows": [["From", "To", "Amount"], *[["Saw", "Drill", 4]] * 200]}))
    for row in range(1, 202):
        edited["Flows"][f"XFD{row}"] = "x"
    edited.save("book.xlsx")
    found, taken = peak(flows, "book.xlsx")
    assert found == {"Saw>Drill": 800}
    assert taken < 5_000_000  # Its blanks would take 26 MB.


def test_repeats_may_follow_a_wide_gap(ods, load):
    two = '<cell table:number-columns-repeated="2" office:value="3"/>'
    [sheet] = load(ods(f'<row>{two}<cell table:number-columns-repeated="500"/>{two}<cell/>{two}</row>'))
    assert filled_in(sheet.rows[0]) == [(column, 3) for column in (0, 1, 502, 503, 505, 506)]
