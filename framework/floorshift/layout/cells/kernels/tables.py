"""The plain gain table, for many flows: T × rows × L, with a column for each department.

What a department would cost at a location is the sum of two rows. On a rectilinear grid they are those of the
location's column and row, so the table has only columns + rows rows. Otherwise each location has a row of its
own, and its second is a row of zeros.

The pair costs are held as **components**, each a matrix of flows times one of distances. A pair cost has a
symmetric component and, if it matters which way a flow runs, an antisymmetric one. The symmetric come first.
"""

from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np

from floorshift.layout.cells.geometry import separable_shape
from floorshift.layout.cells.kernels.draft import Draft, Indices, Reals, period_index
from floorshift.layout.cells.terms import PairCost, Terms, off_diagonal
from floorshift.layout.compiled.compiling import inlined, kernel
from floorshift.layout.compiled.lanes import BLOCK, add_to, load_block, padded_zeros
from floorshift.layout.fields import Floats, is_whole

_EXACT_IN_32_BITS = 2**24


class Tables(NamedTuple):
    """Pair costs and flat move costs: all that the classic problem has."""

    flows: Reals
    """Components × T × L × L: the flows both ways, added or subtracted."""
    row_distances: Reals
    """Components × T′ × L × rows: what a unit of flow with a location adds to each row of the gain table."""
    rows_of: Indices
    """L × 2: the two rows of each location."""
    round_trips: Reals
    """Symmetric components × T′ × L × L: the distance there and back."""
    added_components: int | None
    """The symmetric components after the first. None compiles a kernel without the loop over them."""
    move_costs: Floats
    """(T + 1) × L, by boundary."""
    charges_moves: bool
    """Whether any move, of any kind, costs anything."""


def build_tables(terms: Terms) -> Tables:
    """The `Tables` of these terms."""
    periods, count = terms.move_costs.flat.shape
    size = terms.permitted.shape[1]
    components = [(pair, 1) for pair in terms.pair_costs]
    components += [(pair, -1) for pair in terms.pair_costs if pair.is_one_way]
    distances = np.array([_both_ways(pair.distances, sign) / 2 for pair, sign in components])
    row_distances, rows_of = split_into_rows(distances)
    real = exact_float(terms.pair_costs, row_distances)
    flows = padded_zeros((len(components), periods, size, size), real, BLOCK)
    for component, (pair, sign) in enumerate(components):
        for t, chart in enumerate(pair.flows):
            flows[component, t, :count, :count] = _both_ways(chart, sign)
    return Tables(
        flows=flows,
        row_distances=row_distances.astype(real, order="C"),
        rows_of=rows_of,
        round_trips=(2 * distances[: len(terms.pair_costs)]).astype(real, order="C"),
        added_components=len(terms.pair_costs) - 1 or None,
        move_costs=terms.by_boundary(terms.move_costs.flat),
        charges_moves=terms.charges_moves,
    )


def _both_ways(matrices: Floats, sign: int) -> Floats:
    return off_diagonal(matrices + sign * matrices.swapaxes(-1, -2))


def split_into_rows(distances: Floats) -> tuple[Floats, Indices]:
    """The `row_distances` and `rows_of` of `Tables`, from components × T′ × L × L."""
    size = distances.shape[-1]
    own = np.arange(size)
    if shape := separable_shape(distances):
        columns = shape[1]
        across = distances[:, :, own % columns, :columns]
        down = distances[:, :, own - own % columns, ::columns]
        row_distances = np.concatenate([across, down], axis=-1)
        rows_of = own % columns, columns + own // columns
    else:
        row_distances = np.pad(distances, [(0, 0), (0, 0), (0, 0), (0, 1)])
        rows_of = own, np.full(size, size)
    return row_distances, np.column_stack(rows_of).astype(np.uint32)


def exact_float(pair_costs: Sequence[PairCost], row_distances: Floats) -> type:
    """The narrowest float in which every entry of a gain table, and each step of pricing a swap, is exact."""
    largest = 0.0
    for flows, distances in pair_costs:
        if not is_whole(flows, distances):
            return np.float64
        traffic = max((np.abs(chart).sum(axis=0) + np.abs(chart).sum(axis=1)).max() for chart in flows)
        round_trip = 2 * np.abs(distances).max()
        largest += max(2 * traffic * round_trip, traffic, round_trip)
    unit = 1 if is_whole(row_distances) else 0.5
    return np.float32 if largest < _EXACT_IN_32_BITS * unit else np.float64


def float_with_moves(tables: Tables, largest: float = 0) -> np.dtype[Any]:
    """The narrowest float in which a few move costs, and others up to `largest`, can be added to gains."""
    is_exact = max(largest, tables.move_costs.max()) < _EXACT_IN_32_BITS / 4 and is_whole(tables.move_costs)
    return tables.flows.dtype if is_exact else np.dtype(np.float64)


@kernel
def fill_gains(tables: Tables, draft: Draft, t: int) -> None:
    """Work out a period's gain table from nothing."""
    gains, flows = draft.gains, tables.flows
    s = period_index(tables.row_distances[0], t)
    for row in range(gains.shape[1]):
        for i in range(gains.shape[2]):
            gains[t, row, i] = 0
    for component in range(len(flows)):
        for block in range(0, gains.shape[2], BLOCK):
            for i in range(flows.shape[2]):
                a = draft.location_of[t + 1, i]
                flow = load_block(flows, (component, t, i, block))
                for row in range(gains.shape[1]):
                    add_to(gains, (t, row, block), tables.row_distances[component, s, a, row] * flow)


@inlined
def pair_change(tables: Tables, draft: Draft, t: int, a: int, b: int, i: int, j: int) -> Any:
    """The change in period t's pair costs if department i, at a, and department j, at b, swapped."""
    gains = draft.gains
    a1, a2 = tables.rows_of[a, 0], tables.rows_of[a, 1]
    b1, b2 = tables.rows_of[b, 0], tables.rows_of[b, 1]
    for_i = (gains[t, b1, i] - gains[t, a1, i]) + (gains[t, b2, i] - gains[t, a2, i])
    for_j = (gains[t, a1, j] - gains[t, b1, j]) + (gains[t, a2, j] - gains[t, b2, j])
    # Each took the other to stay put, and so to end up at no distance.
    s = period_index(tables.round_trips[0], t)
    between = tables.flows[0, t, i, j] * tables.round_trips[0, s, a, b]
    return for_i + for_j + _plus_added(between, tables, tables.added_components, t, a, b, i, j)


@inlined
def _plus_added(
    between: Any, tables: Tables, count: int | None, t: int, a: int, b: int, i: int, j: int
) -> Any:
    if count is not None:
        s = period_index(tables.round_trips[0], t)
        for component in range(1, count + 1):
            between += tables.flows[component, t, i, j] * tables.round_trips[component, s, a, b]
    return between


@inlined
def update(tables: Tables, draft: Draft, t: int, a: int, b: int, i: int, j: int) -> None:
    """Bring the gain table up to date after that swap."""
    flows, distances = tables.flows, tables.row_distances
    s = period_index(distances[0], t)
    for component in range(len(flows)):
        for block in range(0, flows.shape[3], BLOCK):
            flow = load_block(flows, (component, t, i, block)) - load_block(flows, (component, t, j, block))
            for row in range(distances.shape[3]):
                shift = distances[component, s, b, row] - distances[component, s, a, row]
                add_to(draft.gains, (t, row, block), shift * flow)
