"""What each aisle carries."""

import math
from collections.abc import Iterable

import attrs

from floorshift.layout.floor import Stretch


@attrs.frozen
class Load:
    """An aisle's traffic in one period, both ways together."""

    aisle: str
    busiest: Stretch
    """The longest of the stretches that carry most."""
    cost: float
    """Flow times distance along it."""


def aisle_loads(traffic: Iterable[Stretch]) -> list[Load]:
    """The aisles that carry anything, the busiest first."""
    aisles: dict[str, list[Stretch]] = {}
    for stretch in traffic:
        if stretch.aisle:
            aisles.setdefault(stretch.aisle, []).append(stretch)
    loads = (
        Load(
            aisle,
            max(stretches, key=lambda one: (one.load, math.dist(one.start, one.end))),
            sum(one.load * math.dist(one.start, one.end) for one in stretches),
        )
        for aisle, stretches in aisles.items()
    )
    return sorted(loads, key=lambda load: -load.busiest.load)
