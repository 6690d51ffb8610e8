"""`solve` on problems that are no layouts."""

import math

import numpy as np
import pytest

import floorshift
from engine import toy
from engine.searches import plugin
from floorshift.spaces import Binary, Integer, Mixed, Permutation, Real

SMALL = {"initialisation.size": 10}
WEIGHTS = np.cos(np.arange(12))
ORDER = Permutation(12, WEIGHTS.__matmul__)
TWO = Real(0, 1, lambda x: (x[0], 1 - x[0] + x[1:].sum()), size=3)


class Coins:
    """An encoding of three methods, in which a gene counts the coins of one kind."""

    def __init__(self, worths):
        self.worths = np.array(worths)

    def random(self, rng):
        return rng.integers(10, size=len(self.worths))

    def fault(self, genome):
        return None if genome.shape == self.worths.shape and (genome >= 0).all() else "no purse"

    def cost(self, genome):
        return 100 * abs(genome @ self.worths - 188) + genome.sum()


class NamedCoins(Coins):
    def encode(self, purse):
        return np.array([purse.get(worth, 0) for worth in self.worths.tolist()])

    def decode(self, genome):
        return {worth: n for worth, n in zip(self.worths.tolist(), genome.tolist(), strict=True) if n}


@pytest.mark.parametrize(
    ("space", "recipe"),
    [
        (ORDER, "ga"),
        (Binary(9, lambda x: (x[:6].sum(), -x[3:].sum())), "nsga2"),
        (TWO, "auto-real"),
        (Mixed({"n": range(99)}, len), "auto-mixed"),
    ],
)
def test_auto_takes_the_course_of_the_recipe_for_the_space(space, recipe):
    auto, named = (floorshift.solve(space, name, evaluations=600, seed=3) for name in ("auto", recipe))
    assert [member.key for member in auto.population] == [member.key for member in named.population]
    assert auto.evaluations == 600


@pytest.mark.parametrize("vectorised", [False, True])
@pytest.mark.parametrize(("limit", "islands"), [(1, 1), (7, 1), (233, 1), (2, 3), (233, 3)])
@pytest.mark.parametrize("recipe", ["auto", "ga", "annealing", "local-search", "nlga"])
def test_the_cost_is_called_exactly_as_often_as_the_limit_and_the_count_say(
    recipe, limit, islands, vectorised
):
    priced = []

    def cost(genomes):
        priced.extend(np.atleast_2d(genomes))
        return genomes @ WEIGHTS

    settings = SMALL if "ga" in recipe or recipe == "auto" else {}
    space = Permutation(12, cost, vectorised=vectorised)
    outcome = floorshift.solve(
        space, recipe, evaluations=limit, islands=islands, workers=1, settings=settings
    )
    assert (len(priced), outcome.evaluations, outcome.stopped) == (limit, limit, "evaluations")
    assert outcome.cost == pytest.approx(min(genome @ WEIGHTS for genome in priced))


@pytest.mark.parametrize(
    "space", [Binary(1, sum), Permutation(1, sum), Integer([0], [0], sum), Real([0], [0], sum)]
)
def test_the_smallest_spaces_are_solved(space):
    assert floorshift.solve(space, evaluations=300).solution == [0]


def test_an_encoding_with_no_decode_gives_its_genome_and_starts_from_one():
    recipe = {"extends": "ga", "encoding": Coins}
    outcome = floorshift.solve((100, 20, 1), recipe, start=[1, 4, 8], evaluations=20)
    assert (outcome.cost, outcome.solution, outcome.as_dict()["solution"]) == (13, [1, 4, 8], [1, 4, 8])


def test_a_warm_start_goes_through_the_encodings_own_encode():
    recipe, purse = {"extends": "ga", "encoding": NamedCoins}, {100: 1, 20: 4, 1: 8}
    assert floorshift.solve((100, 50, 20, 1), recipe, start=purse, evaluations=1).solution == purse


def test_an_outcome_starts_another_search_with_its_whole_front():
    first = floorshift.solve(TWO, evaluations=150)
    again = floorshift.solve(TWO, start=first, evaluations=len(first.front), seed=9)
    assert len(first.front) > 3
    assert [member.objectives for member in again.front] == [member.objectives for member in first.front]


def test_search_starts_from_an_outcome_too_and_says_that_one_solution_needs_a_list():
    first = floorshift.search(ORDER, "ga", evaluations=150)
    assert floorshift.search(ORDER, "ga", start=first, evaluations=1, seed=9).cost == first.cost
    with pytest.raises(floorshift.UnsuitableError, match="a list of solutions, even of one"):
        floorshift.search(ORDER, "ga", start=first.solution)


def test_what_is_of_no_use_is_never_given_as_the_answer():
    class Unpayable(Coins):
        ceiling = 0.0

    useless = Binary(4, lambda bits: math.inf)
    with pytest.raises(floorshift.RulesError, match=r"in 20 evaluations: the best genome costs inf\. "):
        floorshift.solve(useless, evaluations=20)
    with pytest.raises(floorshift.RulesError, match="found no solution"):
        floorshift.solve(Unpayable([5, 7]), evaluations=20, settings={"encoding": lambda problem: problem})
    with pytest.raises(floorshift.RulesError, match="extra cost was infinite for every plan"):
        floorshift.solve(floorshift.generate(4, 1), "cvga", extra_cost=lambda plan: math.inf, evaluations=9)


def test_auto_means_the_users_recipe_if_they_have_one():
    mine = plugin(recipes=lambda: {"auto": {"extends": "local-search"}})
    for name, like in (("auto", "local-search"), ("floorshift:auto", "nsga2")):
        found = floorshift.solve(ORDER, name, plugins=iter([mine]), evaluations=20)
        assert found.recipe["selection"] == floorshift.solve(ORDER, like, evaluations=20).recipe["selection"]


def test_a_start_that_is_no_genome_is_refused_with_the_reason():
    with pytest.raises(floorshift.UnsuitableError, match="repeats 0 and lacks 11"):
        floorshift.solve(ORDER, start=[0, *range(11)])


@pytest.mark.parametrize("returned", [None, math.nan, (1.0, math.nan), "cheap", ()])
def test_a_cost_that_is_no_number_blames_the_encoding(returned):
    class Broken(toy.Path):
        def cost(self, genome):
            return returned

    with pytest.raises(
        floorshift.PluginError, match=r'^encoding "broken".* priced the genome \[.*Return a num'
    ):
        floorshift.solve(toy.towns(), {"extends": "ga", "encoding": Broken})


def test_the_name_of_a_file_is_no_problem():
    with pytest.raises(TypeError, match=r"floorshift\.read"):
        floorshift.solve("plant.xlsx")
