"""The neighbourhood of free coordinates.

Departments may overlap, and the other rules may be broken, each at a penalty. A step gives a few departments
new spots for an interval of periods. It is priced in stages, the quickest first: their own moves and trips,
then their neighbours, then the routes. Most steps are refused at the first.
"""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from floorshift.layout import Floats, Ints
from floorshift.layout.kernels import (
    BARRED,
    DOWNHILL,
    DRIFT,
    NOW,
    TRIED,
    UPHILL,
    VARIATES,
    Limits,
    State,
    accept,
    add_move,
    annealer,
    draw,
    draw_threshold,
    inlined,
    kernel,
    limits_change,
    limits_violation,
    pick,
    reset_trial,
    signed,
    unsigned,
)
from floorshift_plugins.hall.coordinates.bays import join_bay
from floorshift_plugins.hall.coordinates.fitting import house, is_home
from floorshift_plugins.hall.coordinates.penalties import Penalties, adapt, overlap, overlap_weight
from floorshift_plugins.hall.coordinates.records import Record, Records, record
from floorshift_plugins.hall.coordinates.routing.rerouting import conclude, reroute, violations
from floorshift_plugins.hall.coordinates.routing.router import FAR, Router
from floorshift_plugins.hall.coordinates.site import FIXED, Site
from floorshift_plugins.hall.coordinates.spots import derive, link_cost, link_excess, move, same, trip
from floorshift_plugins.hall.coordinates.steps import propose
from floorshift_plugins.hall.coordinates.strips import NOWHERE, Strips, near, shift, span, take
from floorshift_plugins.hall.coordinates.trial import Trial, spot_of

SETTINGS = record(f8="longest_slide grain", b1="is_blind takes_one")
"""grain: what each slide is a multiple of, if anything.
is_blind, takes_one: whether to take no notice of the cost, and whether to stop at the first step taken.
"""

_BATCH = 8
"""So many steps in a row are of one kind, which lets the processor foresee the branches."""
_SPLIT_SHARE = 0.4
_WHOLE_SHARE = 0.12
"""The shares of steps that cut a stay short, and that reach past it over a whole era."""
_ODDS = 2**16
_FROM, _ALONE, _UP_TO = range(3)
_PARTS = np.repeat([_FROM, _ALONE, _UP_TO], [2, 1, 2])
_TODAY, _BEFORE, _AFTER = range(3)
_HOMES = np.repeat([_TODAY, _BEFORE, _AFTER], [1, 3, 4])
"""The choices of `_draw_interval` and `_draw_home`, each as often as it is to be drawn."""


class Position(NamedTuple):
    """Where a walk stands, and what it works in."""

    spots: Records
    """(T + 1) × n, today's first."""
    strips: Strips
    lengths: Floats
    """Trips × (as it is, as the trial would make it)."""
    limits: Limits
    trial: Trial
    penalties: Penalties
    settings: Records
    route_prices: Records
    """One of each."""
    temperature_factors: Floats
    """One for each department's steps."""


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


@inlined
def take_steps(
    state: State,
    most: int,
    temperature: float,
    site: Site,
    position: Position,
    router: Router | None,
    movers: Ints,
    kinds: NDArray[np.int8],
) -> int:
    """Take a few steps, of one of these kinds, with some of these departments."""
    spots, trial, outcomes = position.spots, position.trial, state.outcomes
    settings, common = position.settings[0], position.penalties.common[0]
    periods = len(site.facts)
    kind = signed(kinds[pick(draw(state.stream), 0, len(kinds))])
    for _ in range(min(most, _BATCH)):
        # Draw a department, a period, the interval round that, and the new spots.
        bits, more_bits = draw(state.stream), draw(state.stream)
        i = signed(movers[pick(bits, 0, len(movers))])
        t = signed(pick(bits, 1, periods))
        is_whole = pick(more_bits, 0, _ODDS) < _WHOLE_SHARE * _ODDS
        start, end = _draw_interval(site, spots, t, i, more_bits, is_whole)
        is_over = settings.takes_one and outcomes[UPHILL] + outcomes[DOWNHILL] > 0
        changed = 0
        if site.facts[unsigned(t), unsigned(i)].kind > FIXED and not is_over:
            home = spots[_draw_home(more_bits, start, end, periods), unsigned(i)]
            changed = propose(
                site, t, spots[t + 1], position.strips, trial, state.stream, kind, i, home, settings
            )
        if not (changed and _fit(site, t, spots[t + 1], trial, changed, state.stream, is_whole)):
            outcomes[BARRED] += 1
            continue
        for k in range(changed):
            trial.slot_of[unsigned(trial.who[k])] = k
            if k and periods > 1:
                start, end = _stay(site, spots, t, trial.who[k], start, end, is_whole)

        # `margin` is the penalty that the step could still bear. So far overlaps and detours count as gone.
        change, moves, penalty = _own_changes(state, site, position, changed, start, end)
        penalty -= common.access * _access_violation(router, start, end)
        threshold = draw_threshold(temperature, VARIATES, bits) * position.temperature_factors[unsigned(i)]
        rise = 0.0 if settings.is_blind else change + moves * common.per_move
        margin = (threshold - rise) / common.multiplier - penalty
        for s in range(start, end):
            for k in range(changed):
                if margin >= 0:
                    margin -= _crowding(s, spots[s + 1], position.strips, position.penalties, trial, k)
        routed = start
        if router is not None:
            prices = position.route_prices[0]
            prices.violation = common.access * common.multiplier
            while routed < end and margin >= 0:
                allowance = FAR if settings.is_blind else margin * common.multiplier
                added = reroute(site, router, routed, spots[routed + 1], trial, changed, prices, allowance)
                margin -= 0.0 if settings.is_blind and added < FAR else added / common.multiplier
                margin -= common.access * violations(router, TRIED, routed)
                change += added
                routed += 1

        # That was the Metropolis test. With a weight for each rule, there is no one violation to enter.
        is_taken = margin >= 0
        if is_taken:
            accept(state, change, 0.0)
            outcomes[UPHILL if change > 0 else DOWNHILL] += 1
        for k in range(changed):
            trial.slot_of[unsigned(trial.who[k])] = -1
        for s in range(start, end if is_taken else start):
            for k in range(changed):
                _adopt(site, s, position, trial.who[k], trial.spots[k])
        if router is not None:
            for s in range(start, routed):
                conclude(site, router, s, trial, changed, position.lengths, is_taken)
    return min(most, _BATCH)


@inlined
def _adapt_penalties(state: State, temperature: float, neighbourhood: Any) -> None:
    site, position, router, _, _ = neighbourhood
    is_over_limit = limits_violation(position.limits, state.totals[NOW], DRIFT) > 0
    is_cut_off = _access_violation(router, 0, len(site.facts)) > 0
    adapt(site, position.spots, position.strips, position.penalties, is_over_limit, is_cut_off)


anneal = annealer(take_steps, _adapt_penalties)


@inlined
def _access_violation(router: Router | None, start: int, end: int) -> int:
    """How far these periods are from keeping the rule `access`."""
    count = 0
    if router is not None:
        for t in range(start, end):
            count += violations(router, NOW, t)
    return count


@inlined
def _draw_interval(site: Site, spots: Records, t: int, i: int, bits: Any, is_whole: bool) -> tuple[int, int]:
    """A department's stay round t, or now and then only its part from t on, up to t, or t alone."""
    first, last = 0, len(site.facts)
    if last == 1:
        return first, last
    if pick(bits, 1, _ODDS) < _SPLIT_SHARE * _ODDS:
        part = _PARTS[pick(bits, 2, len(_PARTS))]
        first = first if part == _UP_TO else t
        last = last if part == _FROM else t + 1
    return _stay(site, spots, t, i, first, last, is_whole)


@inlined
def _stay(
    site: Site, spots: Records, t: int, i: int, first: int, last: int, is_whole: bool
) -> tuple[int, int]:
    """The periods round t, within these, in which a department stays put, or else its whole era."""
    facts, here = site.facts[t, i], spots[t + 1, i]
    start, end = t, t + 1
    while start > max(first, facts.era_start) and (is_whole or same(here, spots[start, i], 0.0)):
        start -= 1
    while end < min(last, facts.era_end) and (is_whole or same(here, spots[end + 1, i], 0.0)):
        end += 1
    return start, end


@inlined
def _draw_home(bits: Any, start: int, end: int, periods: int) -> int:
    """The row of spots to which a department might go home: today's, or that after or before an interval."""
    home = _HOMES[pick(bits, 3, len(_HOMES))]
    return unsigned(0 if home == _TODAY else end + 1 if (home == _AFTER) & (end < periods) else start)


@inlined
def _fit(
    site: Site, t: int, layout: Records, trial: Trial, changed: int, stream: Any, is_whole: bool
) -> bool:
    """Bring each trial spot into a room, and a bay. Returns whether all could be, and change anything."""
    for k in range(changed):
        facts, spot = site.facts[unsigned(t), unsigned(trial.who[k])], trial.spots[k]
        if not (is_home(site, facts, spot) or house(site, facts, spot, site.exact, False)):
            return False
        derive(site, facts, spot)
        if site.max_bays:
            join_bay(layout, spot, site.max_bays, draw(stream))
    old, new = layout[unsigned(trial.who[0])], trial.spots[0]
    return bool(changed > 1 or is_whole or not same(new, old, 0.0) or new.bay != old.bay)


@inlined
def _own_changes(
    state: State, site: Site, position: Position, changed: int, start: int, end: int
) -> tuple[float, int, float]:
    """What the trial changes in the cost, the number of moves, and the penalties, with no new overlaps."""
    spots, trial, penalties = position.spots, position.trial, position.penalties
    reset_trial(state.totals)
    totals = state.totals[TRIED]
    change = penalty = 0.0
    moves = 0
    for k in range(changed):
        i, new = unsigned(trial.who[k]), trial.spots[k]
        for t in range(start, min(end + 1, len(site.facts))):
            facts = site.facts[unsigned(t), i]
            if facts.counted:
                before, after = spots[unsigned(t), i], spots[unsigned(t + 1), i]
                did, went = move(site, t, facts, before, after)
                does, goes = move(site, t, facts, before if t == start else new, after if t == end else new)
                change += facts.move_cost * (does - did) + facts.move_rate * (goes - went)
                moves += does - did
                add_move(position.limits, totals, t, i, 1.0 * (does - did), goes - went, 0.0)
        for t in range(start, end):
            wall_change, spacing_penalty = _links(site, t, spots[t + 1], penalties, trial, k)
            change += wall_change + _handling(site, t, spots[t + 1], position.lengths, trial, k)
            penalty += spacing_penalty - spots[unsigned(t + 1), i].load
    penalty += penalties.common[0].limits * limits_change(position.limits, state.totals, True)
    return change, moves, penalty


@inlined
def _handling(site: Site, t: int, layout: Records, lengths: Floats, trial: Trial, k: int) -> float:
    """The change in the cost of the trips of the trial's k-th, less those that an earlier one has counted."""
    facts, new = site.facts[unsigned(t), unsigned(trial.who[k])], trial.spots[k]
    change = 0.0
    for p in range(unsigned(facts.first_trip), unsigned(facts.last_trip)):
        journey = site.trips[p]
        other = spot_of(trial, layout, journey.other)
        length = trip(site, new if journey.outward else other, other if journey.outward else new)
        lengths[p, 1] = length
        change += journey.flow * (length - lengths[p, 0]) * (trial.slot_of[journey.other] < k)
    return change


@inlined
def _links(
    site: Site, t: int, layout: Records, penalties: Penalties, trial: Trial, k: int
) -> tuple[float, float]:
    """The same for the cost of its `adjacency`, and for the penalties on its spacing rules."""
    i, new = unsigned(trial.who[k]), trial.spots[k]
    facts = site.facts[unsigned(t), i]
    change = penalty = 0.0
    for p in range(facts.first_link, facts.last_link):
        link = site.links[p]
        if site.facts[t, link.other].kind and trial.slot_of[link.other] < k:
            was, will_be = layout[link.other], spot_of(trial, layout, link.other)
            if link.cost:
                change += link_cost(link, new, will_be) - link_cost(link, layout[i], was)
            else:
                excess = link_excess(site, link, new, will_be) - link_excess(site, link, layout[i], was)
                penalty += penalties.links[p] * excess
    return change, penalty * penalties.common[0].per_side


@inlined
def _crowding(t: int, layout: Records, strips: Strips, penalties: Penalties, trial: Trial, k: int) -> float:
    """The penalty on the overlaps of the trial's k-th.

    An old overlap between two of the trial was in the load of both, and so was taken off twice. This adds
    it back once.
    """
    i, new, common = unsigned(trial.who[k]), trial.spots[k], penalties.common[0]
    total = 0.0
    for m in range(k):
        j = unsigned(trial.who[m])
        sizes = overlap(common, new, trial.spots[m]) + overlap(common, layout[i], layout[j])
        total += overlap_weight(penalties, i, j) * sizes
    at = span(strips, new, new.gap)
    for word in range(strips.sets.shape[1]):
        found = near(strips, t, word, at)
        while found:
            j, found = take(found, word)
            total += (
                overlap(common, new, layout[j]) * overlap_weight(penalties, i, j) * (trial.slot_of[j] < 0)
            )
    return total


@inlined
def _adopt(site: Site, t: int, position: Position, i: int, new: Record) -> None:
    """Put department i on a trial spot, and update its trips, the strips and its neighbours' loads."""
    strips, lengths, penalties = position.strips, position.lengths, position.penalties
    facts, layout = site.facts[unsigned(t), unsigned(i)], position.spots[unsigned(t + 1)]
    for p in range(unsigned(facts.first_trip), unsigned(facts.last_trip)):
        lengths[p, 0] = lengths[site.trips[p].twin, 0] = lengths[p, 1]
    spot = layout[unsigned(i)]
    at = span(strips, spot, spot.gap)
    for is_arriving in range(2):
        if is_arriving:
            left, at = at, span(strips, new, new.gap)
            shift(strips, t, i, left, at)
            layout[unsigned(i)] = new
        load = 0.0
        for word in range(strips.sets.shape[1]):
            found = near(strips, t, word, at)
            while found:
                j, found = take(found, word)
                size = overlap(penalties.common[0], spot, layout[j]) * (signed(j) != i)
                penalty = size * overlap_weight(penalties, unsigned(i), j)
                layout[j].load += penalty if is_arriving else -penalty
                load += penalty
        spot.load = load
