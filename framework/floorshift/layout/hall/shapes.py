"""Read the keys that give departments their shapes, places and points."""

from collections.abc import Iterator, Mapping, Sequence
from typing import Any

import numpy as np

from floorshift.layout import fields
from floorshift.layout.errors import InputError
from floorshift.layout.fields import Floats
from floorshift.layout.hall import rectangles
from floorshift.layout.hall.rectangles import SIDES, TYPED
from floorshift.layout.hall.storeys import Stack

Sides = Sequence[float]
ENDS = ("in", "out")
_CENTRE = (0.5, 0.5)


def by_department(key: str, value: object, departments: Sequence[str]) -> Iterator[tuple[str, str, Any]]:
    """For each entry of an object of departments: the department, what to call its value, and the value."""
    known = dict.fromkeys(departments)
    for word, entry in fields.table(key, {} if value is None else value).items():
        department = fields.member(key, word, known, "department")
        if entry is not None:
            yield department, f"{key}.{department}", entry


def amounts(key: str, value: Any, departments: Sequence[str], periods: int | None = None) -> Floats:
    """A number for each department, and each period if `periods` is given, with NaN where there is none.

    It is given as one number, a list or a table in which null means none, or an object of departments.
    """
    shape = (len(departments),) if periods is None else (periods, len(departments))
    if value is None or isinstance(value, Mapping):
        each: dict[tuple[int, ...], str] = {(): "a number"}
        if periods:
            each[periods,] = "one per period"
        given = {d: fields.numbers(at, one, each) for d, at, one in by_department(key, value, departments)}
        columns = np.broadcast_arrays(*(given.get(department, np.nan) for department in departments))
        return np.broadcast_to(np.stack(columns, axis=-1) if given else np.nan, shape)
    shapes = {(): "a number", shape[-1:]: "one per department"}
    found = fields.numbers(
        key, _without_nulls(value), shapes | ({shape: "periods × departments"} if periods else {})
    )
    if not isinstance(value, np.ndarray):
        found = np.array(value, float)
    return np.broadcast_to(found, shape)


def written(amounts: Floats) -> Any:
    """What `amounts` gave, as a file holds it, or None if it has no number."""
    if np.isnan(amounts).all():
        return None
    if not np.isnan(amounts).any():
        return fields.compact(amounts)
    rows = amounts[0] if amounts.ndim == 2 and amounts.strides[0] == 0 else amounts
    cells = rows.astype(object)
    cells[np.isnan(rows)] = None
    return cells.tolist()


def size(key: str, value: object) -> list[float]:
    """A footprint: width and height, unturned."""
    sides = fields.numbers(key, value, {(2,): "a width and a height"})
    if not sides.all():
        raise InputError(f'"{key}" has a side of 0. Give sides above 0, or make it a gate under "fixed".')
    return list(sides.tolist())


def standing(key: str, value: object, sides: Sides | None, stack: Stack, *, flat: bool) -> dict[str, Any]:
    """A rectangle, with any turn and storey. Without width and height, it has these `sides`, turned."""
    given = fields.table(key, value)
    turn = None if given.get("turn") is None else rectangles.quarters(key, given["turn"])
    if sides is not None and given.get("width") is None and given.get("height") is None:
        given = {**given, **dict(zip(SIDES[2:], sides[:: -1 if (turn or 0) % 2 else 1], strict=True))}
    rectangle = rectangles.checked(key, given, also=["turn", "storey"], flat=flat)
    if turn is not None:
        rectangle["turn"] = 90 * turn
    centres = rectangles.centres(rectangles.stacked([rectangle])) if stack.names else ()
    return rectangle | stack.checked(key, given, centres)


def turn_of(rectangle: Mapping[str, float], sides: Sides | None) -> int:
    """The quarters by which a rectangle is turned: as it says, or else as its shape shows."""
    if "turn" in rectangle:
        return int(rectangle["turn"]) // 90
    return int(sides is not None and (rectangle["width"] - rectangle["height"]) * (sides[0] - sides[1]) < 0)


def fixed(key: str, value: object, sides: Sides | None, stack: Stack) -> dict[str, Any]:
    """Where a department is fixed. It must agree with its `sides`, if it has any."""
    rectangle = standing(key, value, sides or (0, 0), stack, flat=True)
    if sides and not np.allclose(unturned(rectangle, turn_of(rectangle, sides)), sides, rtol=TYPED, atol=0):
        raise InputError(
            f'"{key}" is {rectangle["width"]:g} × {rectangle["height"]:g}, turned by '
            f'{90 * turn_of(rectangle, sides)}°, but "sizes" has {sides[0]:g} × {sides[1]:g}. '
            "Make them agree."
        )
    return rectangle


def unturned(rectangle: Mapping[str, float], turn: int) -> list[float]:
    """The width and height that a rectangle had before it was turned."""
    return [rectangle["width"], rectangle["height"]][:: -1 if turn % 2 else 1]


def zones(key: str, value: object, stack: Stack) -> list[dict[str, Any]]:
    """The rectangles in one of which a department must lie."""
    given = [value] if isinstance(value, Mapping) else fields.items(key, value)
    if not given:
        raise InputError(f'"{key}" is empty. Give at least one rectangle, or leave the department out.')
    named = {f"{key}[{index}]": zone for index, zone in enumerate(given)}
    return [
        rectangles.checked(at, one, also=["storey"]) | stack.checked(at, one) for at, one in named.items()
    ]


def points(key: str, value: object) -> dict[str, list[float]]:
    """Where goods arrive and leave, as fractions of the unturned width and height."""
    given, found = fields.table(key, value, ENDS), {}
    for end in (end for end in ENDS if given.get(end) is not None):
        shares = fields.numbers(f"{key}.{end}", given[end], {(2,): "two fractions"})
        if (shares > 1).any():
            raise InputError(
                f'"{key}.{end}" is {shares.tolist()}. Give fractions of the width and height, from 0 to 1.'
            )
        found[end] = shares.tolist()
    return found


def turned_shares(points: Mapping[str, Sides]) -> Floats:
    """Turns × (in, out) × (u, v): the points as fractions of the rectangle as it stands."""
    shares = [np.array([points.get(end, _CENTRE) for end in ENDS])]
    for _ in range(3):
        shares.append(np.column_stack([1 - shares[-1][:, 1], shares[-1][:, 0]]))
    return np.array(shares)


def _without_nulls(value: object, depth: int = 0) -> object:
    if isinstance(value, list | tuple) and depth < 2:
        return [0 if item is None else _without_nulls(item, depth + 1) for item in value]
    return value
