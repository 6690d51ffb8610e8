"""The pairing of copies for a search: compiled, and for many layouts at once. `copies.py` has the formula."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from floorshift.layout.compiled.compiling import inlined, kernel
from floorshift.layout.copies import Indices, shared_totals
from floorshift.layout.fields import Floats

_SOURCE = -1
"""In place of a receiver, where a path begins."""


class Transport:
    """The transportation problems of some periods' flows, among departments of these kinds."""

    def __init__(self, flows: Floats, kind_of: Indices) -> None:
        self._flows = flows
        self._totals = np.array([shared_totals(chart, kind_of) for chart in flows])
        self._by_kind = np.argsort(kind_of, kind="stable")
        self._starts = np.append(0, np.bincount(kind_of).cumsum())
        self._largest = int(np.diff(self._starts).max())

    def sent(self, lengths: Floats, periods: range) -> Floats:
        """The flows as sent over lengths of periods × layouts × n × n, with NaN for the absent."""
        present = ~np.isnan(lengths.diagonal(axis1=2, axis2=3))
        sent = np.empty(lengths.shape)
        sent[:] = self._flows[periods][:, None]
        _send(
            self._totals[periods],
            self._by_kind,
            self._starts,
            np.ascontiguousarray(present),
            np.ascontiguousarray(lengths, np.float64),
            _Scratch.of_size(self._largest),
            sent,
        )
        return sent


class _Scratch(NamedTuple):
    """One transportation problem, and the search for its shortest augmenting paths."""

    senders: Indices
    receivers: Indices
    costs: Floats
    lots: Indices
    """Senders × receivers, like `costs`. The rest are by receiver."""
    demand: Indices
    potential: Floats
    distance: Floats
    settled: NDArray[np.bool_]
    last_sender: Indices
    previous: Indices
    """On the shortest path here, the receiver from which `last_sender` turns its lots away."""

    @classmethod
    def of_size(cls, size: int) -> "_Scratch":
        senders, receivers, demand, last_sender, previous = np.empty((5, size), np.intp)
        potential, distance = np.empty((2, size))
        costs, lots = np.empty((size, size)), np.empty((size, size), np.intp)
        settled = np.empty(size, bool)
        return cls(
            senders, receivers, costs, lots, demand, potential, distance, settled, last_sender, previous
        )


@kernel
def _send(
    totals: Floats,
    by_kind: Indices,
    starts: Indices,
    present: NDArray[np.bool_],
    lengths: Floats,
    scratch: _Scratch,
    sent: Floats,
) -> None:
    """In `sent`, replace the flows that copies share."""
    periods, kinds, _ = totals.shape
    for t in range(periods):
        for source in range(kinds):
            for target in range(kinds):
                total = totals[t, source, target]
                for k in range(lengths.shape[1] if total else 0):
                    sending = _gather(by_kind, starts, source, present[t, k], scratch.senders)
                    receiving = _gather(by_kind, starts, target, present[t, k], scratch.receivers)
                    _share(total, sending, receiving, lengths[t, k], scratch, sent[t, k])


@inlined
def _gather(by_kind: Indices, starts: Indices, kind: int, present: NDArray[np.bool_], found: Indices) -> int:
    """List the copies of a kind that are present, and count them."""
    count = 0
    for place in range(starts[kind], starts[kind + 1]):
        if present[by_kind[place]]:
            found[count] = by_kind[place]
            count += 1
    return count


@inlined
def _share(
    total: float, sending: int, receiving: int, lengths: Floats, scratch: _Scratch, sent: Floats
) -> None:
    """Send a total in `sending` × `receiving` equal lots, by successive shortest paths."""
    for j in range(receiving):
        scratch.demand[j] = sending
        scratch.potential[j] = 0.0
        for i in range(sending):
            scratch.costs[i, j] = lengths[scratch.senders[i], scratch.receivers[j]]
            scratch.lots[i, j] = 0
    for sender in range(sending):
        supply = receiving
        while supply:
            supply -= _augment(scratch, _shortest_path(scratch, sender, receiving), supply)
    for i in range(sending):
        for j in range(receiving):
            sent[scratch.senders[i], scratch.receivers[j]] = (
                total * scratch.lots[i, j] / (sending * receiving)
            )


@inlined
def _shortest_path(scratch: _Scratch, sender: int, receiving: int) -> int:
    """Dijkstra's search from a sender to the nearest receiver that has demand left, which it returns."""
    costs, potential, distance, settled = scratch.costs, scratch.potential, scratch.distance, scratch.settled
    for j in range(receiving):
        distance[j] = costs[sender, j] - potential[j]
        settled[j] = False
        scratch.last_sender[j] = sender
        scratch.previous[j] = _SOURCE
    nearest = _settle_nearest(scratch, receiving)
    while not scratch.demand[nearest]:
        for i in range(sender + 1):
            withdrawn = distance[nearest] - costs[i, nearest] + potential[nearest]
            for j in range(receiving if scratch.lots[i, nearest] else 0):
                if not settled[j] and withdrawn + costs[i, j] - potential[j] < distance[j]:
                    distance[j] = withdrawn + costs[i, j] - potential[j]
                    scratch.last_sender[j] = i
                    scratch.previous[j] = nearest
        nearest = _settle_nearest(scratch, receiving)
    for j in range(receiving):
        if settled[j]:
            potential[j] += distance[j] - distance[nearest]
    return nearest


@inlined
def _settle_nearest(scratch: _Scratch, receiving: int) -> int:
    nearest = receiving
    for j in range(receiving):
        if not scratch.settled[j] and (
            nearest == receiving or scratch.distance[j] < scratch.distance[nearest]
        ):
            nearest = j
    scratch.settled[nearest] = True
    return nearest


@inlined
def _augment(scratch: _Scratch, end: int, supply: int) -> int:
    """Send as many lots along the path to a receiver as it can take. Returns how many."""
    lots, last_sender, previous = scratch.lots, scratch.last_sender, scratch.previous
    amount: int = min(supply, scratch.demand[end])
    j = end
    while previous[j] != _SOURCE:
        amount = min(amount, lots[last_sender[j], previous[j]])
        j = previous[j]
    j = end
    while previous[j] != _SOURCE:
        lots[last_sender[j], j] += amount
        lots[last_sender[j], previous[j]] -= amount
        j = previous[j]
    lots[last_sender[j], j] += amount
    scratch.demand[end] -= amount
    return amount
