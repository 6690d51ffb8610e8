"""What every swap in one period would change, kept up to date from swap to swap, after Taillard (1991).

A swap alters most of the others by a product of two differences. Only those that it touches by a location, a
move or a spacing rule are priced afresh.
"""

import numpy as np

from floorshift.layout.cells.kernels.changes import Draft, boundary_change, period_change, swap
from floorshift.layout.cells.kernels.sparse import slab
from floorshift.layout.cells.kernels.tables import Extras, Tables
from floorshift.layout.cells.kernels.violations import spacing_change
from floorshift.layout.compiled.compiling import inlined, kernel, signed, unsigned
from floorshift.layout.compiled.lanes import LANES, add_to, load, padded_zeros
from floorshift.layout.fields import Floats


def swap_table(tables: Tables, extras: Extras | None, draft: Draft, penalty: float) -> Floats:
    """At `[t, a, b]`, for b below a: the change in cost if locations a and b swapped in period t alone.

    It counts the moves, and `penalty` times the spacing rules' breach. The other entries are scratch.
    """
    size = draft.location_of.shape[1]
    changes = padded_zeros((len(draft.gains), size + 2, size), np.float64)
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
    reach = signed(tables.charges_moves)
    for here in (a, b):
        i = draft.department_at[t + 1, here]
        for near in range(max(t - reach, 0), min(t + reach + 1, len(changes))):
            _price(tables, extras, draft, penalty, changes, near, here, size)
            if extras is not None:  # noqa: SIM102 (numba prunes the branch only if the test stands alone)
                if len(extras.move_rates) and location_of[near + 1, i] != here:
                    _price(
                        tables, extras, draft, penalty, changes, near, signed(location_of[near + 1, i]), size
                    )
        if extras is not None:
            for other in extras.linked[extras.first_link[i] : extras.first_link[i + 1]]:
                _price(tables, extras, draft, penalty, changes, t, signed(location_of[t + 1, other]), size)


@inlined
def _shift(tables: Tables, draft: Draft, changes: Floats, t: int, a: int, b: int) -> None:
    """Alter all of a period's swaps by what that of a and b, about to be made, does to their handling."""
    department_at, reach, s = draft.department_at[unsigned(t + 1)], tables.reach, slab(tables.reach, t)
    size, parts = len(department_at), len(tables.flows)
    pulls, shifts = unsigned(size), unsigned(size + 1)
    for part in range(parts):
        of_i, of_j = tables.flows[part, t, department_at[a]], tables.flows[part, t, department_at[b]]
        for k in range(size):
            changes[t, pulls, k] = np.float64(of_i[department_at[k]]) - of_j[department_at[k]]
            # With one-way distances each part has a term of its own.
            one, other = tables.terms_of[k, part], tables.terms_of[k, 1]
            changes[t, shifts, k] = np.float64(reach[s, b, one]) - reach[s, a, one]
            if parts == 1:
                changes[t, shifts, k] += np.float64(reach[s, b, other]) - reach[s, a, other]
        for k in range(size):
            pull, shift = changes[t, pulls, k], changes[t, shifts, k]
            for block in range(0, k, LANES):
                change = (pull - load(changes, (t, pulls, block))) * (
                    load(changes, (t, shifts, block)) - shift
                )
                add_to(changes, (t, k, block), change)


@kernel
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
    for b in range(end):
        high, low = unsigned(max(a, b)), unsigned(min(a, b))
        change = period_change(tables, extras, draft, t, high, low)
        if tables.charges_moves:
            change += boundary_change(tables, extras, draft, t, high, low)[0]
            change += boundary_change(tables, extras, draft, t + 1, high, low)[1]
        changes[unsigned(t), high, low] = change + penalty * spacing_change(extras, draft, t, high, low)
