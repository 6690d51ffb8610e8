"""Chart a front: each objective against each other, in a triangle of panels."""

import itertools
import math
from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from floorshift.drawing.pictures import shapes
from floorshift.drawing.pictures.lettering import ems
from floorshift.drawing.pictures.shapes import Drawing, Shape, Strokes, Tile, Words
from floorshift.drawing.wording import counted, plain
from floorshift.layout import Floats
from floorshift.layout.floor import Box
from floorshift.report.staircase import round_numbers

_LETTERS, _NAMES, _TOP, _BOTTOM, _GAP = 12, 13, 48, 58, 30


class _Axis(NamedTuple):
    name: str
    ticks: list[float]
    labels: list[str]

    def shares(self, values: Floats | list[float]) -> Floats:
        return np.asarray(np.subtract(values, self.ticks[0]) / (self.ticks[-1] - self.ticks[0]))

    @property
    def widest(self) -> float:
        return max(map(ems, self.labels)) * _LETTERS


def front_chart(points: Floats, names: Sequence[str]) -> Drawing:
    """`points` has a row for each member. Those with an infinite objective are counted, but have no dot."""
    shown = points[np.isfinite(points).all(axis=1)]
    axes = [_axis(name, values) for name, values in zip(names, shown.T, strict=True)]
    panels, left = len(axes) - 1, max(axis.widest for axis in axes[1:]) + 48
    width, height = (560, 360) if panels == 1 else (280, 210)
    title = f"A front of {counted(len(points), 'point')}"
    title += f", {len(points) - len(shown):,} of them at infinity" * (len(shown) < len(points))
    right = max(axis.widest for axis in axes[:-1]) / 2 + 14
    gap = max(_GAP, 2 * right - 14)
    size = left + panels * (width + gap) - gap + right, _TOP + panels * (height + _GAP) - _GAP + _BOTTOM
    drawn: list[Shape] = [
        Tile(Box(0, 0, *size), shapes.PAPER, shapes.PAPER, radius=0),
        Words(left, 28, title, 15, bold=True),
    ]
    for one, other in itertools.combinations(range(len(axes)), 2):
        plot = Box(left + one * (width + gap), _TOP + (other - 1) * (height + _GAP), width, height)
        along, up = axes[one], axes[other]
        drawn += _panel(plot, along, up, shown[:, [one, other]])
        drawn += _beneath(plot, along) if other == panels else ()
        drawn += _beside(plot, up) if one == 0 else ()
    return Drawing(*size, tuple(drawn), title)


def _axis(name: str, values: Floats) -> _Axis:
    low, high = (float(values.min()), float(values.max())) if len(values) else (0.0, 1.0)
    # A spread that is only rounding error has no round numbers within it.
    ticks = round_numbers(low, low if math.isclose(low, high, rel_tol=1e-10, abs_tol=1e-300) else high)
    return _Axis(plain(name), ticks, [f"{tick:z,.12g}".replace("-", "−") for tick in ticks])


def _panel(plot: Box, along: _Axis, up: _Axis, points: Floats) -> Iterator[Shape]:
    uprights = [((x, plot.y), (x, plot.bottom)) for x in plot.x + plot.width * along.shares(along.ticks)]
    levels = [
        ((plot.x, y), (plot.x + plot.width, y)) for y in plot.bottom - plot.height * up.shares(up.ticks)
    ]
    yield Strokes((*uprights, *levels), shapes.BLOCKED)
    xs, ys = (
        plot.x + plot.width * along.shares(points[:, 0]),
        plot.bottom - plot.height * up.shares(points[:, 1]),
    )
    radius = 4.0 if len(points) < 100 else 2.0
    # A front may have tens of thousands of points. One dot serves for all that it would hide.
    dots = {(x // radius, y // radius): (x, y) for x, y in zip(xs.tolist(), ys.tolist(), strict=True)}
    for x, y in dots.values():
        box = Box(x - radius, y - radius, 2 * radius, 2 * radius)
        yield Tile(box, shapes.FLOW, shapes.PAPER, 0.8 * (radius > 2), radius=radius)


def _beneath(plot: Box, axis: _Axis) -> Iterator[Words]:
    stride = math.ceil((axis.widest + 8) * (len(axis.ticks) - 1) / plot.width)
    for share, label in zip(axis.shares(axis.ticks)[::stride], axis.labels[::stride], strict=True):
        yield Words(
            plot.x + plot.width * share, plot.bottom + 20, label, _LETTERS, shapes.MUTED, anchor="center"
        )
    yield Words(plot.centre[0], plot.bottom + 44, axis.name, _NAMES, anchor="center")


def _beside(plot: Box, axis: _Axis) -> Iterator[Words]:
    for share, label in zip(axis.shares(axis.ticks), axis.labels, strict=True):
        yield Words(
            plot.x - 10, plot.bottom - plot.height * share + 4, label, _LETTERS, shapes.MUTED, anchor="right"
        )
    yield Words(24, plot.centre[1], axis.name, _NAMES, anchor="center", upright=True)
