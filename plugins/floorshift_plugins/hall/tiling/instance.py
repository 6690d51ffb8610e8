"""A problem of departments with areas, its numbers arranged for the kernels."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from floorshift.layout import Floats, HallProblem, Ints
from floorshift.layout.kernels import Limits, SpacingLists
from floorshift_plugins.hall.rules import counted_moves, limits_of, spacing_of, walls_of

X, Y, WIDTH, HEIGHT, CENTRE_X, CENTRE_Y = range(6)
"""The rows of a box, which is 6 × n: the rectangles of one layout."""

ROUNDING = 1e-9


class Instance(NamedTuple):
    """T periods and n departments. Boundary t leads into period t, and the last leads nowhere."""

    flows: Floats
    """T × offsets × n: between department i and the one offset + 1 further round, both ways, each pair once.
    Offsets past half way are zeros, up to a multiple of four. There are none if `pairs` is quicker."""
    pairs: NDArray[np.uint32]
    pair_flows: Floats
    """T × pairs × 2 and T × pairs: the flows that exist, both ways, then zeros up to an even number."""
    euclidean: bool
    areas: Floats
    """T × n, and then any blanks of a fixed size."""
    by_area: Ints
    """T × n: the departments, the smallest first."""
    thinnest: Floats
    widest: Floats
    """T × n: the widths between which a department's shape is allowed."""
    roomy: NDArray[np.bool_]
    """T: whether the floor has slack."""
    width: float
    height: float
    """Of the floor within its margin."""
    move_costs: Floats
    move_rates: Floats
    """(T + 1) × n, and zero for a department that is not there on both sides."""
    tolerances: Floats
    """T + 1: the least change that is a move."""
    charged: NDArray[np.bool_]
    """T + 1: whether any move costs anything, or counts towards a limit."""
    spacing: SpacingLists
    limits: Limits
    wall_pairs: NDArray[np.uint32]
    walls: Floats
    """What `walls_of` gives."""
    rule_weight: float = 1.0
    """What a violation of those rules counts for, beside one of a shape."""


def build_instance(problem: HallProblem, sparse_below: float = 0.0) -> Instance:
    """The problem's `Instance`. Flows are priced one by one if under this share of the pairs have one."""
    areas = problem.areas
    width, height = problem.floor.inner[2:].tolist()
    flows = both_ways(problem)
    pairs, pair_flows = _by_pair(flows)
    euclidean = problem.floor.metric == "euclidean"
    is_sparse = euclidean or pairs.shape[1] < sparse_below * areas.shape[1] ** 2 / 2
    wall_pairs, walls = walls_of(problem)
    last_boundary = [(0, 1), (0, 0)]
    counted = np.pad(counted_moves(problem), last_boundary)
    costs = np.pad(problem.move_costs, last_boundary) * counted
    rates = np.pad(problem.move_costs_per_distance, last_boundary) * counted
    aspect = np.clip(problem.max_aspect, 1, 1e30)
    min_side = problem.min_side * (areas > 0)
    return Instance(
        flows=np.zeros((len(areas), 0, 0)) if is_sparse else _by_offset(flows),
        pairs=pairs,
        pair_flows=pair_flows,
        euclidean=euclidean,
        areas=areas.copy(order="C"),
        by_area=np.argsort(areas, kind="stable").astype(np.int32, "C"),
        thinnest=np.maximum(np.sqrt(areas / aspect), min_side, order="C"),
        widest=np.minimum(np.sqrt(areas * aspect), areas / np.maximum(min_side, 1e-100), order="C"),
        roomy=slack_of(problem) > ROUNDING * width * height,
        width=width,
        height=height,
        move_costs=np.ascontiguousarray(costs),
        move_rates=np.ascontiguousarray(rates),
        tolerances=np.array([problem.tolerance(t) for t in range(len(areas) + 1)]),
        charged=np.asarray((costs + rates + counted * bool(problem.move_rules)).any(axis=1)),
        spacing=spacing_of(problem),
        wall_pairs=wall_pairs.astype(np.uint32, "C"),
        walls=walls,
        limits=limits_of(problem, (costs + rates * (width + height)).max(), width + height),
    )


def both_ways(problem: HallProblem) -> Floats:
    """T × n × n: the flows between each two different departments that are present, both ways added up."""
    pairs = (
        problem.present[:, :, None]
        & problem.present[:, None, :]
        & ~np.eye(len(problem.departments), dtype=bool)
    )
    return np.asarray((problem.flows + problem.flows.transpose(0, 2, 1)) * pairs)


def slack_of(problem: HallProblem) -> Floats:
    """The area that is to spare in each period."""
    return np.asarray(problem.floor.inner[2:].prod() - problem.areas.sum(axis=1))


def new_sums(instance: Instance) -> Floats:
    """The scratch for pricing a box, and for scanning the periods."""
    periods, count = instance.thinnest.shape
    return np.zeros((3, max(2 * count + 4, periods + 1)))


def boxes_of(rectangles: Floats) -> Floats:
    """A box from n × (x, y, width, height), with zeros for the absent."""
    sides = np.nan_to_num(rectangles.T)
    return np.ascontiguousarray(np.vstack([sides, sides[:2] + sides[2:] / 2]))


def _by_offset(flows: Floats) -> Floats:
    """Symmetric flows as `Instance.flows`. A triangle's rows are too short to vectorise well."""
    count = flows.shape[1]
    departments, offsets = np.arange(count), np.arange(1, count // 2 + 1)[:, None]
    # Half way round, each of a pair finds the other.
    shares = np.where(2 * offsets == count, 0.5, 1)
    table = flows[:, departments, (departments + offsets) % count] * shares
    return np.ascontiguousarray(np.pad(table, [(0, 0), (0, -len(offsets) % 4), (0, 0)]))


def _by_pair(flows: Floats) -> tuple[NDArray[np.uint32], Floats]:
    """Symmetric flows as `Instance.pairs` and `Instance.pair_flows`."""
    found = [np.argwhere(np.triu(period, 1)) for period in flows]
    most = max(map(len, found))
    pairs = np.zeros((len(flows), most + most % 2, 2), np.uint32)
    amounts = np.zeros(pairs.shape[:2])
    for t, ends in enumerate(found):
        pairs[t, : len(ends)], amounts[t, : len(ends)] = ends, flows[t, ends[:, 0], ends[:, 1]]
    return pairs, amounts
