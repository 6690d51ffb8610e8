"""A part that does not suit a genome is refused before anything is priced."""

import pytest

import floorshift
from engine import toy
from floorshift.spaces import Binary, Integer, Permutation, Real


def never(_):
    raise AssertionError("It was priced.")


SPACES = {
    "P": Permutation(5, never),
    "B": Binary(5, never),
    "I": Integer(0, 4, never, size=5),
    "R": Real(0, 1, never, size=5),
}
SUITS = {
    "crossover": {
        "P": "order pmx cycle edge single-point point-to-point",
        "BIR": "uniform two-point",
        "IR": "sbx differential",
        "": "dp",
    },
    "mutation": {
        "P": "swap inversion insertion",
        "B": "bit-flip",
        "BIR": "reset",
        "IR": "polynomial",
        "": "craft",
    },
}
CASES = [
    (slot, name, kinds) for slot in SUITS for kinds, names in SUITS[slot].items() for name in names.split()
]


@pytest.mark.parametrize(("slot", "name", "kinds"), CASES)
def test_a_part_is_refused_by_name_on_just_the_spaces_that_it_does_not_suit(slot, name, kinds):
    for kind, space in SPACES.items():
        words = "It was priced" if kind in kinds else f'{slot} "{name}".* does not suit'
        with pytest.raises((floorshift.UnsuitableError, floorshift.PluginError), match=words):
            floorshift.search(space, {"extends": "ga", slot: name})


def test_an_encoding_of_ones_own_gets_the_operators_that_suit_it():
    outcome = floorshift.search(toy.towns(), {"extends": "ga", "encoding": toy.Path}, evaluations=200)
    used = {record.part for record in outcome.parts if record.slot in ("crossover", "mutation")}
    assert used == {"order", "pmx", "inversion", "insertion", "swap"}


def test_a_neighbourhood_that_does_not_suit_is_refused_too():
    with pytest.raises(floorshift.UnsuitableError, match='its neighbourhood is "bit-flip"'):
        floorshift.search(SPACES["P"], "annealing", settings={"mutation.neighbourhood": "bit-flip"})


def test_a_crossover_for_vectors_is_refused_on_a_layout_with_others_to_try():
    with pytest.raises(floorshift.UnsuitableError, match=r'would repeat genes.*Try crossover "order"'):
        floorshift.solve(floorshift.generate(4, 2), {"extends": "cvga", "crossover": "uniform"})


class Shares:
    """Twenty coins in five purses. Swaps can never change how many each of the purses holds."""

    def __init__(self, problem):
        self.cost = max

    def random(self, rng):
        return rng.multinomial(20, [0.2] * 5)

    def fault(self, genome):
        return None if genome.sum() == 20 else "another sum"


def test_ga_does_not_pass_off_swaps_alone_as_itself():
    recipe = {"extends": "ga", "encoding": Shares, "stop": {"generations": 1}}
    with pytest.raises(
        floorshift.UnsuitableError, match=r'No crossover .* "swap" alone, set crossover = \[\]'
    ):
        floorshift.search(None, recipe)
    assert floorshift.search(None, recipe | {"crossover": []}).generations == 1
    with pytest.warns(UserWarning, match="so the search has none"):
        floorshift.search(None, recipe | {"mutation": "swap"})
