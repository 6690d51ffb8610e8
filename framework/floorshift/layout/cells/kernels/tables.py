"""A problem's numbers, arranged for the kernels.

T periods, L locations. Empty locations hold dummy departments with no flow and no move cost, so every layout
is a permutation of L. An axis written T′ has length 1 when all periods are alike. Boundary t leads into
period t.
"""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from floorshift.layout.cells.formula import has_whole_numbers
from floorshift.layout.cells.geometry import separable_shape
from floorshift.layout.cells.problem import Problem
from floorshift.layout.compiled.lanes import padded_zeros
from floorshift.layout.fields import Floats
from floorshift.layout.rules import TOLERANCE

Reals = NDArray[Any]
"""32-bit floats where the problem's numbers keep them exact, and otherwise 64-bit."""
Indices = NDArray[np.uint32]
"""Unsigned, which spares numba a check for negative indices on every use."""


class Tables(NamedTuple):
    """Handling costs and flat move costs: all that the classic problem has.

    The distance to a location is split into two terms, each with a row in the gain table. On a rectilinear
    grid they are its column and its row, so the table has only columns + rows rows. With one-way distances
    they are the even and the odd part. Otherwise the second term is zero.
    """

    flows: Reals
    """1 or 2 × T × L × L: the flows both ways added and, with one-way distances, subtracted."""
    reach: Reals
    """T′ × L × terms: how far each location is from each term."""
    terms_of: Indices
    """L × 2: the two terms of each location."""
    term_bounds: Indices
    """Terms from `term_bounds[c]` up to `term_bounds[c + 1]` go with `flows[c]`."""
    span: Reals
    """T′ × L × L: the distance there and back."""
    move_costs: Floats
    """(T + 1) × L, by boundary. The last boundary leads nowhere and is free."""
    charges_moves: bool
    """Whether any move, of any kind, costs anything."""


class Extras(NamedTuple):
    """Every other cost, and the rules. What a problem lacks is an empty array. With none, this is None."""

    standing: Floats
    """T × L × L: the cost of a department at a location, whatever the others do."""
    move_rates: Floats
    """(T + 1) × L: the move cost per distance."""
    move_table: Floats
    """T × L × L × L: the cost of a department's move from a location to another."""
    distances: Floats
    """T′ × L × L, with a zero diagonal."""
    forbidden: NDArray[np.bool_]
    """L × L: where a department may not stand."""
    first_link: Indices
    """L + 1: a department's spacing rules are the links from `first_link[i]` up to `first_link[i + 1]`."""
    linked: Indices
    link_range: Floats
    """Links × 2: the least and the most distance."""
    ceilings: Floats
    """T: the most that moves may cost in each period or, with carry-over, by its end."""
    carry_over: bool
    farthest: float
    dearest_move: float
    """These two scale how badly a rule is broken."""
    counted: NDArray[np.int8]
    """(T + 1) × L, by boundary: 1 where a change of place counts towards `max_moves`."""
    max_moves: int


def steady(distances: Floats) -> Floats:
    """T′ × L × L: one period's distances if all are alike."""
    return distances[:1] if distances.strides[0] == 0 or (distances == distances[0]).all() else distances


def build_tables(problem: Problem) -> Tables:
    """The problem's `Tables`."""
    periods, count, _ = problem.flows.shape
    distances = off_diagonal(steady(problem.distances))
    size, span = distances.shape[1], distances + distances.transpose(0, 2, 1)
    one_way = bool(
        (span != 2 * distances).any() and (problem.flows != problem.flows.transpose(0, 2, 1)).any()
    )
    reach, terms_of, bounds, real = split(problem, distances, one_way)
    flows = padded_zeros((1 + one_way, periods, size, size), real)
    for t, chart in enumerate(problem.flows):
        flows[0, t, :count, :count] = off_diagonal(chart + chart.T)
        if one_way:
            flows[1, t, :count, :count] = chart - chart.T
    return Tables(
        flows,
        reach.astype(real, order="C"),
        terms_of,
        bounds,
        span.astype(real, order="C"),
        by_boundary(problem, problem.move_costs),
        bool(by_boundary(problem, dearest_moves(problem)).any()),
    )


def split(problem: Problem, distances: Floats, one_way: bool) -> tuple[Floats, Indices, Indices, type]:
    """The `reach`, `terms_of` and `term_bounds` of `Tables`, and the float to keep gains in."""
    size, span = distances.shape[1], distances + distances.transpose(0, 2, 1)
    own = np.arange(size)
    if one_way:
        reach = np.concatenate([span / 2, distances - span / 2], axis=2)
        terms_of, bounds = (own, size + own), [0, size, 2 * size]
    elif shape := separable_shape(span):
        rows, columns = shape
        across, down = span[:, own % columns, :columns], span[:, own - own % columns, ::columns]
        reach = np.concatenate([across, down], axis=2) / 2
        terms_of, bounds = (own % columns, columns + own // columns), [0, columns + rows]
    else:
        reach = np.pad(span / 2, [(0, 0), (0, 0), (0, 1)])
        terms_of, bounds = (own, np.full(size, size)), [0, size]
    real = np.float32 if _fits_32_bits(problem, reach, span) else np.float64
    return reach, np.column_stack(terms_of).astype(np.uint32), np.array(bounds, np.uint32), real


def build_extras(problem: Problem) -> Extras | None:
    """The problem's `Extras`, if it has any."""
    count, size = problem.permitted.shape
    distances = off_diagonal(steady(problem.distances))
    rates = by_boundary(problem, problem.move_costs_per_distance)
    standing, spare = _standing(problem), (0, size - count)
    if not (standing.size or rates.any() or problem.move_cost_table is not None or problem.rules):
        return None
    table = np.zeros((0, 0, 0, 0))
    if problem.move_cost_table is not None:
        table = np.pad(problem.move_cost_table, [(0, 0), spare, (0, 0), (0, 0)])
        table[0, :count][problem.current_locations < 0] = 0
    forbidden = np.pad(~problem.permitted, [spare, (0, 0)])
    first_link, linked, link_range = links(problem, size)
    dearest = dearest_moves(problem).max()
    counted = by_boundary(problem, np.ones(problem.move_costs.shape)).astype(np.int8)
    return Extras(
        standing,
        rates if rates.any() or table.size else rates[:0],
        table,
        distances,
        forbidden if forbidden.any() else forbidden[:0],
        first_link,
        linked,
        link_range,
        problem.budgets.ceilings if problem.budgets else np.zeros(0),
        bool(problem.budgets and problem.budgets.carry_over),
        float(distances.max()) or 1.0,
        float(dearest) or 1.0,
        counted[: 0 if problem.max_moves is None else None],
        problem.max_moves or 0,
    )


def links(problem: Any, size: int) -> tuple[Indices, Indices, Floats]:
    """The spacing rules from both ends, as `Extras` holds them, for so many departments and dummies."""
    ranges = [(rule, rule.distance * (1 - TOLERANCE), np.inf) for rule in problem.apart]
    ranges += [(rule, 0.0, rule.distance * (1 + TOLERANCE)) for rule in problem.together]
    rows = sorted(
        (*map(problem.departments.index, rule.departments[::way]), least, most)
        for rule, least, most in ranges
        for way in (1, -1)
    )
    table = np.array(rows, dtype=float).reshape(-1, 4)
    first_link = np.searchsorted(table[:, 0], np.arange(size + 1))
    return first_link.astype(np.uint32), table[:, 1].astype(np.uint32), table[:, 2:].copy()


def dearest_moves(problem: Problem) -> Floats:
    """T × departments: the most that each move can cost."""
    dearest: Floats = problem.move_costs + problem.move_costs_per_distance * steady(problem.distances).max()
    if problem.move_cost_table is not None:
        dearest += problem.move_cost_table.max(axis=(2, 3))
    return dearest


def off_diagonal(matrices: NDArray[Any]) -> Floats:
    """A copy with zeros on each diagonal."""
    return np.ascontiguousarray(np.where(np.eye(matrices.shape[-1], dtype=bool), 0.0, matrices))


def by_boundary(problem: Problem, costs: Floats) -> Floats:
    """(T + 1) × L, from T × departments. A department that has no place today arrives for nothing."""
    padded = np.zeros((len(costs) + 1, len(problem.locations)))
    padded[:-1, : costs.shape[1]] = costs
    padded[0, np.flatnonzero(problem.current_locations < 0)] = 0
    return padded


def _standing(problem: Problem) -> Floats:
    """Placement costs, and each department's flow to itself times its location's distance to itself."""
    inner_flows, inner_distances = (a.diagonal(axis1=1, axis2=2) for a in (problem.flows, problem.distances))
    if problem.placement_costs is None and not (inner_flows.any() and inner_distances.any()):
        return np.zeros((0, 0, 0))
    standing = np.zeros(problem.distances.shape)
    standing[:, : inner_flows.shape[1]] = inner_flows[:, :, None] * inner_distances[:, None, :]
    if problem.placement_costs is not None:
        standing[:, : inner_flows.shape[1]] += problem.placement_costs
    return standing


def _fits_32_bits(problem: Problem, reach: Floats, span: Floats) -> bool:
    """Whether every entry of a gain table, and every step of pricing a swap, is exact in 24 binary digits."""
    traffic = max((np.abs(chart).sum(axis=0) + np.abs(chart).sum(axis=1)).max() for chart in problem.flows)
    unit = 1 if (reach == np.rint(reach)).all() else 0.5
    largest = max(2 * traffic * span.max(), traffic, span.max())
    return largest < 2**24 * unit and has_whole_numbers(problem)
