"""Selection by a wheel on which better members have wider slots.

Slots in proportion to fitness are Holland's (1975), here measured from the worst member, as in Grefenstette
(1986), so that costs may have any sign. Slots by rank are Baker's (1985).
"""

from typing import Literal

import attrs
import numpy as np
from numpy.typing import NDArray

import floorshift
from floorshift import Genome, Population, Run, parameter

_PARENTS = 'How many, or "all" for one per member.'


@attrs.frozen
class Roulette:
    """A member's chance is in proportion to what it saves over the dearest."""

    parents: int | Literal["all"] = parameter("all", _PARENTS, least=1)

    def __call__(self, population: Population, run: Run) -> list[Genome]:
        costs = np.array([member.cost for member in population])
        finite = np.isfinite(costs)
        savings = np.zeros(len(costs))
        savings[finite] = costs[finite].max(initial=-np.inf) - costs[finite]
        return _spin(savings if savings.any() else 1.0 * (costs == costs[0]), self.parents, population, run)


@attrs.frozen
class Rank:
    """A member's chance falls evenly with its rank."""

    parents: int | Literal["all"] = parameter("all", _PARENTS, least=1)
    pressure: float = parameter(
        1.8, "The cheapest member's chance, over the average.", least=1, most=2, tune=(1, 2)
    )

    def __call__(self, population: Population, run: Run) -> list[Genome]:
        widths = np.linspace(self.pressure, 2 - self.pressure, len(population))
        return _spin(widths, self.parents, population, run)


def _spin(widths: NDArray[np.float64], parents: int | str, population: Population, run: Run) -> list[Genome]:
    count = parents if isinstance(parents, int) else len(population)
    drawn = run.rng.choice(len(population), count, p=widths / widths.sum())
    return [population[index].genome for index in drawn.tolist()]


@floorshift.hookimpl
def floorshift_selection() -> floorshift.Offer:
    return {"roulette": Roulette, "rank": Rank}
