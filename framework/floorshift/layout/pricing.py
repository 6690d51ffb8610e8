"""What a plan costs, item by item, and the rules that it breaks."""

import attrs

from floorshift.layout.fields import Floats


@attrs.frozen
class Move:
    """A department changing place on the way into a period (counted from 0)."""

    period: int
    department: str
    origin: str
    destination: str
    distance: float
    cost: float


@attrs.frozen(eq=False)
class Pricing:
    """A plan's costs, one figure per period. They are exact integers when the problem's numbers are whole."""

    handling: tuple[float, ...]
    moving: tuple[float, ...]
    placement: tuple[float, ...]
    moves: tuple[Move, ...]
    broken: tuple[str, ...]
    """A sentence for each rule that the plan breaks."""
    distances: Floats = attrs.field(repr=False)
    """Periods × departments × departments: how far apart the plan puts them."""
    extra_cost: float = 0
    """What a search's `extra_cost` adds. It belongs to no one period."""

    @property
    def handling_cost(self) -> float:
        """Flow times distance, over all periods."""
        return sum(self.handling)

    @property
    def moving_cost(self) -> float:
        """The cost of all moves."""
        return sum(self.moving)

    @property
    def placement_cost(self) -> float:
        """The cost of standing where the departments stand, over all periods."""
        return sum(self.placement)

    @property
    def cost(self) -> float:
        """The total."""
        return self.handling_cost + self.moving_cost + self.placement_cost + self.extra_cost


def figure(value: float) -> str:
    """A cost or a distance as people read it: 12,700 or 681.37."""
    if isinstance(value, int):
        return f"{value:,}"
    if 0 < abs(value) < 1:
        return f"{value:.3g}"
    return f"{value:,.2f}".removesuffix(".00")
