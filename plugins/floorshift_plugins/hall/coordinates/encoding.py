"""Free coordinates as a `PlanEncoding`, so that the parts for layouts work on them unchanged."""

from collections.abc import Sequence
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import NDArray

from floorshift import Genome
from floorshift.layout import Floats, HallProblem, Ints, Plan, PlanEncoding
from floorshift.layout.kernels import new_stream, verified
from floorshift_plugins.hall.coordinates.evaluation import Evaluator
from floorshift_plugins.hall.coordinates.finishing import finished
from floorshift_plugins.hall.coordinates.fitting import fitted
from floorshift_plugins.hall.coordinates.records import Records
from floorshift_plugins.hall.coordinates.repair import Stop, shaken
from floorshift_plugins.hall.coordinates.site import FIELDS, HEIGHT, PATHS, TURN, WIDTH
from floorshift_plugins.hall.coordinates.spots import fields_of, new_spots
from floorshift_plugins.hall.coordinates.stepper import Stepper
from floorshift_plugins.hall.coordinates.walk import FreeWalk
from floorshift_plugins.hall.rules import most_wall_cost


class FreeCoordinates(PlanEncoding):
    """Each row has, for each department in turn, its x, y, width and height, and its turn in quarters.

    Any finite numbers will do: `canonical` gives each department a shape that it may have, and shifts it to
    the nearest place where it may stand. So a genome can break only the rules that are between departments.
    """

    problem: HallProblem
    pairs_copies = True
    effort = 5.0
    _gauges_by_trial = False
    exhaustive = False
    """Every plan has a genome, but there are too many to list."""

    def __init__(self, problem: HallProblem) -> None:
        self._evaluator = Evaluator(problem)
        self.site = site = self._evaluator.site
        periods, self._count = problem.present.shape
        self._extent = problem.floor.stack.extent
        self.shape = (periods, self._count * FIELDS)
        most_moving = (site.facts["move_cost"] + site.facts["move_rate"] * site.nowhere).sum()
        super().__init__(
            problem,
            float(np.abs(site.trips["flow"]).sum() * site.nowhere + most_moving + most_wall_cost(problem)),
        )

    @property
    def budget(self) -> float:
        """The seconds that a search gets when none are named."""
        return float(min(max(round(self._count**2 * self.shape[0] / 100), 2), 50))

    def random(self, rng: np.random.Generator) -> Floats:
        """One layout for all periods, random or today's, shaken until it keeps the rules, if it soon does."""
        site = self.site
        sides = np.sqrt(site.facts["area"].max(axis=0))[:, None] * rng.uniform(0.8, 1.25, (self._count, 2))
        corners = rng.random((self._count, 2)) * self._extent - sides / 2
        layout = np.column_stack([corners, sides, rng.integers(4, size=self._count)])
        if self.problem.move_rules or rng.random() < 0.5:
            layout = np.where(site.today[:, WIDTH, None] > 0, site.today, layout)
        plan = self._evaluator.priced(np.tile(layout, (self.shape[0], 1)))
        if not plan.violation:
            return plan.genome
        if site.metric == PATHS:  # Once all can be reached each flow has a way, so none need be sought.
            plan = plan._replace(sent=[np.zeros((self._count, self._count))])
        return shaken(Stepper(self._evaluator, plan, new_stream(rng))).genome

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
        return fields_of(self._evaluator.fitted(genome, self.site.typed)[0][1:]).copy().reshape(self.shape)

    def images(self, layouts: Floats) -> Floats:
        """4 × layouts × width: the layouts, mirrored left to right, top to bottom, and both."""
        images = np.tile(layouts.reshape(len(layouts), -1, FIELDS), (4, 1, 1, 1))
        for axis, (mirrored, length) in enumerate(zip([[1, 3], [2, 3]], self._extent, strict=True)):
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

    @verified
    def cost(self, genome: Floats) -> float:
        """What a genome costs, with the penalty for any broken rule."""
        plan = self._evaluator.priced(genome, self.site.typed)
        return plan.cost + self.penalty * plan.violation

    def layout_costs(self, layouts: Floats, periods: range) -> Floats:
        """Periods × layouts: each layout's cost and penalty in these periods, with the moves from today's."""
        costs = np.empty((len(periods), len(layouts)))
        for t, row in zip(periods, costs, strict=True):
            spots, misfits = self._fitted(t, layouts)
            cost, violation = self._evaluator.layouts(spots, np.full(len(row), t, np.int32), self.site.typed)[
                0
            ].T
            row[:] = cost + self.penalty * (violation + misfits)
        if 0 in periods:
            costs[0] += self.opening_costs(layouts)
        return costs

    def opening_costs(self, layouts: Floats) -> Floats:
        """The moves from today's rectangles to each layout's."""
        return self._moves(0, layouts, layouts)[0].ravel()

    def opening_counts(self, layouts: Floats) -> Ints:
        """The number of those moves."""
        return self._moves(0, layouts, layouts)[1].ravel()

    def move_costs(self, period: int, before: Floats, after: Floats) -> Floats:
        """The cost of going from each layout to each, on the way into a period after the first."""
        return self._moves(period, before, after)[0]

    def move_counts(self, period: int, before: Floats, after: Floats) -> Ints:
        """The number of those moves."""
        return self._moves(period, before, after)[1]

    @cached_property
    def steady_moves(self) -> bool:
        """Whether `move_costs` is the same for every period after the first."""
        facts = self.site.facts
        costs = facts[["move_cost", "move_rate"]][1:]
        return not facts["era_start"].any() and bool((costs == costs[:1]).all())

    def trip_lengths(self, layouts: Floats, periods: range) -> Floats:
        """For periods × layouts × width, the departments × departments distances of each."""
        spots = (self._fitted(t, some)[0] for t, some in zip(periods, layouts, strict=True))
        standing = self._evaluator.standing
        return np.array(
            [
                [self.problem.trips(*standing(one, t)) for one in some]
                for t, some in zip(periods, spots, strict=True)
            ]
        )

    def walk(self, genome: Floats, rng: np.random.Generator) -> FreeWalk:
        """A copy of a genome, ready to be annealed."""
        return FreeWalk(self._evaluator, self._evaluator.priced(genome), self.ceiling, rng, self._standstill)

    def finish(self, genome: Floats, stop: Stop = lambda: False) -> Floats:
        """A nearly legal genome with its gaps closed and its overlaps removed. It is never worse.

        It gives up as soon as `stop` says so.
        """
        plan = finished(self._evaluator, self._evaluator.priced(genome), stop)
        return min(plan.genome, self.canonical(genome), key=self.cost)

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
        return self.plan_of(self.canonical(genome).reshape(-1, self._count, FIELDS))

    def plan_of(self, plan: Floats) -> Plan:
        """The plan of T × n × fields, just as they are."""
        problem = self.problem
        turned = np.diff(plan[..., WIDTH : HEIGHT + 1])[..., 0] * np.diff(problem.footprints)[:, 0] < 0
        # With no points a half turn shows only in the plan's entry, which then keeps today's.
        kept = np.where(problem.current_turns % 2 == turned, problem.current_turns, turned) * problem.may_turn
        return problem.plan_of(
            plan[..., :TURN], np.where(problem.has_points, plan[..., TURN], kept).astype(int)
        )

    @cached_property
    def _standstill(self) -> Evaluator | None:
        """The periods added up into one, where routes are sought and that saves most of a step's work."""
        problem = self._evaluator.is_routed and self.shape[0] > 1 and self.problem.as_one_period()
        return Evaluator(problem) if problem else None

    def _fitted(self, t: int, layouts: Floats) -> tuple[Records, Floats]:
        fields = layouts.reshape(len(layouts), self._count, FIELDS)
        return fitted(self.site, fields, np.full(len(layouts), t, np.int32), self.site.typed)

    def _moves(self, t: int, before: Floats, after: Floats) -> tuple[Floats, Ints]:
        """The cost and the number of the moves into period t. The first comes from today's layout."""
        origins = self._fitted(t - 1, before)[0] if t else new_spots(self.site.today[None])
        return self._evaluator.moves(t, origins, self._fitted(t, after)[0])
