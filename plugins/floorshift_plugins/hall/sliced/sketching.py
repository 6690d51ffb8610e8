"""A run in free coordinates, made to look like one on slicing trees."""

import functools
from collections.abc import Iterable
from typing import Any

import numpy as np

from floorshift import Genome, InputError, Population, Run, UnsuitableError
from floorshift.layout import HallProblem
from floorshift.layout.kernels import Aside
from floorshift_plugins.hall.sketches import finished
from floorshift_plugins.hall.slicing.encoding import SlicingTrees

CROWDED = 0.85
"""With less of the floor taken, free coordinates do as well by themselves."""


def refusal(problem: HallProblem, sparse_fill: float = CROWDED) -> str | None:
    """Why trees are of no use for a problem, if they are not."""
    try:
        trees = _trees_for(problem)
    except UnsuitableError as error:
        return str(error)
    except InputError:
        return "the departments do not fit once each takes up its clearance. Use annealed."
    # With few flows it pays to bring partners level, which a tree can seldom do.
    fill = sparse_fill if len(problem.periods) == 1 and not trees.instance.flows.size else CROWDED
    if trees.problem.areas.sum(axis=1).max() < fill * trees.instance.width * trees.instance.height:
        return f"it is for floors that are at least {fill:.0%} full. Use annealed."
    if problem.move_rules and problem.current and not (trees.problem.current and trees.keeps_today):
        return "no tree gives today's layout, so each would move too much. Use annealed."
    return None


class Sketching(Aside):
    """What the parts for annealing need of a `Run`, with trees as the encoding and a share of the time."""

    extra_cost = None

    def __init__(self, run: Run, share: float = 1.0) -> None:
        super().__init__(run, share)
        self.encoding = _trees_for(run.problem)
        self.cost = self.encoding.cost
        self._offset = run.problem.clearances.min() / 2

    @property
    def budget(self) -> float | None:
        """The share of the run's."""
        return self._run.budget and float(self._run.budget * self._share)

    def score(self, trees: Iterable[Genome]) -> Population:
        """Show the run how far the search has got."""
        return tuple(self._run.score(map(self._placed, trees)))

    def traced(self, plan: Genome) -> Genome:
        """The trees that are most like a plan in free coordinates."""
        problem: HallProblem = self._run.problem
        rectangles = problem.rectangles(self._run.encoding.decode(plan))
        rectangles[..., :2] += self._offset - problem.clearances[:, None] / 2
        rectangles[..., 2:] += problem.clearances[:, None]
        return self.encoding.from_rectangles(rectangles)

    def finished(self, trees: Genome) -> Genome:
        """The plan in free coordinates that the linear programme makes of some trees."""
        return finished(self._run, self._placed(trees))

    def _placed(self, trees: Genome) -> Genome:
        clearances, rectangles = self._run.problem.clearances[:, None], self.encoding.rectangles(trees)
        rectangles[..., :2] -= self._offset - clearances / 2
        rectangles[..., 2:] -= np.minimum(clearances, 0.99 * rectangles[..., 2:])
        return np.asarray(self._run.encoding.from_rectangles(rectangles))


@functools.lru_cache(maxsize=1)
def _trees_for(problem: HallProblem) -> SlicingTrees:
    """Trees for the problem without its points, and with each department grown by its clearance."""
    keys: dict[str, Any] = {"points": None} if problem.points else {}
    if (clearances := problem.clearances).any():
        floor, grown = problem.floor.as_dict(), (problem.footprints + clearances[:, None]).tolist()
        keys |= {
            "clearance": None,
            "current": None,
            # The walls ask for none.
            "floor": floor | {side: floor[side] + clearances.min() for side in ("width", "height")},
            "sizes": {d: grown[i] for i, d in enumerate(problem.departments) if d in problem.sizes},
            "areas": (np.sqrt(problem.areas) + clearances) ** 2 * problem.present,
            "min_side": problem.min_side + clearances,
        }
    return SlicingTrees(problem.replace(**keys).with_best_alone(problem.best_alone) if keys else problem)
