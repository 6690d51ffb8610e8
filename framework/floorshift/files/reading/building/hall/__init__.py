"""Read an open floor: the building, and departments that have areas or footprints."""

from typing import Any

import attrs
import numpy as np

from floorshift.files.reading.building.draft import Draft
from floorshift.files.reading.building.drawing import Drawing
from floorshift.files.reading.building.facts import Facts
from floorshift.files.reading.building.hall import fixtures, standing
from floorshift.files.reading.building.hall.scale import ToScale
from floorshift.files.reading.building.hall.sizes import Rectangles, Sizes
from floorshift.files.reading.building.hall.walls import stated_sides, walls
from floorshift.files.reading.building.settings import Settings
from floorshift.files.reading.building.values import as_flag
from floorshift.files.reading.schema import Kind, Role

__all__ = ["SETTINGS", "set_hall", "stated_sides"]

SETTINGS = ("margin", "clearance", "min side", "may turn", "path width")
"""Those that mean nothing on a floor of locations."""


def set_hall(draft: Draft, facts: Facts, settings: Settings, drawing: Drawing | None) -> None:
    """Set the keys of a problem on an open floor. Any `drawing` of it is to scale."""
    _refuse_rules_on_locations(draft, facts, settings)
    sizes = Sizes(draft, facts, settings)
    drawn = drawing and ToScale(drawing, draft, settings, sizes)
    current = (drawn.current if drawn else {}) | standing.current(draft, facts, sizes)
    fixed = standing.fixed(draft, facts, sizes, current)
    sizes.check_all_given(fixed, drawing.table if drawing else None)
    sides = walls(draft, settings, sizes, current, drawn.sides if drawn else None)
    floor: dict[str, Any] = {
        "width": sides[0],
        "height": sides[1],
        "max_bays": settings.number("max bays"),
        "margin": settings.number("margin"),
        "obstacles": [*(drawn.obstacles if drawn else ()), *fixtures.obstacles(draft)] or None,
        "aisles": fixtures.aisles(draft) or None,
        "path_width": settings.number("path width"),
    }
    _set_metric(draft, settings, floor, has_machines=_has_machines(sizes, fixed))
    draft.keys |= sizes.keys(sides, fixed) | standing.rules(draft, facts, settings)
    # The place of what is fixed tells nothing of where the rest stands today.
    today = {name: box for name, box in current.items() if box["width"] and box["height"]}
    is_known = any(fixed.get(name) != box for name, box in today.items()) or today.keys() == sizes.standing
    draft.keys |= {"floor": floor, "fixed": fixed, "current": today if is_known else {}}
    for role in (Role.CLEARANCE, Role.MIN_SIDE):
        given = np.nan_to_num(facts.numbers(role), nan=settings.number(role) or 0)
        if given.any():
            is_steady = role is Role.CLEARANCE or (given == given[0]).all()
            draft.keys[role.replace(" ", "_")] = given.max(axis=0) if is_steady else given


def _has_machines(sizes: Sizes, fixed: Rectangles) -> bool:
    """Whether there are footprints to arrange. Fixed ones among areas are only fixtures of a block layout."""
    movable = sizes.footprints.keys() - fixed.keys()
    return bool(movable or (sizes.footprints and not sizes.has_area.any()))


def _set_metric(draft: Draft, settings: Settings, floor: dict[str, Any], has_machines: bool) -> None:
    """Trips follow drawn aisles, or else go round machines. Areas alone are a block layout."""
    if floor["path_width"] == 0:
        settings.spots["path width"].ask("the path width is 0. Give a width above 0, or leave it blank.")
    driven = "paths" if has_machines or floor["path_width"] else "rectilinear"
    floor["metric"] = settings.metric() or ("aisles" if floor["aisles"] else driven)
    metric = draft.options.metric or floor["metric"]
    if metric == "paths":
        # As an option, it has a width chosen for it if none is given.
        draft.options = attrs.evolve(draft.options, metric=metric)
    elif metric != "aisles" and floor["path_width"] and not draft.options.path_width:
        draft.notes.skipped(f"the path width (the metric is {metric})")


def _refuse_rules_on_locations(draft: Draft, facts: Facts, settings: Settings) -> None:
    reason = "cannot apply: departments with areas stand on an open floor, which has no locations."
    for fact in (fact for fact in facts[Role.CURRENT] if as_flag(fact.cell) is not False):
        fact.ask(f'"current" {reason} Give today\'s place as X, Y, Width and Length.')
    for table in draft.of(Kind.DISTANCES, Kind.LOCATIONS, Kind.PLACEMENT_COSTS, Kind.BLOCKED):
        table.ask(f'"{table.kind}" {reason}', table.needless())
    if blocked := settings.spots.get(Role.BLOCKED):
        blocked.ask(f'"blocked" {reason} Remove it.')
