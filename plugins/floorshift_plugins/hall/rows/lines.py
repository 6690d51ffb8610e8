"""Find the rows of a floor, and each way in which each machine can stand in each.

A row is a strip of floor beside the one aisle that trips follow, or else a room too narrow for two machines
abreast. Its machines stand against its front, which is the edge towards the aisle or the row that it faces.
"""

import itertools
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from floorshift.layout import Floats, HallProblem, Ints
from floorshift.layout.kernels import BLOCK, common, padded_zeros
from floorshift_plugins.hall.coordinates.fitting import fitted
from floorshift_plugins.hall.coordinates.records import Records, filled, record
from floorshift_plugins.hall.coordinates.site import AISLES, EXACT, FIXED, Site, owners
from floorshift_plugins.hall.sketches import Table

TURNS = 4
_ROW = record(f8="length", i4="facing")
"""facing: the row across the aisle, or else itself."""
_POSE = record(f8="x y width height turn length along_x along_y in_x in_y out_x out_y cost")
"""A machine at the start of a row, turned one way. Its length is infinite if it cannot stand there.

along_x, along_y: the direction of the row. Both are 0 for a fixed department, which is in none.
in_x to out_y: its points or, along aisles, where they meet the centre line. `cost` is that of getting there.
"""


class Rows(NamedTuple):
    """n departments and R rows."""

    rows: Records
    poses: Records
    """n × R × `TURNS`, the nearest to the front first."""
    movers: Ints
    clearances: Floats
    flows: Table
    """n × n, over all periods. Where the way back is as long, the two are one, below the diagonal."""
    first_origins: Ints
    """For each `BLOCK` of destinations, the first department with a flow to any."""


class _Strip(NamedTuple):
    """A row's place. `side` is 1 if its front is its far edge, and otherwise 0."""

    box: Floats
    axis: int
    side: int = 0


def rows_of(problem: HallProblem, site: Site) -> Rows | None:
    """A problem's rows, if its machines can all stand in some."""
    movers = np.flatnonzero(site.facts["kind"][0] > FIXED).astype(np.int32)
    network = problem.floor.network if site.metric == AISLES else None
    if problem.floor.metric == "euclidean" or (network and (len(network.low) > 1 or not network.open.all())):
        return None
    # Most machines have the very same rooms.
    rooms = np.vstack([*{id(own): own for own in map(problem.rooms, movers.tolist())}.values()])
    sides = np.sort(problem.footprints[movers])
    found = _beside_aisle(problem, rooms, sides.max()) if network else _narrow(rooms, sides)
    if not (strips := _disjoint(found)):
        return None
    facing = [_facing(strip, strips) for strip in strips]
    if not network:
        strips = [_turned_to(strip, strips[other]) for strip, other in zip(strips, facing, strict=True)]
    count = len(problem.departments)
    flows = padded_zeros((count, count), np.float32, BLOCK)
    np.add.at(flows, _ends_of_trips(problem, site), site.trips["flow"][site.trips["outward"]])
    poses = np.stack([_poses(problem, site, strip) for strip in strips], axis=1)
    lengths = [strip.box[2 + strip.axis] for strip in strips]
    if not poses["length"][movers].min(axis=(1, 2)).sum() <= sum(lengths):
        return None
    return Rows(
        filled(_ROW, len(strips), length=lengths, facing=facing),
        poses,
        movers,
        problem.clearances.astype(float),
        flows,
        flows.reshape(count, -1, BLOCK).any(axis=2).argmax(axis=0).astype(np.int32),
    )


def _narrow(rooms: Floats, sides: Floats) -> list[_Strip]:
    """All the rooms, if none is deep enough for two typical machines."""
    if (rooms[:, 2:].min(axis=1) >= 2 * np.median(sides[:, 0])).any():
        return []
    return [_Strip(room, int(room[2:].argmax())) for room in rooms]


def _beside_aisle(problem: HallProblem, rooms: Floats, depth: float) -> list[_Strip]:
    """The strip of each room that borders the aisle, at most so deep."""
    network, strips = problem.floor.network, []
    assert network
    (start,), (end,), (width,) = network.low, network.high, network.widths
    axis = int((end - start).argmax())
    across = 1 - axis
    for room, side in itertools.product(rooms, range(2)):
        front = start[across] + width * (0.5 - side)
        low, high = max(room[axis], start[axis]), min(room[axis::2].sum(), end[axis])
        if high > low and abs(room[across] + side * room[2 + across] - front) <= problem.tolerance(0):
            box, deep = np.zeros(4), min(room[2 + across], depth)
            box[axis::2], box[across::2] = (low, high - low), (front - side * deep, deep)
            strips.append(_Strip(box, axis, side))
    return strips


def _disjoint(strips: list[_Strip]) -> list[_Strip]:
    """The largest strips that do not overlap."""
    kept: list[_Strip] = []
    for strip in sorted(strips, key=lambda strip: -strip.box[2:].prod()):
        if all(common(strip.box, one.box)[2:].prod() <= EXACT * one.box[2:].prod() for one in kept):
            kept.append(strip)
    return kept


def _front(strip: _Strip) -> float:
    return float(strip.box[1 - strip.axis] + strip.side * strip.box[3 - strip.axis])


def _facing(strip: _Strip, strips: list[_Strip]) -> int:
    """The nearest other strip that lies alongside one. With none, it is that one."""
    start, length = strip.box[strip.axis :: 2]

    def remoteness(other: _Strip) -> tuple[bool, bool, float]:
        other_start, other_length = other.box[strip.axis :: 2]
        is_alongside = -other_length < other_start - start < length
        return (
            not (is_alongside and other.axis == strip.axis),
            other is strip,
            abs(_front(other) - _front(strip)),
        )

    return min(range(len(strips)), key=lambda k: remoteness(strips[k]))


def _turned_to(strip: _Strip, other: _Strip) -> _Strip:
    return strip._replace(side=int(other.box[1 - strip.axis] > strip.box[1 - strip.axis]))


def _ends_of_trips(problem: HallProblem, site: Site) -> tuple[NDArray[np.intp], NDArray[np.intp]]:
    """The origin and the destination of each outward trip, the higher first if either way is as long."""
    ends = np.array([owners(site) % len(problem.departments), site.trips["other"]])[:, site.trips["outward"]]
    has_one_point = (problem.point_shares[:, 0, 0] == problem.point_shares[:, 0, 1]).all(axis=1)
    origins, destinations = np.where(has_one_point[ends].all(axis=0), np.sort(ends, axis=0)[::-1], ends)
    return origins, destinations


def _poses(problem: HallProblem, site: Site, strip: _Strip) -> Records:
    """n × `TURNS`: each department's poses in one row. Its best stands in for those that it cannot take."""
    axis, across, is_fixed = strip.axis, 1 - strip.axis, site.facts["kind"][0] == FIXED
    sides = np.nan_to_num([problem.footprints, problem.footprints[:, ::-1]] * 2)
    wanted = np.dstack([np.zeros_like(sides), sides, np.indices(sides.shape[:2])[0]])
    wanted[..., axis] = strip.box[axis]
    wanted[..., across] = _front(strip) - strip.side * sides[..., across]
    spots, _ = fitted(site, wanted, np.zeros(TURNS, np.int32), site.typed)
    fields = {name: spots[name] for name in ("x", "y", "width", "height", "turn")}
    can_stand = (np.abs(np.dstack([*fields.values()]) - wanted)[..., :4] <= site.typed).all(axis=2)
    can_stand &= (spots["slack"] > 0) & (sides <= strip.box[2:] + site.typed).all(axis=2)

    points = np.array([np.dstack([spots[f"{end}_x"], spots[f"{end}_y"]]) for end in ("in", "out")])
    depths = np.abs(points[..., across] - _front(strip))
    if problem.floor.metric == "aisles" and (network := problem.floor.network):
        # Between two neighbours there is no room for a way from any other door than one in the front.
        can_stand &= ((depths <= site.typed) | ~problem.given_points[:, None]).all(axis=0)
        joins = np.clip(points, network.low, network.high)
        flows = problem.flows.sum(axis=0)
        loads = np.array([flows.sum(axis=0), flows.sum(axis=1)])[:, None]
        fields["cost"] = (np.abs(points - joins).sum(axis=3) * loads).sum(axis=0)
        points = joins
    fields |= dict(
        zip(("in_x", "in_y", "out_x", "out_y"), np.vstack([*np.moveaxis(points, 3, 1)]), strict=True)
    )
    fields |= {"length": np.where(can_stand, sides[..., axis], np.inf), f"along_{'xy'[axis]}": ~is_fixed}
    ranks = np.lexsort([depths.sum(axis=0), ~can_stand], axis=0)
    ranks = np.where(np.take_along_axis(can_stand, ranks, axis=0), ranks, ranks[0])
    return np.take_along_axis(filled(_POSE, can_stand.shape, **fields), ranks, axis=0).T
