"""What a plan means apart from money: loads, distance and hours, each product's part, and the rated pairs."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from typing import Any, NamedTuple

import attrs
import numpy as np

from floorshift.drawing.costs import difference
from floorshift.drawing.flows import Flow, largest_flows, loads_of
from floorshift.layout import Floats, Plan, Plant, Pricing
from floorshift.layout.copies import shared_totals
from floorshift.layout.floor import gaps_between
from floorshift.layout.goods import METRES, OTHER_FLOWS, RATED, RATINGS

_NEARER = {"A": 1 / 5, "E": 1 / 3, "I": 1 / 2, "O": 2 / 3, "U": 1, "X": 1 / 2}
"""The share of the other departments that may be nearer than a rated partner. For X, that must be."""
_TOUCHING = 1e-3
"""A gap under this share of the shorter side is a shared wall."""
_ROUNDING = 1e-9
_MOST_FLOWS = 60


class RatedPair(NamedTuple):
    """Two departments or kinds of copy. Their rating is met if it is in every period that has it."""

    departments: tuple[str, str]
    rating: str
    distance: float
    met: bool


@attrs.frozen
class Handling:
    """The figures of one plan, over all its periods. None is what the problem does not say enough for."""

    loads: float | None
    distance: float | None
    """That which the loads are carried, in the floor's unit."""
    kilometres: float | None
    hours: float | None
    products: dict[str, float]
    """What each costs to handle. With the ratings and any other flows, they add up to the handling cost."""
    ratings: list[RatedPair]
    flows: list[Flow]
    """The heaviest, to set their distance against their intensity."""

    def as_dict(self) -> dict[str, Any]:
        """As a result file has it."""
        flows = [
            {"departments": [one.source, one.target], "intensity": one.amount, "distance": one.distance}
            for one in self.flows
        ]
        ratings = [pair._asdict() | {"departments": list(pair.departments)} for pair in self.ratings]
        return attrs.asdict(self, recurse=False) | {"ratings": ratings, "flows": flows}


def handling_of(problem: Plant, plan: Plan, pricing: Pricing) -> Handling:
    """The figures of a plan that has this pricing."""
    loads = distance = 0.0
    costs = defaultdict[str, float](float)
    for period in range(len(plan)) if problem.unit_costs is not None or problem.products else ():
        lengths = _lengths(problem, pricing, period)
        carried = loads_of(problem, period) * ~np.isnan(lengths)
        lengths = np.nan_to_num(lengths)
        loads += float(carried.sum())
        distance += float(np.vdot(carried, lengths))
        for prefix, legs in (("", problem.products), (RATED, problem.ratings)):
            if legs and problem.products:
                each = legs.flows[period] * lengths[legs.sources, legs.targets]
                for name, cost in zip(legs.names, np.bincount(legs.owners, each).tolist(), strict=False):
                    costs[prefix + name] += cost
    if costs and (rest := difference(float(pricing.handling_cost), sum(costs.values()))):
        costs[OTHER_FLOWS] += rest
    ratings = _rated_pairs(problem, plan, pricing)
    flows = largest_flows(problem, pricing, range(len(plan)), _MOST_FLOWS)
    if problem.unit_costs is None or not loads:
        return Handling(None, None, None, None, dict(costs), ratings, flows)
    kilometres = distance * METRES[problem.unit] / METRES["km"] if problem.unit else None
    hours = (distance / problem.speed + loads * (problem.handling_time or 0)) / 60 if problem.speed else None
    return Handling(loads, distance, kilometres, hours, dict(costs), ratings, flows)


def _lengths(problem: Plant, pricing: Pricing, period: int) -> Floats:
    """Each trip's length. Between kinds of copy it is the mean as they are paired, which all goods share."""
    lengths, kind_of = pricing._distances[period], problem._kind_of
    if not problem.copies:
        return np.asarray(lengths)
    present = ~np.isnan(lengths.diagonal())
    totals = shared_totals(problem.flows[period], kind_of, present)
    costs = shared_totals(np.nan_to_num(pricing.sent(period) * lengths), kind_of, present)
    blocks = np.ix_(kind_of, kind_of)
    return np.asarray(np.divide(costs[blocks], totals[blocks], out=lengths.copy(), where=totals[blocks] > 0))


def _rated_pairs(problem: Plant, plan: Plan, pricing: Pricing) -> list[RatedPair]:
    kind_of = {copy: kind for kind, copies in problem.copies.items() for copy in copies}
    kinds = [kind_of.get(name, name) for name in problem.departments]
    found = defaultdict[tuple[str, str, str], list[tuple[float, bool]]](list)
    for period, layout in enumerate(plan):
        for rating, i, j, distance, met in _verdicts(problem, layout, pricing, period):
            found[rating, kinds[i], kinds[j]].append((distance, met))
    return [
        RatedPair((one, other), rating, float(np.mean([d for d, _ in each])), all(met for _, met in each))
        for (rating, one, other), each in sorted(found.items(), key=lambda item: RATINGS.index(item[0][0]))
    ]


def _verdicts(
    problem: Plant, layout: Sequence[Any], pricing: Pricing, period: int
) -> Iterator[tuple[str, int, int, float, bool]]:
    """Each rated pair of a period. It is judged from whichever of the two has fewer others nearer."""
    if not (legs := problem.ratings):
        return
    lengths, places = pricing.distances[period], problem.places(layout)
    others = max(len(places) - 2, 1)
    for owner, i, j, weight in zip(legs.owners, legs.sources, legs.targets, legs.flows[period], strict=True):
        # A copy need be near only those that it is paired with.
        is_unpaired = weight > 0 and problem.copies and not pricing.sent(period)[i, j]
        if not weight or is_unpaired or np.isnan(lengths[i, j]):
            continue
        trips = ((np.delete(lengths[start], [i, j]), lengths[start, end]) for start, end in ((i, j), (j, i)))
        nearer = min(int(np.sum(rest < own * (1 - _ROUNDING))) for rest, own in trips) / others
        one, other = (places[problem.departments[at]] for at in (i, j))
        along, across = sorted(gaps_between([one.box], [other.box])[0, 0])
        widest = max(one.clearance, other.clearance) + _TOUCHING * min(one.box.width, one.box.height)
        if not one.site and along < 0 and across <= widest:
            nearer = 0.0
        rating = legs.names[owner]
        met = nearer >= _NEARER[rating] if rating == "X" else nearer <= _NEARER[rating]
        yield rating, i, j, float(lengths[i, j]), bool(met)
