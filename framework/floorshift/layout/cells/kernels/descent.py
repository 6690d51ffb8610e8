"""Steepest descent by pairwise exchange in one period: the heart of CRAFT and of Urban's heuristic."""

from floorshift.layout.cells.kernels.changes import Draft, boundary_change, period_change, swap
from floorshift.layout.cells.kernels.tables import Extras, Tables
from floorshift.layout.cells.kernels.violations import spacing_change
from floorshift.layout.compiled.compiling import kernel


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
        best, best_a, best_b = -noise, 0, 0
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
