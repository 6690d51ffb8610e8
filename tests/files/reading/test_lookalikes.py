"""Rows and columns that look like totals, headings or charts are taken for what they are."""

import numpy as np
import pytest

import floorshift
from floorshift.files.reading import read
from untidy import AREAS, BARE, BOTH, FLOWS, LATER, MOVES, NAMES, PAIRS, STOPS, chart, gaps, lines, listed


def test_a_bare_chart_that_has_lost_its_blank_edges_is_refused(book, refusal):
    assert "no names and no diagonal" in refusal(book({"List1": gaps(BARE)}))


def test_a_bare_chart_adds_no_departments_to_those_that_are_named(book, refusal):
    file = book({"Flows 2027": [["From", "To", "Trips"], *PAIRS], "Flows 2028": LATER.tolist()})
    assert "this chart has no names, and other flows have" in refusal(file)


def test_a_store_that_trades_alike_both_ways_with_everyone_may_be_a_department(text, refusal):
    flows = np.pad(FLOWS, (0, 1))
    flows[-1, :-1] = flows[:-1, -1] = [12, 30, 7, 9, 22, 15]
    file = text(lines(chart(flows, down=[*NAMES, "Sklad"], across=[*NAMES, "Sklad"])))
    assert "If it is a department too" in refusal(file)
    problem = read(file, columns={"Sklad": "department"})
    assert problem.flows[0].tolist() == flows.tolist()


def test_small_flows_to_one_department_do_not_pass_for_subtotals(text):
    pairs = [["Saw", "Mill", 1], ["Saw", "Pack", 1], ["Mill", "Weld", 2], ["Mill", "Pack", 2]]
    pairs += [["Weld", "Saw", 1], ["Weld", "Pack", 1]]
    assert read(text(lines([["From", "To", "Trips"], *pairs]))).flows.sum() == 8


def test_a_first_route_with_no_demand_is_no_heading(text, flows):
    rows = [
        ["Product", "Route", "Demand"],
        ["Cap", "Weld > Saw", "n/a"],
        *([p, " > ".join(s), d] for p, s, d in STOPS),
    ]
    assert flows(text(lines(rows))) == {f"{a}>{b}": amount for a, b, amount in PAIRS}
    assert 'Assumed that "n/a" means a blank.' in read("table.csv").notes


def test_the_corner_over_a_blank_side_is_no_department(text, refusal):
    rows = chart(np.triu(BOTH), corner="Osasto", down=[None] * 6)
    assert "no flows were found" in refusal(text(lines(gaps(rows))))


def test_a_last_product_that_sells_as_much_as_the_others_is_no_total(text, flows):
    rows = [
        ["P", "Saw > Mill", 10],
        ["Q", "Mill > Weld", 20],
        ["R", "Saw > Weld", 30],
        ["S", "Weld > Saw", 60],
    ]
    assert flows(text(lines([["Product", "Route", "Demand"], *rows])))["Weld>Saw"] == 60


def test_a_stop_of_every_route_is_no_subtotal(text, flows):
    stops = {"P": "Saw Oven Mill", "Q": "Mill Oven Weld", "R": "Weld Oven Saw"}
    rows = [[product, *step, 10] for product in stops for step in enumerate(stops[product].split(), 1)]
    assert len(flows(text(lines([["Product", "Step", "Department", "Demand"], *rows])))) == 6


def test_numbered_stops_count_though_one_column_shares_no_name(text, flows, answered):
    rows = ["Wyrób,Krok 1,Krok 2,Krok 3,Sztuk", "P,Saw,Mill,Pack,5", "Q,Mill,Weld,,7", "R,Weld,Saw,Pack,2"]
    assert answered(text("\n".join(rows)))[0].flows.sum() == 21
    assert flows("table.csv", tables={"table.csv": "routings"}) == {
        "Saw>Mill": 5,
        "Mill>Pack": 5,
        "Mill>Weld": 7,
        "Weld>Saw": 2,
        "Saw>Pack": 2,
    }


def test_a_number_for_each_on_the_diagonal_is_mentioned(text, notes):
    assert "Took the diagonal of table.csv" in notes(text(lines(chart(FLOWS + np.diag(AREAS)))))


@pytest.mark.parametrize(("corner", "to_mill"), [("To \\ From", 30), ("to/from", 30), ("From/To", 1)])
def test_a_corner_that_puts_the_destination_first_is_asked_about(text, answered, corner, to_mill):
    problem, questions = answered(text(f"{corner},Saw,Mill\nSaw,,1\nMill,30,\n"))
    assert (problem.flows[0, 0, 1], len(questions)) == (to_mill, to_mill == 30)


def test_a_number_for_each_on_both_margins_is_asked_about(text, answered):
    numbers = np.pad(FLOWS, (0, 1)).astype(float)
    numbers[-1, :-1] = numbers[:-1, -1] = AREAS
    names = [*NAMES, "Plocha"]
    rows = [["", *names], *([name, *row] for name, row in zip(names, numbers.tolist(), strict=True))]
    problem, [_] = answered(text(lines(rows)))
    assert problem.areas[0].tolist() == AREAS


def test_numbers_under_an_unknown_english_heading_are_left_aloud(book, notes):
    file = book({"Flows": chart(), "Data": listed("Machine Move_cost Noise", NAMES, MOVES, AREAS)})
    assert 'Skipped column "Noise" (C) of sheet "Data"' in notes(file)


def test_three_flows_between_numbered_departments_do_not_pass_for_a_chart(tmp_path):
    (path := tmp_path / "t.csv").write_text("kust,kuhu,kogus\n1,2,5\n2,3,4\n1,3,2\n")
    given = {"floor": "1x3", "move_cost": 1}
    with pytest.raises(floorshift.InputError, match=r'"kust" .A. is the from'):
        floorshift.read(path, **given)
    problem = floorshift.read(path, columns={"kust": "from", "kuhu": "to", "kogus": "amount"}, **given)
    assert problem.flows[0].tolist() == [[0, 5, 2], [0, 0, 4], [0, 0, 0]]


def test_numbers_beside_longer_names_for_the_departments_are_not_passed_over(book, refusal):
    file = book(
        {"Tok": chart(), "Odjeli": listed("Odjel Površina", [f"{name} shop" for name in NAMES], AREAS)}
    )
    assert "has about a row for each department" in refusal(file)
