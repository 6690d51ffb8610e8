"""Annealing on the layout string."""

from typing import TYPE_CHECKING, get_args

import numpy as np

from floorshift.layout.fields import Ints
from floorshift.layout.kernels import LUCK, metropolis, new_stream
from floorshift.layout.kernels.metropolis import BEST_BREACH, BEST_COST, BREACH, COST, UPHILL
from floorshift.layout.problem import Problem
from floorshift.layout.walk import Moves, Walk

if TYPE_CHECKING:
    from floorshift.layout.layout_string import LayoutString

NEARNESS = 2.0
"""A partner's rank by distance is a uniform draw to this power: far swaps seldom pay."""


class StringWalk(Walk):
    """Swaps of two locations. No step puts a department where it is not permitted.

    Spacing rules and budgets may be broken on the way, at a price that rises until they hold again.
    """

    def __init__(self, encoding: "LayoutString", genome: Ints, rng: np.random.Generator) -> None:
        self._encoding = encoding
        self._draft = encoding.draft(genome)
        self._periods, size = genome.shape
        cost, breach, spending = encoding.appraise(genome)
        ledger = np.array([cost, breach, cost, breach, 0.0, 0.0])
        spent = np.tile(np.append(spending, 0.0), (2, 1))
        self._notes = metropolis.Notes(ledger, self._draft.department_at.copy(), spent, new_stream(rng))
        self.sweep = max(len(encoding.picker.movers) * encoding.picker.neighbours.shape[1] // 2, 1)
        update = size * encoding.tables.reach.shape[2] / 100
        self.slice = max(int(100_000 / (min(self._periods, metropolis.SCAN) + 2 + update)), 16)

    @property
    def plan(self) -> Ints:
        """The genome where the walk stands."""
        return self._draft.department_at[1:-1].astype(np.int32)

    @property
    def best(self) -> Ints:
        """The best genome since the start, or since `forget`."""
        return self._notes.best[1:-1].astype(np.int32)

    @property
    def cost(self) -> float:
        """The cost of `plan` without penalties, kept up step by step."""
        return float(self._notes.ledger[COST])

    @property
    def climbs(self) -> int:
        """How many steps have raised the cost."""
        return int(self._notes.ledger[UPHILL])

    def forget(self) -> None:
        """Take the plan where the walk stands as its best."""
        self._notes.ledger[[BEST_COST, BEST_BREACH]] = self._notes.ledger[[COST, BREACH]]
        self._notes.best[:] = self._draft.department_at

    def anneal(
        self, steps: int, temperature: float, moves: Moves = "best-run", periods: range | None = None
    ) -> None:
        """Take so many steps at one temperature, changing only these periods."""
        encoding, window = self._encoding, range(self._periods)
        if periods is not None:
            window = window[max(periods.start, 0) : max(periods.stop, 0)]
        self.steps += steps
        if window and len(encoding.picker.movers):
            kind = get_args(Moves).index(moves)
            metropolis.anneal(
                encoding.tables,
                encoding.extras,
                self._draft,
                encoding.picker,
                self._notes,
                kind,
                window.start,
                window.stop,
                int(steps),
                float(temperature),
            )


def build_picker(problem: Problem, nearness: float) -> metropolis.Picker:
    """Leave out the departments that cannot move, and the locations that they or nothing may take."""
    permitted = problem.permitted
    pinned = permitted.sum(axis=1) == 1
    free = np.flatnonzero(permitted[~pinned].any(axis=0) & ~permitted[pinned].any(axis=0))
    gaps = (problem.distances[0] + problem.distances[0].T)[:, free]
    # Break ties at random, or the same few of many equal neighbours would be favoured.
    gaps = gaps + np.random.default_rng(0).random(gaps.shape) * 1e-9 * (gaps.max(initial=0) or 1)
    gaps[free, np.arange(len(free))] = np.inf
    neighbours = free[np.argsort(gaps, axis=1)[:, :-1]]
    ranks = ((np.arange(4096) + 0.5) / 4096) ** nearness * neighbours.shape[1]
    movers = np.flatnonzero(~pinned & (len(free) > 1))
    return metropolis.Picker(*(np.ascontiguousarray(a, np.uint32) for a in (movers, neighbours, ranks)), LUCK)
