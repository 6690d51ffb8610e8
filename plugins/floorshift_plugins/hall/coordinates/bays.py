"""The rule `max_bays`, on free coordinates.

Each spot has the number of its bay. The rule is then one between pairs, and is annealed and finished as an
overlap is: two in one bay must part along y, and of two in different bays the lower number is on the left.
"""

from typing import Any

import numpy as np

from floorshift.layout import Floats, Ints
from floorshift.layout.kernels import inlined, pick
from floorshift_plugins.hall.coordinates.records import Record, Records
from floorshift_plugins.hall.coordinates.spots import middle_along

_STRAYING = 8
"""One step in so many tries a bay next to the one that it lands in."""


def bay_numbers(boxes: Floats, most: int) -> Ints:
    """Each rectangle's bay, from 1: the division into at most so many that they come nearest to keeping."""
    order, count = np.argsort(boxes[:, 0] + boxes[:, 2] / 2, kind="stable"), len(boxes)
    near, far = boxes[order, :2], boxes[order, :2] + boxes[order, 2:]
    level = np.maximum(np.minimum(far[:, None, 1], far[:, 1]) - np.maximum(near[:, None, 1], near[:, 1]), 0)
    astride = np.maximum(far[:, None, 0] - near[:, 0], 0)
    # With these, the total over all pairs i < j with i below a, and j below b, is one look-up.
    levels, astrides = (
        np.pad(np.triu(one, 1), (1, 0)).cumsum(axis=0).cumsum(axis=1) for one in (level, astride)
    )
    cuts = np.append(0, astrides[1:, -1] - astrides.diagonal()[1:])
    costs = np.where(np.tri(count + 1, dtype=bool), np.inf, levels.diagonal() - levels + cuts[:, None])

    totals, starts = [costs[0]], [np.zeros(count + 1, np.intp)]
    for _ in range(min(most, count) - 1):
        offers = totals[-1][:, None] + costs
        totals.append(offers.min(axis=0))
        starts.append(offers.argmin(axis=0))
    # Of divisions that are as good, the one into most bays binds least.
    ends = np.array([total[-1] for total in totals])
    numbers, end = np.zeros(count, np.int32), count
    for bay in range(np.flatnonzero(ends <= ends.min() + 1e-12 * far.max(initial=0))[-1], -1, -1):
        numbers[order[starts[bay][end] : end]] = bay + 1
        end = starts[bay][end]
    return numbers


@inlined
def join_bay(layout: Records, spot: Record, most: int, bits: Any) -> None:
    """Give a trial spot the bay of whoever stands most nearly in line with it, or now and then the next."""
    nearest = np.inf
    for other in layout:
        offset = abs(middle_along(other, 0) - middle_along(spot, 0))
        if other.bay and offset < nearest:
            nearest, spot.bay = offset, other.bay
    if pick(bits, 0, _STRAYING) == 0:
        spot.bay = min(max(spot.bay + (1 if pick(bits, 1, 2) else -1), 1), most)
