"""The best interval of periods over which to make one change to a layout.

One pass over the periods finds the best of all the intervals, as in Kadane's search for the best subarray.
Boundary t leads into period t. A change adds `within[t]` in each period of its interval, `opening[t]` for the
moves at the boundary where it starts, and `closing[t]` for those where it ends.
"""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from floorshift.layout.compiled.compiling import inlined, unsigned
from floorshift.layout.compiled.lanes import least


@inlined
def extend(best: Any, running: Any, opening: Any, closing: Any, within: Any) -> tuple[Any, Any]:
    """One period of the pass, for one change or for one in each lane.

    `best` is the least sum of any interval that has ended, and `running` that of any that is still open.
    """
    return least(best, running + closing), least(running, opening) + within


@inlined
def best_interval(
    opening: NDArray[Any], closing: NDArray[Any], within: NDArray[Any], first: int, last: int
) -> tuple[float, int, int]:
    """The least sum between boundaries `first` and `last`, and where that interval starts and ends."""
    best = running = np.inf
    start = end = running_start = first
    for t in range(first, last + 1):
        to_open, to_close = np.float64(opening[unsigned(t)]), np.float64(closing[unsigned(t)])
        start, end = (running_start, t) if running + to_close < best else (start, end)
        running_start = t if to_open < running else running_start
        best, running = extend(best, running, to_open, to_close, within[unsigned(t)])
    return best, start, end
