import sys
import tomllib

import pytest

import floorshift
from floorshift.study import Tuning, tune
from study.made_up import study_of
from study.plugin_files import LIGHT, plugin

PROBLEMS = [floorshift.generate(6, 1, seed=seed) for seed in range(3)]
# It draws so many plans, so more is better, and by default it draws one.
SAMPLER = """
@attrs.frozen
class part:
    tries: int = floorshift.parameter(1, least=1, tune=(1, 40))
    def __call__(self, run):
        return [run.encoding.random(run.rng) for _ in range(self.tries)]
"""


def test_tuning_finds_the_better_value_and_tests_it_on_what_it_has_not_seen(tmp_path):
    file, out = plugin(tmp_path, SAMPLER, "initialisation"), tmp_path / "tuned.toml"
    tuning = tune(PROBLEMS, {"initialisation": "mine"}, trials=6, plugins=[file], out=out, workers=0)
    assert tomllib.loads(out.read_text())["initialisation"][0]["tries"] > 5
    assert (tuning.tuned_on, tuning.test.problems) == (
        (PROBLEMS[0].name, PROBLEMS[2].name),
        [PROBLEMS[1].name],
    )
    assert tuning.test.seeds == list(range(3, 13))
    assert "tuned is better than start" in tuning.verdict
    last = tuning.test.trials[-1]
    assert floorshift.solve(PROBLEMS[1], out, seed=last.seed, plugins=[file]).plan == last.plan


def test_tuning_chooses_among_parts_and_leaves_what_is_set(tmp_path):
    file = plugin(tmp_path, SAMPLER, "initialisation")
    options = {"choose": {"initialisation": ["mine", "random"]}, "settings": {"initialisation.tries": 1}}
    tuning = tune(
        PROBLEMS, {"initialisation": "mine"}, trials=6, test_seeds=1, plugins=[file], workers=0, **options
    )
    assert tuning.recipe["initialisation"][0]["part"] == "random"


def test_a_gain_that_vanishes_in_the_test_is_reported_as_a_loss():
    tuning = Tuning({}, ("other",), 2.0, study_of([[[100] * 6, range(101, 107)]], names=["start", "tuned"]))
    assert tuning.saving == -3.5
    assert "it cost 3.500% more" in tuning.verdict
    assert tuning.verdict.endswith("not shown to be better.")


@pytest.mark.parametrize(
    ("options", "words"),
    [
        ({"test_problems": PROBLEMS[:1]}, "no test"),
        ({"out": "tuned.txt"}, "ending .toml"),
        ({"choose": {"mutations": None}}, 'Did you mean "mutation"'),
        (
            {"algorithm": {"initialisation": "random"}, "settings": {"initialisation.size": 2}},
            "nothing to tune",
        ),
    ],
)
def test_a_tuning_that_cannot_work_says_why(options, words):
    with pytest.raises(ValueError, match=words):
        tune(PROBLEMS, **{"algorithm": LIGHT, "workers": 0} | options)


def test_a_misspelt_option_gets_a_hint():
    with pytest.raises(TypeError, match='Did you mean "seconds"'):
        tune(PROBLEMS, second=1)


def test_a_missing_extra_names_the_command_that_installs_it(monkeypatch):
    monkeypatch.setitem(sys.modules, "optuna", None)
    with pytest.raises(floorshift.InputError, match=r'pip install ".\[tune\]"'):
        tune(PROBLEMS)
