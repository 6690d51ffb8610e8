"""Compare algorithms on problems, at equal budgets."""

import math
import os
import warnings
from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import Unpack

from floorshift.engine.errors import RecipeError, nearest
from floorshift.engine.plugins.part import Parameter
from floorshift.files.reading.sheets import Source, sheets_of, text_of
from floorshift.layout import InputError
from floorshift.solving.any_problem import meant
from floorshift.study import design
from floorshift.study.design import Algorithms, Problems, StudyOptions, Values
from floorshift.study.runner import runner_for
from floorshift.study.scores import on_one_scale
from floorshift.study.study import Study

_WITHIN = Parameter("within", kind=float, least=0)
_NAMES = ("problem", "instance", "name")
_COSTS = ("reference", "best", "best_known", "optimum", "cost")
"""The headings in a table of references."""


def compare(
    problems: Problems,
    algorithms: Algorithms,
    *,
    seeds: int | Iterable[int] = 10,
    out: str | os.PathLike[str] | None = None,
    sweep: Values | None = None,
    ablate: bool = False,
    swaps: Values | None = None,
    references: Mapping[str, float] | str | os.PathLike[str] | None = None,
    within: float = 1.0,
    control: str | None = None,
    **options: Unpack[StudyOptions],
) -> Study:
    """Run each algorithm on each problem with each seed. A run equals `solve(..., seed=seed, workers=1)`.

    `problems`, of any kind, and `algorithms` are lists, or mappings by name. `out` is a folder for the store,
    the tables and the report: what its store already holds is not run again. `sweep` runs every combination
    of some settings. `ablate` adds each recipe less one part, and `swaps` each recipe with one setting
    changed. Gaps are measured from `references`, or else from the best cost found, and a run meets its target
    `within` so many percent. With several objectives, a run is scored by the hypervolume of its front.
    `control` names the algorithm against which each other is tested, in place of testing every pair.
    """
    registry = design.registry_for(options, given := design.by_title(problems))
    named = design.named_problems(given)
    seeds = design.seed_list(seeds)
    within = _WITHIN.checked(within)
    listed = references if isinstance(references, Mapping | None) else read_references(references)
    known = {name: cost for name, cost in (listed or {}).items() if name in named}
    if listed is not None and (missing := ", ".join(name for name in named if name not in known)):
        warnings.warn(f"There is no reference cost for {missing}. The best found stands in.", stacklevel=2)
    meanings = {id(problem): meant("floorshift:auto", [problem], registry) for problem in named.values()}
    designs = {}
    for meaning, problem in {meanings[id(problem)]: problem for problem in named.values()}.items():
        recipes = design.Recipes(named.values(), registry)
        whole = recipes.swept(design.Recipes([problem], registry).named(algorithms, options), sweep or {})
        designs[meaning] = tables = recipes.ablated(whole, ablate, swaps or {})
    if any(list(one) != list(tables) for one in designs.values()):
        raise RecipeError('"auto" has other parts on each kind of problem here. Ablate one kind at a time.')
    if control is None:
        control = next(iter(whole)) if len(whole) == 1 < len(tables) else None
    elif control not in list(tables):
        raise RecipeError(f'The control "{control}" is none of the algorithms. {nearest(control, tables)}')
    with runner_for(registry, None if out is None else Path(out), options) as runner:
        trials = runner.run(named, lambda one: designs[meanings[id(one)]], seeds, options.get("progress"))
    study = Study(on_one_scale(trials), known, within, control, runner.reused)
    if unused := ", ".join(name for name in study.fronts if name in known):
        warnings.warn(f"The reference cost of {unused} is not used: fronts go by hypervolume.", stacklevel=2)
    if out is not None:
        study.write(out)
    return study


def read_references(path: str | os.PathLike[str]) -> dict[str, float]:
    """Costs by problem, from a table with the columns `problem` (or `instance`) and `reference`."""
    sheets = sheets_of(Source.open(path))  # Excel saves a CSV file in its country's encoding and separator.
    first, *rows = [[*map(text_of, row)] for sheet in sheets[:1] for row in sheet.rows] or [[]]
    headings = [heading.lower() for heading in first]
    name, cost = ([headings.index(word) for word in words if word in headings] for words in (_NAMES, _COSTS))
    if not (name and cost):
        raise InputError(f'{path}: the first row has no "problem" or no "reference". Head the columns so.')
    references = {}
    for line, row in enumerate(rows, 2):
        if len(row) > max(name[0], cost[0]) and (text := row[cost[0]]):
            try:
                references[row[name[0]]] = figure = float(text)
            except ValueError:
                figure = math.nan
            if not math.isfinite(figure):
                raise InputError(f'{path}, row {line}: "{text}" is not a cost. Give a number, or none.')
    return references
