"""Finish a plan by linear programming.

Once it is settled on which side of each other every two departments stand, the best coordinates are those of
a linear programme. It closes the gaps and removes the overlaps that annealing leaves.
"""

import math
from collections.abc import Callable

from floorshift_plugins.hall.coordinates.evaluation import Evaluator, Priced
from floorshift_plugins.hall.coordinates.finishing import distances, ways
from floorshift_plugins.hall.coordinates.finishing.stays import Stays

_MOST_ROUNDS = 12
_FEW = 12
"""With so few departments each may go anywhere in a round."""
_WORTH = 2e-4
"""The share of the cost that a round must save for there to be another."""
_TRIES = 2
"""So many rounds may save less. Each settles ties the other way, which matters little where ways are held."""


def finished(evaluator: Evaluator, plan: Priced, stop: Callable[[], bool] = lambda: False) -> Priced:
    """A plan after a few rounds of the programme, or as many as come before `stop`. It is never worse."""
    # A small radius makes for a small programme, since few pairs can meet.
    site = evaluator.site
    radius = site.side * (_FEW if site.facts.shape[1] <= _FEW and not evaluator.is_routed else 0.5)
    best, least, idle = plan, math.inf, 0
    vital: set[tuple[int, int]] = set()
    for number in range(_MOST_ROUNDS):
        if idle >= (1 if evaluator.is_routed else _TRIES) or stop():
            break
        start = best if not best.violation else plan
        plan, shortfall = _shifted(evaluator, start, radius, (-1) ** number, vital, stop)
        if closed := ways.closed(evaluator, start, plan) - vital:
            plan, vital = start, vital | closed
        elif best.violation:
            idle, least = idle + _TRIES * (shortfall > 0.7 * least), min(shortfall, least)
        elif plan.violation or plan.cost > best.cost - _WORTH * abs(best.cost):
            idle += 1
        if (plan.violation, plan.cost - 1e-10 * abs(best.cost)) <= (best.violation, best.cost):
            idle, best = idle * (bool(plan.violation) == bool(best.violation)), plan
    return best


def _shifted(
    evaluator: Evaluator,
    plan: Priced,
    radius: float,
    lean: int,
    vital: set[tuple[int, int]],
    stop: Callable[[], bool],
) -> tuple[Priced, float]:
    """The programme's plan, and how far it falls short of the rules. No corner goes further than `radius`.

    The `vital` pairs of departments keep their ways. Curves and ways are approximated, so the plan may be
    worse than the one given.
    """
    site = evaluator.site_for(plan)
    stays = Stays(site, evaluator.limits, plan.spots, radius)
    if not stays.free.any():
        return plan, math.inf
    stays.keep_apart(lean * site.typed)
    if site.max_bays:
        stays.keep_to_bays()
    distances.keep_spacings(stays)
    distances.keep_walls(stays)
    distances.charge_moves(stays)
    if evaluator.is_routed:
        ways.charge_trips(evaluator, stays, radius, vital)
    else:
        distances.charge_trips(stays, site.trips["outward"])
    if (values := stays.programme.solve(stop)) is None:
        return plan, math.inf
    shifted = evaluator.priced(stays.read(values, tidy=True))
    if shifted.violation:
        shifted = evaluator.priced(stays.read(values, tidy=False))
    return shifted, stays.programme.shortfall(values)
