"""The part of an annealing step that looks across periods.

A step draws one edit and makes it in a run of periods of a trial plan. Those periods and their boundaries are
priced afresh, and the costs of all the others are kept.
"""

from typing import NamedTuple

import numpy as np

from floorshift.layout import Floats, Ints
from floorshift.layout.kernels import ANY_RUN, BEST_RUN, inlined, pick, signed
from floorshift_plugins.hall.tiling.instance import Site
from floorshift_plugins.hall.tiling.pricing import moves_between, moves_made, moving, overspending

SCAN = 6
"""A search for the best run looks at so many periods."""
_SCANS_PER_BLIND_RUN = 11


class Version(NamedTuple):
    """A plan with its rectangles and its costs."""

    plan: Ints
    boxes: Floats
    """T + 2, with today's first."""
    books: Floats
    """3 × (T + 1): each period's handling cost, its violation, and the cost of the moves into it."""


@inlined
def draw_run(moves: int, editing: bool, bits: int, anchor: int, periods: int) -> tuple[int, int, bool]:
    """The start and end of a run round the anchor, and whether it is to be scanned for its best part."""
    if moves == BEST_RUN and editing and pick(bits, 2, _SCANS_PER_BLIND_RUN + 1) > 0:
        start = max(min(anchor - SCAN // 2, periods - SCAN), 0)
        return start, min(start + SCAN, periods), True
    if moves == BEST_RUN and editing and pick(bits, 3, 2) == 0:
        return 0, periods, False
    other = signed(pick(bits, 1, periods)) if moves in (ANY_RUN, BEST_RUN) else anchor
    return min(anchor, other), max(anchor, other) + 1, False


@inlined
def best_run(
    site: Site, now: Version, trial: Version, first: int, last: int, penalty: float, margin: float
) -> tuple[int, int]:
    """The run of the trial's periods that gains most and stays within the margin, or an empty one."""
    best, best_start, best_end = margin, 0, 0
    open_run, open_start = np.inf, 0
    for t in range(first, last):
        fresh = moving(site, t, now.boxes[t], trial.boxes[t + 1]) - now.books[2, t]
        if t > first:
            open_run += moving(site, t, trial.boxes[t], trial.boxes[t + 1]) - now.books[2, t]
        if fresh < open_run:
            open_run, open_start = fresh, t
        open_run += trial.books[0, t] - now.books[0, t] + penalty * (trial.books[1, t] - now.books[1, t])
        closed = open_run + moving(site, t + 1, trial.boxes[t + 1], now.boxes[t + 2]) - now.books[2, t + 1]
        if closed < best and closed != 0:
            best, best_start, best_end = closed, open_start, t + 1
    return best_start, best_end


@inlined
def changes(site: Site, now: Version, trial: Version, start: int, end: int) -> tuple[float, float]:
    """The change in cost and in violation if a run took the trial's layouts. Books the trial's moves."""
    change, violation, more = 0.0, 0.0, 0
    copy(now.books[2], trial.books[2])
    for t in range(start, end + 1):
        before, after = (
            now.boxes[t] if t == start else trial.boxes[t],
            now.boxes[t + 1] if t == end else trial.boxes[t + 1],
        )
        trial.books[2, t] = moving(site, t, before, after)
        change += trial.books[2, t] - now.books[2, t]
        more += moves_between(site, t, before, after) - moves_between(site, t, now.boxes[t], now.boxes[t + 1])
        if t < end:
            change += trial.books[0, t] - now.books[0, t]
            violation += trial.books[1, t] - now.books[1, t]
    excess = overspending(site, trial.books[2]) - overspending(site, now.books[2])
    if more:
        spare = site.max_moves - moves_made(site, now.boxes)
        excess += max(more - spare, 0) - max(-spare, 0)
    return change, violation + site.severity * excess


@inlined
def adopt(now: Version, trial: Version, start: int, end: int) -> None:
    """Take a run of the trial's layouts, once `changes` has booked its moves."""
    copy(trial.books[2], now.books[2])
    for t in range(start, end):
        copy(trial.plan[t], now.plan[t])
        now.books[0, t], now.books[1, t] = trial.books[0, t], trial.books[1, t]
        for side in range(now.boxes.shape[1]):
            copy(trial.boxes[t + 1, side], now.boxes[t + 1, side])


@inlined
def copy(source: Ints | Floats, target: Ints | Floats) -> None:
    """A loop, because assigning to a slice would allocate."""
    for index in range(len(source)):
        target[index] = source[index]


@inlined
def differ(one: Ints, other: Ints) -> bool:
    """Whether two layouts differ anywhere. With no early exit, the loop vectorises."""
    bits = 0
    for index in range(len(one)):
        bits |= one[index] ^ other[index]
    return bits != 0
