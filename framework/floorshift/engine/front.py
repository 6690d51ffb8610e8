"""The members that nothing dominates. One dominates another if it is no worse in any objective."""

from collections.abc import Iterable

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
        if len(self._waiting) > max(4 * len(self._members), 2_000):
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
    ordered = sorted(members, key=lambda member: member.objectives)
    if not ordered or len(ordered[0].objectives) == 1:
        return tuple(ordered[:1])
    rest = np.array([member.objectives[1:] for member in ordered]).T
    if len(rest) == 1:
        kept = np.flatnonzero(np.append(True, rest[0, 1:] < np.minimum.accumulate(rest[0])[:-1]))
    else:
        kept = np.empty(0, np.intp)
        for start in range(0, len(ordered), _BLOCK):
            block = np.arange(start, min(start + _BLOCK, len(ordered)))
            block = block[~_no_worse(rest[:, kept], rest[:, block]).any(axis=1)]
            beaten = np.tril(_no_worse(rest[:, block], rest[:, block]), -1).any(axis=1)
            kept = np.append(kept, block[~beaten])
    return tuple(ordered[index] for index in kept.tolist())


def _no_worse(rivals: NDArray[np.float64], points: NDArray[np.float64]) -> NDArray[np.bool_]:
    """Points × rivals, from objectives × each: whether the rival is no worse in every objective."""
    found = np.ones((points.shape[1], rivals.shape[1]), bool)
    for theirs, ours in zip(rivals, points, strict=True):
        found &= theirs <= ours[:, None]
    return found
