"""Test problems made as in section 5.1 of Balakrishnan, Cheng, Conway and Lau (2003)."""

import math
from typing import Any

import numpy as np

from floorshift.layout import fields
from floorshift.layout.cells.grid import Grid
from floorshift.layout.cells.problem import Problem
from floorshift.layout.copies import Indices
from floorshift.layout.errors import InputError
from floorshift.layout.fields import Floats
from floorshift.layout.hall.building import Hall
from floorshift.layout.hall.made_up import machine_hall, routed_flows
from floorshift.layout.hall.problem import HallProblem
from floorshift.layout.limits import check_size

_COPIED_SHARE = 1 / 3
_FEWEST_COPIES, _MOST_COPIES = 2, 4


def generate(
    departments: int,
    periods: int = 5,
    *,
    seed: int = 0,
    floor: Grid | None = None,
    flow_range: tuple[float, float] = (100, 200),
    move_share: float = 0.15,
    unequal: bool = False,
    machines: bool = False,
    aisles: bool = False,
    walls: bool = False,
    copies: bool = False,
) -> Problem | HallProblem:
    """Make a random problem in whole numbers, with so many `departments` and `periods`.

    Flows are uniform over `flow_range`. In each period the flows into one to three departments are raised
    five to seven times, and all are then scaled to the same total. Move costs are uniform too, and average
    `move_share` of a department's flow in one period. The `floor` is a `Grid`, by default the squarest
    that fits. With the same `seed`, a shorter problem is the first periods of a longer one.

    With `unequal`, areas of 50 to 150 fill a floor half as wide again as it is high, and `max_aspect` is 4.
    With `machines`, exact footprints stand today in rows, with clearances, columns and a gate, and trips
    take `paths`. The flows are then those of products, each with a route and a volume from `flow_range`.
    `aisles` is the same with distances along aisles, and pick-up and drop-off points. `walls` adds interior
    walls to either, and by itself to the first. With `copies`, on any floor, about a third of the
    departments are in kinds of two to four, which share their flows equally.

    Returns a `Problem` or, on an open floor, a `HallProblem`. Raises `InputError` if the arguments clash.
    """
    count = fields.count("departments", departments)
    check_size(fields.count("periods", periods), count)
    low, high = fields.numbers("flow_range", flow_range, {(2,): "the least and the most"})
    if low > high or not high:
        raise InputError(f'"flow_range" is {low:g} to {high:g}. Give the least, then a larger most.')
    rng = np.random.default_rng(int(fields.number("seed", seed)))
    share, name = fields.number("move_share", move_share), f"generated-{count}x{periods}-{seed}"
    machines = machines or aisles or walls
    if floor and (unequal or machines):
        raise InputError(
            "Departments with areas or footprints stand on an open floor, not a grid. "
            "Leave out one or the other."
        )
    if machines and unequal:
        raise InputError(
            "A machine has a footprint, not just an area. Leave out unequal, or machines, aisles and walls."
        )
    names = [str(number + 1) for number in range(count)]
    originals = _originals(count, np.random.default_rng([int(seed), 2])) if copies else np.arange(count)
    keys: dict[str, Any] = {"name": name, "copies": _copies(names, originals)}
    if machines:
        keys |= machine_hall(names, originals, rng, aisles, walls)
        flows = _shared(routed_flows(count, periods, (low, high), rng), originals)
        # A trip is about twenty times as long as on a grid, and a move is priced to match.
        move_costs = np.rint(rng.uniform(10, 30, count) * share * flows[0].sum() / count)
        return HallProblem(flows=flows, move_costs=move_costs[originals], **keys)

    move_costs = rng.uniform(low, high, count)[originals]
    move_costs *= share * (total := (low + high) / 2 * count * (count - 1)) / move_costs.sum()
    keys["flows"] = _shared(_dense_flows(count, periods, (low, high), total, rng), originals)
    if not unequal:
        return Problem(floor=floor or squarest_grid(count), move_costs=np.rint(move_costs), **keys)
    areas = np.random.default_rng([int(seed), 1]).integers(50, 151, count)[originals]
    height = round(math.sqrt(areas.sum() / 1.5))
    # Distances are about ten times those on a grid, so move costs are too.
    hall = Hall(areas.sum() / height, height)
    return HallProblem(floor=hall, areas=areas, max_aspect=4, move_costs=np.rint(10 * move_costs), **keys)


def _originals(count: int, rng: np.random.Generator) -> Indices:
    """For each department, the first of its kind. The very first may be a gate, and so has no copies."""
    originals, first = np.arange(count), 1
    while first <= _COPIED_SHARE * count:
        size = rng.integers(_FEWEST_COPIES, _MOST_COPIES + 1)
        originals[first : first + size] = first
        first += int(size)
    return originals


def _copies(names: list[str], originals: Indices) -> dict[str, list[str]]:
    """The key `copies`."""
    firsts = np.flatnonzero(np.bincount(originals) > 1)
    return {
        f"Kind {number}": [names[copy] for copy in np.flatnonzero(originals == first)]
        for number, first in enumerate(firsts, 1)
    }


def _shared(flows: Floats, originals: Indices) -> Floats:
    """The flows with those of each kind shared equally among its copies, and none between them."""
    for first in np.flatnonzero(np.bincount(originals) > 1):
        kind = np.flatnonzero(originals == first)
        flows[:, kind[:, None], kind] = 0
        flows[:, kind] = flows[:, kind].mean(axis=1, keepdims=True)
        flows[:, :, kind] = flows[:, :, kind].mean(axis=2, keepdims=True)
    return np.rint(flows, out=flows)


def _dense_flows(
    count: int, periods: int, flow_range: tuple[float, float], total: float, rng: np.random.Generator
) -> Floats:
    flows = np.zeros((periods, count, count))
    for chart in flows if count > 1 else []:
        chart[:] = rng.uniform(*flow_range, chart.shape)
        np.fill_diagonal(chart, 0)
        dominant = rng.choice(count, min(int(rng.integers(1, 4)), count), replace=False)
        chart[:, dominant] *= rng.uniform(5, 7, len(dominant))
        # Rounding the running total, rather than each flow, keeps every period's total the same.
        running = np.rint(np.cumsum(chart) * round(total) / chart.sum())
        chart[:] = np.diff(running, prepend=0).reshape(chart.shape)
    return flows


def squarest_grid(locations: int) -> Grid:
    """A full grid of so many cells if one is at most twice as long as wide, or else one with a few spare."""
    root = math.isqrt(locations)
    rows = next(
        (rows for rows in range(root, 0, -1) if locations % rows == 0 and locations <= 2 * rows**2), root
    )
    return Grid(rows, math.ceil(locations / rows))
