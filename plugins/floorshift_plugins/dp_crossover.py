"""The dynamic programming crossover of Balakrishnan et al. (2003), section 4.3.

The parents are cut into their layouts. With periods as stages and layouts as states, Rosenblatt's (1986)
recursion finds the cheapest plan that can be put together from them.
"""

import itertools
from collections.abc import Iterable, Iterator
from typing import NamedTuple

import attrs
import numpy as np

import floorshift
from floorshift import Genome, Run, parameter
from floorshift.layout import Floats, Ints, PlanEncoding
from floorshift.layout.kernels import kernel

_MOST_STATES = 2_000
"""Past so many layouts, a period sees by default only those of the periods near it."""


@floorshift.suits(PlanEncoding)
@attrs.frozen
class DynamicProgramming:
    """The cheapest plan made of the parents' layouts. It is never worse than a parent."""

    reach: int | None = parameter(
        None, "A period sees the layouts up to so many periods away: 0 for its own, by default all.", least=0
    )
    mirrors: bool = parameter(False, "Whether to offer the mirror images of the layouts too.")

    def __call__(self, parents: list[Genome], run: Run) -> list[Genome]:
        encoding: PlanEncoding = run.encoding
        plans = np.array(parents)
        if self.mirrors:
            plans = encoding.images(plans.reshape(-1, plans.shape[2])).reshape(-1, *plans.shape[1:])
        count, periods, _ = plans.shape
        reach = self.reach
        if reach is None:
            reach = periods if count * periods <= _MOST_STATES else _MOST_STATES // (2 * count)
        stages = (
            _shared_stages(encoding, plans) if reach >= periods - 1 else _own_stages(encoding, plans, reach)
        )
        child = _cheapest_path(encoding, itertools.takewhile(lambda _: not run.expired, stages))
        if len(child) < periods:
            return [min(parents, key=run.cost)]
        # With carry-over the recursion is only a heuristic, and under any budget it may find no path.
        return [min([child, *parents], key=run.cost) if run.problem.budgets else child]


class _Stage(NamedTuple):
    """The layouts on offer in a period, their costs, and the costs of moving in from those before."""

    layouts: Ints
    costs: Floats
    moves: Floats


def _distinct(plans: Ints) -> Ints:
    width = plans.shape[-1]
    rows = np.ascontiguousarray(plans).view(np.dtype((np.void, width * plans.itemsize)))
    return np.frombuffer(b"".join(dict.fromkeys(rows.ravel().tolist())), plans.dtype).reshape(-1, width)


def _shared_stages(encoding: PlanEncoding, plans: Ints) -> Iterator[_Stage]:
    layouts, moves = _distinct(plans), np.empty((0, 0))
    for t, costs in enumerate(encoding.layout_costs(layouts, range(plans.shape[1]))):
        if t == 1 or (t > 1 and not encoding.steady_moves):
            moves = encoding.move_costs(t, layouts, layouts)
        yield _Stage(layouts, costs, moves)


def _own_stages(encoding: PlanEncoding, plans: Ints, reach: int) -> Iterator[_Stage]:
    before = plans[0]
    for t in range(plans.shape[1]):
        layouts = _distinct(plans[:, max(t - reach, 0) : t + reach + 1])
        moves = encoding.move_costs(t, before, layouts) if t else np.empty((0, 0))
        yield _Stage(layouts, encoding.layout_costs(layouts, range(t, t + 1))[0], moves)
        before = layouts


def _cheapest_path(encoding: PlanEncoding, stages: Iterable[_Stage]) -> Ints:
    budgets = encoding.problem.budgets
    ceilings = budgets.ceilings if budgets else np.full(len(encoding.problem.periods), np.inf)
    trail, totals, spent = [], np.empty(0), np.empty(0)
    for t, (layouts, costs, moves) in enumerate(stages):
        came_from, carried = np.empty(len(layouts), np.intp), np.empty(len(layouts))
        if t:
            totals, before = np.empty(len(layouts)), totals
            _relax(before, spent, moves, ceilings[t], totals, came_from, carried)
        else:
            carried = encoding.opening_costs(layouts) if budgets else np.zeros(len(layouts))
            totals = np.where(carried > ceilings[0], np.inf, 0.0)
        totals += costs
        spent = carried if budgets and budgets.carry_over else np.zeros(len(layouts))
        trail.append((layouts, came_from))
    path, state = [], totals.argmin() if trail else 0
    for layouts, came_from in reversed(trail):
        path.append(layouts[state])
        state = came_from[state]
    return np.array(path[::-1])


@kernel
def _relax(
    totals: Floats,
    spent: Floats,
    moves: Floats,
    ceiling: float,
    arrivals: Floats,
    came_from: Genome,
    carried: Floats,
) -> None:
    """For each state of the next period, the cheapest way in that keeps to the budget, and what it has spent."""
    for after in range(len(arrivals)):
        arrivals[after], came_from[after] = np.inf, 0
    for before in range(len(totals)):
        so_far, room, row = totals[before], ceiling - spent[before], moves[before]
        for after in range(len(arrivals)):
            total = so_far + row[after]
            better = (total < arrivals[after]) & (row[after] <= room)
            arrivals[after] = total if better else arrivals[after]
            came_from[after] = before if better else came_from[after]
    for after in range(len(arrivals)):
        carried[after] = spent[came_from[after]] + moves[came_from[after], after]


@floorshift.hookimpl
def floorshift_crossover() -> floorshift.Offer:
    return {"dp": DynamicProgramming}
