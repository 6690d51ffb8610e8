"""Selection without chance: the top of the population."""

from typing import Literal

import attrs

import floorshift
from floorshift import Genome, Population, Run, parameter


@attrs.frozen
class Best:
    """The cheapest members."""

    parents: int | Literal["all"] = parameter(1, 'How many, or "all".', least=1)

    def __call__(self, population: Population, run: Run) -> list[Genome]:
        return [member.genome for member in population[: None if self.parents == "all" else self.parents]]


@floorshift.hookimpl
def floorshift_selection() -> floorshift.Offer:
    return {"best": Best}
