"""Grow a layout department by department, keeping many partial layouts at once: a beam search.

Each department is put beside its heaviest partner among those placed. Those that close a loop of flows come
first, so that a wrong turn soon shows. A partial layout is judged by its cost so far, plus the least that the
edges left hanging could cost, given the free places round them. An edge joins two departments that have a
flow.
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
"""A department where it may not stand costs as much as so many stretched edges."""
_HORIZON = 40
"""A hanging edge looks for a free place among so many of the nearest."""
_ORDER_NOISE = 0.3
"""The logarithm of the most by which chance raises or lowers a department's claim to come next."""
_JITTER = 0.01
"""Offers that differ by less than this share of `FlowGraph.stretch` may be ranked by chance."""

States = NDArray[np.int16]


class FlowGraph(NamedTuple):
    """One period's problem, for n departments on L locations."""

    first: Ints
    """n + 1: a department's edges are those from `first[i]` up to `first[i + 1]`, the heaviest first."""
    partner: Ints
    flow: Floats
    distances: Floats
    """L × L, the mean of both ways."""
    nearest: States
    """L × L: for each location, all of them by rising distance."""
    place_costs: Floats
    """n × L: what a department costs at a location by itself. It is infinite where it may not stand."""
    stretch: float
    """What it costs to stretch a typical edge by the way from a location to its nearest."""


def grown(
    graph: FlowGraph, location_of: Ints, width: int, rng: np.random.Generator, expired: Callable[[], bool]
) -> Ints:
    """Each department's location, with a place found for those that are `FREE`."""
    count, size = graph.place_costs.shape
    placed = location_of != FREE
    states = np.full((1, count + size), FREE, np.int16)
    states[0, :count] = location_of
    states[0, count + location_of[placed]] = np.flatnonzero(placed)
    costs = np.zeros(1)
    order = np.empty(count - placed.sum(), np.int32)
    noise = np.exp(rng.uniform(-_ORDER_NOISE, _ORDER_NOISE, count))
    _choose_order(graph, placed.copy(), noise, np.zeros(count), order)
    offers = np.empty((3, CHOICES * width + size))
    hanging = np.empty(count, np.int32)
    jitter = rng.random(offers.shape[1]) * _JITTER * graph.stretch
    anywhere = rng.permutation(size).astype(np.int16)
    for department in order.tolist():
        placed[department] = True
        most = max(CHOICES, CHOICES * width // len(states))
        made = _offer(graph, states, costs, placed, department, anywhere, most, hanging, offers)
        kept = min(made, 1 if expired() else width)
        chosen = np.argpartition(offers[0, :made] + jitter[:made], kept - 1)[:kept]
        parents, locations = np.divmod(offers[2, chosen].astype(np.intp), size)
        states, costs = states[parents], offers[1, chosen]
        states[:, department], states[np.arange(kept), count + locations] = locations, department
    return np.asarray(states[costs.argmin(), :count], np.int32)


@kernel
def _choose_order(
    graph: FlowGraph, placed: NDArray[np.bool_], noise: Floats, held: Floats, order: Ints
) -> None:
    """Next comes whoever is held most firmly by those placed: directly, or by way of one other."""
    first, partner, flow = graph.first, graph.partner, graph.flow
    for i in range(len(placed)):
        for edge in range(first[i], first[i + 1] if placed[i] else 0):
            held[partner[edge]] += np.sqrt(abs(flow[edge]))
    for turn in range(len(order)):
        most, chosen = -1.0, 0
        for i in range(len(placed)):
            firmness = held[i]
            for edge in range(first[i], 0 if placed[i] else first[i + 1]):
                own, onward = np.sqrt(abs(flow[edge])), held[partner[edge]]
                if not held[i]:  # The heaviest starts a new cluster, once no other can go on.
                    firmness += 1e-9 * own * noise[i]
                elif onward and not placed[partner[edge]]:
                    firmness += own * onward / (own + onward)
            if firmness * noise[i] > most and not placed[i]:
                most, chosen = firmness * noise[i], i
        order[turn], placed[chosen] = chosen, True
        for edge in range(first[chosen], first[chosen + 1]):
            held[partner[edge]] += np.sqrt(abs(flow[edge]))


@kernel
def _offer(
    graph: FlowGraph,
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
    first, partner, count = graph.first, graph.partner, len(placed)
    guide = FREE
    loose = made = 0
    for edge in range(first[i + 1] - 1, first[i] - 1, -1):
        guide = partner[edge] if placed[partner[edge]] else guide
    for j in range(count):
        for edge in range(first[j], first[j + 1] if placed[j] else 0):
            if not placed[partner[edge]]:
                hanging[loose] = j
                loose += 1
                break
    for k in range(len(states)):
        location_of, department_at, before = states[k, :count], states[k, count:], made
        places = anywhere if guide == FREE else graph.nearest[location_of[guide]]
        spare = 0
        for place in places:
            if department_at[unsigned(place)] != FREE:
                continue
            cost = costs[k] + graph.place_costs[i, place]
            spare = place
            if graph.place_costs[i, place] == np.inf:
                continue
            for edge in range(first[i], first[i + 1]):
                if placed[partner[edge]]:
                    cost += graph.flow[edge] * graph.distances[place, location_of[partner[edge]]]
            location_of[i], department_at[place] = place, i
            merit = cost + _to_come(graph, location_of, department_at, placed, hanging[:loose])
            location_of[i], department_at[place] = FREE, FREE
            offers[0, made], offers[1, made], offers[2, made] = merit, cost, k * len(anywhere) + signed(place)
            made += 1
            if made - before == (most if guide == FREE else CHOICES):
                break
        if made == before:  # Others have taken all of its places. A walk will put that right.
            cost = costs[k] + _MISPLACED * graph.stretch
            offers[0, made], offers[1, made], offers[2, made] = cost, cost, k * len(anywhere) + signed(spare)
            made += 1
    return made


@inlined
def _to_come(
    graph: FlowGraph, location_of: States, department_at: States, placed: NDArray[np.bool_], hanging: Ints
) -> float:
    """The hanging edges, if each department could give its heaviest the nearest free places."""
    total, horizon = 0.0, min(_HORIZON, len(department_at) - 1)
    for j in hanging:
        here, rank = unsigned(location_of[unsigned(j)]), 0
        for edge in range(graph.first[unsigned(j)], graph.first[unsigned(j + 1)]):
            if not placed[unsigned(graph.partner[unsigned(edge)])]:
                rank = min(rank + 1, horizon)
                while rank < horizon and department_at[unsigned(graph.nearest[here, unsigned(rank)])] != FREE:
                    rank += 1
                total += (
                    graph.flow[unsigned(edge)]
                    * graph.distances[here, unsigned(graph.nearest[here, unsigned(rank)])]
                )
    return total
