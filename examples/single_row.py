"""A kind of floor of your own: machines of different lengths, side by side in one row.

The problem says what a plan costs, and how it is drawn and tabulated. The encoding prices many layouts at
once. With those two, the row gets every recipe that suits any floor, the drawings, the page and the files.

    python examples/single_row.py
    floorshift solve examples/single_row.py:LINE --out plan.html
"""

import itertools
import math
from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

import floorshift
from floorshift.layout import (
    Box,
    Floats,
    Floor,
    InputError,
    Ints,
    Place,
    Plan,
    PlanEncoding,
    Plant,
    Pricing,
    Row,
)


class SingleRow(Plant):
    """A layout lists the machines from left to right. One has moved if its centre has."""

    columns = ("position",)

    def __init__(self, *, lengths: Sequence[float], **keys: Any) -> None:
        super().__init__(**keys)
        self.lengths = np.array(lengths, dtype=float)
        if self.lengths.shape != (len(self.departments),) or not (self.lengths > 0).all():
            raise InputError('"lengths" does not fit the machines. Give each a length above 0.')

    def as_dict(self) -> dict[str, Any]:
        return super().as_dict() | {"lengths": self.lengths.tolist()}

    def order(self, layout: Sequence[str]) -> list[int]:
        if sorted(layout) != sorted(self.departments):
            raise InputError(f"The layout {layout} is no order of the machines. Name each once.")
        return [self.departments.index(name) for name in layout]

    def centres(self, orders: Ints) -> Floats:
        """Layouts × machines: how far along the row each stands."""
        lengths = self.lengths[orders]
        along = lengths.cumsum(axis=1) - lengths / 2
        # Sums of the same lengths in another order must not pass for a move.
        return np.take_along_axis(along, orders.argsort(axis=1), axis=1).round(9)

    def price(self, plan: Sequence[Sequence[str]]) -> Pricing:
        at = self.centres(np.array([self.order(layout) for layout in self.layouts_of(plan)]))
        moves = [
            self.move(t + 1, i, f"{at[t, i]:g}", f"{at[t + 1, i]:g}", abs(at[t + 1, i] - at[t, i]))
            for t, i in np.argwhere(at[1:] != at[:-1]).tolist()
        ]
        return self.pricing(abs(at[:, :, None] - at[:, None]), moves)

    @property
    def drawn_floor(self) -> Floor:
        length = self.lengths.sum()
        return Floor(length, length / 6, len(self.departments), caption=f"The row is {length:g} long.")

    def places(self, layout: Sequence[str]) -> dict[str, Place]:
        lengths, depth = self.lengths[self.order(layout)].tolist(), self.drawn_floor.height
        boxes = zip(layout, itertools.accumulate(lengths, initial=0.0), lengths, strict=False)
        return {name: Place(Box(start, 0, length, depth)) for name, start, length in boxes}

    def rows(self, layout: Sequence[str]) -> dict[str, tuple[float]]:
        return {name: (position,) for position, name in enumerate(layout, start=1)}

    def from_rows(self, rows: Mapping[str, Row]) -> list[str]:
        return sorted(rows, key=lambda name: rows[name]["position"].number())


@floorshift.suits(SingleRow)
class Orders(PlanEncoding):
    """Periods × positions: the number of the machine at each."""

    problem: SingleRow

    def __init__(self, problem: SingleRow) -> None:
        rates = abs(problem.flows).sum() + problem.move_costs_per_distance.sum()
        super().__init__(problem, rates * problem.lengths.sum() + problem.move_costs.sum())
        self.shape = problem.move_costs.shape

    def random(self, rng: np.random.Generator) -> Ints:
        return rng.random(self.shape).argsort(axis=1)

    def fault(self, genome: Ints) -> str | None:
        return self.permutation_fault(genome, self.shape)

    def layout_costs(self, layouts: Ints, periods: range) -> Floats:
        problem, at = self.problem, self.problem.centres(layouts)
        gaps = abs(at[:, :, None] - at[:, None])
        costs = np.einsum("tij,kij->tk", problem.flows[periods], gaps)
        for sign, rules in ((1, problem.apart), (-1, problem.together)):
            for rule in rules:
                i, j = map(problem.departments.index, rule.departments)
                costs += self.penalty * (sign * (gaps[:, i, j] - rule.distance) < 0)
        return costs

    def opening_costs(self, layouts: Ints) -> Floats:
        return np.zeros(len(layouts))

    def move_costs(self, period: int, before: Ints, after: Ints) -> Floats:
        problem = self.problem
        shifts = abs(problem.centres(before)[:, None] - problem.centres(after))
        return (shifts > 0) @ problem.move_costs[period] + shifts @ problem.move_costs_per_distance[period]

    def encode(self, plan: Sequence[Sequence[str]]) -> Ints:
        return np.array([self.problem.order(layout) for layout in plan])

    def decode(self, genome: Ints) -> Plan:
        return [[self.problem.departments[number] for number in layout] for layout in genome]

    # With these two, a short row is proved optimal.
    @property
    def layout_count(self) -> float:
        return math.factorial(self.shape[1]) if self.shape[1] <= 8 else math.inf

    def all_layouts(self) -> Ints:
        return np.array(list(itertools.permutations(range(self.shape[1]))), dtype=np.int32)


@floorshift.hookimpl
def floorshift_encoding() -> floorshift.Offer:
    return {"orders": Orders}


LINE = SingleRow(
    name="A line of six machines",
    departments=["Saw", "Lathe", "Mill", "Drill", "Grinder", "Washer"],
    periods=["2027", "2028", "2029"],
    lengths=[4, 7, 5, 3, 6, 4],
    flows=np.random.default_rng(7).integers(0, 9, (3, 6, 6)) ** 2 * (1 - np.eye(6)),
    move_costs=90,
)

if __name__ == "__main__":
    for recipe in ("dp-random", "auto"):
        result = floorshift.solve(LINE, recipe, plugins=[floorshift_encoding])
        print(f"{recipe}: {result.cost:,.0f}{', optimal' if result.optimal else ''}")
    for period, layout in zip(LINE.periods, result.plan, strict=True):
        print(period, " | ".join(layout))
