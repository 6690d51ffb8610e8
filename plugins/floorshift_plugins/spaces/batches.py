"""Operators take a generation's genomes in one stack, since NumPy is as slow on one row as on fifty."""

import abc

import numpy as np
from numpy.typing import NDArray

from floorshift import Genome, Run


class Crossover(abc.ABC):
    """Each pair of parents has two children. A parent with no mate passes through."""

    arity = 2

    def __call__(self, parents: list[Genome], run: Run) -> list[Genome]:
        paired = len(parents) // 2 * 2
        if not paired:
            return parents
        stack = np.array(parents[:paired])
        return [*self.cross(stack, stack[np.arange(paired) ^ 1], run), *parents[paired:]]

    @abc.abstractmethod
    def cross(self, parents: Genome, mates: Genome, run: Run) -> Genome:
        """A child for each parent. Each pair comes twice in a row, once each way round."""


class Mutation(abc.ABC):
    """A mutation that can take all of a generation's children at once."""

    def __call__(self, genome: Genome, run: Run) -> Genome:
        return np.asarray(self.brood(genome[None], run)[0])

    @abc.abstractmethod
    def brood(self, genomes: Genome, run: Run) -> Genome:
        """Stacked genomes, each mutated."""


def two_of(places: int, count: int, run: Run) -> tuple[NDArray[np.intp], NDArray[np.intp]]:
    """So many times, two different numbers below `places`, if there are two: the lower and the higher."""
    variates = run.rng.random((2, count))
    one = (variates[0] * places).astype(np.intp)
    other = (one + 1 + (variates[1] * (places - 1)).astype(np.intp)) % places
    return np.minimum(one, other), np.maximum(one, other)


def some_genes(genomes: Genome, genes: float, run: Run) -> NDArray[np.intp]:
    """Places in the flattened stack. Each genome has `genes` of them on average, and at least one."""
    count = len(genomes)
    size = genomes[0].size
    chosen = run.rng.random((count, size)) < (genes - 1) / max(size - 1, 1)
    chosen[np.arange(count), (run.rng.random(count) * size).astype(np.intp)] = True
    return np.flatnonzero(chosen)
