"""What the programme makes least, and the rules that go by distance: spacing and budgets."""

import numpy as np

from floorshift.layout import Floats
from floorshift_plugins.hall.coordinates.finishing.programme import Columns, Sums, joined
from floorshift_plugins.hall.coordinates.finishing.stays import Stays
from floorshift_plugins.hall.coordinates.site import EUCLIDEAN, KIND, MOVE_COST, MOVE_RATE, TURN

Offsets = tuple[Sums, Sums]
"""How far one point is from another along x, and along y."""

_FAN = np.array([-2.6, -1.7, -1, -0.5, -0.2, -0.07, -0.02, 0, 0.02, 0.07, 0.2, 0.5, 1, 1.7, 2.6])
"""A straight line is measured along so many angles from its present one. The polygon is close where it is."""
_DIAMOND = np.array([[1.0, 1], [1, -1], [-1, 1], [-1, -1]])


def charge_trips(stays: Stays) -> None:
    """Add the cost of handling, where trips take no notice of aisles."""
    site = stays.site
    t, trip = np.nonzero(site.flows * site.trips[:, 1])
    i, j = np.searchsorted(site.first_trip, trip, side="right") - 1, site.trips[trip, 0]
    # Periods in which both ends stay put share one term.
    pairs = stays.stay_of[t + 1, i] * len(stays.free) + stays.stay_of[t + 1, j]
    _, first, term = np.unique(pairs, return_index=True, return_inverse=True)
    flows, t, i, j = np.bincount(term, site.flows[t, trip]), t[first], i[first], j[first]
    turns = stays.plan[..., TURN].astype(np.intp)
    ends = site.shares[i, turns[t, i], 2:], site.shares[j, turns[t, j], :2]
    _charge(
        stays, _offsets(stays, stays.stay_of[t + 1, i], stays.stay_of[t + 1, j], *ends), flows.astype(float)
    )


def charge_slopes(stays: Stays, slopes: Floats) -> None:
    """Add a cost for shifting each stay: `slopes` is stays × axes × (onward, back), for a unit of length."""
    free = np.flatnonzero(stays.free)
    slopes = slopes[free]
    # A cost that falls both ways is not linear. The better way keeps its slope.
    slopes = np.maximum(slopes, np.where(slopes >= slopes[..., ::-1], -slopes[..., ::-1], -np.inf))
    shifts = stays.programme.columns(0, np.inf, slopes)
    for axis in range(2):
        centres = stays.point(free, axis, 0.5)
        now = stays.now(centres)
        stays.programme.require(joined(centres, (shifts[:, axis], np.array([-1.0, 1]))), now, now)


def charge_moves(stays: Stays) -> None:
    """Add what the plan's moves cost by distance, and keep that within the budgets."""
    site = stays.site
    t, i = np.nonzero(stays.moved & (site.facts[..., MOVE_RATE] > 0))
    offsets, rates = (
        _offsets(stays, stays.stay_of[t, i], stays.stay_of[t + 1, i]),
        site.facts[t, i, MOVE_RATE],
    )
    if not (len(site.ceilings) and len(t)):
        _charge(stays, offsets, rates)
        return
    lengths = _lengths(stays, offsets, rates, np.inf, cautious=True)
    periods = np.arange(len(site.ceilings))[:, None]
    counted = (periods >= periods.T if site.carry_over else periods == periods.T).astype(float)
    left = site.ceilings * (1 - 1e-9) - counted @ (stays.moved * site.facts[..., MOVE_COST]).sum(axis=1)
    stays.programme.require((lengths[None], counted[:, t] * rates), most=np.maximum(left, 0) / stays.unit)


def keep_spacings(stays: Stays) -> None:
    """Keep the departments that must be apart, or together, so."""
    site = stays.site
    owners = np.repeat(np.arange(stays.plan.shape[1]), np.diff(site.first_link))
    there = site.facts[..., KIND] > 0
    t, link = np.nonzero(there[:, owners] & there[:, site.linked] & (owners < site.linked))
    a, b = stays.stay_of[t + 1, owners[link]], stays.stay_of[t + 1, site.linked[link]]
    # The ranges come widened by a rounding error, which the solver must not use up.
    least, most = (site.link_range[link] * (1 + 1e-12, 1 - 1e-12) / stays.unit).T
    apart, together = least > 0, np.isfinite(most)
    if apart.any():
        offsets = _offsets(stays, a[apart], b[apart])
        stays.programme.require(_along(offsets, _bearings(stays, offsets)), least=least[apart])
    if together.any():
        offsets = _offsets(stays, a[together], b[together])
        _lengths(stays, offsets, np.zeros(together.sum()), most[together], cautious=True)


def _offsets(stays: Stays, a: Columns, b: Columns, *shares: Floats) -> Offsets:
    """From points on stays b to points on stays a: the centres, unless their shares are given."""
    on_a, on_b = shares or (np.full((len(a), 2), 0.5),) * 2
    x, y = (joined(stays.point(a, k, on_a[:, k]), stays.point(b, k, on_b[:, k], -1.0)) for k in range(2))
    return x, y


def _bearings(stays: Stays, offsets: Offsets) -> Floats:
    """What each distance gains by a unit more of each offset, as things stand."""
    x, y = map(stays.now, offsets)
    if stays.site.metric == EUCLIDEAN:
        return np.column_stack([np.cos(np.arctan2(y, x)), np.sin(np.arctan2(y, x))])
    return np.where(np.column_stack([x, y]) < 0, -1.0, 1.0)


def _along(offsets: Offsets, bearings: Floats) -> Sums:
    return joined(
        *((columns, factors * bearings[..., k, None]) for k, (columns, factors) in enumerate(offsets))
    )


def _charge(stays: Stays, offsets: Offsets, prices: Floats) -> None:
    """Add distances to the cost. One that is a gain, or whose signs cannot change, is linear already."""
    programme, bearings = stays.programme, _bearings(stays, offsets)
    if stays.site.metric == EUCLIDEAN:
        programme.charge(_along(offsets, bearings), np.minimum(prices, 0))
        x, y = ((columns[prices > 0], factors[prices > 0]) for columns, factors in offsets)
        _lengths(stays, (x, y), prices[prices > 0], np.inf, cautious=False)
        return
    for axis, (columns, factors) in enumerate(offsets):
        least, most = programme.extremes((columns, factors))
        bent = (least < 0) & (most > 0) & (prices > 0)
        programme.charge((columns, factors), prices * bearings[:, axis] * ~bent)
        halves = programme.columns(0, np.inf, np.tile(prices[bent, None], 2))
        programme.require(joined((columns[bent], factors[bent]), (halves, np.array([-1.0, 1]))), 0, 0)


def _lengths(stays: Stays, offsets: Offsets, prices: Floats, most: Floats | float, cautious: bool) -> Columns:
    """Columns that are at least the distances. Only if `cautious` is that sure of straight lines too."""
    lengths = stays.programme.columns(0, most, prices)
    if stays.site.metric == EUCLIDEAN:
        edges = np.append(_FAN, _FAN[0] + 2 * np.pi)
        angles, halves = (edges[1:] + edges[:-1]) / 2, np.diff(edges) / 2
        x, y = map(stays.now, offsets)
        angles = np.arctan2(y, x) + (angles if cautious else _FAN)[:, None]
        sides = np.dstack([np.cos(angles), np.sin(angles)]) / np.cos(halves * cautious)[:, None, None]
    else:
        sides = _DIAMOND[:, None]
    for bearings in sides:
        stays.programme.require(joined(_along(offsets, bearings), (lengths[:, None], -np.ones(1))), most=0)
    return lengths
