"""The dynamic programming crossover of Balakrishnan et al. (2003), section 4.3.

The parents are cut into their layouts. With periods as stages and layouts as states, Rosenblatt's (1986)
recursion finds the cheapest plan that can be put together from them.
"""

import attrs
import numpy as np

import floorshift
from floorshift import Genome, Run, parameter
from floorshift.layout import Floats, Ints, PlanEncoding
from floorshift.layout.kernels import kernel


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
        child = cheapest_plan(encoding, plans, self.reach)
        if run.problem.budgets:
            # With carry-over the recursion is only a heuristic, and with any budget it may find no path.
            return [min([child, *parents], key=run.cost)]
        return [child]


def cheapest_plan(encoding: PlanEncoding, plans: Ints, reach: int | None) -> Ints:
    """The cheapest path through the layouts of some plans, plans × periods × width."""
    _, periods, width = plans.shape
    rows = np.ascontiguousarray(plans).view(np.dtype((np.void, width * plans.itemsize)))[..., 0]
    distinct, state_of = np.unique(rows, return_inverse=True)
    layouts, state_of = distinct.view(plans.dtype).reshape(-1, width), state_of.reshape(rows.shape)
    costs, budgets = encoding.layout_costs(layouts), encoding.problem.budgets
    ceilings = budgets.ceilings if budgets else np.full(periods, np.inf)
    everywhere = reach is None or reach >= periods - 1

    def states(t: int) -> Genome:
        return (
            np.arange(len(layouts))
            if reach is None or everywhere
            else np.unique(state_of[:, max(t - reach, 0) : t + reach + 1])
        )

    before = states(0)
    totals, spent = costs[0, before], np.zeros(len(before))
    if budgets:
        spent = encoding.opening_costs(layouts[before])
        totals[spent > ceilings[0]] = np.inf
    stages, moves = [(before, before)], None
    for t in range(1, periods):
        after = before if everywhere else states(t)
        if moves is None or not (everywhere and encoding.steady_moves):
            moves = encoding.move_costs(t, layouts[before], layouts[after])
        carried = spent if budgets and budgets.carry_over else np.zeros(len(before))
        arrivals, came_from = np.empty(len(after)), np.empty(len(after), np.intp)
        _relax(totals, carried, moves, ceilings[t], arrivals, came_from)
        if budgets:
            spent = carried[came_from] + moves[came_from, np.arange(len(after))]
        before, totals = after, arrivals + costs[t, after]
        stages.append((after, came_from))

    path, state = [], int(totals.argmin())
    for offered, came_from in reversed(stages):
        path.append(offered[state])
        state = came_from[state]
    return np.asarray(layouts[path[::-1]])


@kernel
def _relax(
    totals: Floats, spent: Floats, moves: Floats, ceiling: float, arrivals: Floats, came_from: Genome
) -> None:
    """For each state of the next period, the cheapest way in that keeps to the budget."""
    for after in range(len(arrivals)):
        arrivals[after], came_from[after] = np.inf, 0
    for before in range(len(totals)):
        so_far, room, row = totals[before], ceiling - spent[before], moves[before]
        for after in range(len(arrivals)):
            total = so_far + row[after]
            better = (total < arrivals[after]) & (row[after] <= room)
            arrivals[after] = total if better else arrivals[after]
            came_from[after] = before if better else came_from[after]


@floorshift.hookimpl
def floorshift_crossover() -> floorshift.Offer:
    return {"dp": DynamicProgramming}
