"""The editor, as a planner uses it, in a real browser."""

import json

import pytest

import floorshift
from cli.commands import command
from draughtsman import ROUTINGS, Draughtsman
from driven_plants import copies_result, walled_result
from editor.planner import until
from editor.served import EXAMPLES, WORKBOOKS
from floorshift.layout.pricing import figure
from plants import AWKWARD, awkward_result, workshop

also_in_firefox = pytest.mark.parametrize(
    "new_tab", ["chromium", pytest.param("firefox", marks=pytest.mark.thorough)], indirect=True
)


@also_in_firefox
@pytest.mark.parametrize(
    ("floor", "today", "dragged", "pin"),
    [
        # Saw to Weld is 3 cells, Saw to Paint 4 and Weld to Pack 2. Weld then goes to B2, for 10.
        ("cells", 110 * 3 + 125 * 4 + 80 * 2, 110 * 2 + 125 * 4 + 80 * 1 + 10, "B2"),
        # They are 24, 40 and 40 apart. Weld then goes 16 to the left and 8 down.
        pytest.param(
            "hall",
            110 * 24 + 125 * 40 + 80 * 40,
            110 * 16 + 125 * 40 + 80 * 16 + 10,
            {"x": 9, "y": 9},
            marks=pytest.mark.thorough,
        ),
    ],
    ids=["cells", "hall"],
)
def test_from_a_dropped_workbook_to_files_that_the_command_line_prices_the_same(
    visit, capsys, floor, today, dragged, pin
):
    with visit() as planner:
        planner.drop("works.xlsx", WORKBOOKS[floor])
        assert 'works.xlsx, sheet "Flows", cell A3' in planner.text("#question")
        assert "Paint" in planner.text("tr:has(td.faulty)")
        planner.click("#question button")
        assert "4 departments, 2 periods" in planner.text("#figures")
        assert planner.texts(".sheet option:checked") == ["from", "to", "amount in 2027", "amount in 2028"]
        assert planner.texts("#totals dd") == ["315", "155", "160"]
        planner.click("#to-floor")
        assert planner.cost == figure(today)

        (left, top), (right, bottom) = planner.middle("Saw"), planner.middle("Paint")
        planner.pull("Weld", (left + (right - left) / 3, bottom if floor == "cells" else (top + bottom) / 2))
        assert (planner.cost, planner.text("#change")) == (figure(dragged), f"−{figure(today - dragged)}")
        planner.let_go()
        assert (planner.cost, planner.text("#news")) == (figure(dragged), "Moved Weld")
        assert planner.count("#marks path") == 2  # To Saw and to Pack.
        planner.click("#pin")

        planner.choose("#seconds", "10 minutes")
        planner.click("#go")
        planner.wait("#change.down")
        if floor == "hall":  # On the cells it ends by itself, with a proof.
            planner.click("#stop")
        planner.wait("#verdict")
        searched = planner.cost
        assert float(searched.replace(",", "")) < dragged

        planner.click("#undo")
        assert planner.cost == figure(dragged)
        planner.reload()
        planner.press("Control+Shift+Z")
        assert planner.cost == searched
        problem, plans = planner.download("problem.json"), [*map(planner.download, ["plan.json", "plan.csv"])]

    fixed = floorshift.read(problem).fixed["Weld"]
    assert fixed == pin or fixed.items() >= pin.items()
    for plan in plans:
        code, output, _ = command(capsys, "cost", problem, "--plan", plan, "--json")
        assert (code, figure(json.loads(output)["cost"])) == (0, searched)

    with visit() as planner:
        planner.click(".projects button")
        assert planner.cost == searched
        planner.press(*["Control+z"] * 3)
        assert planner.cost == figure(today)


@also_in_firefox
def test_the_keyboard_alone_moves_swaps_and_pins_in_one_period_or_from_there_on(visit):
    with visit(workshop()) as planner:
        planner.press("n", "n", "ArrowRight")
        assert (planner.cost, planner.text("#news")) == (
            "420",
            "Swapped Weld and Paint",
        )  # 250, 150 and two moves
        planner.press("Control+z", "o", "ArrowRight")
        assert planner.cost == "560"  # 250, 270 and four moves
        planner.press("b", "]")
        planner.press("s")
        planner.press("ArrowDown", "Enter")
        assert (planner.cost, planner.text("#news")) == ("320", "Swapped Weld and Paint")
        planner.press("p", "ArrowLeft")
        assert planner.text("#refusal") == '"Weld" is pinned. Unpin it to move it.'
        assert planner.cost == "420"


@also_in_firefox
def test_a_broken_rule_shows_during_the_drag_and_escape_calls_it_off(visit):
    with visit(workshop(apart=[{"departments": ["Saw", "Paint"], "distance": 2}])) as planner:
        there = planner.middle("Paint")
        planner.pull("Paint", planner.middle("Weld"))
        assert '"Saw" and "Paint" are 1 apart, but must be at least 2. 2027 to 2028' in planner.text(
            "#broken"
        )
        planner.press("Escape")
        planner.let_go()
        assert (planner.count("#broken"), planner.middle("Paint")) == (0, there)
        assert planner.count("#undo:disabled")


@also_in_firefox
def test_a_point_of_the_trade_off_can_be_taken_kept_and_compared_with_today(visit):
    with visit(workshop()) as planner:
        planner.click("#tab-tradeoff")
        planner.click("#trace")
        planner.wait("#point-2:enabled")
        assert planner.text("tr:has(#point-2) .who") == "Weld, Paint"
        planner.click("#point-2")
        assert (planner.cost, planner.text('#bar [aria-current="true"] span')) == ("320", "2028")
        planner.click("#tab-compare")
        planner.type("#variant-name", "<b>Swap</b>")
        planner.click("#period-0")  # What was typed stays.
        planner.click("#keep")
        planner.click("#start-again")
        assert planner.cost == "420"
        planner.click("#tab-compare")
        assert planner.texts("figcaption")[-1] == "<b>Swap</b>"
        assert planner.text("tr:has(#open-1) td").startswith("320 −23.8% 2 20")
        planner.click("#open-1")
        assert planner.cost == "320"
        assert "The saving of 100 takes 2 moves" in planner.download("plan.html").read_text("utf-8")


@pytest.mark.thorough
def test_the_controls_keep_their_places_and_the_keys_act_on_what_is_in_hand(visit):
    with visit(EXAMPLES / "shop.xlsx") as planner:
        buttons = planner.page.locator("#errand button, #chosen .choices button")
        places = [button.bounding_box() for button in buttons.all()]
        planner.page.mouse.click(*planner.middle("Five-axis"))
        planner.page.dblclick("#turn")
        planner.click("#turn")
        assert ("turn 270" in planner.text("#whereabouts"), planner.count("#broken")) == (True, 1)
        assert [button.bounding_box() for button in buttons.all()] == places

        planner.choose("#department", "Saw")
        x, y = planner.middle("Grinder 1")
        planner.pull("Grinder 1", (x, y + 50))
        planner.press("r")
        planner.let_go()
        assert (planner.text("#news"), "turn 90" in planner.text("#whereabouts")) == ("Moved Grinder 1", True)
        planner.page.focus("#department")
        planner.choose("#department", "Saw")
        planner.press("p")
        assert (planner.text("#news"), "turn 0" in planner.text("#whereabouts")) == ("Pinned Saw", True)

        planner.press(*"+++++")
        stage = planner.page.locator("#stage").bounding_box()
        for _ in range(8):
            planner.press("n")
            chosen = planner.page.locator(".chosen").bounding_box()
            assert -5 < chosen["x"] - stage["x"] < stage["width"]
            assert -5 < chosen["y"] - stage["y"] < stage["height"]


@pytest.mark.thorough
def test_a_double_click_counts_once_an_empty_cell_is_on_the_list_and_undo_shows_its_period(visit):
    with visit() as planner:
        planner.drop("works.xlsx", WORKBOOKS["cells"])
        planner.page.dblclick("#question button", delay=60)
        planner.wait()
        assert (planner.count(".answers li"), planner.text("#refusal")) == (1, "")
        planner.click("#to-floor")
        planner.press("]", "n", "s")
        planner.choose("#other", "C2 (empty)")
        planner.click("#swapping button")
        assert "Saw A1 → C2" in planner.text(".moves")
        planner.press("[", "Control+z")
        assert planner.text('#bar [aria-current="true"]') == "2028"

        planner.click("#tab-compare")
        planner.page.dblclick("#keep", delay=60)
        planner.type("#name-1", "As it is")
        planner.press("Enter")
        assert (planner.texts("figcaption")[2:], planner.text("#refusal")) == (["As it is"], "")
        assert planner.download("plan.csv").name == "works-As-it-is-plan.csv"
        planner.page.dblclick("#go", delay=60)
        planner.wait("#go:enabled")
        assert planner.text("#verdict") == "Proved optimal."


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
        assert planner.texts("#pairings div > *")[:2] == ["Saw 1 → Mill 1", "20"]
        planner.pull("Mill 1", planner.middle("Mill 2"))
        planner.let_go()
        assert planner.texts("#pairings .own > *") == ["Saw 2 → Mill 1", "20"]


@pytest.mark.thorough
def test_the_layers_of_a_drawing_are_named_by_clicking(visit, tmp_path):
    draughtsman = Draughtsman(layers="numbered")
    kinds = {"L1": "obstacles", "L2": "obstacles", "L3": "departments", "L8": "skip", "L9": "skip"}
    read = draughtsman.read(tmp_path, layer=kinds)
    with visit() as planner:
        planner.drop("shop.dxf", draughtsman.save(tmp_path).read_bytes())
        assert {"L1 ?", "L3 ?", "Aisles aisles"} <= set(planner.texts(".layers button"))
        planner.drop("routings.csv", ROUTINGS.encode())
        planner.page.locator(".cad text", has_text="Washer").first.click()
        planner.wait("#kinds b")
        assert planner.text("#kinds p") == "L4 holds"
        for layer, kind in kinds.items():
            planner.click(f".layers button:has-text('{layer}')")
            planner.click(f"#kind-{kind}")
        assert (planner.count(".cad .doubt"), planner.count(".answers li")) == (0, 5)
        planner.click("#to-floor")
        assert planner.cost == figure(read.price(read.today_held()).cost)


@pytest.mark.thorough
def test_a_department_is_dragged_to_another_storey_and_its_trips_take_the_lift(visit):
    lift = {"x": 18, "y": 4, "width": 2, "height": 2, "distance": 15}
    problem = floorshift.HallProblem(
        departments=["Saw", "Weld", "Store"],
        flows=[[[0, 10, 0], [0, 0, 0], [0, 0, 0]]],
        floor={"width": 20, "height": 10, "storeys": ["Ground", "First"], "lifts": [lift]},
        sizes={name: [4, 2] for name in ("Saw", "Weld", "Store")},
        current={
            "Saw": {"x": 0, "y": 0},
            "Weld": {"x": 8, "y": 0},
            "Store": {"x": 0, "y": 0, "storey": "First"},
        },
        move_costs=7,
    )
    with visit(problem) as planner:
        assert planner.cost == "80"
        upstairs = planner.middle("Weld")[0], planner.middle("Store")[1]
        planner.pull("Weld", upstairs)
        assert planner.cost == figure(10 * (21 + 15 + 13) + 7)  # To the lift, up, and on
        planner.let_go()
        assert planner.text("#whereabouts").startswith("x 8 y 0")
        planner.click("#pin")
        planner.drag("Saw", "Store")
        assert planner.cost == figure(80 + 3 * 7)
        files = planner.download("problem.json"), planner.download("plan.json")
    pinned = floorshift.read(files[0])
    (layout,) = floorshift.read_plan(files[1], pinned)
    assert (pinned.fixed["Weld"]["storey"], [one["storey"] for one in layout]) == (
        "First",
        ["First", "First", "Ground"],
    )


@pytest.mark.thorough
def test_a_floor_with_many_trips_is_shown_at_once_and_its_ways_follow(visit, monkeypatch):
    monkeypatch.setattr("floorshift.editor.views.regions._FEW_WAYS", 0)
    held = []
    with visit(walled_result().problem) as planner:
        planner.wait("#stage figure:not([data-untraced])")
        planner.page.route("**/do/ways", lambda route: held.append(route))
        x, y = planner.middle("Crate")
        planner.pull("Crate", (x + 400, y))
        planner.let_go()
        lanes = planner.page.locator("#stage rect:has(title:text-is('Lane'))")
        assert (planner.cost, lanes.count()) == ("965", 0)
        until(lambda: planner.count("body") and held, "the request for the ways")[-1].continue_()
        planner.wait("#stage figure:not([data-untraced])")
        assert lanes.count() == 3
