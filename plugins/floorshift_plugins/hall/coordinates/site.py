"""An open floor's numbers, arranged for the kernels.

Walls, margins, obstacles, aisles, zones and fixed departments never reach the search one by one. They come as
each department's rooms: the largest rectangles in which it may stand. It is always wholly inside one of them.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from floorshift.layout import Floats, HallProblem, Ints
from floorshift.layout.kernels import links

X, Y, WIDTH, HEIGHT, TURN = range(5)
FIELDS = 5
"""What a genome holds for each department. The turn is in quarters, and 0 for one that has no points."""

ABSENT, FIXED, FOOTPRINT, AREA = range(4)
"""The kinds of department."""

KIND, SIZE, LEAST, MOST, MAY_TURN, HAS_POINTS, CLEARANCE = range(7)
MOVE_COST, MOVE_RATE, COUNTED, MAY_STAY, FIRST_ROOM, LAST_ROOM, ERA_START, ERA_END = range(7, 15)
"""The facts of a department in a period. LEAST and MOST bound both sides of an area, and are the unturned
width and height of a footprint. COUNTED is whether a change of place is a move that matters.
MAY_STAY is whether it keeps the floor's rules where it is today. An era is a
run of periods in which a department has the same shapes and rooms to choose from."""

RECTILINEAR, EUCLIDEAN, AISLES = range(3)

EXACT = 1e-9
"""The share of the floor's longer side that is rounding. The formula forgives more, which is never used."""
TYPED = 1e-4
"""The share by which the formula lets an area or a shape be out."""


class Site(NamedTuple):
    """T periods and n departments."""

    facts: Floats
    """T × n × facts."""
    rooms: Floats
    """Any number × (left, top, right, bottom)."""
    anchors: Floats
    """2 × n × fields: where each department is today (with a negative width if nowhere), and is fixed."""
    shares: Floats
    """n × turns × (in u, in v, out u, out v): where its points are on a rectangle as it stands."""
    first_trip: Ints
    trips: Ints
    flows: Floats
    """Department i's trips are first_trip[i] to first_trip[i + 1]. Each is (the other department, 1 if it is
    outward), and is listed from both ends. `flows` is T × trips."""
    first_link: NDArray[np.uint32]
    linked: NDArray[np.uint32]
    link_range: Floats
    ceilings: Floats
    carry_over: bool
    max_moves: float
    dearest_move: float
    """These are the rules, as in `floorshift.layout.kernels.Extras`."""
    pieces: Floats
    """Stretches of aisle × (left, top, right, bottom, first node, last node, open onward, open back)."""
    ways: Floats
    """Nodes × nodes: the shortest way along the aisles."""
    metric: int
    width: float
    height: float
    nowhere: float
    """Longer than any trip: the length of one that has no way."""
    side: float
    """The side of a typical department."""
    exact: float
    typed: float
    """The lengths that are rounding: in arithmetic, and in what people type."""


def build_site(problem: HallProblem) -> Site:
    """The problem's `Site`."""
    floor, count = problem.floor, len(problem.departments)
    facts = _facts(problem)
    rooms = _rooms(problem, facts)
    anchors = np.array(
        [
            np.column_stack([np.nan_to_num(problem.current_rectangles, nan=-1), problem.current_turns]),
            np.column_stack([np.nan_to_num(problem.fixed_rectangles), problem.fixed_turns]),
        ]
    )
    anchors[..., TURN] *= problem.has_points
    pieces, ways = np.zeros((0, 8)), np.zeros((0, 0))
    if floor.metric == "aisles" and (network := floor.network):
        ends = network.nodes[network.pieces].reshape(-1, 4)
        pieces, ways = np.hstack([ends, network.pieces, network.open], dtype=float), np.array(network.ways)
    sizes = facts[..., SIZE][facts[..., KIND] > FIXED]
    return Site(
        facts,
        rooms,
        anchors,
        np.array(problem.point_shares, float).reshape(count, 4, 4),
        *_trips(problem),
        *links(problem, count),
        problem.budgets.ceilings if problem.budgets else np.zeros(0),
        bool(problem.budgets and problem.budgets.carry_over),
        np.inf if problem.max_moves is None else float(problem.max_moves),
        float((facts[..., MOVE_COST] + facts[..., MOVE_RATE] * (floor.width + floor.height)).max()) or 1.0,
        np.ascontiguousarray(pieces),
        np.ascontiguousarray(ways),
        ("rectilinear", "euclidean", "aisles").index(floor.metric),
        float(floor.width),
        float(floor.height),
        4.0 * float(floor.width + floor.height + np.abs(anchors).max() + np.abs(pieces[:, :4]).sum()),
        float(np.sqrt(sizes).mean()) if len(sizes) else 1.0,
        EXACT * max(floor.width, floor.height),
        float(problem.tolerance(0)),
    )


def _facts(problem: HallProblem) -> Floats:
    present, areas = problem.present, problem.areas
    facts = np.zeros((*present.shape, ERA_END + 1))
    sized, fixed = ~np.isnan(problem.footprints[:, 0]), ~np.isnan(problem.fixed_rectangles[:, 0])
    facts[..., KIND] = present * np.select([fixed, sized], [FIXED, FOOTPRINT], AREA)
    longest = max(problem.floor.width, problem.floor.height)
    least = np.maximum(np.sqrt(areas / np.maximum(problem.max_aspect, 1)), problem.min_side)
    least = np.minimum(np.maximum(least, areas / longest), np.sqrt(areas))
    facts[..., SIZE] = areas
    facts[..., LEAST] = np.where(sized, problem.footprints[:, 0], least)
    facts[..., MOST] = np.where(sized, problem.footprints[:, 1], areas / np.where(least > 0, least, 1))
    facts[..., MAY_TURN], facts[..., HAS_POINTS] = problem.may_turn, problem.has_points
    facts[..., CLEARANCE] = problem.clearances
    # A department that opens or closes does not move.
    stays = present & np.vstack([~np.isnan(problem.current_rectangles[:, 0]), present[:-1]])
    facts[..., MOVE_COST] = problem.move_costs * stays
    facts[..., MOVE_RATE] = problem.move_costs_per_distance * stays
    priced = facts[..., MOVE_COST] + facts[..., MOVE_RATE] > 0
    facts[..., COUNTED] = priced if problem.max_moves is None else stays
    return facts


def _rooms(problem: HallProblem, facts: Floats) -> Floats:
    """All the rooms. It fills in the facts that say whose they are, and the eras."""
    spans: dict[bytes, tuple[int, int]] = {}
    rooms = [np.zeros((0, 4))]
    for t, i in np.argwhere(facts[..., KIND] > FIXED).tolist():
        own = np.array(problem.rooms(i, t), float).reshape(-1, 4)
        if (key := own.tobytes()) not in spans:
            first = sum(map(len, rooms))
            spans[key] = first, first + len(own)
            rooms.append(np.hstack([own[:, :2], own[:, :2] + own[:, 2:]]))
        facts[t, i, [FIRST_ROOM, LAST_ROOM]] = spans[key]
    telling = facts[..., [KIND, SIZE, LEAST, MOST, FIRST_ROOM]]
    eras = np.vstack([np.zeros(facts.shape[1]), (telling[1:] != telling[:-1]).any(axis=2).cumsum(axis=0)])
    for i, era in enumerate(eras.T):
        facts[:, i, ERA_START] = np.searchsorted(era, era)
        facts[:, i, ERA_END] = np.searchsorted(era, era, side="right")
    return np.vstack(rooms)


def _trips(problem: HallProblem) -> tuple[Ints, Ints, Floats]:
    """Where a trip is as long as the trip back, the two are listed as one."""
    present, count = problem.present, len(problem.departments)
    flows = problem.flows * (present[:, :, None] & present[:, None, :] & ~np.eye(count, dtype=bool))
    if problem.floor.metric != "aisles":
        plain = ~problem.has_points
        flows = np.where(plain[:, None] & plain, np.triu(flows + flows.transpose(0, 2, 1), 1), flows)
    origin, destination = np.nonzero(flows.any(axis=0))
    others = origin != destination
    owner = np.hstack([origin, destination[others]])
    trips = np.column_stack([np.hstack([destination, origin[others]]), np.arange(len(owner)) < len(origin)])
    amounts = flows[:, origin, destination]
    order = np.argsort(owner, kind="stable")
    return (
        np.searchsorted(owner[order], np.arange(count + 1)).astype(np.int32),
        trips[order].astype(np.int32, "C"),
        np.ascontiguousarray(np.hstack([amounts, amounts[:, others]])[:, order]),
    )
