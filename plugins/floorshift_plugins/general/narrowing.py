"""Selection from ever fewer of the best, so that a run explores at first and refines at last.

It does what the shrinking population of Tanabe and Fukunaga (2014) does, and throws no member away.
"""

from typing import Literal

import attrs

import floorshift
from floorshift import Genome, Population, Run, parameter


@attrs.frozen
class Narrowing:
    """Parents drawn with equal chance from the cheapest members: from all at first, and at last from few."""

    parents: int | Literal["all"] = parameter("all", 'How many, or "all" for one per member.', least=1)
    last: float = parameter(0.02, "The share that is left at the end.", least=1e-6, most=1, tune=(0.01, 1))

    def __call__(self, population: Population, run: Run) -> list[Genome]:
        size = len(population)
        among = max(round(size * self.last**run.progress), min(2, size))
        drawn = run.rng.integers(among, size=size if self.parents == "all" else self.parents)
        return [population[index].genome for index in drawn.tolist()]


@floorshift.hookimpl
def floorshift_selection() -> floorshift.Offer:
    return {"narrowing": Narrowing}
