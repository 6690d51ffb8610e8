"""A made-up hall of machines, which stand today in rows, and the products that pass through it."""

import math
from collections.abc import Sequence
from typing import Any

import numpy as np

from floorshift.layout.fields import Floats

_CLEARANCE, _MARGIN, _AISLE, _COLUMN = 1, 0.5, 2, 0.5
_ROW = 5
"""Deep enough for any machine that is not turned, and for a column's margin behind it."""
_ROW_FILL = 0.8
_FAMILY, _STRAYING, _TURNOVER = 8, 0.15, 0.2
_POINTS = ({"in": [0, 0.5], "out": [1, 0.5]}, {"in": [0.25, 1], "out": [0.75, 1]})


def machine_hall(names: Sequence[str], rng: np.random.Generator, aisles: bool) -> dict[str, Any]:
    """The floor's keys of a problem file. Today's layout keeps every rule, so the problem has a plan.

    The first department is a gate, unless it is alone. Two rows stand between each two lanes, with columns
    between them. With `aisles` the lanes are aisles, joined at both ends, and the outer ones run one way.
    """
    gates, machines = (names[:1], names[1:]) if names[1:] else ((), names)
    sizes = {name: [int(rng.integers(6, 15)) / 2, int(rng.integers(4, 10)) / 2] for name in machines}
    length = sum(width + _CLEARANCE for width, _ in sizes.values()) / _ROW_FILL
    row_count = max(round(math.sqrt(length / (1.5 * (_ROW + 1.5))) / 2), 1) * 2
    side, pitch = _MARGIN + _AISLE, 2 * _ROW + _CLEARANCE + _AISLE

    reaches, current = [side] * row_count, {}
    for name in rng.permutation(machines).tolist():
        row = reaches.index(min(reaches))
        (width, height), top = sizes[name], side + row // 2 * pitch
        y = top + pitch - _AISLE - height if row % 2 else top
        current[name] = {"x": reaches[row], "y": y, "width": width, "height": height}
        reaches[row] += width + _CLEARANCE
    width = math.ceil(max((max(reaches) - side) / _ROW_FILL, 8) + 2 * side)
    height = row_count // 2 * pitch + _AISLE + 2 * _MARGIN

    lanes = [_MARGIN + _AISLE / 2 + pitch * number for number in range(row_count // 2 + 1)]
    columns = [
        {"x": x, "y": lane + (pitch - _COLUMN) / 2, "width": _COLUMN, "height": _COLUMN}
        for lane in lanes[:-1]
        for x in range(12, width - 6, 12)
    ]
    floor: dict[str, Any] = {"width": width, "height": height, "margin": _MARGIN, "obstacles": columns}
    keys = {"floor": floor, "sizes": sizes, "clearance": _CLEARANCE, "current": current}
    keys["fixed"] = {gate: {"x": 0, "y": lanes[len(lanes) // 2]} for gate in gates}
    if aisles:
        floor |= {"metric": "aisles", "aisles": _aisles(lanes[0], width - lanes[0], lanes)}
        keys["points"] = {name: _POINTS[number % 2] for number, name in enumerate(machines[::3])}
    return keys


def routed_flows(count: int, periods: int, volumes: tuple[float, float], rng: np.random.Generator) -> Floats:
    """Periods × departments × departments: the flows of as many products as there are machines.

    A product visits three to six machines, mostly of one family of about eight, and one in three comes and
    goes by the first department. In each period a fifth of the products give way to new ones.
    """
    machines = rng.permutation(np.arange(1, count))
    families = np.array_split(machines, max(round(len(machines) / _FAMILY), 1))

    def route(number: int) -> list[int]:
        family = families[number % len(families)]
        stops = rng.permutation(family)[: rng.integers(3, 7)]
        stops = np.where(rng.random(len(stops)) < _STRAYING, rng.choice(machines, len(stops)), stops)
        visits = list(dict.fromkeys(stops.tolist()))
        return visits if number % 3 else [0, *visits, 0]

    flows, routes = np.zeros((periods, count, count)), [route(number) for number in range(count - 1)]
    for chart in flows:
        for stops in routes:
            chart[stops[:-1], stops[1:]] += np.rint(rng.uniform(*volumes))
        routes = [route(n) if rng.random() < _TURNOVER else stops for n, stops in enumerate(routes)]
    return flows


def _aisles(left: float, right: float, lanes: Sequence[float]) -> list[dict[str, Any]]:
    top, *inner, bottom = lanes
    one_way = [([left, top], [right, top]), ([right, bottom], [left, bottom])]
    both_ways = [*(([x, top], [x, bottom]) for x in (left, right)), *(([left, y], [right, y]) for y in inner)]
    return [
        {"from": start, "to": end, "width": _AISLE, "one_way": (start, end) in one_way}
        for start, end in (*one_way, *both_ways)
    ]
