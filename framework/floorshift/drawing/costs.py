"""A plan's costs by period, as a table that every output shows in the same way."""

import math

import attrs

from floorshift.layout import Plant, Pricing
from floorshift.layout.pricing import figure


@attrs.frozen
class CostTable:
    """Columns of figures, one for each period, under their headings."""

    periods: tuple[str, ...]
    columns: dict[str, tuple[float, ...]]

    @property
    def rows(self) -> list[tuple[str, tuple[float, ...]]]:
        """Each period's name and figures."""
        return list(zip(self.periods, zip(*self.columns.values(), strict=True), strict=True))

    @property
    def totals(self) -> tuple[float, ...]:
        """The sum of each column."""
        return tuple(map(sum, self.columns.values()))


def cost_table(problem: Plant, pricing: Pricing) -> CostTable:
    """The number of moves, then each kind of cost that the plan has, then their total."""
    periods = [move.period for move in pricing.moves]
    columns: dict[str, tuple[float, ...]] = {
        "Moves": tuple(map(periods.count, range(len(problem.periods)))),
        "Handling": pricing.handling,
        "Moving": pricing.moving,
    }
    if any(pricing.placement):
        columns["Placement"] = pricing.placement
    return CostTable(problem.periods, columns | {"Total": period_totals(pricing)})


def period_totals(pricing: Pricing) -> tuple[float, ...]:
    """What each period costs in all."""
    return tuple(map(sum, zip(pricing.handling, pricing.moving, pricing.placement, strict=True)))


def aligned(value: float, column: tuple[float, ...]) -> str:
    """A figure for a column, with two decimals if any of the column has them, so that the digits line up."""
    if any(abs(other) >= 1 for other in column) and any(round(other, 2) % 1 for other in column):
        return f"{value:,.2f}"
    return figure(value)


def difference(cost: float, other: float) -> float:
    """One cost less another, but 0 if they differ only as fractions added in another order do."""
    gap = cost - other
    return 0 if isinstance(gap, float) and math.isclose(cost, other) else gap
