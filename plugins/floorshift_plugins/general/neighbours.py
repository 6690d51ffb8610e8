"""Neighbourhoods for searches that take one step at a time: any mutation will do as one."""

from collections.abc import Callable

import attrs

from floorshift import Encoding, Genome, Run
from floorshift.spaces import Integer, Mixed, Real
from floorshift_plugins.general.swap import Swap
from floorshift_plugins.spaces.permutations.insertion import Insertion
from floorshift_plugins.spaces.permutations.inversion import Inversion
from floorshift_plugins.spaces.suiting import unless_permutations, unless_vectors
from floorshift_plugins.spaces.vectors.polynomial import Polynomial
from floorshift_plugins.spaces.vectors.reset import Reset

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
