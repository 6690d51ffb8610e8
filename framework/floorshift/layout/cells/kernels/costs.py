"""The cost of whole plans, of layouts, and of the moves between them. Layouts are rows of `location_of`."""

from typing import Any

from floorshift.layout.cells.kernels.draft import Extras, Indices, period_index, variable_move_cost
from floorshift.layout.cells.kernels.sparse import AdjacencyLists, pair_cost
from floorshift.layout.cells.kernels.violations import add_moves, layout_violation
from floorshift.layout.compiled.compiling import inlined, kernel, signed, unsigned
from floorshift.layout.compiled.violations import limits_violation
from floorshift.layout.fields import Floats


@kernel
def price_plan(
    lists: AdjacencyLists,
    extras: Extras | None,
    plan: Any,
    today: Indices,
    location_of: Indices,
    spending: Floats,
    totals: Floats,
) -> tuple[float, float]:
    """A plan's cost and its violation of the rules.

    It fills `location_of`, (T + 2) × L, and each period's `spending` on moves, and adds to the limits'
    `totals`.
    """
    cost = violation = 0.0
    for location in range(len(today)):
        location_of[0, today[location]] = location
    for t in range(len(plan)):
        for location in range(len(today)):
            location_of[t + 1, plan[t, location]] = location
        before, after = location_of[t], location_of[t + 1]
        spending[t] = _move_cost(lists, extras, t, before, after)
        cost += spending[t] + pair_cost(lists, t, after)
        if extras is not None:
            cost += _place_cost(extras, t, after)
            violation += layout_violation(extras, t, after)
            if len(totals):
                add_moves(extras, totals, t, before, after)
    if extras is not None:
        violation += limits_violation(extras.limits, totals, 0.0)
    return cost, violation


@kernel
def price_layouts(
    lists: AdjacencyLists,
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
    for component in range(len(lists.flows)):
        for i in range(len(layouts)):
            for edge in range(lists.first[i], lists.first[i + 1]):
                if lists.partner[edge] > i:  # Each edge is counted from its higher end.
                    break
                here, there = layouts[i], layouts[lists.partner[edge]]
                gathered = -1
                for t in range(first, first + len(costs)):
                    flow = lists.flows[component, t, edge]
                    if not flow:
                        continue
                    s = signed(period_index(lists.distances[0], t))
                    if gathered != s:
                        gathered = s
                        distances = lists.distances[component, s]
                        for k in range(len(gaps)):
                            gaps[k] = distances[here[k], there[k]]
                    row = costs[t - first]
                    for k in range(len(gaps)):
                        row[k] += flow * gaps[k]
    if extras is not None:
        for t in range(first, first + len(costs)):
            for k in range(len(gaps)):
                layout = layouts[:, k]
                costs[t - first, k] += _place_cost(extras, t, layout) + penalty * layout_violation(
                    extras, t, layout
                )


@kernel
def price_moves(
    lists: AdjacencyLists, extras: Extras | None, t: int, before: Indices, after: Indices, costs: Floats
) -> None:
    """Fill `costs` with the cost at boundary t of going from each layout to each.

    `after` is transposed, L × layouts, so that the innermost loop runs over many layouts and vectorises.
    """
    for k in range(len(before)):
        row = costs[k]
        for other in range(len(row)):
            row[other] = 0.0
        for i in range(len(after)):
            origin, destinations = before[k, i], after[i]
            flat = lists.move_costs[t, i]
            for other in range(len(row)):
                row[other] += flat if destinations[other] != origin else 0.0
            if extras is not None:  # noqa: SIM102
                if len(extras.move_rates):
                    for other in range(len(row)):
                        row[other] += variable_move_cost(extras, t, i, origin, destinations[other])


@inlined
def _place_cost(extras: Extras, t: int, location_of: Indices) -> float:
    total = 0.0
    for i in range(len(location_of) if len(extras.place_costs) else 0):
        total += extras.place_costs[t, i, location_of[i]]
    return total


@inlined
def _move_cost(
    lists: AdjacencyLists, extras: Extras | None, t: int, before: Indices, after: Indices
) -> float:
    total = 0.0
    for i in range(len(before)):
        total += lists.move_costs[unsigned(t), i] * (before[i] != after[i])
    if extras is not None:  # noqa: SIM102
        if len(extras.move_rates):
            for i in range(len(before)):
                total += variable_move_cost(extras, t, i, before[i], after[i])
    return total
