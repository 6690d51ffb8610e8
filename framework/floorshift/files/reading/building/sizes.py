"""Read departments of unequal size, and the open floor that they stand on."""

import math

import numpy as np

from floorshift.files.reading.building.departments import Facts
from floorshift.files.reading.building.draft import Draft
from floorshift.files.reading.building.settings import Settings
from floorshift.files.reading.building.values import as_flag
from floorshift.files.reading.language.kinds import Kind
from floorshift.files.reading.language.roles import Role
from floorshift.files.reading.options import option
from floorshift.layout.fields import Floats, listing

USUAL_ASPECT = 4.0
"""With no limit at all, the cheapest plan is a stack of slivers."""
_ROOM = 1.2
"""An assumed floor's area over that of its departments."""
_SIZES = (Role.AREA, Role.WIDTH, Role.LENGTH)


def has_sizes(facts: Facts) -> bool:
    """Whether any department has an area or a side."""
    return any(facts[role] for role in _SIZES)


def hall_of(draft: Draft, settings: Settings) -> tuple[float, float] | None:
    """The width and height of the open floor, if they are given."""
    return draft.options.floor_size or settings.sides("floor size", "floor width", "floor height")


def settle_sizes(draft: Draft, facts: Facts, settings: Settings) -> None:
    """Set the keys of a problem with unequal areas."""
    _refuse_rules_on_locations(draft, facts, settings)
    areas, widths, lengths = (facts.numbers(role) for role in _SIZES)
    for fact in [*facts[Role.WIDTH], *facts[Role.LENGTH]]:
        at = fact.periods, fact.department
        if (np.isnan(widths[at]) != np.isnan(lengths[at])).any() and np.isnan(areas[at]).any():
            fact.table.refuse("one side is not a size. Give a width and a length, or an area.", fact.row)
    # Beside a column of areas, the sides are today's, and a blank area still means absence.
    stated = np.isin(np.arange(areas.shape[1]), [fact.department for fact in facts[Role.AREA]])
    areas = np.nan_to_num(np.where(stated, areas, widths * lengths))
    _check_all_sized(draft, facts)
    if (~stated & areas.any(axis=0)).any():
        draft.notes.assumed("Kept each department's area and a limit on its shape, not its exact sides.")

    current = _rectangles(draft, facts, widths[0], lengths[0])
    width, height = hall_of(draft, settings) or _assumed_hall(draft, areas, current)
    draft.keys |= {
        "areas": areas,
        "floor": {"width": width, "height": height, "max_bays": settings.number("max bays")},
        "current": current,
    }
    with np.errstate(all="ignore"):
        own = np.fmax(np.fmax(widths / lengths, lengths / widths), areas / min(width, height) ** 2)
    draft.keys["max_aspect"] = _aspects(draft, facts, settings, np.nan_to_num(own, posinf=0))


def _refuse_rules_on_locations(draft: Draft, facts: Facts, settings: Settings) -> None:
    reason = "cannot apply: departments with areas stand on an open floor, which has no locations."
    for role in (Role.FIXED, Role.ALLOWED, Role.CURRENT):
        for fact in facts[role]:
            if as_flag(fact.cell) is not False:
                heading = next(h.text for h in fact.table.headings if h.column == fact.column)
                advice = f"Leave it out with {option('columns', heading + '=skip')}"
                if role is Role.CURRENT:
                    advice += ", and give today's place as X, Y, Width and Height"
                fact.table.refuse(f'"{role}" {reason} {advice}.', fact.row, fact.column)
    for verdict in draft.offered(Kind.DISTANCES, Kind.LOCATIONS, Kind.PLACEMENT_COSTS, Kind.BLOCKED):
        skip = option("tables", verdict.table.address + "=skip")
        verdict.table.refuse(f'"{verdict.kind}" {reason} Leave this table out with {skip}.')
    if "blocked" in settings.places:
        table, row, column = settings.places["blocked"]
        table.refuse(f'"blocked" {reason} Remove it.', row, column)


def _check_all_sized(draft: Draft, facts: Facts) -> None:
    """A blank is an absence from one period. Blank in all, it is more likely an oversight."""
    sized = [fact for role in _SIZES for fact in facts[role]]
    given = {fact.department for fact in sized}
    if missing := [name for i, name in enumerate(draft.departments.names) if i not in given]:
        sized[0].table.refuse(f"no size is given for {listing(missing)}. Give each an area, or 0 if absent.")


def _rectangles(draft: Draft, facts: Facts, widths: Floats, lengths: Floats) -> dict[str, dict[str, float]]:
    sides = np.array([facts.numbers(Role.X)[0], facts.numbers(Role.Y)[0], widths, lengths]).T
    for fact in [*facts[Role.X], *facts[Role.Y]]:
        if np.isnan(sides[fact.department]).any() and not np.isnan(sides[fact.department, :2]).all():
            fact.table.refuse("today's place needs X, Y, Width and Height. Give all, or none.", fact.row)
    return {
        name: dict(zip(("x", "y", "width", "height"), rectangle.tolist(), strict=True))
        for name, rectangle in zip(draft.departments.names, sides, strict=True)
        if not np.isnan(rectangle).any()
    }


def _assumed_hall(draft: Draft, areas: Floats, current: dict[str, dict[str, float]]) -> tuple[float, float]:
    needed = float(areas.sum(axis=1).max())
    width = max((box["x"] + box["width"] for box in current.values()), default=0)
    height = max((box["y"] + box["height"] for box in current.values()), default=0)
    why = "the extent of today's layout"
    if width * height < needed or not current:
        side = float(f"{math.sqrt(needed * _ROOM):.3g}") or 1
        width, height, why = max(width, side), max(height, side), "with a fifth or more to spare"
    draft.notes.assumed(f"Assumed a floor of {width:g} × {height:g}, {why} (--floor-size).")
    return width, height


def _aspects(draft: Draft, facts: Facts, settings: Settings, own: Floats) -> Floats:
    """Each department's limit. One that is assumed allows the sides given, and what the floor forces."""
    limits, usual = facts.numbers(Role.MAX_ASPECT), settings.number("max aspect")
    if usual is None and np.isnan(limits).any() and draft.options.max_aspect is None:
        draft.notes.assumed(
            f"Assumed, where no limit is given, that a department may be {USUAL_ASPECT:g} times as long as "
            "wide, or as its given sides are if more (--max-aspect)."
        )
    return np.where(np.isnan(limits), np.fmax(own, USUAL_ASPECT) if usual is None else usual, limits)
