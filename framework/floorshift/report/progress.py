"""Chart the search: the cost of the best plan so far, against time."""

import itertools
import math
from collections.abc import Sequence

import numpy as np

from floorshift.drawing.pictures import shapes
from floorshift.drawing.pictures.lettering import ems
from floorshift.drawing.pictures.shapes import Anchor, Drawing, Shape, Strokes, Tile, Words
from floorshift.layout.floor import Box, Point
from floorshift.layout.pricing import figure

_WIDTH, _HEIGHT, _LETTERS = 520, 230, 11.5
_MOST_STEPS = 300


def progress_chart(history: Sequence[tuple[float, float]], seconds: float) -> Drawing:
    """A staircase that falls at each better plan, and runs on to the end of the search."""
    kept = np.unique(np.linspace(0, len(history) - 1, _MOST_STEPS).astype(int))
    times, costs = zip(*(history[index] for index in kept), strict=True)
    end = max(seconds, times[-1], 0.001)
    levels = _round_numbers(min(costs), max(costs))
    left = max(ems(figure(level)) for level in levels) * _LETTERS + 10
    plot = Box(left, 10, _WIDTH - left - 22, _HEIGHT - 36)

    def place(time: float, cost: float) -> Point:
        height = (cost - levels[0]) / (levels[-1] - levels[0])
        return plot.x + plot.width * time / end, plot.bottom - plot.height * height

    treads = zip(times, [*times[1:], end], costs, strict=True)
    corners = [place(time, cost) for start, stop, cost in treads for time in (start, stop)]
    x, y = place(times[-1], costs[-1])
    drawn: tuple[Shape, ...] = (
        Strokes(tuple((place(0, level), place(end, level)) for level in levels), shapes.BLOCKED),
        *(_tick(left - 8, place(0, level)[1] + 4, figure(level), "right") for level in levels),
        *(
            _tick(place(time, 0)[0], _HEIGHT - 6, f"{time:g} s", "center")
            for time in _round_numbers(0, end)
            if time <= end
        ),
        Strokes(tuple(itertools.pairwise(corners)), shapes.FLOW, 2),
        Tile(Box(x - 4.5, y - 4.5, 9, 9), shapes.FLOW, shapes.PAPER, 1.5, radius=4.5),
    )
    description = f"The best cost was {figure(costs[0])} at first and {figure(costs[-1])} at last"
    return Drawing(_WIDTH, _HEIGHT, drawn, description)


def _tick(x: float, y: float, text: str, anchor: Anchor) -> Words:
    return Words(x, y, text, _LETTERS, shapes.MUTED, anchor=anchor)


def _round_numbers(low: float, high: float) -> list[float]:
    """A few evenly spaced round numbers that take in both ends."""
    span = high - low or abs(high) or 1
    power = 10.0 ** math.floor(math.log10(span / 5))
    step = next(power * factor for factor in (1, 2, 5, 10, 20) if power * factor >= span / 5)
    first = math.floor(low / step)
    return [step * count for count in range(first, max(math.ceil(high / step), first + 1) + 1)]
