"""The part of a `PlanEncoding` that needs only to know each layout's rectangles."""

import abc
from collections.abc import Sequence
from functools import cached_property
from typing import Any

import numpy as np

from floorshift import Genome, UnsuitableError
from floorshift.layout import Floats, HallProblem, Ints, Plan, PlanEncoding
from floorshift.layout.kernels import verified
from floorshift_plugins.hall.rules import most_wall_cost
from floorshift_plugins.hall.tiling.instance import CENTRE_X, HEIGHT, Instance, boxes_of, new_sums
from floorshift_plugins.hall.tiling.pricing import Decoder, Version, new_version, price_moves

_BATCH = 20_000
_SHAKES = 20
_HONOURED = ("min_side", "margin", "metric", "upright")


def refuse_the_rest(problem: HallProblem, *also: str) -> None:
    """Raise `UnsuitableError` if the problem has more than areas on a bare floor, and these keys."""
    beyond = [f'"{key}"' for key in problem.features if key not in (*_HONOURED, *also)]
    if problem.floor.metric == "paths":
        beyond.append('the metric "paths"')
    if beyond:
        raise UnsuitableError(
            f"it only divides a bare floor, and cannot honour {', '.join(beyond)}. Use free-coordinates."
        )


class Tiling(PlanEncoding):
    """An encoding that cuts the floor within the margin into rectangles. Its origin is the corner of that."""

    problem: HallProblem
    effort = 5.0
    _decoder: Decoder

    def __init__(self, problem: HallProblem, instance: Instance, longest: float) -> None:
        """No two departments are ever `longest` apart, even in a plan that breaks the rules."""
        self.instance = instance
        self._corner = np.array([*problem.floor.inner[:2], 0, 0])
        today = boxes_of(problem.current_rectangles - self._corner)
        most_moving = (instance.move_costs + instance.move_rates * (longest + 2 * np.abs(today).max())).sum()
        super().__init__(
            problem, float(np.abs(problem.flows).sum() * longest + most_moving + most_wall_cost(problem))
        )
        self._placed_today = today[None]

    def _scratch(self) -> Any:
        """What the decoder works in."""
        return None

    @abc.abstractmethod
    def _trace(self, t: int, rectangles: Floats) -> Ints:
        """The layout that gives these rectangles (n × 4, NaN for the absent), or else one like it."""

    @property
    def budget(self) -> float:
        """The seconds that a search gets when none are named. A step costs more than on a grid."""
        periods, count = self.problem.areas.shape
        return float(min(max(round(count**2 * periods / 200), 1), 50))

    @cached_property
    def steady_moves(self) -> bool:
        """Whether `move_costs` is the same for every period after the first."""
        instance = self.instance
        tables = (instance.areas, instance.thinnest, instance.move_costs[1:-1], instance.move_rates[1:-1])
        return all(bool((table == table[:1]).all()) for table in tables)

    @verified
    def cost(self, genome: Ints) -> float:
        """What a genome costs, with the penalty for any broken shape or rule."""
        _, cost, violation, _ = self.priced(genome, self._scratch())
        return cost + self.penalty * violation

    def priced(self, genome: Ints, scratch: Any) -> tuple[Version, float, float, Floats]:
        """A genome laid out, with its cost, its violation, and the totals of the limits."""
        instance = self.instance
        version = new_version(genome, self._placed_today[0])
        totals = np.zeros(len(instance.limits.bounds))
        cost, violation = self._decoder.price_plan(instance, scratch, version, totals, new_sums(instance))
        return version, cost, violation, totals

    def layout_costs(self, layouts: Ints, periods: range) -> Floats:
        """Periods × layouts: each layout's cost and penalty in these periods, with the moves from today's."""
        costs = np.empty((len(periods), len(layouts)))
        for t, row in zip(periods, costs, strict=True):
            row[:] = np.hstack([self._priced(t, batch) for batch in _batches(layouts)])
        if 0 in periods:
            costs[0] += self.opening_costs(layouts)
        return costs

    def opening_costs(self, layouts: Ints) -> Floats:
        """The moves from today's rectangles to each layout's."""
        if not self.problem.current:
            return np.zeros(len(layouts))
        today = self._placed_today
        return np.hstack([self._moves(0, today, self._placed(0, batch))[0] for batch in _batches(layouts)])

    def move_costs(self, period: int, before: Ints, after: Ints) -> Floats:
        """The cost of going from each layout to each, on the way into a period after the first."""
        return self._moves(period, self._placed(period - 1, before), self._placed(period, after))

    def encode(self, plan: Sequence[Sequence[Any]]) -> Ints:
        """The genome of a plan or, if it has none, of one like it."""
        return self.from_rectangles(self.problem.rectangles(plan))

    def from_rectangles(self, rectangles: Floats) -> Ints:
        """The same for a plan in the form that `rectangles` gives."""
        periods = enumerate(rectangles - self._corner)
        return self.canonical(np.array([self._trace(*period) for period in periods]))

    def decode(self, genome: Ints) -> Plan:
        """The plan of a genome."""
        return self.problem.plan_of(self.rectangles(genome))

    def rectangles(self, genome: Genome) -> Floats:
        """A genome as periods × departments × (x, y, width, height), with NaN for the absent."""
        boxes = self.priced(self.canonical(genome), self._scratch())[0].boxes
        sides = boxes[1:-1, : HEIGHT + 1].transpose(0, 2, 1) + self._corner
        return np.where(self.problem.present[..., None], sides, np.nan)

    def trip_lengths(self, layouts: Ints, periods: range) -> Floats:
        """For periods × layouts × width, the distances between centres in each, NaN for the absent."""
        boxes = np.array([self._placed(t, some) for t, some in zip(periods, layouts, strict=True)])
        centres = np.where(self.problem.present[periods][:, None, None], boxes[:, :, CENTRE_X:], np.nan)
        across, down = np.moveaxis(np.abs(centres[..., None] - centres[..., None, :]), 2, 0)
        return np.asarray(np.hypot(across, down) if self.instance.euclidean else across + down)

    @cached_property
    def keeps_today(self) -> bool:
        """Whether today's layout, if there is one, has a genome, so that departments can stay in place."""
        if not self.problem.current:
            return True
        drift = self._placed(0, self._today[None])[0, : HEIGHT + 1] - self._placed_today[0, : HEIGHT + 1]
        there = self.problem.present[0] & ~np.isnan(self.problem.current_rectangles[:, 0])
        return bool((np.abs(drift[:, there]) <= self.instance.tolerances[0]).all())

    @cached_property
    def _today(self) -> Ints:
        traced = self._trace(0, self.problem.current_rectangles - self._corner)
        return np.asarray(self.canonical(traced[None])[0])

    def _shaken(self, layouts: list[Ints], rng: np.random.Generator) -> Ints:
        """The genome of these layouts, shaken until it keeps the rules, if it soon does.

        Under a limit on moves, it starts from one layout held: today's, if there is one.
        """
        if self.problem.move_rules:
            layouts = [self._today if self.problem.current else layouts[0]] * len(layouts)
        plan = self.canonical(np.array(layouts))
        walk = self.walk(plan, rng)
        for _ in range(_SHAKES):
            if self.cost(plan) < self.ceiling:
                break
            walk.anneal(min(4 * plan.size, 2 * walk.stride), self.ceiling, "run")
            plan = walk.best
        return plan

    def _journeys(self, genome: Ints) -> Floats:
        rectangles = np.vstack([self.problem.current_rectangles[None], self.rectangles(genome)])
        return np.asarray(np.nansum(np.abs(rectangles[:-1, :, None] - rectangles[1:, None]), axis=-1))

    def _priced(self, t: int, layouts: Ints) -> Floats:
        """Each layout's handling cost and penalty in period t."""
        costs = np.empty(len(layouts))
        self._place(t, layouts, self._placed_today.copy(), costs)
        return costs

    def _placed(self, t: int, layouts: Ints) -> Floats:
        """Each layout's box in period t."""
        boxes = np.empty((len(layouts), *self._placed_today.shape[1:]))
        self._place(t, layouts, boxes, np.empty(0))
        return boxes

    def _place(self, t: int, layouts: Ints, boxes: Floats, costs: Floats) -> None:
        """Fill each layout's box in period t, or one for all, and its cost unless `costs` is empty."""
        layouts, sums = layouts.astype(np.int32, "C"), new_sums(self.instance)
        self._decoder.place_layouts(
            self.instance, self._scratch(), t, layouts, boxes, self.penalty, costs, sums
        )

    def _moves(self, t: int, before: Floats, after: Floats) -> Floats:
        costs = np.empty((len(before), len(after)))
        price_moves(self.instance, t, before, after, costs)
        return costs


def _batches(layouts: Ints) -> list[Ints]:
    """Layouts take far more memory once they are placed."""
    return np.array_split(layouts, len(layouts) // _BATCH + 1)
