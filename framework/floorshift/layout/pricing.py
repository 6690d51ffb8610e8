"""What a plan costs, item by item, and the rules that it breaks."""

from collections.abc import Callable, Sequence
from functools import cached_property

import attrs
import numpy as np
from numpy.typing import NDArray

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
class Gaps:
    """How far apart a plan puts departments that stand at locations. It is looked up, and never kept."""

    distances: Floats
    """Periods × locations × locations."""
    location_of: NDArray[np.intp]
    """Periods × departments."""

    def __getitem__(self, period: int) -> Floats:
        """Departments × departments, in one period."""
        return np.asarray(self.distances[period][np.ix_(self.location_of[period], self.location_of[period])])

    def between(self, one: int, other: int) -> Floats:
        """From one department to another, in each period."""
        at = self.location_of
        return np.asarray(self.distances[np.arange(len(at)), at[:, one], at[:, other]])


@attrs.frozen(eq=False)
class Pricing:
    """A plan's costs, one figure per period. They are exact integers when the problem's numbers are whole."""

    handling: tuple[float, ...]
    moving: tuple[float, ...]
    placement: tuple[float, ...]
    moves: tuple[Move, ...]
    broken: tuple[str, ...]
    """A sentence for each rule that the plan breaks."""
    _distances: Floats | Gaps = attrs.field(repr=False)
    """`distances`, for those that take one period at a time and need only the trips that carry flows."""
    extra_cost: float = 0
    """What a search's `extra_cost` adds. It belongs to no one period."""
    _sent: Sequence[Floats] | Floats = attrs.field(repr=False, kw_only=True)
    _all_distances: Callable[[], Floats] | None = attrs.field(default=None, repr=False, kw_only=True)

    def sent(self, period: int) -> Floats:
        """Departments × departments: a period's flows as they are sent, with copies paired."""
        return self._sent[period]

    @cached_property
    def distances(self) -> Floats:
        """Periods × departments × departments: how far apart the plan puts them."""
        if self._all_distances:
            return self._all_distances()
        if not isinstance(self._distances, Gaps):
            return self._distances
        return np.array([self._distances[period] for period in range(len(self.handling))])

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
