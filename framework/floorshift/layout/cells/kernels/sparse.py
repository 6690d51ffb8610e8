"""The flows that exist, listed by department, and swaps priced over those alone.

A tie joins a department to a partner with which it has a flow, either way, in any period. Pairs that have
none take no memory and no time, and a swap that is made updates nothing.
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
    """1 or 2 × T × ties: the flows both ways added or, with one-way distances, those out and those back."""
    distances: Floats
    """1 or 2 × T′ × L × L: the mean of the distances both ways, or those out and those back."""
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
        flows[:, t] = (out, back) if one_way else out + back
    return Ties(
        np.searchsorted(owner, np.arange(len(problem.locations) + 1)).astype(np.uint32),
        partner.astype(np.uint32),
        flows,
        np.ascontiguousarray([distances, distances.transpose(0, 2, 1)] if one_way else even[None]),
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
    for way in range(len(ties.flows)):
        flows, from_a, from_b = ties.flows[way, t], ties.distances[way, s, a], ties.distances[way, s, b]
        for tie in range(ties.first[i], ties.first[i + np.uint32(1)]):
            at = location_of[ties.partner[tie]]
            # The tie between the two turns round. It is counted here, and not below.
            change += flows[tie] * (from_b[a if at == b else at] - from_a[at])
        for tie in range(ties.first[j], ties.first[j + np.uint32(1)]):
            at = location_of[ties.partner[tie]]
            change += flows[tie] * (from_a[at] - from_b[at]) * (at != a)
    return change


@inlined
def handling(ties: Ties, t: int, location_of: Indices) -> float:
    """A layout's handling cost in period t."""
    s, total = slab(ties.distances[0], t), 0.0
    for i in range(len(location_of)):
        first = last = ties.first[i]
        while last < ties.first[i + 1] and ties.partner[last] < i:
            last += np.uint32(1)
        for way in range(len(ties.flows)):
            flows, distances, pairs = ties.flows[way, t], ties.distances[way, s, location_of[i]], 0.0
            for tie in range(first, last):
                pairs += flows[tie] * distances[location_of[ties.partner[tie]]]
            total += pairs
    return total
