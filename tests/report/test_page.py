"""The page, in a real browser."""

import ast
import re

import attrs
import pytest

from floorshift.layout import Grid
from floorshift.report.page import render
from plants import awkward_result, hall_result, long_names, report_on, shop_result, shuffled, workshop_result

pytestmark = pytest.mark.usefixtures("no_search")


LETTERS_OFF_THEIR_TILES = """() => [...document.querySelectorAll(".period svg")].flatMap((floor) => {
  const tiles = [...floor.querySelectorAll("rect:has(title)")].map((tile) => tile.getBoundingClientRect());
  const holds = (tile, text) => text.left >= tile.left - 1 && text.right <= tile.right + 1
    && text.top >= tile.top - 1 && text.bottom <= tile.bottom + 1;
  const rulers = "[font-weight=normal][text-anchor=middle]";
  return [...floor.querySelectorAll(`:not(${rulers}) > text`)]
    .filter((text) => !tiles.some((tile) => holds(tile, text.getBoundingClientRect())))
    .map((text) => text.textContent);
})"""


@pytest.fixture
def visit(browser, tmp_path):
    """Opens a result's page. Any request but the page's own, and any error, fails the test."""
    pages, events = [], []

    def open_page(result, command="", width=1280, **options):
        file = tmp_path / "plan.html"
        file.write_bytes(render(report_on(result, command)))
        page = browser.new_page(viewport={"width": width, "height": 900}, offline=True, **options)
        page.on("request", lambda request: request.url == file.as_uri() or events.append(request.url))
        for kind in ("console", "pageerror", "dialog"):
            page.on(kind, lambda event: events.append(event))
        page.goto(file.as_uri())
        pages.append(page)
        return page

    yield open_page
    for page in pages:
        page.close()
    assert events == []


def periods_shown(page):
    return page.locator(".period:visible h3").all_inner_texts()


def rows(page, section):
    return [row.split() for row in page.locator(f"{section} tbody tr").all_inner_texts()]


def test_the_page_leads_with_the_decision_and_backs_it_with_figures(visit):
    page = visit(workshop_result(), "floorshift solve 'my plant.xlsx' --seed 7")
    assert page.locator(".card .large").all_inner_texts() == ["320", "Saves 100 23.8%", "Saves 100 23.8%"]
    assert page.locator(".cards").bounding_box()["y"] < 300
    assert page.locator(".order li").all_inner_texts() == ["2028", "1 park Paint", "2 Weld", "3 Paint"]
    assert rows(page, "#moves")[1] == ["2028", "2", "Move", "Weld", "B1", "C1", "1", "10"]
    assert rows(page, "#costs")[1] == ["2028", "2", "150", "20", "170", "270", "100"]
    assert rows(page, "#flows")[0] == ["Saw", "Paint", "120", "1", "120", "40.0%"]
    assert (
        page.locator("#search svg").get_attribute("aria-label")
        == "The best cost was 420 at first and 320 at last"
    )
    assert page.locator("#repeat code").first.inner_text() == "floorshift solve 'my plant.xlsx' --seed 7"


def test_buttons_and_keys_step_through_the_periods_and_stop_at_the_ends(visit):
    page = visit(workshop_result())
    seen = periods_shown(page)
    for step in (
        lambda: page.get_by_label("Next period").click(),
        lambda: page.keyboard.press("ArrowRight"),
        lambda: page.keyboard.press("ArrowLeft"),
        lambda: page.get_by_label("Previous period").click(),
        lambda: page.get_by_role("button", name="2028").click(),
    ):
        step()
        seen += periods_shown(page)
    assert seen == ["2027", "2028", "2028", "2027", "Today", "2028"]


def test_flows_can_be_hidden(visit):
    page = visit(workshop_result())
    assert page.locator(".period polygon:visible").count() == 2
    page.get_by_label("Show flows").uncheck()
    assert page.locator(".period polygon:visible").count() == 0


def test_without_javascript_every_period_is_shown_and_no_dead_buttons(visit):
    page = visit(workshop_result(), java_script_enabled=False)
    assert periods_shown(page) == ["Today", "2027", "2028"]
    assert not page.locator("nav").is_visible()


def test_print_has_every_period_on_a_few_sheets(visit):
    page = visit(workshop_result())
    page.emulate_media(media="print")
    assert periods_shown(page) == ["Today", "2027", "2028"]
    assert not page.locator("nav").is_visible()
    assert 1 <= len(re.findall(rb"/Type /Page\b", page.pdf(format="A4"))) <= 3


SMALLEST_POINTS = """() => {
  const texts = document.createTreeWalker(document.body, NodeFilter.SHOW_TEXT), sizes = [];
  while (texts.nextNode()) {
    const element = texts.currentNode.parentElement;
    if (!texts.currentNode.data.trim() || !element.getClientRects().length) continue;
    const zoom = element.ownerSVGElement?.getScreenCTM().a ?? 1;
    sizes.push(parseFloat(getComputedStyle(element).fontSize) * zoom * 0.75);
  }
  return Math.min(...sizes);
}"""


@pytest.mark.parametrize(
    "result",
    [
        workshop_result(),
        shop_result(),
        pytest.param(shuffled(long_names(300), Grid(15, 20)), marks=pytest.mark.thorough),
    ],
    ids=["cells", "hall", "300 cells"],
)
def test_on_a4_no_text_is_under_7_points_and_nothing_is_cut_off(visit, result):
    between_the_margins = round(182 / 25.4 * 96)
    page = visit(result, "floorshift solve plant.xlsx", width=between_the_margins)
    page.emulate_media(media="print")
    assert page.evaluate(SMALLEST_POINTS) >= 7
    assert page.evaluate("document.documentElement.scrollWidth") == between_the_margins


@pytest.mark.parametrize(
    "result",
    [
        shuffled(long_names(100), Grid(10, 10)),
        shuffled(long_names(6), Grid(2, 4)),
        hall_result(),
        awkward_result(),
    ],
    ids=["100 long names", "6 long names", "rectangles", "awkward names"],
)
def test_names_fit_their_tiles_floors_fit_a_desktop_and_the_page_fits_a_phone(visit, result):
    page = visit(result)
    page.evaluate("document.querySelector('.stepping').classList.remove('stepping')")
    assert page.evaluate(LETTERS_OFF_THEIR_TILES) == []
    figure = page.locator(".period figure").first
    assert figure.evaluate("figure => figure.scrollWidth") == round(figure.bounding_box()["width"])
    for width in (1280, 375):
        page.set_viewport_size({"width": width, "height": 800})
        assert page.evaluate("document.documentElement.scrollWidth") == width


def test_each_of_a_hundred_long_names_can_be_read_whole_on_the_floor_or_in_the_key(visit):
    names = long_names(100)
    page = visit(shuffled(names, Grid(10, 10)))
    lines = page.locator(".shown figure text, .key.on-screen span").all_text_contents()
    assert [name for name in names if name.replace(" ", "") not in "".join(lines).replace(" ", "")] == []
    assert page.locator(".shown figure svg").bounding_box()["width"] >= 1000


def test_users_text_stays_text(visit):
    page = visit(awkward_result(), "floorshift solve '</code><img src=x>'")
    assert page.title() == "</title><b>Works"
    assert page.locator("img, script").count() == 1
    assert "<script>alert(1)</script>" in page.locator("#moves").inner_text()
    assert 'Skipped the sheet "<img src=x>\ufffd".' in page.locator("#notes").inner_text()


def test_the_recipe_can_be_copied_into_python_even_with_gaps_in_a_starting_plan(visit):
    recipe = {"initialisation": [{"part": "given", "plans": [[["Saw", None, "<b>"]] * 30]}]}
    page = visit(attrs.evolve(workshop_result(), recipe=recipe))
    assert ast.literal_eval(page.locator("details pre").text_content()) == recipe


def test_broken_rules_are_named_at_the_top(visit):
    page = visit(workshop_result(fixed={"Weld": "B1"}))
    assert 'in period 2028 "Weld" is at C1' in page.locator("header .warning").inner_text()


def test_a_page_past_its_bounds_says_what_it_leaves_out(monkeypatch):
    monkeypatch.setattr("floorshift.report.page._MOST_PLACES", 20)
    html = render(report_on(shuffled(list("abcd"), Grid(2, 2), periods=200))).decode()
    assert html.count("<article") == 5
    assert "stop after 5 layouts" in html
    assert "Only the first 600 are listed" in html
    assert "796 moves in all" in html
