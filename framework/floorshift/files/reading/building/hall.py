"""Read an open floor: its walls, obstacles, zones and aisles, from lists or from a drawing to scale."""

import math
import re
from collections.abc import Iterator, Sequence
from itertools import count, product, takewhile
from typing import Any

import attrs
import numpy as np

from floorshift.files.reading.building.draft import Draft
from floorshift.files.reading.building.drawing import Drawing, Square
from floorshift.files.reading.building.standing import Box, Standing, by_corner, rules
from floorshift.files.reading.building.storeys import Storeys
from floorshift.files.reading.building.values import as_flag, flag
from floorshift.files.reading.language.names import key_of, plain, speaks_of, spelling_of
from floorshift.files.reading.schema import BOX, LINE, Kind, Role
from floorshift.files.reading.table import Spot, without
from floorshift.layout.goods import METRES
from floorshift.layout.hall.rectangles import SIDES

Sides = tuple[float, float]

_ROOM_FOR_AREAS, _ROOM_FOR_FOOTPRINTS = 1.2, 2.0
"""An assumed floor's area over that of its departments. Exact footprints pack less well."""
_EMPTIEST, _FULLEST = 1 / 1000, 1.5
"""Departments that take less of their floor, or more, are likely to be in another unit."""
_HIGHEST_CEILING = 20
"""In metres."""
_FULL = 0.9
"""What takes this share of a floor, or of its depth, was measured for it."""


def stated_sides(draft: Draft) -> Sides | None:
    """The floor's width and height, if an option or a setting gives them."""
    return draft.options.floor_size or draft.sides("floor size", "floor width", "floor height")


def set_hall(draft: Draft, drawing: Drawing | None) -> None:
    """Set the keys of a problem on an open floor. Any `drawing` of it is to scale."""
    _refuse_rules_on_locations(draft)
    standing, sides, obstacles = Standing(draft), stated_sides(draft), list[Box]()
    storeys = Storeys(draft)
    if drawing:
        cell = _cell_size(drawing, draft, standing)
        sides = sides or (drawing.columns * cell[0], drawing.rows * cell[1])
        obstacles += _drawn_obstacles(drawing, cell, draft)
        for at, squares in sorted(drawing.taken.items()):
            standing.draw(at, _around(squares, cell), len(squares) * cell[0] * cell[1])
    standing.read_places(drawing.table if drawing else None)
    width, height = _checked(sides, draft, standing, storeys) if sides else _assumed_sides(draft, standing)
    for row in draft.spots(Role.X, Kind.OBSTACLES):
        about = {"name": _name(row), "passable": flag(row.beside(Role.PASSABLE))}
        obstacles.append(_box(row, draft) | about | storeys.of(row))
    zones: dict[str, list[Box]] = {}
    for row in draft.spots(Role.X, Kind.ZONES):
        zones.setdefault(key_of(_name(row)), []).append(_box(row, draft) | storeys.of(row))
    floor = {
        "width": width,
        "height": height,
        "obstacles": obstacles or None,
        "aisles": _aisles(draft, storeys) or None,
        "storeys": storeys.names or None,
        "lifts": [_lift(row, draft) for row in draft.spots(Role.X, Kind.LIFTS)] or None,
    }
    floor |= {key: draft.setting(key.replace("_", " ")) for key in ("max_bays", "margin", "path_width")}
    _set_metric(draft, floor, standing.has_machines)
    draft.keys |= {"floor": floor} | standing.keys(min(width, height)) | rules(draft, zones)
    storeys.place_departments()


def _refuse_rules_on_locations(draft: Draft) -> None:
    reason = "cannot apply: departments with areas stand on an open floor, which has no locations."
    for fact in (fact for fact in draft.facts(Role.CURRENT) if as_flag(fact.spot.cell) is not False):
        fact.ask(f'"current" {reason} Give today\'s place as X, Y, Width and Length.')
    for table in draft.of(Kind.DISTANCES, Kind.LOCATIONS, Kind.PLACEMENT_COSTS, Kind.BLOCKED):
        table.ask(f'"{table.kind}" {reason}')
    for spot in draft.spots(Role.BLOCKED, Kind.SETTINGS):
        spot.ask(f'"blocked" {reason}', without(spot.column))


def _set_metric(draft: Draft, floor: dict[str, Any], has_machines: bool) -> None:
    """Trips follow drawn aisles, or else go round machines. Areas alone are a block layout."""
    if floor["path_width"] == 0:
        draft.settings["path width"].ask("the path width is 0. Give a width above 0, or leave it blank.")
    driven = "paths" if has_machines or floor["path_width"] else "rectilinear"
    floor["metric"] = draft.metric() or ("aisles" if floor["aisles"] else driven)
    metric = draft.options.metric or floor["metric"]
    if metric == "paths":  # As an option, it has a width chosen for it if none is given.
        draft.options = attrs.evolve(draft.options, metric=metric)
    elif metric != "aisles" and floor["path_width"] and not draft.options.path_width:
        draft.notes.skipped(f"the path width (the metric is {metric})")


def _assumed_sides(draft: Draft, standing: Standing) -> Sides:
    """Today's extent, or else a square with room to spare."""
    (width, height), why = standing.extent, "the extent of today's layout"
    if width * height < standing.needed or not width:
        longest, taken = max(map(max, standing.footprints.values()), default=0), standing.taken
        path = draft.options.path_width or draft.setting("path width") or 0
        with_paths = ((np.sqrt(taken) + path) ** 2).sum(axis=1, where=taken > 0).max()
        area = max(standing.needed * _ROOM_FOR_FOOTPRINTS * bool(longest), with_paths * _ROOM_FOR_AREAS)
        side = max(float(f"{math.sqrt(area):.3g}"), longest + path) or 1
        width, height = max(width, side), max(height, side)
        why = f"with {'half' if longest else 'a fifth'} or more to spare"
    draft.notes.assumed(f"Assumed a floor of {width:g} × {height:g}, {why} (--floor-size).")
    return width, height


def _checked(sides: Sides, draft: Draft, standing: Standing, storeys: Storeys) -> Sides:
    """Ask if the sides may be in another unit than the sizes, or if the second may be the ceiling's."""
    (width, height), values, spot = sides, draft.values, draft.settings.get("floor height")
    is_likely = (
        _EMPTIEST * width * height < standing.needed / max(len(storeys.names), 1) < _FULLEST * width * height
    )
    if values.units and not values.usual and not is_likely and standing.first:
        text = f"these sizes do not suit a floor of {width:g} × {height:g}, if all are in {values.unit}."
        values.ask_unit(standing.first, text)
    if not spot or spot.column.is_stated or draft.options.floor_size or "floor size" in draft.settings:
        return sides
    words = plain(" ".join([spot.column.heading, *spot.column.table.captions]))
    if not speaks_of("height", spot.column.heading) or re.search("floor|layout", words) or not width * height:
        return sides
    is_too_high = height > min(width, _HIGHEST_CEILING / METRES[values.unit or "ft"])
    is_their_word = any(speaks_of("height", fact.spot.column.heading) for fact in draft.facts(Role.LENGTH))
    share = round(max(standing.extent[1] / height, standing.needed / (width * height)), 3)
    if not (is_too_high or is_their_word or _FULL <= share <= 1):
        both = spot.column, draft.settings["floor width"].column
        depth = spot.column.saying("floor height", "it is the floor's depth")
        ceiling = without(*both, when="it is the ceiling's, and a floor is to be assumed")
        text = "this height may be the ceiling's. If so, add the building's Length, or give --floor-size."
        spot.ask(text, *((depth, ceiling) if share <= 1 else (ceiling, depth)))
    return sides


def _name(row: Spot) -> str:
    return spelling_of(row.beside(Role.NAME).cell)


def _box(row: Spot, draft: Draft) -> Box:
    numbers = [draft.values.required(row.beside(role), signed=role in (Role.X, Role.Y)) for role in BOX]
    for role in (role for role, number in zip(BOX[2:], numbers[2:], strict=True) if not number):
        row.beside(role).ask(f"the {role} is 0. Give a number above 0.")
    return by_corner(dict(zip(SIDES, numbers, strict=True)), row.beside(Role.X))


def _lift(row: Spot, draft: Draft) -> Box:
    distance = draft.values.required(row.beside(Role.DISTANCE))
    return _box(row, draft) | {"name": _name(row), "distance": distance}


def _aisles(draft: Draft, storeys: Storeys) -> list[dict[str, Any]]:
    """Each one's centre line and width. One given as a rectangle runs along its longer side."""
    aisles, strips = [], []
    for row in (row for table in draft.of(Kind.AISLES) for row in table.columns[0].spots()):
        aisle: dict[str, Any] = {"name": _name(row), "one_way": flag(row.beside(Role.ONE_WAY))}
        aisle |= storeys.of(row)
        aisles.append(aisle)
        if row.column.table.one(Role.FROM_X):
            x, y, to_x, to_y = (draft.values.required(row.beside(role), signed=True) for role in LINE)
            if (x == to_x) == (y == to_y):
                row.ask("an aisle runs along x or along y. Give a row for each stretch between bends.")
            width = draft.values.number(row.beside(Role.WIDTH)) or 0
            aisle |= {"from": [x, y], "to": [to_x, to_y], "width": width}
        else:
            x, y, across, down = _box(row, draft).values()
            dx, dy = (0, down / 2) if across >= down else (across / 2, 0)
            aisle |= {"from": [x + dx, y + dy], "to": [x + across - dx, y + down - dy]}
            aisle["width"] = min(across, down)
            strips.append(aisle)
    for aisle, other in product(strips, strips):
        if len({aisle.get("storey"), other.get("storey")} - {None}) < 2:
            _join(aisle, other)
    return aisles


def _join(aisle: dict[str, Any], other: dict[str, Any]) -> None:
    """Rectangles end at each other's edges, but aisles meet only at their centre lines."""
    along = int(aisle["from"][0] == aisle["to"][0])
    centre, (low, high) = other["from"][along], (other[end][1 - along] for end in ("from", "to"))
    if other["to"][along] == centre and low <= aisle["from"][1 - along] <= high:
        for end, outer in (("from", min), ("to", max)):
            if abs(aisle[end][along] - centre) <= other["width"] / 2 + 1e-9:
                aisle[end][along] = outer(aisle[end][along], centre)


def _cell_size(drawing: Drawing, draft: Draft, standing: Standing) -> Sides:
    cell, why = draft.options.cell_size or draft.sides("cell size", "cell width", "cell height"), ""
    draft.options = attrs.evolve(draft.options, cell_size=None)
    if cell:
        return cell
    cell, taken = (1, 1), standing.taken[0]
    if sides := stated_sides(draft):
        cell, why = (sides[0] / drawing.columns, sides[1] / drawing.rows), ", to fill the floor"
    elif scales := [taken[at] / len(squares) for at, squares in drawing.taken.items() if taken[at]]:
        side = float(f"{np.median(scales) ** 0.5:.2g}")
        cell, why = (side, side), ", to suit the sizes given"
    draft.notes.assumed(f"Assumed that a drawn cell is {cell[0]:g} × {cell[1]:g}{why} (--cell-size).")
    return cell


def _around(squares: Sequence[Square], cell: Sides) -> Box:
    rows, columns = zip(*squares, strict=True)
    width, height = (max(columns) - min(columns) + 1) * cell[0], (max(rows) - min(rows) + 1) * cell[1]
    return {"x": min(columns) * cell[0], "y": min(rows) * cell[1], "width": width, "height": height}


def _drawn_obstacles(drawing: Drawing, cell: Sides, draft: Draft) -> Iterator[Box]:
    """Blocked cells of one name join into rectangles, as wide and then as long as can be."""
    left = dict(drawing.walls)
    for (top, first), name in ((square, left[square]) for square in sorted(left) if square in left):
        columns = list(takewhile(lambda at: left.get((top, at)) == name, count(first)))  # noqa: B023
        rows = takewhile(lambda row: all(left.get((row, at)) == name for at in columns), count(top))  # noqa: B023
        for square in (squares := list(product(rows, columns))):
            del left[square]
        if name:
            draft.notes.assumed("Took for obstacles what is drawn and has no flows: {}.", name)
        yield _around(squares, cell) | {"name": name}
