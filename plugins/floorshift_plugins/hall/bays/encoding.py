"""Flexible bays as a `PlanEncoding`, so that the parts for layouts work on them unchanged."""

import itertools
import math
from collections.abc import Sequence
from functools import cached_property
from typing import Any

import numpy as np

from floorshift import BayProblem, Genome
from floorshift.layout import Floats, Ints, Plan, PlanEncoding, Walk
from floorshift_plugins.hall.bays import geometry
from floorshift_plugins.hall.bays.edits import mirror
from floorshift_plugins.hall.bays.site import boxes_of, build_site, new_sums
from floorshift_plugins.hall.bays.tracing import trace
from floorshift_plugins.hall.bays.walk import BayWalk


class FlexibleBays(PlanEncoding):
    """Each row is a permutation of the departments, blocks of empty floor, an end mark, and bay walls."""

    problem: BayProblem
    effort = 5.0

    def __init__(self, problem: BayProblem) -> None:
        self.site = site = build_site(problem)
        periods, self._count = problem.areas.shape
        self._end = site.areas.shape[1]
        self._bays = min(problem.floor.max_bays or self._count, self._count + (self._end > self._count))
        thinnest = site.thinnest[site.thinnest > 0].min(initial=site.width)
        self._bays = min(self._bays, max(int(site.width / thinnest * (1 + 1e-6)), 1))
        self.shape = (periods, self._end + self._bays)
        # A plan that breaks the rules can overshoot the floor, and must still cost more than a legal one.
        longest = (
            site.width
            + site.height
            + (site.areas.sum(axis=1) / site.height + site.thinnest.sum(axis=1)).max()
        )
        today = boxes_of(problem.current_rectangles)
        dearest = (site.move_costs + site.move_rates * (longest + 2 * np.abs(today).max())).sum()
        super().__init__(problem, float(np.abs(problem.flows).sum() * longest + dearest))
        self._boxes = np.zeros((periods + 2, *today.shape))
        self._boxes[0] = today

    @cached_property
    def exhaustive(self) -> bool:  # type: ignore[override]
        """Not with slack, which can be shared out in endless ways, nor if today's layout is not in bays."""
        if self.site.roomy.any() or not self.problem.current:
            return not self.site.roomy.any()
        return self.problem.current_layout is not None and not self.opening_costs(self._today[None])[0]

    @property
    def budget(self) -> float:
        """The seconds that a search gets when none are named. A step costs more than on a grid."""
        return float(min(max(round(self._count**2 * self.shape[0] / 200), 1), 50))

    def random(self, rng: np.random.Generator) -> Ints:
        """A random genome in bays of about equal area, shaken until its shapes fit, if they soon do."""
        site, layouts = self.site, []
        for areas in site.areas[:, : self._count]:
            order = rng.permutation(self._count)
            squarish = areas.sum() / site.height / math.sqrt(areas.mean() or 1)
            bays = int(np.clip(round(squarish * rng.uniform(0.7, 1.3)), 1, self._bays))
            middles = areas[order].cumsum() - areas[order] / 2
            cuts = np.searchsorted(middles, areas.sum() * np.arange(1, bays) / bays)
            layouts.append(self._layouts(order[None], cuts)[0])
        if self.problem.budgets:
            layouts = [self._today if self.problem.current else layouts[0]] * len(layouts)
        plan = self.canonical(np.array(layouts))
        walk = self.walk(plan, rng)
        for _ in range(20):
            if self.cost(plan) < self.ceiling:
                break
            walk.anneal(min(4 * plan.size, 2 * walk.stride), self.ceiling, "run")
            plan = walk.best
        return plan

    def fault(self, genome: Genome) -> str | None:
        """None for a legal genome. For any other array, words that complete "the part returned ..."."""
        return self.permutation_fault(genome, self.shape)

    def canonical(self, genome: Genome) -> Ints:
        """The genome with no empty bays, and with all that is not on the floor put last, in order."""
        return np.asarray(self._images(genome, 1)[0])

    def images(self, layouts: Ints) -> Ints:
        """4 × layouts × width: the layouts, and their mirror images."""
        return self._images(layouts, 4)

    def distance(self, genome: Ints, others: Ints) -> Floats:
        """The share of departments that have something else next above them, up to a mirror image."""
        differing = self._successors(self.images(genome))[:, None] != self._successors(others)
        return np.asarray(differing.mean(axis=(2, 3)).min(axis=0))

    def cost(self, genome: Ints) -> float:
        """What a genome costs, with the penalty for any broken shape or rule."""
        cost, breach = self._price(genome, self._boxes.copy())
        return cost + self.penalty * breach

    def layout_costs(self, layouts: Ints, periods: range) -> Floats:
        """Periods × layouts: each layout's cost and penalty in these periods, with the moves from today's."""
        costs, box = np.empty((len(periods), len(layouts))), self._boxes[:1].copy()
        for t, row in zip(periods, costs, strict=True):
            geometry.place_layouts(
                self.site, t, layouts.astype(np.int32, "C"), box, self.penalty, row, new_sums(self.site)
            )
        if 0 in periods:
            costs[0] += self.opening_costs(layouts)
        return costs

    def opening_costs(self, layouts: Ints) -> Floats:
        """The moves from today's rectangles to each layout's."""
        if not self.problem.current:
            return np.zeros(len(layouts))
        batches = np.array_split(layouts, len(layouts) // 50_000 + 1)
        return np.hstack([self._moves(0, self._boxes[:1], self._placed(0, batch))[0] for batch in batches])

    def move_costs(self, period: int, before: Ints, after: Ints) -> Floats:
        """The cost of going from each layout to each, on the way into a period after the first."""
        return self._moves(period, self._placed(period - 1, before), self._placed(period, after))

    @cached_property
    def steady_moves(self) -> bool:
        """Whether `move_costs` is the same for every period after the first."""
        site = self.site
        tables = (site.areas, site.thinnest, site.move_costs[1:-1], site.move_rates[1:-1])
        return all(bool((table == table[:1]).all()) for table in tables)

    @property
    def layout_count(self) -> float:
        """How many orders and divisions into bays there are."""
        if self._count > 18:
            return math.inf
        return float(
            math.factorial(self._count) * sum(math.comb(self._count - 1, k) for k in range(self._bays))
        )

    def all_layouts(self) -> Ints:
        """Every order and division into bays, with any slack left at the far side."""
        orders = np.array(list(itertools.permutations(range(self._count))), np.int32)
        divisions = (
            cuts for k in range(self._bays) for cuts in itertools.combinations(range(1, self._count), k)
        )
        return np.vstack([self._layouts(orders, np.array(cuts, int)) for cuts in divisions])

    def walk(self, genome: Ints, rng: np.random.Generator) -> Walk:
        """A copy of a genome, ready to be annealed."""
        return BayWalk(self.site, self.canonical(genome), self._boxes.copy(), self.ceiling, rng)

    def encode(self, plan: Sequence[Sequence[Any]]) -> Ints:
        """The genome of a plan or, if it is not in bays, of one like it."""
        rectangles = self.problem.rectangles(plan)
        return self.canonical(
            np.array([trace(self.site, *period, self.shape[1]) for period in enumerate(rectangles)])
        )

    def decode(self, genome: Ints) -> Plan:
        """The plan of a genome."""
        boxes = self._boxes.copy()
        self._price(self.canonical(genome), boxes)
        return [
            [
                {"department": department, "x": x, "y": y, "width": width, "height": height}
                for department, (x, y, width, height, _, _) in zip(
                    self.problem.departments, box.T.tolist(), strict=True
                )
                if height
            ]
            for box in boxes[1:-1]
        ]

    @cached_property
    def _today(self) -> Ints:
        return np.asarray(
            self.canonical(trace(self.site, 0, self.problem.current_rectangles, self.shape[1])[None])[0]
        )

    def _price(self, genome: Ints, boxes: Floats) -> tuple[float, float]:
        books = np.zeros((3, self.shape[0] + 1))
        return geometry.price_plan(self.site, genome.astype(np.int32, "C"), boxes, books, new_sums(self.site))

    def _layouts(self, orders: Genome, cuts: Genome) -> Ints:
        """Orders of the departments, each with a wall before these places."""
        walls = np.arange(self._end + 1, self.shape[1])
        rest = [self._end, *range(self._count, self._end), *walls[len(cuts) :]]
        divided = np.insert(orders, cuts, walls[: len(cuts)], axis=1)
        return np.hstack([divided, np.tile(rest, (len(orders), 1))], dtype=np.int32)

    def _images(self, layouts: Genome, number: int) -> Ints:
        images = np.empty((number, *layouts.shape), np.int32)
        mirror(
            layouts.astype(np.int32, "C"), images, self._count, self._end, np.empty(self.shape[1], np.int32)
        )
        return images

    def _placed(self, t: int, layouts: Ints) -> Floats:
        boxes = np.empty((len(layouts), *self._boxes.shape[1:]))
        geometry.place_layouts(
            self.site, t, layouts.astype(np.int32, "C"), boxes, 0.0, np.empty(0), new_sums(self.site)
        )
        return boxes

    def _moves(self, t: int, before: Floats, after: Floats) -> Floats:
        costs = np.empty((len(before), len(after)))
        geometry.price_moves(self.site, t, before, after, costs)
        return costs

    def _successors(self, plans: Ints) -> Ints:
        places = np.argsort(plans, axis=-1)[..., : self._count]
        return np.asarray(np.minimum(np.take_along_axis(plans, places + 1, axis=-1), self._end))
