"""Order crossover (OX), after Davis (1985). Unwrapped, it is the LOX of Falkenauer and Bouffouix (1991).

It keeps the order of genes rather than their places, which is what a tour or a sequence of jobs is judged by.
"""

import attrs
import numpy as np

import floorshift
from floorshift import Run, parameter
from floorshift_plugins.spaces.permutations.rows import Labels, RowCrossover, places, stretches


@attrs.frozen
class Order(RowCrossover):
    """Keep a stretch of one parent, and fill the rest in the order of the other."""

    wrap: bool = parameter(
        True, "Fill from the stretch's end and round, as for a tour, or else from the left."
    )

    def recombine(self, parents: Labels, mates: Labels, run: Run) -> Labels:
        starts, stops = stretches(parents, run)
        turns = np.arange(parents.shape[-1])
        if self.wrap:
            turns = (turns + stops) % len(turns)
        visits = places(parents)[..., :1] + turns
        gaps = visits[np.broadcast_to((turns < starts) | (turns >= stops), visits.shape)]
        missing = np.zeros(parents.size, bool)
        missing[parents.take(gaps)] = True
        offered = mates.take(visits)
        children = parents.copy()
        children.put(gaps, offered[missing[offered]])
        return children


@floorshift.hookimpl
def floorshift_crossover() -> floorshift.Offer:
    return {"order": Order}
