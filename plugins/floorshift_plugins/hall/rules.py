"""An open floor's terms on spacing, adjacency and moves, as the kernels of all its encodings take them."""

import numpy as np
from numpy.typing import NDArray

from floorshift.layout import Floats, HallProblem
from floorshift.layout.kernels import Limits, SpacingLists, as_arrays, build_limits, inlined, spacing_lists


def counted_moves(problem: HallProblem) -> NDArray[np.bool_]:
    """Periods × departments: whether another place is a move. One that opens or closes does not move."""
    stood = np.vstack([~np.isnan(problem.current_rectangles[:, 0]), problem.present[:-1]])
    return np.asarray(stood & problem.present)


def limits_of(problem: HallProblem, usual_cost: float, usual_length: float) -> Limits:
    """The limits on moves. An excess is measured in moves of the usual cost or length."""
    costs = np.dstack([problem.move_costs, problem.move_costs_per_distance, np.zeros(problem.present.shape)])
    return build_limits(
        [*problem.move_limits.values()], counted_moves(problem), costs, usual_cost, usual_length
    )


def spacing_of(problem: HallProblem) -> SpacingLists:
    """The rules `apart`, which goes by the nearest edges, and `together`, which goes by the centres."""
    return spacing_lists(problem.departments, problem.apart, problem.together, len(problem.departments))


def walls_of(problem: HallProblem) -> tuple[NDArray[np.intp], Floats]:
    """The pairs in `adjacency`, 2 × pairs. And for each the first three arguments of `wall_cost`."""
    pairs, costs = as_arrays(problem.adjacency, problem.departments)
    return pairs, np.column_stack([costs, problem.wall_limits])


def most_wall_cost(problem: HallProblem) -> float:
    """No plan pays more for `adjacency`."""
    return sum(abs(pair.cost) for pair in problem.adjacency) * len(problem.periods)


@inlined
def wall_cost(
    cost: float, widest_gap: float, least_length: float, gap_across: float, gap_down: float
) -> float:
    """What a pair pays whose edges are so far apart along x and along y. An overlap is a gap below 0."""
    share_a_wall = (max(gap_across, gap_down) <= widest_gap) & (-min(gap_across, gap_down) >= least_length)
    return abs(cost) if share_a_wall == (cost < 0) else 0.0


@inlined
def between_edges(gap_across: float, gap_down: float) -> float:
    """The straight distance between the nearest edges of such a pair."""
    return length(True, max(gap_across, 0.0), max(gap_down, 0.0))


@inlined
def length(is_euclidean: bool, across: float, down: float) -> float:
    """The length of a move, or of a trip with nothing in its way."""
    return float(np.sqrt(across * across + down * down) if is_euclidean else abs(across) + abs(down))
