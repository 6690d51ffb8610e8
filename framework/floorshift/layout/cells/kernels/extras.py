"""The terms beyond pair costs and flat move costs, arranged for the kernels.

The classic problem has none. Its kernels are given None, and are compiled without the code for them. numba
drops such a branch only where `extras is not None` is tested by itself.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from floorshift.layout.cells.kernels.draft import Indices, period_index
from floorshift.layout.cells.terms import SpacingLists, Terms, off_diagonal
from floorshift.layout.compiled.compiling import inlined, unsigned
from floorshift.layout.fields import Floats

FLAT, PER_DISTANCE, PER_TABLE_ENTRY = range(3)
"""The coefficients of the amount that a move adds to a total."""
CEILING, SCALE, JUMP, CARRIED = range(4)
"""What is known of a total. Past its CEILING, its violation is JUMP plus the excess in units of SCALE.
CARRIED is 1 if it takes in the total before it, and otherwise 0."""


class Limits(NamedTuple):
    """Every `Limit` of a problem, with their totals numbered in one sequence."""

    coefficients: Floats
    """Limits × (T + 1) × L × 3, by boundary and department."""
    total_of: Indices
    """Limits × (T + 1) × L: the total to which a move is added."""
    totals: Floats
    """Totals × 4."""
    overall: int
    """The limit that adds flat amounts for all moves into one total, or -1. A scan can allow for that one."""
    has_others: bool
    """Whether there are limits besides that."""
    has_variable_amounts: bool
    """Whether any amount depends on where a move leads."""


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


def build_extras(terms: Terms) -> Extras | None:
    """The `Extras` of these terms, if there are any."""
    count, size = terms.permitted.shape
    dummies = (0, size - count)
    rates = terms.by_boundary(terms.move_costs.per_distance)
    has_variable_moves = rates.any() or terms.move_costs.table is not None
    has_rules = not terms.permitted.all() or len(terms.spacing.partner) or terms.limits
    if terms.place_costs is None and not has_variable_moves and not has_rules:
        return None
    place_costs = np.zeros((0, 0, 0))
    if terms.place_costs is not None:
        place_costs = np.pad(terms.place_costs, [(0, 0), dummies, (0, 0)])
    table = np.zeros((0, 0, 0, 0))
    if terms.move_costs.table is not None:
        table = np.pad(terms.move_costs.table, [(0, 0), dummies, (0, 0), (0, 0)])
        table[0, :count][~terms.has_origin] = 0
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
    )


def _build_limits(terms: Terms) -> Limits:
    periods, count = terms.move_costs.flat.shape
    shape = (len(terms.limits), periods + 1, terms.permitted.shape[1])
    coefficients = np.zeros((*shape, 3))
    total_of = np.zeros(shape, np.uint32)
    totals = np.zeros((0, 4))
    overall = -1
    for k, limit in enumerate(terms.limits):
        amounts = limit.amounts
        coefficients[k, ..., FLAT] = terms.by_boundary(amounts.flat)
        coefficients[k, ..., PER_DISTANCE] = terms.by_boundary(amounts.per_distance)
        coefficients[k, ..., PER_TABLE_ENTRY] = amounts.table is not None
        total_of[k] = len(totals)
        total_of[k, :periods, :count] += limit.total_of.astype(np.uint32)
        own = np.zeros((len(limit.ceilings), 4))
        own[:, CEILING] = limit.ceilings
        own[:, SCALE] = amounts.largest(terms.distances).max() or 1.0
        # A violation must be at least 1, as an excess in a count already is.
        own[:, JUMP] = not limit.is_count
        own[1:, CARRIED] = limit.is_cumulative
        totals = np.vstack([totals, own])
        if len(own) == 1 and not coefficients[k, ..., PER_DISTANCE:].any():
            overall = k
    return Limits(
        coefficients=coefficients,
        total_of=total_of,
        totals=totals,
        overall=overall,
        has_others=len(terms.limits) > (overall >= 0),
        has_variable_amounts=bool(coefficients[..., PER_DISTANCE:].any()),
    )


@inlined
def variable_move_cost(extras: Extras, t: int, i: int, origin: int, destination: int) -> float:
    """What department i's move into period t costs beyond its flat cost."""
    distance = extras.distances[period_index(extras.distances, t), origin, destination]
    cost: float = extras.move_rates[unsigned(t), i] * distance
    if len(extras.move_table):
        cost += extras.move_table[unsigned(t), i, origin, destination]
    return cost
