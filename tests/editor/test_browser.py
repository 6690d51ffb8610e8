"""The editor, as a planner uses it, in a real browser."""

import contextlib
import json

import pytest
from playwright.sync_api import expect

import floorshift
from cli.commands import command
from driven_plants import copies_result, walled_result
from editor.served import WORKBOOKS, editor_in, serving
from floorshift.layout.pricing import figure
from plants import AWKWARD, awkward_result, workshop

PATIENCE = 200_000
"""In milliseconds. A first search compiles."""

DROP = """([name, bytes]) => {
  const dataTransfer = new DataTransfer();
  dataTransfer.items.add(new File([new Uint8Array(bytes)], name));
  document.querySelector(".drop").dispatchEvent(new DragEvent("drop", { dataTransfer, bubbles: true }));
}"""


class Planner:
    def __init__(self, page, folder):
        self.page, self.folder = page, folder

    def wait(self):
        self.page.wait_for_selector('body[aria-busy="false"]')

    def click(self, selector):
        self.page.click(selector)
        self.wait()

    def press(self, *keys):
        for key in keys:
            self.page.keyboard.press(key)
        self.wait()

    def text(self, selector):
        return self.page.inner_text(selector)

    @property
    def cost(self):
        return self.text("#cost")

    def middle(self, name):
        box = self.page.locator(f"[data-department] rect:has(title:text-matches('^{name}:'))").bounding_box()
        return box["x"] + box["width"] / 2, box["y"] + box["height"] / 2

    def pull(self, name, to):
        """Drag a department, and hold it there until it is priced."""
        self.page.mouse.move(*self.middle(name))
        self.page.mouse.down()
        self.page.mouse.move(*to)
        self.page.wait_for_selector("#marks rect")

    def let_go(self):
        self.page.mouse.up()
        self.wait()

    def download(self, name):
        self.page.click("#downloads")
        with self.page.expect_download() as download:
            self.page.click(f'[data-download="{name}"]')
        download.value.save_as(path := self.folder / download.value.suggested_filename)
        return path


@pytest.fixture
def visit(browser, tmp_path):
    """Serves an editor and opens it. Any request to another place, and any error, fails the test."""

    @contextlib.contextmanager
    def visiting(problem=None):
        editor, events = editor_in(tmp_path), []
        if problem:
            (path := tmp_path / "given.json").write_text(json.dumps(problem.as_dict()))
            editor.open_given([path])
        with serving(editor) as address, browser.new_page(viewport={"width": 1366, "height": 720}) as page:
            page.set_default_timeout(PATIENCE)
            page.on("request", lambda request: request.url.startswith(address) or events.append(request.url))
            page.on("pageerror", events.append)
            page.on("console", lambda message: events.append(message.text))
            page.on("dialog", lambda dialog: events.append(dialog.message) or dialog.dismiss())
            page.goto(address)
            (planner := Planner(page, tmp_path)).wait()
            yield planner
        assert events == []

    return visiting


@pytest.mark.parametrize(
    ("floor", "today", "dragged", "pin"),
    [
        # Saw to Weld is 3 cells, Saw to Paint 4 and Weld to Pack 2. Weld then goes to B2, for 10.
        ("cells", 110 * 3 + 125 * 4 + 80 * 2, 110 * 2 + 125 * 4 + 80 * 1 + 10, "B2"),
        # They are 24, 40 and 40 apart. Weld then goes 16 to the left and 8 down.
        ("hall", 110 * 24 + 125 * 40 + 80 * 40, 110 * 16 + 125 * 40 + 80 * 16 + 10, {"x": 9, "y": 9}),
    ],
    ids=["cells", "hall"],
)
def test_from_a_dropped_workbook_to_files_that_the_command_line_prices_the_same(
    visit, capsys, floor, today, dragged, pin
):
    with visit() as planner:
        page = planner.page
        page.evaluate(DROP, ["works.xlsx", list(WORKBOOKS[floor])])
        assert 'works.xlsx, sheet "Flows", cell A3' in planner.text("#question")
        expect(page.locator("tr:has(td.faulty)")).to_contain_text("Paint")
        planner.click("#question button")
        assert "4 departments, 2 periods" in planner.text("#figures")
        assert page.locator(".sheet small").all_inner_texts() == [
            "from",
            "to",
            "amount in 2027",
            "amount in 2028",
        ]
        planner.click("#to-floor")
        assert planner.cost == figure(today)

        (left, top), (right, bottom) = planner.middle("Saw"), planner.middle("Paint")
        planner.pull("Weld", (left + (right - left) / 3, bottom if floor == "cells" else (top + bottom) / 2))
        assert (planner.cost, planner.text("#change")) == (figure(dragged), f"−{figure(today - dragged)}")
        planner.let_go()
        assert (planner.cost, planner.text("#news")) == (figure(dragged), "Moved Weld")
        assert page.locator("#marks path").count() == 2  # To Saw and to Pack.
        planner.click("#pin")

        page.select_option("#seconds", "600")
        planner.click("#go")
        page.wait_for_selector("#figures:has(#news:text-matches('search|so far')) #change.down")
        if floor == "hall":  # On the cells it ends by itself, with a proof.
            planner.click("#go.stop")
        page.wait_for_selector("#verdict")
        searched = planner.cost
        assert float(searched.replace(",", "")) < dragged

        planner.click("#undo")
        assert planner.cost == figure(dragged)
        page.reload()
        planner.wait()
        planner.press("Control+Shift+Z")
        assert planner.cost == searched
        problem, plans = planner.download("problem.json"), [*map(planner.download, ["plan.json", "plan.csv"])]

    fixed = floorshift.read(problem).fixed["Weld"]
    assert fixed == pin or fixed.items() >= pin.items()
    for plan in plans:
        code, output, _ = command(capsys, "cost", problem, "--plan", plan, "--json")
        assert (code, figure(json.loads(output)["cost"])) == (0, searched)

    with visit() as planner:
        planner.click("text=works.xlsx")
        assert planner.cost == searched
        planner.press(*["Control+z"] * 3)
        assert planner.cost == figure(today)


def test_the_keyboard_alone_moves_swaps_and_pins_in_one_period_or_from_there_on(visit):
    with visit(workshop()) as planner:
        planner.press("n", "n", "ArrowRight")
        assert (planner.cost, planner.text("#news")) == ("420", "Moved Weld")  # 250, 150 and two moves
        planner.press("Control+z", "o", "ArrowRight")
        assert planner.cost == "560"  # 250, 270 and four moves
        planner.press("b", "]")
        planner.press("s")
        planner.press("ArrowDown", "Enter")
        assert (planner.cost, planner.text("#news")) == ("320", "Swapped Weld and Paint")
        planner.press("p", "ArrowLeft")
        assert planner.text("#refusal") == '"Weld" is pinned. Unpin it to move it.'
        assert planner.cost == "420"


def test_a_broken_rule_shows_during_the_drag_and_escape_calls_it_off(visit):
    with visit(workshop(apart=[{"departments": ["Saw", "Paint"], "distance": 2}])) as planner:
        there = planner.middle("Paint")
        planner.pull("Paint", planner.middle("Weld"))
        assert '"Saw" and "Paint" are 1 apart, but must be at least 2. 2027 to 2028' in planner.text(
            "#broken"
        )
        planner.press("Escape")
        planner.let_go()
        assert (planner.page.locator("#broken").count(), planner.middle("Paint")) == (0, there)
        expect(planner.page.locator("#undo")).to_be_disabled()


def test_a_point_of_the_trade_off_can_be_taken_kept_and_compared_with_today(visit):
    with visit(workshop()) as planner:
        planner.click("#tab-tradeoff")
        planner.click("#trace")
        planner.click("#point-2:enabled")
        assert planner.cost == "320"
        planner.click("#tab-compare")
        planner.page.fill("#variant-name", "<b>Swap</b>")
        planner.press("Enter")
        planner.click("text=Start again from this")
        assert planner.cost == "420"
        planner.click("#tab-compare")
        assert planner.text(".course:last-child").split()[:3] == ["<b>Swap</b>", "320", "−23.8%"]
        planner.click("button:text-is('Open')")
        assert planner.cost == "320"
        assert "The saving of 100 takes 2 moves" in planner.download("plan.html").read_text("utf-8")


def test_names_stay_text_in_every_view(visit):
    result = awkward_result()
    today = dict(zip(result.plan[0], result.problem.locations, strict=True))
    with visit(result.problem.replace(current=today, max_moves=0)) as planner:
        planner.press("n", "ArrowRight", "p")
        assert planner.text("#news") == f"Pinned {AWKWARD[0]}"
        for tab in ("floor", "compare", "tradeoff", "read"):
            planner.click(f"#tab-{tab}")
            assert planner.page.locator("body script, body img, r, .tabs i").count() == 0
            assert planner.text(".plant") == "</title><b>Works"


def test_who_is_cut_off_follows_a_drag_and_the_ways_are_drawn_at_the_drop(visit):
    with visit(walled_result().problem) as planner:
        cut_off, gap = planner.page.locator("#marks .cut-off"), planner.middle("Crate")
        assert (cut_off.count(), planner.text("#cut-off")) == (1, "Cannot be reached: Mill")
        assert "priced at the direct distance" in planner.text("#caveat")
        planner.pull("Crate", (gap[0] + 400, gap[1]))
        assert cut_off.count() == 0
        planner.let_go()
        assert planner.cost == "965"  # 40 loads go 24, and one move
        assert planner.page.locator("#stage rect:has(title:text-is('Lane'))").count() == 3
        planner.pull("Crate", gap)
        assert cut_off.count() == 1
        assert '"Mill" is cut off' in planner.text("#broken")
        assert planner.page.locator("#marks rect.faulty").count() == 1
        assert (planner.text("#change"), planner.page.locator("#change.down").count()) == ("−485", 0)


def test_the_pairings_follow_a_swap(visit):
    with visit(copies_result().problem) as planner:
        assert planner.text("#pairings").splitlines()[:2] == ["Saw 1 → Mill 1", "20"]
        planner.pull("Mill 1", planner.middle("Mill 2"))
        planner.let_go()
        assert planner.text("#pairings .own").splitlines() == ["Saw 2 → Mill 1", "20"]
