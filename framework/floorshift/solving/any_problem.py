"""Solve a problem that is no layout."""

import os
from collections.abc import Iterable
from typing import Any

from floorshift.engine.options import Options, plugins_in
from floorshift.engine.outcome import Outcome
from floorshift.engine.plugins.registry import Registry
from floorshift.engine.recipe import RecipeLike
from floorshift.engine.search import search
from floorshift.layout import Plant, RulesError
from floorshift.spaces import Integer, Mixed, Real

_MOST_CORRELATED_GENES = 200
"""With more, a run is over before it has learned how the genes go together."""
_MOST_LABELS = 8
"""Integers with no more values than this are likelier to name choices than to measure anything."""


class Solutions(tuple[Any, ...]):
    """Several to start from, where a plain list would be taken for one."""


def meant(algorithm: RecipeLike, problems: Iterable[object], registry: Registry) -> RecipeLike:
    """Off the layouts our "auto" means the recipe that is best for the kind of problem, or for any kind."""
    ours = algorithm in ("auto", "floorshift:auto") and registry.is_built_in(algorithm)
    best = {_best_for(problem) for problem in problems}
    if not ours or "auto" in best:
        return algorithm
    return f"floorshift:{best.pop() if len(best) == 1 else 'auto-any'}"


def _best_for(problem: object) -> str:
    if isinstance(problem, Plant):
        return "auto"
    if not isinstance(problem, Real | Mixed | Integer) or problem.size > _MOST_CORRELATED_GENES:
        return "auto-any"
    if isinstance(problem, Integer) and (problem.high - problem.low).max() < _MOST_LABELS:
        return "auto-any"
    return "auto-mixed" if problem.constraint_values or problem.whole.any() else "auto-real"


def solve_any(problem: object, algorithm: RecipeLike, options: Options) -> Outcome:
    """Search it. Its `start` is a solution, an outcome or `Solutions`."""
    if isinstance(problem, str | os.PathLike | dict):
        raise TypeError(
            f"solve takes a problem, not a {type(problem).__name__}. Read files with floorshift.read."
        )
    start: Any = options.get("start")
    if start is not None and not isinstance(start, Solutions | Outcome):
        options["start"] = [start]
    plugins = options["plugins"] = list(plugins_in(options))
    outcome = search(problem, meant(algorithm, [problem], Registry(plugins)), **options)
    if outcome.feasible:
        return outcome
    found = f"The search found no solution in {outcome.evaluations:,} evaluations"
    nearest = outcome.front[0]
    if nearest.violation:
        broken = ", ".join(
            f"number {at} is {value:g}" for at, value in enumerate(nearest.constraints, 1) if value > 0
        )
        reason = f"of the nearest genome's constraints, {broken}. Search for longer, or relax one"
    else:
        reason = (
            f"the best genome costs {outcome.cost:g}. Search for longer, start from a solution, or give a "
            "penalty that falls as a genome comes nearer to one"
        )
    raise RulesError(f"{found}: {reason}.", proved=False)
