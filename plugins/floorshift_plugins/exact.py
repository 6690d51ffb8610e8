"""Rosenblatt's (1986) dynamic programme over every layout, with bounds, to proven optimality.

No plan costs less than each period's best layout with no moves. So a layout whose excess over its period's best
is more than a known plan's excess over that bound is in no better plan. The programme runs on the best few
layouts, then on ever more, until those that it leaves out are all of that kind.
"""

import math
from collections.abc import Iterator
from typing import NamedTuple

import attrs
import numpy as np

import floorshift
from floorshift import Genome, Run, UnsuitableError, parameter
from floorshift.layout import Floats, Ints, PlanEncoding

MOST_CELLS = 80_000_000
"""Layouts × (their width + periods) that can be held: ten departments over ten periods."""
MOST_WORK = 6e10
"""In genes compared. That is about a minute."""
_WORK_PER_SECOND = 1e9
_BATCH = 10_000
_BLOCK = 500_000


@floorshift.suits(PlanEncoding)
@attrs.frozen
class Exact:
    """An optimal plan, and the proof that ends the run."""

    share: float | None = parameter(
        None, "Give up rather than take over about this share of the time.", least=0
    )

    def refusal(self, encoding: PlanEncoding) -> str | None:
        count, problem = encoding.layout_count, encoding.problem
        if count * (len(problem.departments) + len(problem.periods)) <= MOST_CELLS:
            return None
        many = f"{count:.2g}" if math.isfinite(count) else "over 1e+18"
        return (
            f"{len(problem.departments)} departments have {many} layouts in each period, too many to list. "
            "It can do about ten departments that are free to move. Use auto or hybrid."
        )

    def __call__(self, run: Run) -> Iterator[Genome]:
        encoding: PlanEncoding = run.encoding
        work = MOST_WORK
        if self.share is not None:
            work = min(work, self.share * (run.budget or encoding.budget) * _WORK_PER_SECOND)
        programme = _Programme(encoding, work, run)
        plan, proved = programme.solve()
        if proved and encoding.exhaustive:
            # With no plan that keeps the rules, nothing can improve on the one that comes nearest.
            run.bound = run.cost(plan) if run.cost(plan) < encoding.ceiling else math.inf
        yield plan


class _Labels(NamedTuple):
    """Ways to reach the layouts of one period, the cheapest first."""

    layout: Ints
    total: Floats
    spent: Floats
    came_from: Ints

    def take(self, index: Genome) -> "_Labels":
        return _Labels(*(column[index] for column in self))


class _Programme:
    def __init__(self, encoding: PlanEncoding, work: float, run: Run) -> None:
        self.encoding, self.work, self.run = encoding, work, run
        self.budgets, self.periods = encoding.problem.budgets, len(encoding.problem.periods)
        self.spend(encoding.layout_count * (self.periods + 10) * len(encoding.problem.departments) ** 2)
        self.layouts = encoding.all_layouts()
        self.costs = np.empty((self.periods, len(self.layouts)))
        for start in range(0, len(self.layouts), _BATCH):
            batch = slice(start, start + _BATCH)
            self.costs[:, batch] = encoding.layout_costs(self.layouts[batch], range(self.periods))
            if run.expired:
                self.layouts, self.costs = self.layouts[: batch.stop], self.costs[:, : batch.stop]
                break
        self.nearest = self.costs.sum(axis=0).argmin()
        self.costs[self.costs >= encoding.ceiling] = np.inf
        self.opening = encoding.opening_costs(self.layouts)
        if self.budgets:
            self.costs[0, self.opening > self.budgets.ceilings[0]] = np.inf
        self.floors = self.costs.min(axis=1)

    def spend(self, work: float) -> None:
        self.work -= work
        if self.work < 0:
            raise UnsuitableError(
                "its bounds leave too many layouts to finish in about a minute. Use auto or hybrid."
            )

    def solve(self) -> tuple[Ints, bool]:
        """The best plan found, and whether none is better."""
        held = self.costs.sum(axis=0)
        upper, path = held.min(), [held.argmin() if np.isfinite(held.min()) else self.nearest] * self.periods
        if self.budgets and self.run.cost(self.layouts[path]) >= self.encoding.ceiling:
            upper = np.inf  # Where areas change, even standing still makes moves.
        elif np.isfinite(upper):
            upper = self.run.cost(self.layouts[path])
        if not np.isfinite(self.floors).all():
            return self.layouts[path], not self.run.expired
        excess = self.costs - self.floors[:, None]
        if not self.budgets:
            # Past this it would pay to move to the period's best layout and back.
            detours = self.encoding.dearest_moves + np.append(self.encoding.dearest_moves[1:], 0)
            excess[excess > detours[:, None]] = np.inf
        ranked, width = np.argsort(excess, axis=1, kind="stable"), 64
        while not self.run.expired:
            gap = upper - self.floors.sum()
            states = [order[:width][excess[t, order[:width]] < gap] for t, order in enumerate(ranked)]
            if found := self._best_path(states, upper):
                upper, path = found
            left_out = np.take_along_axis(excess, ranked[:, width : width + 1], axis=1)
            if (left_out >= upper - self.floors.sum()).all():
                return self.layouts[path], not self.run.expired
            width *= 8
        return self.layouts[path], False

    def _best_path(self, states: list[Ints], upper: float) -> tuple[float, list[int]] | None:
        """The cheapest path through these layouts, if any costs less than `upper`."""
        first = states[0]
        stages = [_Labels(first, self.costs[0, first], self.opening[first], first)]
        for t in range(1, self.periods):
            if not len(stages[-1].layout):
                return None
            stages.append(self._extend(stages[-1], t, states[t], upper - self.floors[t + 1 :].sum()))
        if not len(stages[-1].layout):
            return None
        path, label = [], 0
        for labels in reversed(stages):
            path.append(labels.layout[label])
            label = labels.came_from[label]
        return stages[-1].total[0], path[::-1]

    def _extend(self, labels: _Labels, t: int, targets: Ints, limit: float) -> _Labels:
        """The labels of period t whose totals stay below `limit`."""
        carry = bool(self.budgets and self.budgets.carry_over)
        own = self.costs[t, targets]
        # The total before this period's own cost that a new label must beat.
        to_beat = limit - own
        found, start = [labels.take(np.arange(0))], 0
        while start < len(labels.total) and not self.run.expired:
            alive = np.flatnonzero(to_beat > labels.total[start])
            if not len(alive):
                break
            block = np.arange(start, min(start + max(_BLOCK // len(alive), 1), len(labels.total)))
            start = block[-1] + 1
            self.spend(len(block) * len(alive) * (self.layouts.shape[1] + (40 if carry else 4)))
            moves = self.encoding.move_costs(
                t, self.layouts[labels.layout[block]], self.layouts[targets[alive]]
            )
            spent = moves + labels.spent[block, None] if carry else moves
            totals = moves + labels.total[block, None]
            if self.budgets:
                totals[spent > self.budgets.ceilings[t]] = np.inf
            if carry:
                row, column = np.nonzero(totals < to_beat[alive])
            else:
                least = totals.min(axis=0)
                column = np.flatnonzero(least < to_beat[alive])
                row = totals[:, column].argmin(axis=0)
                to_beat[alive[column]] = least[column]
            arrival = totals[row, column] + own[alive[column]]
            found.append(
                _undominated(_Labels(targets[alive[column]], arrival, spent[row, column] * carry, block[row]))
            )
        merged = _undominated(_Labels(*map(np.concatenate, zip(*found, strict=True))))
        return merged.take(np.argsort(merged.total, kind="stable"))


def _undominated(labels: _Labels) -> _Labels:
    """Drop each label for which another of the same layout has cost no more and spent no more."""
    labels = labels.take(np.lexsort((labels.spent, labels.total, labels.layout)))
    # Lower each layout's ranks below all those before it, so that one running minimum serves every layout.
    ranks = np.unique(labels.spent, return_inverse=True)[1] - labels.layout.astype(np.int64) * len(
        labels.spent
    )
    return labels.take(np.flatnonzero(np.diff(np.minimum.accumulate(ranks), prepend=ranks[:1] + 1) < 0))


@floorshift.hookimpl
def floorshift_initialisation() -> floorshift.Offer:
    return {"exact": Exact}
