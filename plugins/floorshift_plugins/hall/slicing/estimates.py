"""A quick estimate of what an edit would cost, which spares most edits from being made at all.

It prices the trips of the one or two departments that go elsewhere, as if all the others stayed in place.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from floorshift.layout import Floats
from floorshift.layout.kernels import inlined, unsigned
from floorshift_plugins.hall.rules import length
from floorshift_plugins.hall.slicing.edits import above
from floorshift_plugins.hall.slicing.proposals import (
    GRAFT,
    KIND,
    LEVELS,
    OTHER_LEVELS,
    Proposal,
    cut_and_side,
)
from floorshift_plugins.hall.slicing.tree import AREA, BESIDE, FIRST, SEAT, Trees
from floorshift_plugins.hall.tiling.instance import CENTRE_X, CENTRE_Y, HEIGHT, WIDTH, Instance, X, Y


class Partners(NamedTuple):
    """Each department's flows, both ways, in one list. Those of i in period t start at `first[t * n + i]`."""

    first: NDArray[np.uint32]
    others: NDArray[np.uint32]
    flows: Floats


def partners_in(flows: Floats) -> Partners:
    """The `Partners` of symmetric flows, T × n × n."""
    rows = flows.reshape(-1, flows.shape[2])
    owners, others = np.nonzero(rows)
    first = np.searchsorted(owners, np.arange(len(rows) + 1))
    return Partners(first.astype(np.uint32), others.astype(np.uint32), rows[owners, others])


@inlined
def estimate_rise(
    instance: Instance,
    partners: Partners,
    trees: Trees,
    t: int,
    box: Floats,
    proposal: Proposal,
    penalty: float,
) -> float:
    """About the rise that an edit would bring, if it mended the shapes of those it moves. 0 if unknown."""
    (choice, leaf, other, bits), count = proposal, box.shape[1]
    if choice[KIND] > GRAFT or choice[LEVELS] or leaf >= count or len(instance.walls):
        return 0.0
    index, nodes = trees.indexes[t], trees.nodes[t]
    seat, host = index[SEAT, unsigned(leaf)], unsigned(above(index, other, choice[OTHER_LEVELS]))
    x, y = nodes[host, X] + nodes[host, WIDTH] / 2, nodes[host, Y] + nodes[host, HEIGHT] / 2
    rise, partner = -penalty * trees.violations[t, unsigned(leaf)], -1
    if choice[KIND] == GRAFT:
        cut, leading = cut_and_side(bits)
        whole = nodes[host, AREA] + (0.0 if index[FIRST, host] <= seat <= host else nodes[seat, AREA])
        offset = (1 - nodes[seat, AREA] / (whole + 1e-300)) * (-0.5 if leading else 0.5)
        x, y = (
            (x + offset * nodes[host, WIDTH], y) if cut == BESIDE else (x, y + offset * nodes[host, HEIGHT])
        )
    elif other < count:
        rise += _shift(instance, partners, t, box, other, box[CENTRE_X, leaf], box[CENTRE_Y, leaf], leaf)
        rise, partner = rise - penalty * trees.violations[t, unsigned(other)], other
    return float(rise + _shift(instance, partners, t, box, leaf, x, y, partner))


@inlined
def _shift(
    instance: Instance, partners: Partners, t: int, box: Floats, i: int, x: float, y: float, but: int
) -> float:
    """The rise in the cost of i's trips, except those to one other, if its centre were at (x, y)."""
    row, old_x, old_y, rise = unsigned(t * box.shape[1] + i), box[CENTRE_X, i], box[CENTRE_Y, i], 0.0
    for k in range(partners.first[row], partners.first[row + unsigned(1)]):
        j = partners.others[k]
        to_x, to_y = box[CENTRE_X, j], box[CENTRE_Y, j]
        longer = length(instance.euclidean, x - to_x, y - to_y) - length(
            instance.euclidean, old_x - to_x, old_y - to_y
        )
        rise += partners.flows[k] * longer if j != but else 0.0
    return rise
