"""A plan whose swaps are priced in constant time.

The gain table holds what each department would cost at each location, the others staying put. A swap is
priced by eight look-ups, and only a swap that is made pays for an update.
"""

from typing import Any, NamedTuple

import numpy as np

from floorshift.layout.cells.kernels import pulls, simd_tables, sparse
from floorshift.layout.cells.kernels.pulls import Pulls
from floorshift.layout.cells.kernels.simd_tables import Boards
from floorshift.layout.cells.kernels.sparse import Ties, slab
from floorshift.layout.cells.kernels.tables import Extras, Indices, Reals, Tables
from floorshift.layout.compiled.compiling import either, inlined, kernel, unsigned
from floorshift.layout.compiled.lanes import LANES, add_to, load

AnyTables = Tables | Boards | Pulls | Ties
"""A kernel that takes any of these is compiled for the one that it is given."""


class Draft(NamedTuple):
    """A plan being changed. Period t is row t + 1: row 0 is today, and the last row is never charged for."""

    department_at: Indices
    """(T + 2) × L."""
    location_of: Indices
    """(T + 2) × L."""
    gains: Reals
    """T × terms × L. With `Boards` it is those, with `Pulls` T × L × terms, and with `Ties` empty."""


@kernel
def fill_gains(tables: Tables, draft: Draft, t: int) -> None:
    """Work out a period's gain table from nothing."""
    gains, flows, s = draft.gains, tables.flows, slab(tables.reach, t)
    for term in range(gains.shape[1]):
        for i in range(gains.shape[2]):
            gains[t, term, i] = 0
    for part in range(len(flows)):
        for block in range(0, gains.shape[2], LANES):
            for i in range(flows.shape[2]):
                location, pull = draft.location_of[t + 1, i], load(flows, (part, t, i, block))
                for term in range(tables.term_bounds[part], tables.term_bounds[part + 1]):
                    add_to(gains, (t, term, block), tables.reach[s, location, unsigned(term)] * pull)


@inlined
def swap(tables: AnyTables, draft: Draft, t: int, a: int, b: int) -> None:
    """Swap the departments at locations a and b in period t."""
    row = unsigned(t + 1)
    i, j = draft.department_at[row, a], draft.department_at[row, b]
    draft.department_at[row, a], draft.department_at[row, b] = j, i
    draft.location_of[row, i], draft.location_of[row, j] = b, a
    _update(tables, draft, t, a, b, i, j)


@inlined
def _update_gains(tables: Tables, draft: Draft, t: int, a: int, b: int, i: int, j: int) -> None:
    flows, reach, s = tables.flows, tables.reach, slab(tables.reach, t)
    for part in range(len(flows)):
        first, last = tables.term_bounds[part], tables.term_bounds[part + 1]
        for block in range(0, flows.shape[3], LANES):
            pull = load(flows, (part, t, i, block)) - load(flows, (part, t, j, block))
            for term in range(first, last):
                shift = reach[s, b, unsigned(term)] - reach[s, a, unsigned(term)]
                add_to(draft.gains, (t, term, block), shift * pull)


@inlined
def _update_nothing(tables: Ties, draft: Draft, t: int, a: int, b: int, i: int, j: int) -> None:
    pass


@inlined
def _looked_up(tables: Tables, draft: Draft, t: int, a: int, b: int, i: int, j: int) -> Any:
    """The change in period t's handling cost if department i, at a, and department j, at b, swapped."""
    gains = draft.gains
    a1, a2, b1, b2 = (
        tables.terms_of[a, 0],
        tables.terms_of[a, 1],
        tables.terms_of[b, 0],
        tables.terms_of[b, 1],
    )
    for_i = (gains[t, b1, i] - gains[t, a1, i]) + (gains[t, b2, i] - gains[t, a2, i])
    for_j = (gains[t, a1, j] - gains[t, b1, j]) + (gains[t, a2, j] - gains[t, b2, j])
    # Each took the other to stay put, and so to end up at no distance.
    return for_i + for_j + tables.flows[0, t, i, j] * tables.span[slab(tables.span, t), a, b]


_update = either(
    {Tables: _update_gains, Boards: simd_tables.update, Pulls: pulls.update, Ties: _update_nothing}
)
handling_change = either(
    {
        Tables: _looked_up,
        Boards: simd_tables.handling_change,
        Pulls: pulls.handling_change,
        Ties: sparse.handling_change,
    }
)


@inlined
def period_change(tables: AnyTables, extras: Extras | None, draft: Draft, t: int, a: int, b: int) -> float:
    """The change in period t's own cost if locations a and b swapped. Infinite where that is forbidden."""
    row = unsigned(t + 1)
    i, j = draft.department_at[row, a], draft.department_at[row, b]
    change = np.float64(handling_change(tables, draft, unsigned(t), a, b, i, j))
    if extras is not None:
        standing, forbidden, p = extras.standing, extras.forbidden, unsigned(t)
        if len(standing):
            change += standing[p, i, b] - standing[p, i, a] + standing[p, j, a] - standing[p, j, b]
        if len(forbidden) and forbidden[i, b] | forbidden[j, a]:
            return np.inf
    return change


@inlined
def boundary_change(
    tables: AnyTables, extras: Extras | None, draft: Draft, t: int, a: int, b: int
) -> tuple[float, float, float]:
    """The change in boundary t's move costs if a and b swapped: only after it, only before it, or both."""
    before, after = unsigned(t), unsigned(t + 1)
    was_i, was_j = draft.department_at[before, a], draft.department_at[before, b]
    i, j = draft.department_at[after, a], draft.department_at[after, b]
    # One that stays would have to move, and one that crosses between a and b would stay.
    stays_i, stays_j = (
        np.int32(i == was_i) - np.int32(i == was_j),
        np.int32(j == was_j) - np.int32(j == was_i),
    )
    flat = tables.move_costs[before, i] * stays_i + tables.move_costs[before, j] * stays_j
    if extras is not None:  # noqa: SIM102 (numba prunes the branch only if the test stands alone)
        if len(extras.move_rates) and t < len(draft.gains):
            if i == was_i and j == was_j:  # Most do stay, and then most of the fares below are nothing.
                arriving = fare(extras, t, i, a, b) + fare(extras, t, j, b, a)
                return flat + arriving, flat + fare(extras, t, i, b, a) + fare(extras, t, j, a, b), 0.0
            origin_i, origin_j = draft.location_of[before, i], draft.location_of[before, j]
            next_i, next_j = draft.location_of[after, was_i], draft.location_of[after, was_j]
            arriving = fare(extras, t, i, origin_i, b) - fare(extras, t, i, origin_i, a)
            arriving += fare(extras, t, j, origin_j, a) - fare(extras, t, j, origin_j, b)
            leaving = fare(extras, t, was_i, b, next_i) - fare(extras, t, was_i, a, next_i)
            leaving += fare(extras, t, was_j, a, next_j) - fare(extras, t, was_j, b, next_j)
            counted_twice = stays_i * (fare(extras, t, i, a, b) + fare(extras, t, i, b, a))
            counted_twice += stays_j * (fare(extras, t, j, a, b) + fare(extras, t, j, b, a))
            return flat + arriving, flat + leaving, arriving + leaving - counted_twice
    return flat, flat, 0.0


@inlined
def fare(extras: Extras, t: int, i: int, origin: int, destination: int) -> float:
    """What department i's move into period t costs beyond its flat cost."""
    p = unsigned(t)
    cost: float = extras.move_rates[p, i] * extras.distances[slab(extras.distances, t), origin, destination]
    if len(extras.move_table):
        cost += extras.move_table[p, i, origin, destination]
    return cost
