"""What a release stored opens, whole, in every later one. The files in stored/ must never be made again."""

import contextlib
import json
import shutil
import sqlite3
import tomllib
import warnings
from pathlib import Path

import numpy as np
import pytest

import floorshift
from editor.served import WORKBOOKS
from floorshift.editor.work.editor import Editor
from floorshift.editor.work.gestures import Grip
from floorshift.files.solutions import read_solutions
from floorshift.solving.any_problem import Solutions
from floorshift.spaces import Mixed, Real
from floorshift.study import compare, read_trials
from hall_oracle import trips

COSTS = {"": 24415, "unequal-": 32842.53125}


@pytest.fixture
def stored(tmp_path):
    return Path(shutil.copytree(Path(__file__).parent / "stored" / "format-1", tmp_path / "stored"))


def contains(whole, part):
    """Later versions may add keys."""
    if isinstance(part, dict):
        return all(key in whole and contains(whole[key], value) for key, value in part.items())
    if isinstance(part, list):
        return len(whole) == len(part) and all(map(contains, whole, part))
    return whole == part


@pytest.mark.parametrize("kind", COSTS)
def test_a_problem_keeps_every_key(stored, kind):
    path = stored / f"{kind}problem.json"
    keys = json.loads(path.read_text())
    del keys["format"]
    assert contains(floorshift.read(path).as_dict(), keys)


@pytest.mark.parametrize("kind", COSTS)
@pytest.mark.parametrize("ending", ["json", "csv", "xlsx"])
def test_a_results_plan_costs_what_it_did(stored, kind, ending):
    problem = floorshift.read(stored / f"{kind}problem.json")
    pricing = problem.price(floorshift.read_plan(stored / f"{kind}result.{ending}", problem))
    assert (pricing.cost, pricing.broken) == (pytest.approx(COSTS[kind]), ())


@pytest.mark.parametrize("kind", COSTS)
def test_a_results_recipe_runs_and_gives_a_result_with_the_same_keys(stored, kind):
    result = json.loads((stored / f"{kind}result.json").read_text())
    again = floorshift.solve(floorshift.read(stored / f"{kind}problem.json"), result["recipe"]).as_dict()
    assert contains(again["recipe"], result["recipe"])
    assert again.keys() >= result.keys()


def test_a_recipe_keeps_every_value(stored):
    keys = tomllib.loads((stored / "recipe.toml").read_text())
    result = floorshift.solve(floorshift.read(stored / "problem.json"), stored / "recipe.toml")
    assert contains(
        result.recipe, {k: v for k, v in keys.items() if k not in ("format", "description", "extends")}
    )


def test_a_checkpoint_goes_on_from_where_it_stopped(stored):
    seen = []

    class Watcher:
        @floorshift.hookimpl
        def floorshift_generation(self, run):
            seen.append(run.generation)

    result = floorshift.solve(
        floorshift.read(stored / "problem.json"),
        stored / "recipe.toml",
        seed=1,
        checkpoint=stored / "search.checkpoint",
        plugins=[Watcher()],
    )
    assert sorted(seen) == sorted([*range(21, 41)] * 2)
    assert result.cost <= COSTS[""]


@pytest.mark.parametrize("kind", COSTS)
def test_a_checkpoint_of_a_default_that_has_since_improved_goes_on_as_it_began(stored, kind):
    name = f"{kind}hybrid.checkpoint"
    path = shutil.copy(Path(__file__).parent / "stored" / "format-1-default" / name, stored)
    problem, (island,) = (
        floorshift.read(stored / f"{kind}problem.json"),
        json.loads(Path(path).read_text())["islands"],
    )
    same = {"seconds": 1, "islands": 1, "seed": 1, "checkpoint": path}
    for recipe, options in (("nlga", same), ("hybrid", same | {"seconds": 2})):
        with pytest.raises(floorshift.CheckpointError, match="is from a run in which"):
            floorshift.solve(problem, recipe, **options)
    for _ in range(2):  # The second time it has been saved in today's format.
        with warnings.catch_warnings(action="ignore", category=UserWarning):
            result = floorshift.solve(problem, "hybrid", **same)
        assert (result.generations >= island["generation"], result.cost <= COSTS[kind] + 1e-6) == (True, True)
        assert result.recipe["encoding"]["part"] == ("flexible-bays" if kind else "layout-string")
        assert result.history[0] == tuple(island["history"]["tuple"][0]["tuple"])


def test_a_study_keeps_every_run_even_when_it_is_widened(stored):
    problem = floorshift.read(stored / "problem.json")
    compare({"problem": problem}, ["nlga"], seeds=1, generations=1, out=stored, workers=0)
    *old, new = read_trials(stored)
    assert sorted((trial.algorithm, trial.seed, trial.cost or 0, bool(trial.error)) for trial in old) == [
        *(("craft", seed, 0, True) for seed in (1, 2)),
        *(("recipe", seed, COSTS[""], False) for seed in (1, 2)),
    ]
    assert all(problem.price(trial.plan).cost == trial.cost for trial in old if trial.cost)
    assert new.algorithm == "nlga"
    assert new.version not in {trial.version for trial in old}


@pytest.mark.parametrize("ending", ["json", "csv", "xlsx", "dxf"])
def test_a_hall_keeps_every_key_and_its_plan_is_priced_as_it_is_driven(ending):
    """It was stored at 810 and 1,590, when every trip went to the nearest aisle, whatever its door."""
    folder = Path(__file__).parent / "stored" / "hall"
    problem = floorshift.read(folder / "problem.json")
    assert contains(problem.as_dict(), json.loads((folder / "problem.json").read_text()))
    pricing = problem.price(floorshift.read_plan(folder / f"result.{ending}", problem))
    assert (pricing.moving, pricing.broken) == ((5, 26), ())
    plan = [
        [{"turn": 0} | at for at in layout]
        for layout in json.loads((folder / "result.json").read_text())["plan"]
    ]
    keys = problem.as_dict()
    keys["floor"]["obstacles"][0]["passable"] = False
    flooded = [(np.array(trips(keys, layout))[[0, 1, 2], [1, 2, 3]] @ [30, 20, 10]) for layout in plan]
    assert list(pricing.handling) == flooded == [510, 780]


def test_a_solved_hall_is_still_legal_and_its_recipe_runs():
    folder = Path(__file__).parent / "stored" / "hall"
    problem = floorshift.read(folder / "problem.json")
    result = json.loads((folder / "solved.json").read_text())
    pricing = problem.price(floorshift.read_plan(folder / "solved.json", problem))
    assert (pricing.moving_cost, pricing.broken) == (pytest.approx(result["moving_cost"]), ())
    again = floorshift.solve(problem, result["recipe"]).as_dict()
    assert contains(again["recipe"], result["recipe"])
    assert again.keys() >= result.keys()


def test_plain_areas_are_written_as_given_and_keep_the_fingerprint_that_checkpoints_hold(stored):
    keys = json.loads((stored / "unequal-problem.json").read_text())
    today = {"x": 0, "y": 0, "width": 6, "height": 17}
    given = keys | {"max_aspect": [4, None, None, None], "current": {"1": today | {"turn": 0}}}
    problem = floorshift.HallProblem.from_dict(given)
    assert problem.as_dict() == given
    assert (
        problem.fingerprint()
        == problem.replace().fingerprint()
        == ("495d985e76558b5b85bb763c9895966a1221e51f848bb746b1343e602a0280b0")
    )


@pytest.fixture
def second(tmp_path):
    return Path(shutil.copytree(Path(__file__).parent / "stored" / "format-2", tmp_path / "second"))


def test_a_checkpoint_in_format_2_goes_on_with_what_its_parts_shared(stored, second):
    seen = []

    class Watcher:
        @floorshift.hookimpl
        def floorshift_generation(self, run):
            seen.append((run.generation, run.shared["seen"]))

    problem, path = floorshift.read(stored / "problem.json"), second / "search.checkpoint"
    floorshift.solve(problem, stored / "recipe.toml", seed=1, checkpoint=path, plugins=[Watcher()])
    assert sorted(seen) == sorted([(generation, 20) for generation in range(21, 41)] * 2)


def test_a_checkpoint_in_stacked_bays_starts_again_from_its_very_plans(tmp_path):
    folder = Path(shutil.copytree(Path(__file__).parent / "stored" / "format-2-bays", tmp_path / "bays"))
    problem = floorshift.read(folder / "problem.json")
    plan = floorshift.read_plan(folder / "result.json", problem)
    same = {"seed": 1, "islands": 1, "generations": 2, "checkpoint": folder / "search.checkpoint"}
    with pytest.warns(UserWarning, match="is from another release"):
        result = floorshift.solve(problem, "hybrid", **same)
    assert result.trace[0] == (0, 0, pytest.approx(problem.price(plan).cost))
    assert result.cost <= result.trace[0][2]


def test_a_front_is_taken_up_again_with_its_recipe_and_a_study_keeps_it(second):
    front, (trial,) = json.loads((second / "front.json").read_text()), read_trials(second)
    problem = Real([0, 0], [1, 1], lambda x: (x[0], 1 - x[0] + x[1]))
    start = Solutions(read_solutions(second / "front.json"))
    again = floorshift.solve(problem, front["recipe"], start=start, evaluations=len(start))
    assert again.as_dict()["front"] == front["front"]
    assert (trial.front, trial.evaluations) == (front["front"], 40)


def test_format_3_keeps_its_trace_its_recorded_figures_its_constraints_and_its_signs(tmp_path):
    third = Path(shutil.copytree(Path(__file__).parent / "stored" / "format-3", tmp_path / "third"))
    shelf = Mixed(
        {"ribs": range(1, 9), "depth": (1, 6)},
        lambda v: v["ribs"] * v["depth"],
        constraints=lambda v: v["depth"] - v["ribs"] / 2,
        maximise=True,
        identity="stored",
    )
    (trial,) = read_trials(third)
    with warnings.catch_warnings(action="ignore", category=UserWarning):
        again = floorshift.search(
            shelf, trial.recipe, seed=1, cache=True, checkpoint=third / "search.checkpoint"
        )
    for kept in (trial, again):
        assert kept.trace[-1][1:] == (54, pytest.approx(29.052554614908438))
        assert [age for *_, age in kept.recorded["age"]] == [*range(8)]
    assert (trial.signs, len(again.population[0].constraints)) == ((-1,), 1)


def test_format_3_keeps_the_mean_of_a_noisy_cost_and_draws_no_more(tmp_path):
    stored = shutil.copy(Path(__file__).parent / "stored" / "format-3" / "noisy.checkpoint", tmp_path)
    space = Real(0, 1, lambda _: pytest.fail("priced again"), size=2, identity="noisy")
    with warnings.catch_warnings(action="ignore", category=UserWarning):
        again = floorshift.search(space, "ga", evaluations=400, seed=1, checkpoint=stored)
    assert (again.evaluations, again.cost) == (400, pytest.approx(-0.00268786762784861))


def test_a_folder_with_no_study_says_so(tmp_path):
    with pytest.raises(floorshift.InputError, match=r"has no study\.sqlite"):
        read_trials(tmp_path)
    assert not list(tmp_path.iterdir())


@pytest.mark.parametrize("folder", ["edits-1", "edits-2"])
@pytest.mark.parametrize(
    ("kind", "costs"), [("cells", [810, 810, 810, 990]), ("hall", [10660] * 3 + [10840])]
)
def test_edits_keep_their_files_answers_pins_steps_and_variants(tmp_path, folder, kind, costs):
    shutil.copytree(Path(__file__).parent / "stored" / folder, tmp_path / "edits" / "dropped")
    for _ in range(2):  # The second time it is in today's format.
        with contextlib.closing(Editor(tmp_path / "edits", {}, {})) as editor:
            (variant,) = (project := editor.project(kind)).variants.values()
            assert ([*project.draft.problem.fixed], variant.step.label) == (["Weld"], "Nearer")
            assert (variant.pins, variant.plan) == (("Weld",), project.draft.plan)
            typed = {"move_cost": 10} if folder == "edits-2" else {}
            assert project.answers.options == {"fill_down": True} | typed
            assert bool(project.findings.curve(project.draft)) == (folder == "edits-2")
            for redo, cost in zip([True, False, False, False], costs, strict=True):
                project.undo(redo)
                assert project.draft.result.cost == cost
            project.undo(redo=True)
            project.undo(redo=True)


def test_a_drawn_hall_keeps_its_picture_its_storeys_its_flows_and_its_steps(tmp_path):
    shutil.copytree(Path(__file__).parent / "stored" / "edits-2", tmp_path / "edits" / "dropped")
    with contextlib.closing(Editor(tmp_path / "edits", {}, {})) as editor:
        assert ("drawn", [], "Two storeys") in [listed[:3] for listed in editor.listed()]
        project = editor.project("drawn")
        problem, picture = project.draft.problem, project.history.sketch[1]
        assert (problem.floor.storeys, problem.allowed["Lab"][0]["storey"]) == (("Ground", "First"), "First")
        assert (picture["X"], project.store.facts[f"picture {picture['Digest']}"][6:10]) == (-2, b"JFIF")
        for cost in (10 * 30 + 2 * 54 + 10, 10 * 31 + 2 * 53, 10 * 31):
            assert project.draft.result.cost == cost
            project.undo()


def test_edits_of_format_1_wait_for_files_that_they_fit_and_then_follow_them(tmp_path):
    folder = shutil.copytree(Path(__file__).parent / "stored" / "edits-1", tmp_path / "edits" / "dropped")
    with contextlib.closing(sqlite3.connect(folder / "cells.sqlite")) as database, database:
        ((workbook,),) = database.execute("SELECT data FROM uploads")
        database.execute("UPDATE uploads SET data = ?", [WORKBOOKS["hall"]])
    with contextlib.closing(Editor(tmp_path / "edits", {}, {})) as editor:
        project = editor.project("cells")
        assert [edit.words for edit in project.draft.aside] == ["A whole plan, for another floor"]
        project.take(Grip(project.draft, 0, "Saw").nudged(1, 0))
        project.take_files({"cells.xlsx": workbook})
        assert (project.draft.result.cost, project.draft.pins) == (810, ("Weld",))
        assert [edit.words for edit in project.draft.aside] == ["Saw to (1.25, 1) in 2027"]


def test_a_limit_on_moves_keeps_its_result_its_bound_and_its_trade_off():
    folder = Path(__file__).parent / "stored" / "few-moves"
    problem = floorshift.read(folder / "problem.json")
    result, curve = (json.loads((folder / f"{name}.json").read_text()) for name in ("result", "tradeoff"))
    assert problem.max_moves == 4
    assert problem.price(floorshift.read_plan(folder / "result.json", problem)).cost == result["cost"]
    again = floorshift.solve(problem, result["recipe"]).as_dict()
    assert again.keys() >= result.keys()
    assert again["cost"] >= result["lower_bound"]
    pricings = [problem.price(point["plan"]) for point in curve["points"]]
    assert [(len(one.moves), one.cost) for one in pricings] == [
        (p["moves"], p["cost"]) for p in curve["points"]
    ]


def test_storeys_and_what_the_flows_are_made_of_keep_their_keys_their_order_of_moves_and_their_figures():
    folder = Path(__file__).parent / "stored" / "storeys"
    problem = floorshift.read(folder / "problem.json")
    assert contains(problem.as_dict(), json.loads((folder / "problem.json").read_text()))
    stored = json.loads((folder / "result.json").read_text())
    for ending in ("json", "csv", "xlsx", "dxf"):
        result = floorshift.Result(
            problem=problem, plan=floorshift.read_plan(folder / f"result.{ending}", problem)
        )
        assert (result.cost, result.pricing.broken) == (pytest.approx(stored["cost"]), ())
    assert (result.move_order, result.closes) == (stored["move_order"], stored["closes"])
    assert result.figures["plan"]["hours"] == pytest.approx(stored["figures"]["plan"]["hours"])
    assert result.figures["savings_by_product"] == pytest.approx(stored["figures"]["savings_by_product"])


def test_scenarios_and_adjacency_keep_their_keys_and_their_costs():
    folder = Path(__file__).parent / "stored" / "scenarios"
    problem = floorshift.read(folder / "problem.json")
    assert problem.as_dict() == json.loads((folder / "problem.json").read_text())
    stored = json.loads((folder / "result.json").read_text())
    result = floorshift.Result(problem=problem, plan=floorshift.read_plan(folder / "result.json", problem))
    assert (result.cost, result.placement_cost) == (stored["cost"], stored["placement_cost"])
    assert result.scenarios == stored["scenarios"]
    assert floorshift.solve(problem, stored["recipe"]).regrets == stored["regrets"]
