"""How a figure, such as the best cost, went over a search."""

import math
from collections.abc import Iterable, Sequence

Point = tuple[float, int, float]
"""The seconds, the evaluations and the figure."""
Trace = tuple[Point, ...]

_ROUNDING = 1e-6
"""A kernel's running total may be off by this share."""


def history_of(trace: Iterable[Point]) -> tuple[tuple[float, float], ...]:
    """The seconds and the figure alone."""
    return tuple((seconds, figure) for seconds, _, figure in trace)


def from_history(history: Iterable[Sequence[float]]) -> Trace:
    """The trace of a search that was stored without counts of evaluations."""
    return tuple((seconds, 0, figure) for seconds, figure in history)


def ending_at(cost: float, trace: Iterable[Point]) -> Trace:
    """The points that were each the best yet. One below the final `cost` has turned out untrue, and goes."""
    kept: list[Point] = []
    for seconds, evaluations, reached in trace:
        if math.isclose(reached, cost, rel_tol=_ROUNDING):
            reached = max(reached, cost)
        if cost <= reached < (kept[-1][2] if kept else math.inf):
            kept.append((seconds, evaluations, reached))
    return tuple(kept)
