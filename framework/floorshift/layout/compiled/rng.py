"""Random numbers inside kernels. A run's generator seeds each stream, so one seed gives one result."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from floorshift.layout.compiled.compiling import inlined, unsigned

Stream = NDArray[np.uint64]

_VARIATE_COUNT = 4096
_QUANTILES = -np.log((np.arange(_VARIATE_COUNT) + 0.5) / _VARIATE_COUNT)
VARIATES = np.tile(np.random.Generator(np.random.PCG64(0)).permutation(_QUANTILES), 2)
"""Exponential variates: a rise in cost below temperature × variate passes the Metropolis test. They are
listed twice, so that a kernel can read on from any place in the first half."""
_MULTIPLIER = np.uint64(0xD1342543DE82EF95)
"""That of a 64-bit congruential generator."""


def new_stream(rng: np.random.Generator) -> Stream:
    """A stream for one kernel to draw from."""
    return rng.integers(2**64, size=1, dtype=np.uint64)


@inlined
def draw(stream: Stream) -> Any:
    """The next 64 random bits (SplitMix64, by Steele, Lea and Flood)."""
    stream[0] += np.uint64(0x9E3779B97F4A7C15)
    bits = stream[0]
    bits = (bits ^ (bits >> np.uint64(30))) * np.uint64(0xBF58476D1CE4E5B9)
    bits = (bits ^ (bits >> np.uint64(27))) * np.uint64(0x94D049BB133111EB)
    return bits ^ (bits >> np.uint64(31))


@inlined
def stirred(bits: Any) -> Any:
    """Further bits from a draw, for one multiplication. Only the last quarter is fit to `pick` from."""
    return bits * _MULTIPLIER


@inlined
def pick(bits: Any, quarter: int, count: int) -> Any:
    """A number below `count`, from one of the four 16-bit quarters of a draw."""
    share = (bits >> np.uint64(16 * quarter)) & np.uint64(0xFFFF)
    return unsigned((share * np.uint64(count)) >> np.uint64(16))
