"""The members that nothing dominates. One dominates another if it is no worse in any objective."""

import itertools
from collections.abc import Iterable
from operator import attrgetter

import numpy as np

from floorshift.engine.encoding import Member, Population
from floorshift.system.clock import clock

_OBJECTIVES = attrgetter("objectives")
_LEAST_BATCH = 2000
_BATCH_PER_MEMBER = 4
"""So many members may wait to be compared: at least, and for each on the front."""


class Front:
    """The best of all the members ever added. New ones are compared in batches, which is much quicker."""

    def __init__(self, members: Population = ()) -> None:
        self._members = members
        self._waiting: list[Member] = []

    def add(self, members: Iterable[Member]) -> None:
        """Offer these."""
        # Thousands may wait, and a checked genome has several objects for the garbage collector to visit.
        self._waiting += (Member(m.genome.copy(), m.cost, m.objectives, m.constraints) for m in members)
        if not self._members or len(self._waiting) > max(
            _BATCH_PER_MEMBER * len(self._members), _LEAST_BATCH
        ):
            self.current()

    def current(self) -> Population:
        """The front, in order of objectives. It is the very same tuple for as long as nothing joins it."""
        if self._waiting:
            merged = undominated([*self._members, *self._waiting])
            self._waiting = []
            if merged != self._members:
                self._members = merged
        return self._members


def undominated(members: Iterable[Member]) -> Population:
    """Those that no other dominates, in order of objectives. Of equals, the first is kept."""
    rivals = list(members)
    if not rivals or len(rivals[0].objectives) == 1:
        return tuple(sorted(rivals, key=_OBJECTIVES)[:1])
    with clock.stopped():
        import moocore  # Only a search with several objectives waits for this.

    # moocore can crash on an infinity, which this turns into the largest float.
    figures = np.nan_to_num(np.fromiter(itertools.chain.from_iterable(map(_OBJECTIVES, rivals)), float))
    points = figures.reshape(len(rivals), -1)
    unbeaten = np.flatnonzero(moocore.is_nondominated(points, keep_weakly=True))
    ordered = unbeaten[np.lexsort(points[unbeaten].T[::-1])]
    is_first = np.append(True, (points[ordered[1:]] != points[ordered[:-1]]).any(axis=1))
    return tuple(rivals[place] for place in ordered[is_first].tolist())
