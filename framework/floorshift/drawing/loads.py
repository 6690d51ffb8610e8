"""What the ways carry: the loads to write on a floor, and those of each aisle."""

from collections.abc import Iterable, Iterator, Sequence

import attrs

from floorshift.drawing.scene import Scene
from floorshift.layout.floor import Box, Point, Stretch
from floorshift.layout.pricing import figure

_SLIVER = 0.005
"""A stretch under this share of the longest is no peak: it is left where two points nearly face."""
_SPOTS = 0.5, 0.35, 0.65, 0.2, 0.8
"""Where along its stretch a figure may stand, the best first."""
_FIGURE_SHARE = 0.23
"""About how much of the spacing between figures half of one takes."""
_MOST_CANDIDATES = 300
"""Only so many of the heaviest stretches may get a figure. More would hide a large floor."""


def short_figure(load: float) -> str:
    """A load, short enough to stand on a floor."""
    return figure(round(load) if load >= 100 else load)


def labelled(scene: Scene, spacing: float) -> Iterator[tuple[Point, Stretch]]:
    """Where to write the loads: on the heaviest stretches first, and no two nearer than `spacing`.

    Each point is clear of the doors and the departments, or in a block layout of their names.
    """
    taken, size = list(scene.boxes.values()), _FIGURE_SHARE * spacing
    if scene.floor.in_blocks:
        taken = [_around(box.centre, 2 * size) for box in taken]
    doors = {door.at for drive in scene.drives for door in (drive.leaves, drive.arrives)}
    taken += [_around(door, size) for door in doors]
    heaviest = sorted(scene.traffic, key=lambda one: (-one.load, -one.length))[:_MOST_CANDIDATES]
    for stretch in (one for one in heaviest if one.length >= size):
        for x, y in map(stretch.at, _SPOTS):
            if not any(box.x < x < box.right and box.y < y < box.bottom for box in taken):
                taken.insert(0, _around((x, y), spacing))
                yield (x, y), stretch
                break


def _around(point: Point, reach: float) -> Box:
    return Box(*point, 0, 0).inset(-reach)


@attrs.frozen
class Load:
    """An aisle's traffic in one period, both ways together."""

    aisle: str
    highest: float
    cost: float
    """Flow times distance along it."""


def aisle_loads(traffic: Iterable[Stretch]) -> list[Load]:
    """The drawn aisles that carry anything, the busiest first."""
    aisles: dict[str, list[Stretch]] = {}
    for stretch in traffic:
        if stretch.aisle:
            aisles.setdefault(stretch.aisle, []).append(stretch)
    loads = []
    for aisle, stretches in aisles.items():
        least = _SLIVER * max(one.length for one in stretches)
        highest = max(one.load for one in stretches if one.length >= least)
        loads.append(Load(aisle, highest, sum(one.load * one.length for one in stretches)))
    return sorted(loads, key=lambda load: -load.highest)


@attrs.frozen
class Peak:
    """An aisle's highest load, the first period of that (counted from 0), and its cost over all periods."""

    aisle: str
    load: float
    period: int
    cost: float


def peaks(scenes: Sequence[Scene]) -> list[Peak]:
    """Those of the aisles that carry anything in a plan, the highest first."""
    if not scenes[0].floor.having("aisle"):  # Then no period need be traced.
        return []
    loads = [(period, load) for period, scene in enumerate(scenes) for load in aisle_loads(scene.traffic)]
    found: dict[str, Peak] = {}
    for period, load in sorted(loads, key=lambda one: -one[1].highest):
        peak = found.get(load.aisle) or Peak(load.aisle, load.highest, period, 0)
        found[load.aisle] = attrs.evolve(peak, cost=peak.cost + load.cost)
    return list(found.values())
