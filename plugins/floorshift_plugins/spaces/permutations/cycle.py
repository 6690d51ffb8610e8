"""Cycle crossover (CX), after Oliver, Smith and Holland (1987).

A cycle is a smallest set of places that hold the same genes in both parents. It keeps the places of genes,
which is what an assignment or a layout is judged by.
"""

import attrs
import numpy as np

import floorshift
from floorshift import Run
from floorshift_plugins.spaces.permutations.rows import Labels, RowCrossover, places


@attrs.frozen
class Cycle(RowCrossover):
    """Take the cycles from each parent in turn, so that every gene stands where it did in one of them."""

    def recombine(self, parents: Labels, mates: Labels, run: Run) -> Labels:
        here = places(parents)
        place_of = np.empty(parents.size, np.intp)
        place_of[parents] = here
        onward = place_of[mates]
        first = here
        # Find the first place of each place's cycle, looking twice as far round it in each pass.
        for _ in range(parents.shape[-1].bit_length()):
            first = np.minimum(first, first.take(onward))
            onward = onward.take(onward)
        turns = ((first == here) & (parents != mates)).cumsum(axis=-1)
        return np.where(turns.take(first) & 1, parents, mates)


@floorshift.hookimpl
def floorshift_crossover() -> floorshift.Offer:
    return {"cycle": Cycle}
