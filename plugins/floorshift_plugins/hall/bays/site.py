"""An unequal-area problem's numbers, arranged for the kernels.

A layout is a permutation. Its lowest numbers are the n departments. Next come the blanks, blocks of empty
floor with which a search can use any slack. Then comes one end mark, after which blanks are not on the floor.
The numbers above that are walls, each of which closes a bay. Bays fill from x = 0, and each from y = 0.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from floorshift import BayProblem
from floorshift.layout import Floats, Ints
from floorshift.layout.kernels import links

X, Y, WIDTH, HEIGHT, CENTRE_X, CENTRE_Y = range(6)
"""The rows of a box, which is 6 × n: the rectangles of one layout."""

_MOST_STAND_INS = 4
_ROUNDING = 1e-9


class Site(NamedTuple):
    """T periods and n departments. Boundary t leads into period t, and the last leads nowhere."""

    flows: Floats
    """T × offsets × n: between department i and the one offset + 1 further round, both ways, each pair once.
    Offsets past half way are zeros, up to a multiple of four."""
    areas: Floats
    """T × (n + blanks)."""
    by_area: Ints
    """T × n: the departments, the smallest first."""
    thinnest: Floats
    widest: Floats
    """T × n: the widths between which a department's shape is allowed."""
    roomy: NDArray[np.bool_]
    """T: whether the floor has slack. A bay is then widened, and left short, if its shapes need that."""
    width: float
    height: float
    move_costs: Floats
    move_rates: Floats
    """(T + 1) × n, and zero for a department that is not there on both sides."""
    tolerances: Floats
    """T + 1: the least change that is a move."""
    first_link: NDArray[np.uint32]
    linked: NDArray[np.uint32]
    link_range: Floats
    ceilings: Floats
    carry_over: bool
    dearest_move: float
    """These are the rules, as in `floorshift.layout.kernels.Extras`."""


def build_site(problem: BayProblem) -> Site:
    """The problem's `Site`."""
    floor, areas, present = problem.floor, problem.areas, problem.areas > 0
    slack = floor.width * floor.height - areas.sum(axis=1)
    roomy = slack > _ROUNDING * floor.width * floor.height
    blanks = _blank_areas(areas, slack.max()) if roomy.any() else []
    flows = (problem.flows + problem.flows.transpose(0, 2, 1)) * (present[:, :, None] & present[:, None, :])
    placed = np.vstack([~np.isnan(problem.current_rectangles[:, 0]), present])
    costs, rates = (
        np.pad(table * (placed[:-1] & placed[1:]), [(0, 1), (0, 0)])
        for table in (problem.move_costs, problem.move_costs_per_distance)
    )
    aspect = np.clip(problem.max_aspect, 1, 1e30)
    return Site(
        _by_offset(flows),
        np.hstack([areas, np.tile(blanks, (len(areas), 1))]).copy(order="C"),
        np.argsort(areas, kind="stable").astype(np.int32, "C"),
        np.sqrt(areas / aspect, order="C"),
        np.sqrt(areas * aspect, order="C"),
        roomy,
        floor.width,
        floor.height,
        np.ascontiguousarray(costs),
        np.ascontiguousarray(rates),
        np.array([problem.tolerance(t) for t in range(len(areas) + 1)]),
        *links(problem, len(problem.departments)),
        problem.budgets.ceilings if problem.budgets else np.zeros(0),
        bool(problem.budgets and problem.budgets.carry_over),
        float((costs + rates * (floor.width + floor.height)).max()) or 1.0,
    )


def new_sums(site: Site) -> Floats:
    """The scratch that pricing a box needs."""
    return np.zeros((3, 2 * site.thinnest.shape[1] + 4))


def boxes_of(rectangles: Floats) -> Floats:
    """A box from n × (x, y, width, height), with zeros for the absent."""
    sides = np.nan_to_num(rectangles.T)
    return np.ascontiguousarray(np.vstack([sides, sides[:2] + sides[2:] / 2]))


def _by_offset(flows: Floats) -> Floats:
    """Symmetric flows as `Site` keeps them. A triangle's rows are too short to vectorise well."""
    count = flows.shape[1]
    departments, offsets = np.arange(count), np.arange(1, count // 2 + 1)[:, None]
    # Half way round, each of a pair finds the other.
    shares = np.where(2 * offsets == count, 0.5, 1)
    table = flows[:, departments, (departments + offsets) % count] * shares
    return np.ascontiguousarray(np.pad(table, [(0, 0), (0, -len(offsets) % 4), (0, 0)]))


def _blank_areas(areas: Floats, slack: float) -> list[float]:
    """Halvings of the slack, and a stand-in for each area that is given up, so that the rest can stay put."""
    usable = min(slack, areas.sum(axis=1).max())
    given_up = np.unique(areas.max(axis=0) - areas)
    stand_ins = given_up[(given_up > 0) & (given_up <= slack * (1 + _ROUNDING))][-_MOST_STAND_INS:]
    return [usable / 2, usable / 4, usable / 8, usable / 8, *stand_ins]
