"""The gain table arranged by location, so that one location's swaps with many others are priced at once.

A period's table has a column for each location, which holds all that is known of the department there. So a
swap is priced from numbers that lie side by side, and one that is made exchanges two columns.

| Rows | What a column holds |
|---|---|
| `PAIR_COST`, `PLACE_COST` | the department's costs where it is |
| `MOVE_COST`, `MOVE_RATE` | the flat cost of its move into this period, and the cost per distance |
| `MOVE_AMOUNT` | what that move adds to the overall limit |
| from `GAINS` on | its gains, as in `Tables` |
| one for each component and department | their flows |
| one for each location, if there are place costs | its place cost there |
"""

from typing import Any, NamedTuple

import numpy as np

from floorshift.layout.cells.kernels.draft import Draft, Extras, Indices, Reals, period_index
from floorshift.layout.cells.kernels.tables import Tables, float_with_moves
from floorshift.layout.compiled.compiling import inlined, kernel, signed, unsigned
from floorshift.layout.compiled.lanes import WIDE, add_to, load_wide, padded, padded_zeros
from floorshift.layout.compiled.violations import FLAT
from floorshift.layout.fields import Floats

PAIR_COST, PLACE_COST, MOVE_COST, MOVE_RATE, MOVE_AMOUNT, GAINS = range(6)
_MOST_FLOW_BYTES_PER_COLUMN = 600
"""With more in one component, exchanging two columns takes all the time that is saved."""
_MOST_FLOW_BYTES = 20_000_000
"""Each walk has a copy of the flows in its table."""
_MOST_PENALTY_IN_32_BITS = 2.0**24


class SimdTables(NamedTuple):
    """What the gain tables of a problem's plans share. W is L, rounded up to whole blocks of `WIDE`."""

    flows: Reals
    row_distances: Reals
    rows_of: Indices
    """These three are those of `Tables`."""
    round_trips: Reals
    """Symmetric components × T′ × L × W: the distance there and back."""
    distances: Reals
    """Components × T′ × L × W."""
    block_rows: Indices
    """Blocks × most: the rows of gains that a block's locations have."""
    block_masks: Reals
    """Blocks × most × `WIDE`: 1 at the locations that have that row."""
    first_rows: Reals
    """T × `GAINS` × L: by department, what the rows above the gains hold."""
    place_costs: Reals
    """T′ × L × W, or empty. They are rounded, so they only sift the swaps that are then priced exactly."""
    most_penalty: float
    """A higher penalty on moves would drown all other costs in rounding."""
    move_costs: Floats
    charges_moves: bool


def build_simd_tables(tables: Tables, extras: Extras | None, today: Indices) -> SimdTables | None:
    """The problem's `SimdTables`, unless they would be large, or moves are priced by a table.

    Nor do they pay for one period, where a swap is priced quickly anyway.
    """
    periods, size = tables.flows.shape[1:3]
    if periods == 1 or not _is_small(tables, tables.flows.dtype) or (extras and extras.move_table.size):
        return None
    first_rows = np.zeros((periods, GAINS, size))
    first_rows[:, MOVE_COST] = tables.move_costs[:-1]
    place_costs = np.zeros((0, size, size))
    if extras:
        place_costs = _place_costs(extras, today, periods)
        if len(extras.move_rates):
            first_rows[1:, MOVE_RATE] = extras.move_rates[1:-1]
        if extras.limits.overall_index >= 0:
            first_rows[:, MOVE_AMOUNT] = extras.limits.coefficients[extras.limits.overall_index, :-1, :, FLAT]
    largest = max(np.abs(first_rows).max(), place_costs[np.isfinite(place_costs)].max(initial=0))
    real = float_with_moves(tables, largest)
    if not _is_small(tables, real):
        return None
    block_rows, block_masks = _blocks(tables.rows_of, real)
    return SimdTables(
        flows=tables.flows.astype(real, copy=False),
        row_distances=tables.row_distances.astype(real, copy=False),
        rows_of=tables.rows_of,
        round_trips=padded(tables.round_trips, real, WIDE),
        distances=padded(tables.row_distances[..., tables.rows_of].sum(axis=-1), real, WIDE),
        block_rows=block_rows,
        block_masks=block_masks,
        first_rows=first_rows.astype(real),
        place_costs=padded(place_costs, real, WIDE),
        most_penalty=_MOST_PENALTY_IN_32_BITS if real == np.float32 else np.inf,
        move_costs=tables.move_costs,
        charges_moves=tables.charges_moves,
    )


def _is_small(tables: Tables, real: np.dtype[Any]) -> bool:
    column_bytes = len(tables.rows_of) * real.itemsize
    return (
        column_bytes <= _MOST_FLOW_BYTES_PER_COLUMN and tables.flows.size * real.itemsize <= _MOST_FLOW_BYTES
    )


def _place_costs(extras: Extras, today: Indices, periods: int) -> Floats:
    """The distance from today's place is paid for too. A forbidden place costs infinitely much."""
    size = len(today)
    costs = extras.place_costs.copy() if len(extras.place_costs) else np.zeros((1, size, size))
    if extras.move_rates[:1].any():
        costs = costs + np.zeros((periods, 1, 1))
        costs[0] += extras.move_rates[0, :, None] * extras.distances[0, np.argsort(today)]
    costs -= costs.min(axis=2, keepdims=True)
    if len(extras.forbidden):
        costs[:, extras.forbidden] = np.inf
    return costs if costs.any() else costs[:0]


def _blocks(rows_of: Indices, real: np.dtype[Any]) -> tuple[Indices, Reals]:
    blocks = np.split(rows_of, range(WIDE, len(rows_of), WIDE))
    most = max(len(np.unique(block)) for block in blocks)
    block_rows = np.full((len(blocks), most), GAINS, np.uint32)
    block_masks = padded_zeros((len(blocks), most, WIDE), real)
    for number, block in enumerate(blocks):
        rows = np.unique(block)
        block_rows[number, : len(rows)] += rows
        block_masks[number, : len(rows), : len(block)] = (block == rows[:, None, None]).any(axis=2)
    return block_rows, block_masks


def gains_of(tables: SimdTables, department_at: Indices, location_of: Indices) -> Reals:
    """T × rows × W: the gain table of a plan, which is given as in a `Draft`."""
    components, periods, size = tables.flows.shape[:3]
    rows = GAINS + tables.row_distances.shape[3] + size * (components + bool(len(tables.place_costs)))
    gains = padded_zeros((periods, rows, size), tables.flows.dtype, WIDE)
    _fill(tables, department_at, location_of, gains)
    return gains


@kernel
def _fill(tables: SimdTables, department_at: Indices, location_of: Indices, gains: Reals) -> None:
    size = len(tables.rows_of)
    for t in range(len(gains)):
        s = period_index(tables.row_distances[0], t)
        for a in range(size):
            i = department_at[t + 1, a]
            for row in range(GAINS):
                gains[t, row, a] = tables.first_rows[t, row, i]
            for component in range(len(tables.flows)):
                for j in range(size):
                    gains[t, flow_row(tables, component, j), a] = tables.flows[component, t, j, i]
            for b in range(size if len(tables.place_costs) else 0):
                gains[t, place_row(tables, b), a] = tables.place_costs[
                    period_index(tables.place_costs, t), i, b
                ]
        for component in range(len(tables.flows)):
            for block in range(0, size, WIDE):
                for j in range(size):
                    flow = load_wide(gains, (t, flow_row(tables, component, j), block))
                    for row in range(tables.row_distances.shape[3]):
                        distance = tables.row_distances[component, s, location_of[t + 1, j], row]
                        add_to(gains, (t, GAINS + row, block), distance * flow)
        for a in range(size):
            _set_own_costs(tables, gains, unsigned(t), unsigned(a))


@inlined
def flow_row(tables: SimdTables, component: int, i: int) -> int:
    """The row of a department's flows."""
    return unsigned(GAINS + tables.row_distances.shape[3] + component * len(tables.rows_of) + signed(i))


@inlined
def place_row(tables: SimdTables, a: int) -> int:
    """The row of the place costs at a location."""
    return flow_row(tables, len(tables.flows), a)


@inlined
def _cost_at(tables: SimdTables, gains: Reals, t: int, a: int, b: int) -> Any:
    """The pair costs of the department at a, if it were at b."""
    rows_of = tables.rows_of
    return gains[t, unsigned(GAINS + rows_of[b, 0]), a] + gains[t, unsigned(GAINS + rows_of[b, 1]), a]


@inlined
def _set_own_costs(tables: SimdTables, gains: Reals, t: int, a: int) -> None:
    gains[t, PAIR_COST, a] = _cost_at(tables, gains, t, a, a)
    if len(tables.place_costs):
        gains[t, PLACE_COST, a] = gains[t, place_row(tables, a), a]


@inlined
def pair_change(tables: SimdTables, draft: Draft, t: int, a: int, b: int, i: int, j: int) -> Any:
    """The change in period t's pair costs if department i, at a, and department j, at b, swapped."""
    gains = draft.gains
    for_i = _cost_at(tables, gains, t, a, b) - gains[t, PAIR_COST, a]
    for_j = _cost_at(tables, gains, t, b, a) - gains[t, PAIR_COST, b]
    # Each took the other to stay put, and so to end up at no distance.
    s = period_index(tables.round_trips[0], t)
    between = gains[t, flow_row(tables, 0, i), b] * tables.round_trips[0, s, a, b]
    for component in range(1, len(tables.round_trips)):
        between += gains[t, flow_row(tables, component, i), b] * tables.round_trips[component, s, a, b]
    return for_i + for_j + between


@inlined
def update(tables: SimdTables, draft: Draft, t: int, a: int, b: int, i: int, j: int) -> None:
    """Bring the gain table up to date after that swap."""
    gains, row_distances = draft.gains, tables.row_distances
    s = period_index(row_distances[0], t)
    for component in range(len(tables.flows)):
        of_i, of_j = flow_row(tables, component, i), flow_row(tables, component, j)
        for block in range(0, gains.shape[2], WIDE):
            flow = load_wide(gains, (t, of_i, block)) - load_wide(gains, (t, of_j, block))
            from_a = load_wide(tables.distances, (component, s, a, block))
            from_b = load_wide(tables.distances, (component, s, b, block))
            add_to(gains, (t, PAIR_COST, block), (from_b - from_a) * flow)
            for row in range(row_distances.shape[3]):
                shift = row_distances[component, s, b, row] - row_distances[component, s, a, row]
                add_to(gains, (t, GAINS + row, block), shift * flow)
    for row in range(unsigned(MOVE_COST), unsigned(gains.shape[1])):
        gains[t, row, a], gains[t, row, b] = gains[t, row, b], gains[t, row, a]
    _set_own_costs(tables, gains, t, a)
    _set_own_costs(tables, gains, t, b)
