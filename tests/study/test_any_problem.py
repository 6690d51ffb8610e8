"""Studies of problems that are no layouts, and of layouts with a cost of one's own."""

import csv
import itertools
import math
from typing import NamedTuple

import numpy as np
import pytest

import floorshift
from floorshift.spaces import Binary, Permutation, Real
from floorshift.study import check, compare, read_trials, tune
from floorshift.study.scores import hypervolumes_of
from study.plugin_files import LIGHT, plugin

ORDER = Permutation(8, lambda genome: float(genome @ np.cos(np.arange(8))))
TWO = Real([0] * 3, [1] * 3, lambda x: (x[0], 1000 * (1 - x[0] + x[1:].sum())))
SMALL = {"settings": {"initialisation.size": 10}, "workers": 0}


def test_a_run_on_a_space_equals_solve_and_its_count_is_kept_and_reported(tmp_path):
    study = compare(ORDER, ["ga", "auto"], seeds=2, evaluations=55, out=tmp_path, **SMALL)
    for trial in study.trials:
        alone = floorshift.solve(ORDER, seed=trial.seed, evaluations=55, settings=SMALL["settings"])
        assert (trial.cost, trial.plan, trial.evaluations) == (alone.cost, alone.solution, 55)
    assert {trial.evaluations for trial in read_trials(tmp_path)} == {55}
    with (tmp_path / "runs.csv").open() as file:
        assert [row["evaluations"] for row in csv.DictReader(file)] == ["55"] * 4
    summary = study.tables["summary"]
    assert summary.rows[0][summary.headings.index("Evaluations")] == "55"
    assert "55 evaluations a run" in (tmp_path / "report.html").read_text("utf-8")


def test_an_extra_cost_counts_in_a_run_and_in_its_key(tmp_path):
    problem = floorshift.generate(4, 2)

    def run(rate):
        extra = (lambda plan: rate * float(plan[0, 0] + 1)) if rate else None
        study = compare(problem, [LIGHT], seeds=1, extra_cost=extra, out=tmp_path, workers=0)
        assert study.trials[0].cost == floorshift.solve(problem, LIGHT, seed=1, extra_cost=extra).cost
        return study.reused

    assert [run(0), run(500), run(900), run(500)] == [0, 0, 0, 1]


class Jobs(NamedTuple):
    hours: tuple


class Ordering:
    def __init__(self, jobs):
        self.hours = np.array(jobs.hours)

    def random(self, rng):
        return rng.permutation(len(self.hours))

    def fault(self, order):
        return None if sorted(order.tolist()) == [*range(len(self.hours))] else "no order"

    def cost(self, order):
        return self.hours[order].cumsum().sum()


def test_a_problem_of_ones_own_goes_by_its_data(tmp_path):
    recipe = LIGHT | {"encoding": Ordering, "crossover": "single-point", "replacement": "worst-if-unique"}

    def run(*problems):
        return compare(
            problems[0] if len(problems) == 1 else problems, [recipe], out=tmp_path, seeds=1, workers=0
        )

    (trial,) = run(Jobs((3, 1, 2))).trials
    assert trial.cost == np.cumsum([(3, 1, 2)[job] for job in trial.plan]).sum()
    wider = run(Jobs((3, 1, 2)), Jobs((3, 1, 4)))
    assert (wider.problems, wider.reused) == (["Jobs", "Jobs (2)"], 1)
    with pytest.raises(floorshift.InputError, match="one problem"):
        run(Jobs((3, 1, 2)), Jobs((3, 1, 2)))


def test_a_run_that_finds_nothing_finite_has_failed():
    (trial,) = compare(Binary(4, lambda _: math.inf), ["ga"], seeds=1, generations=1, **SMALL).failures
    assert "no solution" in trial.error


@pytest.mark.parametrize("objectives", [2, 3, 4, 5])
def test_a_volume_is_the_count_of_the_cells_that_the_boxes_cover(objectives):
    for seed in range(10):
        sides = np.random.default_rng(seed).integers(1, 5, (12, objectives))
        cells = {cell for box in sides for cell in itertools.product(*map(range, box))}
        # With these two the points span 0 to 10, and so the box reaches to 11.
        ends = np.array([[0.0], [10.0]]).repeat(objectives, axis=1)
        share, _ = hypervolumes_of([11.0 - sides, ends])
        assert share == pytest.approx(len(cells) / 11**objectives)


def test_fronts_are_scored_on_one_scale_whatever_their_units():
    fronts = [np.array([[0, 700], [4, 100.0]]), np.array([[2, 400], [1, math.inf]])]
    assert hypervolumes_of(fronts) == pytest.approx([(1.1 * 0.1 + 0.1 * 1) / 1.21, 0.6 * 0.6 / 1.21])


def test_several_objectives_are_compared_by_hypervolume_and_not_by_the_first(tmp_path):
    problems, recipes = {"two": TWO, "one": ORDER}, {"first only": "ga", "nsga2": "nsga2"}
    with pytest.warns(UserWarning, match="of two is not used"):
        study = compare(
            problems,
            recipes,
            seeds=2,
            evaluations=300,
            out=tmp_path,
            references={"two": 0, "one": -30},
            **SMALL,
        )
    assert study.fronts == ["two"]
    assert (study.hypervolumes[0, 1] > study.hypervolumes[0, 0]).all()
    assert study.gaps[0] == pytest.approx(100 * (1 - study.hypervolumes[0] / study.hypervolumes[0].max()))
    assert [[row[0] for row in study.tables[name].rows] for name in ("costs", "hypervolumes")] == [
        ["one"],
        ["two"],
    ]
    assert any("hypervolume" in caveat for caveat in study.evidence.caveats)
    point = study.trials[0].front[-1]
    assert point["objectives"] == list(TWO.cost(np.array(point["solution"])))


def test_the_runs_come_as_a_frame_and_a_study_of_fronts_alone_shows_itself():
    pytest.importorskip("pandas")
    study = compare({"<two>": TWO}, ["auto"], seeds=2, evaluations=30, **SMALL)
    frame = study.to_frame()
    assert frame.hypervolume.tolist() == study.hypervolumes.ravel().tolist()
    assert (frame.seed.tolist(), frame.cost.isna().all()) == ([1, 2], True)
    assert "&lt;two&gt;" in study._repr_html_()


@pytest.mark.parametrize("problem", [ORDER, TWO])
def test_tuning_a_space_starts_from_the_recipe_that_suits_it_and_writes_one_that_runs(tmp_path, problem):
    pytest.importorskip("optuna")
    tuning = tune(problem, trials=3, seeds=1, test_seeds=2, evaluations=60, out=tmp_path / "t.toml", **SMALL)
    tuned = tuning.test.finished("tuned")[0]
    assert floorshift.solve(problem, tmp_path / "t.toml", seed=tuned.seed).solution == tuned.plan


def test_an_ablation_drops_only_the_parts_that_take_part():
    study = compare(ORDER, ["ga"], ablate=True, seeds=1, generations=1, **SMALL)
    used = [
        f"ga without {r.slot} {r.part}" for r in study.trials[0].parts if r.slot in ("crossover", "mutation")
    ]
    assert study.algorithms[1:] == used


FOR_SPACES = """
from floorshift.spaces import Permutation, Real

@floorshift.suits(Real)
def overshoots(genome, run):
    return genome + 100

@floorshift.suits(Permutation)
def reverses(genome, run):
    return genome[::-1]

def unmarked(genome, run):
    return np.array([int(gene) for gene in genome])

def for_layouts(plan, run):
    return plan[:, :]

PARTS = {part.__name__: part for part in (overshoots, reverses, unmarked, for_layouts)}
part = None
"""


def test_a_part_is_held_to_the_spaces_that_it_claims_and_to_no_others(tmp_path):
    file = plugin(tmp_path, FOR_SPACES)
    file.write_text(file.read_text().replace("{'mine': part}", "PARTS"))
    found = {inspection.part: inspection for inspection in check(file)}
    assert found["overshoots"].fault.case == "2 real numbers"
    assert (found["reverses"].fault, found["reverses"].passed) == (
        None,
        ("a permutation of 2", "a permutation of 9"),
    )
    assert "@floorshift.suits(floorshift.spaces.Permutation," in found["unmarked"].fault.message
    assert (found["for_layouts"].fault, "9 bits" in found["for_layouts"].refused) == (None, True)
