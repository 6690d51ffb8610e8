"""Every output shows the trips as they are driven, who is cut off, and which copy feeds which."""

import io
import re
from xml.etree import ElementTree

import openpyxl
import pytest
from rich.console import Console

import floorshift
from drawing.test_building import SVG, drawn, on_the_floor
from driven_plants import copies_result, walled_result
from floorshift.drawing.flows import largest_flows
from floorshift.drawing.pictures import shapes, svg
from floorshift.drawing.pictures.poster import poster
from floorshift.files.writing import workbook
from floorshift.files.writing.formats import of_plan
from floorshift.report import page, tables
from floorshift.report.terminal import show
from floorshift.result import Result
from plants import report_on

pytestmark = pytest.mark.usefixtures("no_search")

CAVEAT = "any flow with no way is priced at the direct distance"


def words_of(result):
    return list(ElementTree.fromstring(svg.markup(poster(report_on(result)))).itertext())


def book_of(result):
    return openpyxl.load_workbook(io.BytesIO(workbook.render(report_on(result))))


def printed(problem, plan):
    show(Result(problem=problem, plan=plan), console := Console(file=io.StringIO(), width=200))
    return console.file.getvalue()


def today_of(result):
    return Result(problem=result.problem, plan=result.problem.today_held())


def extents(picture, scale, tip):
    """Those of the polygons that have this tip, in the floor's units: left, top, right and bottom."""
    for polygon in picture.iter(f"{SVG}polygon"):
        if polygon.findtext(f"{SVG}title") == tip:
            corners = [point.split(",") for point in polygon.get("points").split()]
            xs, ys = ([(float(at[k]) - scale.origin[k]) / scale.pixels for at in corners] for k in (0, 1))
            yield min(xs), min(ys), max(xs), max(ys)


def test_a_picture_has_the_way_round_the_wall_wider_for_a_heavier_load():
    depths = []
    for period, load in enumerate((10, 30)):
        bands = extents(*drawn(walled_result(), period), f"Load: {load}")
        left, top, right, bottom = max(bands, key=lambda band: band[2] - band[0])
        assert ((left + right) / 2, (top + bottom) / 2) == pytest.approx((7, 7), abs=0.01)
        depths.append(bottom - top)
    assert depths[1] > 2 * depths[0]


def test_a_picture_has_the_lane_to_scale_and_the_doors_in_use():
    picture, scale = drawn(walled_result())
    assert on_the_floor(picture, scale, "Lane") == pytest.approx([0, 6, 14, 2], abs=0.1)
    ((left, top, right, _),) = extents(picture, scale, "Saw: 10 out")
    assert ((left + right) / 2, top) == pytest.approx((1, 2), abs=0.01)
    ((left, _, right, bottom),) = extents(picture, scale, "Mill: 10 in")
    assert ((left + right) / 2, bottom) == pytest.approx((13, 2), abs=0.01)


def test_a_picture_marks_what_is_cut_off_today_and_explains_its_marks():
    words = words_of(walled_result())
    assert words.count("Mill: cannot be reached") == 1
    assert {"Cannot be reached", "Flow with no way", "Lane to keep clear, 2 wide", "Door in use"} <= {*words}
    assert {"Wall", "Drain: trips may cross", "Obstacle", "Obstacle that trips may cross"} <= {*words}
    assert of_plan(report_on(walled_result()), "a.png").startswith(b"\x89PNG")


@pytest.mark.parametrize("metric", ["rectilinear", "euclidean"])
def test_in_a_block_layout_trips_are_drawn_over_the_departments(metric):
    markup = svg.markup(poster(report_on(walled_result(metric=metric))))
    assert markup.index("<title>Crate") < markup.index("<title>Load: 10")
    assert "Lane" not in markup


def test_every_comparison_with_a_layout_that_breaks_access_says_how_that_is_priced():
    result = walled_result()
    report = report_on(result)
    assert report.decision.today.pricing.cost == (10 + 30) * 12
    assert f"In today’s layout, {CAVEAT}" in report.decision.today.remark
    assert page.render(report).decode().count(f"In today’s layout, {CAVEAT}") == 2
    assert sum(CAVEAT in str(cell) for row in book_of(result)["Summary"].values for cell in row) == 2
    assert CAVEAT not in report_on(walled_result(metric="rectilinear")).decision.today.remark


def test_a_plan_that_breaks_access_says_how_it_is_priced():
    today, caveat = today_of(walled_result()), f"In this plan, {CAVEAT}"
    assert caveat in page.render(report_on(today)).decode()
    assert caveat in " ".join(words_of(today))
    assert caveat in printed(today.problem, today.plan)


def test_the_page_and_the_terminal_name_who_is_cut_off():
    result = walled_result()
    assert page.render(report_on(result)).decode().count("Cannot be reached:</b> Mill") == 1
    assert '! cannot be reached ("Mill")' in printed(result.problem, result.problem.today_held())
    text = printed(result.problem, result.plan)
    assert "!" not in text
    assert ":" * 20 in text
    assert "~ obstacle that trips may cross" in text


def test_the_workbook_lists_each_trip_with_its_corners():
    corners = "(1, 1) → (1, 7) → (13, 7) → (13, 1)"
    assert list(book_of(walled_result())["Trips"].values)[1:] == [
        ("Today", "Saw", "Mill", 10, 12, 120, "No way: priced at the direct distance"),
        ("2027", "Saw", "Mill", 10, 24, 240, corners),
        ("2028", "Saw", "Mill", 30, 24, 720, corners),
    ]


def test_trips_past_the_limit_are_summed_so_that_the_costs_still_add_up(monkeypatch):
    monkeypatch.setattr(tables, "_MOST_TRIPS", 1)
    result = walled_result()
    result = Result(
        problem=result.problem.replace(flows=[[[0, 9, 2], [0, 0, 3], [0, 0, 0]]] * 2), plan=result.plan
    )
    rows = [row for row in book_of(result)["Trips"].values if row[0] == "2027"]
    assert [row[3] for row in rows] == [9, 5]
    assert sum(row[5] for row in rows) == result.pricing.handling[0]


@pytest.mark.parametrize(
    ("metric", "at"), [("paths", (4, 7)), ("rectilinear", (4, 6)), ("euclidean", (4, 4))]
)
def test_the_workbook_draws_the_way_where_it_runs(metric, at):
    sheet = book_of(walled_result(metric=metric))["Floors"]
    titles = {cell.value: cell.row for cell in sheet["A"]}
    scale = max(cell.column for cell in sheet[sheet.max_row] if cell.has_style) / 20
    column = int(at[0] * scale) + 1
    row = titles["2028"] + 2 + int(at[1] * scale)
    near = {sheet.cell(row + step, column).fill.fgColor.rgb[2:].lower() for step in (-1, 0, 1)}
    assert shapes.TRAFFIC[1:] in near


def test_the_workbook_marks_what_is_cut_off_and_reads_back(tmp_path):
    result = walled_result()
    floorshift.write(result, path := tmp_path / "plan.xlsx")
    cells = [cell for row in openpyxl.load_workbook(path)["Floors"] for cell in row if cell.value == "Mill"]
    assert [cell.fill.fgColor.rgb[2:].lower() == shapes.CUT_OFF[1:] for cell in cells] == [True, False, False]
    assert floorshift.read_plan(path, result.problem) == result.plan


def test_pairings_are_listed_for_today_and_for_each_period():
    result = copies_result()
    assert list(book_of(result)["Pairings"].values) == [
        ("From", "To", "Today", "2027", "2028"),
        ("Saw 1", "Mill 1", 20, 0, 0),
        ("Saw 1", "Mill 2", 0, 20, 30),
        ("Saw 2", "Mill 1", 0, 20, 30),
        ("Saw 2", "Mill 2", 20, 0, 0),
    ]
    section = page.render(report_on(result)).decode().partition('id="pairings"')[2]
    assert re.findall(r"<td[^>]*>(.*?)</td>", section)[5:10] == ["Saw 1", "Mill 2", "0", "20", "30"]
    assert ["Saw", "1", "Mill", "2", "20", "30"] in map(
        str.split, printed(result.problem, result.plan).splitlines()
    )


def test_flows_are_shown_as_they_are_sent_today_and_in_the_plan():
    result = copies_result()
    flows = largest_flows(result.problem, result.pricing, range(2), 9, by_cost=True)
    assert [(flow.name, flow.cost) for flow in flows] == [("Saw 1 → Mill 2", 50), ("Saw 2 → Mill 1", 50)]
    arrows = [words for words in words_of(result) if words.startswith("Saw 1 →")]
    # The second period keeps the layout of the first, and so is not drawn again.
    assert arrows == ["Saw 1 → Mill 1: 20", "Saw 1 → Mill 2: 20"]
