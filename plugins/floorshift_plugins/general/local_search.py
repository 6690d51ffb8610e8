"""Local search by first improvement. A step that costs the same is taken too, so that a plateau is no trap.

As the mutation of a genetic algorithm, it makes the memetic algorithm of Moscato (1989).
"""

import attrs

import floorshift
from floorshift import Encoding, Genome, Run, parameter
from floorshift_plugins.general.neighbours import NEIGHBOURHOOD, Mutation, Stepping, unless_standard


@attrs.define
class LocalSearch(Stepping):
    """Try neighbours, and move to each that is no dearer."""

    neighbourhood: Mutation | None = parameter(None, NEIGHBOURHOOD, slot="mutation")
    patience: int = parameter(
        100, "Stop after so many tries in a row with no gain.", least=1, tune=(10, 1000)
    )

    def refusal(self, encoding: Encoding) -> str | None:
        return unless_standard(encoding) if self.neighbourhood is None else None

    def __call__(self, genome: Genome, run: Run) -> Genome:
        (here,) = run.score([genome])
        failures = 0
        while failures < self.patience and not run.expired:
            (there,) = run.score([self.neighbour(here.genome, self.neighbourhood, run)])
            failures = 0 if there.cost < here.cost else failures + 1
            if there.cost <= here.cost:
                here = there
        return here.genome


@floorshift.hookimpl
def floorshift_mutation() -> floorshift.Offer:
    return {"local-search": LocalSearch}
