"""How a layout in bays is written, and the blanks that it may use.

A layout is a permutation. Its lowest numbers are the n departments. Next come the blanks, blocks of empty
floor with which a search can use any slack. Then comes one end mark, after which blanks are not on the floor.
The numbers above that are walls, each of which closes a bay. Bays fill from x = 0, and each from y = 0.
"""

import numpy as np

from floorshift.layout import Floats, HallProblem
from floorshift_plugins.hall.tiling.instance import ROUNDING, Instance, build_instance, slack_of

_MOST_STAND_INS = 4


def instance_with_blanks(problem: HallProblem) -> Instance:
    """The problem's `Instance`, with the blanks' areas after the departments'."""
    instance = build_instance(problem)
    blanks = _blank_areas(instance.areas, slack_of(problem).max()) if instance.roomy.any() else []
    return instance._replace(
        areas=np.hstack([instance.areas, np.tile(blanks, (len(instance.areas), 1))]).copy(order="C")
    )


def _blank_areas(areas: Floats, slack: float) -> list[float]:
    """Halvings of the slack, and a stand-in for each area that is given up, so that the rest can stay put."""
    usable = min(slack, areas.sum(axis=1).max())
    given_up = np.unique(areas.max(axis=0) - areas)
    stand_ins = given_up[(given_up > 0) & (given_up <= slack * (1 + ROUNDING))][-_MOST_STAND_INS:]
    return [usable / 2, usable / 4, usable / 8, usable / 8, *stand_ins]
