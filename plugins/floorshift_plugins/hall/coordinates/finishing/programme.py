"""A linear programme, written in whole arrays of columns and rows, and solved by HiGHS."""

import math
from collections.abc import Callable

import numpy as np
from numpy.typing import ArrayLike, NDArray

from floorshift.layout import Floats
from floorshift.layout.kernels import clock

Columns = NDArray[np.intp]
Sums = tuple[Columns, Floats]
"""Linear expressions: for each, a row of columns and a row of their factors."""

_TOLERANCE = 1e-10
_LAST_RESORT = 4
"""A shortfall costs so many times all else together."""
_PIVOTS = 1_000
"""After so many the solver pauses, so that a time limit or Ctrl-C is heard."""


class LinearProgramme:
    """The least cost within bounds on the columns, and on sums of them."""

    def __init__(self) -> None:
        self.lower, self.upper, self.costs = np.zeros(0), np.zeros(0), np.zeros(0)
        self.start = np.zeros(0)
        """Each column's value in the plan as it is."""
        self._entries: list[tuple[Columns, Columns, Floats]] = []
        self._least, self._most = np.zeros(0), np.zeros(0)
        self._shortfalls = np.zeros(0, np.intp)

    def columns(
        self, lower: ArrayLike, upper: ArrayLike, costs: ArrayLike = 0.0, now: ArrayLike = 0.0
    ) -> Columns:
        """Add columns, and return their numbers in the shape of the arguments."""
        lower, upper, costs, now = np.broadcast_arrays(lower, upper, costs, now)
        first = len(self.costs)
        self.lower, self.upper = np.append(self.lower, lower), np.append(self.upper, upper)
        self.costs, self.start = np.append(self.costs, costs), np.append(self.start, now)
        return np.arange(first, len(self.costs)).reshape(lower.shape)

    def require(
        self, sums: Sums, least: ArrayLike = -math.inf, most: ArrayLike = math.inf, lenient: ArrayLike = False
    ) -> None:
        """Keep each sum within its bounds. As a last resort, a `lenient` one may fall short."""
        columns, factors = np.broadcast_arrays(*sums)
        count, terms = columns.shape
        rows = np.arange(count) + len(self._least)
        self._entries.append((np.repeat(rows, terms), columns.ravel(), factors.ravel()))
        self._least = np.append(self._least, np.broadcast_to(least, count))
        self._most = np.append(self._most, np.broadcast_to(most, count))
        if len(short := np.flatnonzero(np.broadcast_to(lenient, count))):
            shortfalls = self.columns(np.zeros(len(short)), np.inf)
            self._entries.append((rows[short], shortfalls, np.ones(len(shortfalls))))
            self._shortfalls = np.append(self._shortfalls, shortfalls)

    def charge(self, sums: Sums, prices: Floats) -> None:
        """Add each sum to the cost, at its price."""
        np.add.at(self.costs, sums[0], sums[1] * prices[:, None])

    def now(self, sums: Sums) -> Floats:
        """What sums come to in the plan as it is."""
        return np.asarray((self.start[sums[0]] * sums[1]).sum(axis=1))

    def extremes(self, sums: Sums) -> tuple[Floats, Floats]:
        """The least and the most that each sum can be, going by the bounds of its columns."""
        low, high = self.lower[sums[0]] * sums[1], self.upper[sums[0]] * sums[1]
        return np.minimum(low, high).sum(axis=1), np.maximum(low, high).sum(axis=1)

    def shortfall(self, values: Floats) -> float:
        """How far the lenient sums fall short in a solution, all told."""
        return float(values[self._shortfalls].sum())

    def solve(self, stop: Callable[[], bool]) -> Floats | None:
        """The best value of each column. None if the bounds clash, or `stop` says so."""
        with clock.stopped():
            import highspy

        count = len(self.costs)
        rows, columns, factors = map(np.concatenate, zip(*self._entries, strict=True))
        # HiGHS takes a column only once in a row.
        cells, entry = np.unique(rows * count + columns, return_inverse=True)
        factors = np.bincount(entry, factors, len(cells)).astype(float)
        cells, factors = cells[factors != 0], factors[factors != 0]
        starts = np.searchsorted(cells, np.arange(len(self._least)) * count).astype(np.int32)
        costs = self.costs / (np.abs(self.costs).max() or 1)
        costs[self._shortfalls] = _LAST_RESORT * np.abs(costs).sum() + 1

        highs = highspy.Highs()  # type: ignore[no-untyped-call]
        for name, value in _OPTIONS.items():
            highs.setOptionValue(name, value)
        nothing = np.zeros(0, np.int32)
        highs.addCols(count, costs, self.lower, self.upper, 0, nothing, nothing, np.zeros(0))
        indices = (cells % count).astype(np.int32)
        highs.addRows(len(starts), self._least, self._most, len(cells), starts, indices, factors)
        if highs.run() == highspy.HighsStatus.kError:
            # The program that called us has set HiGHS up with some other number of threads.
            highs.setOptionValue("threads", 0)
            highs.run()
        while highs.getModelStatus() == highspy.HighsModelStatus.kIterationLimit and not stop():
            highs.run()
        if highs.getModelStatus() != highspy.HighsModelStatus.kOptimal:
            return None
        return np.array(highs.getSolution().col_value)


def joined(*parts: Sums) -> Sums:
    """The sums that add these up, row by row."""
    columns, factors = zip(*(np.broadcast_arrays(*part) for part in parts), strict=True)
    return np.hstack(columns), np.hstack(factors)


_OPTIONS: dict[str, bool | int | float | str] = {
    "output_flag": False,
    "threads": 1,
    "presolve": "off",
    "primal_feasibility_tolerance": _TOLERANCE,
    "simplex_iteration_limit": _PIVOTS,
}
