"""What whole layouts cost, and the moves between them."""

import numpy as np

from floorshift.layout import Floats
from floorshift.layout.kernels import kernel, signed
from floorshift_plugins.hall.coordinates.site import FIELDS, FIXED, KIND, Site
from floorshift_plugins.hall.coordinates.spots import (
    Spots,
    derive,
    forgiven,
    link_excess,
    move,
    new_spots,
    overspending,
    reach,
    trip,
)


def spots_of(site: Site, plan: Floats) -> Spots:
    """The spots of a fitted plan, T × n × fields."""
    return _survey(site, plan, site.exact)[0]


def price_plan(site: Site, plan: Floats, slack: float) -> tuple[float, float]:
    """The cost and the breach of a fitted plan. An overlap within `slack` is no breach."""
    (cost, broken), moves = _survey(site, plan, slack)[1].sum(axis=0), spending(site, plan)
    return float(cost + moves[:-1].sum()), float(broken + overspending(site, moves))


def spending(site: Site, plan: Floats) -> Floats:
    """What a fitted plan's moves cost in each period, and then their number."""
    layouts, costs = np.vstack([site.anchors[:1], plan]), np.empty((len(plan), 2, 1, 1))
    for t in range(len(plan)):
        price_moves(site, t, layouts[t : t + 1], layouts[t + 1 : t + 2], costs[t])
    return np.append(costs[:, 0], costs[:, 1].sum())


def _survey(site: Site, plan: Floats, slack: float) -> tuple[Spots, Floats]:
    spots, prices = new_spots(site, len(plan)), np.empty((len(plan), 2))
    for t in range(len(plan)):
        price_layouts(site, t, plan[t : t + 1], spots, (t + 1) * plan.shape[1], slack, prices[t : t + 1])
    return spots, prices


@kernel
def price_layouts(
    site: Site, t: int, layouts: Floats, spots: Spots, first: int, slack: float, prices: Floats
) -> None:
    """Put in `prices`, layouts × 2, the handling cost and the breach of fitted layouts in period t.

    An overlap within `slack` is no breach. The last layout is left in the spots from row `first` on.
    """
    count, rows = layouts.shape[1], spots.rows
    for k in range(len(layouts)):
        for i in range(count):
            for field in range(FIELDS):
                rows[first + i, field] = layouts[k, i, field]
            derive(site, spots, first + i, i)
        cost = broken = 0.0
        for i in range(count):
            here, kind = rows[first + i], site.facts[t, i, KIND]
            for p in range(site.first_trip[i], site.first_trip[i + 1]):
                if site.trips[p, 1] and site.flows[t, p]:
                    length = trip(site, spots, first + i, first + site.trips[p, 0])
                    cost += site.flows[t, p] * length
                    broken += length >= site.nowhere
            for j in range(i if kind > FIXED else 0):
                depth = min(reach(here, rows[first + j]))
                if depth > slack and site.facts[t, j, KIND] > FIXED:
                    broken += depth > forgiven(site, here, rows[first + j])
            for link in range(site.first_link[i], site.first_link[i + 1]):
                j = signed(site.linked[link])
                if j < i and kind and site.facts[t, j, KIND]:
                    broken += link_excess(site, link, here, rows[first + j]) > 0
        prices[k, 0], prices[k, 1] = cost, broken


@kernel
def price_moves(site: Site, t: int, before: Floats, after: Floats, costs: Floats) -> None:
    """Put in `costs` the cost and the number of the moves from each layout to each, into period t."""
    for a in range(len(before)):
        for b in range(len(after)):
            total = made = 0.0
            for i in range(before.shape[1]):
                cost, moved = move(site, t, i, before[a, i], after[b, i])
                total, made = total + cost, made + moved
            costs[0, a, b], costs[1, a, b] = total, made
