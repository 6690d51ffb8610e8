"""Why an operator does not suit an encoding's genomes, or None if it does.

The spaces and the layout string are known. Any other encoding is judged by a few of its random genomes, which
are drawn apart from the run's own random numbers.
"""

from collections.abc import Callable, Iterable

import numpy as np

from floorshift import Encoding, Genome, Run
from floorshift.layout import LayoutString
from floorshift.spaces import Binary, Integer, Mixed, Permutation, Real, Space

Trial = Callable[[list[Genome], Run], Iterable[Genome]]
"""Makes children of two genomes."""

_PAIRS = 3
_FOR_VECTORS = 'Try crossover "uniform" or "two-point", and mutation "bit-flip", "polynomial" or "reset".'
_FOR_PERMUTATIONS = 'Try crossover "order" or "pmx", and mutation "inversion" or "swap".'


def unless_permutations(encoding: Encoding, trial: Trial | None = None) -> str | None:
    """For an operator that rearranges rows. One that gives its own `trial` need only pass that."""
    if isinstance(encoding, Permutation | LayoutString):
        return None
    if not isinstance(encoding, Space) and passes(trial or _shuffled, encoding):
        return None
    return f"it rearranges permutations, and {genomes_of(encoding)} are not such. {_FOR_VECTORS}"


def unless_vectors(encoding: Encoding) -> str | None:
    """For an operator that mixes the genes of different genomes, each in its own place."""
    if isinstance(encoding, Binary | Integer | Real | Mixed):
        return None
    if not unless_permutations(encoding):
        return f"it would repeat genes in {genomes_of(encoding)}, which are permutations. {_FOR_PERMUTATIONS}"
    if passes(_mixed, encoding):
        return None
    return f"it changes each gene alone, which {genomes_of(encoding)} do not allow. Choose another part."


def unless_bits(encoding: Encoding) -> str | None:
    """For an operator that turns 0 into 1, and 1 into 0."""
    if isinstance(encoding, Binary):
        return None
    if refusal := unless_vectors(encoding):
        return refusal
    if not isinstance(encoding, Space) and passes(_flipped, encoding):
        return None
    return f'it flips bits, and {genomes_of(encoding)} have other numbers. Try "polynomial" or "reset".'


def genomes_of(encoding: Encoding) -> str:
    """Words for them."""
    return f"the genomes of {type(encoding).__name__}"


def passes(trial: Trial, encoding: Encoding) -> bool:
    """Whether the children are all legal."""
    run = Run(None, encoding, np.random.default_rng(0))
    for _ in range(_PAIRS):
        try:
            pair = [np.asarray(encoding.random(run.rng)) for _ in range(2)]
            if any(map(encoding.fault, pair)):
                return True
        except Exception:  # The encoding is at fault, if the run ever draws from it, and is blamed then.
            return True
        try:
            if any(map(encoding.fault, trial(pair, run))):
                return False
        except (ValueError, IndexError, TypeError):
            return False
    return True


def _shuffled(pair: list[Genome], run: Run) -> list[Genome]:
    if not np.array_equal(np.sort(pair[0]), np.sort(pair[1])):
        raise ValueError("The two have different genes.")
    return [run.rng.permuted(genome, axis=-1) for genome in pair]


def _mixed(pair: list[Genome], run: Run) -> list[Genome]:
    stack = np.array(pair)
    return list(np.where(run.rng.random(stack.shape) < 0.5, stack, stack[::-1]))


def _flipped(pair: list[Genome], run: Run) -> list[Genome]:
    if not np.isin(pair, (0, 1)).all():
        raise ValueError("These are no bits.")
    return [(genome == 0).astype(genome.dtype) for genome in pair]
