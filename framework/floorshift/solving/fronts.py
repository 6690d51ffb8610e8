"""Trace the front of a problem's cost against a `summed` term, by searches on weighted sums of the two.

The two ends come first. Then, again and again, the widest gap between two neighbouring points is searched
with the weight at which both are equally good (Aneja and Nair, 1979), starting from the best at that weight.
"""

import itertools
import math
from collections.abc import Callable
from typing import Any

import attrs

from floorshift.drawing.costs import difference
from floorshift.engine.errors import Interrupted
from floorshift.engine.options import Options
from floorshift.engine.recipe import RecipeLike
from floorshift.layout import Plan
from floorshift.layout.cells.summed import Summed
from floorshift.result import Result
from floorshift.solving import solve_from

_USUAL_SECONDS = 10
_SEARCHES = 9
"""The time is dealt out among so many. A search that ends on a proof leaves its time for more."""
_FIRST_SHARES = 2
"""The cheapest plan is what the others are measured against, so its search has so many shares."""
_MOST_SEARCHES = 200
_MOST_STARTS = 6
_OVERWHELMING = 1e4
"""At the far end, the term's greatest value weighs so many times as much as the least cost."""


@attrs.frozen
class Compromise:
    """A plan, its cost without the term, and the term."""

    cost: float
    extra_cost: float
    plan: Plan = attrs.field(repr=False)


@attrs.frozen
class Compromises:
    """The front of the cost against a term."""

    points: tuple[Compromise, ...]
    """From the cheapest on, each with less of the term than the one before."""

    def as_dict(self) -> dict[str, Any]:
        """The points, as JSON can hold them."""
        return attrs.asdict(self)


def front_of(
    problem: Any, algorithm: RecipeLike, term: Summed, watch: Callable[..., object] | None, options: Options
) -> Compromises:
    """`tradeoff`, against a term."""
    tracing = _Tracing(problem, algorithm, term, options)
    try:
        tracing.search_the_ends()
        while tracing.progress < 1 and (gap := tracing.widest_gap()):
            if watch:
                watch(tracing.progress, tracing.front)
            tracing.search_between(*gap)
    except KeyboardInterrupt as interruption:
        if isinstance(interruption, Interrupted):
            tracing.keep(interruption.result)
        if not tracing.front.points:
            raise
        raise Interrupted(tracing.front) from None
    return tracing.front


class _Tracing:
    """The searches so far."""

    def __init__(self, problem: Any, algorithm: RecipeLike, term: Summed, options: Options) -> None:
        self._problem = problem
        self._algorithm = algorithm
        self._term = term
        self._options = options
        is_counted = options.get("generations") is not None or options.get("evaluations") is not None
        self._seconds = options.get("seconds") or (None if is_counted else _USUAL_SECONDS)
        self._results: list[Result] = []
        self._searched: set[tuple[float, float]] = set()
        """The costs of each two points between which there has been a search."""
        self.front = Compromises(())

    @property
    def progress(self) -> float:
        unproved = sum(not result.optimal for result in self._results)
        spent = sum(result.seconds for result in self._results) / self._seconds if self._seconds else 0
        return min(max(unproved / _SEARCHES, len(self._results) / _MOST_SEARCHES, spent), 1)

    def search_the_ends(self) -> None:
        start: Any = self._options.get("start")
        self._search(0.0, [] if start is None else [getattr(start, "plan", start)], _FIRST_SHARES)
        (cheapest,) = self.front.points
        self._search(_OVERWHELMING * (abs(cheapest.cost) or 1) / (self._term.largest or 1), [cheapest.plan])

    def widest_gap(self) -> tuple[Compromise, Compromise] | None:
        """Of the neighbours with no search between them yet, the furthest apart on the scale of the front."""
        points = self.front.points
        width, height = _sides(points[0], points[-1])

        def length(gap: tuple[Compromise, Compromise]) -> float:
            across, down = _sides(*gap)
            return math.hypot(across / width, down / height)

        gaps = (gap for gap in itertools.pairwise(points) if (gap[0].cost, gap[1].cost) not in self._searched)
        return max(gaps, key=length, default=None)

    def search_between(self, cheaper: Compromise, other: Compromise) -> None:
        self._searched.add((cheaper.cost, other.cost))
        more_cost, less_term = _sides(cheaper, other)
        weight = more_cost / less_term
        nearest = sorted(self.front.points, key=lambda point: point.cost + weight * point.extra_cost)
        self._search(weight, [point.plan for point in nearest[:_MOST_STARTS]])

    def keep(self, result: Result) -> None:
        self._results.append(result)
        cost = Result(problem=result.problem, plan=result.plan).objective
        found = Compromise(cost, self._term(self._problem.encode(result.plan)), result.plan)
        points: list[Compromise] = []
        for point in sorted([*self.front.points, found], key=lambda one: (one.cost, one.extra_cost)):
            if not points or difference(points[-1].extra_cost, point.extra_cost) > 0:
                points.append(point)
        self.front = Compromises(tuple(points))

    def _search(self, weight: float, starts: list[Plan], shares: int = 1) -> None:
        options: Options = {**self._options, "extra_cost": self._term.times(weight) if weight else None}
        if self._seconds:
            options["seconds"] = self._seconds * shares / (_SEARCHES - 1 + _FIRST_SHARES)
        self.keep(solve_from(self._problem, self._algorithm, starts, options))
        self._problem = self._results[-1].problem  # It knows what any regret is measured from.


def _sides(cheaper: Compromise, other: Compromise) -> tuple[float, float]:
    return other.cost - cheaper.cost, cheaper.extra_cost - other.extra_cost
