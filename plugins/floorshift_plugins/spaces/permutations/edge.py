"""Edge recombination, after Whitley, Starkweather and Fuquay (1989).

A row is read as a closed tour. Edges that both parents have go first, as in Starkweather et al. (1991).
"""

import attrs
import numpy as np

import floorshift
from floorshift import Run
from floorshift_plugins.spaces.permutations.rows import Labels, RowCrossover


@attrs.frozen
class Edge(RowCrossover):
    """Build a tour of the parents' edges, always going on to the neighbour with the fewest left."""

    def recombine(self, parents: Labels, mates: Labels, run: Run) -> Labels:
        width = parents.shape[-1]
        pairs = zip(parents.reshape(-1, width).tolist(), mates.reshape(-1, width).tolist(), strict=True)
        return np.reshape([_tour(parent, mate, run) for parent, mate in pairs], parents.shape)


def _tour(parent: list[int], mate: list[int], run: Run) -> list[int]:
    # The genes yet to be visited, shuffled to settle ties and dead ends, and how often each has each edge.
    edges: dict[int, dict[int, int]] = {gene: {} for gene in run.rng.permutation(parent).tolist()}
    tie_break = {gene: place for place, gene in enumerate(edges)}
    for row in (parent, mate):
        for one, other in zip(row, row[1:] + row[:1], strict=True):
            if one != other:
                edges[one][other] = edges[other][one] = edges[one].get(other, 0) + 1
    tour = [parent[0]]
    while len(edges) > 1:
        neighbours = edges.pop(tour[-1])
        for gene in neighbours:
            del edges[gene][tour[-1]]
        choices = [(-times, len(edges[gene]), tie_break[gene], gene) for gene, times in neighbours.items()]
        tour.append(min(choices)[-1] if choices else next(iter(edges)))
    return tour


@floorshift.hookimpl
def floorshift_crossover() -> floorshift.Offer:
    return {"edge": Edge}
