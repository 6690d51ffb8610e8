"""What each aisle carries."""

import math
from collections.abc import Iterable, Sequence

import attrs

from floorshift.drawing.scene import Scene
from floorshift.layout.floor import Point, Stretch
from floorshift.layout.pricing import figure

_SLIVER = 0.005
"""A stretch under this share of the longest is no peak: it is left where two points nearly face."""


@attrs.frozen
class Load:
    """An aisle's traffic in one period, both ways together."""

    aisle: str
    busiest: Stretch
    """The longest of the stretches that carry most."""
    cost: float
    """Flow times distance along it."""

    @property
    def middle(self) -> Point:
        """That of the busiest stretch."""
        (x, y), (other_x, other_y) = self.busiest.start, self.busiest.end
        return (x + other_x) / 2, (y + other_y) / 2

    @property
    def figure(self) -> str:
        """The highest load, short enough to stand on a floor."""
        return figure(round(self.busiest.load) if self.busiest.load >= 100 else self.busiest.load)


def aisle_loads(traffic: Iterable[Stretch]) -> list[Load]:
    """The aisles that carry anything, the busiest first."""
    aisles: dict[str, list[Stretch]] = {}
    for stretch in traffic:
        if stretch.aisle:
            aisles.setdefault(stretch.aisle, []).append(stretch)
    loads = []
    for aisle, stretches in aisles.items():
        lengths = {one: math.dist(one.start, one.end) for one in stretches}
        least = _SLIVER * max(lengths.values())
        busiest = max(stretches, key=lambda one: (lengths[one] >= least, one.load, lengths[one]))
        loads.append(Load(aisle, busiest, sum(one.load * lengths[one] for one in stretches)))
    return sorted(loads, key=lambda load: -load.busiest.load)


@attrs.frozen
class Peak:
    """An aisle's highest load, the first period of that (counted from 0), and its cost over all periods."""

    aisle: str
    load: float
    period: int
    cost: float


def peaks(scenes: Sequence[Scene]) -> list[Peak]:
    """Those of the aisles that carry anything in a plan, the highest first."""
    loads = [(period, load) for period, scene in enumerate(scenes) for load in aisle_loads(scene.traffic)]
    found: dict[str, Peak] = {}
    for period, load in sorted(loads, key=lambda one: -one[1].busiest.load):
        peak = found.get(load.aisle) or Peak(load.aisle, load.busiest.load, period, 0)
        found[load.aisle] = attrs.evolve(peak, cost=peak.cost + load.cost)
    return list(found.values())
