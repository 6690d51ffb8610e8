"""Arithmetic on costs that every output must do alike."""

import math

from floorshift.layout import Pricing


def period_totals(pricing: Pricing) -> tuple[float, ...]:
    """What each period costs in all."""
    return tuple(map(sum, zip(pricing.handling, pricing.moving, pricing.placement, strict=True)))


def difference(cost: float, other: float) -> float:
    """One cost less another, but 0 if they differ only as fractions added in another order do."""
    gap = cost - other
    return 0 if isinstance(gap, float) and math.isclose(cost, other) else gap
