"""What planners' systems export gives the right flows, at once or by the first answer to each question."""

from itertools import pairwise

import numpy as np
import openpyxl
import pytest

from floorshift.files.reading import read
from untidy import APART, FLOWS, MOVES, NAMES, PAIRS, STOPS, chart, differences, written

STEPS = [(part, 10 * n, at, loads) for part, stops, loads in STOPS for n, at in enumerate(stops, 1)]
ROUTES = [(part, " > ".join(stops), loads) for part, stops, loads in STOPS]
LEGS = [(part, *leg, loads) for part, stops, loads in STOPS for leg in pairwise(stops)]
PACK = {"Leg": 4, "Rail": 50, "Top": 12, "Pin": 200}
CODE = {name: 4010 + 10 * at for at, name in enumerate(NAMES)}
TWICE = {"flows": [FLOWS, 2 * FLOWS]}


def table(headings, rows):
    return [headings.split(","), *map(list, rows)]


def csv(headings, rows):
    return {"a.csv": table(headings, rows)}


PLAIN_STEPS = table("Part,Op No,Work Centre", (step[:3] for step in STEPS))
PLAIN_ROUTES = table("Product,Route,Demand", ROUTES)

CERTAIN = {
    "German compounds": (
        csv("Materialnummer,Vorgang,Arbeitsplatz,Rüstzeit,Jahresmenge", ((*s[:3], 15, s[3]) for s in STEPS)),
        {},
    ),
    "numbered activities, and a machine's time": (
        csv("Material,Activity,Work Center,Machine,Qty", ((*s[:3], s[1] / 8, s[3]) for s in STEPS)),
        {},
    ),
    "each step with the next": (csv("Part,Work Center,Next Work Center,Annual Qty", LEGS), {}),
    "steps within each product, in JSON": (
        {
            "a.json": [
                {
                    "id": p,
                    "demand": q,
                    "operations": [{"seq": n, "machine": at} for n, at in enumerate(stops)],
                }
                for p, stops, q in STOPS
            ]
        },
        {},
    ),
    "times, a description and a container": (
        csv(
            "Material,Description,Operation,Work Ctr,Setup (min),Run Hours,Annual Qty,Pcs per bin",
            ((p, f"{p} steel", n, at, 15, n / 70, q * PACK[p], PACK[p]) for p, n, at, q in STEPS),
        ),
        {},
    ),
    "a raw material beside the part": (
        csv("Material,Part No,Seq,Machine,Qty", ((f"Steel {n}", p, n, at, q) for p, n, at, q in STEPS)),
        {},
    ),
    "steps sorted by work centre": (csv("Part,Step,Machine,Demand", sorted(STEPS, key=lambda s: s[2])), {}),
    "works orders": (
        csv(
            "Work Order,Part,Op,Work Center,Order Qty",
            ((f"WO-{p}{k}", p, n, at, q - 2 if k else 2) for k in (0, 1) for p, n, at, q in STEPS),
        ),
        {},
    ),
    "routings, a forecast and a list of parts": (
        {
            "a.xlsx": {
                "Routing": PLAIN_STEPS,
                "Forecast": table(
                    "Part,FY27,FY28", ((p, q * PACK[p], 2 * q * PACK[p]) for p, _, q in ROUTES)
                ),
                "Parts": table("Part,Description,Pallet qty", ((p, f"A {p}", n) for p, n in PACK.items())),
            }
        },
        TWICE,
    ),
    "a forecast by month under its routings": (
        {
            "a.csv": PLAIN_STEPS,
            "b.csv": table(
                "Month,Item,Forecast",
                ((f"2027-0{k}-01", p, k * q) for k in (2, 1) for p, _, q in ROUTES),
            ),
        },
        TWICE,
    ),
    "work centres by number, and their names": (
        {
            "a.xlsx": {
                "Ops": table("Part,Op No,Work Centre,Qty", ((p, n, CODE[at], q) for p, n, at, q in STEPS)),
                "Centres": table("Work Centre,Description", ((code, name) for name, code in CODE.items())),
            }
        },
        {},
    ),
    "codes and names side by side": (
        csv(
            "From,From name,To,To name,Trips",
            ((a, a.upper() + " shop", b, b.upper() + " shop", n) for a, b, n in PAIRS),
        ),
        {},
    ),
    "a pivot table": (
        {
            "a.xlsx": {
                "Pivot": [
                    ["Plant", "(All)"],
                    [],
                    ["Sum of Qty", "Column Labels"],
                    ["Row Labels", *NAMES[1:], "Grand Total"],
                    *(
                        [a, *(n or None for n in row[1:]), sum(row)]
                        for a, row in zip(NAMES[:5], FLOWS.tolist(), strict=False)
                    ),
                    ["Grand Total", *FLOWS.sum(axis=0)[1:].tolist(), int(FLOWS.sum())],
                ]
            }
        },
        {},
    ),
    "legs, each with its whole route": (
        csv("Part,From,To,Qty,Route", ((*leg, next(r for p, r, _ in ROUTES if p == leg[0])) for leg in LEGS)),
        {},
    ),
    "a year beside its quarters": (
        csv("Product,Route,Q1 2027,Q2 2027,FY2027", ((p, r, q, 2 * q, 3 * q) for p, r, q in ROUTES)),
        TWICE,
    ),
    "demand in thousands": (csv("Product,Route,Demand (000s)", ((p, r, q / 1000) for p, r, q in ROUTES)), {}),
    "a machine to a column": (
        csv(
            "Part,Demand,Machine 1,Machine 2,Machine 3,Machine 4,Machine 5",
            ((part, loads, *stops) for part, stops, loads in STOPS),
        ),
        {},
    ),
    "a period whose title sounds like scratch work": (
        {"a.xlsx": {"2027": chart(), "2028 average": [["Note: at 16 hours a day"], *chart(2 * FLOWS)]}},
        TWICE,
    ),
    "sheets about other things": (
        {
            "a.xlsx": {
                "Routes": PLAIN_ROUTES,
                "Staffing": table(
                    "Department,Operators,Shifts", ((n, 3 + at, 2) for at, n in enumerate(NAMES))
                ),
                "Prices": table("Product,2027,2028", ((p, 9.5, 9.9) for p in PACK)),
                "Holidays": table(
                    "From,To,Days", [("2027-08-02", "2027-08-13", 10), ("2027-12-24", "2027-12-31", 5)]
                ),
                "Repairs": table(
                    "Date,Machine,Downtime", ((f"2027-03-{d + 1:02}", NAMES[d % 6], d) for d in range(20))
                ),
                "Sales": table("Department,Turnover", ((n, 9100 + 77 * at) for at, n in enumerate(NAMES))),
            }
        },
        {},
    ),
}

DOUBTFUL = {
    "a log with a row for each move": (csv("From,To", ((a, b) for a, b, n in PAIRS for _ in range(n))), {}),
    "a log of events": (
        csv(
            "Case ID,Resource,Start Timestamp,Qty",
            ((p, at, f"2027-03-04 08:{n}", q) for p, n, at, q in STEPS),
        ),
        {},
    ),
    "a chart for each product": (
        {"a.xlsx": {"Product A": chart(np.triu(FLOWS)), "Product B": chart(np.tril(FLOWS))}},
        {},
    ),
    "two versions of a routing": (
        csv(
            "Part,Routing Version,Op,Work Centre,Qty",
            [
                ("Leg", 1, 10, "Pack", 40),
                ("Leg", 1, 20, "Saw", 40),
                *((p, 1 + (p == "Leg"), *s) for p, *s in STEPS),
            ],
        ),
        {},
    ),
    "an alternative routing": (
        csv(
            "Product,Alt,Route,Demand", [*((p, 0, r, q) for p, r, q in ROUTES), ("Leg", 1, "Saw > Pack", 40)]
        ),
        {},
    ),
    "obsolete parts": (
        csv(
            "Product,Route,Demand,Status",
            [*((*r, "Released") for r in ROUTES), ("Old", "Pack > Saw", 90, "Obsolete")],
        ),
        {},
    ),
    "a flag for the active rows": (
        csv("From,To,Trips,Active", [*((*pair, "Y") for pair in PAIRS), ("Pack", "Saw", 90, "N")]),
        {},
    ),
    "budget and actual rows": (
        csv(
            "Type,From,To,Loads",
            ((t, a, b, n + 3 * (t == "Actual")) for t in ("Actual", "Plan") for a, b, n in PAIRS),
        ),
        {},
    ),
    "scenarios in the headings": (
        csv(
            "From,To,2027 High,2027 Base,2028 High,2028 Base",
            ((a, b, 3 * n, n, 5 * n, 2 * n) for a, b, n in PAIRS),
        ),
        TWICE,
    ),
    "scenarios over the headings": (
        {
            "a.csv": [
                [None, None, "Low", None, "Base", None],
                ["From", "To", 2027, 2028, 2027, 2028],
                *([a, b, 1, 1, n, 2 * n] for a, b, n in PAIRS),
            ]
        },
        TWICE,
    ),
    "scenarios as sheets": (
        {"a.xlsx": {"2027 High": chart(3 * FLOWS), "2027 Base": chart(), "2028 Base": chart(2 * FLOWS)}},
        TWICE,
    ),
    "scenarios among the periods": (
        csv(
            "Period,From,To,Qty",
            ((t, a, b, n * k) for t, k in (("2027 High", 3), ("2027 Base", 1)) for a, b, n in PAIRS),
        ),
        {},
    ),
    "last year's column beside the forecast": (
        csv(
            "Product,Route,Actual 2026,Forecast 2027,Forecast 2028",
            ((p, r, q + 3, q, 2 * q) for p, r, q in ROUTES),
        ),
        TWICE,
    ),
    "last year with no year": (
        csv("Product,Route,Last year,2027,2028", ((p, r, q + 3, q, 2 * q) for p, r, q in ROUTES)),
        TWICE,
    ),
    "pieces, their pallets and the pallets' size": (
        csv(
            "Product,Route,Pieces,Pieces per pallet,Pallets",
            ((p, r, q * PACK[p], PACK[p], q) for p, r, q in ROUTES),
        ),
        {},
    ),
    "a batch alone": (
        csv("Product,Route,Qty,Batch size", ((p, r, q * PACK[p], PACK[p]) for p, r, q in ROUTES)),
        {},
    ),
    "a weight for each piece": (
        csv("Product,Route,Demand,Unit weight (kg)", ((*r, 2.5 + len(r[0])) for r in ROUTES)),
        {},
    ),
    "a split between routes": (
        csv(
            "Product,Route,Demand,Split",
            (row for p, r, q in ROUTES for row in ((p, r, q, "25%"), (p, r, q, "75%"))),
        ),
        {},
    ),
    "a log of moves": (
        csv(
            "Date,Move ID,From Location,To Location,Qty",
            (
                (f"2027-03-{at + 2 + k:02}", 900 + 2 * at + k, a, b, n - 1 if k else 1)
                for at, (a, b, n) in enumerate(PAIRS)
                for k in (0, 1)
            ),
        ),
        {},
    ),
    "scrap along a route": (
        csv(
            "Part,Op,Machine,Qty",
            ((p, n, at, q - (at == STOPS[[*PACK].index(p)][1][-1])) for p, n, at, q in STEPS),
        ),
        {},
    ),
    "parts with no forecast": (
        {
            "a.csv": [*PLAIN_STEPS, ["Spare", 10, "Pack"], ["Spare", 20, "Saw"]],
            "b.csv": table("Part,Demand", [*((p, q) for p, _, q in ROUTES), ("Bought in", 500)]),
        },
        {},
    ),
    "a part's name once for its steps": (
        csv(
            "Part,Op,Machine,Qty",
            ((p if n == 10 else None, n, at, q if n == 10 else None) for p, n, at, q in STEPS),
        ),
        {},
    ),
    "a system's own abbreviations": (csv("ITMNO,OPSQ,WKCTR,EAU", STEPS), {}),
    "a flag for deleted steps": (
        csv(
            "Part,Op,Machine,Qty,Deleted", [*((*step, None) for step in STEPS), ("Leg", 25, "Paint", 40, "X")]
        ),
        {},
    ),
    "the most that a pallet holds": (
        csv("Product,Route,Demand,Max per pallet", ((p, r, q * PACK[p], PACK[p]) for p, r, q in ROUTES)),
        {},
    ),
    "times a year": (csv("From,To,Pallets,Times per year", ((a, b, 1, n) for a, b, n in PAIRS)), {}),
    "a second route with the whole demand": (
        csv("Product,Route,Demand", [*ROUTES, ("Leg", "Saw > Pack", 40)]),
        {},
    ),
    "a move that was taken back": (csv("From,To,Qty", [("Saw", "Pack", 5), *PAIRS, ("Saw", "Pack", -5)]), {}),
    "a distance beside every flow": (
        csv(
            "From,To,Flow,Distance",
            ((NAMES[i], NAMES[j], FLOWS[i, j], APART[i, j]) for i, j in np.argwhere(APART)),
        ),
        {"distances": APART},
    ),
    "move costs under another name": (
        {
            "a.csv": table("From,To,2027,2028", ((a, b, n, 2 * n) for a, b, n in PAIRS)),
            "b.csv": table("Department,Rigging estimate", zip(NAMES, MOVES, strict=True)),
        },
        TWICE | {"move_costs": MOVES},
    ),
    "a total with a name in each column": (
        csv("From,To,Trips", [*PAIRS, ("All areas", "Anywhere", int(FLOWS.sum()))]),
        {},
    ),
}


def each_of(cases):
    return pytest.mark.parametrize(("files", "wanted"), cases.values(), ids=cases)


@each_of(CERTAIN)
def test_an_export_with_clear_headings_is_read_at_once(files, wanted, text, book):
    assert not differences(read(*written(files, text, book)), wanted)


@each_of(DOUBTFUL)
def test_a_doubtful_export_is_asked_about_with_the_right_answer_first(files, wanted, text, book, answered):
    problem, questions = answered(*written(files, text, book))
    assert 1 <= len(questions) <= 2
    assert not differences(problem, wanted), questions


@pytest.mark.parametrize(
    ("content", "words"),
    [
        ("From,To,Trips,Direction\nSaw,Mill,4,both\nMill,Pack,3,one way", 'differ by column "Direction"'),
        ("From,To,Qty,UoM\nSaw,Mill,400,KG\nMill,Pack,3,PAL", 'differ by column "UoM"'),
        ("Site,From,To,Qty\nLeeds,Saw,Mill,4\nYork,Oven,Pack,3", 'differ by column "Site"'),
        ("Part,Route,Qty\nLeg,Saw (2 min) > Mill,4\nTop,Saw (5 min) > Pack,3", 'may be "Saw", with a time'),
        (
            "Part,Route,Qty\nLeg,Saw > Mill,4\nTop,Saw > Mill/Lathe,3",
            'may be "Mill", with a time or a choice',
        ),
        ("From,To,Qty\nSaw,Mill,4\n\nSetting,Value\nMove cots,9", '"Move cots" is not a setting'),
    ],
)
def test_what_may_change_the_meaning_of_the_flows_stops_the_reading(content, words, text, refusal):
    assert words in refusal(text(content))


def test_a_department_that_cannot_move_is_fixed_where_it_stands(text):
    file = text("From,To,Qty\nSaw,Mill,4\n\nDepartment,Current,Movable\nSaw,B1,no\nMill,A1,yes")
    assert read(file).fixed == {"Saw": "B1"}


def test_a_log_may_be_added_up_by_year(text):
    rows = "".join(
        f"{day},Saw,Mill,{n}\n" for n, day in enumerate(["2027-03-04", "2027-09-12", "2028-01-20"], 1)
    )
    problem = read(text(f"Date,From,To,Qty\n{rows}"), columns={"Date": "year"})
    assert (problem.periods, problem.flows[:, 0, 1].tolist()) == (("2027", "2028"), [3, 3])


@pytest.mark.parametrize(("trip", "loads"), [("leaving", [10, 5]), ("arriving", [5, 2])])
def test_a_load_size_that_changes_along_a_route_is_for_the_trip_that_an_option_names(trip, loads, text):
    file = text("Part,Op,Machine,Qty,Load size\nLeg,1,Saw,100,10\nLeg,2,Mill,100,20\nLeg,3,Pack,100,50")
    assert np.diag(read(file, by_step=trip).flows[0], 1).tolist() == loads


def test_hidden_rows_are_read_and_named(book, notes):
    workbook = openpyxl.load_workbook(file := book({"Flows": table("From,To,Trips", PAIRS)}))
    workbook.active.row_dimensions[3].hidden = True
    workbook.save(file)
    assert 'hidden too: row 3 of sheet "Flows"' in notes(file)
    assert not differences(read(file), {})


def test_a_column_of_scenarios_gives_each_its_flows_and_its_weight(text):
    routes = text("Part,Op,Machine\nLeg,1,Saw\nLeg,2,Mill\n\nSetting,Value\nRisk,worst")
    demand = text("Scenario,Probability,Part,2027,2028\nBase,75%,Leg,4,8\nHigh,25%,Leg,8,16", "demand.csv")
    problem = read(routes, demand)
    assert problem.in_scenario("High").flows[:, 0, 1].tolist() == [8, 16]
    assert (problem.flows[:, 0, 1].tolist(), problem.risk) == ([5, 10], "worst")
