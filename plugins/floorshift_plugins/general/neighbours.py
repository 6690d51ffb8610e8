"""Searches that take one step at a time. Any mutation will do as their neighbourhood."""

from collections.abc import Callable

import attrs

from floorshift import Encoding, Genome, Run, parameter
from floorshift.spaces import Integer, Mixed, Real
from floorshift_plugins.spaces.numeric import Polynomial
from floorshift_plugins.spaces.permutations import Insertion, Inversion, Swap
from floorshift_plugins.spaces.suiting import unless_permutations, unless_vectors
from floorshift_plugins.spaces.vectors import Reset

Mutation = Callable[[Genome, Run], Genome]

NEIGHBOURHOOD = "The mutation that makes a step. By default, standard ones that suit the genome."

_STANDARD: dict[str, tuple[Mutation, ...]] = {
    "permutations": (Inversion(), Insertion(), Swap()),
    "numbers": (Polynomial(eta=5, genes=1, finest=1e-3), Reset()),
    "choices": (Reset(), Reset(genes=2)),
}


@attrs.define
class Stepping:
    """A part that steps by its `neighbourhood`, or else by standard mutations, drawn with equal chance."""

    _genes: str = attrs.field(default="", init=False)

    def neighbour(self, genome: Genome, neighbourhood: Mutation | None, run: Run) -> Genome:
        """A genome one step away."""
        run.steps += 1
        if neighbourhood is None:
            self._genes = self._genes or _genes_of(run.encoding)
            mutations = _STANDARD[self._genes]
            neighbourhood = mutations[int(run.rng.random() * len(mutations))]
        return neighbourhood(genome, run)


def unless_standard(encoding: Encoding) -> str | None:
    """Why there is no default neighbourhood, if there is none."""
    return None if _genes_of(encoding) else "no standard mutation suits its genomes. Give it a neighbourhood."


def _genes_of(encoding: Encoding) -> str:
    if isinstance(encoding, Real | Integer | Mixed):
        return "numbers"
    if not unless_permutations(encoding):
        return "permutations"
    return "" if unless_vectors(encoding) else "choices"


@attrs.define
class LocalSearch(Stepping):
    """Try neighbours, and move to each that is no dearer.

    So a plateau is no trap. In a genetic algorithm it makes the memetic algorithm of Moscato (1989).
    """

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
