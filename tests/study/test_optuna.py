"""What tuning assumes of Optuna."""

import math

import floorshift
from floorshift.study import tune, tuning
from study.plugin_files import plugin

PART = """
@attrs.frozen
class part:
    tries: int = floorshift.parameter(3, least=1, tune=(1, 40))
    share: float = floorshift.parameter(0.25, tune=(0.0, 1.0))
    def __call__(self, run):
        return [run.encoding.random(run.rng)]
"""


def tried(folder, monkeypatch, seed):
    """The values of 25 trials, which is 15 past the sampler's random start. A low share always fails."""
    values = []

    def saving(recipe):
        (table,) = recipe["initialisation"]
        values.append((table["tries"], table["share"]))
        return -math.inf if table["share"] < 0.5 else table["share"]

    monkeypatch.setattr(tuning, "_judge", lambda *_: saving)
    options = {"plugins": [plugin(folder, PART, "initialisation")], "workers": 0, "test_seeds": 1}
    found = tune([floorshift.generate(4, 1)], {"initialisation": "mine"}, trials=25, seed=seed, **options)
    assert found.promise == max(share for _, share in values)
    return values


def test_the_first_trial_is_the_starting_recipe(tmp_path, monkeypatch):
    assert tried(tmp_path, monkeypatch, 0)[0] == (3, 0.25)


def test_the_seed_settles_every_trial(tmp_path, monkeypatch):
    first, again, other = (tried(tmp_path, monkeypatch, seed) for seed in (1, 1, 2))
    assert first == again != other


def test_the_sampler_learns_from_failures_told_as_minus_infinity(tmp_path, monkeypatch):
    guided = [share for seed in range(3) for _, share in tried(tmp_path, monkeypatch, seed)[10:]]
    assert sum(share < 0.5 for share in guided) < len(guided) / 3
