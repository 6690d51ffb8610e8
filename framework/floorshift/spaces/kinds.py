"""The spaces whose genes are all of one kind.

Each takes a `cost`: a function of a genome, which is a read-only NumPy row, that gives a number, or a tuple
of them for several objectives. Less is better. Their keywords are the `SpaceOptions`.
"""

import reprlib
from typing import Any, ClassVar, Unpack

import numpy as np
from numpy.typing import ArrayLike, NDArray

from floorshift.engine.encoding import Genome
from floorshift.layout import InputError
from floorshift.spaces.space import Cost, Space, SpaceOptions

_LARGEST_INTEGER = 2**53
"""Operators work in floats, which hold every integer up to here."""
_LARGEST_REAL = 1e300


class Permutation(Space):
    """The numbers from 0 to `size` − 1, in any order."""

    def __init__(self, size: int, cost: Cost, **options: Unpack[SpaceOptions]) -> None:
        super().__init__(np.tile([[0], [_size("Permutation", size) - 1]], size), cost, options)
        self._sorted = np.arange(size, dtype=np.int64)

    def random(self, rng: np.random.Generator) -> Genome:
        """A genome, each as likely as any other."""
        return rng.permutation(self._sorted)

    def _legal(self, genomes: Genome) -> bool:
        return not np.count_nonzero(np.sort(genomes) != self._sorted)

    def _flaw(self, genome: Genome) -> str:
        if not super()._legal(genome):
            return super()._flaw(genome)
        counts = np.bincount(genome.astype(np.int64), minlength=self.size)
        return f"a permutation that repeats {counts.argmax()} and lacks {counts.argmin()}"


class Binary(Space):
    """`size` bits, as the integers 0 and 1."""

    _kinds = "biu"

    def __init__(self, size: int, cost: Cost, **options: Unpack[SpaceOptions]) -> None:
        super().__init__(np.tile([[0], [1]], _size("Binary", size)), cost, options)

    def random(self, rng: np.random.Generator) -> Genome:
        """A genome, each as likely as any other."""
        return rng.integers(2, size=self.size, dtype=np.int64)


class _Between(Space):
    _type: ClassVar[type]

    def __init__(
        self,
        low: ArrayLike,
        high: ArrayLike,
        cost: Cost,
        *,
        size: int | None = None,
        **options: Unpack[SpaceOptions],
    ) -> None:
        super().__init__(_bounds(type(self).__name__, low, high, size, self._type), cost, options)


class Integer(_Between):
    """Integers from `low` to `high`, both included. A bound is a list, or one number for all `size` genes."""

    _type = np.int64


class Real(_Between):
    """Real numbers from `low` to `high`. A bound is a list, or one number for all `size` genes."""

    _type = np.float64
    _kinds = "fiu"

    def random(self, rng: np.random.Generator) -> Genome:
        """A genome, each as likely as any other."""
        genome: Genome = self.low + (self.high - self.low) * rng.random(self.size)
        return genome.clip(max=self.high)


def _size(space: str, size: object) -> int:
    if isinstance(size, bool) or not isinstance(size, int | np.integer) or size < 1:
        raise InputError(f"{space}: size is {reprlib.repr(size)}. Give the number of genes, 1 or more.")
    return int(size)


def _bounds(space: str, low: ArrayLike, high: ArrayLike, size: int | None, kind: type) -> Genome:
    """The least and the most for each gene."""
    given = {"low": _bound(space, "low", low, kind), "high": _bound(space, "high", high, kind)}
    lengths = {f"{name} has {len(bound)}": len(bound) for name, bound in given.items() if bound.ndim}
    if size is not None:
        lengths[f"size is {size}"] = _size(space, size)
    if not lengths:
        raise InputError(
            f"{space}: low and high are single numbers, which leaves the number of genes open. "
            f"Add size=N, or give lists, such as [{given['low']}] * N."
        )
    if len(set(lengths.values())) > 1:
        raise InputError(f"{space}: {' and '.join(lengths)}. Give a low and a high for each gene.")
    both: NDArray[Any] = np.array([np.resize(bound, max(lengths.values())) for bound in given.values()], kind)
    least, most = both
    for at in np.flatnonzero(least > most):
        words = f"at index {at}, low is {least[at]} and high is {most[at]}"
        raise InputError(f"{space}: {words}. Give low ≤ high.")
    return both


def _bound(space: str, name: str, given: ArrayLike, kind: type) -> NDArray[Any]:
    try:
        bound = np.asarray(given)
    except ValueError:  # Rows of different lengths.
        bound = np.asarray(None)
    if bound.dtype.kind not in "biuf" or bound.ndim > 1 or not bound.size:
        raise InputError(f"{space}: {name} is {reprlib.repr(given)}. Give a number, or one for each gene.")
    largest = _LARGEST_REAL if kind is np.float64 else _LARGEST_INTEGER
    for at, value in enumerate(bound.ravel().tolist()):
        where = f"{space}: {name}{f'[{at}]' * bound.ndim} is {value}"
        if not abs(value) <= largest:
            raise InputError(f"{where}. Give a finite number, no further than {largest:.0e} from 0.")
        if kind is np.int64 and value % 1:
            raise InputError(f"{where}. Give a whole number, or use Real.")
    return bound
