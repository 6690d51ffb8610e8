"""Tables say all that an open floor can have."""

import pytest

from floorshift.files.reading import read

FLOWS = [["From", "To", "Amount"], ["Dock", "Saw", 6], ["Saw", "Drill", 4]]
SIZES = [["Department", "Width", "Length"], ["Dock", 2, 2], ["Saw", 7, 3], ["Drill", 2, 4]]
FLOOR = [["Floor width", 30], ["Floor height", 20]]


def box(*sides, **more):
    return dict(zip(("x", "y", "width", "height"), sides, strict=True)) | more


def sizes_with(**columns):
    rows = zip(*([name.replace("_", " "), *cells] for name, cells in columns.items()), strict=True)
    return [[*row, *more] for row, more in zip(SIZES, rows, strict=True)]


@pytest.fixture
def shop(book):
    return lambda **sheets: book({"Flows": FLOWS, "Departments": SIZES, "Settings": FLOOR} | sheets)


def test_sides_are_a_footprint(shop):
    assert read(shop()).sizes == {"Dock": [2, 2], "Saw": [7, 3], "Drill": [2, 4]}


def test_columns_give_turns_clearances_places_and_points(shop):
    columns = {
        "May_turn": [None, "no", "yes"],
        "Clearance": [None, 1.5, None],
        "X": [0, 5, 20],
        "Y": [0, 5, 9],
    }
    columns |= {"Turn": [None, 0, 90], "Fixed": ["yes", None, "1; 10,5"]}
    columns |= {"Drop_off": [None, "left", "NE"], "Pick_up": ["middle", "0.25; 1", "Centre"]}
    problem = read(
        shop(Departments=sizes_with(**columns), Settings=[*FLOOR, ["Clearance", 0.5], ["Margin", 1]])
    )
    assert (problem.upright, problem.clearances.tolist(), problem.floor.margin) == (
        ("Saw",),
        [0.5, 1.5, 0.5],
        1,
    )
    assert problem.current["Drill"] == box(20, 9, 4, 2, turn=90)
    assert problem.fixed == {"Dock": box(0, 0, 2, 2), "Drill": box(1, 10.5, 2, 4)}
    assert problem.points == {
        "Saw": {"in": [0, 0.5], "out": [0.25, 1]},
        "Drill": {"in": [1, 0]},
    }


@pytest.mark.parametrize("heading", [None, "Name"])
def test_lists_are_known_by_a_heading_or_by_a_title(heading, shop):
    sides = ["X", "Y", "Width", "Length"]
    lists = {
        "Obstacle": [sides, ["Office", 0, 0, 4, 3]],
        "Zone": [sides, ["Hot", 0, 10, 9, 9], ["Hot", 20, 10, 9, 9], ["Cold", 9, 0, 9, 5]],
        "Aisle": [["X1", "Y1", "X2", "Y2", "Width", "One way"], ["Main", 0, 8, 30, 8, 2, "yes"]],
        "Gate": [["X", "Y"], ["Dock", 0, 8]],
    }
    sheets = {
        f"{name}s" if heading else f"List {name[0]}": [[heading or name, *top], *rows]
        for name, (top, *rows) in lists.items()
    }
    departments = sizes_with(Zone=[None, "Hot, Cold", None])
    problem = read(shop(Departments=[departments[0], *departments[2:]], **sheets), metric="aisles")
    assert problem.floor.obstacles == (box(0, 0, 4, 3, name="Office"),)
    assert problem.floor.aisles == (
        {"from": [0, 8], "to": [30, 8], "width": 2, "one_way": True, "name": "Main"},
    )
    assert problem.allowed == {"Saw": [box(0, 10, 9, 9), box(20, 10, 9, 9), box(9, 0, 9, 5)]}
    assert (problem.fixed, problem.current) == ({"Dock": box(0, 8, 0, 0)}, {})


def test_a_total_is_no_obstacle(shop):
    rows = [["Obstacle", "X", "Y", "Width", "Length"], ["Pit", 9, 6, 1, 2], ["Post", 3, 1, 1, 1]]
    problem = read(shop(Obstacles=[*rows, ["Total", 12, 7, 2, 3]]))
    assert [obstacle["name"] for obstacle in problem.floor.obstacles] == ["Pit", "Post"]


def test_aisles_given_as_rectangles_meet(shop):
    problem = read(shop(Aisles=[["X", "Y", "Width", "Length"], [0, 8, 30, 2], [10, 10, 3, 10]]))
    lines = [(aisle["from"], aisle["to"], aisle["width"]) for aisle in problem.floor.aisles]
    assert lines == [([0, 9], [30, 9], 2), ([11.5, 9], [11.5, 20], 3)]


def test_zones_that_goods_flow_between_are_departments(book):
    zones = [
        ["Name", "X", "Y", "Width", "Length"],
        ["Dock", 0, 0, 2, 2],
        ["Saw", 2, 0, 7, 3],
        ["Drill", 0, 3, 2, 4],
    ]
    assert read(book({"Flows": FLOWS, "Zones": zones})).current["Saw"] == box(2, 0, 7, 3)


@pytest.mark.parametrize("floor", [None, "1x3"])
def test_a_zone_that_no_list_describes_is_skipped_aloud(floor, shop, notes):
    assert 'column "Zone" (D)' in notes(shop(Departments=sizes_with(Zone="abc")), floor=floor)


@pytest.mark.parametrize(
    ("columns", "message"),
    [
        ({"Fixed": ["yes", None, None]}, '"Dock" is fixed, but nothing says where'),
        ({"Turn": [45, 0, 0]}, "cell D2: a turn is 0, 90"),
        ({"Pick_up": ["front", None, None]}, '"front" is not a side'),
        ({"Count": [2, 1, 1], "X": [0, 5, 15], "Y": [0, 0, 0]}, 'several of "Dock", and one place'),
    ],
)
def test_a_cell_that_cannot_apply_is_refused(columns, message, shop, refusal):
    assert message in refusal(shop(Departments=sizes_with(**columns)))


DRAWN = [
    ["Saw", "Saw", "Saw", "#"],
    ["Dock", ".", "Office", "Office"],
    ["Drill", "Drill", "Office", "Office"],
]


def test_a_drawing_gives_the_building_and_todays_layout(book):
    problem = read(book({"Flows": FLOWS, "Floor": DRAWN}), cell_size=2, metric="rectilinear")
    assert problem.floor.obstacles == (box(6, 0, 2, 2), box(4, 2, 4, 4, name="Office"))
    assert (problem.floor.width, problem.floor.height, problem.current["Saw"]) == (8, 6, box(0, 0, 6, 2))


def test_footprints_stand_where_they_are_drawn_on_a_floor_that_gives_the_scale(shop):
    problem = read(shop(Floor=DRAWN), floor_size="12x9")
    assert (problem.current["Saw"], problem.current["Drill"]) == (box(0, 0, 7, 3), box(0, 6, 4, 2))


def test_a_department_drawn_round_a_corner_keeps_its_area(book):
    rows = [["Saw", "Saw", "Dock"], ["Saw", "Drill", "."]]
    problem = read(book({"Flows": FLOWS, "Floor": rows}), metric="rectilinear")
    assert (problem.areas.tolist(), [*problem.current]) == ([[1, 3, 1]], ["Dock", "Drill"])


def test_a_setting_limits_the_moves(shop):
    assert read(shop(Settings=[*FLOOR, ["Max moves", 2]])).max_moves == 2


def test_a_place_may_be_given_by_its_centre(shop):
    pit = [["Obstacle", "Centre X", "Centre Y", "Width", "Length"], ["Pit", 20, 15, 2, 4]]
    problem = read(shop(Departments=sizes_with(Center_X=[1, 9, 20], Center_Y=[1, 5, 6]), Obstacles=pit))
    assert (problem.current["Saw"], problem.floor.solids.tolist()) == (box(5.5, 3.5, 7, 3), [[19, 13, 2, 4]])


@pytest.mark.parametrize("name", ["routings", "Route", "Budget"])
def test_a_plant_may_be_named_like_a_heading(name, shop):
    problem = read(shop(Settings=[["Setting", "Value"], ["Name", name], *FLOOR]))
    assert (problem.name, problem.floor.width) == (name, 30)
