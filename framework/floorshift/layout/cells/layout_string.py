"""The standard encoding: for each period, the department at each location."""

import math
from collections.abc import Callable, Sequence
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import NDArray

from floorshift.layout.cells import formula, relaxation
from floorshift.layout.cells.geometry import symmetries
from floorshift.layout.cells.kernels import costs
from floorshift.layout.cells.kernels.changes import AnyTables, Draft, fill_gains
from floorshift.layout.cells.kernels.descent import descend
from floorshift.layout.cells.kernels.pulls import Pulls, gains_of
from floorshift.layout.cells.kernels.simd_tables import Boards, boards_of, build_boards
from floorshift.layout.cells.kernels.sparse import Ties, build_ties
from floorshift.layout.cells.kernels.tables import (
    Extras,
    Indices,
    Tables,
    build_extras,
    build_tables,
    dearest_moves,
    steady,
)
from floorshift.layout.cells.matching import match
from floorshift.layout.cells.problem import Problem
from floorshift.layout.cells.string_walk import Ground, StringWalk
from floorshift.layout.compiled.compiling import briefly
from floorshift.layout.compiled.lanes import WIDE, padded, padded_zeros
from floorshift.layout.fields import Floats, Ints
from floorshift.layout.plan_encoding import PlanEncoding
from floorshift.layout.plant import Plan
from floorshift.layout.walk import Walk

_BATCH = 200_000
_TINY = 8
"""Up to so many locations NumPy prices every layout in less time than numba takes to load."""
_SPARSE = 6
"""Flows are few if there are so many locations for each department and its partners."""


class LayoutString(PlanEncoding):
    """Periods × locations, each row a permutation. Numbers past the last department mark empty locations.

    `tables`, `extras` and `draft` are what the kernels in `floorshift.layout.kernels` work on.
    """

    problem: Problem
    _PRICING = ("cost", "appraise")

    def __init__(self, problem: Problem) -> None:
        traffic = sum(np.abs(chart).sum() for chart in problem.flows)
        largest = traffic * steady(problem.distances).max() + dearest_moves(problem).sum()
        if problem.placement_costs is not None:
            largest += np.abs(problem.placement_costs).max(axis=2).sum()
        super().__init__(problem, float(largest))
        self.shape = (len(problem.periods), len(problem.locations))
        self._ties = build_ties(problem)
        self.extras = build_extras(problem)
        self._count = len(problem.departments)
        self._tiny = self.shape[1] <= _TINY and self.shape[0] <= 50
        self._identity = np.tile(np.arange(self.shape[1], dtype=np.int32), (self.shape[0], 1))
        self._sorted = self._identity.tobytes()
        self._today = self._layout(problem.current_locations).astype(np.uint32)

    @cached_property
    def tables(self) -> Tables:
        """The problem as full tables. A search among few flows never asks for them."""
        return build_tables(self.problem)

    @cached_property
    def standstill(self) -> "LayoutString | None":
        """The periods added up into one, where flows are few and that saves most of a step's work."""
        if type(self) is not LayoutString or self.shape[0] == 1 or not self.is_sparse:
            return None
        problem = self.problem.as_one_period()
        return LayoutString(problem) if problem else None

    def random(self, rng: np.random.Generator) -> Ints:
        """A random genome, which keeps the rules if that is easily done."""
        problem = self.problem
        plan = rng.permuted(self._identity, axis=1)
        if problem.move_rules:
            known = problem.current_locations
            plan[:] = self._permitted(self._layout(known) if (known >= 0).any() else plan[0], rng)
        elif not problem.permitted.all():
            plan[:] = [self._permitted(layout, rng) for layout in plan]
        if not (problem.move_rules or problem.apart or problem.together):
            return plan
        walk = self.walk(plan, rng)
        for tries in range(20):
            walk.anneal(8 * plan.size, self.ceiling, "run")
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

    def cost(self, genome: Ints) -> float:
        """What a genome costs, with the penalty for any broken rule."""
        cost, breach, _ = self.appraise(genome)
        return cost + self.penalty * breach

    def appraise(self, genome: Ints) -> tuple[float, float, Floats]:
        """A genome's cost, its breach of the rules, and what its moves cost in each period."""
        periods, size = self.shape
        location_of, spending = np.empty((periods + 2, size), np.uint32), np.empty(periods)
        price = briefly(costs.price_plan) if self._tiny else costs.price_plan
        cost, breach = price(
            self._ties, self.extras, genome.astype(np.uint32, "C"), self._today, location_of, spending
        )
        return float(cost), float(breach), spending

    def layout_costs(self, layouts: Ints, periods: range) -> Floats:
        """Periods × layouts: each layout's cost and penalty in these periods, with the moves from today's."""
        location_of = _inverse(layouts)
        if self._tiny and not (self.problem.apart or self.problem.together):
            places = location_of[:, : self._count]
            misplaced = (~self.problem.permitted[np.arange(self._count), places]).sum(axis=1)
            found = formula.layout_costs(self.problem, places, periods) + self.penalty * misplaced
        else:
            found, gaps = np.zeros((len(periods), len(layouts))), np.empty(len(layouts))
            costs.price_layouts(
                self._ties, self.extras, location_of.T.copy(), periods.start, self.penalty, gaps, found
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
        costs.price_moves(self._ties, self.extras, period, origins, destinations.T.copy(), found)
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
            if count > 1e18:
                return math.inf
        return count

    @property
    def layout_width(self) -> int:
        """How many genes a layout has."""
        return self.shape[1]

    def all_layouts(self) -> Ints:
        """Every layout that puts each department where it is permitted."""
        count, size = self._count, self.shape[1]
        # Places first, since on a wide floor they are far fewer numbers than the layouts that they stand for.
        places = np.empty((1, 0), np.int16)
        for department in self._scarcest_first:
            free = np.tile(self.problem.permitted[department], (len(places), 1))
            np.put_along_axis(free, places, False, axis=1)
            parent, location = np.nonzero(free)
            places = np.column_stack([places[parent], location.astype(np.int16)])
        layouts, batch = np.full((len(places), size), count, np.int32), _BATCH // size + 1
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
        if isinstance(tables, Boards):
            department_at = padded(department_at, np.uint32, WIDE)
            return Draft(department_at, location_of, boards_of(tables, department_at, location_of))
        if isinstance(tables, Pulls):
            return Draft(department_at, location_of, gains_of(tables, location_of[1:-1]))
        if isinstance(tables, Ties):
            return Draft(department_at, location_of, np.empty((self.shape[0], 0, 0)))
        gains = padded_zeros((self.shape[0], tables.reach.shape[2], self.shape[1]), tables.flows.dtype)
        draft = Draft(department_at, location_of, gains)
        for t in range(self.shape[0]) if periods is None else periods:
            fill_gains(tables, draft, t)
        return draft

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
        tables, extras, size = tables or self.tables, extras or self.extras, self.shape[1]
        fill_gains(tables, draft, period)
        most = min(max(400_000 // size**2, 1), 20 * size)
        # Bounded, since rounding could make a cycle of swaps that each seem to pay.
        for _ in range(20 * size // most + 1):
            made = descend(tables, extras, draft, period, arrivals, self.penalty, 1e-14 * self.ceiling, most)
            if made < most or expired():
                break

    def walk(self, genome: Ints, rng: np.random.Generator) -> Walk:
        """A copy of a genome, ready to be annealed. A department where it may not be is put right."""
        if self.extras is not None and len(self.extras.forbidden):
            genome = np.array([self._permitted(layout, rng) for layout in genome])
        draft = self.draft(genome, self._ground.tables)
        return StringWalk(self._ground, self.extras, draft, self.appraise(genome), self.ceiling, rng)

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

    def _journeys(self, genome: Ints) -> Floats:
        today = self.problem.current_locations
        at = np.vstack([today, np.argsort(genome)[:, : self._count]])
        periods = np.arange(len(genome))[:, None, None]
        journeys = self.problem.distances[periods, at[:-1, :, None], at[1:, None, :]]
        return np.where((at[:-1, :, None] < 0) | (at[:-1, :, None] == at[1:, None, :]), 0, journeys)

    @cached_property
    def _symmetries(self) -> NDArray[np.intp]:
        return symmetries(steady(self.problem.distances))

    @cached_property
    def is_sparse(self) -> bool:
        """Whether flows are so few that a search goes by each department's partners."""
        return len(self.freedom[1]) >= _SPARSE * (len(self._ties.partner) / self._count + 1)

    @cached_property
    def _ground(self) -> Ground:
        if self.is_sparse:
            return Ground.among_few(self.problem, self._ties, *self.freedom)
        tables = build_boards(self.tables, self.extras, self._today) or self.tables
        return Ground.among_many(tables, *self.freedom)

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
