"""The cost of whole layouts, and of going from one to another. Layouts are rows of `location_of`."""

from typing import Any

import numpy as np

from floorshift.layout.cells.kernels.breaches import budget_breach, layout_breach
from floorshift.layout.cells.kernels.gains import fare, slab
from floorshift.layout.cells.kernels.tables import Extras, Indices, Tables
from floorshift.layout.compiled.compiling import inlined, kernel, signed, unsigned
from floorshift.layout.fields import Floats


@inlined
def _handling(tables: Tables, t: int, location_of: Indices) -> float:
    s, p, total = slab(tables.span, t), unsigned(t), 0.0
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
    return total


@inlined
def _standing(extras: Extras, t: int, location_of: Indices) -> float:
    total = 0.0
    for i in range(len(location_of) if len(extras.standing) else 0):
        total += extras.standing[t, i, location_of[i]]
    return total


@inlined
def _move_cost(tables: Tables, extras: Extras | None, t: int, before: Indices, after: Indices) -> float:
    total = 0.0
    for i in range(len(before)):
        total += tables.move_costs[unsigned(t), i] * (before[i] != after[i])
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
    cost = breach = made = 0.0
    for location in range(len(today)):
        location_of[0, today[location]] = location
    for t in range(len(plan)):
        for location in range(len(today)):
            location_of[t + 1, plan[t, location]] = location
        spending[t] = _move_cost(tables, extras, t, location_of[t], location_of[t + 1])
        cost += spending[t] + _handling(tables, t, location_of[t + 1])
        if extras is not None:
            cost += _standing(extras, t, location_of[t + 1])
            breach += layout_breach(extras, t, location_of[t + 1])
            for i in range(len(today) if len(extras.counted) else 0):
                made += extras.counted[t, i] * (location_of[t, i] != location_of[t + 1, i])
    if extras is not None:
        breach += max(made - extras.max_moves, 0.0)
        breach += budget_breach(extras.ceilings, extras.carry_over, spending, extras.dearest_move, 0.0)
    return cost, breach


@kernel
def price_layouts(
    tables: Tables,
    extras: Extras | None,
    layouts: Indices,
    first: int,
    penalty: float,
    gaps: Floats,
    costs: Floats,
) -> None:
    """Add to `costs`, periods × layouts, each layout's own cost in each period from `first` on.

    `layouts` is transposed, L × layouts, so that the innermost loops run over many layouts and vectorise. The
    distances between two departments are gathered into the scratch `gaps` once for all periods that are
    alike.
    """
    for part in range(len(tables.flows)):
        for i in range(len(layouts)):
            for j in range(i):
                gathered = -1
                for t in range(first, first + len(costs)):
                    flow, s, row = (
                        np.float64(tables.flows[part, t, i, j]),
                        signed(slab(tables.span, t)),
                        costs[t - first],
                    )
                    if flow and gathered != s:
                        _gather(tables, part, s, layouts[i], layouts[j], gaps)
                        gathered = s
                    for k in range(len(gaps) if flow else 0):
                        row[k] += flow * gaps[k]
    if extras is not None:
        for t in range(first, first + len(costs)):
            for k in range(len(gaps)):
                costs[t - first, k] += _standing(extras, t, layouts[:, k]) + penalty * layout_breach(
                    extras, t, layouts[:, k]
                )


@inlined
def _gather(tables: Tables, part: int, s: int, here: Indices, there: Indices, gaps: Floats) -> None:
    span, reach = tables.span[s], tables.reach[s]
    for k in range(len(gaps)):
        gaps[k] = reach[here[k], tables.terms_of[there[k], 1]] if part else span[here[k], there[k]] / 2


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
