"""The sentence says no more than the points show."""

from types import SimpleNamespace

import pytest

from floorshift import Tradeoff


@pytest.mark.parametrize(
    ("costs", "sentence"),
    [
        ({0: 200, 2: 150, 3: 120, 7: 101, 11: 100}, "3 of the 11 moves give 80% of the saving."),
        ({0: 2000, 1: 1000.5, 2: 1000}, "1 of the 2 moves gives 99% of the saving."),
        ({0: 200, 2: 190, 4: 160, 6: 100}, "4 of the 6 moves give 40% of the saving."),
        ({0: 200, 4: 100}, "The saving of 100 takes 4 moves, and none was found with fewer."),
        ({0: 200}, "No move was found to pay."),
        ({1: 200}, "No plan was found with fewer than 1 move, and none cheaper with more."),
    ],
)
def test_the_sentence(costs, sentence):
    points = (
        SimpleNamespace(objective=cost, pricing=SimpleNamespace(moves=range(n))) for n, cost in costs.items()
    )
    assert Tradeoff(tuple(points)).sentence == sentence
