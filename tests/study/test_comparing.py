import contextlib
import csv
import sqlite3
import sys
import threading
import warnings
from pathlib import Path

import attrs
import pytest

import floorshift
from floorshift.study import compare
from floorshift.study.comparing import read_references
from floorshift.system.cores import cores
from study.plugin_files import LIGHT, MINE, mutation

A, B = (floorshift.generate(5, 2, seed=seed) for seed in (1, 2))


def quick(problems=(A,), algorithms=None, **options):
    return compare(problems, algorithms or {"light": LIGHT}, **{"seeds": 2, "workers": 0} | options)


def test_a_run_in_a_worker_process_equals_solve_with_that_seed(tmp_path):
    file = mutation(tmp_path)
    recipes = {"mine": MINE, "islands": LIGHT | {"islands": "cores"}}
    study = quick([A, B], recipes, plugins=[file], workers=2)
    assert len(study.trials) == 8
    for trial in study.trials:
        problem = {A.name: A, B.name: B}[trial.problem]
        alone = floorshift.solve(problem, recipes[trial.algorithm], seed=trial.seed, plugins=[file])
        assert (trial.cost, trial.plan, trial.recipe) == (alone.cost, alone.plan, alone.recipe)


def test_a_widened_study_runs_only_what_is_new_whatever_things_are_called(tmp_path):
    first = quick(out=tmp_path)
    wider = quick({"renamed": A, "b": B}, {"other": LIGHT}, seeds=3, out=tmp_path)
    assert (first.reused, wider.reused, len(wider.trials)) == (0, 2, 6)
    assert [trial.seconds for trial in wider.trials[:2]] == [trial.seconds for trial in first.trials]
    with (tmp_path / "runs.csv").open() as file:
        rows = [(row["problem"], row["seed"], int(row["cost"])) for row in csv.DictReader(file)]
    assert rows[2] == ("renamed", "3", floorshift.solve(A, LIGHT, seed=3).cost)


@pytest.mark.parametrize(
    "change",
    [
        {"problems": [A.replace(move_costs=1)]},
        {"settings": {"mutation.rate": 0.5}},
        {"generations": 11},
        {"islands": 2},
    ],
)
def test_a_changed_problem_recipe_or_limit_is_never_served_an_old_result(tmp_path, change):
    quick(out=tmp_path, seeds=1)
    assert quick(out=tmp_path, seeds=1, **change).reused == 0


def test_a_changed_plugin_or_a_module_that_it_imports_reruns_only_the_recipe_that_uses_it(
    tmp_path, monkeypatch
):
    monkeypatch.syspath_prepend(tmp_path)
    monkeypatch.delitem(sys.modules, "lookup", raising=False)

    def reused(statement, constant):
        (tmp_path / "lookup.py").write_text(f"SIZE = {constant}")
        file = mutation(tmp_path, f"from lookup import SIZE; {statement}")
        return quick([A], {"a": LIGHT, "b": MINE}, seeds=1, plugins=[file], out=tmp_path / "out").reused

    assert [reused("1", 1), reused("1", 1), reused("2", 1), reused("2", 2)] == [0, 2, 1, 1]


def test_a_change_to_floorshift_itself_reruns_everything(tmp_path, monkeypatch):
    quick(out=tmp_path)
    read = Path.read_bytes
    monkeypatch.setattr(Path, "read_bytes", lambda path: read(path) + b"#" * (path.name == "loop.py"))
    assert quick(out=tmp_path).reused == 0


def test_closures_that_look_alike_are_not_taken_for_one_another(tmp_path):
    def recipe(step):
        return {"closure": LIGHT | {"mutation": lambda plan, run: plan[:, ::step]}}

    quick([A], recipe(1), out=tmp_path)
    assert quick([A], recipe(-1), out=tmp_path).reused == 0
    assert quick([A], recipe(1), out=tmp_path).reused == 2


def test_a_part_that_cannot_be_sent_is_refused_with_a_way_out():
    lock = threading.Lock()
    with pytest.raises(floorshift.PluginError, match="workers=0"):
        quick([A], [LIGHT | {"mutation": lambda plan, run: lock and plan}], workers=1)


class Tiring:
    """A mutation that works only the first few times."""

    def __init__(self):
        self.calls = 0

    def __call__(self, plan, run):
        self.calls += 1
        return run.rng.permuted(plan, axis=1) if self.calls <= 30 else plan[:1, :1]


@attrs.frozen
class Through:
    inner: object

    def __call__(self, plan, run):
        return self.inner(plan, run)


@attrs.frozen
class Offering:
    tiring: Tiring = attrs.field(factory=Tiring)

    @floorshift.hookimpl
    def floorshift_mutation(self):
        return {"offered": self.tiring.__call__}


@pytest.mark.parametrize(
    "part",
    [
        {"part": Tiring()},
        {"part": Tiring().__call__},
        {"part": Through, "inner": Tiring()},
        {"part": "offered"},
    ],
    ids=["an instance", "its method", "a parameter's value", "a plugin's method"],
)
def test_no_run_in_this_process_meets_the_state_that_another_left_in_a_part(part):
    recipe = {"extends": "annealing", "mutation": part}
    study = quick([A], [recipe], seeds=3, generations=20, plugins=[Offering()])
    assert study.failures == []
    assert [r.calls for t in study.trials for r in t.parts if r.slot == "mutation"] == [20] * 3


def test_a_plugin_that_only_observes_sees_every_run_in_this_process():
    class Observer:
        def __init__(self):
            self.costs = []

        @floorshift.hookimpl
        def floorshift_finished(self, outcome):
            self.costs.append(outcome.cost)

    assert quick(plugins=[observer := Observer()]).costs.ravel().tolist() == observer.costs


def test_an_error_a_refusal_and_a_crash_are_recorded_and_the_rest_go_on(tmp_path):
    file = mutation(tmp_path, "os._exit(9) if len(plan) == 3 else 1 / (len(plan) - 1)")
    problems = {"crash": floorshift.generate(5, 3), "error": floorshift.generate(5, 1), "fine": A}
    recipes = {"mine": MINE, "bays": LIGHT | {"encoding": "flexible-bays"}}
    study = quick(problems, recipes, plugins=[file], seeds=1, workers=1, out=tmp_path / "out")
    errors = {(trial.problem, trial.algorithm): trial.error for trial in study.trials}
    assert "died" in errors["crash", "mine"]
    assert "ZeroDivisionError" in errors["error", "mine"]
    assert "does not suit" in errors["fine", "bays"]
    assert errors["fine", "mine"] == ""
    assert "ZeroDivisionError" in (tmp_path / "out" / "report.html").read_text()


def test_a_run_that_failed_is_tried_again(tmp_path):
    file = mutation(tmp_path, f"assert os.path.exists({str(tmp_path / 'mended')!r})")
    assert len(quick([A], [MINE], plugins=[file], out=tmp_path).failures) == 2
    (tmp_path / "mended").touch()
    assert quick([A], [MINE], plugins=[file], out=tmp_path).failures == []


@pytest.mark.parametrize(
    ("script", "words"),
    [
        ("PRAGMA user_version = 2", "newer than"),
        ("PRAGMA application_id = 7", "another program"),
        ("", "not a database"),
    ],
)
def test_a_store_that_is_newer_foreign_or_damaged_is_refused_and_left_alone(tmp_path, script, words):
    quick(out=tmp_path, seeds=1)
    store = tmp_path / "study.sqlite"
    with contextlib.closing(sqlite3.connect(store)) as connection:
        connection.executescript(script)
    store.write_bytes(before := store.read_bytes() if script else b"notes" * 100)
    with pytest.raises(floorshift.InputError, match=words):
        quick(out=tmp_path)
    assert store.read_bytes() == before


def test_sweeps_give_every_combination():
    study = quick(seeds=1, sweep={"selection.parents": [2, 4], "mutation.rate": [0.0, 1.0]})
    used = [
        (trial.recipe["selection"]["parents"], trial.recipe["mutation"]["rate"]) for trial in study.trials
    ]
    assert used == [(2, 0), (2, 1), (4, 0), (4, 1)]
    assert study.algorithms[1] == "light selection.parents=2 mutation.rate=1.0"


def test_an_ablation_changes_one_part_at_a_time_and_tests_each_against_the_whole():
    study = quick(seeds=1, ablate=True, swaps={"replacement": ["generational"]})
    whole, *others = (trial.recipe for trial in study.trials)
    changed = [[key for key in whole if whole[key] != other.get(key)] for other in others]
    assert changed == [["crossover"], ["mutation"], ["replacement"]]
    assert [contrast.first for contrast in study.evidence.contrasts] == ["light"] * 3


def test_recipes_of_different_lengths_all_get_the_same_time():
    recipes = [LIGHT | {"stop": {"generations": n, "stagnation": 1}} for n in (5, 500)]
    assert [trial.recipe["stop"] for trial in quick([A], recipes, seeds=1).trials] == [
        {"seconds": 1, "stagnation": 1}
    ] * 2


def test_a_timed_run_has_one_island_and_a_core_to_itself():
    with pytest.warns(UserWarning, match=f"only {cores()} go on at once"):
        study = quick([A], [LIGHT | {"islands": "cores"}], seeds=1, seconds=0.01, workers=cores() + 1)
    assert study.trials[0].recipe["islands"] == 1


@pytest.mark.parametrize(
    ("options", "words"),
    [
        ({"problems": [A, A.replace(name="twin")]}, "one problem"),
        ({"problems": []}, "No problem"),
        ({"algorithms": ["nlga", "nlga"]}, "Two algorithms"),
        ({"algorithms": ["nlgaa"]}, 'Did you mean "nlga"'),
        ({"seeds": 0}, "1 or more"),
        ({"sweep": {"selection.parent": [2]}}, 'Did you mean "parents"'),
        ({"sweep": {"selection.parents": 2}}, "no list of values"),
        ({"references": "missing.csv"}, "there is no such file"),
    ],
)
def test_a_bad_design_is_refused_before_any_run(options, words):
    with pytest.raises(ValueError, match=words):
        quick(**options, progress=pytest.fail)


def test_gaps_are_measured_from_the_references_and_a_missing_one_is_named(tmp_path):
    (tmp_path / "best.csv").write_text("instance,periods,reference\na,2,1000\nb,2,\n")
    assert read_references(tmp_path / "best.csv") == {"a": 1000}
    with warnings.catch_warnings(record=True) as heard:
        warnings.simplefilter("always")
        study = quick({"a": A, "b": B}, seeds=1, references=tmp_path / "best.csv")
    assert "no reference cost for b" in str(heard[0].message)
    assert study.gaps.ravel().tolist() == pytest.approx([study.trials[0].cost / 10 - 100, 0])
