"""The searches for numbers, each on the kind of problem that it is for, against the known optimum."""

import numpy as np
import pytest

import floorshift
from floorshift.engine import search as searching
from floorshift.spaces import Integer, Real
from floorshift_plugins.general.fronts import directions

TURN = np.linalg.qr(np.random.default_rng(0).normal(size=(6, 6)))[0]
ELLIPSOID = Real(-5, 5, lambda x: ((x - 1) @ TURN) ** 2 @ np.logspace(0, 6, 6), size=6, vectorised=True)
RASTRIGIN = Real(
    -4, 6, lambda x: (x**2 + 10 - 10 * np.cos(2 * np.pi * x)).sum(axis=1), size=8, vectorised=True
)


def seeded_by(name, space):
    return floorshift.search(space, {"initialisation": [{"part": "random", "size": 10}, name]})


def test_cma_learns_a_rotated_valley_and_finds_an_optimum_on_the_bounds():
    assert floorshift.search(ELLIPSOID, "cma", evaluations=3000).cost < 1e-8
    corner = floorshift.search(
        Real([1, 2, 3], [4, 2, 5], lambda x: x[0] + x[1] - x[2]), "cma", evaluations=1200
    )
    assert corner.solution == pytest.approx([1, 2, 5], abs=1e-6)


def test_cma_begins_again_with_more_children_once_it_stalls():
    outcome = floorshift.search(Real([0], [1], lambda x: 0.0), "cma", generations=100)
    assert outcome.evaluations > 100 * 8


@pytest.mark.parametrize("space", [RASTRIGIN, Integer(-40, 60, lambda x: float(x @ x), size=4)])
def test_auto_takes_the_same_course_wherever_its_rounds_end(space, monkeypatch, tmp_path):
    whole = floorshift.solve(space, evaluations=900)
    monkeypatch.setattr(searching, "_ROUND", 0)
    broken = floorshift.solve(space, evaluations=900, checkpoint=tmp_path / "saved")
    assert [member.key for member in broken.population] == [member.key for member in whole.population]


def test_gene_by_gene_solves_a_separable_cost_and_spends_little_on_another():
    assert seeded_by("gene-by-gene", RASTRIGIN).cost < 0.01
    assert seeded_by("gene-by-gene", ELLIPSOID).evaluations < 60


def test_sqp_finds_the_bottom_of_a_valley_and_the_tip_of_a_crescent():
    def crescent(x):
        return 100 - (x[0] - 5) ** 2 - (x[1] - 5) ** 2, (x[0] - 6) ** 2 + (x[1] - 5) ** 2 - 82.81

    g06 = Real([13, 0], [100, 100], lambda x: (x[0] - 10) ** 3 + (x[1] - 20) ** 3, constraints=crescent)
    assert seeded_by("sqp", ELLIPSOID).cost < 1e-10
    assert seeded_by("sqp", g06).cost == pytest.approx(-6961.81388, abs=0.01)


def test_constraints_that_come_and_go_are_left_to_the_population():
    space = Real(-1, 1, lambda x: -x.sum(), size=2, constraints=lambda x: [gene for gene in x if gene > 0])
    assert floorshift.solve(space, evaluations=1500).cost == pytest.approx(0, abs=0.02)


def test_jade_follows_a_rotated_valley_and_its_population_shrinks():
    recipe = {"extends": "auto-mixed", "initialisation": {"part": "random", "size": 40}}
    outcome = floorshift.search(ELLIPSOID, recipe, evaluations=6000)
    assert (outcome.cost < 0.01, len(outcome.population)) == (True, 6)


@pytest.mark.parametrize(("objectives", "count"), [(2, 100), (3, 91), (5, 85), (10, 65)])
def test_there_are_as_many_different_directions_as_the_lattices_allow(objectives, count):
    assert len(np.unique(directions(objectives, 100).round(9), axis=0)) == count


@pytest.mark.parametrize("recipe", ["nsga3", "auto"])
def test_four_objectives_of_unlike_scales_come_near_their_front_and_spread_over_it(recipe):
    scales = np.logspace(0, 3, 4)

    def sphere(x):
        ways = x[:, :4] + 1e-9
        return (
            scales
            * ways
            / np.linalg.norm(ways, axis=1, keepdims=True)
            * (1 + ((x[:, 4:] - 0.5) ** 2).sum(axis=1, keepdims=True))
        )

    outcome = floorshift.solve(Real(0, 1, sphere, size=10, vectorised=True), recipe, evaluations=5000)
    points = np.array([member.objectives for member in outcome.population]) / scales
    assert np.median(np.linalg.norm(points, axis=1)) < 1.05
    assert np.linalg.norm(directions(4, 35)[:, None] - points, axis=2).min(axis=1).max() < 0.35


class Keys:
    """Two orders, each that of a row of keys."""

    def __init__(self, problem):
        pass

    def random(self, rng):
        return rng.random((2, 5))

    def fault(self, keys):
        return None if keys.shape == (2, 5) and ((keys >= 0) & (keys < 1)).all() else "no keys"

    def cost(self, keys):
        return abs(keys.argsort() - np.arange(5)).sum()


@pytest.mark.parametrize("crossover", ["sbx", "differential", "jade", "cma"])
def test_the_operators_for_reals_serve_random_keys(crossover):
    recipe = {"extends": "ga", "encoding": Keys, "crossover": crossover, "mutation": "polynomial"}
    assert floorshift.search(None, recipe, evaluations=2000, settings={"initialisation.size": 30}).cost == 0
