"""Trips by aisle bend and jump as a department shifts, so the programme goes by measured slopes."""

import numpy as np

from floorshift.layout import Floats
from floorshift.layout.kernels import kernel
from floorshift_plugins.hall.coordinates.finishing.stays import Stays
from floorshift_plugins.hall.coordinates.prices import spots_of
from floorshift_plugins.hall.coordinates.site import FIELDS, Site
from floorshift_plugins.hall.coordinates.spots import Spots, derive, handling_change


def measure_slopes(stays: Stays) -> Floats:
    """Stays × axes × (onward, back): the mean rise in handling cost as one alone goes as far as it may."""
    site, corners, now = stays.site, stays.columns[:, :2], stays.rectangles[:, :2]
    shifts = np.dstack([stays.programme.upper[corners] - now, stays.programme.lower[corners] - now])
    shifts = np.maximum(np.abs(shifts) * stays.unit, site.typed) * (1, -1)
    rises = np.ascontiguousarray(shifts[stays.stay_of[1:]])
    _try_shifts(site, spots_of(site, stays.plan), rises)
    totals = np.zeros_like(shifts)
    np.add.at(totals, stays.stay_of[1:], rises)
    return np.asarray(totals / np.abs(shifts))


@kernel
def _try_shifts(site: Site, spots: Spots, shifts: Floats) -> None:
    """Replace each of T × n × axes × 2 shifts by the change in cost that it makes."""
    (periods, count), rows = site.facts.shape[:2], spots.rows
    for t, i, axis, way in np.ndindex((periods, count, 2, 2)):
        for field in range(FIELDS):
            rows[-2, field] = rows[(t + 1) * count + i, field]
        rows[-2, axis] += shifts[t, i, axis, way]
        derive(site, spots, len(rows) - 2, i)
        shifts[t, i, axis, way] = handling_change(site, spots, t, i, i, 0)[0]
