"""Trips by aisle bend and jump as a department shifts, so the programme goes by measured slopes."""

import numpy as np

from floorshift.layout import Floats
from floorshift.layout.kernels import kernel
from floorshift_plugins.hall.coordinates.finishing.stays import Stays
from floorshift_plugins.hall.coordinates.records import Records
from floorshift_plugins.hall.coordinates.site import Site
from floorshift_plugins.hall.coordinates.spots import SPOT, derive, trip


def measure_slopes(stays: Stays) -> Floats:
    """Stays × axes × (onward, back): the mean rise in handling cost as one alone goes as far as it may."""
    site, corners, now = stays.site, stays.columns[:, :2], stays.rectangles[:, :2]
    shifts = np.dstack([stays.programme.upper[corners] - now, stays.programme.lower[corners] - now])
    shifts = np.maximum(np.abs(shifts) * stays.unit, site.typed) * (1, -1)
    rises = np.ascontiguousarray(shifts[stays.stay_of[1:]])
    _try_shifts(site, stays.spots[1:], np.zeros(1, SPOT), rises)
    totals = np.zeros_like(shifts)
    np.add.at(totals, stays.stay_of[1:], rises)
    return np.asarray(totals / np.abs(shifts))


@kernel
def _try_shifts(site: Site, spots: Records, spare: Records, shifts: Floats) -> None:
    """Replace each of T × n × axes × 2 shifts by the change in cost that it makes."""
    for t in range(len(spots)):
        for i in range(spots.shape[1]):
            facts, spot, now = site.facts[t, i], spare[0], 0.0
            for k in range(-1, 4):
                spare[0], axis, way = spots[t, i], k // 2, k % 2
                spot.x += shifts[t, i, 0, way] * (axis == 0)
                spot.y += shifts[t, i, 1, way] * (axis == 1)
                derive(site, facts, spot)
                cost = 0.0
                for p in range(facts.first_trip, facts.last_trip):
                    other, outward = spots[t, site.trips[p].other], site.trips[p].outward
                    cost += site.trips[p].flow * trip(
                        site, spot if outward else other, other if outward else spot
                    )
                if k < 0:
                    now = cost
                else:
                    shifts[t, i, axis, way] = cost - now
