"""Choose the width of the paths between machines, where neither a setting nor the aisles give one."""

import math

import attrs
import numpy as np

from floorshift.files.reading.question import Answer, QuestionError
from floorshift.layout import Hall, HallProblem
from floorshift.layout.fields import listing
from floorshift.layout.hall import entries, formula, rectangles
from floorshift.layout.hall.access import access_faults
from floorshift.layout.hall.clashes import shut_in

_ROUND_NUMBERS = (1, 1.2, 1.5, 2, 2.5, 3, 4, 5, 6, 8)
_WIDEST, _NARROW, _NARROWEST = 0.5, 0.18, 0.1
"""Shares of a typical machine's side. A width under `_NARROW` is assumed only if today's layout needs it."""
_FULLEST = 0.85
"""The share of the floor that departments and their paths may take."""
_AS_BLOCKS = Answer("trips may cross the departments, as in a block layout", {"metric": "rectilinear"})
_AS_AREAS = Answer("they are blocks whose sides may change", {"metric": "rectilinear", "reshape": True})


def with_paths(blocks: HallProblem, origin: str) -> HallProblem:
    """The same problem with paths, as wide as today's layout allows, or else the room on the floor."""
    side = _typical_side(blocks)
    trials = [_with_width(blocks, width) for width in _round_numbers(_WIDEST * side, _NARROWEST * side)]
    faults = {}
    for trial in trials if blocks.current_layout else ():
        faults[trial.floor.path_width] = _faults_today(trial)
        if not faults[trial.floor.path_width]:
            return _noted(trial, "today's layout")
    usual = [trial for trial in trials if trial.floor.vehicle_width >= _NARROW * side]
    if possible := [trial for trial in usual if _is_possible(trial)]:
        best = min(possible, key=lambda trial: faults.get(trial.floor.path_width, 0))
        return _noted(best, "the room on the floor")
    narrower = [trial.floor.vehicle_width for trial in trials[len(usual) :] if _is_possible(trial)]
    ways = [Answer(f"paths may be as narrow as {width:g}", {"path_width": width}) for width in narrower[:1]]
    if names := _shut_in(usual[-1]):
        raise QuestionError(origin, _no_way_to(names, usual[-1]), _AS_BLOCKS, *ways)
    raise QuestionError(origin, _no_room(usual[-1]), _AS_BLOCKS, *ways, _AS_AREAS)


def _typical_side(problem: HallProblem) -> float:
    """The unit of length is unknown, so widths go by the machines, or failing those by the departments."""
    areas = problem.areas.max(axis=0)
    machines = areas[np.isin(problem.departments, [*problem.sizes])]
    sides = np.sqrt(machines if len(machines) else areas[areas > 0])
    return float(np.median(sides)) if len(sides) else 1.0


def _round_numbers(most: float, least: float) -> list[float]:
    """Those in this range, the largest first."""
    powers = range(math.floor(math.log10(least)), math.ceil(math.log10(most)) + 1)
    numbers = (float(f"{number}e{power}") for power in powers for number in _ROUND_NUMBERS)
    return sorted((number for number in numbers if least <= number <= most), reverse=True)


def _with_width(problem: HallProblem, width: float) -> HallProblem:
    metric = "aisles" if problem.floor.metric == "aisles" else "paths"
    trial = problem.replace(floor=attrs.evolve(problem.floor, metric=metric, path_width=width))
    trial.notes = problem.notes
    return trial


def _noted(problem: HallProblem, reason: str) -> HallProblem:
    problem.notes += (
        f"Assumed that trips go round the departments on paths {problem.floor.vehicle_width:g} wide, to suit "
        f"the machines and {reason} (--path-width, or --metric rectilinear for a block layout).",
    )
    return problem


def _faults_today(problem: HallProblem) -> int:
    """How often today's layout breaks `access`."""
    trips = problem.trips(*entries.layout_arrays(problem, 0, problem.current_layout or []))
    return len([*access_faults(problem, trips, problem.paired_flows(0, trips))])


def _is_possible(problem: HallProblem) -> bool:
    return _has_room(problem) and not _shut_in(problem)


def _has_room(problem: HallProblem) -> bool:
    """Whether each department could have a path along one side. A clearance as wide is a path already."""
    width, clearances = problem.floor.vehicle_width, problem.clearances
    if (clearances[~problem.gates] >= width).all():
        return True
    sides = np.sqrt(problem.areas)
    needed = (sides + clearances) * (sides + np.maximum(clearances, width))
    return bool(needed.sum(axis=1, where=sides > 0).max() <= _FULLEST * _free_area(problem.floor))


def _free_area(floor: Hall) -> float:
    """The floor less its solid obstacles, which may overlap each other or the walls."""
    blocked = rectangles.common(floor.solids, np.array([0, 0, *floor.stack.extent]))
    return float(floor.stack.extent.prod()) - (rectangles.covered_area(blocked) if len(blocked) else 0)


def _shut_in(problem: HallProblem) -> list[str]:
    """The fixed departments that are cut off even on an empty floor."""
    if not problem.fixed:
        return []
    trips = formula.trips(problem, problem.fixed_rectangles, problem.fixed_turns)
    lost = shut_in(problem, problem.fixed_rectangles) or np.flatnonzero(np.isinf(trips).any(axis=1)).tolist()
    return [problem.departments[i] for i in lost]


def _no_way_to(names: list[str], problem: HallProblem) -> str:
    return (
        f"no path even {problem.floor.vehicle_width:g} wide can reach {listing(names)}. A vehicle needs room "
        "at a door, so keep a gate half a path's width from any corner, and leave a way through walls."
    )


def _no_room(problem: HallProblem) -> str:
    share = problem.areas.sum(axis=1).max() / (problem.floor.stack.sides.prod() * problem.floor.stack.count)
    return (
        f"the departments take {share:.0%} of the floor, and what is left free has no room for paths even "
        f"{problem.floor.vehicle_width:g} wide. Give a larger floor, or say how trips are to be measured."
    )
