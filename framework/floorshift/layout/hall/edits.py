"""Changes that a planner makes by hand on an open floor. They may break rules, which `price` then names."""

import math
from collections.abc import Collection, Mapping, Sequence
from typing import Any

import numpy as np

from floorshift.layout.errors import InputError
from floorshift.layout.floor import Box
from floorshift.layout.hall import entries
from floorshift.layout.hall.data import Rectangle, Shop
from floorshift.layout.hall.faults import faults
from floorshift.layout.hall.rectangles import SIDES, TYPED
from floorshift.layout.plant import Plan

Layout = Sequence[Any]


def put(shop: Shop, layout: Layout, department: str, box: Box) -> list[Any]:
    """The layout with a department's corner at that of a box."""
    return _changed(shop, layout, {department: {**_now(shop, layout)[department], "x": box.x, "y": box.y}})


def turned(shop: Shop, layout: Layout, department: str) -> list[Any]:
    """The layout with a department turned clockwise about its centre."""
    now = _now(shop, layout)[department]
    after = {"width": now["height"], "height": now["width"], "turn": (now.get("turn", 0) + 90) % 360}
    return _changed(shop, layout, {department: _centred(shop, after, now)})


def swapped(shop: Shop, layout: Layout, one: str, other: str) -> list[Any]:
    """Two of one area trade rectangles, if their shapes are free. Any others trade centres."""
    now = _now(shop, layout)
    supple = not {one, other} & {*shop.sizes, *shop.fixed} and _alike(now[one], now[other])
    changes = {
        own: {**now[own], **{side: now[its][side] for side in SIDES}}
        if supple
        else _centred(shop, now[own], now[its])
        for own, its in ((one, other), (other, one))
    }
    return _changed(shop, layout, changes)


def matched(shop: Shop, layout: Layout, model: Layout, department: str) -> list[Any]:
    """The layout with a department as it stands in another. If its area differs, it keeps its own."""
    own, wanted = (_now(shop, one).get(department) for one in (layout, model))
    if own is None or wanted is None:
        return list(layout)
    if not _alike(own, wanted):
        growth = math.sqrt(_area(own) / _area(wanted))
        wanted = {**wanted, "width": wanted["width"] * growth, "height": wanted["height"] * growth}
    return _changed(shop, layout, {department: wanted})


def pinned_keys(shop: Shop, plan: Plan, departments: Collection[str]) -> dict[str, Any]:
    """The keys that fix these departments where they first stand."""
    numbers = {shop.departments.index(department) for department in departments}
    for i in (i for i in numbers if len(np.unique(shop.areas[shop.present[:, i], i])) > 1):
        raise InputError(f'"{shop.departments[i]}" cannot be pinned, as its area changes between periods.')
    # The floor's rules do not bind what is fixed, so a pin would hide these faults.
    held = numbers | {shop.departments.index(department) for department in shop.fixed}
    for t, layout in enumerate(zip(*entries.arrays(shop, plan), strict=True)):
        for fault in faults(shop, t, *layout):
            if held.issuperset(fault.departments) and numbers.intersection(fault.departments):
                raise InputError(f"Mend this before you pin it: {fault.about(shop)}")
    first = {d: at for layout in plan[::-1] for d, at in _now(shop, layout).items() if d in departments}
    floor = {key: value for key, value in shop.floor.as_dict().items() if key != "max_bays"}
    return {"fixed": shop.fixed | first, "floor": floor}


def _now(shop: Shop, layout: Layout) -> dict[str, Rectangle]:
    """Each department's rectangle, with its turn if it can have one."""
    placed = entries.placed(shop, layout).items()
    found = {department: entries.entry(shop, department, at) for department, at in placed}
    return {entry.pop("department"): entry for entry in found.values()}


def _changed(shop: Shop, layout: Layout, changes: Mapping[str, Rectangle]) -> list[Any]:
    names = (str(one["department"]) for one in layout)
    return [
        entries.entry(shop, d, changes[d]) if d in changes else one
        for d, one in zip(names, layout, strict=True)
    ]


def _centred(shop: Shop, shape: Rectangle, around: Rectangle) -> Rectangle:
    """A shape on the centre of another, or as near to that as the walls let it be."""
    corner, (left, top, across, down) = {}, shop.floor.inner.tolist()
    for key, side, start, room in (("x", "width", left, across), ("y", "height", top, down)):
        wanted = around[key] + (around[side] - shape[side]) / 2
        corner[key] = round(max(min(wanted, start + room - shape[side]), start), 12)
    return {**shape, **corner}


def _area(rectangle: Rectangle) -> float:
    return rectangle["width"] * rectangle["height"]


def _alike(one: Rectangle, other: Rectangle) -> bool:
    return math.isclose(_area(one), _area(other), rel_tol=TYPED / 2)
