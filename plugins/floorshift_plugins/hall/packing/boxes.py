"""Rectangles in a dense table, a column to each, so that one is compared with many others at once.

The machines come first, and then what they must keep out of. Lengths are in sides of a typical machine, and
flows in those of a typical one.
"""

from typing import Any, NamedTuple

import numpy as np

from floorshift.layout import HallProblem, Ints
from floorshift.layout.kernels import (
    BLOCK,
    as_bits,
    greatest,
    inlined,
    lane_sum,
    least,
    least_lane,
    load_block,
    lowest_bit,
    magnitude,
    padded_zeros,
    unsigned,
    where,
)
from floorshift_plugins.hall.coordinates.site import FIXED, Site
from floorshift_plugins.hall.sketches import Table

CENTRE, HALF, GAP, LOW, HIGH, MAY_TURN, BARRED = 0, 2, 4, 5, 7, 9, 10
"""The rows of the table. CENTRE, HALF, LOW and HIGH are for x, and the next after each for y.

HALF is half a side. LOW and HIGH bound the box. GAP is its clearance, or below 0 for an obstacle, which asks
for none. BARRED is `FAR` for all but machines.
"""
FAR = 1e6
_ROUNDING = np.float32(1e-5)


class Boxes(NamedTuple):
    """A floor's rectangles."""

    table: Table
    flows: Table
    """Machines × columns, both ways, over all periods."""
    columns: int
    """How many are in use."""


def boxes_of(problem: HallProblem, site: Site) -> tuple[Boxes, Ints]:
    """A problem's boxes, and the department that each of the first is. All are at their least x and y."""
    facts = site.facts[0]
    who = np.argsort(facts["kind"] == FIXED, kind="stable").astype(np.int32)
    movers, fixed = np.split(who, [np.count_nonzero(facts["kind"] > FIXED)])
    standing = np.vstack([problem.fixed_rectangles[fixed], problem.floor.keep_out])
    rooms = [problem.rooms(i) for i in movers.tolist()]
    lows = np.vstack([*(own[:, :2].min(axis=0, initial=FAR) for own in rooms), standing[:, :2]])
    ends = [(own[:, :2] + own[:, 2:]).max(axis=0, initial=0) for own in rooms]
    highs = np.vstack([*ends, standing[:, :2] + standing[:, 2:]])
    halves = np.vstack([problem.footprints[movers], standing[:, 2:]]) / 2
    halves = np.where((2 * halves > highs - lows + site.typed).any(axis=1)[:, None], halves[:, ::-1], halves)
    gaps = np.full(len(lows), -FAR)
    gaps[: len(who)] = problem.clearances[who]

    table = padded_zeros((BARRED + 1, len(lows)), np.float32, BLOCK)
    table[:HALF] = table[BARRED, len(movers) :] = FAR
    table[:MAY_TURN, : len(lows)] = np.column_stack([lows + halves, halves, gaps, lows, highs]).T / site.side
    table[HALF:GAP, : len(lows)][:, ~halves.all(axis=1)] = -FAR  # A gate is in nobody's way.
    table[MAY_TURN, : len(movers)] = problem.may_turn[movers]
    flows = padded_zeros((len(movers), len(lows)), np.float32, BLOCK)
    summed = problem.flows.sum(axis=0) * ~np.eye(len(who), dtype=bool)
    both_ways = (summed + summed.T)[np.ix_(movers, who)]
    flows[:, : len(who)] = both_ways / (np.abs(both_ways).sum(axis=1).mean() or 1)
    return Boxes(table, flows, len(lows)), who


@inlined
def against(table: Table, at: int, axis: int, centre: float, half: float, gap: float) -> tuple[Any, Any]:
    """Along one axis, how far a box's centre is from those of a block, and how deep it reaches into each."""
    distances = magnitude(load_block(table, (CENTRE + axis, at)) - centre)
    return distances, load_block(table, (HALF + axis, at)) + half + gap - distances


@inlined
def gaps_to(table: Table, at: int, i: int) -> Any:
    """The clearance between a box and each of a block."""
    gaps = load_block(table, (GAP, at))
    return where(least(gaps, table[GAP, i]) < 0, gaps * 0, greatest(gaps, table[GAP, i]))


@inlined
def nearest(boxes: Boxes, x: float, y: float, but: int) -> int:
    """The machine whose centre is nearest to a point, other than one."""
    table, found, shortest = boxes.table, 0, np.float32(FAR)
    table[BARRED, but] = FAR
    for at in range(0, len(boxes.flows), BLOCK):
        distances = magnitude(load_block(table, (CENTRE, at)) - x) + magnitude(
            load_block(table, (CENTRE + 1, at)) - y
        )
        distances = distances + load_block(table, (BARRED, at))
        distance = least_lane(distances)
        column = at + lowest_bit(as_bits(distances == distance))
        found, shortest = column if distance < shortest else found, min(distance, shortest)
    table[BARRED, but] = 0
    return found


@inlined
def handling(boxes: Boxes, table: Table) -> float:
    """The cost of handling, were the boxes as in this table."""
    cost = 0.0
    for i in range(len(boxes.flows)):
        for at in range(0, boxes.columns, BLOCK):
            across, _ = against(table, at, 0, table[CENTRE, i], 0, 0)
            down, _ = against(table, at, 1, table[CENTRE + 1, i], 0, 0)
            # A trip between two machines is seen from both.
            shares = load_block(table, (BARRED, at)) * (0.5 / FAR) + 0.5
            cost += lane_sum((across + down) * shares * load_block(boxes.flows, (i, at)))
    return cost


@inlined
def part(boxes: Boxes, table: Table, order: Ints, ends: Table, axis: int, is_last: bool) -> bool:
    """Push the boxes in a table apart along one axis, and then back within their bounds. Returns if they fit.

    Two part that are level and overlap less this way than the other. The second time, all do that are level.
    `order` is kept from call to call, and `ends` is scratch.
    """
    for place in range(1, len(order)):
        i = order[place]
        while place and table[CENTRE + axis, order[place - 1]] > table[CENTRE + axis, i]:
            order[place] = order[place - 1]
            place -= 1
        order[place] = i
    for sign in (1, -1):
        for column in range(ends.shape[1]):
            ends[0, column] = FAR
        for place in range(len(order)):
            i = unsigned(order[place if sign > 0 else len(order) - 1 - place])
            centre = table[CENTRE + axis, i] if sign > 0 else -ends[1, i]
            half, front = table[HALF + axis, i], np.float32(FAR)
            for at in range(0, boxes.columns, BLOCK):
                gaps = gaps_to(table, at, i)
                _, deep = against(table, at, axis, table[CENTRE + axis, i], half, gaps)
                _, level = against(
                    table, at, 1 - axis, table[CENTRE + 1 - axis, i], table[HALF + 1 - axis, i], gaps
                )
                binds = (_ROUNDING - level < 0) & (deep - FAR * is_last <= level)
                binds = binds & (load_block(table, (BARRED, at)) + table[BARRED, i] <= FAR)
                front = min(front, least_lane(where(binds, load_block(ends, (0, at)) - gaps, FAR)))
            # Going back, all lengths are mirrored.
            centre = max(centre, half - front)
            most = (table[HIGH + axis, i] if sign > 0 else -table[LOW + axis, i]) - half
            if sign < 0 and centre > most + _ROUNDING:
                return False
            ends[1, i] = min(centre, most)
            ends[0, i] = -ends[1, i] - half
    for column in range(boxes.columns):
        table[CENTRE + axis, column] = -ends[1, column]
    return True
