"""The permutations that stand for layouts in bays, apart from any geometry."""

import itertools
import math
from typing import NamedTuple

import numpy as np

from floorshift import Genome
from floorshift.layout import Floats, Ints
from floorshift_plugins.hall.bays.edits import mirror


class Orders(NamedTuple):
    """Layouts of the first so many numbers as departments, with this end mark, in at most so many bays."""

    departments: int
    end: int
    bays: int

    @property
    def width(self) -> int:
        """The length of a layout."""
        return self.end + self.bays

    @property
    def number(self) -> float:
        """How many layouts `every` gives."""
        if self.departments > 18:
            return math.inf
        divisions = sum(math.comb(self.departments - 1, k) for k in range(self.bays))
        return float(math.factorial(self.departments) * divisions)

    def every(self) -> Ints:
        """Each order and division into bays, with no blanks."""
        orders = np.array(list(itertools.permutations(range(self.departments))), np.int32)
        places = range(1, self.departments)
        divisions = (cuts for k in range(self.bays) for cuts in itertools.combinations(places, k))
        return np.vstack([self.divided(orders, np.array(cuts, int)) for cuts in divisions])

    def squarish(self, areas: Floats, height: float, rng: np.random.Generator) -> Ints:
        """A random layout in bays of about equal area, each about as wide as a square department."""
        order = rng.permutation(self.departments)
        wanted = areas.sum() / height / math.sqrt(areas.mean() or 1)
        bays = int(np.clip(round(wanted * rng.uniform(0.7, 1.3)), 1, self.bays))
        middles = areas[order].cumsum() - areas[order] / 2
        cuts = np.searchsorted(middles, areas.sum() * np.arange(1, bays) / bays)
        return np.asarray(self.divided(order[None], cuts)[0])

    def divided(self, orders: Genome, cuts: Genome) -> Ints:
        """Orders of the departments, each with a wall before these places."""
        walls = np.arange(self.end + 1, self.width)
        rest = [self.end, *range(self.departments, self.end), *walls[len(cuts) :]]
        divided = np.insert(orders, cuts, walls[: len(cuts)], axis=1)
        return np.hstack([divided, np.tile(rest, (len(orders), 1))], dtype=np.int32)

    def images(self, layouts: Genome, number: int) -> Ints:
        """The layouts tidied and then, if `number` is 4, their mirror images."""
        images, scratch = np.empty((number, *layouts.shape), np.int32), np.empty(self.width, np.int32)
        mirror(layouts.astype(np.int32, "C"), images, self.departments, self.end, scratch)
        return images

    def distance(self, genome: Ints, others: Ints) -> Floats:
        """The share of departments that have something else next below them, up to a mirror image."""
        differing = self._successors(self.images(genome, 4))[:, None] != self._successors(others)
        return np.asarray(differing.mean(axis=(2, 3)).min(axis=0))

    def _successors(self, plans: Ints) -> Ints:
        places = np.argsort(plans, axis=-1)[..., : self.departments]
        return np.asarray(np.minimum(np.take_along_axis(plans, places + 1, axis=-1), self.end))
