"""The members that nothing dominates. One dominates another if it is no worse in any objective."""

import bisect
from collections.abc import Iterable, Iterator
from operator import attrgetter

import numpy as np
from numpy.typing import NDArray

from floorshift.engine.member import Member, Population

_BLOCK = 128


class Front:
    """The best of all the members ever added. Sifting is put off, since many at once is much quicker."""

    def __init__(self, members: Population = ()) -> None:
        self._members = members
        self._waiting: list[Member] = []

    def add(self, members: Iterable[Member]) -> None:
        """Offer these."""
        self._waiting += members
        if len(self._waiting) > max(len(self._members), 200):
            self.sift()

    def sift(self) -> Population:
        """The front, in order of objectives. It is the very same tuple for as long as nothing joins it."""
        if self._waiting:
            sifted, self._waiting = undominated([*self._members, *self._waiting]), []
            if sifted != self._members:
                self._members = sifted
        return self._members


def undominated(members: Iterable[Member]) -> Population:
    """Those that no other dominates, in order of objectives. Of equals, the first is kept."""
    # In this order only an earlier member can dominate, and the first objective needs no further look.
    ordered = sorted(members, key=attrgetter("objectives"))
    if not ordered or len(ordered[0].objectives) == 1:
        return tuple(ordered[:1])
    return tuple((_by_staircase if len(ordered[0].objectives) <= 3 else _by_blocks)(ordered))


def _by_staircase(ordered: list[Member]) -> Iterator[Member]:
    """Kung, Luccio and Preparata (1975): the best so far in the last two objectives form a staircase."""
    seconds: list[float] = []
    savings: list[float] = []  # The last objective, negated, so that both lists rise.
    for member in ordered:
        second, saving = member.objectives[1], -member.objectives[-1]
        step = bisect.bisect(seconds, second)
        if not step or savings[step - 1] < saving:
            end = bisect.bisect(savings, saving, step)
            seconds[step:end], savings[step:end] = [second], [saving]
            yield member


def _by_blocks(ordered: list[Member]) -> Iterator[Member]:
    rest, kept = np.array([member.objectives[1:] for member in ordered]).T, np.empty(0, np.intp)
    for start in range(0, len(ordered), _BLOCK):
        block = np.arange(start, min(start + _BLOCK, len(ordered)))
        block = block[~_no_worse(rest[:, kept], rest[:, block]).any(axis=1)]
        beaten = np.tril(_no_worse(rest[:, block], rest[:, block]), -1).any(axis=1)
        kept = np.append(kept, block[~beaten])
    return (ordered[index] for index in kept.tolist())


def _no_worse(rivals: NDArray[np.float64], points: NDArray[np.float64]) -> NDArray[np.bool_]:
    """Points × rivals, from objectives × each: whether the rival is no worse in every objective."""
    found = np.ones((points.shape[1], rivals.shape[1]), bool)
    for theirs, ours in zip(rivals, points, strict=True):
        found &= theirs <= ours[:, None]
    return found
