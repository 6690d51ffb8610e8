"""What the programme makes least, and the rules that go by distance: spacing, and limits on moves."""

import numpy as np
from numpy.typing import NDArray

from floorshift.layout import Floats
from floorshift.layout.kernels import CARRIED, CEILING, DRIFT, FLAT, PER_DISTANCE, Limits
from floorshift_plugins.hall.coordinates.finishing.programme import Columns, Sums, joined
from floorshift_plugins.hall.coordinates.finishing.stays import Stays
from floorshift_plugins.hall.coordinates.records import Records
from floorshift_plugins.hall.coordinates.site import EUCLIDEAN, link_owners, owners
from floorshift_plugins.hall.coordinates.storeys import storey_at

Offsets = tuple[Sums, Sums]
"""How far one point is from another along x, and along y."""

_FAN = np.array([-2.6, -1.7, -1, -0.5, -0.2, -0.07, -0.02, 0, 0.02, 0.07, 0.2, 0.5, 1, 1.7, 2.6])
"""A straight line is measured along so many angles from its present one. The polygon is close where it is."""
_WALL_REACH = 0.1
"""A pair in `adjacency` is charged its whole cost for being out by this share of a typical side."""
_DIAMOND = np.array([[1.0, 1], [1, -1], [-1, 1], [-1, -1]])


def charge_trips(stays: Stays, which: NDArray[np.bool_]) -> None:
    """Add the cost of some outward trips, as if they were direct. Those between two stays are one."""
    site = stays.site
    (t, i), trips = np.divmod(owners(site)[which], site.facts.shape[1]), site.trips[which]
    j = trips["other"]
    pairs = stays.stay_of[t + 1, i] * len(stays.free) + stays.stay_of[t + 1, j]
    _, first, term = np.unique(pairs, return_index=True, return_inverse=True)
    flows, t, i, j = np.bincount(term, trips["flow"]).astype(float), t[first] + 1, i[first], j[first]
    ends = point_shares(stays.spots[t, i], "out"), point_shares(stays.spots[t, j], "in")
    charge(stays, _offsets(stays, stays.stay_of[t, i], stays.stay_of[t, j], *ends), flows)


def charge_size(stays: Stays, sums: Sums, prices: Floats) -> None:
    """Add sums to the cost without their signs. A gain is linear, as is one whose sign cannot change."""
    programme, (columns, factors) = stays.programme, sums
    least, most = programme.extremes(sums)
    bent = (least < 0) & (most > 0) & (prices > 0)
    programme.charge(sums, np.where(stays.programme.now(sums) < 0, -prices, prices) * ~bent)
    halves = programme.columns(0, np.inf, np.tile(prices[bent, None], 2))
    programme.require(joined((columns[bent], factors[bent]), (halves, np.array([-1.0, 1]))), 0, 0)


def point_shares(spots: Records, end: str) -> Floats:
    """How far across and down their rectangles the spots' points are."""
    offsets = np.column_stack([spots[f"{end}_x"] - spots["x"], spots[f"{end}_y"] - spots["y"]])
    sides = np.column_stack([spots["width"], spots["height"]])
    return np.asarray(offsets / np.where(sides > 0, sides, 1)).round(12)


def charge_moves(stays: Stays) -> None:
    """Add what the plan's moves cost by distance, and keep them within the limits."""
    limits, all_rates = stays.limits, stays.site.facts["move_rate"]
    t, i = np.nonzero(stays.moved & ((all_rates > 0) | limits.coefficients[..., PER_DISTANCE].any(axis=0)))
    offsets = _offsets(stays, stays.stay_of[t, i], stays.stay_of[t + 1, i])
    slopes = _added_to_totals(limits, PER_DISTANCE, t, i)
    if not slopes.any():
        charge(stays, offsets, all_rates[t, i])
        return
    lengths = _lengths(stays, offsets, all_rates[t, i], cautious=True)
    flat = _added_to_totals(limits, FLAT, *np.nonzero(stays.moved)).sum(axis=1)
    left = np.maximum(limits.bounds[:, CEILING] * (1 - DRIFT) - flat, 0)
    bound, steepest = slopes.any(axis=1), slopes.max()
    sums = lengths[None], -slopes[bound] / steepest
    stays.programme.require(sums, -left[bound] / stays.unit / steepest, lenient=True)


def _added_to_totals(limits: Limits, coefficient: int, t: Columns, i: Columns) -> Floats:
    """Totals × moves: one coefficient of what each of these moves adds to each total."""
    added = np.zeros((len(limits.bounds), len(t)))
    added[limits.total_of[:, t, i], np.arange(len(t))] = limits.coefficients[:, t, i, coefficient]
    for total in np.flatnonzero(limits.bounds[:, CARRIED]):
        added[total] += added[total - 1]
    return added


def keep_spacings(stays: Stays) -> None:
    """Keep the departments that must be apart, or together, so."""
    site = stays.site
    a, b, link = _linked(stays)
    # The ranges come widened by a rounding error, which the solver must not use up.
    least, most = (
        site.links["least"][link] * (1 + 1e-12) / stays.unit,
        site.links["most"][link] * (1 - 1e-12) / stays.unit,
    )
    apart, together = least > 0, np.isfinite(most)
    if apart.any():
        stays.urge(_between_edges(stays, a[apart], b[apart]), least[apart])
    if together.any():
        offsets = _offsets(stays, a[together], b[together])
        lengths = _lengths(stays, offsets, np.zeros(together.sum()), cautious=True)
        stays.programme.require((lengths[:, None], -np.ones(1)), -most[together], lenient=True)


def keep_walls(stays: Stays) -> None:
    """Charge the pairs in `adjacency` that are as they should be, or nearly, for each step away from that."""
    a, b, link = _linked(stays)
    a, b, links = (some[stays.site.links["cost"][link] != 0] for some in (a, b, stays.site.links[link]))
    if not len(links):
        return
    programme, margin = stays.programme, stays.site.typed / 2 / stays.unit
    near, far = np.zeros((len(a), 2)), np.ones((len(a), 2))
    # How far a lies beyond b, and b beyond a, along x and y. The greater of each two is the gap on that axis.
    beyond = [*_offsets(stays, a, b, near, far), *_offsets(stays, b, a, near, far)]
    now = np.array([programme.now(sums) for sums in beyond])
    gaps = np.maximum(now[:2], now[2:])
    is_across = np.tile(gaps.argmax(axis=0) == np.arange(2)[:, None], (2, 1))
    bounds = np.where(is_across, links["widest_gap"], -links["least_length"]) / stays.unit
    # A wall needs all four to be within their bounds. To have none, it is enough that one is not.
    is_wanted, excess = links["cost"] > 0, now - bounds
    reach = _WALL_REACH * stays.site.side / stays.unit
    held = np.where(is_wanted, excess.max(axis=0) < reach, np.arange(4)[:, None] == excess.argmax(axis=0))
    signs = np.where(is_wanted, 1.0, -1.0)
    for (columns, factors), bound, which in zip(beyond, bounds, held, strict=True):
        slack = programme.columns(0, np.inf, np.abs(links["cost"][which]) / reach / stays.unit)
        sums = joined((columns[which], factors[which] * signs[which, None]), (slack[:, None], -np.ones(1)))
        programme.require(sums, most=signs[which] * bound[which] - margin)


def _linked(stays: Stays) -> tuple[Columns, Columns, Columns]:
    """For each link in each period in which its two are on one storey: their stays, and its number."""
    site = stays.site
    ones, others, there = link_owners(site), site.links["other"], site.facts["kind"] > 0
    t, link = np.nonzero(there[:, ones] & there[:, others] & (ones < others))
    centres = stays.plan[..., :2] + stays.plan[..., 2:4] / 2
    pairs = zip(centres[t, ones[link]].tolist(), centres[t, others[link]].tolist(), strict=True)
    level = np.array([storey_at(site.storeys, *a) == storey_at(site.storeys, *b) for a, b in pairs], bool)
    t, link = t[level], link[level]
    return stays.stay_of[t + 1, ones[link]], stays.stay_of[t + 1, others[link]], link


def _between_edges(stays: Stays, a: Columns, b: Columns) -> Sums:
    """At most the straight distance between the edges of two stays, and just that as they stand."""
    centres = np.column_stack([stays.programme.now(sums) for sums in _offsets(stays, a, b)])
    is_beyond = (centres > 0).astype(np.float64)
    offsets = _offsets(stays, a, b, np.asarray(1 - is_beyond), is_beyond)
    gaps = np.column_stack([stays.programme.now(sums) for sums in offsets]) * (2 * is_beyond - 1)
    # Two that touch or overlap are parted along the axis on which they are the nearer to it.
    shares = np.where(
        (gaps > 0).any(axis=1, keepdims=True), np.maximum(gaps, 0), np.eye(2)[gaps.argmax(axis=1)]
    )
    return _along(offsets, (2 * is_beyond - 1) * shares / np.linalg.norm(shares, axis=1, keepdims=True))


def _offsets(stays: Stays, a: Columns, b: Columns, *shares: Floats) -> Offsets:
    """From points on stays b to points on stays a: the centres, unless their shares are given."""
    on_a, on_b = shares or (np.full((len(a), 2), 0.5),) * 2
    x, y = (joined(stays.point(a, k, on_a[:, k]), stays.point(b, k, on_b[:, k], -1.0)) for k in range(2))
    return x, y


def _bearings(stays: Stays, offsets: Offsets) -> Floats:
    """What each distance gains by a unit more of each offset, as things stand."""
    x, y = map(stays.programme.now, offsets)
    if stays.site.metric == EUCLIDEAN:
        return np.column_stack([np.cos(np.arctan2(y, x)), np.sin(np.arctan2(y, x))])
    return np.where(np.column_stack([x, y]) < 0, -1.0, 1.0)


def _along(offsets: Offsets, bearings: Floats) -> Sums:
    return joined(
        *((columns, factors * bearings[..., k, None]) for k, (columns, factors) in enumerate(offsets))
    )


def charge(stays: Stays, offsets: Offsets, prices: Floats) -> None:
    """Add distances to the cost."""
    if stays.site.metric == EUCLIDEAN:
        stays.programme.charge(_along(offsets, _bearings(stays, offsets)), np.minimum(prices, 0))
        x, y = ((columns[prices > 0], factors[prices > 0]) for columns, factors in offsets)
        _lengths(stays, (x, y), prices[prices > 0], cautious=False)
    else:
        for sums in offsets:
            charge_size(stays, sums, prices)


def _lengths(stays: Stays, offsets: Offsets, prices: Floats, cautious: bool) -> Columns:
    """Columns that are at least the distances. Only if `cautious` is that sure of straight lines too."""
    lengths = stays.programme.columns(0, np.inf, prices)
    if stays.site.metric == EUCLIDEAN:
        edges = np.append(_FAN, _FAN[0] + 2 * np.pi)
        angles, halves = (edges[1:] + edges[:-1]) / 2, np.diff(edges) / 2
        x, y = map(stays.programme.now, offsets)
        angles = np.arctan2(y, x) + (angles if cautious else _FAN)[:, None]
        sides = np.dstack([np.cos(angles), np.sin(angles)]) / np.cos(halves * cautious)[:, None, None]
    else:
        sides = _DIAMOND[:, None]
    for bearings in sides:
        stays.programme.require(joined(_along(offsets, bearings), (lengths[:, None], -np.ones(1))), most=0)
    return lengths
