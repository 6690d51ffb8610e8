"""CMA-ES with negative weights, after Hansen (2016), and the restarts of Auger and Hansen (2005).

It samples from a normal distribution, and moves its mean and bends its covariance towards the better samples.
So it learns valleys that run along no axis. It works in shares of each gene's range, folded back at the
bounds. pycma takes about three times as long, and its state cannot go into a checkpoint.
"""

import functools
import math

import attrs
import numpy as np

from floorshift import Genome, Run, parameter
from floorshift_plugins.spaces.numeric import Bounds, Floats, Numeric

_BEND = 0.05
"""Within this share of a bound the fold is rounded, so that an optimum on the bound is a smooth one."""
_FINEST_STEP = 1e-15
_WIDEST_STEP = 1e3
_WORST_CONDITION = 1e14
_FLAT = 1e-13
"""Costs that differ by less than this share, show nothing more. Near 0 it is a share of the gain, up to 1."""
_MOST_CHILDREN = 5000
"""Beyond this, restarts have no more."""
_CHECK_EVERY = 5


@functools.lru_cache
class _Rates:
    """The constants of Hansen's tutorial, table 1."""

    def __init__(self, genes: int, samples: int) -> None:
        weights = math.log((samples + 1) / 2) - np.log(np.arange(1, samples + 1))
        good, bad = weights[weights > 0], weights[weights <= 0]
        self.parents = parents = float(good.sum() ** 2 / (good @ good))
        """The effective number of them."""
        self.rank_one = one = 2 / ((genes + 1.3) ** 2 + parents)
        many = 2 * (parents - 1.75 + 1 / parents) / ((genes + 2) ** 2 + parents)
        self.rank_many = many = min(1 - one, many)
        by_parents = 1 + 2 * bad.sum() ** 2 / (bad @ bad) / (parents + 2)
        bad_total = min(1 + one / many, by_parents, (1 - one - many) / (genes * many))
        self.weights = np.concatenate([good / good.sum(), -bad_total * bad / bad.sum()])
        self.step = (parents + 2) / (genes + parents + 3)
        self.damping = 1 + self.step + 2 * max(0, math.sqrt((parents - 1) / (genes + 1)) - 1)
        self.path = (4 + parents / genes) / (genes + 4 + 2 * parents / genes)
        self.length = math.sqrt(genes) * (1 - 1 / (4 * genes) + 1 / (21 * genes**2))
        """What a standard normal vector's is expected to be."""

    def extended(self, path: Floats, shift: Floats, rate: float) -> Floats:
        """A fading sum of the mean's shifts, which stays standard normal if selection is blind."""
        return (1 - rate) * path + math.sqrt(rate * (2 - rate) * self.parents) * shift


@attrs.define
class Cma(Numeric):
    """Sample a normal distribution that learns from its samples. Once it stalls, begin again with more."""

    children: int | None = parameter(
        None, "How many at first. By default 4 + 3 ln(genes).", least=4, tune=(6, 100)
    )
    spread: float = parameter(
        0.25, "The first standard deviation, as a share of each range.", least=1e-12, most=1, tune=(0.05, 0.5)
    )
    growth: float = parameter(2.0, "The factor on the children at each restart.", least=1, tune=(1, 4))
    _samples: int = attrs.field(default=0, init=False)
    _step: float = attrs.field(default=0.0, init=False)
    """The scale of the distribution, or 0 if a restart is due."""
    _mean: Floats = attrs.field(default=None, init=False)
    _covariance: Floats = attrs.field(default=None, init=False)
    _root: Floats = attrs.field(default=None, init=False)
    """The covariance's square root, as it lately was."""
    _step_path: Floats = attrs.field(default=None, init=False)
    _path: Floats = attrs.field(default=None, init=False)
    _bests: list[float] = attrs.field(factory=list, init=False)
    """The least cost of each generation since the last start."""

    def __call__(self, parents: list[Genome], run: Run) -> list[Genome]:
        bounds = Bounds.of(run.encoding, parents[0])
        if not self._step:
            self._start(bounds.shares(run.encoding.random(run.rng) if self._samples else parents[0]))
        normals = run.rng.standard_normal((self._samples, len(self._mean)))
        steps = normals @ self._root
        children = run.score(bounds.at(_folded(self._mean + self._step * steps)), sort=False)
        order = np.array([child.cost for child in children]).argsort(kind="stable")
        self._learn(normals[order], steps[order])
        self._bests.append(children[order[0]].cost)
        if self._has_stalled():
            self._step = 0.0
        return [child.genome for child in children]

    def _start(self, mean: Floats) -> None:
        first = self.children or 4 + int(3 * math.log(len(mean)))
        self._samples = max(min(round(self._samples * self.growth), _MOST_CHILDREN), first)
        self._step = self.spread
        self._mean = mean
        self._covariance = self._root = np.eye(len(mean))
        self._step_path = self._path = np.zeros(len(mean))
        self._bests = []

    def _learn(self, normals: Floats, steps: Floats) -> None:
        """Take in a generation's samples, the best first: as drawn, and as the covariance bent them."""
        samples, genes = steps.shape
        rates = _Rates(genes, samples)
        good = samples // 2
        shift = rates.weights[:good] @ steps[:good]
        self._mean = self._mean + self._step * shift
        self._step_path = rates.extended(self._step_path, rates.weights[:good] @ normals[:good], rates.step)
        length = math.sqrt(self._step_path @ self._step_path) / rates.length
        self._step *= math.exp(min(rates.step / rates.damping * (length - 1), 1))
        # While the step grows fast, the path would stretch the covariance for the same reason.
        grown = math.sqrt(1 - (1 - rates.step) ** (2 * len(self._bests) + 2))
        is_steady = length < (1.4 + 2 / (genes + 1)) * grown
        self._path = rates.extended(self._path, is_steady * shift, rates.path)
        weights = rates.weights.copy()
        weights[good:] *= genes / (normals[good:] ** 2).sum(axis=1)
        self._covariance = (
            (1 - rates.rank_one - rates.rank_many * rates.weights.sum()) * self._covariance
            + rates.rank_one * self._path[:, None] * self._path
            + rates.rank_many * (steps.T * weights) @ steps
        )
        if len(self._bests) % math.ceil(1 / (2 * genes * (rates.rank_one + rates.rank_many))) == 0:
            self._take_root()

    def _take_root(self) -> None:
        variances, axes = np.linalg.eigh(self._covariance)
        widest = self._step * math.sqrt(abs(variances[-1]))
        if variances[0] * _WORST_CONDITION > variances[-1] and _FINEST_STEP < widest < _WIDEST_STEP:
            self._root = (axes * np.sqrt(variances)) @ axes.T
        else:
            self._step = 0.0

    def _has_stalled(self) -> bool:
        """Whether the costs are flat, or a long stretch has done no better than the one before."""
        bests = self._bests
        window = 10 + 30 * len(self._mean) // self._samples
        if len(bests) < window or len(bests) % _CHECK_EVERY:
            return False
        unseen = _FLAT * min(abs(bests[0] - bests[-1]), 1) if math.isfinite(bests[0]) else 0
        if math.isclose(min(bests[-window:]), max(bests[-window:]), rel_tol=_FLAT, abs_tol=unseen):
            return True
        long = 2 * window + 50
        return len(bests) > 2 * long and min(bests[-long:]) >= min(bests[-2 * long : -long])


def _folded(shares: Floats) -> Floats:
    """Any numbers, mirrored into the range from 0 to 1."""
    if shares.min() >= _BEND and shares.max() <= 1 - _BEND:
        return shares
    width = 1 + 2 * _BEND
    mirrored = width - abs((shares + _BEND) % (2 * width) - width)
    low, high = np.maximum(2 * _BEND - mirrored, 0), np.maximum(mirrored - 1, 0)
    return np.asarray(mirrored - _BEND + (low**2 - high**2) / (4 * _BEND))
