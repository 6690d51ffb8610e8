"""No edit is lost: not to a restart, a changed file, a second editor or a newer format."""

import contextlib
import json
import sqlite3
import threading

import pytest

import floorshift
from editor.served import editor_in
from floorshift.editor.work.editor import Editor
from floorshift.editor.work.errands import Method
from floorshift.editor.work.gestures import Grip
from floorshift.editor.work.shelf import Shelf
from floorshift.layout import InputError
from plants import workshop


@contextlib.contextmanager
def bench_on(folder, problem, editor=None, **flags):
    (path := folder / "works.json").write_text(json.dumps(problem.as_dict()))
    with contextlib.closing(editor or editor_in(folder, **flags)) as editor:
        editor.open_given([path])
        yield editor.bench


def swap(bench):
    history, draft = bench.editable()
    history.add(Grip(draft, 1, "Weld").swapped("Paint"))


def test_steps_that_were_undone_and_variants_outlast_a_restart(tmp_path):
    with bench_on(tmp_path, workshop()) as bench:
        swap(bench)
        bench.history.keep(bench.shown, "")
        bench.history.undo()
    with bench_on(tmp_path, workshop()) as bench:
        assert (bench.shown.result.cost, bench.history.reach()) == (420, (False, True))
        assert [(name, draft.result.cost) for name, draft in bench.history.variants.values()] == [
            ("Variant A", 320)
        ]
        bench.history.redo()
        assert bench.shown.result.cost == 320


def test_edits_are_priced_afresh_when_the_file_changes_and_wait_while_they_do_not_fit(tmp_path):
    with bench_on(tmp_path, workshop()) as bench:
        swap(bench)
    with bench_on(tmp_path, workshop(move_costs=25)) as bench:
        assert bench.shown.result.cost == 350
    with bench_on(tmp_path, workshop(floor={"rows": 2, "columns": 3})) as bench:
        assert (bench.shown.result.cost, "do not fit" in bench.history.news) == (420, True)
    with bench_on(tmp_path, workshop()) as bench:
        assert bench.shown.result.cost == 320


def test_with_no_edits_a_changed_layout_of_today_is_the_start(tmp_path):
    for today in ("A1 B1 C1", "B1 A1 C1"):
        problem = workshop(current=dict(zip(workshop().departments, today.split(), strict=True)))
        with bench_on(tmp_path, problem) as bench:
            assert (bench.shown.pricing.moves, bench.history.reach()) == ((), (False, False))


def test_a_flag_replaces_an_earlier_answer(tmp_path):
    with bench_on(tmp_path, workshop(), move_cost=3) as bench:
        bench.answer({"move_cost": 5, "max_moves": 1})
        assert bench.reading.problem.move_costs[0, 0] == 5
    with bench_on(tmp_path, workshop(), move_cost=7) as bench:
        assert (bench.reading.problem.move_costs[0, 0], bench.reading.problem.max_moves) == (7, 1)


def test_ending_the_editor_keeps_the_best_of_a_search_here_one_for_a_first_plan(tmp_path):
    found = threading.Event()

    @floorshift.hookimpl
    def floorshift_improved(member, run):
        found.set()

    editor = Editor(
        Shelf(tmp_path / "edits"), {}, Method("hybrid", {"plugins": [floorshift_improved], "workers": 1})
    )
    with bench_on(tmp_path, workshop(current=None), editor):
        assert found.wait(400)
    with bench_on(tmp_path, workshop(current=None)) as bench:
        assert (bench.errand, bench.shown.step.label) == (None, "Found a first plan")


def test_a_second_editor_and_a_newer_format_are_refused(tmp_path):
    with bench_on(tmp_path, workshop()) as bench, pytest.raises(InputError, match="another editor"):
        editor_in(tmp_path).open_given([tmp_path / "works.json"])
    with contextlib.closing(sqlite3.connect(bench.store.path)) as database:
        database.execute("PRAGMA user_version = 2")
    with pytest.raises(InputError, match=r"format 2.*Upgrade"):
        editor_in(tmp_path).open_given([tmp_path / "works.json"])
