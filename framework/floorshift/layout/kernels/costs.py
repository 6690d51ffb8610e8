"""The cost of whole layouts, and of going from one to another. Layouts are rows of `location_of`."""

from typing import Any

import numpy as np

from floorshift.layout.fields import Floats
from floorshift.layout.kernels.breaches import budget_breach, layout_breach
from floorshift.layout.kernels.compiling import inlined, kernel
from floorshift.layout.kernels.gains import fare, slab
from floorshift.layout.kernels.tables import Extras, Indices, Tables


@inlined
def _own_cost(tables: Tables, extras: Extras | None, t: int, location_of: Indices) -> float:
    """Handling and standing in period t."""
    s, p, total = slab(tables.span, t), np.uintp(t), 0.0
    for i in range(len(location_of)):
        here, pairs = location_of[i], 0.0
        for j in range(i):
            pairs += np.float64(tables.flows[0, p, i, j]) * tables.span[s, here, location_of[j]]
        total += pairs / 2
        if len(tables.flows) > 1:
            for j in range(i):
                total += (
                    np.float64(tables.flows[1, p, i, j])
                    * tables.reach[s, here, tables.terms_of[location_of[j], 1]]
                )
        if extras is not None:  # noqa: SIM102
            if len(extras.standing):
                total += extras.standing[p, i, here]
    return total


@inlined
def _move_cost(tables: Tables, extras: Extras | None, t: int, before: Indices, after: Indices) -> float:
    total = 0.0
    for i in range(len(before)):
        total += tables.move_costs[np.uintp(t), i] * (before[i] != after[i])
    if extras is not None:  # noqa: SIM102
        if len(extras.move_rates):
            for i in range(len(before)):
                total += fare(extras, t, i, before[i], after[i])
    return total


@kernel
def price_plan(
    tables: Tables, extras: Extras | None, plan: Any, today: Indices, location_of: Indices, spending: Floats
) -> tuple[float, float]:
    """A plan's cost and its breach of the rules. Fills `location_of`, (T + 2) × L, and `spending`, T."""
    cost = breach = 0.0
    for location in range(len(today)):
        location_of[0, today[location]] = location
    for t in range(len(plan)):
        for location in range(len(today)):
            location_of[t + 1, plan[t, location]] = location
        spending[t] = _move_cost(tables, extras, t, location_of[t], location_of[t + 1])
        cost += spending[t] + _own_cost(tables, extras, t, location_of[t + 1])
        if extras is not None:
            breach += layout_breach(extras, t, location_of[t + 1])
    if extras is not None:
        breach += budget_breach(extras.ceilings, extras.carry_over, spending, extras.dearest_move, 0.0)
    return cost, breach


@kernel
def price_layouts(
    tables: Tables, extras: Extras | None, layouts: Indices, first: int, penalty: float, costs: Floats
) -> None:
    """Fill `costs`, periods × layouts, with each layout's own cost in each period from `first` on."""
    for row in range(len(costs)):
        for k in range(len(layouts)):
            costs[row, k] = _own_cost(tables, extras, first + row, layouts[k])
            if extras is not None:
                costs[row, k] += penalty * layout_breach(extras, first + row, layouts[k])


@kernel
def price_moves(
    tables: Tables, extras: Extras | None, t: int, before: Indices, after: Indices, costs: Floats
) -> None:
    """Fill `costs` with the cost at boundary t of going from each layout to each.

    `after` is transposed, L × layouts, so that the innermost loop runs over many layouts and vectorises.
    """
    for k in range(len(before)):
        row = costs[k]
        for other in range(len(row)):
            row[other] = 0.0
        for i in range(len(after)):
            origin, flat, destinations = before[k, i], tables.move_costs[t, i], after[i]
            for other in range(len(row)):
                row[other] += flat if destinations[other] != origin else 0.0
            if extras is not None:  # noqa: SIM102
                if len(extras.move_rates):
                    for other in range(len(row)):
                        row[other] += fare(extras, t, i, origin, destinations[other])
