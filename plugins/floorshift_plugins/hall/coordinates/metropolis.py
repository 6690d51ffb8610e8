"""Annealing steps on free coordinates.

Departments may overlap, and spacing rules and budgets may be broken, each at a price. A step gives one or two
departments new spots for a run of periods, and is priced over their own trips and neighbours alone.
"""

from typing import NamedTuple

import numpy as np

from floorshift.layout import Floats, Ints
from floorshift.layout.kernels import (
    LUCK,
    ONE_PERIOD,
    PENALTY,
    Stream,
    book,
    draw,
    inlined,
    kernel,
    pick,
    signed,
    unsigned,
)
from floorshift_plugins.hall.coordinates.site import ERA_END, ERA_START, FIELDS, FIXED, KIND, Site
from floorshift_plugins.hall.coordinates.spots import (
    LOAD,
    Spots,
    derive,
    difference,
    forgiven,
    handling_change,
    link_excess,
    move,
    overspending,
    reach,
)
from floorshift_plugins.hall.coordinates.steps import propose
from floorshift_plugins.hall.coordinates.strips import NOWHERE, Strips, near, shift, span, take


class Tolls(NamedTuple):
    """The prices of breaking the rules."""

    pairs: Floats
    """n × n: what multiplies the price of each pair's overlap."""
    pressures: Floats
    """n: each department's share of the price of its overlaps."""
    links: Floats
    """For each spacing rule from each end, the price of a unit of length."""
    floor: float
    """The least pressure."""


class State(NamedTuple):
    """Where a walk stands."""

    spots: Spots
    strips: Strips
    spending: Floats
    """2 × (T + 1): the cost of each period's moves and their number, as it is and as a step would make it."""
    tolls: Tolls
    plan: Floats
    best: Floats
    """T × n × fields."""
    ledger: Floats
    stream: Stream


@kernel
def enter(site: Site, state: State) -> None:
    """Put in the strips the departments that can be in the way."""
    periods, count = site.facts.shape[:2]
    for t in range(periods):
        for i in range(count):
            if site.facts[t, i, KIND] > FIXED:
                shift(state.strips[t], i, NOWHERE, span(site, state.spots.rows[(t + 1) * count + i], 0.0))


@kernel
def anneal(
    site: Site,
    state: State,
    movers: Ints,
    kinds: Ints,
    runs: int,
    steps: int,
    temperature: float,
    stride: float,
    softness: float,
) -> tuple[int, int]:
    """Take steps of these kinds with these departments. Returns the rises in cost taken, and refused."""
    (periods, count), spots, ledger = site.facts.shape[:2], state.spots, state.ledger
    rows, spare = spots.rows, len(spots.rows) - 2
    climbs = refusals = due = 0
    limited = len(site.ceilings) > 0 or site.max_moves < np.inf
    for step in range(steps):
        if step == due:
            _reprice(site, state, movers, temperature, softness)
            due += 2 * len(movers) * periods
        bits, more = draw(state.stream), draw(state.stream)
        i, t = signed(movers[pick(bits, 0, len(movers))]), signed(pick(bits, 1, periods))
        if site.facts[t, i, KIND] <= FIXED:
            continue
        kind = signed(kinds[pick(bits, 2, len(kinds))])
        changed, j = propose(site, rows, state.strips[t], state.stream, kind, t, i, stride)
        if not changed:
            continue
        start, end = _run(site, rows, t, i, j, more) if periods > 1 and runs != ONE_PERIOD else (t, t + 1)

        change = toll = broken = 0.0
        for s in range(periods + 1 if limited else 0):
            state.spending[1, s] = state.spending[0, s]
        for k in range(changed):
            derive(site, spots, spare + k, j if k else i)
        for k in range(changed):
            change += _moving(site, state, j if k else i, spare + k, start, end)
            for s in range(start, end):
                cost, lost = handling_change(site, spots, s, i, j, k)
                price, excess = _spacing(site, state, s, i, j, k)
                change, broken = change + cost, broken + lost + excess
                toll += price - rows[(s + 1) * count + (j if k else i), LOAD]
        if limited:
            over = overspending(site, state.spending[1])
            over -= overspending(site, state.spending[0])
            toll, broken = toll + ledger[PENALTY] * over, broken + over

        room = temperature * LUCK[pick(bits, 3, len(LUCK) // 2)] - change - toll
        for s in range(start, end):
            if changed == 2 and room >= 0:
                pair = _toll(state.tolls, i, j)
                room -= pair * _overlap(site, rows[(s + 1) * count + i], rows[(s + 1) * count + j])
                room -= pair * _overlap(site, rows[spare], rows[spare + 1])
            for k in range(changed):
                if room >= 0:
                    room -= _load(site, state, s, j if k else i, spare + k, i if k else j, 0.0)[0]
        if room < 0:
            refusals += change > 0
            continue

        climbs += change > 0
        for s in range(start, end):
            for k in range(changed):
                broken += _adopt(site, state, s, j if k else i, spare + k)
        for s in range(periods + 1 if limited else 0):
            state.spending[0, s] = state.spending[1, s]
        if book(ledger, change, broken):
            for s in range(periods):
                for d in range(count):
                    for field in range(FIELDS):
                        state.best[s, d, field] = state.plan[s, d, field]
    return climbs, refusals


@inlined
def _run(site: Site, rows: Floats, t: int, i: int, j: int, bits: int) -> tuple[int, int]:
    """The periods round t for a step: those in which both departments stay put, some of those, or all."""
    count, whim = site.facts.shape[1], pick(bits, 0, 8)
    earliest = signed(max(site.facts[t, i, ERA_START], site.facts[t, j, ERA_START]))
    latest = signed(min(site.facts[t, i, ERA_END], site.facts[t, j, ERA_END]))
    if whim == 0:
        return earliest, latest
    start, end = t, t + 1
    while whim not in (1, 2) and start > earliest and _stay(rows, start * count, count, i, j):
        start -= 1
    while whim not in (1, 3) and end < latest and _stay(rows, end * count, count, i, j):
        end += 1
    return start, end


@inlined
def _stay(rows: Floats, first: int, count: int, i: int, j: int) -> bool:
    later = first + count
    return difference(rows[first + i], rows[later + i]) + difference(rows[first + j], rows[later + j]) == 0


@inlined
def _moving(site: Site, state: State, i: int, trial: int, start: int, end: int) -> float:
    """The change in the cost of department i's moves. It books that in the trial's spending."""
    (periods, count), rows, total = site.facts.shape[:2], state.spots.rows, 0.0
    for t in range(start, min(end + 1, periods)):
        before, after = t * count + i, (t + 1) * count + i
        old, was = move(site, t, i, rows[before], rows[after])
        new, now = move(site, t, i, rows[before if t == start else trial], rows[after if t == end else trial])
        state.spending[1, t] += new - old
        state.spending[1, periods] += now - was
        total += new - old
    return total


@inlined
def _spacing(site: Site, state: State, t: int, i: int, j: int, k: int) -> tuple[float, float]:
    """The change in the price of the spacing rules of i or j, and in how many of them are broken."""
    rows, first, own = state.spots.rows, (t + 1) * site.facts.shape[1], j if k else i
    price = broken = 0.0
    for link in range(site.first_link[own], site.first_link[own + 1]):
        other = signed(site.linked[link])
        if site.facts[t, other, KIND] and not (k and other == i):
            old = link_excess(site, link, rows[first + own], rows[first + other])
            new = link_excess(site, link, rows[k - 2], rows[-1 if other == j else first + other])
            price += state.tolls.links[link] * (new - old)
            broken += signed(new > 0) - signed(old > 0)
    return price, broken


@inlined
def _overlap(site: Site, one: Floats, other: Floats) -> float:
    across, down = reach(one, other)
    depth = min(across, down)
    size = across * down + depth * site.side * 0.3
    return size if depth > forgiven(site, one, other) else 0.0


@inlined
def _toll(tolls: Tolls, i: int, j: int) -> float:
    return float((tolls.pressures[i] + tolls.pressures[j]) * tolls.pairs[i, j])


@inlined
def _load(site: Site, state: State, t: int, i: int, row: int, but: int, sign: float) -> tuple[float, int]:
    """The price and the number of the overlaps that department i has, or would have, at a spot.

    With a sign, it adds each price to the other department's load, or takes it off.
    """
    rows, strips, first = state.spots.rows, state.strips[t], (t + 1) * site.facts.shape[1]
    at, load, number = span(site, rows[row], 0.0), 0.0, 0
    for word in range(strips.shape[2]):
        found = near(strips, at, word)
        while found:
            j, found = take(found, word)
            other = rows[unsigned(first + j)]
            price = _overlap(site, rows[row], other) * _toll(state.tolls, unsigned(i), unsigned(j))
            price = price if (j != i) & (j != but) else 0.0
            load, number = load + price, number + (price > 0)
            if sign:
                other[LOAD] += sign * price
    return load, number


@inlined
def _adopt(site: Site, state: State, t: int, i: int, trial: int) -> int:
    """Put department i on a trial spot. Returns the change in the number of overlaps."""
    rows, docks = state.spots
    row = (t + 1) * site.facts.shape[1] + i
    fewer = _load(site, state, t, i, row, i, -1.0)[1]
    shift(state.strips[t], i, span(site, rows[row], 0.0), span(site, rows[trial], 0.0))
    for field in range(LOAD):
        rows[row, field] = rows[trial, field]
    for field in range(FIELDS):
        state.plan[t, i, field] = rows[trial, field]
    for index in np.ndindex(docks.shape[1:] if len(docks) else (0, 0, 0)):
        docks[row][index] = docks[trial][index]
    rows[row, LOAD], more = _load(site, state, t, i, row, i, 1.0)
    return more - fewer


@inlined
def _reprice(site: Site, state: State, movers: Ints, temperature: float, softness: float) -> None:
    """Raise the price of whatever is still broken, and let the others sink."""
    (periods, count), rows, tolls = site.facts.shape[:2], state.spots.rows, state.tolls
    for i in movers if softness >= 0 else movers[:0]:
        pairs, total = tolls.pairs[i], 0.0
        for j in range(count):
            pairs[j] = 1 + (pairs[j] - 1) * 0.9
        for t in range(periods):
            if site.facts[t, i, KIND] <= FIXED:
                continue
            first = (t + 1) * count
            at = span(site, rows[first + i], 0.0)
            for word in range(state.strips.shape[3]):
                found = near(state.strips[t], at, word)
                while found:
                    j, found = take(found, word)
                    size = _overlap(site, rows[first + i], rows[first + j]) if j != i else 0.0
                    total += size
                    pairs[j] = min(pairs[j] * (1 + 0.05 / periods), 1e6) if size else pairs[j]
        factor = 1.02 if total > softness * periods else 0.98
        tolls.pressures[i] = min(max(tolls.pressures[i] * factor, tolls.floor), tolls.floor * 3e6)
        for link in range(site.first_link[i], site.first_link[i + 1]):
            j, excess = signed(site.linked[link]), 0.0
            for t in range(periods):
                if site.facts[t, i, KIND] and site.facts[t, j, KIND]:
                    excess += link_excess(site, link, rows[(t + 1) * count + i], rows[(t + 1) * count + j])
            price = tolls.links[link] * (1.05 if excess else 0.98)
            tolls.links[link] = min(max(price, tolls.floor * site.side), tolls.floor * 3e6 * site.side)
    if softness >= 0:
        over = overspending(site, state.spending[0])
        price = state.ledger[PENALTY] * (1.1 if over else 0.97)
        state.ledger[PENALTY] = min(max(price, 4 * temperature), 1e100)
    for t in range(periods):
        for i in range(count):
            if site.facts[t, i, KIND] > FIXED:
                rows[(t + 1) * count + i, LOAD] = _load(site, state, t, i, (t + 1) * count + i, i, 0.0)[0]
