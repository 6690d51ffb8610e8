"""Simulated binary crossover (SBX), after Deb and Agrawal (1995).

Two children lie evenly about their parents' mean, as they do when bit strings are cut. As in Deb's NSGA-II,
each gene is crossed with a chance of a half, and goes to either child. One that passes a bound stops there.
"""

import attrs
import numpy as np

import floorshift
from floorshift import Genome, Run, parameter
from floorshift_plugins.spaces.batches import Crossover
from floorshift_plugins.spaces.vectors.bounds import Bounds, Numeric


@attrs.frozen
class SimulatedBinary(Numeric, Crossover):
    """Spread or draw together the parents' values, most often by little."""

    eta: float = parameter(
        15.0, "The higher, the nearer the children to their parents.", least=0, tune=(1, 30)
    )

    def cross(self, parents: Genome, mates: Genome, run: Run) -> Genome:
        variate, choice = run.rng.random((2, len(parents) // 2, parents[0].size))
        spread = np.where(variate < 0.5, 2 * variate, 0.5 / (1 - variate)) ** (1 / (self.eta + 1))
        # Half of the genes stay as they are, and half of the rest go to the other child.
        spread = np.where(choice < 0.75, spread, -spread)
        spread = np.where(choice < 0.5, 1, spread).repeat(2, axis=0)
        own, other = (stack.reshape(len(stack), -1) for stack in (parents, mates))
        return Bounds.of(run.encoding, parents[0]).nearest(own + (1 - spread) / 2 * (other - own))


@floorshift.hookimpl
def floorshift_crossover() -> floorshift.Offer:
    return {"sbx": SimulatedBinary}
