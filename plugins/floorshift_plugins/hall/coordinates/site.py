"""An open floor's numbers, arranged for the kernels.

Walls, margins, obstacles, aisles, zones and fixed departments never reach the search one by one. They come as
each department's rooms: the largest rectangles in which it may stand. It is always wholly inside one of them.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from floorshift.layout import Floats, HallProblem
from floorshift_plugins.hall.coordinates.records import Records, filled, record
from floorshift_plugins.hall.coordinates.rooms import RoomGrid, gridded, usable_rooms
from floorshift_plugins.hall.coordinates.storeys import Storeys, storeys_of
from floorshift_plugins.hall.rules import counted_moves, spacing_of, walls_of

X, Y, WIDTH, HEIGHT, TURN = range(5)
FIELDS = 5
"""What a genome holds for each department. The turn is in quarters, and 0 for one that has no points."""

ABSENT, FIXED, FOOTPRINT, AREA = range(4)
"""The kinds of department."""

RECTILINEAR, EUCLIDEAN, PATHS, AISLES = range(4)
_METRICS = ("rectilinear", "euclidean", "paths", "aisles")

_FACTS = record(
    f8="x y width height turn area least most clearance in_u in_v out_u out_v move_cost move_rate",
    i4="kind first_room last_room first_cell first_trip last_trip first_link last_link era_start era_end",
    b1="may_turn has_points counted may_stay",
)
"""A department in a period.

x to turn: where it is fixed, or else where it is today, or else zeros. `may_stay` is whether that is legal.
least, most: the bounds on both sides of an area, or the unturned width and height of a footprint.
in_u to out_v: its points, from the centre, as shares of the unturned sides.
counted: whether it stood somewhere before, so that another place is a move.
first_*, last_*: its rooms, trips and links, as ranges. `first_cell` begins its part of the grid's.
era_*: the run of periods in which it has the same shapes and rooms to choose from.
"""
_ROOM = record(f8="left top right bottom")
_TRIP = record(f8="flow", u4="other twin", b1="outward")
"""A trip is listed from both ends, as twins. A department's heaviest come first."""
_LINK = record(f8="least most cost widest_gap least_length", u4="other")
"""A spacing rule or, if it has a `cost`, a pair in `adjacency`. It is listed from both ends."""

_TOKEN = 5e-10
"""About the most that tokens can add to a cost, as a share of it."""

_LEEWAY = 0.025
"""As a share of a typical side."""
EXACT = 1e-9
"""The share of the floor's longer side that is rounding. The formula forgives more, which is never used."""
TYPED = 1e-4
"""The share by which the formula lets an area or a shape be out."""


class Site(NamedTuple):
    """T periods and n departments."""

    facts: Records
    """T × n."""
    today: Floats
    """n × fields, with zeros for those that today's layout leaves out."""
    rooms: Records
    grid: RoomGrid
    trips: Records
    links: Records
    storeys: Storeys
    max_bays: int
    """0 for any rectangles."""
    usual_move: float
    """About what a move costs."""
    token: float
    """What each move adds if any is free, so that of two plans that cost the same the quieter wins."""
    metric: int
    path: float
    """The gap between two that face each other: a path's width, a usual aisle's, or 0 in a block layout."""
    leeway: float
    """How far downstream a trip along a one-way aisle must end. It is 0 if there is none."""
    nowhere: float
    """Longer than any trip: the length of one that has no way."""
    side: float
    """The side of a typical department."""
    exact: float
    typed: float
    """The lengths that are rounding: in arithmetic, and in what people type."""


def build_site(problem: HallProblem) -> Site:
    """The problem's `Site`. It is left to `fitting` to say who may stay."""
    floor, facts = problem.floor, _facts(problem)
    areas = facts["area"][facts["kind"] > FIXED]
    side = float(np.sqrt(areas).mean()) if len(areas) else 1.0
    move_costs = facts["move_cost"] + facts["move_rate"] * side
    has_free_moves = (move_costs[facts["counted"]] == 0).any()
    token = _TOKEN * (np.abs(problem.flows).sum() * side or 1) / facts.size
    followed = floor.aisles if floor.metric == "aisles" else ()
    rooms, grid = _rooms(problem, facts)
    return Site(
        facts=facts,
        today=_today(problem),
        rooms=rooms,
        grid=grid,
        trips=_trips(problem, facts, problem.flows),
        links=_links(problem, facts),
        storeys=storeys_of(problem),
        max_bays=floor.max_bays or 0,
        usual_move=float(move_costs[move_costs > 0].mean()) if move_costs.any() else 1.0,
        token=float(token) if has_free_moves else 0.0,
        metric=_METRICS.index(floor.metric),
        path=float(max(floor.vehicle_width, np.median([aisle["width"] for aisle in followed] or 0))),
        leeway=_LEEWAY * side if any(aisle.get("one_way") for aisle in followed) else 0.0,
        nowhere=_longer_than_any_trip(problem),
        side=side,
        exact=EXACT * max(floor.width, floor.height),
        typed=float(problem.tolerance(0)),
    )


def _longer_than_any_trip(problem: HallProblem) -> float:
    """A way goes at most once along each aisle, and once round each thing that stands in it."""
    floor = problem.floor
    corners = [floor.stack.extent, *(floor.network.junctions if floor.network else ())]
    extent = sum(
        np.nanmax(np.abs(at), initial=0) for at in (corners, _today(problem), problem.fixed_rectangles)
    )
    things = len(floor.aisles) + len(floor.solids) + len(problem.departments)
    rides = floor.stack.rides.sum() * floor.stack.count**2
    return float((8 + (0 if problem.travel.is_direct else 2 * things)) * extent + rides)


def with_flows(site: Site, problem: HallProblem, flows: Floats) -> Site:
    """The site with the trips of other flows."""
    facts = site.facts.copy()
    return site._replace(facts=facts, trips=_trips(problem, facts, flows))


def link_owners(site: Site) -> NDArray[np.intp]:
    """For each link, whose it is."""
    return np.repeat(np.arange(site.facts.shape[1]), site.facts["last_link"][0] - site.facts["first_link"][0])


def owners(site: Site) -> NDArray[np.intp]:
    """For each trip, whose it is, as period × n + department."""
    facts = site.facts.ravel()
    return np.repeat(np.arange(len(facts)), facts["last_trip"] - facts["first_trip"])


def _today(problem: HallProblem) -> Floats:
    turns = problem.current_turns * problem.has_points
    return np.column_stack([np.nan_to_num(problem.current_rectangles), turns])


def _facts(problem: HallProblem) -> Records:
    present, areas = problem.present, problem.areas
    sized, fixed = ~np.isnan(problem.footprints[:, 0]), ~np.isnan(problem.fixed_rectangles[:, 0])
    least = np.maximum(np.sqrt(areas / np.maximum(problem.max_aspect, 1)), problem.min_side)
    least = np.maximum(least, areas / max(problem.floor.width, problem.floor.height))
    least = np.minimum(least, np.sqrt(areas))
    anchors = np.column_stack([problem.fixed_rectangles, problem.fixed_turns * problem.has_points])
    anchors = np.where(fixed[:, None], anchors, _today(problem))
    points = problem.point_shares[:, 0].reshape(-1, 4) - 0.5
    counted = counted_moves(problem)
    return filled(
        _FACTS,
        present.shape,
        **dict(zip(("x", "y", "width", "height", "turn"), anchors.T, strict=True)),
        **dict(zip(("in_u", "in_v", "out_u", "out_v"), points.T, strict=True)),
        kind=present * np.select([fixed, sized], [FIXED, FOOTPRINT], AREA),
        area=areas,
        least=np.where(sized, problem.footprints[:, 0], least),
        most=np.where(sized, problem.footprints[:, 1], areas / np.where(least > 0, least, 1)),
        clearance=problem.clearances,
        may_turn=problem.may_turn,
        has_points=problem.has_points,
        counted=counted,
        move_cost=problem.move_costs * counted,
        move_rate=problem.move_costs_per_distance * counted,
    )


def _rooms(problem: HallProblem, facts: Records) -> tuple[Records, RoomGrid]:
    """All the rooms, and their grid. It fills in the facts that say whose they are, and the eras."""
    numbers: dict[int, int] = {}
    distinct: list[Floats] = []
    usable, bound = usable_rooms(problem), facts["kind"] > FIXED
    narrowest = np.minimum(facts["least"], facts["most"])[bound].min(initial=np.inf) - problem.tolerance(0)
    number_of = np.zeros(facts.shape, np.intp)
    for t, i in np.argwhere(bound).tolist():
        if id(own := problem.rooms(i, t)) not in numbers:
            wide_enough = own[own[:, 2:].min(axis=1) >= narrowest]
            numbers[id(own)] = len(distinct)
            distinct.append(usable(wide_enough))
        number_of[t, i] = numbers[id(own)]
    rooms, starts, grid = gridded(distinct or [np.zeros((0, 4))], problem.floor.stack.extent)
    facts["first_room"], facts["last_room"] = starts[number_of] * bound, starts[number_of + 1] * bound
    facts["first_cell"] = number_of * grid.across**2
    telling = facts[["kind", "area", "least", "most", "first_room"]]
    eras = np.vstack([np.zeros(facts.shape[1]), (telling[1:] != telling[:-1]).cumsum(axis=0)])
    for i, era in enumerate(eras.T):
        facts["era_start"][:, i] = np.searchsorted(era, era)
        facts["era_end"][:, i] = np.searchsorted(era, era, side="right")
    return rooms.view(_ROOM).ravel(), grid


def _trips(problem: HallProblem, facts: Records, flows: Floats) -> Records:
    """All the trips, and in the facts whose they are. Where the way back is as long, the two are one."""
    present, count = problem.present, len(problem.departments)
    flows = flows * (present[:, :, None] & present[:, None, :] & ~np.eye(count, dtype=bool))
    if problem.floor.metric != "aisles":
        plain = ~problem.has_points
        flows = np.where(plain[:, None] & plain, np.triu(flows + flows.transpose(0, 2, 1), 1), flows)
    # Steps look for partners among the trips, so two that should share a wall have one, if only of no flow.
    pairs, walls = walls_of(problem)
    wanted = np.zeros((count, count), bool)
    wanted[*pairs[:, walls[:, 0] > 0]] = True
    t, origin, destination = np.nonzero((flows != 0) | (wanted & present[:, :, None] & present[:, None, :]))
    amounts = np.tile(flows[t, origin, destination], 2)
    owners = np.hstack([origin, destination]) + np.tile(t, 2) * count
    order = np.lexsort([-amounts, owners])
    firsts = np.searchsorted(owners[order], np.arange(facts.size + 1))
    facts["first_trip"], facts["last_trip"] = np.reshape([firsts[:-1], firsts[1:]], (2, *facts.shape))
    return filled(
        _TRIP,
        len(order),
        flow=amounts[order],
        other=np.hstack([destination, origin])[order],
        twin=np.roll(order.argsort(), len(t))[order],
        outward=order < len(t),
    )


def _links(problem: HallProblem, facts: Records) -> Records:
    """All the links, and in the facts whose they are."""
    firsts, partners, ranges = spacing_of(problem)
    pairs, walls = walls_of(problem)
    spacing = filled(_LINK, len(partners), least=ranges[:, 0], most=ranges[:, 1], other=partners)
    terms = dict(zip(("cost", "widest_gap", "least_length"), np.tile(walls.T, 2), strict=True))
    adjacency = filled(_LINK, pairs.size, most=np.inf, other=pairs[::-1].ravel(), **terms)
    owners = np.hstack([np.repeat(np.arange(len(firsts) - 1), np.diff(firsts)), pairs.ravel()])
    order = np.argsort(owners, kind="stable")
    starts = np.searchsorted(owners[order], np.arange(len(firsts)))
    facts["first_link"], facts["last_link"] = starts[:-1], starts[1:]
    links = np.zeros(len(order), _LINK)
    links[: len(spacing)], links[len(spacing) :] = spacing, adjacency
    return links[order]
