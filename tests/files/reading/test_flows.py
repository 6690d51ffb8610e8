"""Flows from charts, lists, routings and closeness ratings, and the periods that they are for."""

import pytest

from floorshift.files.reading import read

TWO_YEARS = {
    "2027": {"Saw>Drill": 3, "Drill>Paint": 3},
    "2028": {"Saw>Drill": 5, "Drill>Paint": 5, "Saw>Paint": 2},
}

FORMS = {
    "a list with a column of periods": """
        Year,From,To,Loads
        2028,Saw,Drill,4
        FY2028,Saw,Drill,1
        2028,Drill,Paint,5
        2028,Saw,Paint,2
        2027,Saw,Drill,3
        2027,Drill,Paint,3""",
    "a list with a column for each period": """
        From,To,Trips 2028,Trips 2027,Total
        Saw,Drill,5,3,8
        Drill,Paint,5,3,8
        Saw,Paint,2,,2""",
    "a list in sections": """
        From,To,Loads
        2027
        Saw,Drill,3
        Drill,Paint,3
        2028
        Saw,Drill,5
        Drill,Paint,5
        Saw,Paint,2""",
    "charts one under another": """
        Pallets per week 2028
        ,Saw,Drill,Paint
        Saw,,5,2
        Drill,,,5
        Paint,,,

        Pallets per week 2027
        ,Saw,Drill,Paint
        Saw,,3,
        Drill,,,3""",
    "charts side by side": """
        2027,,,,,2028,,,
        ,Saw,Drill,Paint,,,Saw,Drill,Paint
        Saw,,3,,,Saw,,5,2
        Drill,,,3,,Drill,,,5""",
    "charts with the period in the corner": """
        2027,Saw,Drill,Paint
        Saw,,3,
        Drill,,,3

        2028,Saw,Drill,Paint
        Saw,,5,2
        Drill,,,5""",
    "one chart with a column of periods": """
        Year,From,Saw,Drill,Paint
        2027,Saw,,3,
        2027,Drill,,,3
        2028,Saw,,5,2
        2028,Drill,,,5""",
    "routes in a cell": "Product,Route,2027,2028\nLeg,Saw -> Drill → Drill > Paint,3,5\nTop,Saw - Paint,,2",
    "routes with dashes": "Part,Sequence,2027,2028\nLeg,Saw-Drill-Paint,3,5\nTop,Saw-Paint,0,2",
    "routes across": "Part,Op 1,Op 2,Op 3,2027,2028\nLeg,Saw,Drill,Paint,3,5\nTop,Saw,Paint,,0,2",
    "routes down": """
        Part,Step,Work centre,2027,2028
        Leg,10,Saw,3,5
        Leg,30,Paint,,
        Leg,20,Drill,,
        Top,10,Saw,0,2
        Top,20,Paint,0,2""",
    "routes, and demand apart": """
        Product,Route
        Leg,Saw > Drill > Paint
        Top,Saw > Paint

        Product,Year,Demand
        Top,2028,2
        Leg,2027,3
        Leg,2028,5""",
    "routes with a load size": """
        Part,Route,Units per load,2027,2028
        Leg,Saw>Drill>Paint,10,30,50
        Top,Saw>Paint,4,0,8""",
    "routes in JSON": """[
        {"product": "Leg", "route": ["Saw", "Drill", "Paint"], "demand": {"2027": 3, "2028": 5}},
        {"product": "Top", "route": ["Saw", "Paint"], "demand": {"2028": 2}}]""",
}


def chart(amount):
    return [[None, "Saw", "Drill"], ["Saw", 0, amount], ["Drill", 0, 0]]


@pytest.mark.parametrize("form", FORMS)
def test_every_form_of_flows_gives_the_same_periods_in_order(form, text, flows):
    found = flows(text(FORMS[form]))
    assert (found, list(found)) == (TWO_YEARS, ["2027", "2028"])


def test_sheets_are_put_in_the_order_of_their_periods(book):
    problem = read(book({"Period 10": chart(10), "Period 2": chart(2), "Period 1": chart(1)}))
    assert problem.flows[:, 0, 1].tolist() == [1, 2, 10]


def test_numbered_files_are_likeliest_to_be_periods(text, answered):
    files = [text(f"0 {number}\n0 0", f"flow{number}.txt") for number in (10, 9)]
    problem, [_] = answered(*files)
    assert problem.flows[:, 0, 1].tolist() == [9, 10]


def test_a_date_common_to_all_titles_is_not_their_period(book):
    sheets = {year: [["Plan of March 2026"], *chart(int(year))] for year in ("2028", "2027")}
    assert read(book(sheets)).periods == ("2027", "2028")


@pytest.mark.parametrize(
    ("options", "expected"),
    [
        ({"periods": "Now,Later"}, [1, 2]),
        ({"periods": ["Sheet2", "Sheet1"]}, [2, 1]),
        ({"add_flows": True}, [3]),
        ({"tables": {"Sheet2": "skip"}}, [1]),
        ({"tables": ["Sheet1!A1=distances"]}, [2]),
    ],
)
def test_charts_with_no_periods_are_refused_until_an_option_settles_it(options, expected, book, refusal):
    file = book({"Sheet1": chart(1), "Sheet2": chart(2)})
    assert 'sheet "Sheet2", cell A1: this table and the one at Sheet1!A1' in refusal(file)
    assert read(file, **options).flows[:, 0, 1].tolist() == expected


def test_flows_given_twice_for_a_period_are_refused_until_an_option_settles_it(text, flows, refusal):
    files = text("Year,From,To,Qty\n2027,Saw,Drill,1"), text("Part,Route,2027\nLeg,Saw>Drill,2", "routes.csv")
    assert "both give flows for 2027" in refusal(*files)
    assert flows(*files, add_flows=True) == {"Saw>Drill": 3}


def test_rival_columns_are_refused_until_an_option_settles_it(text, flows, refusal):
    file = text("From,To,Quantity,Trips\nSaw,Drill,500,5")
    assert 'cell D1: "Quantity" and "Trips" could each be the amount' in refusal(file)
    assert flows(file, columns={"trips": "amount"}) == {"Saw>Drill": 5}


def test_options_name_columns_in_any_language(text, flows, refusal):
    file = text("Skąd,Dokąd,Ilość\nSaw,Drill,5")
    assert "'Skąd': 'from'" in refusal(file)
    assert flows(file, columns=["Skąd=from", "Dokąd=to"]) == {"Saw>Drill": 5}


def test_an_option_that_names_nothing_in_the_files_is_refused(book, refusal):
    assert 'Did you mean "Sheet1"?' in refusal(book({"Sheet1": chart(1)}), tables={"Shet1": "skip"})


def test_a_blank_name_is_refused_until_an_option_repeats_the_one_above(text, flows, refusal):
    file = text("From,To,Qty\nSaw,Drill,1\n,Paint,2")
    assert 'cell A3: "From" is blank' in refusal(file)
    assert flows(file, fill_down=True) == {"Saw>Drill": 1, "Saw>Paint": 2}


def test_a_symmetric_chart_counts_both_ways_and_says_so(text, flows, notes):
    file = text(",Saw,Drill\nSaw,0,4\nDrill,4,0")
    assert flows(file) == {"Saw>Drill": 4, "Drill>Saw": 4}
    assert "Counted both ways" in notes(file)
    assert flows(file, count_once=True) == {"Saw>Drill": 4}


def test_a_column_of_unit_costs_prices_each_row(text, flows):
    table = "From,To,Loads,Cost per load\nSaw,Drill,10,0.5\nSaw,Drill,1,3"
    assert flows(text(table)) == {"Saw>Drill": 8}


@pytest.mark.parametrize(
    "costs", ["From,To,Unit cost\nDrill,Saw,3", "Cost per load per metre\n,Saw,Drill\nSaw,0,3\nDrill,0,0"]
)
def test_a_table_of_unit_costs_prices_each_pair_both_ways(costs, text, flows):
    files = text("From,To,Loads\nSaw,Drill,10\nDrill,Saw,2\nSaw,Paint,7"), text(costs, "other.csv")
    assert flows(*files) == {"Saw>Drill": 30, "Drill>Saw": 6, "Saw>Paint": 7}


def test_demand_with_no_route_is_refused(text, refusal):
    files = text("Product,Route\nLeg,Saw>Drill"), text("Product,2027\nLeg,1\nTop,2", "demand.csv")
    assert 'demand.csv, cell A3: "Top" has demand but no route' in refusal(*files)


@pytest.mark.parametrize(
    "ratings",
    [
        ",Saw,Drill,Paint\nSaw,,A,X\nDrill,,,o\nPaint,,,",
        ",Saw,Drill,Paint\nSaw,X,A/1,X/3\nDrill,A,X,O\nPaint,X,O,X",
        "Department 1,Department 2,Rating\nDrill,Saw,A\nSaw,Paint,X\nDrill,Paint,O",
    ],
)
def test_closeness_counts_once_for_a_pair_with_the_weights_stated(ratings, text, notes):
    problem = read(text(ratings))
    number = problem.departments.index
    both = problem.flows[0] + problem.flows[0].T
    pairs = [("Saw", "Drill"), ("Saw", "Paint"), ("Drill", "Paint"), ("Saw", "Saw")]
    assert [both[number(a), number(b)] for a, b in pairs] == [4, -1, 1, 0]
    assert "A=4, E=3, I=2, O=1, U=0, X=-1" in notes("table.csv")


def test_closeness_beside_flows_needs_weights_from_an_option_or_a_table(text, flows, refusal):
    files = text("From,To,Qty\nSaw,Drill,10"), text(",Saw,Drill\nSaw,,E\nDrill,,", "rel.csv")
    assert "closeness=" in refusal(*files)
    assert flows(*files, closeness="A=100,E=50") == {"Saw>Drill": 60}
    assert flows(*files, text("Rating,Weight\nE,7", "weights.csv")) == {"Saw>Drill": 17}


def test_a_pair_rated_two_ways_is_refused(text, refusal):
    assert "have another rating" in refusal(text(",Saw,Drill\nSaw,,A\nDrill,E,"))


def test_a_column_headed_only_cost_is_refused_until_an_option_settles_it(text, flows, refusal):
    file = text("From,To,Loads,Cost\nSaw,Drill,10,30")
    assert 'If column "Cost" (D) is the cost of each unit' in refusal(file)
    assert flows(file, columns={"Cost": "unit cost"}) == {"Saw>Drill": 300}


def test_an_option_names_columns_as_periods(text):
    assert read(text("From,To,Later,Now\nSaw,Drill,2,1"), periods="Now,Later").flows[:, 0, 1].tolist() == [
        1,
        2,
    ]


def test_a_year_and_a_quarter_make_one_period(text):
    table = "Quarter,Year,From,To,Qty\n1,2028,Saw,Drill,1\nQ4,2027,Saw,Drill,2"
    assert read(text(table)).periods == ("2027 Q4", "2028 Q1")


def test_a_total_is_not_a_period(text):
    assert read(text("Year,From,To,Qty\n2027,Saw,Drill,1\nTotal,Saw,Drill,1")).periods == ("2027",)


def test_a_route_padded_with_a_great_many_spaces_is_read(text, flows):
    assert flows(text(f"Part,Route,Qty\nLeg,Press{' ' * 100_000}brake > Saw,1")) == {"Press brake>Saw": 1}


def test_json_may_list_departments_beside_records_of_flows(text):
    content = (
        '{"departments": ["Saw", "Drill", "Office"], "flows": [{"from": "Saw", "to": "Drill", "qty": 2}]}'
    )
    assert read(text(content)).departments == ("Saw", "Drill", "Office")
