"""The kinds of rule that hold on every floor, for kernels: spacing between pairs, and limits on moves.

A broken rule's violation is at least 1, and grows with how far it is out, which shows a search the way back.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from floorshift.layout.compiled.annealer import NOW, TRIED
from floorshift.layout.compiled.compiling import inlined
from floorshift.layout.fields import Floats
from floorshift.layout.rules import TOLERANCE, Limit, Measure, Spacing

FLAT, PER_DISTANCE, PER_TABLE_ENTRY = range(3)
"""The coefficients of the amount that a move adds to a total."""
CEILING, SCALE, JUMP, CARRIED = range(4)
"""What is known of a total. Past its CEILING, its violation is JUMP plus the excess in units of SCALE.
CARRIED is 1 if it takes in the total before it, and otherwise 0."""
DRIFT = 1e-9
"""Running totals of fractions drift, and a ceiling of 0 has no room for that."""


@inlined
def violation(excess: float, scale: float) -> float:
    """That of a rule which is out by `excess`, if that is above 0."""
    return 1.0 + excess / scale if excess > 0 else 0.0


class SpacingLists(NamedTuple):
    """The range of distances that pairs must keep, as adjacency lists. Each is listed from both ends."""

    first: NDArray[np.uint32]
    """A department's entries are those from `first[i]` up to `first[i + 1]`."""
    partner: NDArray[np.uint32]
    ranges: Floats
    """Entries × 2: the least and the most distance."""


def spacing_lists(
    departments: Sequence[str], apart: Sequence[Spacing], together: Sequence[Spacing], size: int
) -> SpacingLists:
    """The rules `apart` and `together`, for so many departments and dummies."""
    ranges = [(rule, rule.distance * (1 - TOLERANCE), np.inf) for rule in apart]
    ranges += [(rule, 0.0, rule.distance * (1 + TOLERANCE)) for rule in together]
    rows = sorted(
        (*map(departments.index, rule.departments[::way]), least, most)
        for rule, least, most in ranges
        for way in (1, -1)
    )
    table = np.array(rows, dtype=float).reshape(-1, 4)
    first = np.searchsorted(table[:, 0], np.arange(size + 1))
    return SpacingLists(first.astype(np.uint32), table[:, 1].astype(np.uint32), table[:, 2:].copy())


@inlined
def spacing_excess(least: float, most: float, nearest: float, farthest: float) -> float:
    """How far a pair is outside its range, or 0. Each floor says how near and how far the two count as."""
    return float(max(least - nearest, farthest - most, 0.0))


class Limits(NamedTuple):
    """Every `Limit` of a problem, with their totals numbered in one sequence."""

    coefficients: Floats
    """Limits × boundaries × departments × 3."""
    total_of: NDArray[np.uint32]
    """Limits × boundaries × departments: the total to which a move is added."""
    bounds: Floats
    """Totals × 4: the ceiling and the rest of what is known of each."""
    overall_index: int
    """Which limit adds flat amounts for all moves into one total, or -1. A scan can allow for it."""
    has_others: bool
    """Whether there are limits besides that."""
    has_variable_amounts: bool
    """Whether any amount depends on where a move leads."""
    most_moves: float
    """About how many moves the tightest limit allows."""


def build_limits(
    limits: Sequence[Limit], counted: NDArray[np.bool_], costs: Floats, cost_scale: float, length_scale: float
) -> Limits:
    """The limits as arrays. An excess is measured in moves, of the two scales' cost and length.

    `counted` is boundaries × departments: whether a change of place is a move. `costs` has the three
    coefficients of each one's cost. Both may have more rows and columns than the problem.
    """
    amounts = {
        Measure.COUNT: (np.eye(3)[FLAT], 1.0),
        Measure.COST: (costs, cost_scale),
        Measure.DISTANCE: (np.eye(3)[PER_DISTANCE], length_scale),
    }
    coefficients = np.zeros((len(limits), *costs.shape))
    total_of = np.zeros((len(limits), *counted.shape), np.uint32)
    bounds = np.zeros((0, 4))
    overall = -1
    most_moves = np.inf
    for k, limit in enumerate(limits):
        amount, scale = amounts[limit.measure]
        coefficients[k] = amount * counted[..., None]
        periods, count = limit.total_of.shape
        total_of[k] = len(bounds)
        total_of[k, :periods, :count] += limit.total_of.astype(np.uint32)
        own = np.zeros((len(limit.ceilings), 4))
        own[:, CEILING] = limit.ceilings
        own[:, SCALE] = scale or 1.0
        own[:, JUMP] = limit.measure is not Measure.COUNT  # An excess in a count is at least 1 already.
        own[1:, CARRIED] = limit.is_cumulative
        bounds = np.vstack([bounds, own])
        most_moves = min(most_moves, limit.in_all(limit.ceilings) / (scale or 1.0))
        if len(own) == 1 and not coefficients[k, ..., PER_DISTANCE:].any():
            overall = k
    return Limits(
        coefficients=coefficients,
        total_of=total_of,
        bounds=bounds,
        overall_index=overall,
        has_others=len(limits) > (overall >= 0),
        has_variable_amounts=bool(coefficients[..., PER_DISTANCE:].any()),
        most_moves=float(most_moves),
    )


@inlined
def add_move(
    limits: Limits, totals: Floats, t: int, i: int, moves: float, distance: float, table_entry: float
) -> None:
    """Add to the totals so many of department i's moves at boundary t, and so much distance. Either may be
    negative, to take a move back."""
    for k in range(len(limits.coefficients)):
        coefficients = limits.coefficients[k, t, i]
        amount = coefficients[FLAT] * moves + coefficients[PER_DISTANCE] * distance
        totals[limits.total_of[k, t, i]] += amount + coefficients[PER_TABLE_ENTRY] * table_entry


@inlined
def limits_violation(limits: Limits, totals: Floats, tolerance: float) -> float:
    """The violation of the limits by these totals. An excess within `tolerance` of a scale is none."""
    found = reached = 0.0
    for k in range(len(limits.bounds)):
        reached = totals[k] + reached * limits.bounds[k, CARRIED]
        excess = reached - limits.bounds[k, CEILING]
        if excess > tolerance * limits.bounds[k, SCALE]:
            found += limits.bounds[k, JUMP] + excess / limits.bounds[k, SCALE]
    return found


@inlined
def reset_trial(totals: Floats) -> None:
    """Start the `TRIED` row of a walk's totals from those of `NOW`, for a step to add to."""
    for k in range(totals.shape[1]):
        totals[TRIED, k] = totals[NOW, k]


@inlined
def limits_change(limits: Limits, totals: Floats, is_violated: bool) -> float:
    """The change in violation from a walk's totals `NOW` to those `TRIED`."""
    now = limits_violation(limits, totals[NOW], DRIFT) if is_violated else 0.0
    return limits_violation(limits, totals[TRIED], DRIFT) - now
