"""Charts: a search's progress, a trade-off, a front, and distance against intensity."""

import itertools
import math
from collections.abc import Iterable, Iterator, Sequence

import numpy as np

from floorshift.curve import Tradeoff
from floorshift.drawing.pictures import shapes
from floorshift.drawing.pictures.lettering import ems
from floorshift.drawing.pictures.poster import on_paper
from floorshift.drawing.pictures.shapes import Drawing, Shape, Strokes, Tile, Words, disc
from floorshift.drawing.wording import counted, plain, whole_percent
from floorshift.layout import Floats
from floorshift.layout.floor import Box, Point
from floorshift.layout.pricing import figure
from floorshift.result import Result, moves_of

_LETTERS = 11.5
_LINE = 20
"""The room for an axis's numbers, or for its name."""
_MOST_STEPS = 300


def round_numbers(low: float, high: float) -> list[float]:
    """A few evenly spaced round numbers that take in both ends."""
    # A spread that is only rounding error has no round numbers within it.
    span = abs(high) or 1 if math.isclose(low, high, rel_tol=1e-10, abs_tol=1e-300) else high - low
    power = 10.0 ** math.floor(math.log10(max(span, 1e-300) / 5))
    step = next(power * factor for factor in (1, 2, 5, 10, 20) if power * factor >= span / 5)
    first = math.floor(low / step)
    return [step * count for count in range(first, max(math.ceil(high / step), first + 1) + 1)]


class Axes:
    """Two axes that take in some points, for a drawing of this size. An axis may have a name."""

    def __init__(
        self, points: Sequence[Point], width: float, height: float, across: str = "", up: str = ""
    ) -> None:
        self._size, self._names = (width, height), (plain(across), plain(up))
        self._xs, self._ys = (
            round_numbers(min(some), max(some)) for some in zip(*points or [(0, 1)], strict=True)
        )
        left = max(ems(_label(y)) for y in self._ys) * _LETTERS + 10 + _LINE * bool(up)
        right = ems(_label(self._xs[-1])) * _LETTERS / 2 + 4
        self._plot = Box(left, 12, width - left - right, height - 16 - _LINE * (1 + bool(across)))

    def place(self, point: Point) -> Point:
        """Where a point is drawn."""
        across, up = (
            (at - ticks[0]) / (ticks[-1] - ticks[0])
            for at, ticks in zip(point, (self._xs, self._ys), strict=True)
        )
        return self._plot.x + self._plot.width * across, self._plot.bottom - self._plot.height * up

    def staircase(self, steps: Sequence[Point], end: float) -> Strokes:
        """Costs that each hold from their x until the next, and the last until `end`."""
        treads = itertools.pairwise([*steps, (end, 0)])
        corners = [self.place((x, cost)) for (start, cost), (stop, _) in treads for x in (start, stop)]
        return Strokes(tuple(itertools.pairwise(corners)), shapes.FLOW, 2)

    def dot(self, point: Point, radius: float = 4.5, fill: str = shapes.FLOW, tip: str = "") -> Tile:
        """The mark of a point."""
        return disc(self.place(point), radius, fill, shapes.PAPER, radius / 4, tip)

    def chart(self, marks: Iterable[Shape], description: str = "") -> Drawing:
        """These marks over the grid and its numbers."""
        return Drawing(*self._size, (*self._grid(), *marks), description)

    def _grid(self) -> Iterator[Shape]:
        plot, (across, up) = self._plot, self._names
        levels = {y: self.place((self._xs[0], y))[1] for y in self._ys}
        yield Strokes(tuple(((plot.x, at), (plot.right, at)) for at in levels.values()), shapes.BLOCKED)
        for y, at in levels.items():
            yield Words(plot.x - 8, at + 4, _label(y), _LETTERS, shapes.MUTED, anchor="right")
        room = max(ems(_label(x)) for x in self._xs) * _LETTERS + 8
        for x in self._xs[:: math.ceil(room * (len(self._xs) - 1) / max(plot.width, 1))]:
            at = self.place((x, self._ys[0]))[0]
            yield Words(at, plot.bottom + _LINE, _label(x), _LETTERS, shapes.MUTED, anchor="center")
        if across:
            yield Words(plot.centre[0], plot.bottom + 2 * _LINE, across, _LETTERS + 1, anchor="center")
        if up:
            yield Words(12, plot.centre[1], up, _LETTERS + 1, anchor="center", upright=True)


def _label(tick: float) -> str:
    return f"{tick:z,.12g}".replace("-", "−")


def progress_chart(
    history: Sequence[Point], seconds: float, width: float = 520, height: float = 230
) -> Drawing:
    """The cost of the best plan so far against time, from when it was first finite."""
    if not (steps := [step for step in history if math.isfinite(step[1])]):
        return Drawing(width, height, ())
    steps = [steps[index] for index in np.unique(np.linspace(0, len(steps) - 1, _MOST_STEPS).astype(int))]
    end = max(seconds, steps[-1][0], 0.001)
    axes = Axes([*steps, (0, steps[0][1]), (end, steps[0][1])], width, height, "Seconds")
    description = f"The best cost was {figure(steps[0][1])} at first and {figure(steps[-1][1])} at last"
    return axes.chart([axes.staircase(steps, end), axes.dot(steps[-1])], description)


def tradeoff_chart(
    curve: Tradeoff, marked: Result | None = None, width: float = 520, height: float = 280
) -> Drawing:
    """Cost against moves, with a dot for each point. One, by default the knee, is picked out."""
    steps, marked = [(moves_of(one), one.objective) for one in curve.points], marked or curve.knee
    chosen = moves_of(marked), marked.objective
    # An axis that reaches 3 has only whole numbers.
    axes = Axes([*steps, (0, chosen[1]), (3, chosen[1])], width, height, "Moves")
    marks: list[Shape] = [axes.staircase(steps, steps[-1][0])]
    for step in steps:
        look = (
            (7, shapes.MOVED_EDGE)
            if step[0] == chosen[0]
            else (4.5 if len(steps) < width / 20 else 3, shapes.FLOW)
        )
        marks.append(axes.dot(step, *look, f"{counted(step[0], 'move').capitalize()}: {figure(step[1])}"))
    if chosen[0] > steps[0][0]:
        (x, y), words = (
            axes.place(chosen),
            f"{counted(chosen[0], 'move')}: {whole_percent(curve.share(marked))}",
        )
        left = x + 10 if x + 10 + ems(words) * 14 < width else x - 10 - ems(words) * 14
        marks.append(Words(left, y - 10, words, 12.5, shapes.MOVED_INK, bold=True, halo=shapes.PAPER))
    return axes.chart(marks, curve.sentence)


def intensity_chart(result: Result, width: float = 684, height: float = 300) -> Drawing:
    """A dot for each of the heaviest flows, over a grey one for each in today's layout."""
    layouts = [(result.today, shapes.BLOCKED_EDGE), (result, shapes.FLOW)]
    flows = [(flow, colour) for one, colour in layouts if one for flow in one.handling.flows]
    points = [(flow.distance, flow.amount) for flow, _ in flows]
    across = f"Distance ({unit})" if (unit := result.problem.unit) else "Distance"
    axes = Axes([(0, 0), *points], width, height, across, "Intensity (cost per distance)")
    dots = (
        axes.dot(point, 4.5, colour, f"{flow.name}: {figure(flow.amount)} over {figure(flow.distance)}")
        for point, (flow, colour) in zip(points, flows, strict=True)
    )
    return axes.chart(dots, "Distance against intensity")


def front_chart(points: Floats, names: Sequence[str]) -> Drawing:
    """Each objective against each other, in a triangle of panels. Points at infinity are only counted."""
    shown = points[np.isfinite(points).all(axis=1)]
    width, height = (640, 380) if len(names) == 2 else (360, 260)
    radius = 4.0 if len(shown) < 100 else 2.0
    panels = []
    for one, other in itertools.combinations(range(len(names)), 2):
        pairs = [(x, y) for x, y in shown[:, [one, other]].tolist()]
        axes = Axes(pairs, width, height, names[one], names[other])
        # A front may have tens of thousands of points. One dot serves for all that it would hide.
        spots = {tuple(at // radius for at in axes.place(pair)): pair for pair in pairs}
        panel = axes.chart(axes.dot(pair, radius) for pair in spots.values())
        panels.append(panel.at(one * width, (other - 1) * height))
    title = f"A front of {counted(len(points), 'point')}"
    title += f", {len(points) - len(shown):,} of them at infinity" * (len(shown) < len(points))
    return on_paper(title, "", Drawing((len(names) - 1) * width, (len(names) - 1) * height, tuple(panels)))
