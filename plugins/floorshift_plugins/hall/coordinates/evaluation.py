"""Whole plans and layouts as spots, with their costs and violations."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from floorshift.layout import Floats, HallProblem, Ints
from floorshift.layout.kernels import Limits, add_move, inlined, kernel, limits_violation, signed, violation
from floorshift_plugins.hall.coordinates.bays import bay_numbers
from floorshift_plugins.hall.coordinates.fitting import fitted, mark_stayers
from floorshift_plugins.hall.coordinates.records import Records
from floorshift_plugins.hall.coordinates.routing.router import Router, network_of, new_router
from floorshift_plugins.hall.coordinates.site import FIELDS, FIXED, TURN, Site, build_site, with_flows
from floorshift_plugins.hall.coordinates.spots import (
    clash,
    fields_of,
    link_cost,
    link_excess,
    move,
    new_spots,
    trip,
)
from floorshift_plugins.hall.rules import limits_of

_EXCESS_SCALE = 0.1
"""A rule that is out by this share of a typical side counts double."""


class Priced(NamedTuple):
    """A plan in which each department has a shape and a place that it may have."""

    violation: float
    cost: float
    spots: Records
    """(T + 1) × n, today's first."""
    totals: Floats
    """Those of the limits on moves."""
    sent: list[Floats]
    """Each period's flows as they are sent, if there are copies to pair."""

    @property
    def genome(self) -> Floats:
        """A copy of its genome."""
        return fields_of(self.spots[1:]).copy().reshape(len(self.spots) - 1, -1)


class Evaluator:
    """A problem and its site. Copies, and trips that are not direct, are priced by the problem's formula."""

    def __init__(self, problem: HallProblem) -> None:
        self.problem = problem
        self.site = build_site(problem)
        self.limits = limits_of(problem, self.site.usual_move, self.site.side)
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
        """A genome, fitted and priced. What is within `slack` of the rules is no violation."""
        slack = slack or self.site.exact
        spots, misfits = self.fitted(genome, slack)
        totals = np.zeros(len(self.limits.bounds))
        moving, over_limits = _price_plan_moves(self.site, self.limits, spots, totals)
        prices, sent = self.layouts(spots[1:], self._periods, slack)
        handling, broken = prices.sum(axis=0).tolist()
        return Priced(misfits + broken + over_limits, handling + moving, spots, totals, sent)

    def layouts(self, spots: Records, periods: Ints, slack: float) -> tuple[Floats, list[Floats]]:
        """Layouts × (cost, violation), each in its period, and how any copies are paired in each."""
        if self.site.max_bays:
            self._sort_into_bays(spots, periods)
        prices = np.empty((len(spots), 3))
        _price_layouts(self.site, spots, periods, slack, prices)
        if self.site.max_bays:  # Today's layout may stay, even if it is not in bays.
            self._sort_into_bays(spots, periods, of_today=True)
        sent = []
        for k, t in enumerate(periods.tolist() if self.is_routed or self.problem.copies else ()):
            lengths = self.problem.trips_made(*self.standing(spots[k], t))
            flows = self.problem.paired_flows(t, lengths)
            no_way = np.isinf(lengths)
            parted = int(np.count_nonzero(no_way & no_way.T))
            prices[k, 0] = np.nansum(flows * np.where(no_way, self.site.nowhere, lengths))
            prices[k, 1] += np.count_nonzero(flows[no_way]) + violation(parted, len(flows))
            if self.problem.copies:
                sent.append(flows)
        prices[:, 0] += prices[:, 2]
        return prices[:, :2], sent

    def moves(self, t: int, before: Records, after: Records) -> tuple[Floats, Ints]:
        """Before × after: the cost and the number of the moves between layouts, on the way into period t."""
        costs = np.empty((len(before), len(after)))
        counts = np.empty(costs.shape, np.int32)
        _price_moves(self.site, int(t), before, after, costs, counts)
        return costs, counts

    def standing(self, layout: Records, t: int) -> tuple[Floats, NDArray[np.intp]]:
        """One layout's rectangles and turns, as the problem takes them."""
        fields = fields_of(layout)
        rectangles = np.where(self.problem.present[t, :, None], fields[:, :TURN], np.nan)
        return rectangles, fields[:, TURN].astype(np.intp)

    def site_for(self, plan: Priced) -> Site:
        """The site in which copies stay paired as they are in a plan. Its flows are ordinary ones."""
        return with_flows(self.site, self.problem, np.array(plan.sent)) if plan.sent else self.site

    def router_for(self, site: Site) -> Router | None:
        """An empty router for such a site's trips, unless they are direct."""
        return self._network and new_router(self.problem, site, self._network)

    def _sort_into_bays(self, spots: Records, periods: Ints, of_today: bool = False) -> None:
        """Number the bays of the layouts that differ from today's, or else of those that do not."""
        site, fields = self.site, fields_of(spots)
        bound = site.facts["kind"][periods] > FIXED
        differs = ((np.abs(fields - site.today)[..., :TURN] > site.typed).any(axis=2) & bound).any(axis=1)
        for k in np.flatnonzero(bound.any(axis=1) & (differs != of_today)):
            spots["bay"][k, bound[k]] = bay_numbers(fields[k, bound[k], :TURN], site.max_bays)


@kernel
def _price_layouts(site: Site, spots: Records, periods: Ints, slack: float, prices: Floats) -> None:
    for k in range(len(spots)):
        prices[k, 0], prices[k, 1], prices[k, 2] = _price_layout(
            site, site.facts[periods[k]], spots[k], slack
        )


@inlined
def _price_layout(site: Site, facts: Records, layout: Records, slack: float) -> tuple[float, float, float]:
    """One layout's handling cost, violation and cost of `adjacency`, in the period that has these facts."""
    scale = _EXCESS_SCALE * site.side
    cost = broken = walls = 0.0
    for i in range(len(layout)):
        here, own = layout[i], facts[i]
        for p in range(own.first_trip, own.last_trip):
            if site.trips[p].outward:
                cost += site.trips[p].flow * trip(site, here, layout[site.trips[p].other])
        for j in range(i if own.kind > FIXED else 0):
            depth = min(clash(here, layout[j]))
            if depth > max(slack, min(here.slack, layout[j].slack)) and facts[j].kind > FIXED:
                broken += violation(depth, scale)
        for p in range(own.first_link, own.last_link):
            j = signed(site.links[p].other)
            if j < i and own.kind and facts[j].kind:
                broken += violation(link_excess(site, site.links[p], here, layout[j]), scale)
                walls += link_cost(site.links[p], here, layout[j])
    return cost, broken, walls


@kernel
def _price_plan_moves(site: Site, limits: Limits, spots: Records, totals: Floats) -> tuple[float, float]:
    """What a plan's moves cost with their tokens, and their violation. It adds them to the totals."""
    cost = 0.0
    for t in range(len(site.facts)):
        for i in range(spots.shape[1]):
            facts = site.facts[t, i]
            moves, distance = move(site, t, facts, spots[t, i], spots[t + 1, i])
            cost += (facts.move_cost + site.token) * moves + facts.move_rate * distance
            add_move(limits, totals, t, i, 1.0 * moves, distance, 0.0)
    return cost, limits_violation(limits, totals, 0.0)


@kernel
def _price_moves(site: Site, t: int, before: Records, after: Records, costs: Floats, counts: Ints) -> None:
    for a in range(len(before)):
        for b in range(len(after)):
            cost = 0.0
            count = 0
            for i in range(before.shape[1]):
                facts = site.facts[t, i]
                moves, distance = move(site, t, facts, before[a, i], after[b, i])
                cost += facts.move_cost * moves + facts.move_rate * distance
                count += moves
            costs[a, b], counts[a, b] = cost, count
