"""Rectangles on a floor: reading them, naming them, and checking areas, shapes and overlap."""

from collections.abc import Iterator

import numpy as np

from floorshift.layout import fields
from floorshift.layout.fields import Floats
from floorshift.layout.plant import Plant
from floorshift.layout.pricing import figure

SIDES = ("x", "y", "width", "height")

PRECISION = 1e-9
"""The share of the floor's longer side below which lengths differ only by rounding in the arithmetic."""

TYPED = 1e-4
"""The share by which a plan may miss an area, a shape or an edge, since people type few decimals."""


def checked(key: str, value: object) -> dict[str, float]:
    """A rectangle: the corner nearest the origin, and two sides."""
    given = fields.table(key, value, SIDES, SIDES)
    corner = [
        float(fields.numbers(f"{key}.{axis}", given[axis], {(): "a number"}, signed=True)) for axis in "xy"
    ]
    sides = [fields.number(f"{key}.{side}", given[side], positive=True) for side in SIDES[2:]]
    return dict(zip(SIDES, corner + sides, strict=True))


def describe(rectangle: Floats) -> str:
    """A rectangle in a few words."""
    x, y, width, height = (f"{round(side, 2):g}" for side in rectangle.tolist())
    return f"{width} × {height} at ({x}, {y})"


def faults(
    problem: Plant, size: tuple[float, float], wanted: Floats, max_aspect: Floats, boxes: Floats
) -> Iterator[str]:
    """A sentence for each wrong area or shape, overlap, or step off the floor in `boxes` (T × n × 4)."""
    floor = np.array(size)
    names, slack = problem.departments, TYPED * floor.max()
    for t, period in enumerate(problem.periods):
        near, sides = boxes[t, :, :2], boxes[t, :, 2:]
        with np.errstate(over="ignore"):  # A sliver's aspect is infinite, and is reported below.
            far, areas, aspects = near + sides, sides.prod(axis=1), sides.max(axis=1) / sides.min(axis=1)
        for i in np.flatnonzero(np.abs(areas - wanted[t]) > TYPED * wanted[t]):
            yield (
                f'areas: in period {period} "{names[i]}" covers {figure(areas[i])}, '
                f"but its area is {figure(wanted[t, i])}."
            )
        for i in np.flatnonzero(aspects > max_aspect[t] * (1 + TYPED)):
            yield (
                f'max_aspect: in period {period} "{names[i]}" is {figure(aspects[i])} times as long as wide, '
                f"but may be at most {max_aspect[t, i]:g}."
            )
        for i in np.flatnonzero(((near < -slack) | (far > floor + slack)).any(axis=1)):
            yield f'floor: in period {period} "{names[i]}", {describe(boxes[t, i])}, reaches past the floor.'
        shared = np.minimum(far[:, None], far) - np.maximum(near[:, None], near)
        for i, j in np.argwhere(np.triu((shared > slack).all(axis=2), k=1)):
            yield (
                f'overlap: in period {period} "{names[i]}" and "{names[j]}" share an area of '
                f"{figure(shared[i, j].prod())}."
            )
