"""Solve a problem that is no layout."""

import os
from typing import Any

import attrs
import numpy as np

from floorshift.engine.options import Options, prepare
from floorshift.engine.outcome import Outcome
from floorshift.engine.recipe import RecipeLike
from floorshift.engine.search import search


def solve_any(problem: object, algorithm: RecipeLike, options: Options) -> Outcome:
    """Search it. "auto" means `ga`, or `nsga2` for several objectives, which takes one evaluation to tell."""
    if isinstance(problem, str | os.PathLike | dict):
        raise TypeError(
            f"solve takes a problem, not a {type(problem).__name__}. Read files with floorshift.read."
        )
    start: Any = options.get("start")
    if isinstance(start, Outcome):
        options["start"] = [member.genome for member in start.front]
    elif start is not None:
        options["start"] = [start]
    if algorithm != "auto":
        return search(problem, algorithm, **options)
    job, _ = prepare(problem, "floorshift:ga", **options)
    if (limit := job.algorithm.stop.evaluations) == 1:
        return search(problem, "floorshift:ga", **options)
    (sample,), _, _ = job.pricer().priced([job.encoding.random(np.random.default_rng(0))])
    if limit and ("stop.evaluations" in (options.get("settings") or {}) or options.get("evaluations")):
        options["evaluations"] = limit - 1
    outcome = search(problem, "floorshift:nsga2" if sample.objectives[1:] else "floorshift:ga", **options)
    return attrs.evolve(outcome, evaluations=outcome.evaluations + 1)
