"""Operators for genomes in which each gene can change alone: bits, choices, integers and real numbers.

One cut and bit flips are Holland's (1975), two cuts are De Jong's (1975), and uniform crossover is Syswerda's
(1989). `reset` is the uniform mutation of Michalewicz (1992). At least one gene is always mutated.
"""

import abc

import attrs
import numpy as np
from numpy.typing import NDArray

from floorshift import Genome, Run, parameter
from floorshift.spaces import Space
from floorshift_plugins.spaces.batches import Crossover, Mutation, some_genes, two_of
from floorshift_plugins.spaces.suiting import unless_bits, unless_vectors


class _Exchange(Crossover):
    refusal = staticmethod(unless_vectors)

    def cross(self, parents: Genome, mates: Genome, run: Run) -> Genome:
        exchanged = self.exchanged(len(parents) // 2, parents[0].size, run)
        return np.where(exchanged.repeat(2, axis=0).reshape(parents.shape), mates, parents)

    @abc.abstractmethod
    def exchanged(self, pairs: int, size: int, run: Run) -> NDArray[np.bool_]:
        """Pairs × genes: which are exchanged."""


@attrs.frozen
class OnePoint(_Exchange):
    """Exchange the genes after a random cut. For permutations, `single-point` adds a repair."""

    def exchanged(self, pairs: int, size: int, run: Run) -> NDArray[np.bool_]:
        return np.arange(size) >= run.rng.integers(1, max(size, 2), (pairs, 1))


@attrs.frozen
class TwoPoint(_Exchange):
    """Exchange the genes between two random cuts."""

    def exchanged(self, pairs: int, size: int, run: Run) -> NDArray[np.bool_]:
        starts, stops = two_of(size, pairs, run)
        return (starts[:, None] <= np.arange(size)) & (np.arange(size) < stops[:, None])


@attrs.frozen
class Uniform(_Exchange):
    """Exchange each gene or not, by chance."""

    share: float = parameter(0.5, "The chance for each gene.", least=0, most=1, tune=(0.1, 0.5))

    def exchanged(self, pairs: int, size: int, run: Run) -> NDArray[np.bool_]:
        return run.rng.random((pairs, size)) < self.share


@attrs.frozen
class BitFlip(Mutation):
    """Flip a few random bits."""

    genes: float = parameter(1.5, "How many, on average.", least=1, tune=(1, 5))
    refusal = staticmethod(unless_bits)

    def brood(self, genomes: Genome, run: Run) -> Genome:
        children = genomes.copy()
        chosen = some_genes(genomes, self.genes, run)
        children.put(chosen, genomes.take(chosen) == 0)
        return children


@attrs.frozen
class Reset(Mutation):
    """Draw a few random genes afresh."""

    genes: float = parameter(1.0, "How many, on average.", least=1, tune=(1, 5))
    refusal = staticmethod(unless_vectors)

    def brood(self, genomes: Genome, run: Run) -> Genome:
        children = genomes.copy()
        chosen = some_genes(genomes, self.genes, run)
        space = run.encoding
        if not isinstance(space, Space):
            children.put(chosen, np.take([space.random(run.rng) for _ in genomes], chosen))
            return children
        genes = chosen % space.size
        low, high = space.low[genes], space.high[genes]
        drawn = low + run.rng.random(len(chosen)) * (high - low)
        # A whole gene gets any value but the one that it has.
        drawn = np.where(space.whole[genes], np.floor(drawn) + (drawn >= genomes.take(chosen)), drawn)
        children.put(chosen, np.minimum(drawn, high))
        return children
