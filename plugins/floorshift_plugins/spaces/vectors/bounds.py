"""The bounds of genes that are numbers on a scale: those of a space, or of random keys."""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from floorshift import Encoding, Genome, Run
from floorshift.spaces import Integer, Mixed, Real, Space
from floorshift_plugins.spaces.suiting import genomes_of, passes

Floats = NDArray[np.float64]

_LAST_KEY = 1 - 2.0**-24
"""A key is below 1, even in 32 bits."""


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
    if not (
        (is_keys or hasattr(run.encoding, "high"))
        and np.allclose(bounds.nearest(np.reshape(pair, (2, -1))), pair)
    ):
        raise ValueError("These are not within the bounds.")
    return list(bounds.at(run.rng.integers(2, size=(4, pair[0].size)).astype(float)))
