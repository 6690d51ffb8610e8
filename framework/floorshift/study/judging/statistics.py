"""Rank tests for algorithms measured on the same blocks, after Demšar (2006). A block is a row.

SciPy is slow to import, and a worker needs none of it, so each function imports it.
"""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from floorshift.layout import Floats

LEVEL = 0.05
_MOST_COUNTED = 200
"""With more differences than this, Wilcoxon's p is from the normal approximation."""


class Interval(NamedTuple):
    """A mean and its 95% confidence interval. The ends are NaN if there is only one value."""

    mean: float
    low: float
    high: float


class Omnibus(NamedTuple):
    """Friedman's test of whether any column differs, and Kendall's W: from 0 to 1, how far blocks agree."""

    p: float
    agreement: float


def interval(values: Floats) -> Interval:
    """Student's interval for the mean of independent values."""
    from scipy import stats

    mean = float(values.mean())
    if len(values) < 2:
        return Interval(mean, math.nan, math.nan)
    error = values.std(ddof=1) / math.sqrt(len(values))
    margin = float(stats.t.ppf(1 - LEVEL / 2, len(values) - 1) * error)
    return Interval(mean, mean - margin, mean + margin)


def mean_ranks(blocks: Floats) -> Floats:
    """Each column's mean rank, where 1 is the least in its block and ties share."""
    from scipy import stats

    return np.asarray(stats.rankdata(blocks, axis=1).mean(axis=0))


def friedman(blocks: Floats) -> Omnibus | None:
    """None for fewer than three columns, which SciPy refuses, and for which Wilcoxon's test is enough."""
    from scipy import stats

    count, columns = blocks.shape
    if columns < 3:
        return None
    if (blocks == blocks[:, :1]).all():  # SciPy's correction for ties would divide by zero.
        return Omnibus(1.0, 0.0)
    statistic, p = stats.friedmanchisquare(*blocks.T)
    return Omnibus(float(p), float(statistic / (count * (columns - 1))))


def wilcoxon(differences: Floats) -> tuple[float, float]:
    """The two-sided p of the signed-rank test, and the rank-biserial correlation: 1 if all are positive."""
    from scipy import stats

    nonzero = differences[differences != 0]
    if not len(nonzero):
        return 1.0, 0.0
    ranks = stats.rankdata(abs(nonzero))
    p = _counted_p(ranks, nonzero > 0) if len(ranks) <= _MOST_COUNTED else stats.wilcoxon(nonzero).pvalue
    return float(p), float(ranks @ np.sign(nonzero) / ranks.sum())


def _counted_p(ranks: Floats, positive: NDArray[np.bool_]) -> float:
    """The share of all ways to sign these ranks that are at least as lopsided.

    Where ranks tie, SciPy's p depends on its version, and in none is it exact past 13 differences.
    """
    doubled = np.rint(2 * ranks).astype(int)  # A shared rank may end in a half.
    lesser = min(doubled[positive].sum(), doubled[~positive].sum())
    ways = np.zeros(lesser + 1)
    ways[0] = 1
    for rank in doubled:
        ways[rank:] = ways[rank:] + ways[:-rank]
    return min(1.0, float(ways.sum() / 2 ** (len(ranks) - 1)))


def holm(p_values: Sequence[float]) -> list[float]:
    """The p-values adjusted so that the chance of any false finding among them is at most the level."""
    order = np.argsort(p_values)
    adjusted = np.empty(len(order))
    adjusted[order] = np.maximum.accumulate(np.sort(p_values) * np.arange(len(order), 0, -1))
    return [min(p, 1.0) for p in adjusted.tolist()]


def blocks_needed(tests: int) -> int:
    """With fewer blocks even a clean sweep, whose p is 2 / 2**blocks, cannot pass among so many tests."""
    return math.ceil(math.log2(2 * max(tests, 1) / LEVEL))
