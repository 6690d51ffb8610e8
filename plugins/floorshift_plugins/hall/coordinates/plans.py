"""A whole plan as spots, with its price."""

from typing import NamedTuple

import numpy as np

from floorshift.layout import Floats
from floorshift_plugins.hall.coordinates.fitting import fitted
from floorshift_plugins.hall.coordinates.prices import price_layouts, spending
from floorshift_plugins.hall.coordinates.records import Records
from floorshift_plugins.hall.coordinates.site import FIELDS, Site
from floorshift_plugins.hall.coordinates.spots import fields_of, new_spots, overspending


class Priced(NamedTuple):
    """A plan in which each department has a shape and a place that it may have."""

    breach: float
    cost: float
    spots: Records
    """(T + 1) × n, today's first."""
    spending: Floats
    """The cost of each period's moves, and then their number."""

    @property
    def genome(self) -> Floats:
        """A copy of its genome."""
        return fields_of(self.spots[1:]).copy().reshape(len(self.spots) - 1, -1)


def fitted_plan(site: Site, genome: Floats, slack: float) -> tuple[Records, float]:
    """Today's spots and a genome's, and how many of them no room will take."""
    periods = np.arange(len(site.facts), dtype=np.int32)
    spots, misfits = fitted(site, genome.reshape(len(periods), -1, FIELDS), periods, slack)
    rows = [new_spots(site.today[None]).view(float), spots.view(float)]
    return np.vstack(rows).view(spots.dtype), float(misfits.sum())


def priced(site: Site, genome: Floats, slack: float) -> Priced:
    """A genome, fitted and priced. What is within `slack` of the rules is no breach."""
    spots, misfits = fitted_plan(site, genome, slack)
    periods, moves = np.arange(len(site.facts), dtype=np.int32), spending(site, spots)
    cost, breach = price_layouts(site, spots[1:], periods, slack).sum(axis=0).tolist()
    return Priced(
        misfits + breach + overspending(site, moves),
        cost + float(moves[:-1].sum() + site.token * moves[-1]),
        spots,
        moves,
    )
