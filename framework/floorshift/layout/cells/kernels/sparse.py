"""Pair costs where flows are few. Pairs that have none take no memory and no time.

Two departments are partners if they have a flow, either way, in any period. `AdjacencyLists` price a swap by
going through the partners, and keep nothing up to date. `SparseTables` add a gain table, T × L × rows, which
prices a swap in constant time. A swap that is made updates only the partners' entries.
"""

from typing import Any, NamedTuple

import numpy as np

from floorshift.layout.cells.kernels.draft import Draft, Indices, Reals, period_index
from floorshift.layout.cells.kernels.tables import exact_float, split_into_rows
from floorshift.layout.cells.terms import Terms, off_diagonal
from floorshift.layout.compiled.compiling import inlined, unsigned
from floorshift.layout.compiled.lanes import LANES, add_to, load, padded, padded_zeros
from floorshift.layout.fields import Floats

_MOST_ROWS = 256
"""With more, a gain table is too slow to keep up and too large to keep, and the lists serve by themselves."""


class AdjacencyLists(NamedTuple):
    """Pair costs and flat move costs, like `Tables`. An edge joins two partners, and is listed from both.

    A pair cost has one component: the flows both ways added, times the mean of the distances both ways. If it
    matters which way a flow runs, it has two: out and back.
    """

    first: Indices
    """L + 1: a department's edges are those from `first[i]` up to `first[i + 1]`, by rising partner."""
    partner: Indices
    flows: Floats
    """Components × T × edges."""
    distances: Floats
    """Components × T′ × L × L."""
    move_costs: Floats
    charges_moves: bool


class SparseTables(NamedTuple):
    """`AdjacencyLists` of one component, with what their gain table needs."""

    first: Indices
    partner: Indices
    flows: Reals
    """T × (edges + 1). The last is 0."""
    edge_of: Indices
    """L × L: the edge between two departments, or that last one."""
    row_distances: Reals
    """T′ × L × rows, as in `Tables`."""
    rows_of: Indices
    move_costs: Floats
    charges_moves: bool


def build_lists(terms: Terms) -> AdjacencyLists:
    """The `AdjacencyLists` of these terms."""
    has_flow = np.any([pair.flows.any(axis=0) for pair in terms.pair_costs], axis=0)
    owner, partner = np.nonzero(off_diagonal(has_flow | has_flow.T))
    one_way = [pair.is_one_way for pair in terms.pair_costs]
    components = len(one_way) + sum(one_way)
    flows = np.zeros((components, len(terms.move_costs.flat), len(owner)))
    distances = np.zeros((components, *terms.distances.shape))
    out = 0
    for pair, is_one_way in zip(terms.pair_costs, one_way, strict=True):
        # The two directions share a component, unless the direction matters.
        back = out + is_one_way
        for t, chart in enumerate(pair.flows):
            flows[out, t] += chart[owner, partner]
            flows[back, t] += chart[partner, owner]
        share = off_diagonal(pair.distances) / (1 if is_one_way else 2)
        distances[out] += share
        distances[back] += share.transpose(0, 2, 1)
        out = back + 1
    return AdjacencyLists(
        first=np.searchsorted(owner, np.arange(terms.permitted.shape[1] + 1)).astype(np.uint32),
        partner=partner.astype(np.uint32),
        flows=flows,
        distances=distances,
        move_costs=terms.by_boundary(terms.move_costs.flat),
        charges_moves=terms.charges_moves,
    )


def build_sparse_tables(terms: Terms, lists: AdjacencyLists) -> SparseTables | None:
    """The `SparseTables` of these terms, unless they have several components or would need too many rows."""
    if len(lists.flows) > 1:
        return None
    row_distances, rows_of = split_into_rows(lists.distances)
    if row_distances.shape[-1] > _MOST_ROWS:
        return None
    real = exact_float(terms.pair_costs, row_distances)
    size, edges = len(rows_of), len(lists.partner)
    edge_of = np.full((size, size), edges, np.uint32)
    edge_of[np.repeat(np.arange(size), np.diff(lists.first)), lists.partner] = np.arange(edges)
    return SparseTables(
        first=lists.first,
        partner=lists.partner,
        flows=np.pad(lists.flows[0], [(0, 0), (0, 1)]).astype(real),
        edge_of=edge_of,
        row_distances=padded(row_distances[0], real),
        rows_of=rows_of,
        move_costs=lists.move_costs,
        charges_moves=lists.charges_moves,
    )


@inlined
def pair_cost(lists: AdjacencyLists, t: int, location_of: Indices) -> float:
    """A layout's pair costs in period t."""
    s = period_index(lists.distances[0], t)
    total = 0.0
    for i in range(len(location_of)):
        # Each edge is counted from its higher end.
        first = last = lists.first[i]
        while last < lists.first[i + 1] and lists.partner[last] < i:
            last += np.uint32(1)
        for component in range(len(lists.flows)):
            flows = lists.flows[component, t]
            distances = lists.distances[component, s, location_of[i]]
            own = 0.0
            for edge in range(first, last):
                own += flows[edge] * distances[location_of[lists.partner[edge]]]
            total += own
    return total


@inlined
def listed_pair_change(lists: AdjacencyLists, draft: Draft, t: int, a: int, b: int, i: int, j: int) -> float:
    """The change in period t's pair costs if department i, at a, and department j, at b, swapped."""
    location_of = draft.location_of[unsigned(t + 1)]
    s = period_index(lists.distances[0], t)
    change = 0.0
    for component in range(len(lists.flows)):
        flows = lists.flows[component, t]
        from_a, from_b = lists.distances[component, s, a], lists.distances[component, s, b]
        for edge in range(lists.first[i], lists.first[i + np.uint32(1)]):
            at = location_of[lists.partner[edge]]
            # The edge between the two turns round. It is counted here, and not below.
            change += flows[edge] * (from_b[a if at == b else at] - from_a[at])
        for edge in range(lists.first[j], lists.first[j + np.uint32(1)]):
            at = location_of[lists.partner[edge]]
            change += flows[edge] * (from_a[at] - from_b[at]) * (at != a)
    return change


@inlined
def update_nothing(lists: AdjacencyLists, draft: Draft, t: int, a: int, b: int, i: int, j: int) -> None:
    """The lists have no gain table."""


def gains_of(tables: SparseTables, location_of: Indices) -> Reals:
    """The gain table of a plan, which is given as T × L."""
    distances = tables.row_distances
    gains = padded_zeros((*location_of.shape, distances.shape[2]), tables.flows.dtype)
    with_partners = np.flatnonzero(np.diff(tables.first))
    for t, at in enumerate(location_of if len(with_partners) else ()):
        by_edge = tables.flows[t, :-1, None] * distances[period_index(distances, t), at[tables.partner]]
        gains[t, with_partners] = np.add.reduceat(by_edge, tables.first[with_partners].astype(np.intp))
    return gains


@inlined
def pair_change(tables: SparseTables, draft: Draft, t: int, a: int, b: int, i: int, j: int) -> Any:
    """`listed_pair_change`, from the gain table."""
    gains, distances = draft.gains, tables.row_distances
    s = period_index(distances, t)
    a1, a2 = tables.rows_of[a, 0], tables.rows_of[a, 1]
    b1, b2 = tables.rows_of[b, 0], tables.rows_of[b, 1]
    for_i = (gains[t, i, b1] - gains[t, i, a1]) + (gains[t, i, b2] - gains[t, i, a2])
    for_j = (gains[t, j, a1] - gains[t, j, b1]) + (gains[t, j, a2] - gains[t, j, b2])
    # Each took the other to stay put, and so to end up at no distance.
    between = tables.flows[t, tables.edge_of[i, j]] * (distances[s, a, b1] + distances[s, a, b2])
    return for_i + for_j + (between + between)


@inlined
def update(tables: SparseTables, draft: Draft, t: int, a: int, b: int, i: int, j: int) -> None:
    """Bring the gain table up to date after that swap."""
    distances = tables.row_distances
    s = period_index(distances, t)
    for mover, old, new in ((i, unsigned(a), unsigned(b)), (j, unsigned(b), unsigned(a))):
        for edge in range(tables.first[mover], tables.first[mover + np.uint32(1)]):
            partner, flow = tables.partner[edge], tables.flows[t, edge]
            for block in range(0, distances.shape[2], LANES):
                shift = load(distances, (s, new, block)) - load(distances, (s, old, block))
                add_to(draft.gains, (t, partner, block), flow * shift)
