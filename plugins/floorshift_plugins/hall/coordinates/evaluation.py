"""Whole plans as spots, with their prices."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from floorshift.layout import Floats, HallProblem, Ints
from floorshift_plugins.hall.coordinates.bays import bay_numbers
from floorshift_plugins.hall.coordinates.fitting import fitted, mark_stayers
from floorshift_plugins.hall.coordinates.prices import price_layouts, spending
from floorshift_plugins.hall.coordinates.records import Records
from floorshift_plugins.hall.coordinates.routing.router import Router, network_of, new_router
from floorshift_plugins.hall.coordinates.site import FIELDS, FIXED, TURN, Site, build_site, with_flows
from floorshift_plugins.hall.coordinates.spots import fields_of, new_spots, overspending


class Priced(NamedTuple):
    """A plan in which each department has a shape and a place that it may have."""

    breach: float
    cost: float
    spots: Records
    """(T + 1) × n, today's first."""
    spending: Floats
    """The cost of each period's moves, and then their number."""
    sent: list[Floats]
    """Each period's flows as they are sent, if there are copies to pair."""

    @property
    def genome(self) -> Floats:
        """A copy of its genome."""
        return fields_of(self.spots[1:]).copy().reshape(len(self.spots) - 1, -1)


class Pricer:
    """A problem and its site. Copies, and trips that are not direct, are priced by the problem's formula."""

    def __init__(self, problem: HallProblem) -> None:
        self.problem, self.site = problem, build_site(problem)
        self.is_routed = not problem.travel.is_direct
        self._network = network_of(problem) if self.is_routed else None
        self._periods = np.arange(len(problem.periods), dtype=np.int32)
        if problem.current:
            mark_stayers(self.site)

    def fitted(self, genome: Floats, slack: float) -> tuple[Records, float]:
        """Today's spots and a genome's, and how many of them no room will take."""
        site = self.site
        spots, misfits = fitted(site, genome.reshape(len(self._periods), -1, FIELDS), self._periods, slack)
        rows = [new_spots(site.today[None]).view(float), spots.view(float)]
        return np.vstack(rows).view(spots.dtype), float(misfits.sum())

    def priced(self, genome: Floats, slack: float | None = None) -> Priced:
        """A genome, fitted and priced. What is within `slack` of the rules is no breach."""
        site, slack = self.site, slack or self.site.exact
        spots, misfits = self.fitted(genome, slack)
        moves = spending(site, spots)
        prices, sent = self.layouts(spots[1:], self._periods, slack)
        cost, breach = prices.sum(axis=0).tolist()
        cost += float(moves[:-1].sum() + site.token * moves[-1])
        return Priced(misfits + breach + overspending(site, moves), cost, spots, moves, sent)

    def layouts(self, spots: Records, periods: Ints, slack: float) -> tuple[Floats, list[Floats]]:
        """Layouts × (handling cost, breach), each in its period, and how any copies are paired in each."""
        prices, sent = price_layouts(self.site, spots, periods, slack), []
        if self.site.max_bays:
            self._sort_into_bays(spots, periods, slack, prices)
        for k, t in enumerate(periods.tolist() if self.is_routed or self.problem.copies else ()):
            lengths = self.problem.trips(*self.standing(spots[k], t))
            flows = self.problem.paired_flows(t, lengths)
            no_way = np.isinf(lengths)
            parted = np.count_nonzero(no_way & no_way.T)
            prices[k, 0] = np.nansum(flows * np.where(no_way, self.site.nowhere, lengths))
            prices[k, 1] += np.count_nonzero(flows[no_way]) + bool(parted) + parted / len(flows)
            sent += [flows] * bool(self.problem.copies)
        return prices, sent

    def _sort_into_bays(self, spots: Records, periods: Ints, slack: float, prices: Floats) -> None:
        """Give each spot its bay, and each layout the breach of that, unless it is today's kept whole."""
        site, fields = self.site, fields_of(spots)
        bound = site.facts["kind"][periods] > FIXED
        for k in np.flatnonzero(bound.any(axis=1)):
            spots["bay"][k, bound[k]] = bay_numbers(fields[k, bound[k], :TURN], site.max_bays)
        differs = ((np.abs(fields - site.today)[..., :TURN] > site.typed).any(axis=2) & bound).any(axis=1)
        prices[differs] = price_layouts(site, spots, periods, slack)[differs]

    def standing(self, layout: Records, t: int) -> tuple[Floats, NDArray[np.intp]]:
        """One layout's rectangles and turns, as the problem takes them."""
        fields = fields_of(layout)
        return np.where(self.problem.present[t, :, None], fields[:, :TURN], np.nan), fields[:, TURN].astype(
            np.intp
        )

    def site_for(self, plan: Priced) -> Site:
        """The site in which copies stay paired as they are in a plan. Its flows are ordinary ones."""
        return with_flows(self.site, self.problem, np.array(plan.sent)) if plan.sent else self.site

    def router_for(self, site: Site) -> Router | None:
        """An empty router for such a site's trips, unless they are direct."""
        return self._network and new_router(self.problem, site, self._network)
