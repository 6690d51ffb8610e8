"""Shortest trips on a graph of the floor. Each metric that has something in the way builds one."""

import abc
from collections.abc import Iterator
from typing import Any, NamedTuple

import numpy as np

from floorshift.layout.fields import Floats
from floorshift.layout.hall.rectangles import Indices, Mask, sealed
from floorshift.layout.hall.travel.interface import IN, OUT, Stations, Travel
from floorshift.system.clock import clock

_SOURCES_AT_ONCE = 128
"""Each takes a row as long as the graph."""
_ROUNDING = 1e-9
_LEEWAY = 1e-3
"""How much further than a trip's length its way is sought, as a share of the floor, for rounding's sake."""
_MOST_KNOWN, _MOST_KNOWN_BYTES = 200, 16_000_000


class Edges(NamedTuple):
    """Directed edges."""

    tail: Indices
    head: Indices
    length: Floats

    def both_ways(self) -> "Edges":
        """These, and each reversed."""
        return joined(self, Edges(self.head, self.tail, self.length))


class Legs(NamedTuple):
    """How departments join the graph, at one end of their trips. Each field has a row for each leg."""

    department: Indices
    node: Indices
    length: Floats
    """From the department's point to the node."""
    start: Floats
    """Where the vehicle stands at the door."""


def joined(*parts: Edges) -> Edges:
    """All these edges."""
    return Edges(*(np.concatenate(columns) for columns in zip(*parts, strict=True)))


class Graph:
    """`nodes` is V × (x, y). `legs` are those of the departments' `in`, and those of their `out`."""

    def __init__(self, stations: Stations, nodes: Floats, edges: Edges, legs: tuple[Legs, Legs]) -> None:
        self.stations, self.nodes, self.legs = stations, nodes, legs
        count = len(stations.boxes)
        # Each point is a node with edges only one way, so that no trip cuts through a department.
        self.sources = len(nodes) + np.arange(count)
        self.sinks = self.sources + count
        leaving = Edges(self.sources[legs[OUT].department], legs[OUT].node, legs[OUT].length)
        arriving = Edges(legs[IN].node, self.sinks[legs[IN].department], legs[IN].length)
        self._matrix = as_matrix(joined(edges, leaving, arriving), len(nodes) + 2 * count)

    def lengths(self, wanted: Mask | None) -> Floats:
        """`Travel.lengths`."""
        lengths = np.empty((len(self.sinks),) * 2)
        for origin, distances, _ in self.searches(np.full(len(lengths), np.inf)):
            lengths[origin] = distances[self.sinks]
        return lengths

    def searches(self, limits: Floats) -> Iterator[tuple[int, Floats, Indices]]:
        """Each department with a limit, its distance to each node within that, and the node before each."""
        from scipy.sparse.csgraph import dijkstra

        origins = np.argsort(limits)[: np.count_nonzero(~np.isnan(limits))]
        for first in range(0, len(origins), _SOURCES_AT_ONCE):
            batch = origins[first : first + _SOURCES_AT_ONCE]
            found = dijkstra(
                self._matrix, indices=self.sources[batch], return_predecessors=True, limit=limits[batch[-1]]
            )
            yield from zip(batch.tolist(), *found, strict=True)

    def way(self, origin: int, destination: int, distances: Floats, before: Indices) -> Floats:
        """A shortest way, from the search of its origin, as `Travel.ways` gives it."""
        passed = [before[self.sinks[destination]]]
        while before[passed[-1]] != self.sources[origin]:
            passed.append(before[passed[-1]])
        way = self.way_through(origin, passed[-1], self.nodes[passed[::-1]], passed[0], destination)
        return np.vstack([way[:2], _turns(way[1:-1]), way[-2:]])

    def way_through(self, origin: int, first: int, corners: Floats, last: int, destination: int) -> Floats:
        """The way that joins the graph at node `first`, passes these corners, and leaves it at `last`."""
        driven = np.vstack([self._start(OUT, origin, first), corners, self._start(IN, destination, last)])
        return np.vstack([self.stations.points[OUT, origin], driven, self.stations.points[IN, destination]])

    def _start(self, end: int, department: int, node: int) -> Floats:
        legs = self.legs[end]
        fitting = np.flatnonzero((legs.department == department) & (legs.node == node))
        return np.asarray(legs.start[fitting[legs.length[fitting].argmin()]])


class GraphTravel(Travel):
    """A metric whose trips are the shortest paths of a graph."""

    def __init__(self) -> None:
        self._known: dict[bytes, Floats] = {}
        """The lengths of recent layouts. Periods, rival plans and a planner's edits share many."""

    @abc.abstractmethod
    def graph(self, stations: Stations, *, straightest: bool) -> Graph:
        """The graph of one layout. Only if `straightest` need its ways be the straightest."""

    def lengths(self, stations: Stations, wanted: Mask | None = None) -> Floats:
        """From each department's `out` to each one's `in`. It is infinite where there is no way."""
        key = b"".join(field.tobytes() for field in stations)
        key += b"" if wanted is None else np.packbits(wanted).tobytes()
        if (lengths := self._known.get(key)) is None:
            lengths = self.graph(stations, straightest=False).lengths(wanted)
            if len(self._known) >= min(_MOST_KNOWN, _MOST_KNOWN_BYTES // max(lengths.nbytes, 1)):
                self._known.clear()
            self._known[key] = sealed(lengths)
        return lengths

    def ways(self, stations: Stations, trips: Indices) -> list[Floats]:
        """For each (origin, destination), the straightest of its shortest ways."""
        graph, ways = self.graph(stations, straightest=True), [np.zeros((0, 2))] * len(trips)
        wanted = np.zeros((len(stations.boxes),) * 2, bool)
        wanted[*trips.T] = True
        longest = np.fmax.reduce(np.where(wanted, graph.lengths(wanted), np.nan), axis=1, initial=np.nan)
        for origin, distances, before in graph.searches(
            longest + _LEEWAY * np.abs(graph.nodes).max(initial=0)
        ):
            for trip in np.flatnonzero(trips[:, 0] == origin):
                destination = trips[trip, 1]
                if np.isfinite(distances[graph.sinks[destination]]):
                    ways[trip] = graph.way(origin, destination, distances, before)
        return ways


def _turns(line: Floats) -> Floats:
    """The places between its ends at which a line changes direction."""
    steps = np.diff(line, axis=0)
    lengths = np.linalg.norm(steps, axis=1)
    moving = np.flatnonzero(lengths > 0)
    headings = steps[moving] / lengths[moving, None]
    return np.asarray(line[moving[1:][np.abs(np.diff(headings, axis=0)).max(axis=1) > _ROUNDING]])


def as_matrix(edges: Edges, size: int) -> Any:
    """The edges as SciPy's graph routines take them. Of parallel edges, only the shortest is kept."""
    with clock.stopped():
        from scipy.sparse import csgraph, csr_matrix  # noqa: F401

    cells = edges.tail * size + edges.head
    order = np.lexsort([edges.length, cells])
    kept = order[np.diff(cells[order], prepend=-1) > 0]
    starts = np.searchsorted(edges.tail[kept], np.arange(size + 1))
    return csr_matrix((edges.length[kept], edges.head[kept], starts), shape=(size, size))
