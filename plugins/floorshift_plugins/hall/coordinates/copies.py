"""Pair copies afresh in the middle of a walk. Its steps hold the pairing, and so cannot see these changes."""

import numpy as np

from floorshift.layout import Floats
from floorshift.layout.kernels import clock, mean_over_periods
from floorshift_plugins.hall.coordinates.evaluation import Evaluator, Priced
from floorshift_plugins.hall.coordinates.site import FIXED, TURN
from floorshift_plugins.hall.coordinates.spots import fields_of

_ALIKE = [
    "kind",
    "area",
    "least",
    "most",
    "clearance",
    "in_u",
    "in_v",
    "out_u",
    "out_v",
    "first_room",
    "may_turn",
]
"""Two copies that agree in these facts, in every period, can take each other's places exactly."""
_NEARNESS = 1e-3
"""What it counts for to be a side's length from one's last place, as a share of a usual move."""


def relabelled(evaluator: Evaluator, plan: Priced) -> Priced:
    """The plan with like copies in each other's places, from any period on, where they then move less."""
    with clock.stopped():
        from scipy.optimize import linear_sum_assignment

    site, fields = evaluator.site, fields_of(plan.spots).copy()
    for group in _like_copies(evaluator):
        for t, facts in enumerate(site.facts[:, group]):
            change = np.abs(fields[t, group, None] - fields[t + 1, group])
            distances = change[..., :TURN].sum(axis=2)
            costs = (facts["move_cost"][:, None] + site.token) * (change.max(axis=2) > site.typed)
            costs += facts["move_rate"][:, None] * distances
            costs += _NEARNESS * site.usual_move * np.sqrt(distances / site.side) * facts["counted"][:, None]
            if facts["counted"].any():
                fields[t + 1 :, group] = fields[t + 1 :, group[linear_sum_assignment(costs)[1]]]
    if np.array_equal(fields, fields_of(plan.spots)):
        return plan
    changed = evaluator.priced(fields[1:])
    is_no_worse = changed.violation <= plan.violation + 1e-9 and changed.cost <= plan.cost + 1e-9 * abs(
        plan.cost
    )
    return changed if is_no_worse else plan


def paired_alike(evaluator: Evaluator, plan: Priced) -> Priced:
    """The plan with one pairing for all periods. With one each, warm periods set into layouts that differ."""
    problem = evaluator.problem
    lengths: Floats = np.array(
        [problem.trips(*evaluator.standing(one, t)) for t, one in enumerate(plan.spots[1:])]
    )
    means = mean_over_periods(lengths)
    return plan._replace(sent=[problem.paired_flows(t, mean) for t, mean in enumerate(means)])


def _like_copies(evaluator: Evaluator) -> list[np.ndarray]:
    problem, facts = evaluator.problem, evaluator.site.facts
    groups: dict[tuple[str, str], list[int]] = {}
    for kind, copies in problem.copies.items():
        for i in map(problem.departments.index, copies):
            if (facts["kind"][:, i] > FIXED).any():
                groups.setdefault((kind, repr(facts[_ALIKE][:, i].tolist())), []).append(i)
    return [np.array(group) for group in groups.values() if group[1:]]
