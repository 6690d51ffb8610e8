"""Flexible bays as a `PlanEncoding`, so that the parts for layouts work on them unchanged."""

import itertools
import math
from functools import cached_property

import numpy as np

from floorshift import Genome
from floorshift.layout import Floats, HallProblem, Ints, Walk
from floorshift_plugins.hall.bays import geometry
from floorshift_plugins.hall.bays.blanks import site_with_blanks
from floorshift_plugins.hall.bays.edits import mirror
from floorshift_plugins.hall.bays.tracing import trace
from floorshift_plugins.hall.bays.walk import BayWalk
from floorshift_plugins.hall.tiling.encoding import Tiling, refuse_the_rest
from floorshift_plugins.hall.tiling.site import new_sums


class FlexibleBays(Tiling):
    """Each row is a permutation of the departments, blocks of empty floor, an end mark, and bay walls."""

    def __init__(self, problem: HallProblem) -> None:
        refuse_the_rest(problem)
        site = site_with_blanks(problem)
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
        super().__init__(problem, site, longest)

    @cached_property
    def exhaustive(self) -> bool:  # type: ignore[override]
        """Only if bays are asked for, today's layout is in bays, and there is no slack to be shared out."""
        problem = self.problem
        if self.site.roomy.any() or not problem.floor.max_bays:
            return False
        return not problem.current or (problem.current_layout is not None and self.keeps_today)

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
        return self._shaken(layouts, rng)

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

    def _price(self, genome: Ints, boxes: Floats) -> tuple[float, float]:
        books = np.zeros((3, self.shape[0] + 1))
        return geometry.price_plan(self.site, genome.astype(np.int32, "C"), boxes, books, new_sums(self.site))

    def _place(self, t: int, layouts: Ints, boxes: Floats, costs: Floats) -> None:
        geometry.place_layouts(self.site, t, layouts, boxes, self.penalty, costs, new_sums(self.site))

    def _trace(self, t: int, rectangles: Floats) -> Ints:
        return trace(self.site, t, rectangles, self.shape[1])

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

    def _successors(self, plans: Ints) -> Ints:
        places = np.argsort(plans, axis=-1)[..., : self._count]
        return np.asarray(np.minimum(np.take_along_axis(plans, places + 1, axis=-1), self._end))
