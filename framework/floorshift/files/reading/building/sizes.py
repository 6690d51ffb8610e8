"""Read departments of unequal size, and the open floor that they stand on."""

from collections.abc import Sequence
from itertools import groupby
from typing import Any

import attrs
import numpy as np
from numpy.typing import NDArray

from floorshift.files.reading.building.departments import Facts
from floorshift.files.reading.building.draft import Draft
from floorshift.files.reading.building.drawing import Drawing
from floorshift.files.reading.building.hall import unstated_hall
from floorshift.files.reading.building.settings import Settings
from floorshift.files.reading.building.values import as_flag
from floorshift.files.reading.doubt import Way
from floorshift.files.reading.finding.views import Place
from floorshift.files.reading.language.kinds import Kind
from floorshift.files.reading.language.roles import Role
from floorshift.layout.fields import Floats, listing

USUAL_ASPECT = 4.0
"""With no limit at all, the cheapest plan is a stack of slivers."""
_SIZES = (Role.AREA, Role.WIDTH, Role.LENGTH)
_AXES = (("x", "width"), ("y", "height"))

Rectangles = dict[str, dict[str, float]]


def has_sizes(facts: Facts) -> bool:
    """Whether any department has an area or a side."""
    return any(facts[role] for role in _SIZES)


def hall_of(draft: Draft, settings: Settings) -> tuple[float, float] | None:
    """The width and height of the open floor, if they are given."""
    return draft.options.floor_size or settings.sides("floor size", "floor width", "floor height")


def settle_sizes(draft: Draft, facts: Facts, settings: Settings, drawing: Drawing | None) -> None:
    """Set the keys of a problem on an open floor. Any `drawing` of it is to scale."""
    _refuse_rules_on_locations(draft, facts, settings)
    names = draft.departments.names
    areas, widths, lengths = (facts.numbers(role) for role in _SIZES)
    for fact in [*facts[Role.WIDTH], *facts[Role.LENGTH]]:
        at = fact.periods, fact.department
        if (np.isnan(widths[at]) != np.isnan(lengths[at])).any() and np.isnan(areas[at]).any():
            fact.table.refuse("one side is not a size. Give a width and a length, or an area.", fact.row)
    current = _rectangles(draft, facts, widths[0], lengths[0])
    floor: dict[str, Any] = {"max_bays": settings.number("max bays")}
    if drawing:
        current, drawn = _to_scale(drawing, draft, settings)
        floor |= drawn
        for i in (i for i in drawing.taken if np.isnan(widths[:, i]).all()):
            widths[:, i], lengths[:, i] = current[names[i]]["width"], current[names[i]]["height"]
    _check_all_sized(draft, facts, drawing)

    # Beside a column of areas, the sides are today's, and a blank area still means absence.
    stated = np.isin(np.arange(len(names)), [fact.department for fact in facts[Role.AREA]])
    areas = np.nan_to_num(np.where(stated, areas, widths * lengths))
    exact = ~stated & _keep_their_sides(draft, facts, settings, np.array([widths, lengths]))
    if (~stated & ~exact & areas.any(axis=0)).any():
        draft.notes.assumed("Kept each department's area and a limit on its shape, not its exact sides.")
    sizes = {names[i]: [widths[0, i], lengths[0, i]] for i in np.flatnonzero(exact)}
    if not drawing:
        extent = [max((box[at] + box[side] for box in current.values()), default=0) for at, side in _AXES]
        longest = max(map(max, sizes.values()), default=0)
        needed = float(areas.sum(axis=1).max())
        sides = hall_of(draft, settings) or unstated_hall(draft, needed, (extent[0], extent[1]), longest)
        floor["width"], floor["height"] = sides
    draft.keys |= {"floor": floor, "current": current, "sizes": sizes or None}
    if not exact.all():
        narrowest = min(floor["width"], floor["height"])
        with np.errstate(all="ignore"):
            own = np.fmax(np.fmax(widths / lengths, lengths / widths), areas / narrowest**2)
        draft.keys["areas"] = np.where(exact, np.array(None), areas).tolist() if sizes else areas
        draft.keys["max_aspect"] = _aspects(draft, facts, settings, np.nan_to_num(own, posinf=0))


def _keep_their_sides(draft: Draft, facts: Facts, settings: Settings, sides: Floats) -> NDArray[np.bool_]:
    """Sides are exact, unless they change with time, or bays or a limit on the shape are asked for."""
    options = draft.options
    is_free = (
        options.reshape
        or options.max_bays
        or options.max_aspect
        or {"max bays", "max aspect"} & settings.places.keys()
    )
    steady = ((sides == sides[:, :1]) & (sides > 0)).all(axis=(0, 1))
    return np.asarray(steady & np.isnan(facts.numbers(Role.MAX_ASPECT)).all(axis=0) & (not is_free))


def _to_scale(drawing: Drawing, draft: Draft, settings: Settings) -> tuple[Rectangles, dict[str, Any]]:
    """Today's rectangles, and the keys of the floor."""
    cell = draft.options.cell_size or settings.sides("cell size", "cell width", "cell height")
    if cell is None:
        draft.notes.assumed("Assumed that a cell of the drawing is 1 × 1 (--cell-size).")
    across, down = cell or (1, 1)
    draft.options = attrs.evolve(draft.options, cell_size=None)

    def rectangle(cells: Sequence[Place]) -> dict[str, float]:
        (top, left), (bottom, right) = min(cells), max(cells)
        width, height = (right - left + 1) * across, (bottom - top + 1) * down
        return {"x": left * across, "y": top * down, "width": width, "height": height}

    # Blocked cells that follow on in a row are one obstacle.
    runs = groupby(enumerate(sorted(drawing.walls)), lambda entry: (entry[1][0], entry[1][1] - entry[0]))
    obstacles = [rectangle([cell for _, cell in run]) for _, run in runs]
    current = {draft.departments.names[i]: rectangle(cells) for i, cells in sorted(drawing.taken.items())}
    return current, {"width": drawing.columns * across, "height": drawing.rows * down, "obstacles": obstacles}


def _refuse_rules_on_locations(draft: Draft, facts: Facts, settings: Settings) -> None:
    reason = "cannot apply: departments with areas stand on an open floor, which has no locations."
    for role in (Role.FIXED, Role.ALLOWED, Role.CURRENT):
        for fact in facts[role]:
            if as_flag(fact.cell) is not False:
                columns = [heading for heading in fact.table.headings if heading.column == fact.column]
                advice = " Give today's place as X, Y, Width and Height." * (role is Role.CURRENT)
                way = Way("the column is to be left out", fact.table.stating(columns, Role.SKIP))
                fact.table.ask(f'"{role}" {reason}{advice}', way, row=fact.row, column=fact.column)
    for verdict in draft.offered(Kind.DISTANCES, Kind.LOCATIONS, Kind.PLACEMENT_COSTS, Kind.BLOCKED):
        verdict.table.ask(f'"{verdict.kind}" {reason}', verdict.table.needless())
    if "blocked" in settings.places:
        table, row, column = settings.places["blocked"]
        table.refuse(f'"blocked" {reason} Remove it.', row, column)


def _check_all_sized(draft: Draft, facts: Facts, drawing: Drawing | None) -> None:
    """A blank is an absence from one period. Blank in all, it is more likely an oversight."""
    sized = [fact for role in _SIZES for fact in facts[role]]
    given = {fact.department for fact in sized}.union(drawing.taken if drawing else ())
    if missing := [name for i, name in enumerate(draft.departments.names) if i not in given]:
        (drawing.table if drawing else sized[0].table).refuse(
            f"no size is given for {listing(missing)}. Give each an area, or 0 if absent."
        )


def _rectangles(draft: Draft, facts: Facts, widths: Floats, lengths: Floats) -> Rectangles:
    sides = np.array([facts.numbers(Role.X)[0], facts.numbers(Role.Y)[0], widths, lengths]).T
    for fact in [*facts[Role.X], *facts[Role.Y]]:
        if np.isnan(sides[fact.department]).any() and not np.isnan(sides[fact.department, :2]).all():
            fact.table.refuse("today's place needs X, Y, Width and Height. Give all, or none.", fact.row)
    return {
        name: dict(zip(("x", "y", "width", "height"), rectangle.tolist(), strict=True))
        for name, rectangle in zip(draft.departments.names, sides, strict=True)
        if not np.isnan(rectangle).any()
    }


def _aspects(draft: Draft, facts: Facts, settings: Settings, own: Floats) -> Floats:
    """Each department's limit. One that is assumed allows the sides given, and what the floor forces."""
    limits, usual = facts.numbers(Role.MAX_ASPECT), settings.number("max aspect")
    if usual is None and np.isnan(limits).any() and draft.options.max_aspect is None:
        draft.notes.assumed(
            f"Assumed, where no limit is given, that a department may be {USUAL_ASPECT:g} times as long as "
            "wide, or as its given sides are if more (--max-aspect)."
        )
    return np.where(np.isnan(limits), np.fmax(own, USUAL_ASPECT) if usual is None else usual, limits)
