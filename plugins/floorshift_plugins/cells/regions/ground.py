"""A problem as the parts for regions see it: one layout, on locations that stand in rows and columns."""

import functools
import threading
import weakref

import numpy as np

from floorshift import Genome
from floorshift.layout import Floats, Ints, LayoutString
from floorshift_plugins.cells.regions.growth import FREE, FlowGraph

_GROUNDS: "weakref.WeakKeyDictionary[LayoutString, Ground]" = weakref.WeakKeyDictionary()
_MAKING = threading.Lock()


class Ground:
    """The periods added up. A layout here is each department's location."""

    def __init__(self, encoding: LayoutString) -> None:
        self._problem = problem = encoding.problem
        self.count, self.size = problem.permitted.shape
        flows = problem.flows.sum(axis=0)
        flows = np.where(np.eye(self.count, dtype=bool), 0, flows + flows.T)
        distances = problem.distances.mean(axis=0)
        distances = np.where(np.eye(self.size, dtype=bool), -1, (distances + distances.T) / 2)
        nearest = np.argsort(distances, axis=1, kind="stable").astype(np.int16)
        owner, partner = np.nonzero(flows)
        partner = partner[np.lexsort((-flows[owner, partner], owner))]
        first = np.searchsorted(owner, np.arange(self.count + 1))
        step = np.take_along_axis(distances, nearest[:, 1:2], axis=1).sum() / self.size
        self.graph = FlowGraph(
            first.astype(np.int32),
            partner.astype(np.int32),
            flows[owner, partner],
            distances.clip(0),
            nearest,
            self._place_costs(),
            float(np.abs(flows).sum() * step / max(len(owner), 1)) or 1.0,
        )
        self.movers = encoding.freedom[0].astype(np.int32)

    def layout_of(self, row: Genome) -> Ints:
        """A layout, from one period of a genome."""
        return np.argsort(row)[: self.count].astype(np.int32)

    def row_of(self, layout: Ints) -> Genome:
        """One period of a genome, from a layout."""
        row = np.full(self.size, FREE, np.int32)
        row[layout] = np.arange(self.count)
        row[row == FREE] = np.arange(self.count, self.size)
        return row

    def pinned(self) -> Ints:
        """The layout of those that have only one place to be. The rest are `FREE`."""
        layout: Ints = self._problem.permitted.argmax(axis=1).astype(np.int32)
        layout[self.movers] = FREE
        return layout

    def cluster(self, among: Ints, size: int, rng: np.random.Generator) -> Ints:
        """Up to so many of these departments, gathered from a random one along the heavier edges."""
        graph, found = self.graph, [int(rng.choice(among))]
        attraction, weights = (
            np.full(self.count, -np.inf),
            np.abs(graph.flow) * rng.uniform(0.5, 1.5, len(graph.flow)),
        )
        attraction[among] = 0
        while len(found) < size:
            edges = slice(*graph.first[found[-1] :][:2])
            attraction[graph.partner[edges]] += weights[edges]
            attraction[found[-1]] = -np.inf
            if attraction.max() <= 0:
                break
            found.append(int(attraction.argmax()))
        return np.array(found, np.int32)

    def carried(self, locations: Ints, image: int, shift: tuple[int, int]) -> Ints:
        """Where these locations land, or `FREE` off the floor, once turned or mirrored and then shifted.

        `image` is one of the 8 of a square, 0 being the square itself. They stay centred where they were.
        """
        points, location_at = self._lattice
        moved = (points[locations] * [1 - 2 * (image & 1), 1 - (image & 2)])[:, :: -1 if image & 4 else 1]
        moved += np.rint((points[locations] - moved).mean(axis=0)).astype(int) + shift
        inside = np.asarray(((moved >= 0) & (moved < location_at.shape)).all(axis=1))
        return np.where(inside, location_at[(*(moved * inside[:, None]).T,)], FREE).astype(np.int32)

    @functools.cached_property
    def _lattice(self) -> tuple[Ints, Ints]:
        """Each location's column and row, and the location at each. A drawing finds them on any floor."""
        points = np.array([(site.column, site.row) for site in self._problem.drawn_floor.sites])
        location_at = np.full(points.max(axis=0) + 1, FREE, np.int32)
        location_at[(*points.T,)] = np.arange(self.size)
        return points, location_at

    def _place_costs(self) -> Floats:
        problem = self._problem
        costs = np.where(problem.permitted, 0.0, np.inf)
        if problem.placement_costs is not None:
            costs += problem.placement_costs.sum(axis=0)
        return costs + problem.first_move_costs


def ground_of(encoding: LayoutString) -> Ground:
    """Made once for all the islands, and kept no longer than the encoding is."""
    with _MAKING:
        if encoding not in _GROUNDS:
            _GROUNDS[encoding] = Ground(encoding)
        return _GROUNDS[encoding]
