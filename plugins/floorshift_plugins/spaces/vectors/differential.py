"""The crossover of differential evolution, after Storn and Price (1997).

Its steps are differences between members, so they follow a valley that runs along no axis, and shrink as the
population closes in.
"""

import attrs
import numpy as np

import floorshift
from floorshift import Genome, Run, parameter
from floorshift_plugins.spaces.batches import two_of
from floorshift_plugins.spaces.vectors.bounds import Bounds, Numeric


@attrs.frozen
class Differential(Numeric):
    """Move each parent by a multiple of the difference between two of the parents."""

    weight: float = parameter(0.6, "The multiple.", least=0, most=2, tune=(0.3, 1))
    share: float = parameter(0.9, "The chance that a gene moves.", least=0, most=1, tune=(0.1, 1))

    def __call__(self, parents: list[Genome], run: Run) -> list[Genome]:
        stack = np.reshape(parents, (len(parents), -1))
        one, other = run.rng.permutation(len(stack))[np.array(two_of(len(stack), len(stack), run))]
        steps = self.weight * (stack[one] - stack[other]) * (run.rng.random(stack.shape) < self.share)
        return list(Bounds.of(run.encoding, parents[0]).nearest(stack + steps))


@floorshift.hookimpl
def floorshift_crossover() -> floorshift.Offer:
    return {"differential": Differential}
