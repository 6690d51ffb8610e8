"""A made-up hall of machines, which stand today in rows, and the products that pass through it."""

import math
from collections.abc import Sequence
from typing import Any

import numpy as np

from floorshift.layout.copies import Indices
from floorshift.layout.fields import Floats

_CLEARANCE, _MARGIN, _AISLE, _COLUMN = 1, 0.5, 2, 0.5
_ROW = 5
"""Deep enough for any machine that is not turned, and for a column's margin behind it."""
_ROW_FILL = 0.8
_FAMILY, _STRAYING, _TURNOVER = 8, 0.15, 0.2
_PATH = 1.5
_WALL, _ROOM = 0.5, 30
"""A wall's thickness, and about how long a stretch of the rows stands between two walls."""
_POINTS = ({"in": [0.5, 1], "out": [0.5, 1]}, {"in": [0.25, 1], "out": [0.75, 1]})
"""Doors in the front of a machine, which is its bottom side until it is turned."""


def machine_hall(
    names: Sequence[str], originals: Indices, rng: np.random.Generator, aisles: bool, walls: bool
) -> dict[str, Any]:
    """The floor's keys of a problem file. Today's layout keeps every rule, so the problem has a plan.

    The first department is a gate, unless it is alone. Each of the others is a machine like its original.
    Two rows stand between each two lanes, with columns between them. With `aisles` the lanes are aisles,
    joined at both ends, and the outer ones run one way. `walls` cross the rows, and are open at the lanes.
    """
    gates, machines = (names[:1], names[1:]) if names[1:] else ((), names)
    original = {name: names[number] for name, number in zip(names, originals, strict=True)}
    drawn = {name: [int(rng.integers(6, 15)) / 2, int(rng.integers(4, 10)) / 2] for name in machines}
    sizes = {name: drawn[original[name]] for name in machines}
    doors = {name: _POINTS[number % 2] for number, name in enumerate(machines[::3] if aisles else ())}
    points = {name: doors[original[name]] for name in machines if original[name] in doors}

    length = sum(width + _CLEARANCE for width, _ in sizes.values())
    row_count = max(round(math.sqrt(length / _ROW_FILL / (1.5 * (_ROW + 1.5))) / 2), 1) * 2
    side, pitch = _MARGIN + _AISLE, 2 * _ROW + _CLEARANCE + _AISLE
    room_count = max(round(length / row_count / _ROOM), 2) if walls else 1
    wall_xs = [side + round(length / row_count * number / room_count) for number in range(1, room_count)]

    reaches, current = [side] * row_count, {}
    for name in rng.permutation(machines).tolist():
        row = reaches.index(min(reaches))
        (width, height), top = sizes[name], side + row // 2 * pitch
        x = _clear_of(wall_xs, reaches[row], width)
        y = top + pitch - _AISLE - height if row % 2 else top
        current[name] = {"x": x, "y": y, "width": width, "height": height}
        if name in points and not row % 2:
            current[name]["turn"] = 180
        reaches[row] = x + width + _CLEARANCE
    width = math.ceil(max((max(reaches) - side) / _ROW_FILL, 8) + 2 * side)
    height = row_count // 2 * pitch + _AISLE + 2 * _MARGIN

    lanes = [_MARGIN + _AISLE / 2 + pitch * number for number in range(row_count // 2 + 1)]
    columns = [
        {"x": x, "y": lane + (pitch - _COLUMN) / 2, "width": _COLUMN, "height": _COLUMN}
        for lane in lanes[:-1]
        for x in range(12, width - 6, 12)
    ]
    partitions = [
        {"x": x, "y": lane + _AISLE / 2, "width": _WALL, "height": pitch - _AISLE, "name": "Wall"}
        for lane in lanes[:-1]
        for x in wall_xs
    ]
    floor = {"width": width, "height": height, "margin": _MARGIN, "obstacles": columns + partitions}
    if aisles:
        floor |= {"metric": "aisles", "aisles": _aisles(lanes[0], width - lanes[0], lanes)}
    else:
        floor |= {"metric": "paths", "path_width": _PATH}
    return {
        "floor": floor,
        "sizes": sizes,
        "clearance": _CLEARANCE,
        "points": points,
        "current": current,
        "fixed": {gate: {"x": 0, "y": lanes[len(lanes) // 2]} for gate in gates},
    }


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


def _clear_of(wall_xs: Sequence[float], x: float, width: float) -> float:
    """The first place from `x` on at which a machine keeps its margin from the walls."""
    for wall in wall_xs:
        if wall - _MARGIN - width < x < wall + _WALL + _MARGIN:
            x = wall + _WALL + _MARGIN
    return x


def _aisles(left: float, right: float, lanes: Sequence[float]) -> list[dict[str, Any]]:
    top, *inner, bottom = lanes
    one_way = [([left, top], [right, top]), ([right, bottom], [left, bottom])]
    both_ways = [*(([x, top], [x, bottom]) for x in (left, right)), *(([left, y], [right, y]) for y in inner)]
    return [
        {"from": start, "to": end, "width": _AISLE, "one_way": (start, end) in one_way}
        for start, end in (*one_way, *both_ways)
    ]
