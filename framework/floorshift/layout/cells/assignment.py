"""The cheapest way to give each row a column of its own, approached from below, for many tables at once.

Put any price on each column, and let every row take the column that is then cheapest for it. What the rows
pay, with the prices added back, is never more than a true assignment costs. So the search for the best prices
may stop anywhere, and a fault in it could only weaken the answer.
"""

import numpy as np
from numpy.typing import NDArray

from floorshift.layout.fields import Floats

_BARRED = 1e100
"""Past any cost, but unlike infinity it can be subtracted from itself."""


class Assignments:
    """`costs` is tables × rows × columns, each square, and `permitted` is rows × columns."""

    def __init__(self, costs: Floats, permitted: NDArray[np.bool_]) -> None:
        self._prices, rows, columns = _guess(costs)
        self._costs = np.where(permitted, costs, _BARRED)
        self.least = self._paid()
        """For each table, a cost that no assignment is below."""
        self.most: Floats = self._costs[np.arange(len(costs))[:, None], rows, columns].sum(axis=1)
        """For each table, the cost of some assignment."""

    def tighten(self, steps: int) -> int:
        """Raise `least` by the Hungarian method, and return the steps left. If any are, it is exact."""
        tables = np.arange(len(self._costs))
        row_at = np.full(self._prices.shape, -1)
        for newcomer in range(len(row_at[0])):
            if not (steps := self._admit(newcomer, row_at, tables, steps)):
                break
        self.least = np.maximum(self.least, self._paid())
        return steps

    def _admit(self, newcomer: int, row_at: NDArray[np.intp], tables: NDArray[np.intp], steps: int) -> int:
        """Find a row the shortest way to a vacant column, and move the rows along it. Dijkstra's method."""
        costs, prices = self._costs, self._prices
        way = costs[:, newcomer] - prices
        came_from, unseen, vacant = np.full(way.shape, -1), np.ones(way.shape, bool), row_at < 0
        while steps := max(steps - 1, 0):
            ahead = np.where(unseen, way, np.inf)
            length = ahead.min(axis=1, keepdims=True)
            # On a grid many columns are equally near, and a vacant one ends the search.
            column = np.where(ahead == length, 1 + vacant, 0).argmax(axis=1)
            if not (going := ~vacant[tables, column]).any():
                break
            unseen[tables, column] = ~going
            onward = costs[tables, row_at[tables, column]] - prices
            onward += length - onward[tables, column, None]
            shorter = (onward < way) & unseen & going[:, None]
            np.copyto(way, onward, where=shorter)
            np.copyto(came_from, column[:, None], where=shorter)
        else:
            return 0
        prices -= np.where(unseen, 0, length - way)
        while len(tables):
            before = came_from[tables, column]
            row_at[tables, column] = np.where(before < 0, newcomer, row_at[tables, before])
            tables, column = tables[before >= 0], before[before >= 0]
        return steps

    def _paid(self) -> Floats:
        cheapest = (self._costs - self._prices[:, None]).min(axis=2)
        return np.asarray(cheapest.sum(axis=1) + self._prices.sum(axis=1))


def _guess(costs: Floats) -> tuple[Floats, NDArray[np.intp], NDArray[np.intp]]:
    """Prices, and rows paired with columns. They are the best if each cost is a weight times a remoteness."""
    remoteness = costs.mean(axis=1)
    remoteness -= remoteness.mean(axis=1, keepdims=True)
    spread = np.square(remoteness).sum(axis=1, keepdims=True)
    weights = np.einsum("tik,tk->ti", costs, remoteness) / np.where(spread > 0, spread, 1)
    rows, columns = np.argsort(-weights, kind="stable"), np.argsort(remoteness, kind="stable")
    tables = np.arange(len(costs))[:, None]
    prices = np.zeros(remoteness.shape)
    rises = weights[tables, rows[:, 1:]] * np.diff(remoteness[tables, columns])
    prices[tables, columns[:, 1:]] = rises.cumsum(axis=1)
    return prices, rows, columns
