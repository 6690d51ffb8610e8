"""Rectangles on a floor: reading them, and the geometry of many at once.

In arrays a rectangle is (x, y, width, height), and a turn is a number of quarters, clockwise as drawn.
"""

from collections.abc import Collection, Mapping
from typing import Any

import numpy as np
from numpy.typing import NDArray

from floorshift.layout import fields
from floorshift.layout.errors import InputError
from floorshift.layout.fields import Floats
from floorshift.layout.limits import MAX_NUMBER

SIDES = ("x", "y", "width", "height")

PRECISION = 1e-9
"""The share of the floor's longer side below which lengths differ only by rounding in the arithmetic."""

TYPED = 1e-4
"""Since people type few decimals, a plan may miss an area or a shape by this share of it, and an edge by this
share of a typical department's side."""

Mask = NDArray[np.bool_]
Indices = NDArray[np.intp]
Turns = Indices


def checked(key: str, value: object, *, also: Collection[str] = (), flat: bool = False) -> dict[str, Any]:
    """A rectangle: the corner nearest the origin, and two sides, which may be 0 if it may be `flat`."""
    given = fields.table(key, value, (*SIDES, *also), SIDES)
    found = {}
    for side in SIDES:
        number, signed = given[side], side in SIDES[:2]
        # A plan has thousands of these, and nearly all are plainly right.
        if type(number) not in (int, float) or not (-MAX_NUMBER if signed else 0) < number < MAX_NUMBER:
            where = f"{key}.{side}"
            if signed:
                number = fields.numbers(where, number, {(): "a number"}, signed=True)
            else:
                number = fields.number(where, number, positive=not flat)
        found[side] = float(number)
    return found


def quarters(key: str, degrees: Any) -> int:
    """The quarters in a turn of 0, 90, 180 or 270 degrees."""
    if (
        isinstance(degrees, bool)
        or not isinstance(degrees, int | float | np.number)
        or float(degrees) % 90 != 0
    ):
        raise InputError(f'"{key}.turn" is {degrees!r}. Give 0, 90, 180 or 270.')
    return int(degrees) // 90 % 4


def stacked(rectangles: Collection[Mapping[str, Any]]) -> Floats:
    """Checked rectangles as a read-only array."""
    return sealed(np.array([[one[side] for side in SIDES] for one in rectangles], float).reshape(-1, 4))


def sealed(array: NDArray[Any]) -> NDArray[Any]:
    """The same array, read-only."""
    array.flags.writeable = False
    return array


def centres(boxes: Floats) -> Floats:
    """The middle of each rectangle."""
    return boxes[..., :2] + boxes[..., 2:] / 2


def ends(boxes: Floats) -> Floats:
    """The corner of each rectangle that is farthest from the origin."""
    return boxes[..., :2] + boxes[..., 2:]


def grown(boxes: Floats, by: Floats | float) -> Floats:
    """Each rectangle with so much added on every side."""
    return boxes + np.multiply.outer(by, [-1.0, -1.0, 2.0, 2.0])


def gaps(boxes: Floats, others: Floats) -> Floats:
    """Boxes × others: how far apart they stand along x or y, whichever is more. Below 0 they overlap."""
    near, far, other_near, other_far = (
        boxes.T[:2, :, None],
        ends(boxes).T[..., None],
        others.T,
        ends(others).T,
    )
    across, down = (np.maximum(near[k] - other_far[k], other_near[k] - far[k]) for k in (0, 1))
    found: Floats = np.maximum(across, down)
    return found


def between_edges(boxes: Floats, others: Floats) -> Floats:
    """Boxes × others: the straight distance between their nearest edges."""
    beyond = np.maximum(boxes[:, None, :2] - ends(others), others[:, :2] - ends(boxes)[:, None])
    return np.asarray(np.linalg.norm(np.maximum(beyond, 0), axis=2))


def within(boxes: Floats, others: Floats, slack: float) -> Mask:
    """Boxes × others: whether the one lies wholly in the other."""
    near, far = boxes.T[:2, :, None] + slack, ends(boxes).T[..., None] - slack
    across, down = ((near[k] >= others[:, k]) & (far[k] <= ends(others)[:, k]) for k in (0, 1))
    return np.asarray(across & down)


def common(boxes: Floats, others: Floats) -> Floats:
    """What each rectangle shares with the other in the same place. Where that is nothing, a side is 0."""
    near = np.maximum(boxes[..., :2], others[..., :2])
    return np.concatenate([near, np.maximum(np.minimum(ends(boxes), ends(others)) - near, 0)], axis=-1)


def covered_area(boxes: Floats) -> float:
    """The area of the rectangles' union."""
    (xs, columns), (ys, rows) = (
        np.unique(np.append(boxes[:, k], ends(boxes)[:, k]), return_inverse=True) for k in (0, 1)
    )
    # Each corner counts for all the cells beyond it.
    corners = np.zeros((len(xs), len(ys)), np.int32)
    np.add.at(corners, (columns.reshape(2, 1, -1), rows.reshape(1, 2, -1)), [[[1], [-1]], [[-1], [1]]])
    covered = corners.cumsum(axis=0, out=corners).cumsum(axis=1, out=corners)[:-1, :-1] > 0
    return float(np.diff(xs) @ np.where(covered, np.diff(ys), 0).sum(axis=1))


def free_of(spaces: Floats, taken: Floats, slack: float) -> Floats:
    """The largest rectangles that lie in one of the `spaces` and overlap nothing that is `taken`."""
    spaces, passed = spaces[(spaces[:, 2:] > slack).all(axis=1)], []
    for box in taken[np.argsort(taken[:, 0], kind="stable")]:
        apart = gaps(spaces, box[None])[:, 0]
        if not (hit := apart < -slack).any():
            continue
        # What is left of a space lies to one of the four sides of the box.
        edges = np.tile(np.hstack([spaces[hit, :2], ends(spaces[hit])]), (4, 1, 1))
        edges[0, :, 2], edges[1, :, 3] = box[:2]
        edges[2, :, 0], edges[3, :, 1] = ends(box)
        edges[..., 2:] -= edges[..., :2]
        rests = edges[(edges[..., 2:] > slack).all(axis=2)]
        inside = within(rests, rests, slack)
        smaller = (inside & (~inside.T | np.tri(len(rests), k=-1, dtype=bool))).any(axis=1)
        smaller |= within(rests, spaces[~hit & (apart <= slack)], slack).any(axis=1)
        # The boxes come from left to right, so no later one meets a space that ends before this one.
        is_passed = spaces[:, 0] + spaces[:, 2] < box[0] - slack
        passed.append(spaces[is_passed])
        spaces = np.vstack([spaces[~hit & ~is_passed], rests[~smaller]])
    return np.vstack([*passed, spaces])
