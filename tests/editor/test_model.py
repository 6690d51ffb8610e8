"""Edits, undo, changed files, answers, two tabs and restarts in any order, against a model of what was done.

Each department keeps to a row of its own, so that no edit bears on another department. The model gives each
department a mark, which is new whenever it is edited. With the same mark and the same floor it must always be
seen in the same places, whatever has happened meanwhile.
"""

import contextlib
import functools
import itertools
import json
import random
import re

import pytest

from editor.served import Tab, editor_in, serving, words_in
from floorshift.files.writing.input_book import Page, floor_page, workbook
from floorshift.layout.pricing import figure

NAMES, COLUMNS = ["Saw", "Weld", "Paint", "Pack"], "ABCDE"
UNEDITED = 0


@functools.cache
def works(flow, departments, periods, today, columns):
    """The blank under From is a question for the reader."""
    rows = [
        ["Saw", "Weld", flow, 3, 8],
        [None, "Paint", 5, 120, 1],
        ["Weld", NAMES[departments - 1], 50, 30, 2],
    ]
    flows = [row[: 2 + periods] for row in [["From", "To", 2027, 2028, 2029], *rows]]
    floor = [[name if column == today else None for column in range(columns)] for name in NAMES[:departments]]
    return workbook([Page("Flows", [], flows), floor_page([], floor)])


class Model:
    def __init__(self, rng, folder):
        self.rng, self.folder, self.server = rng, folder, contextlib.ExitStack()
        self.file = {"flow": 10, "departments": 4, "periods": 3, "today": 0, "columns": 5}
        self.steps, self.position = [(dict.fromkeys(NAMES, UNEDITED), None)], 0
        self.variants, self.removed, self.move_cost = {}, set(), 0
        self.marks, self.seen, self.answered = itertools.count(1), {}, False
        self.restart()

    @property
    def now(self):
        return self.steps[self.position][0]

    @property
    def present(self):
        return NAMES[: self.file["departments"]]

    def key(self, name):
        return name, self.now[name], self.file["periods"], self.file["today"], self.file["columns"]

    def add(self, marks, removes=None):
        self.steps[self.position + 1 :] = [(marks, removes)]
        self.position += 1

    def sent(self, tab, action, view=None, **keys):
        """Whether it was done. A tab that has not seen the latest change must be refused."""
        behind = tab in self.behind
        refusal = tab.do(action, view, **keys)
        assert refusal.startswith("Nothing was done") if behind else not refusal
        self.behind = self.behind - {tab} if behind else set(self.tabs) - {tab}
        return not behind

    # What may happen

    def restart(self, tab=None):
        self.server.close()
        address = self.server.enter_context(serving(editor_in(self.folder)))
        (first := Tab(address)).drop({"works.xlsx": works(**self.file)})
        self.tabs, self.behind = [first, Tab(address, project=first.view["project"])], set()

    def change_the_file(self, tab):
        choices = {
            "flow": [10, 11],
            "departments": [3, 4],
            "periods": [2, 3],
            "today": [0, 1],
            "columns": [3, 5],
        }
        what = self.rng.choice(list(choices))
        self.file[what] = sum(choices[what]) - self.file[what]
        assert not tab.drop({"works.xlsx": works(**self.file)})
        self.behind = set(self.tabs) - {tab}

    def answer(self, tab):
        self.answered ^= self.sent(tab, "take-back" if self.answered else "answer", number=0)

    def set_a_move_cost(self, tab):
        if self.sent(tab, "settings", move_cost=str(cost := self.rng.randint(1, 9))):
            self.move_cost = cost

    def move(self, tab):
        name, period = self.rng.choice(self.present), self.rng.randrange(self.file["periods"])
        (places, pinned), onward = self.seen[self.key(name)], self.rng.random() < 0.7
        column = self.rng.choice([one for one in COLUMNS[: self.file["columns"]] if one != places[period]])
        site = NAMES.index(name) * self.file["columns"] + COLUMNS.index(column)
        view = {"department": NAMES.index(name) + 1, "period": period, "onward": onward}
        if not pinned and self.sent(tab, "swap", view, other=len(self.present) + site + 1):
            self.add(self.now | {name: next(self.marks)})
            later = column * (len(places) - period - 1) if onward else places[period + 1 :]
            self.seen[self.key(name)] = places[:period] + column + later, False

    def pin(self, tab):
        places, pinned = self.seen[self.key(name := self.rng.choice(self.present))]
        if self.sent(tab, "pin", {"department": NAMES.index(name) + 1, "period": 0}):
            self.add(self.now | {name: next(self.marks)})
            self.seen[self.key(name)] = places[0] * len(places), not pinned

    def undo(self, tab):
        if self.sent(tab, "undo") and self.position:
            self.removed.discard(self.steps[self.position][1])
            self.position -= 1

    def redo(self, tab):
        if self.sent(tab, "redo") and self.steps[self.position + 1 :]:
            self.position += 1
            self.removed.add(self.steps[self.position][1])

    def keep(self, tab):
        number = len(self.variants) + 1
        if number < 12 and self.sent(tab, "keep", name=f"Kept {number}"):
            self.variants[number] = self.now

    def recall_or_remove(self, tab):
        if kept := sorted(self.variants.keys() - self.removed):
            number = self.rng.choice(kept)
            if self.rng.random() < 0.3:
                if self.sent(tab, "remove", number=number):
                    self.add(self.now, number)
                    self.removed.add(number)
            elif self.sent(tab, "recall", number=number):
                self.add(self.variants[number])

    # What must hold

    def check(self, tab):
        if tab in self.behind:
            assert tab.download("plan.json") is None
            self.behind.discard(tab)
        tab.do("look", {"tab": "compare"})
        if not self.answered:
            assert "A question" in tab.text("figures")
            return
        assert re.findall(r'value="Kept (\d+)"', tab.regions["pane"]) == [
            str(number) for number in sorted(self.variants.keys() - self.removed)
        ]
        screen = []
        for period in range(self.file["periods"]):
            tab.do("look", {"tab": "floor", "period": period})
            screen.append(dict(re.findall(r"<title>([A-Z][a-z]+): ([A-E])\d", tab.regions["stage"])))
        problem, result = (json.loads(tab.download(name)) for name in ("problem.json", "plan.json"))
        width = self.file["columns"]
        filed = [
            {name: COLUMNS[at % width] for at, name in enumerate(layout) if name} for layout in result["plan"]
        ]
        assert (filed, result["cost"], result["grounds"]["sentence"] in tab.text("progress")) == (
            screen,
            tab.cost,
            True,
        )
        assert result["moving_cost"] == self.move_cost * self.moves_in(screen)
        for name in self.present:
            places, pinned = "".join(layout[name] for layout in screen), name in problem.get("fixed", {})
            assert self.seen.setdefault(self.key(name), (places, pinned)) == (places, pinned), name
            if self.now[name] == UNEDITED:
                assert (set(places), pinned) == ({COLUMNS[self.file["today"]]}, False)
            on_a_wide_floor = self.seen.get((*self.key(name)[:-1], 5), (places, pinned))
            assert on_a_wide_floor == (places, pinned) or name in tab.text("warnings")
        if self.rng.random() < 0.05:
            page = words_in(tab.download("plan.html").decode())
            assert f"Total cost of this plan {figure(result['cost'])} " in page
            assert tab.text("progress").removesuffix(" Take that plan") in page
            for other in self.tabs:
                other.do("look")
            self.behind.clear()

    def moves_in(self, screen):
        layouts = [dict.fromkeys(self.present, COLUMNS[self.file["today"]]), *screen]
        return sum(one[name] != other[name] for one, other in itertools.pairwise(layouts) for name in one)


@pytest.mark.usefixtures("no_search")
@pytest.mark.parametrize(
    "seed", [0, *(pytest.param(seed, marks=pytest.mark.thorough) for seed in range(1, 12))]
)
def test_no_edit_is_lost_and_no_download_differs_from_the_screen(tmp_path, seed):
    model = Model(rng := random.Random(seed), tmp_path)
    edits = [model.move] * 6 + [
        model.pin,
        model.undo,
        model.undo,
        model.redo,
        model.keep,
        model.recall_or_remove,
    ]
    upsets = [model.change_the_file] * 4 + [model.set_a_move_cost, model.restart]
    with model.server:
        for _ in range(120 if seed else 40):
            happenings = (
                [*edits, *upsets, model.answer] if model.answered else [*upsets, *[model.answer] * 12]
            )
            rng.choice(happenings)(model.tabs[rng.random() < 0.15])
            model.check(model.tabs[rng.random() < 0.15])
