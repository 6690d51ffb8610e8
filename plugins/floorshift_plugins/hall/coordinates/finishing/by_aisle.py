"""Trips by aisle, in the programme.

They jump where a point comes nearer to another aisle, so each department goes only as far as keeps its docks.
Within that, a trip between two pieces of aisle changes with each end alone, by a slope that is measured. A
trip along one piece depends on both ends, and has a term of its own.
"""

import numpy as np
from numpy.typing import NDArray

from floorshift.layout import Floats
from floorshift.layout.kernels import kernel
from floorshift_plugins.hall.coordinates.aisles import MASK, TIE
from floorshift_plugins.hall.coordinates.finishing import distances
from floorshift_plugins.hall.coordinates.finishing.programme import joined
from floorshift_plugins.hall.coordinates.finishing.stays import Stays
from floorshift_plugins.hall.coordinates.records import Records
from floorshift_plugins.hall.coordinates.site import Site, owners
from floorshift_plugins.hall.coordinates.spots import SPOT, derive, trip

_HALVINGS = 10


def charge_trips(stays: Stays, radius: float) -> None:
    """Add the cost of handling, and keep each department to its docks."""
    site, programme = stays.site, stays.programme
    limits, rises = np.zeros((2, *site.facts.shape, 2, 2))
    _probe(site, stays.spots[1:], _charge_along_pieces(stays), radius, np.zeros(1, SPOT), limits, rises)
    reach, slopes = np.full((len(stays.free), 2, 2), radius), np.zeros((len(stays.free), 2, 2))
    np.minimum.at(reach, stays.stay_of[1:], limits)
    np.add.at(slopes, stays.stay_of[1:], rises / np.maximum(limits, site.exact))
    free = np.flatnonzero(stays.free)
    reach, slopes = reach[free], slopes[free]
    # Near a junction the border runs aslant. Halfway along each axis is then still on this side of it.
    reach = np.where(
        (reach < radius) & (reach[:, ::-1] < radius).any(axis=2, keepdims=True), reach / 2, reach
    )
    # A cost that falls both ways is not linear. The better way keeps its slope.
    slopes = np.maximum(slopes, np.where(slopes >= slopes[..., ::-1], -slopes[..., ::-1], -np.inf))
    shifts = programme.columns(0, reach / stays.unit, slopes)
    for axis in range(2):
        centres = stays.point(free, axis, 0.5)
        now = stays.now(centres)
        programme.require(joined(centres, (shifts[:, axis], np.array([-1.0, 1]))), now, now)


def _charge_along_pieces(stays: Stays) -> NDArray[np.bool_]:
    """Add the way along the aisle of each trip that starts and ends by one piece. Returns which they are."""
    site, trips = stays.site, stays.site.trips
    (t, i), j = np.divmod(owners(site), site.facts.shape[1]), trips["other"]
    origins, ends = stays.spots[t + 1, i], stays.spots[t + 1, j]
    docks = origins["out_docks"]
    pieces = site.aisles.pieces[(docks & MASK) - 1]
    along = trips["outward"] & (docks == ends["in_docks"]) & (docks <= MASK)
    for axis, (name, low, high) in enumerate([("x", "left", "right"), ("y", "top", "bottom")]):
        start, end, runs = origins[f"out_{name}"], ends[f"in_{name}"], pieces[high] > pieces[low]
        along &= ~runs | (np.minimum(start, end) >= pieces[low]) & (np.maximum(start, end) <= pieces[high])
        for way, which in enumerate(
            [~pieces["onward"], pieces["onward"] & pieces["back"], ~pieces["back"]], -1
        ):
            chosen = along & runs & which
            offsets, flows = distances.trip_offsets(stays, chosen)
            if not way:
                distances.charge_size(stays, offsets[axis], flows)
                continue
            # Goods that need not go round the block now must not have to afterwards.
            columns, factors = offsets[axis][0], -way * offsets[axis][1]
            stays.programme.charge((columns, factors), flows)
            direct = stays.now((columns, factors)) >= -TIE / stays.unit
            stays.urge((columns[direct], factors[direct]), np.zeros(direct.sum()))
    return np.asarray(along | along[trips["twin"]])


@kernel
def _probe(
    site: Site,
    spots: Records,
    along: NDArray[np.bool_],
    radius: float,
    spare: Records,
    limits: Floats,
    rises: Floats,
) -> None:
    """Fill T × n × axes × (onward, back) with how far each can go and keep its docks, and what that costs."""
    for t in range(len(spots)):
        for i in range(spots.shape[1]):
            facts, old, new, now = site.facts[t, i], spots[t, i], spare[0], 0.0
            for k in range(-1, 4):
                axis, way, safe, shift = k >> 1, k & 1, 0.0, radius
                for halving in range(_HALVINGS + 1):
                    spare[0], shift = old, safe if halving == _HALVINGS else shift
                    new.x += shift * (1 - 2 * way) * (axis == 0)
                    new.y += shift * (1 - 2 * way) * (axis == 1)
                    derive(site, facts, new)
                    if (new.in_docks == old.in_docks) & (new.out_docks == old.out_docks):
                        safe = shift
                    if safe == radius:
                        break
                    shift = safe + radius / (2 << halving)
                cost = 0.0
                for p in range(facts.first_trip, facts.last_trip):
                    other, outward = spots[t, site.trips[p].other], site.trips[p].outward
                    length = trip(site, new if outward else other, other if outward else new)
                    cost += site.trips[p].flow * (
                        (new.out_leg if outward else new.in_leg) if along[p] else length
                    )
                if k < 0:
                    now = cost
                else:
                    limits[t, i, axis, way], rises[t, i, axis, way] = safe, cost - now
