"""What the kernels are given beside their tables: a plan, and the terms beyond the classic problem's.

The classic problem has only pair costs and flat move costs. Its kernels are given None for `Extras`, and are
compiled without the code for them. numba drops such a branch only where `extras is not None` is tested alone.
"""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from floorshift.layout.cells.terms import Terms, off_diagonal
from floorshift.layout.compiled.compiling import inlined, unsigned
from floorshift.layout.compiled.violations import Limits, SpacingLists, build_limits
from floorshift.layout.fields import Floats

Reals = NDArray[Any]
"""32-bit floats where the problem's numbers keep them exact, and otherwise 64-bit."""
Indices = NDArray[np.uint32]
"""Unsigned, which spares numba a check for negative indices on every use."""


class Draft(NamedTuple):
    """A plan being changed. Period t is row t + 1: row 0 is today, and the last row is never charged for."""

    department_at: Indices
    """(T + 2) × L."""
    location_of: Indices
    """(T + 2) × L."""
    gains: Reals
    """For each period, the gain table: what each department would cost at each location, if the others stayed
    put. It prices a swap in constant time, and only a swap that is made pays for an update. Each kind of
    tables arranges it in its own way."""


@inlined
def periods_of(draft: Draft) -> int:
    """T."""
    return len(draft.gains)


@inlined
def period_index(array: Any, t: int) -> Any:
    """The index of period t on an axis of length T′."""
    return unsigned(t * (len(array) > 1))


class Extras(NamedTuple):
    """A kind of term that a problem lacks is an empty array."""

    place_costs: Floats
    """T × L × L: the cost of a department at a location."""
    forbidden: NDArray[np.bool_]
    """L × L: where a department may not stand."""
    move_rates: Floats
    """(T + 1) × L: the move cost per distance. It is there whenever `move_table` is."""
    move_table: Floats
    """T × L × L × L: the cost of a department's move from a location to another."""
    distances: Floats
    """T′ × L × L, with a zero diagonal."""
    farthest: float
    """The scale of a spacing rule's violation."""
    spacing: SpacingLists
    limits: Limits
    deviations: Floats
    """T × L × L × scenarios: how each one's flows differ from those that are priced. A walk keeps what that
    comes to for each, after the limits' totals, and adds the greatest to the cost."""


def build_extras(terms: Terms, deviations: Floats | None = None) -> Extras | None:
    """The `Extras` of these terms, if there are any. `deviations` is scenarios × T × n × n."""
    count, size = terms.permitted.shape
    dummies = (0, size - count)
    rates = terms.by_boundary(terms.move_costs.per_distance)
    has_variable_moves = rates.any() or terms.move_costs.table is not None
    has_rules = not terms.permitted.all() or len(terms.spacing.partner) or terms.limits
    if terms.place_costs is None and not has_variable_moves and not has_rules and deviations is None:
        return None
    place_costs = np.zeros((0, 0, 0))
    if terms.place_costs is not None:
        place_costs = np.pad(terms.place_costs, [(0, 0), dummies, (0, 0)])
    table = np.zeros((0, 0, 0, 0))
    if terms.move_costs.table is not None:
        table = np.pad(terms.move_costs.table, [(0, 0), dummies, (0, 0), (0, 0)])
        table[0, :count][~terms.has_origin] = 0
    padded_deviations = np.zeros((0, 0, 0, 0))
    if deviations is not None:
        padded_deviations = np.pad(np.moveaxis(deviations, 0, -1), [(0, 0), dummies, dummies, (0, 0)])
    forbidden = np.pad(~terms.permitted, [dummies, (0, 0)])
    distances = off_diagonal(terms.distances)
    return Extras(
        place_costs=np.ascontiguousarray(place_costs),
        forbidden=forbidden if forbidden.any() else forbidden[:0],
        move_rates=rates if has_variable_moves else rates[:0],
        move_table=table,
        distances=distances,
        farthest=float(distances.max()) or 1.0,
        spacing=terms.spacing,
        limits=_build_limits(terms),
        deviations=np.ascontiguousarray(padded_deviations),
    )


def _build_limits(terms: Terms) -> Limits:
    flat, per_distance, table = terms.move_costs
    counted = terms.by_boundary(np.ones(flat.shape)) > 0
    costs = np.dstack(
        [terms.by_boundary(flat), terms.by_boundary(per_distance), counted * (table is not None)]
    )
    largest_move = terms.move_costs.largest(terms.distances).max()
    return build_limits(terms.limits, counted, costs, largest_move, terms.distances.max())


@inlined
def variable_move_cost(extras: Extras, t: int, i: int, origin: int, destination: int) -> float:
    """What department i's move into period t costs beyond its flat cost."""
    distance = extras.distances[period_index(extras.distances, t), origin, destination]
    cost: float = extras.move_rates[unsigned(t), i] * distance
    if len(extras.move_table):
        cost += extras.move_table[unsigned(t), i, origin, destination]
    return cost
