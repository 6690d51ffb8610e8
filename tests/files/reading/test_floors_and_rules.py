"""Locations, departments, today's layout and the rules."""

import pytest

from floorshift.files.reading import read
from floorshift.layout import Grid, Spacing

FLOWS = [["From", "To", 2027, 2028], ["Saw", "Drill", 3, 5], ["Drill", "Paint", 2, 1]]
LINE = [[0, 4, 9], [4, 0, 5], [9, 5, 0]]


@pytest.fixture
def plant(book):
    """A workbook of two years' flows and these further sheets."""
    return lambda **sheets: book({"Flows": FLOWS, **sheets})


@pytest.mark.parametrize("floor", ["2x3", "2 × 3", (2, 3), Grid(2, 3)])
def test_a_floor_is_rows_by_columns(floor, plant):
    assert read(plant(), floor=floor, cell_size="12x10").floor == Grid(2, 3, 12, 10)


def test_a_missing_floor_and_move_cost_are_assumed_aloud(plant, notes):
    said = notes(plant())
    assert "Assumed a floor of 1 × 3 cells" in said
    assert "moves cost nothing" in said


@pytest.mark.parametrize(
    "sheets",
    [
        {"Distances": [[None, "N", "M", "S"], ["N", 0, 4, 9], ["M", 4, 0, 5], ["S", 9, 5, 0]]},
        {"Other": [["Distance (m)"], [None, "N", "M", "S"], ["N", 0, 4, 9], ["M", 0, 0, 5], ["S", 0, 0, 0]]},
        {"Other": [["From", "To", "Metres"], ["N", "M", 4], ["N", "S", 9], ["S", "M", 5]]},
        {"Other": [["Location", "X", "Y"], ["N", 0, 0], ["M", 1, 3], ["S", 6, 3]]},
        {"Distances": LINE},
    ],
)
def test_distances_come_from_a_chart_a_triangle_a_list_or_coordinates(sheets, plant):
    assert read(plant(**sheets)).distances.tolist() == [LINE, LINE]


def test_distances_may_differ_by_period(plant):
    doubled = [[2 * distance for distance in row] for row in LINE]
    assert read(plant(**{"Distances 2028": doubled, "Distances 2027": LINE})).distances.tolist() == [
        LINE,
        doubled,
    ]


def test_a_missing_distance_is_refused(plant, refusal):
    rows = [["From", "To", "Distance"], ["N", "M", 4], ["M", "S", 5]]
    assert 'between "N" and "S" is missing' in refusal(plant(Ways=rows))


def test_locations_named_after_all_departments_are_todays_layout(plant):
    problem = read(plant(Sites=[["Department", "X", "Y"], ["Paint", 0, 0], ["Saw", 1, 0], ["Drill", 2, 0]]))
    assert (problem.current_layout, problem.fixed) == (["Paint", "Saw", "Drill"], {})


def test_a_table_of_departments_gives_their_costs_and_places(plant):
    rows = [
        [
            "Dept",
            "Move cost 2027",
            "Move cost 2028",
            "Move cost (€/m)",
            "Today",
            "Fixed?",
            "Allowed",
            "Owner",
        ],
        ["paint", 9, 10, 2, "c1", "yes"],
        ["Saw", 4, 5, None, "A1", "no", "A1:B2"],
        ["Drill", 6, 7, 1, "B1", None, "B1; C2 or A2"],
        ["Office", 1, 1, None, "A2", "A2"],
    ]
    problem = read(plant(Departments=rows), floor="2x3")
    assert problem.departments == ("Saw", "Drill", "Paint", "Office")
    assert problem.move_costs.tolist() == [[4, 6, 9, 1], [5, 7, 10, 1]]
    assert problem.move_costs_per_distance[0].tolist() == [0, 1, 2, 0]
    assert problem.current_layout == ["Saw", "Drill", "Paint", "Office", None, None]
    assert problem.fixed == {"Paint": "C1", "Office": "A2"}
    assert problem.allowed == {"Saw": ("A1", "B1", "A2", "B2"), "Drill": ("B1", "C2", "A2")}
    assert 'column "Owner"' in " ".join(problem.notes)


def test_flows_may_name_departments_by_their_codes(book):
    sheets = {
        "Flows": [["From", "To", "Qty"], [10, 20, 5]],
        "Departments": [["No", "Department", "Move cost"], [20, "Drill", 7], [10, "Saw", 3]],
    }
    assert read(book(sheets)).move_costs.tolist() == [[3, 7]]


def test_a_title_says_what_the_numbers_by_period_are(plant):
    rows = [["Department", 2027, 2028], ["Saw", 1, 2], ["Drill", 3, 4], ["Paint", 5, 6]]
    assert read(plant(**{"Move costs": rows})).move_costs.tolist() == [[1, 3, 5], [2, 4, 6]]


def test_a_chart_may_have_a_column_of_move_costs(text):
    problem = read(text(",Saw,Drill,Move cost\nSaw,0,5,100\nDrill,0,0,200"))
    assert (problem.flows.tolist(), problem.move_costs.tolist()) == ([[[0, 5], [0, 0]]], [[100, 200]])


def test_an_option_overrides_the_move_costs(plant):
    file = plant(Departments=[["Department", "Move cost"], ["Saw", 4]])
    assert read(file, move_cost=7).move_costs.tolist() == [[7] * 3] * 2


def test_an_unknown_location_is_refused_at_its_cell(plant, refusal):
    file = plant(Departments=[["Department", "Fixed"], ["Saw", "Z9"]])
    assert 'sheet "Departments", cell B2: "Z9" is not a location' in refusal(file, floor="2x2")


@pytest.mark.parametrize(
    "sheets",
    [
        {"Floor": [["Saw", "#", "Drill"], [None, "Paint"]]},
        {"Hall": [["Saw", "X", "Drill"], [".", "Paint", "."]]},
        {
            "Layout": [
                ["As built"],
                [],
                [None, "Saw", "#", "Drill"],
                [None, None, "Paint"],
                [],
                ["# is a pillar"],
            ]
        },
        {"Floor": [[None, "A", "B", "C"], [1, "Saw", "#", "Drill"], [2, None, "Paint"]]},
        {"Floor": [[None, 1, 2, 3], [1, "Saw", "#", "Drill"], [2, None, "Paint"]]},
        {
            "Data": [
                ["Department", "Move cost"],
                ["Saw", 1],
                [],
                ["Floor"],
                ["Saw", "#", "Drill"],
                [None, "Paint"],
            ]
        },
    ],
)
def test_a_drawing_gives_the_floor_todays_layout_and_the_blocked_cells(sheets, plant):
    problem = read(plant(**sheets))
    assert (problem.floor, problem.blocked) == (Grid(2, 3), ("B1",))
    assert problem.current == {"Saw": "A1", "Drill": "C1", "Paint": "B2"}


def test_a_drawing_that_nothing_calls_the_floor_is_asked_about(plant, answered):
    problem, [question] = answered(plant(Sheet3=[["Saw", "X", "Drill"], [".", "Paint", "."]]))
    assert "shows every department" in question
    assert problem.current == {"Saw": "A1", "Drill": "C1", "Paint": "B2"}


def test_a_drawing_keeps_its_blank_rows_and_columns(plant):
    problem = read(plant(Floor=[["Saw", None, "Drill"], [], ["Paint"]]))
    assert (problem.floor, problem.current) == (Grid(3, 3), {"Saw": "A1", "Drill": "C1", "Paint": "A3"})


@pytest.mark.parametrize(("corner", "today"), [("B2", "A1"), ("A1", "B2")])
def test_a_cell_name_that_could_be_the_sheets_is_refused_until_an_option_settles_it(
    corner, today, plant, refusal
):
    drawing = [[], [None, "Saw", "Drill"], [None, "Paint", "."]]
    file = plant(Floor=drawing, Departments=[["Department", "Fixed"], ["Saw", "B2"]])
    assert "floor_corner='B2'" in refusal(file)
    assert read(file, floor_corner=corner).current["Saw"] == today


@pytest.mark.parametrize(
    ("drawing", "message"),
    [
        ([["Saw", "Drill"], ["Pant"]], 'cell A2: "Pant" is not a department. Did you mean "Paint"?'),
        ([["Saw", "Drill"], ["Paint", "Saw"]], 'cell B2: "Saw" takes more than one cell'),
        ([["Saw", "Drill"], ["Paint", "#REF!"]], "cell B2: this cell holds the error #REF!"),
        ([["Saw", "Drill", "Paint"], ["Canteen", "Offices"]], 'cell A2: "Canteen" is not a department'),
    ],
)
def test_a_fault_in_a_drawing_is_refused_at_its_cell(drawing, message, plant, refusal):
    assert message in refusal(plant(Floor=drawing))


@pytest.mark.parametrize(
    "rows",
    [
        [[None, "A1", "B1", "C1"], ["Drill", None, 5], ["Saw", 2, None, -1]],
        [["Department", "Location", "Cost"], ["Saw", "A1", 2], ["Saw", "C1", -1], ["Drill", "B1", 5]],
    ],
)
def test_placement_costs_come_from_a_chart_or_a_list(rows, plant):
    problem = read(plant(**{"Placement costs": rows}), floor="1x3")
    assert problem.placement_costs[1].tolist() == [[2, 0, -1], [0, 5, 0], [0, 0, 0]]


def test_a_table_of_locations_blocks_some(plant):
    rows = [
        ["Location", "X", "Y", "Blocked"],
        *([f"Bay {n}", n, 0, "x" if n == 2 else None] for n in range(4)),
    ]
    assert read(plant(Bays=rows)).blocked == ("Bay 2",)


@pytest.mark.parametrize(
    "rows",
    [
        [["Year", "Budget"], [2028, 70], [2027, 50], ["Total", 120], ["Carry over", "yes"]],
        [["Period", "Budget", "Carry over"], [2027, 50, "TRUE"], [2028, 70]],
        [["Year", 2027, 2028], ["Budget", 50, 70], [], ["Carry over", "yes"]],
    ],
)
def test_budgets_run_down_or_across(rows, plant):
    budgets = read(plant(Money=rows)).budgets
    assert (budgets.amounts.tolist(), budgets.carry_over) == ([50, 70], True)


def test_a_budget_for_an_unknown_period_is_refused(plant, refusal):
    assert 'cell A2: "2037" is not a period' in refusal(plant(Money=[["Year", "Budget"], [2037, 5]]))


@pytest.mark.parametrize(
    "sheets",
    [
        {
            "R": [
                ["Rule", "From", "To", "Distance"],
                ["Keep apart", "Saw", "Paint", 2],
                ["together", "Saw", "Drill", 1],
            ]
        },
        {
            "R": [
                ["Dept A", "Dept B", "Min distance", "Max distance"],
                ["Saw", "Paint", 2],
                ["Saw", "Drill", None, 1],
            ]
        },
        {
            "Apart": [["Department", "Department", "Distance"], ["Saw", "Paint", 2]],
            "Together": [["Department 1", "Department 2", "Distance"], ["Saw", "Drill", 1]],
        },
    ],
)
def test_apart_and_together_are_told_by_a_column_a_heading_or_a_title(sheets, plant):
    problem = read(plant(**sheets))
    assert (problem.apart, problem.together) == (
        (Spacing(("Saw", "Paint"), 2),),
        (Spacing(("Saw", "Drill"), 1),),
    )


def test_settings_give_single_values(plant):
    rows = [
        ["Rows", 2],
        ["Columns", 4],
        ["Cell size", "12 x 7.5"],
        ["Metric", "Straight line"],
        ["Move cost", 30],
    ]
    problem = read(plant(Settings=[*rows, ["Blocked", "D1, D2"], ["Budget", 60]]))
    assert (problem.floor, problem.blocked) == (Grid(2, 4, 12, 7.5, "euclidean"), ("D1", "D2"))
    assert (problem.move_costs.max(), problem.budgets.amounts.tolist()) == (30, [60, 60])


def test_everyday_words_on_another_sheet_are_not_settings(plant):
    assert read(plant(Notes=[["Budget", 2_000_000], ["Width", 5]])).budgets is None


@pytest.mark.parametrize(
    "sheets",
    [
        {"Move costs": [["Department", "Cost"], ["Drill", 6], ["Saw", 5]]},
        {"Move costs": [["Drill", 6], ["Saw", 5]]},
        {"Other": [["Shop", "Move cost"], ["Drill", 6], ["Saw", 5]]},
        {"Other": [[None, "Move cost"], ["Drill", 6], ["Saw", 5]]},
    ],
)
def test_move_costs_are_found_where_the_headings_say_little(sheets, plant):
    assert read(plant(**sheets)).move_costs[0].tolist() == [5, 6, 0]


def test_a_title_says_what_a_column_of_locations_is(plant):
    rows = [["Department", "Location"], ["Saw", "B1"]]
    problem = read(plant(Fixed=rows, Blocked=[["Location"], ["A1"], ["B2"]]), floor="2x3")
    assert (problem.fixed, problem.current, problem.blocked) == ({"Saw": "B1"}, {}, ("A1", "B2"))


def test_a_misspelt_heading_is_refused(plant, refusal):
    rows = [["Department", "Move cost", "Alowed"], ["Saw", 5, "A1"]]
    assert 'cell C1: "Alowed" is not a heading. Did you mean "Allowed"?' in refusal(plant(Data=rows))


def test_a_list_of_departments_names_a_bare_chart(text, flows):
    assert flows(text("0 5\n0 0"), text("Department,Move cost\nSaw,1\nDrill,2", "d.csv")) == {"Saw>Drill": 5}


@pytest.mark.parametrize(
    "drawing",
    [
        [["Saw", "Drill", None, "#", "blocked"], ["Paint", "#", None, ".", "free"]],
        [["Saw", "Drill"], ["Paint", "#"], [], ["Legend"], ["#", "Pillar"]],
    ],
)
def test_a_legend_is_no_part_of_the_floor(drawing, plant):
    problem = read(plant(Floor=drawing))
    assert (problem.floor, problem.blocked) == (Grid(2, 2), ("B2",))


def test_a_row_with_no_numbers_after_a_wide_gap_is_still_a_department(plant):
    rows = [["Department", "Move cost", "Fixed"], ["Saw", 1], [], [], ["Drill", None, "A1"]]
    assert read(plant(Data=rows)).fixed == {"Drill": "A1"}


@pytest.mark.parametrize(
    ("rows", "message"),
    [
        ([["Saw", "A1"], ["Drilling", "B1"]], 'cell A3: "Drilling" is not a department named elsewhere'),
        ([["Saw", "A1"], ["Drill", "A1"]], 'cell B3: "Saw" also stands at A1'),
    ],
)
def test_a_fault_among_departments_is_refused_at_its_cell(rows, message, plant, refusal):
    assert message in refusal(plant(Data=[["Department", "Current"], *rows]))


def test_ones_among_noughts_fix_departments_where_they_stand(plant):
    rows = [["Department", "Current", "Fixed"], ["Saw", 2, 1], ["Drill", 3, 0]]
    assert read(plant(Distances=LINE, Data=rows)).fixed == {"Saw": "2"}


@pytest.mark.parametrize("order", [1, -1])
def test_a_budget_that_looks_like_a_year_is_a_budget(book, order):
    flows = [["From", "To", 2027, 2028], ["Saw", "Drill", 1, 2]]
    budgets = [row[::order] for row in (["Year", "Budget"], [2027, 2000], [2028, 1950])]
    assert list(read(book({"Flows": flows, "Budgets": budgets})).budgets.amounts) == [2000, 1950]
