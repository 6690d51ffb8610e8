"""Chart the search: the cost of the best plan so far, against time."""

from collections.abc import Sequence

import numpy as np

from floorshift.drawing.pictures.shapes import Drawing
from floorshift.layout.floor import Box
from floorshift.layout.pricing import figure
from floorshift.report.staircase import Staircase

_MOST_STEPS = 300


def progress_chart(
    history: Sequence[tuple[float, float]], seconds: float, width: float = 520, height: float = 230
) -> Drawing:
    """A staircase that falls at each better plan, and runs on to the end of the search."""
    steps = [history[index] for index in np.unique(np.linspace(0, len(history) - 1, _MOST_STEPS).astype(int))]
    stairs = Staircase(steps, max(seconds, steps[-1][0], 0.001), Box(0, 0, width, height))
    description = f"The best cost was {figure(steps[0][1])} at first and {figure(steps[-1][1])} at last"
    return Drawing(width, height, (*stairs.drawn("{:g} s".format), stairs.dot(steps[-1])), description)
