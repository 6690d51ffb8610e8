"""The flows that matter most, and the loads that they stand for."""

from collections.abc import Iterable
from typing import NamedTuple

import numpy as np

from floorshift.drawing.wording import plain
from floorshift.layout import Floats, Plant, Pricing


class Flow(NamedTuple):
    """What passes between two departments, both ways together. More of it leaves `source` than returns."""

    source: str
    target: str
    amount: float
    cost: float = 0
    back: float = 0
    """The part of the amount that returns."""

    @property
    def name(self) -> str:
        """As in "Saw → Paint"."""
        return f"{plain(self.source)} {'↔' if self.back else '→'} {plain(self.target)}"

    @property
    def distance(self) -> float:
        """How far it travels on average."""
        return self.cost / self.amount if self.amount else 0


def largest_flows(
    problem: Plant, pricing: Pricing, periods: Iterable[int], most: int, by_cost: bool = False
) -> list[Flow]:
    """The heaviest or the dearest flows over some periods, largest first, leaving out whoever is absent."""
    amounts, costs = np.zeros((2, *problem.flows.shape[1:]))
    for period in periods:
        sent, distances = pricing.sent(period), pricing._distances[period]
        there = ~np.isnan(distances)
        np.add(amounts, sent, out=amounts, where=there)
        np.add(costs, sent * distances, out=costs, where=there)
    measure = costs if by_cost else amounts
    both_ways = np.triu(measure + measure.T, k=1)
    large = (both_ways > 0) & (both_ways >= np.sort(both_ways[both_ways > 0])[-most:].min(initial=np.inf))
    flows = []
    for pair in np.argwhere(large)[np.argsort(-both_ways[large], kind="stable")[:most]]:
        i, j = pair if amounts[*pair] >= amounts.T[*pair] else pair[::-1]
        amount, cost = float(amounts[i, j] + amounts[j, i]), float(costs[i, j] + costs[j, i])
        flows.append(Flow(problem.departments[i], problem.departments[j], amount, cost, float(amounts[j, i])))
    return flows


def loads_of(problem: Plant, period: int) -> Floats:
    """Departments × departments: a period's flows, less what stands for ratings, over the cost of a load."""
    rated = problem.ratings.chart(period) if problem.ratings else 0
    goods = np.maximum(problem.flows[period] - rated, 0)
    if problem.unit_costs is not None:
        rates = problem.unit_costs[period]
        goods = np.divide(goods, rates, out=np.zeros(goods.shape), where=rates > 0)
    np.fill_diagonal(goods, 0)
    return np.asarray(goods)
