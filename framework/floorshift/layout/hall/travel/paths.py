"""The metric `paths`: a vehicle drives from door to door over whatever floor is free."""

import numpy as np

from floorshift.layout.fields import Floats
from floorshift.layout.hall import rectangles
from floorshift.layout.hall.travel.free_floor import ElbowGraph, FreeFloor
from floorshift.layout.hall.travel.graph import Graph, GraphTravel, Legs
from floorshift.layout.hall.travel.interface import IN, OUT, Stations


class Paths(GraphTravel):
    """The vehicle is a square of side `width`, and keeps within the `walls`."""

    def __init__(self, walls: Floats, obstacles: Floats, width: float, slack: float) -> None:
        super().__init__()
        self._walls, self._obstacles, self._width, self._slack = walls, obstacles, width, slack

    def graph(self, stations: Stations, *, straightest: bool) -> Graph:
        """Its nodes are the free corners, and the places where the vehicle can stand at a door."""
        half = self._width / 2
        blockers = rectangles.grown(np.vstack([self._obstacles, stations.boxes[stations.solid]]), half)
        floor = FreeFloor(rectangles.grown(self._walls, -half), blockers, self._slack)

        doors = [stations.doors(end, self._slack) for end in (IN, OUT)]
        # A gate that lies outside is entered where it meets the walls.
        within = [np.clip(one.at, self._walls[:2], rectangles.ends(self._walls)) for one in doors]
        starts = [
            np.where(stations.solid[one.department, None], one.at, inside) + half * one.outward
            for one, inside in zip(doors, within, strict=True)
        ]
        usable = [floor.holds(places) for places in starts]
        places = [places[free] for places, free in zip(starts, usable, strict=True)]
        nodes, node_of = np.unique(np.vstack([*places, floor.corners]), axis=0, return_inverse=True)

        def legs(end: int) -> Legs:
            first = end * len(places[IN])
            lengths = np.abs(places[end] - doors[end].point[usable[end]]).sum(axis=1)
            own_nodes = node_of.ravel()[first : first + len(lengths)]
            return Legs(doors[end].department[usable[end]], own_nodes, lengths, places[end])

        return ElbowGraph(stations, floor, nodes, nodes, (legs(IN), legs(OUT)))
