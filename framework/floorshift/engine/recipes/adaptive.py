"""Adaptive choice: a part is used as often as its children have lately done well.

Time plays no part in merit, so that runs repeat.
"""

from collections.abc import Sequence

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


def probabilities(parts: Sequence[Caller]) -> list[float]:
    """Each part's probability, mostly in proportion to its merit."""
    total = sum(part.merit for part in parts)
    shares = [part.merit / total if total else 1 / len(parts) for part in parts]
    return [_EXPLORATION / len(parts) + (1 - _EXPLORATION) * share for share in shares]


def draw(parts: Sequence[Caller], run: Run) -> Caller:
    """One part."""
    left = run.rng.random()
    for part, probability in zip(parts, probabilities(parts), strict=True):
        left -= probability
        if left < 0:
            return part
    return parts[-1]


def reward(part: Caller, earned: float, children: int = 1) -> None:
    """Take in what so many children have earned between them."""
    memory = _MEMORY ** min(children, _MOST_WEIGHT)
    part.merit = memory * part.merit + (1 - memory) * (earned / children)
