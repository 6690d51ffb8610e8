"""Grow a layout department by department, keeping many partial layouts at once: a beam search.

Each department is put beside its heaviest partner among those placed. Those that close a loop of flows come
first, so that a wrong turn soon shows. A partial layout is judged by its cost so far, plus the least that the
ties left hanging could cost, given the free places round them.
"""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from floorshift.layout import Floats, Ints
from floorshift.layout.kernels import inlined, kernel, signed, unsigned

FREE = -1
CHOICES = 4
"""The places that a partial layout offers to the next department."""
_MISPLACED = 1e6
"""A department where it may not stand costs as much as so many stretched ties."""
_HORIZON = 40
"""A hanging tie looks for a free place among so many of the nearest."""

States = NDArray[np.int16]


class Web(NamedTuple):
    """One period's problem, for n departments on L locations."""

    first: Ints
    """n + 1: a department's ties are those from `first[i]` up to `first[i + 1]`, the heaviest first."""
    partner: Ints
    flow: Floats
    distances: Floats
    """L × L, the mean of both ways."""
    nearest: States
    """L × L: for each location, all of them by rising distance."""
    standing: Floats
    """n × L: what a department costs at a location by itself. It is infinite where it may not stand."""
    stretch: float
    """What it costs to stretch a typical tie by the way from a location to its nearest."""


def grown(
    web: Web, location_of: Ints, width: int, rng: np.random.Generator, expired: Callable[[], bool]
) -> Ints:
    """Each department's location, with a place found for those that are `FREE`."""
    count, size = web.standing.shape
    placed = location_of != FREE
    states, costs = np.full((1, count + size), FREE, np.int16), np.zeros(1)
    states[0, :count], states[0, count + location_of[placed]] = location_of, np.flatnonzero(placed)
    order, luck = np.empty(count - placed.sum(), np.int32), np.exp(rng.uniform(-0.3, 0.3, count))
    _choose_order(web, placed.copy(), luck, np.zeros(count), order)
    offers, hanging = np.empty((3, CHOICES * width + size)), np.empty(count, np.int32)
    jitter = rng.random(offers.shape[1]) * 0.01 * web.stretch
    anywhere = rng.permutation(size).astype(np.int16)
    for department in order.tolist():
        placed[department], most = True, max(CHOICES, CHOICES * width // len(states))
        made = _offer(web, states, costs, placed, department, anywhere, most, hanging, offers)
        kept = min(made, 1 if expired() else width)
        chosen = np.argpartition(offers[0, :made] + jitter[:made], kept - 1)[:kept]
        parents, locations = np.divmod(offers[2, chosen].astype(np.intp), size)
        states, costs = states[parents], offers[1, chosen]
        states[:, department], states[np.arange(kept), count + locations] = locations, department
    return np.asarray(states[costs.argmin(), :count], np.int32)


@kernel
def _choose_order(web: Web, placed: NDArray[np.bool_], luck: Floats, held: Floats, order: Ints) -> None:
    """Next comes whoever is held most firmly by those placed: directly, or by way of one other."""
    first, partner, flow = web.first, web.partner, web.flow
    for i in range(len(placed)):
        for tie in range(first[i], first[i + 1] if placed[i] else 0):
            held[partner[tie]] += np.sqrt(abs(flow[tie]))
    for turn in range(len(order)):
        most, chosen = -1.0, 0
        for i in range(len(placed)):
            firmness = held[i]
            for tie in range(first[i], 0 if placed[i] else first[i + 1]):
                own, onward = np.sqrt(abs(flow[tie])), held[partner[tie]]
                if not held[i]:  # The heaviest starts a new cluster, once no other can go on.
                    firmness += 1e-9 * own * luck[i]
                elif onward and not placed[partner[tie]]:
                    firmness += own * onward / (own + onward)
            if firmness * luck[i] > most and not placed[i]:
                most, chosen = firmness * luck[i], i
        order[turn], placed[chosen] = chosen, True
        for tie in range(first[chosen], first[chosen + 1]):
            held[partner[tie]] += np.sqrt(abs(flow[tie]))


@kernel
def _offer(
    web: Web,
    states: States,
    costs: Floats,
    placed: NDArray[np.bool_],
    i: int,
    anywhere: States,
    most: int,
    hanging: Ints,
    offers: Floats,
) -> int:
    """List the ways to add department i to each state, and return how many there are.

    A state is each department's location and then each location's department. An offer is a column: its
    merit, its cost, and state × L + location. With no partner placed, a state offers `most` places anywhere.
    """
    first, partner, count = web.first, web.partner, len(placed)
    guide, loose, made = FREE, 0, 0
    for tie in range(first[i + 1] - 1, first[i] - 1, -1):
        guide = partner[tie] if placed[partner[tie]] else guide
    for j in range(count):
        for tie in range(first[j], first[j + 1] if placed[j] else 0):
            if not placed[partner[tie]]:
                hanging[loose], loose = j, loose + 1
                break
    for k in range(len(states)):
        location_of, department_at, before = states[k, :count], states[k, count:], made
        places, spare = anywhere if guide == FREE else web.nearest[location_of[guide]], 0
        for place in places:
            if department_at[unsigned(place)] != FREE:
                continue
            cost, spare = costs[k] + web.standing[i, place], place
            if web.standing[i, place] == np.inf:
                continue
            for tie in range(first[i], first[i + 1]):
                if placed[partner[tie]]:
                    cost += web.flow[tie] * web.distances[place, location_of[partner[tie]]]
            location_of[i], department_at[place] = place, i
            merit = cost + _to_come(web, location_of, department_at, placed, hanging[:loose])
            location_of[i], department_at[place] = FREE, FREE
            offers[0, made], offers[1, made], offers[2, made] = merit, cost, k * len(anywhere) + signed(place)
            made += 1
            if made - before == (most if guide == FREE else CHOICES):
                break
        if made == before:  # Others have taken all of its places. A walk will put that right.
            cost = costs[k] + _MISPLACED * web.stretch
            offers[0, made], offers[1, made], offers[2, made] = cost, cost, k * len(anywhere) + signed(spare)
            made += 1
    return made


@inlined
def _to_come(
    web: Web, location_of: States, department_at: States, placed: NDArray[np.bool_], hanging: Ints
) -> float:
    """The hanging ties, if each department could give its heaviest the nearest free places."""
    total, horizon = 0.0, min(_HORIZON, len(department_at) - 1)
    for j in hanging:
        here, rank = unsigned(location_of[unsigned(j)]), 0
        for tie in range(web.first[unsigned(j)], web.first[unsigned(j + 1)]):
            if not placed[unsigned(web.partner[unsigned(tie)])]:
                rank = min(rank + 1, horizon)
                while rank < horizon and department_at[unsigned(web.nearest[here, unsigned(rank)])] != FREE:
                    rank += 1
                total += (
                    web.flow[unsigned(tie)] * web.distances[here, unsigned(web.nearest[here, unsigned(rank)])]
                )
    return total
