"""From a layout to its rectangles, and what they cost."""

import numpy as np

from floorshift.layout import Floats, Ints
from floorshift.layout.kernels import breach, budget_breach, inlined, kernel, unsigned
from floorshift_plugins.hall.bays.site import CENTRE_X, CENTRE_Y, HEIGHT, WIDTH, Site, X, Y

_ROUNDING = 1e-9


@inlined
def place(site: Site, t: int, layout: Ints, box: Floats) -> float:
    """Fill a box with a tidy layout's rectangles. Returns their breach of shapes, floor and spacing."""
    count, end = box.shape[1], site.areas.shape[1]
    total = x = reach = 0.0
    first = 0
    for last in range(len(layout)):
        if layout[last] < end:
            continue
        area = width = 0.0
        for item in layout[first:last]:
            area += site.areas[t, item]
            if item < count and site.roomy[t]:
                width = max(width, site.thinnest[t, item])
        width, y = max(width, area / site.height), 0.0
        for item in layout[first:last]:
            height = site.areas[t, item] / width if width > 0 else 0.0
            if item < count:
                box[X, item], box[Y, item], box[WIDTH, item], box[HEIGHT, item] = x, y, width, height
                box[CENTRE_X, item], box[CENTRE_Y, item] = x + width / 2, y + height / 2
                thinnest, widest = site.thinnest[t, item], site.widest[t, item]
                if height > 0:
                    reach = x + width
                    if not thinnest <= width <= widest:
                        total += breach(max(thinnest / width, width / widest) - 1 - _ROUNDING, 0.5)
            y += height
        x, first = x + width, last + 1
        if layout[last] == end:
            break
    return (
        total
        + breach(reach - site.width * (1 + _ROUNDING), site.width / count)
        + _spacing_breach(site, t, box)
    )


@inlined
def _spacing_breach(site: Site, t: int, box: Floats) -> float:
    total = 0.0
    for i in range(box.shape[1] if len(site.linked) else 0):
        for link in range(site.first_link[i], site.first_link[i + 1]):
            j = site.linked[link]
            if j > i and site.areas[t, i] > 0 and site.areas[t, j] > 0:
                gap = abs(box[CENTRE_X, i] - box[CENTRE_X, j]) + abs(box[CENTRE_Y, i] - box[CENTRE_Y, j])
                total += breach(
                    max(site.link_range[link, 0] - gap, gap - site.link_range[link, 1]),
                    site.width + site.height,
                )
    return total


@inlined
def handling(site: Site, t: int, box: Floats, sums: Floats) -> float:
    """A box's handling cost. Adding up by column, into the scratch `sums`, lets the loop vectorise."""
    count, xs, ys, columns = box.shape[1], sums[0], sums[1], sums[2]
    for i in range(count):
        xs[i] = xs[unsigned(count + i)] = box[CENTRE_X, i]
        ys[i] = ys[unsigned(count + i)] = box[CENTRE_Y, i]
        columns[i] = 0.0
    flows = site.flows[t]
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
def moving(site: Site, t: int, before: Floats, after: Floats) -> float:
    """The cost at boundary t of going from one box to another."""
    costs, rates, tolerance, total = site.move_costs[t], site.move_rates[t], site.tolerances[t], 0.0
    for i in range(len(costs)):
        shifted = max(abs(before[X, i] - after[X, i]), abs(before[Y, i] - after[Y, i]))
        reshaped = max(abs(before[WIDTH, i] - after[WIDTH, i]), abs(before[HEIGHT, i] - after[HEIGHT, i]))
        distance = abs(before[CENTRE_X, i] - after[CENTRE_X, i]) + abs(
            before[CENTRE_Y, i] - after[CENTRE_Y, i]
        )
        total += (costs[i] + rates[i] * distance) * np.float64(max(shifted, reshaped) > tolerance)
    return total


@kernel
def price_plan(site: Site, plan: Ints, boxes: Floats, books: Floats, sums: Floats) -> tuple[float, float]:
    """A plan's cost and breach. `boxes` is T + 2 with today's first, and is filled.

    So is `books`, 3 × (T + 1): each period's handling cost, its breach, and the cost of the moves into it.
    """
    cost = broken = 0.0
    for t in range(len(plan)):
        books[1, t] = place(site, t, plan[t], boxes[t + 1])
        books[0, t] = handling(site, t, boxes[t + 1], sums)
        books[2, t] = moving(site, t, boxes[t], boxes[t + 1])
        cost, broken = cost + books[0, t] + books[2, t], broken + books[1, t]
    return cost, broken + budget_breach(site.ceilings, site.carry_over, books[2], site.dearest_move, 0.0)


@kernel
def place_layouts(
    site: Site, t: int, layouts: Ints, boxes: Floats, penalty: float, costs: Floats, sums: Floats
) -> None:
    """Fill a box for each layout in period t and, unless `costs` is empty, its cost with any penalty."""
    for k in range(len(layouts)):
        box = boxes[min(k, len(boxes) - 1)]
        broken = place(site, t, layouts[k], box)
        if len(costs):
            costs[k] = handling(site, t, box, sums) + penalty * broken


@kernel
def price_moves(site: Site, t: int, before: Floats, after: Floats, costs: Floats) -> None:
    """Fill `costs` with the cost at boundary t of going from each box to each."""
    for k in range(len(before)):
        for other in range(len(after)):
            costs[k, other] = moving(site, t, before[k], after[other])
