"""The cost of a plan, written plainly. Results are priced here, and every kernel is tested against it."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from floorshift.layout.adjacency import as_arrays, paid
from floorshift.layout.cells.data import Cells
from floorshift.layout.copies import lot_sizes
from floorshift.layout.fields import Floats, is_whole
from floorshift.layout.pricing import Gaps, Move, Pricing


def price(problem: Cells, location_of: NDArray[np.intp]) -> Pricing:
    """The costs of standing at `location_of` (periods × departments), leaving the rules aside."""
    everyone = np.arange(len(problem.departments))
    gaps = Gaps(problem.distances, location_of)
    sent = (
        [problem.paired_flows(t, gaps[t]) for t in range(len(location_of))]
        if problem.copies
        else problem.flows
    )
    number = int if has_whole_numbers(problem) else float
    pairs, wall_costs = as_arrays(problem.adjacency, problem.departments)
    handling, moving, placement, moves = [], [], [], []
    for t, (before, after) in enumerate(
        zip([problem.current_locations, *location_of], location_of, strict=False)
    ):
        handling.append(_sum_of_products(sent[t], gaps[t], number))
        standing = [] if problem.placement_costs is None else problem.placement_costs[t, everyone, after]
        walls = paid(wall_costs, problem._walls[*after[pairs]]) if problem.adjacency else wall_costs
        placement.append(sum(map(number, [*standing, *walls])))
        moved = np.flatnonzero((before != after) & (before >= 0))
        arrivals = [_move(problem, t, int(i), before[i], after[i], number) for i in moved]
        moving.append(sum(move.cost for move in arrivals))
        moves += arrivals
    return Pricing(tuple(handling), tuple(moving), tuple(placement), tuple(moves), (), gaps, sent=sent)


def move_costs(problem: Cells, t: int, before: NDArray[Any], after: NDArray[Any]) -> Floats:
    """The cost of going from each of some layouts (× departments) to each of others, into period t."""
    costs = np.zeros((len(before), len(after)))
    for i, (origins, destinations) in enumerate(zip(before.T, after.T, strict=True)):
        prices = problem.move_costs[t, i] + problem.move_costs_per_distance[t, i] * problem.distances[t]
        np.fill_diagonal(prices, 0)
        if problem.move_cost_table is not None:
            prices += problem.move_cost_table[t, i]
        if t or problem.current_locations[i] >= 0:
            costs += prices[:, destinations][origins]
    return costs


def has_whole_numbers(problem: Cells) -> bool:
    """Whether every cost of every plan is a whole number."""
    return is_whole(
        problem.flows,
        problem.distances,
        problem.move_costs,
        problem.move_costs_per_distance,
        problem.move_cost_table,
        problem.placement_costs,
        as_arrays(problem.adjacency, problem.departments)[1],
        *(lot_sizes(chart, problem._kind_of) for chart in problem.flows if problem.copies),
    )


def _move(problem: Cells, t: int, i: int, origin: int, destination: int, number: type[float]) -> Move:
    distance = number(problem.distances[t, origin, destination])
    cost = number(problem.move_costs[t, i]) + number(problem.move_costs_per_distance[t, i]) * distance
    if problem.move_cost_table is not None:
        cost += number(problem.move_cost_table[t, i, origin, destination])
    names = problem.locations
    return Move(t, problem.departments[i], names[origin], names[destination], distance, cost)


def _sum_of_products(flows: NDArray[Any], gaps: NDArray[Any], number: type[float]) -> float:
    products = flows * gaps
    if number is int and np.abs(products).sum() >= 2**53:
        # A double would round this total. Python's integers do not.
        products = flows.astype(np.int64).astype(object) * gaps.astype(np.int64).astype(object)
    return number(products.sum())
