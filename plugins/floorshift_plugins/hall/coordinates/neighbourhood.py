"""Annealing steps on free coordinates.

Departments may overlap, and the rules on spacing and moves may be broken, each at a toll. A step gives a few
departments new spots for a run of periods, and is priced over their own trips and neighbours alone.
"""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from floorshift.layout import Floats, Ints
from floorshift.layout.kernels import VARIATES, Stream, draw, inlined, kernel, pick, signed, unsigned
from floorshift_plugins.hall.coordinates.bays import join_bay
from floorshift_plugins.hall.coordinates.fitting import house, is_home
from floorshift_plugins.hall.coordinates.penalties import Tolls, overlap, reprice, toll
from floorshift_plugins.hall.coordinates.records import Record, Records, record
from floorshift_plugins.hall.coordinates.routing.rerouting import conclude, reroute, violations
from floorshift_plugins.hall.coordinates.routing.router import FAR, KEPT, TRIED, Router
from floorshift_plugins.hall.coordinates.site import FIXED, Site
from floorshift_plugins.hall.coordinates.spots import derive, link_excess, move, overspending, same, trip
from floorshift_plugins.hall.coordinates.steps import propose
from floorshift_plugins.hall.coordinates.strips import NOWHERE, Strips, near, shift, span, take
from floorshift_plugins.hall.coordinates.trial import Trial, spot_of

DIALS = record(f8="temperature severity stride grain split whole cost", i8="due", b1="blind once")
"""severity: what multiplies all tolls.
stride, grain: the longest slide, and what each is a multiple of, if anything.
split, whole: the shares of steps that cut a stay short, and that reach past it over a whole era.
blind, once: whether to take no notice of the cost, and whether to stop at the first step taken.
cost, due: the plan's cost as it stands, and the steps until the next repricing.
"""

_PATIENCE = 12
"""The steps between two repricings, for each department in each period."""
_ALIKE = 8
"""So many steps in a row are of one kind, which lets the processor foresee the branches."""


class State(NamedTuple):
    """Where a walk stands."""

    spots: Records
    """(T + 1) × n, today's first."""
    strips: Strips
    lengths: Floats
    """Trips × (as it is, as the trial would make it)."""
    spending: Floats
    """The same two × (the cost of each period's moves, and then their number)."""
    trial: Trial
    tolls: Tolls
    dials: Records
    route_prices: Records
    """Only one."""
    warmths: Floats
    """What multiplies the temperature for each department's steps."""
    stream: Stream


@kernel
def enter(site: Site, spots: Records, strips: Strips, lengths: Floats) -> None:
    """Fill empty strips with the departments that can be in the way, and measure the trips."""
    for t in range(len(site.facts)):
        for i in range(spots.shape[1]):
            spot, facts = spots[t + 1, i], site.facts[t, i]
            if facts.kind > FIXED:
                shift(strips, t, i, NOWHERE, span(strips, spot, spot.gap))
            for p in range(facts.first_trip, facts.last_trip):
                if site.trips[p].outward:
                    length = trip(site, spot, spots[t + 1, site.trips[p].other])
                    lengths[p, 0] = lengths[site.trips[p].twin, 0] = length


@kernel
def anneal(
    site: Site, state: State, router: Router | None, movers: Ints, kinds: NDArray[np.int8], steps: int
) -> tuple[int, int]:
    """Take steps of these kinds with these departments. Returns the rises in cost taken, and refused."""
    periods, spots, trial, tolls = len(site.facts), state.spots, state.trial, state.tolls
    dials, climbs, refusals, kind = state.dials[0], 0, 0, 0
    terms = tolls.terms[0]
    limited = len(site.ceilings) > 0 or site.max_moves < np.inf
    for step in range(steps):
        if dials.due <= 0:
            cut_off = _violations(router, 0, periods) > 0
            reprice(site, spots, state.strips, tolls, overspending(site, state.spending[0]), cut_off)
            dials.due = _PATIENCE * spots.shape[1] * periods
        dials.due -= 1
        bits, more = draw(state.stream), draw(state.stream)
        i, t = signed(movers[pick(bits, 0, len(movers))]), signed(pick(bits, 1, periods))
        kind = kind if step % _ALIKE else signed(kinds[pick(bits, 2, len(kinds))])
        if site.facts[unsigned(t), unsigned(i)].kind <= FIXED:
            continue

        start, end, whole = t, t + 1, pick(more, 0, 2**16) < dials.whole * 2**16
        if periods > 1:
            first, last = _bounds(more, t, periods, dials.split)
            start, end = _stay(site, spots, t, i, first, last, whole)
        home = spots[_home(more, start, end, periods), unsigned(i)]
        changed = propose(site, t, spots[t + 1], state.strips, trial, state.stream, kind, i, home, dials)
        if not changed or not _fit(site, t, trial, changed):
            continue
        for k in range(changed if site.max_bays else 0):
            join_bay(spots[t + 1], trial.spots[k], site.max_bays, draw(state.stream))
        old = spots[unsigned(t + 1), unsigned(i)]
        if changed == 1 and not whole and same(trial.spots[0], old, 0.0) and trial.spots[0].bay == old.bay:
            continue
        for k in range(changed):
            trial.slot_of[unsigned(trial.who[k])] = k
            if k and periods > 1:
                start, end = _stay(site, spots, t, trial.who[k], start, end, whole)

        for s in range(periods + 1 if limited else 0):
            state.spending[1, s] = state.spending[0, s]
        change = token = tolled = 0.0
        for k in range(changed):
            cost, made = _moving(site, spots, state.spending, trial.who[k], trial.spots[k], start, end)
            change, token = change + cost, token + made * terms.per_move
            for s in range(start, end):
                change += _handling(site, s, spots[s + 1], state.lengths, trial, k)
                tolled += _spacing(site, s, spots[s + 1], tolls, trial, k)
                tolled -= spots[unsigned(s + 1), unsigned(trial.who[k])].load
        if limited:
            over = overspending(site, state.spending[1]) - overspending(site, state.spending[0])
            tolled += terms.overspending * over

        # So far every overlap and detour is taken to vanish. Most steps fail even so. The rest look at their
        # neighbours, and those that are still left look for routes.
        tolled -= terms.access * _violations(router, start, end)
        luck = VARIATES[pick(bits, 3, len(VARIATES) // 2)] * state.warmths[unsigned(i)]
        room = (dials.temperature * luck - (0.0 if dials.blind else change + token)) / dials.severity - tolled
        for s in range(start, end):
            for k in range(changed):
                if room >= 0:
                    room -= _crowding(s, spots[s + 1], state.strips, tolls, trial, k)
        routed = start
        if router is not None:
            prices = state.route_prices[0]
            prices.violation = terms.access * dials.severity
            while routed < end and room >= 0:
                allowance = FAR if dials.blind else room * dials.severity
                added = reroute(site, router, routed, spots[routed + 1], trial, changed, prices, allowance)
                room -= 0.0 if dials.blind and added < FAR else added / dials.severity
                room -= terms.access * violations(router, TRIED, routed)
                change, routed = change + added, routed + 1
        for k in range(changed):
            trial.slot_of[unsigned(trial.who[k])] = -1
        for s in range(start, end if room >= 0 else 0):
            for k in range(changed):
                _adopt(site, s, state, trial.who[k], trial.spots[k])
        if router is not None:
            for s in range(start, routed):
                conclude(site, router, s, trial, changed, state.lengths, room >= 0)
        if room < 0:
            refusals += change > 0
            continue

        climbs, dials.cost = climbs + (change > 0), dials.cost + change
        for s in range(periods + 1 if limited else 0):
            state.spending[0, s] = state.spending[1, s]
        if dials.once:
            break
    return climbs, refusals


@inlined
def _violations(router: Router | None, start: int, end: int) -> int:
    """How far these periods are from keeping the rule `access`."""
    count = 0
    if router is not None:
        for t in range(start, end):
            count += violations(router, KEPT, t)
    return count


@inlined
def _bounds(bits: Any, t: int, periods: int, split: float) -> tuple[int, int]:
    """The periods that a step may touch: all, or now and then only from t on, up to t, or t alone."""
    if pick(bits, 1, 2**16) >= split * 2**16:
        return 0, periods
    whim = signed(pick(bits, 2, 5))
    return t if whim < 3 else 0, t + 1 if whim > 1 else periods


@inlined
def _stay(site: Site, spots: Records, t: int, i: int, first: int, last: int, whole: bool) -> tuple[int, int]:
    """The periods round t, within these, in which a department stays put, or else its `whole` era."""
    facts, here, start, end = site.facts[t, i], spots[t + 1, i], t, t + 1
    while start > max(first, facts.era_start) and (whole or same(here, spots[start, i], 0.0)):
        start -= 1
    while end < min(last, facts.era_end) and (whole or same(here, spots[end + 1, i], 0.0)):
        end += 1
    return start, end


@inlined
def _home(bits: Any, start: int, end: int, periods: int) -> int:
    """The row of spots to which a department might go home: before a run of periods, after it, or today's."""
    whim = signed(pick(bits, 3, 8))
    return unsigned(0 if whim == 0 else end + 1 if (whim > 3) & (end < periods) else start)


@inlined
def _fit(site: Site, t: int, trial: Trial, changed: int) -> bool:
    """Bring each trial spot into a room. Returns whether all could be."""
    for k in range(changed):
        facts, spot = site.facts[unsigned(t), unsigned(trial.who[k])], trial.spots[k]
        if not (is_home(site, facts, spot) or house(site.rooms, facts, spot, site.exact)):
            return False
        derive(site, facts, spot)
    return True


@inlined
def _moving(
    site: Site, spots: Records, spending: Floats, i: int, new: Record, start: int, end: int
) -> tuple[float, int]:
    """The change in the cost and number of department i's moves. It books both in the trial's spending."""
    periods, change, made = len(site.facts), 0.0, 0
    for t in range(start, min(end + 1, periods)):
        facts = site.facts[unsigned(t), unsigned(i)]
        if facts.counted:
            before, after = spots[unsigned(t), unsigned(i)], spots[unsigned(t + 1), unsigned(i)]
            was, did = move(site, t, facts, before, after)
            now, does = move(site, t, facts, before if t == start else new, after if t == end else new)
            spending[1, t] += now - was
            spending[1, periods] += does - did
            change, made = change + now - was, made + does - did
    return change, made


@inlined
def _handling(site: Site, t: int, layout: Records, lengths: Floats, trial: Trial, k: int) -> float:
    """The change in the cost of the trips of the trial's k-th, less those that an earlier one has counted."""
    facts, new, change = site.facts[unsigned(t), unsigned(trial.who[k])], trial.spots[k], 0.0
    for p in range(unsigned(facts.first_trip), unsigned(facts.last_trip)):
        journey = site.trips[p]
        slot = trial.slot_of[journey.other]
        other = spot_of(trial, layout, journey.other)
        lengths[p, 1] = length = trip(
            site, new if journey.outward else other, other if journey.outward else new
        )
        change += journey.flow * (length - lengths[p, 0]) * (slot < k)
    return change


@inlined
def _spacing(site: Site, t: int, layout: Records, tolls: Tolls, trial: Trial, k: int) -> float:
    """The same for the tolls on its spacing rules."""
    i, change = unsigned(trial.who[k]), 0.0
    facts = site.facts[unsigned(t), i]
    for p in range(facts.first_link, facts.last_link):
        link = site.links[p]
        slot = trial.slot_of[link.other]
        if site.facts[t, link.other].kind and slot < k:
            other = spot_of(trial, layout, link.other)
            excess = link_excess(site.metric, link, trial.spots[k], other)
            change += tolls.links[p] * (
                excess - link_excess(site.metric, link, layout[i], layout[link.other])
            )
    return float(change * tolls.terms[0].per_side)


@inlined
def _crowding(t: int, layout: Records, strips: Strips, tolls: Tolls, trial: Trial, k: int) -> float:
    """The toll on the overlaps of the trial's k-th. Those that it had within the trial were let off twice."""
    i, new, terms, total = unsigned(trial.who[k]), trial.spots[k], tolls.terms[0], 0.0
    for m in range(k):
        j = unsigned(trial.who[m])
        total += toll(tolls, i, j) * (
            overlap(terms, new, trial.spots[m]) + overlap(terms, layout[i], layout[j])
        )
    at = span(strips, new, new.gap)
    for word in range(strips.sets.shape[1]):
        found = near(strips, t, word, at)
        while found:
            j, found = take(found, word)
            total += overlap(terms, new, layout[j]) * toll(tolls, i, j) * (trial.slot_of[j] < 0)
    return total


@inlined
def _adopt(site: Site, t: int, state: State, i: int, new: Record) -> None:
    """Put department i on a trial spot, and update its trips, the strips and its neighbours' loads."""
    facts, layout, strips = site.facts[unsigned(t), unsigned(i)], state.spots[unsigned(t + 1)], state.strips
    for p in range(unsigned(facts.first_trip), unsigned(facts.last_trip)):
        state.lengths[p, 0] = state.lengths[site.trips[p].twin, 0] = state.lengths[p, 1]
    spot = layout[unsigned(i)]
    at = span(strips, spot, spot.gap)
    for arriving in range(2):
        if arriving:
            left, at = at, span(strips, new, new.gap)
            shift(strips, t, i, left, at)
            layout[unsigned(i)] = new
        load = 0.0
        for word in range(strips.sets.shape[1]):
            found = near(strips, t, word, at)
            while found:
                j, found = take(found, word)
                price = overlap(state.tolls.terms[0], spot, layout[j]) * toll(state.tolls, unsigned(i), j)
                price *= signed(j) != i
                layout[j].load += price if arriving else -price
                load += price
        spot.load = load
