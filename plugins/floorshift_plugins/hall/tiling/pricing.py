"""What the rectangles of a layout cost, what the moves between two do, and how far they break the rules."""

from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np

from floorshift.layout import Floats, Ints
from floorshift.layout.kernels import (
    add_move,
    inlined,
    kernel,
    limits_violation,
    spacing_excess,
    unsigned,
    violation,
)
from floorshift_plugins.hall.rules import between_edges, length, wall_cost
from floorshift_plugins.hall.tiling.instance import CENTRE_X, CENTRE_Y, HEIGHT, WIDTH, Instance, X, Y


class Version(NamedTuple):
    """A plan with its rectangles and its costs."""

    plan: Ints
    boxes: Floats
    """T + 2, with today's first."""
    handling: Floats
    violations: Floats
    """T: of each period's shapes and spacing."""
    moving: Floats
    """T + 1: the cost of the moves at each boundary."""


def new_version(plan: Ints, today: Floats) -> Version:
    """A copy of a plan that is yet to be priced, after today's box."""
    periods = len(plan)
    boxes = np.zeros((periods + 2, *today.shape))
    boxes[0] = today
    return Version(
        plan.astype(np.int32, "C"), boxes, np.zeros(periods), np.zeros(periods), np.zeros(periods + 1)
    )


class Decoder(NamedTuple):
    """The kernels that price the layouts of one encoding."""

    price_plan: Callable[..., tuple[float, float]]
    place_layouts: Callable[..., None]


def decoder(place: Callable[[Instance, Any, int, Ints, Floats], float]) -> Decoder:
    """`place(instance, scratch, t, layout, box)` fills a box, and returns the violation of its shapes."""

    @kernel
    def price_plan(
        instance: Instance, scratch: Any, now: Version, totals: Floats, sums: Floats
    ) -> tuple[float, float]:
        """A plan's cost and violation. It fills the version, and adds to the limits' totals."""
        cost = broken = 0.0
        for t in range(len(now.plan)):
            before, box = now.boxes[t], now.boxes[t + 1]
            now.violations[t] = place(instance, scratch, t, now.plan[t], box) + spacing_violation(
                instance, t, box
            )
            now.handling[t] = handling(instance, t, box, sums)
            now.moving[t] = moving(instance, t, before, box)
            add_moves(instance, totals, t, before, box, 1.0)
            cost += now.handling[t] + now.moving[t]
            broken += now.violations[t]
        return cost, broken + instance.rule_weight * limits_violation(instance.limits, totals, 0.0)

    @kernel
    def place_layouts(
        instance: Instance,
        scratch: Any,
        t: int,
        layouts: Ints,
        boxes: Floats,
        penalty: float,
        costs: Floats,
        sums: Floats,
    ) -> None:
        """Fill a box for each layout in period t and, unless `costs` is empty, its cost with any penalty."""
        for k in range(len(layouts)):
            box = boxes[min(k, len(boxes) - 1)]
            broken = place(instance, scratch, t, layouts[k], box)
            if len(costs):
                broken += spacing_violation(instance, t, box)
                costs[k] = handling(instance, t, box, sums) + penalty * broken

    return Decoder(price_plan, place_layouts)


@inlined
def handling(instance: Instance, t: int, box: Floats, sums: Floats) -> float:
    """A box's handling cost, with that of `adjacency`. `sums` is scratch."""
    walls = 0.0
    for k in range(len(instance.walls)):
        i, j = instance.wall_pairs[0, k], instance.wall_pairs[1, k]
        if instance.areas[t, i] > 0 and instance.areas[t, j] > 0:
            terms = instance.walls[k]
            walls += wall_cost(terms[0], terms[1], terms[2], *_gaps(box, i, j))
    if instance.flows.shape[1]:
        return walls + _dense_handling(instance.flows[t], box, sums)
    pairs, flows = instance.pairs[t], instance.pair_flows[t]
    # Two totals, so that one addition need not wait for the last.
    even = odd = 0.0
    for half in range(len(flows) // 2):
        k, after = unsigned(2 * half), unsigned(2 * half + 1)
        even += flows[k] * _between(instance.euclidean, box, pairs[k, 0], box, pairs[k, 1])
        odd += flows[after] * _between(instance.euclidean, box, pairs[after, 0], box, pairs[after, 1])
    return walls + even + odd


@inlined
def _dense_handling(flows: Floats, box: Floats, sums: Floats) -> float:
    """Adding up by column lets the loop vectorise."""
    count = box.shape[1]
    xs, ys, columns = sums[0], sums[1], sums[2]
    for i in range(count):
        xs[i] = xs[unsigned(count + i)] = box[CENTRE_X, i]
        ys[i] = ys[unsigned(count + i)] = box[CENTRE_Y, i]
        columns[i] = 0.0
    for offset in range(0, len(flows), 4):
        for i in range(count):
            near = _pair_cost(flows, xs, ys, i, offset) + _pair_cost(flows, xs, ys, i, offset + 1)
            far = _pair_cost(flows, xs, ys, i, offset + 2) + _pair_cost(flows, xs, ys, i, offset + 3)
            columns[i] += near + far
    total = 0.0
    for i in range(count):
        total += columns[i]
    return total


@inlined
def _pair_cost(flows: Floats, xs: Floats, ys: Floats, i: int, offset: int) -> float:
    j = unsigned(i + offset + 1)
    return float(flows[unsigned(offset), i] * (abs(xs[i] - xs[j]) + abs(ys[i] - ys[j])))


@inlined
def _between(euclidean: bool, one: Floats, i: int, other: Floats, j: int) -> float:
    return length(euclidean, one[CENTRE_X, i] - other[CENTRE_X, j], one[CENTRE_Y, i] - other[CENTRE_Y, j])


@inlined
def _gaps(box: Floats, i: int, j: int) -> tuple[float, float]:
    """Between the edges of two departments, along x and along y."""
    across = abs(box[CENTRE_X, i] - box[CENTRE_X, j]) - (box[WIDTH, i] + box[WIDTH, j]) / 2
    return across, abs(box[CENTRE_Y, i] - box[CENTRE_Y, j]) - (box[HEIGHT, i] + box[HEIGHT, j]) / 2


@inlined
def spacing_violation(instance: Instance, t: int, box: Floats) -> float:
    """A box's violation of `apart` and `together`."""
    first, partner, ranges = instance.spacing
    total = 0.0
    for i in range(box.shape[1] if len(partner) else 0):
        for entry in range(first[i], first[i + 1]):
            j = partner[entry]
            if j > i and instance.areas[t, i] > 0 and instance.areas[t, j] > 0:
                gap = between_edges(*_gaps(box, unsigned(i), j))
                distance = _between(instance.euclidean, box, unsigned(i), box, j)
                excess = spacing_excess(ranges[entry, 0], ranges[entry, 1], gap, distance)
                # Two that touch are the nearer to parting, the further their centres are apart.
                total += violation(excess, instance.width + instance.height + distance)
    return instance.rule_weight * total


@inlined
def moving(instance: Instance, t: int, before: Floats, after: Floats) -> float:
    """The cost at boundary t of going from one box to another."""
    costs, rates, tolerance = instance.move_costs[t], instance.move_rates[t], instance.tolerances[t]
    total = 0.0
    for i in range(len(costs) if instance.charged[t] else 0):
        distance = _between(instance.euclidean, before, i, after, i)
        total += (costs[i] + rates[i] * distance) * np.float64(_change(before, after, i) > tolerance)
    return total


@inlined
def add_moves(instance: Instance, totals: Floats, t: int, before: Floats, after: Floats, sign: float) -> None:
    """Add those moves to the limits' totals or, with a sign of -1, take them back."""
    for i in range(before.shape[1] if len(totals) and instance.charged[t] else 0):
        if _change(before, after, i) > instance.tolerances[t]:
            add_move(
                instance.limits,
                totals,
                t,
                i,
                sign,
                sign * _between(instance.euclidean, before, i, after, i),
                0.0,
            )


@inlined
def _change(before: Floats, after: Floats, i: int) -> float:
    shifted = max(abs(before[X, i] - after[X, i]), abs(before[Y, i] - after[Y, i]))
    reshaped = max(abs(before[WIDTH, i] - after[WIDTH, i]), abs(before[HEIGHT, i] - after[HEIGHT, i]))
    return float(max(shifted, reshaped))


@kernel
def price_moves(instance: Instance, t: int, before: Floats, after: Floats, costs: Floats) -> None:
    """Fill `costs` with the cost at boundary t of going from each box to each."""
    for k in range(len(before)):
        for other in range(len(after)):
            costs[k, other] = moving(instance, t, before[k], after[other])
