"""How trips are measured on an open floor, and how wide its paths are."""

import json

import pytest

from floorshift.files.reading import read
from floorshift.files.reading.question import QuestionError
from floorshift.layout import Hall

FLOWS = [["From", "To", "Amount"], ["Saw", "Drill", 6], ["Drill", "Mill", 4]]
NAMES = ("Saw", "Drill", "Mill")
FLOOR = [["Floor width", 30], ["Floor height", 20]]
AISLES = [["Aisle", "From X", "From Y", "To X", "To Y", "Width"], ["Main", 0, 10, 30, 10, 3]]
AREAS = [["Department", "Area"], *([name, 16] for name in NAMES)]


def machines(scale=1, **columns):
    rows = zip(NAMES, *columns.values(), strict=True)
    return [
        ["Department", "Width", "Length", *columns],
        *([name, 5 * scale, 4 * scale, *more] for name, *more in rows),
    ]


def travel(problem):
    return problem.floor.metric, problem.floor.path_width


def doubt_of(file, **options):
    with pytest.raises(QuestionError) as caught:
        read(file, **options)
    return caught.value


@pytest.fixture
def shop(book):
    return lambda **sheets: book({"Flows": FLOWS, "Departments": machines(), "Settings": FLOOR} | sheets)


@pytest.mark.parametrize(
    ("sheets", "options", "wanted"),
    [
        ({}, {}, ("paths", 2)),
        ({}, {"path_width": 1.3}, ("paths", 1.3)),
        ({}, {"metric": "rectilinear"}, ("rectilinear", None)),
        ({}, {"reshape": True}, ("rectilinear", None)),
        ({"Settings": [*FLOOR, ["Path width (m)", 1.3]]}, {}, ("paths", 1.3)),
        ({"Settings": [*FLOOR, ["Path width", 1.3]]}, {"path_width": 3}, ("paths", 3)),
        ({"Settings": [*FLOOR, ["Metric", "rectilinear"]]}, {}, ("rectilinear", None)),
        ({"Settings": [*FLOOR, ["Metric", "rectilinear"]]}, {"path_width": 3}, ("paths", 3)),
        ({"Settings": [*FLOOR, ["Metric", "paths"]]}, {"metric": "euclidean"}, ("euclidean", None)),
        ({"Aisles": AISLES}, {}, ("aisles", None)),
        ({"Aisles": AISLES}, {"path_width": 1}, ("aisles", 1)),
        ({"Aisles": AISLES}, {"metric": "paths"}, ("paths", 2)),
        ({"Aisles": AISLES, "Departments": AREAS}, {}, ("aisles", None)),
        ({"Departments": AREAS}, {}, ("rectilinear", None)),
        ({"Departments": AREAS, "Settings": [*FLOOR, ["Metric", "Paths"]]}, {}, ("paths", 2)),
        ({"Departments": AREAS, "Settings": [*FLOOR, ["Path width", 1]]}, {}, ("paths", 1)),
    ],
)
def test_the_metric_follows_the_options_then_the_settings_then_the_tables(sheets, options, wanted, shop):
    assert travel(read(shop(**sheets), **options)) == wanted


@pytest.mark.parametrize(("fixed", "metric"), [(None, "paths"), ("0; 0", "rectilinear")])
def test_among_areas_a_machine_needs_paths_unless_it_is_fixed(fixed, metric, shop):
    rows = [["Department", "Area", "Width", "Length", "Fixed"], ["Saw", None, 5, 4, fixed], *AREAS[2:]]
    assert read(shop(Departments=rows)).floor.metric == metric


@pytest.mark.parametrize(("scale", "width"), [(1, 2), (1000, 2000), (3.28, 6)])
def test_the_width_is_a_round_number_in_any_unit(scale, width, shop):
    problem = read(shop(Departments=machines(scale)), floor_size=(30 * scale, 20 * scale))
    assert problem.floor.path_width == width
    assert f"on paths {width} wide" in problem.notes[-1]


@pytest.mark.parametrize(("gap", "width"), [(3, 2), (1.3, 1.2), (0.7, 0.6)])
def test_todays_layout_stays_drivable(gap, width, shop):
    problem = read(shop(Departments=machines(X=[0, 5, 10], Y=[0, 0, 0])), floor_size=(15, 4 + gap))
    assert problem.floor.path_width == width
    assert not problem.price(problem.today_held()).broken


def test_a_machine_that_is_walled_in_today_does_not_cut_off_the_others(shop):
    walls = [["Obstacle", "X", "Y", "Width", "Length"], ["East", 5, 0, 1, 5], ["South", 0, 4, 5, 1]]
    walls += [["Fire wall", 15, 0, 1, 19]]
    problem = read(shop(Departments=machines(X=[0, 8, 20], Y=[0, 8, 8]), Obstacles=walls))
    assert (problem.floor.path_width, problem.unreachable(problem.current_layout, 0)) == (1, ("Saw",))


def test_a_fuller_floor_gets_narrower_paths(shop):
    assert [read(shop(), floor_size=(side, 9)).floor.path_width for side in (12, 11, 10)] == [2, 1.5, 1.2]


@pytest.mark.parametrize(("floor", "narrower"), [("10x8", [0.5]), ("15x4", [])])
def test_with_no_room_for_paths_the_reader_asks(floor, narrower, shop):
    doubt = doubt_of(shop(), floor_size=floor)
    assert "no room for paths" in doubt.message
    offered = [travel(read(shop(), floor_size=floor, **way.options)) for way in doubt.answers]
    assert offered == [("rectilinear", None), *(("paths", w) for w in narrower), ("rectilinear", None)]


def test_a_gate_in_a_corner_is_named_with_a_way_out(shop):
    def with_dock_at(y):
        return shop(Flows=[*FLOWS, ["Dock", "Saw", 1]], Gates=[["Gate", "X", "Y"], ["Dock", 0, y]])

    doubt = doubt_of(with_dock_at(0))
    assert 'can reach "Dock"' in doubt.message
    assert "corner" in doubt.message
    assert [way.options for way in doubt.answers] == [{"metric": "rectilinear"}]
    assert [read(with_dock_at(y)).floor.path_width for y in (0.5, 1)] == [1, 2]


def test_trips_cross_only_an_obstacle_that_is_passable(shop):
    def cost(passable):
        walls = [["Obstacle", "X", "Y", "Width", "Length", "Passable"], ["Pit", 7, 0, 1, 10, passable]]
        rows = machines(X=[0, 10, 20], Y=[0, 0, 0])
        problem = read(shop(Departments=rows, Obstacles=walls), metric="rectilinear")
        return problem.price(problem.today_held()).cost

    # The way round goes 8 down, and 8 back up.
    assert [cost(word) for word in ("yes", "no", None)] == [100, 100 + 6 * 16, 100 + 6 * 16]


@pytest.mark.parametrize(
    ("floor", "options", "wanted"),
    [
        ({}, {}, ("rectilinear", None)),
        ({}, {"metric": "paths"}, ("paths", 2)),
        ({}, {"path_width": 1}, ("paths", 1)),
        ({"metric": "paths", "path_width": 3}, {"path_width": 1}, ("paths", 1)),
        ({"metric": "paths", "path_width": 3}, {"metric": "paths"}, ("paths", 3)),
        ({"metric": "paths", "path_width": 3}, {"metric": "rectilinear"}, ("rectilinear", 3)),
    ],
)
def test_the_options_override_a_problem_file(floor, options, wanted, text):
    keys = {"flows": [[0, 1], [0, 0]], "sizes": {"1": [5, 4], "2": [5, 4]}}
    file = text(json.dumps(keys | {"floor": {"width": 30, "height": 20} | floor}), "shop.json")
    assert travel(read(file, **options)) == wanted


def test_settings_are_read_by_their_headings_in_any_order(shop):
    rows = [["Value", "Setting"], [30, "Floor width"], [20, "Floor height"], [1.3, "Path width"]]
    assert read(shop(Settings=rows)).floor == Hall(30, 20, metric="paths", path_width=1.3)


def test_a_width_that_cannot_apply_is_refused(shop, book, refusal):
    assert "cell B3: the path width is 0" in refusal(shop(Settings=[*FLOOR, ["Path width", 0]]))
    assert "wider than the floor" in refusal(shop(Settings=[*FLOOR, ["Path width", "1500 mm"]]))
    assert "path_width" in refusal(shop(), path_width=-1)
    assert "--path-width" in refusal(book({"Flows": FLOWS}), path_width=2)


def test_aisles_with_no_width_do_not_make_the_vehicle_a_point(shop):
    problem = read(shop(Aisles=[row[:-1] for row in AISLES]))
    assert travel(problem) == ("aisles", 2)
    assert any("paths 2 wide" in note for note in problem.notes)


def test_a_floor_that_is_assumed_has_room_for_the_paths(book):
    floor = read(book({"Flows": FLOWS, "Departments": machines()}), path_width=6).floor
    assert floor.width * floor.height >= 3 * (5 + 6) * (4 + 6)
