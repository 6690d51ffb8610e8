"""Annealing on the layout string: which neighbourhood a problem gets, and the walk that drives the kernel."""

from typing import Any

import attrs
import numpy as np

from floorshift.layout.cells.geometry import neighbours
from floorshift.layout.cells.kernels.changes import AnyTables
from floorshift.layout.cells.kernels.draft import Draft, Extras, Indices
from floorshift.layout.cells.kernels.neighbourhoods import (
    NEARBY,
    WINDOW,
    AnyPlace,
    BesidePartners,
    Scratch,
    anneal_best_intervals,
    anneal_random_swaps,
)
from floorshift.layout.cells.kernels.simd_neighbourhood import InBlocks, anneal_blocks
from floorshift.layout.cells.kernels.simd_tables import SimdTables
from floorshift.layout.cells.kernels.sparse import AdjacencyLists, SparseTables, build_sparse_tables
from floorshift.layout.cells.kernels.tables import Tables
from floorshift.layout.cells.terms import Terms
from floorshift.layout.compiled.annealer import ANY_INTERVAL, BEST_INTERVAL, PenaltyControl, new_state
from floorshift.layout.compiled.lanes import WIDE, padded_zeros
from floorshift.layout.compiled.rng import VARIATES, new_stream
from floorshift.layout.fields import Floats
from floorshift.layout.walk import Walk

_STRIDE_WORK = 200_000
"""What takes a millisecond or two. A unit of work is pricing one swap in one period."""
_LEAST_STRIDE = 16
_SIMD_SPEEDUP = 6
_UPDATES_PER_UNIT = 200
"""So many entries of the gain table add a unit of work to the average step."""
_TRIES_PER_GUIDE = 8
"""Among few flows, a sweep tries a department so often beside each partner."""

# These are fitted to where a pool overtakes one cooling, and to where rivals begin to pay.
_AMPLE_DIVISOR_IF_SPARSE = 2
_LEAST_AMPLE_IF_SPARSE = 500
_AMPLE_DIVISOR = 12
_LEAST_AMPLE = 600
_AMPLE_FOR_ONE_PERIOD = 100
_RIVAL_DIVISOR = 36
_LEAST_RIVAL_SWEEPS = 400
"""A problem that needs fewer is easy enough without rivals."""
_MOST_MOVES_FOR_RIVALS = 6
"""If the average department moves more often, a plan has no one outline, and DP does more than rivals."""


@attrs.frozen(eq=False)
class Setup:
    """What all the walks on one problem share."""

    tables: AnyTables
    movers: Indices
    places: Indices
    scanning: AnyPlace | InBlocks | BesidePartners
    """The neighbourhood that seeks the best interval."""
    sweep: int
    stride: int
    ample: float
    """These three are those of a `Walk`."""

    @classmethod
    def for_many_flows(cls, tables: Tables | SimdTables, movers: Indices, places: Indices) -> "Setup":
        """Any department may gain by any place."""
        components, periods, size = tables.flows.shape[:3]
        work: float = min(periods, WINDOW)
        scanning: AnyPlace | InBlocks = AnyPlace(movers, places, VARIATES)
        if isinstance(tables, SimdTables):
            blocks = np.bincount(places // WIDE, 2.0 ** (places % WIDE)).astype(np.int64)
            scanning = InBlocks(movers, places, blocks, VARIATES.astype(tables.flows.dtype))
            work /= _SIMD_SPEEDUP
        work += components * size * tables.row_distances.shape[3] / _UPDATES_PER_UNIT
        ample = max((len(movers) * min(periods, 2 * WINDOW)) ** 2 / _AMPLE_DIVISOR, _LEAST_AMPLE)
        if periods == 1:  # Tabu search soon does better.
            ample = _AMPLE_FOR_ONE_PERIOD
        sweep = _sweep(periods, len(movers) * len(places) / 2)
        return cls(tables, movers, places, scanning, sweep, _stride(work), ample)

    @classmethod
    def for_few_flows(cls, terms: Terms, lists: AdjacencyLists, movers: Indices, places: Indices) -> "Setup":
        """A department is mostly tried beside a partner, or beside where it stands."""
        components, periods, edges = lists.flows.shape
        size = terms.permitted.shape[1]
        owners = np.repeat(np.arange(size, dtype=np.uint32), np.diff(lists.first))
        pairs = np.hstack([[movers, movers], np.array([owners, lists.partner])[:, np.isin(owners, movers)]])
        # A department's turns are spread out, so that its partners can answer in between.
        turns, guides = pairs[:, np.random.default_rng(0).permutation(pairs.shape[1])].copy()
        distances = terms.distances.mean(axis=0)
        nearby = neighbours((distances + distances.T) / 2, places, NEARBY)
        scanning = BesidePartners(turns, guides, nearby, places, VARIATES)
        tables: SparseTables | AdjacencyLists = build_sparse_tables(terms, lists) or lists
        work = min(periods, WINDOW) * (1 + components * edges / size if tables is lists else 1)
        ample = (len(movers) * min(periods, WINDOW)) ** 2 / _AMPLE_DIVISOR_IF_SPARSE
        sweep = _sweep(periods, len(turns) * _TRIES_PER_GUIDE)
        return cls(tables, movers, places, scanning, sweep, _stride(work), max(ample, _LEAST_AMPLE_IF_SPARSE))


def _sweep(periods: int, swaps: float) -> int:
    return max(int(swaps * max(periods / WINDOW, 1)), 1)


def _stride(work: float) -> int:
    return max(int(_STRIDE_WORK / (work + 1)), _LEAST_STRIDE)


class StringWalk(Walk):
    """Swaps of two locations. No step puts a department where it is not permitted.

    Spacing rules and limits on moves may be broken on the way, at a penalty that rises until they hold again.
    """

    def __init__(
        self,
        setup: Setup,
        extras: Extras | None,
        draft: Draft,
        cost: float,
        violation: float,
        totals: Floats,
        ceiling: float,
        rng: np.random.Generator,
    ) -> None:
        plan = draft.department_at[1:-1, : draft.location_of.shape[1]]
        super().__init__(plan, cost, violation, setup.sweep, setup.stride, ceiling)
        self.ample = setup.ample
        self._setup = setup
        self._extras = extras
        self._draft = draft
        self._mean_cost: float | None = None
        stream = new_stream(rng)
        if isinstance(setup.tables, SimdTables):
            changes = padded_zeros((len(plan) + 1, 2, WIDE), draft.gains.dtype)
        else:
            changes = np.zeros((len(plan) + 1, 2, 1))
        # A walk of a few steps must not always try the same few.
        turns = setup.scanning.movers, setup.scanning.targets
        cursor = np.array([int(stream[0]) % (len(some) or 1) for some in turns], np.int32)
        self._scratch = Scratch(cursor, changes)
        self._state = new_state(self.ledger, plan, self.best_genome, totals, stream, PenaltyControl())

    @property
    def warm_cost(self) -> float:
        """The mean cost over the latest `take`, with penalties."""
        return super().warm_cost if self._mean_cost is None else self._mean_cost

    @property
    def rival_sweeps(self) -> float | None:
        """It goes by the plan as it stands, which a trial should have cooled."""
        movers, periods = self._setup.movers, len(self.genome)
        if isinstance(self._setup.scanning, BesidePartners):
            return _LEAST_RIVAL_SWEEPS if periods == 1 else None
        places = self._draft.location_of[1:-1, movers]
        is_steady = (places[1:] != places[:-1]).sum() <= _MOST_MOVES_FOR_RIVALS * len(movers)
        sweeps = (len(movers) * periods) ** 2 / _RIVAL_DIVISOR
        return sweeps if periods > 1 and sweeps >= _LEAST_RIVAL_SWEEPS and is_steady else None

    def take(self, steps: int, temperature: float, kind: int) -> tuple[int, int]:
        """The work of `anneal`."""
        setup = self._setup
        if steps < 1 or not len(setup.movers):
            return 0, 0
        problem = setup.tables, self._extras, self._draft
        if kind == BEST_INTERVAL:
            anneal = anneal_blocks if isinstance(setup.scanning, InBlocks) else anneal_best_intervals
            neighbourhood: tuple[Any, ...] = (setup.scanning, *problem, self._scratch)
        else:
            anneal = anneal_random_swaps
            neighbourhood = (AnyPlace(setup.movers, setup.places, VARIATES), kind == ANY_INTERVAL, *problem)
        uphill, refused, self._mean_cost = anneal(self._state, steps, temperature, neighbourhood)
        return int(uphill), int(refused)
