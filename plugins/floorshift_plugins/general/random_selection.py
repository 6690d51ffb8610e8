"""Selection that ignores cost."""

import attrs

import floorshift
from floorshift import Genome, Population, Run, parameter


@attrs.frozen
class RandomSelection:
    """Different members, drawn with equal chance."""

    parents: int = parameter(2, "How many.", least=1, tune=(2, 20))

    def __call__(self, population: Population, run: Run) -> list[Genome]:
        return [population[index].genome for index in run.rng.permutation(len(population))[: self.parents]]


@floorshift.hookimpl
def floorshift_selection() -> floorshift.Offer:
    return {"random": RandomSelection}
