"""Every output shows an open floor's building, points and loads, where they are."""

import io
from xml.etree import ElementTree

import openpyxl
import pytest
from rich.console import Console

import floorshift
from floorshift.drawing.pictures import svg
from floorshift.drawing.pictures.floor_plan import FloorPlans
from floorshift.drawing.pictures.poster import poster
from floorshift.files.writing import workbook
from floorshift.layout.floor import Stretch
from floorshift.report import page, tables
from floorshift.report.terminal import show
from floorshift.result import Result
from plants import report_on, shop_result, workshop_result

SVG = "{http://www.w3.org/2000/svg}"


def drawn(result, period=0, loose=False):
    story = report_on(result)
    plans = FloorPlans(story.scenes, 800)
    return ElementTree.fromstring(svg.markup(plans.draw(story.scenes[period], loose))), plans.scale


def on_the_floor(picture, scale, tip):
    """The rectangle that has this tip, in the floor's units."""
    rect = next(one for one in picture.iter(f"{SVG}rect") if one.findtext(f"{SVG}title") == tip)
    x, y, width, height = (float(rect.get(side)) for side in ("x", "y", "width", "height"))
    return [side / scale.pixels for side in (x - scale.origin[0], y - scale.origin[1], width, height)]


def test_each_aisles_peak_is_what_passes_its_busiest_point():
    # Once the saw has turned, its 20 set out before the gate's 30 have turned off.
    result = shop_result()
    assert not result.pricing.broken
    assert tables.aisles(report_on(result)).rows[:3] == [
        ("Main", "2028", 30 + 20, 30 * 4.5 + 20 * 8 + 10 * 5),
        ("Main", "2027", 30, 30 * 1.5 + 20 * 4.5 + 10 * 5),
        (result.problem.floor.aisle_names[2], "2027", 10, 10 * 2.5),
    ]


def test_a_hair_of_an_aisle_on_which_two_trips_meet_is_no_peak():
    loads, result = {(0, 5): 30, (5, 5.001): 50, (5.001, 9): 20}, shop_result()
    result.problem.traffic = lambda _: [
        Stretch((a, 0), (b, 0), load, "Main") for (a, b), load in loads.items()
    ]
    assert tables.aisles(report_on(result)).rows[0][2] == 30


@pytest.mark.parametrize(
    ("tip", "place"),
    [("Office", (20, 0, 4, 4)), ("Main", (2, 4, 16, 2)), ("Zone for Oven", (10, 0, 8, 4))],
)
def test_the_building_is_drawn_to_scale(tip, place):
    assert on_the_floor(*drawn(shop_result()), tip) == pytest.approx(place, abs=0.1)


@pytest.mark.parametrize(
    ("tip", "at"), [("Saw: drop-off", (6, 10)), ("Saw: pick-up", (5, 6)), ("Gate", (0, 5))]
)
def test_points_and_gates_are_drawn_where_goods_pass(tip, at):
    x, y, width, height = on_the_floor(*drawn(shop_result(), period=1), tip)
    assert (x + width / 2, y + height / 2) == pytest.approx(at, abs=0.01)


@pytest.mark.parametrize("make", [shop_result, workshop_result])
def test_a_loose_drawing_has_one_element_for_each_department_with_its_name_in_it(make):
    picture, _ = drawn(result := make(), loose=True)
    groups = sorted(picture.iterfind(".//*[@data-department]"), key=lambda one: one.get("data-department"))
    names = [next(group.iter(f"{SVG}text")).text for group in groups]
    assert names == list(result.problem.departments)


def test_the_picture_explains_each_mark_that_it_has():
    words = set(ElementTree.fromstring(svg.markup(poster(report_on(shop_result())))).itertext())
    assert words >= {"Obstacle", "One-way aisle", "Kept clear", "Zone", "Gate", "Drop-off", "Main: 30"}
    assert not words & {"Aisle", "Fixed"}


def test_the_terminal_shows_the_building_and_the_loads():
    console, result = Console(file=io.StringIO(), width=80), shop_result()
    show(result, console)
    floor, _, rest = console.file.getvalue().partition("2028")
    assert set(floor) >= set("/.@>v<^")
    assert any(line.split() == ["Main", "2028", "50", "345"] for line in rest.splitlines())


@pytest.mark.usefixtures("no_search")
def test_a_large_hall_is_shown_whole_on_the_page_and_without_names_on_a_terminal():
    problem, console = floorshift.generate(120, 1, machines=True), Console(file=io.StringIO(), width=80)
    show(Result(problem=problem, plan=(plan := problem.today_held())), console)
    assert "▒ department" in " ".join(console.file.getvalue().split())
    assert "#" not in console.file.getvalue()
    assert b'id="whole" checked' in page.render(report_on(Result(problem=problem, plan=plan)))
    assert b'id="whole"' not in page.render(report_on(shop_result()))


@pytest.mark.usefixtures("no_search")
def test_the_page_and_the_workbook_list_the_loads():
    report = report_on(shop_result())
    assert '<td class="name">Main</td>' in page.render(report).decode()
    book = openpyxl.load_workbook(io.BytesIO(workbook.render(report)))
    assert list(book["Aisles"].values)[1] == ("Main", "2028", 50, 345)
    assert {cell for row in book["Floors"].values for cell in row} >= {"Office", "Gate", "50", "→", "○", "●"}
