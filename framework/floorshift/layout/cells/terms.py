"""A problem's costs and rules, lowered to the few kinds of term that the kernels know.

| Kind | As a cost | As a rule |
|---|---|---|
| a department by its place | `place_costs` | `permitted` |
| a pair by its distance | `pair_costs` | `spacing` |
| a move | `move_costs` | |
| a total over moves, with a limit | | `limits` |

Kernels see these and never the problem's keys. So a new cost or rule of one of these kinds needs only a few
lines in `lower`, and a new limit none. There are T periods, n departments and L locations. An axis written T′
has length 1 when all periods are alike.
"""

from collections.abc import Iterator
from typing import Any, NamedTuple

import attrs
import numpy as np
from numpy.typing import NDArray

from floorshift.layout.adjacency import as_arrays
from floorshift.layout.cells.problem import Problem
from floorshift.layout.compiled.violations import SpacingLists, spacing_lists
from floorshift.layout.fields import Floats
from floorshift.layout.rules import Limit


class PairCost(NamedTuple):
    """Each ordered pair of different departments costs its flow times the distance between its locations."""

    flows: Floats
    """T × n × n."""
    distances: Floats
    """T′ × L × L. They may be any function of the floor's distances."""

    @property
    def is_one_way(self) -> bool:
        """Whether it matters which way a flow runs."""
        return all((table != table.transpose(0, 2, 1)).any() for table in (self.distances, self.flows))


class MoveCosts(NamedTuple):
    """What a department's change of place costs, on the way into a period."""

    flat: Floats
    """T × n."""
    per_distance: Floats
    """T × n."""
    table: Floats | None = None
    """T × n × L × L, by origin and destination."""

    def largest(self, distances: Floats) -> Floats:
        """T × n: the most that each move can cost."""
        largest: Floats = self.flat + self.per_distance * distances.max()
        return largest if self.table is None else largest + self.table.max(axis=(2, 3))


@attrs.frozen(eq=False)
class Terms:
    """All that a plan on locations costs, and all that it must keep to."""

    distances: Floats
    """T′ × L × L: those of the floor, by which moves and spacing are measured."""
    has_origin: NDArray[np.bool_]
    """n: whether a department has a place today. If not, its first arrival is no move."""
    place_costs: Floats | None
    """T × n × L: the cost of a department at a location, whatever the others do."""
    permitted: NDArray[np.bool_]
    """n × L."""
    pair_costs: tuple[PairCost, ...]
    """The first is the handling cost."""
    spacing: SpacingLists
    move_costs: MoveCosts
    limits: tuple[Limit, ...]

    @property
    def largest_cost(self) -> float:
        """No plan's cost is further from 0 than this."""
        largest = self.move_costs.largest(self.distances).sum()
        for flows, distances in self.pair_costs:
            largest += sum(np.abs(chart).sum() for chart in flows) * max(distances.max(), -distances.min())
        if self.place_costs is not None:
            largest += np.abs(self.place_costs).max(axis=2).sum()
        return float(largest)

    @property
    def charges_moves(self) -> bool:
        """Whether any move costs anything."""
        return bool(self.by_boundary(self.move_costs.largest(self.distances)).any())

    def by_boundary(self, amounts: NDArray[Any]) -> Floats:
        """(T + 1) × L, from T × n. Boundary t leads into period t, and the last leads nowhere and is free."""
        periods, count = self.move_costs.flat.shape
        padded = np.zeros((periods + 1, self.permitted.shape[1]))
        padded[:-1, :count] = amounts
        padded[0, np.flatnonzero(~self.has_origin)] = 0
        return padded

    def plus(self, place_costs: Floats | None, pair_costs: tuple[PairCost, ...]) -> "Terms":
        """These terms with more costs. Flows over the floor's own distances join the handling cost."""
        if place_costs is None:
            place_costs = self.place_costs
        elif self.place_costs is not None:
            place_costs = place_costs + self.place_costs
        handling, *others = self.pair_costs
        for added in pair_costs:
            if np.array_equal(added.distances, handling.distances):
                handling = handling._replace(flows=handling.flows + added.flows)
            else:
                others.append(added)
        return attrs.evolve(self, place_costs=place_costs, pair_costs=(handling, *others))

    def layout_costs(self, location_of: NDArray[Any], periods: range) -> Floats:
        """Periods × layouts: the costs by place and by pair of many layouts (× n), with no kernel."""
        costs = np.zeros((len(periods), len(location_of)))
        pairs = location_of[:, :, None].astype(np.intp) * self.permitted.shape[1] + location_of[:, None, :]
        everyone = np.arange(location_of.shape[1])
        for row, t in zip(costs, periods, strict=True):
            for flows, distances in self.pair_costs:
                row += np.einsum(
                    "ij,kij->k", off_diagonal(flows[t]), distances[t % len(distances)].take(pairs)
                )
            if self.place_costs is not None:
                row += self.place_costs[t, everyone, location_of].sum(axis=1)
        return costs


def lower(problem: Problem) -> Terms:
    """A problem's costs and rules as terms."""
    distances = steady(problem.distances)
    return Terms(
        distances=distances,
        has_origin=problem.current_locations >= 0,
        place_costs=_place_costs(problem),
        permitted=problem.permitted,
        pair_costs=(PairCost(problem.flows, distances), *_adjacency_costs(problem)),
        spacing=spacing_lists(problem.departments, problem.apart, problem.together, len(problem.locations)),
        move_costs=MoveCosts(problem.move_costs, problem.move_costs_per_distance, problem.move_cost_table),
        limits=tuple(problem.move_limits.values()),
    )


def _place_costs(problem: Problem) -> Floats | None:
    """Placement costs, and each department's flow to itself times its location's distance to itself."""
    inner_flows = problem.flows.diagonal(axis1=1, axis2=2)
    inner_distances = problem.distances.diagonal(axis1=1, axis2=2)
    if not (inner_flows.any() and inner_distances.any()):
        return problem.placement_costs
    inner: Floats = inner_flows[:, :, None] * inner_distances[:, None, :]
    return inner if problem.placement_costs is None else inner + problem.placement_costs


def _adjacency_costs(problem: Problem) -> Iterator[PairCost]:
    """To a kernel, such a cost is a flow over distances that are 1 where it is paid, and otherwise 0."""
    pairs, costs = as_arrays(problem.adjacency, problem.departments)
    for is_wanted in (True, False):
        if (which := costs > 0 if is_wanted else costs < 0).any():
            flows = np.zeros(problem.flows.shape[1:])
            np.add.at(flows, (*pairs[:, which],), np.abs(costs[which]))
            yield PairCost(
                np.broadcast_to(flows, problem.flows.shape), off_diagonal((problem._walls != is_wanted)[None])
            )


def steady(distances: Floats) -> Floats:
    """T′ × L × L: one period's distances if all are alike."""
    return distances[:1] if distances.strides[0] == 0 or (distances == distances[0]).all() else distances


def off_diagonal(matrices: NDArray[Any]) -> Floats:
    """A copy with zeros on each diagonal."""
    return np.ascontiguousarray(np.where(np.eye(matrices.shape[-1], dtype=bool), 0.0, matrices))
