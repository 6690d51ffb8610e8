"""The searches that come before the one that was asked for, and count as a part of it.

Regret is measured from the best plan for each scenario alone, so those are found first. And no kernel sees a
Python `extra_cost`, so a search on it could end worse than one that ignores it. So it starts where that ends.
"""

import contextlib
from collections.abc import Callable, Sequence
from typing import Any

import attrs

from floorshift.engine.costs import Foldable
from floorshift.engine.errors import Interrupted
from floorshift.engine.options import Options, plugins_in, prepare
from floorshift.engine.recipe import RecipeLike
from floorshift.layout import Plan, Plant, RulesError
from floorshift.result import Result

Search = Callable[[Plant, RecipeLike, Sequence[Plan], Options], Result]

_ALONE_SHARE = 0.4
"""Of a timed search, for all the scenarios alone."""
_ALONE_GENERATIONS = 20
"""For each of them, where the search is not timed."""
_PLAIN_SHARE = 0.5
"""Of a timed search, for the problem without its extra cost."""
_OUR_OWN = ("auto", "hybrid", "floorshift:auto", "floorshift:hybrid")
_NO_TIME = 1e-6


def with_preliminaries(
    search: Search, problem: Plant, algorithm: RecipeLike, starts: Sequence[Plan], options: Options
) -> Result:
    """`search`, after any that it needs."""
    starts_plain = _starts_without_extra_cost(algorithm, options)
    if not (starts_plain or _lacks_best_alone(problem)):
        return search(problem, algorithm, starts, options)
    options = {**options, "plugins": [*plugins_in(options)], "start": None}
    unmeasured = problem.with_best_alone(dict.fromkeys(problem.scenarios, 0.0))
    seconds = prepare(unmeasured, algorithm, **options)[0].algorithm.stop.budget

    series = Series(search)
    problem = series.knowing_best_alone(problem, seconds, options)
    if starts_plain:
        plain: Options = {**options, "extra_cost": None, "target": None}
        if seconds:
            plain["seconds"] = max(_PLAIN_SHARE * (seconds - series.seconds), _NO_TIME)
        with contextlib.suppress(RulesError):
            starts = [*starts, series.run(problem, algorithm, starts, plain).plan]
    before = series.seconds
    if seconds:
        options["seconds"] = max(seconds - before, _NO_TIME)
    result = series.run(problem, algorithm, starts, options)

    trace = tuple((before + seconds, count, cost) for seconds, count, cost in result.trace)
    result = attrs.evolve(result, seconds=series.seconds, trace=trace)
    if series.is_interrupted:
        raise Interrupted(attrs.evolve(result, stopped="interrupted"))
    return result


class Series:
    """Searches, one after another. After Ctrl-C the rest are given no time, so that there is still a plan."""

    def __init__(self, search: Search) -> None:
        self._search = search
        self.seconds = 0.0
        self.is_interrupted = False

    def run(self, problem: Plant, algorithm: RecipeLike, starts: Sequence[Plan], options: Options) -> Result:
        """The next search."""
        if self.is_interrupted:
            options = {**options, "seconds": _NO_TIME}
        try:
            result = self._search(problem, algorithm, starts, options)
        except Interrupted as interruption:
            self.is_interrupted = True
            result = interruption.result
        self.seconds += result.seconds
        return result

    def knowing_best_alone(self, problem: Plant, seconds: float | None, options: Options) -> Plant:
        """The problem with its `best_alone`, if it needs those, found in a share of so many seconds."""
        if not _lacks_best_alone(problem):
            return problem
        own: Any = {name: options.get(name) for name in ("seed", "workers", "islands", "extra_cost")}
        if seconds:
            own["seconds"] = _ALONE_SHARE * seconds / len(problem.scenarios)
        else:
            own["generations"] = _ALONE_GENERATIONS
        found = (
            self.run(problem.in_scenario(name), "floorshift:auto", [], own) for name in problem.scenarios
        )
        return problem.with_best_alone(
            {name: one.cost for name, one in zip(problem.scenarios, found, strict=True)}
        )


def _lacks_best_alone(problem: Plant) -> bool:
    return problem.risk == "regret" and not problem.best_alone


def _starts_without_extra_cost(algorithm: RecipeLike, options: Options) -> bool:
    """A researcher's recipe is run just as it is written, and a checkpoint needs the same start each time."""
    extra_cost = options.get("extra_cost")
    is_unseen = extra_cost is not None and not isinstance(extra_cost, Foldable)
    return (
        is_unseen and isinstance(algorithm, str) and algorithm in _OUR_OWN and not options.get("checkpoint")
    )
