"""A study shows what was searched for, and keeps what a paper needs."""

import os
import statistics

import numpy as np
import pytest

import floorshift
from floorshift.layout import LayoutString
from floorshift.spaces import Binary
from floorshift.study import compare, read_trials
from study.made_up import Listener, study_of

PLANT = floorshift.generate(6, 1, seed=2)
SMALL = {"settings": {"initialisation.size": 10}, "evaluations": 150, "workers": 0}
pytestmark = pytest.mark.filterwarnings("ignore:The search minimised another cost")


class TwoCosts(LayoutString):
    def cost(self, genome):
        return super().cost(genome), float(genome[0] @ np.arange(6))


class Doubled(LayoutString):
    def cost(self, genome):
        return 2 * super().cost(genome)


def test_a_layouts_second_objective_is_in_its_result(tmp_path):
    recipe = {"extends": "nsga2", "encoding": TwoCosts}
    result = floorshift.solve(PLANT, recipe, evaluations=300)
    outcome = floorshift.search(PLANT, recipe, evaluations=300)
    assert len(result.front) > 1
    assert [point.objectives for point in result.front] == [member.objectives for member in outcome.front]
    assert all(PLANT.price(point.plan).cost == point.objectives[0] for point in result.front)
    assert result.as_dict()["front"][-1]["plan"] == result.front[-1].plan
    floorshift.plot_front(result, tmp_path / "front.svg")


def test_a_layouts_fronts_are_scored_and_never_set_beside_a_plain_cost():
    recipes = {name: {"extends": name, "encoding": TwoCosts} for name in ("ga", "nsga2")}
    study = compare({"plant": PLANT}, recipes | {"plain": "ga"}, seeds=2, **SMALL)
    assert study.fronts == ["plant"]
    assert (study.hypervolumes[0, :2] > 0).all()
    assert [(trial.algorithm, "2 objectives" in trial.error) for trial in study.failures] == [
        ("plain", True)
    ] * 2


@pytest.mark.parametrize(("other", "factor"), [(Doubled, 2), ("layout-string", 1)])
def test_tables_and_curves_have_one_cost_which_is_the_encodings_if_all_share_it(other, factor):
    recipes = [{"extends": "ga", "encoding": Doubled}, {"extends": "local-search", "encoding": other}]
    for trial in compare(PLANT, recipes, seeds=1, **SMALL).trials:
        assert trial.cost == trial.trace[-1][2] == factor * PLANT.price(trial.plan).cost


def test_a_results_trace_ends_at_its_cost_though_the_search_minimised_another():
    result = floorshift.solve(PLANT, {"extends": "ga", "encoding": Doubled}, evaluations=150)
    assert result.trace[-1][2] == result.cost == PLANT.price(result.plan).cost


def test_a_watcher_hears_every_run_and_what_it_records_comes_back_from_workers(tmp_path):
    listener = Listener()
    with pytest.warns(UserWarning, match="take turns in this process"):
        study = compare(
            Binary(6, sum), ["ga"], seeds=4, generations=1, workers=1, plugins=[listener], out=tmp_path
        )
    assert listener.seeds == [3, 4]
    assert [trial.recorded["process"][0][2] == os.getpid() for trial in study.trials] == [0, 0, 1, 1]
    assert [(t.trace, t.recorded) for t in read_trials(tmp_path)] == [
        (t.trace, t.recorded) for t in study.trials
    ]


def test_a_control_is_in_every_test_and_must_be_an_algorithm():
    recipes = ["ga", "local-search", "annealing"]
    study = compare(Binary(6, sum), recipes, control="annealing", seeds=2, **SMALL)
    assert [contrast.first for contrast in study.evidence.contrasts] == ["annealing"] * 2
    with pytest.raises(floorshift.RecipeError, match='Did you mean "annealing"'):
        compare(Binary(6, sum), recipes, control="anealing")


def test_the_table_of_results_is_that_worked_out_by_hand():
    first, second = study_of([[[100, 102, 110], [120, None, None]]]).tables["results"].rows
    deviation = f"{statistics.stdev([100, 102, 110]):.6g}"
    assert first == ["p1", "A", "100", "104", "102", "110", deviation, "4.000", "2.000", "1.000"]
    assert second[2:8] == ["120", "120", "120", "120", "–", "20.000"]


def test_a_figure_has_the_median_against_evaluations_in_each_format(tmp_path):
    pytest.importorskip("matplotlib")
    study = study_of([[[100, 102, 110], [120, None, None]]], names=["$a_", "B"])
    for ending, start in {"pdf": b"%PDF", "svg": b"<?xml", "png": b"\x89PNG"}.items():
        figure = study.plot(tmp_path / f"curves.{ending}")
        assert (tmp_path / f"curves.{ending}").read_bytes().startswith(start)
    along, median = figure.axes[0].lines[0].get_data()
    assert (along[0], along[-1]) == (10, 200)
    assert (median == np.where(along < 100, 204, 102)).all()
    for wrong in ({"x": "generations"}, {"y": "spread"}, {"path": tmp_path / "curves.doc"}):
        with pytest.raises(floorshift.InputError):
            study.plot(**wrong)
