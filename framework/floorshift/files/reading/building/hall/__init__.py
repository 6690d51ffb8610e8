"""Read an open floor: the building, and departments that have areas or footprints."""

from typing import Any

import numpy as np

from floorshift.files.reading.building.departments.facts import Facts
from floorshift.files.reading.building.draft import Draft
from floorshift.files.reading.building.drawing import Drawing
from floorshift.files.reading.building.hall import fixtures, standing
from floorshift.files.reading.building.hall.scale import ToScale
from floorshift.files.reading.building.hall.sizes import SIZES, Sizes
from floorshift.files.reading.building.hall.walls import stated_sides, unstated_sides
from floorshift.files.reading.building.settings import Settings
from floorshift.files.reading.building.values import as_flag
from floorshift.files.reading.language.kinds import Kind
from floorshift.files.reading.language.roles import Role

__all__ = ["SETTINGS", "SIZES", "settle_hall", "stated_sides"]

SETTINGS = ("margin", "clearance", "min side", "may turn")
"""Those that mean nothing on a floor of locations."""


def settle_hall(draft: Draft, facts: Facts, settings: Settings, drawing: Drawing | None) -> None:
    """Set the keys of a problem on an open floor. Any `drawing` of it is to scale."""
    _refuse_rules_on_locations(draft, facts, settings)
    sizes = Sizes(draft, facts, settings)
    drawn = drawing and ToScale(drawing, draft, settings, sizes)
    current = (drawn.current if drawn else {}) | standing.current(draft, facts, sizes)
    fixed = standing.fixed(draft, facts, sizes, current)
    sizes.check_all_given(fixed, drawing.table if drawing else None)
    sides = (
        stated_sides(draft, settings)
        or (drawn and drawn.sides)
        or facts.hall
        or unstated_sides(draft, sizes, current)
    )
    floor: dict[str, Any] = {
        "width": sides[0],
        "height": sides[1],
        "max_bays": settings.number("max bays"),
        "margin": settings.number("margin"),
        "obstacles": [*(drawn.obstacles if drawn else ()), *fixtures.obstacles(draft)] or None,
        "aisles": fixtures.aisles(draft) or None,
        "metric": settings.metric(),
    }
    if floor["aisles"] and not (floor["metric"] or draft.options.metric):
        draft.notes.assumed(
            "Kept the aisles clear, but did not measure distances along them (--metric aisles)."
        )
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


def _refuse_rules_on_locations(draft: Draft, facts: Facts, settings: Settings) -> None:
    reason = "cannot apply: departments with areas stand on an open floor, which has no locations."
    for fact in (fact for fact in facts[Role.CURRENT] if as_flag(fact.cell) is not False):
        fact.ask(f'"current" {reason} Give today\'s place as X, Y, Width and Length.')
    for verdict in draft.offered(Kind.DISTANCES, Kind.LOCATIONS, Kind.PLACEMENT_COSTS, Kind.BLOCKED):
        verdict.table.ask(f'"{verdict.kind}" {reason}', verdict.table.needless())
    if "blocked" in settings.places:
        table, row, column = settings.places["blocked"]
        table.refuse(f'"blocked" {reason} Remove it.', row, column)
