"""Operators for genomes whose rows are permutations: orders, tours, and plans with a layout in each row.

The crossovers are OX (Davis, 1985) and, unwrapped, LOX (Falkenauer and Bouffouix, 1991), which keep the order
of genes; PMX (Goldberg and Lingle, 1985) and CX (Oliver, Smith and Holland, 1987), which keep their places;
and edge recombination (Whitley, Starkweather and Fuquay, 1989), which reads a row as a closed tour. On a tour
`inversion` is the 2-opt move of Croes (1958). `insertion` (Syswerda, 1991) is the usual one for jobs.
"""

import abc
import itertools

import attrs
import numpy as np
from numpy.typing import NDArray

from floorshift import Encoding, Genome, Run, parameter
from floorshift_plugins.spaces.batches import Crossover, Mutation, two_of
from floorshift_plugins.spaces.suiting import unless_permutations

Labels = NDArray[np.intp]
"""Parents × rows × places. Genes are numbered afresh so that no two rows share a number: a gene's label is
its rank in its row, plus the row's start in the flattened stack. One flat table then serves all rows."""


class RowCrossover(Crossover):
    """Crosses each row, such as a period's layout, with the same row of the mate."""

    refusal = staticmethod(unless_permutations)

    def cross(self, parents: Genome, mates: Genome, run: Run) -> Genome:
        rows = parents.reshape(len(parents), -1, parents.shape[-1])
        genes = np.sort(rows[0])
        ranks = rows
        if rows.dtype.kind != "i" or (genes != np.arange(genes.shape[1])).any():
            ranks = rows.argsort(kind="stable").argsort()  # Such as towns from 1, or jobs that repeat.
        starts = places(rows)[..., :1]
        children = self.recombine(ranks + starts, ranks[np.arange(len(rows)) ^ 1] + starts, run)
        return np.tile(genes.ravel(), len(rows))[children].reshape(parents.shape)

    @abc.abstractmethod
    def recombine(self, parents: Labels, mates: Labels, run: Run) -> Labels:
        """A child for each parent."""


class StretchMutation(Mutation):
    """Rearranges a random stretch, of two genes or more, in one random row."""

    refusal = staticmethod(unless_permutations)

    def brood(self, genomes: Genome, run: Run) -> Genome:
        children = genomes.copy()
        genes = children.reshape(-1)
        width = genomes.shape[-1]
        size = genes.size // len(genomes)
        chances = run.rng.random((len(genomes), 3)).tolist()
        for start, (row, first, second) in zip(itertools.count(0, size), chances):
            start += int(row * (size // width)) * width
            one = int(first * width)
            other = (one + 1 + int(second * (width - 1))) % width
            self.rearrange(genes[start + min(one, other) : start + max(one, other) + 1], one < other)
        return children

    @abc.abstractmethod
    def rearrange(self, stretch: Genome, forwards: bool) -> None:
        """Change a stretch in place. `forwards` is the toss of a coin."""


def places(rows: Labels) -> Labels:
    """Each place's index in the flattened stack."""
    return np.arange(rows.size).reshape(rows.shape)


def stretches(rows: Labels, run: Run) -> tuple[Labels, Labels]:
    """Where a random stretch starts and stops, for each parent.

    It is the same in all of a pair's rows, so that a department can stay put in the child as in its parents.
    """
    starts, stops = two_of(rows.shape[-1] + 1, len(rows) // 2, run)
    return starts.repeat(2)[:, None, None], stops.repeat(2)[:, None, None]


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


@attrs.frozen
class Edge(RowCrossover):
    """Build a tour of the parents' edges, always going on to the neighbour with the fewest left."""

    def recombine(self, parents: Labels, mates: Labels, run: Run) -> Labels:
        width = parents.shape[-1]
        pairs = zip(parents.reshape(-1, width).tolist(), mates.reshape(-1, width).tolist(), strict=True)
        return np.reshape([_tour(parent, mate, run) for parent, mate in pairs], parents.shape)


def _tour(parent: list[int], mate: list[int], run: Run) -> list[int]:
    """Edges that both parents have go first, as in Starkweather et al. (1991)."""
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


@attrs.frozen
class Inversion(StretchMutation):
    """Reverse a stretch of one random row."""

    def rearrange(self, stretch: Genome, forwards: bool) -> None:
        stretch[:] = stretch[::-1]


@attrs.frozen
class Insertion(StretchMutation):
    """Take a gene out of one random row, and put it back elsewhere."""

    def rearrange(self, stretch: Genome, forwards: bool) -> None:
        genes = stretch if forwards else stretch[::-1]
        moved = genes[0]
        genes[:-1] = genes[1:]
        genes[-1] = moved


@attrs.frozen
class Swap:
    """Swap two places in one random row. It suits any genome whose rows are permutations."""

    swaps: int = parameter(1, "How many swaps to make.", least=1, tune=(1, 8))

    def refusal(self, encoding: Encoding) -> str | None:
        return unless_permutations(encoding, lambda pair, run: [self(genome, run) for genome in pair])

    def __call__(self, genome: Genome, run: Run) -> Genome:
        child = genome.copy()
        rows = child.reshape(-1, genome.shape[-1])
        width = rows.shape[1]
        for row, first, second in run.rng.random((self.swaps if width > 1 else 0, 3)).tolist():
            genes = rows[int(row * len(rows))]
            a = int(first * width)
            b = (a + 1 + int(second * (width - 1))) % width
            genes[a], genes[b] = genes[b], genes[a]
        return child
