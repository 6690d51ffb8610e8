"""The flows that exist, listed by department, and swaps priced over those alone.

A tie joins a department to a partner with which it has a flow, either way, in any period. Where ties are few,
this beats the gain table: it takes no memory for the pairs that have none, and a swap updates nothing.
"""

from typing import Any, NamedTuple

import numpy as np

from floorshift.layout.cells.kernels.tables import Indices, by_boundary, dearest_moves, off_diagonal, steady
from floorshift.layout.cells.problem import Problem
from floorshift.layout.compiled.compiling import inlined, unsigned
from floorshift.layout.fields import Floats


class Ties(NamedTuple):
    """Handling costs and flat move costs, like `Tables`. Each tie is listed from both of its ends."""

    first: Indices
    """L + 1: a department's ties are those from `first[i]` up to `first[i + 1]`, by rising partner."""
    partner: Indices
    flows: Floats
    """1 or 2 × T × ties: the flows both ways added and, with one-way distances, subtracted."""
    distances: Floats
    """1 or 2 × T′ × L × L: half the sum of the distances both ways, and half their difference."""
    move_costs: Floats
    charges_moves: bool


def build_ties(problem: Problem) -> Ties:
    """The problem's `Ties`."""
    tied = np.asarray(problem.flows.any(axis=0))
    owner, partner = np.nonzero(off_diagonal(tied | tied.T))
    distances = off_diagonal(steady(problem.distances))
    even = (distances + distances.transpose(0, 2, 1)) / 2
    one_way = bool((even != distances).any() and (problem.flows != problem.flows.transpose(0, 2, 1)).any())
    flows = np.empty((1 + one_way, len(problem.flows), len(owner)))
    for t, chart in enumerate(problem.flows):
        out, back = chart[owner, partner], chart[partner, owner]
        flows[:, t] = (out + back, out - back)[: 1 + one_way]
    return Ties(
        np.searchsorted(owner, np.arange(len(problem.locations) + 1)).astype(np.uint32),
        partner.astype(np.uint32),
        flows,
        np.ascontiguousarray([even, distances - even] if one_way else even[None]),
        by_boundary(problem, problem.move_costs),
        bool(by_boundary(problem, dearest_moves(problem)).any()),
    )


@inlined
def slab(array: Any, t: int) -> Any:
    """The index of period t on an axis of length T′."""
    return unsigned(t * (len(array) > 1))


@inlined
def handling_change(ties: Ties, draft: Any, t: int, a: int, b: int, i: int, j: int) -> float:
    """The change in period t's handling cost if department i, at a, and department j, at b, swapped."""
    location_of, s, change = draft.location_of[unsigned(t + 1)], slab(ties.distances[0], t), 0.0
    flows, from_a, from_b = ties.flows[0, t], ties.distances[0, s, a], ties.distances[0, s, b]
    for tie in range(ties.first[i], ties.first[i + np.uint32(1)]):
        at = location_of[ties.partner[tie]]
        # The tie between the two keeps its length, though each takes the other to stay put.
        change += flows[tie] * (from_b[at] - from_a[at]) * (-1.0 if at == b else 1.0)
    for tie in range(ties.first[j], ties.first[j + np.uint32(1)]):
        at = location_of[ties.partner[tie]]
        change += flows[tie] * (from_a[at] - from_b[at])
    if len(ties.flows) > 1:
        flows, from_a, from_b = ties.flows[1, t], ties.distances[1, s, a], ties.distances[1, s, b]
        for mover, sign in ((i, 1.0), (j, -1.0)):
            for tie in range(ties.first[mover], ties.first[mover + np.uint32(1)]):
                at = location_of[ties.partner[tie]]
                change += sign * flows[tie] * (from_b[at] - from_a[at])
    return change


@inlined
def handling(ties: Ties, t: int, location_of: Indices) -> float:
    """A layout's handling cost in period t."""
    s, total = slab(ties.distances[0], t), 0.0
    for i in range(len(location_of)):
        first = last = ties.first[i]
        while last < ties.first[i + 1] and ties.partner[last] < i:
            last += np.uint32(1)
        flows, distances, pairs = ties.flows[0, t], ties.distances[0, s, location_of[i]], 0.0
        for tie in range(first, last):
            pairs += flows[tie] * distances[location_of[ties.partner[tie]]]
        total += pairs
        for tie in range(first, last if len(ties.flows) > 1 else first):
            total += (
                ties.flows[1, t, tie] * ties.distances[1, s, location_of[i], location_of[ties.partner[tie]]]
            )
    return total
