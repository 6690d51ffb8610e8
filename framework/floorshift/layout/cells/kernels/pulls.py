"""The gain table for few flows. A swap is priced in constant time, and one that is made updates its partners.

A department's row holds the pull of its partners at each term of the distance, as `Tables` splits it.
"""

from typing import Any, NamedTuple

import numpy as np

from floorshift.layout.cells.kernels.sparse import Ties, slab
from floorshift.layout.cells.kernels.tables import Indices, Reals, split
from floorshift.layout.cells.problem import Problem
from floorshift.layout.compiled.compiling import inlined, unsigned
from floorshift.layout.compiled.lanes import LANES, add_to, load, padded, padded_zeros
from floorshift.layout.fields import Floats

_MOST_TERMS = 256
"""With more, the table is too slow to keep up and too large to keep, and `Ties` serve by themselves."""


class Pulls(NamedTuple):
    """`Ties` with what their gain table needs."""

    first: Indices
    partner: Indices
    flows: Reals
    """T × (ties + 1): the flows both ways added. The last is 0."""
    tie_of: Indices
    """L × L: the tie between two departments, or that last one."""
    reach: Reals
    terms_of: Indices
    move_costs: Floats
    charges_moves: bool


def build_pulls(problem: Problem, ties: Ties) -> Pulls | None:
    """The problem's `Pulls`, unless its distances are one-way or have too many terms."""
    if len(ties.flows) > 1:
        return None
    terms, terms_of, _, real = split(problem, ties.distances[0], one_way=False)
    if terms.shape[2] > _MOST_TERMS:
        return None
    size, count = len(terms_of), len(ties.partner)
    reach, tie_of = padded(terms, real), np.full((size, size), count, np.uint32)
    tie_of[np.repeat(np.arange(size), np.diff(ties.first)), ties.partner] = np.arange(count)
    flows: Reals = np.pad(ties.flows[0], [(0, 0), (0, 1)]).astype(real)
    return Pulls(ties.first, ties.partner, flows, tie_of, reach, terms_of, *ties[-2:])


def gains_of(pulls: Pulls, location_of: Indices) -> Reals:
    """T × L × terms: the gain table of a plan, which is given as T × L."""
    gains = padded_zeros((*location_of.shape, pulls.reach.shape[2]), pulls.flows.dtype)
    tied = np.flatnonzero(np.diff(pulls.first))
    for t, at in enumerate(location_of if len(tied) else ()):
        each = pulls.flows[t, :-1, None] * pulls.reach[slab(pulls.reach, t), at[pulls.partner]]
        gains[t, tied] = np.add.reduceat(each, pulls.first[tied].astype(np.intp))
    return gains


@inlined
def handling_change(tables: Pulls, draft: Any, t: int, a: int, b: int, i: int, j: int) -> Any:
    """The change in period t's handling cost if department i, at a, and department j, at b, swapped."""
    gains, reach, terms_of, s = draft.gains, tables.reach, tables.terms_of, slab(tables.reach, t)
    a1, a2, b1, b2 = terms_of[a, 0], terms_of[a, 1], terms_of[b, 0], terms_of[b, 1]
    for_i = (gains[t, i, b1] - gains[t, i, a1]) + (gains[t, i, b2] - gains[t, i, a2])
    for_j = (gains[t, j, a1] - gains[t, j, b1]) + (gains[t, j, a2] - gains[t, j, b2])
    # Each took the other to stay put, and so to end up at no distance.
    between = tables.flows[t, tables.tie_of[i, j]] * (reach[s, a, b1] + reach[s, a, b2])
    return for_i + for_j + (between + between)


@inlined
def update(tables: Pulls, draft: Any, t: int, a: int, b: int, i: int, j: int) -> None:
    """Bring the gain table up to date after that swap."""
    reach, s = tables.reach, slab(tables.reach, t)
    for mover, old, new in ((i, unsigned(a), unsigned(b)), (j, unsigned(b), unsigned(a))):
        for tie in range(tables.first[mover], tables.first[mover + np.uint32(1)]):
            partner, flow = tables.partner[tie], tables.flows[t, tie]
            for block in range(0, reach.shape[2], LANES):
                shift = load(reach, (s, new, block)) - load(reach, (s, old, block))
                add_to(draft.gains, (t, partner, block), flow * shift)
