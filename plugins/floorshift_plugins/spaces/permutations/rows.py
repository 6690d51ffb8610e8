"""What the operators for permutations share: a genome with several rows is worked on row by row."""

import abc
import itertools

import numpy as np
from numpy.typing import NDArray

from floorshift import Encoding, Genome, Run
from floorshift_plugins.spaces.batches import Crossover, Mutation, two_of
from floorshift_plugins.spaces.suiting import unless_permutations

Labels = NDArray[np.intp]
"""Parents × rows × places. Genes are numbered afresh so that no two rows share a number: a gene's label is
its rank in its row, plus the row's start in the flattened stack. One flat table then serves all rows."""


class RowCrossover(Crossover):
    """Crosses each row, such as a period's layout, with the same row of the mate."""

    def refusal(self, encoding: Encoding) -> str | None:
        return unless_permutations(encoding)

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

    def refusal(self, encoding: Encoding) -> str | None:
        return unless_permutations(encoding)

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
