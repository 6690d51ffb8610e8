"""Annealing on the layout string."""

import attrs
import numpy as np

from floorshift.layout.cells.geometry import neighbours
from floorshift.layout.cells.kernels import best_interval, best_interval_simd, metropolis
from floorshift.layout.cells.kernels.changes import AnyTables, Draft
from floorshift.layout.cells.kernels.pulls import build_pulls
from floorshift.layout.cells.kernels.simd_tables import Boards
from floorshift.layout.cells.kernels.sparse import Ties
from floorshift.layout.cells.kernels.tables import Extras, Indices, Tables
from floorshift.layout.cells.problem import Problem
from floorshift.layout.compiled.annealing_state import BEST_RUN
from floorshift.layout.compiled.lanes import WIDE, padded_zeros
from floorshift.layout.compiled.rng import LUCK, new_stream
from floorshift.layout.fields import Floats
from floorshift.layout.walk import Walk

_RIVAL_SWEEPS = 400
"""A problem that needs fewer is easy enough without rivals."""
_MOST_MOVES = 6
"""If the average department moves more often, a plan has no one outline, and DP does more than rivals."""


@attrs.frozen(eq=False)
class Ground:
    """What all the walks on one problem share."""

    tables: AnyTables
    blind: metropolis.Picker
    """For the steps that are drawn at random."""
    picker: metropolis.Picker
    """For the steps that seek the best run."""
    sweep: int
    stride: int

    @property
    def is_guided(self) -> bool:
        """Whether steps go by partners."""
        return len(self.picker.guides) > 0

    @classmethod
    def among_many(cls, tables: Tables | Boards, movers: Indices, places: Indices) -> "Ground":
        """Any department may gain by any place."""
        periods, size = tables.flows.shape[1:3]
        picker = _picker(movers, places)
        work = min(periods, metropolis.SCAN) / (6 if isinstance(tables, Boards) else 1)
        work += size * tables.reach.shape[2] / 200
        return cls(tables, picker, picker, _sweep(periods, len(movers) * len(places) / 2), _stride(work))

    @classmethod
    def among_few(cls, problem: Problem, ties: Ties, movers: Indices, places: Indices) -> "Ground":
        """A department is mostly tried beside a partner, or beside where it stands."""
        periods, size = len(problem.periods), len(problem.locations)
        owners = np.repeat(np.arange(size, dtype=np.uint32), np.diff(ties.first))
        pairs = np.hstack([[movers, movers], np.array([owners, ties.partner])[:, np.isin(owners, movers)]])
        # A department's turns are spread out, so that its partners can answer in between.
        turns, guides = pairs[:, np.random.default_rng(0).permutation(pairs.shape[1])].copy()
        near = neighbours(ties.distances.mean(axis=(0, 1)), places, metropolis.NEAR)
        blind, pulls = _picker(movers, places), build_pulls(problem, ties)
        picker = blind._replace(movers=turns, guides=guides, near=near)
        work = min(periods, metropolis.SCAN) * (1 if pulls else 1 + len(owners) / size)
        return cls(pulls or ties, blind, picker, _sweep(periods, len(turns) * 8), _stride(work))


def _picker(movers: Indices, places: Indices) -> metropolis.Picker:
    blocks = np.bincount(places // WIDE, 2.0 ** (places % WIDE)).astype(np.int64)
    return metropolis.Picker(movers, places, movers[:0], np.zeros((0, 0), np.uint32), blocks, LUCK)


def _sweep(periods: int, swaps: float) -> int:
    return max(int(swaps * max(periods / metropolis.SCAN, 1)), 1)


def _ample(movers: int, periods: int, few: bool) -> float:
    """Fitted to where a pool overtakes one cooling. On one period tabu search makes that soon."""
    if few:
        return max((movers * min(periods, metropolis.SCAN)) ** 2 / 2, 500)
    return max((movers * min(periods, 2 * metropolis.SCAN)) ** 2 / 12, 600) if periods > 1 else 150


def _stride(work: float) -> int:
    return max(int(200_000 / (work + 1)), 16)


class StringWalk(Walk):
    """Swaps of two locations. No step puts a department where it is not permitted.

    Spacing rules and limits on moves may be broken on the way, at a price that rises until they hold again.
    """

    def __init__(
        self,
        ground: Ground,
        extras: Extras | None,
        draft: Draft,
        appraisal: tuple[float, float, Floats],
        ceiling: float,
        rng: np.random.Generator,
    ) -> None:
        cost, breach, spending = appraisal
        plan = draft.department_at[1:-1, : draft.location_of.shape[1]]
        super().__init__(plan, cost, breach, ground.sweep, ground.stride, ceiling)
        self.ample = _ample(len(ground.blind.movers), len(plan), ground.is_guided)
        spent = np.tile(np.append(spending, 0.0), (2, 1))
        made = np.zeros(2)
        if extras and len(extras.counted):
            made[:] = ((draft.location_of[1:] != draft.location_of[:-1]) * extras.counted).sum()
        stream, picker = new_stream(rng), ground.picker
        # A walk of a few steps must not always try the same few.
        turn = (
            stream[0]
            % np.array([len(picker.movers) or 1, len(picker.guides) or len(picker.places) or 1], np.uint64)
        ).astype(np.int32)
        self._notes = metropolis.Notes(self.ledger, self.best_genome, spent, made, turn, stream, np.zeros(2))
        self._ground, self._extras, self._draft = ground, extras, draft
        self._prices = padded_zeros((len(plan) + 1, 2, WIDE), draft.gains.dtype)

    @property
    def warm_cost(self) -> float:
        """The mean cost over the latest `take`, with penalties."""
        total, count = self._notes.seen
        return float(total / count) if count else super().warm_cost

    @property
    def rival_sweeps(self) -> float | None:
        """Fitted too. It goes by the plan as it stands, which a trial should have cooled."""
        movers, periods = self._ground.blind.movers, len(self.genome)
        if self._ground.is_guided:
            return _RIVAL_SWEEPS if periods == 1 else None
        places, sweeps = self._draft.location_of[1:-1, movers], (len(movers) * periods) ** 2 / 36
        is_steady = (places[1:] != places[:-1]).sum() <= _MOST_MOVES * len(movers)
        return sweeps if periods > 1 and sweeps >= _RIVAL_SWEEPS and is_steady else None

    def take(self, steps: int, temperature: float, kind: int) -> tuple[int, int]:
        """The work of `anneal`."""
        ground, self._notes.seen[:] = self._ground, 0
        if not len(ground.blind.movers):
            return 0, 0
        walk = self._extras, self._draft, ground.picker if kind == BEST_RUN else ground.blind, self._notes
        if kind != BEST_RUN:
            return metropolis.anneal(ground.tables, *walk, kind, steps, temperature)
        if isinstance(ground.tables, Boards):
            return best_interval_simd.anneal_runs(ground.tables, *walk, self._prices, steps, temperature)
        return best_interval.anneal_runs(ground.tables, *walk, steps, temperature)
