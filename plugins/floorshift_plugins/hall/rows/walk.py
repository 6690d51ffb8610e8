"""Anneal the order of machines that stand in rows, each close behind the one before.

All rows share one order, from their starts to their ends. A step swaps two machines, or takes one out and
inserts it elsewhere. Mostly those after it are then dealt out afresh, each to the shorter of two rows that
face each other. That keeps the two level, which no change to one row alone could do.
"""

from typing import Any, NamedTuple

import numpy as np

from floorshift.layout import Floats, Ints
from floorshift.layout.kernels import (
    BLOCK,
    COST,
    NOW,
    TRIED,
    VARIATES,
    VIOLATION,
    PenaltyControl,
    State,
    annealer,
    draw,
    draw_threshold,
    geometric,
    inlined,
    is_taken,
    lane_sum,
    load_block,
    magnitude,
    metropolis,
    new_ledger,
    new_state,
    new_stream,
    padded_zeros,
    pick,
    signed,
    unsigned,
    violation,
)
from floorshift_plugins.hall.rows.lines import TURNS, Rows
from floorshift_plugins.hall.sketches import Sketch, Table

ROW, POSE, START = range(3)
"""The rows of a plan: each machine's row, its pose there, and how far along it stands."""
IN_X, IN_Y, OUT_X, OUT_Y = range(4)
"""The rows of the table in which a trial is priced."""
SWAP, INSERT, TURN, SHIFT = range(4)
_KINDS = np.repeat([SWAP, INSERT, TURN, SHIFT], [15, 15, 1, 1])
_TO_THE_END, _BETWEEN, _NONE = range(3)
_DEALS = np.repeat([_TO_THE_END, _BETWEEN, _NONE], [6, 1, 1])
"""Which machines are dealt out afresh, each choice as often as it is to be drawn."""
_NEARBY = 2.5
"""Three steps in four are between machines at most so many places apart, for each row."""

_HOT, _COLD = 0.1, 0.003
"""Temperatures, in units of a typical machine's flows times its length."""
_UNPRICED = 1e9
"""The violation of a plan before its first step. That is then sure to be taken, and so prices it."""
_SWEEPS = 1000
_STRIDE_WORK = 10_000_000


class _Order(NamedTuple):
    """Each of the first three is as it is `NOW`, and as `TRIED`."""

    orders: Ints
    plans: Floats
    leads: Floats
    """For each row, the gap before its first machine."""
    ends: Floats
    """2 × rows: how far each is filled, and the clearance of its last machine."""
    table: Table


class RowSketch(Sketch):
    """A random order in a floor's rows."""

    def __init__(self, rows: Rows, rng: np.random.Generator) -> None:
        count, lengths = len(rows.poses), rows.poses["length"][..., 0]
        self._rows = rows
        self._length = float(lengths[rows.movers].min(axis=1).mean())
        self._scale = (2 * float(np.abs(rows.flows).sum()) / count or 1) * self._length
        self.steps = _SWEEPS * len(rows.movers) ** 2
        self.stride = _STRIDE_WORK // (count + 20) ** 2
        plans = np.zeros((2, 3, count))
        plans[:, ROW] = (rng.random(lengths.shape) * np.isfinite(lengths) * rows.rows["length"]).argmax(
            axis=1
        )
        self._order = _Order(
            np.tile(rng.permutation(rows.movers), (2, 1)),
            plans,
            np.zeros((2, len(rows.rows))),
            np.zeros((2, len(rows.rows))),
            padded_zeros((OUT_Y + 1, count), np.float32, BLOCK),
        )
        ledger, control = new_ledger(0, _UNPRICED), PenaltyControl(least_per_degree=1)
        self._state = new_state(ledger, plans[NOW], plans[NOW].copy(), np.zeros(0), new_stream(rng), control)

    def advance(self, steps: int, done: float) -> None:
        temperature = self._scale * geometric(_HOT, _COLD, done)
        _anneal(self._state, steps, temperature, (self._rows, self._order, self._length))

    @property
    def best(self) -> Floats:
        row, pose, start = self._state.best
        poses = self._rows.poses[np.arange(len(row)), row.astype(int), pose.astype(int)]
        corners = (poses[axis] + start * poses[f"along_{axis}"] for axis in "xy")
        return np.column_stack([*corners, poses["width"], poses["height"], poses["turn"]])


@inlined
def take_row_steps(
    state: State, most: int, temperature: float, rows: Rows, order: _Order, length: float
) -> int:
    """Take `most` steps. `length` is a typical machine's."""
    for _ in range(most):
        _copy(order, NOW, TRIED)
        bits = draw(state.stream)
        first, last, row, other_row = _propose(rows, order, length, bits, draw(state.stream))
        excess = _line_up(rows, order, first, last, row, other_row)
        if excess < np.inf:
            change = _price(rows, order.plans[TRIED], order.table) - state.ledger[COST]
            worsening = violation(excess, length / 10) - state.ledger[VIOLATION]
            if is_taken(metropolis(state, change, worsening, draw_threshold(temperature, VARIATES, bits))):
                _sort(order.orders[TRIED], order.plans[TRIED, START])
                _copy(order, TRIED, NOW)
    return most


_anneal = annealer(take_row_steps)


@inlined
def _propose(
    rows: Rows, order: _Order, length: float, bits: Any, more_bits: Any
) -> tuple[int, int, int, int]:
    """Change the trial. Returns the places from and before which to deal, and the two rows concerned."""
    machines, plan, leads = order.orders[TRIED], order.plans[TRIED], order.leads[TRIED]
    kind, deal = _KINDS[pick(bits, 0, len(_KINDS))], _DEALS[pick(bits, 1, len(_DEALS))]
    here, there = signed(pick(bits, 2, len(machines))), signed(pick(more_bits, 0, len(machines)))
    way = 1 if pick(more_bits, 1, 2) else -1
    if pick(more_bits, 2, 4):
        nearby = here + way * (1 + signed(pick(more_bits, 0, signed(_NEARBY * len(leads)))))
        there = nearby if 0 <= nearby < len(machines) else there
    i, j = machines[here], machines[there]
    row, other_row = signed(plan[ROW, i]), signed(plan[ROW, j])
    if kind == SWAP:
        machines[here], machines[there] = j, i
        plan[ROW, i], plan[ROW, j] = other_row, row
    elif kind == INSERT:
        step = 1 if there > here else -1
        for place in range(here, there, step):
            machines[place] = machines[place + step]
        machines[there] = i
        plan[ROW, i] = other_row if pick(more_bits, 3, 8) else signed(pick(bits, 1, len(leads)))
    elif kind == TURN:
        plan[POSE, i] = (plan[POSE, i] + 1 + pick(more_bits, 3, TURNS - 1)) % TURNS
    else:
        shift = way * length * (pick(more_bits, 3, 2**16) / 2**16) ** 2
        leads[row] = max(leads[row] + shift, 0.0)
        if deal == _TO_THE_END and pick(more_bits, 2, 2):
            leads[rows.rows[row].facing] = max(leads[rows.rows[row].facing] + shift, 0.0)
    first = 0 if kind == SHIFT else min(here, there)
    last = len(machines) if deal == _TO_THE_END else max(here, there) + 1 if deal == _BETWEEN else 0
    return first, last, row, other_row


@inlined
def _line_up(rows: Rows, order: _Order, first: int, last: int, one_row: int, other_row: int) -> float:
    """Give each machine of the trial its start. Returns by how much the rows overflow."""
    machines, plan, leads = order.orders[TRIED], order.plans[TRIED], order.leads[TRIED]
    ends, gaps = order.ends[0], order.ends[1]
    one, other = unsigned(one_row), unsigned(other_row)
    for r in range(len(ends)):
        ends[r], gaps[r] = leads[r], -1.0
    for place in range(len(machines)):
        i = unsigned(machines[place])
        row, pose, gap = unsigned(plan[ROW, i]), unsigned(plan[POSE, i]), rows.clearances[i]
        facing = unsigned(rows.rows[row].facing)
        is_concerned = (row == one) | (row == other) | (facing == one) | (facing == other)
        facing = facing if is_concerned & (first <= place) & (place < last) else row
        # Both are worked out and one is then picked, since a branch here could not be foreseen.
        start, end = _behind(ends[row], gaps[row], gap, rows.poses[i, row, pose].length)
        other_start, other_end = _behind(ends[facing], gaps[facing], gap, rows.poses[i, facing, pose].length)
        row = row ^ (row ^ facing) * unsigned(other_start < start)
        ends[row], gaps[row] = other_end if other_start < start else end, gap
        plan[ROW, i], plan[START, i] = row, min(start, other_start)
    excess = 0.0
    for r in range(len(ends)):
        # A row that runs past its end backs up as far as it can.
        backing = min(max(ends[r] - rows.rows[r].length, 0.0), leads[r])
        excess += max(ends[r] - backing - rows.rows[r].length * (1 + 1e-9), 0.0)
        leads[r] -= backing
        for i in range(plan.shape[1] if backing else 0):
            plan[START, i] -= backing * (plan[ROW, i] == r)
    return excess


@inlined
def _behind(end: float, last_gap: float, gap: float, length: float) -> tuple[float, float]:
    start = end + (max(last_gap, gap) if last_gap >= 0 else 0.0)
    return start, start + length


@inlined
def _price(rows: Rows, plan: Floats, table: Table) -> float:
    """The cost of handling."""
    count, cost = plan.shape[1], 0.0
    for i in range(count):
        pose = rows.poses[i, unsigned(plan[ROW, i]), unsigned(plan[POSE, i])]
        x, y = plan[START, i] * pose.along_x, plan[START, i] * pose.along_y
        table[IN_X, i], table[IN_Y, i] = pose.in_x + x, pose.in_y + y
        table[OUT_X, i], table[OUT_Y, i] = pose.out_x + x, pose.out_y + y
        cost += pose.cost
    for first in range(0, count, BLOCK):
        at = unsigned(first)
        xs, ys = load_block(table, (IN_X, at)), load_block(table, (IN_Y, at))
        sums, origins = xs * 0, range(unsigned(rows.first_origins[first // BLOCK]), unsigned(count))
        for i in origins:
            trips = magnitude(xs - table[OUT_X, i]) + magnitude(ys - table[OUT_Y, i])
            sums = sums + trips * load_block(rows.flows, (i, at))
        cost += lane_sum(sums)
    return cost


@inlined
def _sort(machines: Ints, starts: Floats) -> None:
    """Put the machines in the order of their starts. They nearly are."""
    for place in range(1, len(machines)):
        i = machines[place]
        while place and starts[machines[place - 1]] > starts[i]:
            machines[place] = machines[place - 1]
            place -= 1
        machines[place] = i


@inlined
def _copy(order: _Order, source: int, target: int) -> None:
    for k in range(order.orders.shape[1]):
        order.orders[target, k] = order.orders[source, k]
    for field in range(START + 1):
        for i in range(order.plans.shape[2]):
            order.plans[target, field, i] = order.plans[source, field, i]
    for r in range(order.leads.shape[1]):
        order.leads[target, r] = order.leads[source, r]
