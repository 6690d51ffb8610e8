"""Make a problem from the keys of a problem file, with the options laid over them."""

from collections.abc import Mapping, Sequence
from difflib import get_close_matches
from typing import Any

import attrs
import numpy as np

from floorshift.files.reading.notes import assumed_floor
from floorshift.files.reading.options import KEYS, Options, option
from floorshift.files.reading.path_width import with_paths
from floorshift.layout import HallProblem, InputError, Plant, Problem, fields
from floorshift.layout.generator import squarest_grid
from floorshift.layout.limits import MAX_NUMBER
from floorshift.layout.plant import PROBLEM_FORMAT

IS_A_RESULT = "This is a result, not a problem. Give it with --plan or --start."
USUAL_ASPECT = 4.0
"""With no limit at all, the cheapest plan is a stack of slivers."""

_SITE_KEYS = ("floor", "locations", "coordinates", "distances", "metric")
_GRID_OPTIONS = ("floor", "cell_size")
_BAY_OPTIONS = ("floor_size", "max_bays", "max_aspect", "path_width")


def is_problem(value: object) -> bool:
    """Whether JSON is a problem file, as opposed to tables that share a few everyday keys with one."""
    if not isinstance(value, dict):
        return False
    if type(value.get("format")) is int and value["format"] > PROBLEM_FORMAT:
        return True  # Whatever its shape, so that it is refused as newer.
    match value.get("flows"), value.get("departments"):
        case (dict() | [dict(), *_] | [[str(), str(), *_], *_], _):
            return False
        case (_, [dict(), *_] | dict() | None) if not value.keys() & {"format", "flows", "scenarios"}:
            return False
    others = value.keys() - {"name", "departments", "flows", "distances", "areas"}
    return not others or any(get_close_matches(key, ["format", "plan", *KEYS], cutoff=0.7) for key in others)


def problem_from(origin: str, given: Mapping[str, Any], notes: Sequence[str], options: Options) -> Plant:
    """The problem, with `notes` and any further ones. `origin` names the files, to begin an error."""
    keys = {key: one for key, one in {**given, **options.keys}.items() if one is not None or key == "flows"}
    floor, notes = keys["floor"] if isinstance(keys.get("floor"), Mapping) else {}, list(notes)
    is_open = "areas" in keys or "sizes" in keys or "width" in floor
    has_width = options.path_width or floor.get("path_width")
    if needs_width := is_open and options.metric == "paths" and not has_width:
        options = attrs.evolve(options, metric="rectilinear")
    try:
        if "plan" in keys:
            raise InputError(IS_A_RESULT)
        problem = _in_hall(keys, options) if is_open else _on_locations(keys, options, notes)
    except InputError as error:
        raise InputError(f"{origin}: {error}") from None
    problem.notes = tuple(dict.fromkeys([*notes, *problem.notes]))
    return with_paths(problem, origin) if needs_width and isinstance(problem, HallProblem) else problem


def _on_locations(keys: dict[str, Any], options: Options, notes: list[str]) -> Plant:
    _refuse(options, _BAY_OPTIONS, "is for departments that have areas, and these have none")
    if options.floor:
        kept = dict(keys["floor"]) if isinstance(keys.get("floor"), Mapping) else {}
        replaced = set(_SITE_KEYS) - ({"distances"} if kept else set())
        if keys.keys() & replaced & {"coordinates", "distances"}:
            notes.append("Skipped the locations and distances given, since --floor replaces them.")
        grid = attrs.asdict(options.floor, filter=lambda field, value: value != field.default)
        keys = {key: value for key, value in keys.items() if key not in replaced} | {"floor": kept | grid}
    elif not any(key in keys for key in _SITE_KEYS) and isinstance(keys.get("departments"), list):
        assumed = squarest_grid(max(len(keys["departments"]), 1))
        notes.append(assumed_floor(assumed))
        keys["floor"] = attrs.asdict(assumed)
    if "floor" in keys:
        keys["floor"] = dict(fields.table("floor", keys["floor"]))
        keys["floor"].update(zip(("cell_width", "cell_height"), options.cell_size or (), strict=False))
    else:
        _refuse(options, ("cell_size",), "is for a floor of cells, and this problem has none")
    if options.metric:
        keys.get("floor", keys)["metric"] = options.metric
    return Problem.from_dict(keys)


def _in_hall(keys: dict[str, Any], options: Options) -> Plant:
    _refuse(options, _GRID_OPTIONS, "is for departments of one size, and these have areas")
    keys["floor"] = floor = dict(fields.table("floor", keys.get("floor", {})))
    if options.path_width and floor.get("metric") != "paths":
        floor["metric"] = "aisles" if floor.get("aisles") else "paths"
    floor |= {key: value for key in ("path_width", "metric", "max_bays") if (value := getattr(options, key))}
    floor.update(zip(("width", "height"), options.floor_size or (), strict=False))
    problem = HallProblem.from_dict(keys)
    if (width := problem.floor.vehicle_width) > min(problem.floor.width, problem.floor.height):
        raise InputError(f"a path {width:g} wide is wider than the floor. Give it in the floor's unit.")
    return _reshaped(problem, options.keys.get("max_aspect")) if options.reshape else problem


def _reshaped(problem: HallProblem, limit: float | None) -> HallProblem:
    """The problem in which each footprint that is not fixed is any rectangle of the same area."""
    loose = np.isin(problem.departments, [*problem.sizes.keys() - problem.fixed.keys()])
    if not loose.any():
        return problem
    sides, aspects = problem.footprints[loose], problem.max_aspect.copy()
    aspects[:, loose] = limit or np.maximum(sides.max(axis=1) / sides.min(axis=1), USUAL_ASPECT)
    sizes = {name: size for name, size in problem.sizes.items() if name in problem.fixed}
    return problem.replace(sizes=sizes, areas=problem.areas, max_aspect=np.minimum(aspects, MAX_NUMBER))


def _refuse(options: Options, names: tuple[str, ...], reason: str) -> None:
    for name in names:
        if name in options.keys or getattr(options, name, None) is not None:
            raise InputError(f"{option(name)} {reason}. Leave it out.")
