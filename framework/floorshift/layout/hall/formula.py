"""The distances and the moves of a plan, written plainly. Results are priced here."""

from collections.abc import Iterator

import numpy as np

from floorshift.layout.adjacency import as_arrays, paid
from floorshift.layout.fields import Floats
from floorshift.layout.hall.data import Shop
from floorshift.layout.hall.rectangles import Indices, Mask, Turns, centres
from floorshift.layout.hall.travel.interface import Stations
from floorshift.layout.pricing import Move


def points(shop: Shop, boxes: Floats, turns: Turns) -> Floats:
    """(in, out) × departments × (x, y): where goods arrive and leave in one layout."""
    shares = shop.point_shares[np.arange(len(boxes)), turns].swapaxes(0, 1)
    return np.asarray(boxes[:, :2] + shares * boxes[:, 2:])


def stations(shop: Shop, boxes: Floats, turns: Turns) -> Stations:
    """One layout as `Travel` takes it: without the departments whose rectangles are NaN."""
    there = ~np.isnan(boxes[:, 0])
    return Stations(boxes[there], points(shop, boxes, turns)[:, there], shop.given_points[:, there])


def trips(shop: Shop, boxes: Floats, turns: Turns, wanted: Mask | None = None) -> Floats:
    """From each department's `out` to each one's `in`: NaN if one is absent, and infinite with no way."""
    there, found = ~np.isnan(boxes[:, 0]), np.full((len(boxes),) * 2, np.nan)
    pairs = np.ix_(there, there)
    found[pairs] = shop.travel.lengths(
        stations(shop, boxes, turns), None if wanted is None else wanted[pairs]
    )
    found[there, there] = 0  # What stays in a department makes no trip.
    return found


def priced_lengths(shop: Shop, boxes: Floats, turns: Turns, lengths: Floats) -> Floats:
    """`trips`, with the direct distance where there is no way.

    No way could be shorter. So a layout that breaks `access` never makes another look better than it is.
    """
    if not (no_way := np.isinf(lengths)).any():
        return lengths
    arriving, leaving = points(shop, boxes, turns)
    return np.where(no_way, direct(shop, leaving[:, None], arriving), lengths)


def all_lengths(shop: Shop, plan: Floats, turns: Turns) -> Floats:
    """Periods × departments × departments: `priced_lengths` of every trip, whether or not it is made."""
    layouts = zip(plan, turns, strict=True)
    return np.array([priced_lengths(shop, *layout, trips(shop, *layout)) for layout in layouts])


def ways(shop: Shop, boxes: Floats, turns: Turns, pairs: Indices) -> list[Floats]:
    """`Travel.ways`, for these rows of two departments that are present."""
    number = np.cumsum(~np.isnan(boxes[:, 0])) - 1
    return shop.travel.ways(stations(shop, boxes, turns), number[pairs])


def spacings(shop: Shop, boxes: Floats) -> Floats:
    """The distance between each two centres in one layout, which `together` limits."""
    return direct(shop, centres(boxes)[:, None], centres(boxes))


def direct(shop: Shop, starts: Floats, ends: Floats) -> Floats:
    """The distance from each start to its end, through whatever is there."""
    return shop.floor.stack.direct(shop.floor.straight, starts, ends)


def adjacency_cost(shop: Shop, boxes: Floats) -> float:
    """What the pairs in `adjacency` pay in one layout. One that is absent pays nothing."""
    pairs, costs = as_arrays(shop.adjacency, shop.departments)
    one, other = boxes[pairs]
    gaps = np.abs(centres(one) - centres(other)) - (one[:, 2:] + other[:, 2:]) / 2
    widest_gap, least_length = shop.wall_limits.T
    share_a_wall = (gaps.max(axis=1) <= widest_gap) & (-gaps.min(axis=1) >= least_length)
    return float(paid(costs, share_a_wall)[~np.isnan(gaps[:, 0])].sum())


def moves(shop: Shop, boxes: Floats, turns: Turns) -> Iterator[Move]:
    """Each move of a plan, from today's layout on. A department that opens or closes does not move."""
    describe = shop.floor.stack.describe
    before, turned_before = shop.current_rectangles, shop.current_turns * shop.has_points
    for t, (after, turned) in enumerate(zip(boxes, turns * shop.has_points, strict=True)):
        change, distances = np.abs(after - before).max(axis=1), direct(shop, centres(before), centres(after))
        moved = (change > shop.tolerance(t)) | ((turned != turned_before) & ~np.isnan(change))
        for i in np.flatnonzero(moved).tolist():
            origin, destination = describe(before[i], turned_before[i]), describe(after[i], turned[i])
            yield shop.move(t, i, origin, destination, distances[i])
        before, turned_before = after, turned
