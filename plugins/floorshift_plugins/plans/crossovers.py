"""Crossovers that put a plan together from the layouts of its parents.

For the DP crossover of Balakrishnan et al. (2003, section 4.3), periods are stages and layouts are states.
Rosenblatt's (1986) recursion finds the cheapest path. It never joins unrelated plans, as that costs many
moves. But much of that cost is gone once the joints have been annealed, so `splice` makes them regardless.
"""

import itertools
from collections.abc import Iterable, Iterator
from typing import Any, NamedTuple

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
        child = _cheapest_path(
            encoding, itertools.takewhile(lambda _: not run.expired, self._stages(encoding, plans))
        )
        if len(child) < plans.shape[1]:
            return [min(parents, key=run.cost)]
        # The recursion only proposes where it cannot see the whole cost, or where a rule may bar its path.
        certain = not run.problem.move_rules and encoding.is_whole(run, parents[:1])
        return [child if certain else min([child, *parents], key=run.cost)]

    def _stages(self, encoding: PlanEncoding, plans: Ints) -> Iterator["_Stage"]:
        (count, periods, _), reach = plans.shape, self.reach
        if reach is None:
            reach = periods if count * periods <= _MOST_STATES else _MOST_STATES // (2 * count)
        return (
            _shared_stages(encoding, plans) if reach >= periods - 1 else _own_stages(encoding, plans, reach)
        )


class _Stage(NamedTuple):
    """The layouts on offer in a period, their costs, and the costs of moving in from those before."""

    layouts: Ints
    costs: Floats
    moves: Floats


def _distinct(plans: Ints) -> Ints:
    width = plans.shape[-1]
    rows = np.ascontiguousarray(plans).view(np.dtype((np.void, width * plans.itemsize)))
    keys: list[Any] = rows.ravel().tolist()
    return np.frombuffer(b"".join(dict.fromkeys(keys)), plans.dtype).reshape(-1, width)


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
    ceilings = budgets.ceilings.tolist() if budgets else [np.inf] * len(encoding.problem.periods)
    carry_over = bool(budgets and budgets.carry_over)
    most = encoding.problem.max_moves
    levels = 1 if most is None else min(most, encoding.problem.move_costs.size) + 1
    trail: list[tuple[Ints, Genome]] = []
    labels = np.zeros((2, 1))
    for ceiling, (layouts, costs, moves) in zip(ceilings, stages, strict=False):
        states = levels * len(layouts)
        before, labels, came_from = labels, np.zeros((2, states)), np.empty(states, np.intp)
        if not trail:
            # Today is the one state before the first. Its moves are in the first costs, and have a budget.
            moves = encoding.opening_costs(layouts)[None] if budgets else np.zeros((1, len(layouts)))
            costs = costs - moves[0]
        counts = None
        if most is not None and trail:
            counts = encoding.move_counts(len(trail), trail[-1][0], layouts)
        elif most is not None:
            counts = encoding.opening_counts(layouts)[None]
        _relax(before, moves, counts, ceiling, labels[0], came_from)
        labels[0].reshape(levels, -1)[:] += costs
        if carry_over:
            labels[1] = before[1, came_from] + moves[came_from % len(moves), np.arange(states) % len(layouts)]
        trail.append((layouts, came_from))
    path, state = [], labels[0].argmin()
    for layouts, came_from in reversed(trail):
        path.append(layouts[state % len(layouts)])
        state = came_from[state]
    return np.array(path[::-1])


@kernel
def _relax(
    before: Floats, moves: Floats, counts: Ints | None, ceiling: float, totals: Floats, came_from: Genome
) -> None:
    """Find the cheapest way into each state that keeps to the budget.

    `before` is 2 × states: the total so far, and what it has spent of budgets that carry over. A state is a
    layout or, with `counts` of moves, a layout and the moves made: made × layouts + layout.
    """
    origins, layouts = moves.shape
    for state in range(len(totals)):
        totals[state], came_from[state] = np.inf, 0
    for origin in range(origins):
        so_far, row = np.inf, moves[origin]
        for made, source in enumerate(range(origin, before.shape[1], origins)):
            if before[0, source] >= so_far:  # Fewer moves got here for as little.
                continue
            so_far, room = before[0, source], ceiling - before[1, source]
            for layout in range(layouts):
                state = layout
                if counts is not None:
                    state += (made + counts[origin, layout]) * layouts
                    if state >= len(totals):
                        continue
                better = (so_far + row[layout] < totals[state]) & (row[layout] <= room)
                totals[state] = so_far + row[layout] if better else totals[state]
                came_from[state] = source if better else came_from[state]


@floorshift.suits(PlanEncoding)
def splice(parents: list[Genome], run: Run) -> list[Genome]:
    """The first parent with a random run of periods from the last, in the mirror image that fits best."""
    encoding: PlanEncoding = run.encoding
    child, images, periods = parents[0].copy(), encoding.images(parents[-1]), len(parents[0])
    start, end = sorted(run.rng.choice(periods + 1, 2, replace=False).tolist())
    if periods > 1 and (end - start == periods or run.rng.random() < 0.5):
        # One joint is easier to mend than two.
        start, end = 0, int(run.rng.integers(1, periods))
    joints = np.zeros(len(images))
    if start:
        joints += encoding.move_costs(start, child[start - 1 : start], images[:, start])[0]
    else:
        joints += encoding.opening_costs(images[:, 0])
    if end < periods:
        joints += encoding.move_costs(end, images[:, end - 1], child[end : end + 1])[:, 0]
    child[start:end] = images[joints.argmin(), start:end]
    return [child]
