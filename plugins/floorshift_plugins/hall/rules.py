"""An open floor's rules on spacing and on moves, as the kernels of all its encodings take them."""

import numpy as np
from numpy.typing import NDArray

from floorshift.layout import HallProblem
from floorshift.layout.kernels import Limits, SpacingLists, build_limits, inlined, spacing_lists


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


@inlined
def length(is_euclidean: bool, across: float, down: float) -> float:
    """The length of a move, or of a trip with nothing in its way."""
    return float(np.sqrt(across * across + down * down) if is_euclidean else abs(across) + abs(down))
