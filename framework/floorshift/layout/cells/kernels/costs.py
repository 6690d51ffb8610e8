"""The cost of whole layouts, and of going from one to another. Layouts are rows of `location_of`."""

from typing import Any

from floorshift.layout.cells.kernels.changes import fare
from floorshift.layout.cells.kernels.sparse import Ties, handling, slab
from floorshift.layout.cells.kernels.tables import Extras, Indices
from floorshift.layout.cells.kernels.violations import budget_breach, layout_breach
from floorshift.layout.compiled.compiling import inlined, kernel, signed, unsigned
from floorshift.layout.fields import Floats


@inlined
def _standing(extras: Extras, t: int, location_of: Indices) -> float:
    total = 0.0
    for i in range(len(location_of) if len(extras.standing) else 0):
        total += extras.standing[t, i, location_of[i]]
    return total


@inlined
def _move_cost(ties: Ties, extras: Extras | None, t: int, before: Indices, after: Indices) -> float:
    total = 0.0
    for i in range(len(before)):
        total += ties.move_costs[unsigned(t), i] * (before[i] != after[i])
    if extras is not None:  # noqa: SIM102
        if len(extras.move_rates):
            for i in range(len(before)):
                total += fare(extras, t, i, before[i], after[i])
    return total


@kernel
def price_plan(
    ties: Ties, extras: Extras | None, plan: Any, today: Indices, location_of: Indices, spending: Floats
) -> tuple[float, float]:
    """A plan's cost and its breach of the rules. Fills `location_of`, (T + 2) × L, and `spending`, T."""
    cost = breach = made = 0.0
    for location in range(len(today)):
        location_of[0, today[location]] = location
    for t in range(len(plan)):
        for location in range(len(today)):
            location_of[t + 1, plan[t, location]] = location
        spending[t] = _move_cost(ties, extras, t, location_of[t], location_of[t + 1])
        cost += spending[t] + handling(ties, t, location_of[t + 1])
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
    ties: Ties,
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
    for part in range(len(ties.flows)):
        for i in range(len(layouts)):
            for tie in range(ties.first[i], ties.first[i + 1]):
                gathered, here, there = -1, layouts[i], layouts[ties.partner[tie]]
                for t in range(first, first + len(costs) * (ties.partner[tie] < i)):
                    flow, s, row = (
                        ties.flows[part, t, tie],
                        signed(slab(ties.distances[0], t)),
                        costs[t - first],
                    )
                    if flow and gathered != s:
                        gathered, distances = s, ties.distances[part, s]
                        for k in range(len(gaps)):
                            gaps[k] = distances[here[k], there[k]]
                    for k in range(len(gaps) if flow else 0):
                        row[k] += flow * gaps[k]
    if extras is not None:
        for t in range(first, first + len(costs)):
            for k in range(len(gaps)):
                costs[t - first, k] += _standing(extras, t, layouts[:, k]) + penalty * layout_breach(
                    extras, t, layouts[:, k]
                )


@kernel
def price_moves(
    ties: Ties, extras: Extras | None, t: int, before: Indices, after: Indices, costs: Floats
) -> None:
    """Fill `costs` with the cost at boundary t of going from each layout to each.

    `after` is transposed, L × layouts, so that the innermost loop runs over many layouts and vectorises.
    """
    for k in range(len(before)):
        row = costs[k]
        for other in range(len(row)):
            row[other] = 0.0
        for i in range(len(after)):
            origin, flat, destinations = before[k, i], ties.move_costs[t, i], after[i]
            for other in range(len(row)):
                row[other] += flat if destinations[other] != origin else 0.0
            if extras is not None:  # noqa: SIM102
                if len(extras.move_rates):
                    for other in range(len(row)):
                        row[other] += fare(extras, t, i, origin, destinations[other])
