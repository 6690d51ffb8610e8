"""The search for an optimal plan.

The encoding's bound on moves gives each layout, in each period, a cost that no plan through it can beat.
Following the bounds gives a plan, and with flat move costs and no rules on moves that plan meets them, which
is the proof. Otherwise the recursion runs on the layouts with the lowest bounds, then on ever more, until
none that it leaves out could be in a better plan.
"""

import functools
import itertools
import math
from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from floorshift import Genome, Run, UnsuitableError
from floorshift.layout import Floats, Ints, PlanEncoding

_WORK_PER_SECOND = 1e9
"""Work is counted in genes compared, not timed, so that a refusal does not depend on the machine."""
_BLOCK = 200_000
"""So many genes, or so many pairs of layouts, are in hand at once."""
_MOST_LABELS = 2_000_000
_ROUNDING = 4e-15
"""As a share of a cost: about twenty units in its last place."""
_FIRST_WIDTH, _WIDENING = 64, 4


class Labels(NamedTuple):
    """Ways to reach a period's layouts, as columns. With carry-over or `max_moves`, one can have several."""

    layout: NDArray[np.integer]
    total: Floats
    spent: Floats
    made: NDArray[np.integer]
    """The moves so far, or 0 where they are not limited."""
    came_from: NDArray[np.integer]
    """An entry in the labels of the period before."""

    def take(self, index: Genome) -> "Labels":
        """These entries."""
        return Labels._make(column[index] for column in self)

    def undominated(self) -> "Labels":
        """Without labels for which another of the same layout has cost no more and used up no more."""
        layouts = self.layout.astype(np.int64)
        if not self.spent.any():
            return self._front(layouts, self.made)
        return self._front(layouts * (self.made.max() + 1) + self.made, self.spent)

    def cheapest_first(self) -> "Labels":
        """In order of total."""
        return self.take(np.argsort(self.total, kind="stable"))

    def _front(self, groups: Genome, used: Genome) -> "Labels":
        order = np.lexsort((used, self.total, groups))
        # Lower each group's ranks below all those before it, so that one running minimum serves them all.
        ranks = np.unique(used[order], return_inverse=True)[1] - groups[order] * len(order)
        return self.take(order[np.diff(np.minimum.accumulate(ranks), prepend=ranks[:1] + 1) < 0])


class DynamicProgramme:
    """One problem's layouts, their costs and their bounds, each periods × layouts."""

    def __init__(self, run: Run, price: Callable[[Ints], float], seconds: float, deadline: float) -> None:
        encoding: PlanEncoding = run.encoding
        self._run, self._encoding, self._deadline = run, encoding, deadline
        self._price, self._seconds, self._work = price, seconds, 0.0
        self._budgets, self._periods = encoding.problem.budgets, range(len(encoding.problem.periods))
        each = 16 * len(encoding.problem.departments) ** 2 + 4 * encoding.layout_width
        self._spend(encoding.layout_count * (len(self._periods) + 2) * each)
        self._layouts = encoding.all_layouts()
        self._costs = self._for_all(lambda batch: encoding.layout_costs(batch, self._periods))
        self._nearest = int(self._costs.sum(axis=0).argmin())
        self._costs[self._costs >= encoding.ceiling] = np.inf
        self._opening = self._for_all(encoding.opening_costs)
        if self._budgets:
            self._costs[0, self._opening > self._budgets.ceilings[0]] = np.inf
        self._most, self._opened = encoding.problem.max_moves, np.zeros(len(self._opening), np.int32)
        if self._most is not None:
            self._most = min(self._most, encoding.problem.move_costs.size)
            self._opened = np.minimum(self._for_all(encoding.opening_counts), self._most + 1).astype(np.int32)
            self._costs[0, self._opened > self._most] = np.inf

    def solve(self) -> tuple[Ints, bool]:
        """The best plan found, and whether none is better."""
        path = [self._nearest] * len(self._periods)
        if self._late:
            return self._rows(path), False
        self._bound = self._encoding.move_bound(self._layouts)
        self._ahead = self._costs.copy()
        """At most what a plan costs from this period on."""
        for t in reversed(self._periods[1:]):
            if not self._late:
                self._ahead[t - 1] += self._bound(t, self._ahead[t])
        if np.isfinite(self._ahead[0]).any() and not self._late:
            held = [int(self._costs.sum(axis=0).argmin())] * len(path)
            path = min(path, held, self._greedy_path(), key=self._cost)
            if self._ahead[0].min() < self._better_than(self._cost(path)):
                path = self._widen(path)
        return self._rows(path), not self._late

    @property
    def _late(self) -> bool:
        return self._run.expired or self._run.seconds > self._deadline

    def _rows(self, index: Any) -> Ints:
        """Some of the layouts, which may be listed in narrower integers than a genome has."""
        return np.asarray(self._layouts[index], np.promote_types(self._layouts.dtype, np.int32))

    def _for_all(self, costs_of: Callable[[Ints], Floats | Ints]) -> Floats:
        """The costs of all layouts, along the last axis, by batches. Any left too late are infinite."""
        size = max(min(_BLOCK // self._layouts.shape[1], 5_000), 1)
        first = costs_of(self._rows(slice(size)))
        costs = np.full((*first.shape[:-1], len(self._layouts)), np.inf)
        costs[..., :size] = first
        for start in itertools.takewhile(lambda _: not self._late, range(size, len(self._layouts), size)):
            costs[..., start : start + size] = costs_of(self._rows(slice(start, start + size)))
        return costs

    def _cost(self, path: list[int]) -> float:
        cost = self._price(plan := self._rows(path))
        return cost if cost < self._encoding.ceiling and not self._encoding.excess_moves(plan) else math.inf

    def _better_than(self, cost: float) -> float:
        """The same cost added up in another order can differ by rounding, and is no better."""
        return cost - min(_ROUNDING * abs(cost), 0.25)

    def _spend(self, work: float, only_ask: bool = False) -> None:
        work = self._work + work * self._encoding.effort
        if work > self._seconds * _WORK_PER_SECOND:
            raise UnsuitableError(
                f"its bounds leave too many layouts to finish in about {self._seconds:g} s. "
                "Use auto or hybrid."
            )
        self._work = self._work if only_ask else work

    def _greedy_path(self) -> list[int]:
        path = [int(self._ahead[0].argmin())]
        for t in self._periods[1:]:
            moves = self._for_all(functools.partial(self._encoding.move_costs, t, self._rows(path[-1:])))
            path.append(int((moves[0] + self._ahead[t]).argmin()))
        return path

    def _widen(self, path: list[int]) -> list[int]:
        upper, arriving = self._better_than(self._cost(path)), np.zeros(1)
        ranked, bounds = [], []
        for t in self._periods:
            if self._late:
                return path
            if t:
                arriving = self._bound(t, arriving + self._costs[t - 1])
            through = arriving + self._ahead[t]
            ranked.append(np.argsort(through)[: np.count_nonzero(through < upper)].astype(np.int32))
            bounds.append(through[ranked[t]])
        searched = np.zeros(len(ranked), int)
        width, pairs, work = _FIRST_WIDTH, 1, 0.0
        while not self._late:
            upper = self._better_than(self._cost(path))
            promising = np.array([np.searchsorted(rising, upper) for rising in bounds])
            if (promising <= searched).all():
                break
            searched = np.minimum(promising, width)
            # Judge the next round by the last, so as to refuse before the time is spent rather than after.
            pairs, earlier = max(int(searched[1:] @ searched[:-1]), 1), pairs
            self._spend(work / self._encoding.effort * pairs / earlier / 2, only_ask=True)
            before = self._work
            path = (
                self._best_path([order[:n] for order, n in zip(ranked, searched, strict=True)], upper) or path
            )
            width, work = width * _WIDENING, self._work - before
        return path

    def _best_path(self, states: list[Ints], upper: float) -> list[int] | None:
        """The cheapest path through these layouts, if any costs less than `upper`."""
        first = states[0]
        opening = Labels(first, self._costs[0, first], self._opening[first], self._opened[first], first)
        stages = [opening.cheapest_first()]
        for t in self._periods[1:]:
            stages.append(self._extend(stages[-1], t, states[t], upper - self._ahead[t, states[t]]))
        if not len(stages[-1].layout):
            return None
        path, label = [], 0
        for labels in reversed(stages):
            path.append(int(labels.layout[label]))
            label = labels.came_from[label]
        return path[::-1]

    def _extend(self, labels: Labels, t: int, targets: Ints, to_beat: Floats) -> Labels:
        """The labels of period t. `to_beat` is what each target must be reached for, to be of any use."""
        carry = bool(self._budgets and self._budgets.carry_over)
        found, start = [labels.take(np.arange(0))], 0
        # The same, by the number of moves made. With one move too many, nothing is of use.
        by_count = np.vstack([np.tile(to_beat, ((self._most or 0) + 1, 1)), np.full_like(to_beat, -np.inf)])
        while start < len(labels.total) and not self._late:
            alive = np.flatnonzero(to_beat > labels.total[start])
            if not len(alive):
                break
            block = np.arange(start, min(start + max(_BLOCK // len(alive), 32), len(labels.total)))
            start, reached = block[-1] + 1, targets[alive]
            sifting = 60 if carry else 4 if self._most is None else 12
            self._spend(len(block) * len(alive) * (self._layouts.shape[1] + sifting))
            step = t, self._rows(labels.layout[block]), self._rows(reached)
            moves, made = self._encoding.move_costs(*step), np.broadcast_to(0, (len(block), len(alive)))
            spent = moves + labels.spent[block, None] if carry else moves
            totals = moves + labels.total[block, None]
            if self._budgets:
                totals[spent > self._budgets.ceilings[t]] = np.inf
            if self._most is not None:
                made = np.minimum(
                    self._encoding.move_counts(*step) + labels.made[block, None], self._most + 1
                )
                row, column = np.nonzero(totals < by_count[made, alive])
                if not carry:
                    ends, ways = (made[row, column], alive[column]), totals[row, column]
                    np.minimum.at(by_count, ends, ways)
                    np.minimum.accumulate(by_count, out=by_count)
                    row, column = (index[ways <= by_count[ends]] for index in (row, column))
            elif carry:
                row, column = np.nonzero(totals < to_beat[alive])
            else:
                least = totals.min(axis=0)
                column = np.flatnonzero(least < to_beat[alive])
                row = totals[:, column].argmin(axis=0)
                to_beat[alive[column]] = least[column]
            arrivals = totals[row, column] + self._costs[t, reached[column]]
            used = spent[row, column] * carry, made[row, column]
            found.append(Labels(reached[column], arrivals, *used, block[row]).undominated())
            if sum(len(some.layout) for some in found) > _MOST_LABELS:
                found = [Labels(*map(np.concatenate, zip(*found, strict=True))).undominated()]
                self._spend(math.inf if len(found[0].layout) > _MOST_LABELS / 2 else 0)
        return Labels(*map(np.concatenate, zip(*found, strict=True))).undominated().cheapest_first()
