"""What the rectangles of a layout cost, and how far they break the spacing rules."""

import math

import numpy as np

from floorshift.layout import Floats
from floorshift.layout.kernels import budget_violation, inlined, kernel, unsigned, violation
from floorshift_plugins.hall.tiling.instance import CENTRE_X, CENTRE_Y, HEIGHT, WIDTH, Site, X, Y


@inlined
def handling(site: Site, t: int, box: Floats, sums: Floats) -> float:
    """A box's handling cost. `sums` is scratch."""
    if site.flows.shape[1]:
        return _dense_handling(site.flows[t], box, sums)
    # Two totals, so that one addition need not wait for the last.
    pairs, flows, even, odd = site.pairs[t], site.pair_flows[t], 0.0, 0.0
    for half in range(len(flows) // 2):
        k, after = unsigned(2 * half), unsigned(2 * half + 1)
        even += flows[k] * _between(site.euclidean, box, pairs[k, 0], box, pairs[k, 1])
        odd += flows[after] * _between(site.euclidean, box, pairs[after, 0], box, pairs[after, 1])
    return even + odd


@inlined
def _dense_handling(flows: Floats, box: Floats, sums: Floats) -> float:
    """Adding up by column lets the loop vectorise."""
    count, xs, ys, columns = box.shape[1], sums[0], sums[1], sums[2]
    for i in range(count):
        xs[i] = xs[unsigned(count + i)] = box[CENTRE_X, i]
        ys[i] = ys[unsigned(count + i)] = box[CENTRE_Y, i]
        columns[i] = 0.0
    for offset in range(0, len(flows), 4):
        for i in range(count):
            columns[i] += (_haul(flows, xs, ys, i, offset) + _haul(flows, xs, ys, i, offset + 1)) + (
                _haul(flows, xs, ys, i, offset + 2) + _haul(flows, xs, ys, i, offset + 3)
            )
    total = 0.0
    for i in range(count):
        total += columns[i]
    return total


@inlined
def _haul(flows: Floats, xs: Floats, ys: Floats, i: int, offset: int) -> float:
    j = unsigned(i + offset + 1)
    return float(flows[unsigned(offset), i] * (abs(xs[i] - xs[j]) + abs(ys[i] - ys[j])))


@inlined
def _between(euclidean: bool, one: Floats, i: int, other: Floats, j: int) -> float:
    return length(euclidean, one[CENTRE_X, i] - other[CENTRE_X, j], one[CENTRE_Y, i] - other[CENTRE_Y, j])


@inlined
def length(euclidean: bool, across: float, down: float) -> float:
    """The length of a trip."""
    return math.sqrt(across * across + down * down) if euclidean else float(abs(across) + abs(down))


@inlined
def spacing_violation(site: Site, t: int, box: Floats) -> float:
    """A box's violation of `apart`, which is between edges, and of `together`, which is between centres."""
    total = 0.0
    for i in range(box.shape[1] if len(site.linked) else 0):
        for link in range(site.first_link[i], site.first_link[i + 1]):
            j = site.linked[link]
            if j > i and site.areas[t, i] > 0 and site.areas[t, j] > 0:
                between, scale = _between(site.euclidean, box, unsigned(i), box, j), site.width + site.height
                # Two that touch are the nearer to parting, the further their centres are apart.
                total += violation(site.link_range[link, 0] - _gap(box, unsigned(i), j), scale + between)
                total += violation(between - site.link_range[link, 1], scale)
    return site.severity * total


@inlined
def _gap(box: Floats, i: int, j: int) -> float:
    """The straight distance between the nearest edges of two departments."""
    across = abs(box[CENTRE_X, i] - box[CENTRE_X, j]) - (box[WIDTH, i] + box[WIDTH, j]) / 2
    down = abs(box[CENTRE_Y, i] - box[CENTRE_Y, j]) - (box[HEIGHT, i] + box[HEIGHT, j]) / 2
    return length(True, max(across, 0.0), max(down, 0.0))


@inlined
def moving(site: Site, t: int, before: Floats, after: Floats) -> float:
    """The cost at boundary t of going from one box to another."""
    costs, rates, tolerance, total = site.move_costs[t], site.move_rates[t], site.tolerances[t], 0.0
    for i in range(len(costs) if site.charged[t] else 0):
        distance = _between(site.euclidean, before, i, after, i)
        total += (costs[i] + rates[i] * distance) * np.float64(_change(before, after, i) > tolerance)
    return total


@inlined
def moves_between(site: Site, t: int, before: Floats, after: Floats) -> int:
    """The number of those moves, where `max_moves` limits it."""
    count = 0
    for i in range(before.shape[1] if len(site.counted) else 0):
        count += int(site.counted[t, i] and _change(before, after, i) > site.tolerances[t])
    return count


@inlined
def moves_made(site: Site, boxes: Floats) -> int:
    """The same for a whole plan. Today's box comes first."""
    count = 0
    for t in range(len(site.counted)):
        count += moves_between(site, t, boxes[t], boxes[t + 1])
    return count


@inlined
def moves_violation(site: Site, boxes: Floats, spending: Floats) -> float:
    """A plan's violation of the budgets and of `max_moves`."""
    excess = max(moves_made(site, boxes) - site.max_moves, 0)
    return site.severity * (excess + overspending(site, spending))


@inlined
def overspending(site: Site, spending: Floats) -> float:
    """The violation of the budgets alone."""
    return budget_violation(site.ceilings, site.carry_over, spending, site.dearest_move, 0.0)


@inlined
def _change(before: Floats, after: Floats, i: int) -> float:
    shifted = max(abs(before[X, i] - after[X, i]), abs(before[Y, i] - after[Y, i]))
    reshaped = max(abs(before[WIDTH, i] - after[WIDTH, i]), abs(before[HEIGHT, i] - after[HEIGHT, i]))
    return float(max(shifted, reshaped))


@kernel
def price_moves(site: Site, t: int, before: Floats, after: Floats, costs: Floats) -> None:
    """Fill `costs` with the cost at boundary t of going from each box to each."""
    for k in range(len(before)):
        for other in range(len(after)):
            costs[k, other] = moving(site, t, before[k], after[other])
