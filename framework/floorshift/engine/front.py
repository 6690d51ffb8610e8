"""The members that nothing dominates. One dominates another if it is no worse in any objective."""

import itertools
from collections.abc import Iterable
from operator import attrgetter

import numpy as np

from floorshift.engine.member import Member, Population
from floorshift.system.clock import clock

_LEAST_BATCH = 200
"""So many members may wait to be compared, or as many as the front has."""


class Front:
    """The best of all the members ever added. New ones are compared in batches, which is much quicker."""

    def __init__(self, members: Population = ()) -> None:
        self._members = members
        self._waiting: list[Member] = []

    def add(self, members: Iterable[Member]) -> None:
        """Offer these."""
        self._waiting += members
        if not self._members or len(self._waiting) > max(len(self._members), _LEAST_BATCH):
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
    ordered = sorted(members, key=attrgetter("objectives"))
    if not ordered or len(ordered[0].objectives) == 1:
        return tuple(ordered[:1])
    with clock.stopped():
        import moocore  # Only a search with several objectives waits for this.

    # moocore can crash on an infinity, which this turns into the largest float.
    points = np.nan_to_num([member.objectives for member in ordered])
    return tuple(itertools.compress(ordered, moocore.is_nondominated(points)))
