"""What a step does to the routes. Only a step that passes when priced on its trips' bounds gets here."""

import math

from floorshift.layout import Floats
from floorshift.layout.kernels import NOW, TRIED, inlined, kernel, signed, unsigned
from floorshift_plugins.hall.coordinates.records import Record, Records, filled, record
from floorshift_plugins.hall.coordinates.routing import aisles, free_floor
from floorshift_plugins.hall.coordinates.routing.nodes import (
    PERIOD,
    copy_touched,
    look,
    put_department,
    put_point,
)
from floorshift_plugins.hall.coordinates.routing.router import (
    BOTTOM,
    FAR,
    IN,
    LEFT,
    OUT,
    RIGHT,
    TOP,
    Router,
)
from floorshift_plugins.hall.coordinates.site import AISLES, EUCLIDEAN, FIXED, PATHS, Site
from floorshift_plugins.hall.coordinates.spots import trip
from floorshift_plugins.hall.coordinates.trial import Trial, spot_of, whole_trial

_PRICES = record(f8="violation turn no_way", i8="next_freed")
"""violation: what it costs that a department is cut off, or that a trip has no way.
turn, no_way: the lengths that a turn counts for, and that a trip with no way does beyond its bound.
next_freed: where the next look for short cuts begins.
"""
_TURN = 0.05
"""In path widths. So of plans that cost nearly the same, a walk prefers the one with fewer turns."""
_NO_WAY = 0.3
"""In sides of a department."""
_OWN_SAVING, _OTHERS_SAVING = 0.4, 0.5
"""The shares of detours that a step is given credit for before they are measured: those of its own trips, and
those of others round the places that it leaves."""
_MOST_FREED = 5
"""A step looks for short cuts for only so many trips that it does not bar. Later steps take the next ones."""
_DIAGONAL = math.sqrt(2)


def new_prices(site: Site) -> Records:
    """The prices for one walk."""
    return filled(_PRICES, 1, turn=_TURN * site.path, no_way=_NO_WAY * site.side)


def route_all(site: Site, router: Router, layouts: Records, prices: Records, lengths: Floats) -> None:
    """Put a plan's departments into an empty router, and enter the lengths of their trips."""
    for t, layout in enumerate(layouts):
        everyone = whole_trial(layout, site.facts[t]["kind"] > 0)
        reroute(site, router, t, layout, everyone, len(everyone.who), prices[0], math.inf)
        conclude(site, router, t, everyone, len(everyone.who), lengths, True)


@inlined
def violations(router: Router, version: int, t: int) -> int:
    """How far a period is from keeping the rule `access`."""
    return int(router.tallies[version, t].cut_off + router.tallies[version, t].stranded)


@kernel
def reroute(
    site: Site,
    router: Router,
    t: int,
    layout: Records,
    trial: Trial,
    changed: int,
    prices: Record,
    allowance: float,
) -> float:
    """What a trial costs in period t beyond its own trips' bounds, without the price of its violations.

    It gives up, and returns infinity, once the two together must come to more than the allowance. Either way
    `conclude` must follow.
    """
    tally = router.tallies[TRIED, t]
    _move(site, router, t, trial, changed)
    added, stranded, hoped = -_hidden_cost(site, router, t, trial), 0, 0.0
    if site.metric == PATHS:
        _list_the_barred(router, t)
    needed = tally.listed
    if site.metric == PATHS:
        hoped = _OTHERS_SAVING * _list_the_freed(site, router, t, layout, trial, changed, prices)

    for k in range(tally.listed):
        p = unsigned(router.listed[t, k])
        old, new, flow = router.journeys[NOW, p], router.journeys[TRIED, p], site.trips[p].flow
        bound = trip(site, spot_of(trial, layout, old.origin), spot_of(trial, layout, old.destination))
        counted = bound if _is_own(trial, old) else old.length
        spare = allowance + hoped - added - stranded * prices.violation
        may_strand = flow <= 0 or spare >= prices.violation
        if k >= needed:
            limit = bound + old.detour - router.slack
        else:
            limit = FAR / 2 if may_strand else counted + spare / flow
        if not _measure(site, router, t, p, bound, limit, prices):
            if k >= needed:
                continue
            if not may_strand:
                return math.inf
            new.length, new.detour, new.stops, new.stranded = bound + prices.no_way, 0.0, 0, True
        new.is_new, new.hidden = True, (1 - _OWN_SAVING) * (new.length - bound)
        added += flow * (new.length - counted)
        stranded += new.stranded
        tally.stranded += signed(new.stranded) - signed(old.stranded)

    if added + stranded * prices.violation > allowance:
        return math.inf
    if site.metric == AISLES:
        tally.cut_off = aisles.count_cut_off(router, t, site.facts[t])
    elif site.metric == PATHS:
        tally.cut_off = free_floor.count_cut_off(router, t, site.facts[t])
    return added


@kernel
def conclude(
    site: Site, router: Router, t: int, trial: Trial, changed: int, lengths: Floats, keep: bool
) -> None:
    """Keep what `reroute` did in period t, and enter the trips' new lengths, or else undo it."""
    source, tally, other = TRIED if keep else NOW, router.tallies[TRIED, t], router.tallies[NOW, t]
    copy_touched(router, t, source)
    for k in range(0 if router.is_block else changed):
        for edge in range(4):
            b = router.obstacles + trial.who[k]
            router.blockers[1 - source, t, edge, b] = router.blockers[source, t, edge, b]
    for k in range(tally.listed):
        p = unsigned(router.listed[t, k])
        new = router.journeys[TRIED, p]
        if keep and new.is_new:
            router.journeys[NOW, p] = new
            lengths[p, 0] = lengths[site.trips[p].twin, 0] = new.length - new.hidden
            for stop in range(new.stops):
                router.routes[NOW, p, stop] = router.routes[TRIED, p, stop]
        new.listed = new.is_new = False
    tally.listed = 0
    if keep:
        other.cut_off, other.stranded = tally.cut_off, tally.stranded
    tally.cut_off, tally.stranded = other.cut_off, other.stranded


@inlined
def _hidden_cost(site: Site, router: Router, t: int, trial: Trial) -> float:
    """What the first pricing left out of the cost of the trial's own trips, as they were."""
    total = 0.0
    for k in range(router.tallies[TRIED, t].listed):
        p = unsigned(router.listed[t, k])
        journey = router.journeys[NOW, p]
        total += site.trips[p].flow * journey.hidden * _is_own(trial, journey)
    return total


@inlined
def _is_own(trial: Trial, journey: Record) -> bool:
    return bool((trial.slot_of[journey.origin] >= 0) | (trial.slot_of[journey.destination] >= 0))


@inlined
def _move(site: Site, router: Router, t: int, trial: Trial, changed: int) -> None:
    """Put the trial's departments in place. List their trips, and those of any whose spurs change."""
    nodes, facts = router.nodes[TRIED, t], site.facts[t]
    for k in range(changed):
        i, spot = trial.who[k], trial.spots[k]
        if router.is_block:
            put_point(router, t, router.doors[i, IN], spot.in_x, spot.in_y)
            if router.doors[i, OUT] != router.doors[i, IN]:
                put_point(router, t, router.doors[i, OUT], spot.out_x, spot.out_y)
        else:
            put_department(router, t, i, spot)
            router.counts[PERIOD] = -1
        _list_own(site, router, t, facts[i])
    for k in range(router.tallies[TRIED, t].touched):
        node = unsigned(router.touched[t, k])
        look(router, router.blockers[TRIED, t], nodes, node)
        if site.metric == AISLES:
            own = facts[router.owner[node]]
            if aisles.find_spurs(
                router, nodes, signed(node), own.kind == FIXED and not own.width * own.height
            ):
                _list_own(site, router, t, own)


@inlined
def _list_own(site: Site, router: Router, t: int, facts: Record) -> None:
    for p in range(facts.first_trip, facts.last_trip):
        _list(router, t, p if site.trips[p].outward else signed(site.trips[p].twin))


@inlined
def _list(router: Router, t: int, p: int) -> None:
    journey, tally = router.journeys[TRIED, unsigned(p)], router.tallies[TRIED, t]
    if not journey.listed:
        router.listed[t, tally.listed] = p
        journey.listed, tally.listed = True, tally.listed + 1


@inlined
def _list_the_barred(router: Router, t: int) -> None:
    """List the trips whose routes no longer hold, or that have none."""
    for k in range(router.first_outward[t], router.first_outward[t + 1]):
        p = unsigned(router.outward[k])
        stops = router.journeys[NOW, p].stops
        if not (stops and free_floor.is_intact(router, t, router.routes[NOW, p], stops)):
            _list(router, t, signed(p))


@inlined
def _list_the_freed(
    site: Site, router: Router, t: int, layout: Records, trial: Trial, changed: int, prices: Record
) -> float:
    """List a few trips that might be shorter by a place that is left. Returns what their detours cost."""
    blockers, at_stake = router.blockers[NOW, t], 0.0
    first, last = router.first_outward[t], router.first_outward[t + 1]
    most, k = (
        router.tallies[TRIED, t].listed + _MOST_FREED,
        first + prices.next_freed % max(last - first, 1),
    )
    for _ in range(last - first):
        if router.tallies[TRIED, t].listed >= most:
            break
        k, prices.next_freed = k + 1 if k + 1 < last else first, prices.next_freed + 1
        p = unsigned(router.outward[k])
        journey = router.journeys[NOW, p]
        if journey.detour <= router.slack or router.journeys[TRIED, p].listed:
            continue
        start, end = layout[journey.origin], layout[journey.destination]
        left, right = min(start.out_x, end.in_x), max(start.out_x, end.in_x)
        top, bottom = min(start.out_y, end.in_y), max(start.out_y, end.in_y)
        for m in range(changed):
            b = router.obstacles + trial.who[m]
            aside = max(blockers[LEFT, b] - right, left - blockers[RIGHT, b], 0.0)
            aside += max(blockers[TOP, b] - bottom, top - blockers[BOTTOM, b], 0.0)
            if right - left + bottom - top + 2 * aside < journey.length:
                _list(router, t, signed(p))
        at_stake += router.journeys[TRIED, p].listed * site.trips[p].flow * journey.detour
    return at_stake


@inlined
def _route(router: Router, t: int, p: int, bound: float, limit: float) -> float:
    """The old route's length if that is under the limit, and has no more detour. Otherwise a new route's."""
    old, new, route = router.journeys[NOW, p], router.journeys[TRIED, p], router.routes[TRIED, p]
    new.stops = old.stops
    for stop in range(old.stops):
        route[stop] = router.routes[NOW, p, stop]
    length = free_floor.follow(router, router.nodes[TRIED, t], route, old.stops)
    # In a block layout no later step would look for a short cut.
    if not router.is_block and length < min(limit, bound + old.detour + router.slack):
        return length
    return min(length, free_floor.find_route(router, t, new, route, min(length - router.slack, limit)))


@inlined
def _measure(site: Site, router: Router, t: int, p: int, bound: float, limit: float, prices: Record) -> bool:
    """Find a trip's route and length. Returns whether it has one that is under the limit."""
    journey, route, nodes = router.journeys[TRIED, p], router.routes[TRIED, p], router.nodes[TRIED, t]
    if site.metric == AISLES:
        length = aisles.along_aisles(router, t, journey)
    else:
        # In straight lines, a route is taken to bend at the same corners as one along x and y.
        limit *= _DIAGONAL if site.metric == EUCLIDEAN else 1
        length = _route(router, t, p, bound, limit)
    if length >= limit:
        return False
    if site.metric == EUCLIDEAN and journey.stops:
        length = free_floor.straight_length(router, nodes, route, journey.stops)
    journey.length, journey.detour, journey.stranded = length, length - bound, False
    if site.metric == PATHS and journey.stops:
        journey.length += prices.turn * free_floor.turns(router, nodes, route, journey.stops)
    return True
