"""Random resetting, the uniform mutation of Michalewicz (1992). It suits genes that name choices."""

import attrs
import numpy as np

import floorshift
from floorshift import Encoding, Genome, Run, parameter
from floorshift.spaces import Space
from floorshift_plugins.spaces.batches import Mutation, some_genes
from floorshift_plugins.spaces.suiting import unless_vectors


@attrs.frozen
class Reset(Mutation):
    """Draw a few random genes afresh."""

    genes: float = parameter(1.0, "How many, on average.", least=1, tune=(1, 5))

    def refusal(self, encoding: Encoding) -> str | None:
        return unless_vectors(encoding)

    def brood(self, genomes: Genome, run: Run) -> Genome:
        children = genomes.copy()
        chosen = some_genes(genomes, self.genes, run)
        space = run.encoding
        if not isinstance(space, Space):
            children.put(chosen, np.take([space.random(run.rng) for _ in genomes], chosen))
            return children
        low = space.low[chosen % space.size]
        high = space.high[chosen % space.size]
        drawn = low + run.rng.random(len(chosen)) * (high - low)
        # A whole gene gets any value but the one that it has.
        drawn = np.where(
            space.whole[chosen % space.size], np.floor(drawn) + (drawn >= genomes.take(chosen)), drawn
        )
        children.put(chosen, np.minimum(drawn, high))
        return children


@floorshift.hookimpl
def floorshift_mutation() -> floorshift.Offer:
    return {"reset": Reset}
