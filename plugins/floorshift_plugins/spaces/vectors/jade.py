"""Differential evolution that adapts its own weight and share: the JADE of Zhang and Sanderson (2009)."""

import math

import attrs
import numpy as np

import floorshift
from floorshift import Genome, Run, parameter
from floorshift_plugins.spaces.batches import two_of
from floorshift_plugins.spaces.vectors.bounds import Bounds, Numeric

_SPREAD = 0.1
"""Of each child's weight and share about their means."""
_LEAST_WEIGHT = 0.1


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


@floorshift.hookimpl
def floorshift_crossover() -> floorshift.Offer:
    return {"jade": Jade}
