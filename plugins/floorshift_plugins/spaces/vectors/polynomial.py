"""Polynomial mutation, after Deb and Goyal (1996).

An integer moves by at least one. A gene that would overstep a bound stops there, and one that is there
already steps inward, so that no evaluation goes on a mere copy.
"""

import attrs
import numpy as np

import floorshift
from floorshift import Genome, Run, parameter
from floorshift_plugins.spaces.batches import Mutation, some_genes
from floorshift_plugins.spaces.vectors.bounds import Bounds, Numeric


@attrs.frozen
class Polynomial(Numeric, Mutation):
    """Move a few random genes by a share of their range, most often a small one."""

    eta: float = parameter(20.0, "The higher, the smaller the steps.", least=0, tune=(2, 100))
    genes: float = parameter(1.5, "How many, on average.", least=1, tune=(1, 5))
    finest: float = parameter(
        1.0,
        "Scale steps by a random factor, whose least falls from 1 to this over the run.",
        least=1e-15,
        most=1,
    )

    def brood(self, genomes: Genome, run: Run) -> Genome:
        children = genomes.reshape(len(genomes), -1).astype(float)
        chosen = some_genes(genomes, self.genes, run)
        bounds = Bounds.of(run.encoding, genomes[0])
        child, gene = np.divmod(chosen, genomes[0].size)
        values = genomes.take(chosen)
        low = bounds.low[gene]
        high = bounds.high[gene]
        variate, direction = run.rng.random((2, len(chosen)))
        scales = self.finest ** (run.rng.random(len(genomes)) * run.progress)
        steps = (1 - variate ** (1 / (self.eta + 1))) * scales[child] * (high - low)
        steps = np.where(bounds.whole[gene], np.ceil(steps), steps)
        upward = (values == low) | ((direction < 0.5) & (values < high))
        children.put(chosen, values + np.where(upward, steps, -steps))
        return bounds.nearest(children)


@floorshift.hookimpl
def floorshift_mutation() -> floorshift.Offer:
    return {"polynomial": Polynomial}
