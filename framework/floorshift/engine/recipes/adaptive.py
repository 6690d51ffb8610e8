"""Adaptive choice: a part is used as often as its children have lately done well.

Time plays no part in merit, so that runs repeat.
"""

from bisect import bisect
from collections.abc import Sequence
from itertools import accumulate

from floorshift.engine.recipes.calls import Caller
from floorshift.engine.run import Run

BEST_REWARD = 4
"""For a child that is the best yet. One that enters the better half of the population earns 1."""
_MEMORY = 0.95
"""The share of a part's merit that outlasts each child."""
_MOST_WEIGHT = 5
"""A generation weighs no more than so many children, so that it cannot erase all before it."""
_EXPLORATION = 0.1
"""The share of adaptive choices that ignore merit, so that no part is dropped for good."""


def deal(parts: Sequence[Caller], turns: int, run: Run) -> list[Sequence[int]]:
    """For each part, which of so many turns are its own. Its chance is mostly in proportion to its merit."""
    total = sum(part.merit for part in parts)
    shares = [part.merit / total if total else 1 / len(parts) for part in parts]
    ends = [*accumulate(_EXPLORATION / len(parts) + (1 - _EXPLORATION) * share for share in shares[:-1])]
    drawn = [bisect(ends, variate) for variate in run.rng.random(turns).tolist()]
    return [[turn for turn, winner in enumerate(drawn) if winner == number] for number in range(len(parts))]


def reward(part: Caller, earned: float, children: int = 1) -> None:
    """Take in what so many children have earned between them."""
    memory = _MEMORY ** min(children, _MOST_WEIGHT)
    part.merit = memory * part.merit + (1 - memory) * (earned / children)
