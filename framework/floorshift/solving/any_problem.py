"""Solve a problem that is no layout."""

import os
from typing import Any

from floorshift.engine.options import Options
from floorshift.engine.outcome import Outcome
from floorshift.engine.recipe import RecipeLike
from floorshift.engine.search import search


def solve_any(problem: object, algorithm: RecipeLike, options: Options) -> Outcome:
    """Search it. "auto" means `nsga2`, which with one objective takes the very course of `ga`."""
    if isinstance(problem, str | os.PathLike | dict):
        raise TypeError(
            f"solve takes a problem, not a {type(problem).__name__}. Read files with floorshift.read."
        )
    start: Any = options.get("start")
    if isinstance(start, Outcome):
        options["start"] = [member.genome for member in start.front]
    elif start is not None:
        options["start"] = [start]
    return search(problem, "floorshift:nsga2" if algorithm == "auto" else algorithm, **options)
