"""Trips on several storeys. A lift is a gate on each, and any metric serves within a storey."""

from collections.abc import Iterator, Sequence

import numpy as np

from floorshift.layout.fields import Floats
from floorshift.layout.hall import rectangles
from floorshift.layout.hall.rectangles import Indices, Mask
from floorshift.layout.hall.storeys import Stack
from floorshift.layout.hall.travel.interface import Stations, Travel


class ByLift(Travel):
    """`levels` has the metric of each storey, in its own coordinates."""

    def __init__(self, stack: Stack, levels: Sequence[Travel]) -> None:
        self._stack, self._levels = stack, levels
        storey, lift = np.divmod(np.arange(stack.count * len(stack.lifts)), len(stack.lifts))
        climbs = np.abs(storey[:, None] - storey)
        self._rides = np.where((lift[:, None] == lift) & (climbs > 0), climbs * stack.rides[lift], np.inf)
        """Landings × landings. A lift is entered only to ride, and is no short cut within a storey."""

    def lengths(self, stations: Stations, wanted: Mask | None = None) -> Floats:
        """From each department's `out` to each one's `in`."""
        count, lengths = len(stations.boxes), self._on_the_level(stations)
        journeys, _ = self._journeys(lengths[count:, count:])
        found = lengths[:count, :count]
        for landing, to_it in enumerate((lengths[:count, count:, None] + journeys).min(axis=1).T):
            found = np.minimum(found, to_it[:, None] + lengths[count + landing, :count])
        return found

    def ways(self, stations: Stations, trips: Indices) -> list[Floats]:
        """The ways within the storeys, end to end. Two rows on different storeys are a ride."""
        count, lengths = len(stations.boxes), self._on_the_level(stations)
        journeys, before = self._journeys(lengths[count:, count:])

        def legs_of(origin: int, destination: int) -> list[tuple[int, int]]:
            by_lift = lengths[origin, count:, None] + journeys + lengths[count:, destination]
            if not by_lift.min() < lengths[origin, destination]:
                return [(origin, destination)]
            first, last = divmod(int(by_lift.argmin()), len(journeys))
            passed = [len(journeys) + last]
            while passed[-1] != first:
                passed.append(int(before[first, passed[-1]]))
            stops = [origin, *(count + node % len(journeys) for node in reversed(passed)), destination]
            return list(zip(stops[::2], stops[1::2], strict=True))

        legs = [legs_of(*trip) for trip in trips.tolist()]
        wanted = np.unique(np.array([leg for own in legs for leg in own], np.intp).reshape(-1, 2), axis=0)
        driven = {}
        for members, origin, level, own in self._storeys(stations):
            here = wanted[np.isin(wanted, members).all(axis=1)]
            for leg, way in zip(here.tolist(), level.ways(own, members.searchsorted(here)), strict=True):
                driven[tuple(leg)] = way + origin
        return [np.vstack([driven.get(leg, np.zeros((0, 2))) for leg in own]) for own in legs]

    def _storeys(self, stations: Stations) -> Iterator[tuple[Indices, Floats, Travel, Stations]]:
        """For each storey: who is on it, landings last; its origin; its metric; and its stations."""
        stations = stations.and_gates(self._stack.landings.reshape(-1, 2))
        storeys = self._stack.storey_of(rectangles.centres(stations.boxes))
        for storey, (origin, level) in enumerate(zip(self._stack.origins, self._levels, strict=True)):
            members = np.flatnonzero(storeys == storey)
            boxes, points = stations.boxes[members] - [*origin, 0, 0], stations.points[:, members] - origin
            yield members, origin, level, Stations(boxes, points, stations.given[:, members])

    def _on_the_level(self, stations: Stations) -> Floats:
        """Between all departments and landings, with no ride."""
        lengths = np.full((len(stations.boxes) + len(self._rides),) * 2, np.inf)
        for members, _, level, own in self._storeys(stations):
            lengths[np.ix_(members, members)] = level.lengths(own)
        return lengths

    def _journeys(self, between_landings: Floats) -> tuple[Floats, Indices]:
        """Landings × landings: the shortest way that begins and ends with a ride, and its predecessors.

        In their graph each landing is two nodes: one to get in at, and after all those one to get out at.
        """
        from scipy.sparse.csgraph import csgraph_from_dense, dijkstra

        none = np.full(self._rides.shape, np.inf)
        graph = csgraph_from_dense(np.block([[none, self._rides], [between_landings, none]]), np.inf)
        lengths, before = dijkstra(graph, indices=range(len(none)), return_predecessors=True)
        return lengths[:, len(none) :], before
