"""What the flows are made of: products, closeness ratings, and loads at a cost for each.

Only the figures of a result use this. It changes no cost and no search.
"""

from collections.abc import Collection, Mapping, Sequence
from typing import Any

import attrs
import numpy as np
from numpy.typing import NDArray

from floorshift.layout import fields
from floorshift.layout.fields import Floats

METRES = {"mm": 0.001, "cm": 0.01, "m": 1.0, "km": 1000.0, "in": 0.0254, "ft": 0.3048, "yd": 0.9144}
"""How long each unit is."""
RATINGS = tuple("AEIOUX")
"""From absolutely necessary to undesirable."""
OTHER_FLOWS = "Other flows"
"""What stands among the products for the flows that belong to none."""
RATED = "Closeness rating "
"""With a rating's letter, what stands among the products for its weights."""
ABOUT_FLOWS = ("unit_costs", "products", "ratings")
"""The keys that hold only for the flows with which they were given."""
DESCRIPTIVE = (*ABOUT_FLOWS, "unit", "speed", "handling_time")
"""The keys that change no cost."""

_LEG = ("from", "to", "flows")


@attrs.frozen(eq=False)
class Legs:
    """Named parts of the flows. A leg is what one of them sends from one department to another."""

    departments: Sequence[str]
    names: tuple[str, ...]
    owners: NDArray[np.intp]
    """For each leg, the number of its name."""
    sources: NDArray[np.intp]
    targets: NDArray[np.intp]
    flows: Floats
    """Periods × legs, in cost per unit of distance."""

    def __str__(self) -> str:
        return ", ".join(self.names)

    def chart(self, period: int) -> Floats:
        """Departments × departments: all the legs of a period together."""
        size = len(self.departments)
        cells = self.sources * size + self.targets
        return np.asarray(np.bincount(cells, self.flows[period], size * size), float).reshape(size, size)

    def as_dict(self) -> dict[str, list[dict[str, Any]]]:
        """The legs as a problem file holds them."""
        found: dict[str, list[dict[str, Any]]] = {name: [] for name in self.names}
        for owner, source, target, flows in zip(
            self.owners.tolist(),
            self.sources.tolist(),
            self.targets.tolist(),
            self.flows.T.tolist(),
            strict=True,
        ):
            found[self.names[owner]].append(
                {"from": self.departments[source], "to": self.departments[target], "flows": flows}
            )
        return found


def checked_legs(
    key: str,
    given: Mapping[str, Any] | Legs | None,
    departments: Sequence[str],
    periods: int,
    known: Collection[str] = (),
) -> Legs | None:
    """What a problem's `products` or `ratings` describes. If any names are `known`, it may use no others."""
    if isinstance(given, Legs):
        if (given.departments, len(given.flows)) == (departments, periods):
            return given
        given = given.as_dict()
    number_of = {name: number for number, name in enumerate(departments)}
    names: list[str] = []
    ends, flows = [], []
    for word, legs in fields.table(key, {} if given is None else given, known or None).items():
        for index, item in enumerate(fields.items(f"{key}.{word}", legs)):
            where = f"{key}.{word}[{index}]"
            leg = fields.table(where, item, _LEG, _LEG)
            source, target = (fields.member(where, leg[end], number_of, "department") for end in _LEG[:2])
            ends.append((len(names), number_of[source], number_of[target]))
            flows.append(_for_each_period(f"{where}.flows", leg["flows"], periods))
        names.append(fields.name(key, word))
    if not ends:
        return None
    owners, sources, targets = np.array(ends, np.intp).T
    return Legs(
        departments, tuple(names), owners, sources, targets, fields.numbers(key, flows, signed=True).T
    )


def checked_unit_costs(given: object, periods: int, size: int) -> Floats:
    """Periods × departments × departments, from those, from one chart or from one number."""
    shapes = {
        (): "a number",
        (size, size): "departments × departments",
        (periods, size, size): "a chart for each period",
    }
    return np.broadcast_to(fields.numbers("unit_costs", given, shapes), (periods, size, size))


def _for_each_period(key: str, given: Any, periods: int) -> Any:
    if type(given) is list and len(given) == periods and set(map(type, given)) <= {int, float}:
        return given  # There may be a hundred thousand, and so they are checked all together.
    shapes = {(): "a number", (periods,): "one per period"}
    return np.broadcast_to(fields.numbers(key, given, shapes, signed=True), periods)
