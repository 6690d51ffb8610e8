"""For searches that make the best swap of all: steepest descent, and the table of swaps for tabu search.

Descent is the heart of CRAFT and of Urban's heuristic. The table is kept up to date from swap to swap, after
Taillard (1991). A swap alters most of the others by a product of two differences. Only those that it touches
by a location, a move or a spacing rule are priced afresh.
"""

import numpy as np

from floorshift.layout.cells.kernels.changes import boundary_change, period_change, swap
from floorshift.layout.cells.kernels.draft import Draft, Extras, period_index, periods_of
from floorshift.layout.cells.kernels.tables import Tables, float_with_moves
from floorshift.layout.cells.kernels.violations import spacing_change
from floorshift.layout.compiled.compiling import inlined, kernel, signed, unsigned
from floorshift.layout.compiled.lanes import BLOCK, add_to, load_block, padded_zeros
from floorshift.layout.fields import Floats


@kernel
def descend(
    tables: Tables,
    extras: Extras | None,
    draft: Draft,
    t: int,
    arrivals: bool,
    penalty: float,
    noise: float,
    most: int,
) -> int:
    """Make the best swap until none saves more than `noise`, at most `most` times. Returns how many.

    With `arrivals`, the cost of moving in from the period before counts too. The gain table must be filled.
    """
    size = draft.department_at.shape[1]
    for made in range(most):
        best = -noise
        best_a = best_b = 0
        for a in range(size):
            for b in range(a):
                change = period_change(tables, extras, draft, t, a, b)
                if arrivals:
                    change += boundary_change(tables, extras, draft, t, a, b)[0]
                change += penalty * spacing_change(extras, draft, t, a, b)
                if change < best:
                    best, best_a, best_b = change, a, b
        if best_a == best_b:
            return made
        swap(tables, draft, t, best_a, best_b)
    return most


def swap_table(tables: Tables, extras: Extras | None, draft: Draft, penalty: float) -> Floats:
    """At `[t, a, b]`, for b below a: the change in cost if locations a and b swapped in period t alone.

    It counts the moves, and `penalty` times the spacing rules' violation. The rest of each row is infinite.
    """
    size = draft.location_of.shape[1]
    real = np.float64 if extras else float_with_moves(tables)
    changes = padded_zeros((periods_of(draft), size + 2, size), real, BLOCK)
    changes[:, :size] = np.inf
    _fill(tables, extras, draft, penalty, changes)
    return changes


@kernel
def _fill(tables: Tables, extras: Extras | None, draft: Draft, penalty: float, changes: Floats) -> None:
    for t in range(len(changes)):
        for a in range(draft.location_of.shape[1]):
            _price(tables, extras, draft, penalty, changes, t, a, a)


@inlined
def swap_in_table(
    tables: Tables,
    extras: Extras | None,
    draft: Draft,
    penalty: float,
    changes: Floats,
    t: int,
    a: int,
    b: int,
) -> None:
    """`swap`, which also keeps a `swap_table` true."""
    location_of, size = draft.location_of, draft.location_of.shape[1]
    _shift(tables, draft, changes, unsigned(t), a, b)
    swap(tables, draft, t, a, b)
    # The moves into this period and out of it have changed, and so have the swaps in the periods beside it.
    beside = signed(tables.charges_moves)
    for here in (a, b):
        i = draft.department_at[t + 1, here]
        for near in range(max(t - beside, 0), min(t + beside + 1, len(changes))):
            _price(tables, extras, draft, penalty, changes, near, here, size)
            if extras is not None:
                there = signed(location_of[near + 1, i])
                if len(extras.move_rates) and there != here:
                    _price(tables, extras, draft, penalty, changes, near, there, size)
        if extras is not None:
            spacing = extras.spacing
            for j in spacing.partner[spacing.first[i] : spacing.first[i + 1]]:
                _price(tables, extras, draft, penalty, changes, t, signed(location_of[t + 1, j]), size)


@inlined
def _shift(tables: Tables, draft: Draft, changes: Floats, t: int, a: int, b: int) -> None:
    """Alter all of a period's swaps by what that of a and b, about to be made, does to their pair costs."""
    department_at = draft.department_at[unsigned(t + 1)]
    size = len(department_at)
    s = period_index(tables.row_distances[0], t)
    # The two rows after the last location's are scratch.
    flows, shifts = unsigned(size), unsigned(size + 1)
    for component in range(len(tables.flows)):
        of_i = tables.flows[component, t, department_at[a]]
        of_j = tables.flows[component, t, department_at[b]]
        from_a, from_b = tables.row_distances[component, s, a], tables.row_distances[component, s, b]
        for k in range(size):
            changes[t, flows, k] = of_i[department_at[k]] - of_j[department_at[k]]
            one, other = tables.rows_of[k, 0], tables.rows_of[k, 1]
            changes[t, shifts, k] = (from_b[one] - from_a[one]) + (from_b[other] - from_a[other])
        for block in range(0, size, BLOCK):
            their_flows = load_block(changes, (t, flows, block))
            their_shifts = load_block(changes, (t, shifts, block))
            for k in range(unsigned(block + 1), unsigned(size)):
                flow, shift = changes[t, flows, k], changes[t, shifts, k]
                add_to(changes, (t, k, block), (flow - their_flows) * (their_shifts - shift))


@inlined
def _price(
    tables: Tables,
    extras: Extras | None,
    draft: Draft,
    penalty: float,
    changes: Floats,
    t: int,
    a: int,
    end: int,
) -> None:
    """Price afresh the swaps of a with the locations below `end`."""
    t, a = unsigned(t), unsigned(a)
    for b in range(unsigned(end)):
        change = period_change(tables, extras, draft, t, a, b)
        if tables.charges_moves:
            change += boundary_change(tables, extras, draft, t, a, b)[0]
            change += boundary_change(tables, extras, draft, signed(t) + 1, a, b)[1]
        if extras is not None:
            change += penalty * spacing_change(extras, draft, t, a, b)
        changes[t, max(a, b), min(a, b)] = change
    changes[t, a, a] = np.inf
