"""Several storeys in the kernels. They lie side by side, as in all of a problem's arrays."""

from typing import NamedTuple

import numpy as np

from floorshift.layout import Floats, HallProblem
from floorshift.layout.kernels import inlined, signed
from floorshift_plugins.hall.rules import length

_FAR = 1e300


class Storeys(NamedTuple):
    """On one level, `top` is 0, and nothing else matters."""

    top: int
    """The number of the last."""
    pitch_x: float
    pitch_y: float
    """From each one's origin to the next. One of the two is 0."""
    gap: float
    lifts: Floats
    """Lifts × (x, y, the distance that a storey adds)."""


def storeys_of(problem: HallProblem) -> Storeys:
    """A problem's storeys."""
    stack = problem.floor.stack
    pitch_x, pitch_y = (stack.pitch * np.eye(2)[stack.axis]).tolist()
    return Storeys(stack.count - 1, pitch_x, pitch_y, stack.gap, np.column_stack([stack.lifts, stack.rides]))


@inlined
def storey_at(storeys: Storeys, x: float, y: float) -> int:
    """The number of the storey on which a point is."""
    along = (x if storeys.pitch_x else y) + storeys.gap / 2
    return min(max(signed(along / (storeys.pitch_x + storeys.pitch_y)), 0), storeys.top)


@inlined
def direct(storeys: Storeys, is_euclidean: bool, x: float, y: float, to_x: float, to_y: float) -> float:
    """The distance between two points with nothing in the way, by the best lift if need be."""
    here = there = 0
    if storeys.top:
        here, there = storey_at(storeys, x, y), storey_at(storeys, to_x, to_y)
    if here == there:
        return length(is_euclidean, x - to_x, y - to_y)
    best = _FAR
    for k in range(len(storeys.lifts)):
        lift_x, lift_y, ride = storeys.lifts[k, 0], storeys.lifts[k, 1], storeys.lifts[k, 2]
        to_lift = length(
            is_euclidean, x - here * storeys.pitch_x - lift_x, y - here * storeys.pitch_y - lift_y
        )
        across, down = to_x - there * storeys.pitch_x - lift_x, to_y - there * storeys.pitch_y - lift_y
        best = min(best, to_lift + ride * abs(here - there) + length(is_euclidean, across, down))
    return best
