"""Partially mapped crossover (PMX), after Goldberg and Lingle (1985)."""

import attrs
import numpy as np

import floorshift
from floorshift import Run
from floorshift_plugins.spaces.permutations.rows import Labels, RowCrossover, stretches


@attrs.frozen
class PartiallyMapped(RowCrossover):
    """Put a stretch of one parent into the other. The genes that it displaces go where it leaves gaps."""

    def recombine(self, parents: Labels, mates: Labels, run: Run) -> Labels:
        starts, stops = stretches(parents, run)
        at = np.arange(parents.shape[-1])
        inside = np.broadcast_to((starts <= at) & (at < stops), parents.shape)
        stand_in = np.arange(parents.size)
        stand_in[parents[inside]] = mates[inside]
        # A stand-in may be in the stretch too. Each pass follows such chains twice as far.
        for _ in range(len(at).bit_length()):
            stand_in = stand_in[stand_in]
        return np.where(inside, parents, stand_in[mates])


@floorshift.hookimpl
def floorshift_crossover() -> floorshift.Offer:
    return {"pmx": PartiallyMapped}
