"""Choose the width of the paths between machines, where neither a setting nor the aisles give one."""

import math

import attrs
import numpy as np

from floorshift.files.reading.question import Answer, QuestionError
from floorshift.layout import HallProblem
from floorshift.layout.fields import listing
from floorshift.layout.hall import entries, formula, rectangles
from floorshift.layout.hall.access import access_faults
from floorshift.layout.hall.clashes import shut_in

_ROUND = (1, 1.2, 1.5, 2, 2.5, 3, 4, 5, 6, 8)
_WIDEST, _NARROW, _NARROWEST = 0.5, 0.18, 0.1
"""Shares of a typical machine's side. A width under `_NARROW` is assumed only if today's layout needs it."""
_FULLEST = 0.85
"""The share of the floor that departments and their paths may take."""
_AS_BLOCKS = Answer("trips may cross the departments, as in a block layout", {"metric": "rectilinear"})
_AS_AREAS = Answer("they are blocks whose sides may change", {"metric": "rectilinear", "reshape": True})


def with_paths(blocks: HallProblem, origin: str) -> HallProblem:
    """The same problem with paths, as wide as today's layout allows, or else the room on the floor."""
    # The unit of length is unknown, so widths go by the machines, or failing those by the departments.
    areas, faults = blocks.areas.max(axis=0), dict[float, int]()
    areas = areas[np.isin(blocks.departments, [*blocks.sizes]) if blocks.sizes else areas > 0]
    side = float(np.median(np.sqrt(areas))) if len(areas) else 1.0
    powers = range(math.floor(math.log10(_NARROWEST * side)), math.ceil(math.log10(side)) + 1)
    numbers = sorted((float(f"{number}e{power}") for power in powers for number in _ROUND), reverse=True)
    trials = {n: _with_width(blocks, n) for n in numbers if _NARROWEST * side <= n <= _WIDEST * side}
    for width in trials if blocks.current_layout else ():
        trips = trials[width].trips(*entries.layout_arrays(blocks, 0, blocks.current_layout or []))
        faults[width] = len([*access_faults(trials[width], trips, trials[width].paired_flows(0, trips))])
        if not faults[width]:
            return _noted(trials[width], "today's layout")
    usual = [width for width in trials if width >= _NARROW * side]
    possible = [width for width, trial in trials.items() if _has_room(trial) and not _shut_in(trial)]
    if best := min((w for w in possible if w in usual), key=lambda width: faults.get(width, 0), default=0):
        return _noted(trials[best], "the room on the floor")
    narrower = [Answer(f"paths may be as narrow as {n:g}", {"path_width": n}) for n in possible[:1]]
    if names := _shut_in(trials[usual[-1]]):
        text = f"no path even {usual[-1]:g} wide can reach {listing(names)}. A vehicle needs room, so"
        advice = "keep a gate half a path's width from any corner, and leave a way through walls."
        raise QuestionError(origin, f"{text} {advice}", _AS_BLOCKS, *narrower)
    share = blocks.areas.sum(axis=1).max() / blocks.floor.stack.sides.prod() / blocks.floor.stack.count
    text = f"departments take {share:.0%} of the floor, with no room for paths even {usual[-1]:g} wide."
    raise QuestionError(origin, f"{text} Give a larger floor.", _AS_BLOCKS, *narrower, _AS_AREAS)


def _with_width(problem: HallProblem, width: float) -> HallProblem:
    metric = "aisles" if problem.floor.metric == "aisles" else "paths"
    trial = problem.replace(floor=attrs.evolve(problem.floor, metric=metric, path_width=width))
    trial.notes = problem.notes
    return trial


def _noted(problem: HallProblem, reason: str) -> HallProblem:
    paths = f"trips go round the departments on paths {problem.floor.vehicle_width:g} wide"
    options = "--path-width, or --metric rectilinear for a block layout"
    problem.notes += (f"Assumed that {paths}, to suit the machines and {reason} ({options}).",)
    return problem


def _has_room(problem: HallProblem) -> bool:
    """Whether each department could have a path along one side. A clearance as wide is a path already."""
    floor, clearances, sides = problem.floor, problem.clearances, np.sqrt(problem.areas)
    needed = (sides + clearances) * (sides + np.maximum(clearances, floor.vehicle_width))
    solids = rectangles.common(floor.solids, np.array([0, 0, *floor.stack.extent]))
    free = floor.stack.extent.prod() - (rectangles.covered_area(solids) if len(solids) else 0)
    are_clear = (clearances[~problem.gates] >= floor.vehicle_width).all()
    return bool(are_clear or needed.sum(axis=1, where=sides > 0).max() <= _FULLEST * free)


def _shut_in(problem: HallProblem) -> list[str]:
    """The fixed departments that are cut off even on an empty floor."""
    if not problem.fixed:
        return []
    trips = formula.trips(problem, problem.fixed_rectangles, problem.fixed_turns)
    lost = shut_in(problem, problem.fixed_rectangles) or np.flatnonzero(np.isinf(trips).any(axis=1)).tolist()
    return [problem.departments[i] for i in lost]
