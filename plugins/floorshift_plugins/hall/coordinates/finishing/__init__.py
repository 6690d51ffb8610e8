"""Finish a plan by linear programming.

Once it is settled on which side of each other every two departments stand, the best coordinates are those of
a linear programme. It closes the gaps and removes the overlaps that annealing leaves.
"""

import math

from floorshift.layout import Floats
from floorshift.layout.kernels import clock
from floorshift_plugins.hall.coordinates.finishing import distances
from floorshift_plugins.hall.coordinates.finishing.slopes import measure_slopes
from floorshift_plugins.hall.coordinates.finishing.stays import Stays
from floorshift_plugins.hall.coordinates.prices import price_plan
from floorshift_plugins.hall.coordinates.site import AISLES, Site

_MOST_ROUNDS = 6
_GRACE = 1.0
"""The seconds past a deadline at which a round is abandoned."""
_FEW = 12
"""With so few departments the first round lets them go anywhere."""
_WORTH = 2e-4
"""The share of the cost that a round must save for there to be another."""


def finished(site: Site, plan: Floats, deadline: float = math.inf) -> tuple[Floats, float, float]:
    """A fitted plan after a few rounds of the programme, with its cost and breach. It is never worse.

    No round but the first starts after `deadline`, by `clock`.
    """
    cost, breach = price_plan(site, plan, site.exact)
    # A small radius makes for a small programme, since few pairs can meet.
    radius = site.width + site.height if plan.shape[1] <= _FEW and site.metric != AISLES else site.side / 2
    for number in range(_MOST_ROUNDS):
        gain, lean = 0.0, site.typed * (-1) ** number
        for candidate in _shifted(site, plan, radius, lean, max(deadline - clock(), 0) + _GRACE):
            new_cost, new_breach = price_plan(site, candidate, site.exact)
            if (new_breach, new_cost - 1e-10 * abs(cost)) <= (breach, cost):
                gain = math.inf if new_breach < breach else cost - new_cost
                plan, cost, breach = candidate, new_cost, new_breach
            if not new_breach:
                break
        if gain <= _WORTH * abs(cost):
            if site.metric != AISLES or breach:
                break
            radius /= 4
        if clock() > deadline:
            break
    return plan, cost, breach


def _shifted(site: Site, plan: Floats, radius: float, lean: float, seconds: float) -> list[Floats]:
    """The programme's plan, rounded and not, or nothing if it has none. No corner goes further than `radius`.

    Curves and aisles are approximated, so price it before you trust it.
    """
    stays = Stays(site, plan, radius)
    if not stays.free.any():
        return []
    stays.keep_apart(lean)
    distances.keep_spacings(stays)
    distances.charge_moves(stays)
    if site.metric == AISLES:
        distances.charge_slopes(stays, measure_slopes(stays))
    else:
        distances.charge_trips(stays)
    values = stays.programme.solve(seconds)
    return [] if values is None else [stays.read(values, tidy) for tidy in (True, False)]
