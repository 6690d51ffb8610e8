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


class Solutions(tuple[Any, ...]):
    """Several to start from, where a plain list would be taken for one."""


def meant(algorithm: RecipeLike, problems: Iterable[object], registry: Registry) -> RecipeLike:
    """Off the layouts our "auto" means `nsga2`, which with one objective takes the very course of `ga`."""
    ours = algorithm in ("auto", "floorshift:auto") and registry.is_built_in(algorithm)
    general = ours and not any(isinstance(problem, Plant) for problem in problems)
    return "floorshift:nsga2" if general else algorithm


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
