"""Flexible bays as a `PlanEncoding`, so that the parts for layouts work on them unchanged."""

from functools import cached_property

import numpy as np

from floorshift import Genome
from floorshift.layout import Floats, HallProblem, Ints, Walk
from floorshift_plugins.hall.bays import geometry
from floorshift_plugins.hall.bays.blanks import instance_with_blanks
from floorshift_plugins.hall.bays.orders import Orders
from floorshift_plugins.hall.bays.tracing import trace
from floorshift_plugins.hall.bays.walk import bay_walk
from floorshift_plugins.hall.tiling.encoding import Tiling, refuse_the_rest
from floorshift_plugins.hall.tiling.pricing import decoder


class FlexibleBays(Tiling):
    """Each row is a permutation of the departments, blocks of empty floor, an end mark, and bay walls."""

    _decoder = decoder(geometry.place)

    def __init__(self, problem: HallProblem) -> None:
        refuse_the_rest(problem)
        instance = instance_with_blanks(problem)
        (periods, count), end = problem.areas.shape, instance.areas.shape[1]
        bays = min(problem.floor.max_bays or count, count + (end > count))
        thinnest = instance.thinnest[instance.thinnest > 0].min(initial=instance.width)
        self._orders = Orders(count, end, min(bays, max(int(instance.width / thinnest * (1 + 1e-6)), 1)))
        self.shape = (periods, self._orders.width)
        # A plan that breaks the rules can overshoot the floor, and must still cost more than a legal one.
        longest = (
            instance.width
            + instance.height
            + (instance.areas.sum(axis=1) / instance.height + instance.thinnest.sum(axis=1)).max()
        )
        super().__init__(problem, instance, longest)

    @cached_property
    def exhaustive(self) -> bool:  # type: ignore[override]
        """Only if bays are asked for, today's layout is in bays, and there is no slack to be shared out."""
        problem = self.problem
        if self.instance.roomy.any() or not problem.floor.max_bays:
            return False
        return not problem.current or (problem.current_layout is not None and self.keeps_today)

    def random(self, rng: np.random.Generator) -> Ints:
        """A random genome in bays of about equal area, shaken until its shapes fit, if they soon do."""
        periods = self.instance.areas[:, : self._orders.departments]
        return self._shaken(
            [self._orders.squarish(areas, self.instance.height, rng) for areas in periods], rng
        )

    def fault(self, genome: Genome) -> str | None:
        """None for a legal genome. For any other array, words that complete "the part returned ..."."""
        return self.permutation_fault(genome, self.shape)

    def canonical(self, genome: Genome) -> Ints:
        """The genome with no empty bays, and with all that is not on the floor put last, in order."""
        return np.asarray(self._orders.images(genome, 1)[0])

    def images(self, layouts: Ints) -> Ints:
        """4 × layouts × width: the layouts, and their mirror images."""
        return self._orders.images(layouts, 4)

    def distance(self, genome: Ints, others: Ints) -> Floats:
        """The share of departments that have something else next above them, up to a mirror image."""
        return self._orders.distance(genome, others)

    @property
    def layout_count(self) -> float:
        """How many orders and divisions into bays there are."""
        return self._orders.number

    def all_layouts(self) -> Ints:
        """Every order and division into bays, with any slack left at the far side."""
        return self._orders.every()

    def walk(self, genome: Ints, rng: np.random.Generator) -> Walk:
        """A copy of a genome, ready to be annealed."""
        return bay_walk(self, self.canonical(genome), rng)

    def _trace(self, t: int, rectangles: Floats) -> Ints:
        return trace(self.instance, t, rectangles, self.shape[1])
