"""Between the entries of a plan, as people and files hold them, and arrays of rectangles and turns."""

from collections.abc import Iterator, Mapping, Sequence
from operator import itemgetter
from typing import Any

import numpy as np

from floorshift.layout import fields
from floorshift.layout.errors import InputError
from floorshift.layout.fields import Floats, listing
from floorshift.layout.hall.data import Rectangle, Shop
from floorshift.layout.hall.rectangles import SIDES, Turns
from floorshift.layout.limits import MAX_NUMBER
from floorshift.layout.plant import Plan, Row

_sides_of = itemgetter(*SIDES)


def entry(shop: Shop, department: str, rectangle: Rectangle) -> dict[str, Any]:
    """An entry of a plan. It has a turn only if the department has a footprint or points."""
    found = {"department": department} | {side: rectangle[side] for side in SIDES}
    if department in shop.sizes or department in shop.fixed or department in shop.points:
        found["turn"] = 90 * shop.turn_of(department, rectangle)
    if shop.floor.storeys:
        found["storey"] = rectangle.get("storey", shop.floor.storeys[0])
    return found


def listed(shop: Shop, layout: Sequence[Any], where: str = "plan") -> dict[str, Rectangle]:
    """The checked rectangle of each department that a layout lists."""
    found: dict[str, Rectangle] = {}
    known = dict.fromkeys(shop.departments)
    for one in layout:
        sides = dict(fields.table(where, one, required=["department"]))
        department = fields.member(where, sides.pop("department"), known, "department")
        if department in found:
            raise InputError(f'The {where}, has "{department}" twice. Give it one rectangle.')
        found[department] = shop.standing(f"{where}, {department}", department, sides)
    return found


def placed(shop: Shop, layout: Sequence[Any]) -> dict[str, Rectangle]:
    """Those, and the fixed departments that are there in every period, which a layout need not list."""
    always = dict(zip(shop.departments, shop.present.min(axis=0), strict=True))
    return {d: at for d, at in shop.fixed.items() if always[d]} | listed(shop, layout)


def layout_arrays(shop: Shop, t: int, layout: Sequence[Any]) -> tuple[Floats, Turns]:
    """The rectangles and turns of a layout for period t."""
    if not shop.floor.storeys and (found_at_once := _in_bulk(shop, t, layout)):
        return found_at_once
    where = f"plan, period {shop.periods[t]}"
    wanted = [d for d, there in zip(shop.departments, shop.present[t], strict=True) if there]
    found = {d: shop.fixed[d] for d in wanted if d in shop.fixed} | listed(shop, layout, where)
    if missing := [department for department in wanted if department not in found]:
        raise InputError(
            f"The {where}, lacks {listing(missing)}. Place every department that has an area or a size."
        )
    return shop.rectangles_of(found), shop.turns_of(found)


def arrays(shop: Shop, plan: Sequence[Sequence[Any]]) -> tuple[Floats, Turns]:
    """The rectangles and turns of a plan."""
    layouts = [layout_arrays(shop, t, layout) for t, layout in enumerate(shop.layouts_of(plan))]
    return np.array([boxes for boxes, _ in layouts]), np.array([turns for _, turns in layouts])


def plan_of(shop: Shop, boxes: Floats, turns: Turns | None) -> Plan:
    """The plan of such arrays."""
    plan: Plan = [[] for _ in shop.periods]
    for t, i in np.argwhere(shop.present).tolist():
        department, rectangle = shop.departments[i], shop.floor.stack.entry(boxes[t, i])
        if turns is not None:
            rectangle["turn"] = 90 * int(turns[t, i])
        plan[t].append(entry(shop, department, shop.fixed.get(department, rectangle)))
    return plan


def steadied(shop: Shop, plan: Plan) -> Plan:
    """The plan without the shifts that are too small to be moves, as from today's rounded rectangles."""
    boxes, turns = arrays(shop, plan)
    found = np.vstack([shop.current_rectangles[None], boxes])
    steady = found.copy()
    for t, change in enumerate(np.abs(np.diff(found, axis=0)).max(axis=2)):
        still = change <= shop.tolerance(t)
        steady[t + 1, still] = steady[t, still]
    return plan if np.array_equal(found, steady, equal_nan=True) else plan_of(shop, steady[1:], turns)


def row(shop: Shop, department: str, rectangle: Rectangle) -> tuple[str | float, ...]:
    """What a table has under the problem's columns. A whole number has no decimals."""
    found = entry(shop, department, rectangle)
    cells = (found.get(key, "") for key in shop.columns)
    return tuple(one if isinstance(one, str) or one % 1 else int(one) for one in cells)


def from_rows(shop: Shop, rows: Mapping[str, Row]) -> Iterator[dict[str, Any]]:
    """The entry for each row. A turn may be blank, and so may the sides of a department that has a size."""
    for department, row in rows.items():
        exact = department in shop.sizes or department in shop.fixed
        keys = SIDES[:2] if exact and not row["width"].text and not row["height"].text else SIDES
        sides: dict[str, Any] = {key: row[key].number() for key in keys}
        if "turn" in row and row["turn"].text:
            sides["turn"] = row["turn"].number()
        if shop.floor.storeys:
            sides["storey"] = row["storey"].one_of(tuple(shop.floor.storeys), "storey")
        try:
            yield entry(shop, department, shop.standing(department, department, sides))
        except InputError as error:
            raise row["department"].error(str(error)) from None


def _in_bulk(shop: Shop, t: int, layout: Sequence[Any]) -> tuple[Floats, Turns] | None:
    """`layout_arrays` for entries as `entry` makes them, many times faster. None for anything else."""
    number_of = {department: i for i, department in enumerate(shop.departments)}
    try:
        who = [number_of[one["department"]] for one in layout]
        cells = [cell for one in layout for cell in (*_sides_of(one), one.get("turn", 0), len(one))]
        numbers = np.array(cells, float).reshape(-1, 6)
    except (LookupError, TypeError, ValueError, OverflowError):
        return None
    plain = set(map(type, cells)) <= {int, float} and (np.abs(numbers) < MAX_NUMBER).all()
    if not plain or sorted(who) != np.flatnonzero(shop.present[t]).tolist():
        return None
    shorter, degrees, keys = numbers[:, 2:4].min(axis=1), numbers[:, 4], numbers[:, 5]
    has_turn, exact = np.array(["turn" in one for one in layout], bool), ~np.isnan(shop.footprints[who, 0])
    flat = (shorter < 0) | ((shorter == 0) & ~shop.gates[who])
    if (flat | (degrees % 90 != 0) | (keys != 5 + has_turn) | (exact & ~has_turn)).any():
        return None
    boxes, turns = np.full((len(number_of), 4), np.nan), np.zeros(len(number_of), np.intp)
    boxes[who], turns[who] = numbers[:, :4], degrees // 90 % 4
    return boxes, turns
