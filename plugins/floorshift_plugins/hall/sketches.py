"""First members for free coordinates, from a quicker model that suits one kind of floor.

A sketch anneals one layout for all periods, on dense tables of flows, and knows no rule but the floor's.
The linear programme then finishes it.
"""

import abc
from collections.abc import Callable, Iterator
from typing import Any

import numpy as np
from numpy.typing import NDArray

from floorshift import Genome, Run
from floorshift.layout import Floats, HallProblem
from floorshift.layout.kernels import paced

Table = NDArray[np.float32]
"""Rows that are padded to whole blocks of lanes."""

_MOST_DEPARTMENTS = 150
"""A step looks at every department, and a cooling of more would take too long."""
_GRACE = 0.2
"""The seconds that the programme may have, even if the time is up."""
_HASTE = 0.5
"""Another member is begun if there is time for this share of a cooling."""


class Sketch(abc.ABC):
    """One layout being cooled."""

    steps: float
    """As many as a cooling should have."""
    stride: int
    """As many as take a millisecond or two."""

    @abc.abstractmethod
    def advance(self, steps: int, done: float) -> None:
        """Take steps, with so much of the cooling done, from 0 to 1."""

    @property
    @abc.abstractmethod
    def best(self) -> Floats:
        """Departments × fields: the best layout so far."""


def beyond_sketches(problem: HallProblem) -> str | None:
    """Why no sketch is of use for a problem, if none is."""
    if len(problem.departments) > _MOST_DEPARTMENTS:
        return f"it is for at most {_MOST_DEPARTMENTS} departments. Use annealed."
    moves = problem.move_costs[0] + problem.move_costs_per_distance[0]
    if len(problem.departments) - len(problem.fixed) < 2:
        return "it needs two departments that are not fixed. Use annealed."
    beyond = {
        "departments without a footprint": not {*problem.sizes, *problem.fixed} >= {*problem.departments},
        "departments that open or close": not problem.present.all(),
        "moves from today's layout": problem.current and (problem.move_rules or moves.any()),
        "several storeys": problem.floor.stack.count > 1,
        'the metric "paths"': problem.floor.metric == "paths",
        '"max_bays"': problem.floor.max_bays,
        '"apart" or "together"': problem.apart or problem.together,
    }
    for what, is_there in beyond.items():
        if is_there:
            return f"it takes no account of {what}. Use annealed."
    return None


def sketched(run: Run, begin: Callable[[], Sketch], size: int, share: float) -> Iterator[Genome]:
    """As many finished sketches as fit in a share of the run, from one up to `size`."""
    # A run that must repeat starts again, and makes the same.
    kept: dict[str, Any] = {"made": [], "end": min(run.progress + share, 1), "each": 0.0}
    kept |= run.resumable(lambda: kept if run.budget else {})
    yield from list(made := kept["made"])
    while not made or (len(made) < size and run.progress + _HASTE * kept["each"] < kept["end"]):
        sketch, began = begin(), run.progress
        left = max(kept["end"] - began, 1e-9) / max(1 - began, 1e-9)
        for stride, done in paced(run, sketch.steps, 0, left, sketch.stride):
            sketch.advance(stride, done)
        plan = np.tile(sketch.best.ravel(), (len(run.problem.periods), 1))
        yield (member := finished(run, plan))
        if run.expired:
            return
        made.append(member)
        kept["each"] = run.progress - began


def finished(run: Run, plan: Genome) -> Genome:
    """What the linear programme makes of a plan in free coordinates."""
    latest = run.clock() + _GRACE
    return np.asarray(run.encoding.finish(plan, lambda: run.expired and run.clock() > latest))
