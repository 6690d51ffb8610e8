"""In a browser: things that the screen or the page once said, and that were not so."""

import json
import re

import openpyxl
import pytest

import floorshift
from cli.commands import command
from editor.served import EXAMPLES
from floorshift.files.template import write_template
from plants import workshop

pytestmark = pytest.mark.thorough


@pytest.fixture
def read(browser):
    """The words of a page, or of a part of it, as they are printed."""

    def words(path, selector="body"):
        with browser.new_page() as page:
            page.goto(path.as_uri())
            page.emulate_media(media="print")
            return " ".join(page.inner_text(selector).split())

    return words


def curve_of(planner):
    rows = (row.split() for row in planner.texts(".curve tbody tr"))
    return {int(moves): float(cost.replace(",", "")) for moves, cost, *_ in rows}


def trace(planner, seconds="2 seconds"):
    planner.click("#tab-tradeoff")
    planner.search(seconds)


@pytest.mark.parametrize("given", [workshop(), EXAMPLES / "unequal.xlsx"])
def test_todays_layout_is_not_advised_before_a_search_or_above_a_saving(visit, read, given):
    with visit(given) as planner:
        assert read(planner.download("plan.html"), "h1").startswith("This plan keeps today’s layout")
        trace(planner)
        headline = "This plan keeps today’s layout, but a cheaper plan is known."
        assert read(planner.download("plan.html"), "h1") == headline
        assert openpyxl.load_workbook(planner.download("plan.xlsx"))["Summary"]["A2"].value == headline


def test_todays_layout_is_judged_without_the_pins(visit, read):
    with visit(workshop()) as planner:
        planner.drag("Weld", "Paint")
        planner.click("#pin")
        page = read(planner.download("plan.html"))
        assert ("break" in page, "Pinned by the planner: Weld." in page) == (False, True)


def test_a_curve_that_is_stopped_blames_no_rule_and_keeps_what_was_found_before(visit):
    with visit(EXAMPLES / "plant.xlsx") as planner:
        planner.click("#tab-tradeoff")
        for earlier in (False, True):
            before = curve_of(planner)
            planner.choose("#seconds", "1 minute")
            planner.click("#go")
            planner.wait("progress:not([value='0.0'], [value='0.1'], [value='0.2'])")
            planner.click("#stop")
            planner.wait("#go:enabled")
            after, words = curve_of(planner), planner.text("#pane")
            assert (min(after), "rules" in words, "stopped early" in words) == (0, False, not earlier)
            assert all(min(after[n] for n in after if n <= moves) <= cost for moves, cost in before.items())
            trace(planner)


def test_a_point_that_is_proved_says_its_limit_and_that_more_moves_cost_less(capsys, read, tmp_path):
    write_template(tmp_path / "template.xlsx", machines=False)
    command(capsys, "tradeoff", tmp_path / "template.xlsx", "--out", tmp_path / "m.html")
    claim = r"Proved optimal among plans with at most \d+ moves?\. A plan with \d+ moves costs"
    assert re.search(claim, read(tmp_path / "m.html", ".total"))


def test_a_layout_with_more_moves_is_not_said_to_beat_a_point_and_flows_are_not_called_loads(visit, read):
    with visit(EXAMPLES / "plant.xlsx") as planner:
        trace(planner)
        planner.click(".marked button")
        path = planner.download("plan.html")
        assert not re.search("search for longer|beats this plan", read(path))
        assert re.search(r"\(best found among plans with at most \d+ moves\)", read(path, ".cards"))
        assert read(path, "#flows thead").startswith("Between And Cost per distance Mean distance")


def test_the_best_found_is_never_dearer_than_the_plan_on_the_floor(visit, read):
    with visit(EXAMPLES / "shop.xlsx") as planner:
        planner.search()
        moves, cost = int(planner.texts(".total dt")[1].split()[0]), float(planner.cost.replace(",", ""))
        assert "by the end of 2027" in read(planner.download("plan.html"), ".cards")
        trace(planner)
        assert min(found for count, found in curve_of(planner).items() if count <= moves) <= cost


def test_the_payback_is_not_put_off_to_the_last_move(visit, read):
    with visit(workshop(flows=workshop().flows[::-1])) as planner:
        planner.click("#once")
        planner.drag("Weld", "Paint")
        assert "paid for themselves by the end of 2027" in read(planner.download("plan.html"), ".cards")


def test_no_saving_is_shown_against_a_layout_whose_search_had_too_little_time(visit, read, monkeypatch):
    monkeypatch.setattr("floorshift.solving.baselines._MOST_SECONDS", 0.05)
    with visit(floorshift.generate(40, 4, aisles=True)) as planner:
        planner.search("10 seconds")
        assert "Saves" not in read(planner.download("plan.html"), ".card:last-child")


def test_a_proof_on_the_screen_is_in_the_result_file_until_the_plan_is_changed(visit):
    with visit(workshop()) as planner:
        planner.search()
        for proved in (True, False):
            result = json.loads(planner.download("plan.json").read_bytes())
            assert (result["optimal"], planner.text("#verdict") == "Proved optimal.") == (proved, proved)
            planner.drag("Saw", "Weld")


def test_the_page_says_what_closes_and_must_be_cleared(visit, read):
    with visit(EXAMPLES / "unequal.xlsx") as planner:
        assert "2029 1 Clear away Jar line" in read(planner.download("plan.html"), "#moves")


def test_pins_that_leave_no_plan_are_refused_and_a_failure_goes_with_its_cause(visit, monkeypatch):
    with visit(workshop(apart=[{"departments": ["Saw", "Weld"], "distance": 2}])) as planner:
        planner.press("n", "p", "n", "p")
        assert (
            planner.text("#refusal").startswith("Mend this before you pin it"),
            planner.count(".pin"),
        ) == (True, 1)
    with visit(workshop(apart=[{"departments": ["Saw", "Weld"], "distance": 2}], max_moves=1)) as planner:
        planner.search()
        assert planner.text("#failure").startswith('With "Saw" pinned:')
        planner.press("n", "p")
        assert planner.count("#failure") == 0
