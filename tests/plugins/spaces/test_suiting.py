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
