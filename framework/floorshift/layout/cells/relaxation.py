"""The cheapest way into every layout from all others at once, when each move has a flat cost.

Comparing every layout with every other is out of reach at 9! of them. But any rearrangement is a set of
cycles, and a cycle is one department being swapped with each of the others in turn, which puts that other in
its final place. So it is enough to pass costs along single swaps, once for each department that can lead a
cycle.
"""

import itertools
import math

import numpy as np
from numpy.typing import NDArray

from floorshift.layout.fields import Floats

_MOST_LINKS = 20_000_000


def fits(movers: int, places: int) -> bool:
    """Whether the swaps between all placements of so many departments can be held."""
    return 0 < movers <= places and math.perm(places, movers) * movers * (places - movers / 2) <= _MOST_LINKS


def memory(movers: int, places: int) -> float:
    """At least the bytes that a `Relaxation` takes, while it is made and after. 0 if it does not fit."""
    links = movers * (places - movers / 2)
    return (
        math.perm(places, movers) * (4 * links + 10 * movers + 4 * places + 64) if fits(movers, places) else 0
    )


class Relaxation:
    """Every placement of some departments, of which `placements` (× departments) are the ones asked about."""

    def __init__(self, placements: NDArray[np.intp], places: int) -> None:
        movers = placements.shape[1]
        digits = places ** np.arange(movers - 1, -1, -1)
        # Each row lists where the departments stand and then the empty places, so the keys come out sorted.
        rows = np.arange(places, dtype=np.int16)[None]
        for i in range(movers):
            orders = [[*range(i), j, *range(i, j), *range(j + 1, places)] for j in range(i, places)]
            rows = rows[:, orders].reshape(-1, places)
        keys, digits = rows[:, :movers] @ digits, np.pad(digits, (0, places - movers))
        self._asked, self._size = np.searchsorted(keys, placements @ digits[:movers]), len(keys)
        self._swaps: list[list[tuple[int, NDArray[np.int32]]]] = [[] for _ in range(movers)]
        for i, j in itertools.combinations(range(places), 2):
            if i < movers:
                swapped = keys + (rows[:, j] - rows[:, i]).astype(keys.dtype) * (digits[i] - digits[j])
                self._swaps[i].append((j, np.searchsorted(keys, swapped).astype(np.int32)))

    def __call__(self, totals: Floats, move_costs: Floats) -> Floats:
        """For each placement, the least over all placements of its total plus the moves from there."""
        best = np.full(self._size, np.inf)
        best[self._asked] = totals
        for leader, swaps in enumerate(self._swaps):
            carrying = best + move_costs[leader]
            for _ in range(min(len(swaps), len(self._swaps) - leader)):
                for other, swapped in swaps:
                    move_cost = move_costs[other] if other < len(move_costs) else 0
                    np.minimum(carrying, carrying.take(swapped) + move_cost, out=carrying)
            np.minimum(best, carrying, out=best)
        return np.asarray(best[self._asked])
