"""What the aisles carry, when each flow takes its shortest trip."""

from collections.abc import Iterator
from itertools import pairwise

import numpy as np
from numpy.typing import NDArray

from floorshift.layout.fields import Floats
from floorshift.layout.floor import Stretch
from floorshift.layout.hall.building import Hall
from floorshift.layout.hall.network import NEAR, Network, Ramps

Indices = NDArray[np.intp]


def stretches(hall: Hall, starts: Floats, ends: Floats, flows: Floats) -> Iterator[Stretch]:
    """The loads of `flows` (starts × ends): on the aisles, and on the legs to and from them.

    Of trips that are equally short, a flow takes one.
    """
    if not (network := hall.network) or not (flows > 0).any():
        return
    on, off = network.ramps(starts), network.ramps(ends)
    a, b, way = _chosen(network, on, off, flows)
    amounts, direct = flows[on.point[a], off.point[b]], way == 4
    exit_, entry = np.divmod(way[~direct], 2)
    first, last = on.piece[a], off.piece[b]
    through = _through(
        network, network.pieces[first[~direct], exit_], network.pieces[last[~direct], entry], amounts[~direct]
    )
    # Each row is a piece, two offsets along it, and an amount.
    spans = np.hstack(
        [
            [np.arange(len(through)), np.zeros(len(through)), network.lengths, through],
            np.array([first, on.offset[a], off.offset[b], amounts])[:, direct],
            [
                first[~direct],
                on.offset[a[~direct]],
                exit_ * network.lengths[first[~direct]],
                amounts[~direct],
            ],
            [last[~direct], off.offset[b[~direct]], entry * network.lengths[last[~direct]], amounts[~direct]],
        ]
    ).T
    for piece in range(len(network.pieces)):
        yield from _along(hall, network, piece, spans[spans[:, 0] == piece, 1:])
    legs: dict[tuple[float, ...], float] = {}
    for ramps, used, points in ((on, a, starts), (off, b, ends)):
        loads = np.bincount(used, amounts, len(ramps.point))
        ends_of_legs = np.hstack([points[ramps.point], _at(network, ramps.piece, ramps.offset)])
        busy = (loads > 0) & (ramps.leg > NEAR)
        for leg, load in zip(map(tuple, ends_of_legs[busy].tolist()), loads[busy].tolist(), strict=True):
            legs[leg] = legs.get(leg, 0) + load
    yield from (Stretch((x, y), (to_x, to_y), load) for (x, y, to_x, to_y), load in legs.items())


def _chosen(network: Network, on: Ramps, off: Ramps, flows: Floats) -> tuple[Indices, Indices, Indices]:
    """For each flow that has a way: its ramp on, its ramp off, and which of the options it takes."""
    a, b = np.nonzero(flows[np.ix_(on.point, off.point)] > 0)
    options = network.options(on.picked(a), off.picked(b))
    lengths = options.min(axis=0) + on.leg[a] + off.leg[b]
    order = np.argsort(lengths, kind="stable")[: np.isfinite(lengths).sum()]
    _, shortest = np.unique((on.point[a] * flows.shape[1] + off.point[b])[order], return_index=True)
    chosen = order[shortest]
    return a[chosen], b[chosen], options[:, chosen].argmin(axis=0)


def _through(network: Network, at: Indices, goal: Indices, amounts: Floats) -> Floats:
    """What each piece carries from end to end, when these amounts go from node to node."""
    exits = np.zeros((3, len(network.nodes), 4))
    exits[2] = np.inf
    for piece, backward in np.argwhere(network.open):
        origin, destination = network.pieces[piece, :: -1 if backward else 1]
        exits[:, origin, np.isinf(exits[2, origin]).argmax()] = piece, destination, network.lengths[piece]
    pieces, heads, lengths = exits[0].astype(np.intp), exits[1].astype(np.intp), exits[2]
    loads = np.zeros(len(network.pieces))
    while (going := at != goal).any():
        at, goal, amounts = at[going], goal[going], amounts[going]
        best = (lengths[at] + network.ways[heads[at], goal[:, None]]).argmin(axis=1)
        loads += np.bincount(pieces[at, best], amounts, len(loads))
        at = heads[at, best]
    return loads


def _along(hall: Hall, network: Network, piece: int, spans: Floats) -> Iterator[Stretch]:
    """A piece, cut wherever its load changes. Each span is two offsets and an amount."""
    low, high = np.sort(spans[:, :2], axis=1).T
    aisle = hall.aisle_through(*network.nodes[network.pieces[piece]])
    cuts = np.unique(spans[:, :2])
    loads = ((low <= cuts[:-1, None]) & (high >= cuts[1:, None])) @ spans[:, 2] * (np.diff(cuts) > NEAR)
    points = map(tuple, _at(network, np.full(len(cuts), piece), cuts).tolist())
    for (start, end), load in zip(pairwise(points), loads.tolist(), strict=True):
        if load:
            yield Stretch(start, end, load, aisle)


def _at(network: Network, pieces: Indices, offsets: Floats) -> Floats:
    """The point so far along each piece."""
    first, last = network.nodes[network.pieces[pieces].T]
    return np.asarray(first + np.sign(last - first) * offsets[:, None])
