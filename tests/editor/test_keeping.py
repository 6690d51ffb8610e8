"""No edit is lost: not to a restart, a changed file, a second editor or a newer format."""

import contextlib
import json
import sqlite3
import threading

import pytest

import floorshift
from editor.planner import until
from editor.served import editor_in
from editor.test_gestures import boxes, hall
from floorshift.editor.work.editor import Editor
from floorshift.editor.work.gestures import Grip
from floorshift.editor.work.searches import prepare
from floorshift.layout import InputError
from plants import workshop


@contextlib.contextmanager
def project_on(folder, problem, editor=None, **flags):
    (path := folder / "works.json").write_text(json.dumps(problem.as_dict()))
    with contextlib.closing(editor or editor_in(folder, **flags)) as editor:
        yield editor.open_given([path])


def swap(project, period=1, one="Weld", other="Paint"):
    project.take(Grip(project.editable(), period, one).swapped(other))


def test_steps_that_were_undone_and_variants_outlast_a_restart(tmp_path):
    with project_on(tmp_path, workshop()) as project:
        swap(project)
        project.history.keep(project.draft.step, "")
        project.undo()
    with project_on(tmp_path, workshop()) as project:
        assert (project.draft.result.cost, project.history.reach()) == (420, (False, True))
        assert [(one.step.label, one.result.cost) for one in project.variants.values()] == [
            ("Variant A", 320)
        ]
        project.undo(redo=True)
        assert project.draft.result.cost == 320


def test_edits_are_priced_afresh_and_go_by_names_on_a_larger_floor(tmp_path):
    with project_on(tmp_path, workshop()) as project:
        swap(project)
    with project_on(tmp_path, workshop(move_costs=25, floor={"rows": 2, "columns": 4})) as project:
        assert (project.draft.result.cost, project.draft.aside) == (350, [])


def test_an_edit_never_pushes_aside_what_the_files_have_put_in_its_way(tmp_path):
    wide = {"floor": {"rows": 1, "columns": 4}}
    with project_on(tmp_path, workshop(**wide)) as project:
        project.take(Grip(project.draft, 0, "Saw").nudged(3, 0))
    with project_on(
        tmp_path, workshop(**wide, current={"Saw": "A1", "Weld": "B1", "Paint": "D1"})
    ) as project:
        assert (project.draft.pricing.moves, project.draft.aside[0].words) == ((), "Saw to D1 in 2027")
        project.take(Grip(project.draft, 0, "Paint").nudged(-1, 0))
        assert project.draft.plan[0] == ["Saw", "Weld", "Paint", None]
    with project_on(tmp_path, workshop(**wide)) as project:
        assert project.draft.plan[0] == [None, "Weld", "Paint", "Saw"]


def test_a_machine_that_was_moved_has_the_size_and_the_area_that_the_files_now_give(tmp_path):
    with project_on(tmp_path, hall()) as project:
        swap(project, 0, "Saw", "Store")
    with project_on(tmp_path, hall(sizes={"Saw": [6, 2], "Weld": [3, 3]}, areas={"Store": 45})) as project:
        assert boxes(project.draft, "Saw") == [[0.5, 17, 6, 2]] * 2
        assert boxes(project.draft, "Store") == [[0.63, 0, 7.5, 6]] * 2


def test_a_new_department_with_no_place_gets_a_free_one_until_the_files_give_it_one(tmp_path):
    more = {"departments": ["Saw", "Weld", "Store", "Oven"], "flows": [[[0] * 4] * 4] * 2}
    more |= {"sizes": hall().sizes | {"Oven": [5, 5]}, "areas": {"Store": 20}, "clearance": {"Weld": 1.1}}
    with project_on(tmp_path, hall()) as project:
        swap(project, 0, "Saw", "Store")
    with project_on(tmp_path, hall(**more)) as project:
        assert (project.draft.unplaced, project.draft.pricing.broken) == (["Oven"], ())
        swap(project, 0, "Saw", "Weld")
    with project_on(tmp_path, hall(**more, current=hall().current | {"Oven": {"x": 24, "y": 14}})) as project:
        assert (project.draft.unplaced, boxes(project.draft, "Oven")) == ([], [[24, 14, 5, 5]] * 2)


def test_a_flag_replaces_an_earlier_setting_only_when_it_is_new(tmp_path):
    with project_on(tmp_path, workshop(), move_cost=3) as project:
        project.answers.set({"move_cost": 5, "max_moves": 1})
    for flag, wanted in ((3, 5), (7, 7)):
        with project_on(tmp_path, workshop(), move_cost=flag) as project:
            assert (project.draft.problem.move_costs[0, 0], project.draft.problem.max_moves) == (wanted, 1)


def test_ending_the_editor_keeps_the_best_of_a_search_here_one_for_a_first_plan(tmp_path):
    found = threading.Event()

    @floorshift.hookimpl
    def floorshift_improved(member, run):
        found.set()

    editor = Editor(
        tmp_path / "edits", {}, ({"algorithm": "hybrid", "plugins": [floorshift_improved], "workers": 1})
    )
    with project_on(tmp_path, workshop(current=None), editor) as project:
        prepare(project)
        assert found.wait(400)
    with project_on(tmp_path, workshop(current=None)) as project:
        assert project.findings.result(project.draft).grounds.searched


def test_the_search_for_a_first_plan_leaves_no_page_behind(tmp_path):
    with project_on(tmp_path, workshop(current=None)) as project:
        seen = project.revision
        prepare(project)
        until(lambda: project.draft, "a first plan")
        assert project.revision == seen


def test_a_second_editor_and_a_newer_format_are_refused(tmp_path):
    with project_on(tmp_path, workshop()) as project, pytest.raises(InputError, match="another editor"):
        editor_in(tmp_path).open_given([tmp_path / "works.json"])
    with contextlib.closing(sqlite3.connect(project.store.path)) as database:
        database.execute("PRAGMA user_version = 3")
    with pytest.raises(InputError, match=r"format 3.*Upgrade"):
        editor_in(tmp_path).open_given([tmp_path / "works.json"])


def test_a_file_of_the_same_name_about_another_plant_gets_a_project_of_its_own(tmp_path):
    other = workshop(departments=["Oven", "Mixer", "Store"], current=None)
    with contextlib.closing(editor_in(tmp_path)) as editor:
        names = [
            editor.open_files({"flows.json": json.dumps(problem.as_dict()).encode()}).name
            for problem in (workshop(), other, workshop(move_costs=3))
        ]
    assert names[0] == names[2] != names[1]
