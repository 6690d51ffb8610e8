"""What a walk knows of the free floor and of each trip's route, in each period.

The vehicle is shrunk to its centre, and each thing in its way is grown to match: a blocker. A node is a
lift's landing, a blocker's corner, or where the vehicle stands at a door. Each node knows how far the vehicle
can go from it in the four directions. A step changes that for few nodes, and so leaves most routes alone.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from floorshift.layout import Floats, HallProblem, Ints
from floorshift.layout.kernels import BLOCK, DIAGONALS, OUTWARD, TRIED, Aisles, padded_zeros
from floorshift_plugins.hall.coordinates.records import Records, filled, record
from floorshift_plugins.hall.coordinates.site import AISLES, PATHS, Site, owners
from floorshift_plugins.hall.coordinates.storeys import Storeys

Table = NDArray[np.float32]
"""A row for each field, and a column for each item, padded to whole blocks of lanes."""

LEFT, TOP, RIGHT, BOTTOM, X, Y, FREE, LEG, SPUR = range(9)
"""The rows of a table. A blocker or a piece of aisle has its four edges, and a node its reach.

FREE is 1 where the vehicle can stand. LEG is the way from a door's node to its department's point, or the
ride to a landing from the first storey. From SPUR on, under `aisles`, a door has two sets of `SPUR_ROWS`.
"""
PIECE, ALONG, SPUR_LENGTH, SPUR_ROWS = range(4)
NODE, SO_FAR, TO_GO, ESTIMATE, BEFORE = range(FREE, FREE + 5)
"""The further rows of the table of free nodes, for a search."""

IN, OUT = range(2)
FAR = 1e18
"""Where something stands that is not on the floor."""
LONGEST_ROUTE = 31
"""A route of more nodes is not stored, and is sought again at each step."""

_HAIRS = 4
"""In a block layout the vehicle is so many tolerances wide, and cannot pass where two things touch."""

_JOURNEY = record(f8="length detour hidden", i4="origin destination stops", b1="stranded listed is_new")
"""A trip as it is driven. stops: the nodes in its route. detour: how much longer that is than its bound.
hidden: the part of its length that a step is not expected to save, and so that the first pricing leaves out.
listed, is_new: whether a step has it routed again, and whether that has given it a new route."""
_TALLY = record(i8="touched listed cut_off stranded")
"""How many nodes and trips a step has changed; how many departments are cut off, and trips have no way."""
_PIECE = record(f8="length", u4="first last", b1="onward back")


class AislePieces(NamedTuple):
    """The pieces of aisle that can be driven. There are none under another metric."""

    edges: Table
    pieces: Records
    one_way: Floats
    """The one-way aisles, as (axis, least and most along it, centre across it, half the width)."""
    lengths: Floats
    """Junctions × junctions."""
    related: NDArray[np.bool_]
    """Pieces × pieces: whether a way leads from either to the other. It is empty if one always does."""


class Router(NamedTuple):
    """T periods and n departments."""

    blockers: Table
    """Versions × T × rows × (the obstacles, and then the departments)."""
    nodes: Table
    """Versions × T × rows × (the lifts' doors, four corners for each blocker, and the departments' doors)."""
    doors: Ints
    """n × (in, out): the first node of each end's doors. Without points, the two ends share them."""
    given: NDArray[np.bool_]
    """n × (in, out): whether `points` gives that end."""
    owner: Ints
    """Each node's department, or -1."""
    journeys: Records
    """Versions × the site's trips. Only the outward ones are used."""
    routes: Ints
    """Versions × trips × nodes."""
    outward: Ints
    first_outward: Ints
    """The outward trips, period by period, and where each period's begin."""
    tallies: Records
    """Versions × T."""
    touched: Ints
    marks: NDArray[np.uint8]
    """T × nodes: those that the step has changed, as a list and as flags."""
    listed: Ints
    """T × trips: those to be routed again."""
    free: Table
    counts: Ints
    """The free nodes of one period, the corners first; how many corners, how many in all, and the period."""
    scratch: Ints
    network: AislePieces
    walls: Floats
    storeys: Storeys
    landings: int
    """How many nodes are doors of lifts."""
    is_block: bool
    """Whether only the obstacles are in the way."""
    obstacles: int
    first_door: int
    sides: int
    """The doors at each end of a department."""
    half: float
    """Half the vehicle's width."""
    slack: float
    leeway: float


def new_router(problem: HallProblem, site: Site, network: AislePieces) -> Router:
    """A router with only the obstacles on the floor, and all of its nodes yet to be looked at."""
    floor, (periods, count) = problem.floor, site.facts.shape
    is_block = site.metric not in (PATHS, AISLES)
    half, slack = (_HAIRS * site.typed / 2 if is_block else floor.vehicle_width / 2), site.typed / 2
    solids = floor.solids
    blocker_count = len(solids) + (0 if is_block else count)
    landings = _landings(problem, half * (DIAGONALS if is_block else OUTWARD))
    first_door = 0 if site.metric == AISLES else -(-(len(landings) + 4 * blocker_count) // BLOCK) * BLOCK
    sides = 1 if is_block else 4
    last_doors = first_door + sides * np.cumsum(1 + problem.has_points)
    doors = np.column_stack([last_doors - sides * (1 + problem.has_points), last_doors - sides])

    blockers = padded_zeros((2, periods, 4, max(blocker_count, 1)), np.float32, BLOCK)
    blockers[:] = FAR
    low, high = solids[:, :2] - half, solids[:, :2] + solids[:, 2:] + half
    blockers[..., : len(solids)] = np.hstack([low + slack, high - slack]).T
    rows = SPUR + 2 * SPUR_ROWS * (site.metric == AISLES)
    nodes = padded_zeros((2, periods, rows, last_doors[-1]), np.float32, BLOCK)
    nodes[:, :, :FREE] = FAR
    corners = np.stack([low, high], axis=1)[:, [[0, 0], [1, 0], [0, 1], [1, 1]], [0, 1]].reshape(-1, 2)
    corners = np.vstack([landings, corners])[:first_door]
    nodes[:, :, X : Y + 1, : len(corners)] = corners.T
    rides = np.outer(np.arange(floor.stack.count), floor.stack.rides).repeat(4)
    nodes[:, :, LEG, : len(landings)] = rides[: len(landings)]
    size = nodes.shape[-1]
    owner = np.full(size, -1, np.int32)
    owner[first_door : last_doors[-1]] = np.repeat(np.arange(count), sides * (1 + problem.has_points))

    period, origin = np.divmod(owners(site), count)
    outward = np.flatnonzero(site.trips["outward"])
    first_outward = np.searchsorted(period[outward], np.arange(periods + 1))
    tallies = np.zeros((2, periods), _TALLY)
    tallies[TRIED]["touched"] = len(corners)
    walls = np.array([-FAR, -FAR, FAR, FAR]) / 2
    return Router(
        blockers,
        nodes,
        doors.astype(np.int32),
        problem.given_points.T.copy(),
        owner,
        filled(_JOURNEY, (2, len(origin)), origin=origin, destination=site.trips["other"]),
        np.zeros((2, len(origin), LONGEST_ROUTE), np.int32),
        outward.astype(np.int32),
        first_outward.astype(np.int32),
        tallies,
        np.tile(np.arange(size, dtype=np.int32), (periods, 1)),
        np.zeros((periods, size), np.uint8),
        np.zeros((periods, np.diff(first_outward).max() + 1), np.int32),
        padded_zeros((BEFORE + 1, size + 2 * BLOCK), np.float32, BLOCK),
        np.array([0, 0, -1], np.int32),
        np.zeros((3, size + 2 * BLOCK), np.int32),
        network,
        walls if site.metric == AISLES else np.array([0, 0, *floor.stack.extent]),
        site.storeys,
        len(landings),
        is_block,
        len(solids),
        int(first_door),
        sides,
        float(half),
        float(slack),
        site.leeway,
    )


def _landings(problem: HallProblem, offsets: Floats) -> Floats:
    """Where the vehicle stands at each door of each lift on each storey, unless it keeps to the aisles."""
    stack = problem.floor.stack
    if stack.count == 1 or problem.floor.metric == "aisles":
        return np.zeros((0, 2))
    return np.asarray(stack.landings[:, :, None] + offsets).reshape(-1, 2)


def network_of(problem: HallProblem) -> AislePieces:
    """The aisles, as the obstacles and the fixed departments leave them."""
    nodes, ends, is_open = np.zeros((0, 2)), np.zeros((0, 2), np.intp), np.zeros((0, 2), bool)
    floor, lengths = problem.floor, np.zeros((0, 0))
    if floor.metric == "aisles" and floor.network:
        fixed = problem.fixed_rectangles[(problem.fixed_rectangles[:, 2:] > 0).all(axis=1)]
        aisles = Aisles(floor.network, floor.solids, floor.vehicle_width, problem.tolerance(0))
        nodes, ends, is_open = aisles.clear_pieces(fixed)
        lengths = problem.travel.between(nodes, fixed)
    low, high = nodes[ends.T]
    edges = padded_zeros((4, max(len(ends), 1)), np.float32, BLOCK)
    edges[:] = FAR
    edges[:, : len(ends)] = np.hstack([low, high]).T
    fields = dict(zip(("first", "last", "onward", "back"), (*ends.T, *is_open.T), strict=True))
    pieces = filled(_PIECE, len(ends), length=(high - low).sum(axis=1), **fields)

    exits = np.where(pieces["onward"], pieces["last"], pieces["first"])
    entries = np.where(pieces["onward"], pieces["first"], pieces["last"])
    leads = np.isfinite(lengths[np.ix_(exits, entries)]) | np.eye(len(ends), dtype=bool)
    related = leads | leads.T
    return AislePieces(
        edges,
        pieces,
        _one_way_strips(problem),
        np.minimum(lengths, FAR),
        related[:0] if related.all() else related,
    )


def _one_way_strips(problem: HallProblem) -> Floats:
    if not (network := problem.floor.network):
        return np.zeros((0, 5))
    line, axis = np.nonzero((network.high > network.low) & ~network.open.all(axis=1, keepdims=True))
    along = network.low[line, axis], network.high[line, axis]
    return np.column_stack([axis, *along, network.low[line, 1 - axis], network.widths[line] / 2])
