"""Operators for genes that are numbers on a scale: those of a space, or random keys.

`sbx` is after Deb and Agrawal (1995), and `polynomial` after Deb and Goyal (1996). The steps of
`differential` (Storn and Price, 1997) and `jade` (Zhang and Sanderson, 2009) are differences between members,
so they follow a valley that runs along no axis, and shrink as the population closes in.
"""

import math
from typing import Any, NamedTuple

import attrs
import numpy as np
from numpy.typing import NDArray

from floorshift import Encoding, Genome, Run, parameter
from floorshift.spaces import Integer, Mixed, Real, Space
from floorshift_plugins.spaces.batches import Crossover, Mutation, some_genes, two_of
from floorshift_plugins.spaces.suiting import genomes_of, passes

Floats = NDArray[np.float64]

_LAST_KEY = 1 - 2.0**-24
"""A key is below 1, even in 32 bits."""
_SPREAD = 0.1
"""Of each child's weight and share about their means."""
_LEAST_WEIGHT = 0.1


class Bounds(NamedTuple):
    """The least and the most of each gene, and whether it is whole, in one flat row each."""

    low: NDArray[Any]
    high: NDArray[Any]
    whole: NDArray[np.bool_]
    shape: tuple[int, ...]

    @classmethod
    def of(cls, encoding: Any, genome: Genome) -> "Bounds":
        """An encoding that has no `low` and `high` is taken to have random keys, from 0 to 1."""
        if isinstance(encoding, Space):
            return cls(encoding.low, encoding.high, encoding.whole, genome.shape)
        ends = getattr(encoding, "low", 0), getattr(encoding, "high", _LAST_KEY)
        low, high = (np.broadcast_to(end, genome.shape).astype(genome.dtype).ravel() for end in ends)
        return cls(low, high, np.full(genome.size, genome.dtype.kind != "f"), genome.shape)

    def nearest(self, rows: NDArray[Any]) -> Genome:
        """The legal genomes, stacked, that are nearest to these rows of numbers."""
        rounded = np.where(self.whole, np.rint(rows), rows)
        legal = np.minimum(np.maximum(rounded, self.low), self.high)
        return np.asarray(legal, self.low.dtype).reshape(-1, *self.shape)

    def at(self, shares: Floats) -> Genome:
        """The genomes whose genes are at these shares of their ranges. Whole values have equal shares."""
        margin = self.whole / 2
        return self.nearest(self.low - margin + shares * (self.high - self.low + 2 * margin))

    def shares(self, genome: Genome) -> Floats:
        """Where in its range each gene is."""
        spans = self.high - self.low + self.whole
        return np.asarray((genome.ravel() - self.low + self.whole / 2) / np.where(spans, spans, 1), float)


class Numeric:
    """A part for genes that are numbers on a scale."""

    def refusal(self, encoding: Encoding) -> str | None:
        if isinstance(encoding, Real | Integer | Mixed):
            return None
        if not isinstance(encoding, Space) and passes(_corners, encoding):
            return None
        return (
            f"it needs numbers between bounds, which {genomes_of(encoding)} are not. Those of your own "
            "encoding will do if they are keys from 0 to 1, or if it has the arrays `low` and `high`."
        )


def _corners(pair: list[Genome], run: Run) -> list[Genome]:
    bounds = Bounds.of(run.encoding, pair[0])
    is_keys = pair[0].dtype.kind == "f" and not np.isin(pair, (0, 1)).all()
    has_bounds = is_keys or hasattr(run.encoding, "high")
    if not (has_bounds and np.allclose(bounds.nearest(np.reshape(pair, (2, -1))), pair)):
        raise ValueError("These are not within the bounds.")
    return list(bounds.at(run.rng.integers(2, size=(4, pair[0].size)).astype(float)))


@attrs.frozen
class SimulatedBinary(Numeric, Crossover):
    """Spread or draw together the parents' values, most often by little."""

    eta: float = parameter(
        15.0, "The higher, the nearer the children to their parents.", least=0, tune=(1, 30)
    )

    def cross(self, parents: Genome, mates: Genome, run: Run) -> Genome:
        variate, choice = run.rng.random((2, len(parents) // 2, parents[0].size))
        spread = np.where(variate < 0.5, 2 * variate, 0.5 / (1 - variate)) ** (1 / (self.eta + 1))
        # As in NSGA-II, half of the genes stay as they are, and half of the rest go to the other child.
        spread = np.where(choice < 0.75, spread, -spread)
        spread = np.where(choice < 0.5, 1, spread).repeat(2, axis=0)
        own, other = (stack.reshape(len(stack), -1) for stack in (parents, mates))
        return Bounds.of(run.encoding, parents[0]).nearest(own + (1 - spread) / 2 * (other - own))


@attrs.frozen
class Differential(Numeric):
    """Move each parent by a multiple of the difference between two of the parents."""

    weight: float = parameter(0.6, "The multiple.", least=0, most=2, tune=(0.3, 1))
    share: float = parameter(0.9, "The chance that a gene moves.", least=0, most=1, tune=(0.1, 1))

    def __call__(self, parents: list[Genome], run: Run) -> list[Genome]:
        stack = np.reshape(parents, (len(parents), -1))
        one, other = run.rng.permutation(len(stack))[np.array(two_of(len(stack), len(stack), run))]
        steps = self.weight * (stack[one] - stack[other]) * (run.rng.random(stack.shape) < self.share)
        return list(Bounds.of(run.encoding, parents[0]).nearest(stack + steps))


@attrs.define
class Jade(Numeric):
    """Move each parent towards one of the best and by a difference, by steps that have lately survived."""

    best: float = parameter(
        0.2, "The share of the parents, from the first, to move towards.", least=0, most=1, tune=(0.05, 0.5)
    )
    learning: float = parameter(
        0.1, "How far the means move in a generation.", least=0, most=1, tune=(0.05, 0.3)
    )
    _weight: float = attrs.field(default=0.6, init=False)
    _share: float = attrs.field(default=0.8, init=False)
    _tried: dict[bytes, tuple[float, float]] = attrs.field(factory=dict, init=False)
    """The weight and the share of each of the last children."""

    arity = 1

    def __call__(self, parents: list[Genome], run: Run) -> list[Genome]:
        self._learn([self._tried[key] for key in map(np.ndarray.tobytes, parents) if key in self._tried])
        bounds = Bounds.of(run.encoding, parents[0])
        stack = np.array(parents).reshape(len(parents), -1)
        count, size = stack.shape
        weights = np.clip(self._weight + _SPREAD * run.rng.standard_cauchy((count, 1)), _LEAST_WEIGHT, 1)
        shares = np.clip(run.rng.normal(self._share, _SPREAD, (count, 1)), 0, 1)
        leaders = stack[run.rng.integers(math.ceil(self.best * count) or 1, size=count)]
        one, other = run.rng.permutation(count)[np.array(two_of(count, count, run))]
        moved = stack + weights * (leaders - stack + stack[one] - stack[other])
        # One that oversteps a bound goes half-way there, or they would all pile up on it.
        inside = np.clip(moved, bounds.low - bounds.whole, bounds.high + bounds.whole)
        moved = np.where(inside == moved, moved, (stack + inside) / 2)
        taken = run.rng.random(stack.shape) < shares
        taken[np.arange(count), run.rng.integers(size, size=count)] = True
        children = list(bounds.nearest(np.where(taken, moved, stack)))
        settings = zip(weights.ravel().tolist(), shares.ravel().tolist(), strict=True)
        self._tried = dict(zip((child.tobytes() for child in children), settings, strict=True))
        return children

    def _learn(self, survivors: list[tuple[float, float]]) -> None:
        if survivors:
            weights, shares = np.array(survivors).T
            # Small steps survive more often and gain less, which this mean makes up for.
            self._weight += self.learning * float(weights @ weights / weights.sum() - self._weight)
            self._share += self.learning * float(shares.mean() - self._share)


@attrs.frozen
class Polynomial(Numeric, Mutation):
    """Move a few random genes by a share of their range, most often a small one."""

    eta: float = parameter(20.0, "The higher, the smaller the steps.", least=0, tune=(2, 100))
    genes: float = parameter(1.5, "How many, on average.", least=1, tune=(1, 5))
    finest: float = parameter(
        1.0,
        "Scale steps by a random factor, whose least falls from 1 to this over the run.",
        least=1e-15,
        most=1,
    )

    def brood(self, genomes: Genome, run: Run) -> Genome:
        children = genomes.reshape(len(genomes), -1).astype(float)
        chosen = some_genes(genomes, self.genes, run)
        bounds = Bounds.of(run.encoding, genomes[0])
        child, gene = np.divmod(chosen, genomes[0].size)
        values = genomes.take(chosen)
        low = bounds.low[gene]
        high = bounds.high[gene]
        variate, direction = run.rng.random((2, len(chosen)))
        scales = self.finest ** (run.rng.random(len(genomes)) * run.progress)
        steps = (1 - variate ** (1 / (self.eta + 1))) * scales[child] * (high - low)
        steps = np.where(bounds.whole[gene], np.ceil(steps), steps)
        # A gene that is at a bound steps inward, so that no evaluation goes on a mere copy.
        upward = (values == low) | ((direction < 0.5) & (values < high))
        children.put(chosen, values + np.where(upward, steps, -steps))
        return bounds.nearest(children)
