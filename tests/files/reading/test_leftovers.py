"""A table that could change the plan is read or asked about, whatever its sheet is called."""

import pytest

from floorshift.files.reading import examine, read

ROUTES = [
    ["Part", "Route", "Qty"],
    ["Leg", "Saw > Mill", 5],
    ["Top", "Mill > Weld > Pack", 7],
    ["Bar", "Saw > Pack", 1],
]
MACHINES = [["Machine", "Width", "Length"], ["Saw", 3, 2], ["Mill", 2, 2], ["Weld", 3, 3], ["Pack", 2, 1]]
FORECAST = [["Year", "Leg", "Top", "Bar"], [2027, 10, 20, 30], [2028, 40, 50, 60]]


@pytest.fixture
def shop(book):
    """A workbook of routings, machines and these further sheets."""
    return lambda **sheets: book({"Routes": ROUTES, "Machines": MACHINES} | sheets)


@pytest.mark.parametrize(
    ("rows", "totals"),
    [
        (FORECAST, [80, 200]),
        ([[None, *FORECAST[0][1:]], *FORECAST[1:]], [80, 200]),
        ([row[1:] for row in FORECAST[:2]], [80]),
        ([["Week", "Leg", "Top", "Bar"], *([week, 10, 20, 30] for week in range(1, 53))], [80] * 52),
    ],
)
def test_a_forecast_with_products_across_is_set_against_the_routings_quantities(rows, totals, shop, answered):
    problem, questions = answered(shop(Forecast=rows))
    assert "each product has its amount both here and at Forecast!A1" in questions[-1]
    assert problem.flows.sum(axis=(1, 2)).tolist() == totals


def test_a_forecast_with_products_across_is_the_demand_of_routings_that_have_none(shop):
    problem = read(shop(Routes=[row[:2] for row in ROUTES], Forecast=FORECAST))
    assert problem.flows.sum(axis=(1, 2)).tolist() == [80, 200]


@pytest.mark.parametrize(
    ("sheets", "doubt"),
    [
        ({"Data": [row[:2] for row in FORECAST]}, "has numbers for the products"),
        (
            {
                "Routes": [
                    ["Part", "From", "To", "Qty"],
                    ["Leg", "Saw", "Mill", 5],
                    ["Top", "Weld", "Pack", 7],
                ],
                "Data": [["Part", "Load size"], ["Leg", 5], ["Top", 1]],
            },
            "has numbers for the products",
        ),
        (
            {
                "Data": [
                    ["Stroj", "Rok", "Plocha"],
                    *([m[0], y, 9] for m in MACHINES[1:] for y in (2027, 2028)),
                ]
            },
            "has numbers for the departments",
        ),
        ({"Data": [["Hazard", "Keep from"], ["Weld", "Pack"], ["Saw", "Pack"]]}, "links departments"),
        ({"Data": [["Tag", "X size", "Y size", "Site"], ["M1", 2, 2, "N"], ["M1", 3, 1, "S"]]}, "has sizes"),
    ],
)
def test_a_table_about_what_was_read_is_not_passed_over(sheets, doubt, shop):
    file = shop(**sheets)
    reading = examine([file], {})
    assert (reading.place.sheet, doubt in reading.message) == ("Data", True), reading.message
    assert 'Skipped sheet "Data"' in " ".join(read(file, **reading.answers[-1].options).notes)


@pytest.mark.parametrize(
    "sheets",
    [
        {"Prices": FORECAST},
        {"Data": [[None, "Leg", "Top", "Bar"], ["Price", 10, 20, 30]]},
        {"Data": [["Part", "Unit price"], ["Leg", 10], ["Top", 3]]},
        {"Data": [["Year", "Gas", "Water"], [2027, 10, 20], [2028, 40, 50]]},
    ],
)
def test_numbers_with_no_bearing_do_not_stop_the_reading(sheets, shop):
    assert read(shop(**sheets)).flows.sum() == 20


@pytest.mark.parametrize("sheet", ["Grid", "Layout", "Blocked"])
def test_rectangles_are_no_drawing_whatever_their_sheet_is_called(sheet, shop, answered):
    rows = [["Id", "X", "Y", "Width", "Length"], ["P1", 6, 6, 1, 1], ["P2", 12, 6, 1, 1]]
    problem, [question] = answered(shop(**{sheet: rows}), floor_size="30x20")
    assert "has places on the floor" in question
    assert problem.floor.solids.tolist() == [[6, 6, 1, 1], [12, 6, 1, 1]]


@pytest.mark.parametrize(
    ("rows", "message"),
    [
        ([["Ref", "X (m)", "Y (m)"], ["P1", 6, 6], ["P2", 12, 6]], "holds obstacles, mend this first"),
        ([["Pillar", "P1", "P2"], ["X", 6, 12], ["Y", 5, 7]], 'no column here is headed "Width"'),
        ([["Sloup", "Podél", "Napříč"], ["P1", 6, 6], ["P2", 12, 6]], "has places on the floor"),
        ([["P1", 6, 6], ["P2", 12, 6]], "has places on the floor"),
    ],
)
def test_coordinates_on_a_sheet_called_grid_are_asked_about(rows, message, shop, refusal):
    assert message in refusal(shop(Grid=rows), floor_size="30x20")


@pytest.mark.parametrize(
    ("sheets", "depth"),
    [
        ({"Building": [["Width", 24], ["Height", 8], ["Length", 40]]}, 40),
        ({"Building": [["Width", "Depth", "Height"], [24, 40, 8]]}, 40),
        ({"Settings": [["Floor width", 24], ["Floor height", 8], ["Floor length", 40]]}, 40),
        ({"Building": [["Size", "24 x 40"], ["Height", 8]]}, 40),
        ({"Building": [["Floor width", 24], ["Floor height", 8]]}, 8),
        ({"Building": [["Width", 24], ["Height", 30]]}, 30),
        ({"Building": [["Width (m)", 24], ["Height (m)", 22]]}, 22),
        (
            {
                "Building": [["Width", 24], ["Height", 8]],
                "Machines": [["Machine", "Width", "Height"], *MACHINES[1:]],
            },
            8,
        ),
        (
            {
                "Building": [["Width", 24], ["Height", 8]],
                "Machines": [
                    [*MACHINES[0], "X", "Y"],
                    *([*m, 5 * at, 5] for at, m in enumerate(MACHINES[1:])),
                ],
            },
            8,
        ),
    ],
)
def test_a_height_is_the_floors_depth_only_where_that_is_clear(sheets, depth, shop):
    floor = read(shop(**sheets)).floor
    assert (floor.width, floor.height) == (24, depth)


@pytest.mark.parametrize(
    "sheets",
    [
        {"Building": [["Width", 24], ["Height", 8]]},
        {"Settings": [["Width", 24], ["Height", 8]]},
        {"Settings": [["Hall width (m)", 24], ["Hall height (m)", 8]]},
    ],
)
def test_a_height_that_may_be_the_ceilings_is_asked_about(sheets, shop):
    file = shop(**sheets)
    reading = examine([file], {})
    assert "cell B2: this height may be the ceiling's" in reading.message
    as_depth, as_ceiling = (read(file, **answer.options) for answer in reading.answers)
    assert (as_depth.floor.width, as_depth.floor.height) == (24, 8)
    assert "Assumed a floor" in " ".join(as_ceiling.notes)
    assert read(file, floor_size="24x40").floor.height == 40


def test_a_height_that_the_departments_overrun_is_likelier_the_ceilings(shop):
    areas = [["Machine", "Area"], *([name, 60] for name, *_ in MACHINES[1:])]
    reading = examine([shop(Machines=areas, Building=[["Width", 24], ["Height", 8]])], {})
    assert "the ceiling's" in reading.answers[0].when


def test_a_small_hall_with_no_units_may_be_as_high_as_most_of_its_width(shop):
    assert "may be the ceiling's" in examine([shop(Building=[["Width", 12], ["Height", 8]])], {}).message


@pytest.mark.parametrize(
    "headings", [["Stanowisko", "Wschód", "Północ"], ["Spot name", "Easting", "Northing"]]
)
def test_coordinates_under_unknown_headings_are_asked_about_on_any_sheet(headings, book, answered):
    points = [[10 * (at % 3), 8 * (at // 3)] for at in range(6)]
    rows = [headings, *([f"S{at}", *point] for at, point in enumerate(points))]
    problem, [_] = answered(book({"Routes": ROUTES, "Sheet2": rows}))
    assert problem.as_dict()["coordinates"] == points


def test_places_under_unknown_headings_are_asked_about_on_an_open_floor(shop, refusal):
    rows = [["Stütze", "Abstand West", "Abstand Nord"], ["S1", 6, 6], ["S2", 12, 6]]
    assert "has places on the floor" in refusal(shop(Tabelle3=rows))


@pytest.mark.parametrize("headings", [["Department", "Move cost"], ["Stroj", "Přesun"]])
def test_a_list_in_which_few_names_match_is_asked_about(headings, book):
    rows = [headings, ["Saw", 100], ["Frézka", 300], ["Svařovna", 200], ["Balení", 50], ["Sklad", 70]]
    assert examine([book({"Routes": ROUTES, "Data": rows})], {}).place.sheet == "Data"


def test_a_list_of_all_that_a_firm_owns_gives_only_what_the_flows_use(book, answered):
    rows = [
        ["Asset", "Sq m"],
        *([name, 9] for name, *_ in MACHINES[1:]),
        *([f"Tool {c}", 2] for c in "ABCDEF"),
    ]
    problem, [_] = answered(book({"Routes": ROUTES, "Assets": rows}))
    assert problem.areas.tolist() == [[9] * 4]


def test_ticks_under_an_unknown_heading_may_fix_machines(shop, answered):
    rows = [[*row, 6 * at, 0, "ja" if at == 2 else "nein"] for at, row in enumerate(MACHINES[1:])]
    problem, [_] = answered(shop(Machines=[[*MACHINES[0], "X", "Y", "Ortsfest"], *rows]), floor_size="30x20")
    assert [*problem.fixed] == ["Weld"]


def test_a_chart_of_minutes_may_be_the_distances(book, answered):
    names = [name for name, *_ in MACHINES[1:]]
    minutes = [[abs(i - j) for j in range(4)] for i in range(4)]
    chart = [[None, *names], *([name, *row] for name, row in zip(names, minutes, strict=True))]
    problem, _ = answered(book({"Routes": ROUTES, "Minutes": chart}))
    assert problem.distances[0].tolist() == minutes


def test_other_business_does_not_stop_the_reading_of_an_open_floor(shop):
    sheets = {
        "Suppliers": [["Supplier", "Lead days", "Rating"], ["Acme", 5, 3], ["Bolt", 9, 4]],
        "Service": [
            ["Machine", "Last service", "Interval (h)"],
            ["Saw", "2026-03-02", 500],
            ["Mill", "2026-05-12", 80],
        ],
        "KPI": [["Metric", "Target", "Actual"], ["OTD", 95, 91], ["Scrap", 2, 3]],
    }
    assert read(shop(**sheets)).flows.sum() == 20
