"""Trace the trade-off between the cost and the moves, or a term, by a series of searches."""

import bisect
import contextlib
import itertools
import math
from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from typing import Any, Unpack, overload

import attrs
import numpy as np

from floorshift.curve import STOPPED_EARLY, Compromise, Compromises, Tradeoff, undominated
from floorshift.drawing.costs import difference
from floorshift.engine.costs import ExtraCost
from floorshift.engine.errors import Interrupted, RecipeError
from floorshift.engine.options import Options
from floorshift.engine.recipe import RecipeLike
from floorshift.layout import Floats, InputError, Plan, Plant, RulesError
from floorshift.layout.cells.summed import Summed
from floorshift.result import Result, limited, moves_of
from floorshift.solving import solve, solve_from, starts_in
from floorshift.system.clock import clock

_TURNS = 2
_FREE_SHARE = 0.2
"""The share of the time that the free search has."""
_USUAL_SECONDS = 10
"""With no limit given, the others have so long together, unless the free search shows that they need more."""
_BRIEFEST, _FOR_A_PROOF = 0.15, 1.0
_SHARES, _FIRST_SHARES = 10, 2
"""A front's time is dealt out in so many shares, one to a search. One that ends on a proof leaves its own."""
_MOST_SEARCHES, _MOST_STARTS = 200, 6
_OVERWHELMING = 1e4
"""At a front's far end, the term's greatest value weighs so many times as much as the least cost."""

Watch = Callable[[float, Any], object]


@overload
def tradeoff(
    problem: Plant,
    algorithm: RecipeLike = "auto",
    *,
    against: None = None,
    watch: Watch | None = None,
    **options: Unpack[Options],
) -> Tradeoff: ...
@overload
def tradeoff(
    problem: Plant,
    algorithm: RecipeLike = "auto",
    *,
    against: ExtraCost,
    watch: Watch | None = None,
    **options: Unpack[Options],
) -> Compromises: ...
def tradeoff(
    problem: Plant,
    algorithm: RecipeLike = "auto",
    *,
    against: ExtraCost | None = None,
    watch: Watch | None = None,
    **options: Unpack[Options],
) -> Tradeoff | Compromises:
    """Find the cheapest plan of `problem` for each number of moves, from the fewest to the most that pay.

    `algorithm` and the `options` are those of `solve`, less `checkpoint`. `seconds` is for all the searches
    together, and any other limit is for each. `watch` is called after each search with the progress, from 0
    to 1, and the curve so far.

    Returns a `Tradeoff`. With a `summed` term to set the cost `against`, in place of the moves, it returns
    their front: its `points` each have a `cost` without the term, an `extra_cost` and a `plan`.
    Raises what `solve` does, and the `result` of `Interrupted` is the curve so far.
    """
    if not isinstance(problem, Plant):
        raise TypeError(f"tradeoff takes a layout problem, not a {type(problem).__name__}.")
    if options.get("checkpoint") is not None:
        raise RecipeError("A checkpoint holds one search, and a trade-off makes many. Leave it out.")
    if against is None:
        return tradeoff_from(problem, algorithm, [], watch, options)
    if not isinstance(against, Summed) or options.get("extra_cost") is not None:
        raise RecipeError(
            "against takes one term from floorshift.layout.summed, and no extra_cost beside it."
        )
    front: Compromises = _traced(_Front(problem, algorithm, options, against), watch)
    return front


def tradeoff_from(
    problem: Plant,
    algorithm: RecipeLike,
    known: Sequence[Plan],
    watch: Callable[[float, Tradeoff], object] | None,
    options: Options,
) -> Tradeoff:
    """`tradeoff`, with plans that are known already. The curve is nowhere worse than they are."""
    given = [problem.today_held(), *starts_in(options), *known]
    curve: Tradeoff = _traced(_Curve(problem, algorithm, options, [*filter(None, given)]), watch)
    return curve


def _traced(tracing: "_Curve | _Front", watch: Watch | None) -> Any:
    try:
        for progress in tracing.searches():
            if watch:
                watch(progress, tracing.curve)
    except KeyboardInterrupt as interruption:
        if isinstance(interruption, Interrupted):
            tracing.keep(interruption.result)
        if not tracing.found:
            raise
        curve = tracing.curve
        raise Interrupted(
            attrs.evolve(curve, caveat=STOPPED_EARLY) if isinstance(curve, Tradeoff) else curve
        ) from None
    return tracing.curve


class _Curve:
    """A search for each limit on the moves. The highest limit stands for the problem as it was given.

    The free search comes first, and shows how many moves are of any use. Then comes the limit about which
    least is known, again and again, so that a short time still gives a fair curve. Each search starts from
    the best plans on either side of its limit. One that is not proved has a second turn after its neighbours.
    """

    def __init__(self, problem: Plant, algorithm: RecipeLike, options: Options, known: list[Plan]) -> None:
        self._problem, self._algorithm, self._options, self._known = problem, algorithm, options, known
        self.found: list[Result] = []
        self._proved: set[int] = set()
        self._turns: Counter[int] = Counter()
        self._began, self._seconds = clock(), options.get("seconds") or math.inf
        self._longest, self._top, self._free_seconds = math.inf, 0, 0.0

    @property
    def curve(self) -> Tradeoff:
        return Tradeoff(undominated(self.found), self._proved >= set(range(self._top + 1)))

    def searches(self) -> Iterator[float]:
        """Make them all, and give the progress between one and the next."""
        options, given = self._options.copy(), self._options.get("seconds")
        if isinstance(given, int | float) and given > 0:
            options["seconds"] = given * _FREE_SHARE
        free = solve(self._problem, self._algorithm, **options)
        self._free_seconds = free.seconds
        self._began = clock() - free.seconds  # As in any search, starting up does not count.
        self.keep(free)
        self._note(free, self._top)
        if given is None and not free.recipe.get("stop", {}).keys() & {"generations", "evaluations"}:
            self._seconds = max(free.seconds / _FREE_SHARE, free.seconds + _USUAL_SECONDS)
            self._longest = max(free.seconds, _FOR_A_PROOF)
        while limits := self._open_limits():
            made = self._turns.total()
            yield min(max(made / (made + len(limits)), (clock() - self._began) / self._seconds), 1)
            self._search(limits)

    def _open_limits(self) -> list[int]:
        """A limit for each search that is still to be made, if there is time for one."""
        limits = [limit for limit in range(self._top + 1) if limit not in self._proved]
        # Standing still is what the saving is measured from, so that search is made however late.
        if self._left < _BRIEFEST / 2:
            return [limit for limit in limits[:1] if not limit and not self._turns[limit]]
        return [limit for limit in limits for _ in range(_TURNS - self._turns[limit])]

    def _search(self, limits: list[int]) -> None:
        """Make the search that is due next."""
        points = undominated(self.found)
        counts = [moves_of(point) for point in points]
        limit = min(limits, key=lambda one: (self._turns[one], -self._doubt(one, points, counts)))
        after = bisect.bisect_right(counts, limit)
        options = self._options.copy()
        options["seed"] = (options.get("seed") or 0) + self._turns[limit]
        if math.isfinite(self._seconds):
            least = min(_FOR_A_PROOF, self._left / 2) if self.found[-1].optimal else 0
            if not (limit or self._turns[limit] or self._problem.current):
                # Every saving is measured from this layout, so too short a search would flatter them all.
                least = max(least, self._free_seconds / 2)
            options["seconds"] = min(max(self._left / len(limits), least, _BRIEFEST), self._longest)
        starts = [point.plan for point in points[max(after - 1, 0) : after + 1]]
        problem = self._problem if limit == self._top else limited(self._problem, limit)
        try:
            self.keep(result := solve_from(problem, self._algorithm, starts, options))
            self._note(result, limit)
        except RulesError as refusal:
            self._turns[limit] += 1
            self._proved.update(range(limit + 1) if refusal.proved else ())

    def keep(self, result: Result) -> None:
        """Count a search's plan. The first brings in the known plans, with any extra cost that it has."""
        if not self.found:  # Regrets can be compared only if they are measured from the same costs.
            self._problem = result.problem
        while self._known:
            with contextlib.suppress(InputError):
                known = Result(problem=self._problem, plan=self._known.pop(), extra=result.extra)
                self.found += [] if known.pricing.broken else [known]
        self.found.append(result)
        self._top = max(self._top, moves_of(result), moves_of(undominated(self.found)[-1]))

    @property
    def _left(self) -> float:
        return self._seconds - (clock() - self._began)

    def _doubt(self, limit: int, points: tuple[Result, ...], counts: list[int]) -> float:
        """What a search might change: the fall in cost here, times the way to the nearest search."""
        if not limit:
            return math.inf
        after = min(bisect.bisect_right(counts, limit), len(points) - 1)
        fall = points[after - 1].objective - points[after].objective if after else abs(points[0].cost)
        searched = self._proved | {one for one, turns in self._turns.items() if turns > self._turns[limit]}
        # A planner is the more likely to take a plan, the fewer its moves.
        return fall * min((abs(limit - one) for one in searched), default=1) / math.sqrt(limit)

    def _note(self, result: Result, limit: int) -> None:
        self._turns[limit] += 1
        if result.optimal:
            self._proved.update(range(moves_of(result), max(limit, moves_of(result)) + 1))


class _Front:
    """Searches on weighted sums of the cost and a term.

    The two ends come first. Then, again and again, the widest gap between two neighbouring points is searched
    with the weight at which both are equally good (Aneja and Nair, 1979), from the best plans at that weight.
    """

    def __init__(self, problem: Any, algorithm: RecipeLike, options: Options, term: Summed) -> None:
        self._problem, self._algorithm, self._options, self._term = problem, algorithm, options, term
        is_counted = options.get("generations") is not None or options.get("evaluations") is not None
        self._seconds = options.get("seconds") or (None if is_counted else _USUAL_SECONDS)
        self.found: list[Result] = []
        self.curve = Compromises(())

    def searches(self) -> Iterator[float]:
        # The cheapest plan is what the others are measured against, so it has the most time.
        self._search(0.0, starts_in(self._options), _FIRST_SHARES)
        (cheapest,) = self.curve.points
        self._search(_OVERWHELMING * (abs(cheapest.cost) or 1) / (self._term.largest or 1), [cheapest.plan])
        searched = set[tuple[float, float]]()
        while (progress := self._progress) < 1:
            points = self.curve.points
            gaps = [gap for gap in itertools.pairwise(points) if (gap[0].cost, gap[1].cost) not in searched]
            if not gaps:
                return
            yield progress
            whole = _sides(points[0], points[-1])
            cheaper, other = max(gaps, key=lambda gap: math.hypot(*_sides(*gap) / whole))
            searched.add((cheaper.cost, other.cost))
            weight = float(np.divide(*_sides(cheaper, other)))
            nearest = sorted(points, key=lambda point: point.cost + weight * point.extra_cost)
            self._search(weight, [point.plan for point in nearest[:_MOST_STARTS]])

    def keep(self, result: Result) -> None:
        self.found.append(result)
        self._problem = result.problem  # It knows what any regret is measured from.
        cost = Result(problem=result.problem, plan=result.plan).objective
        found = Compromise(cost, self._term(self._problem.encode(result.plan)), result.plan)
        points: list[Compromise] = []
        for point in sorted([*self.curve.points, found], key=lambda one: (one.cost, one.extra_cost)):
            if not points or difference(points[-1].extra_cost, point.extra_cost) > 0:
                points.append(point)
        self.curve = Compromises(tuple(points))

    @property
    def _progress(self) -> float:
        unproved = sum(not result.optimal for result in self.found) / (_SHARES + 1 - _FIRST_SHARES)
        spent = sum(result.seconds for result in self.found) / self._seconds if self._seconds else 0
        return max(unproved, len(self.found) / _MOST_SEARCHES, spent)

    def _search(self, weight: float, starts: list[Plan], shares: int = 1) -> None:
        options: Options = {**self._options, "extra_cost": self._term.times(weight) if weight else None}
        if self._seconds:
            options["seconds"] = self._seconds * shares / _SHARES
        self.keep(solve_from(self._problem, self._algorithm, starts, options))


def _sides(cheaper: Compromise, other: Compromise) -> Floats:
    return np.array([other.cost - cheaper.cost, cheaper.extra_cost - other.extra_cost])
