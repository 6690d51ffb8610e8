"""An extra cost that is a sum over pairs or places. It is tabulated once, and joins the problem's own terms.

A cost by place is a placement cost. A cost by pair is factorised into a few products of a weight for each
pair and a function of the distance. To a kernel, each product is one more handling cost.
"""

import itertools
import math
from collections.abc import Callable, Iterator, Sequence
from functools import cached_property
from typing import Any

import attrs
import numpy as np
from numpy.typing import NDArray

from floorshift.layout.cells.layout_string import LayoutString
from floorshift.layout.cells.problem import Problem
from floorshift.layout.cells.terms import PairCost, Terms, lower, steady
from floorshift.layout.errors import InputError
from floorshift.layout.fields import Floats, Ints
from floorshift.layout.limits import MAX_CELLS

_MOST_CALLS = 30_000_000
_ROUNDING = 1e-14
"""A remainder within this share of the numbers that it came from is only rounding."""


def summed(
    problem: Problem,
    *,
    pairs: Callable[[int, int, int, float], float] | None = None,
    places: Callable[[int, int, int], float] | None = None,
) -> Callable[[Ints], float]:
    """An `extra_cost` that is searched in compiled code, and that `exact` can prove.

    It adds `pairs(period, first, second, distance)` over all ordered pairs of different departments, and
    `places(period, department, location)` over all departments, in every period. All count from 0.
    """
    if not isinstance(problem, Problem):
        raise InputError(
            "A summed cost needs a floor of locations. Give extra_cost a function of the genome."
        )
    periods, departments = range(len(problem.periods)), range(len(problem.departments))
    size = len(problem.locations)
    distances = steady(problem.distances)
    # No two departments share a location, and a term such as 1 / distance must not be asked about that.
    distinct = np.unique(distances[:, ~np.eye(size, dtype=bool)])
    by_place = by_pair = None
    if places:
        by_place = _tabulated("places", places, periods, departments, range(size))
    if pairs and len(departments) > 1:

        def pair(t: int, i: int, j: int, distance: float) -> float:
            return pairs(t, i, j, distance) if i != j else 0

        by_pair = _tabulated("pairs", pair, periods, departments, departments, distinct.tolist())
    return Summed(by_place, by_pair, distinct, distances, problem.flows.shape)


def _tabulated(name: str, term: Callable[..., float], *axes: Sequence[Any]) -> Floats:
    shape = tuple(map(len, axes))
    if math.prod(shape) > _MOST_CALLS:
        raise InputError(
            f"{name} would be called {math.prod(shape):,} times, past the limit of {_MOST_CALLS:,}. "
            "Round the distances, so that fewer differ, or give extra_cost a function of the genome."
        )
    table = np.fromiter(itertools.starmap(term, itertools.product(*axes)), float).reshape(shape)
    for at in np.argwhere(~np.isfinite(table))[:1]:
        arguments = ", ".join(f"{axis[index]:g}" for axis, index in zip(axes, at, strict=True))
        raise InputError(f"{name}({arguments}) is no finite number. Return one, and forbid things by rules.")
    return table


@attrs.frozen(eq=False, slots=False)
class Summed:
    """What `summed` returns. Called on a genome, it adds up the tables just as they were given."""

    by_place: Floats | None
    """T × n × L."""
    by_pair: Floats | None
    """T × n × n × distinct distances."""
    distinct: Floats
    distances: Floats
    flows_shape: tuple[int, ...]
    weight: float = 1.0

    def __call__(self, genome: Ints) -> float:
        everyone = np.arange(self.flows_shape[1])
        total = 0.0
        for t, at in enumerate(np.argsort(genome)[:, everyone]):
            if self.by_place is not None:
                total += self.by_place[t, everyone, at].sum()
            if self.by_pair is not None:
                columns = self._columns(self.distances[t % len(self.distances)][np.ix_(at, at)])
                total += self.by_pair[t, everyone[:, None], everyone, columns].sum()
        return self.weight * float(total)

    @property
    def largest(self) -> float:
        """No plan's term is further from 0 than this."""
        tables = (table for table in (self.by_place, self.by_pair) if table is not None)
        return abs(self.weight) * sum(float(np.abs(table).max(axis=-1).sum()) for table in tables)

    def times(self, weight: float) -> "Summed":
        """The term with another weight. It is not factorised again."""
        weighted = attrs.evolve(self, weight=weight)
        vars(weighted)["_pair_costs"] = self._pair_costs
        return weighted

    def folded_into(self, encoding: object) -> LayoutString | None:
        """An encoding whose own cost has these terms, if the kernels can serve this one."""
        if type(encoding) is not LayoutString:
            return None
        problem = encoding.problem
        if problem.flows.shape != self.flows_shape or not np.array_equal(
            steady(problem.distances), self.distances
        ):
            raise InputError("This extra_cost was summed for another problem. Call summed on this one.")
        if self._pair_costs is None:
            return None
        place_costs = (
            self.weight * self.by_place if self.by_place is not None and self.by_place.any() else None
        )
        pair_costs = tuple(pair._replace(flows=self.weight * pair.flows) for pair in self._pair_costs)
        return _SummedString(problem, place_costs, pair_costs)

    def _columns(self, distances: Floats) -> NDArray[np.intp]:
        """The column of `by_pair` for each distance. A location's distance to itself gets any."""
        return np.searchsorted(self.distinct[:-1], distances)

    @cached_property
    def _pair_costs(self) -> tuple[PairCost, ...] | None:
        """`by_pair` as a sum of flows times distances, or None if that would take too much memory."""
        if self.by_pair is None or not self.by_pair.any():
            return ()
        if farthest := self.distinct[-1]:
            slopes = self.by_pair[..., -1] / farthest
            if np.allclose(slopes[..., None] * self.distinct, self.by_pair, rtol=_ROUNDING, atol=0):
                return (PairCost(slopes, self.distances),)
        most = MAX_CELLS // (self.flows_shape[0] * self.distances[0].size)
        pivots = dict(itertools.islice(_eliminated(self.by_pair.reshape(-1, len(self.distinct))), most + 1))
        if len(pivots) > most:
            return None
        columns = self._columns(self.distances)
        return tuple(PairCost(self.by_pair[..., pivot], curve[columns]) for pivot, curve in pivots.items())


def _eliminated(table: Floats) -> Iterator[tuple[int, Floats]]:
    """Pivot columns, each with a row such that the table is the sum of their outer products.

    This is Gauss-Jordan elimination with complete pivoting, so each pivot alters the rows already yielded, in
    place. Unlike a singular value decomposition it keeps zeros and whole numbers as they are.
    """
    remainder = np.unique(table, axis=0)
    magnitude = np.abs(remainder)
    rows: list[Floats] = []
    while remainder.any():
        source, pivot = np.unravel_index(np.abs(remainder).argmax(), remainder.shape)
        row = remainder[source] / remainder[source, pivot]
        for earlier in rows:
            earlier -= earlier[pivot] * row
        rows.append(row)
        yield int(pivot), row
        product = remainder[:, pivot, None] * row
        remainder -= product
        magnitude += np.abs(product)
        remainder[np.abs(remainder) <= _ROUNDING * magnitude] = 0


class _SummedString(LayoutString):
    """The layout string with more terms. It differs only in what the kernels are given."""

    def __init__(
        self, problem: Problem, place_costs: Floats | None, pair_costs: tuple[PairCost, ...]
    ) -> None:
        self._place_costs = place_costs
        self._pair_costs = pair_costs
        super().__init__(problem)

    def _lowered(self, problem: Problem) -> Terms:
        return lower(problem).plus(self._place_costs, self._pair_costs)

    def _remade(self, problem: Problem) -> "_SummedString":
        return _SummedString(problem, self._place_costs, self._pair_costs)

    def _added_up(self, one_period: Problem) -> "_SummedString":
        place_costs = None if self._place_costs is None else self._place_costs.sum(axis=0, keepdims=True)
        pair_costs = (pair._replace(flows=pair.flows.sum(axis=0, keepdims=True)) for pair in self._pair_costs)
        return _SummedString(one_period, place_costs, tuple(pair_costs))
