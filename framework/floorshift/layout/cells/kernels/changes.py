"""What a swap of two locations changes in a plan's cost, and making it, with any kind of gain table."""

import numpy as np

from floorshift.layout.cells.kernels import simd_tables, sparse
from floorshift.layout.cells.kernels import tables as plain_tables
from floorshift.layout.cells.kernels.draft import Draft, Extras, periods_of, variable_move_cost
from floorshift.layout.cells.kernels.simd_tables import SimdTables
from floorshift.layout.cells.kernels.sparse import AdjacencyLists, SparseTables
from floorshift.layout.cells.kernels.tables import Tables
from floorshift.layout.compiled.compiling import either, inlined, unsigned

AnyTables = Tables | SimdTables | SparseTables | AdjacencyLists
"""A kernel that takes any of these is compiled for the one that it is given."""

_pair_change = either(
    {
        Tables: plain_tables.pair_change,
        SimdTables: simd_tables.pair_change,
        SparseTables: sparse.pair_change,
        AdjacencyLists: sparse.listed_pair_change,
    }
)
_update = either(
    {
        Tables: plain_tables.update,
        SimdTables: simd_tables.update,
        SparseTables: sparse.update,
        AdjacencyLists: sparse.update_nothing,
    }
)


@inlined
def swap(tables: AnyTables, draft: Draft, t: int, a: int, b: int) -> None:
    """Swap the departments at locations a and b in period t."""
    row = unsigned(t + 1)
    i, j = draft.department_at[row, a], draft.department_at[row, b]
    draft.department_at[row, a], draft.department_at[row, b] = j, i
    draft.location_of[row, i], draft.location_of[row, j] = b, a
    _update(tables, draft, t, a, b, i, j)


@inlined
def interval_change(
    tables: AnyTables, extras: Extras | None, draft: Draft, a: int, b: int, start: int, end: int
) -> float:
    """The change in cost if a and b swapped in every period from `start` up to `end`."""
    change = 0.0
    if tables.charges_moves:
        starting, _, _ = boundary_change(tables, extras, draft, start, a, b)
        _, ending, _ = boundary_change(tables, extras, draft, end, a, b)
        change += starting + ending
    for t in range(start, end):
        change += period_change(tables, extras, draft, t, a, b)
        if extras is not None:  # noqa: SIM102
            if t > start and len(extras.move_rates):
                _, _, passing = boundary_change(tables, extras, draft, t, a, b)
                change += passing
    return change


@inlined
def period_change(tables: AnyTables, extras: Extras | None, draft: Draft, t: int, a: int, b: int) -> float:
    """The change in period t's own cost if locations a and b swapped. Infinite where that is forbidden."""
    i, j = draft.department_at[unsigned(t + 1), a], draft.department_at[unsigned(t + 1), b]
    if extras is not None:  # noqa: SIM102
        if len(extras.forbidden) and extras.forbidden[i, b] | extras.forbidden[j, a]:
            return np.inf
    return layout_change(tables, extras, draft, unsigned(t), a, b, i, j)


@inlined
def layout_change(
    tables: AnyTables, extras: Extras | None, draft: Draft, t: int, a: int, b: int, i: int, j: int
) -> float:
    """The change in period t's costs by pair and by place if department i, at a, and j, at b, swapped."""
    change = np.float64(_pair_change(tables, draft, t, a, b, i, j))
    if extras is not None:  # noqa: SIM102
        if len(extras.place_costs):
            costs = extras.place_costs
            change += (costs[t, i, b] - costs[t, i, a]) + (costs[t, j, a] - costs[t, j, b])
    return change


@inlined
def added_moves(i: int, was_here: int, was_there: int) -> int:
    """The moves that department i gains at a boundary, if its location and another swap on one side of it.

    That is 1 if it stayed, since it would have to move, and -1 if it came from the other, since it would
    stay.
    """
    return np.int32(i == was_here) - np.int32(i == was_there)  # type: ignore[return-value]


@inlined
def boundary_change(
    tables: AnyTables, extras: Extras | None, draft: Draft, t: int, a: int, b: int
) -> tuple[float, float, float]:
    """The change in boundary t's move costs if a and b swapped: only after it, only before it, or both."""
    before, after = unsigned(t), unsigned(t + 1)
    was_i, was_j = draft.department_at[before, a], draft.department_at[before, b]
    i, j = draft.department_at[after, a], draft.department_at[after, b]
    moves_i, moves_j = added_moves(i, was_i, was_j), added_moves(j, was_j, was_i)
    flat = tables.move_costs[before, i] * moves_i + tables.move_costs[before, j] * moves_j
    if extras is not None:  # noqa: SIM102
        if len(extras.move_rates) and t < periods_of(draft):
            i_out, i_back = variable_move_cost(extras, t, i, a, b), variable_move_cost(extras, t, i, b, a)
            j_out, j_back = variable_move_cost(extras, t, j, b, a), variable_move_cost(extras, t, j, a, b)
            if i == was_i and j == was_j:  # The usual case: both stay.
                return flat + i_out + j_out, flat + i_back + j_back, 0.0
            arriving = arrival_change(extras, draft, t, i, a, b) + arrival_change(extras, draft, t, j, b, a)
            leaving = _departure_change(extras, draft, t, was_i, a, b)
            leaving += _departure_change(extras, draft, t, was_j, b, a)
            counted_twice = moves_i * (i_out + i_back) + moves_j * (j_out + j_back)
            return flat + arriving, flat + leaving, arriving + leaving - counted_twice
    return flat, flat, 0.0


@inlined
def arrival_change(extras: Extras, draft: Draft, t: int, i: int, old: int, new: int) -> float:
    """The change in the variable cost of department i's move into period t, if it ended somewhere new."""
    origin = draft.location_of[unsigned(t), i]
    return variable_move_cost(extras, t, i, origin, new) - variable_move_cost(extras, t, i, origin, old)


@inlined
def _departure_change(extras: Extras, draft: Draft, t: int, i: int, old: int, new: int) -> float:
    """The same if it began somewhere new."""
    goal = draft.location_of[unsigned(t + 1), i]
    return variable_move_cost(extras, t, i, new, goal) - variable_move_cost(extras, t, i, old, goal)
