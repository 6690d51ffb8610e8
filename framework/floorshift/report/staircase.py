"""The chart of a cost that falls in steps."""

import itertools
import math
from collections.abc import Callable, Iterator, Sequence

from floorshift.drawing.pictures import shapes
from floorshift.drawing.pictures.lettering import ems
from floorshift.drawing.pictures.shapes import Shape, Strokes, Tile, Words
from floorshift.layout.floor import Box, Point
from floorshift.layout.pricing import figure

LETTERS = 11.5


class Staircase:
    """Costs that each hold from some x until the next, and the last until `end`, drawn within a box."""

    def __init__(self, steps: Sequence[Point], end: float, box: Box) -> None:
        self._steps, self._end, self._box = steps, end, box
        self._levels = round_numbers(min(cost for _, cost in steps), max(cost for _, cost in steps))
        left = max(ems(figure(level)) for level in self._levels) * LETTERS + 10
        self.plot = Box(box.x + left, box.y + 10, box.width - left - 22, box.height - 36)

    def place(self, x: float, cost: float) -> Point:
        """Where a cost is drawn."""
        height = (cost - self._levels[0]) / (self._levels[-1] - self._levels[0])
        return self.plot.x + self.plot.width * x / self._end, self.plot.bottom - self.plot.height * height

    def drawn(self, label: Callable[[float], str]) -> Iterator[Shape]:
        """The grid, the numbers along both sides, and the steps. `label` words an x, or leaves it out."""
        place, end = self.place, self._end
        yield Strokes(tuple((place(0, level), place(end, level)) for level in self._levels), shapes.BLOCKED)
        for level in self._levels:
            y = place(0, level)[1] + 4
            yield Words(self.plot.x - 8, y, figure(level), LETTERS, shapes.MUTED, anchor="right")
        for x in (x for x in round_numbers(0, end) if x <= end and label(x)):
            yield Words(
                place(x, 0)[0], self._box.bottom - 6, label(x), LETTERS, shapes.MUTED, anchor="center"
            )
        stops = [*(x for x, _ in self._steps[1:]), end]
        treads = zip(self._steps, stops, strict=True)
        corners = [place(x, cost) for (start, cost), stop in treads for x in (start, stop)]
        yield Strokes(tuple(itertools.pairwise(corners)), shapes.FLOW, 2)

    def dot(self, step: Point, radius: float = 4.5, fill: str = shapes.FLOW, tip: str = "") -> Tile:
        """A mark where a step begins."""
        x, y = self.place(*step)
        box = Box(x - radius, y - radius, 2 * radius, 2 * radius)
        return Tile(box, fill, shapes.PAPER, 1.5, radius=radius, tip=tip)


def round_numbers(low: float, high: float) -> list[float]:
    """A few evenly spaced round numbers that take in both ends."""
    span = high - low or abs(high) or 1
    power = 10.0 ** math.floor(math.log10(span / 5))
    step = next(power * factor for factor in (1, 2, 5, 10, 20) if power * factor >= span / 5)
    first = math.floor(low / step)
    return [step * count for count in range(first, max(math.ceil(high / step), first + 1) + 1)]
