"""Trips that are not direct, in the programme.

Each way keeps its corners, and the side on which it passes each thing. The corners have columns of their own,
so a way shrinks and stretches as the departments shift, and they leave it open.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from floorshift.layout import Floats
from floorshift_plugins.hall.coordinates.evaluation import Evaluator, Priced
from floorshift_plugins.hall.coordinates.finishing import distances
from floorshift_plugins.hall.coordinates.finishing.programme import Columns, Sums, joined
from floorshift_plugins.hall.coordinates.finishing.stays import Stays
from floorshift_plugins.hall.coordinates.site import AISLES, EUCLIDEAN, PATHS, owners

_MOST_WAYS = 400
"""In one layout, the ways of only so many trips are held: the heaviest. The rest count as direct."""
_MOST_CLOSED = 4
"""The ways that are learned from one round that shuts someone in."""
_KINK = 0.1
"""What a step aside from a straight stretch counts for, beyond its length. It would add two turns."""
_FAINT = 1e-4
"""What a way that is held only for `access` carries, as a share of the mean flow."""


class _Ways(NamedTuple):
    """Ways through one layout. The corners of each follow those of the one before."""

    origins: Columns
    destinations: Columns
    flows: Floats
    corners: Floats
    way_of: Columns
    """For each corner."""


def closed(evaluator: Evaluator, before: Priced, after: Priced) -> set[tuple[int, int]]:
    """A few of the pairs of departments that had a way in the one plan, and have none in the other."""
    pairs: set[tuple[int, int]] = set()
    for t in range(len(after.spots) - 1 if after.violation and evaluator.is_routed else 0):
        had, has = (
            evaluator.problem.trips_made(*evaluator.standing(plan.spots[t + 1], t))
            for plan in (before, after)
        )
        lost = np.isfinite(had) & np.isinf(has)
        worst = np.argsort(-(lost.sum(axis=1)))[:_MOST_CLOSED]
        pairs |= {
            (i, int(np.where(lost[i], had[i], np.inf).argmin())) for i in worst.tolist() if lost[i].any()
        }
    return pairs


def charge_trips(evaluator: Evaluator, stays: Stays, radius: float, vital: set[tuple[int, int]]) -> None:
    """Add the cost of handling. The ways of the flows are kept open, and those of the `vital` pairs."""
    site, count = stays.site, stays.plan.shape[1]
    period, origin = np.divmod(owners(site), count)
    direct = site.trips["outward"].copy()
    layouts = np.where(site.facts["kind"] > 0, stays.stay_of[1:], -1)
    _, firsts, layout_of = np.unique(layouts, axis=0, return_index=True, return_inverse=True)
    for layout, t in enumerate(firsts.tolist()):
        own = np.flatnonzero(direct & (layout_of.ravel()[period] == layout))
        flows = np.zeros((count, count))
        np.add.at(flows, (origin[own], site.trips["other"][own]), site.trips["flow"][own])
        ways = _ways_to_hold(evaluator, stays, t, flows, vital)
        held = np.zeros(flows.shape, bool)
        held[ways.origins, ways.destinations] = True
        direct[own] = ~held[origin[own], site.trips["other"][own]]
        if len(ways.flows):
            _hold(evaluator, stays, t, ways, radius / stays.unit)
    distances.charge_trips(stays, direct)


def _ways_to_hold(
    evaluator: Evaluator, stays: Stays, t: int, flows: Floats, vital: set[tuple[int, int]]
) -> _Ways:
    boxes, turns = evaluator.standing(stays.spots[t + 1], t)
    lengths, weights = evaluator.problem.trips_made(boxes, turns), np.maximum(flows, 0)
    if stays.site.metric in (PATHS, AISLES):
        weights[weights < np.sort(weights, axis=None)[-_MOST_WAYS:][0]] = 0
        # Each department keeps a way to the most central, so that none is shut in.
        remoteness = np.nansum(np.minimum(lengths, stays.site.nowhere), axis=1)
        hub = np.where(np.isnan(boxes[:, 0]), np.inf, remoteness).argmin()
        faint = _FAINT * (flows[flows > 0].mean() if (flows > 0).any() else 1)
        weights[:, hub] += faint
        weights[hub, evaluator.problem.has_points] += faint
        for pair in vital:
            weights[pair] += faint
        np.fill_diagonal(weights, 0)
    else:
        spots = stays.spots[t + 1]
        offsets = [spots[f"out_{axis}"][:, None] - spots[f"in_{axis}"] for axis in "xy"]
        direct = np.linalg.norm(offsets, 2 if stays.site.metric == EUCLIDEAN else 1, axis=0)
        weights *= np.abs(lengths - direct) > stays.site.typed
    pairs = np.argwhere((weights > 0) & np.isfinite(lengths))
    corners = [way[1:-1] for way in evaluator.problem.driven(boxes, turns, pairs)] if len(pairs) else []
    way_of = np.repeat(np.arange(len(pairs)), list(map(len, corners)))
    all_corners = np.vstack([np.zeros((0, 2)), *corners]) / stays.unit
    return _Ways(pairs[:, 0], pairs[:, 1], weights[*pairs.T], all_corners, way_of)


def _hold(evaluator: Evaluator, stays: Stays, t: int, ways: _Ways, radius: float) -> None:
    floor, metric = evaluator.problem.floor, stays.site.metric
    half = floor.vehicle_width / 2 / stays.unit
    is_first = np.diff(ways.way_of, prepend=-1) > 0
    is_last = np.roll(is_first, -1)
    boards = ~is_last & (np.diff(floor.stack.storey_of(ways.corners * stays.unit), append=0) != 0)
    tails = np.flatnonzero(~is_last & ~boards)

    # An end goes as far as its department's corner, and then as far again if that changes shape.
    reach = np.where((is_first | is_last)[:, None], 2 * radius, radius * (metric != EUCLIDEAN))
    lower, upper = stays.around(ways.corners, reach)
    if metric == AISLES and floor.network:
        _keep_to_lines(
            ways.corners, floor.network.low / stays.unit, floor.network.high / stays.unit, lower, upper
        )
    else:
        lower = np.maximum(lower, half)
        upper = np.minimum(upper, floor.stack.extent / stays.unit - half)
    in_lifts = boards | np.roll(boards, 1)
    lower[in_lifts] = upper[in_lifts] = ways.corners[in_lifts]
    corners = stays.programme.columns(lower, np.maximum(lower, upper), now=ways.corners)

    for end, who, at in (("out", ways.origins, is_first), ("in", ways.destinations, is_last)):
        _tie_to_doors(stays, t, end, who, corners[at], ways.flows)
    along, across = (_difference(corners[tails + 1, axis], corners[tails, axis]) for axis in range(2))
    flows = ways.flows[ways.way_of[tails]]
    if metric == EUCLIDEAN:
        distances.charge(stays, (along, across), flows)
        return
    for offsets in (along, across):
        distances.charge_size(stays, offsets, flows * (1 + _KINK * _is_level(stays, offsets)))
    if metric == AISLES:
        _keep_straight(stays, (along, across), floor.network is not None and not floor.network.open.all())
    solids = floor.solids / stays.unit
    blockers = stays.programme.columns(solids, solids, now=solids)
    if metric in (PATHS, AISLES):
        is_solid = (stays.plan[t, :, 2:4] > 0).all(axis=1)
        blockers = np.vstack([blockers, stays.columns[stays.stay_of[t + 1, is_solid]]])
    _keep_clear(stays, corners[tails], corners[tails + 1], blockers, half)


def _is_level(stays: Stays, offsets: Sums) -> NDArray[np.bool_]:
    return np.abs(stays.programme.now(offsets)) <= stays.site.typed / stays.unit


def _difference(ones: Columns, others: Columns) -> Sums:
    return np.column_stack([ones, others]), np.tile([1.0, -1.0], (len(ones), 1))


def _tie_to_doors(stays: Stays, t: int, end: str, who: Columns, corners: Columns, flows: Floats) -> None:
    """Keep each way's end at its door, and charge the piece from there to the department's point."""
    own, programme = stays.stay_of[t + 1, who], stays.programme
    boxes, points = stays.rectangles[own], distances.point_shares(stays.spots[t + 1, who], end)
    doors = np.clip((programme.start[corners] - boxes[:, :2]) / np.maximum(boxes[:, 2:], 1e-12), 0, 1)
    for axis in range(2):
        door = stays.point(own, axis, doors[:, axis], -1.0)
        offset = joined((corners[:, axis, None], np.ones(1)), door)
        programme.require(offset, programme.now(offset), programme.now(offset))
        distances.charge_size(stays, joined(stays.point(own, axis, points[:, axis]), door), flows)


def _keep_to_lines(corners: Floats, low: Floats, high: Floats, lower: Floats, upper: Floats) -> None:
    """Narrow the bounds, so that each corner stays on the centre lines that it is on."""
    is_on = (np.abs(np.clip(corners[:, None], low, high) - corners[:, None]) < 1e-9).all(axis=2)
    corner, line = np.nonzero(is_on)
    np.maximum.at(lower, corner, low[line])
    np.minimum.at(upper, corner, high[line])


def _keep_straight(stays: Stays, offsets: tuple[Sums, Sums], one_way: bool) -> None:
    """By aisle there are no elbows. If some run one way, each stretch keeps its direction and leeway."""
    leeway = stays.site.leeway / stays.unit
    for sums in offsets:
        now, is_level = stays.programme.now(sums), _is_level(stays, sums)
        shortest = np.minimum(np.abs(now), leeway)
        least = np.where(is_level, 0, np.where(one_way & (now > 0), shortest, -np.inf))
        most = np.where(is_level, 0, np.where(one_way & (now < 0), -shortest, np.inf))
        bound = np.isfinite(least) | np.isfinite(most)
        stays.programme.require((sums[0][bound], sums[1][bound]), least[bound], most[bound])


def _keep_clear(stays: Stays, tails: Columns, heads: Columns, blockers: Columns, half: float) -> None:
    """Keep both ends of each stretch on that side of each blocker on which it is now the clearest."""
    programme = stays.programme

    def partings(low: Floats, high: Floats) -> Floats:
        """Stretches × blockers × (left, above, right, below), if each column is at its low or high value."""
        near, far = np.minimum(low[tails], low[heads]), np.maximum(high[tails], high[heads])
        starts, ends = low[blockers[:, :2]], high[blockers[:, :2]] + high[blockers[:, 2:]]
        return np.dstack([starts - far[:, None], near[:, None] - ends])

    stretch, blocker = np.nonzero(partings(programme.lower, programme.upper).max(axis=2) < half)
    side = partings(programme.start, programme.start)[stretch, blocker].argmax(axis=1)
    ends = np.hstack([tails[stretch, side % 2], heads[stretch, side % 2]])
    corner, blocker, side = np.unique([ends, np.tile(blocker, 2), np.tile(side, 2)], axis=1)
    columns = np.column_stack([corner, blockers[blocker, side % 2], blockers[blocker, 2 + side % 2]])
    factors = np.where(side[:, None] < 2, [-1.0, 1, 0], [1.0, -1, -1])
    may_bind = programme.extremes((columns, factors))[0] < half
    stays.urge((columns[may_bind], factors[may_bind]), np.full(may_bind.sum(), half))
