"""Charts of an outcome, for a file or a notebook."""

import math
import os
from collections.abc import Sequence
from pathlib import Path

import attrs
import numpy as np

from floorshift.drawing.pictures import svg
from floorshift.drawing.pictures.shapes import PAPER, Drawing, Shape, Tile, Words
from floorshift.engine.outcome import Outcome
from floorshift.files.writing.atomic import write_all
from floorshift.files.writing.formats import check_format
from floorshift.layout import InputError
from floorshift.layout.floor import Box
from floorshift.layout.pricing import figure
from floorshift.report.front import front_chart
from floorshift.report.progress import progress_chart
from floorshift.result import Result


@attrs.frozen
class Plot:
    """A chart. A notebook shows it."""

    _drawing: Drawing = attrs.field(repr=False)

    def as_file(self, path: str | os.PathLike[str]) -> bytes:
        """The contents of a .svg or a .png with this name."""
        if Path(path).suffix.lower() not in (".svg", ".png"):
            raise InputError(f"{path}: the name does not say what to draw. End it in .svg or .png.")
        if check_format(path) == ".svg":
            return svg.file_of(self._drawing)
        from floorshift.drawing.pictures import png

        return png.file_of(self._drawing)

    def _repr_svg_(self) -> str:
        return svg.markup(self._drawing)


def plot_front(outcome: Outcome | Result, *paths: str | os.PathLike[str], names: Sequence[str] = ()) -> Plot:
    """Chart a front, and write it to each path, as .svg or .png. `names` are those of the objectives."""
    if not isinstance(outcome, Outcome | Result):
        raise TypeError(f"plot_front takes what search or solve returns, not a {type(outcome).__name__}.")
    points = np.array([member.objectives for member in outcome.front], ndmin=2)
    if (count := points.shape[1]) < 2:
        raise InputError(
            "The cost has one objective, so there is no front to plot. Return a tuple for several."
        )
    if isinstance(names, str) or len(names) not in (0, count):
        raise InputError(f"names is {names!r}, and the cost has {count} objectives. Give a name for each.")
    plot = Plot(front_chart(points, [*map(str, names)] or [f"Objective {n + 1}" for n in range(count)]))
    write_all(paths, plot.as_file)
    return plot


def plot_progress(outcome: Outcome) -> Plot:
    """Chart the best cost against time, from when it was first finite."""
    history = [(seconds, cost) for seconds, cost in outcome.history if math.isfinite(cost)]
    drawn: tuple[Shape, ...] = (
        Tile(Box(0, 0, 680, 460), PAPER, PAPER, radius=0),
        Words(28, 32, f"The best cost against time, down to {figure(outcome.cost)}", 15, bold=True),
        *([progress_chart(history, outcome.seconds, 632, 396).at(24, 48)] if history else []),
    )
    return Plot(Drawing(680, 460, drawn, "The best cost against time"))
