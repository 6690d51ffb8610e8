"""What whole layouts cost, and the moves between them.

Each broken rule counts 1 towards the breach, and a little more for how far it is out.
"""

import numpy as np

from floorshift.layout import Floats, Ints
from floorshift.layout.kernels import inlined, kernel, signed
from floorshift_plugins.hall.coordinates.records import Records
from floorshift_plugins.hall.coordinates.site import FIXED, Site
from floorshift_plugins.hall.coordinates.spots import clash, link_excess, move, trip


def price_layouts(site: Site, spots: Records, periods: Ints, slack: float) -> Floats:
    """Layouts × (handling cost, breach), each in its period. An overlap within `slack` is no breach."""
    prices = np.empty((len(spots), 2))
    _price_layouts(site, spots, periods, slack, prices)
    return prices


def spending(site: Site, spots: Records) -> Floats:
    """What a plan's moves cost in each period, and then their number."""
    prices = np.empty((2, len(site.facts), 1))
    _price_moves(site, -1, spots[:-1], spots[1:], prices)
    return np.append(prices[0], prices[1].sum())


def price_moves(site: Site, t: int, before: Records, after: Records) -> Floats:
    """(Cost, number) × before × after: the moves from each layout to each, on the way into period t."""
    prices = np.empty((2, len(before), len(after)))
    _price_moves(site, int(t), before, after, prices)
    return prices


@kernel
def _price_layouts(site: Site, spots: Records, periods: Ints, slack: float, prices: Floats) -> None:
    for k in range(len(spots)):
        prices[k, 0], prices[k, 1] = price_layout(site, site.facts[periods[k]], spots[k], slack)


@inlined
def price_layout(site: Site, facts: Records, layout: Records, slack: float) -> tuple[float, float]:
    """The handling cost and the breach of one layout, in the period that has these facts."""
    cost = broken = 0.0
    for i in range(len(layout)):
        here, own = layout[i], facts[i]
        for p in range(own.first_trip, own.last_trip):
            if site.trips[p].outward:
                cost += site.trips[p].flow * trip(site, here, layout[site.trips[p].other])
        for j in range(i if own.kind > FIXED else 0):
            depth = min(clash(here, layout[j]))
            if depth > max(slack, min(here.slack, layout[j].slack)) and facts[j].kind > FIXED:
                broken += _breach(depth, site.side)
        for p in range(own.first_link, own.last_link):
            j = signed(site.links[p].other)
            if j < i and own.kind and facts[j].kind:
                broken += _breach(link_excess(site.metric, site.links[p], here, layout[j]), site.side)
    return cost, broken


@inlined
def _breach(excess: float, side: float) -> float:
    return 1 + 10 * excess / side if excess else 0.0


@kernel
def _price_moves(site: Site, period: int, before: Records, after: Records, prices: Floats) -> None:
    """With a period of -1, each layout before goes only to its own after, into the period of its number."""
    for a in range(len(before)):
        t, first = (a, a) if period < 0 else (period, 0)
        for b in range(prices.shape[2]):
            total = made = 0.0
            for i in range(before.shape[1]):
                cost, moved = move(site, t, site.facts[t, i], before[a, i], after[first + b, i])
                total, made = total + cost, made + moved
            prices[0, a, b], prices[1, a, b] = total, made
