"""Free coordinates as a `PlanEncoding`, so that the parts for layouts work on them unchanged."""

from collections.abc import Sequence
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import NDArray

from floorshift import Genome
from floorshift.layout import Floats, HallProblem, Plan, PlanEncoding
from floorshift_plugins.hall.coordinates import prices
from floorshift_plugins.hall.coordinates.finishing import finished
from floorshift_plugins.hall.coordinates.fitting import fit_layouts
from floorshift_plugins.hall.coordinates.site import (
    AREA,
    FIELDS,
    HEIGHT,
    KIND,
    MAY_STAY,
    MOVE_COST,
    MOVE_RATE,
    SIZE,
    TURN,
    WIDTH,
    build_site,
)
from floorshift_plugins.hall.coordinates.spots import new_spots
from floorshift_plugins.hall.coordinates.walk import FreeWalk

_ROOMY, _FULL = 0.8, 0.97
"""The shares of the floor between which `crowding` goes from 0 to 1."""


class FreeCoordinates(PlanEncoding):
    """Each row has, for each department in turn, its x, y, width and height, and its turn in quarters.

    Any finite numbers will do: `canonical` gives each department a shape that it may have, and shifts it to
    the nearest place where it may stand. So a genome can break only the rules that are between departments.
    """

    problem: HallProblem
    effort = 5.0
    exhaustive = False
    """Every plan has a genome, but there are too many to list."""

    def __init__(self, problem: HallProblem) -> None:
        self.site = site = build_site(problem)
        periods, self._count = problem.present.shape
        self.shape = (periods, self._count * FIELDS)
        dearest = (site.facts[..., MOVE_COST] + site.facts[..., MOVE_RATE] * site.nowhere).sum()
        super().__init__(problem, float(np.abs(site.flows).sum() * site.nowhere + dearest))
        for t in range(periods if problem.current else 0):
            fitted, _ = self._fitted(t, site.anchors[0], site.typed)
            site.facts[t, :, MAY_STAY] = (fitted[0] == site.anchors[0]).all(axis=1)

    @property
    def budget(self) -> float:
        """The seconds that a search gets when none are named."""
        return float(min(max(round(self._count**2 * self.shape[0] / 100), 2), 50))

    @cached_property
    def crowding(self) -> float:
        """From 0 to 1, how far the floor is too full for areas to find their places by sliding about."""
        facts, floor = self.site.facts, self.problem.floor
        if not (facts[..., KIND] == AREA).any():
            return 0.0
        fill = facts[..., SIZE].sum(axis=1).max() / floor.inner[2:].prod()
        return float(np.clip((fill - _ROOMY) / (_FULL - _ROOMY), 0, 1))

    def random(self, rng: np.random.Generator) -> Floats:
        """One random layout for all periods, shaken until it keeps the rules, if it soon does."""
        site = self.site
        sides = np.sqrt(site.facts[..., SIZE].max(axis=0))[:, None] * rng.uniform(0.8, 1.25, (self._count, 2))
        corners = rng.random((self._count, 2)) * (site.width, site.height) - sides / 2
        layout = np.column_stack([corners, sides, rng.integers(4, size=self._count)])
        if self.problem.move_rules or rng.random() < 0.5:
            layout = np.where(site.anchors[0, :, WIDTH, None] > 0, site.anchors[0], layout)
        return self.canonical(np.tile(layout.ravel(), (self.shape[0], 1)))

    def fault(self, genome: Genome) -> str | None:
        """None for a legal genome. For any other array, words that complete "the part returned ..."."""
        if genome.shape != self.shape:
            return f"an array of shape {genome.shape}, where a plan has shape {self.shape}"
        for t, field in np.argwhere(~(np.abs(genome) < 1e100))[:1]:
            name = self.problem.departments[field // FIELDS]
            return f'a plan in which period {t + 1} gives "{name}" the number {genome[t, field]}'
        return None

    def canonical(self, genome: Genome) -> Floats:
        """The genome with each department in a shape and place that it may have. Zeros are the absent."""
        return self._plan(genome)[0].reshape(self.shape)

    def images(self, layouts: Floats) -> Floats:
        """4 × layouts × width: the layouts, mirrored left to right, top to bottom, and both."""
        images = np.tile(layouts.reshape(len(layouts), -1, FIELDS), (4, 1, 1, 1))
        for axis, (mirrored, length) in enumerate([([1, 3], self.site.width), ([2, 3], self.site.height)]):
            images[mirrored, ..., axis] = (
                length - images[mirrored, ..., axis] - images[mirrored, ..., axis + 2]
            )
        # Points cannot be mirrored. Half a turn does as much for those that lie along the mirrored axis.
        turns = images[..., TURN]
        turns[1], turns[2] = turns[1] + 2 * (turns[1] % 2 == 0), turns[2] + 2 * (turns[2] % 2)
        turns[3] += 2
        turns[:] = turns % 4 * self.problem.has_points
        return images.reshape(4, *layouts.shape)

    def distance(self, genome: Floats, others: Floats) -> Floats:
        """How far departments are from their places in the others, as a share of two typical sides."""
        own, theirs = (plans.reshape(len(plans), -1, FIELDS) for plans in (self.images(genome), others))
        offsets = own[:, None, :, :TURN] - theirs[..., :TURN]
        apart = np.abs(offsets[..., :WIDTH] + offsets[..., WIDTH:] / 2).sum(axis=-1)
        return np.asarray(np.minimum(apart / (2 * self.site.side), 1).mean(axis=-1).min(axis=0))

    def cost(self, genome: Floats) -> float:
        """What a genome costs, with the penalty for any broken rule."""
        plan, misfits = self._plan(genome)
        cost, breach = prices.price_plan(self.site, plan, self.site.typed)
        return cost + self.penalty * (breach + misfits)

    def layout_costs(self, layouts: Floats, periods: range) -> Floats:
        """Periods × layouts: each layout's cost and penalty in these periods, with the moves from today's."""
        costs, priced = np.empty((len(periods), len(layouts))), np.empty((len(layouts), 2))
        for t, row in zip(periods, costs, strict=True):
            fitted, misfits = self._fitted(t, layouts, self.site.typed)
            prices.price_layouts(self.site, t, fitted, new_spots(self.site, 0), 0, self.site.typed, priced)
            row[:] = priced[:, 0] + self.penalty * (priced[:, 1] + misfits)
        if 0 in periods:
            costs[0] += self.opening_costs(layouts)
        return costs

    def opening_costs(self, layouts: Floats) -> Floats:
        """The moves from today's rectangles to each layout's."""
        return np.asarray(self._moves(0, self.site.anchors[:1], layouts)[0, 0])

    def move_costs(self, period: int, before: Floats, after: Floats) -> Floats:
        """The cost of going from each layout to each, on the way into a period after the first."""
        return np.asarray(self._moves(period, self._fitted(period - 1, before, self.site.typed)[0], after)[0])

    @cached_property
    def steady_moves(self) -> bool:
        """Whether `move_costs` is the same for every period after the first."""
        shapes, costs = self.site.facts[..., :MOVE_COST], self.site.facts[1:, :, [MOVE_COST, MOVE_RATE]]
        return bool((shapes == shapes[:1]).all() and (costs == costs[:1]).all())

    def walk(self, genome: Floats, rng: np.random.Generator) -> FreeWalk:
        """A copy of a genome, ready to be annealed."""
        return FreeWalk(self.site, self._plan(genome, self.site.exact)[0], self.ceiling, rng)

    def finish(self, genome: Floats) -> Floats:
        """A legal or nearly legal genome with its gaps closed and its overlaps removed. It is never worse."""
        plan = finished(self.site, self._plan(genome, self.site.exact)[0])[0].reshape(self.shape)
        return min(plan, self.canonical(genome), key=self.cost)

    def encode(self, plan: Sequence[Sequence[Any]]) -> Floats:
        """The genome of a plan."""
        return self.from_rectangles(self.problem.rectangles(plan), self.problem.turns(plan))

    def from_rectangles(self, rectangles: Floats, turns: NDArray[Any] | None = None) -> Floats:
        """The genome of T × n × (x, y, width, height), and quarter turns. Each keeps its centre if it can."""
        if turns is None:
            turns = np.diff(rectangles[..., WIDTH:])[..., 0] * np.diff(self.problem.footprints)[:, 0] < 0
        return self.canonical(np.dstack([np.nan_to_num(rectangles), turns]).reshape(self.shape))

    def decode(self, genome: Floats) -> Plan:
        """The plan of a genome."""
        plan, problem = self._plan(genome)[0], self.problem
        turned = np.diff(plan[..., WIDTH : HEIGHT + 1])[..., 0] * np.diff(problem.footprints)[:, 0] < 0
        # With no points a half turn shows only in the plan's entry, which then keeps today's.
        kept = np.where(problem.current_turns % 2 == turned, problem.current_turns, turned) * problem.may_turn
        return problem.plan_of(
            plan[..., :TURN], np.where(problem.has_points, plan[..., TURN], kept).astype(int)
        )

    def _fitted(self, t: int, layouts: Genome, slack: float) -> tuple[Floats, Floats]:
        fitted = np.array(layouts, float, order="C").reshape(-1, self._count, FIELDS)
        misfits = np.empty(len(fitted))
        fit_layouts(self.site, t, fitted, slack, misfits)
        return fitted, misfits

    def _plan(self, genome: Genome, slack: float | None = None) -> tuple[Floats, float]:
        """A genome as a fitted plan, and how many departments in it no room will take."""
        periods = [self._fitted(t, layout, slack or self.site.typed) for t, layout in enumerate(genome)]
        return np.vstack([layout for layout, _ in periods]), float(sum(misfits[0] for _, misfits in periods))

    def _moves(self, t: int, before: Floats, after: Floats) -> Floats:
        costs = np.empty((2, len(before), len(after)))
        prices.price_moves(self.site, t, before, self._fitted(t, after, self.site.typed)[0], costs)
        return costs
