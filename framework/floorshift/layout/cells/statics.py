"""Periods taken each by itself, and two ways to turn one into an assignment that costs no more than it does.

Gilmore (1962) and Lawler (1963) let each department have its heaviest flows go to the nearest locations,
whatever the others want. Hadley, Rendl and Wolkowicz (1992) let the layout be any rotation that keeps the
sums of rows and columns, and the best of those pairs the flows' eigenvalues with the distances'.
"""

from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from floorshift.layout.cells.data import Cells
from floorshift.layout.fields import Floats, is_whole


class Choice:
    """What the rules leave open. A department that has only one location is `pinned` there."""

    def __init__(self, problem: Cells) -> None:
        single = problem.permitted.sum(axis=1) == 1
        self.pinned, self.free = np.flatnonzero(single), np.flatnonzero(~single)
        self.pins = problem.permitted[self.pinned].argmax(axis=1)
        self.locations = np.setdiff1d(np.flatnonzero(problem.permitted.any(axis=0)), self.pins, True)
        self.permitted = np.ones((len(self.locations),) * 2, bool)
        """A row for each free department, and then one for each location that will stay empty."""
        self.is_possible = len(self.free) <= len(self.locations) and problem.permitted.any(axis=1).all()
        if self.is_possible:
            self.permitted[: len(self.free)] = problem.permitted[self.free][:, self.locations]


class Pairs:
    """Flows or distances: periods (or 1 for all) × size × size, padded with zeros, and 0 on the diagonal."""

    def __init__(self, table: Floats) -> None:
        self.table = table

    @classmethod
    def among(cls, table: Floats, some: NDArray[np.intp], size: int) -> "Pairs":
        """Those between some of the departments or locations."""
        padded = np.zeros((len(table), size, size))
        padded[:, : len(some), : len(some)] = (
            table if len(some) == table.shape[1] else _cut(table, some, some)
        )
        padded[:, range(size), range(size)] = 0
        return cls(padded)

    @cached_property
    def back(self) -> "Pairs":
        """With every direction reversed."""
        return Pairs(self.table.swapaxes(1, 2))

    @property
    def even(self) -> "Pairs":
        """The mean of both directions."""
        return self._evened or self

    @cached_property
    def _evened(self) -> "Pairs | None":
        return None if (self.table == self.back.table).all() else Pairs((self.table + self.back.table) / 2)

    @cached_property
    def skew(self) -> Floats:
        """For each period, the root of the sum of squares by which the table differs from `even`."""
        odd = self.table - self.back.table
        return np.asarray(np.sqrt(np.einsum("tij,tij->t", odd, odd)) / 2)

    @cached_property
    def ranked(self) -> Floats:
        """`in_order`, kept for the distances, which may serve every period."""
        return self.in_order()

    def in_order(self) -> Floats:
        """Each row without its diagonal, from the least up."""
        rows = self.table.copy()
        rows[:, range(rows.shape[1]), range(rows.shape[1])] = np.inf
        rows.sort()
        return rows[:, :, :-1]

    @cached_property
    def spectrum(self) -> Floats:
        """The eigenvalues of a symmetric table, from the least up, on the vectors that add up to 0."""
        size = self.table.shape[1]
        # An orthonormal basis of those vectors: `lean`, added to each unit vector but the first.
        lean = np.full(size, -1 / (size + size**0.5))
        lean[0] = -(size**-0.5)
        product = self.table @ lean
        edge = product[:, 1:] + (product @ lean)[:, None] / 2
        return np.linalg.eigvalsh(self.table[:, 1:, 1:] + edge[:, :, None] + edge[:, None, :])


class Statics:
    """Some periods, with no cost for a move but from today's layout.

    A layout costs `settled`, plus `standing` (periods × rows of the choice × its locations) for each row,
    plus the `flows` times the `distances`.
    """

    def __init__(self, problem: Cells, choice: Choice, periods: slice, distances: Pairs | None) -> None:
        free, pinned, pins, locations = choice.free, choice.pinned, choice.pins, choice.locations
        flows, size = problem.flows[periods], len(locations)
        ways = problem.distances[:1] if distances else problem.distances[periods]
        own = _own_costs(problem, periods)
        self.flows = Pairs.among(flows, free, size)
        self.distances = distances or Pairs.among(ways, locations, size)
        self.settled: Floats = own[:, pinned, pins].sum(axis=1)
        between_pins = Pairs.among(flows, pinned, len(pins)).table * _cut(ways, pins, pins)
        self.settled += between_pins.sum(axis=(1, 2))
        self.standing = np.zeros(self.flows.table.shape)
        self.standing[:, : len(free)] = (
            own if own.shape[1:] == (len(free), size) else _cut(own, free, locations)
        )
        if len(pins):
            self.standing[:, : len(free)] += _cut(flows, free, pinned) @ _cut(ways, locations, pins).swapaxes(
                1, 2
            )
            self.standing[:, : len(free)] += _cut(flows, pinned, free).swapaxes(1, 2) @ _cut(
                ways, pins, locations
            )
        self.scale = float(np.abs(flows).sum() * ways.max() + np.abs(own).max(axis=2).sum())
        """More than any sum of these costs, and so the measure of what rounding can do."""
        self.is_whole = is_whole(flows, ways, own)

    def gilmore_lawler(self) -> Floats:
        """The least that each row can cost at each location, with every flow charged to its source."""
        return self._nearest_first(self.flows, self.distances)

    def gilmore_lawler_turned(self) -> Floats:
        """The same with each flow shared by its two ends or, where that cannot be, charged to its target."""
        if self.flows.skew.any() and self.distances.skew.any():
            return self._nearest_first(self.flows.back, self.distances.back)
        return self._nearest_first(self.flows.even, self.distances.even)

    def eigenvalues(self) -> Floats:
        """Costs whose cheapest assignment is the projected eigenvalue bound."""
        flows, distances, size = self.flows.even, self.distances.even, len(self.standing[0])
        busy, remote = flows.table.sum(axis=2), distances.table.sum(axis=2)
        rest = (flows.spectrum[:, ::-1] * distances.spectrum).sum(axis=1)
        rest -= busy.sum(axis=1) * remote.sum(axis=1) / size**2
        rest -= (
            self.flows.skew * self.distances.skew
        )  # The most that one-way trips can save, by Cauchy-Schwarz.
        return np.asarray(
            self.standing + busy[:, :, None] * (remote[:, None] * 2 / size) + rest[:, None, None] / size
        )

    def _nearest_first(self, flows: Pairs, distances: Pairs) -> Floats:
        heaviest = flows.in_order()[:, :, ::-1]
        ranks = np.flatnonzero(heaviest.any(axis=(0, 1)))
        return np.asarray(
            self.standing + heaviest.take(ranks, 2) @ distances.ranked.take(ranks, 2).swapaxes(1, 2)
        )


def _own_costs(problem: Cells, periods: slice) -> Floats:
    """Periods × departments × locations: the costs that depend on no other department."""
    flows, ways = problem.flows[periods], problem.distances[periods]
    own: Floats = flows.diagonal(0, 1, 2)[:, :, None] * ways.diagonal(0, 1, 2)[:, None]
    if problem.placement_costs is not None:
        own += problem.placement_costs[periods]
    if problem.current and not periods.start:
        own[0] += problem.first_move_costs
    return own


def _cut(table: Floats, rows: NDArray[np.intp], columns: NDArray[np.intp]) -> Floats:
    return table.take(rows, 1).take(columns, 2)
