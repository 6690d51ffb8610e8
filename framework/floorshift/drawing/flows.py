"""The flows that matter: the heaviest in a period, and the dearest over a whole plan."""

from collections.abc import Iterable

import attrs
import numpy as np

from floorshift.drawing.wording import plain
from floorshift.layout import Plant, Pricing
from floorshift.layout.fields import Floats


@attrs.frozen
class Flow:
    """What passes between two departments, both ways together. More of it leaves `source` than returns."""

    source: str
    target: str
    amount: float
    cost: float
    back: float = 0
    """The part of the amount that returns."""

    @property
    def two_way(self) -> bool:
        """Whether any returns."""
        return bool(self.back)

    @property
    def name(self) -> str:
        """As in "Saw → Paint"."""
        return f"{plain(self.source)} {'↔' if self.two_way else '→'} {plain(self.target)}"

    @property
    def distance(self) -> float:
        """How far it travels on average."""
        return self.cost / self.amount if self.amount else 0


def heaviest_flows(problem: Plant, pricing: Pricing, period: int, most: int) -> list[Flow]:
    """A period's largest flows, largest first."""
    amounts, costs = _between_pairs(problem, pricing, [period])
    return _largest(amounts, most, problem, amounts, costs)


def dearest_flows(problem: Plant, pricing: Pricing, most: int) -> list[Flow]:
    """The flows that cost most over all periods, dearest first."""
    amounts, costs = _between_pairs(problem, pricing, range(len(problem.periods)))
    return _largest(costs, most, problem, amounts, costs)


def _between_pairs(problem: Plant, pricing: Pricing, periods: Iterable[int]) -> tuple[Floats, Floats]:
    """Departments × departments: amounts and costs over some periods, leaving out whoever is absent."""
    amounts, costs = np.zeros((2, *problem.flows.shape[1:]))
    for period in periods:
        distances, sent = pricing._distances[period], pricing.sent(period)
        there = ~np.isnan(distances)
        np.add(amounts, sent, out=amounts, where=there)
        np.add(costs, sent * distances, out=costs, where=there)
    return amounts, costs


def _largest(measure: Floats, most: int, problem: Plant, amounts: Floats, costs: Floats) -> list[Flow]:
    both_ways = np.triu(measure + measure.T, k=1)
    pairs = np.argwhere(both_ways > 0)
    flows = []
    for pair in pairs[np.argsort(-both_ways[both_ways > 0], kind="stable")[:most]].tolist():
        i, j = pair if amounts[*pair] >= amounts.T[*pair] else pair[::-1]
        amount, cost = float(amounts[i, j] + amounts[j, i]), float(costs[i, j] + costs[j, i])
        flows.append(Flow(problem.departments[i], problem.departments[j], amount, cost, float(amounts[j, i])))
    return flows
