"""From a layout to its spots, and what they cost.

Departments stand on their bay's centre line, each at the first place below the last that is in one of its
rooms. If they do not all fit, the bay is widened, which flattens its areas, or starts further to the right.
"""

import numpy as np
from numpy.typing import NDArray

from floorshift.layout import Floats, Ints
from floorshift.layout.kernels import inlined, kernel, signed
from floorshift_plugins.hall.bays.stacked.stock import Stock
from floorshift_plugins.hall.coordinates.fitting import copy
from floorshift_plugins.hall.coordinates.prices import price_layout
from floorshift_plugins.hall.coordinates.records import Record, Records
from floorshift_plugins.hall.coordinates.site import AREA, FIXED, Site
from floorshift_plugins.hall.coordinates.spots import derive

_WIDENINGS = 4
_FAR = 1e200


@kernel
def place_layouts(
    site: Site, stock: Stock, periods: NDArray[np.intp], layouts: Ints, spots: Records, prices: Floats
) -> None:
    """Fill each tidy layout's spots in its period, and its cost and breach unless `prices` is empty."""
    for k in range(len(layouts)):
        if len(prices):
            prices[k, 0], prices[k, 1] = place(site, stock, periods[k], layouts[k], spots[k])
        else:
            _stand(site, stock, periods[k], layouts[k], spots[k])


@kernel
def place(site: Site, stock: Stock, t: int, layout: Ints, spots: Records) -> tuple[float, float]:
    """Fill one tidy layout's spots. Returns its handling cost and its breach."""
    misfit = _stand(site, stock, t, layout, spots)
    cost, breach = price_layout(site, site.facts[t], spots, site.exact)
    return cost, breach + misfit


@kernel
def _stand(site: Site, stock: Stock, t: int, layout: Ints, spots: Records) -> float:
    """Fill the spots, bay by bay. Returns the breach of those that do not fit."""
    facts = site.facts[t]
    _turn(stock, facts, layout, spots)
    x, edge, misfit, first, bays = stock.left, -_FAR, 0.0, 0, 0
    for last in range(stock.pairs):
        if layout[last] < stock.end:
            continue
        bay = layout[first:last]
        area, least, most, clearance = _needs(stock, facts, bay, spots)
        if least and bays + 1 == stock.bays and layout[last] > stock.end:
            continue  # The last bay takes all that is left.
        if least:
            width = min(max(area / stock.height, least), most)
            misfit += _fill(site, stock, facts, bay, spots, max(x, edge + clearance), width, most)
            bays += 1
            for item in bay:
                if _stands(facts, item):
                    spot, own = spots[item], facts[item]
                    x, edge = max(x, spot.x + spot.width + own.clearance), max(edge, spot.x + spot.width)
        else:
            x += area / stock.height
        first = last + 1
        if layout[last] == stock.end:
            break
    for i in range(len(spots)):
        derive(site, facts[i], spots[i])
    return misfit


@inlined
def _stands(facts: Records, item: int) -> bool:
    """Whether a number is a department that has a place in its bay."""
    return bool(item < len(facts) and facts[item].kind > FIXED)


@inlined
def _turn(stock: Stock, facts: Records, layout: Ints, spots: Records) -> None:
    """Put what is fixed in its place, and give the rest their turns, and any footprints."""
    for i in range(len(spots)):
        spot, own, turn = spots[i], facts[i], 0
        spot.x = spot.y = spot.width = spot.height = spot.turn = 0.0
        if own.kind == FIXED:
            copy(own, spot)
        elif own.kind:
            for bit in range(stock.first_bit[i], stock.first_bit[i + 1]):
                turn += ((layout[stock.pairs + 2 * bit] - stock.pairs) & 1) << (bit - stock.first_bit[i])
            spot.width, spot.height = (own.most, own.least) if turn & 1 else (own.least, own.most)
            spot.turn = turn * own.has_points


@inlined
def _needs(stock: Stock, facts: Records, bay: Ints, spots: Records) -> tuple[float, float, float, float]:
    """A bay's area that can flatten, the least and the most width that is of use, and its clearance."""
    area = least = most = clearance = 0.0
    for item in bay:
        if _stands(facts, item):
            own, width = facts[item], spots[item].width
            supple = own.kind == AREA
            area, clearance = area + own.area * supple, max(clearance, own.clearance)
            least, most = max(least, own.least if supple else width), max(most, own.most if supple else width)
        elif len(facts) <= item < stock.end:
            area += stock.blanks[item - len(facts)]
    return area, least, most, clearance


@inlined
def _fill(
    site: Site, stock: Stock, facts: Records, bay: Ints, spots: Records, x: float, least: float, most: float
) -> float:
    """Stack a bay at the first x and width at which all fit, or else the best. Returns the breach."""
    best, best_x, best_width = np.inf, x, least
    while x < _FAR:
        width, shift = least, _FAR
        for _ in range(_WIDENINGS):
            breach, growth, further = _stack(site, stock, facts, bay, spots, x, width)
            if not breach:
                return 0.0
            if breach < best:
                best, best_x, best_width = breach, x, width
            shift = min(shift, further)
            if growth == 1 or width >= most:
                break
            width = min(width * growth, most)
        x += shift
    return _stack(site, stock, facts, bay, spots, best_x, best_width)[0]


@kernel
def _stack(
    site: Site, stock: Stock, facts: Records, bay: Ints, spots: Records, x: float, width: float
) -> tuple[float, float, float]:
    """Stack a bay. Returns the breach, and a factor on the width and a shift of x that might each mend it."""
    y, bottom, pliable = stock.top, -_FAR, 0.0
    breach, growth, shift = 0.0, 1.0, _FAR
    for item in bay:
        if len(facts) <= item < stock.end:
            depth = stock.blanks[item - len(facts)] / width
            y, pliable = y + depth, pliable + depth
        elif _stands(facts, item):
            spot, own = spots[item], facts[item]
            if own.kind == AREA:
                spot.width = min(width, own.most)
                spot.height = own.area / spot.width
                pliable += spot.height * (width < own.most)
            spot.x = x + (width - spot.width) / 2
            aside, over, further = _drop(site, own, spot, max(y, bottom + own.clearance))
            if aside + over:
                shift = shift if breach else further
                breach += 1 + 10 * (aside + over) / site.side
                growth = max(growth, pliable / (pliable - over) if over < pliable else 1.0)
            bottom = spot.y + spot.height
            y = bottom + own.clearance
    return breach, growth, shift


@inlined
def _drop(site: Site, own: Record, spot: Record, y: float) -> tuple[float, float, float]:
    """Give a spot the least y from this one on at which it is in a room, or as nearly as can be.

    Returns how far it sticks out at the sides and below, and how far to the right the next room starts.
    """
    spot.y, aside, over, further = y, site.nowhere, 0.0, _FAR
    for r in range(signed(own.first_room), signed(own.last_room)):
        room = site.rooms[r]
        top, short = max(y, room.top), room.left - spot.x
        across = max(short, spot.x + spot.width - room.right)
        down = top + spot.height - room.bottom
        across, down = across * (across > site.exact), down * (down > site.exact)
        if (across + down, top) < (aside + over, spot.y):
            spot.y, aside, over = top, across, down
        if short > site.exact:
            further = min(further, short)
    return aside, over, further
