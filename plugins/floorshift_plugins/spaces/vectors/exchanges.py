"""Crossovers in which two parents exchange genes, each in its own place.

One cut is Holland's (1975), two are De Jong's (1975), and uniform crossover is Syswerda's (1989).
"""

import abc

import attrs
import numpy as np
from numpy.typing import NDArray

import floorshift
from floorshift import Encoding, Genome, Run, parameter
from floorshift_plugins.spaces.batches import Crossover, two_of
from floorshift_plugins.spaces.suiting import unless_vectors


class _Exchange(Crossover):
    def refusal(self, encoding: Encoding) -> str | None:
        return unless_vectors(encoding)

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


@floorshift.hookimpl
def floorshift_crossover() -> floorshift.Offer:
    return {"one-point": OnePoint, "two-point": TwoPoint, "uniform": Uniform}
