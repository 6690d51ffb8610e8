"""The standard encoding: for each period, the department at each location."""

import math
from collections.abc import Callable, Sequence
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import NDArray

from floorshift.layout.cells import formula, relaxation
from floorshift.layout.cells.geometry import symmetries
from floorshift.layout.cells.kernels import costs, simd_tables, sparse
from floorshift.layout.cells.kernels.changes import AnyTables
from floorshift.layout.cells.kernels.draft import Draft, Extras, Indices, build_extras
from floorshift.layout.cells.kernels.steepest import descend
from floorshift.layout.cells.kernels.swaps import Swaps
from floorshift.layout.cells.kernels.tables import Tables, build_tables, fill_gains
from floorshift.layout.cells.matching import match
from floorshift.layout.cells.problem import Problem
from floorshift.layout.cells.string_walk import Setup, StringWalk
from floorshift.layout.cells.terms import Terms, lower
from floorshift.layout.compiled.compiling import briefly
from floorshift.layout.compiled.lanes import BLOCK, WIDE, padded, padded_zeros
from floorshift.layout.fields import Floats, Ints
from floorshift.layout.plan_encoding import PlanEncoding
from floorshift.layout.plant import Plan
from floorshift.layout.verified import verified
from floorshift.layout.walk import Walk

_BATCH = 200_000
"""So many genes are numbered at once."""
_TINY_LOCATIONS = 8
_TINY_PERIODS = 50
"""Up to this size NumPy prices every layout in less time than numba takes to load."""
_SPARSE = 6
"""Flows are few if there are so many locations for each department and its partners."""
_REPAIRS = 20
_REPAIR_STEPS_PER_GENE = 8
"""A random genome is annealed so often, for so long, in the hope that it comes to keep the rules."""
_COUNTLESS = 1e18
_DESCENT_WORK = 400_000
"""The swaps that a descent compares between two looks at the clock."""
_DESCENT_SWAPS_PER_LOCATION = 20
"""A descent is bounded, since rounding could make a cycle of swaps that each seem to pay."""
_ROUNDING = 1e-14


class LayoutString(PlanEncoding):
    """Periods × locations, each row a permutation. Numbers past the last department mark empty locations.

    `tables`, `extras` and `draft` are what the kernels in `floorshift.layout.kernels` work on.
    """

    problem: Problem
    _PRICING = ("cost", "appraise")

    def __init__(self, problem: Problem) -> None:
        self._terms = self._lowered(problem)
        super().__init__(problem, self._terms.largest_cost)
        self.shape = (len(problem.periods), len(problem.locations))
        self._lists = sparse.build_lists(self._terms)
        self.extras = build_extras(self._terms)
        self._count = len(problem.departments)
        self._tiny = self.shape[1] <= _TINY_LOCATIONS and self.shape[0] <= _TINY_PERIODS
        self._identity = np.tile(np.arange(self.shape[1], dtype=np.int32), (self.shape[0], 1))
        self._sorted = self._identity.tobytes()
        self._today = self._layout(problem.current_locations).astype(np.uint32)

    @cached_property
    def tables(self) -> Tables:
        """The problem as full tables. A search among few flows never asks for them."""
        return build_tables(self._terms)

    @cached_property
    def standstill(self) -> "LayoutString | None":
        """The periods added up into one, where flows are few and that saves most of a step's work."""
        if self.shape[0] == 1 or not self.is_sparse:
            return None
        problem = self.problem.as_one_period()
        return self._added_up(problem) if problem else None

    def random(self, rng: np.random.Generator) -> Ints:
        """A random genome, which keeps the rules if that is easily done."""
        problem = self.problem
        plan = rng.permuted(self._identity, axis=1)
        if self._terms.limits:
            known = problem.current_locations
            plan[:] = self._permitted(self._layout(known) if (known >= 0).any() else plan[0], rng)
        elif not problem.permitted.all():
            plan[:] = [self._permitted(layout, rng) for layout in plan]
        if not (self._terms.limits or len(self._terms.spacing.partner)):
            return plan
        walk = self.walk(plan, rng)
        for tries in range(_REPAIRS):
            walk.anneal(_REPAIR_STEPS_PER_GENE * plan.size, self.ceiling)
            if tries == 0 and not self.appraise(walk.plan)[1]:
                return walk.plan
            if not self.appraise(walk.best)[1]:
                break
        return walk.best

    def fault(self, genome: NDArray[Any]) -> str | None:
        """None for a legal genome. For any other array, words that complete "the part returned ..."."""
        if (
            genome.shape == self.shape
            and genome.dtype == np.int32
            and np.sort(genome).tobytes() == self._sorted
        ):
            return None
        return self.permutation_fault(genome, self.shape)

    def canonical(self, genome: NDArray[Any]) -> Ints:
        """The genome with its empty locations numbered in order."""
        if self._count == self.shape[1]:
            return genome.astype(np.int32, copy=False)
        empty = genome >= self._count
        return np.where(empty, self._count - 1 + empty.cumsum(axis=-1), genome).astype(np.int32)

    @verified
    def cost(self, genome: Ints) -> float:
        """What a genome costs, with the penalty for any broken rule."""
        cost, violation, _ = self.appraise(genome)
        return cost + self.penalty * violation

    def appraise(self, genome: Ints) -> tuple[float, float, Floats]:
        """A genome's cost, its violation of the rules, and what its moves cost in each period."""
        return self._priced(genome)[:3]

    def layout_costs(self, layouts: Ints, periods: range) -> Floats:
        """Periods × layouts: each layout's cost and penalty in these periods, with the moves from today's."""
        location_of = _inverse(layouts)
        if self._tiny and not len(self._terms.spacing.partner):
            places = location_of[:, : self._count]
            misplaced = (~self.problem.permitted[np.arange(self._count), places]).sum(axis=1)
            found = self._terms.layout_costs(places, periods) + self.penalty * misplaced
        else:
            found, gaps = np.zeros((len(periods), len(layouts))), np.empty(len(layouts))
            costs.price_layouts(
                self._lists, self.extras, location_of.T.copy(), periods.start, self.penalty, gaps, found
            )
        if self.problem.current and 0 in periods:
            found[0] += self.opening_costs(layouts)
        return np.asarray(found)

    def trip_lengths(self, layouts: Ints, periods: range) -> Floats:
        """For periods × layouts × locations, the departments × departments distances of each."""
        at = np.argsort(layouts)[..., : self._count]
        pairs = at[..., None] * self.shape[1] + at[..., None, :]
        return np.array(
            [self.problem.distances[t].take(some) for t, some in zip(periods, pairs, strict=True)]
        )

    def opening_costs(self, layouts: Ints) -> Floats:
        """The moves from today's layout to each."""
        return np.asarray(self.move_costs(0, self._today[None].astype(np.int32), layouts)[0])

    def move_costs(self, period: int, before: Ints, after: Ints) -> Floats:
        """The cost of going from each layout to each, on the way into a period."""
        origins = _inverse(before)
        destinations = origins if after is before else _inverse(after)
        if self._tiny:
            return formula.move_costs(
                self.problem, period, origins[:, : self._count], destinations[:, : self._count]
            )
        found = np.empty((len(before), len(after)))
        costs.price_moves(self._lists, self.extras, period, origins, destinations.T.copy(), found)
        return found

    def opening_counts(self, layouts: Ints) -> Ints:
        """The number of moves from today's layout to each."""
        return np.asarray(self.move_counts(0, self._today[None].astype(np.int32), layouts)[0])

    def move_counts(self, period: int, before: Ints, after: Ints) -> Ints:
        """The number of moves in going from each layout to each, on the way into a period."""
        origins, destinations = _inverse(before), _inverse(after).T.copy()
        counts = np.zeros((len(before), len(after)), np.int32)
        for i in range(self._count) if period else np.flatnonzero(self.problem.current_locations >= 0):
            counts += origins[:, i, None] != destinations[i]
        return counts

    @cached_property
    def steady_moves(self) -> bool:
        """Whether `move_costs` is the same for every period after the first."""
        problem = self.problem
        tables = [problem.move_costs, problem.move_costs_per_distance, problem.move_cost_table]
        tables += [problem.distances] if problem.move_costs_per_distance.any() else []
        return all(table is None or bool((table[1:] == table[-1]).all()) for table in tables)

    def images(self, layouts: Ints) -> Ints:
        """Images × layouts × locations: the layouts, then each reflection or turn that keeps distances."""
        return self.canonical(layouts[:, self._symmetries].swapaxes(0, 1))

    @property
    def layout_count(self) -> float:
        """At least the number of layouts that put every department where it is permitted."""
        permitted = self.problem.permitted[self._scarcest_first]
        count = 1.0
        for placed, places in enumerate(permitted):
            # Those placed before, and permitted only among these places, have each taken one.
            count *= max(int(places.sum() - (~(permitted[:placed] & ~places).any(axis=1)).sum()), 1)
            if count > _COUNTLESS:
                return math.inf
        return count

    @property
    def layout_width(self) -> int:
        """How many genes a layout has."""
        return self.shape[1]

    def all_layouts(self) -> Ints:
        """Every layout that puts each department where it is permitted, in the narrowest integers."""
        count, size = self._count, self.shape[1]
        # Places first, since on a wide floor they are far fewer numbers than the layouts that they stand for.
        places = np.empty((1, 0), np.int16)
        for department in self._scarcest_first:
            free = np.tile(self.problem.permitted[department], (len(places), 1))
            np.put_along_axis(free, places, False, axis=1)
            parent, location = np.nonzero(free)
            places = np.column_stack([places[parent], location.astype(np.int16)])
        layouts = np.full((len(places), size), count, np.min_scalar_type(-size - 1))
        batch = _BATCH // size + 1
        np.put_along_axis(layouts, places, self._scarcest_first[None], axis=1)
        for start in range(0, len(layouts), batch):
            layouts[start : start + batch] = self.canonical(layouts[start : start + batch])
        return layouts

    @property
    def move_bound_bytes(self) -> float:
        """At least the memory that `move_bound` takes for its tables."""
        return relaxation.memory(*map(len, self.freedom))

    def move_bound(self, layouts: Ints) -> Callable[[int, Floats], Floats]:
        """Exact for flat move costs, up to nine departments that are free to move."""
        movers, places = self.freedom
        if not relaxation.fits(len(movers), len(places)):
            return super().move_bound(layouts)
        placements = np.column_stack([(layouts == mover)[:, places].argmax(axis=1) for mover in movers])
        relax = relaxation.Relaxation(placements, len(places))
        return lambda period, totals: relax(totals, self.problem.move_costs[period, movers])

    def draft(
        self, genome: Ints, tables: AnyTables | None = None, periods: Sequence[int] | None = None
    ) -> Draft:
        """A copy of a genome whose swaps the kernels can price in these periods (by default, in all)."""
        tables = tables or self.tables
        department_at = np.vstack([self._today, genome, self._today], dtype=np.uint32, casting="unsafe")
        location_of = _inverse(department_at)
        if isinstance(tables, simd_tables.SimdTables):
            department_at = padded(department_at, np.uint32, WIDE)
            return Draft(department_at, location_of, simd_tables.gains_of(tables, department_at, location_of))
        if isinstance(tables, sparse.SparseTables):
            return Draft(department_at, location_of, sparse.gains_of(tables, location_of[1:-1]))
        if isinstance(tables, sparse.AdjacencyLists):
            return Draft(department_at, location_of, np.empty((self.shape[0], 0, 0)))
        gains = padded_zeros(
            (self.shape[0], tables.row_distances.shape[3], self.shape[1]), tables.flows.dtype, BLOCK
        )
        draft = Draft(department_at, location_of, gains)
        for t in range(self.shape[0]) if periods is None else periods:
            fill_gains(tables, draft, t)
        return draft

    def swaps(self, genome: Ints, gain_table: bool = True) -> Swaps:
        """A copy of a genome, for `swap_change` and `make_swap`.

        Without a gain table a swap is slower to price, and takes no time to make or to take back.
        """
        tables = self.tables if gain_table else self._lists
        draft, totals = self.draft(genome, tables), self._priced(genome)[-1]
        plan = draft.department_at[1:-1]
        return Swaps(plan, tables, self.extras, draft, np.array([totals, totals]), self.penalty)

    def descend(
        self,
        draft: Draft,
        period: int,
        expired: Callable[[], bool],
        *,
        arrivals: bool = False,
        tables: Tables | None = None,
        extras: Extras | None = None,
    ) -> None:
        """Make the best swap in one period of a draft until none pays, or `expired()` is true.

        With `arrivals` the moves into the period count too. `tables` and `extras` stand in for the problem's.
        """
        tables = tables or self.tables
        extras = extras or self.extras
        fill_gains(tables, draft, period)
        size = self.shape[1]
        in_all = _DESCENT_SWAPS_PER_LOCATION * size
        most = min(max(_DESCENT_WORK // size**2, 1), in_all)
        noise = _ROUNDING * self.ceiling
        for _ in range(in_all // most + 1):
            made = descend(tables, extras, draft, period, arrivals, self.penalty, noise, most)
            if made < most or expired():
                break

    def walk(self, genome: Ints, rng: np.random.Generator) -> Walk:
        """A copy of a genome, ready to be annealed. A department where it may not be is put right."""
        if self.extras is not None and len(self.extras.forbidden):
            genome = np.array([self._permitted(layout, rng) for layout in genome])
        draft = self.draft(genome, self._setup.tables)
        cost, violation, _, totals = self._priced(genome)
        return StringWalk(self._setup, self.extras, draft, cost, violation, totals, self.ceiling, rng)

    def _minimax_walk(
        self, genome: Ints, rng: np.random.Generator, deviations: Floats, sums: Floats
    ) -> Walk | None:
        extras = build_extras(self._terms, deviations)
        draft = self.draft(genome, self._setup.tables)
        cost, violation, _, totals = self._priced(genome)
        totals = np.append(totals, sums)
        return StringWalk(self._setup, extras, draft, cost + sums.max(), violation, totals, self.ceiling, rng)

    @cached_property
    def freedom(self) -> tuple[Indices, Indices]:
        """The departments that have more than one place to be, and the locations that they may take."""
        permitted = self.problem.permitted
        pinned = permitted.sum(axis=1) == 1
        places = permitted[~pinned].any(axis=0) & ~permitted[pinned].any(axis=0)
        movers = ~pinned & places.any()
        return np.flatnonzero(movers).astype(np.uint32), np.flatnonzero(places).astype(np.uint32)

    def encode(self, plan: Sequence[Sequence[Any]]) -> Ints:
        """The genome of a plan."""
        return self.problem.encode(plan)

    def decode(self, genome: Ints) -> Plan:
        """The plan of a genome."""
        return self.problem.decode(genome)

    def _lowered(self, problem: Problem) -> Terms:
        return lower(problem)

    def _added_up(self, one_period: Problem) -> "LayoutString | None":
        """The `standstill`. There is no telling what a subclass would cost in it."""
        return LayoutString(one_period) if type(self) is LayoutString else None

    def _priced(self, genome: Ints) -> tuple[float, float, Floats, Floats]:
        """What `appraise` gives, and the totals of the limits."""
        periods, size = self.shape
        location_of = np.empty((periods + 2, size), np.uint32)
        spending = np.empty(periods)
        totals = np.zeros(len(self.extras.limits.bounds) if self.extras else 0)
        price = briefly(costs.price_plan) if self._tiny else costs.price_plan
        plan = genome.astype(np.uint32, "C")
        cost, violation = price(self._lists, self.extras, plan, self._today, location_of, spending, totals)
        return float(cost), float(violation), spending, totals

    def _journeys(self, genome: Ints) -> Floats:
        today = self.problem.current_locations
        at = np.vstack([today, np.argsort(genome)[:, : self._count]])
        periods = np.arange(len(genome))[:, None, None]
        journeys = self.problem.distances[periods, at[:-1, :, None], at[1:, None, :]]
        return np.where((at[:-1, :, None] < 0) | (at[:-1, :, None] == at[1:, None, :]), 0, journeys)

    @cached_property
    def _symmetries(self) -> NDArray[np.intp]:
        return symmetries(self._terms.distances)

    @cached_property
    def is_sparse(self) -> bool:
        """Whether flows are so few that a search goes by each department's partners."""
        return len(self.freedom[1]) >= _SPARSE * (len(self._lists.partner) / self._count + 1)

    @cached_property
    def _setup(self) -> Setup:
        if self.is_sparse:
            return Setup.for_few_flows(self._terms, self._lists, *self.freedom)
        tables = simd_tables.build_simd_tables(self.tables, self.extras, self._today) or self.tables
        return Setup.for_many_flows(tables, *self.freedom)

    @cached_property
    def _scarcest_first(self) -> NDArray[np.intp]:
        return np.argsort(self.problem.permitted.sum(axis=1), kind="stable")

    def _layout(self, location_of: Ints) -> Ints:
        """The layout with departments at these locations. Those at -1, and the dummies, fill the rest."""
        layout = np.full(self.shape[1], -1, np.int32)
        placed = np.flatnonzero(location_of >= 0)
        layout[location_of[placed]] = placed
        layout[layout < 0] = np.append(np.flatnonzero(location_of < 0), np.arange(self._count, self.shape[1]))
        return layout

    def _permitted(self, layout: Ints, rng: np.random.Generator) -> Ints:
        """A layout changed just enough to put every department where it may be."""
        location_of = np.argsort(layout)[: self._count].astype(np.int32)
        wrong = ~self.problem.permitted[np.arange(self._count), location_of]
        if not wrong.any():
            return layout
        location_of[wrong] = -1
        return self._layout(match(self.problem.permitted, location_of, rng.permutation(self.shape[1]))[0])


def _inverse(layouts: NDArray[Any]) -> Indices:
    """Each department's location, from each location's department."""
    count, size = layouts.shape
    location_of = np.empty(layouts.shape, np.uint32)
    location_of.put(layouts + np.arange(0, count * size, size)[:, None], np.arange(size, dtype=np.uint32))
    return location_of
