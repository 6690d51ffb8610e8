"""Every kind of result through every output. Each sentence is held against enumeration."""

import contextlib
import io
import itertools
import json
import re

import numpy as np
import openpyxl
import pytest

import floorshift
from editor.served import Tab, editor_in, serving, words_in
from floorshift.cli.answers import show_answer
from floorshift.editor.work.searches import Improving

NAMES = ["Saw", "Weld", "Paint", "Pack"]
PROBLEM = floorshift.Problem(
    departments=NAMES,
    periods=["2027", "2028"],
    flows=np.random.default_rng(1).integers(0, 9, (2, 4, 4)) ** 3,
    floor=floorshift.Grid(1, 4),
    move_costs=30,
    current=dict(zip(NAMES, ["A1", "B1", "C1", "D1"], strict=True)),
)
PLANS = [[*map(list, plan)] for plan in itertools.product(itertools.permutations(NAMES), repeat=2)]
PRICINGS = [PROBLEM.price(plan) for plan in PLANS]
TODAY = PRICINGS[0]

N, LIMITS = (
    r"([\d,]+)",
    r'((?: among plans with (?:at most \d+ moves?|no moves)?(?: and )?(?:"\w+" pinned)?)?)',
)


def number(text):
    return 0 if text == "no" else int(text.replace(",", ""))


class Judge:
    """Knows what was really done, and the cost of every plan."""

    def __init__(self, plan, searched, stopped):
        self.plan, self.own, self.searched, self.stopped = plan, PROBLEM.price(plan), searched, stopped
        self.limits = self.baseline = None

    def among(self, limits, still=False):
        """The pricings of the plans that a sentence speaks of."""
        most = re.search(r"(\d+|no) move", limits)
        pins = [(name, self.plan[0].index(name)) for name in re.findall(r'"(\w+)"', limits)]
        return [
            pricing
            for plan, pricing in zip(PLANS, PRICINGS, strict=True)
            if (not most or len(pricing.moves) <= number(most[1])) and (not still or plan[0] == plan[1])
            if all(layout[at] == name for name, at in pins for layout in plan)
        ]

    def least(self, limits, still=False):
        return min(pricing.cost for pricing in self.among(limits, still))

    def note(self, limits):
        self.limits = limits
        return self.searched and self.own.cost in [pricing.cost for pricing in self.among(limits)]

    def still(self, cost, verdict, limits):
        self.baseline = cost = number(cost)
        return (
            cost == self.least(limits, True)
            if "proved" in verdict
            else cost in [one.cost for one in self.among(limits, True)]
        )

    def payback(self, first, period):
        ahead = np.cumsum(np.subtract(TODAY.handling, np.add(self.own.handling, self.own.moving)))
        t, moved = int(period) - 2027, [move.period for move in self.own.moves]
        is_earliest = t == 0 or ahead[0] < 0 or 0 not in moved
        return (ahead[t:] >= 0).all() and is_earliest and bool(first) == (max(moved) > t)

    def check(self, text):
        own, saving = self.own, TODAY.cost - self.own.cost
        moves, share = len(own.moves), f"{abs(saving) / TODAY.cost:.1%}"
        claims = {
            r"With (\w+) moves? over 2 periods, this plan costs (\S+) (less|more) than keeping .*": (
                lambda count, part, way: (number(count), part, way == "less") == (moves, share, saving > 0)
            ),
            r"This plan keeps today’s layout": lambda: not moves,
            r"This plan keeps today’s layout, but a cheaper plan is known": lambda: (
                not moves and self.least("") < own.cost
            ),
            rf"Handling {N}, moving {N}": lambda a, b: (
                (number(a), number(b)) == (own.handling_cost, own.moving_cost)
            ),
            r"Not backed by a search": lambda: not self.searched,
            r"Not the cheapest plan known": lambda: self.least("") < own.cost,
            rf"Proved optimal{LIMITS}": lambda limits: self.note(limits) and own.cost == self.least(limits),
            rf"The best found{LIMITS},? in a search (of|that was stopped after) \S+ s": (
                lambda limits, how: self.note(limits) and (how != "of") == self.stopped
            ),
            rf"Total cost {N}, (proved optimal|the best found){LIMITS} \(.*": lambda cost, verdict, limits: (
                number(cost) == own.cost
                and self.note(limits)
                and ("best" in verdict or own.cost == self.least(limits))
            ),
            rf"A plan with (\d+) moves? costs {N}": lambda count, cost: (
                number(cost) < own.cost
                and (int(count), number(cost)) in {(len(p.moves), p.cost) for p in PRICINGS}
            ),
            rf"No (such )?plan{LIMITS} can cost less(?: than {N}, so at most (\S+)% more .*)?": (
                lambda such, limits, bound, part: (
                    self.least(self.limits if such else limits) >= (number(bound) if bound else own.cost)
                )
            ),
            rf"Saves {N} \((\S+)\) against today’s layout": lambda amount, part: (
                (number(amount), part) == (saving, share)
            ),
            rf"Changing nothing would cost {N}": lambda cost: number(cost) == TODAY.cost,
            r"That is less than this plan costs": lambda: saving < 0,
            r"The (first )?moves have paid .* by the end of (\d+)(?:, and .*)?": self.payback,
            rf"One layout, .* would cost {N} \((proved the best|best found){LIMITS}\)": self.still,
            r"That beats this plan, and takes no more moves": lambda: any(
                one.cost == self.baseline < own.cost and len(one.moves) <= moves for one in PRICINGS
            ),
            r"It takes (\d+) moves, and this plan (\d+|none)": lambda its, ours: (
                int(its) > moves == number(ours.replace("none", "0")) and self.baseline < own.cost
            ),
            r"Later moves gain nothing here|This plan does no better": lambda: self.baseline == own.cost,
        }
        for sentence in re.split(r"(?<=\.) ", text):
            found = [
                (match, holds)
                for pattern, holds in claims.items()
                if (match := re.fullmatch(rf"(?:{pattern})\.", sentence))
            ]
            assert found, f"No rule judges: {sentence}"
            assert all(holds(*match.groups()) for match, holds in found), sentence


def claims_in(page, workbook, result):
    """The sentences that the three files lead with. They must agree on the plan's grounds."""
    header = re.search("<header.*</header>", page.decode(), re.DOTALL)[0]
    paragraphs = [words_in(one) for one in re.findall(r"<(?:h1|p)>(.*?)</(?:h1|p)>", header, re.DOTALL)[1:]]
    summary = [*openpyxl.load_workbook(io.BytesIO(workbook))["Summary"].values]
    cells = [summary[1][0], *(row[2] for row in summary if row[2])]
    grounds = result["grounds"]["sentence"]
    assert (cells[1], cells[0], cells[2:]) == (grounds, paragraphs[0], paragraphs[2:])
    assert paragraphs[1].endswith(grounds)
    assert result["optimal"] == grounds.startswith("Proved optimal")
    return paragraphs


def swap(tab, period, one, other):
    assert not tab.do("swap", {"period": period, "department": one}, other=other)


def search(tab, action="search"):
    assert not tab.do(action, {"seconds": 2})
    tab.wait()


def take(tab, moves):
    search(tab, "trace")
    assert not tab.do("point", number=moves)


def pin(tab):
    assert not tab.do("pin", {"period": 0, "department": 1})


ON_THE_SCREEN = {
    "untouched": (lambda tab: None, False, "known"),
    "by hand": (lambda tab: swap(tab, 1, 1, 3), False, "known"),
    "proved": (search, True, "Proved optimal."),
    "undone": (lambda tab: [search(tab), tab.do("undo")], False, "Not the cheapest plan known."),
    "pinned": (lambda tab: [pin(tab), search(tab)], True, 'Proved optimal among plans with "Saw" pinned.'),
    "unpinned": (lambda tab: [pin(tab), search(tab), pin(tab)], False, "Not "),
    "limited": (lambda tab: take(tab, 2), True, "Proved optimal among plans with at most"),
    "both": (lambda tab: [pin(tab), take(tab, 2)], True, 'moves and "Saw" pinned.'),
    "stopped early": (search, True, ""),
    "files changed": (
        lambda tab: [tab.do("settings", move_cost="900"), search(tab), tab.do("settings", move_cost="")],
        False,
        "Not ",
    ),
}


@pytest.mark.parametrize("kind", ON_THE_SCREEN)
def test_the_screen_and_each_download_say_the_same_and_it_is_so(tmp_path, monkeypatch, kind):
    doing, searched, words = ON_THE_SCREEN[kind]
    if kind == "stopped early":
        best = PLANS[int(np.argmin([pricing.cost for pricing in PRICINGS]))]
        monkeypatch.setattr(Improving, "_search", lambda self: [self._offer(best), self.button.press()])
        words = "in a search that was stopped after"
    with serving(editor_in(tmp_path)) as address:
        (tab := Tab(address)).drop({"works.json": json.dumps(PROBLEM.as_dict()).encode()})
        tab.do("look", {"tab": "floor"})
        doing(tab)
        page, workbook, file = map(tab.download, ["plan.html", "plan.xlsx", "plan.json"])
    result = json.loads(file)
    sentence = result["grounds"]["sentence"]
    assert words_in(re.search('id="verdict">(.*?)</p>', tab.regions["progress"])[1]) == sentence
    assert (result["cost"], result["grounds"]["searched"], words in sentence) == (tab.cost, searched, True)
    judge = Judge(result["plan"], searched, kind == "stopped early")
    for text in claims_in(page, workbook, result):
        judge.check(text)


def interrupted():
    @floorshift.hookimpl
    def floorshift_generation(run):
        raise KeyboardInterrupt

    with pytest.raises(floorshift.Interrupted) as interruption:
        floorshift.solve(PROBLEM, "nlga", plugins=[floorshift_generation], islands=1, workers=1)
    return interruption.value.result


IN_PYTHON = {
    "proved": lambda: floorshift.solve(PROBLEM, "exact"),
    "not proved": lambda: floorshift.solve(PROBLEM, "nlga", generations=1, islands=1, workers=1),
    "stopped early": interrupted,
    "limited": lambda: floorshift.solve(PROBLEM.replace(max_moves=2), "exact"),
    "a point": lambda: floorshift.tradeoff(PROBLEM, "exact").within(2),
}


@pytest.mark.parametrize("kind", IN_PYTHON)
def test_the_terminal_and_each_file_say_the_same_and_it_is_so(tmp_path, kind):
    result, paths = IN_PYTHON[kind](), [tmp_path / f"plan.{ending}" for ending in ("html", "xlsx", "json")]
    floorshift.write(result, *paths)
    page, workbook, file = (path.read_bytes() for path in paths)
    with contextlib.redirect_stdout(io.StringIO()) as terminal:
        show_answer(result, "auto", as_json=False)
    said = terminal.getvalue().rpartition("\n\n")[2].splitlines()
    assert json.loads(file)["grounds"]["sentence"].lower().startswith(re.search(r", (.*) \(", said[-1])[1])
    judge = Judge(result.plan, True, kind == "stopped early")
    for text in (*claims_in(page, workbook, json.loads(file)), *said):
        judge.check(text)


def test_the_judge_sees_through_false_claims():
    judge = Judge(PLANS[0], searched=True, stopped=False)
    for sentence in (
        "Proved optimal.",
        "Keep today’s layout: no cheaper plan was found.",
        "Not backed by a search.",
    ):
        with pytest.raises(AssertionError):
            judge.check(sentence)
