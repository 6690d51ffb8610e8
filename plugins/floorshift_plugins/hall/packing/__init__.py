"""A first population for floors that footprints nearly fill, where finding any legal layout is a puzzle."""

import functools
from collections.abc import Iterator

import attrs
import numpy as np

import floorshift
from floorshift import Genome, Run, parameter
from floorshift.layout import HallProblem
from floorshift.layout.kernels import common, covered_area
from floorshift_plugins.hall.coordinates.encoding import FreeCoordinates
from floorshift_plugins.hall.packing.sketch import PackingSketch
from floorshift_plugins.hall.sketches import beyond_sketches, sketched
from floorshift_plugins.plans.annealed_pool import OUTDONE

_CROWDED, _JAMMED = 0.82, 0.92
"""With less of the floor taken, `annealed` does as well. The second holds if there is more to the cost than a
sketch sees, which is rectilinear trips between centres in one layout."""


@floorshift.suits(FreeCoordinates)
@attrs.frozen
class Packed:
    """Footprints annealed under ever heavier overlaps, each layout finished by linear programming."""

    size: int = parameter(4, "The most members.", least=1, tune=(1, 8))
    share: float = parameter(0.85, "The share of a timed run to spend.", least=0.01, most=1, tune=(0.1, 0.9))

    def refusal(self, encoding: FreeCoordinates) -> str | None:
        problem = encoding.problem
        if reason := beyond_sketches(problem):
            return reason
        if problem.floor.metric == "aisles":
            return 'it takes no account of the metric "aisles". Use annealed.'
        is_plain = problem.floor.metric == "rectilinear" and len(problem.periods) == 1
        is_plain &= not (problem.points or problem.copies or problem.adjacency)
        if _fill(problem) < (least := _CROWDED if is_plain else _JAMMED):
            return f"it is for floors like this that are at least {least:.0%} full. Use annealed."
        return None

    def __call__(self, run: Run) -> Iterator[Genome]:
        begin = functools.partial(PackingSketch, run.problem, run.encoding.site, run.rng)
        for member in sketched(run, begin, self.size, self.share):
            yield member
            if run.cost(member) < run.encoding.ceiling:
                run.shared[OUTDONE] = True


def _fill(problem: HallProblem) -> float:
    """The share of the free floor that the machines take, with their clearances. The walls ask for none."""
    floor, clearances = problem.floor, problem.clearances
    is_fixed = ~np.isnan(problem.fixed_rectangles[:, 0])
    taken = common(np.vstack([floor.keep_out, problem.fixed_rectangles[is_fixed]]), floor.inner)
    free = (floor.inner[2:] + clearances.min()).prod() - covered_area(taken)
    return float((problem.footprints + clearances[:, None])[~is_fixed].prod(axis=1).sum() / free)
